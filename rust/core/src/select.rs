//! The way from a count under conditions to its answer, or to a forecast.
//!
//! The walker can meet any condition. Those that need no search can also be written as a sum of plain counts, in
//! several forms. The quickest of all these is taken.

use std::borrow::Cow;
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
use crate::run::{Pace, Poll, Profile, Run, lock, unlock};
use crate::stored::{self, Counted};
use crate::tally::Tally;
use crate::walk::{StoredWalks, WantedWalks};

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

struct Walk {
    wanted: Box<WantedWalks>,
    profile: Profile,
    /// On one thread: its own, and the least that any sum can take.
    nanoseconds: f64,
    rival: f64,
}

enum Way<'a> {
    Walking(Walk),
    /// With the recurrence of a graph without cycles in place of the engines, if there is one.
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
        let Price { engine, mut forecast, .. } = Selection { conditions, ..self }.choose(0.0, run)?.1;
        forecast.bytes += 8.0 * (self.lengths.max.min(self.graph.order()) + 1) as f64 * self.cells() as f64;
        Ok((self.engine.unwrap_or(engine), forecast))
    }

    fn cells(&self) -> usize {
        self.by.count(self.graph, self.edges)
    }

    fn stored(self) -> (Counted, StoredWalks<'a>) {
        let Self { graph, by, lengths, .. } = self;
        let (edges, conditions) = (Cow::Borrowed(self.edges), Cow::Borrowed(self.conditions));
        (
            Counted::Walks,
            StoredWalks {
                order: graph.order(),
                directed: graph.is_directed(),
                edges,
                conditions,
                lengths,
                by,
            },
        )
    }

    fn count_checked(self, run: &Run) -> Result<Tally> {
        let tally = Mutex::new(Tally::new(self.lengths.max, self.cells(), self.graph.kind, &run.memory)?);
        run.memory.claim(lock(&tally).bytes());
        let mut least_walk = 0.0;
        loop {
            let (way, price) = self.choose(least_walk, run)?;
            let seconds =
                |lengths| Ok(Self { lengths, ..self }.choose(0.0, run)?.1.forecast.nanoseconds / 1e9);
            let lengths = self.lengths.within(0, self.graph.order());
            announce(price.forecast.nanoseconds / 1e9, lengths, &seconds, run)?;
            let outcome = match way {
                Way::Walking(Walk { wanted, profile, nanoseconds, rival }) => {
                    // The sums may not even have been priced, so a walker that falls behind has to compete again.
                    let is_free = self.conditions.need_search() || price.is_saved;
                    let pace = if is_free { Pace::FREE } else { Pace::new(nanoseconds, rival, false) };
                    run.enforce_memory_limit();
                    count_listed(&*wanted, &self.stored(), (&profile, Some((nanoseconds, pace))), &tally, run)
                }
                Way::Summing(sum, terms, acyclic) => {
                    self.add_up(&sum, &terms, acyclic.as_ref(), &mut lock(&tally), run)
                }
            };
            lock(&tally).check()?;
            let Err(Error::Overdue { nanoseconds }) = outcome else { return outcome.map(|()| unlock(tally)) };
            least_walk = nanoseconds;
            lock(&tally).clear();
        }
    }

    fn add_up(
        self,
        sum: &Sum,
        terms: &[Term],
        acyclic: Option<&Acyclic>,
        tally: &mut Tally,
        run: &Run,
    ) -> Result<()> {
        if self.would_cancel(terms) {
            return Err(Error::Cancellation);
        }
        for (place, &term) in terms.iter().enumerate() {
            let (built, watch) = (sum.build(term, acyclic.is_some(), run)?, &mut run.watch());
            let wanted = (built.lengths, self.detail);
            let counts = if let Some(acyclic) = acyclic {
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
                counts
            } else {
                run.stage(place, terms.len(), || count(&built.graph, &built.query, wanted, self.engine, run))?
            };
            counts.check()?;
            sum.add(term, &built, &counts, tally, watch)?;
            watch.check()?;
        }
        Ok(())
    }

    /// Whether it would subtract floats. The caller then has to count them as integers.
    fn would_cancel(&self, terms: &[Term]) -> bool {
        self.graph.kind != Kind::Exact && terms.iter().any(|term| term.is_negative)
    }

    /// The walker is known to take at least so many nanoseconds.
    fn choose(self, least_walk: f64, run: &Run) -> Result<(Way<'a>, Price)> {
        let Self { graph, edges, conditions, by, lengths, .. } = self;
        run.watch().check()?;
        let search = ENGINES[0].name;
        let may_walk = self.engine.is_none_or(|engine| engine.name == search);
        let walk = may_walk.then(|| self.walk(least_walk, run)).transpose()?;
        let mut best = walk.as_ref().map(|walk| walk.1);
        let walking = |rival: f64| walk.map(|(walk, price)| (Way::Walking(Walk { rival, ..walk }), price));
        let one_term = TERM.0 + TERM.1 * (graph.order() + edges.tails.len()) as f64;
        let is_hopeful = |least: f64, best: Option<Price>| {
            best.is_none_or(|best| {
                !best.is_saved && (least < best.forecast.nanoseconds || run.host().is_resuming())
            })
        };
        let mut refusal = Error::Invalid(format!(
            "chordless, isometric, cost and time need a search. Use engine='auto' or engine='{search}'."
        ));
        if conditions.need_search() || !is_hopeful(one_term, best) {
            return walking(one_term).ok_or(refusal);
        }
        let sum = Sum::new((graph, edges), conditions, by, lengths, &mut run.watch())?;
        let may_recur = !conditions.closed && by != Cells::Total;
        let acyclic = if may_recur { Acyclic::new(&graph.simple, &mut run.watch())? } else { None };
        let (mut chosen, mut rival) = (None, f64::INFINITY);
        for (place, terms) in sum.forms().into_iter().enumerate() {
            let least = one_term * terms.len() as f64;
            // A named engine that cannot do the count has to raise, and not make one for each cell.
            if may_recur && place > 0 && (acyclic.is_some() || best.is_none()) {
                break;
            }
            if !is_hopeful(least, best) {
                rival = rival.min(least);
                continue;
            }
            match self.price(&sum, &terms, acyclic.as_ref(), best, run) {
                Ok(price) if best.is_none_or(|best| price.rank() < best.rank()) => {
                    (best, chosen) = (Some(price), Some(terms))
                }
                Ok(price) => rival = rival.min(price.forecast.nanoseconds * run.cores() as f64),
                Err(error @ Error::Invalid(_)) => refusal = error,
                Err(error) => return Err(error),
            }
        }
        let summing = chosen.zip(best).map(|(terms, price)| (Way::Summing(sum, terms, acyclic), price));
        summing.or_else(|| walking(rival)).ok_or(refusal)
    }

    fn walk(self, least: f64, run: &Run) -> Result<(Walk, Price)> {
        let wanted = Box::new(WantedWalks::new(self.graph, &self.stored().1, run)?);
        let (Forecast { nanoseconds, bytes }, profile) = wanted.forecast(run)?;
        let nanoseconds = nanoseconds.max(least);
        let is_saved =
            run.host().is_resuming() && run.host().saved_method(&stored::encode(&self.stored())?).is_some();
        // Asking the system for its cores would take longer than a small count.
        let cores = if nanoseconds > TERM.0 { run.cores() as f64 } else { 1.0 };
        let forecast = Forecast { nanoseconds: nanoseconds / cores, bytes: bytes * cores };
        Ok((
            Walk { wanted, profile, nanoseconds, rival: f64::INFINITY },
            Price { engine: &ENGINES[0], forecast, is_saved },
        ))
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

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use fastrand::Rng;

    use super::*;
    use crate::ring::Number;
    use crate::run::Limits;

    /// The planner picks few of the forms on small graphs. The walker is held to a brute force elsewhere.
    #[test]
    fn every_form_of_a_sum_counts_what_the_walker_does() {
        let (run, mut recurrences) = (&Run::new(Limits::default(), &()), 0);
        for seed in 0..1500 {
            let rng = &mut Rng::with_seed(seed);
            let (order, size, closed, is_thin) = (rng.u32(2..8), rng.usize(1..14), rng.bool(), rng.bool());
            let pairs = Vec::from_iter((0..size).map(|_| match rng.u32(..order) {
                head if is_thin => [head / 2, head],
                head => [rng.u32(..order), head],
            }));
            let [tails, heads] = [0, 1].map(|side| pairs.iter().map(|pair| pair[side]).collect());
            let weights = Some(pairs.iter().map(|_| Number::Small(rng.i64(-2..4))).collect());
            let edges = &Edges { tails, heads, weights };
            let graph = &crate::build_graph(order as usize, rng.bool(), edges, run).unwrap();
            let mut some = |may: bool| {
                (may && rng.bool()).then(|| Vec::from_iter((0..rng.u8(1..4)).map(|_| rng.u32(..order))))
            };
            let (through, sources, targets) = (some(true), some(!closed), some(!closed));
            let through_edges =
                some(true).map(|some| some.iter().map(|&place| pairs[place as usize % size]).collect());
            let conditions =
                Conditions { closed, through, through_edges, sources, targets, ..Conditions::default() };
            let conditions = &conditions.checked(graph, edges).unwrap();
            let by = [Cells::Total, Cells::Vertices, Cells::Edges][rng.usize(..3)];
            let lengths = Lengths { min: rng.usize(..4), max: rng.usize(1..9) };
            let selection =
                Selection { graph, edges, conditions, by, lengths, detail: Detail::ByLength, engine: None };
            let blank = || Tally::new(lengths.max, selection.cells(), Kind::Exact, &run.memory).unwrap();
            let entries = |tally: &Tally| {
                BTreeMap::from_iter(tally.entries().map(|(length, cell, count)| ((length, cell), count)))
            };

            let (Walk { wanted, profile, .. }, walked) =
                (selection.walk(0.0, run).unwrap().0, Mutex::new(blank()));
            run.execute(&*wanted, (&profile, 0.0), &walked).unwrap();
            let sum = Sum::new((graph, edges), conditions, by, lengths, &mut run.watch()).unwrap();
            let acyclic = Acyclic::new(&graph.simple, &mut run.watch())
                .unwrap()
                .filter(|_| !closed && by != Cells::Total);
            recurrences += usize::from(acyclic.is_some());
            let forms = sum.forms();
            for (terms, acyclic) in
                forms.iter().map(|terms| (terms, None)).chain([(&forms[0], acyclic.as_ref())])
            {
                let mut summed = blank();
                selection.add_up(&sum, terms, acyclic, &mut summed, run).unwrap();
                assert_eq!(entries(&summed), entries(&lock(&walked)), "seed {seed}");
            }
        }
        assert!(recurrences > 100);
    }
}
