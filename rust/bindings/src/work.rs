//! Pieces of a count that Python saves or sends to other processes.

use std::sync::Arc;
use std::time::Duration;

use cyclesieve_core::{self as core, Shard};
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
pub struct Piece(Arc<core::Piece>);

#[pymethods]
impl Piece {
    #[new]
    fn new(py: Python<'_>, payload: &[u8]) -> PyResult<Self> {
        py.detach(|| core::Piece::from_bytes(payload))
            .map(|piece| Self(Arc::new(piece)))
            .map_err(to_python_error)
    }
}

#[pyclass(frozen, module = "cyclesieve._core")]
pub struct Work(core::Work);

#[pymethods]
impl Work {
    #[new]
    fn new(
        py: Python<'_>,
        piece: &Piece,
        method: &str,
        shards: Option<Shards>,
        memory_limit: Option<usize>,
    ) -> PyResult<Self> {
        let work =
            py.detach(|| core::Work::new(piece.0.clone(), method, shards.map(from_python), memory_limit));
        work.map(Self).map_err(to_python_error)
    }

    fn advance(&self, py: Python<'_>, seconds: Option<f64>, options: Options) -> PyResult<()> {
        options.run(py, |run| self.0.advance(seconds.map(Duration::from_secs_f64), run))
    }

    fn share_done(&self, py: Python<'_>, options: Options) -> PyResult<f64> {
        options.run(py, |run| self.0.share_done(run))
    }

    fn shards(&self) -> Shards {
        to_python(self.0.shards())
    }

    fn snapshot<'py>(&self, py: Python<'py>) -> PyResult<(Shards, Bound<'py, PyBytes>)> {
        let (shards, sums) = py.detach(|| self.0.snapshot()).map_err(to_python_error)?;
        Ok((to_python(shards), PyBytes::new(py, &sums)))
    }

    fn settle(&self, given: Shards, left: Shards, sums: &[u8]) -> PyResult<()> {
        self.0.settle(&from_python(given), &from_python(left), sums).map_err(to_python_error)
    }

    fn split(&self, shards: Shards, count: usize) -> PyResult<Shards> {
        self.0.split(&from_python(shards), count).map(to_python).map_err(to_python_error)
    }
}
