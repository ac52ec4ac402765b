//! The adjacency matrix of a batch's union, row by row, and its product with the walks.

use std::ops::Range;

use super::batch::SetBatch;
use super::lanes::{Block, Layout, PACKED_BLOCKS};
use crate::graph::{Adjacency, NONE};
use crate::simd::{I32x16, Simd};

/// Rows share partial sums only in a union of at most this many vertices.
pub const MOST_GROUPED: usize = 63;

/// The partial sums of a union: a zero, and four for each group of three slots.
#[inline(always)]
pub fn room(slots: usize) -> usize {
    if slots <= MOST_GROUPED { 1 + 4 * slots.div_ceil(3) } else { 0 }
}

/// Lists of slots, end to end.
#[derive(Default)]
pub struct BatchLists {
    /// It may be longer than is in use.
    pub slots: Vec<u32>,
    /// The arc behind each entry of `slots`, if asked for.
    pub arcs: Vec<u32>,
    ends: Vec<u32>,
}

impl BatchLists {
    /// For each vertex of the batch, its neighbours in the batch.
    pub fn restrict<const ARCS: bool>(&mut self, lists: &Adjacency, batch: &SetBatch) {
        self.ends.clear();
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

    #[inline(always)]
    pub fn range(&self, slot: usize) -> Range<usize> {
        (if slot == 0 { 0 } else { self.ends[slot - 1] as usize })..self.ends[slot] as usize
    }
}

/// The rows of a dense graph, with one entry for each three slots. That names the sum of those that
/// the row has, so the rows get shorter and their loops predictable.
pub struct GroupedRows {
    /// For each vertex, a one for each vertex whose list has it.
    columns: Vec<u8>,
    order: usize,
    /// For each group and vertex, which of the group's slots the vertex's list has.
    patterns: Vec<u8>,
    /// For each two rows and each group.
    entries: Vec<[u8; 2]>,
    groups: usize,
}

impl GroupedRows {
    /// No list has a vertex twice.
    pub fn new(lists: &Adjacency) -> Self {
        let order = lists.order().next_multiple_of(32);
        let mut columns = vec![0; order * (lists.order() + 1)];
        lists.triples().for_each(|(vertex, end, _)| columns[end as usize * order + vertex as usize] = 1);
        Self { columns, order, patterns: vec![0; order * MOST_GROUPED / 3], entries: Vec::new(), groups: 0 }
    }

    pub fn restrict(&mut self, batch: &SetBatch) {
        let (vertices, order) = (&batch.vertices[..], self.order);
        let (count, groups) = (vertices.len(), vertices.len().div_ceil(3));
        self.groups = groups;
        self.entries.resize(self.entries.len().max(count.div_ceil(2) * groups), [0; 2]);
        let column = |slot: usize| {
            let start =
                vertices.get(slot).map_or(self.columns.len() - order, |&vertex| vertex as usize * order);
            self.columns[start..start + order].as_chunks::<32>().0
        };
        let mut names = [[0; 8]; MOST_GROUPED / 3];
        for (group, names) in names[..groups].iter_mut().enumerate() {
            let columns = column(3 * group).iter().zip(column(3 * group + 1)).zip(column(3 * group + 2));
            for (patterns, ((a, b), c)) in
                self.patterns[group * order..].as_chunks_mut::<32>().0.iter_mut().zip(columns)
            {
                *patterns = std::array::from_fn(|row| a[row] + 2 * b[row] + 4 * c[row]);
            }
            let (slot, zero, sum) = (3 * group as u8, count as u8, (count + 1 + 4 * group) as u8);
            *names = [zero, slot, slot + 1, sum, slot + 2, sum + 1, sum + 2, sum + 3];
        }
        let mut entries = &mut self.entries[..];
        for rows in vertices.chunks(2) {
            let (rows, mut start) = ([rows[0], rows[rows.len() - 1]], 0);
            for (entries, names) in entries.split_off_mut(..groups).unwrap_or_default().iter_mut().zip(&names)
            {
                *entries = rows.map(|row| names[usize::from(self.patterns[start + row as usize] & 7)]);
                start += order;
            }
        }
    }
}

/// One limb of one step: `to` becomes a matrix times `from`, less `shift` times `from`, within the `masks`.
pub struct Product<'a, const N: usize> {
    /// With its room.
    pub from: &'a mut [[Block; N]],
    pub to: &'a mut [[Block; N]],
    pub masks: &'a [[Block; N]],
    pub shift: i32,
}

impl<const N: usize> Product<'_, N> {
    /// The matrix has ones where `plus` says, less those where `minus` does.
    #[inline(always)]
    pub fn by_lists<S: Simd>(self, simd: S, plus: &BatchLists, minus: Option<&BatchLists>) {
        let (from, mut start) = (&*self.from, 0);
        for (slot, ((to, mask), &end)) in self.to.iter_mut().zip(self.masks).zip(&plus.ends).enumerate() {
            let mut sums = shifted(simd, &from[slot], self.shift);
            for &other in &plus.slots[std::mem::replace(&mut start, end as usize)..end as usize] {
                add(&mut sums, &from[other as usize]);
            }
            if let Some(minus) = minus {
                for &other in &minus.slots[minus.range(slot)] {
                    for (sum, block) in sums.iter_mut().zip(&from[other as usize]) {
                        *sum = Layout::<N>::subtract(*sum, block.get(simd));
                    }
                }
            }
            store(to, sums, mask);
        }
    }

    #[inline(always)]
    pub fn by_groups<S: Simd>(mut self, simd: S, rows: &GroupedRows) {
        self.add_groups(simd);
        let (from, mut entries) = (&*self.from, &rows.entries[..]);
        let ((pairs, last), masks) = (self.to.as_chunks_mut::<2>(), self.masks.as_chunks::<2>());
        for ((to, own), masks) in pairs.iter_mut().zip(from.as_chunks::<2>().0).zip(masks.0) {
            let entries = entries.split_off(..rows.groups).unwrap_or_default();
            // Two rows at a time halve the cost of the loop, if there are registers for their sums.
            let width = if S::IS_WIDE || N == PACKED_BLOCKS { 2 } else { 1 };
            for first in (0..2).step_by(width) {
                let mut sums = [shifted(simd, &own[0], self.shift), shifted(simd, &own[1], self.shift)];
                for entries in entries {
                    for row in first..first + width {
                        add(&mut sums[row], &from[usize::from(entries[row])]);
                    }
                }
                for row in first..first + width {
                    store(&mut to[row], sums[row], &masks[row]);
                }
            }
        }
        if let ([to], [mask]) = (last, masks.1) {
            let mut sums = shifted(simd, &from[self.masks.len() - 1], self.shift);
            for [entry, _] in &entries[..rows.groups] {
                add(&mut sums, &from[usize::from(*entry)]);
            }
            store(to, sums, mask);
        }
    }

    /// Fills the room with the partial sums.
    #[inline(always)]
    fn add_groups<S: Simd>(&mut self, simd: S) {
        let (values, room) = self.from.split_at_mut(self.masks.len());
        let Some((zero, sums)) = room.split_first_mut() else { return };
        *zero = [Block::default(); N];
        let ((groups, rest), sums) = (values.as_chunks::<3>(), sums.as_chunks_mut::<4>().0);
        for ([a, b, c], sums) in groups.iter().zip(&mut *sums) {
            for block in 0..N {
                let (a, b, c) = (a[block].get(simd), b[block].get(simd), c[block].get(simd));
                sums[0][block].set(Layout::<N>::add(a, b));
                sums[1][block].set(Layout::<N>::add(a, c));
                sums[2][block].set(Layout::<N>::add(b, c));
                sums[3][block].set(Layout::<N>::add(Layout::<N>::add(a, b), c));
            }
        }
        if let [a, b] = rest {
            for (block, sum) in sums[groups.len()][0].iter_mut().enumerate() {
                sum.set(Layout::<N>::add(a[block].get(simd), b[block].get(simd)));
            }
        }
    }
}

#[inline(always)]
fn shifted<S: Simd, const N: usize>(simd: S, own: &[Block; N], shift: i32) -> [I32x16<S>; N] {
    let mut sums = [I32x16::splat(simd, 0); N];
    if shift != 0 {
        for (sum, block) in sums.iter_mut().zip(own) {
            *sum = Layout::<N>::multiply(block.get(simd), Layout::<N>::splat(simd, -shift));
        }
    }
    sums
}

#[inline(always)]
fn add<S: Simd, const N: usize>(sums: &mut [I32x16<S>; N], other: &[Block; N]) {
    for (sum, block) in sums.iter_mut().zip(other) {
        *sum = Layout::<N>::add(*sum, block.get(sum.simd));
    }
}

#[inline(always)]
fn store<S: Simd, const N: usize>(to: &mut [Block; N], sums: [I32x16<S>; N], mask: &[Block; N]) {
    for block in 0..N {
        to[block].set(sums[block] & mask[block].get(sums[block].simd));
    }
}
