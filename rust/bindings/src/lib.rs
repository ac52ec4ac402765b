//! The private extension module `cyclesieve._core`: arrays in and out, and no logic.

mod numbers;
mod run;

use cyclesieve_core::{self as core, Lengths, Query};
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

    fn cycles<'py>(
        &self,
        py: Python<'py>,
        lengths: (usize, usize),
        options: Options,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.count(py, &Query::Cycles, lengths, &options)
    }

    fn paths<'py>(
        &self,
        py: Python<'py>,
        source: Option<u32>,
        target: Option<u32>,
        lengths: (usize, usize),
        options: Options,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.count(py, &Query::Paths { source, target }, lengths, &options)
    }

    fn series<'py>(
        &self,
        py: Python<'py>,
        sources: Vec<u32>,
        targets: Vec<u32>,
        lengths: (usize, usize),
        options: Options,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.count(py, &Query::Series { sources, targets }, lengths, &options)
    }
}

impl Graph {
    fn count<'py>(
        &self,
        py: Python<'py>,
        query: &Query,
        (min, max): (usize, usize),
        options: &Options,
    ) -> PyResult<Bound<'py, PyAny>> {
        let engine = options.engine()?;
        let values = options.run(py, |run| {
            Ok(core::count(&self.0, query, Lengths { min, max }, engine, run)?.into_values())
        })?;
        array_from_tally(py, values)
    }
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Graph>()
}
