//! Picks an engine for a task, by predicting what each would take.
//!
//! A first look is cheap and rough. It is refined only as far as the predicted run makes
//! worthwhile, so planning stays a small share of any count.

use super::Planner;
use super::part::Way;
use crate::engines::frontier::{self, Itinerary};
use crate::engines::{Cost, Engine, Method, Probe, is_flat};
use crate::error::{Error, Result};
use crate::graph::Digraph;
use crate::task::{Goal, Task};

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

/// A short sweep that beats a first look at the others by this factor spares them a closer one.
const CLEAR_LEAD: f64 = 8.0;

impl Planner<'_> {
    pub(super) fn way(&self, task: Task, named: Option<Engine>) -> Result<(Way, Cost)> {
        if named == Some(Engine::Frontier) && task.roots() > 0 {
            let (itinerary, cost) = self.sweep(task, f64::INFINITY)?;
            return Ok((Way::Frontier { itinerary, fallback: None }, cost));
        }
        let beat = |rival: f64| -> Result<_> {
            let may_win = named.is_none()
                && rival > WORTH_SWEEPING
                && frontier::takes(task)
                && rival > 10.0 * frontier::least_cost(task);
            Ok(may_win
                .then(|| self.sweep(task, rival))
                .transpose()?
                .filter(|(_, own)| own.nanoseconds < rival))
        };
        let mut early = None;
        let (method, cost) = self.choose(task, named, &mut |first| {
            early = beat((first.nanoseconds / CLEAR_LEAD).min(self.patience / SHARE))?;
            Ok(early.is_some())
        })?;
        Ok(match if early.is_some() { early } else { beat(cost.nanoseconds)? } {
            Some((itinerary, own)) => (Way::Frontier { itinerary, fallback: Some((method, cost)) }, own),
            None => (Way::Job(method), cost),
        })
    }

    fn sweep(&self, task: Task, rival: f64) -> Result<(Itinerary, Cost)> {
        let itinerary = Itinerary::new(task, rival, 2.0 * self.patience, self.run)?;
        let Cost { nanoseconds, bytes } = itinerary.cost;
        let bytes = bytes / if bytes > 1e6 { self.run.threads() as f64 } else { 1.0 };
        // A single sweep stays in this process, and has all of its threads.
        let grain = match (frontier::roots(task).unwrap_or(u32::MAX), self.run.basis) {
            (1, Some(basis)) => 1.0 / basis.threads as f64,
            (roots, _) => 1.0 / f64::from(roots.max(1)),
        };
        Ok((itinerary, self.with_grain(Cost { nanoseconds, bytes }, grain)))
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

    /// The cheapest job. `is_beaten` is shown the first look, and may call off a closer one.
    fn choose(
        &self,
        task: Task,
        named: Option<Engine>,
        is_beaten: &mut dyn FnMut(Cost) -> Result<bool>,
    ) -> Result<(Method, Cost)> {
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
            if scale < 2.5 || effort > MOST_EFFORT || (effort == GLANCE && is_beaten(best.1)?) {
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
