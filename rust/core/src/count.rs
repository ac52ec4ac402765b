//! The way from a query to its answer, or to a forecast.

use std::sync::Mutex;

use crate::engines::{ENGINES, Engine};
use crate::error::{Error, Result};
use crate::forecast::Forecast;
use crate::graph::{Edges, Graph};
use crate::plan::{Plan, Planner};
use crate::query::{Breakdown, Detail, Lengths, Query};
use crate::reduce::Bundles;
use crate::run::{LONG, Poll, Run, unlock};
use crate::tally::Tally;

/// A count of fewer nanoseconds is not worth asking the system about threads for.
const INSTANT: f64 = 1e7;

/// A count of more seconds may fill tables that are slow to free.
const WORTH_A_THREAD: f64 = 0.1;

/// About the bytes that planning takes at its peak, for each vertex and arc.
const PLANNING_BYTES: usize = 160;

/// The graph on so many vertices, built within the limits of a run.
pub fn build_graph(order: usize, directed: bool, edges: &Edges, run: &Run) -> Result<Graph> {
    Graph::new(order, directed, edges, &run.memory, &mut run.watch())
}

/// Answers a query with the named engine, or else the fastest. The tally has a row for every length
/// from 0 to `lengths.max`, but by edge none beyond the longest that a cycle could have.
pub fn count(
    graph: &Graph,
    query: &Query,
    (lengths, detail): (Lengths, Detail),
    engine: Option<&'static Engine>,
    run: &Run,
) -> Result<Tally> {
    let planner = Planner::new(engine, detail, run);
    let Query::Cycles { by: Some(Breakdown::Edge(edges)), through } = query else {
        return plan_and_count(graph, query, lengths, &planner);
    };
    let query = Query::Cycles { by: Some(Breakdown::Arc), through: through.clone() };
    let bundles = Bundles::new(graph, edges, run)?;
    bundles.cycles_by_edge(through.as_deref(), lengths, |bundle| {
        if let Some(saved) = run.host().count_by_arc(bundle.to_vec())? {
            return Tally::from_places(lengths.max, query.cells(graph), graph.kind, saved, &run.memory);
        }
        let copy = (!bundle.is_empty()).then(|| bundles.weighing_one(bundle)).transpose()?;
        // More is to come, so the progress must not stay at its end.
        plan_and_count(copy.as_ref().unwrap_or(graph), &query, lengths, &planner).inspect(|_| run.begin(0.0))
    })
}

fn plan_and_count(graph: &Graph, query: &Query, lengths: Lengths, planner: &Planner) -> Result<Tally> {
    let run = planner.run;
    check(graph, query, run)?;
    let tally = match query {
        Query::Series { sparse: true, .. } => {
            Tally::sparse(query.cells(graph), graph.kind, run.memory.quota(run.memory.limit()))
        }
        _ => Tally::new(lengths.max, query.cells(graph), graph.kind, &run.memory)?,
    };
    run.memory.claim(tally.bytes());
    let plan = Plan::new(graph, query, lengths, planner)?;
    let seconds = if plan.nanoseconds() > INSTANT { plan.forecast(run).nanoseconds / 1e9 } else { 0.0 };
    let hasty = Planner { budget: planner.budget / 10.0, ..*planner };
    let seconds_for = |lengths| Ok(Plan::new(graph, query, lengths, &hasty)?.forecast(run).nanoseconds / 1e9);
    announce(seconds, lengths.within(0, graph.order()), &seconds_for, run)?;
    run.enforce_memory_limit();
    // Work that is saved or sent away is done by the host.
    let (simple, is_long) = (graph.simple.clone(), seconds > WORTH_A_THREAD && run.planned_for.is_none());
    run.aside(is_long, move |run| {
        let shared = Mutex::new(tally);
        let outcome = plan.add_to(&simple, &shared, run);
        let tally = unlock(shared);
        tally.check().and(outcome).map(|()| tally)
    })
}

/// The engine that would do most of a [`count`], its time on all threads, and its memory with the result.
pub fn forecast(
    graph: &Graph,
    query: &Query,
    (lengths, detail): (Lengths, Detail),
    engine: Option<&'static Engine>,
    run: &Run,
) -> Result<(&'static Engine, Forecast)> {
    check(graph, query, run)?;
    let plan = Plan::new(graph, query, lengths, &Planner::new(engine, detail, run))?;
    let mut forecast = plan.forecast(run);
    forecast.bytes += result_bytes(graph, query, plan.longest().min(lengths.max)) as f64;
    Ok((engine.or(plan.busiest_engine()).unwrap_or(&ENGINES[0]), forecast))
}

fn check(graph: &Graph, query: &Query, run: &Run) -> Result<()> {
    let (order, arcs) = (graph.order(), graph.simple.forward().size());
    let purpose = || format!("counting in a graph of {order} vertices and {arcs} arcs");
    run.memory.require_addresses(PLANNING_BYTES * (order + arcs), purpose)?;
    match query.vertices().into_iter().find(|&v| v as usize >= graph.order()) {
        Some(vertex) => Err(Error::Invalid(format!("the graph has no vertex {vertex}"))),
        None => run.watch().check(),
    }
}

/// Rows beyond the `longest` length that is found are never written, and take no memory.
fn result_bytes(graph: &Graph, query: &Query, longest: usize) -> usize {
    let rows = if matches!(query, Query::Series { sparse: true, .. }) { 0 } else { longest + 1 };
    (8 * rows * (2 * graph.kind.floats()).max(1)).saturating_mul(query.cells(graph))
}

/// Tells the host of a forecast. If that is long, also of the greatest length whose count is not.
pub(crate) fn announce(
    seconds: f64,
    lengths: Lengths,
    seconds_for: &dyn Fn(Lengths) -> Result<f64>,
    run: &Run,
) -> Result<()> {
    run.host().expect(seconds);
    if seconds <= LONG {
        return Ok(());
    }
    let (mut easy, mut hard) = (2, lengths.max);
    while easy + 1 < hard {
        let max = (2 * easy).min(easy.midpoint(hard));
        *if seconds_for(Lengths { min: lengths.min.min(max), max })? > LONG {
            &mut hard
        } else {
            &mut easy
        } = max;
    }
    run.host().long_run(seconds, Some(easy));
    run.watch().check_now()
}
