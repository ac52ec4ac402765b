//! The samples of one strategy.
//!
//! They are drawn in numbered chunks, each from its own seed, and added up in order. How many are
//! drawn depends on counted work and never on the clock, so the threads make no difference.

use fastrand::Rng;

use super::drawer::{Drawer, Strategy};
use super::moments::{Finding, Moments};
use super::population::Population;
use crate::error::{Error, Result};
use crate::run::Run;

/// The work of a chunk, in about nanoseconds.
const CHUNK: f64 = 3e5;

/// The most findings that are held before they are added up.
const MOST_HELD: usize = 1 << 20;

pub(super) struct Stream {
    pub strategy: Strategy,
    /// By length.
    pub moments: Vec<Moments>,
    pub samples: f64,
    pub work: f64,
    seeds: Rng,
}

impl Stream {
    pub fn new(strategy: Strategy, lengths: usize, seeds: &mut Rng) -> Self {
        Self {
            strategy,
            moments: vec![Moments::default(); lengths],
            samples: 0.0,
            work: 0.0,
            seeds: seeds.fork(),
        }
    }

    pub fn work_per_sample(&self) -> f64 {
        self.work / self.samples.max(1.0)
    }

    /// Draws samples of the `wanted` lengths for about so much `work`, and at least one.
    pub fn extend(
        &mut self,
        population: &Population,
        (wanted, work): (&[bool], f64),
        drawers: &mut Vec<Drawer>,
        run: &Run,
    ) -> Result<()> {
        let each = if self.samples == 0.0 { f64::INFINITY } else { self.work_per_sample() };
        let (strategy, size) = (self.strategy, (CHUNK.min(work) / each).max(1.0) as usize);
        let chunks = ((work / each / size as f64) as usize).min(MOST_HELD / (size * wanted.len())).max(1);
        let seeds = Vec::from_iter((0..chunks).map(|_| self.seeds.u64(..)));
        let drawn = run.map(chunks, (drawers, || Drawer::new(population)), |drawer, chunk, watch| {
            let (mut rng, before) = (Rng::with_seed(seeds[chunk]), watch.work());
            let mut samples = vec![Finding::default(); size * wanted.len()];
            for sample in samples.chunks_mut(wanted.len()) {
                drawer.draw(population, (strategy, wanted), sample, (&mut rng, watch))?;
            }
            Ok((samples, watch.work().wrapping_sub(before)))
        })?;
        for (samples, work) in drawn {
            for sample in samples.chunks(wanted.len()) {
                for length in (0..wanted.len()).filter(|&length| wanted[length]) {
                    if !sample[length].load[0].is_finite() {
                        return Err(Error::Overflow);
                    }
                    self.moments[length].add(sample[length]);
                }
            }
            (self.samples, self.work) = (self.samples + size as f64, self.work + work as f64);
        }
        Ok(())
    }
}
