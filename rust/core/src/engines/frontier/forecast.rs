//! Predicts a whole sweep from the steps that have been taken, in a trial or in the sweep itself.

use super::circuit::Circuit;
use super::cut::Gauge;
use super::page::Load;
use super::steps::Steps;
use crate::engines::probe::Cost;
use crate::error::Result;
use crate::ring::Kind;
use crate::run::Watch;
use crate::task::Task;

/// Nanoseconds, for each step, state, move, and word that is added.
const STEP: f64 = 2500.0;
const STATE: f64 = 70.0;
const MOVE: f64 = 60.0;
const WORD: f64 = 0.8;

/// Nanoseconds for each move of a trial.
pub(super) const TRIAL_MOVE: f64 = STATE + MOVE;

pub(super) struct Model {
    /// The states after each turn, as they usually are for such a frontier.
    usual: Vec<f64>,
    /// The counts in a state's row after each turn, and the words in a count.
    row: Vec<f64>,
    limbs: Vec<f64>,
    /// What weights and bounds on the length multiply the time of a state, a move and a word by.
    slowdown: [f64; 3],
}

impl Model {
    pub fn new(task: Task, circuit: &Circuit, steps: Steps, watch: &mut Watch) -> Result<Self> {
        let (turns, sizes, lists) = (steps.remaining(), steps.sizes, task.graph.forward());
        let free_ends = circuit.ends().map_or(0, |ends| ends.iter().filter(|end| end.is_none()).count());
        let sides = if steps.is_directed() { 1.25 } else { 1.0 };
        // Each loose end costs about two vertices beyond the fewest that will do.
        let affordable =
            if steps.is_bounded() { sizes.max.saturating_sub(steps.fewest()) / 2 + 1 } else { usize::MAX };
        let mut gauge = Gauge::new(&steps.graph, turns as u32);
        let mut cut = gauge.cut(turns as u32..steps.graph.order() as u32);
        let mut usual = Vec::new();
        for vertex in 0..turns as u32 {
            let gauged = gauge.states(&cut, vertex).min(1e100);
            gauge.add(&mut cut, vertex);
            watch.tick(100 + 8 * cut.members().len())?;
            let pruned = chance_of_at_most(affordable, gauged.log(3.5) as usize);
            usual.push(1.0 + gauged.powf(sides) / 20.0 * 3f64.powi(free_ends as i32) * pruned);
        }
        let spread =
            |turn: usize| (turn * 3 / 4).min(affordable).min(sizes.max + 1 - sizes.min.min(sizes.max));
        let heaviest = (0..lists.size()).map(|arc| lists.weight(arc).bits()).max().unwrap_or(0) as f64;
        let bits_each = (lists.size() as f64 / lists.order() as f64 / 2.5).max(1.2).log2() + heaviest;
        let kind = lists.kind();
        let limbs = |turn: usize| match kind {
            Kind::Exact => (bits_each * turn.min(sizes.max) as f64 / 64.0).floor() + 1.0,
            _ => kind.floats() as f64,
        };
        if let Ok(path) = std::env::var("DUMP") {
            let arcs =
                Vec::from_iter(steps.graph.forward().triples().map(|(u, v, w)| (u, v, w.to_complex().re)));
            let text = format!(
                "dict(turns={turns}, sizes=({},{}), stride={}, directed={}, free={free_ends}, fewest={}, usual={usual:?}, arcs={arcs:?})",
                sizes.min,
                sizes.max,
                steps.stride,
                u8::from(steps.is_directed()),
                steps.fewest()
            );
            std::fs::write(path + ".model", text).unwrap();
        }
        Ok(Self {
            usual,
            row: (0..turns).map(|turn| 1.0 + spread(turn) as f64 / f64::from(steps.stride)).collect(),
            limbs: (0..turns).map(limbs).collect(),
            slowdown: [
                if steps.is_bounded() { 2.5 } else { 1.0 },
                task.arithmetic.slowdown().min(2.0),
                1.0 + heaviest / 32.0,
            ],
        })
    }

    pub fn turns(&self) -> usize {
        self.usual.len()
    }

    /// Of the whole sweep, given the loads of its first steps. The memory is that of all threads.
    pub fn cost(&self, loads: &[Load]) -> Cost {
        self.cost_of(loads.iter().copied().chain(self.foresee(loads)))
    }

    pub fn share_done(&self, loads: &[Load]) -> f64 {
        self.cost_of(loads.iter().copied()).nanoseconds / self.cost(loads).nanoseconds
    }

    fn cost_of(&self, loads: impl Iterator<Item = Load>) -> Cost {
        let (mut cost, [state, way, word]) = (Cost::default(), self.slowdown);
        for (Load { states, moves, counts }, limbs) in loads.zip(&self.limbs) {
            let words = counts * limbs;
            let added = words * (1.0 + moves / states.max(1.0) * word);
            cost.nanoseconds += STEP + STATE * state * states + MOVE * way * moves + WORD * added;
            cost.bytes = cost.bytes.max(2.5 * (8.0 * words + 50.0 * states));
        }
        cost
    }

    /// The loads of the steps after those that were `tried`.
    fn foresee(&self, tried: &[Load]) -> impl Iterator<Item = Load> {
        let late = tried.len() * 2 / 3..tried.len();
        let sum = |part: fn(&Load) -> f64| 1.0 + tried[late.clone()].iter().map(part).sum::<f64>();
        let (states, branching) =
            (sum(|load| load.states), (sum(|load| load.moves) / sum(|load| load.states)).max(1.6));
        let trust = (2.0 * tried.len() as f64 / self.turns() as f64).min(1.0);
        let correction = (states / self.usual[late].iter().sum::<f64>()).powf(trust);
        (tried.len()..self.turns()).map(move |turn| {
            let states = 1.0 + self.usual[turn] * correction;
            Load { states, moves: states * branching, counts: states * self.row[turn] }
        })
    }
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
