//! The ways to draw one sample of a population.

use fastrand::Rng;

use super::hotspot_look_ahead::HotspotLookAhead;
use super::look_ahead::{LookAhead, WalkSpace, totals};
use super::moments::Observation;
use super::particles::{ParticleFilter, Resampling, Trust};
use super::population::Population;
use super::proposal::{ImportanceWeight, Proposal};
use super::roots::Roots;
use super::stratified::StratifiedFilter;
use super::weighted::{MassAndValue, WeightedGraph};
use super::work;
use crate::error::Result;
use crate::graph::{Anchor, Arrival, Distances, End, MOST_LINEAGES, NONE};
use crate::poll::Unwatched;
use crate::run::{Poll, Run, Watch};

/// A way to draw samples.
#[derive(Clone, Copy, Debug)]
pub(super) struct Strategy {
    /// Whether each root of cycles gets a look-ahead of its own, which leads back to it. That takes a
    /// pass over its surroundings, and pays where a walk seldom returns by chance.
    pub per_root: bool,
    filter: FilterKind,
}

#[derive(Clone, Copy, Debug)]
enum FilterKind {
    Plain(Resampling),
    Stratified,
}

/// The cheapest come first.
const PLAIN: [Strategy; 7] = [
    Strategy::plain(false, 1, Trust::Full),
    Strategy::plain(false, 32, Trust::Full),
    Strategy::plain(false, 64, Trust::Half),
    Strategy::plain(false, 64, Trust::Least),
    Strategy::plain(true, 64, Trust::Least),
    Strategy::plain(true, 64, Trust::Half),
    Strategy::plain(true, 64, Trust::Full),
];

/// Where the look-ahead misleads, the others could miss most of the mass and look all the calmer for it.
const STRATIFIED: [Strategy; 2] = [
    Strategy { per_root: false, filter: FilterKind::Stratified },
    Strategy { per_root: true, filter: FilterKind::Stratified },
];

/// The most runs of a filter that share one root's look-ahead.
const MOST_RUNS: usize = 16;

impl Strategy {
    const fn plain(per_root: bool, width: usize, trust: Trust) -> Self {
        Self { per_root, filter: FilterKind::Plain(Resampling { width, trust }) }
    }

    /// Those that apply, and for which one thread has room. So a seed's result is the same on any number.
    pub fn all(population: &Population, run: &Run) -> Vec<Self> {
        let per_root = population.is_of_cycles() && has_room(1, population, run);
        let all = if population.to_hotspots.is_some() { &STRATIFIED[..] } else { &PLAIN };
        all.iter().copied().filter(|strategy| per_root || !strategy.per_root).collect()
    }

    pub fn most_threads(self, population: &Population, run: &Run) -> usize {
        (2..=run.threads())
            .rfind(|&threads| !self.per_root || has_room(threads, population, run))
            .unwrap_or(1)
    }
}

/// Whether so many threads can each have a look-ahead of their own.
fn has_room(threads: usize, population: &Population, run: &Run) -> bool {
    run.memory.require(population.bytes().saturating_mul(threads + 1), String::new).is_ok()
}

/// One of each kind, of which a population uses only one.
struct Filters {
    plain: ParticleFilter,
    stratified: StratifiedFilter,
}

impl Filters {
    fn run(
        &mut self,
        filter: FilterKind,
        (proposal, start): (Proposal, Arrival<ImportanceWeight>),
        by_depth: &mut [Observation],
        (rng, watch): (&mut Rng, &mut Watch),
    ) -> Result<()> {
        match filter {
            FilterKind::Plain(how) => self.plain.run(proposal, how, start, by_depth, (rng, watch)),
            FilterKind::Stratified => self.stratified.run(proposal, start, by_depth, (rng, watch)),
        }
    }
}

/// The working memory of one thread.
pub(super) struct Sampler {
    filters: Filters,
    stops: Vec<MassAndValue>,
    distances: Distances,
    index: Vec<u32>,
}

impl Sampler {
    pub fn new(population: &Population) -> Self {
        let order = population.weighted.order();
        let for_cycles = if population.is_of_cycles() { order } else { 0 };
        let for_stratified = if population.to_hotspots.is_some() { order } else { 0 };
        Self {
            filters: Filters {
                plain: ParticleFilter::new(order - for_stratified),
                stratified: StratifiedFilter::new(for_stratified),
            },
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
        sample: &mut [Observation],
        (rng, watch): (&mut Rng, &mut Watch),
    ) -> Result<u32> {
        let Population { weighted, look_ahead, median_mass, .. } = population;
        // Without a source, an undirected path or cycle is found in both directions.
        let sides = if weighted.graph.is_directed() || roots.chances.is_empty() { 1.0 } else { 2.0 };
        let (root, chance) = if roots.chances.is_empty() { (0, 1.0) } else { roots.draw(rng) };
        let space = WalkSpace { weighted, stops: &population.stops, ends: &[] };
        let mut proposal =
            Proposal { space, look_ahead, to_hotspots: population.to_hotspots.as_ref(), chances: &[] };
        let start = Arrival::first(root, ImportanceWeight { weight: [1.0 / sides; 2], chance });
        let by_depth = &mut sample[population.last_arcs..];
        if !population.is_of_cycles() {
            self.filters.run(strategy.filter, (proposal, start), by_depth, (rng, watch))?;
            // The look-ahead knows where a path can finish, so nothing is left to luck.
            by_depth.iter_mut().for_each(|observation| observation.grain = 0.0);
            return Ok(root);
        }

        proposal.chances = &roots.chances;
        let is_stratified = matches!(strategy.filter, FilterKind::Stratified);
        if strategy.per_root {
            self.draw_per_root((strategy.filter, wanted), (proposal, start), by_depth, (rng, watch))?;
            // Only the root is left to luck.
            let mut grain = 1.0 / chance;
            for (length, observation) in (1..).zip(&mut *by_depth) {
                grain *= median_mass;
                observation.grain = if is_stratified { grain / f64::from(length) } else { grain };
            }
        } else {
            weighted.mark_stops(root, &mut self.stops);
            proposal.space.stops = &self.stops;
            self.filters.run(strategy.filter, (proposal, start), by_depth, (rng, watch))?;
            let (marked, mut closing) = (weighted.graph.backward().of(root), 0.0);
            for &vertex in marked {
                closing = std::mem::take(&mut self.stops[vertex as usize])[0].max(closing);
            }
            // A particle is two arcs short of a cycle.
            by_depth.iter_mut().for_each(|observation| observation.grain *= median_mass * closing);
            watch.tick(work::ROOT + work::ROOT_ARC * marked.len())?;
        }
        if !is_stratified {
            // A cycle is shared evenly among its vertices.
            for (length, observation) in (1..).zip(by_depth) {
                let share = 1.0 / f64::from(length);
                observation.weight = observation.weight.map(|sum| sum * share);
                observation.grain *= share;
            }
        }
        Ok(root)
    }

    /// Repeats the work of a population for the surroundings of one root, and sends particles through them.
    fn draw_per_root(
        &mut self,
        (filter, wanted): (FilterKind, &[bool]),
        (whole, start): (Proposal, Arrival<ImportanceWeight>),
        by_depth: &mut [Observation],
        (rng, watch): (&mut Rng, &mut Watch),
    ) -> Result<()> {
        let Self { filters, distances, index, .. } = self;
        let (WeightedGraph { graph, weighing, .. }, root) = (whole.space.weighted, start.vertex);
        distances.measure(graph, Anchor::new(root, End::At(root)), by_depth.len(), watch)?;
        let vertices = [&[root], &distances.vertices[..]].concat();
        (0..).zip(&vertices).for_each(|(place, &vertex)| index[vertex as usize] = place);
        // The copy enters the budget below, by its size.
        let weighted =
            WeightedGraph::new(graph.induced(&vertices, index, &mut Unwatched)?, *weighing, watch)?;
        vertices.iter().for_each(|&vertex| index[vertex as usize] = NONE);
        let copying = work::SUBGRAPH + work::SUBGRAPH_ARC * weighted.weights.len();
        watch.tick(copying + work::SUBGRAPH_SEARCH * distances.work)?;

        let mut stops = vec![[0.0; 2]; weighted.order()];
        weighted.mark_stops(0, &mut stops);
        let (space, wanted) = (WalkSpace { weighted: &weighted, stops: &stops, ends: &[0] }, &wanted[1..]);
        let look_ahead =
            LookAhead::new(space, wanted, &totals(space, wanted.len(), |_| Ok(()), watch)?, watch)?;
        let nearby = |values: &[f64]| Vec::from_iter(vertices.iter().map(|&vertex| values[vertex as usize]));
        let near_hotspots =
            |own: &HotspotLookAhead| HotspotLookAhead::new(space, nearby(&own.heats), wanted, watch);
        let to_hotspots = whole.to_hotspots.map(near_hotspots).transpose()?;
        let chances = if to_hotspots.is_some() { nearby(whole.chances) } else { Vec::new() };
        // The runs take about as long as their look-ahead did.
        let count = (weighted.order() / (4 * MOST_LINEAGES)).clamp(1, MOST_RUNS);
        let weight = start.paths.weight.map(|value| value / count as f64);
        let start = Arrival::first(0, ImportanceWeight { weight, ..start.paths });
        let proposal =
            Proposal { space, look_ahead: &look_ahead, to_hotspots: to_hotspots.as_ref(), chances: &chances };
        (0..count).try_for_each(|_| filters.run(filter, (proposal, start), by_depth, (rng, watch)))
    }
}
