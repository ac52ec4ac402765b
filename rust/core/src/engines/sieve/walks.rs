//! Counts walks inside the sets of a batch, one step at a time.

use super::batch::Batch;
use super::lanes::{LIMB_BITS, LIMB_MASK, Lanes, MOST_ADDENDS, MOST_PRODUCTS, Planes, Wide};
use crate::error::Result;
use crate::graph::{Adjacency, NONE};
use crate::ring::Number;
use crate::run::Watch;

/// A number for each slot and lane: the weight of the walks that end at the slot's vertex.
#[derive(Default)]
pub struct Walks {
    /// Limb by limb. It may be longer than is in use.
    data: Vec<Lanes>,
    slots: usize,
    pub limbs: usize,
}

impl Walks {
    /// The walks of one vertex, which weigh what `weights` says, or one without it.
    #[inline(always)]
    pub fn start(&mut self, batch: &Batch, masks: &[Lanes], weights: Option<&Planes>) {
        self.reshape(masks.len(), weights.map_or(1, |weights| weights.planes.len()));
        for limb in 0..self.limbs {
            for ((lanes, mask), &vertex) in self.limb_mut(limb).iter_mut().zip(masks).zip(&batch.vertices) {
                *lanes = Lanes::splat(weights.map_or(1, |weights| weights.planes[limb][vertex as usize]))
                    .and(mask);
            }
        }
    }

    #[inline(always)]
    pub fn limb(&self, limb: usize) -> &[Lanes] {
        &self.data[limb * self.slots..][..self.slots]
    }

    #[inline(always)]
    fn limb_mut(&mut self, limb: usize) -> &mut [Lanes] {
        &mut self.data[limb * self.slots..][..self.slots]
    }

    #[inline(always)]
    fn reshape(&mut self, slots: usize, limbs: usize) {
        (self.slots, self.limbs) = (slots, limbs);
        if self.data.len() < slots * limbs {
            self.data.resize(slots * limbs, Lanes::ZERO);
        }
    }

    /// Moves the excess of one limb into the next.
    #[inline(always)]
    fn carry(&mut self, limb: usize) {
        let (low, high) = self.data[limb * self.slots..].split_at_mut(self.slots);
        for (low, high) in low.iter_mut().zip(high) {
            *high = high.zip(low, |high, low| high + (low >> LIMB_BITS));
            *low = low.and(&Lanes::splat(LIMB_MASK));
        }
    }

    #[inline(always)]
    fn last_limb_fits(&self) -> bool {
        let mut all = Lanes::ZERO;
        for lanes in self.limb(self.limbs - 1) {
            all = all.zip(lanes, |all, limb| all | (limb ^ (limb >> 31)));
        }
        all.fits()
    }

    /// Brings every limb back into range.
    #[inline(always)]
    fn normalise(&mut self) {
        for limb in 0..self.limbs - 1 {
            self.carry(limb);
        }
        if !self.last_limb_fits() {
            self.reshape(self.slots, self.limbs + 1);
            self.limb_mut(self.limbs - 1).fill(Lanes::ZERO);
            self.carry(self.limbs - 2);
        }
    }

    /// Folds last limbs that hold only a sign into the ones below.
    #[inline(always)]
    fn trim(&mut self) {
        while self.limbs > 1 {
            let mut excess = Lanes::ZERO;
            for lanes in self.limb(self.limbs - 1) {
                excess = excess.zip(lanes, |all, limb| all | (limb ^ (limb >> 31)));
            }
            if excess.0.iter().fold(0, |all, lane| all | lane) != 0 {
                return;
            }
            self.limbs -= 1;
            let (low, high) = self.data[(self.limbs - 1) * self.slots..].split_at_mut(self.slots);
            for (low, high) in low.iter_mut().zip(high) {
                *low = low.zip(high, |low, high| low + (high << LIMB_BITS));
            }
        }
    }
}

/// Lists of slots, end to end.
#[derive(Default)]
struct Rows {
    /// It may be longer than is in use.
    slots: Vec<u32>,
    /// The arc behind each entry of `slots`, if asked for.
    arcs: Vec<u32>,
    ends: Vec<u32>,
}

impl Rows {
    /// For each vertex of the batch, its neighbours in the batch.
    #[inline(always)]
    fn restrict<const ARCS: bool>(&mut self, lists: &Adjacency, batch: &Batch) {
        self.ends.clear();
        let mut len = 0;
        for &vertex in &batch.vertices {
            let neighbours = lists.of(vertex);
            if self.slots.len() < len + neighbours.len() {
                self.slots.resize(len + neighbours.len(), 0);
                self.arcs.resize(len + neighbours.len(), 0);
            }
            for (arc, &end) in lists.arcs(vertex).zip(neighbours) {
                // Always written and conditionally kept, which spares an unpredictable branch.
                let slot = batch.slots[end as usize];
                self.slots[len] = slot;
                if ARCS {
                    self.arcs[len] = arc as u32;
                }
                len += usize::from(slot != NONE);
            }
            self.ends.push(len as u32);
        }
    }

    #[inline(always)]
    fn range(&self, slot: usize) -> std::ops::Range<usize> {
        (if slot == 0 { 0 } else { self.ends[slot - 1] as usize })..self.ends[slot] as usize
    }
}

enum Form {
    /// Weights so small that repeated arcs stand in for them, and a step only adds and subtracts.
    Repeated {
        plus: Adjacency,
        minus: Adjacency,
    },
    Weighted {
        lists: Adjacency,
        weights: Planes,
    },
}

/// Extends walks by one arc.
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
        for vertex in 0..lists.order() as u32 {
            let (mut total, mut largest) = (0, 0);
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
        Some(Form::Repeated { plus, minus })
    }

    /// Turns to the graph on a batch's union.
    #[inline(always)]
    pub fn restrict(&mut self, batch: &Batch) {
        match &self.form {
            Form::Repeated { plus, minus } => {
                self.rows.restrict::<false>(plus, batch);
                if minus.size() > 0 {
                    self.negative_rows.restrict::<false>(minus, batch);
                }
            }
            Form::Weighted { lists, .. } => self.rows.restrict::<true>(lists, batch),
        }
    }

    #[inline(always)]
    pub fn step(&self, from: &Walks, masks: &[Lanes], to: &mut Walks, watch: &mut Watch) -> Result<()> {
        match &self.form {
            Form::Repeated { minus, .. } => {
                to.reshape(masks.len(), from.limbs);
                for limb in 0..from.limbs {
                    add_rows(&self.rows, from.limb(limb), masks, to.limb_mut(limb));
                    if minus.size() > 0 {
                        subtract_rows(&self.negative_rows, from.limb(limb), masks, to.limb_mut(limb));
                    }
                    watch.tick(8 * masks.len())?;
                }
                to.normalise();
            }
            Form::Weighted { weights, .. } => {
                // A row has under 2^31 arcs, so two more limbs hold any carry.
                to.reshape(masks.len(), from.limbs + weights.planes.len() + 2);
                for (slot, mask) in masks.iter().enumerate() {
                    self.multiply_row(weights, from, slot, mask, to, watch)?;
                }
                to.trim();
            }
        }
        Ok(())
    }

    /// Long multiplication, column by column.
    #[inline(always)]
    fn multiply_row(
        &self,
        weights: &Planes,
        from: &Walks,
        slot: usize,
        mask: &Lanes,
        to: &mut Walks,
        watch: &mut Watch,
    ) -> Result<()> {
        let row = self.rows.range(slot);
        let (slots, arcs) = (&self.rows.slots[row.clone()], &self.rows.arcs[row]);
        let mut column = Wide::ZERO;
        for position in 0..to.limbs - 1 {
            let mut carried = Wide::ZERO;
            for limb in (position + 1).saturating_sub(weights.planes.len())..from.limbs.min(position + 1) {
                let (values, plane) = (from.limb(limb), &weights.planes[position - limb]);
                for (slots, arcs) in slots.chunks(MOST_PRODUCTS).zip(arcs.chunks(MOST_PRODUCTS)) {
                    for (&other, &arc) in slots.iter().zip(arcs) {
                        column.add_product(&values[other as usize], &Lanes::splat(plane[arc as usize]));
                    }
                    carried.add(&column.carry());
                }
                watch.tick(4 * slots.len() + 8)?;
            }
            carried.add(&column.carry());
            to.limb_mut(position)[slot] = column.narrow().and(mask);
            column = carried;
        }
        to.limb_mut(to.limbs - 1)[slot] = column.narrow().and(mask);
        Ok(())
    }
}

#[inline(always)]
fn add_rows(rows: &Rows, from: &[Lanes], masks: &[Lanes], to: &mut [Lanes]) {
    let mut start = 0;
    for ((to, mask), &end) in to.iter_mut().zip(masks).zip(&rows.ends) {
        let mut sum = Lanes::ZERO;
        for &slot in &rows.slots[start..end as usize] {
            // A lane whose set lacks the vertex may wrap; it is masked out.
            sum = sum.zip(&from[slot as usize], i32::wrapping_add);
        }
        *to = sum.and(mask);
        start = end as usize;
    }
}

#[inline(always)]
fn subtract_rows(rows: &Rows, from: &[Lanes], masks: &[Lanes], to: &mut [Lanes]) {
    for (slot, (to, mask)) in to.iter_mut().zip(masks).enumerate() {
        let mut sum = *to;
        for &other in &rows.slots[rows.range(slot)] {
            sum = sum.zip(&from[other as usize], i32::wrapping_sub);
        }
        *to = sum.and(mask);
    }
}
