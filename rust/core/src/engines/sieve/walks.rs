//! The weights of the walks inside each set of a batch.

use fearless_simd::{i32x16, prelude::*};

use super::batch::SetBatch;
use super::lanes::{
    HALF_LIMB, LIMB_BITS, LIMB_MASK, Lanes, MOST_PACKED, PACKED_VECTORS, VECTORS, bit_length,
};
use super::planes::LimbPlanes;

/// A number for each slot and lane: the weight of the walks that end at the slot's vertex.
#[derive(Default)]
pub struct WalkWeights {
    /// Limb by limb, each followed by its spare room. It may be longer than is in use.
    data: Vec<Lanes>,
    slots: usize,
    stride: usize,
    pub limbs: usize,
    /// No less than the last limb's absolute values.
    pub top: i32,
    pub packed: bool,
    /// The number of arcs in each walk.
    pub steps: usize,
}

/// For each slot, all ones in the lanes whose set has its vertex. Each form is made when needed.
#[derive(Default)]
pub struct Masks {
    forms: [Vec<Lanes>; 2],
    made: [bool; 2],
}

impl Masks {
    /// To be called for each new batch.
    #[inline(always)]
    pub fn forget(&mut self) {
        self.made = [false; 2];
    }

    #[inline(always)]
    pub fn of<S: Simd>(&mut self, simd: S, batch: &SetBatch, packed: bool) -> &[Lanes] {
        let masks = &mut self.forms[usize::from(packed)];
        if !std::mem::replace(&mut self.made[usize::from(packed)], true) {
            if masks.len() < batch.lanes_of.len() {
                masks.resize(batch.lanes_of.len(), Lanes::ZERO);
            }
            for (mask, &lanes) in masks.iter_mut().zip(&batch.lanes_of) {
                if packed { mask.set_packed_mask(simd, lanes) } else { mask.set_mask(simd, lanes) }
            }
        }
        &masks[..batch.lanes_of.len()]
    }
}

impl WalkWeights {
    /// The walks of one vertex, which weigh what `weights` says, or one without it.
    #[inline(always)]
    pub fn start<S: Simd>(
        &mut self,
        simd: S,
        batch: &SetBatch,
        masks: &mut Masks,
        weights: Option<&LimbPlanes>,
    ) {
        let weight =
            |limb: usize, vertex: u32| weights.map_or(1, |weights| weights.planes[limb][vertex as usize]);
        self.reshape(batch.vertices.len(), weights.map_or(1, |weights| weights.planes.len()));
        self.top = batch.vertices.iter().fold(0, |top, &vertex| top | weight(self.limbs - 1, vertex).abs());
        let packed = self.limbs == 1 && self.top <= MOST_PACKED;
        (self.packed, self.steps) = (packed, 0);
        let masks = masks.of(simd, batch, packed);
        for limb in 0..self.limbs {
            for ((lanes, mask), &vertex) in self.limb_mut(limb).iter_mut().zip(masks).zip(&batch.vertices) {
                let weight = weight(limb, vertex);
                let weight = if packed { weight << 16 | weight & 0xffff } else { weight };
                for vector in 0..if packed { PACKED_VECTORS } else { VECTORS } {
                    lanes.set_vector(vector, mask.vector(simd, vector) & weight);
                }
            }
        }
        self.normalise(simd, LIMB_MASK);
    }

    #[inline(always)]
    pub fn unpack<S: Simd>(&mut self, simd: S) {
        if std::mem::take(&mut self.packed) {
            for lanes in self.limb_mut(0) {
                lanes.unpack(simd);
            }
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
        if limb + 1 == self.limbs { bit_length(self.top) } else { LIMB_BITS }
    }

    #[inline(always)]
    pub fn reshape(&mut self, slots: usize, limbs: usize) {
        (self.slots, self.limbs) = (slots, limbs);
        self.stride = slots + super::rows::room(slots);
        if self.data.len() < self.stride * limbs {
            self.data.resize(self.stride * limbs, Lanes::ZERO);
        }
    }

    /// Brings every limb back into range. A lone limb stays whole if `top` is at most `tolerated`.
    #[inline(always)]
    pub fn normalise<S: Simd>(&mut self, simd: S, tolerated: i32) {
        for limb in 0..self.limbs - 1 {
            self.carry(simd, limb);
        }
        if self.top > if self.limbs == 1 { tolerated.max(HALF_LIMB) } else { HALF_LIMB } {
            self.reshape(self.slots, self.limbs + 1);
            self.limb_mut(self.limbs - 1).fill(Lanes::ZERO);
            self.carry(simd, self.limbs - 2);
        }
    }

    /// Moves the excess of one limb into the next, and takes that one's size for `top`.
    #[inline(always)]
    fn carry<S: Simd>(&mut self, simd: S, limb: usize) {
        let (low, high) = self.data[limb * self.stride..].split_at_mut(self.stride);
        let mut all = i32x16::splat(simd, 0);
        for (low, high) in low[..self.slots].iter_mut().zip(high) {
            for vector in 0..VECTORS {
                // Rounding to the nearest keeps a small negative number in a single limb.
                let excess: i32x16<S> = (low.vector(simd, vector) + HALF_LIMB) >> LIMB_BITS as u32;
                let sum = high.vector(simd, vector) + excess;
                all |= sum.abs();
                high.set_vector(vector, sum);
                low.set_vector(vector, low.vector(simd, vector) - (excess << LIMB_BITS as u32));
            }
        }
        self.top = all.reduce_max();
    }

    /// Drops last limbs that are zero.
    #[inline(always)]
    pub fn trim<S: Simd>(&mut self, simd: S) {
        loop {
            let mut all = i32x16::splat(simd, 0);
            for lanes in self.limb(self.limbs - 1) {
                for vector in 0..VECTORS {
                    all |= lanes.vector(simd, vector).abs();
                }
            }
            self.top = all.reduce_max();
            if self.top > 0 || self.limbs == 1 {
                return;
            }
            self.limbs -= 1;
        }
    }
}
