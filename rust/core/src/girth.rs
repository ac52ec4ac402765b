//! The length of a shortest cycle, by a breadth-first search from each root of each block.

use crate::error::Result;
use crate::graph::{Digraph, Graph, NONE, sides};
use crate::query::Lengths;
use crate::reduce::CycleBlock;
use crate::run::{Poll, Run, Watch};

/// None if there is no cycle. Weights play no part.
pub fn girth(graph: &Graph, run: &Run) -> Result<Option<usize>> {
    let (mut best, watch) = (NONE, &mut run.watch());
    watch.check()?;
    graph.short_cycles(None, |vertices, _| best = best.min(vertices.len() as u32));
    let blocks =
        if best == NONE { CycleBlock::all(&graph.simple, None, Lengths::ALL, watch)? } else { Vec::new() };
    for CycleBlock { graph, roots, .. } in blocks {
        let (least, mut distances) = (3 + u32::from(sides(&graph).is_some()), vec![NONE; graph.order()]);
        for root in roots {
            if best > least {
                best = shortest_near(&graph, root, best, &mut distances, watch)?;
            }
        }
    }
    Ok((best != NONE).then_some(best as usize))
}

/// No less than the girth, and no more than `best` or than any cycle whose first vertex is the root.
fn shortest_near(
    graph: &Digraph,
    root: u32,
    mut best: u32,
    distances: &mut [u32],
    watch: &mut Watch,
) -> Result<u32> {
    let (lists, directed, mut reached, mut next) = (graph.forward(), graph.is_directed(), vec![root], 0);
    distances[root as usize] = 0;
    while let Some(&vertex) = reached.get(next)
        && let depth = distances[vertex as usize]
        && depth * (2 - u32::from(directed)) + 1 < best
    {
        let ends = lists.ends(lists.arcs_from(vertex, root));
        for &end in ends {
            match distances[end as usize] {
                NONE => {
                    distances[end as usize] = depth + 1;
                    reached.push(end);
                }
                // In an undirected graph, two ways from the root hold a cycle that is no longer than both.
                other if if directed { end == root } else { other >= depth } => {
                    best = best.min(depth + other + 1)
                }
                _ => {}
            }
        }
        next += 1;
        watch.after_vertex(ends.len())?;
    }
    reached.into_iter().for_each(|vertex| distances[vertex as usize] = NONE);
    Ok(best)
}
