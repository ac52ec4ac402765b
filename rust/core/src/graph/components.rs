//! Strong components and blocks, by depth-first searches that keep their own stacks.

use super::adjacency::{Adjacency, NONE};
use super::digraph::Digraph;
use crate::error::Result;
use crate::poll::Poll;
use crate::ring::Number;

/// Each vertex's strong component. Arcs between components lead to lower numbers.
pub(crate) fn strong_components(lists: &Adjacency, watch: &mut impl Poll) -> Result<Vec<u32>> {
    let order = lists.order();
    let (mut component, mut low) = (vec![NONE; order], vec![NONE; order]);
    let (mut open, mut path, mut count) = (Vec::new(), Vec::new(), 0);
    for root in 0..order as u32 {
        let mut next = (low[root as usize] == NONE).then_some(root);
        loop {
            if let Some(vertex) = next.take() {
                // A vertex's place among the open ones serves as its time of discovery.
                low[vertex as usize] = open.len() as u32;
                path.push((vertex, open.len() as u32, lists.of(vertex).iter()));
                open.push(vertex);
                watch.after_vertex(lists.degree(vertex))?;
            }
            let Some((vertex, place, ends)) = path.last_mut() else { break };
            let (vertex, place) = (*vertex as usize, *place);
            for &end in ends {
                if low[end as usize] == NONE {
                    next = Some(end);
                    break;
                }
                low[vertex] = low[vertex].min(low[end as usize]);
            }
            if next.is_some() {
                continue;
            }
            path.pop();
            if low[vertex] == place {
                for member in open.drain(place as usize..) {
                    (component[member as usize], low[member as usize]) = (count, NONE - 1);
                }
                count += 1;
            } else if let Some(&(parent, ..)) = path.last() {
                low[parent as usize] = low[parent as usize].min(low[vertex]);
            }
        }
    }
    Ok(component)
}

/// The biconnected blocks of each strong component, directions aside. Every cycle lies in one.
///
/// They form a forest. A block hangs from its head, and every vertex but the root of a tree is a
/// member of just one block. Blocks come after all those that hang below them.
#[derive(Default)]
pub(crate) struct Blocks {
    /// Each vertex's strong component. Empty if the graph is undirected.
    pub component: Vec<u32>,
    /// The block that each vertex is a member of, or `NONE`.
    pub block: Vec<u32>,
    pub heads: Vec<u32>,
    members: Adjacency,
}

impl Blocks {
    pub fn new(graph: &Digraph, watch: &mut impl Poll) -> Result<Self> {
        let order = graph.order();
        let component =
            if graph.is_directed() { strong_components(graph.forward(), watch)? } else { Vec::new() };
        let mut blocks = Self { component, block: vec![NONE; order], ..Self::default() };
        let neighbours = |v: u32| {
            let others = if graph.is_directed() { graph.backward().of(v) } else { &[] };
            graph.forward().of(v).iter().chain(others)
        };
        let mut depth = vec![NONE; order];
        let (mut open, mut path) = (Vec::new(), Vec::new());
        for root in 0..order as u32 {
            let mut next = (depth[root as usize] == NONE).then_some(root);
            loop {
                if let Some(vertex) = next.take() {
                    depth[vertex as usize] = path.len() as u32;
                    path.push((vertex, path.len() as u32, open.len(), neighbours(vertex)));
                    open.push(vertex);
                    watch.after_vertex(graph.forward().degree(vertex) + graph.backward().degree(vertex))?;
                }
                let Some((vertex, low, _, ends)) = path.last_mut() else { break };
                for &end in ends.filter(|&&end| blocks.are_strongly_joined(*vertex, end)) {
                    if depth[end as usize] == NONE {
                        next = Some(end);
                        break;
                    }
                    *low = depth[end as usize].min(*low);
                }
                if next.is_none()
                    && let Some((_, low, place, _)) = path.pop()
                    && let Some((parent, parent_low, ..)) = path.last_mut()
                {
                    *parent_low = low.min(*parent_low);
                    if low >= depth[*parent as usize] {
                        blocks.push(*parent, open.drain(place..));
                    }
                }
            }
            open.clear();
        }
        Ok(blocks)
    }

    fn push(&mut self, head: u32, members: impl Iterator<Item = u32>) {
        for member in members {
            self.block[member as usize] = self.heads.len() as u32;
            self.members.push(member, &Number::ONE);
        }
        self.heads.push(head);
        self.members.end_list();
    }

    /// Whether the ends of an arc lie in one strong component.
    #[inline]
    pub fn are_strongly_joined(&self, tail: u32, head: u32) -> bool {
        self.component.get(tail as usize) == self.component.get(head as usize)
    }

    pub fn component_of(&self, vertex: u32) -> u32 {
        self.component.get(vertex as usize).copied().unwrap_or(0)
    }

    pub fn len(&self) -> usize {
        self.heads.len()
    }

    /// A block's vertices other than its head.
    pub fn members(&self, block: usize) -> &[u32] {
        self.members.of(block as u32)
    }
}
