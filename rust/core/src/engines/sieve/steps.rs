//! Extends the walks of a batch by one arc: a sparse matrix times a vector, in every lane.
//!
//! A walk that stays put for a step repeats a vertex, so the sieve removes it whatever it weighs.
//! Each step may therefore subtract any multiple of the identity from the matrix. Multiples that
//! are spread over the eigenvalues keep the numbers about a third shorter.

use super::batch::SetBatch;
use super::lanes::{BLOCKS, HALF_LIMB, MOST_ADDENDS, MOST_PACKED, MOST_PRODUCTS, PACKED_BLOCKS, WideSums};
use super::planes::LimbPlanes;
use super::rows::{BatchLists, GroupedRows, MOST_GROUPED, Product};
use super::walks::{Masks, WalkWeights};
use crate::error::Result;
use crate::graph::Adjacency;
use crate::ring::Number;
use crate::run::{Poll, Watch};
use crate::simd::{I32x16, Level, Simd, dispatch};

/// The multiples for successive steps, in units of a typical set's largest eigenvalue. They
/// alternate between that eigenvalue and the rest, which lie around zero.
const SHIFTS: [f64; 6] = [0.85, -0.1, 1.1, -0.3, 0.6, 0.25];

/// Shorter walks stay small enough without shifts.
const LEAST_SHIFTED: usize = 16;

/// Rows share partial sums if one in so many pairs has an arc.
const DENSE: f64 = 4.0;

/// What the steps in one batch share.
pub struct StepContext<'a, 'w> {
    pub level: Level,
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
    /// For a dense graph of plain arcs.
    grouped: Option<GroupedRows>,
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
        let is_dense = largest <= 1 && minus.size() == 0 && DENSE * plus.size() as f64 > order * order;
        let grouped = is_dense.then(|| GroupedRows::new(&plus));
        Some(Self { plus, minus, largest, busiest, grouped, shifts })
    }
}

enum MatrixForm {
    RepeatedArcs(RepeatedArcs),
    Weighted { lists: Adjacency, weights: LimbPlanes },
}

pub struct WalkStepper {
    form: MatrixForm,
    rows: BatchLists,
    negative_rows: BatchLists,
}

impl WalkStepper {
    /// `lists` gives the vertices that each vertex is reached from, in sets of up to `max_size`.
    pub fn new(lists: &Adjacency, max_size: usize) -> Self {
        let form = RepeatedArcs::new(lists, max_size).map(MatrixForm::RepeatedArcs).unwrap_or_else(|| {
            let weights = LimbPlanes::new((0..lists.size()).map(|arc| lists.weight(arc)));
            MatrixForm::Weighted { lists: lists.clone(), weights }
        });
        Self { form, rows: BatchLists::default(), negative_rows: BatchLists::default() }
    }

    /// Turns to the graph on a batch's union.
    pub fn restrict(&mut self, batch: &SetBatch) {
        match &mut self.form {
            MatrixForm::RepeatedArcs(RepeatedArcs { grouped: Some(grouped), .. })
                if batch.vertices.len() <= MOST_GROUPED =>
            {
                grouped.restrict(batch)
            }
            MatrixForm::RepeatedArcs(RepeatedArcs { plus, minus, .. }) => {
                self.rows.restrict::<false>(plus, batch);
                if minus.size() > 0 {
                    self.negative_rows.restrict::<false>(minus, batch);
                }
            }
            MatrixForm::Weighted { lists, .. } => self.rows.restrict::<true>(lists, batch),
        }
    }

    /// Sets `to` to the walks in `from`, each extended by an arc.
    pub fn step(
        &self,
        context: &mut StepContext,
        from: &mut WalkWeights,
        to: &mut WalkWeights,
    ) -> Result<()> {
        let (level, slots, size) = (context.level, context.batch.vertices.len(), context.size);
        to.steps = from.steps + 1;
        match &self.form {
            MatrixForm::RepeatedArcs(arcs) => {
                let shift = i32::from(arcs.shifts[from.steps % SHIFTS.len()]);
                let growth = (arcs.largest * size).min(arcs.busiest).max(1) as i32 + shift.abs();
                if from.packed && from.exceeds(level, growth, MOST_PACKED) {
                    from.unpack(level);
                } else if from.limbs == 1 && from.exceeds(level, growth, i32::MAX - HALF_LIMB) {
                    from.add_limb(level);
                }
                to.reshape(slots, from.limbs, from.packed, from.top * growth);
                match from.packed {
                    true => self.add_rows::<PACKED_BLOCKS>(arcs, shift, context, from, to)?,
                    false => self.add_rows::<BLOCKS>(arcs, shift, context, from, to)?,
                }
                // A second limb doubles the work, so it waits while inner products still fit 63 bits.
                to.normalise(level, if size < 32 { (1 << 29) - 1 } else { 0 });
            }
            MatrixForm::Weighted { weights, .. } => self.multiply(weights, context, from, to)?,
        }
        Ok(())
    }

    #[inline(always)]
    fn add_rows<const N: usize>(
        &self,
        arcs: &RepeatedArcs,
        shift: i32,
        StepContext { level, batch, masks, watch, .. }: &mut StepContext,
        from: &mut WalkWeights,
        to: &mut WalkWeights,
    ) -> Result<()> {
        let (slots, masks) = (batch.vertices.len(), masks.of::<N>(*level, batch));
        let minus = (arcs.minus.size() > 0).then_some(&self.negative_rows);
        for limb in 0..from.limbs {
            let product = Product { from: from.limb_with_room(limb), to: to.limb_mut(limb), masks, shift };
            match arcs.grouped.as_ref().filter(|_| slots <= MOST_GROUPED) {
                Some(rows) => dispatch!(*level, simd => product.by_groups(simd, rows)),
                None => dispatch!(*level, simd => product.by_lists(simd, &self.rows, minus)),
            }
            watch.after_steps(N * slots)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn multiply(
        &self,
        weights: &LimbPlanes,
        &mut StepContext { level, batch, ref mut masks, ref mut watch, .. }: &mut StepContext,
        from: &mut WalkWeights,
        to: &mut WalkWeights,
    ) -> Result<()> {
        from.unpack(level);
        // A row has under 2^31 arcs, so two more limbs hold any carry.
        to.reshape(batch.vertices.len(), from.limbs + weights.planes.len() + 2, false, i32::MAX);
        let masks = masks.of::<BLOCKS>(level, batch).as_flattened();
        dispatch!(level, simd => {
            for (place, mask) in masks.iter().enumerate() {
                self.multiply_row(weights, from, (place / BLOCKS, place % BLOCKS), mask.get(simd), to, watch)?;
            }
            Result::Ok(())
        })?;
        to.normalise(level, 0);
        to.trim(level);
        Ok(())
    }

    /// Long multiplication, column by column.
    #[inline(always)]
    fn multiply_row<S: Simd>(
        &self,
        weights: &LimbPlanes,
        from: &WalkWeights,
        (slot, block): (usize, usize),
        mask: I32x16<S>,
        to: &mut WalkWeights,
        watch: &mut Watch,
    ) -> Result<()> {
        let (simd, row) = (mask.simd, self.rows.range(slot));
        let (slots, arcs) = (&self.rows.slots[row.clone()], &self.rows.arcs[row]);
        let mut column = WideSums::zero(simd);
        for position in 0..to.limbs - 1 {
            let (mut carried, mut products) = (WideSums::zero(simd), 0);
            for limb in (position + 1).saturating_sub(weights.planes.len())..from.limbs.min(position + 1) {
                let (values, plane) = (from.limb::<BLOCKS>(limb), &weights.planes[position - limb]);
                for (&other, &arc) in slots.iter().zip(arcs) {
                    let value = values[other as usize][block].get(simd);
                    column.add_product(value, I32x16::splat(simd, plane[arc as usize]));
                    products += 1;
                    if products % MOST_PRODUCTS == 0 {
                        carried.add(column.carry());
                    }
                }
            }
            watch.after_steps(1 + products)?;
            carried.add(column.carry());
            to.limb_mut::<BLOCKS>(position)[slot][block].set(column.narrow() & mask);
            column = carried;
        }
        to.limb_mut::<BLOCKS>(to.limbs - 1)[slot][block].set(column.narrow() & mask);
        Ok(())
    }
}
