//! Whether a graph's girth is great enough, and its walks few enough.

use crate::graph::{Adjacency, Digraph, NONE, shortest_near};
use crate::poll::Unwatched;

/// The bits of the most walks of a length from one vertex that never step straight back, or a little more.
pub fn walk_bits(lists: &Adjacency, length: usize) -> f64 {
    let vertices = 0..lists.order() as u32;
    // For each vertex, a bound on the ways to go on from it.
    let mut ways = vec![1.0; lists.order()];
    for _ in 0..length {
        let onward = |vertex| {
            let ways = lists.of(vertex).iter().map(|&end| ways[end as usize]);
            (ways.clone().sum::<f64>() - ways.reduce(f64::min).unwrap_or(0.0)).max(1.0)
        };
        ways = vertices.clone().map(onward).collect();
    }
    ways.into_iter().fold(1.0, f64::max).log2()
}

/// It ends at the first short cycle, which in most graphs comes at once.
pub fn has_no_cycle_up_to(graph: &Digraph, longest: usize) -> bool {
    let (mut distances, bound) = (vec![NONE; graph.order()], longest as u32 + 1);
    let mut shortest = |root| shortest_near(graph, root, bound, &mut distances, &mut Unwatched);
    graph.vertices().all(|root| shortest(root).is_ok_and(|length| length == bound))
}
