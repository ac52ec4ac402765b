//! The cycles or paths that are estimated, and the ways to draw one sample of them.

use std::sync::Arc;

use fastrand::Rng;

use super::guide::{Course, Guide};
use super::roots::{Home, Roots};
use super::swarm::{Gait, Swarm, Trust};
use super::terrain::{Load, Terrain, Weighing};
use crate::error::Result;
use crate::graph::{Adjacency, Anchor, Arrival, Digraph, Distances, End, NONE, positions, smaller_side};
use crate::query::Lengths;
use crate::reduce::CycleBlock;
use crate::run::{Run, Watch};

/// A way to draw samples.
#[derive(Clone, Copy, Debug)]
pub(super) struct Strategy {
    /// Whether each root of cycles gets a guide of its own, which leads back to it. That costs a
    /// pass over its surroundings, and pays where a walk seldom returns by chance.
    pub homing: bool,
    gait: Gait,
}

/// The cheapest come first.
const STRATEGIES: [Strategy; 7] = [
    Strategy { homing: false, gait: Gait { width: 1, trust: Trust::Full } },
    Strategy { homing: false, gait: Gait { width: 32, trust: Trust::Full } },
    Strategy { homing: false, gait: Gait { width: 64, trust: Trust::Half } },
    Strategy { homing: false, gait: Gait { width: 64, trust: Trust::Least } },
    Strategy { homing: true, gait: Gait { width: 64, trust: Trust::Least } },
    Strategy { homing: true, gait: Gait { width: 64, trust: Trust::Half } },
    Strategy { homing: true, gait: Gait { width: 64, trust: Trust::Full } },
];

/// The most swarms that share one root's guide.
const MOST_SWARMS: usize = 16;

enum Start {
    /// A cycle is found from each of its vertices.
    Cycles(Roots),
    Anywhere(Roots),
    /// The source, and the target if there is one.
    Ends(Vec<u32>),
}

pub(super) struct Population {
    terrain: Terrain,
    weighing: Weighing,
    start: Start,
    stops: Vec<Load>,
    guide: Guide,
    /// The arcs of a path beyond its depth: one if it ends at a given vertex.
    last_arcs: usize,
    /// By length. The others are not wanted, or are certain to have nothing.
    pub possible: Vec<bool>,
}

/// The working memory of one thread.
pub(super) struct Drawer {
    swarm: Swarm,
    stops: Vec<Load>,
    distances: Distances,
    index: Vec<u32>,
}

impl Population {
    /// The blocks of `graph`, side by side.
    pub fn cycles(graph: &Digraph, lengths: Lengths, weighing: Weighing, run: &Run) -> Result<Self> {
        let (mut watch, mut possible) = (run.watch(), vec![false; lengths.max + 1]);
        let (mut predecessors, mut homes) = (Adjacency::default(), Vec::new());
        for CycleBlock { graph, lengths, .. } in CycleBlock::all(graph, None, lengths, &mut watch)? {
            let even = smaller_side(&graph).is_some();
            (lengths.min..=lengths.max).for_each(|length| possible[length] |= !even || length % 2 == 0);
            let index = Vec::from_iter((homes.len() as u32..).take(graph.order()));
            (0..graph.order() as u32).for_each(|v| predecessors.push_renumbered(graph.backward(), v, &index));
            homes.resize(homes.len() + graph.order(), Home { order: graph.order(), longest: lengths.max });
        }
        let union = Digraph::from_predecessors(&predecessors, graph.is_directed());
        let reversed = union.is_directed().then(|| Terrain::new(union.turned(), weighing));
        let terrain = Terrain::new(union, weighing);
        let longest = possible.iter().rposition(|&is| is).unwrap_or(0);
        let roots =
            Roots::of_cycles([&terrain, reversed.as_ref().unwrap_or(&terrain)], &homes, longest, &mut watch)?;
        Self::new(terrain, weighing, Start::Cycles(roots), possible, run)
    }

    pub fn paths(
        graph: &Arc<Digraph>,
        ends: [Option<u32>; 2],
        lengths: Lengths,
        weighing: Weighing,
        run: &Run,
    ) -> Result<Self> {
        let (terrain, start) = match ends {
            [None, None] => {
                let terrain = Terrain::new((**graph).clone(), weighing);
                let roots = Roots::of_paths(&terrain, lengths.max, &mut run.watch())?;
                (terrain, Start::Anywhere(roots))
            }
            [None, target] => {
                return Self::paths(&Digraph::reversed(graph), [target, None], lengths, weighing, run);
            }
            [Some(source), target] => {
                let mut distances = Distances::new(graph.order());
                distances.measure(
                    graph,
                    Anchor::new(source, target.map_or(End::Anywhere, End::At)),
                    lengths.max,
                );
                let mut vertices = Vec::from_iter([source].into_iter().chain(target));
                let ends = (0..vertices.len() as u32).collect();
                vertices.extend(distances.vertices);
                let near = graph.induced(&vertices, &positions(graph.order(), &vertices));
                (Terrain::new(near, weighing), Start::Ends(ends))
            }
        };
        let possible =
            (0..=lengths.max).map(|length| lengths.contains(length) && length < terrain.order()).collect();
        Self::new(terrain, weighing, start, possible, run)
    }

    fn new(
        terrain: Terrain,
        weighing: Weighing,
        start: Start,
        mut possible: Vec<bool>,
        run: &Run,
    ) -> Result<Self> {
        let (mut stops, mut ends) = (vec![[1.0; 2]; terrain.order()], &[][..]);
        if let Start::Ends(given) = &start {
            if let [_, target] = given[..] {
                stops.fill([0.0; 2]);
                mark_stops(&terrain, weighing, target, &mut stops);
            }
            given.iter().for_each(|&end| stops[end as usize] = [0.0; 2]);
            ends = given;
        }
        let last_arcs = usize::from(ends.len() == 2 || matches!(start, Start::Cycles(_)));
        possible.truncate(possible.iter().rposition(|&is| is).unwrap_or(0) + 1);
        possible.resize(possible.len().max(last_arcs + 1), false);
        run.memory.require(Self::bytes(&terrain, possible.len()), || "sampling (lower max_length)".into())?;
        let course = Course { terrain: &terrain, stops: &stops, ends };
        let guide = Guide::new(course, &possible[last_arcs..], &mut run.watch())?;
        possible[last_arcs..].iter_mut().zip(&guide.reached).for_each(|(is, reached)| *is &= reached);
        Ok(Self { terrain, weighing, start, stops, guide, last_arcs, possible })
    }

    /// The memory of a terrain with its guide.
    fn bytes(terrain: &Terrain, lengths: usize) -> usize {
        terrain.loads.len().saturating_mul(4 * lengths + 60) + 80 * terrain.order()
    }

    /// Those that apply, and that leave room for each thread's own guide.
    pub fn strategies(&self, run: &Run) -> Vec<Strategy> {
        let bytes = Self::bytes(&self.terrain, self.possible.len()).saturating_mul(run.threads() + 1);
        let homing = matches!(self.start, Start::Cycles(_)) && run.memory.require(bytes, String::new).is_ok();
        STRATEGIES.into_iter().filter(|strategy| homing || !strategy.homing).collect()
    }

    pub fn drawer(&self) -> Drawer {
        let order = self.terrain.order();
        let for_cycles = if matches!(self.start, Start::Cycles(_)) { order } else { 0 };
        Drawer {
            swarm: Swarm::new(order),
            stops: vec![[0.0; 2]; for_cycles],
            distances: Distances::new(for_cycles),
            index: vec![NONE; for_cycles],
        }
    }

    /// Writes one unbiased estimate of each length that is `wanted`, a list as long as `sample`.
    pub fn draw(
        &self,
        (strategy, wanted): (Strategy, &[bool]),
        drawer: &mut Drawer,
        sample: &mut [Load],
        (rng, watch): (&mut Rng, &mut Watch),
    ) -> Result<()> {
        let Self { terrain, guide, .. } = self;
        let sides = if terrain.graph.is_directed() { 1.0 } else { 2.0 };
        let (root, share) = match &self.start {
            Start::Cycles(roots) | Start::Anywhere(roots) => {
                let (root, chance) = roots.draw(rng);
                (root, sides * chance)
            }
            Start::Ends(ends) => (ends[0], 1.0),
        };
        let (start, by_depth) = (Arrival::first(root, [1.0 / share; 2]), &mut sample[self.last_arcs..]);
        if !matches!(self.start, Start::Cycles(_)) {
            let course = Course { terrain, stops: &self.stops, ends: &[] };
            return drawer.swarm.run((course, guide, strategy.gait), start, by_depth, (rng, watch));
        }
        if strategy.homing {
            self.draw_homing((strategy.gait, wanted), start, drawer, by_depth, (rng, watch))?;
        } else {
            mark_stops(terrain, self.weighing, root, &mut drawer.stops);
            let course = Course { terrain, stops: &drawer.stops, ends: &[] };
            drawer.swarm.run((course, guide, strategy.gait), start, by_depth, (rng, watch))?;
            let marked = terrain.graph.backward().of(root);
            marked.iter().for_each(|&vertex| drawer.stops[vertex as usize] = [0.0; 2]);
            watch.tick(100 + 4 * marked.len())?;
        }
        (1..).zip(by_depth).for_each(|(length, load)| *load = load.map(|sum| sum / f64::from(length)));
        Ok(())
    }

    fn draw_homing(
        &self,
        (gait, wanted): (Gait, &[bool]),
        Arrival { vertex: root, paths, .. }: Arrival<Load>,
        Drawer { swarm, distances, index, .. }: &mut Drawer,
        by_depth: &mut [Load],
        (rng, watch): (&mut Rng, &mut Watch),
    ) -> Result<()> {
        distances.measure(&self.terrain.graph, Anchor::new(root, End::At(root)), by_depth.len());
        let vertices = [&[root], &distances.vertices[..]].concat();
        (0..).zip(&vertices).for_each(|(place, &vertex)| index[vertex as usize] = place);
        let terrain = Terrain::new(self.terrain.graph.induced(&vertices, index), self.weighing);
        vertices.iter().for_each(|&vertex| index[vertex as usize] = NONE);
        watch.tick(1000 + 2 * distances.work + 30 * terrain.loads.len())?;

        let mut stops = vec![[0.0; 2]; terrain.order()];
        mark_stops(&terrain, self.weighing, 0, &mut stops);
        let course = Course { terrain: &terrain, stops: &stops, ends: &[0] };
        let guide = Guide::new(course, &wanted[1..], watch)?;
        // The swarms take about as long as their guide did.
        let swarms = (terrain.order() / (4 * gait.width)).clamp(1, MOST_SWARMS);
        let start = Arrival::first(0, paths.map(|load| load / swarms as f64));
        (0..swarms).try_for_each(|_| swarm.run((course, &guide, gait), start, by_depth, (rng, watch)))
    }
}

/// Lets paths finish by any arc to `target`.
fn mark_stops(terrain: &Terrain, weighing: Weighing, target: u32, stops: &mut [Load]) {
    let arcs = terrain.graph.backward().weighted(target);
    arcs.for_each(|(vertex, weight)| stops[vertex as usize] = weighing.load(weight));
}
