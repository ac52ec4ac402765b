//! Runs the core without the GIL, while still listening for Ctrl-C.

use std::cell::{Cell, RefCell};
use std::num::NonZero;
use std::time::Duration;

use cyclesieve_core::{Basis, Engine, Error, Host, Limits, Run};
use pyo3::exceptions::{PyKeyboardInterrupt, PyMemoryError, PyOverflowError, PyTimeoutError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

/// The attributes of `cyclesieve._options.RunOptions`, which has checked them.
#[derive(Default, FromPyObject)]
pub struct Options {
    engine: String,
    threads: Option<NonZero<usize>>,
    seconds_left: Option<f64>,
    memory_limit: Option<usize>,
    progress: Option<Py<PyAny>>,
    workers: Option<NonZero<usize>>,
    basis: Option<(usize, usize, usize)>,
    keeper: Option<Py<PyAny>>,
}

/// Pieces of fewer predicted seconds are not worth saving or sending.
const WORTH_KEEPING: f64 = 0.005;

/// The interpreter, as the core sees it.
#[derive(Default)]
struct Interpreter<'a> {
    progress: Option<&'a Py<PyAny>>,
    keeper: Option<&'a Py<PyAny>>,
    /// The predicted seconds of the last piece that was offered.
    offered: Cell<Option<f64>>,
    predicted: Cell<f64>,
    /// An exception from Python code that ran during the count.
    raised: RefCell<Option<PyErr>>,
}

impl Interpreter<'_> {
    fn call(&self, code: impl FnOnce(Python<'_>) -> PyResult<()>) {
        if self.raised.borrow().is_none()
            && let Some(Err(error)) = Python::try_attach(code)
        {
            self.raised.replace(Some(error));
        }
    }
}

impl Host for Interpreter<'_> {
    fn begin(&self, seconds: f64) {
        self.predicted.set(seconds);
    }

    fn interrupted(&self) -> bool {
        self.call(|py| {
            py.check_signals()?;
            self.progress.map_or(Ok(()), |progress| {
                progress.call_method1(py, "update", (self.predicted.get(),)).map(drop)
            })
        });
        self.raised.borrow().is_some()
    }

    fn takes(&self, seconds: f64) -> bool {
        // The first is taken however small it is, so that a faulty executor shows at once.
        self.keeper.is_some() && (self.offered.replace(Some(seconds)).is_none() || seconds > WORTH_KEEPING)
    }

    fn count(&self, piece: &[u8], methods: &[&str], bytes: Option<usize>) -> Result<Vec<u8>, Error> {
        let mut sums = None;
        self.call(|py| {
            let Some(keeper) = self.keeper else { return Ok(()) };
            let arguments =
                (PyBytes::new(py, piece), methods, bytes, (self.predicted.get(), self.offered.get()));
            sums = Some(keeper.bind(py).call_method1("count", arguments)?.extract::<&[u8]>()?.to_vec());
            Ok(())
        });
        sums.ok_or(Error::Interrupted)
    }

    fn long_run(&self, seconds: f64, within_reach: usize) {
        self.call(|py| {
            py.import("cyclesieve._warnings")?.call_method1("long_run", (seconds, within_reach)).map(drop)
        });
    }
}

impl Options {
    /// `None` leaves the choice to the planner.
    pub fn engine(&self) -> Option<Engine> {
        Engine::ALL.into_iter().find(|engine| engine.name() == self.engine)
    }

    pub fn has_timeout(&self) -> bool {
        self.seconds_left.is_some_and(f64::is_finite)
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
            workers: self.workers,
            basis: self.basis.map(|(cores, threads, bytes)| Basis { cores, threads, bytes }),
        };
        py.detach(|| {
            let host = Interpreter {
                progress: self.progress.as_ref(),
                keeper: self.keeper.as_ref(),
                ..Interpreter::default()
            };
            let result = work(&Run::new(limits, &host));
            host.raised.take().map_or_else(|| result.map_err(to_python_error), Err)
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
        Error::Overflow => PyOverflowError::new_err(error.to_string()),
        Error::Invalid(message) => PyValueError::new_err(message),
    }
}
