//! Joins the tables of subtrees, so that the work follows the treewidth.
//!
//! Each edge has a tiny table, and two tables join into that of their edges together. A table's states are
//! on the vertices that it shares with the rest. A join multiplies polynomials for each pair of states that
//! fit, so integers are counted modulo eight primes at once, one to a SIMD lane.

mod bound;
mod coefficients;
mod descent;
mod division;
mod elimination;
mod evaluation;
mod forecast;
mod guide;
mod join;
mod leaves;
mod program;
mod scope;
#[cfg(test)]
mod tests;
mod worker;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::circuit::Circuit;
use super::passes::{Passes, Points, most_bits};
use super::too_wide;
use crate::engines::method::Doubt;
use crate::engines::probe::HOPELESS;
use crate::engines::{Budget, Guide, Marks, Memo, Method, Probe, Recipe, Setup};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::part::{Part, Wanted};
use crate::ring::Kind;
use crate::run::{Counter, Run, Watch};
use crate::stored;
use coefficients::{LANES, PRIME_BITS};
use division::TreePasses;
use elimination::Joins;
use forecast::{ATTEMPT, TreeLoad};
use leaves::Leaves;
use program::Program;
use worker::{MadeProgram, TreeCounter};

/// A graph of so many vertices gets a tree before it gets a sweep. In a smaller one, the sweep is mostly quick.
const LARGE: usize = 150;

/// The nanoseconds for each vertex and arc that a tree has to beat: in a large graph, and in a small one.
const OVERHEAD: [f64; 2] = [390.0, 1e4];

/// A tree is looked for only if the rival takes so many times as long as one attempt.
const WORTH_AN_ATTEMPT: f64 = 60.0;

/// The share of the planner's budget that the search for a tree gets, and the most nanoseconds that it gets later.
const HASTE: f64 = 0.05;
const UNHURRIED: f64 = 1e10;

/// The bits that a count is expected to gain with each edge, beside those of the weights.
const BITS_PER_EDGE: f64 = 0.8;

pub(super) struct Trees;

/// The details of a recipe. Each circuit has a root for each pass.
#[derive(Serialize, Deserialize)]
struct TreeRecipe {
    joins: Joins,
    points: Points,
}

/// What a forecast has found.
struct FoundTree {
    joins: Joins,
    load: TreeLoad,
    nanoseconds: f64,
}

impl Trees {
    fn search(
        leaves: &Leaves,
        budget: Budget,
        run: &Run,
    ) -> Result<Option<(FoundTree, TreePasses, Forecast)>> {
        let (part, mut watch) = (leaves.part, run.watch());
        let expected = part.lengths.max as f64 * (BITS_PER_EDGE + part.graph.forward().weight_bits().end);
        let best = |load: &TreeLoad| TreePasses::best(leaves, load, expected, run);
        let found = forecast::search(leaves, budget, |load| best(load).1.nanoseconds, &mut watch)?;
        Ok(found.map(|(joins, load)| {
            let (passes, forecast) = best(&load);
            (FoundTree { joins, load, nanoseconds: forecast.nanoseconds }, passes, forecast)
        }))
    }
}

impl Method for Trees {
    fn name(&self) -> &'static str {
        "trees"
    }

    fn takes(&self, part: &Part) -> bool {
        !matches!(part.wanted, Wanted::Vertices(_)) && !part.is_contracted()
    }

    fn forecast(&self, part: &Part, probe: &mut Probe) -> Result<Forecast> {
        let (order, size) = (part.graph.order(), part.graph.forward().size());
        let least = WORTH_AN_ATTEMPT * ATTEMPT * (order + size) as f64;
        if probe.budget.rival < least {
            return Ok(Forecast { nanoseconds: least, bytes: 10.0 * HOPELESS });
        }
        let budget = Budget { nanoseconds: HASTE * probe.budget.nanoseconds, ..probe.budget };
        let first = Circuit::of(part, Circuit::can_share(part))
            .next()
            .filter(|_| size < 2 * scope::MOST_SLOTS * order);
        let found = first
            .map(|circuit| Self::search(&Leaves { part, circuit: &circuit }, budget, probe.run))
            .transpose()?;
        let Some((tree, passes, forecast)) = found.flatten() else {
            return Ok(Forecast { nanoseconds: 100.0 * HOPELESS, bytes: 10.0 * HOPELESS });
        };
        probe.memo.keep(tree);
        probe.planned_roots = Some(self.roots(part).saturating_mul(passes.count()));
        Ok(forecast)
    }

    fn recipe(&self, part: &Part, memo: &Memo, run: &Run) -> Result<Option<Recipe>> {
        let circuit = Circuit::of(part, Circuit::can_share(part)).next().ok_or_else(too_wide)?;
        let (leaves, mut watch, mut tree) =
            (Leaves { part, circuit: &circuit }, run.watch(), memo.get::<FoundTree>());
        let attempt = ATTEMPT * part.graph.extent() as f64;
        if tree.as_ref().is_none_or(|tree| tree.nanoseconds > 200.0 * attempt) {
            let budget = Budget { nanoseconds: UNHURRIED, rival: f64::INFINITY, ..Budget::of_paths(0, 0) };
            tree = Self::search(&leaves, budget, run)?.map(|found| Arc::new(found.0));
        }
        let FoundTree { joins, load, .. } = &*tree.ok_or_else(too_wide)?;
        let is_exact = part.graph.forward().kind() == Kind::Exact;
        let (mut bits, mut program) = (if is_exact { most_bits(part, &mut watch)? } else { 0.0 }, None);
        if self.roots(part) == 1 && bits > f64::from(PRIME_BITS) * (LANES - 1) as f64 {
            let made = Program::new(&leaves, joins, leaves.is_total(), run.memory.unclaimed(), &mut watch)?;
            (bits, program) = (bits.min(bound::bits(&made, &mut watch)?), Some(made));
        }
        let passes = TreePasses::best(&leaves, load, bits, run).0;
        let details = stored::encode(&TreeRecipe { joins: joins.clone(), points: passes.points })?;
        if let Some(program) = program.filter(|_| run.planned_for.is_none()) {
            memo.keep(MadeProgram(details.clone(), Arc::new(program)));
        }
        let roots = self.roots(part).checked_mul(passes.count()).ok_or_else(too_wide)?;
        Ok(Some(Recipe { roots, primes: passes.primes, details }))
    }

    fn counter<'a>(&self, part: &'a Part, setup: Setup<'a>) -> Result<Box<dyn Counter + 'a>> {
        let Recipe { primes, details, .. } = setup.recipe.ok_or_else(stored::unfit)?;
        let (TreeRecipe { joins, points }, &Setup { bytes, memo, carry, .. }) =
            (stored::decode(details)?, &setup);
        let (cut, passes) = (TreePasses { primes: *primes, points }, Passes::new(*primes, points));
        Ok(Box::new(TreeCounter {
            part,
            details,
            joins,
            cut,
            passes,
            bytes,
            memo,
            carry,
            level: setup.level,
        }))
    }

    /// The number of circuits.
    fn roots(&self, part: &Part) -> u32 {
        Circuit::count(part, Circuit::can_share(part)) as u32
    }

    fn has_own_threads(&self) -> bool {
        true
    }

    fn overhead(&self, part: &Part) -> Option<f64> {
        let (order, size) = (part.graph.order(), part.graph.forward().size());
        Some(OVERHEAD[usize::from(order < LARGE)] * f64::from(self.roots(part)) * (order + size) as f64)
    }

    fn guide(&self, part: &Arc<Part>, marks: Marks, watch: &mut Watch) -> Result<Option<Box<dyn Guide>>> {
        guide::guide(part, marks, watch)
    }

    fn doubt(&self) -> Doubt {
        Doubt { time: 1.5, memory: 10.0 }
    }
}
