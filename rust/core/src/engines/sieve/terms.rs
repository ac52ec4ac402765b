//! Adds up the terms of a batch of sets.

use fearless_simd::{Level, dispatch};

use super::batch::Batch;
use super::binomials::Binomials;
use super::lanes::{Lanes, MOST_PRODUCTS, Planes, Wide};
use super::sums::Sums;
use super::walks::{Stepper, Walks};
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
    coefficients: Vec<Lanes>,
}

impl Terms {
    pub fn new(level: Level, max_size: usize) -> Self {
        Self {
            level,
            sums: Sums::default(),
            binomials: Binomials::new(max_size),
            masks: Vec::new(),
            walks: Default::default(),
            coefficients: Vec::new(),
        }
    }

    /// Adds the terms of a sealed batch.
    pub fn add(&mut self, family: &mut Family, batch: &Batch, watch: &mut Watch) -> Result<()> {
        dispatch!(self.level, _simd => self.add_inlined(family, batch, watch))
    }

    #[inline(always)]
    fn add_inlined(&mut self, family: &mut Family, batch: &Batch, watch: &mut Watch) -> Result<()> {
        let (mut smallest, mut widest) = (u32::MAX, 0);
        for (&size, &boundary) in batch.sizes[..batch.len].iter().zip(&batch.boundaries) {
            (smallest, widest) = (smallest.min(size), widest.max(size + boundary));
        }
        let sizes = family.sizes.within(smallest as usize, widest as usize);
        if sizes.is_empty() {
            return Ok(());
        }
        let Self { sums, binomials, masks, walks, coefficients, .. } = self;
        let [mut near, mut far, mut spare] = walks.each_mut();
        binomials.select(batch, watch)?;
        masks.resize(batch.vertices.len(), Lanes::ZERO);
        for (mask, &lanes) in masks.iter_mut().zip(&batch.lanes_of) {
            *mask = Lanes::mask(lanes);
        }
        family.first.stepper.restrict(batch);
        near.start(batch, masks, family.first.weights.as_ref());
        if let Finish::Meet(other) = &mut family.finish {
            other.stepper.restrict(batch);
            far.start(batch, masks, other.weights.as_ref());
        }

        for size in 1..=sizes.max {
            // After a step, `spare` holds the walks from before it.
            let side = match &family.finish {
                _ if size == 1 => None,
                Finish::Meet(other) if size % 2 == 1 => Some((&other.stepper, &mut far)),
                Finish::Mirror if size % 2 == 1 => None,
                _ => Some((&family.first.stepper, &mut near)),
            };
            if let Some((stepper, walks)) = side {
                stepper.step(walks, masks, spare, watch)?;
                std::mem::swap(walks, &mut spare);
            }
            if size < sizes.min {
                continue;
            }
            coefficients.resize(binomials.limbs, Lanes::ZERO);
            for (limb, lanes) in coefficients.iter_mut().enumerate() {
                *lanes = binomials.lanes(batch, size, limb);
            }
            let row = size - family.sizes.min;
            let other: &Walks = match &family.finish {
                Finish::Meet(_) => far,
                Finish::Mirror if size % 2 == 0 => spare,
                Finish::Mirror => near,
                Finish::Columns { of, width } => {
                    for (slot, &vertex) in batch.vertices.iter().enumerate() {
                        if of[vertex as usize] != NONE {
                            add_slot(
                                near,
                                slot,
                                coefficients,
                                row * width + of[vertex as usize] as usize,
                                sums,
                            );
                        }
                    }
                    continue;
                }
            };
            add_meetings(near, other, coefficients, row, sums, watch)?;
        }
        Ok(())
    }
}

/// Adds the pairs of walks that end at the same vertex.
#[inline(always)]
fn add_meetings(
    a: &Walks,
    b: &Walks,
    coefficients: &[Lanes],
    entry: usize,
    sums: &mut Sums,
    watch: &mut Watch,
) -> Result<()> {
    for i in 0..a.limbs {
        for j in 0..b.limbs {
            for (a, b) in a.limb(i).chunks(MOST_PRODUCTS).zip(b.limb(j).chunks(MOST_PRODUCTS)) {
                let mut dot = Wide::ZERO;
                for (a, b) in a.iter().zip(b) {
                    dot.add_product(a, b);
                }
                for (k, coefficient) in coefficients.iter().enumerate() {
                    sums.add(entry, i + j + k, dot.weighted_total(coefficient));
                }
                watch.tick(4 * a.len() + 16 * coefficients.len())?;
            }
        }
    }
    Ok(())
}

/// Adds the walks that end at one vertex.
#[inline(always)]
fn add_slot(walks: &Walks, slot: usize, coefficients: &[Lanes], entry: usize, sums: &mut Sums) {
    for i in 0..walks.limbs {
        for (k, coefficient) in coefficients.iter().enumerate() {
            let mut products = Wide::ZERO;
            products.add_product(&walks.limb(i)[slot], coefficient);
            sums.add(entry, i + k, products.total().into());
        }
    }
}
