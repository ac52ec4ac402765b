//! A particle filter: follows a few simple paths from one vertex, and weighs them up to stand for all.
//!
//! At each depth every way to finish through one more vertex is counted. Then some of the children go
//! on, by systematic resampling: at even steps through their promise. One that is drawn with probability
//! `p` has its weight divided by `p`, so the sums are unbiased whatever the look-ahead says.

use fastrand::Rng;

use super::look_ahead::WalkSpace;
use super::moments::Observation;
use super::proposal::{ImportanceWeight, Proposal};
use super::weighted::{MassAndValue, plus, times};
use super::work;
use crate::error::Result;
use crate::graph::{Arrival, Lineages};
use crate::run::{Poll, Watch};

/// How the particles of the next depth are drawn.
#[derive(Clone, Copy, Debug)]
pub(super) struct Resampling {
    /// The most paths that are followed at once.
    pub width: usize,
    pub trust: Trust,
}

/// How far to go by the look-ahead. Walks crowd into dense spots that long simple paths have to leave.
#[derive(Clone, Copy, Debug)]
pub(super) enum Trust {
    Full,
    /// By the square root of each promise.
    Half,
    /// Only as to whether there is any way on.
    Least,
}

impl Trust {
    #[inline(always)]
    fn of(self, promise: f32) -> f64 {
        match self {
            Self::Full => promise.into(),
            Self::Half => promise.sqrt().into(),
            Self::Least => (promise > 0.0).into(),
        }
    }
}

#[derive(Default)]
pub(super) struct ParticleFilter {
    lineages: Lineages,
    particles: Vec<Arrival<MassAndValue>>,
    drawn: Vec<Arrival<MassAndValue>>,
    /// Of each particle's children together.
    promises: Vec<f64>,
}

impl ParticleFilter {
    pub fn new(order: usize) -> Self {
        Self { lineages: Lineages::new(order), ..Self::default() }
    }

    /// Adds to `observations`, by depth, an estimate of the paths from `start`, times its importance weight.
    pub fn run(
        &mut self,
        Proposal { space, look_ahead, .. }: Proposal,
        resampling: Resampling,
        start: Arrival<ImportanceWeight>,
        observations: &mut [Observation],
        (rng, watch): (&mut Rng, &mut Watch),
    ) -> Result<()> {
        self.lineages.clear();
        self.particles.clear();
        let weight = start.paths.weight.map(|value| value / start.paths.chance);
        self.particles.push(Arrival::first(start.vertex, weight));
        let WalkSpace { weighted, stops, .. } = space;
        let (lists, deepest) = (weighted.lists(), observations.len() - 1);
        for (depth, observation) in observations.iter_mut().enumerate().skip(1) {
            self.lineages.extend(&mut self.particles, depth);
            self.promises.clear();
            let (promises, mut children) = (look_ahead.at(depth), 0);
            for particle in &self.particles {
                let arcs = lists.arcs(particle.vertex);
                let (mut finished, mut ahead) = ([0.0; 2], 0.0);
                let ways = lists.ends(arcs.clone()).iter().zip(&weighted.weights[arcs.clone()]);
                for ((&end, &weight), &promise) in ways.zip(&promises[arcs.clone()]) {
                    if self.lineages.is_free(particle, end) {
                        finished = plus(finished, times(weight, stops[end as usize]));
                        ahead += resampling.trust.of(promise);
                        children += usize::from(promise > 0.0);
                    }
                }
                observation.weight = plus(observation.weight, times(particle.paths, finished));
                observation.grain = observation.grain.max(particle.paths[0]);
                self.promises.push(particle.paths[0] * ahead);
                watch.tick(work::PARTICLE + work::PARTICLE_ARC * arcs.len())?;
            }
            if children == 0 || depth == deepest {
                break;
            }

            let stride = self.promises.iter().sum::<f64>() / resampling.width as f64;
            let all = children <= resampling.width;
            let mut gap = if all { f64::NEG_INFINITY } else { rng.f64() * stride };
            self.drawn.clear();
            for (particle, &(mut left)) in self.particles.iter().zip(&self.promises) {
                let arcs = lists.arcs(particle.vertex);
                for (arc, &end) in arcs.clone().zip(lists.ends(arcs)) {
                    if gap >= left {
                        break;
                    }
                    if promises[arc] == 0.0 || !self.lineages.is_free(particle, end) {
                        continue;
                    }
                    let promise = particle.paths[0] * resampling.trust.of(promises[arc]);
                    (gap, left) = (gap - promise, left - promise);
                    if gap < 0.0 && self.drawn.len() < resampling.width {
                        let share = if all { 1.0 } else { (stride / promise).max(1.0) };
                        let weight = times(times(particle.paths, weighted.weights[arc]), [share; 2]);
                        self.drawn.push(particle.child(end, weight));
                        if !all {
                            gap = gap.rem_euclid(stride);
                        }
                    }
                }
                gap -= left;
            }
            std::mem::swap(&mut self.particles, &mut self.drawn);
        }
        Ok(())
    }
}
