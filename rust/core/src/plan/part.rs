//! A task, with the method that will do it unless that falls behind or runs out of memory.

use std::sync::{Arc, Mutex};

use super::Planner;
use super::choice::{Choice, Field, Way};
use crate::engines::{Cost, Engine, frontier};
use crate::error::{Error, Result};
use crate::graph::{Anchor, Digraph, End};
use crate::piece::Subject;
use crate::query::Lengths;
use crate::ring::{Arithmetic, Kind, Number, Polynomial};
use crate::run::{Pace, Run, Sums, lock, unlock};
use crate::stored;
use crate::tally::Tally;
use crate::task::{Goal, Task};

/// When a job runs out of memory the result may be to blame, so another method takes over only if it
/// is predicted to take no more than this many times as long, or than so many nanoseconds.
const STAND_IN: (f64, f64) = (100.0, 1e10);

/// When a sweep does, no method takes over that is predicted to take more nanoseconds: four months.
const FUTILE: f64 = 1e16;

/// What a task on a kernel stands for.
pub(super) struct Contraction {
    /// In original arcs.
    pub lengths: Lengths,
    /// What contracting has counted already.
    pub known: Polynomial,
    pub cell: usize,
    pub cells: usize,
}

pub(crate) struct Part {
    graph: Arc<Digraph>,
    goal: Goal,
    lengths: Lengths,
    /// Of the tally that the task adds to.
    cells: usize,
    arithmetic: Arithmetic,
    contraction: Option<Contraction>,
    field: Field,
    choice: Choice,
    pub cost: Cost,
}

impl Part {
    pub(super) fn plan(
        graph: &Arc<Digraph>,
        goal: Goal,
        (lengths, cells): (Lengths, usize),
        planner: &Planner,
    ) -> Result<Self> {
        let (task, host) = (Task::new(graph, &goal, lengths), planner.run.host());
        let mut field = Field { engine: planner.engine, ..Field::default() };
        if host.is_resuming() && task.roots() > 0 {
            field.saved = host.saved_method(&stored::encode(&subject(graph, task, cells))?);
        }
        let (choice, arithmetic) = (planner.choose(task, &field)?, task.arithmetic);
        let (graph, lengths, cost) = (graph.clone(), lengths.within(1, graph.order()), choice.cost);
        Ok(Self { graph, goal, lengths, cells, arithmetic, contraction: None, field, choice, cost })
    }

    pub fn engine(&self) -> Engine {
        self.choice.way.engine()
    }

    /// Whether a checkpoint holds work on it.
    pub fn is_saved(&self) -> bool {
        self.field.saved.is_some()
    }

    pub(super) fn standing_for(self, contraction: Contraction) -> Self {
        Self { contraction: Some(contraction), ..self }
    }

    /// The least is the best. Saved work comes first, since it may have been planned by another release.
    pub(super) fn rank(&self) -> (bool, bool, f64) {
        (!self.is_saved(), !self.choice.fits, self.cost.nanoseconds)
    }

    pub(super) fn cheaper(self, other: Self) -> Self {
        if other.rank() < self.rank() { other } else { self }
    }

    /// The counts, in a tally of their own. An exact one keeps whatever a contraction gives it.
    pub fn solve(&self, run: &Run) -> Result<Tally> {
        let tally = Mutex::new(match &self.contraction {
            Some(Contraction { lengths, cells, .. }) => {
                Tally::new(lengths.max, *cells, Kind::Exact, &run.memory)?
            }
            None => Tally::new(self.lengths.max, self.cells, self.graph.forward().kind(), &run.memory)?,
        });
        self.add_to(&tally, run)?;
        let tally = unlock(tally);
        tally.check().map(|()| tally)
    }

    pub fn add_to(&self, tally: &Mutex<Tally>, run: &Run) -> Result<()> {
        let Some(Contraction { lengths, known, cell, .. }) = &self.contraction else {
            return self.count(tally, run);
        };
        let by_hops = Mutex::new(Tally::new(self.lengths.max, 1, Kind::Exact, &run.memory)?);
        self.count(&by_hops, run)?;
        let (by_hops, mut total) = (unlock(by_hops), known.clone());
        by_hops.check()?;
        by_hops.entries().for_each(|(.., paths)| total.add(&paths.into_polynomial()));
        let wanted = total.terms().iter().filter(|(length, _)| lengths.contains(*length));
        wanted.for_each(|(length, count)| lock(tally).add(*length, *cell, count));
        Ok(())
    }

    fn count(&self, tally: &Mutex<Tally>, run: &Run) -> Result<()> {
        let Self { graph, goal, arithmetic, .. } = self;
        let lengths = self.lengths.within(goal.shortest(), usize::MAX);
        let task = Task { graph, goal, lengths, arithmetic: *arithmetic };
        // Many short parts may each end before their first look at the watch.
        run.watch().check()?;
        run.begin_part(self.cost.nanoseconds);
        if task.roots() > 0 && self.choice.is_trivial {
            self.attempt(task, &self.choice, Pace::FREE, tally, run)?;
        } else if task.roots() > 0 && lock(tally).is_empty() {
            self.persevere(task, tally, run)?;
        } else if task.roots() > 0 {
            let own = Mutex::new(lock(tally).blank());
            self.persevere(task, &own, run)?;
            lock(tally).absorb(unlock(own));
        }
        if let Goal::Anchors(anchors) = goal
            && self.lengths.contains(1)
        {
            for &(Anchor { source, end, .. }, cell) in anchors {
                if let End::At(target) = end {
                    lock(tally).add(1, cell, graph.weight(source, target).unwrap_or(&Number::ZERO));
                }
            }
        }
        Ok(())
    }

    /// Tries one method after another. The tally must be empty, since a failure empties it again.
    fn persevere(&self, task: Task, tally: &Mutex<Tally>, run: &Run) -> Result<()> {
        let (mut field, mut replanned) = (self.field.clone(), None);
        loop {
            let choice = replanned.as_ref().unwrap_or(&self.choice);
            // With a named engine, a new plan serves only to have a long count saved or sent away.
            let may_replan = field.engine.is_none() || run.basis.is_some();
            let pace = match field.saved {
                Some(_) => Pace::FREE,
                None => Pace::new(choice.cost.nanoseconds, choice.rival, may_replan),
            };
            let failure = match self.attempt(task, choice, pace, tally, run) {
                Ok(()) => return Ok(()),
                Err(failure) => failure,
            };
            lock(tally).check()?;
            let (least, affordable) = match (&failure, &choice.way) {
                (Error::Overdue { nanoseconds }, _) => (*nanoseconds, f64::INFINITY),
                (Error::Memory(_), Way::Frontier(_)) => (f64::INFINITY, FUTILE),
                // Saved work is worth more memory.
                (Error::Memory(_), _) if field.saved.is_none() => {
                    (f64::INFINITY, (STAND_IN.0 * choice.cost.nanoseconds).max(STAND_IN.1))
                }
                _ => return Err(failure),
            };
            field.saved = None;
            field.setbacks.push((choice.way.name(), least));
            lock(tally).clear();
            let next = match Planner::new(field.engine, run).choose(task, &field) {
                Ok(next) if least.is_finite() || (next.fits && next.cost.nanoseconds <= affordable) => next,
                Ok(_) | Err(Error::Invalid(_)) => return Err(failure),
                Err(error) => return Err(error),
            };
            run.restart_part(next.cost.nanoseconds);
            replanned = Some(next);
        }
    }

    fn attempt(
        &self,
        task: Task,
        choice: &Choice,
        pace: Pace,
        tally: &Mutex<Tally>,
        run: &Run,
    ) -> Result<()> {
        let Choice { way, cost, .. } = choice;
        let seconds = cost.nanoseconds / 1e9;
        if run.host().takes(seconds) || self.is_saved() {
            return subject(&self.graph, task, self.cells).delegate(way.name(), (seconds, pace), tally, run);
        }
        run.attempt(pace, || match way {
            Way::Job(method, profile) => {
                run.execute_along(&*method.job(task, method.room(cost, run)?), profile.clone(), tally)
            }
            Way::Frontier(itinerary) => frontier::count(task, itinerary, tally, run),
        })
    }
}

fn subject(graph: &Arc<Digraph>, task: Task, cells: usize) -> Subject {
    Subject::Paths { graph: graph.clone(), goal: task.goal.clone(), lengths: task.lengths, cells }
}

#[cfg(test)]
mod tests {
    use std::num::NonZero;

    use super::*;
    use crate::engines::Method;
    use crate::graph::Graph;
    use crate::run::{Limits, Profile};

    /// A search of a clique of 18 would take days. What it has found by the time it gives way must go.
    #[test]
    fn a_method_that_falls_behind_gives_way_and_leaves_nothing_in_the_tally() {
        const ORDER: u32 = 18;
        for (threads, rival, before) in
            [(1, 1e7, 0), (3, 1e7, 5), (1, f64::INFINITY, 5), (2, f64::INFINITY, 0)]
        {
            let run = Run::new(Limits { threads: NonZero::new(threads), ..Limits::default() }, &());
            let (tails, heads): (Vec<_>, Vec<_>) =
                (0..ORDER).flat_map(|v| (0..v).map(move |u| (u, v))).unzip();
            let graph = Graph::new(ORDER as usize, false, &tails, &heads, None, &run).unwrap().simple;
            let (goal, lengths) =
                (Goal::Cycles((0..ORDER - 2).collect()), Lengths { min: 3, max: ORDER as usize });
            let mut part = Part::plan(&graph, goal, (lengths, 1), &Planner::new(None, &run)).unwrap();
            let (way, cost) =
                (Way::Job(Method::Walks, Profile::even(ORDER - 2)), Cost { nanoseconds: 1e5, bytes: 0.0 });
            part.choice = Choice { way, cost, rival, ..part.choice };

            let mut tally = Tally::new(lengths.max, 1, Kind::Exact, &run.memory).unwrap();
            tally.add(0, 0, &Number::Small(before));
            let tally = Mutex::new(tally);
            part.add_to(&tally, &run).unwrap();
            let oriented = |k: usize| (0..k as i64).map(|i| i64::from(ORDER) - i).product::<i64>() / k as i64;
            let expected = [(0, before)].into_iter().chain((3..=lengths.max).map(|k| (k, oriented(k))));
            let expected =
                expected.filter(|entry| entry.1 != 0).map(|(k, count)| (k, 0, Number::Small(count)));
            assert_eq!(Vec::from_iter(unlock(tally).entries()), Vec::from_iter(expected));
        }
    }
}
