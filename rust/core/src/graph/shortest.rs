//! Short cycles, by a breadth-first search from a root among the later vertices.

use super::{Digraph, NONE};
use crate::error::Result;
use crate::poll::Poll;

/// No less than the girth, and no more than `best` or than any cycle whose first vertex is the root. The
/// `distances` are all `NONE`, before and after.
pub(crate) fn shortest_near(
    graph: &Digraph,
    root: u32,
    mut best: u32,
    distances: &mut [u32],
    watch: &mut impl Poll,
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
