//! Weights in an engine's ring.

use std::ops::Range;

use super::Ring;
use crate::graph::Adjacency;

/// A list of weights, which takes no room in a ring where all are one.
#[derive(Clone, Default)]
pub(crate) struct Weights<R>(Vec<R>);

impl<R: Ring> Weights<R> {
    #[inline(always)]
    pub fn get(&self, index: usize) -> R {
        if R::UNIT { R::one() } else { self.0[index].clone() }
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, weight: R) {
        if !R::UNIT {
            self.0[index] = weight;
        }
    }

    #[inline(always)]
    pub fn push(&mut self, weight: R) {
        if !R::UNIT {
            self.0.push(weight);
        }
    }

    /// New entries are zero.
    #[inline(always)]
    pub fn resize(&mut self, len: usize) {
        if !R::UNIT {
            self.0.resize(len, R::default());
        }
    }
}

/// Neighbour lists with their weights in a ring.
pub(crate) struct Lifted<'a, R> {
    pub lists: &'a Adjacency,
    pub weights: Weights<R>,
}

impl<'a, R: Ring> Lifted<'a, R> {
    pub fn new(lists: &'a Adjacency) -> Self {
        let arcs = 0..if R::UNIT { 0 } else { lists.size() };
        Self { lists, weights: Weights(arcs.map(|arc| R::lift(lists.weight(arc))).collect()) }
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
