//! What to count.

use std::sync::Arc;

use cyclesieve_core::{
    self as core, Breakdown, Cells, Detail, Edges, Engine, Forecast, Lengths, Run, Selection, Tally,
};
use pyo3::prelude::*;

use crate::conditions::Conditions;
use crate::numbers::KeptEdges;
use crate::run::Deadline;

#[derive(Clone)]
enum Asked {
    Plain(core::Query),
    Selected(Arc<(Edges<'static>, core::Conditions)>, Cells),
}

#[pyclass(frozen, module = "cyclesieve._core")]
#[derive(Clone)]
pub struct Query(Asked);

/// The lengths, their detail, and the engine if one is named.
pub type Request = ((Lengths, Detail), Option<&'static Engine>);

impl Query {
    pub fn plain(&self) -> Option<&core::Query> {
        if let Asked::Plain(query) = &self.0 { Some(query) } else { None }
    }

    /// A graph and a query with the same answer. They are small if it keeps close to a few vertices.
    pub fn localized(
        &self,
        graph: &Arc<core::Graph>,
        max_length: usize,
        run: &Run,
    ) -> core::Result<(Arc<core::Graph>, Self)> {
        let local = self.plain().map_or(Ok(None), |query| core::localized(graph, query, max_length, run))?;
        Ok(local.map_or_else(
            || (graph.clone(), self.clone()),
            |(graph, query)| (graph.into(), Self(Asked::Plain(query))),
        ))
    }

    pub fn count(&self, graph: &core::Graph, request: Request, run: &Run) -> core::Result<Tally> {
        match &self.0 {
            Asked::Plain(query) => core::count(graph, query, request.0, request.1, run),
            Asked::Selected(given, by) => selection(graph, given, *by, request).count(run),
        }
    }

    pub fn forecast(
        &self,
        graph: &core::Graph,
        request: Request,
        run: &Run,
    ) -> core::Result<(&'static Engine, Forecast)> {
        match &self.0 {
            Asked::Plain(query) => core::forecast(graph, query, request.0, request.1, run),
            Asked::Selected(given, by) => selection(graph, given, *by, request).forecast(run),
        }
    }
}

fn selection<'a>(
    graph: &'a core::Graph,
    (edges, conditions): &'a (Edges<'static>, core::Conditions),
    by: Cells,
    ((lengths, detail), engine): Request,
) -> Selection<'a> {
    Selection { graph, edges, conditions, by, lengths, detail, engine }
}

#[pymethods]
impl Query {
    /// With `by="edge"` the cells are arcs, as the planner has them.
    #[staticmethod]
    fn cycles(by: Option<&str>, through: Option<Vec<u32>>) -> Self {
        let by = by.map(|by| if by == "vertex" { Breakdown::Vertex } else { Breakdown::Arc });
        Self(Asked::Plain(core::Query::Cycles { by, through }))
    }

    /// Here and in `selection`, `edges` are those that the graph was made from.
    #[staticmethod]
    fn cycles_by_edge(
        edges: KeptEdges,
        through: Option<Vec<u32>>,
        seconds_left: Option<f64>,
    ) -> PyResult<Self> {
        let by = Some(Breakdown::Edge(Arc::new(edges.read(Deadline::after(seconds_left))?)));
        Ok(Self(Asked::Plain(core::Query::Cycles { by, through })))
    }

    #[staticmethod]
    fn paths(source: Option<u32>, target: Option<u32>) -> Self {
        Self(Asked::Plain(core::Query::Paths { source, target }))
    }

    #[staticmethod]
    fn series(sources: Vec<u32>, targets: Vec<u32>, closed: bool, sparse: bool) -> Self {
        Self(Asked::Plain(core::Query::Series { sources, targets, closed, sparse }))
    }

    #[staticmethod]
    fn selection(
        edges: KeptEdges,
        conditions: Conditions,
        by: Option<&str>,
        seconds_left: Option<f64>,
    ) -> PyResult<Self> {
        let deadline = Deadline::after(seconds_left);
        let by = by.map_or(Cells::Total, |by| if by == "vertex" { Cells::Vertices } else { Cells::Edges });
        Ok(Self(Asked::Selected(Arc::new((edges.read(deadline)?, conditions.read(deadline)?)), by)))
    }
}
