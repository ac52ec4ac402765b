//! Integers of any size, for 64 sets side by side.
//!
//! A number is a sequence of 26-bit limbs in 32-bit lanes, least significant first. The spare bits
//! let 62 limbs be added, or 2^10 products be summed in 64 bits, before anything is carried.
//! Numbers get another limb when their values need one, so nothing wraps and no bound has to be
//! proved. At the other end, numbers of 16 bits are packed two to a lane, which halves the work.
//! Packed numbers lie in the order of their sets. Unpacking makes one block of the even ones, and
//! then one of the odd.

use crate::simd::{I16x32, I32x16, I64x8, Simd};

pub const LANES: usize = 64;
pub const LIMB_BITS: usize = 26;
pub const LIMB_MASK: i32 = (1 << LIMB_BITS) - 1;

/// Carrying leaves limbs within this distance of zero.
pub const HALF_LIMB: i32 = 1 << (LIMB_BITS - 1);

/// How many limbs may be added in a lane.
pub const MOST_ADDENDS: usize = 62;

/// How many products may be added in a wide lane.
pub const MOST_PRODUCTS: usize = 1 << 10;

pub const MOST_PACKED: i32 = i16::MAX as i32;

const WIDTH: usize = 16;

/// The blocks that one limb of all sets takes, and those of packed numbers.
pub const BLOCKS: usize = LANES / WIDTH;
pub const PACKED_BLOCKS: usize = BLOCKS / 2;

/// One vector, in memory.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Block(pub [i32; WIDTH]);

/// One limb of each set's number.
pub type Lanes = [Block; BLOCKS];
pub type PackedLanes = [Block; PACKED_BLOCKS];

impl Block {
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S) -> I32x16<S> {
        I32x16::load(simd, &self.0)
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, value: I32x16<S>) {
        self.0 = value.to_array();
    }
}

/// The set that has a lane of a block, when numbers are not packed.
pub const fn set_in(block: usize, lane: usize) -> usize {
    block / 2 * 2 * WIDTH + 2 * lane + block % 2
}

#[inline(always)]
pub fn unpacked<S: Simd>(packed: I32x16<S>) -> [I32x16<S>; 2] {
    [packed << 16 >> 16, packed >> 16]
}

/// Arithmetic on numbers that take up `N` blocks, and so are packed or not.
pub struct Layout<const N: usize>;

impl<const N: usize> Layout<N> {
    const PACKED: bool = N == PACKED_BLOCKS;

    #[inline(always)]
    pub fn splat<S: Simd>(simd: S, value: i32) -> I32x16<S> {
        if Self::PACKED { I16x32::splat(simd, value as i16).cast() } else { I32x16::splat(simd, value) }
    }

    #[inline(always)]
    pub fn add<S: Simd>(a: I32x16<S>, b: I32x16<S>) -> I32x16<S> {
        if Self::PACKED { (a.cast::<i16>() + b.cast()).cast() } else { a + b }
    }

    #[inline(always)]
    pub fn subtract<S: Simd>(a: I32x16<S>, b: I32x16<S>) -> I32x16<S> {
        if Self::PACKED { (a.cast::<i16>() - b.cast()).cast() } else { a - b }
    }

    #[inline(always)]
    pub fn multiply<S: Simd>(a: I32x16<S>, b: I32x16<S>) -> I32x16<S> {
        if Self::PACKED { (a.cast::<i16>() * b.cast()).cast() } else { a * b }
    }

    /// The largest absolute value.
    #[inline(always)]
    pub fn top<S: Simd>(simd: S, values: &[[Block; N]]) -> i32 {
        let mut top = I32x16::splat(simd, 0);
        for block in values.as_flattened() {
            let value = block.get(simd);
            top = match Self::PACKED {
                true => top.cast::<i16>().max(value.cast::<i16>().abs()).cast(),
                false => top.max(value.abs()),
            };
        }
        let [even, odd] = if Self::PACKED { unpacked(top) } else { [top; 2] };
        even.max(odd).greatest()
    }
}

/// Sums of products for one block of the lanes. Vector units multiply every other 32-bit lane, so
/// the even and the odd lanes are kept apart.
#[derive(Clone, Copy)]
pub struct WideSums<S: Simd> {
    pub even: I64x8<S>,
    pub odd: I64x8<S>,
}

impl<S: Simd> WideSums<S> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self { even: I64x8::splat(simd, 0), odd: I64x8::splat(simd, 0) }
    }

    #[inline(always)]
    pub fn add_product(&mut self, a: I32x16<S>, b: I32x16<S>) {
        self.add(Self { even: a.even_products(b), odd: a.odd_products(b) });
    }

    #[inline(always)]
    pub fn add(&mut self, other: Self) {
        (self.even, self.odd) = (self.even + other.even, self.odd + other.odd);
    }

    /// Keeps one limb, and returns what is carried to the next.
    #[inline(always)]
    pub fn carry(&mut self) -> Self {
        let carried = Self { even: self.even >> LIMB_BITS as u32, odd: self.odd >> LIMB_BITS as u32 };
        let mask = I64x8::splat(self.even.simd, LIMB_MASK.into());
        (self.even, self.odd) = (self.even & mask, self.odd & mask);
        carried
    }

    /// The low 32 bits of each lane.
    #[inline(always)]
    pub fn narrow(self) -> I32x16<S> {
        (self.even & I64x8::splat(self.even.simd, 0xffff_ffff) | self.odd << 32).cast()
    }

    #[inline(always)]
    pub fn total(self) -> i64 {
        (self.even + self.odd).sum()
    }
}
