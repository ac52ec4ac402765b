//! Dynamic programming along an order of the vertices.
//!
//! Each vertex in turn is left out or linked to some of the earlier ones. What has been chosen so
//! far is a set of path fragments, and only their loose ends matter for the rest. So the choices
//! merge into states, each with its counts by length, and the work is exponential only in the
//! width of the frontier between the earlier and the later vertices.

mod circuit;
mod cut;
mod gaps;
mod itinerary;
mod numbers;
mod order;
mod page;
mod state;
mod steps;
mod sweep;

pub(crate) use itinerary::Itinerary;

use crate::error::Result;
use crate::ring::Number;
use crate::run::Run;
use crate::task::{Goal, Task};
use circuit::Circuit;
use sweep::Sweep;

/// The most nanoseconds for each of the search for an order and its trials, once a count is under way.
const PATIENCE: f64 = 1e10;

/// The least that a task costs for each vertex and arc of each of its sweeps, in nanoseconds.
const OVERHEAD: f64 = 400.0;

pub(crate) fn takes(task: Task) -> bool {
    !matches!(task.goal, Goal::Vertices(_)) && !matches!(task.graph.forward().weight(0), Number::Lengths(_))
}

/// No sweep of the task is quicker, in nanoseconds.
pub(crate) fn least_cost(task: Task) -> f64 {
    OVERHEAD * Circuit::count(task) * (task.graph.order() + task.graph.forward().size()) as f64
}

/// The length, cell and value of each count. The sweeps take no more than `bytes` in all.
pub(crate) fn count(
    task: Task,
    planned: &Itinerary,
    bytes: usize,
    run: &Run,
) -> Result<Vec<(usize, usize, Number)>> {
    // The planner was in a hurry, but a long count deserves a better order.
    let is_long = planned.cost.nanoseconds > 300.0 * planned.effort && planned.cost.nanoseconds > 1e9;
    let better = is_long.then(|| Itinerary::new(task, f64::INFINITY, PATIENCE, run)).transpose()?;
    let (itinerary, graph, mut counts) = (better.as_ref().unwrap_or(planned), task.graph, Vec::new());
    let kind = Some(graph.forward().kind());
    for circuit in Circuit::all(task) {
        let sweep = Sweep { kind, is_lone: circuit.is_mirrored(), bytes, most_moves: f64::INFINITY, run };
        let sides = Number::Small(if circuit.is_mirrored() && !graph.is_directed() { 2 } else { 1 });
        let factor = circuit.closing.map_or(&sides, |arc| graph.forward().weight(arc));
        let outcome = sweep.run(|| itinerary.steps(task, &circuit, run))?;
        let found = outcome.counts.iter().enumerate().filter(|(_, count)| !count.is_zero());
        counts
            .extend(found.map(|(vertices, count)| (circuit.length(vertices), circuit.cell, count * factor)));
        if let (Goal::Rows { .. }, Some([Some(target), Some(source)]), true) =
            (task.goal, circuit.ends(), task.lengths.contains(1))
        {
            counts.extend(graph.weight(source, target).map(|weight| (1, circuit.cell, weight.clone())));
        }
    }
    Ok(counts)
}
