//! Parts of a count that Python saves or sends to other processes.

use std::sync::Arc;
use std::time::Duration;

use cyclesieve_core::{self as core, Shard};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::run::{Options, to_python_error};

/// Shards, each as the start and end of its levels.
type Shards = Vec<Vec<[u32; 2]>>;

fn from_python(shards: Shards) -> Vec<Shard> {
    shards.iter().map(|levels| Shard::from_levels(levels)).collect()
}

fn to_python(shards: Vec<Shard>) -> Shards {
    shards.iter().map(Shard::levels).collect()
}

#[pyclass(frozen, module = "cyclesieve._core")]
pub struct Pace(pub core::Pace);

#[pymethods]
impl Pace {
    /// As the core's, in seconds.
    fn verdict(&self, spent: f64, share: f64) -> Option<f64> {
        self.0.verdict(spent * 1e9, share).map(|nanoseconds| nanoseconds / 1e9)
    }
}

#[pyclass(frozen, module = "cyclesieve._core")]
pub struct StoredPart(core::StoredPart);

#[pymethods]
impl StoredPart {
    #[new]
    fn new(py: Python<'_>, payload: &[u8]) -> PyResult<Self> {
        py.detach(|| core::StoredPart::from_bytes(payload)).map(Self).map_err(to_python_error)
    }
}

/// A sequence of bytes objects, each made when it is asked for.
#[pyclass(frozen, sequence, module = "cyclesieve._core")]
pub struct Tables(Arc<dyn core::Tables>);

#[pymethods]
impl Tables {
    fn __len__(&self) -> usize {
        self.0.pieces()
    }

    fn __getitem__<'py>(&self, py: Python<'py>, place: usize) -> PyResult<Bound<'py, PyBytes>> {
        if place >= self.0.pieces() {
            return Err(PyIndexError::new_err(place));
        }
        Ok(PyBytes::new(py, &py.detach(|| self.0.piece(place)).map_err(to_python_error)?))
    }
}

#[pyclass(frozen, module = "cyclesieve._core")]
pub struct ResumableCount(core::ResumableCount);

#[pymethods]
impl ResumableCount {
    #[new]
    fn new(
        py: Python<'_>,
        part: &StoredPart,
        method: &str,
        shards: Option<Shards>,
        memory_limit: Option<usize>,
    ) -> PyResult<Self> {
        let count =
            py.detach(|| core::ResumableCount::new(&part.0, method, shards.map(from_python), memory_limit));
        count.map(Self).map_err(to_python_error)
    }

    fn advance(&self, py: Python<'_>, seconds: Option<f64>, options: Options) -> PyResult<()> {
        options.run(py, |run| self.0.advance(seconds.map(Duration::from_secs_f64), run))
    }

    fn share_done(&self, py: Python<'_>, options: Options) -> PyResult<f64> {
        options.run(py, |run| self.0.share_done(run))
    }

    fn is_best_kept_here(&self) -> bool {
        self.0.is_best_kept_here()
    }

    fn shards(&self) -> Shards {
        to_python(self.0.shards())
    }

    fn snapshot<'py>(&self, py: Python<'py>) -> PyResult<(Shards, Bound<'py, PyBytes>)> {
        let (shards, tally) = py.detach(|| self.0.snapshot()).map_err(to_python_error)?;
        Ok((to_python(shards), PyBytes::new(py, &tally)))
    }

    fn tables(&self) -> Option<(u32, Tables)> {
        self.0.tables().map(|(root, tables)| (root, Tables(tables)))
    }

    fn restore(&self, root: u32, pieces: Vec<Bound<'_, PyBytes>>) {
        self.0.restore(root, pieces.iter().map(|piece| piece.as_bytes().to_vec()).collect());
    }

    fn commit(&self, given: Shards, left: Shards, tally: &[u8]) -> PyResult<()> {
        self.0.commit(&from_python(given), &from_python(left), tally).map_err(to_python_error)
    }

    fn split(&self, shards: Shards, count: usize) -> PyResult<Shards> {
        self.0.split(&from_python(shards), count).map(to_python).map_err(to_python_error)
    }
}
