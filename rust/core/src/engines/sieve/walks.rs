//! The weights of the walks inside each set of a batch.

use super::batch::SetBatch;
use super::lanes::{
    BLOCKS, Block, HALF_LIMB, LIMB_BITS, LIMB_MASK, Lanes, Layout, MOST_PACKED, PACKED_BLOCKS, unpacked,
};
use super::planes::LimbPlanes;
use crate::simd::{I16x32, I32x16, Level, Simd, dispatch};

/// A number for each slot and lane: the weight of the walks that end at the slot's vertex.
#[derive(Default)]
pub struct WalkWeights {
    /// Limb by limb, each followed by its spare room. It may be longer than is in use.
    data: Vec<Block>,
    slots: usize,
    stride: usize,
    pub limbs: usize,
    /// No less than the last limb's absolute values. Measuring costs a pass, so it waits until a
    /// rough bound stands in the way.
    pub top: i32,
    is_measured: bool,
    pub packed: bool,
    /// The number of arcs in each walk.
    pub steps: usize,
}

/// For each slot, all ones in the lanes whose set has its vertex. Each form is made when needed.
#[derive(Default)]
pub struct Masks {
    forms: [Vec<Block>; 2],
    made: [bool; 2],
}

impl Masks {
    /// To be called for each new batch.
    pub fn forget(&mut self) {
        self.made = [false; 2];
    }

    #[inline(always)]
    pub fn of<const N: usize>(&mut self, level: Level, batch: &SetBatch) -> &[[Block; N]] {
        let form = usize::from(N == PACKED_BLOCKS);
        if !std::mem::replace(&mut self.made[form], true) {
            Self::make::<N>(level, &batch.lanes_of, &mut self.forms[form]);
        }
        &self.forms[form].as_chunks().0[..batch.lanes_of.len()]
    }

    fn make<const N: usize>(level: Level, lanes_of: &[u64], masks: &mut Vec<Block>) {
        if masks.len() < N * lanes_of.len() {
            masks.resize(N * lanes_of.len(), Block::default());
        }
        dispatch!(level, simd => for (mask, lanes) in masks.as_chunks_mut::<N>().0.iter_mut().zip(lanes_of) {
            for (half, blocks) in mask.chunks_exact_mut(N / PACKED_BLOCKS).enumerate() {
                let packed = I16x32::mask(simd, (lanes >> (32 * half)) as u32).cast();
                let values = if N == PACKED_BLOCKS { [packed; 2] } else { unpacked(packed) };
                for (block, value) in blocks.iter_mut().zip(values) {
                    block.set(value);
                }
            }
        });
    }
}

impl WalkWeights {
    /// The walks of one vertex, which weigh what `weights` says, or one without it.
    pub fn start(&mut self, level: Level, batch: &SetBatch, masks: &mut Masks, weights: Option<&LimbPlanes>) {
        let (limbs, top) = weights.map_or((1, 1), |weights| (weights.planes.len(), weights.top));
        self.reshape(batch.vertices.len(), limbs, limbs == 1 && top <= MOST_PACKED, top);
        self.steps = 0;
        for limb in 0..limbs {
            let plane = weights.map(|weights| &weights.planes[limb][..]);
            match self.packed {
                true => {
                    self.fill::<PACKED_BLOCKS>(level, limb, masks.of(level, batch), &batch.vertices, plane)
                }
                false => self.fill::<BLOCKS>(level, limb, masks.of(level, batch), &batch.vertices, plane),
            }
        }
        self.normalise(level, LIMB_MASK);
    }

    fn fill<const N: usize>(
        &mut self,
        level: Level,
        limb: usize,
        masks: &[[Block; N]],
        vertices: &[u32],
        weights: Option<&[i32]>,
    ) {
        let values = self.limb_mut::<N>(limb);
        dispatch!(level, simd => for ((value, mask), &vertex) in values.iter_mut().zip(masks).zip(vertices) {
            let weight = Layout::<N>::splat(simd, weights.map_or(1, |weights| weights[vertex as usize]));
            for (value, mask) in value.iter_mut().zip(mask) {
                value.set(mask.get(simd) & weight);
            }
        });
    }

    pub fn unpack(&mut self, level: Level) {
        if std::mem::take(&mut self.packed) {
            let blocks = &mut self.data[..BLOCKS * self.slots];
            dispatch!(level, simd => for block in (0..blocks.len() / 2).rev() {
                let [even, odd] = unpacked(blocks[block].get(simd));
                blocks[2 * block + 1].set(odd);
                blocks[2 * block].set(even);
            });
        }
    }

    #[inline(always)]
    pub fn limb<const N: usize>(&self, limb: usize) -> &[[Block; N]] {
        &self.data[limb * self.stride..].as_chunks().0[..self.slots]
    }

    #[inline(always)]
    pub fn limb_mut<const N: usize>(&mut self, limb: usize) -> &mut [[Block; N]] {
        let slots = self.slots;
        &mut self.limb_with_room(limb)[..slots]
    }

    /// A limb and the spare room behind it, which holds partial sums during a step.
    #[inline(always)]
    pub fn limb_with_room<const N: usize>(&mut self, limb: usize) -> &mut [[Block; N]] {
        self.data[limb * self.stride..].as_chunks_mut().0
    }

    /// For values that are yet to be written, and whose last limb will be within `top`.
    #[inline(always)]
    pub fn reshape(&mut self, slots: usize, limbs: usize, packed: bool, top: i32) {
        (self.slots, self.limbs, self.packed, self.top, self.is_measured) =
            (slots, limbs, packed, top, false);
        self.stride = BLOCKS * (slots + super::rows::room(slots));
        if self.data.len() < self.stride * limbs {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        self.data.resize(self.stride * self.limbs, Block::default());
    }

    /// Makes `top` as low as it can be.
    pub fn measure(&mut self, level: Level) {
        if !std::mem::replace(&mut self.is_measured, true) {
            self.top = match self.packed {
                true => dispatch!(level, simd => Layout::<PACKED_BLOCKS>::top(simd, self.limb(0))),
                false => dispatch!(level, simd => Layout::<BLOCKS>::top(simd, self.limb(self.limbs - 1))),
            };
        }
    }

    /// Whether the last limb, times `factor`, has an absolute value above `most`.
    #[inline(always)]
    pub fn exceeds(&mut self, level: Level, factor: i32, most: i32) -> bool {
        let is_above = |top: i32| i64::from(top) * i64::from(factor) > most.into();
        is_above(self.top) && {
            self.measure(level);
            is_above(self.top)
        }
    }

    /// Brings every limb back into range. A lone limb stays whole if it is at most `tolerated`.
    #[inline(always)]
    pub fn normalise(&mut self, level: Level, tolerated: i32) {
        for limb in 0..self.limbs - 1 {
            self.carry(level, limb);
        }
        if self.exceeds(level, 1, if self.limbs == 1 { tolerated.max(HALF_LIMB) } else { HALF_LIMB }) {
            self.add_limb(level);
        }
    }

    #[cold]
    pub fn add_limb(&mut self, level: Level) {
        self.reshape(self.slots, self.limbs + 1, false, 0);
        self.limb_mut(self.limbs - 1).fill(Lanes::default());
        self.carry(level, self.limbs - 2);
    }

    /// Moves the excess of one limb into the next, and takes that one's size for `top`.
    fn carry(&mut self, level: Level, limb: usize) {
        let (low, high) = self.data[limb * self.stride..].split_at_mut(self.stride);
        self.top = dispatch!(level, simd => carry(simd, &mut low[..BLOCKS * self.slots], high));
        self.is_measured = true;
    }

    /// Drops last limbs that are zero.
    pub fn trim(&mut self, level: Level) {
        while self.limbs > 1 && !self.exceeds(level, 1, 0) {
            self.reshape(self.slots, self.limbs - 1, false, HALF_LIMB);
        }
    }
}

#[inline(always)]
fn carry<S: Simd>(simd: S, low: &mut [Block], high: &mut [Block]) -> i32 {
    let mut top = I32x16::splat(simd, 0);
    for (low, high) in low.iter_mut().zip(high) {
        // Rounding to the nearest keeps a small negative number in a single limb.
        let excess = (low.get(simd) + I32x16::splat(simd, HALF_LIMB)) >> LIMB_BITS as u32;
        let sum = high.get(simd) + excess;
        top = top.max(sum.abs());
        high.set(sum);
        low.set(low.get(simd) - (excess << LIMB_BITS as u32));
    }
    top.greatest()
}
