//! A task, with the engine that will do it.

use std::sync::{Arc, Mutex};

use crate::engines::{Cost, Engine, Method, frontier};
use crate::error::{Error, Result};
use crate::graph::{Anchor, Digraph, End};
use crate::piece::{SWEEP, Subject};
use crate::query::Lengths;
use crate::ring::{Arithmetic, Kind, Number, Polynomial};
use crate::run::{Run, lock, unlock};
use crate::tally::Tally;
use crate::task::{Goal, Task};

/// What a task on a kernel stands for.
pub(super) struct Contraction {
    /// In original arcs.
    pub lengths: Lengths,
    /// What contracting has counted already.
    pub known: Polynomial,
    pub cell: usize,
}

pub(super) enum Way {
    Job(Method),
    /// Its memory is hard to predict, so another method may stand by in case it runs out.
    Frontier {
        itinerary: frontier::Itinerary,
        fallback: Option<(Method, Cost)>,
    },
}

pub(crate) struct Part {
    graph: Arc<Digraph>,
    goal: Goal,
    lengths: Lengths,
    arithmetic: Arithmetic,
    contraction: Option<Contraction>,
    way: Way,
    pub cost: Cost,
}

impl Part {
    pub(super) fn new(
        graph: Arc<Digraph>,
        goal: Goal,
        lengths: Lengths,
        arithmetic: Arithmetic,
        way: Way,
        cost: Cost,
    ) -> Self {
        Self {
            lengths: lengths.within(1, graph.order()),
            graph,
            goal,
            arithmetic,
            contraction: None,
            way,
            cost,
        }
    }

    pub fn engine(&self) -> Engine {
        if let Way::Job(method) = self.way { method.engine() } else { Engine::Frontier }
    }

    pub(super) fn standing_for(self, contraction: Contraction) -> Self {
        Self { contraction: Some(contraction), ..self }
    }

    pub(super) fn cheaper(self, other: Self, run: &Run) -> Self {
        let rank = |part: &Self| (!part.fits(run), part.cost.nanoseconds);
        if rank(&other) < rank(&self) { other } else { self }
    }

    pub(super) fn fits(&self, run: &Run) -> bool {
        matches!(self.way, Way::Frontier { .. })
            || self.cost.bytes <= run.planned_bytes(self.cost.bytes) as f64
    }

    /// The kind of tally for the counts. An exact one keeps whatever a contraction gives it.
    fn kind(&self) -> Kind {
        if self.contraction.is_some() { Kind::Exact } else { self.graph.forward().kind() }
    }

    /// The counts, in a tally of their own.
    pub fn solve(&self, cells: usize, run: &Run) -> Result<Tally> {
        let longest =
            self.contraction.as_ref().map_or(self.lengths.max, |contraction| contraction.lengths.max);
        let tally = Mutex::new(Tally::new(longest, cells, self.kind(), &run.memory)?);
        self.add_to(&tally, run)?;
        Ok(unlock(tally))
    }

    pub fn add_to(&self, tally: &Mutex<Tally>, run: &Run) -> Result<()> {
        let Some(Contraction { lengths, known, cell }) = &self.contraction else {
            return self.count(tally, run);
        };
        let by_hops = Mutex::new(Tally::new(self.lengths.max, 1, Kind::Exact, &run.memory)?);
        self.count(&by_hops, run)?;
        let mut total = known.clone();
        unlock(by_hops).entries().for_each(|(.., paths)| total.add(&paths.into_polynomial()));
        let wanted = total.terms().iter().filter(|(length, _)| lengths.contains(*length));
        wanted.for_each(|(length, count)| lock(tally).add(*length, *cell, count));
        Ok(())
    }

    fn count(&self, tally: &Mutex<Tally>, run: &Run) -> Result<()> {
        let Self { graph, goal, arithmetic, way, cost, .. } = self;
        if let Goal::Anchors(anchors) = goal
            && self.lengths.contains(1)
        {
            for &(Anchor { source, end, .. }, cell) in anchors {
                if let End::At(target) = end {
                    lock(tally).add(1, cell, graph.weight(source, target).unwrap_or(&Number::ZERO));
                }
            }
        }
        let task = Task {
            graph,
            goal,
            lengths: self.lengths.within(goal.shortest(), usize::MAX),
            arithmetic: *arithmetic,
        };
        if task.roots() == 0 {
            return Ok(());
        }
        if run.host().takes(cost.nanoseconds / 1e9) {
            let methods = match way {
                Way::Job(method) => vec![method.name()],
                Way::Frontier { fallback, .. } => {
                    [SWEEP].into_iter().chain(fallback.map(|way| way.0.name())).collect()
                }
            };
            let cells = lock(tally).cells();
            let subject =
                Subject::Paths { graph: graph.clone(), goal: goal.clone(), lengths: task.lengths, cells };
            return subject.delegate(&methods, tally, run);
        }
        let (method, cost) = match way {
            Way::Job(method) => (method, cost),
            Way::Frontier { itinerary, fallback } => {
                match (frontier::count(task, itinerary, run), fallback) {
                    (Err(Error::Memory(_)), Some((method, cost))) => (method, cost),
                    (counts, _) => {
                        counts?
                            .iter()
                            .for_each(|(length, cell, count)| lock(tally).add(*length, *cell, count));
                        return Ok(());
                    }
                }
            }
        };
        run.execute(&*method.job(task, method.room(cost, run)?), tally)
    }
}
