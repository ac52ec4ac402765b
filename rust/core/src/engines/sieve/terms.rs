//! Adds up the terms of a batch of sets.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, i32x16};

use super::batch::Batch;
use super::binomials::Binomials;
use super::lanes::{Lanes, MOST_PRODUCTS, PARTS, Wide};
use super::planes::Planes;
use super::steps::Stepper;
use super::sums::Sums;
use super::walks::Walks;
use crate::error::Result;
use crate::graph::NONE;
use crate::query::Lengths;
use crate::run::Watch;

/// One end of the walks.
pub struct Side {
    pub stepper: Stepper,
    /// The weight of starting at each vertex. `None` for one everywhere.
    pub weights: Option<Planes>,
}

/// What is done with the walks that come from the first end.
pub enum Finish {
    /// They meet the walks from the other end, half way.
    Meet(Box<Side>),
    /// They meet themselves, since both ends look the same.
    Mirror,
    /// They go the whole way, and are summed in the column of their last vertex.
    Columns { of: Vec<u32>, width: usize },
}

/// The walks whose simple members are to be counted.
pub struct Family {
    pub first: Side,
    pub finish: Finish,
    /// The wanted numbers of vertices, not counting fixed ends.
    pub sizes: Lengths,
}

pub struct Terms {
    level: Level,
    /// Entry `(size - sizes.min) * width + column`.
    pub sums: Sums,
    binomials: Binomials,
    masks: Vec<Lanes>,
    walks: [Walks; 3],
}

impl Terms {
    pub fn new(level: Level, max_size: usize) -> Self {
        Self {
            level,
            sums: Sums::default(),
            binomials: Binomials::new(max_size),
            masks: Vec::new(),
            walks: Default::default(),
        }
    }

    /// Adds the terms of a sealed batch.
    pub fn add(&mut self, family: &mut Family, batch: &Batch, watch: &mut Watch) -> Result<()> {
        dispatch!(self.level, simd => self.add_with(simd, family, batch, watch))
    }

    #[inline(always)]
    fn add_with<S: Simd>(
        &mut self,
        simd: S,
        family: &mut Family,
        batch: &Batch,
        watch: &mut Watch,
    ) -> Result<()> {
        let (smallest, largest) = batch.sizes.extremes(simd);
        let sizes = family.sizes.within(smallest as usize, batch.reaches.extremes(simd).1 as usize);
        if sizes.is_empty() {
            return Ok(());
        }
        let Self { sums, binomials, masks, walks, .. } = self;
        let [mut near, mut far, mut spare] = walks.each_mut();
        binomials.select(batch, watch)?;
        if masks.len() < batch.vertices.len() {
            masks.resize(batch.vertices.len(), Lanes::ZERO);
        }
        let masks = &mut masks[..batch.vertices.len()];
        for (mask, &lanes) in masks.iter_mut().zip(&batch.lanes_of) {
            mask.set_mask(simd, lanes);
        }
        family.first.stepper.restrict(batch);
        near.start(simd, batch, masks, family.first.weights.as_ref());
        if let Finish::Meet(other) = &mut family.finish {
            other.stepper.restrict(batch);
            far.start(simd, batch, masks, other.weights.as_ref());
        }

        for size in 1..=sizes.max {
            let side = match &family.finish {
                _ if size == 1 => None,
                Finish::Meet(other) if size % 2 == 1 => Some((&other.stepper, &mut far)),
                Finish::Mirror if size % 2 == 1 => None,
                _ => Some((&family.first.stepper, &mut near)),
            };
            if let Some((stepper, walks)) = side {
                stepper.step(simd, walks, masks, spare, watch)?;
                // `spare` now keeps the walks from before the step.
                std::mem::swap(walks, &mut spare);
            }
            if size < sizes.min {
                continue;
            }
            let mut term = Term { simd, coefficients: binomials.lanes(size), sums };
            let row = size - family.sizes.min;
            let other: &Walks = match &family.finish {
                Finish::Meet(_) => far,
                Finish::Mirror if size % 2 == 0 => spare,
                Finish::Mirror => near,
                Finish::Columns { of, width } => {
                    for (slot, &vertex) in batch.vertices.iter().enumerate() {
                        if of[vertex as usize] != NONE {
                            for limb in 0..near.limbs {
                                term.add(
                                    row * width + of[vertex as usize] as usize,
                                    limb,
                                    &near.limb(limb)[slot],
                                );
                            }
                        }
                    }
                    continue;
                }
            };
            term.add_meetings(row, near, other, largest as usize, watch)?;
        }
        Ok(())
    }
}

/// Weighs each lane by its coefficient for one size of path.
struct Term<'a, S> {
    simd: S,
    coefficients: &'a [Lanes],
    sums: &'a mut Sums,
}

impl<S: Simd> Term<'_, S> {
    /// Adds one limb of each lane's number.
    #[inline(always)]
    fn add(&mut self, entry: usize, position: usize, limbs: &Lanes) {
        for (k, coefficient) in self.coefficients.iter().enumerate() {
            let mut products = Wide::zero(self.simd);
            for part in 0..PARTS {
                products.add_product(limbs.part(self.simd, part), coefficient.part(self.simd, part));
            }
            self.sums.add(entry, position + k, products.total().into());
        }
    }

    /// Adds the pairs of walks that end at the same vertex, in sets of up to `size` vertices.
    #[inline(always)]
    fn add_meetings(
        &mut self,
        entry: usize,
        a: &Walks,
        b: &Walks,
        size: usize,
        watch: &mut Watch,
    ) -> Result<()> {
        let (simd, mirrored) = (self.simd, std::ptr::eq(a, b));
        for i in 0..a.limbs {
            for j in if mirrored { i } else { 0 }..b.limbs {
                // In a square, the two products of different limbs are equal.
                let doubling = u32::from(mirrored && i < j);
                let bits =
                    a.bits(i) + b.bits(j) + size.next_power_of_two().ilog2() as usize + doubling as usize;
                let mut dots = [Lanes::ZERO; 3];
                if bits <= 31 {
                    let mut sums = [i32x16::splat(simd, 0); PARTS];
                    for (a, b) in a.limb(i).iter().zip(b.limb(j)) {
                        for (part, sum) in sums.iter_mut().enumerate() {
                            *sum += a.part(simd, part) * b.part(simd, part);
                        }
                    }
                    for (part, &sum) in sums.iter().enumerate() {
                        dots[0].set_part(part, sum << doubling);
                    }
                    self.add(entry, i + j, &dots[0]);
                    continue;
                }
                for (a, b) in a.limb(i).chunks(MOST_PRODUCTS).zip(b.limb(j).chunks(MOST_PRODUCTS)) {
                    for part in 0..PARTS {
                        let mut dot = Wide::zero(simd);
                        for (a, b) in a.iter().zip(b) {
                            dot.add_product(a.part(simd, part), b.part(simd, part));
                        }
                        for (dots, limb) in dots.iter_mut().zip(dot.limbs()) {
                            dots.set_part(part, limb << doubling);
                        }
                    }
                    // A negative sum has its sign in the third limb.
                    for (k, limbs) in dots.iter().enumerate() {
                        self.add(entry, i + j + k, limbs);
                    }
                    watch.tick(4 * a.len() + 32 * self.coefficients.len())?;
                }
            }
        }
        Ok(())
    }
}
