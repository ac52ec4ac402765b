//! The walks of one arc and of two from a fixed end, by their last vertex. A wedge is a walk of two.

use crate::error::Result;
use crate::graph::{Anchor, Lifted};
use crate::ring::{Ring, Weights};
use crate::run::{Poll, Watch};

/// Only inner vertices count. Every other entry of `one`, `two` and `counts` is zero, so a formula may
/// read them at any vertex. `first` and `reached` name the entries to clear for the next end.
#[derive(Default)]
pub struct Wedges<R> {
    /// The arcs from the end.
    pub first: Vec<(u32, R)>,
    /// The weight of the walks of one arc to each vertex, and of two.
    pub one: Vec<R>,
    pub two: Vec<R>,
    /// The first `len` are the vertices that two arcs reach. One more place is kept spare.
    reached: Vec<u32>,
    pub len: usize,
    /// The number of walks of two arcs to each vertex, where `two` does not tell.
    counts: Vec<u32>,
    /// For length 6: each such walk's middle vertex and weight, grouped by last vertex.
    middles: Vec<u32>,
    weights: Weights<R>,
    starts: Vec<u32>,
}

impl<R: Ring> Wedges<R> {
    pub fn new(order: usize) -> Self {
        Self {
            one: vec![R::default(); order],
            two: vec![R::default(); order],
            reached: vec![0; order + 1],
            counts: vec![0; order],
            starts: vec![0; order],
            ..Self::default()
        }
    }

    pub fn reached(&self) -> &[u32] {
        &self.reached[..self.len]
    }

    #[inline(always)]
    pub fn count(&self, vertex: u32) -> usize {
        self.counts[vertex as usize] as usize
    }

    /// Turns to the walks from `end` of up to `steps` arcs.
    pub fn tabulate(
        &mut self,
        arcs: &Lifted<R>,
        end: u32,
        anchor: Anchor,
        steps: usize,
        watch: &mut Watch,
    ) -> Result<()> {
        self.first.drain(..).for_each(|(vertex, _)| self.one[vertex as usize] = R::default());
        for &vertex in &self.reached[..std::mem::take(&mut self.len)] {
            self.two[vertex as usize] = R::default();
            self.counts[vertex as usize] = 0;
        }
        self.first.extend(arcs.from(end, anchor.floor).filter(|arc| anchor.admits(arc.0)));
        self.first.iter().for_each(|(vertex, weight)| self.one[*vertex as usize] = weight.clone());
        if steps < 2 {
            return Ok(());
        }
        let mut len = 0;
        for (middle, weight) in &self.first {
            for (vertex, step) in arcs.from(*middle, anchor.floor) {
                let count = &mut self.counts[vertex as usize];
                // Always written and conditionally kept, which spares an unpredictable branch.
                self.reached[len] = vertex;
                len += usize::from(*count == 0);
                *count += 1;
                if !R::UNIT {
                    self.two[vertex as usize] += weight.clone() * step;
                }
            }
            watch.after_vertex(arcs.lists.degree(*middle))?;
        }
        // The fixed ends are taken out here, so that the loop above need not test for them.
        for i in 0..len {
            let vertex = self.reached[i];
            if !anchor.admits(vertex) {
                self.two[vertex as usize] = R::default();
                self.counts[vertex as usize] = 0;
                continue;
            }
            if R::UNIT {
                self.two[vertex as usize] = R::from_count(self.count(vertex) as u64);
            }
            self.reached[self.len] = vertex;
            self.len += 1;
        }
        Ok(())
    }

    /// Lists the walks that `tabulate` has counted.
    pub fn list(&mut self, arcs: &Lifted<R>, anchor: Anchor) {
        let mut total = 0;
        for &vertex in &self.reached[..self.len] {
            total += self.counts[vertex as usize];
            self.starts[vertex as usize] = total;
        }
        self.middles.resize(total as usize, 0);
        self.weights.resize(total as usize);
        for (middle, weight) in &self.first {
            for (vertex, step) in arcs.from(*middle, anchor.floor).filter(|arc| anchor.admits(arc.0)) {
                let place = &mut self.starts[vertex as usize];
                *place -= 1;
                self.middles[*place as usize] = *middle;
                self.weights.set(*place as usize, weight.clone() * step);
            }
        }
    }

    /// The middle vertex and weight of each walk of two arcs to `vertex`, which must have some.
    #[inline(always)]
    pub fn to(&self, vertex: u32) -> impl Iterator<Item = (usize, R)> {
        let start = self.starts[vertex as usize] as usize;
        let middles = self.middles[start..][..self.count(vertex)].iter().zip(start..);
        middles.map(|(&middle, place)| (middle as usize, self.weights.get(place)))
    }
}

#[inline(always)]
pub fn at<R: Ring>(values: &[R], vertex: u32) -> R {
    values[vertex as usize].clone()
}
