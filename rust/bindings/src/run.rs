//! Runs the core without the GIL, while still listening for Ctrl-C.

use std::cell::RefCell;
use std::num::NonZero;
use std::time::Duration;

use cyclesieve_core::{Engine, Error, Limits, Run};
use pyo3::exceptions::{PyKeyboardInterrupt, PyMemoryError, PyTimeoutError, PyValueError};
use pyo3::prelude::*;

/// The attributes of `cyclesieve._options.RunOptions`, which has checked them.
#[derive(FromPyObject)]
pub struct Options {
    engine: String,
    threads: Option<NonZero<usize>>,
    seconds_left: Option<f64>,
    memory_limit: Option<usize>,
}

impl Options {
    pub fn engine(&self) -> PyResult<Engine> {
        match self.engine.as_str() {
            "auto" => Ok(Engine::Auto),
            "sieve" => Ok(Engine::Sieve),
            other => Err(PyValueError::new_err(format!("there is no engine {other:?}"))),
        }
    }

    /// Calls `work` with the GIL released. An exception from a signal handler ends it.
    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Run) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let limits = Limits {
            threads: self.threads,
            timeout: self.seconds_left.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()),
            memory: self.memory_limit,
        };
        py.detach(|| {
            let raised = RefCell::new(None);
            let interrupted = || match Python::try_attach(|py| py.check_signals()) {
                Some(Err(error)) => {
                    raised.replace(Some(error));
                    true
                }
                _ => false,
            };
            let result = work(&Run::new(limits, &interrupted));
            raised.take().map_or_else(|| result.map_err(to_python_error), Err)
        })
    }
}

pub fn to_python_error(error: Error) -> PyErr {
    match error {
        Error::Interrupted => PyKeyboardInterrupt::new_err(()),
        Error::Timeout => PyTimeoutError::new_err(
            "the count did not finish within the timeout. Lower max_length, or allow more time.",
        ),
        Error::Memory(message) => PyMemoryError::new_err(message),
        Error::Invalid(message) => PyValueError::new_err(message),
    }
}
