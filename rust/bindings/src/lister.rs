//! A Python iterator over a listing, which crosses the binding a batch at a time.

use cyclesieve_core::list::{Batch, Listing};
use pyo3::exceptions::PyTimeoutError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

use crate::run::Deadline;

/// The seconds to wait for each list, and the bytes for tables.
pub type Limits = (Option<f64>, Option<usize>);

/// Yields lists of labels, or without any of numbers.
#[pyclass(module = "cyclesieve._core")]
pub struct Lister {
    labels: Option<Py<PyTuple>>,
    listing: Box<dyn Listing>,
    batch: Batch,
    /// The list to yield next.
    next: usize,
    limits: Limits,
}

impl Lister {
    pub fn new(labels: Option<Py<PyTuple>>, listing: Box<dyn Listing>, limits: Limits) -> Self {
        Self { labels, listing, batch: Batch::default(), next: 0, limits }
    }

    fn refill(&mut self, py: Python<'_>) -> PyResult<()> {
        // A consumer written in C, such as `list`, never looks for signals itself.
        py.check_signals()?;
        self.batch.clear();
        self.next = 0;
        let Self { listing, batch, limits: (timeout, bytes), .. } = self;
        // Or else a step that takes longer than the timeout would never end.
        let timeout = timeout.map(|seconds| seconds * f64::from(listing.restarts()).exp2());
        let outcome =
            Deadline::after(timeout).options().within(*bytes).run(py, |run| match listing.fill(batch, run) {
                Err(cyclesieve_core::Error::Timeout) => Ok(!batch.is_empty()),
                outcome => outcome.map(|()| true),
            });
        outcome?.then_some(()).ok_or_else(|| {
            PyTimeoutError::new_err(
                "no further result came within the timeout. Ask again to go on, or allow more time.",
            )
        })
    }
}

#[pymethods]
impl Lister {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyList>>> {
        if self.batch.get(self.next).is_none() {
            self.refill(py)?;
        }
        let Some(items) = self.batch.get(self.next) else { return Ok(None) };
        self.next += 1;
        let Some(labels) = &self.labels else { return PyList::new(py, items).map(Some) };
        let label =
            |&item: &u32| labels.bind(py).get_borrowed_item(item as usize).expect("each vertex has a label");
        PyList::new(py, items.iter().map(label)).map(Some)
    }
}
