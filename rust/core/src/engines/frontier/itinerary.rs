//! Finds an order for a task, and predicts what sweeping in it will take.
//!
//! The search for an order and a trial sweep without counts take turns, each time with more effort,
//! until they have had their share of the predicted time.

use super::circuit::{Circuit, Shape};
use super::forecast::{self, Model};
use super::order::Orderer;
use super::steps::Steps;
use super::sweep::Sweep;
use crate::engines::probe::{Cost, HOPELESS};
use crate::error::{Error, Result};
use crate::graph::{Distances, NONE, positions};
use crate::run::{Pace, Run};
use crate::task::Task;

/// The share of the predicted time that the search for an order may take, and so may the trials.
const SHARE: f64 = 0.015;

/// The most nanoseconds for each of the search and the trials, once a count is under way.
const PATIENCE: f64 = 1e10;

/// The nanoseconds for each vertex and arc that a first order may take in any case.
const FIRST_ORDER: f64 = 80.0;

const BEYOND_HOPE: Cost = Cost { nanoseconds: 10.0 * HOPELESS, bytes: HOPELESS };

/// The memory of a trial.
const TRIAL_BYTES: usize = 256 << 20;

#[derive(Clone)]
pub(crate) struct Itinerary {
    /// The vertices that any of the task's circuits passes, in the order of their turns.
    pub(super) turns: Vec<u32>,
    /// On one thread. The memory is that of all threads together.
    pub cost: Cost,
    /// Of the first circuit, which stands for all.
    pub(super) model: Model,
    /// The nanoseconds that went into finding it.
    pub(super) effort: f64,
}

impl Itinerary {
    /// Spends no more than a share of the `rival`'s nanoseconds, nor much more than `patience`.
    pub fn new(task: Task, rival: f64, patience: f64, run: &Run) -> Result<Self> {
        let (graph, circuits, mut watch) = (task.graph, Circuit::count(task), run.watch());
        let mut itinerary =
            Self { turns: Vec::new(), cost: Cost::default(), model: Model::default(), effort: 0.0 };
        let Some(circuit) = Circuit::all(task).next() else { return Ok(itinerary) };
        // Many circuits share one order, which then cannot suit their ends.
        let (mut vertices, mut ends) = (Vec::from_iter(0..graph.order() as u32), Vec::new());
        if let (Shape::Anchored(anchor), 1.0) = (circuit.shape, circuits) {
            let mut distances = Distances::new(graph.order());
            distances.measure(graph, anchor, task.lengths.max, &mut run.watch())?;
            (vertices, ends) = (distances.vertices, circuit.ends().into_iter().flatten().flatten().collect());
            ends.dedup();
        }
        let all = [&vertices[..], &ends].concat();
        let mut orderer = Orderer::new(
            &graph.induced_polling(&all, &positions(graph.order(), &all), &mut watch)?,
            vertices.len(),
            (SHARE * rival).max(FIRST_ORDER * (graph.order() + graph.forward().size()) as f64),
            &mut watch,
        )?;
        let (mut effort, mut improvable) = (200.0 * all.len() as f64, !vertices.is_empty());
        loop {
            while improvable && (orderer.work() as f64) < effort {
                improvable = orderer.improve(&mut watch)?;
            }
            itinerary.turns = orderer.best.iter().map(|&place| vertices[place as usize]).collect();
            let is_too_wide = circuits == 1.0 && !vertices.is_empty() && orderer.states.is_infinite();
            let one =
                if is_too_wide { BEYOND_HOPE } else { itinerary.predict(task, &circuit, effort, run)? };
            (itinerary.cost, itinerary.effort) =
                (Cost { nanoseconds: circuits * one.nanoseconds, ..one }, effort);
            let allowed = patience.min(SHARE * rival.min(itinerary.cost.nanoseconds));
            // No order will close such a gap.
            let is_lost = itinerary.cost.nanoseconds > HOPELESS.min(rival.powi(2) * 1e6);
            if allowed < 2.0 * effort || is_lost {
                return Ok(itinerary);
            }
            effort = allowed.min(6.0 * effort);
        }
    }

    /// For a task that is sure to be swept.
    pub fn unhurried(task: Task, run: &Run) -> Result<Self> {
        Self::new(task, f64::INFINITY, PATIENCE, run)
    }

    /// The steps of one circuit.
    pub(super) fn steps(&self, task: Task, circuit: &Circuit, run: &Run) -> Result<Steps> {
        let (mut turns, order) = (self.turns.clone(), task.graph.order());
        if let Shape::Anchored(anchor) = circuit.shape {
            let mut distances = Distances::new(order);
            distances.measure(task.graph, anchor, task.lengths.max, &mut run.watch())?;
            let near = positions(order, &distances.vertices);
            turns.retain(|&vertex| near[vertex as usize] != NONE);
        }
        if circuit.via.is_some_and(|via| !turns.contains(&via)) {
            turns.clear();
        }
        Steps::new(task.graph, (circuit, task.lengths), &turns, &mut vec![NONE; order], &mut run.watch())
    }

    /// The cost of one circuit, from a trial of about `effort` nanoseconds.
    fn predict(&mut self, task: Task, circuit: &Circuit, effort: f64, run: &Run) -> Result<Cost> {
        let (is_lone, most_moves) = (circuit.is_mirrored(), effort / forecast::TRIAL_MOVE);
        let trial = || {
            self.model = Model::new(task, circuit, &self.steps(task, circuit, run)?, &mut run.watch())?;
            let sweep = Sweep { kind: None, is_lone, bytes: TRIAL_BYTES, most_moves, run };
            Ok(self.model.cost(&sweep.run(|| self.steps(task, circuit, run), &mut |_| {})?.loads))
        };
        match run.attempt(Pace::FREE, trial) {
            Ok(cost) if cost.nanoseconds < HOPELESS => Ok(cost),
            Ok(_) | Err(Error::Memory(_)) => Ok(BEYOND_HOPE),
            Err(error) => Err(error),
        }
    }
}
