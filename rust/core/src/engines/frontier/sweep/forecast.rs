//! Forecasts a whole sweep from the steps that have been taken, in a trial or in the sweep itself.

use super::breadth::{TypicalTurn, affordable_ends, typical_patterns, typical_turns};
use super::layout::Layout;
use super::order::Grain;
use super::page::StepLoad;
use super::steps::SweepSteps;
use super::tables::{Format, RADIX};
use crate::engines::frontier::circuit::Circuit;
use crate::engines::frontier::row::Sizes;
use crate::error::Result;
use crate::forecast::Forecast;
use crate::part::{Part, Wanted};
use crate::run::Watch;

/// Nanoseconds for each step.
const STEP: f64 = 3500.0;

/// What the states of one form take, in nanoseconds.
#[derive(Clone, Copy, Default)]
struct Prices {
    each_move: f64,
    /// Without a bound on the length, and with one.
    state: [f64; 2],
    word: f64,
}

const FRAGMENTS: Prices = Prices { each_move: 110.0, state: [20.0, 190.0], word: 0.6 };
const PATTERNS: Prices = Prices { each_move: 75.0, state: [20.0, 300.0], word: 0.7 };

/// The states that stay in the caches, and the nanoseconds for each state and each doubling beyond.
const CACHED: (f64, f64) = (2e4, 30.0);

/// The words that stay in the caches, and the share that each doubling beyond adds to the time of one.
const CACHED_WORDS: (f64, f64) = (2e5, 0.25);

/// Weights of more bits than this need long multiplication, which takes so many times as long as a sum.
const LONG_PRODUCTS: (f64, f64) = (5.0, 8.0);

/// Integers of more planes than this have so many carries that a sum takes so many times as long.
const CARRIES: (f64, f64) = (3.0, 2.0);

/// With a way back, a step takes so many times as long, and so many more for each cell that it credits.
const WAY_BACK: (f64, f64) = (2.6, 0.4);

/// For each cell that is credited, the nanoseconds for a state and for a product of two words.
const CREDIT: (f64, f64) = (60.0, 0.4);

/// A step's table is held so many times over: forwards, and with a way back.
const COPIES: [f64; 2] = [2.5, 7.0];

/// Nanoseconds for each move of a trial.
pub(super) const TRIAL_MOVE: f64 = 130.0;

/// Added to the logarithms of states before they are compared, since small tables say little.
const DAMPING: f64 = 3.0;

/// Under a bound on the length, a trial that has come to so many states has shown what the bound rules out.
const TELLING: f64 = 300.0;

#[derive(Clone, Default)]
pub(super) struct SweepModel {
    turns: Vec<ExpectedTurn>,
    prices: Prices,
    is_bounded: bool,
    is_ranked: bool,
    /// The cells that a step credits, if there is a way back.
    credits: Option<f64>,
    /// What the weights multiply the time of a move by, and that of a word.
    slowdown: [f64; 2],
}

/// What a turn is expected to leave, before any step has been taken.
#[derive(Clone, Copy)]
struct ExpectedTurn {
    typical: TypicalTurn,
    /// The counts in a state's row, and the planes of a count.
    row: f64,
    planes: f64,
}

impl SweepModel {
    pub fn new(part: &Part, circuit: &Circuit, layout: &Layout, watch: &mut Watch) -> Result<Self> {
        let steps = SweepSteps::new(part, circuit, layout, watch)?;
        let (Sizes { min, max, stride, cap }, lists) = (steps.sizes, part.graph.forward());
        let spread = if cap < Sizes::BEYOND_ALL { 0 } else { max + 1 - min.min(max) };
        let widest = affordable_ends(&steps, watch)?.min(spread as usize);
        let heaviest = (0..lists.size()).map(|arc| lists.weight(arc).bits()).max().unwrap_or(0) as f64;
        let degree = lists.size() as f64 / lists.order() as f64;
        let (bits_each, format) = ((degree / 2.5).max(1.4).log2() + heaviest, Format::of(lists.kind()));
        let turn = |(turn, typical): (usize, TypicalTurn)| ExpectedTurn {
            typical: TypicalTurn { states: typical.states.min(f64::MAX.sqrt()), ..typical },
            row: 1.0
                + (if layout.ranking.is_some() { 3 * turn / 4 } else { turn / 2 }).min(widest) as f64
                    / f64::from(stride),
            planes: match format {
                Format::Integers => {
                    ((bits_each * turn.min(max as usize) as f64 - 10.0) / f64::from(RADIX)).ceil().max(1.0)
                }
                _ => format.planes() as f64,
            },
        };
        let typical = match &layout.ranking {
            Some(ranking) => typical_patterns(circuit, &steps, ranking.family, watch)?,
            None => typical_turns(circuit, &steps, Grain::of(part, circuit, false), watch)?,
        };
        let links = degree / if part.graph.is_directed() { 1.0 } else { 2.0 };
        let long = if heaviest > LONG_PRODUCTS.0 { LONG_PRODUCTS.1 * (1.0 + heaviest / 48.0) } else { 1.0 };
        Ok(Self {
            turns: typical.into_iter().enumerate().map(turn).collect(),
            prices: if layout.ranking.is_some() { PATTERNS } else { FRAGMENTS },
            is_bounded: steps.is_bounded(),
            is_ranked: layout.ranking.is_some(),
            credits: circuit.is_shared.then_some(if matches!(part.wanted, Wanted::Arcs(_)) {
                links
            } else {
                1.0
            }),
            slowdown: [part.arithmetic.slowdown().min(2.0), long],
        })
    }

    /// The loads of all steps, given those of the first.
    pub fn loads(&self, tried: &[StepLoad]) -> Vec<StepLoad> {
        let tried = &tried[..tried.len().min(self.turns.len())];
        tried.iter().copied().chain(self.foresee(tried)).collect()
    }

    pub fn share_done(&self, tried: &[StepLoad]) -> f64 {
        let time = |loads: &[StepLoad]| in_all(self.costs(loads, None)).nanoseconds;
        // The later rows are taken to be as much shorter or longer than expected as the recent ones.
        let recent = tried.iter().zip(&self.turns).skip(tried.len() * 2 / 3);
        let (found, expected) = recent
            .fold((1.0, 1.0), |sums, (load, turn)| (sums.0 + load.counts, sums.1 + load.pairings * turn.row));
        let mut loads = self.loads(tried);
        loads.iter_mut().skip(tried.len()).for_each(|load| load.counts *= found / expected);
        time(tried) / time(&loads).max(1.0)
    }

    /// Of each step, in the part's own numbers or else in a format of residues. The memory is that of all threads.
    pub fn costs(&self, loads: &[StepLoad], residues: Option<Format>) -> impl Iterator<Item = Forecast> {
        let turns = self.turns.iter().zip(self.turns.iter().rev());
        loads.iter().zip(turns).map(
            move |(&StepLoad { states, moves, pairings, counts }, (turn, opposite))| {
                let (words, words_behind, slowdown) = match residues {
                    None => {
                        let carrying = if turn.planes > CARRIES.0 { CARRIES.1 } else { 1.0 };
                        (counts * turn.planes, opposite.row * opposite.planes, self.slowdown[1].max(carrying))
                    }
                    Some(format) if format.is_at_points() => (pairings * format.planes() as f64, 1.0, 2.0),
                    Some(_) => (counts, opposite.row, self.slowdown[1].min(2.0) * 1.2),
                };
                let added = words * (1.0 + moves / states.max(1.0) * slowdown);
                let Prices { each_move, state, word } = self.prices;
                let state =
                    state[usize::from(self.is_bounded)] + CACHED.1 * (states / CACHED.0).max(1.0).log2();
                let word = word * (1.0 + CACHED_WORDS.1 * (words / CACHED_WORDS.0).max(1.0).log2());
                let forwards = STEP + state * states + each_move * self.slowdown[0] * moves + word * added;
                let with_way_back = |credits: f64| {
                    let crediting = CREDIT.0 * states + CREDIT.1 * words * words_behind;
                    (WAY_BACK.0 + WAY_BACK.1 * credits) * forwards + credits * crediting
                };
                let bytes = COPIES[usize::from(self.credits.is_some())] * (8.0 * words + 50.0 * states);
                Forecast { nanoseconds: self.credits.map_or(forwards, with_way_back), bytes }
            },
        )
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
        let expected = mean(self.turns[late.clone()].iter().map(|turn| turn.typical.states).sum()).ln();
        let peak = ahead.iter().map(|turn| turn.typical.states).fold(1.0, f64::max).ln();
        let is_pruned = self.is_bounded && !self.is_ranked;
        let mut trust = if is_pruned { 1.0 } else { ((expected + 1.0) / (peak + 1.0)).min(1.0).powi(2) };
        if found.ln() < expected && !(is_pruned && found > TELLING) {
            // A frontier with little behind it has few ways to pair its ends, and gains more later.
            let share_tried = tried.len() as f64 / self.turns.len() as f64;
            trust = trust.min(2.0 * share_tried.powi(if is_pruned { 1 } else { 2 }));
        }
        let power = 1.0 + trust * ((found.ln() + DAMPING) / (expected + DAMPING) - 1.0);
        let mut before = tried.last().map_or(1.0, |load| load.states);
        ahead.iter().map(move |&ExpectedTurn { typical, row, .. }| {
            let states = ((typical.states.ln() + DAMPING) * power - DAMPING).exp().min(f64::MAX.sqrt());
            let (moves, pairings) =
                (std::mem::replace(&mut before, states) * typical.branching, states * typical.width);
            StepLoad { states, moves, pairings, counts: pairings * row }
        })
    }
}

/// The time of all steps, and the memory of the largest.
pub(super) fn in_all(costs: impl Iterator<Item = Forecast>) -> Forecast {
    costs.fold(Forecast::default(), |all, step| Forecast {
        nanoseconds: all.nanoseconds + step.nanoseconds,
        bytes: all.bytes.max(step.bytes),
    })
}
