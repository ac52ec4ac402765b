//! The cycles or paths that are estimated, and all that is worked out about them before sampling.

use std::sync::Arc;

use super::cores::by_density;
use super::hotspot_look_ahead::HotspotLookAhead;
use super::hotspots::{Hotspots, blend};
use super::look_ahead::{LookAhead, WalkSpace, totals};
use super::roots::{self, BlockSize, Roots};
use super::weighted::{MassAndValue, Weighing, WeightedGraph};
use crate::error::Result;
use crate::graph::{Adjacency, Anchor, Digraph, Distances, End, smaller_side};
use crate::query::Lengths;
use crate::reduce::CycleBlock;
use crate::run::Run;

/// The roots that are drawn by the density around them, for each that goes by the walks. A small core
/// needs few.
const BY_DENSITY: f64 = 0.1;

/// Where the walks mislead, the roots that are drawn by the hotspots, for each that goes by the walks.
const BY_HEAT: f64 = 2.0;

pub(super) enum Start {
    /// A cycle is found from each of its vertices.
    Cycles(Vec<BlockSize>),
    Anywhere,
    /// The source, and the target if there is one.
    Ends(Vec<u32>),
}

pub(super) struct Population {
    pub weighted: WeightedGraph,
    pub median_mass: f64,
    pub start: Start,
    /// Empty if the source is given.
    pub roots: Roots,
    pub stops: Vec<MassAndValue>,
    pub look_ahead: LookAhead,
    /// Only where the look-ahead misleads.
    pub to_hotspots: Option<HotspotLookAhead>,
    /// The arcs of a path beyond its depth: one if it ends at a given vertex.
    pub last_arcs: usize,
    /// By length. The others are not wanted, or are certain to have nothing.
    pub possible: Vec<bool>,
}

impl Population {
    /// The blocks of `graph`, side by side.
    pub fn cycles(graph: &Digraph, lengths: Lengths, weighing: Weighing, run: &Run) -> Result<Self> {
        let (mut watch, mut possible) = (run.watch(), vec![false; lengths.max + 1]);
        let (mut predecessors, mut blocks) = (Adjacency::default(), Vec::new());
        for CycleBlock { graph, lengths, .. } in CycleBlock::all(graph, None, lengths, &mut watch)? {
            let even = smaller_side(&graph).is_some();
            (lengths.min..=lengths.max).for_each(|length| possible[length] |= !even || length % 2 == 0);
            let index = Vec::from_iter((blocks.len() as u32..).take(graph.order()));
            (0..graph.order() as u32).for_each(|v| predecessors.push_renumbered(graph.backward(), v, &index));
            let size = BlockSize { order: graph.order(), longest: lengths.max };
            blocks.resize(blocks.len() + graph.order(), size);
        }
        let union = Digraph::from_predecessors(&predecessors, graph.is_directed(), &mut watch)?;
        Self::new(WeightedGraph::new(union, weighing, &mut watch)?, Start::Cycles(blocks), possible, run)
    }

    pub fn paths(
        graph: &Arc<Digraph>,
        ends: [Option<u32>; 2],
        lengths: Lengths,
        weighing: Weighing,
        run: &Run,
    ) -> Result<Self> {
        let watch = &mut run.watch();
        let (weighted, start) = match ends {
            [None, None] => (WeightedGraph::new((**graph).clone(), weighing, watch)?, Start::Anywhere),
            [None, target] => {
                return Self::paths(&Digraph::reversed(graph), [target, None], lengths, weighing, run);
            }
            [Some(source), target] => {
                let mut distances = Distances::new(graph.order());
                let anchor = Anchor::new(source, target.map_or(End::Anywhere, End::At));
                distances.measure(graph, anchor, lengths.max, watch)?;
                let mut vertices = Vec::from_iter([source].into_iter().chain(target));
                let ends = (0..vertices.len() as u32).collect();
                vertices.extend(distances.vertices);
                let near = graph.subgraph(&vertices, watch)?;
                (WeightedGraph::new(near, weighing, watch)?, Start::Ends(ends))
            }
        };
        let possible =
            (0..=lengths.max).map(|length| lengths.contains(length) && length < weighted.order()).collect();
        Self::new(weighted, start, possible, run)
    }

    fn new(weighted: WeightedGraph, start: Start, mut possible: Vec<bool>, run: &Run) -> Result<Self> {
        let (mut stops, mut ends) = (vec![[1.0; 2]; weighted.order()], &[][..]);
        if let Start::Ends(given) = &start {
            if let [_, target] = given[..] {
                stops.fill([0.0; 2]);
                weighted.mark_stops(target, &mut stops);
            }
            given.iter().for_each(|&end| stops[end as usize] = [0.0; 2]);
            ends = given;
        }
        let last_arcs = usize::from(ends.len() == 2 || matches!(start, Start::Cycles(_)));
        let trim = |possible: &mut Vec<bool>| {
            possible.truncate(possible.iter().rposition(|&is| is).unwrap_or(0) + 1);
            possible.resize(possible.len().max(last_arcs + 1), false);
        };
        let require = |bytes| run.memory.require(bytes, || "sampling (lower max_length)".into());
        let (space, watch) = (WalkSpace { weighted: &weighted, stops: &stops, ends }, &mut run.watch());
        trim(&mut possible);
        let allow = |depth| require(bytes(&weighted, depth, false));
        let totals = totals(space, possible.len() - last_arcs, allow, watch)?;
        for (depth, is) in possible[last_arcs..].iter_mut().enumerate() {
            *is &= totals.get(depth).is_some_and(|total| total.is_finite());
        }
        trim(&mut possible);
        let (wanted, longest) = (&possible[last_arcs..], possible.len() - 1);
        let look_ahead = LookAhead::new(space, wanted, &totals, watch)?;

        let hotspots = Hotspots::new(&weighted, longest, watch)?;
        let (misled, of_cycles) = (hotspots.mislead(), matches!(start, Start::Cycles(_)));
        let cores = if misled || of_cycles { by_density(&weighted.graph, watch)? } else { Vec::new() };
        let mut to_hotspots = None;
        if misled {
            require(bytes(&weighted, longest, true))?;
            let mut heats = hotspots.heats(watch)?;
            blend(&mut heats, &cores, 1.0);
            to_hotspots = Some(HotspotLookAhead::new(space, heats, wanted, watch)?);
        }
        let roots = match &start {
            Start::Cycles(blocks) => {
                let mut others = vec![(&cores[..], BY_DENSITY)];
                others.extend(to_hotspots.iter().map(|own| (&own.heats[..], BY_HEAT)));
                Roots::mixed(&roots::of_cycles(&hotspots, blocks, longest), &others)
            }
            Start::Anywhere => {
                let others = to_hotspots.iter().flat_map(|own| [&own.heats[..], &own.from[..]]);
                let others = Vec::from_iter(others.map(|rule| (rule, BY_HEAT)));
                Roots::mixed(&roots::of_paths(&weighted, longest, watch)?, &others)
            }
            Start::Ends(_) => Roots::default(),
        };
        let median_mass = weighted.median_mass();
        Ok(Self { weighted, median_mass, start, roots, stops, look_ahead, to_hotspots, last_arcs, possible })
    }

    pub fn is_of_cycles(&self) -> bool {
        matches!(self.start, Start::Cycles(_))
    }

    /// The memory that it takes, and that a root's own look-ahead may take.
    pub fn bytes(&self) -> usize {
        bytes(&self.weighted, self.possible.len(), self.to_hotspots.is_some())
    }
}

/// The memory of a graph with its look-ahead, and perhaps that for the hotspots.
fn bytes(weighted: &WeightedGraph, depths: usize, has_hotspots: bool) -> usize {
    let per_arc = if has_hotspots { 12 * depths + 130 } else { 4 * depths + 100 };
    weighted.weights.len().saturating_mul(per_arc) + 160 * weighted.order()
}
