//! Bounds on how far a path can go on, from the sizes of the blocks and components in its way.

use crate::error::Result;
use crate::graph::{Blocks, Digraph};
use crate::run::{Poll, Watch};

/// Every bound is a number of arcs.
pub(super) struct Spans {
    /// For a whole path.
    pub longest: usize,
    components: Vec<Component>,
    /// The vertices that hang below each vertex, and below each block's head by way of that block.
    below: Vec<u32>,
    branches: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Component {
    order: u32,
    /// For the parts of a path that lie before it, in it and after it.
    before: u32,
    inside: u32,
    after: u32,
}

impl Spans {
    /// `vertices` go component by component, along the arcs.
    pub fn new(graph: &Digraph, blocks: &Blocks, vertices: &[u32], watch: &mut Watch) -> Result<Self> {
        let place = |vertex: u32| blocks.component_of(vertex) as usize;
        let mut components = vec![Component::default(); vertices.first().map_or(0, |&v| place(v) + 1)];
        vertices.iter().for_each(|&v| components[place(v)].order += 1);

        let (mut below, mut branches) = (vec![0; graph.order()], Vec::with_capacity(blocks.len()));
        let mut depths = vec![0; graph.order()];
        for (block, &head) in blocks.heads.iter().enumerate() {
            let members = blocks.members(block);
            branches.push(members.iter().map(|&v| 1 + below[v as usize]).sum());
            below[head as usize] += branches[block];
            // A path leaves a block by two vertices at most.
            let top_two = |[a, b]: [u32; 2], depth: u32| [a.max(depth), b.max(a.min(depth))];
            let [deepest, next] = members.iter().map(|&v| depths[v as usize]).fold([0, 0], top_two);
            let (depth, inside) = (members.len() as u32 + deepest, &mut components[place(head)].inside);
            *inside = (depth + next.max(depths[head as usize])).max(*inside);
            depths[head as usize] = depth.max(depths[head as usize]);
            watch.after_vertex(members.len())?;
        }

        for (&early, &late) in vertices.iter().zip(vertices.iter().rev()).filter(|_| graph.is_directed()) {
            for tail in graph.backward().of(early).iter().map(|&v| place(v)).filter(|&c| c != place(early)) {
                let before = components[tail].before + components[tail].inside + 1;
                components[place(early)].before = before.max(components[place(early)].before);
            }
            for head in graph.forward().of(late).iter().map(|&v| place(v)).filter(|&c| c != place(late)) {
                let after = 1 + components[head].inside + components[head].after;
                components[place(late)].after = after.max(components[place(late)].after);
            }
            watch.after_vertex(graph.backward().degree(early) + graph.forward().degree(late))?;
        }
        let longest = components.iter().map(|component| component.inside + component.after).max();
        Ok(Self { longest: longest.unwrap_or(0) as usize, components, below, branches })
    }

    /// For the rest of a path that has just entered a component.
    pub fn after_entering(&self, component: u32) -> usize {
        let Component { inside, after, .. } = self.components[component as usize];
        (inside + after) as usize
    }

    /// For the rest of a path that leaves a block by `exit`.
    pub fn after_leaving(&self, blocks: &Blocks, block: usize, exit: u32) -> usize {
        let Component { order, after, .. } = self.components[blocks.component_of(exit) as usize];
        let is_head = exit == blocks.heads[block];
        (after + if is_head { order - 1 - self.branches[block] } else { self.below[exit as usize] }) as usize
    }

    /// For the start of a path that enters a block by its head.
    pub fn before_descending(&self, blocks: &Blocks, block: usize) -> usize {
        let Component { order, before, .. } =
            self.components[blocks.component_of(blocks.heads[block]) as usize];
        (before + order - 1 - self.branches[block]) as usize
    }

    /// The most vertices in a component that arcs from others lead to.
    pub fn largest_entered(&self) -> usize {
        let entered = self.components.iter().filter(|component| component.before > 0);
        entered.map(|component| component.order as usize).max().unwrap_or(0)
    }
}
