//! Picks a method for a part, by comparing forecasts.
//!
//! A first look is cheap and rough. It is refined only as far as the predicted run makes worthwhile, so
//! planning stays a small share of any count. A method with an overhead is a challenger: it is asked only
//! when the best of the others leaves room for that.

use std::cell::RefCell;

use crate::engines::{Budget, Engine, Memo, Method, Probe, Recipe, methods};
use crate::error::{Error, Result};
use crate::forecast::Forecast;
use crate::part::Part;
use crate::run::{Profile, Run};

/// The paths that a first look follows, and the most after which there is no closer look.
const GLANCE: usize = 32;
const MOST_PATHS: usize = 4096;

/// The share of the predicted time that a closer look may take, and its most nanoseconds.
pub(super) const SHARE: f64 = 0.02;
pub(super) const CLOSEST_LOOK: f64 = 2e7;

/// A challenger is asked if its overhead is less than this share of the time to beat.
pub(super) const OVERHEAD_SHARE: f64 = 0.1;

/// A first look can be wrong by this factor.
const DOUBT: f64 = 30.0;

/// About the nanoseconds of a first look at the methods, in a small graph. A count that takes fewer is
/// not worth a challenge.
const FIRST_LOOK: f64 = 5e5;

/// The nanoseconds that a process is expected to last, if its work is saved or sent away: a day.
const UPTIME: f64 = 8.64e13;

/// A quick challenger that beats a first look at the others by this factor spares them a closer one.
const CLEAR_LEAD: f64 = 8.0;

/// The forecast for another form of a part may be too low by this factor.
const OTHER_FORM: f64 = 3.0;

/// A challenger that was this many times slower than the time to beat is not asked again.
const OUTCLASSED: f64 = 1e9;

/// A method, with what its forecast has found.
pub(super) struct Choice {
    pub method: &'static dyn Method,
    pub forecast: Forecast,
    /// The memory as the method forecast it, which may be that of all threads.
    pub bytes: f64,
    pub profile: Profile,
    pub memo: Memo,
    pub fits: bool,
    /// The predicted nanoseconds of the best other method that fits.
    pub rival: f64,
    /// Whether the count is proven to be short.
    pub is_trivial: bool,
    pub is_refused: bool,
}

impl Choice {
    fn new(method: &'static dyn Method, forecast: Forecast, profile: Profile, run: &Run) -> Self {
        let fits = run.memory.is_negligible(forecast.bytes as usize)
            || forecast.bytes <= run.planned_bytes(forecast.bytes) as f64;
        let memo = Memo::default();
        Self {
            method,
            forecast,
            bytes: forecast.bytes,
            profile,
            memo,
            fits,
            rival: f64::INFINITY,
            is_trivial: false,
            is_refused: false,
        }
    }

    /// It stands in for a method, where the engine has none that takes the part.
    pub fn refused(engine: &'static Engine) -> Self {
        let forecast = Forecast { nanoseconds: f64::INFINITY, bytes: 0.0 };
        let (profile, memo) = Default::default();
        Self {
            method: engine.methods[0],
            forecast,
            bytes: 0.0,
            profile,
            memo,
            fits: false,
            rival: f64::INFINITY,
            is_trivial: false,
            is_refused: true,
        }
    }

    /// The nanoseconds, if it fits.
    pub fn time(&self) -> f64 {
        if self.fits { self.forecast.nanoseconds } else { f64::INFINITY }
    }

    fn ahead_of(self, other: &Self) -> Self {
        Self { rival: self.rival.min(other.time()), ..self }
    }

    /// The quickest that fits, or else the smallest, and the others in that order.
    fn best_of(mut choices: Vec<Self>) -> Option<(Self, Vec<Self>)> {
        choices.sort_by(|a, b| {
            a.time().total_cmp(&b.time()).then(a.forecast.bytes.total_cmp(&b.forecast.bytes))
        });
        let first = (!choices.is_empty()).then(|| choices.remove(0))?;
        Some((choices.iter().fold(first, Self::ahead_of), choices))
    }
}

/// Which methods may compete for a part, and what is known of them from earlier attempts.
#[derive(Clone, Default)]
pub(super) struct Restrictions {
    pub engine: Option<&'static Engine>,
    /// The label of the one method with which work has been saved.
    pub saved: Option<String>,
    /// Methods that were stopped, with the least nanoseconds that they take. Infinity if they ran
    /// out of memory.
    pub setbacks: Vec<(&'static str, f64)>,
    /// Methods that ran out of memory and may try again, with the most bytes that they may then forecast.
    pub ceilings: Vec<(&'static str, f64)>,
    /// Challengers that were outclassed, with the time that they had to beat.
    outclassed: RefCell<Vec<(&'static str, f64)>>,
}

impl Restrictions {
    pub fn new(part: &Part, engine: Option<&'static Engine>, run: &Run) -> Result<Self> {
        let may_be_saved = run.host().is_resuming() && part.roots() > 0;
        let saved = if may_be_saved { run.host().saved_method(&part.to_bytes()?) } else { None };
        Ok(Self { saved, ..Self::of(engine) })
    }

    pub fn of(engine: Option<&'static Engine>) -> Self {
        Self { engine, ..Self::default() }
    }

    fn ceiling(&self, method: &dyn Method) -> f64 {
        let own = self.ceilings.iter().filter(|(name, _)| *name == method.name());
        own.map(|&(_, bytes)| bytes).fold(f64::INFINITY, f64::min)
    }

    /// With a far longer time to beat, a challenger would try harder.
    fn is_outclassed(&self, method: &dyn Method, rival: f64) -> bool {
        self.outclassed
            .borrow()
            .iter()
            .any(|&(name, earlier)| name == method.name() && rival < DOUBT * earlier)
    }

    fn least_nanoseconds(&self, method: &dyn Method) -> f64 {
        let own = self.setbacks.iter().filter(|(name, _)| *name == method.name());
        own.map(|&(_, least)| least).fold(0.0, f64::max)
    }

    fn methods(&self) -> impl Iterator<Item = &'static dyn Method> {
        let is_admitted = move |method: &dyn Method| match &self.saved {
            Some(saved) => Recipe::name_in(saved) == method.name(),
            None => self.least_nanoseconds(method).is_finite(),
        };
        methods(self.engine.filter(|_| self.saved.is_none())).filter(move |&method| is_admitted(method))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Chooser<'a> {
    pub run: &'a Run<'a>,
    /// The most nanoseconds for a closer look.
    pub budget: f64,
    /// Those of another form of the part. No challenger need try hard that would be much slower.
    pub to_beat: f64,
}

impl<'a> Chooser<'a> {
    pub fn closest(run: &'a Run<'a>) -> Self {
        Self { run, budget: CLOSEST_LOOK, to_beat: f64::INFINITY }
    }

    pub fn choose(&self, part: &Part, restrictions: &Restrictions) -> Result<Choice> {
        if let Some(trivial) = self.trivial(part, restrictions) {
            return Ok(trivial);
        }
        let admitted = Vec::from_iter(restrictions.methods().filter(|method| method.takes(part)));
        let (mut candidates, mut challengers) = (Vec::new(), Vec::new());
        for &method in &admitted {
            let is_better =
                |other: &&dyn Method| other.name() != method.name() && other.supersedes(part, method);
            match method.overhead(part) {
                _ if admitted.iter().any(is_better) => {}
                Some(overhead) => challengers.push((method, overhead)),
                None => candidates.push(method),
            }
        }
        challengers.sort_by(|a, b| a.1.total_cmp(&b.1));
        let challenge =
            |rival: f64, share: f64| self.challenge(part, restrictions, &challengers, rival, share);
        if candidates.is_empty() {
            let unfit = || Error::Invalid("no method takes the part".into());
            return challenge(f64::INFINITY, 1.0)?.ok_or_else(unfit);
        }
        // Long paths in a small graph are often counted before the other methods could be looked at.
        if candidates.len() > 1
            && 2 * part.lengths.max > part.graph.order()
            && let Some(early) = challenge(FIRST_LOOK, 0.25)?.filter(|early| early.time() < FIRST_LOOK)
        {
            return Ok(early);
        }
        let challenge = |rival: f64| match rival > FIRST_LOOK {
            true => challenge(rival.min(OTHER_FORM * self.to_beat), OVERHEAD_SHARE),
            false => Ok(None),
        };
        let mut early = None;
        let best = self.refine(part, restrictions, candidates, &mut |first| {
            let lead = first.forecast.nanoseconds / CLEAR_LEAD;
            let to_beat = lead.min(self.budget / SHARE);
            // One that has come near has had the whole budget, and would do no better if it were asked again.
            early =
                challenge(to_beat)?.filter(|challenger| challenger.time() < lead.min(CLEAR_LEAD * to_beat));
            Ok(early.is_some())
        })?;
        Ok(match if early.is_some() { early } else { challenge(best.time())? } {
            Some(challenger) if self.is_worth_trying(&challenger, best.time()) => {
                Choice { fits: true, ..challenger }.ahead_of(&best)
            }
            Some(challenger) => best.ahead_of(&challenger),
            None => best,
        })
    }

    /// The best of the methods that need no blocks, unless those would gain it more than `cutting` them takes.
    pub fn without_blocks(
        &self,
        part: &Part,
        restrictions: &Restrictions,
        cutting: f64,
    ) -> Result<Option<Choice>> {
        if restrictions.saved.is_some() {
            return self.choose(part, restrictions).map(Some);
        }
        let mut best: Option<Choice> = None;
        let mut able = Vec::from_iter(restrictions.methods().filter(|method| method.blocks_gain().is_some()));
        able.sort_by_key(|method| method.overhead(part).is_some());
        for method in able {
            let to_beat = best.as_ref().map_or(cutting, Choice::time);
            if method.overhead(part).is_none_or(|overhead| overhead < to_beat) && method.takes(part) {
                let budget = Budget::of_paths(GLANCE, self.run.planned_bytes(to_beat.min(cutting)));
                let choices = best.into_iter().chain([self.look(method, part, budget, restrictions)?.0]);
                best = Choice::best_of(choices.collect()).map(|(best, _)| best);
            }
        }
        let gain = |best: &Choice| best.method.blocks_gain().unwrap_or(1.0) * best.forecast.nanoseconds;
        Ok(best.filter(|best| best.fits && gain(best) < cutting))
    }

    /// The best of the `challengers` whose overhead is below a `share` of the time to beat.
    fn challenge(
        &self,
        part: &Part,
        restrictions: &Restrictions,
        challengers: &[(&'static dyn Method, f64)],
        mut rival: f64,
        share: f64,
    ) -> Result<Option<Choice>> {
        let mut choices = Vec::new();
        for &(method, overhead) in challengers {
            if overhead < share * rival && !restrictions.is_outclassed(method, rival) {
                let glance = Budget::of_paths(GLANCE, self.run.planned_bytes(0.0));
                let budget = Budget { nanoseconds: self.budget, rival, ..glance };
                let choice = self.look(method, part, budget, restrictions)?.0;
                if choice.forecast.nanoseconds > OUTCLASSED * rival {
                    restrictions.outclassed.borrow_mut().push((method.name(), rival));
                }
                rival = rival.min(method.doubt().time * choice.time());
                choices.push(choice);
            }
        }
        // One that seems too large may still be the one to try.
        let mut doubtful = (0..choices.len()).filter(|&own| !choices[own].fits);
        let rival = choices.iter().map(Choice::time).fold(f64::INFINITY, f64::min);
        if let Some(own) =
            doubtful.find(|&own| rival.is_finite() && self.is_worth_trying(&choices[own], rival))
        {
            return Ok(Some(Choice { rival, ..choices.swap_remove(own) }));
        }
        Ok(Choice::best_of(choices).map(|(best, _)| best))
    }

    /// One that seems too large is still tried within its doubt, if it is as many times quicker.
    fn is_worth_trying(&self, challenger: &Choice, rival: f64) -> bool {
        let (Forecast { nanoseconds, bytes }, doubt) = (challenger.forecast, challenger.method.doubt());
        let excess = (bytes / self.run.planned_bytes(bytes) as f64).max(1.0);
        excess <= doubt.memory && excess.max(doubt.time) * nanoseconds < rival
    }

    /// A method that is proven to be quick.
    pub fn trivial(&self, part: &Part, restrictions: &Restrictions) -> Option<Choice> {
        let with_forecast = |method: &'static dyn Method| Some((method, method.trivial_forecast(part)?));
        let (method, forecast) = match part.roots() {
            // No method will be run.
            0 => (methods(None).next()?, Forecast::default()),
            _ => restrictions.methods().find_map(with_forecast)?,
        };
        let profile = Profile::even(method.roots(part));
        Some(Choice { is_trivial: true, ..Choice::new(method, forecast, profile, self.run) })
    }

    /// The cheapest of the `candidates`. `is_beaten` is shown the first look, and may call off a closer one.
    fn refine(
        &self,
        part: &Part,
        restrictions: &Restrictions,
        mut candidates: Vec<&'static dyn Method>,
        is_beaten: &mut dyn FnMut(&Choice) -> Result<bool>,
    ) -> Result<Choice> {
        let size = part.graph.extent();
        let (mut budget, mut dropped) =
            (Budget::of_paths(GLANCE, self.run.planned_bytes(0.0)), f64::INFINITY);
        loop {
            let (mut spent, mut choices) = (4 * size, Vec::new());
            for &method in &candidates {
                let (choice, work) = self.look(method, part, budget, restrictions)?;
                choices.push(choice);
                spent += work;
            }
            let (best, others) = Choice::best_of(choices).expect("the best candidate stays");
            let best = Choice { rival: best.rival.min(dropped), ..best };
            let nanoseconds = best.forecast.nanoseconds;
            let share = SHARE * self.run.planning_share();
            let allowed = (share * nanoseconds + 20.0 * size as f64).min(self.budget);
            let scale = (allowed / spent as f64).min(30.0);
            if scale < 2.5 || budget.paths > MOST_PATHS || (budget.paths == GLANCE && is_beaten(&best)?) {
                return Ok(best);
            }
            let doubt = if nanoseconds > 1e9 { DOUBT * DOUBT } else { DOUBT };
            candidates = vec![best.method];
            for other in others {
                if other.forecast.nanoseconds <= doubt * nanoseconds {
                    candidates.push(other.method);
                } else {
                    dropped = dropped.min(other.time());
                }
            }
            budget =
                Budget::of_paths((budget.paths as f64 * scale) as usize, self.run.planned_bytes(nanoseconds));
        }
    }

    /// Asks a method for its forecast. Also returns the nanoseconds that its sampling took.
    fn look(
        &self,
        method: &'static dyn Method,
        part: &Part,
        budget: Budget,
        restrictions: &Restrictions,
    ) -> Result<(Choice, usize)> {
        let ceiling = restrictions.ceiling(method);
        let mut probe = Probe::new(part, Budget { ceiling, ..budget }, self.run);
        let out_of_reach = Forecast { nanoseconds: f64::INFINITY, bytes: f64::INFINITY };
        let mut forecast = match method.forecast(part, &mut probe) {
            // Another method may fit. If it is the call that is short of memory, the next poll says so again.
            Err(Error::Memory(_)) if method.doubt().is_of_memory() => out_of_reach,
            forecast => Some(forecast?).filter(|forecast| forecast.bytes <= ceiling).unwrap_or(out_of_reach),
        };
        probe.watch.after_pass(part.graph.extent())?;
        forecast.nanoseconds = forecast.nanoseconds.max(restrictions.least_nanoseconds(method));
        let (machine, roots) =
            (self.run.planned_for, probe.planned_roots.unwrap_or_else(|| method.roots(part)));
        let is_sent = roots > 1 && self.run.workers().is_some();
        let threads = match method.has_own_threads() && !is_sent {
            true => machine.map_or_else(|| self.run.threads(), |machine| machine.threads) as f64,
            false => 1.0,
        };
        forecast.bytes /= threads;
        if let Some(machine) = machine {
            // What stays in this process has all of the method's threads.
            let own = || method.grain(part, forecast.nanoseconds);
            let grain = probe.planned_roots.map_or_else(own, |roots| 1.0 / f64::from(roots)) / threads;
            forecast.nanoseconds = with_grain(forecast.nanoseconds, grain, machine.cores);
        }
        let (choice, work) =
            (Choice::new(method, forecast, probe.profile(roots), self.run), probe.watch.work());
        Ok((Choice { memo: probe.memo, bytes: forecast.bytes * threads, ..choice }, work))
    }
}

/// The nanoseconds of work that is saved or sent away, if a `grain` of it can be neither cut nor paused.
/// The other cores wait for that share, and a failure sends it back to its start.
fn with_grain(nanoseconds: f64, grain: f64, cores: usize) -> f64 {
    let longest = grain * nanoseconds;
    let failures = (longest / UPTIME).clamp(1e-9, 3.0);
    let attempts = failures.exp_m1() / failures;
    nanoseconds.max(longest * cores as f64) * attempts
}
