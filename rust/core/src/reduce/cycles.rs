//! The blocks in which cycles lie, ready to be searched root by root.

use std::sync::Arc;

use super::cutter::Cutter;
use crate::error::Result;
use crate::graph::{Anchor, Ball, Digraph, Distances, End, NONE, elimination_order, smaller_side};
use crate::query::Lengths;
use crate::run::{Poll, Watch};

/// A block of fewer arcs is not worth ordering.
const LEAST_ORDERED: usize = 40;

/// Each wanted cycle of a block has a first vertex, and that is one of the roots.
pub(crate) struct CycleBlock {
    pub graph: Arc<Digraph>,
    /// Each vertex's original name.
    pub vertices: Vec<u32>,
    pub roots: Vec<u32>,
    /// The wanted lengths that its cycles can have.
    pub lengths: Lengths,
    /// Whether all its cycles are wanted.
    pub whole: bool,
}

impl CycleBlock {
    /// Orders a graph for all its cycles, or for those through the `chosen` vertices, which rise.
    pub fn new(graph: Digraph, chosen: Option<&[u32]>, lengths: Lengths, watch: &mut Watch) -> Result<Self> {
        let all = 0..graph.order() as u32;
        let whole = chosen.is_none_or(|chosen| chosen.len() == graph.order());
        let [vertices, roots] = match chosen {
            Some(chosen) if !whole => {
                let others = all.filter(|v| chosen.binary_search(v).is_err());
                [chosen.iter().copied().chain(others).collect(), (0..chosen.len() as u32).collect()]
            }
            _ if graph.forward().size() < LEAST_ORDERED => {
                let graph = Arc::new(graph);
                let vertices = Vec::from_iter(all);
                return Ok(Self { graph, roots: vertices.clone(), vertices, lengths, whole });
            }
            _ if is_ring(&graph, watch)? => [elimination_order(&graph, watch)?[0].clone(), vec![0]],
            _ => elimination_order(&graph, watch)?,
        };
        let graph = Arc::new(graph.subgraph(&vertices, watch)?);
        Ok(Self { graph, vertices, roots, lengths, whole })
    }

    /// The blocks with cycles of three or more arcs: all, or those `through` some vertices, which rise.
    pub fn all(
        graph: &Digraph,
        through: Option<&[u32]>,
        lengths: Lengths,
        watch: &mut Watch,
    ) -> Result<Vec<Self>> {
        let (lengths, mut blocks) = (lengths.within(3, graph.order()), Vec::new());
        if lengths.is_empty() {
            return Ok(blocks);
        }
        let region = through.map_or(Ok(None), |centres| surroundings(graph, centres, lengths.max, watch))?;
        let near = region.as_ref().map(|region| graph.subgraph(region, watch)).transpose()?;
        let name = |v: u32| region.as_ref().map_or(v, |region| region[v as usize]);
        let mut cutter = Cutter::new(near.as_ref().unwrap_or(graph), watch)?;
        for block in 0..cutter.blocks.len() {
            let (head, members) = (cutter.blocks.heads[block], cutter.blocks.members(block));
            let chosen = through.map(|through| {
                let places = (0..).zip([&head].into_iter().chain(members));
                let chosen = places.filter(|&(_, &v)| through.binary_search(&name(v)).is_ok());
                Vec::from_iter(chosen.map(|(place, _)| place))
            });
            if members.len() + 1 < lengths.min || chosen.as_ref().is_some_and(Vec::is_empty) {
                continue;
            }
            let cut = cutter.cut(block, watch)?;
            // Any vertex of a ring is on all its cycles.
            let is_large = cut.forward().size() >= LEAST_ORDERED;
            let chosen = if chosen.is_some() && is_large && is_ring(&cut, watch)? { None } else { chosen };
            // A cycle in a bipartite graph alternates between the sides.
            let longest = smaller_side(&cut).map_or(cut.order(), |side| 2 * side.min(lengths.max / 2));
            let mut block = Self::new(cut, chosen.as_deref(), lengths.within(3, longest), watch)?;
            block.vertices.iter_mut().for_each(|v| *v = name(cutter.vertices[*v as usize]));
            watch.after_entries(block.vertices.len())?;
            blocks.push(block);
        }
        Ok(blocks)
    }
}

/// Whether the edges, directions aside, make one cycle, so that one root is enough.
fn is_ring(block: &Digraph, watch: &mut Watch) -> Result<bool> {
    if block.forward().size() > 2 * block.order() {
        return Ok(false);
    }
    let (neighbours, mut ball) = (block.weak(), Ball::new(block.order()));
    ball.grow(&neighbours, &[0], (0, NONE), |v, _| neighbours.degree(v) == 2, watch)?;
    Ok(neighbours.degree(0) == 2 && ball.vertices.len() == block.order())
}

/// The vertices that a short cycle through one of the centres can use, unless finding them would
/// cost more than a few passes over the whole graph.
fn surroundings(
    graph: &Digraph,
    centres: &[u32],
    max_length: usize,
    watch: &mut Watch,
) -> Result<Option<Vec<u32>>> {
    let (mut distances, mut region) = (Distances::new(graph.order()), centres.to_vec());
    let mut allowance = 20 * graph.extent();
    for &centre in centres {
        distances.measure(graph, Anchor::new(centre, End::At(centre)), max_length, watch)?;
        let work = distances.work + 20 * distances.vertices.len();
        watch.tick(work)?;
        let Some(left) = allowance.checked_sub(work) else { return Ok(None) };
        allowance = left;
        region.extend(&distances.vertices);
    }
    region.sort_unstable();
    region.dedup();
    Ok(Some(region))
}
