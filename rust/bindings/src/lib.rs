//! The private extension module `cyclesieve._core`: arrays in and out, and no logic.

mod conditions;
mod lister;
mod numbers;
mod process;
mod query;
mod resume;
mod run;
mod tables;

use std::sync::Arc;

use cyclesieve_core::{self as core, Detail, ENGINES, Lengths, list, sample};
use numpy::PyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

use conditions::Conditions;
use lister::Lister;
use numbers::{EdgeArrays, array_from_tally, number_to_python};
use query::Query;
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

    /// The same for a query, in no more of the graph than that can reach.
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        (query, max_length): (&Query, usize),
        options: &Options,
        work: impl FnOnce(&core::Graph, &Query, &core::Run) -> core::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        options.run(py, |run| {
            let (graph, query) = query.localized(&self.0, max_length, run)?;
            run.aside(graph.is_large(), move |run| work(&graph, &query, run))
        })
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
        let request = (in_detail(lengths, total), options.engine);
        let deadline = options.deadline();
        let (values, places) = self.ask(py, (query, lengths.1), &options, move |graph, query, run| {
            query.count(graph, request, run)?.into_values()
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

    /// Lists of the vertices' `labels`, or without any of positions in `edges`, which the graph was made from.
    #[pyo3(signature = (edges, conditions, lengths, labels, shortest_first=false, limits=(None, None)))]
    fn walks(
        this: &Bound<'_, Self>,
        edges: EdgeArrays,
        conditions: Conditions,
        lengths: (usize, usize),
        labels: Option<Py<PyTuple>>,
        shortest_first: bool,
        limits: lister::Limits,
    ) -> PyResult<Lister> {
        let (graph, unlimited) = (&*this.get().0, Deadline::after(None));
        let (edges, conditions) = (edges.read(unlimited)?, conditions.read(unlimited)?);
        let items = if labels.is_some() { list::Items::Vertices } else { list::Items::Edges };
        let order = if shortest_first { list::Order::ShortestFirst } else { list::Order::AsFound };
        let lengths = Lengths { min: lengths.0, max: lengths.1 };
        let start = |run: &core::Run| list::walks((graph, &edges), conditions, lengths, (items, order), run);
        Ok(Lister::new(labels, unlimited.options().run(this.py(), start)?, limits))
    }

    fn list_sets(&self, labels: Py<PyTuple>, max_size: usize, dominating: bool) -> Lister {
        Lister::new(Some(labels), list::sets(&self.0, max_size, dominating), (None, None))
    }

    fn girth(&self, py: Python<'_>, seconds_left: Option<f64>) -> PyResult<Option<usize>> {
        self.run(py, &Deadline::after(seconds_left).options(), core::girth)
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
            query: query
                .plain()
                .ok_or_else(|| PyValueError::new_err("estimates take no conditions"))?
                .clone(),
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
        ends: (Option<u32>, Option<u32>),
        options: Options,
    ) -> PyResult<Bound<'py, PyList>> {
        let deadline = options.deadline();
        let labelling = list::Labelling {
            edges: edges.read(deadline)?,
            of_vertices: labels.0.as_deref(),
            of_edges: labels.1.as_deref(),
        };
        let counts =
            options.run(py, |run| list::count_sequences(&self.0, labelling, wanted, ends.into(), run))?;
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
        let request = (in_detail(lengths, total), options.engine);
        let (engine, forecast) = self.ask(py, (query, lengths.1), &options, move |graph, query, run| {
            query.forecast(graph, request, run)
        })?;
        Ok((engine.name, forecast.nanoseconds / 1e9, forecast.bytes))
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
