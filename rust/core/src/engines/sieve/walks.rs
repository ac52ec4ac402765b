//! The weights of the walks inside each set of a batch.

use fearless_simd::i32x16;
use fearless_simd::prelude::*;

use super::batch::Batch;
use super::lanes::{LIMB_BITS, LIMB_MASK, Lanes, Magnitude, PARTS};
use super::planes::Planes;

/// A number for each slot and lane: the weight of the walks that end at the slot's vertex.
#[derive(Default)]
pub struct Walks {
    /// Limb by limb, each followed by its spare room. It may be longer than is in use.
    data: Vec<Lanes>,
    slots: usize,
    stride: usize,
    pub limbs: usize,
    /// The last limb's absolute values are below two to this power.
    pub top_bits: usize,
}

impl Walks {
    /// The walks of one vertex, which weigh what `weights` says, or one without it.
    #[inline(always)]
    pub fn start<S: Simd>(&mut self, simd: S, batch: &Batch, masks: &[Lanes], weights: Option<&Planes>) {
        self.reshape(masks.len(), weights.map_or(1, |weights| weights.planes.len()));
        for limb in 0..self.limbs {
            let mut largest = 0;
            for ((lanes, mask), &vertex) in self.limb_mut(limb).iter_mut().zip(masks).zip(&batch.vertices) {
                let weight = weights.map_or(1, |weights| weights.planes[limb][vertex as usize]);
                largest |= weight.abs();
                for part in 0..PARTS {
                    lanes.set_part(part, mask.part(simd, part) & weight);
                }
            }
            self.top_bits = (i32::BITS - largest.leading_zeros()) as usize;
        }
    }

    #[inline(always)]
    pub fn limb(&self, limb: usize) -> &[Lanes] {
        &self.data[limb * self.stride..][..self.slots]
    }

    #[inline(always)]
    pub fn limb_mut(&mut self, limb: usize) -> &mut [Lanes] {
        &mut self.data[limb * self.stride..][..self.slots]
    }

    /// A limb and the spare room behind it, which holds partial sums during a step.
    #[inline(always)]
    pub fn limb_with_room(&mut self, limb: usize) -> &mut [Lanes] {
        &mut self.data[limb * self.stride..][..self.stride]
    }

    /// A limb's absolute values are below two to this power.
    #[inline(always)]
    pub fn bits(&self, limb: usize) -> usize {
        if limb + 1 == self.limbs { self.top_bits } else { LIMB_BITS }
    }

    #[inline(always)]
    pub fn reshape(&mut self, slots: usize, limbs: usize) {
        (self.slots, self.limbs) = (slots, limbs);
        self.stride = slots + super::steps::room(slots);
        if self.data.len() < self.stride * limbs {
            self.data.resize(self.stride * limbs, Lanes::ZERO);
        }
    }

    /// Brings every limb back into range. With a single limb, `top_bits` must be up to date.
    #[inline(always)]
    pub fn normalise<S: Simd>(&mut self, simd: S) {
        for limb in 0..self.limbs - 1 {
            self.carry(simd, limb);
        }
        if self.top_bits > LIMB_BITS {
            self.reshape(self.slots, self.limbs + 1);
            self.limb_mut(self.limbs - 1).fill(Lanes::ZERO);
            self.carry(simd, self.limbs - 2);
        }
    }

    /// Moves the excess of one limb into the next, and takes that one's size for `top_bits`.
    #[inline(always)]
    fn carry<S: Simd>(&mut self, simd: S, limb: usize) {
        let (low, high) = self.data[limb * self.stride..].split_at_mut(self.stride);
        let mut magnitude = Magnitude::new(simd);
        for (low, high) in low[..self.slots].iter_mut().zip(high) {
            for part in 0..PARTS {
                // Rounding to the nearest keeps a small negative number in a single limb.
                let excess: i32x16<S> = (low.part(simd, part) + (LIMB_MASK / 2 + 1)) >> LIMB_BITS as u32;
                let sum = high.part(simd, part) + excess;
                magnitude.include(sum);
                high.set_part(part, sum);
                low.set_part(part, low.part(simd, part) - (excess << LIMB_BITS as u32));
            }
        }
        self.top_bits = magnitude.bits();
    }

    /// Drops last limbs that are zero.
    #[inline(always)]
    pub fn trim<S: Simd>(&mut self, simd: S) {
        loop {
            let mut magnitude = Magnitude::new(simd);
            for lanes in self.limb(self.limbs - 1) {
                for part in 0..PARTS {
                    magnitude.include(lanes.part(simd, part));
                }
            }
            self.top_bits = magnitude.bits();
            if self.top_bits > 0 || self.limbs == 1 {
                return;
            }
            self.limbs -= 1;
        }
    }
}
