//! Dynamic programming along an order of the vertices.
//!
//! Each vertex in turn is left out or linked to some of the earlier ones. What has been chosen so
//! far is a set of path fragments, and only their loose ends matter for the rest. So the choices
//! merge into states, each with its counts by length, and the work is exponential only in the
//! width of the frontier between the earlier and the later vertices.

mod breadth;
mod circuit;
mod cut;
mod forecast;
mod gaps;
mod itinerary;
mod numbers;
mod order;
mod page;
mod state;
mod steps;
mod sweep;
mod twins;

use std::sync::Mutex;

pub(crate) use itinerary::Itinerary;

use crate::error::Result;
use crate::ring::Number;
use crate::run::{Run, Stack, Watch, Worker, lock};
use crate::tally::Tally;
use crate::task::{Goal, Task};
use circuit::Circuit;
use page::Load;
use sweep::Sweep;

/// The least that a task costs for each vertex and arc of each of its sweeps, in nanoseconds.
const OVERHEAD: f64 = 400.0;

/// A sweep reports its progress after so many moves, and no fewer than the second number for each of
/// its turns, since a report goes through them all.
const REPORT: f64 = 1e4;
const MOVES_PER_TURN: f64 = 50.0;

pub(crate) fn takes(task: Task) -> bool {
    !matches!(task.goal, Goal::Vertices(_)) && !matches!(task.graph.forward().weight(0), Number::Lengths(_))
}

/// No sweep of the task is quicker, in nanoseconds.
pub(crate) fn least_cost(task: Task) -> f64 {
    OVERHEAD * Circuit::count(task) * (task.graph.order() + task.graph.forward().size()) as f64
}

/// The number of sweeps, or a few more. Each is a root, which cannot be cut or paused.
pub(crate) fn roots(task: Task) -> Result<u32> {
    u32::try_from(Circuit::count(task) as u64).map_err(|_| steps::too_wide())
}

/// Adds all of a task's counts to `tally`.
pub(crate) fn count(task: Task, planned: &Itinerary, tally: &Mutex<Tally>, run: &Run) -> Result<()> {
    // The planner was in a hurry, but a long count deserves a better order.
    let is_long = planned.cost.nanoseconds > 300.0 * planned.effort && planned.cost.nanoseconds > 1e9;
    let better = is_long.then(|| Itinerary::unhurried(task, run)).transpose()?;
    run.execute_alone(&mut Sweeper::new(task, better.as_ref().unwrap_or(planned), tally, run), roots(task)?)
}

/// The length, cell and value of each of a circuit's counts.
fn sweep(
    task: Task,
    itinerary: &Itinerary,
    circuit: &Circuit,
    (run, watch): (&Run, &mut Watch),
) -> Result<Vec<(usize, usize, Number)>> {
    let (graph, bytes) = (task.graph, run.memory.unclaimed());
    let kind = Some(graph.forward().kind());
    let sweep = Sweep { kind, is_lone: circuit.is_mirrored(), bytes, most_moves: f64::INFINITY, run };
    let sides = Number::Small(if circuit.is_mirrored() && !graph.is_directed() { 2 } else { 1 });
    let factor = circuit.closing.map_or(&sides, |arc| graph.forward().weight(arc));
    let mut due = REPORT;
    let mut report = |loads: &[Load]| {
        due -= loads.last().map_or(0.0, |load| load.moves);
        if due <= 0.0 {
            watch.reach(itinerary.model.share_done(loads));
            due = REPORT.max(MOVES_PER_TURN * itinerary.model.turns() as f64);
        }
    };
    let outcome = sweep.run(|| itinerary.steps(task, circuit, run), &mut report)?;
    let found = outcome.counts.iter().enumerate().filter(|(_, count)| !count.is_zero());
    let mut counts = Vec::from_iter(
        found.map(|(vertices, count)| (circuit.length(vertices), circuit.cell, count * factor)),
    );
    if let (Goal::Rows { .. }, Some([Some(target), Some(source)]), true) =
        (task.goal, circuit.ends(), task.lengths.contains(1))
    {
        counts.extend(graph.weight(source, target).map(|weight| (1, circuit.cell, weight.clone())));
    }
    Ok(counts)
}

/// Does one sweep at a time, with all of the run's threads.
pub(crate) struct Sweeper<'a> {
    task: Task<'a>,
    itinerary: &'a Itinerary,
    tally: &'a Mutex<Tally>,
    run: &'a Run<'a>,
    /// The circuits from this root on.
    next: (u32, Box<dyn Iterator<Item = Circuit> + 'a>),
}

impl<'a> Sweeper<'a> {
    pub fn new(task: Task<'a>, itinerary: &'a Itinerary, tally: &'a Mutex<Tally>, run: &'a Run<'a>) -> Self {
        Self { task, itinerary, tally, run, next: (0, Circuit::all(task)) }
    }
}

impl Worker for Sweeper<'_> {
    fn work(&mut self, root: u32, _: &mut Stack, watch: &mut Watch) -> Result<()> {
        if root < self.next.0 {
            self.next = (0, Circuit::all(self.task));
        }
        let skipped = root - std::mem::replace(&mut self.next.0, root + 1);
        let Some(circuit) = self.next.1.nth(skipped as usize) else { return Ok(()) };
        let counts = sweep(self.task, self.itinerary, &circuit, (self.run, watch))?;
        counts.iter().for_each(|(length, cell, count)| lock(self.tally).add(*length, *cell, count));
        watch.check()
    }
}
