//! Runs the core without the GIL, while still listening for Ctrl-C.

use std::cell::{Cell, RefCell};
use std::num::NonZero;
use std::time::{Duration, Instant};

use cyclesieve_core::{Engine, Error, Host, HostedPart, Limits, Machine, Number, Run, require_memory};
use pyo3::exceptions::{
    PyFloatingPointError, PyKeyboardInterrupt, PyMemoryError, PyOverflowError, PyTimeoutError, PyValueError,
};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::numbers::numbers_from_python;
use crate::resume::Pace;

/// The attributes of `cyclesieve._run.options.RunOptions`, which has checked them.
#[derive(Default, FromPyObject)]
pub struct Options {
    #[pyo3(from_py_with = named_engine)]
    pub engine: Option<&'static Engine>,
    threads: Option<NonZero<usize>>,
    seconds_left: Option<f64>,
    memory_limit: Option<usize>,
    progress: Option<Py<PyAny>>,
    workers: Option<NonZero<usize>>,
    planned_for: Option<(usize, usize, usize)>,
    host: Option<Py<PyAny>>,
    by_arc: Option<Py<PyAny>>,
}

/// `None` leaves the choice to the planner.
fn named_engine(name: &Bound<'_, PyAny>) -> PyResult<Option<&'static Engine>> {
    Ok(Engine::named(name.extract()?))
}

/// For the work that is done with the GIL held.
#[derive(Clone, Copy)]
pub struct Deadline(Option<Instant>);

impl Deadline {
    pub fn after(seconds: Option<f64>) -> Self {
        let left = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        Self(left.and_then(|left| Instant::now().checked_add(left)))
    }

    /// Raises on Ctrl-C, or if the time is up.
    pub fn check(self, py: Python<'_>) -> PyResult<()> {
        py.check_signals()?;
        let is_late = self.0.is_some_and(|time| Instant::now() >= time);
        if is_late { Err(to_python_error(Error::Timeout)) } else { Ok(()) }
    }

    /// The default options, with the time that is left.
    pub fn options(self) -> Options {
        let left = |time: Instant| time.saturating_duration_since(Instant::now()).as_secs_f64();
        Options { seconds_left: self.0.map(left), ..Options::default() }
    }
}

/// Parts of fewer predicted seconds are not worth saving or sending.
const WORTH_KEEPING: f64 = 0.005;

/// The interpreter, as the core sees it.
#[derive(Default)]
struct Interpreter<'a> {
    progress: Option<&'a Py<PyAny>>,
    host: Option<&'a Py<PyAny>>,
    by_arc: Option<&'a Py<PyAny>>,
    is_resuming: bool,
    has_taken: Cell<bool>,
    /// An exception from Python code that ran during the count.
    raised: RefCell<Option<PyErr>>,
}

impl Interpreter<'_> {
    /// Runs Python code, unless some has raised already.
    fn call<T>(&self, code: impl FnOnce(Python<'_>) -> PyResult<T>) -> Option<T> {
        if self.raised.borrow().is_some() {
            return None;
        }
        Python::try_attach(code)?.map_err(|error| self.raised.replace(Some(error))).ok()
    }
}

impl Host for Interpreter<'_> {
    fn interrupted(&self, share: f64) -> bool {
        self.call(|py| {
            py.check_signals()?;
            self.progress.map(|progress| progress.call_method1(py, "update", (share,))).transpose()
        });
        self.raised.borrow().is_some()
    }

    fn expect(&self, seconds: f64) {
        if let Some(progress) = self.progress.filter(|_| seconds > 0.0) {
            self.call(|py| progress.call_method1(py, "expect", (seconds,)));
        }
    }

    fn long_run(&self, seconds: f64, within_reach: Option<usize>) {
        if let Some(progress) = self.progress {
            self.call(|py| progress.call_method1(py, "warn", (seconds, within_reach)));
        }
    }

    fn is_resuming(&self) -> bool {
        self.is_resuming
    }

    fn saved_method(&self, payload: &[u8]) -> Option<String> {
        let host = self.host?;
        self.call(|py| host.bind(py).call_method1("saved_method", (PyBytes::new(py, payload),))?.extract())?
    }

    fn count_by_arc(&self, bundle: Vec<u32>) -> Result<Option<Vec<(usize, Number)>>, Error> {
        let Some(by_arc) = self.by_arc else { return Ok(None) };
        let entries = self.call(|py| {
            let (places, values): (Vec<usize>, Bound<PyAny>) = by_arc.bind(py).call1((bundle,))?.extract()?;
            Ok(places.into_iter().zip(numbers_from_python(&values, Deadline::after(None))?).collect())
        });
        entries.map(Some).ok_or(Error::Interrupted)
    }

    fn takes(&self, seconds: f64) -> bool {
        // The first is taken however small it is, so that a faulty executor shows at once.
        self.host.is_some() && (!self.has_taken.replace(true) || seconds > WORTH_KEEPING)
    }

    fn count(&self, part: HostedPart) -> Result<Vec<u8>, Error> {
        let HostedPart { payload, method, bytes, seconds, pace, span } = part;
        let host = self.host.ok_or(Error::Interrupted)?;
        let outcome = self.call(|py| {
            let arguments = (PyBytes::new(py, &payload), method, bytes, seconds, Pace(pace), span);
            Ok(match host.bind(py).call_method1("count", arguments) {
                Err(error) if error.is_instance_of::<PyMemoryError>(py) => {
                    Err(Error::Memory(error.value(py).to_string()))
                }
                outcome => match outcome?.cast_into::<PyBytes>() {
                    Ok(tally) => Ok(tally.as_bytes().to_vec()),
                    Err(other) => {
                        Err(Error::Overdue { nanoseconds: 1e9 * other.into_inner().extract::<f64>()? })
                    }
                },
            })
        });
        outcome.unwrap_or(Err(Error::Interrupted))
    }
}

impl Options {
    pub fn within(self, memory_limit: Option<usize>) -> Self {
        Self { memory_limit, ..self }
    }

    pub fn deadline(&self) -> Deadline {
        Deadline::after(self.seconds_left)
    }

    /// Raises if a result of so many bytes does not fit.
    pub fn require(&self, bytes: usize) -> PyResult<()> {
        require_memory(bytes, self.memory_limit).map_err(to_python_error)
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
            planned_for: self.planned_for.map(|(cores, threads, bytes)| Machine { cores, threads, bytes }),
        };
        let is_resuming = match &self.host {
            Some(host) => host.bind(py).getattr("is_resuming")?.extract()?,
            None => false,
        };
        py.detach(|| {
            let interpreter = Interpreter {
                progress: self.progress.as_ref(),
                host: self.host.as_ref(),
                by_arc: self.by_arc.as_ref(),
                is_resuming,
                ..Interpreter::default()
            };
            let result = work(&Run::new(limits, &interpreter));
            interpreter.raised.take().map_or_else(|| result.map_err(to_python_error), Err)
        })
    }
}

pub fn to_python_error(error: Error) -> PyErr {
    match error {
        Error::Interrupted => PyKeyboardInterrupt::new_err(()),
        Error::Timeout | Error::Overdue { .. } => PyTimeoutError::new_err(
            "the count did not finish within the timeout. Lower max_length, or allow more time.",
        ),
        Error::Memory(message) => PyMemoryError::new_err(message),
        Error::Overflow => PyOverflowError::new_err(error.to_string()),
        Error::Cancellation => PyFloatingPointError::new_err(error.to_string()),
        Error::Invalid(message) => PyValueError::new_err(message),
    }
}
