//! Cuts blocks out of a graph.

use crate::error::Result;
use crate::graph::{Adjacency, Blocks, Digraph, NONE};
use crate::run::{Poll, Watch};

/// Copies blocks in time proportional to their own size, even where many meet at one hub.
pub(crate) struct Cutter<'a> {
    graph: &'a Digraph,
    pub blocks: Blocks,
    /// The place of each vertex in the block that was last cut, and `NONE` elsewhere.
    pub index: Vec<u32>,
    /// The vertices of that block.
    pub vertices: Vec<u32>,
}

impl<'a> Cutter<'a> {
    pub fn new(graph: &'a Digraph, watch: &mut Watch) -> Result<Self> {
        let blocks = Blocks::new(graph, watch)?;
        Ok(Self { graph, blocks, index: vec![NONE; graph.order()], vertices: Vec::new() })
    }

    /// A block as a graph of its own. Its vertices come in depth-first order, which keeps
    /// neighbours close in memory.
    pub fn cut(&mut self, block: usize, watch: &mut Watch) -> Result<Digraph> {
        let Self { graph, blocks, index, vertices } = self;
        let (head, members) = (blocks.heads[block], blocks.members(block));
        vertices.drain(..).for_each(|v| index[v as usize] = NONE);
        vertices.push(head);
        vertices.extend(members);
        vertices.iter().enumerate().for_each(|(i, &v)| index[v as usize] = i as u32);

        let mut predecessors = Adjacency::default();
        if graph.backward().degree(head) <= members.len() {
            predecessors.push_renumbered(graph.backward(), head, index);
        } else {
            // The head's own list is long, so its arcs are found from the members' side.
            for &member in members {
                if let Some(weight) = graph.weight(member, head) {
                    predecessors.push(index[member as usize], weight);
                }
            }
            predecessors.end_list();
        }
        for &member in members {
            predecessors.push_renumbered(graph.backward(), member, index);
            watch.after_vertex(graph.backward().degree(member))?;
        }
        Digraph::from_predecessors(&predecessors, graph.is_directed(), watch)
    }
}
