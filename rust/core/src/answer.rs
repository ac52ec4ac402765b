//! The way from a query to its answer, or to a forecast.

use std::sync::Mutex;

use crate::engines::Engine;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::plan::{Forecast, Planner, Recipe};
use crate::query::{Breakdown, Lengths, Query};
use crate::run::{LONG, Run, unlock};
use crate::tally::Tally;

/// A count of fewer nanoseconds is not worth asking the system about threads for.
const INSTANT: f64 = 1e7;

/// A count of more seconds may fill tables that are slow to free.
const WORTH_A_THREAD: f64 = 0.1;

/// About the bytes that planning takes at its peak, for each vertex and arc.
const PLANNING_BYTES: usize = 160;

/// Answers a query with the named engine, or else the fastest. The tally has a row for every length
/// from 0 to `lengths.max`.
pub fn count(
    graph: &Graph,
    query: &Query,
    lengths: Lengths,
    engine: Option<Engine>,
    run: &Run,
) -> Result<Tally> {
    check(graph, query, run)?;
    let tally = match query {
        Query::Series { sparse: true, .. } => {
            Tally::sparse(query.cells(graph), graph.kind, run.memory.quota(run.memory.limit()))
        }
        _ => Tally::new(lengths.max, query.cells(graph), graph.kind, &run.memory)?,
    };
    run.memory.claim(tally.bytes());
    let planner = Planner::new(engine, run);
    let recipe = Recipe::new(graph, query, lengths, &planner)?;
    let seconds = if recipe.nanoseconds() > INSTANT { recipe.forecast(&planner).seconds } else { 0.0 };
    run.host().expect(seconds);
    if seconds > LONG {
        run.host().long_run(seconds, Some(within_reach(graph, query, lengths, &planner)?));
        run.watch().check_now()?;
    }
    run.enforce_memory_limit();
    // Work that is saved or sent away is done by the host.
    let (simple, is_long) = (graph.simple.clone(), seconds > WORTH_A_THREAD && run.basis.is_none());
    let mut tally = run.aside(is_long, move |run| {
        let shared = Mutex::new(tally);
        let outcome = recipe.add_to(&simple, &shared, run);
        let tally = unlock(shared);
        tally.check().and(outcome).map(|()| tally)
    })?;
    if !graph.is_directed()
        && matches!(query, Query::Cycles { .. } | Query::Paths { source: None, target: None })
    {
        tally.halve();
    }
    if matches!(query, Query::Cycles { by: Some(Breakdown::Vertex), .. }) {
        tally.halve();
    }
    Ok(tally)
}

/// Predicts what [`count`] would take, without counting.
pub fn forecast(
    graph: &Graph,
    query: &Query,
    lengths: Lengths,
    engine: Option<Engine>,
    run: &Run,
) -> Result<Forecast> {
    check(graph, query, run)?;
    let planner = Planner::new(engine, run);
    let recipe = Recipe::new(graph, query, lengths, &planner)?;
    let mut forecast = recipe.forecast(&planner);
    forecast.bytes += result_bytes(graph, query, recipe.longest().min(lengths.max)) as f64;
    Ok(forecast)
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

/// The greatest length whose count is not long, given that `lengths.max` is.
fn within_reach(graph: &Graph, query: &Query, lengths: Lengths, planner: &Planner) -> Result<usize> {
    let planner = Planner { patience: planner.patience / 10.0, ..*planner };
    let (mut easy, mut hard) = (2, lengths.max.min(graph.order()));
    while easy + 1 < hard {
        let max = (2 * easy).min(easy.midpoint(hard));
        let recipe = Recipe::new(graph, query, Lengths { min: lengths.min.min(max), max }, &planner)?;
        *if recipe.forecast(&planner).seconds > LONG { &mut hard } else { &mut easy } = max;
    }
    Ok(easy)
}
