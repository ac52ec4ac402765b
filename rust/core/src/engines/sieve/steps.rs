//! Extends the walks of a batch by one arc: a sparse matrix times a vector, in every lane.

use std::ops::Range;

use fearless_simd::i32x16;
use fearless_simd::prelude::*;

use super::batch::Batch;
use super::lanes::{LIMB_MASK, Lanes, MOST_ADDENDS, MOST_PACKED, MOST_PRODUCTS, PACKED_PARTS, PARTS, Wide};
use super::planes::Planes;
use super::walks::{Masks, Walks};
use crate::error::Result;
use crate::graph::{Adjacency, NONE};
use crate::ring::Number;
use crate::run::Watch;

/// Rows share partial sums only in a union of at most this many vertices.
const MOST_GROUPED: usize = 63;

/// The partial sums of a union: a zero, and four for each whole group of three slots.
#[inline(always)]
pub fn room(slots: usize) -> usize {
    if slots <= MOST_GROUPED { 1 + 4 * slots.div_ceil(3) } else { 0 }
}

/// Lists of slots, end to end.
#[derive(Default)]
struct Rows {
    /// It may be longer than is in use.
    slots: Vec<u32>,
    /// The arc behind each entry of `slots`, if asked for.
    arcs: Vec<u32>,
    ends: Vec<u32>,
    /// Whether the entries name partial sums.
    grouped: bool,
}

impl Rows {
    /// For each vertex of the batch, its neighbours in the batch.
    #[inline(always)]
    fn restrict<const ARCS: bool>(&mut self, lists: &Adjacency, batch: &Batch) {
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
    fn restrict_grouped(&mut self, lists: &Adjacency, batch: &Batch) {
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
    fn range(&self, slot: usize) -> Range<usize> {
        (if slot == 0 { 0 } else { self.ends[slot - 1] as usize })..self.ends[slot] as usize
    }
}

enum Form {
    /// Weights so small that repeated arcs stand in for them, and a step only adds and subtracts.
    Repeated {
        plus: Adjacency,
        minus: Adjacency,
        largest: usize,
        dense: bool,
    },
    Weighted {
        lists: Adjacency,
        weights: Planes,
    },
}

/// What the steps in one batch share.
pub struct Context<'a, 'w, S> {
    pub simd: S,
    pub batch: &'a Batch,
    /// The size of the largest set.
    pub size: usize,
    pub masks: &'a mut Masks,
    pub watch: &'a mut Watch<'w>,
}

pub struct Stepper {
    form: Form,
    rows: Rows,
    negative_rows: Rows,
}

impl Stepper {
    /// `lists` gives the vertices that each vertex is reached from, in sets of up to `max_size`.
    pub fn new(lists: &Adjacency, max_size: usize) -> Self {
        let form = Self::repeated(lists, max_size).unwrap_or_else(|| {
            let mut weights = Planes::default();
            (0..lists.size()).for_each(|arc| _ = weights.push(lists.weight(arc)));
            Form::Weighted { lists: lists.clone(), weights }
        });
        Self { form, rows: Rows::default(), negative_rows: Rows::default() }
    }

    fn repeated(lists: &Adjacency, max_size: usize) -> Option<Form> {
        let (mut plus, mut minus) = (Adjacency::default(), Adjacency::default());
        let mut largest = 0;
        for vertex in 0..lists.order() as u32 {
            let mut total = 0;
            for (end, weight) in lists.weighted(vertex) {
                let &Number::Small(weight @ -3..=3) = weight else { return None };
                let repeats = weight.unsigned_abs() as usize;
                (total, largest) = (total + repeats, largest.max(repeats));
                (0..repeats)
                    .for_each(|_| if weight > 0 { &mut plus } else { &mut minus }.push(end, &Number::ONE));
            }
            if total.min(largest * max_size) > MOST_ADDENDS {
                return None;
            }

            plus.end_list();
            minus.end_list();
        }
        let dense = largest <= 1 && 3 * plus.size() > plus.order() * plus.order();
        Some(Form::Repeated { plus, minus, largest, dense })
    }

    /// Turns to the graph on a batch's union.
    #[inline(always)]
    pub fn restrict(&mut self, batch: &Batch) {
        match &self.form {
            Form::Repeated { plus, minus, dense, .. } => {
                if *dense && batch.vertices.len() <= MOST_GROUPED {
                    self.rows.restrict_grouped(plus, batch);
                } else {
                    self.rows.restrict::<false>(plus, batch);
                }
                if minus.size() > 0 {
                    self.negative_rows.restrict::<false>(minus, batch);
                }
            }
            Form::Weighted { lists, .. } => self.rows.restrict::<true>(lists, batch),
        }
    }

    /// Sets `to` to the walks in `from`, each extended by an arc.
    #[inline(always)]
    pub fn step<S: Simd>(
        &self,
        Context { simd, batch, size, masks, watch }: &mut Context<S>,
        from: &mut Walks,
        to: &mut Walks,
    ) -> Result<()> {
        let (simd, slots) = (*simd, batch.vertices.len());
        match &self.form {
            Form::Repeated { minus, largest, .. } => {
                let growth = (largest * *size).clamp(1, MOST_ADDENDS) as i32;
                if from.limbs == 1 {
                    from.normalise(simd, (i32::MAX - LIMB_MASK) / growth);
                }
                to.signed = from.signed || from.limbs > 1 || minus.size() > 0;
                if to.signed || from.top > MOST_PACKED / growth {
                    from.unpack(simd);
                }
                to.reshape(slots, from.limbs);
                to.packed = from.packed;
                let masks = masks.of(simd, batch, to.packed);
                for limb in 0..from.limbs {
                    let (values, signed) = (from.limb_with_room(limb), to.signed);
                    to.top = if to.packed {
                        let all =
                            add_rows::<S, PACKED_PARTS>(simd, &self.rows, values, masks, to.limb_mut(limb));
                        ((all | all >> 16) & 0xffff).reduce_max()
                    } else {
                        let all = add_rows::<S, PARTS>(simd, &self.rows, values, masks, to.limb_mut(limb));
                        if signed { self.finish_signed(simd, values, masks, to.limb_mut(limb)) } else { all }
                            .reduce_max()
                    };
                    watch.tick(16 * slots)?;
                }
                // A second limb doubles the work, so it waits while inner products still fit 63 bits.
                to.normalise(simd, if *size < 32 { (1 << 29) - 1 } else { 0 });
            }
            Form::Weighted { weights, .. } => {
                from.unpack(simd);
                // A row has under 2^31 arcs, so two more limbs hold any carry.
                to.reshape(slots, from.limbs + weights.planes.len() + 2);
                (to.packed, to.signed) = (false, true);
                for (slot, mask) in masks.of(simd, batch, false).iter().enumerate() {
                    for part in 0..PARTS {
                        self.multiply_row(weights, from, (slot, part), mask.part(simd, part), to, watch)?;
                    }
                }
                to.normalise(simd, 0);
                to.trim(simd);
            }
        }
        Ok(())
    }

    /// Subtracts the negative arcs' share, and returns the union of the absolute values' bits.
    #[inline(always)]
    fn finish_signed<S: Simd>(
        &self,
        simd: S,
        from: &[Lanes],
        masks: &[Lanes],
        to: &mut [Lanes],
    ) -> i32x16<S> {
        let (rows, mut all) = (&self.negative_rows, i32x16::splat(simd, 0));
        for (slot, (to, mask)) in to.iter_mut().zip(masks).enumerate() {
            let row = if rows.ends.is_empty() { &[] } else { &rows.slots[rows.range(slot)] };
            for (part, sum) in add_row::<S, PARTS>(simd, row, from).into_iter().enumerate() {
                let result = (to.part(simd, part) - sum) & mask.part(simd, part);
                all |= result.abs();
                to.set_part(part, result);
            }
        }
        all
    }

    /// Long multiplication, column by column.
    #[inline(always)]
    fn multiply_row<S: Simd>(
        &self,
        weights: &Planes,
        from: &Walks,
        (slot, part): (usize, usize),
        mask: i32x16<S>,
        to: &mut Walks,
        watch: &mut Watch,
    ) -> Result<()> {
        let (simd, row) = (mask.simd, self.rows.range(slot));
        let (slots, arcs) = (&self.rows.slots[row.clone()], &self.rows.arcs[row]);
        let mut column = Wide::zero(simd);
        for position in 0..to.limbs - 1 {
            let (mut carried, mut products) = (Wide::zero(simd), 0);
            for limb in (position + 1).saturating_sub(weights.planes.len())..from.limbs.min(position + 1) {
                let (values, plane) = (from.limb(limb), &weights.planes[position - limb]);
                for (&other, &arc) in slots.iter().zip(arcs) {
                    column.add_product(
                        values[other as usize].part(simd, part),
                        i32x16::splat(simd, plane[arc as usize]),
                    );
                    products += 1;
                    if products % MOST_PRODUCTS == 0 {
                        carried.add(column.carry());
                    }
                }
            }
            watch.tick(2 * products + 4)?;
            carried.add(column.carry());
            to.limb_mut(position)[slot].set_part(part, column.narrow() & mask);
            column = carried;
        }
        to.limb_mut(to.limbs - 1)[slot].set_part(part, column.narrow() & mask);
        Ok(())
    }
}

/// Fills the room behind the first `slots` values with their partial sums.
#[inline(always)]
fn add_groups<S: Simd, const N: usize>(simd: S, values: &mut [Lanes], slots: usize) {
    let (values, room) = values.split_at_mut(slots);
    let Some((zero, sums)) = room.split_first_mut() else { return };
    for part in 0..N {
        zero.set_part(part, i32x16::splat(simd, 0));
    }
    for (group, sums) in values.chunks(3).zip(sums.as_chunks_mut::<4>().0) {
        for part in 0..N {
            match group {
                [a, b, c] => {
                    let (a, b, c) = (a.part(simd, part), b.part(simd, part), c.part(simd, part));
                    sums[0].set_part(part, a + b);
                    sums[1].set_part(part, a + c);
                    sums[2].set_part(part, b + c);
                    sums[3].set_part(part, a + b + c);
                }
                [a, b] => sums[0].set_part(part, a.part(simd, part) + b.part(simd, part)),
                _ => {}
            }
        }
    }
}

#[inline(always)]
fn add_row<S: Simd, const N: usize>(simd: S, row: &[u32], from: &[Lanes]) -> [i32x16<S>; N] {
    let mut sums = [i32x16::splat(simd, 0); N];
    for &slot in row {
        let value = &from[slot as usize];
        for (part, sum) in sums.iter_mut().enumerate() {
            *sum += value.part(simd, part);
        }
    }
    sums
}

/// Sets the first `N` parts of `to` to the rows' sums, and returns the union of their bits.
#[inline(always)]
fn add_rows<S: Simd, const N: usize>(
    simd: S,
    rows: &Rows,
    from: &mut [Lanes],
    masks: &[Lanes],
    to: &mut [Lanes],
) -> i32x16<S> {
    if rows.grouped {
        add_groups::<S, N>(simd, from, masks.len());
    }
    let (mut start, mut all) = (0, i32x16::splat(simd, 0));
    for ((to, mask), &end) in to.iter_mut().zip(masks).zip(&rows.ends) {
        let sums = add_row::<S, N>(simd, &rows.slots[start..end as usize], from);
        for (part, &sum) in sums.iter().enumerate() {
            let result = sum & mask.part(simd, part);
            all |= result;
            to.set_part(part, result);
        }
        start = end as usize;
    }
    all
}
