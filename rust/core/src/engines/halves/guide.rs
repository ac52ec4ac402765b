//! Steers half-paths towards a few midpoints, so that the rest can wait their turn.

use std::ops::Range;

use crate::graph::{Adjacency, NONE};

/// The arcs that lead to the midpoints in time.
pub struct Guide {
    /// Each vertex's arcs, those that end nearest to a midpoint first.
    pub lists: Adjacency,
    pub distance: Vec<u32>,
}

impl Guide {
    /// `reverse` gives the vertices that each is reached from. Half-paths have up to `length` arcs,
    /// and reach no vertex before its entry in `earliest`.
    pub fn new(reverse: &Adjacency, midpoints: Range<u32>, length: usize, earliest: &[u32]) -> Self {
        let mut distance = vec![NONE; reverse.order()];
        let in_time = |vertex: u32, distance: u32| (earliest[vertex as usize] + distance) as usize <= length;
        let mut queue: Vec<u32> = midpoints.filter(|&vertex| in_time(vertex, 0)).collect();
        queue.iter().for_each(|&vertex| distance[vertex as usize] = 0);
        let mut next = 0;
        while let Some(&vertex) = queue.get(next) {
            let further = distance[vertex as usize] + 1;
            for &before in reverse.of(vertex) {
                if distance[before as usize] == NONE && in_time(before, further) {
                    distance[before as usize] = further;
                    queue.push(before);
                }
            }
            next += 1;
        }
        let arcs = queue
            .iter()
            .flat_map(|&end| reverse.weighted(end).map(move |(vertex, weight)| (vertex, end, weight)));
        let useful = arcs.filter(|&(vertex, end, _)| in_time(vertex, distance[end as usize] + 1));
        Self { lists: Adjacency::grouped(reverse.order(), reverse.is_weighted(), useful), distance }
    }
}
