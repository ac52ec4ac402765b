//! Finds an order for a task, and predicts what sweeping in it will take.
//!
//! The search for an order and a trial sweep without counts take turns, each time with more effort,
//! until they have had their share of the predicted time.

use super::circuit::{Circuit, Shape};
use super::order::Orderer;
use super::page::Load;
use super::steps::Steps;
use super::sweep::Sweep;
use crate::engines::probe::{Cost, HOPELESS};
use crate::error::{Error, Result};
use crate::graph::{Distances, NONE, positions};
use crate::ring::Kind;
use crate::run::Run;
use crate::task::Task;

/// The share of the predicted time that the search for an order may take, and so may the trials.
const SHARE: f64 = 0.015;

/// Nanoseconds, for each step, state, move, and word that is added.
const STEP: f64 = 2500.0;
const STATE: f64 = 70.0;
const MOVE: f64 = 60.0;
const WORD: f64 = 0.8;

/// The most nanoseconds for each of the search and the trials, once a count is under way.
const PATIENCE: f64 = 1e10;

/// The memory of a trial.
const TRIAL_BYTES: usize = 256 << 20;

#[derive(Clone)]
pub(crate) struct Itinerary {
    /// The vertices that any of the task's circuits passes, in the order of their turns.
    pub(super) turns: Vec<u32>,
    /// On one thread. The memory is that of all threads together.
    pub cost: Cost,
    /// The nanoseconds that went into finding it.
    pub(super) effort: f64,
}

impl Itinerary {
    /// Spends no more than a share of the `rival`'s nanoseconds, nor much more than `patience`.
    pub fn new(task: Task, rival: f64, patience: f64, run: &Run) -> Result<Self> {
        let (graph, circuits, mut watch) = (task.graph, Circuit::count(task), run.watch());
        let mut itinerary = Self { turns: Vec::new(), cost: Cost::default(), effort: 0.0 };
        let Some(circuit) = Circuit::all(task).next() else { return Ok(itinerary) };
        // Many circuits share one order, which then cannot suit their ends.
        let (mut vertices, mut ends) = (Vec::from_iter(0..graph.order() as u32), Vec::new());
        if let (Shape::Anchored(anchor), 1.0) = (circuit.shape, circuits) {
            let mut distances = Distances::new(graph.order());
            distances.measure(graph, anchor, task.lengths.max);
            (vertices, ends) = (distances.vertices, circuit.ends().into_iter().flatten().flatten().collect());
            ends.dedup();
        }
        let all = [&vertices[..], &ends].concat();
        let mut orderer = Orderer::new(
            graph.induced(&all, &positions(graph.order(), &all)).weak(),
            vertices.len(),
            &mut watch,
        )?;
        let (mut effort, mut improvable) = (200.0 * all.len() as f64, !vertices.is_empty());
        loop {
            while improvable && (orderer.work() as f64) < effort {
                improvable = orderer.improve(&mut watch)?;
            }
            let best = orderer.best.clone();
            itinerary.turns = best.iter().map(|&place| vertices[place as usize]).collect();
            let profile = orderer.profile(&best, f64::INFINITY, &mut watch)?;
            let one = itinerary.predict(task, &circuit, &profile, effort, run)?;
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
            distances.measure(task.graph, anchor, task.lengths.max);
            let near = positions(order, &distances.vertices);
            turns.retain(|&vertex| near[vertex as usize] != NONE);
        }
        if circuit.via.is_some_and(|via| !turns.contains(&via)) {
            turns.clear();
        }
        Steps::new(task.graph, (circuit, task.lengths), &turns, &mut vec![NONE; order], &mut run.watch())
    }

    fn predict(
        &self,
        task: Task,
        circuit: &Circuit,
        profile: &[f64],
        effort: f64,
        run: &Run,
    ) -> Result<Cost> {
        let hopeless = Cost { nanoseconds: 10.0 * HOPELESS, bytes: HOPELESS };
        let sweep = Sweep {
            kind: None,
            is_lone: circuit.is_mirrored(),
            bytes: TRIAL_BYTES,
            most_moves: effort / (STATE + MOVE),
            run,
        };
        if profile.last().is_some_and(|states| states.is_infinite()) && Circuit::count(task) == 1.0 {
            return Ok(hopeless);
        }
        let mut loads = match sweep.run(|| self.steps(task, circuit, run)) {
            Err(Error::Memory(_)) => return Ok(hopeless),
            outcome => outcome?.loads,
        };
        let steps = self.steps(task, circuit, run)?;
        let sizes = steps.sizes;
        foresee(&mut loads, profile, &steps, circuit);

        let lists = task.graph.forward();
        let heaviest = (0..lists.size()).map(|arc| lists.weight(arc).bits()).max().unwrap_or(0) as f64;
        let bits_each = (lists.size() as f64 / lists.order() as f64 / 2.5).max(1.2).log2() + heaviest;
        let (mut cost, kind) = (Cost::default(), lists.kind());
        for (turn, Load { states, moves, counts }) in loads.into_iter().enumerate() {
            let bits = bits_each * turn.min(sizes.max) as f64;
            let words =
                counts * if kind == Kind::Exact { (bits / 64.0).floor() + 1.0 } else { kind.floats() as f64 };
            let added = words * (1.0 + moves / states.max(1.0) * (1.0 + heaviest / 32.0));
            cost.nanoseconds += STEP
                + STATE * states * if steps.is_bounded() { 2.5 } else { 1.0 }
                + MOVE * moves * task.arithmetic.slowdown().min(2.0)
                + WORD * added;
            cost.bytes = cost.bytes.max(2.5 * (8.0 * words + 50.0 * states));
        }
        Ok(if cost.nanoseconds < HOPELESS { cost } else { hopeless })
    }
}

/// Adds the loads of the steps that a trial has not reached. They follow the gauge's `profile`: as
/// is usual, and the further the trial went, the more as it did there.
fn foresee(loads: &mut Vec<Load>, profile: &[f64], steps: &Steps, circuit: &Circuit) {
    let (tried, turns, sizes) = (loads.len(), steps.remaining(), steps.sizes);
    if tried == turns {
        return;
    }
    let free_ends = circuit.ends().map_or(0, |ends| ends.iter().filter(|end| end.is_none()).count());
    let sides = if steps.is_directed() { 1.25 } else { 1.0 };
    // Each loose end costs about two vertices beyond the fewest that will do.
    let affordable =
        if steps.is_bounded() { sizes.max.saturating_sub(steps.fewest()) / 2 + 1 } else { usize::MAX };
    let usual = |turn: usize| {
        let gauged = profile[turn.min(profile.len() - 1)];
        let pruned = chance_of_at_most(affordable, gauged.log(3.5) as usize);
        1.0 + gauged.powf(sides) / 20.0 * 3f64.powi(free_ends as i32) * pruned
    };
    let late = tried * 2 / 3..tried;
    let sum = |part: fn(&Load) -> f64| 1.0 + loads[late.clone()].iter().map(part).sum::<f64>();
    let (states, branching) =
        (sum(|load| load.states), (sum(|load| load.moves) / sum(|load| load.states)).max(1.6));
    let correction =
        (states / late.clone().map(usual).sum::<f64>()).powf((2.0 * tried as f64 / turns as f64).min(1.0));
    loads.extend((tried..turns).map(|turn| {
        let states = 1.0 + usual(turn) * correction;
        let spread = (turn * 3 / 4).min(affordable).min(sizes.max + 1 - sizes.min.min(sizes.max));
        Load {
            states,
            moves: states * branching,
            counts: states * (1.0 + spread as f64 / f64::from(steps.stride)),
        }
    }));
}

/// The share of the states of a frontier of `members` in which no more than `ends` have an end.
fn chance_of_at_most(ends: usize, members: usize) -> f64 {
    const BUSY: f64 = 0.62;
    let next = |chance: &mut f64, busy: usize| {
        let own = *chance;
        *chance *= (members - busy) as f64 / (busy + 1) as f64 * BUSY / (1.0 - BUSY);
        Some(own)
    };
    if ends >= members { 1.0 } else { (0..=ends).scan((1.0 - BUSY).powi(members as i32), next).sum() }
}
