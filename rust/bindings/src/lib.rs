//! The private extension module `cyclesieve._core`: arrays in and out, and no logic.

mod lister;
mod numbers;
mod process;
mod resume;
mod run;
mod tables;

use std::sync::Arc;

use cyclesieve_core::{self as core, Breakdown, Detail, ENGINES, Edges, Lengths, list, sample};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

use lister::Lister;
use numbers::{EdgeArrays, array_from_tally, number_to_python};
use run::{Deadline, Options, to_python_error};

#[global_allocator]
static ALLOCATOR: core::Allocator = core::Allocator;

type Places<'py> = Bound<'py, PyArray1<usize>>;

fn in_detail((min, max): (usize, usize), total: bool) -> (Lengths, Detail) {
    (Lengths { min, max }, if total { Detail::Total } else { Detail::ByLength })
}

/// A graph in the form that the engines read.
#[pyclass(frozen, module = "cyclesieve._core")]
struct Graph(Arc<core::Graph>);

impl Graph {
    /// Runs the core, on a thread that a timeout or Ctrl-C can leave behind if the graph is large.
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        options: &Options,
        work: impl FnOnce(&core::Graph, &core::Run) -> core::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let graph = self.0.clone();
        options.run(py, |run| run.aside(graph.is_large(), move |run| work(&graph, run)))
    }
}

#[pymethods]
impl Graph {
    #[new]
    fn new(
        py: Python<'_>,
        order: usize,
        directed: bool,
        edges: EdgeArrays,
        seconds_left: Option<f64>,
    ) -> PyResult<Self> {
        let deadline = Deadline::after(seconds_left);
        let edges = edges.read(deadline)?;
        let build = |run: &core::Run| core::build_graph(order, directed, &edges, run);
        deadline.options().run(py, build).map(|graph| Self(Arc::new(graph)))
    }

    /// The counts as a flat array, and if that leaves out the zeros, their places in the whole.
    fn count<'py>(
        &self,
        py: Python<'py>,
        query: &Query,
        lengths: (usize, usize),
        total: bool,
        options: Options,
    ) -> PyResult<(Bound<'py, PyAny>, Option<Places<'py>>)> {
        let (lengths, engine) = (in_detail(lengths, total), options.engine());
        let (query, deadline) = (query.0.clone(), options.deadline());
        let (values, places) = self.run(py, &options, move |graph, run| {
            core::count(graph, &query, lengths, engine, run)?.into_values()
        })?;
        Ok((
            array_from_tally(py, values, deadline, &options)?,
            places.map(|places| PyArray1::from_vec(py, places)),
        ))
    }

    fn count_sets<'py>(
        &self,
        py: Python<'py>,
        max_size: usize,
        dominating: bool,
        options: Options,
    ) -> PyResult<Bound<'py, PyAny>> {
        let deadline = options.deadline();
        let (values, _) = self.run(py, &options, move |graph, run| {
            list::count_sets(graph, max_size, dominating, run)?.into_values()
        })?;
        array_from_tally(py, values, deadline, &options)
    }

    #[pyo3(signature = (labels, through, lengths, seconds_left=None))]
    fn list_cycles(
        &self,
        py: Python<'_>,
        labels: Vec<Py<PyAny>>,
        through: Option<Vec<u32>>,
        lengths: (usize, usize),
        seconds_left: Option<f64>,
    ) -> PyResult<Lister> {
        let (lengths, deadline) = (Lengths { min: lengths.0, max: lengths.1 }, Deadline::after(seconds_left));
        let listing =
            deadline.options().run(py, |run| list::cycles(&self.0, through.as_deref(), lengths, run))?;
        Ok(Lister::new(labels, listing, deadline))
    }

    #[pyo3(signature = (labels, source, targets, lengths, seconds_left=None))]
    fn list_paths(
        &self,
        labels: Vec<Py<PyAny>>,
        source: u32,
        targets: Vec<u32>,
        lengths: (usize, usize),
        seconds_left: Option<f64>,
    ) -> Lister {
        let listing = list::paths(&self.0, source, &targets, Lengths { min: lengths.0, max: lengths.1 });
        Lister::new(labels, listing, Deadline::after(seconds_left))
    }

    fn list_sets(&self, labels: Vec<Py<PyAny>>, max_size: usize, dominating: bool) -> Lister {
        Lister::new(labels, list::sets(&self.0, max_size, dominating), Deadline::after(None))
    }

    /// By length, the mass, the value, the standard error, and whether it has converged. `aim` is the
    /// standard error to reach: of the negative share if the weights are packed `signs`, or else relative.
    fn estimate(
        &self,
        py: Python<'_>,
        query: &Query,
        lengths: (usize, usize),
        precision: (bool, f64, u64),
        options: Options,
    ) -> PyResult<Vec<(f64, f64, f64, bool)>> {
        let (signs, aim, seed) = precision;
        let request = sample::Request {
            query: query.0.clone(),
            lengths: Lengths { min: lengths.0, max: lengths.1 },
            weighing: if signs { sample::Weighing::Signs } else { sample::Weighing::Plain },
            precision: if signs { sample::Precision::Share(aim) } else { sample::Precision::Relative(aim) },
            seed,
            persistent: options.has_timeout(),
        };
        let estimates = options.run(py, |run| sample::estimate(&self.0, &request, run))?;
        Ok(estimates.iter().map(|found| (found.mass, found.value, found.error, found.converged)).collect())
    }

    /// `edges` are those that the graph was made from, and `labels` the ranks of the vertices' and edges'.
    fn count_sequences<'py>(
        &self,
        py: Python<'py>,
        edges: EdgeArrays,
        labels: (Option<Vec<u32>>, Option<Vec<u32>>),
        wanted: (bool, usize),
        options: Options,
    ) -> PyResult<Bound<'py, PyList>> {
        let deadline = options.deadline();
        let labelling = list::Labelling {
            edges: edges.read(deadline)?,
            of_vertices: labels.0.as_deref(),
            of_edges: labels.1.as_deref(),
        };
        let counts = options.run(py, |run| list::count_sequences(&self.0, labelling, wanted, run))?;
        let found = PyList::empty(py);
        for (sequence, count) in counts.iter() {
            // Tuples of numbers cost the garbage collector nothing.
            found.append((PyTuple::new(py, sequence)?, number_to_python(py, count)?))?;
            deadline.check(py)?;
        }
        Ok(found)
    }

    /// The engine, seconds and bytes that `count` is predicted to take.
    fn forecast(
        &self,
        py: Python<'_>,
        query: &Query,
        lengths: (usize, usize),
        total: bool,
        options: Options,
    ) -> PyResult<(&'static str, f64, f64)> {
        let (lengths, engine) = (in_detail(lengths, total), options.engine());
        let query = query.0.clone();
        let (engine, forecast) =
            self.run(py, &options, move |graph, run| core::forecast(graph, &query, lengths, engine, run))?;
        Ok((engine.name, forecast.nanoseconds / 1e9, forecast.bytes))
    }
}

/// What to count.
#[pyclass(frozen, module = "cyclesieve._core")]
struct Query(core::Query);

#[pymethods]
impl Query {
    /// With `by="edge"` the cells are arcs, as the planner has them.
    #[staticmethod]
    fn cycles(by: Option<&str>, through: Option<Vec<u32>>) -> Self {
        let by = by.map(|by| if by == "vertex" { Breakdown::Vertex } else { Breakdown::Arc });
        Self(core::Query::Cycles { by, through })
    }

    /// `edges` are those that the graph was made from.
    #[staticmethod]
    fn cycles_by_edge(
        edges: EdgeArrays,
        through: Option<Vec<u32>>,
        seconds_left: Option<f64>,
    ) -> PyResult<Self> {
        let Edges { tails, heads, weights } = edges.read(Deadline::after(seconds_left))?;
        let edges = Edges { tails: tails.into_owned().into(), heads: heads.into_owned().into(), weights };
        Ok(Self(core::Query::Cycles { by: Some(Breakdown::Edge(Arc::new(edges))), through }))
    }

    #[staticmethod]
    fn paths(source: Option<u32>, target: Option<u32>) -> Self {
        Self(core::Query::Paths { source, target })
    }

    #[staticmethod]
    fn series(sources: Vec<u32>, targets: Vec<u32>, closed: bool, sparse: bool) -> Self {
        Self(core::Query::Series { sources, targets, closed, sparse })
    }
}

/// Raises if a result of so many bytes does not fit the limit, or else the free memory.
#[pyfunction]
fn require_memory(bytes: usize, limit: Option<usize>) -> PyResult<()> {
    core::require_memory(bytes, limit).map_err(to_python_error)
}

/// The threads and the bytes that a count may use by default.
#[pyfunction]
fn resources() -> (usize, usize) {
    (core::Run::new(core::Limits::default(), &()).threads(), core::default_memory_limit())
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("ENGINES", PyTuple::new(module.py(), ENGINES.iter().map(|engine| engine.name))?)?;
    let exact =
        Vec::from_iter(ENGINES.iter().filter(|engine| engine.needs_integers()).map(|engine| engine.name));
    module.add("EXACT_ENGINES", PyTuple::new(module.py(), exact)?)?;
    module.add_function(wrap_pyfunction!(require_memory, module)?)?;
    module.add_function(wrap_pyfunction!(resources, module)?)?;
    module.add_function(wrap_pyfunction!(process::resident_bytes, module)?)?;
    module.add_class::<tables::EdgeScan>()?;
    module.add_class::<tables::Splitter>()?;
    module.add_class::<Lister>()?;
    module.add_class::<resume::Pace>()?;
    module.add_class::<resume::StoredPart>()?;
    module.add_class::<resume::Tables>()?;
    module.add_class::<resume::ResumableCount>()?;
    module.add_class::<Query>()?;
    module.add_class::<Graph>()
}
