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
mod limits;
mod numbers;
mod order;
mod page;
mod state;
mod steps;
mod sweep;
mod twins;
mod vertex_order;

use std::sync::{Arc, Mutex};

use crate::engines::method::Doubt;
use crate::engines::{Method, Probe, Setup};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::part::{Part, Wanted};
use crate::ring::Number;
use crate::run::{Counter, Poll, Stack, Watch, Worker, lock};
use crate::tally::Tally;
use circuit::Circuit;
use page::StepLoad;
use sweep::Sweep;
use vertex_order::VertexOrder;

pub(super) const METHODS: &[&dyn Method] = &[&Frontier];

/// The least that a part takes for each vertex and arc of each of its sweeps, in nanoseconds.
const OVERHEAD: f64 = 400.0;

/// A sweep reports its progress after so many moves, and no fewer than the second number for each of
/// its turns, since a report goes through them all.
const REPORT: f64 = 1e4;
const MOVES_PER_TURN: f64 = 50.0;

struct Frontier;

impl Method for Frontier {
    fn name(&self) -> &'static str {
        "frontier"
    }

    fn takes(&self, part: &Part) -> bool {
        !matches!(part.wanted, Wanted::Vertices(_)) && !part.is_contracted()
    }

    /// The search for an order and its trials take turns, so one of them may have the budget of both.
    fn forecast(&self, part: &Part, probe: &mut Probe) -> Result<Forecast> {
        let order = VertexOrder::new(part, probe.budget.rival, 2.0 * probe.budget.nanoseconds, probe.run)?;
        Ok(probe.memo.keep(order).forecast)
    }

    fn counter<'a>(&self, part: &'a Part, setup: Setup) -> Result<Box<dyn Counter + 'a>> {
        if self.roots(part) == u32::MAX {
            return Err(steps::too_wide());
        }
        let order = match setup.memo.get::<VertexOrder>() {
            Some(order) if !order.was_hurried() => order,
            _ => setup.memo.keep(VertexOrder::unhurried(part, setup.run)?),
        };
        Ok(Box::new(SweepCounter { part, order, bytes: setup.bytes }))
    }

    /// The number of sweeps, or a few more. None can be cut or paused.
    fn roots(&self, part: &Part) -> u32 {
        Circuit::count(part) as u32
    }

    fn has_own_threads(&self) -> bool {
        true
    }

    fn overhead(&self, part: &Part) -> Option<f64> {
        Some(OVERHEAD * Circuit::count(part) * (part.graph.order() + part.graph.forward().size()) as f64)
    }

    fn doubt(&self) -> Doubt {
        Doubt { time: 1.5, memory: 50.0 }
    }
}

struct SweepCounter<'a> {
    part: &'a Part,
    order: Arc<VertexOrder>,
    bytes: usize,
}

impl Counter for SweepCounter<'_> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        Box::new(SweepWorker { counter: self, tally, next_root: 0, circuits: Circuit::all(self.part) })
    }
}

/// Does one sweep at a time, with all of the run's threads.
struct SweepWorker<'a> {
    counter: &'a SweepCounter<'a>,
    tally: &'a Mutex<Tally>,
    next_root: u32,
    /// From that root on.
    circuits: Box<dyn Iterator<Item = Circuit> + 'a>,
}

impl SweepWorker<'_> {
    /// Adds a circuit's counts to the tally, or none of them.
    fn sweep(&self, circuit: &Circuit, watch: &mut Watch) -> Result<()> {
        let SweepCounter { part, order, bytes } = self.counter;
        let run = watch.run().expect("a method with its own threads works on the calling one");
        let (graph, is_lone) = (&part.graph, circuit.is_mirrored());
        let kind = Some(graph.forward().kind());
        let sweep = Sweep { kind, is_lone, bytes: *bytes, most_moves: f64::INFINITY, run };
        let mut due = REPORT;
        let mut report = |loads: &[StepLoad]| {
            due -= loads.last().map_or(0.0, |load| load.moves);
            if due <= 0.0 {
                watch.reach(order.model.share_done(loads));
                due = REPORT.max(MOVES_PER_TURN * order.model.turns() as f64);
            }
        };
        let outcome = sweep.run(|| order.steps(part, circuit, run), &mut report)?;
        let sides = Number::Small(if is_lone && !graph.is_directed() { 2 } else { 1 });
        let factor = circuit.closing.map_or(&sides, |arc| graph.forward().weight(arc));
        let mut tally = lock(self.tally);
        for (vertices, count) in outcome.counts.iter().enumerate().filter(|(_, count)| !count.is_zero()) {
            tally.add(circuit.length(vertices), circuit.cell, &(count * factor));
        }
        if let (Wanted::Rows { .. }, Some([Some(target), Some(source)])) = (&part.wanted, circuit.ends())
            && part.lengths.contains(1)
        {
            tally.add(1, circuit.cell, graph.weight(source, target).unwrap_or(&Number::ZERO));
        }
        Ok(())
    }
}

impl Worker for SweepWorker<'_> {
    fn work(&mut self, root: u32, _: &mut Stack, watch: &mut Watch) -> Result<()> {
        if root < self.next_root {
            (self.next_root, self.circuits) = (0, Circuit::all(self.counter.part));
        }
        let skipped = root - std::mem::replace(&mut self.next_root, root + 1);
        let Some(circuit) = self.circuits.nth(skipped as usize) else { return Ok(()) };
        self.sweep(&circuit, watch)?;
        watch.check()
    }
}
