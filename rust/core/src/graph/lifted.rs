//! Neighbour lists with their weights in an engine's ring.

use std::ops::Range;

use super::adjacency::Adjacency;
use crate::ring::{Ring, Weights};

pub(crate) struct Lifted<'a, R> {
    pub lists: &'a Adjacency,
    pub weights: Weights<R>,
}

impl<'a, R: Ring> Lifted<'a, R> {
    pub fn new(lists: &'a Adjacency) -> Self {
        let arcs = 0..if R::UNIT { 0 } else { lists.size() };
        Self { lists, weights: arcs.map(|arc| R::lift(lists.weight(arc))).collect() }
    }

    /// The far end and weight of each of some arcs.
    #[inline(always)]
    pub fn arcs(&self, arcs: Range<usize>) -> impl Iterator<Item = (u32, R)> + Clone {
        self.lists.ends(arcs.clone()).iter().zip(arcs).map(|(&end, arc)| (end, self.weights.get(arc)))
    }

    /// A vertex's arcs to the vertices from `floor` on.
    #[inline(always)]
    pub fn from(&self, vertex: u32, floor: u32) -> impl Iterator<Item = (u32, R)> + Clone {
        self.arcs(self.lists.arcs_from(vertex, floor))
    }
}
