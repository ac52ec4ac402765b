//! A part, with the method that will count it unless that falls behind or runs out of memory.

use std::sync::Mutex;

use super::choice::{Choice, Chooser, Restrictions};
use crate::engines::{Engine, Interim, Recipe, Setup};
use crate::error::{Error, Result};
use crate::part::Part;
use crate::reduce::{Contraction, Quotient};
use crate::ring::Kind;
use crate::run::{Pace, Poll, Profile, Run, lock, unlock};
use crate::tally::{Mergeable, Tally};

/// When a method that should have fitted runs out of memory, the result may be to blame. So another takes
/// over only if it is predicted to take no more than this many times as long, or than so many nanoseconds.
const STAND_IN_FACTOR: f64 = 100.0;
const STAND_IN_NANOSECONDS: f64 = 1e10;

/// About the nanoseconds that counting floats as integers adds, and those for each entry of the result.
const SCALING: (f64, f64) = (3e8, 2e4);

/// After any other, no method takes over that is predicted to take more nanoseconds: four months.
const FUTILE: f64 = 1e16;

/// A method that has run out of memory tries again with a plan for this share of it, and so many times at most.
const ECONOMY: f64 = 0.8;
const MOST_ECONOMIES: usize = 5;

/// How a part's counts become those of a larger one.
pub(super) enum StandsFor {
    Contraction(Contraction),
    Quotient(Quotient),
}

pub(super) struct PlannedPart {
    pub part: Part,
    pub choice: Choice,
    stands_for: Option<StandsFor>,
    restrictions: Restrictions,
}

impl PlannedPart {
    pub fn new(part: Part, engine: Option<&'static Engine>, chooser: Chooser) -> Result<Self> {
        let restrictions = Restrictions::new(&part, engine, chooser.run)?;
        Self::within(part, restrictions, chooser)
    }

    /// With a method that is chosen anew.
    pub fn reconsidered(self, chooser: Chooser) -> Result<Self> {
        Ok(Self { stands_for: self.stands_for, ..Self::within(self.part, self.restrictions, chooser)? })
    }

    fn within(part: Part, restrictions: Restrictions, chooser: Chooser) -> Result<Self> {
        let choice = match (chooser.choose(&part, &restrictions), restrictions.engine) {
            // Another form of the part may yet be taken.
            (Err(Error::Invalid(_)), Some(engine)) => Choice::refused(engine),
            (choice, _) => choice?,
        };
        Ok(Self { choice, part, stands_for: None, restrictions })
    }

    /// For a graph that has not been cut into blocks, if that would take more nanoseconds than it gains.
    pub fn uncut(
        part: Part,
        engine: Option<&'static Engine>,
        cutting: f64,
        chooser: Chooser,
    ) -> Result<Option<Self>> {
        let restrictions = Restrictions::new(&part, engine, chooser.run)?;
        let choice = chooser.without_blocks(&part, &restrictions, cutting)?;
        Ok(choice.map(|choice| Self { choice, part, stands_for: None, restrictions }))
    }

    /// If a method is proven to be quick.
    pub fn trivial(part: Part, engine: Option<&'static Engine>, chooser: Chooser) -> Option<Self> {
        let restrictions = Restrictions::of(engine);
        let choice = chooser.trivial(&part, &restrictions)?;
        Some(Self { choice, part, stands_for: None, restrictions })
    }

    pub fn nanoseconds(&self) -> f64 {
        self.choice.forecast.nanoseconds
    }

    /// The same if floats should cancel.
    pub fn sure_nanoseconds(&self) -> f64 {
        let may_cancel = !self.part.arithmetic.is_exact() && self.choice.method.interim(&self.part).is_some();
        if may_cancel {
            self.choice.rival.min(self.as_integers(self.nanoseconds()))
        } else {
            self.nanoseconds()
        }
    }

    /// About the nanoseconds in which the caller can have it counted as integers, given those for floats.
    fn as_integers(&self, nanoseconds: f64) -> f64 {
        let Part { graph, lengths, cells, .. } = &self.part;
        let entries = (cells * lengths.max) as f64;
        graph.slowdown_as_integers(lengths.max) * nanoseconds + SCALING.0 + SCALING.1 * entries
    }

    /// Fails if the named engine does not take it.
    pub fn check(&self) -> Result<()> {
        self.restrictions
            .engine
            .filter(|_| self.choice.is_refused)
            .map_or(Ok(()), |engine| Err(engine.refusal()))
    }

    /// Whether a checkpoint holds work on it.
    pub fn is_saved(&self) -> bool {
        self.restrictions.saved.is_some()
    }

    pub fn standing_for(self, larger: StandsFor) -> Self {
        Self { stands_for: Some(larger), ..self }
    }

    /// The least is the best. Saved work comes first, since it may have been planned by another release.
    pub fn rank(&self) -> (bool, bool, f64) {
        (!self.is_saved(), !self.choice.fits, self.nanoseconds())
    }

    pub fn cheaper(self, other: Self) -> Self {
        if other.rank() < self.rank() { other } else { self }
    }

    /// The counts, in a tally of their own. An exact one keeps whatever a contraction gives it.
    pub fn solve(&self, run: &Run) -> Result<Tally> {
        let Part { graph, lengths, cells, .. } = &self.part;
        let kind = graph.forward().kind();
        let (lengths, cells, kind) = match &self.stands_for {
            Some(StandsFor::Contraction(Contraction { lengths, cells, .. })) => (lengths, cells, Kind::Exact),
            Some(StandsFor::Quotient(Quotient { lengths, cells, .. })) => (lengths, cells, kind),
            None => (lengths, cells, kind),
        };
        filled(Tally::new(lengths.max, *cells, kind, &run.memory)?, |tally| self.add_to(tally, run))
    }

    pub fn add_to(&self, tally: &Mutex<Tally>, run: &Run) -> Result<()> {
        let Part { graph, lengths, cells, .. } = &self.part;
        let own =
            |kind| filled(Tally::new(lengths.max, *cells, kind, &run.memory)?, |own| self.count(own, run));
        match &self.stands_for {
            None => self.count(tally, run),
            Some(StandsFor::Contraction(contraction)) => {
                own(Kind::Exact).map(|own| contraction.expand(&own, &mut lock(tally)))
            }
            Some(StandsFor::Quotient(quotient)) => {
                quotient.expand(&own(graph.forward().kind())?, &mut lock(tally), &mut run.watch())
            }
        }
    }

    fn count(&self, tally: &Mutex<Tally>, run: &Run) -> Result<()> {
        // Many short parts may each end before their first look at the watch.
        run.watch().check()?;
        run.begin_part(self.nanoseconds());
        let has_roots = self.part.roots() > 0;
        if has_roots && self.choice.is_trivial {
            self.attempt((&self.choice, None), Pace::FREE, tally, run)?;
        } else if has_roots && lock(tally).is_empty() {
            self.persevere(tally, run)?;
        } else if has_roots {
            let own = Mutex::new(lock(tally).blank());
            self.persevere(&own, run)?;
            lock(tally).absorb(unlock(own));
        }
        self.part.single_arcs().for_each(|(cell, weight)| lock(tally).add(1, cell, weight));
        Ok(())
    }

    /// Tries one method after another. The tally must be empty, since a failure empties it again.
    fn persevere(&self, tally: &Mutex<Tally>, run: &Run) -> Result<()> {
        let (mut restrictions, mut replanned) = (self.restrictions.clone(), None);
        loop {
            let choice = replanned.as_ref().unwrap_or(&self.choice);
            let (method, nanoseconds) = (choice.method, choice.forecast.nanoseconds);
            // With a named engine, a new plan serves only to have a long count saved or sent away.
            let may_replan = restrictions.engine.is_none() || run.planned_for.is_some();
            let pace = match restrictions.saved {
                Some(_) => Pace::FREE,
                None => Pace::new(nanoseconds, choice.rival, may_replan),
            };
            let saved = restrictions.saved.as_deref();
            let Err(failure) = self.attempt((choice, saved), pace, tally, run) else { return Ok(()) };
            lock(tally).check()?;
            let (least, affordable) = match failure {
                Error::Overdue { nanoseconds } => (nanoseconds, f64::INFINITY),
                // Saved work is worth more memory.
                Error::Memory(_) if saved.is_some() && run.is_cramped() => return Err(failure),
                Error::Memory(_) if method.doubt().is_of_memory() => (f64::INFINITY, FUTILE),
                Error::Cancellation => (f64::INFINITY, self.as_integers(nanoseconds)),
                Error::Memory(_) if restrictions.saved.is_none() => {
                    (f64::INFINITY, (STAND_IN_FACTOR * nanoseconds).max(STAND_IN_NANOSECONDS))
                }
                _ => return Err(failure),
            };
            restrictions.saved = None;
            let may_economise = method.can_economise() && restrictions.ceilings.len() < MOST_ECONOMIES;
            if may_economise && matches!(failure, Error::Memory(_)) {
                restrictions.ceilings.push((method.name(), ECONOMY * choice.bytes));
            } else {
                restrictions.setbacks.push((method.name(), least));
            }
            lock(tally).clear();
            let next = match Chooser::closest(run).choose(&self.part, &restrictions) {
                Ok(next) if least.is_finite() || (next.fits && next.forecast.nanoseconds <= affordable) => {
                    next
                }
                Ok(_) | Err(Error::Invalid(_)) => return Err(failure),
                Err(error) => return Err(error),
            };
            run.restart_part(next.forecast.nanoseconds);
            replanned = Some(next);
        }
    }

    /// `saved` is the label under which a checkpoint holds work with the chosen method.
    fn attempt(
        &self,
        (choice, saved): (&Choice, Option<&str>),
        pace: Pace,
        tally: &Mutex<Tally>,
        run: &Run,
    ) -> Result<()> {
        let (Choice { method, memo, .. }, part) = (choice, &self.part);
        let settle = || run.attempt(Pace::FREE, || method.recipe(part, memo, run));
        let recipe = saved.map_or_else(settle, Recipe::in_label)?;
        let Some(Interim { rows, cells }) = method.interim(part) else {
            self.do_shards((choice, recipe.as_ref()), pace, tally, run)?;
            let primes = recipe.map(|recipe| recipe.primes).filter(|primes| primes.count > 0);
            return primes.map_or(Ok(()), |primes| lock(tally).wrap(&primes.product(), &mut run.watch()));
        };
        let blank = lock(tally).reshaped(rows, cells, &run.memory)?;
        let interim = filled(blank, |interim| self.do_shards((choice, recipe.as_ref()), pace, interim, run))?;
        method.conclude(part, &interim, &mut lock(tally), &mut run.watch())
    }

    fn do_shards(
        &self,
        (choice, recipe): (&Choice, Option<&Recipe>),
        pace: Pace,
        tally: &Mutex<Tally>,
        run: &Run,
    ) -> Result<()> {
        let (Choice { method, forecast, profile, memo, .. }, part) = (choice, &self.part);
        let seconds = forecast.nanoseconds / 1e9;
        if run.host().takes(seconds) || self.is_saved() {
            return run.delegate(
                part.to_bytes()?,
                Recipe::label(method.name(), recipe)?,
                seconds,
                pace,
                tally,
            );
        }
        let outcome = run.attempt(pace, || {
            let setup = match choice.is_trivial && run.memory.is_negligible(forecast.bytes as usize) {
                true => Setup::within(forecast.bytes as usize, memo, run),
                false => Setup::new(*method, part, Some(*forecast), memo, run)?,
            };
            let counter = method.counter(part, Setup { recipe, ..setup })?;
            let settled = recipe.map(|recipe| Profile::even(recipe.roots));
            let profile = settled.as_ref().unwrap_or(profile);
            match method.has_own_threads() {
                true => run.execute_alone(&mut *counter.worker(tally), profile),
                false => run.execute(&*counter, (profile, forecast.nanoseconds), tally),
            }
        });
        memo.forget();
        outcome
    }
}

fn filled(tally: Tally, fill: impl FnOnce(&Mutex<Tally>) -> Result<()>) -> Result<Tally> {
    let shared = Mutex::new(tally);
    fill(&shared)?;
    let tally = unlock(shared);
    tally.check().map(|()| tally)
}

#[cfg(test)]
mod tests {
    use std::num::NonZero;

    use super::*;
    use crate::engines::method_named;
    use crate::forecast::Forecast;
    use crate::graph::Edges;
    use crate::part::Wanted;
    use crate::query::Lengths;
    use crate::ring::Number;
    use crate::run::Limits;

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
            let edges = Edges { tails: tails.into(), heads: heads.into(), weights: None };
            let graph = crate::build_graph(ORDER as usize, false, &edges, &run).unwrap().simple;
            let lengths = Lengths { min: 3, max: ORDER as usize };
            let part = Part::new(&graph, Wanted::Cycles((0..ORDER - 2).collect()), lengths, 1);
            let mut part = PlannedPart::new(part, None, Chooser::closest(&run)).unwrap();
            let (method, forecast) =
                (method_named("walks").unwrap(), Forecast { nanoseconds: 1e5, bytes: 0.0 });
            part.choice =
                Choice { method, forecast, profile: Profile::even(ORDER - 2), rival, ..part.choice };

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
