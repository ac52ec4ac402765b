//! Cuts blocks out of a graph.

use std::cmp::Reverse;

use crate::error::Result;
use crate::graph::{Adjacency, Blocks, Digraph, NONE};
use crate::run::Watch;

/// Copies blocks in time proportional to their own size, even where many meet at one hub.
pub(crate) struct Cutter<'a> {
    graph: &'a Digraph,
    pub blocks: Blocks,
    /// The place of each vertex in the block that was last cut, and `NONE` elsewhere.
    pub index: Vec<u32>,
    vertices: Vec<u32>,
}

impl<'a> Cutter<'a> {
    pub fn new(graph: &'a Digraph, watch: &mut Watch) -> Result<Self> {
        Ok(Self {
            graph,
            blocks: Blocks::new(graph, watch)?,
            index: vec![NONE; graph.order()],
            vertices: Vec::new(),
        })
    }

    /// A block as a graph of its own, with its busiest vertices first.
    pub fn cut(&mut self, block: usize, watch: &mut Watch) -> Result<Digraph> {
        let Self { graph, blocks, index, vertices } = self;
        let (head, members) = (blocks.heads[block], blocks.members(block));
        vertices.drain(..).for_each(|v| index[v as usize] = NONE);
        vertices.extend(members.iter().chain([&head]));
        vertices.iter().for_each(|&v| index[v as usize] = 0);

        // The head's own lists may be long, so its arcs are found from the members' side.
        let joined = |lists: &Adjacency| -> Vec<(u32, usize)> {
            members.iter().filter_map(|&v| Some((v, lists.find(v, head)?))).collect()
        };
        let (into_head, out_of_head) = (joined(graph.forward()), joined(graph.backward()));
        let degree = |lists: &Adjacency, v: u32| {
            lists.of(v).iter().filter(|&&end| index[end as usize] != NONE).count()
        };
        let busyness = |v: u32| match graph.is_directed() {
            _ if v == head => into_head.len() * out_of_head.len(),
            true => degree(graph.forward(), v) * degree(graph.backward(), v),
            false => degree(graph.forward(), v).pow(2),
        };
        vertices.sort_by_cached_key(|&v| Reverse(busyness(v)));
        watch.tick(100 * vertices.len())?;

        vertices.iter().enumerate().for_each(|(i, &v)| index[v as usize] = i as u32);
        let mut predecessors = Adjacency::default();
        for &vertex in &*vertices {
            if vertex == head {
                for &(tail, arc) in &into_head {
                    predecessors.push(index[tail as usize], graph.forward().weight(arc));
                }
                predecessors.end_list();
            } else {
                predecessors.push_renumbered(graph.backward(), vertex, index);
                watch.tick(8 * graph.backward().degree(vertex))?;
            }
        }
        Ok(Digraph::from_predecessors(&predecessors, graph.is_directed()))
    }
}
