//! The way from a count under conditions to its answer, or to a forecast.
//!
//! The walker can meet any condition. Those that need no search can also be written as a sum of plain counts, in
//! several forms. The quickest of all these is taken.

use std::sync::Mutex;

use crate::conditions::Conditions;
use crate::count::{announce, count};
use crate::engines::{ENGINES, Engine};
use crate::error::{Error, Result};
use crate::forecast::Forecast;
use crate::graph::{Edges, Graph};
use crate::list::count_listed;
use crate::plan::{Plan, Planner};
use crate::query::{Cells, Detail, Lengths};
use crate::reduce::{Acyclic, Sum, Term};
use crate::ring::Kind;
use crate::run::{Poll, Profile, Run, unlock};
use crate::stored::{self, Counted};
use crate::tally::Tally;
use crate::walk::{Network, WantedWalks};

/// About the nanoseconds of building and planning a term, in any case and for each vertex and edge.
const TERM: (f64, f64) = (1e5, 300.0);

/// So many terms of a form are planned, and stand for all.
const PLANNED_TERMS: usize = 3;

/// About the nanoseconds that counting floats as integers adds.
const SCALING: f64 = 1e8;

/// A count of the cycles or paths that meet some conditions.
#[derive(Clone, Copy)]
pub struct Selection<'a> {
    pub graph: &'a Graph,
    /// Those that the graph was built from.
    pub edges: &'a Edges<'a>,
    pub conditions: &'a Conditions,
    pub by: Cells,
    pub lengths: Lengths,
    pub detail: Detail,
    pub engine: Option<&'static Engine>,
}

enum Way<'a> {
    Walking(Box<WantedWalks>, Profile),
    /// With the recurrence of an acyclic digraph in place of the engines, if there is one.
    Summing(Sum<'a>, Vec<Term>, Option<Acyclic>),
}

/// What a way is predicted to take, on all cores.
#[derive(Clone, Copy)]
struct Price {
    engine: &'static Engine,
    forecast: Forecast,
    /// Whether a checkpoint holds work on it.
    is_saved: bool,
}

impl Price {
    /// The least is the best.
    fn rank(&self) -> (bool, f64) {
        (!self.is_saved, self.forecast.nanoseconds)
    }
}

impl<'a> Selection<'a> {
    /// The tally has a row for every length from 0 to `lengths.max`.
    pub fn count(self, run: &Run) -> Result<Tally> {
        let conditions = &self.conditions.clone().checked(self.graph, self.edges)?;
        Selection { conditions, ..self }.count_checked(run)
    }

    /// As [`crate::forecast`].
    pub fn forecast(self, run: &Run) -> Result<(&'static Engine, Forecast)> {
        let conditions = &self.conditions.clone().checked(self.graph, self.edges)?;
        let Price { engine, mut forecast, .. } = Selection { conditions, ..self }.choose(run)?.1;
        forecast.bytes += 8.0 * (self.lengths.max.min(self.graph.order()) + 1) as f64 * self.cells() as f64;
        Ok((self.engine.unwrap_or(engine), forecast))
    }

    fn cells(&self) -> usize {
        self.by.count(self.graph, self.edges)
    }

    fn count_checked(self, run: &Run) -> Result<Tally> {
        let mut tally = Tally::new(self.lengths.max, self.cells(), self.graph.kind, &run.memory)?;
        run.memory.claim(tally.bytes());
        let (way, price) = self.choose(run)?;
        let seconds = |lengths| Ok(Self { lengths, ..self }.choose(run)?.1.forecast.nanoseconds / 1e9);
        announce(
            price.forecast.nanoseconds / 1e9,
            self.lengths.within(0, self.graph.order()),
            &seconds,
            run,
        )?;
        match way {
            Way::Walking(wanted, profile) => {
                run.enforce_memory_limit();
                let (shared, nanoseconds) =
                    (Mutex::new(tally), price.forecast.nanoseconds * run.cores() as f64);
                let outcome = count_listed(
                    &*wanted,
                    &(Counted::Walks, &wanted),
                    (&profile, Some(nanoseconds)),
                    &shared,
                    run,
                );
                tally = unlock(shared);
                tally.check().and(outcome)?;
            }
            Way::Summing(_, terms, _) if self.would_cancel(&terms) => return Err(Error::Cancellation),
            Way::Summing(sum, terms, acyclic) => {
                for (place, &term) in terms.iter().enumerate() {
                    let (built, watch) = (sum.build(term, acyclic.is_some(), run)?, &mut run.watch());
                    let wanted = (built.lengths, self.detail);
                    let counts = if let Some(acyclic) = &acyclic {
                        let cells = self.by.count(&built.graph, &built.edges);
                        let mut counts = Tally::new(built.lengths.max, cells, built.graph.kind, &run.memory)?;
                        let ends = [&self.conditions.sources, &self.conditions.targets].map(Option::as_deref);
                        run.enforce_memory_limit();
                        acyclic.count(
                            (&built.graph.simple, &built.edges),
                            ends,
                            self.by,
                            wanted,
                            &mut counts,
                            watch,
                        )?;
                        counts.check().map(|()| counts)?
                    } else {
                        run.stage(place, terms.len(), || {
                            count(&built.graph, &built.query, wanted, self.engine, run)
                        })?
                    };
                    sum.add(term, &built, &counts, &mut tally, watch)?;
                    watch.check()?;
                }
            }
        }
        Ok(tally)
    }

    /// Whether it would subtract floats. The caller then has to count them as integers.
    fn would_cancel(&self, terms: &[Term]) -> bool {
        self.graph.kind != Kind::Exact && terms.iter().any(|term| term.is_negative)
    }

    fn choose(self, run: &Run) -> Result<(Way<'a>, Price)> {
        let Self { graph, edges, conditions, by, lengths, .. } = self;
        run.watch().check()?;
        let may_walk = self.engine.is_none_or(|engine| engine.name == ENGINES[0].name);
        let walking = may_walk.then(|| self.walking(run)).transpose()?;
        let (size, mut best) =
            ((graph.order() + edges.tails.len()) as f64, walking.as_ref().map(|way| way.1));
        let is_hopeful = |terms: usize, best: Option<Price>| {
            let least = terms as f64 * (TERM.0 + TERM.1 * size);
            best.is_none_or(|best| {
                !best.is_saved && (least < best.forecast.nanoseconds || run.host().is_resuming())
            })
        };
        let mut refusal = Error::Invalid(format!(
            "chordless, isometric, cost and time need a search. Use engine='auto' or '{}'.",
            ENGINES[0].name
        ));
        if conditions.need_search() || !is_hopeful(1, best) {
            return walking.ok_or(refusal);
        }
        let sum = Sum::new((graph, edges), conditions, by, lengths, &mut run.watch())?;
        let may_recur = !conditions.closed && by != Cells::Total;
        let acyclic = if may_recur { Acyclic::new(&graph.simple, &mut run.watch())? } else { None };
        let mut chosen = None;
        for terms in sum.forms().into_iter().take(if acyclic.is_some() { 1 } else { usize::MAX }) {
            // A named engine has to raise if it cannot do the count itself, and not make one for each cell.
            if !is_hopeful(terms.len(), best)
                || (may_recur && best.is_none() && terms.len() > self.cells().max(4))
            {
                continue;
            }
            match self.price(&sum, &terms, acyclic.as_ref(), best, run) {
                Ok(price) if best.is_none_or(|best| price.rank() < best.rank()) => {
                    (best, chosen) = (Some(price), Some(terms));
                }
                Err(error @ Error::Invalid(_)) => refusal = error,
                other => _ = other?,
            }
        }
        chosen
            .zip(best)
            .map(|(terms, price)| (Way::Summing(sum, terms, acyclic), price))
            .or(walking)
            .ok_or(refusal)
    }

    fn walking(self, run: &Run) -> Result<(Way<'a>, Price)> {
        let network = Network::new(self.graph, self.edges, self.conditions, self.lengths, run)?;
        let wanted = Box::new(WantedWalks::new(network, self.edges.weights.clone(), self.by, self.cells()));
        let (Forecast { nanoseconds, bytes }, profile) = wanted.forecast(run)?;
        let is_saved = run.host().is_resuming()
            && run.host().saved_method(&stored::encode(&(Counted::Walks, &wanted))?).is_some();
        // Asking the system for its cores would take longer than a small count.
        let cores = if nanoseconds > TERM.0 { run.cores() as f64 } else { 1.0 };
        let forecast = Forecast { nanoseconds: nanoseconds / cores, bytes: bytes * cores };
        Ok((Way::Walking(wanted, profile), Price { engine: &ENGINES[0], forecast, is_saved }))
    }

    fn price(
        self,
        sum: &Sum,
        terms: &[Term],
        acyclic: Option<&Acyclic>,
        rival: Option<Price>,
        run: &Run,
    ) -> Result<Price> {
        let mut price = Price { engine: &ENGINES[0], forecast: Forecast::default(), is_saved: false };
        let planned = &terms[..terms.len().min(PLANNED_TERMS)];
        let (times, mut longest) = (terms.len() as f64 / planned.len().max(1) as f64, 0.0);
        let planner = Planner::new(self.engine, self.detail, run);
        let planner = rival.map_or(planner, |rival| planner.against(rival.forecast.nanoseconds));
        for &term in planned {
            let (forecast, engine) = if let Some(acyclic) = acyclic {
                let nanoseconds = acyclic.nanoseconds(&self.graph.simple, (self.lengths, self.detail));
                (Forecast { nanoseconds, bytes: 0.0 }, None)
            } else {
                let built = sum.build(term, false, run)?;
                let plan = Plan::new(&built.graph, &built.query, built.lengths, &planner)?;
                price.is_saved |= plan.is_saved();
                (plan.forecast(run), plan.busiest_engine())
            };
            price.forecast.nanoseconds += times * (TERM.0 + forecast.nanoseconds);
            price.forecast.bytes = price.forecast.bytes.max(forecast.bytes);
            if let Some(engine) = engine.filter(|_| forecast.nanoseconds > longest) {
                (price.engine, longest) = (engine, forecast.nanoseconds);
            }
        }
        if self.would_cancel(terms) {
            let slowdown = self.graph.simple.slowdown_as_integers(self.lengths.max.min(self.graph.order()));
            price.forecast.nanoseconds = slowdown * price.forecast.nanoseconds + SCALING;
        }
        Ok(price)
    }
}
