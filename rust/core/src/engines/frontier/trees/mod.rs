//! Joins the tables of subtrees, so that the work follows the treewidth.
//!
//! Each edge has a tiny table, and two tables join into that of their edges together. A table's states are
//! on the vertices that it shares with the rest. A join multiplies polynomials for each pair of states that
//! fit, so integers are counted modulo eight primes at once, one to a SIMD lane.

mod bound;
mod coefficients;
mod elimination;
mod evaluation;
mod forecast;
mod join;
mod leaves;
mod program;
mod scope;
#[cfg(test)]
mod tests;

use std::marker::PhantomData;
use std::sync::{Arc, Mutex};

use fearless_simd::Level;
use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::circuit::{Circuit, Circuits};
use super::passes::{Lane, Passes, Points, most_bits, wait};
use super::{Counts, too_wide};
use crate::engines::method::Doubt;
use crate::engines::probe::HOPELESS;
use crate::engines::{Budget, Memo, Method, Probe, Recipe, Setup};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::part::{Part, Wanted};
use crate::ring::{Kind, Number, Primes};
use crate::run::{Carry, Counter, Poll, Run, Stack, Watch, Worker, lock};
use crate::stored;
use crate::tally::Tally;
use coefficients::{Coefficients, LANES, PRIME_BITS, Plain, Residues};
use elimination::Joins;
use evaluation::Evaluation;
use forecast::{ATTEMPT, TreeLoad};
use leaves::Leaves;
use program::Program;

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

/// A pass with integers of any size takes so many times as long as one with residues, and so many nanoseconds
/// more for the square of the words of the total.
const UNBOUNDED: (f64, f64) = (12.0, 20.0);

/// Nanoseconds for each residue that is turned into a term of a count.
const TERM: f64 = 150.0;

pub(super) struct Trees;

/// The details of a recipe. Each circuit has a root for each pass.
#[derive(Serialize, Deserialize)]
struct TreeRecipe {
    joins: Joins,
    points: Points,
}

/// A way to cut the work into passes.
#[derive(Clone, Copy, Default)]
struct TreePasses {
    primes: Primes,
    points: Points,
}

impl TreePasses {
    /// For each circuit.
    fn count(self) -> u32 {
        (self.primes.count / LANES as u32).max(1).saturating_mul(self.points.count.max(1))
    }

    /// The best for counts of so many `bits`, and the forecast of them all.
    fn best(leaves: &Leaves, load: &TreeLoad, bits: f64, run: &Run) -> (Self, Forecast) {
        let (part, circuit, kind) = (leaves.part, leaves.circuit, leaves.part.graph.forward().kind());
        let (circuits, needed) = (Circuit::count(part, circuit.is_shared), Primes::holding(bits, PRIME_BITS));
        let primes = Primes { count: needed.count.next_multiple_of(LANES as u32), ..needed };
        let mut ways = vec![Self::default()];
        if kind == Kind::Exact && primes.exist() {
            ways.push(Self { primes, ..Self::default() });
            let points = Points::for_part(part, circuit, 1).filter(|_| run.planned_for.is_some());
            ways.extend(points.map(|points| Self { primes, points }));
        }
        let priced = ways.into_iter().map(|way| {
            let is_flat = is_total(leaves) || way.points.count > 0;
            let ((making, held), (pass, numbers)) = (load.making(), load.pass(is_flat, circuit.is_shared));
            let cells = if circuit.is_shared { part.cells as f64 / circuits } else { 1.0 };
            let terms =
                cells * if is_total(leaves) { 1.0 } else { (part.lengths.max + 1 - part.lengths.min) as f64 };
            let (words, points) = (bits / 64.0, f64::from(way.points.count));
            let (pass, bytes) = match (kind, way.primes.count) {
                (Kind::Exact, 0) if is_flat => {
                    (UNBOUNDED.0 * pass + UNBOUNDED.1 * words * words * terms, 64.0)
                }
                (Kind::Exact, 0) => (pass * (10.0 * UNBOUNDED.0 + words * words), 32.0 + 8.0 * words),
                (Kind::Exact, _) => {
                    (pass + LANES as f64 * ((TERM + words) * terms + 10.0 * points * points), 64.0)
                }
                _ => (pass * kind.floats() as f64, 8.0 * kind.floats() as f64),
            };
            let passes = circuits * f64::from(way.count());
            let makers = run.workers().map_or(1.0, |workers| f64::from(way.count()).min(workers as f64));
            let nanoseconds = circuits * makers * making + passes * pass;
            let is_resumable = !circuit.is_shared && (passes == 1.0 || run.workers().is_none());
            (
                wait(nanoseconds, passes, is_resumable, run),
                way,
                Forecast { nanoseconds, bytes: held + bytes * numbers },
            )
        });
        priced
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, way, forecast)| (way, forecast))
            .unwrap_or_default()
    }
}

/// Whether every cycle counts alike.
fn is_total(leaves: &Leaves) -> bool {
    leaves.part.is_total && leaves.part.lengths.min <= leaves.shortest()
}

/// What a forecast has found.
struct FoundTree {
    joins: Joins,
    load: TreeLoad,
    nanoseconds: f64,
}

/// The first circuit's program, with the details of the recipe that it is for.
struct MadeProgram(Vec<u8>, Arc<Program>);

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
        let attempt = ATTEMPT * (part.graph.order() + part.graph.forward().size()) as f64;
        if tree.as_ref().is_none_or(|tree| tree.nanoseconds > 200.0 * attempt) {
            let budget = Budget { nanoseconds: UNHURRIED, rival: f64::INFINITY, ..Budget::of_paths(0, 0) };
            tree = Self::search(&leaves, budget, run)?.map(|found| Arc::new(found.0));
        }
        let FoundTree { joins, load, .. } = &*tree.ok_or_else(too_wide)?;
        let is_exact = part.graph.forward().kind() == Kind::Exact;
        let (mut bits, mut program) = (if is_exact { most_bits(part, &mut watch)? } else { 0.0 }, None);
        if self.roots(part) == 1 && bits > f64::from(PRIME_BITS) * (LANES - 1) as f64 {
            let made = Program::new(&leaves, joins, is_total(&leaves), run.memory.unclaimed(), &mut watch)?;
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

    fn doubt(&self) -> Doubt {
        Doubt { time: 1.5, memory: 10.0 }
    }
}

struct TreeCounter<'a> {
    part: &'a Part,
    details: &'a [u8],
    joins: Joins,
    cut: TreePasses,
    passes: Passes,
    bytes: usize,
    memo: &'a Memo,
    carry: Option<&'a Carry>,
    level: Level,
}

impl Counter for TreeCounter<'_> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        let circuits = Circuits::new(self.part, Circuit::can_share(self.part));
        let made = self.memo.get::<MadeProgram>().filter(|made| made.0 == self.details);
        Box::new(TreeWorker { counter: self, tally, circuits, program: made.map(|made| (0, made.1.clone())) })
    }
}

/// Does one pass at a time, with all of the run's threads.
struct TreeWorker<'a> {
    counter: &'a TreeCounter<'a>,
    tally: &'a Mutex<Tally>,
    circuits: Circuits<'a>,
    /// That of the circuit with this number.
    program: Option<(u32, Arc<Program>)>,
}

impl TreeWorker<'_> {
    fn program(&mut self, number: u32, leaves: &Leaves, watch: &mut Watch) -> Result<Arc<Program>> {
        if let Some((_, program)) = self.program.take().filter(|(own, _)| *own == number) {
            return Ok(self.program.insert((number, program)).1.clone());
        }
        let TreeCounter { details, joins, cut, bytes, memo, .. } = self.counter;
        let program =
            Arc::new(Program::new(leaves, joins, is_total(leaves) || cut.points.count > 0, *bytes, watch)?);
        if number == 0 && cut.count() > 1 {
            memo.keep(MadeProgram(details.to_vec(), program.clone()));
        }
        Ok(self.program.insert((number, program)).1.clone())
    }

    /// Adds a pass's counts to the tally. Residues come with their `lanes`.
    fn pass<C: Coefficients>(
        &self,
        leaves: &Leaves,
        evaluation: Evaluation<C>,
        lanes: &[Lane],
        watch: &mut Watch,
    ) -> Result<()> {
        let (Leaves { part, circuit }, stride) = (leaves, evaluation.program.sizes.stride as usize);
        let (lift, factor) = (self.counter.passes.lift(lanes, watch)?, circuit.factor(part));
        let extra = 2 * u32::from(leaves.apex().is_some());
        for (cell, least, values) in evaluation.run(circuit.is_shared, watch)? {
            let sizes = (least..).step_by(stride).zip(&values);
            let numbers = sizes.flat_map(|(size, value)| {
                evaluation
                    .coefficients
                    .numbers(value)
                    .enumerate()
                    .map(move |(lane, number)| (lane, size, number))
            });
            let numbers = numbers.filter(|(.., number)| !number.is_zero());
            let counts: Counts = if lanes.is_empty() {
                numbers.map(|(_, size, number)| (size, number)).collect()
            } else {
                lift.counts(numbers, watch)?
            };
            let mut tally = lock(self.tally);
            for (size, count) in counts {
                let length =
                    if is_total(leaves) { part.lengths.min } else { size.saturating_sub(extra) as usize };
                if let Some(cell) = cell.or(circuit.cell).filter(|_| part.lengths.contains(length)) {
                    tally.add(length, cell, &(&count * &factor));
                }
            }
        }
        Ok(())
    }
}

impl Worker for TreeWorker<'_> {
    fn work(&mut self, root: u32, _: &mut Stack, watch: &mut Watch) -> Result<()> {
        let TreeCounter { part, cut, passes, carry, .. } = self.counter;
        let run = watch.run().expect("a method with its own threads works on the calling one");
        let (number, pass, points) = (root / cut.count(), root % cut.count(), cut.points.count.max(1));
        let Some(circuit) = &self.circuits.get(number) else { return Ok(()) };
        let (leaves, carry) = (Leaves { part, circuit }, carry.map(|carry| carry.of_root(root)));
        let program = &*self.program(number, &leaves, watch)?;
        macro_rules! in_ring {
            ($coefficients:expr, $lanes:expr) => {
                self.pass(
                    &leaves,
                    Evaluation { program, coefficients: $coefficients, carry, run },
                    $lanes,
                    watch,
                )
            };
        }
        match (
            part.graph.forward().kind(),
            passes.primes.as_chunks::<LANES>().0.get((pass / points) as usize),
        ) {
            (_, Some(primes)) => {
                let lanes = primes.map(|prime| Lane { prime, point: 1 + i64::from(pass % points) });
                in_ring!(Residues::new(lanes, self.counter.level), &lanes)
            }
            (Kind::Exact, None) => in_ring!(Plain::<Number>(PhantomData), &[]),
            (Kind::Real, None) => in_ring!(Plain::<f64>(PhantomData), &[]),
            (Kind::Complex, None) => in_ring!(Plain::<Complex64>(PhantomData), &[]),
        }?;
        watch.check().inspect(|()| carry.into_iter().for_each(|carry| carry.clear()))
    }
}
