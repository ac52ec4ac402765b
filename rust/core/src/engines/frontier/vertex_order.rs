//! Finds an order for a part, and forecasts what sweeping in it will take.
//!
//! The search for an order and a trial sweep without counts take turns, each time with more effort,
//! until they have had their share of the forecast time.

use super::circuit::{Circuit, CircuitKind};
use super::forecast::{self, SweepModel};
use super::order::OrderSearch;
use super::steps::SweepSteps;
use super::sweep::Sweep;
use crate::engines::probe::HOPELESS;
use crate::error::{Error, Result};
use crate::forecast::Forecast;
use crate::graph::{Distances, NONE, positions};
use crate::part::Part;
use crate::run::{Pace, Run};

/// The share of the forecast time that the search for an order may take, and so may the trials.
const SHARE: f64 = 0.015;

/// The most nanoseconds for each of the search and the trials, once a count is under way.
const UNHURRIED: f64 = 1e10;

/// The nanoseconds for each vertex and arc that a first order may take in any case.
const FIRST_ORDER: f64 = 80.0;

const BEYOND_HOPE: Forecast = Forecast { nanoseconds: 10.0 * HOPELESS, bytes: HOPELESS };

/// The memory of a trial.
const TRIAL_BYTES: usize = 256 << 20;

#[derive(Default)]
pub(super) struct VertexOrder {
    /// The vertices that any of the part's circuits passes, in the order of their turns.
    turns: Vec<u32>,
    /// On one thread. The memory is that of all threads together.
    pub forecast: Forecast,
    /// Of the first circuit, which stands for all.
    pub model: SweepModel,
    /// The nanoseconds that went into finding it, and the most that might have.
    effort: f64,
    budget: f64,
}

impl VertexOrder {
    /// Spends no more than a share of the `rival`'s nanoseconds, nor much more than `budget`.
    pub fn new(part: &Part, rival: f64, budget: f64, run: &Run) -> Result<Self> {
        let (graph, circuits, mut watch) = (&part.graph, Circuit::count(part), run.watch());
        let mut order = Self { budget, ..Self::default() };
        let Some(circuit) = Circuit::all(part).next() else { return Ok(order) };
        // Many circuits share one order, which then cannot suit their ends.
        let (mut vertices, mut ends) = (Vec::from_iter(0..graph.order() as u32), Vec::new());
        if let (CircuitKind::Anchored(anchor), 1.0) = (circuit.kind, circuits) {
            let mut distances = Distances::new(graph.order());
            distances.measure(graph, anchor, part.lengths.max, &mut run.watch())?;
            (vertices, ends) = (distances.vertices, circuit.fixed_ends());
        }
        let all = [&vertices[..], &ends].concat();
        let subgraph = graph.subgraph(&all, &mut watch)?;
        let most_work = (SHARE * rival).max(FIRST_ORDER * (graph.order() + graph.forward().size()) as f64);
        let mut search = OrderSearch::new(&subgraph, vertices.len() as u32, most_work, &mut watch)?;
        drop(subgraph);
        let (mut effort, mut improvable) = (200.0 * all.len() as f64, !vertices.is_empty());
        loop {
            while improvable && (search.work() as f64) < effort {
                improvable = search.improve(&mut watch)?;
            }
            order.turns = search.best.iter().map(|&place| vertices[place as usize]).collect();
            let is_too_wide = circuits == 1.0 && !vertices.is_empty() && search.states.is_infinite();
            let one = if is_too_wide { BEYOND_HOPE } else { order.predict(part, &circuit, effort, run)? };
            order.forecast = Forecast { nanoseconds: circuits * one.nanoseconds, ..one };
            order.effort = effort;
            let allowed = budget.min(SHARE * rival.min(order.forecast.nanoseconds));
            // No order will close such a gap.
            let is_lost = order.forecast.nanoseconds > HOPELESS.min(rival.powi(2) * 1e6);
            if allowed < 2.0 * effort || is_lost {
                return Ok(order);
            }
            effort = allowed.min(6.0 * effort);
        }
    }

    /// Whether the count is long enough to deserve a better order than the planner had time for.
    pub fn was_hurried(&self) -> bool {
        self.budget < UNHURRIED && self.forecast.nanoseconds > (300.0 * self.effort).max(1e9)
    }

    /// For a part that is sure to be swept.
    pub fn unhurried(part: &Part, run: &Run) -> Result<Self> {
        Self::new(part, f64::INFINITY, UNHURRIED, run)
    }

    /// The steps of one circuit.
    pub fn steps(&self, part: &Part, circuit: &Circuit, run: &Run) -> Result<SweepSteps> {
        let (mut turns, order) = (self.turns.clone(), part.graph.order());
        if let CircuitKind::Anchored(anchor) = circuit.kind {
            let mut distances = Distances::new(order);
            distances.measure(&part.graph, anchor, part.lengths.max, &mut run.watch())?;
            let near = positions(order, &distances.vertices);
            turns.retain(|&vertex| near[vertex as usize] != NONE);
        }
        if circuit.via.is_some_and(|via| !turns.contains(&via)) {
            turns.clear();
        }
        SweepSteps::new(part, circuit, &turns, &mut run.watch())
    }

    /// The forecast of one circuit, from a trial of about `effort` nanoseconds.
    fn predict(&mut self, part: &Part, circuit: &Circuit, effort: f64, run: &Run) -> Result<Forecast> {
        let (is_lone, most_moves) = (circuit.is_mirrored(), effort / forecast::TRIAL_MOVE);
        let trial = || {
            self.model = SweepModel::new(part, circuit, &self.steps(part, circuit, run)?, &mut run.watch())?;
            let sweep = Sweep { kind: None, is_lone, bytes: TRIAL_BYTES, most_moves, run };
            Ok(self.model.forecast(&sweep.run(|| self.steps(part, circuit, run), &mut |_| {})?.loads))
        };
        match run.attempt(Pace::FREE, trial) {
            Ok(forecast) if forecast.nanoseconds < HOPELESS => Ok(forecast),
            Ok(_) | Err(Error::Memory(_)) => Ok(BEYOND_HOPE),
            Err(error) => Err(error),
        }
    }
}
