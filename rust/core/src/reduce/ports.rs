//! The vertices by which paths can enter each block, and those by which they can leave it.
//!
//! A path comes into a strong component at a terminal: a source, or the head of an arc from another
//! component. The component's blocks form a tree, in which each hangs from its head. So a path can enter
//! a block at a vertex that is a terminal, or that has one beyond it, on the side away from the block.
//! Leaving is the same with the arcs turned round.

use crate::graph::{Adjacency, Blocks, Digraph, NONE};

/// Those of one block. Its head comes first in each list that has it.
pub(super) struct Ports {
    pub block: usize,
    pub entries: Vec<u32>,
    pub exits: Vec<u32>,
}

impl Ports {
    /// Those of each block. `None` stands for paths that start, or stop, anywhere.
    pub fn all(
        graph: &Digraph,
        blocks: &Blocks,
        [sources, targets]: [Option<&[u32]>; 2],
    ) -> impl Iterator<Item = Self> {
        let entries = ports(blocks, &terminals(graph, blocks, graph.backward(), sources), sources.is_none());
        let exits = ports(blocks, &terminals(graph, blocks, graph.forward(), targets), targets.is_none());
        let by_block = entries.into_iter().zip(exits).enumerate();
        by_block.map(|(block, (entries, exits))| Self { block, entries, exits })
    }
}

/// Whether each vertex is one of the `ends`, or has one of the `arcs` to another component.
fn terminals(graph: &Digraph, blocks: &Blocks, arcs: &Adjacency, ends: Option<&[u32]>) -> Vec<bool> {
    let is_linked =
        |v: u32| graph.is_directed() && arcs.of(v).iter().any(|&other| !blocks.are_strongly_joined(v, other));
    let mut is_terminal = Vec::from_iter((0..graph.order() as u32).map(is_linked));
    ends.into_iter().flatten().filter(|&&v| v != NONE).for_each(|&v| is_terminal[v as usize] = true);
    is_terminal
}

/// If the end `is_free`, a path can come from any vertex beyond a port. One that starts in the block
/// itself needs no port.
fn ports(blocks: &Blocks, is_terminal: &[bool], is_free: bool) -> Vec<Vec<u32>> {
    let origins_at = |v: u32| u32::from(is_terminal[v as usize] || is_free);

    // The origins of paths that hang below each vertex, and those that hang from a head by way of each
    // block. A block comes after all those below it, so its members' numbers are complete.
    let (mut below, mut in_branch) = (vec![0; is_terminal.len()], Vec::with_capacity(blocks.len()));
    for (block, &head) in blocks.heads.iter().enumerate() {
        in_branch.push(blocks.members(block).iter().map(|&v| origins_at(v) + below[v as usize]).sum::<u32>());
        below[head as usize] += in_branch[block];
    }

    // On the way down, each block learns the origins in its whole tree from the block above.
    let (mut ports, mut in_tree) = (vec![Vec::new(); blocks.len()], vec![0; blocks.len()]);
    for (block, &head) in blocks.heads.iter().enumerate().rev() {
        in_tree[block] = match blocks.block[head as usize] {
            NONE => origins_at(head) + below[head as usize],
            above => in_tree[above as usize],
        };
        let beyond_head = in_tree[block] - in_branch[block] - origins_at(head);
        let members = blocks.members(block).iter().map(|&v| (v, below[v as usize]));
        let all = [(head, beyond_head)].into_iter().chain(members);
        ports[block].extend(all.filter(|&(v, beyond)| is_terminal[v as usize] || beyond > 0).map(|(v, _)| v));
    }
    ports
}
