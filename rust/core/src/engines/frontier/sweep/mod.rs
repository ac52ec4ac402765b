//! Moves a cut along an order of the vertices. Each in turn is left out or linked to some of the earlier ones.

mod backward;
mod breadth;
mod division;
mod forecast;
mod forward;
mod gaps;
mod guide;
mod layout;
mod limits;
mod order;
mod page;
mod plan;
mod saved;
mod stage;
mod states;
mod steps;
mod tables;
#[cfg(test)]
mod tests;
mod twins;

use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

use super::circuit::{Circuit, Circuits};
use super::passes::Passes;
use super::too_wide;
use crate::engines::method::Doubt;
use crate::engines::{Guide, Marks, Memo, Method, Probe, Recipe, Setup};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::part::{Part, Wanted};
use crate::ring::{Number, Primes};
use crate::run::{Carry, Counter, Poll, Run, Stack, Watch, Worker, lock};
use crate::simd::Level;
use crate::stored;
use crate::tally::Tally;
use division::Division;
use forecast::SweepModel;
use forward::Sweep;
use layout::Layout;
use page::StepLoad;
use plan::SweepPlan;

/// The least that a part takes for each vertex and arc of each of its sweeps, in nanoseconds.
const OVERHEAD: f64 = 400.0;

/// A sweep reports its progress after so many moves, and no fewer than the second number for each of
/// its turns, since a report goes through them all.
const REPORT: f64 = 1e4;
const MOVES_PER_TURN: f64 = 200.0;

/// The share of a sweep with a way back that its way there takes.
const WAY_THERE: f64 = 0.2;

pub(super) struct Sweeps {
    /// Whether one pass backwards gives all cells of a circuit. Otherwise each cell has a sweep.
    pub is_shared: bool,
}

/// The details of a recipe. Each circuit has a root for each pass.
#[derive(Serialize, Deserialize)]
struct SweepRecipe {
    turns: Vec<u32>,
    is_ranked: bool,
    division: Division,
}

impl Sweeps {
    /// Where the planner had no time for a good order, one is looked for now.
    fn settled(&self, part: &Part, memo: &Memo, run: &Run) -> Result<Arc<SweepPlan>> {
        if self.roots(part) == u32::MAX {
            return Err(too_wide());
        }
        Ok(match memo.get::<SweepPlan>() {
            Some(plan) if !plan.was_hurried() => plan,
            plan => memo.keep(SweepPlan::unhurried(part, self.is_shared, plan.as_deref(), run)?),
        })
    }
}

impl Method for Sweeps {
    fn name(&self) -> &'static str {
        if self.is_shared { "backward" } else { "frontier" }
    }

    fn takes(&self, part: &Part) -> bool {
        let is_fit = if self.is_shared {
            Circuit::can_share(part)
        } else {
            !matches!(part.wanted, Wanted::Vertices(_))
        };
        is_fit && !part.is_contracted()
    }

    fn forecast(&self, part: &Part, probe: &mut Probe) -> Result<Forecast> {
        let plan = probe.memo.keep(SweepPlan::new(part, self.is_shared, probe.budget, probe.run)?);
        let (division, primes, forecast) = plan.divided(part, probe.run)?;
        probe.planned_roots = Some(self.roots(part).saturating_mul(division.passes(primes)));
        Ok(forecast)
    }

    fn recipe(&self, part: &Part, memo: &Memo, run: &Run) -> Result<Option<Recipe>> {
        let plan = self.settled(part, memo, run)?;
        let (division, primes, _) = plan.divided(part, run)?;
        let roots = self.roots(part).checked_mul(division.passes(primes)).ok_or_else(too_wide)?;
        let details = SweepRecipe { turns: plan.turns.clone(), is_ranked: plan.is_ranked, division };
        Ok(Some(Recipe { roots, primes, details: stored::encode(&details)? }))
    }

    /// Work that was saved with no recipe has a root for each circuit, and may go on in any order.
    fn counter<'a>(&self, part: &'a Part, setup: Setup<'a>) -> Result<Box<dyn Counter + 'a>> {
        let (recipe, primes) = match setup.recipe {
            Some(recipe) => (stored::decode(&recipe.details)?, recipe.primes),
            None => {
                let plan = self.settled(part, setup.memo, setup.run)?;
                let (turns, division) = (plan.turns.clone(), Division::default());
                (SweepRecipe { turns, is_ranked: plan.is_ranked, division }, Primes::default())
            }
        };
        if recipe.turns.iter().any(|&vertex| vertex as usize >= part.graph.order()) {
            return Err(stored::unfit());
        }
        let Setup { bytes, carry, level, .. } = setup;
        let (passes, is_shared) = (Passes::new(primes, recipe.division.points), self.is_shared);
        Ok(Box::new(SweepCounter { part, is_shared, recipe, primes, passes, bytes, carry, level }))
    }

    /// The number of circuits, or a few more.
    fn roots(&self, part: &Part) -> u32 {
        Circuit::count(part, self.is_shared) as u32
    }

    fn can_economise(&self) -> bool {
        true
    }

    fn has_own_threads(&self) -> bool {
        true
    }

    fn overhead(&self, part: &Part) -> Option<f64> {
        let size = part.graph.extent();
        Some(OVERHEAD * Circuit::count(part, self.is_shared) * size as f64)
    }

    fn guide(&self, part: &Arc<Part>, marks: Marks, watch: &mut Watch) -> Result<Option<Box<dyn Guide>>> {
        if self.is_shared { Ok(None) } else { guide::guide(part, marks, watch) }
    }

    fn doubt(&self) -> Doubt {
        Doubt { time: 1.5, memory: 50.0 }
    }
}

struct SweepCounter<'a> {
    part: &'a Part,
    is_shared: bool,
    recipe: SweepRecipe,
    primes: Primes,
    passes: Passes,
    bytes: usize,
    carry: Option<&'a Carry>,
    level: Level,
}

impl Counter for SweepCounter<'_> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        Box::new(SweepWorker {
            counter: self,
            tally,
            circuits: Circuits::new(self.part, self.is_shared),
            model: None,
        })
    }
}

/// Does one sweep at a time, with all of the run's threads.
struct SweepWorker<'a> {
    counter: &'a SweepCounter<'a>,
    tally: &'a Mutex<Tally>,
    circuits: Circuits<'a>,
    /// Of the first sweep that was long enough to report, which stands for all.
    model: Option<SweepModel>,
}

impl Worker for SweepWorker<'_> {
    /// Adds a pass's counts to the tally, or none of them.
    fn work(&mut self, root: u32, _: &mut Stack, watch: &mut Watch) -> Result<()> {
        let SweepCounter { part, recipe, primes, passes, bytes, .. } = self.counter;
        let run = watch.run().expect("a method with its own threads works on the calling one");
        let count = recipe.division.passes(*primes);
        let Some(circuit) = self.circuits.get(root / count) else { return Ok(()) };
        let (filters, format, lanes) = recipe.division.pass(root % count, part, passes);
        let layout = Layout::new(part, &circuit, &recipe.turns, recipe.is_ranked, watch)?;
        let carry = self.counter.carry.map(|carry| carry.of_root(root));
        let (bytes, level, most_moves) = (*bytes, self.counter.level, f64::INFINITY);
        let sweep = Sweep {
            part,
            circuit: &circuit,
            format,
            filters: &filters,
            bytes,
            most_moves,
            carry,
            level,
            run,
        };
        let mut due = REPORT;
        let mut report = |loads: &[StepLoad], back: f64| {
            due -= loads.last().map_or(0.0, |load| load.moves + load.counts / 30.0);
            if back > 0.0 {
                watch.reach(WAY_THERE + (1.0 - WAY_THERE) * back);
            } else if due <= 0.0 {
                self.model =
                    self.model.take().or_else(|| SweepModel::new(part, &circuit, &layout, watch).ok());
                let share = self.model.as_ref().map_or(0.0, |model| model.share_done(loads));
                watch.reach(share * if circuit.is_shared { WAY_THERE } else { 1.0 });
                due = REPORT.max(MOVES_PER_TURN * layout.turns.len() as f64);
            }
        };
        let mut found = sweep.count(&layout, &recipe.division.reserve, &mut report)?;
        if !lanes.is_empty() {
            let lift = passes.lift(&lanes, watch)?;
            for (_, counts) in &mut found {
                let in_lane = |(place, count): (u32, Number)| match format.is_at_points() {
                    true => (place as usize, 0, count),
                    false => (0, place, count),
                };
                *counts = lift.counts(std::mem::take(counts).into_iter().map(in_lane), watch)?;
            }
        }
        let (factor, mut tally) = (circuit.factor(part), lock(self.tally));
        for (cell, counts) in found {
            let by_length = counts
                .iter()
                .filter(|count| count.0 > 0)
                .map(|(size, count)| (circuit.length(*size as usize), count));
            let wanted = by_length.filter(|(length, _)| part.lengths.contains(*length));
            wanted.for_each(|(length, count)| tally.add(length, cell, &(count * &factor)));
        }
        if let (Wanted::Rows { .. }, Some([Some(target), Some(source)])) = (&part.wanted, circuit.ends())
            && let Some(cell) =
                circuit.cell.filter(|_| part.lengths.contains(1) && root.is_multiple_of(count))
        {
            tally.add(1, cell, part.graph.weight(source, target).unwrap_or(&Number::ZERO));
        }
        drop(tally);
        carry.inspect(|_| watch.pause_now());
        watch.check()
    }
}
