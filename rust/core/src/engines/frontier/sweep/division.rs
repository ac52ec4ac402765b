//! Cuts a sweep into passes: to fit the memory, to be sent to an executor, or to be saved between them.
//!
//! Passes by modulus and at points shorten the counts, and suit long lattices. Passes by group leave out
//! states, and suit a graph that is wide for only a few turns.

use serde::{Deserialize, Serialize};

use super::forecast::in_all;
use super::plan::SweepPlan;
use super::steps::{Filter, SweepSteps};
use super::tables::{Format, POINTS, RADIX};
use crate::engines::frontier::passes::{Lane, Passes, Points, most_bits, wait};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::part::Part;
use crate::ring::{Kind, Primes};
use crate::run::{Poll, Run};

/// The share of the states that the larger of a split's two groups is taken to have.
const GROUP: f64 = 0.56;

/// Once the memory has run out, passes that keep within this share of the ceiling come first.
const MARGIN: f64 = 0.5;

/// The splits of a division and its reserve, and those of the reserve.
const MOST_SPLITS: usize = 12;
const RESERVE: usize = 4;

/// Passes may take so many times as long as the whole.
const MOST_SLOWDOWN: f64 = 200.0;

/// A sweep of fewer nanoseconds is cut only to fit the memory.
const WORTH_CUTTING: f64 = 3e7;

/// Nanoseconds for each term that a pass at points adds to the counts.
const TERM: f64 = 150.0;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Division {
    /// Each is a turn and a class. It splits the states after that turn by the parity of their ends of that class.
    pub splits: Vec<(u32, u8)>,
    /// Further ones, for a group that turns out too large.
    pub reserve: Vec<(u32, u8)>,
    pub points: Points,
}

impl Division {
    fn windows(&self) -> u32 {
        (self.points.count / POINTS as u32).max(1)
    }

    /// For each circuit.
    pub fn passes(&self, primes: Primes) -> u32 {
        primes.count.max(1).saturating_mul(self.windows()).saturating_mul(1 << self.splits.len().min(31))
    }

    /// The states that a pass keeps, how it holds their counts, and its lanes if those are residues.
    pub fn pass(&self, pass: u32, part: &Part, passes: &Passes) -> (Vec<Filter>, Format, Vec<Lane>) {
        let filter =
            |(bit, &(turn, class)): (u32, &(u32, u8))| Filter { turn, class, is_odd: pass >> bit & 1 == 1 };
        let (filters, rest) = ((0..).zip(&self.splits).map(filter).collect(), pass >> self.splits.len());
        let Some(&prime) = passes.primes.get((rest / self.windows()) as usize) else {
            return (filters, Format::of(part.graph.forward().kind()), Vec::new());
        };
        let first = 1 + i64::from(rest % self.windows()) * POINTS as i64;
        let format = Format::Residues { prime, first_point: (self.points.count > 0).then_some(first) };
        (filters, format, (first..).take(format.planes()).map(|point| Lane { prime, point }).collect())
    }
}

/// The bytes that each of so many passes may have, if it `wants` so many.
pub(super) fn room(plan: &SweepPlan, wants: f64, passes: f64, run: &Run) -> f64 {
    let each = run.planned_bytes(wants) as f64;
    let threads = || run.planned_for.map_or_else(|| run.threads(), |machine| machine.threads) as f64;
    let is_enough = wants <= each || (passes > 1.0 && run.workers().is_some());
    plan.ceiling.min(if is_enough { each } else { each * threads() })
}

/// The quickest that fits, or else a single pass.
pub(super) fn best(plan: &SweepPlan, part: &Part, run: &Run) -> Result<(Division, Primes, Forecast)> {
    let whole = (Division::default(), Primes::default(), plan.forecast);
    let Some((circuit, _)) = &plan.typical else { return Ok(whole) };
    let room = |passes: f64| room(plan, plan.forecast.bytes, passes, run);
    let may_gain = run.planned_for.is_some() && plan.forecast.nanoseconds > WORTH_CUTTING;
    if plan.forecast.bytes <= room(plan.circuits) && !may_gain {
        return Ok(whole);
    }
    let mut numbers = vec![(Primes::default(), Points::default())];
    if part.graph.forward().kind() == Kind::Exact {
        let primes = Primes::holding(most_bits(part, &mut run.watch())?, RADIX);
        numbers.push((primes, Points::default()));
        numbers.extend(Points::for_part(part, circuit, POINTS).map(|points| (primes, points)));
    }
    let splits = if plan.circuits == 1.0 { splits(plan, part, run)? } else { Vec::new() };
    let (mut best, mut least) = (whole, (true, f64::INFINITY));
    for (primes, points) in numbers {
        let first_point = (points.count > 0).then_some(1);
        let format = (primes.count > 0).then_some(Format::Residues { prime: 0, first_point });
        let mut costs = Vec::from_iter(plan.model.costs(&plan.loads, format));
        let cells = if circuit.is_shared { part.cells as f64 / plan.circuits } else { 1.0 };
        let lifting =
            TERM * f64::from(points.count) * (cells * POINTS as f64 + f64::from(points.count) / 8.0);
        let mut division = Division { points, ..Division::default() };
        for split in [None].into_iter().chain(splits.iter().map(Some)) {
            if let Some(&Split { turn, class, end }) = split {
                division.splits.push((turn as u32, class));
                for cost in &mut costs[turn..end] {
                    *cost = Forecast { nanoseconds: GROUP * cost.nanoseconds, bytes: GROUP * cost.bytes };
                }
            }
            let (one, passes) =
                (in_all(costs.iter().copied()), plan.circuits * f64::from(division.passes(primes)));
            let forecast = Forecast { nanoseconds: passes * (one.nanoseconds + lifting), ..one };
            let is_resumable = !circuit.is_shared && (passes == 1.0 || run.workers().is_none());
            let rank = (
                forecast.bytes > MARGIN * plan.ceiling,
                wait(forecast.nanoseconds, passes, is_resumable, run),
            );
            let is_affordable = forecast.nanoseconds <= MOST_SLOWDOWN * plan.forecast.nanoseconds;
            if forecast.bytes <= room(passes) && is_affordable && rank < least {
                (best, least) = ((division.clone(), primes, forecast), rank);
            }
        }
    }
    let unused =
        splits.iter().skip(best.0.splits.len()).take(if best.0.splits.is_empty() { 0 } else { RESERVE });
    best.0.reserve = unused.map(|split| (split.turn as u32, split.class)).collect();
    Ok(best)
}

/// A class whose ends stay as they are from after a turn until the `end` one.
#[derive(Clone, Copy)]
struct Split {
    turn: usize,
    class: u8,
    end: usize,
}

/// Those that last through the dearest steps, the best first.
fn splits(plan: &SweepPlan, part: &Part, run: &Run) -> Result<Vec<Split>> {
    let Some((circuit, layout)) = &plan.typical else { return Ok(Vec::new()) };
    let (mut watch, mut candidates, mut since) = (run.watch(), Vec::new(), [None; 256]);
    let mut steps = SweepSteps::new(part, circuit, layout, &mut watch)?;
    for end in 0..plan.loads.len() {
        let step = steps.advance()?;
        for class in step.disturbed().filter(|&class| class != 0) {
            let turn = since[class as usize].replace(end).filter(|&turn| turn < end);
            candidates.extend(turn.map(|turn| Split { turn, class, end }));
        }
        let retired =
            (1..=u8::MAX).filter(|&class| step.next[class as usize] != class && !step.own.contains(&class));
        retired.for_each(|class| since[class as usize] = None);
        watch.after_entries(10)?;
    }
    let mut weights = Vec::from_iter(plan.model.costs(&plan.loads, None).map(|cost| cost.bytes * cost.bytes));
    let mut chosen = Vec::new();
    while chosen.len() < MOST_SPLITS {
        let sums = weights.iter().scan(0.0, |sum, weight| Some(std::mem::replace(sum, *sum + weight)));
        let before = Vec::from_iter(sums);
        let gain = |&place: &usize| before[candidates[place].end] - before[candidates[place].turn];
        let Some(best) = (0..candidates.len()).max_by(|a, b| gain(a).total_cmp(&gain(b))) else { break };
        let split = candidates.swap_remove(best);
        weights[split.turn..split.end].iter_mut().for_each(|weight| *weight *= GROUP * GROUP);
        chosen.push(split);
        watch.after_steps(candidates.len() + weights.len())?;
    }
    Ok(chosen)
}
