//! Decides how to sample each length, and for how long.
//!
//! A pilot tries every strategy. Each length then gets fresh samples from the one that did best, so
//! that the choice does not bias the estimate.

use fastrand::Rng;

use super::moments::{Moments, Precision};
use super::population::Population;
use super::sampler::{Sampler, Strategy};
use super::stream::Stream;
use super::weighted::Weighing;
use crate::error::Result;
use crate::query::{Lengths, Query};
use crate::run::Run;

/// The least and the most work for each strategy's pilot, in about nanoseconds.
const PILOT: [f64; 2] = [2e6, 3e8];

/// Between those, the share of the likely total.
const PILOT_SHARE: f64 = 0.01;

/// A pilot that tunes the roots repays its work, so it gets this share, up to this much.
const TUNING_SHARE: f64 = 0.1;
const MOST_TUNING: f64 = 1e9;

/// A pilot of fewer samples says nothing.
const LEAST_PILOT_SAMPLES: f64 = 32.0;

/// Without a timeout, a length is given up after the first much work if its samples still support
/// no interval, or if it would need more than the second.
const MOST_UNSUPPORTED_WORK: f64 = 1e10;
const MOST_NEEDED_WORK: f64 = 6e11;

pub struct Request {
    /// All cycles, or paths.
    pub query: Query,
    /// Lengths under 3 are left out: they are quickly counted.
    pub lengths: Lengths,
    pub weighing: Weighing,
    pub precision: Precision,
    pub seed: u64,
    /// Whether to go on until the timeout, however hopeless a length looks.
    pub persistent: bool,
}

pub(super) struct Schedule<'a> {
    population: &'a Population,
    request: &'a Request,
    run: &'a Run<'a>,
    samplers: Vec<Sampler>,
    pilots: Vec<Stream>,
    streams: Vec<Stream>,
    /// By length, the place of its strategy.
    choices: Vec<usize>,
    /// By length, the pilot's samples on which that choice was made.
    evidence: Vec<Moments>,
}

impl<'a> Schedule<'a> {
    pub fn new(population: &'a Population, request: &'a Request, run: &'a Run<'a>) -> Self {
        let (lengths, mut seeds) = (population.possible.len(), Rng::with_seed(request.seed));
        let strategies = Strategy::all(population, run);
        let [pilots, streams] = [(); 2].map(|()| {
            strategies.iter().map(|&strategy| Stream::new(strategy, population, &mut seeds)).collect()
        });
        Self {
            population,
            request,
            run,
            samplers: Vec::new(),
            pilots,
            streams,
            choices: vec![0; lengths],
            evidence: vec![Moments::default(); lengths],
        }
    }

    /// The samples of a length so far. The pilot's serve only if the time ran out before as many others came.
    pub fn moments(&self, length: usize) -> Moments {
        let choice = self.choices[length];
        let fresh = self.streams[choice].moments[length];
        if fresh.has_converged(self.request.precision) {
            return fresh;
        }
        let others = [self.pilots[choice].moments[length], self.evidence[length]];
        others.into_iter().fold(fresh, |most, other| if other.count > most.count { other } else { most })
    }

    pub fn carry_out(&mut self) -> Result<()> {
        self.pilot()?;
        for (stream, pilot) in self.streams.iter_mut().zip(&mut self.pilots) {
            stream.tuning = pilot.tuning.take();
        }
        loop {
            let spent: f64 = self.pilots.iter().chain(&self.streams).map(|stream| stream.work).sum();
            let mut left = 0.0;
            for choice in 0..self.streams.len() {
                let is_own =
                    |length: usize| self.population.possible[length] && self.choices[length] == choice;
                let needs = (0..self.choices.len()).filter(|&length| is_own(length));
                let needs = needs.filter_map(|length| Some((length, self.need(length, spent)?)));
                let Some((longest, need)) = needs.reduce(|a, b| (b.0, a.1.max(b.1))) else { continue };
                // A root's own look-ahead can leave out the lengths that are done.
                let per_root = self.streams[choice].strategy.per_root;
                let is_wanted =
                    |length: usize| is_own(length) && !(per_root && self.need(length, spent).is_none());
                let wanted = Vec::from_iter((0..=longest).map(is_wanted));
                let stream = &mut self.streams[choice];
                // A round that the timeout cuts short is lost, so rounds stay small.
                let work = (stream.work / 8.0).max(need.min(stream.work).min(1e8));
                stream.extend(self.population, (&wanted, work), &mut self.samplers, self.run)?;
                left +=
                    need.min(if need.is_finite() { MOST_NEEDED_WORK } else { MOST_UNSUPPORTED_WORK }) + 1.0;
            }
            if left == 0.0 {
                return Ok(());
            }
            self.run.report(spent / (spent + left));
        }
    }

    /// About the work that a length still needs, unless it is done or given up.
    fn need(&self, length: usize, spent: f64) -> Option<f64> {
        let (stream, precision) = (&self.streams[self.choices[length]], self.request.precision);
        let moments = &stream.moments[length];
        let need = (moments.shortfall(precision) - 1.0).max(0.0) * stream.work.max(1.0);
        let hopeful = spent < MOST_UNSUPPORTED_WORK || (moments.is_supported() && need < MOST_NEEDED_WORK);
        (!moments.has_converged(precision) && (self.request.persistent || hopeful)).then_some(need)
    }

    fn pilot(&mut self) -> Result<()> {
        let (mut budget, mut total) = (PILOT[0], 0.0);
        loop {
            let mut dearest: f64 = 0.0;
            for pilot in &mut self.pilots {
                // A strategy whose samples are dear is tried only when the others do badly.
                let allowance = (4.0 * budget).max(MOST_UNSUPPORTED_WORK.min(total) / 10.0);
                while pilot.work < budget || pilot.samples < LEAST_PILOT_SAMPLES {
                    let least = LEAST_PILOT_SAMPLES * dearest.max(pilot.work_per_sample());
                    if dearest > 0.0 && least > allowance {
                        break;
                    }
                    let work = (budget.max(least) - pilot.work).min(4.0 * pilot.work).min(1e8);
                    let wanted = &self.population.possible;
                    pilot.extend(self.population, (wanted, work), &mut self.samplers, self.run)?;
                }
                dearest = dearest.max(pilot.work_per_sample());
            }
            let first = total == 0.0;
            total = self.choose();
            let tunes = self.pilots[0].tuning.is_some();
            let for_tuning = if tunes { MOST_TUNING.min(TUNING_SHARE * self.likely_work()) } else { 0.0 };
            let enough = PILOT[1].min(PILOT_SHARE * total).max(for_tuning);
            if !first && budget >= enough {
                return Ok(());
            }
            let next = (4.0 * budget).min(1.5 * enough).max(budget);
            if tunes && next >= 2.0 * budget {
                // The samples from before the tuning would misstate what a strategy can do now.
                self.pilots.iter_mut().filter(|pilot| pilot.work < next / 2.0).for_each(Stream::restart);
            }
            budget = next;
        }
    }

    /// The most work that a length with any hits is likely to need.
    fn likely_work(&self) -> f64 {
        let work = |(length, &choice): (usize, &usize)| {
            let pilot = &self.pilots[choice];
            pilot.work * pilot.moments[length].shortfall(self.request.precision)
        };
        self.choices.iter().enumerate().map(work).filter(|work| work.is_finite()).fold(0.0, f64::max)
    }

    /// Picks a strategy for each length, and returns the most work that a length is likely to need.
    fn choose(&mut self) -> f64 {
        let tried =
            Vec::from_iter((0..self.pilots.len()).filter(|&i| self.pilots[i].samples >= LEAST_PILOT_SAMPLES));
        let (mut most, mut shared) = (1.0, None);
        for length in (0..self.choices.len()).rev().filter(|&length| self.population.possible[length]) {
            // A strategy that misses much of the mass looks calm, but falls short of the others.
            let proven =
                tried.iter().map(|&i| self.pilots[i].moments[length].mass_bound(-3.0)).fold(0.0, f64::max);
            let work = |choice: usize| {
                let pilot = &self.pilots[choice];
                let moments = &pilot.moments[length];
                if moments.mass_bound(3.0) < proven {
                    f64::INFINITY
                } else {
                    pilot.work * moments.shortfall(self.request.precision)
                }
            };
            // The samples for a greater length serve this one too.
            let net_work = |&choice: &usize| work(choice) * if Some(choice) == shared { 0.4 } else { 1.0 };
            let best =
                tried.iter().copied().rev().min_by(|a, b| net_work(a).total_cmp(&net_work(b))).unwrap_or(0);
            (most, shared) = (work(best).max(most), Some(best));
            self.choices[length] = best;
            self.evidence[length] = self.pilots[best].moments[length];
        }
        most
    }
}
