//! A swarm for graphs in which the guide cannot be trusted.
//!
//! Where the guide is drawn to a heavy spot, the paths that get there first crowd out those that
//! would get there later, or go elsewhere, and these may hold most of the mass. So the children are
//! sorted into classes by the magnitude of their loads, and every class keeps some places. Each
//! shares them among several measures of what lies ahead, and one good measure is enough.
//!
//! A cycle is shared among its vertices in proportion to their chances as roots, so none of its mass
//! waits for a root that is seldom drawn. This is the balance heuristic of multiple importance sampling.

use fastrand::Rng;

use super::guide::{Course, Guide};
use super::lure::Lure;
use super::moments::Finding;
use super::terrain::{Load, plus, times};
use super::work;
use crate::error::Result;
use crate::graph::{Arrival, Lineages, MOST_LINEAGES};
use crate::run::{Poll, Watch};

/// The loads of a class lie within two to this power of each other. Narrower classes would leave
/// each less than a place.
const CLASS_BITS: u64 = 4;

/// As many as the exponent of a float allows.
const CLASSES: usize = (2048 / CLASS_BITS) as usize;

/// The guide's square root, and the lure's stops and heat.
const MEASURES: usize = 3;

/// The share of the places that go by the guide alone, across the classes. It is the best measure
/// wherever it is not misled.
const GUIDED: f64 = 0.35;

/// How often the places that sure children leave over are shared out again. More would add few.
const REFILLS: usize = 3;

/// Where one sample's particles go, and what they steer by.
#[derive(Clone, Copy)]
pub(super) struct Bearings<'a> {
    pub course: Course<'a>,
    pub guide: &'a Guide,
    /// The stratified filter needs it.
    pub lure: Option<&'a Lure>,
    /// Each vertex's chance as a root of cycles. Empty for paths.
    pub chances: &'a [f64],
}

/// What a path stands for: its load over its chance.
#[derive(Clone, Copy)]
pub(super) struct Stake {
    pub load: Load,
    /// That of its root, or for a cycle that of any of its vertices.
    pub chance: f64,
}

struct Child {
    walker: u32,
    arc: u32,
    class: usize,
    guided: f64,
    measures: [f64; MEASURES],
}

pub(super) struct WarySwarm {
    lineages: Lineages,
    walkers: Vec<Arrival<Stake>>,
    drawn: Vec<Arrival<Stake>>,
    children: Vec<Child>,
    /// By child, its chance to go on.
    chances: Vec<f64>,
    /// By class, each measure's total. All are zero between steps.
    totals: Vec<[f64; MEASURES]>,
}

impl WarySwarm {
    pub fn new(order: usize) -> Self {
        Self {
            lineages: Lineages::new(order),
            walkers: Vec::new(),
            drawn: Vec::new(),
            children: Vec::new(),
            chances: Vec::new(),
            totals: vec![[0.0; MEASURES]; CLASSES],
        }
    }

    /// Adds to `findings`, by depth, an estimate of the paths from `start`, times its stake.
    pub fn run(
        &mut self,
        bearings: Bearings,
        start: Arrival<Stake>,
        findings: &mut [Finding],
        (rng, watch): (&mut Rng, &mut Watch),
    ) -> Result<()> {
        self.lineages.clear();
        self.walkers.clear();
        self.walkers.push(start);
        for (depth, finding) in findings.iter_mut().enumerate().skip(1) {
            self.lineages.extend(&mut self.walkers, depth);
            self.branch(bearings, depth, finding, watch)?;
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
            self.draw(bearings, rng);
        }
        Ok(())
    }

    /// Counts every way to finish at `depth`, and lists the children that could go on.
    fn branch(
        &mut self,
        Bearings { course, guide, lure, chances }: Bearings,
        depth: usize,
        finding: &mut Finding,
        watch: &mut Watch,
    ) -> Result<()> {
        let Course { terrain, stops, .. } = course;
        let lure = lure.expect("only a population with hotspots is stratified");
        let (lists, promises, prospects) = (terrain.lists(), guide.at(depth), lure.at(depth));
        self.children.clear();
        for (place, walker) in (0..).zip(&self.walkers) {
            let (arcs, stake) = (lists.arcs(walker.vertex), walker.paths);
            finding.grain = finding.grain.max(stake.load[0] / stake.chance);
            for (arc, &end) in arcs.clone().zip(lists.ends(arcs.clone())) {
                if !self.lineages.is_free(walker, end) {
                    continue;
                }
                let share = 1.0 / (stake.chance + chances.get(end as usize).unwrap_or(&0.0));
                let load = times(times(stake.load, terrain.loads[arc]), [share; 2]);
                finding.load = plus(finding.load, times(load, stops[end as usize]));
                if promises[arc] > 0.0 && load[0] > 0.0 {
                    // The guide's promise includes the arc's own mass.
                    let beyond = f64::from(promises[arc]) / terrain.relative_mass(arc);
                    let ahead = [beyond.sqrt(), prospects[arc].stops.into(), prospects[arc].heat.into()];
                    self.children.push(Child {
                        walker: place,
                        arc: arc as u32,
                        class: ((load[0].to_bits() >> 52) / CLASS_BITS) as usize,
                        guided: load[0] * beyond,
                        measures: ahead.map(|measure| load[0] * measure),
                    });
                }
            }
            watch.tick(work::STRATIFIED_PARTICLE + work::STRATIFIED_ARC * arcs.len())?;
        }
        Ok(())
    }

    /// Gives each child its share of the places. The class of rank `r` from the top gets `1 / r`.
    fn share_places(&mut self) {
        let (mut guided, mut lowest, mut highest) = (0.0, CLASSES, 0);
        for child in &self.children {
            guided += child.guided;
            self.totals[child.class].iter_mut().zip(child.measures).for_each(|(sum, part)| *sum += part);
            (lowest, highest) = (lowest.min(child.class), highest.max(child.class));
        }
        let classes = &mut self.totals[lowest..=highest];
        let ranks = classes.iter().filter(|totals| totals[0] > 0.0).count();
        let harmonic: f64 = (1..=ranks).map(|rank| 1.0 / rank as f64).sum();
        for (rank, totals) in (1..).zip(classes.iter_mut().rev().filter(|totals| totals[0] > 0.0)) {
            let share = (1.0 - GUIDED) / (harmonic * f64::from(rank) * MEASURES as f64);
            *totals = totals.map(|total| share / total.max(f64::MIN_POSITIVE));
        }
        let per_guided = GUIDED / guided.max(f64::MIN_POSITIVE);
        self.chances.extend(self.children.iter().map(|child| {
            let parts = child.measures.iter().zip(self.totals[child.class]).map(|(part, unit)| part * unit);
            (child.guided * per_guided + parts.sum::<f64>()).max(f64::EPSILON)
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
    fn draw(&mut self, Bearings { course, chances, .. }: Bearings, rng: &mut Rng) {
        let (terrain, mut gap) = (course.terrain, rng.f64());
        self.drawn.clear();
        for (child, &chance) in self.children.iter().zip(&self.chances) {
            gap -= chance;
            if gap < 0.0 && self.drawn.len() < MOST_LINEAGES {
                gap += 1.0;
                let (walker, arc) = (&self.walkers[child.walker as usize], child.arc as usize);
                let end = terrain.lists().end(arc);
                let stake = Stake {
                    load: times(walker.paths.load, terrain.loads[arc]).map(|part| part / chance),
                    chance: walker.paths.chance + chances.get(end as usize).unwrap_or(&0.0),
                };
                self.drawn.push(walker.child(end, stake));
            }
        }
        std::mem::swap(&mut self.walkers, &mut self.drawn);
    }
}
