//! Steers half-paths towards a few midpoints, so that the rest can wait their turn.

use std::ops::Range;

use crate::error::Result;
use crate::graph::{Adjacency, Ball, NONE};
use crate::run::Watch;

/// The arcs that lead to the midpoints in time.
pub struct MidpointArcs {
    /// Each vertex's arcs, those that end nearest to a midpoint first.
    pub lists: Adjacency,
    pub distance: Vec<u32>,
}

impl MidpointArcs {
    /// `reverse` gives the vertices that each is reached from. Half-paths have up to `length` arcs,
    /// and reach no vertex before its entry in `earliest`.
    pub fn new(
        reverse: &Adjacency,
        midpoints: Range<u32>,
        length: usize,
        earliest: &[u32],
        watch: &mut Watch,
    ) -> Result<Self> {
        let in_time = |vertex: u32, distance: u32| (earliest[vertex as usize] + distance) as usize <= length;
        let centres = Vec::from_iter(midpoints.filter(|&vertex| in_time(vertex, 0)));
        let mut ball = Ball::new(reverse.order());
        ball.grow(reverse, &centres, (0, NONE), in_time, watch)?;
        let Ball { distance, vertices } = ball;
        let arcs_to = |&end: &u32| reverse.weighted(end).map(move |(vertex, weight)| (vertex, end, weight));
        let is_useful = |&(vertex, end, _): &(u32, u32, _)| in_time(vertex, distance[end as usize] + 1);
        let useful = vertices.iter().flat_map(arcs_to).filter(is_useful);
        Ok(Self {
            lists: Adjacency::grouped(reverse.order(), reverse.is_weighted(), useful, watch)?,
            distance,
        })
    }
}
