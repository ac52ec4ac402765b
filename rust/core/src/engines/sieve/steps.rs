//! Extends the walks of a batch by one arc: a sparse matrix times a vector, in every lane.
//!
//! A walk that stays put for a step repeats a vertex, so the sieve removes it whatever it weighs.
//! Each step may therefore subtract any multiple of the identity from the matrix. Multiples that
//! are spread over the eigenvalues keep the numbers about a third shorter.

use fearless_simd::{i32x16, prelude::*};

use super::batch::SetBatch;
use super::lanes::{
    HALF_LIMB, Lanes, Layout, MOST_ADDENDS, MOST_PACKED, MOST_PRODUCTS, PACKED_VECTORS, VECTORS, WideSums,
};
use super::planes::LimbPlanes;
use super::rows::{BatchMatrix, MOST_GROUPED, add_groups};
use super::walks::{Masks, WalkWeights};
use crate::error::Result;
use crate::graph::Adjacency;
use crate::ring::Number;
use crate::run::{Poll, Watch};

/// The multiples for successive steps, in units of a typical set's largest eigenvalue. They
/// alternate between that eigenvalue and the rest, which lie around zero.
const SHIFTS: [f64; 6] = [0.85, -0.1, 1.1, -0.3, 0.6, 0.25];

/// Shorter walks stay small enough without shifts.
const LEAST_SHIFTED: usize = 16;

/// What the steps in one batch share.
pub struct StepContext<'a, 'w, S> {
    pub simd: S,
    pub batch: &'a SetBatch,
    /// The size of the largest set.
    pub size: usize,
    pub masks: &'a mut Masks,
    pub watch: &'a mut Watch<'w>,
}

/// Weights so small that repeated arcs stand in for them, and a step only adds and subtracts.
struct RepeatedArcs {
    plus: Adjacency,
    minus: Adjacency,
    /// The most repeats of an arc.
    largest: usize,
    /// The most arcs into a vertex.
    busiest: usize,
    dense: bool,
    shifts: [i16; SHIFTS.len()],
}

impl RepeatedArcs {
    fn new(lists: &Adjacency, max_size: usize) -> Option<Self> {
        let (mut plus, mut minus) = (Adjacency::default(), Adjacency::default());
        let (mut largest, mut busiest) = (0, 0);
        for vertex in 0..lists.order() as u32 {
            for (end, weight) in lists.weighted(vertex) {
                let &Number::Small(weight @ -3..=3) = weight else { return None };
                let repeats = weight.unsigned_abs() as usize;
                largest = largest.max(repeats);
                (0..repeats)
                    .for_each(|_| if weight > 0 { &mut plus } else { &mut minus }.push(end, &Number::ONE));
            }
            plus.end_list();
            minus.end_list();
            busiest = busiest.max(plus.degree(vertex) + minus.degree(vertex));
        }
        let spare = MOST_ADDENDS.checked_sub(busiest.min(largest * max_size))? as f64;
        let order = lists.order() as f64;
        let density = (plus.size() as f64 - minus.size() as f64) / (order * order).max(1.0);
        let eigenvalue = density * (order / 2.0 + 2.5).min(max_size as f64);
        let shifted = max_size >= LEAST_SHIFTED && eigenvalue >= 3.0;
        let shifts = SHIFTS
            .map(|unit| if shifted { (unit * eigenvalue).round().clamp(-spare, spare) as i16 } else { 0 });
        let dense = largest <= 1 && 3.0 * plus.size() as f64 > order * order;
        Some(Self { plus, minus, largest, busiest, dense, shifts })
    }
}

enum MatrixForm {
    RepeatedArcs(RepeatedArcs),
    Weighted { lists: Adjacency, weights: LimbPlanes },
}

pub struct WalkStepper {
    form: MatrixForm,
    rows: BatchMatrix,
    negative_rows: BatchMatrix,
}

impl WalkStepper {
    /// `lists` gives the vertices that each vertex is reached from, in sets of up to `max_size`.
    pub fn new(lists: &Adjacency, max_size: usize) -> Self {
        let form = RepeatedArcs::new(lists, max_size).map(MatrixForm::RepeatedArcs).unwrap_or_else(|| {
            let weights = LimbPlanes::new((0..lists.size()).map(|arc| lists.weight(arc)));
            MatrixForm::Weighted { lists: lists.clone(), weights }
        });
        Self { form, rows: BatchMatrix::default(), negative_rows: BatchMatrix::default() }
    }

    /// Turns to the graph on a batch's union.
    #[inline(always)]
    pub fn restrict(&mut self, batch: &SetBatch) {
        match &self.form {
            MatrixForm::RepeatedArcs(RepeatedArcs { plus, minus, dense, .. }) => {
                if *dense && batch.vertices.len() <= MOST_GROUPED {
                    self.rows.restrict_grouped(plus, batch);
                } else {
                    self.rows.restrict::<false>(plus, batch);
                }
                if minus.size() > 0 {
                    self.negative_rows.restrict::<false>(minus, batch);
                }
            }
            MatrixForm::Weighted { lists, .. } => self.rows.restrict::<true>(lists, batch),
        }
    }

    /// Sets `to` to the walks in `from`, each extended by an arc.
    #[inline(always)]
    pub fn step<S: Simd>(
        &self,
        StepContext { simd, batch, size, masks, watch }: &mut StepContext<S>,
        from: &mut WalkWeights,
        to: &mut WalkWeights,
    ) -> Result<()> {
        let (simd, slots) = (*simd, batch.vertices.len());
        to.steps = from.steps + 1;
        match &self.form {
            MatrixForm::RepeatedArcs(RepeatedArcs { largest, busiest, shifts, .. }) => {
                let shift = shifts[from.steps % shifts.len()];
                let growth = (largest * *size).min(*busiest).max(1) as i32 + i32::from(shift.abs());
                if from.limbs == 1 {
                    from.normalise(simd, (i32::MAX - HALF_LIMB) / growth);
                }
                if from.top > MOST_PACKED / growth {
                    from.unpack(simd);
                }
                to.reshape(slots, from.limbs);
                to.packed = from.packed;
                let masks = masks.of(simd, batch, to.packed);
                for limb in 0..from.limbs {
                    let values = from.limb_with_room(limb);
                    to.top = if to.packed {
                        self.add_rows::<S, PACKED_VECTORS>(simd, shift, values, masks, to.limb_mut(limb))
                    } else {
                        self.add_rows::<S, VECTORS>(simd, shift, values, masks, to.limb_mut(limb))
                    };
                    watch.after_steps(VECTORS * slots)?;
                }
                // A second limb doubles the work, so it waits while inner products still fit 63 bits.
                to.normalise(simd, if *size < 32 { (1 << 29) - 1 } else { 0 });
            }
            MatrixForm::Weighted { weights, .. } => {
                from.unpack(simd);
                // A row has under 2^31 arcs, so two more limbs hold any carry.
                to.reshape(slots, from.limbs + weights.planes.len() + 2);
                to.packed = false;
                for (slot, mask) in masks.of(simd, batch, false).iter().enumerate() {
                    for vector in 0..VECTORS {
                        let mask = mask.vector(simd, vector);
                        self.multiply_row(weights, from, (slot, vector), mask, to, watch)?;
                    }
                }
                to.normalise(simd, 0);
                to.trim(simd);
            }
        }
        Ok(())
    }

    /// Sets the first `N` vectors of `to` to the rows' sums, and returns the largest absolute value.
    #[inline(always)]
    fn add_rows<S: Simd, const N: usize>(
        &self,
        simd: S,
        shift: i16,
        from: &mut [Lanes],
        masks: &[Lanes],
        to: &mut [Lanes],
    ) -> i32 {
        let (rows, negative) = (&self.rows, &self.negative_rows);
        if rows.grouped {
            add_groups::<S, N>(simd, from, masks.len());
        }
        let (from, zero) = (&*from, i32x16::splat(simd, 0));
        let (mut start, mut largest) = (0, zero);
        for (slot, ((to, mask), &end)) in to.iter_mut().zip(masks).zip(&rows.ends).enumerate() {
            let mut sums = [zero; N];
            if shift != 0 {
                for (vector, sum) in sums.iter_mut().enumerate() {
                    *sum = Layout::<N>::scale(from[slot].vector(simd, vector), -shift);
                }
            }
            for &other in &rows.slots[std::mem::replace(&mut start, end as usize)..end as usize] {
                for (vector, sum) in sums.iter_mut().enumerate() {
                    *sum = Layout::<N>::add(*sum, from[other as usize].vector(simd, vector));
                }
            }
            if !negative.ends.is_empty() {
                for &other in &negative.slots[negative.range(slot)] {
                    for (vector, sum) in sums.iter_mut().enumerate() {
                        *sum = Layout::<N>::subtract(*sum, from[other as usize].vector(simd, vector));
                    }
                }
            }
            for (vector, &sum) in sums.iter().enumerate() {
                let result = sum & mask.vector(simd, vector);
                largest = Layout::<N>::largest(largest, result);
                to.set_vector(vector, result);
            }
        }
        Layout::<N>::maximum(largest)
    }

    /// Long multiplication, column by column.
    #[inline(always)]
    fn multiply_row<S: Simd>(
        &self,
        weights: &LimbPlanes,
        from: &WalkWeights,
        (slot, vector): (usize, usize),
        mask: i32x16<S>,
        to: &mut WalkWeights,
        watch: &mut Watch,
    ) -> Result<()> {
        let (simd, row) = (mask.simd, self.rows.range(slot));
        let (slots, arcs) = (&self.rows.slots[row.clone()], &self.rows.arcs[row]);
        let mut column = WideSums::zero(simd);
        for position in 0..to.limbs - 1 {
            let (mut carried, mut products) = (WideSums::zero(simd), 0);
            for limb in (position + 1).saturating_sub(weights.planes.len())..from.limbs.min(position + 1) {
                let (values, plane) = (from.limb(limb), &weights.planes[position - limb]);
                for (&other, &arc) in slots.iter().zip(arcs) {
                    let value = values[other as usize].vector(simd, vector);
                    column.add_product(value, i32x16::splat(simd, plane[arc as usize]));
                    products += 1;
                    if products % MOST_PRODUCTS == 0 {
                        carried.add(column.carry());
                    }
                }
            }
            watch.after_steps(1 + products)?;
            carried.add(column.carry());
            to.limb_mut(position)[slot].set_vector(vector, column.narrow() & mask);
            column = carried;
        }
        to.limb_mut(to.limbs - 1)[slot].set_vector(vector, column.narrow() & mask);
        Ok(())
    }
}
