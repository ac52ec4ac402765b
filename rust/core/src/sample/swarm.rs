//! Follows a few simple paths from one vertex, and weighs them up to stand for all.
//!
//! At each depth every way to finish through one more vertex is counted. Then some of the children
//! are drawn to go on, at even steps through their promise. A child that is drawn with probability
//! `p` has its load divided by `p`, so the sums are unbiased whatever the guide says.

use fastrand::Rng;

use super::guide::{Course, Guide};
use super::moments::Finding;
use super::terrain::{Load, plus, times};
use super::work;
use crate::error::Result;
use crate::graph::{Arrival, Lineages};
use crate::run::{Poll, Watch};

/// How a swarm moves.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gait {
    /// The most paths that are followed at once.
    pub width: usize,
    pub trust: Trust,
}

/// How far to go by the guide. Walks crowd into dense spots that long simple paths have to leave.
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

pub(super) struct Swarm {
    lineages: Lineages,
    walkers: Vec<Arrival<Load>>,
    drawn: Vec<Arrival<Load>>,
    /// Of each walker's children together.
    promises: Vec<f64>,
}

impl Swarm {
    pub fn new(order: usize) -> Self {
        Self { lineages: Lineages::new(order), walkers: Vec::new(), drawn: Vec::new(), promises: Vec::new() }
    }

    /// Adds to `findings`, by depth, an estimate of the paths from `start`, times its load.
    pub fn run(
        &mut self,
        (course, guide, gait): (Course, &Guide, Gait),
        start: Arrival<Load>,
        findings: &mut [Finding],
        (rng, watch): (&mut Rng, &mut Watch),
    ) -> Result<()> {
        self.lineages.clear();
        self.walkers.clear();
        self.walkers.push(start);
        let Course { terrain, stops, .. } = course;
        let (lists, deepest) = (terrain.lists(), findings.len() - 1);
        for (depth, finding) in findings.iter_mut().enumerate().skip(1) {
            self.lineages.extend(&mut self.walkers, depth);
            self.promises.clear();
            let (promises, mut children) = (guide.at(depth), 0);
            for walker in &self.walkers {
                let arcs = lists.arcs(walker.vertex);
                let (mut finished, mut ahead) = ([0.0; 2], 0.0);
                let ways = lists.ends(arcs.clone()).iter().zip(&terrain.loads[arcs.clone()]);
                for ((&end, &load), &promise) in ways.zip(&promises[arcs.clone()]) {
                    if self.lineages.is_free(walker, end) {
                        finished = plus(finished, times(load, stops[end as usize]));
                        ahead += gait.trust.of(promise);
                        children += usize::from(promise > 0.0);
                    }
                }
                finding.load = plus(finding.load, times(walker.paths, finished));
                finding.grain = finding.grain.max(walker.paths[0]);
                self.promises.push(walker.paths[0] * ahead);
                watch.tick(work::PARTICLE + work::PARTICLE_ARC * arcs.len())?;
            }
            if children == 0 || depth == deepest {
                break;
            }

            let stride = self.promises.iter().sum::<f64>() / gait.width as f64;
            let all = children <= gait.width;
            let mut gap = if all { f64::NEG_INFINITY } else { rng.f64() * stride };
            self.drawn.clear();
            for (walker, &(mut left)) in self.walkers.iter().zip(&self.promises) {
                let arcs = lists.arcs(walker.vertex);
                for (arc, &end) in arcs.clone().zip(lists.ends(arcs)) {
                    if gap >= left {
                        break;
                    }
                    if promises[arc] == 0.0 || !self.lineages.is_free(walker, end) {
                        continue;
                    }
                    let promise = walker.paths[0] * gait.trust.of(promises[arc]);
                    (gap, left) = (gap - promise, left - promise);
                    if gap < 0.0 && self.drawn.len() < gait.width {
                        let share = if all { 1.0 } else { (stride / promise).max(1.0) };
                        let load = times(times(walker.paths, terrain.loads[arc]), [share; 2]);
                        self.drawn.push(walker.child(end, load));
                        if !all {
                            gap = gap.rem_euclid(stride);
                        }
                    }
                }
                gap -= left;
            }
            std::mem::swap(&mut self.walkers, &mut self.drawn);
        }
        Ok(())
    }
}
