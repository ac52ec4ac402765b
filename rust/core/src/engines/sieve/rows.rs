//! The adjacency matrix of a batch's union, row by row.

use std::ops::Range;

use fearless_simd::{i32x16, prelude::*};

use super::batch::SetBatch;
use super::lanes::{Lanes, Layout};
use crate::graph::{Adjacency, NONE};

/// Rows share partial sums only in a union of at most this many vertices.
pub const MOST_GROUPED: usize = 63;

/// The partial sums of a union: a zero, and four for each whole group of three slots.
#[inline(always)]
pub fn room(slots: usize) -> usize {
    if slots <= MOST_GROUPED { 1 + 4 * slots.div_ceil(3) } else { 0 }
}

/// Lists of slots, end to end.
#[derive(Default)]
pub struct BatchMatrix {
    /// It may be longer than is in use.
    pub slots: Vec<u32>,
    /// The arc behind each entry of `slots`, if asked for.
    pub arcs: Vec<u32>,
    pub ends: Vec<u32>,
    /// Whether the entries name partial sums.
    pub grouped: bool,
}

impl BatchMatrix {
    /// For each vertex of the batch, its neighbours in the batch.
    #[inline(always)]
    pub fn restrict<const ARCS: bool>(&mut self, lists: &Adjacency, batch: &SetBatch) {
        self.ends.clear();
        self.grouped = false;
        let mut len = 0;
        for &vertex in &batch.vertices {
            let neighbours = lists.of(vertex);
            if self.slots.len() < len + neighbours.len() {
                self.slots.resize(len + neighbours.len(), 0);
                self.arcs.resize(len + neighbours.len(), 0);
            }
            let (slots, known) = (&mut self.slots[..], &batch.slots[..]);
            for (arc, &end) in lists.arcs(vertex).zip(neighbours) {
                // Always written and conditionally kept, which spares an unpredictable branch.
                let slot = known[end as usize];
                slots[len] = slot;
                if ARCS {
                    self.arcs[len] = arc as u32;
                }
                len += usize::from(slot != NONE);
            }
            self.ends.push(len as u32);
        }
    }

    /// As [`Self::restrict`], but with one entry for each three slots, which names the sum of those
    /// that the row has. On dense graphs the rows get shorter, and their loops predictable.
    #[inline(always)]
    pub fn restrict_grouped(&mut self, lists: &Adjacency, batch: &SetBatch) {
        let (count, groups) = (batch.vertices.len(), batch.vertices.len().div_ceil(3));
        self.grouped = true;
        self.ends.clear();
        self.ends.extend((1..=count).map(|rows| (rows * groups) as u32));
        if self.slots.len() < count * groups {
            self.slots.resize(count * groups, 0);
        }
        let mut names = [[0; 8]; MOST_GROUPED / 3];
        for (group, names) in names[..groups].iter_mut().enumerate() {
            let (slot, zero, sum) = (3 * group as u32, count as u32, (count + 1 + 4 * group) as u32);
            *names = [zero, slot, slot + 1, sum, slot + 2, sum + 1, sum + 2, sum + 3];
        }
        for (row, &vertex) in self.slots.chunks_exact_mut(groups).zip(&batch.vertices) {
            // An absent vertex's slot wraps to bit 63, which no group reads.
            let mut bits = lists
                .of(vertex)
                .iter()
                .fold(0, |bits, &end| bits | 1u64.wrapping_shl(batch.slots[end as usize]));
            for (entry, names) in row.iter_mut().zip(&names) {
                *entry = names[bits as usize & 7];
                bits >>= 3;
            }
        }
    }

    #[inline(always)]
    pub fn range(&self, slot: usize) -> Range<usize> {
        (if slot == 0 { 0 } else { self.ends[slot - 1] as usize })..self.ends[slot] as usize
    }
}

/// Fills the room behind the first `slots` values with their partial sums.
#[inline(always)]
pub fn add_groups<S: Simd, const N: usize>(simd: S, values: &mut [Lanes], slots: usize) {
    let (values, room) = values.split_at_mut(slots);
    let Some((zero, sums)) = room.split_first_mut() else { return };
    for vector in 0..N {
        zero.set_vector(vector, i32x16::splat(simd, 0));
    }
    for (group, sums) in values.chunks(3).zip(sums.as_chunks_mut::<4>().0) {
        for vector in 0..N {
            match group {
                [a, b, c] => {
                    let (a, b, c) = (a.vector(simd, vector), b.vector(simd, vector), c.vector(simd, vector));
                    sums[0].set_vector(vector, Layout::<N>::add(a, b));
                    sums[1].set_vector(vector, Layout::<N>::add(a, c));
                    sums[2].set_vector(vector, Layout::<N>::add(b, c));
                    sums[3].set_vector(vector, Layout::<N>::add(Layout::<N>::add(a, b), c));
                }
                [a, b] => sums[0]
                    .set_vector(vector, Layout::<N>::add(a.vector(simd, vector), b.vector(simd, vector))),
                _ => {}
            }
        }
    }
}
