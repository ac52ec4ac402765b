//! A Python iterator over a listing, which crosses the binding a batch at a time.

use cyclesieve_core::list::{Batch, Listing};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::run::Deadline;

/// Yields lists of vertex labels.
#[pyclass(module = "cyclesieve._core")]
pub struct Lister {
    labels: Vec<Py<PyAny>>,
    listing: Box<dyn Listing>,
    batch: Batch,
    /// The list to yield next.
    next: usize,
    deadline: Deadline,
}

impl Lister {
    pub fn new(labels: Vec<Py<PyAny>>, listing: Box<dyn Listing>, deadline: Deadline) -> Self {
        Self { labels, listing, batch: Batch::default(), next: 0, deadline }
    }
}

#[pymethods]
impl Lister {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyList>>> {
        let Self { labels, listing, batch, next, deadline } = self;
        if *next == batch.lists.len() {
            // A consumer written in C, such as `list`, never looks for signals itself.
            py.check_signals()?;
            batch.vertices.clear();
            batch.lists.clear();
            *next = 0;
            deadline.options().run(py, |run| listing.fill(batch, run))?;
        }
        let start = next.checked_sub(1).map_or(0, |previous| batch.lists[previous].0);
        let Some((end, repeats)) = batch.lists.get_mut(*next) else { return Ok(None) };
        if *repeats > 1 {
            py.check_signals()?;
            *repeats -= 1;
        } else {
            *next += 1;
        }
        PyList::new(py, batch.vertices[start..*end].iter().map(|&vertex| &labels[vertex as usize])).map(Some)
    }
}
