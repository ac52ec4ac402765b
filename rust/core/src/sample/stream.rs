//! The samples of one strategy.
//!
//! They are drawn in numbered chunks, each from its own seed, and added up in order. How many are
//! drawn depends on counted work and never on the clock, so the threads make no difference.

use fastrand::Rng;

use super::moments::{Moments, Observation};
use super::population::Population;
use super::sampler::{Sampler, Strategy};
use super::tuning::Tuning;
use crate::error::{Error, Result};
use crate::run::Run;

/// The work of a chunk, in about nanoseconds.
const CHUNK: f64 = 3e5;

/// The most observations that are held before they are added up.
const MOST_HELD: usize = 1 << 20;

/// The least work between revisions of the roots' chances, for each vertex.
const REVISION: f64 = 100.0;

pub(super) struct Stream {
    pub strategy: Strategy,
    /// By length.
    pub moments: Vec<Moments>,
    pub samples: f64,
    pub work: f64,
    /// Only where the first chances of the roots are a poor guess.
    pub tuning: Option<Tuning>,
    seeds: Rng,
}

impl Stream {
    pub fn new(strategy: Strategy, population: &Population, seeds: &mut Rng) -> Self {
        let tunes = population.to_hotspots.is_some() && !population.roots.chances.is_empty();
        Self {
            strategy,
            moments: vec![Moments::default(); population.possible.len()],
            samples: 0.0,
            work: 0.0,
            tuning: tunes.then(|| Tuning::new(&population.roots)),
            seeds: seeds.fork(),
        }
    }

    /// Forgets the samples, but not what they have taught.
    pub fn restart(&mut self) {
        self.moments.fill(Moments::default());
        (self.samples, self.work) = (0.0, 0.0);
    }

    pub fn work_per_sample(&self) -> f64 {
        self.work / self.samples.max(1.0)
    }

    /// Draws samples of the `wanted` lengths for about so much `work`, and at least one.
    pub fn extend(
        &mut self,
        population: &Population,
        (wanted, work): (&[bool], f64),
        samplers: &mut Vec<Sampler>,
        run: &Run,
    ) -> Result<()> {
        let each = if self.samples == 0.0 { f64::INFINITY } else { self.work_per_sample() };
        let (strategy, size) = (self.strategy, (CHUNK.min(work) / each).max(1.0) as usize);
        let chunks = ((work / each / size as f64) as usize).min(MOST_HELD / (size * wanted.len())).max(1);
        let seeds = Vec::from_iter((0..chunks).map(|_| self.seeds.u64(..)));
        let roots = self.tuning.as_ref().map_or(&population.roots, |tuning| &tuning.roots);
        let (threads, samplers) =
            (strategy.most_threads(population, run), (samplers, || Sampler::new(population)));
        let drawn = run.map_on(threads, chunks, samplers, |sampler, chunk, watch| {
            let (mut rng, before) = (Rng::with_seed(seeds[chunk]), watch.work());
            let mut samples = vec![Observation::default(); size * wanted.len()];
            let draw =
                |sample| sampler.draw((population, roots), (strategy, wanted), sample, (&mut rng, watch));
            let roots = samples.chunks_mut(wanted.len()).map(draw).collect::<Result<Vec<_>>>()?;
            Ok((roots, samples, watch.work().wrapping_sub(before)))
        })?;
        for (_, samples, work) in &drawn {
            for sample in samples.chunks(wanted.len()) {
                for length in (0..wanted.len()).filter(|&length| wanted[length]) {
                    if !sample[length].weight[0].is_finite() {
                        return Err(Error::Overflow);
                    }
                    self.moments[length].add(sample[length]);
                }
            }
            (self.samples, self.work) = (self.samples + size as f64, self.work + *work as f64);
        }
        if let Some(tuning) = &mut self.tuning {
            for (roots, samples, _) in &drawn {
                for (&root, sample) in roots.iter().zip(samples.chunks(wanted.len())) {
                    tuning.note(root, sample, &self.moments, wanted);
                }
            }
            // A revision takes a few passes over the vertices, which a short round does not repay.
            if work > REVISION * population.weighted.order() as f64 {
                tuning.revise(&population.roots);
            }
        }
        Ok(())
    }
}
