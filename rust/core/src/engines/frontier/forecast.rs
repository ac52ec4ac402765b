//! Forecasts a whole sweep from the steps that have been taken, in a trial or in the sweep itself.

use super::breadth::{TypicalTurn, affordable_ends, typical_turns};
use super::circuit::Circuit;
use super::page::StepLoad;
use super::steps::SweepSteps;
use crate::error::Result;
use crate::forecast::Forecast;
use crate::part::Part;
use crate::ring::Kind;
use crate::run::Watch;

/// Nanoseconds for each step and move, and for each state: without a bound on the length, and with one.
const STEP: f64 = 3500.0;
const MOVE: f64 = 130.0;
const STATE: [f64; 2] = [20.0, 190.0];

/// Nanoseconds for each word that is added: to a count of up to two words, and to a longer one.
const WORD: [f64; 2] = [0.9, 3.0];

/// The states that stay in the caches, and the nanoseconds for each state and each doubling beyond.
const CACHED: (f64, f64) = (2e4, 45.0);

/// Nanoseconds for each move of a trial.
pub(super) const TRIAL_MOVE: f64 = 130.0;

/// Added to the logarithms of states before they are compared, since small tables say little.
const DAMPING: f64 = 3.0;

#[derive(Clone, Default)]
pub(super) struct SweepModel {
    turns: Vec<ExpectedTurn>,
    is_bounded: bool,
    /// What the weights multiply the time of a move by, and that of a word.
    slowdown: [f64; 2],
}

/// What a turn is expected to leave, before any step has been taken.
#[derive(Clone, Copy)]
struct ExpectedTurn {
    states: f64,
    branching: f64,
    /// The counts in a state's row, and the words in a count.
    row: f64,
    limbs: f64,
}

impl SweepModel {
    pub fn new(part: &Part, circuit: &Circuit, steps: &SweepSteps, watch: &mut Watch) -> Result<Self> {
        let (sizes, lists, kind) = (steps.sizes, part.graph.forward(), part.graph.forward().kind());
        let widest = affordable_ends(steps, watch)?.min(sizes.max + 1 - sizes.min.min(sizes.max));
        let heaviest = (0..lists.size()).map(|arc| lists.weight(arc).bits()).max().unwrap_or(0) as f64;
        let bits_each = (lists.size() as f64 / lists.order() as f64 / 2.5).max(1.2).log2() + heaviest;
        let turn = |(turn, TypicalTurn { states, branching }): (usize, TypicalTurn)| ExpectedTurn {
            branching,
            states: states.min(f64::MAX.sqrt()),
            row: 1.0 + (turn / 2).min(widest) as f64 / f64::from(steps.stride),
            limbs: match kind {
                Kind::Exact => (bits_each * turn.min(sizes.max) as f64 / 64.0).floor() + 1.0,
                _ => kind.floats() as f64,
            },
        };
        Ok(Self {
            turns: typical_turns(circuit, steps, watch)?.into_iter().enumerate().map(turn).collect(),
            is_bounded: steps.is_bounded(),
            slowdown: [part.arithmetic.slowdown().min(2.0), 1.0 + heaviest / 32.0],
        })
    }

    pub fn turns(&self) -> usize {
        self.turns.len()
    }

    /// Of the whole sweep, given the loads of its first steps. The memory is that of all threads.
    pub fn forecast(&self, loads: &[StepLoad]) -> Forecast {
        self.forecast_of(loads.iter().copied().chain(self.foresee(&loads[..loads.len().min(self.turns())])))
    }

    pub fn share_done(&self, loads: &[StepLoad]) -> f64 {
        self.forecast_of(loads.iter().copied()).nanoseconds / self.forecast(loads).nanoseconds.max(1.0)
    }

    fn forecast_of(&self, loads: impl Iterator<Item = StepLoad>) -> Forecast {
        let mut forecast = Forecast::default();
        for (StepLoad { states, moves, counts }, turn) in loads.zip(&self.turns) {
            let words = counts * turn.limbs;
            let added = words * (1.0 + moves / states.max(1.0) * self.slowdown[1]);
            let state = STATE[usize::from(self.is_bounded)] + CACHED.1 * (states / CACHED.0).max(1.0).log2();
            forecast.nanoseconds += STEP
                + state * states
                + MOVE * self.slowdown[0] * moves
                + WORD[usize::from(turn.limbs > 2.0)] * added;
            forecast.bytes = forecast.bytes.max(2.5 * (8.0 * words + 50.0 * states));
        }
        forecast
    }

    /// The loads of the steps after those that were `tried`.
    ///
    /// States grow exponentially with the frontier, so an error in the typical number is taken to lie in the
    /// exponent. The nearer the tried steps came to the peak, the more they count. What a bound on the
    /// length rules out is hard to tell from the frontier, so there they count for more.
    fn foresee(&self, tried: &[StepLoad]) -> impl Iterator<Item = StepLoad> {
        let (late, ahead) = (tried.len() * 2 / 3..tried.len(), &self.turns[tried.len()..]);
        let mean = |sum: f64| (sum / late.len().max(1) as f64).max(1.0);
        let found = mean(tried[late.clone()].iter().map(|load| load.states).sum());
        let expected = mean(self.turns[late.clone()].iter().map(|turn| turn.states).sum()).ln();
        let peak = ahead.iter().map(|turn| turn.states).fold(1.0, f64::max).ln();
        let mut trust =
            if self.is_bounded { 1.0 } else { ((expected + 1.0) / (peak + 1.0)).min(1.0).powi(2) };
        if found.ln() < expected {
            // A frontier with little behind it has few ways to pair its ends, and gains more later.
            let share_tried = tried.len() as f64 / self.turns() as f64;
            trust = trust.min(2.0 * share_tried.powi(if self.is_bounded { 1 } else { 2 }));
        }
        let power = 1.0 + trust * ((found.ln() + DAMPING) / (expected + DAMPING) - 1.0);
        let mut before = tried.last().map_or(1.0, |load| load.states);
        ahead.iter().map(move |turn| {
            let states = ((turn.states.ln() + DAMPING) * power - DAMPING).exp().min(f64::MAX.sqrt());
            let moves = std::mem::replace(&mut before, states) * turn.branching;
            StepLoad { states, moves, counts: states * turn.row }
        })
    }
}
