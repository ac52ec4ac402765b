//! The private extension module `cyclesieve._core`: arrays in and out, and no logic.

mod numbers;
mod run;

use cyclesieve_core::{self as core, Lengths};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use numbers::{array_from_tally, weights_from_python};
use run::{Options, to_python_error};

/// A graph in the form that the engines read.
#[pyclass(frozen, module = "cyclesieve._core")]
struct Graph(core::Graph);

#[pymethods]
impl Graph {
    #[new]
    fn new(
        py: Python<'_>,
        order: usize,
        directed: bool,
        tails: PyReadonlyArray1<'_, u32>,
        heads: PyReadonlyArray1<'_, u32>,
        weights: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let weights = weights.map(weights_from_python).transpose()?;
        let (tails, heads) = (tails.as_slice()?, heads.as_slice()?);
        let graph = py.detach(|| core::Graph::new(order, directed, tails, heads, weights.as_deref()));
        graph.map(Self).map_err(to_python_error)
    }

    /// The counts, as a flat array.
    fn count<'py>(
        &self,
        py: Python<'py>,
        query: &Query,
        lengths: (usize, usize),
        options: Options,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (lengths, engine) = (Lengths { min: lengths.0, max: lengths.1 }, options.engine());
        let values =
            options.run(py, |run| Ok(core::count(&self.0, &query.0, lengths, engine, run)?.into_values()))?;
        array_from_tally(py, values)
    }

    /// The engine, seconds and bytes that `count` is predicted to take.
    fn forecast(
        &self,
        py: Python<'_>,
        query: &Query,
        lengths: (usize, usize),
        options: Options,
    ) -> PyResult<(&'static str, f64, f64)> {
        let (lengths, engine) = (Lengths { min: lengths.0, max: lengths.1 }, options.engine());
        let forecast = options.run(py, |run| core::forecast(&self.0, &query.0, lengths, engine, run))?;
        Ok((forecast.engine.name(), forecast.seconds, forecast.bytes))
    }
}

/// What to count.
#[pyclass(frozen, module = "cyclesieve._core")]
struct Query(core::Query);

#[pymethods]
impl Query {
    #[staticmethod]
    fn cycles() -> Self {
        Self(core::Query::Cycles)
    }

    #[staticmethod]
    fn paths(source: Option<u32>, target: Option<u32>) -> Self {
        Self(core::Query::Paths { source, target })
    }

    #[staticmethod]
    fn series(sources: Vec<u32>, targets: Vec<u32>) -> Self {
        Self(core::Query::Series { sources, targets })
    }
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Query>()?;
    module.add_class::<Graph>()
}
