//! A multigraph with its blocks pulled apart, so that a search for cycles stays in one.

use crate::error::Result;
use crate::graph::{Adjacency, Blocks, Digraph, NONE, positions};
use crate::run::{Poll, Watch};

/// For each vertex, the far end and the number of each edge that leaves it.
pub type Incidences = Vec<Vec<(u32, u32)>>;

/// A vertex has a copy in each of its blocks, and one of them has its loops. Within a block the copies
/// keep their order. Arcs between strong components are left out.
pub struct Separated {
    pub graph: Digraph,
    pub ways: Incidences,
    /// The vertex of each copy, and the copies of each vertex.
    pub originals: Vec<u32>,
    pub copies: Adjacency,
}

impl Separated {
    pub fn new(graph: &Digraph, ways: &Incidences, watch: &mut Watch) -> Result<Self> {
        let blocks = Blocks::new(graph, watch)?;
        // One end of an edge is a member of its block, and the other a member or the head.
        let block_of = |tail: u32, head: u32| match blocks.block[tail as usize] {
            _ if tail == head => NONE,
            own if blocks.heads.get(own as usize) == Some(&head) => own,
            _ => blocks.block[head as usize],
        };
        // The block and vertex of each copy: first those of the members and roots, then those of the heads.
        let order = graph.order() as u32;
        let groups = Vec::from_iter(blocks.block.iter().copied().chain(0..blocks.len() as u32));
        let vertices = Vec::from_iter((0..order).chain(blocks.heads.iter().copied()));
        let count = vertices.len();
        // Grouping by vertex and then by block sorts them.
        let by_vertex = Adjacency::of_places(order as usize, &vertices, watch)?;
        let group = |key: u32| groups[key as usize].min(blocks.len() as u32);
        let by_block = by_vertex.triples().map(|(_, key, one)| (group(key), key, one));
        let by_block = Adjacency::grouped(blocks.len() + 1, false, by_block, watch)?;
        let sorted = by_block.ends(0..count);
        let places = positions(count, sorted);
        let copy = |vertex: u32, block: u32| {
            let is_member = block == NONE || blocks.block[vertex as usize] == block;
            places[if is_member { vertex } else { order + block } as usize]
        };

        let (mut own_ways, mut tails, mut heads) = (vec![Vec::new(); count], Vec::new(), Vec::new());
        for (tail, ways) in (0..).zip(ways) {
            for &(head, edge) in ways.iter().filter(|way| blocks.are_strongly_joined(tail, way.0)) {
                let [tail, head] = [tail, head].map(|end| copy(end, block_of(tail, head)));
                own_ways[tail as usize].push((head, edge));
                if graph.is_directed() || tail < head {
                    tails.push(tail);
                    heads.push(head);
                }
                watch.after_entries(1)?;
            }
        }
        let originals = Vec::from_iter(sorted.iter().map(|&key| vertices[key as usize]));
        let directed = graph.is_directed();
        let graph = Digraph::from_edges(count, directed, [&tails, &heads], None, &mut |_, _, _| {}, watch)?;
        let copies = Adjacency::of_places(order as usize, &originals, watch)?;
        Ok(Self { graph, ways: own_ways, originals, copies })
    }
}
