//! Adds up the terms of a batch of sets.

use super::batch::SetBatch;
use super::binomials::Binomials;
use super::dots::Term;
use super::lanes::{BLOCKS, MOST_PRODUCTS};
use super::planes::LimbPlanes;
use super::steps::{StepContext, WalkStepper};
use super::sums::LimbSums;
use super::walks::{Masks, WalkWeights};
use crate::error::Result;
use crate::graph::NONE;
use crate::query::Lengths;
use crate::run::{Poll, Watch};
use crate::simd::{Level, dispatch};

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
        let (smallest, largest, reach) = dispatch!(self.level, _ => batch.extremes());
        let sizes = wanted.sizes.within(smallest, reach);
        if sizes.is_empty() {
            return Ok(());
        }
        let Self { level, sums, binomials, masks, walks } = self;
        let (level, [mut near, mut far, mut spare]) = (*level, walks.each_mut());
        binomials.select(batch, watch)?;
        masks.forget();
        wanted.first.stepper.restrict(batch);
        near.start(level, batch, masks, wanted.first.weights.as_ref());
        if let Finish::Meet(other) = &mut wanted.finish {
            other.stepper.restrict(batch);
            far.start(level, batch, masks, other.weights.as_ref());
        }

        let mut context = StepContext { level, batch, size: largest, masks, watch };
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
            let entry = size - wanted.sizes.min;
            let term = Term { coefficients: binomials.lanes(level, size), sums, entry, position: 0 };
            match &wanted.finish {
                Finish::Meet(_) => add_meetings(term, near, Some(far), &mut context)?,
                Finish::Mirror => add_meetings(term, near, (size % 2 == 0).then_some(spare), &mut context)?,
                Finish::Columns { of, width } => {
                    add_columns(Term { entry: entry * width, ..term }, near, of, &context)
                }
            }
        }
        Ok(())
    }
}

/// Adds the walks that end at each vertex, so many entries further on as its column says.
fn add_columns(mut term: Term, walks: &mut WalkWeights, columns: &[u32], context: &StepContext) {
    walks.unpack(context.level);
    let first = term.entry;
    dispatch!(context.level, simd => for limb in 0..walks.limbs {
        for ([a, b, c, d], &vertex) in walks.limb::<BLOCKS>(limb).iter().zip(&context.batch.vertices) {
            if columns[vertex as usize] != NONE {
                (term.entry, term.position) = (first + columns[vertex as usize] as usize, limb);
                term.add(simd, [a.get(simd), b.get(simd), c.get(simd), d.get(simd)]);
            }
        }
    });
}

/// Adds the pairs of walks that end at the same vertex. Without `b`, both walks come from `a`.
fn add_meetings(
    mut term: Term,
    a: &mut WalkWeights,
    mut b: Option<&mut WalkWeights>,
    &mut StepContext { level, size, ref mut watch, .. }: &mut StepContext,
) -> Result<()> {
    if a.packed && b.as_ref().is_none_or(|b| b.packed) {
        let fits = |a: &WalkWeights, b: Option<&WalkWeights>| {
            a.top as u64 * b.unwrap_or(a).top as u64 * size as u64 <= i32::MAX as u64
        };
        if !fits(a, b.as_deref()) {
            a.measure(level);
            b.iter_mut().for_each(|b| b.measure(level));
        }
        if fits(a, b.as_deref()) {
            let (a, b) = (a.limb(0), b.as_deref().unwrap_or(a).limb(0));
            dispatch!(level, simd => term.add_packed_dots(simd, a, b));
            return Ok(());
        }
    }
    a.unpack(level);
    b.iter_mut().for_each(|b| b.unpack(level));
    let (is_square, a, b) = (b.is_none(), &*a, b.as_deref().unwrap_or(a));
    for i in 0..a.limbs {
        for j in if is_square { i } else { 0 }..b.limbs {
            term.position = i + j;
            for (a, b) in a.limb(i).chunks(MOST_PRODUCTS).zip(b.limb(j).chunks(MOST_PRODUCTS)) {
                if is_square && i == j {
                    // Spelt out, so that the compiler loads each operand once.
                    dispatch!(level, simd => term.add_dots(simd, a, a, 0));
                } else {
                    // In a square, the two products of different limbs are equal.
                    dispatch!(level, simd => term.add_dots(simd, a, b, u32::from(is_square)));
                }
                watch.after_steps(a.len() + BLOCKS * term.coefficients.len())?;
            }
        }
    }
    Ok(())
}
