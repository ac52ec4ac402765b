//! The vertices that a short path between two ends can reach.
//!
//! A vertex matters only if its distances from the source and to the target add up to no more than
//! the length. Finding those vertices takes a pass over the surroundings of the ends, whatever the
//! size of the graph.

use serde::{Deserialize, Serialize};

use super::adjacency::{Adjacency, NONE};
use super::digraph::Digraph;
use crate::error::Result;
use crate::poll::Poll;

/// The vertices that a search takes between two polls.
const STRETCH: usize = 1 << 12;

/// The arcs that take as long to look at as a vertex does to visit.
const VERTEX_ARCS: usize = 8;

/// The nanoseconds for each.
const ARC: usize = 2;

/// Where paths stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum End {
    /// At this vertex, which may be the source.
    At(u32),
    Anywhere,
}

/// A family of paths: those from `source` to `end` whose other vertices are `floor` or later.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Anchor {
    pub source: u32,
    pub end: End,
    pub floor: u32,
}

impl Anchor {
    pub fn new(source: u32, end: End) -> Self {
        Self { source, end, floor: 0 }
    }

    pub fn target(self) -> Option<u32> {
        if let End::At(target) = self.end { Some(target) } else { None }
    }

    pub fn is_closed(self) -> bool {
        self.end == End::At(self.source)
    }

    /// Whether a path may pass through `vertex`.
    #[inline]
    pub fn admits(self, vertex: u32) -> bool {
        vertex >= self.floor && vertex != self.source && End::At(vertex) != self.end
    }
}

/// Distances from some centres, which can be forgotten in the time that it took to find them.
#[derive(Default)]
pub(crate) struct Ball {
    pub distance: Vec<u32>,
    /// Nearest first.
    pub vertices: Vec<u32>,
}

impl Ball {
    pub fn new(order: usize) -> Self {
        Self { distance: vec![NONE; order], vertices: Vec::new() }
    }

    /// Searches breadth first, through the vertices from `floor` on that `admit` accepts at the
    /// distance at which they are met. Returns its work in arcs. It reports none to the watch, since
    /// callers with a budget each count that in their own way.
    pub fn grow(
        &mut self,
        lists: &Adjacency,
        centres: &[u32],
        (floor, radius): (u32, u32),
        admit: impl Fn(u32, u32) -> bool,
        watch: &mut impl Poll,
    ) -> Result<usize> {
        self.vertices.drain(..).for_each(|v| self.distance[v as usize] = NONE);
        self.vertices.extend(centres);
        centres.iter().for_each(|&v| self.distance[v as usize] = 0);
        let (mut next, mut work) = (0, 0);
        while let Some(&vertex) = self.vertices.get(next)
            && self.distance[vertex as usize] < radius
        {
            let distance = self.distance[vertex as usize] + 1;
            let ends = lists.ends(lists.arcs_from(vertex, floor));
            for &end in ends {
                if self.distance[end as usize] == NONE && admit(end, distance) {
                    self.distance[end as usize] = distance;
                    self.vertices.push(end);
                }
            }
            next += 1;
            work += VERTEX_ARCS + ends.len();
            if next % STRETCH == 0 {
                watch.check()?;
            }
        }
        Ok(work)
    }
}

#[derive(Default)]
pub(crate) struct Distances {
    /// The vertices that the anchor's paths can use, apart from the fixed ends. Nearest to the
    /// source first.
    pub vertices: Vec<u32>,
    /// About the nanoseconds that the last measuring took.
    pub work: usize,
    from_source: Ball,
    to_target: Ball,
    has_target: bool,
    mirrored: bool,
}

impl Distances {
    pub fn new(order: usize) -> Self {
        Self { from_source: Ball::new(order), to_target: Ball::new(order), ..Self::default() }
    }

    /// No more than the distance from the source, or `NONE` for a vertex that is out of reach.
    #[inline]
    pub fn elapsed(&self, vertex: u32) -> u32 {
        if self.mirrored { &self.to_target } else { &self.from_source }.distance[vertex as usize]
    }

    /// No more than the distance to the end, or `NONE` for a vertex that is out of reach.
    #[inline]
    pub fn remaining(&self, vertex: u32) -> u32 {
        if self.has_target { self.to_target.distance[vertex as usize] } else { 0 }
    }

    pub fn measure(
        &mut self,
        graph: &Digraph,
        anchor: Anchor,
        max_length: usize,
        watch: &mut impl Poll,
    ) -> Result<()> {
        self.has_target = anchor.end != End::Anywhere;
        self.mirrored = anchor.is_closed() && !graph.is_directed();
        let Self { from_source, to_target, vertices, .. } = self;
        let (forward, backward) = (graph.forward(), graph.backward());
        let (length, source, floor) = (max_length as u32, &[anchor.source], anchor.floor);
        vertices.clear();
        let End::At(target) = anchor.end else {
            self.work = ARC * from_source.grow(forward, source, (floor, length), |_, _| true, watch)?;
            vertices.extend(&from_source.vertices[1..]);
            return Ok(());
        };
        // Neither search runs blind for more than half the length.
        let half = length / 2;
        let mut work = to_target.grow(backward, &[target], (floor, half), |v, _| anchor.admits(v), watch)?;
        if self.mirrored {
            vertices.extend(&to_target.vertices[1..]);
        } else {
            let is_near_target = |v: u32, distance: u32| {
                anchor.admits(v) && distance + to_target.distance[v as usize].min(half + 1) <= length
            };
            work += from_source.grow(forward, source, (floor, length - 1), is_near_target, watch)?;
            let is_near_source = |v: u32, distance: u32| {
                anchor.admits(v) && from_source.distance[v as usize] <= length - distance
            };
            work += to_target.grow(backward, &[target], (floor, length - 1), is_near_source, watch)?;
            let reached = from_source.vertices[1..].iter();
            vertices.extend(reached.filter(|&&v| to_target.distance[v as usize] != NONE));
        }
        self.work = ARC * work;
        Ok(())
    }
}
