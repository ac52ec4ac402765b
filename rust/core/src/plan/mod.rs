//! Picks an engine for each part of a graph, by predicting what each would take.
//!
//! A first look is cheap and rough. It is refined only as far as the predicted run makes
//! worthwhile, so planning stays a small share of any count.

mod breakdown;
mod part;
mod recipe;

use std::sync::Arc;

pub(crate) use part::Part;
pub use recipe::Forecast;
pub(crate) use recipe::Recipe;

use crate::engines::{Cost, Engine, Method, Probe, frontier, is_flat};
use crate::error::{Error, Result};
use crate::graph::{Anchor, Digraph, End, positions};
use crate::query::Lengths;
use crate::reduce::{CycleBlock, Kernel};
use crate::run::Run;
use crate::task::{Goal, Task};
use part::{Contraction, Way};

/// The paths that a first look follows, and the most after which there is no closer look.
const GLANCE: usize = 32;
const MOST_EFFORT: usize = 4096;

/// The share of the predicted time that a closer look may take.
const SHARE: f64 = 0.02;

/// A first look can be wrong by this factor.
const DOUBT: f64 = 30.0;

/// A search with provably fewer steps than this ends before planning would.
const TRIVIAL: f64 = 3e5;

/// A count of fewer nanoseconds ends before an order for the frontier engine is found.
const WORTH_SWEEPING: f64 = 5e5;

/// The nanoseconds that a process is expected to last, if its work is saved or sent away: a day.
const UPTIME: f64 = 8.64e13;

pub(crate) struct Planner<'a> {
    /// The engine that the caller named, if any.
    pub engine: Option<Engine>,
    pub run: &'a Run<'a>,
    /// The most nanoseconds for a closer look at one part.
    pub patience: f64,
}

impl Planner<'_> {
    /// The wanted cycles of a block.
    pub fn cycles(&self, block: &CycleBlock) -> Result<Part> {
        let CycleBlock { graph, roots, lengths, whole, .. } = block;
        let plain = self.plain(graph, Goal::Cycles(roots.clone()), *lengths, self.engine)?;
        let pinned = if *whole { &[][..] } else { roots };
        let Some(Kernel { graph, index, cycles, hops }) = self.kernel(graph, pinned, &plain, *lengths)?
        else {
            return Ok(plain);
        };
        let chosen = (!whole).then(|| Vec::from_iter(roots.iter().map(|&root| index[root as usize])));
        let kernel = CycleBlock::new(graph, chosen.as_deref(), *lengths, &mut self.run.watch())?;
        let contraction = Contraction { lengths: *lengths, known: cycles, cell: 0 };
        Ok(plain.cheaper(
            self.contracted(&kernel.graph, Goal::Cycles(kernel.roots), hops, contraction)?,
            self.run,
        ))
    }

    /// The paths from each source to each other target, row by row. Neither list has repeats.
    pub fn between(
        &self,
        graph: &Arc<Digraph>,
        sources: &[u32],
        targets: &[u32],
        lengths: Lengths,
    ) -> Result<Part> {
        let pairs = || {
            let pairs = sources
                .iter()
                .flat_map(|&source| targets.iter().map(move |&target| Anchor::new(source, End::At(target))));
            self.part(
                graph,
                Goal::Anchors(pairs.zip(0..).filter(|(anchor, _)| !anchor.is_closed()).collect()),
                lengths,
            )
        };
        let (few, many) = if targets.len() < sources.len() { (targets, sources) } else { (sources, targets) };
        if many.len() <= 1 || few.is_empty() {
            return pairs();
        }
        let (graph, strides) = if targets.len() < sources.len() {
            (Digraph::reversed(graph), [1, few.len()])
        } else {
            (graph.clone(), [many.len(), 1])
        };
        let goal = Goal::Rows {
            sources: few.to_vec(),
            columns: positions(graph.order(), many),
            width: many.len(),
            strides,
        };
        let rows = self.part(&graph, goal, lengths)?;
        // A pair at a time repeats work, but can prune by the distance to its target.
        if few.len() * many.len() > 1 << 16 || rows.cost.nanoseconds < 1e5 {
            Ok(rows)
        } else {
            Ok(rows.cheaper(pairs()?, self.run))
        }
    }

    /// The cheapest way to a goal.
    pub fn part(&self, graph: &Arc<Digraph>, goal: Goal, lengths: Lengths) -> Result<Part> {
        let pair = if let Goal::Anchors(anchors) = &goal
            && let [pair] = anchors[..]
        {
            Some(pair)
        } else {
            None
        };
        let plain = self.plain(graph, goal, lengths, self.engine)?;
        let Some((Anchor { source, end: End::At(target), .. }, cell)) =
            pair.filter(|pair| !pair.0.is_closed())
        else {
            return Ok(plain);
        };
        let Some(kernel) = self.kernel(graph, &[source.min(target), source.max(target)], &plain, lengths)?
        else {
            return Ok(plain);
        };
        let goal = Goal::Anchors(vec![(
            Anchor::new(kernel.index[source as usize], End::At(kernel.index[target as usize])),
            0,
        )]);
        let contraction = Contraction { lengths, known: Default::default(), cell };
        Ok(plain.cheaper(self.contracted(&Arc::new(kernel.graph), goal, kernel.hops, contraction)?, self.run))
    }

    /// What contracting chains leaves, if that might beat the `plain` way.
    fn kernel(
        &self,
        graph: &Digraph,
        pinned: &[u32],
        plain: &Part,
        lengths: Lengths,
    ) -> Result<Option<Kernel>> {
        if plain.cost.nanoseconds < 1e5 + 2e4 * graph.forward().size() as f64
            || !Kernel::is_promising(graph, lengths.max)
        {
            return Ok(None);
        }
        let kernel = Kernel::new(graph, pinned, lengths.max, &mut self.run.watch())?;
        // These have no arithmetic for polynomials.
        Ok((!matches!(self.engine, Some(Engine::Sieve | Engine::Frontier)) || kernel.graph.order() <= 2)
            .then_some(kernel))
    }

    fn contracted(
        &self,
        kernel: &Arc<Digraph>,
        goal: Goal,
        hops: usize,
        contraction: Contraction,
    ) -> Result<Part> {
        let engine = self.engine.filter(|_| kernel.order() > 2);
        Ok(self.plain(kernel, goal, Lengths { min: 1, max: hops }, engine)?.standing_for(contraction))
    }

    fn plain(
        &self,
        graph: &Arc<Digraph>,
        goal: Goal,
        lengths: Lengths,
        named: Option<Engine>,
    ) -> Result<Part> {
        let task = Task::new(graph, &goal, lengths);
        let ((way, cost), arithmetic) = (self.way(task, named)?, task.arithmetic);
        Ok(Part::new(graph.clone(), goal, lengths, arithmetic, way, cost))
    }

    fn way(&self, task: Task, named: Option<Engine>) -> Result<(Way, Cost)> {
        let sweep = |rival: f64| -> Result<_> {
            let itinerary = frontier::Itinerary::new(task, rival, 2.0 * self.patience, self.run)?;
            let Cost { nanoseconds, bytes } = itinerary.cost;
            let bytes = bytes / if bytes > 1e6 { self.run.threads() as f64 } else { 1.0 };
            // A single sweep stays in this process, and has all of its threads.
            let grain = match (frontier::roots(task).unwrap_or(u32::MAX), self.run.basis) {
                (1, Some(basis)) => 1.0 / basis.threads as f64,
                (roots, _) => 1.0 / f64::from(roots.max(1)),
            };
            Ok((itinerary, self.with_grain(Cost { nanoseconds, bytes }, grain)))
        };
        if named == Some(Engine::Frontier) && task.roots() > 0 {
            let (itinerary, cost) = sweep(f64::INFINITY)?;
            return Ok((Way::Frontier { itinerary, fallback: None }, cost));
        }
        let (method, cost) = self.choose(task, named)?;
        if named.is_none()
            && cost.nanoseconds > WORTH_SWEEPING
            && frontier::takes(task)
            && cost.nanoseconds > 10.0 * frontier::least_cost(task)
        {
            let (itinerary, own) = sweep(cost.nanoseconds)?;
            if own.nanoseconds < cost.nanoseconds {
                return Ok((Way::Frontier { itinerary, fallback: Some((method, cost)) }, own));
            }
        }
        Ok((Way::Job(method), cost))
    }

    /// The cost of work that is saved or sent away, if a `grain` of it can be neither cut nor paused.
    /// The other cores wait for that share, and a failure sends it back to its start.
    fn with_grain(&self, cost: Cost, grain: f64) -> Cost {
        let Some(basis) = self.run.basis else { return cost };
        let longest = grain * cost.nanoseconds;
        let failures = (longest / UPTIME).clamp(1e-9, 3.0);
        let attempts = failures.exp_m1() / failures;
        Cost { nanoseconds: cost.nanoseconds.max(longest * basis.cores as f64) * attempts, ..cost }
    }

    fn choose(&self, task: Task, named: Option<Engine>) -> Result<(Method, Cost)> {
        let (size, bound) =
            (task.graph.order() + task.graph.forward().size(), search_bound(task.graph, task.roots()));
        if task.roots() == 0
            || (bound < TRIVIAL
                && !matches!(task.goal, Goal::Vertices(_))
                && named.is_none_or(|engine| engine == Engine::Search))
        {
            return Ok((
                Method::Walks,
                Cost { nanoseconds: bound.min(TRIVIAL) / 10.0, bytes: 16.0 * size as f64 },
            ));
        }
        // Flat arrays are never much slower than the others, which are slow to predict on large graphs.
        let named =
            named.or((is_flat(task) && !matches!(task.goal, Goal::Rows { .. })).then_some(Engine::Halves));
        let is_fit =
            |method: &Method| method.takes(task) && named.is_none_or(|engine| method.engine() == engine);
        let mut candidates = Vec::from_iter(Method::ALL.into_iter().filter(is_fit));
        if candidates.contains(&Method::Tours) {
            // Tours prune all that walks do, and more.
            candidates.retain(|&method| method != Method::Walks);
        }
        if candidates.is_empty() {
            return Err(Error::Invalid("the named engine cannot count with these weights".into()));
        }
        let mut watch = self.run.watch();
        let (mut effort, mut bytes) = (GLANCE, self.run.planned_bytes(0.0));
        loop {
            let (before, mut costs) = (watch.work(), Vec::new());
            for &method in &candidates {
                let cost = method.cost(task, bytes, &mut Probe::new(task, effort, &mut watch))?;
                costs.push((method, self.with_grain(cost, method.grain(task))));
            }
            let fits = |cost: &Cost| cost.bytes <= self.run.planned_bytes(cost.bytes) as f64;
            let rank = |cost: &Cost| if fits(cost) { (false, cost.nanoseconds) } else { (true, cost.bytes) };
            costs.sort_by(|a, b| rank(&a.1).partial_cmp(&rank(&b.1)).unwrap_or(std::cmp::Ordering::Equal));
            let best = costs[0];
            let spent = (watch.work() - before + 4 * size) as f64;
            let budget = (SHARE * best.1.nanoseconds + 20.0 * size as f64).min(self.patience);
            let scale = (budget / spent).min(30.0);
            if scale < 2.5 || effort > MOST_EFFORT {
                return Ok(best);
            }
            let doubt = if best.1.nanoseconds > 1e9 { DOUBT * DOUBT } else { DOUBT };
            candidates = costs
                .iter()
                .filter(|(_, cost)| cost.nanoseconds <= doubt * best.1.nanoseconds)
                .map(|c| c.0)
                .collect();
            (effort, bytes) = ((effort as f64 * scale) as usize, self.run.planned_bytes(best.1.nanoseconds));
        }
    }
}

/// A bound on the steps of a search from some roots: the product of the choices at all vertices.
fn search_bound(graph: &Digraph, roots: u32) -> f64 {
    let choices =
        |v| graph.forward().degree(v).saturating_sub(usize::from(!graph.is_directed())).max(1) as f64;
    (0..graph.order() as u32).map(choices).product::<f64>() * graph.order() as f64 * f64::from(roots)
}
