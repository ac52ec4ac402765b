//! Whether a graph's girth is great enough, and its walks few enough.

use crate::graph::{Adjacency, NONE};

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

/// Searches breadth first from each vertex among the later ones. It ends at the first short cycle, which in
/// most graphs comes at once.
pub fn has_no_cycle_up_to(lists: &Adjacency, longest: usize) -> bool {
    let (mut depths, mut ball) = (vec![NONE; lists.order()], Vec::new());
    for root in 0..lists.order() as u32 {
        ball.drain(..).for_each(|(vertex, _)| depths[vertex as usize] = NONE);
        ball.push((root, NONE));
        depths[root as usize] = 0;
        let mut next = 0;
        while let Some(&(vertex, parent)) =
            ball.get(next).filter(|(vertex, _)| 2 * (depths[*vertex as usize] as usize) < longest)
        {
            let depth = depths[vertex as usize] + 1;
            for &end in lists.ends(lists.arcs_from(vertex, root)).iter().filter(|&&end| end != parent) {
                match depths[end as usize] {
                    NONE if 2 * depth as usize <= longest => {
                        depths[end as usize] = depth;
                        ball.push((end, vertex));
                    }
                    other if other != NONE && (depth + other) as usize <= longest => return false,
                    _ => {}
                }
            }
            next += 1;
        }
    }
    true
}
