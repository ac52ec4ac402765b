//! The ways to draw one sample of a population.

use fastrand::Rng;

use super::guide::{Course, Guide, totals};
use super::lure::Lure;
use super::moments::Finding;
use super::population::Population;
use super::roots::Roots;
use super::swarm::{Gait, Swarm, Trust};
use super::terrain::{Load, Terrain};
use super::wary::{Bearings, Stake, WarySwarm};
use super::work;
use crate::error::Result;
use crate::graph::{Anchor, Arrival, Distances, End, MOST_LINEAGES, NONE};
use crate::poll::Unwatched;
use crate::run::{Poll, Run, Watch};

/// A way to draw samples.
#[derive(Clone, Copy, Debug)]
pub(super) struct Strategy {
    /// Whether each root of cycles gets a guide of its own, which leads back to it. That costs a
    /// pass over its surroundings, and pays where a walk seldom returns by chance.
    pub homing: bool,
    steering: Steering,
}

#[derive(Clone, Copy, Debug)]
enum Steering {
    Guided(Gait),
    Wary,
}

/// The cheapest come first.
const GUIDED: [Strategy; 7] = [
    Strategy::guided(false, 1, Trust::Full),
    Strategy::guided(false, 32, Trust::Full),
    Strategy::guided(false, 64, Trust::Half),
    Strategy::guided(false, 64, Trust::Least),
    Strategy::guided(true, 64, Trust::Least),
    Strategy::guided(true, 64, Trust::Half),
    Strategy::guided(true, 64, Trust::Full),
];

/// Where the guide misleads, the others could miss most of the mass and look all the calmer for it.
const WARY: [Strategy; 2] = [
    Strategy { homing: false, steering: Steering::Wary },
    Strategy { homing: true, steering: Steering::Wary },
];

/// The most swarms that share one root's guide.
const MOST_SWARMS: usize = 16;

impl Strategy {
    const fn guided(homing: bool, width: usize, trust: Trust) -> Self {
        Self { homing, steering: Steering::Guided(Gait { width, trust }) }
    }

    /// Those that apply, and that leave room for each thread's own guide.
    pub fn all(population: &Population, run: &Run) -> Vec<Self> {
        let bytes = population.bytes().saturating_mul(run.threads() + 1);
        let homing = population.is_of_cycles() && run.memory.require(bytes, String::new).is_ok();
        let all = if population.lure.is_some() { &WARY[..] } else { &GUIDED };
        all.iter().copied().filter(|strategy| homing || !strategy.homing).collect()
    }
}

/// One of each kind, of which a population uses only one.
struct Swarms {
    guided: Swarm,
    wary: WarySwarm,
}

impl Swarms {
    fn run(
        &mut self,
        steering: Steering,
        (bearings, start): (Bearings, Arrival<Stake>),
        by_depth: &mut [Finding],
        (rng, watch): (&mut Rng, &mut Watch),
    ) -> Result<()> {
        match steering {
            Steering::Guided(gait) => {
                let load = start.paths.load.map(|part| part / start.paths.chance);
                let start = Arrival::first(start.vertex, load);
                self.guided.run((bearings.course, bearings.guide, gait), start, by_depth, (rng, watch))
            }
            Steering::Wary => self.wary.run(bearings, start, by_depth, (rng, watch)),
        }
    }
}

/// The working memory of one thread.
pub(super) struct Drawer {
    swarms: Swarms,
    stops: Vec<Load>,
    distances: Distances,
    index: Vec<u32>,
}

impl Drawer {
    pub fn new(population: &Population) -> Self {
        let order = population.terrain.order();
        let for_cycles = if population.is_of_cycles() { order } else { 0 };
        let for_wary = if population.lure.is_some() { order } else { 0 };
        Self {
            swarms: Swarms { guided: Swarm::new(order - for_wary), wary: WarySwarm::new(for_wary) },
            stops: vec![[0.0; 2]; for_cycles],
            distances: Distances::new(for_cycles),
            index: vec![NONE; for_cycles],
        }
    }

    /// Writes one unbiased estimate of each length that is `wanted`, a list as long as `sample`.
    /// Returns its root.
    pub fn draw(
        &mut self,
        (population, roots): (&Population, &Roots),
        (strategy, wanted): (Strategy, &[bool]),
        sample: &mut [Finding],
        (rng, watch): (&mut Rng, &mut Watch),
    ) -> Result<u32> {
        let Population { terrain, guide, median_mass, .. } = population;
        // Without a source, an undirected path or cycle is found in both directions.
        let sides = if terrain.graph.is_directed() || roots.chances.is_empty() { 1.0 } else { 2.0 };
        let (root, chance) = if roots.chances.is_empty() { (0, 1.0) } else { roots.draw(rng) };
        let course = Course { terrain, stops: &population.stops, ends: &[] };
        let mut bearings = Bearings { course, guide, lure: population.lure.as_ref(), chances: &[] };
        let start = Arrival::first(root, Stake { load: [1.0 / sides; 2], chance });
        let by_depth = &mut sample[population.last_arcs..];
        if !population.is_of_cycles() {
            self.swarms.run(strategy.steering, (bearings, start), by_depth, (rng, watch))?;
            // The guide knows where a path can finish, so nothing is left to luck.
            by_depth.iter_mut().for_each(|finding| finding.grain = 0.0);
            return Ok(root);
        }

        bearings.chances = &roots.chances;
        let is_wary = matches!(strategy.steering, Steering::Wary);
        if strategy.homing {
            self.draw_homing((strategy.steering, wanted), (bearings, start), by_depth, (rng, watch))?;
            // Only the root is left to luck.
            let mut grain = 1.0 / chance;
            for (length, finding) in (1..).zip(&mut *by_depth) {
                grain *= median_mass;
                finding.grain = if is_wary { grain / f64::from(length) } else { grain };
            }
        } else {
            terrain.mark_stops(root, &mut self.stops);
            bearings.course.stops = &self.stops;
            self.swarms.run(strategy.steering, (bearings, start), by_depth, (rng, watch))?;
            let (marked, mut closing) = (terrain.graph.backward().of(root), 0.0);
            for &vertex in marked {
                closing = std::mem::take(&mut self.stops[vertex as usize])[0].max(closing);
            }
            // A walker is two arcs short of a cycle.
            by_depth.iter_mut().for_each(|finding| finding.grain *= median_mass * closing);
            watch.tick(work::ROOT + work::ROOT_ARC * marked.len())?;
        }
        if !is_wary {
            // A cycle is shared evenly among its vertices.
            for (length, finding) in (1..).zip(by_depth) {
                let share = 1.0 / f64::from(length);
                *finding =
                    Finding { load: finding.load.map(|sum| sum * share), grain: finding.grain * share };
            }
        }
        Ok(root)
    }

    /// Repeats the work of a population for the surroundings of one root, and sends swarms through them.
    fn draw_homing(
        &mut self,
        (steering, wanted): (Steering, &[bool]),
        (whole, start): (Bearings, Arrival<Stake>),
        by_depth: &mut [Finding],
        (rng, watch): (&mut Rng, &mut Watch),
    ) -> Result<()> {
        let Self { swarms, distances, index, .. } = self;
        let (Terrain { graph, weighing, .. }, root) = (whole.course.terrain, start.vertex);
        distances.measure(graph, Anchor::new(root, End::At(root)), by_depth.len(), watch)?;
        let vertices = [&[root], &distances.vertices[..]].concat();
        (0..).zip(&vertices).for_each(|(place, &vertex)| index[vertex as usize] = place);
        // The copy enters the budget below, by its size.
        let terrain = Terrain::new(graph.induced(&vertices, index, &mut Unwatched)?, *weighing, watch)?;
        vertices.iter().for_each(|&vertex| index[vertex as usize] = NONE);
        let copying = work::SUBGRAPH + work::SUBGRAPH_ARC * terrain.loads.len();
        watch.tick(copying + work::SUBGRAPH_SEARCH * distances.work)?;

        let mut stops = vec![[0.0; 2]; terrain.order()];
        terrain.mark_stops(0, &mut stops);
        let (course, wanted) = (Course { terrain: &terrain, stops: &stops, ends: &[0] }, &wanted[1..]);
        let guide = Guide::new(course, wanted, &totals(course, wanted.len(), |_| Ok(()), watch)?, watch)?;
        let nearby = |values: &[f64]| Vec::from_iter(vertices.iter().map(|&vertex| values[vertex as usize]));
        let lure = whole.lure.map(|own| Lure::new(course, nearby(&own.heats), wanted, watch)).transpose()?;
        let chances = if lure.is_some() { nearby(whole.chances) } else { Vec::new() };
        // The swarms take about as long as their guide did.
        let count = (terrain.order() / (4 * MOST_LINEAGES)).clamp(1, MOST_SWARMS);
        let load = start.paths.load.map(|part| part / count as f64);
        let start = Arrival::first(0, Stake { load, ..start.paths });
        let bearings = Bearings { course, guide: &guide, lure: lure.as_ref(), chances: &chances };
        (0..count).try_for_each(|_| swarms.run(steering, (bearings, start), by_depth, (rng, watch)))
    }
}
