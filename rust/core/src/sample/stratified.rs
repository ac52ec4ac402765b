//! A stratified particle filter, for graphs in which the look-ahead cannot be trusted.
//!
//! Where the look-ahead is drawn to a heavy spot, the paths that get there first crowd out those that
//! would get there later, or go elsewhere, and these may hold most of the mass. So the children are
//! sorted into strata by the magnitude of their weights, and every stratum keeps some places. Each
//! shares them among several measures of what lies ahead, and one good measure is enough.
//!
//! A cycle is shared among its vertices in proportion to their chances as roots, so none of its mass
//! waits for a root that is seldom drawn. This is the balance heuristic of multiple importance sampling.

use fastrand::Rng;

use super::look_ahead::WalkSpace;
use super::moments::Observation;
use super::proposal::{ImportanceWeight, Proposal};
use super::weighted::{plus, times};
use super::work;
use crate::error::Result;
use crate::graph::{Arrival, Lineages, MOST_LINEAGES};
use crate::run::{Poll, Watch};

/// The weights of a stratum lie within two to this power of each other. Narrower strata would leave
/// each less than a place.
const STRATUM_BITS: u64 = 4;

/// As many as the exponent of a float allows.
const STRATA: usize = (2048 / STRATUM_BITS) as usize;

/// The look-ahead's square root, and the stops and heat on the way to the hotspots.
const MEASURES: usize = 3;

/// The share of the places that go by the look-ahead alone, across the strata. It is the best measure
/// wherever it is not misled.
const BY_LOOK_AHEAD: f64 = 0.35;

/// How often the places that sure children leave over are shared out again. More would add few.
const REFILLS: usize = 3;

struct Candidate {
    particle: u32,
    arc: u32,
    stratum: usize,
    by_look_ahead: f64,
    measures: [f64; MEASURES],
}

#[derive(Default)]
pub(super) struct StratifiedFilter {
    lineages: Lineages,
    particles: Vec<Arrival<ImportanceWeight>>,
    drawn: Vec<Arrival<ImportanceWeight>>,
    children: Vec<Candidate>,
    /// By child, its chance to go on.
    chances: Vec<f64>,
    /// By stratum, each measure's total. All are zero between steps.
    totals: Vec<[f64; MEASURES]>,
}

impl StratifiedFilter {
    pub fn new(order: usize) -> Self {
        Self { lineages: Lineages::new(order), totals: vec![[0.0; MEASURES]; STRATA], ..Self::default() }
    }

    /// Adds to `observations`, by depth, an estimate of the paths from `start`, times its importance weight.
    pub fn run(
        &mut self,
        proposal: Proposal,
        start: Arrival<ImportanceWeight>,
        observations: &mut [Observation],
        (rng, watch): (&mut Rng, &mut Watch),
    ) -> Result<()> {
        self.lineages.clear();
        self.particles.clear();
        self.particles.push(start);
        for (depth, observation) in observations.iter_mut().enumerate().skip(1) {
            self.lineages.extend(&mut self.particles, depth);
            self.branch(proposal, depth, observation, watch)?;
            if self.children.is_empty() {
                break;
            }
            self.chances.clear();
            if self.children.len() <= MOST_LINEAGES {
                self.chances.resize(self.children.len(), 1.0);
            } else {
                self.share_places();
                self.fill_places();
            }
            self.draw(proposal, rng);
        }
        Ok(())
    }

    /// Counts every way to finish at `depth`, and lists the children that could go on.
    fn branch(
        &mut self,
        Proposal { space, look_ahead, to_hotspots, chances }: Proposal,
        depth: usize,
        observation: &mut Observation,
        watch: &mut Watch,
    ) -> Result<()> {
        let WalkSpace { weighted, stops, .. } = space;
        let to_hotspots = to_hotspots.expect("only a population with hotspots is stratified");
        let (lists, promises, outlooks) = (weighted.lists(), look_ahead.at(depth), to_hotspots.at(depth));
        self.children.clear();
        for (place, particle) in (0..).zip(&self.particles) {
            let (arcs, importance) = (lists.arcs(particle.vertex), particle.paths);
            observation.grain = observation.grain.max(importance.weight[0] / importance.chance);
            for (arc, &end) in arcs.clone().zip(lists.ends(arcs.clone())) {
                if !self.lineages.is_free(particle, end) {
                    continue;
                }
                let share = 1.0 / (importance.chance + chances.get(end as usize).unwrap_or(&0.0));
                let weight = times(times(importance.weight, weighted.weights[arc]), [share; 2]);
                observation.weight = plus(observation.weight, times(weight, stops[end as usize]));
                if promises[arc] > 0.0 && weight[0] > 0.0 {
                    // The look-ahead's promise includes the arc's own mass.
                    let beyond = f64::from(promises[arc]) / weighted.relative_mass(arc);
                    let ahead = [beyond.sqrt(), outlooks[arc].stops.into(), outlooks[arc].heat.into()];
                    self.children.push(Candidate {
                        particle: place,
                        arc: arc as u32,
                        stratum: ((weight[0].to_bits() >> 52) / STRATUM_BITS) as usize,
                        by_look_ahead: weight[0] * beyond,
                        measures: ahead.map(|measure| weight[0] * measure),
                    });
                }
            }
            watch.tick(work::STRATIFIED_PARTICLE + work::STRATIFIED_ARC * arcs.len())?;
        }
        Ok(())
    }

    /// Gives each child its share of the places. The stratum of rank `r` from the top gets `1 / r`.
    fn share_places(&mut self) {
        let (mut by_look_ahead, mut lowest, mut highest) = (0.0, STRATA, 0);
        for child in &self.children {
            by_look_ahead += child.by_look_ahead;
            self.totals[child.stratum].iter_mut().zip(child.measures).for_each(|(sum, value)| *sum += value);
            (lowest, highest) = (lowest.min(child.stratum), highest.max(child.stratum));
        }
        let strata = &mut self.totals[lowest..=highest];
        let ranks = strata.iter().filter(|totals| totals[0] > 0.0).count();
        let harmonic: f64 = (1..=ranks).map(|rank| 1.0 / rank as f64).sum();
        for (rank, totals) in (1..).zip(strata.iter_mut().rev().filter(|totals| totals[0] > 0.0)) {
            let share = (1.0 - BY_LOOK_AHEAD) / (harmonic * f64::from(rank) * MEASURES as f64);
            *totals = totals.map(|total| share / total.max(f64::MIN_POSITIVE));
        }
        let per_look_ahead = BY_LOOK_AHEAD / by_look_ahead.max(f64::MIN_POSITIVE);
        self.chances.extend(self.children.iter().map(|child| {
            let values =
                child.measures.iter().zip(self.totals[child.stratum]).map(|(value, unit)| value * unit);
            (child.by_look_ahead * per_look_ahead + values.sum::<f64>()).max(f64::EPSILON)
        }));
        self.totals[lowest..=highest].fill([0.0; MEASURES]);
    }

    /// Scales the shares to chances, which are at most one and nearly add up to the places.
    fn fill_places(&mut self) {
        for _ in 0..REFILLS {
            let sure = self.chances.iter().filter(|&&chance| chance == 1.0).count();
            let unsure: f64 = self.chances.iter().filter(|&&chance| chance < 1.0).sum();
            // Half a place is spare, so that rounding cannot draw one child too many.
            let factor = ((MOST_LINEAGES - sure) as f64 - 0.5) / unsure;
            let mut overflowed = false;
            for chance in self.chances.iter_mut().filter(|chance| **chance < 1.0) {
                *chance = (*chance * factor).min(1.0);
                overflowed |= *chance == 1.0;
            }
            if !overflowed {
                break;
            }
        }
    }

    /// Draws the children at even steps through their chances.
    fn draw(&mut self, Proposal { space, chances, .. }: Proposal, rng: &mut Rng) {
        let (weighted, mut gap) = (space.weighted, rng.f64());
        self.drawn.clear();
        for (child, &chance) in self.children.iter().zip(&self.chances) {
            gap -= chance;
            if gap < 0.0 && self.drawn.len() < MOST_LINEAGES {
                gap += 1.0;
                let (particle, arc) = (&self.particles[child.particle as usize], child.arc as usize);
                let end = weighted.lists().end(arc);
                let importance = ImportanceWeight {
                    weight: times(particle.paths.weight, weighted.weights[arc]).map(|value| value / chance),
                    chance: particle.paths.chance + chances.get(end as usize).unwrap_or(&0.0),
                };
                self.drawn.push(particle.child(end, importance));
            }
        }
        std::mem::swap(&mut self.particles, &mut self.drawn);
    }
}
