//! Adds up the terms of a batch of sets.

use fearless_simd::{Level, dispatch, prelude::*};

use super::batch::SetBatch;
use super::binomials::Binomials;
use super::dots::{narrow_dots, packed_dots, wide_dots};
use super::lanes::{LIMB_BITS, Lanes, MOST_PRODUCTS, VECTORS, WideSums};
use super::planes::LimbPlanes;
use super::steps::{StepContext, WalkStepper};
use super::sums::LimbSums;
use super::walks::{Masks, WalkWeights};
use crate::error::Result;
use crate::graph::NONE;
use crate::query::Lengths;
use crate::run::{Poll, Watch};

/// One end of the walks.
pub struct WalkEnd {
    pub stepper: WalkStepper,
    /// The weight of starting at each vertex. `None` for one everywhere.
    pub weights: Option<LimbPlanes>,
}

/// What is done with the walks that come from the first end.
pub enum Finish {
    /// They meet the walks from the other end, half way.
    Meet(Box<WalkEnd>),
    /// They meet themselves, since both ends look the same.
    Mirror,
    /// They go the whole way, and are summed in the column of their last vertex.
    Columns { of: Vec<u32>, width: usize },
}

/// The walks whose simple members are to be counted.
pub struct WantedWalks {
    pub first: WalkEnd,
    pub finish: Finish,
    /// The wanted numbers of vertices, not counting fixed ends.
    pub sizes: Lengths,
}

pub struct TermAdder {
    level: Level,
    /// Entry `(size - sizes.min) * width + column`.
    pub sums: LimbSums,
    binomials: Binomials,
    masks: Masks,
    walks: [WalkWeights; 3],
}

impl TermAdder {
    pub fn new(level: Level, max_size: usize) -> Self {
        Self {
            level,
            sums: LimbSums::default(),
            binomials: Binomials::new(max_size),
            masks: Masks::default(),
            walks: Default::default(),
        }
    }

    /// Adds the terms of a sealed batch.
    pub fn add(&mut self, wanted: &mut WantedWalks, batch: &SetBatch, watch: &mut Watch) -> Result<()> {
        dispatch!(self.level, simd => self.add_with(simd, wanted, batch, watch))
    }

    #[inline(always)]
    fn add_with<S: Simd>(
        &mut self,
        simd: S,
        wanted: &mut WantedWalks,
        batch: &SetBatch,
        watch: &mut Watch,
    ) -> Result<()> {
        let (smallest, largest) = batch.sizes.extremes(simd);
        let sizes = wanted.sizes.within(smallest as usize, batch.reaches.extremes(simd).1 as usize);
        if sizes.is_empty() {
            return Ok(());
        }
        let Self { sums, binomials, masks, walks, .. } = self;
        let [mut near, mut far, mut spare] = walks.each_mut();
        binomials.select(batch, watch)?;
        masks.forget();
        wanted.first.stepper.restrict(batch);
        near.start(simd, batch, masks, wanted.first.weights.as_ref());
        if let Finish::Meet(other) = &mut wanted.finish {
            other.stepper.restrict(batch);
            far.start(simd, batch, masks, other.weights.as_ref());
        }

        let mut context = StepContext { simd, batch, size: largest as usize, masks, watch };
        for size in 1..=sizes.max {
            let side = match &wanted.finish {
                _ if size == 1 => None,
                Finish::Meet(other) if size % 2 == 1 => Some((&other.stepper, &mut far)),
                Finish::Mirror if size % 2 == 1 => None,
                _ => Some((&wanted.first.stepper, &mut near)),
            };
            if let Some((stepper, walks)) = side {
                stepper.step(&mut context, walks, spare)?;
                // `spare` now keeps the walks from before the step.
                std::mem::swap(walks, &mut spare);
            }
            if size < sizes.min {
                continue;
            }
            let mut term = TermOfSize { simd, coefficients: binomials.lanes(size), sums };
            let row = size - wanted.sizes.min;
            let other = match &wanted.finish {
                Finish::Meet(_) => Some(&mut *far),
                Finish::Mirror => (size % 2 == 0).then_some(&mut *spare),
                Finish::Columns { of, width } => {
                    near.unpack(simd);
                    for (slot, &vertex) in batch.vertices.iter().enumerate() {
                        if of[vertex as usize] != NONE {
                            for limb in 0..near.limbs {
                                let entry = row * width + of[vertex as usize] as usize;
                                term.add(entry, limb, &near.limb(limb)[slot]);
                            }
                        }
                    }
                    continue;
                }
            };
            term.add_meetings(row, near, other, context.size, context.watch)?;
        }
        Ok(())
    }
}

/// Weighs each lane by its coefficient for one size of path.
struct TermOfSize<'a, S> {
    simd: S,
    coefficients: &'a [Lanes],
    sums: &'a mut LimbSums,
}

impl<S: Simd> TermOfSize<'_, S> {
    /// Adds one limb of each lane's number.
    #[inline(always)]
    fn add(&mut self, entry: usize, position: usize, limbs: &Lanes) {
        for (k, coefficient) in self.coefficients.iter().enumerate() {
            let mut products = WideSums::zero(self.simd);
            for vector in 0..VECTORS {
                products.add_product(limbs.vector(self.simd, vector), coefficient.vector(self.simd, vector));
            }
            self.sums.add(entry, position + k, products.total().into());
        }
    }

    /// Adds the pairs of walks that end at the same vertex, in sets of up to `size` vertices.
    /// Without `b`, both walks come from `a`.
    #[inline(always)]
    fn add_meetings(
        &mut self,
        entry: usize,
        a: &mut WalkWeights,
        mut b: Option<&mut WalkWeights>,
        size: usize,
        watch: &mut Watch,
    ) -> Result<()> {
        let (simd, square) = (self.simd, b.is_none());
        let other = b.as_deref().unwrap_or(a);
        if a.packed && other.packed && a.top as u64 * other.top as u64 * size as u64 <= i32::MAX as u64 {
            self.add(entry, 0, &packed_dots(simd, a.limb(0), other.limb(0)));
            return Ok(());
        }
        a.unpack(simd);
        if let Some(b) = &mut b {
            b.unpack(simd);
        }
        let (a, b) = (&*a, b.as_deref().unwrap_or(a));
        for i in 0..a.limbs {
            for j in if square { i } else { 0 }..b.limbs {
                // In a square, the two products of different limbs are equal.
                let doubling = u32::from(square && i < j);
                let bits = a.bits(i) + b.bits(j) + (size.next_power_of_two().ilog2() + doubling) as usize;
                let bound = if a.limbs + b.limbs == 2 {
                    a.top as u128 * b.top as u128 * size as u128
                } else {
                    u128::MAX
                };
                if bits <= 31 || bound <= i32::MAX as u128 {
                    self.add(entry, i + j, &narrow_dots(simd, a.limb(i), b.limb(j), doubling));
                    continue;
                }
                for (a, b) in a.limb(i).chunks(MOST_PRODUCTS).zip(b.limb(j).chunks(MOST_PRODUCTS)) {
                    let mut limbs = [Lanes::ZERO; 3];
                    let limbs = &mut limbs[..if bits <= 31 + LIMB_BITS { 2 } else { 3 }];
                    if std::ptr::eq(a, b) {
                        // Spelt out, so that the compiler loads each operand once.
                        wide_dots(simd, a, a, 0, limbs);
                    } else {
                        wide_dots(simd, a, b, doubling, limbs);
                    }
                    for (k, limb) in limbs.iter().enumerate() {
                        self.add(entry, i + j + k, limb);
                    }
                    watch.after_steps(a.len() + limbs.len() * VECTORS * self.coefficients.len())?;
                }
            }
        }
        Ok(())
    }
}
