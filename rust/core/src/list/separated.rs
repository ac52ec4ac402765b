//! A multigraph with its blocks pulled apart, so that a search for cycles stays in one.

use crate::error::Result;
use crate::graph::{Adjacency, Blocks, Digraph, NONE, positions};
use crate::ring::Number;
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
        let mut keys = Vec::from_iter((0..order).map(|v| (blocks.block[v as usize], v)));
        keys.extend((0..).zip(blocks.heads.iter().copied()));
        // Grouping by vertex and then by block sorts them.
        let by_vertex = keys.iter().zip(0..).map(|(&(_, vertex), key)| (vertex, key, &Number::ONE));
        let by_vertex = Adjacency::grouped(order as usize, false, by_vertex, watch)?;
        let group = |key: u32| keys[key as usize].0.min(blocks.len() as u32);
        let by_block = by_vertex.triples().map(|(_, key, one)| (group(key), key, one));
        let by_block = Adjacency::grouped(blocks.len() + 1, false, by_block, watch)?;
        let sorted = by_block.ends(0..keys.len());
        let places = positions(keys.len(), sorted);
        let copy = |vertex: u32, block: u32| {
            let is_member = block == NONE || blocks.block[vertex as usize] == block;
            places[if is_member { vertex } else { order + block } as usize]
        };

        let (mut own_ways, mut tails, mut heads) = (vec![Vec::new(); keys.len()], Vec::new(), Vec::new());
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
        let originals = Vec::from_iter(sorted.iter().map(|&key| keys[key as usize].1));
        let copies = originals.iter().zip(0..).map(|(&vertex, copy)| (vertex, copy, &Number::ONE));
        let graph = Digraph::from_edges(
            keys.len(),
            graph.is_directed(),
            [&tails, &heads],
            None,
            |_, _, _| {},
            watch,
        )?;
        Ok(Self {
            graph,
            ways: own_ways,
            copies: Adjacency::grouped(order as usize, false, copies, watch)?,
            originals,
        })
    }
}
