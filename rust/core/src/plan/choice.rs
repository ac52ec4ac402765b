//! Picks a method for a task, by predicting what each would take.
//!
//! A first look is cheap and rough. It is refined only as far as the predicted run makes
//! worthwhile, so planning stays a small share of any count.

use super::Planner;
use crate::engines::frontier::{self, Itinerary};
use crate::engines::{Cost, Engine, Method, Probe, is_flat};
use crate::error::{Error, Result};
use crate::graph::Digraph;
use crate::piece::SWEEP;
use crate::run::{Profile, Run};
use crate::task::{Goal, Task};

/// The paths that a first look follows, and the most after which there is no closer look.
const GLANCE: usize = 32;
const MOST_EFFORT: usize = 4096;

/// The share of the predicted time that a closer look may take.
pub(super) const SHARE: f64 = 0.02;

/// A first look can be wrong by this factor.
const DOUBT: f64 = 30.0;

/// A search with provably fewer steps than this ends before planning would.
const TRIVIAL: f64 = 3e5;

/// About the nanoseconds of a first look at the methods, in a small graph. A count that takes fewer is
/// not worth a look at any other.
const WORTH_SWEEPING: f64 = 5e5;

/// The nanoseconds that a process is expected to last, if its work is saved or sent away: a day.
const UPTIME: f64 = 8.64e13;

/// A short sweep that beats a first look at the others by this factor spares them a closer one.
const CLEAR_LEAD: f64 = 8.0;

/// A sweep's forecast is less sure than a job's, and more often low, so it has to lead by this factor.
const LEAD: f64 = 1.5;

/// A sweep's memory can be overestimated by this factor. One that seems too large by less is still tried,
/// if it is as many times quicker than its rival.
const MEMORY_DOUBT: f64 = 50.0;

pub(super) enum Way {
    Job(Method, Profile),
    Frontier(Itinerary),
}

impl Way {
    /// As checkpoints have it.
    pub fn name(&self) -> &'static str {
        if let Self::Job(method, _) = self { method.name() } else { SWEEP }
    }

    pub fn engine(&self) -> Engine {
        if let Self::Job(method, _) = self { method.engine() } else { Engine::Frontier }
    }
}

pub(super) struct Choice {
    pub way: Way,
    pub cost: Cost,
    pub fits: bool,
    /// The predicted nanoseconds of the best other method that fits.
    pub rival: f64,
    /// Whether the count is proven to be short.
    pub is_trivial: bool,
}

impl Choice {
    fn new(way: Way, cost: Cost, run: &Run) -> Self {
        let fits = cost.bytes <= run.planned_bytes(cost.bytes) as f64;
        Self { way, cost, fits, rival: f64::INFINITY, is_trivial: false }
    }

    /// The nanoseconds, if it fits.
    fn time(&self) -> f64 {
        if self.fits { self.cost.nanoseconds } else { f64::INFINITY }
    }

    fn ahead_of(self, other: &Self) -> Self {
        Self { rival: self.rival.min(other.time()), ..self }
    }
}

/// Which methods may compete for a task, and what is known of them from earlier attempts.
#[derive(Clone, Default)]
pub(super) struct Field {
    pub engine: Option<Engine>,
    /// The one method with which work has been saved.
    pub saved: Option<String>,
    /// Methods that were stopped, with the least nanoseconds that they take. Infinity if they ran
    /// out of memory.
    pub setbacks: Vec<(&'static str, f64)>,
}

impl Field {
    fn least(&self, name: &str) -> f64 {
        self.setbacks.iter().filter(|setback| setback.0 == name).map(|setback| setback.1).fold(0.0, f64::max)
    }

    fn admits(&self, name: &str, engine: Engine) -> bool {
        match &self.saved {
            Some(saved) => saved == name,
            None => self.engine.is_none_or(|named| named == engine) && self.least(name).is_finite(),
        }
    }

    /// The methods beside the frontier engine's.
    fn jobs(&self, task: Task) -> Vec<Method> {
        let is_fit = |method: &Method| method.takes(task) && self.admits(method.name(), method.engine());
        let mut jobs = Vec::from_iter(Method::ALL.into_iter().filter(is_fit));
        if jobs.contains(&Method::Halves) && is_flat(task) && !matches!(task.goal, Goal::Rows { .. }) {
            // Flat arrays are never much slower than the others, which are slow to predict on large graphs.
            jobs = vec![Method::Halves];
        } else if jobs.contains(&Method::Tours) {
            // Tours prune all that walks do, and more.
            jobs.retain(|&method| method != Method::Walks);
        }
        jobs
    }

    fn corrected(&self, name: &str, cost: Cost) -> Cost {
        Cost { nanoseconds: cost.nanoseconds.max(self.least(name)), ..cost }
    }
}

impl Planner<'_> {
    pub(super) fn choose(&self, task: Task, field: &Field) -> Result<Choice> {
        if let Some(trivial) = self.trivial(task, field) {
            return Ok(trivial);
        }
        let (jobs, may_sweep) =
            (field.jobs(task), field.admits(SWEEP, Engine::Frontier) && frontier::takes(task));
        if jobs.is_empty() {
            return match may_sweep {
                true => self.sweep(task, field, f64::INFINITY),
                false => Err(Error::Invalid("the named engine cannot count with these weights".into())),
            };
        }
        // Long paths in a small graph are often swept before the other methods could be looked at.
        let is_small =
            4.0 * frontier::least_cost(task) < WORTH_SWEEPING && 2 * task.lengths.max > task.graph.order();
        if may_sweep && jobs.len() > 1 && is_small {
            let sweep = self.sweep(task, field, WORTH_SWEEPING)?;
            if sweep.time() < WORTH_SWEEPING {
                return Ok(sweep);
            }
        }
        let challenge = |rival: f64| {
            let may_win = may_sweep && rival > WORTH_SWEEPING && rival > 10.0 * frontier::least_cost(task);
            may_win.then(|| self.sweep(task, field, rival)).transpose()
        };
        let mut early = None;
        let job = self.best_job(task, field, jobs, &mut |first| {
            let to_beat = (first.cost.nanoseconds / CLEAR_LEAD).min(self.patience / SHARE);
            early = challenge(to_beat)?.filter(|sweep| sweep.time() < to_beat);
            Ok(early.is_some())
        })?;
        let Some(sweep) = (if early.is_some() { early } else { challenge(job.time())? }) else {
            return Ok(job);
        };
        let excess = (sweep.cost.bytes / self.run.planned_bytes(sweep.cost.bytes) as f64).max(1.0);
        let is_worth_trying =
            excess <= MEMORY_DOUBT && excess.max(LEAD) * sweep.cost.nanoseconds < job.time();
        Ok(if is_worth_trying { Choice { fits: true, ..sweep }.ahead_of(&job) } else { job.ahead_of(&sweep) })
    }

    fn trivial(&self, task: Task, field: &Field) -> Option<Choice> {
        let bound = search_bound(task.graph, task.roots());
        let is_short = bound < TRIVIAL
            && Method::Walks.takes(task)
            && field.admits(Method::Walks.name(), Engine::Search);
        (task.roots() == 0 || is_short).then(|| {
            let size = task.graph.order() + task.graph.forward().size();
            let cost = Cost { nanoseconds: bound.min(TRIVIAL) / 10.0, bytes: 16.0 * size as f64 };
            let way = Way::Job(Method::Walks, Profile::even(task.roots()));
            Choice { is_trivial: true, ..Choice::new(way, cost, self.run) }
        })
    }

    fn sweep(&self, task: Task, field: &Field, rival: f64) -> Result<Choice> {
        let itinerary = Itinerary::new(task, rival, 2.0 * self.patience, self.run)?;
        let Cost { nanoseconds, bytes } = field.corrected(SWEEP, itinerary.cost);
        let threads = self.run.basis.map_or_else(|| self.run.threads(), |basis| basis.threads) as f64;
        // A single sweep stays in this process, and has all of its threads.
        let grain = match frontier::roots(task).unwrap_or(u32::MAX) {
            1 => 1.0 / threads,
            roots => 1.0 / f64::from(roots.max(1)),
        };
        let cost = self.with_grain(Cost { nanoseconds, bytes: bytes / threads }, grain);
        Ok(Choice::new(Way::Frontier(itinerary), cost, self.run))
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

    /// The cheapest of the `candidates`. `is_beaten` is shown the first look, and may call off a closer one.
    fn best_job(
        &self,
        task: Task,
        field: &Field,
        mut candidates: Vec<Method>,
        is_beaten: &mut dyn FnMut(&Choice) -> Result<bool>,
    ) -> Result<Choice> {
        let (size, mut watch) = (task.graph.order() + task.graph.forward().size(), self.run.watch());
        let (mut effort, mut bytes, mut dropped) = (GLANCE, self.run.planned_bytes(0.0), f64::INFINITY);
        loop {
            let (before, mut choices) = (watch.work(), Vec::new());
            for &method in &candidates {
                let mut probe = Probe::new(task, effort, &mut watch);
                let cost = field.corrected(method.name(), method.cost(task, bytes, &mut probe)?);
                let (way, cost) =
                    (Way::Job(method, probe.profile()), self.with_grain(cost, method.grain(task)));
                choices.push((method, Choice::new(way, cost, self.run)));
                watch.poll_after(size)?;
            }
            choices.sort_by(|(_, a), (_, b)| {
                a.time().total_cmp(&b.time()).then(a.cost.bytes.total_cmp(&b.cost.bytes))
            });
            let (method, first) = choices.remove(0);
            let best = choices
                .iter()
                .fold(Choice { rival: dropped, ..first }, |best, other| best.ahead_of(&other.1));
            let (spent, nanoseconds) = ((watch.work() - before + 4 * size) as f64, best.cost.nanoseconds);
            let budget = (SHARE * nanoseconds + 20.0 * size as f64).min(self.patience);
            let scale = (budget / spent).min(30.0);
            if scale < 2.5 || effort > MOST_EFFORT || (effort == GLANCE && is_beaten(&best)?) {
                return Ok(best);
            }
            let doubt = if nanoseconds > 1e9 { DOUBT * DOUBT } else { DOUBT };
            candidates = vec![method];
            for (method, other) in choices {
                if other.cost.nanoseconds <= doubt * nanoseconds {
                    candidates.push(method);
                } else {
                    dropped = dropped.min(other.time());
                }
            }
            (effort, bytes) = ((effort as f64 * scale) as usize, self.run.planned_bytes(nanoseconds));
        }
    }
}

/// A bound on the steps of a search from some roots: the product of the choices at all vertices.
fn search_bound(graph: &Digraph, roots: u32) -> f64 {
    let choices =
        |v| graph.forward().degree(v).saturating_sub(usize::from(!graph.is_directed())).max(1) as f64;
    (0..graph.order() as u32).map(choices).product::<f64>() * graph.order() as f64 * f64::from(roots)
}
