//! Integers of any size, for 64 sets side by side.
//!
//! A number is a sequence of 26-bit limbs in 32-bit lanes, least significant first. The spare bits
//! let 62 limbs be added, or 2^10 products be summed in 64 bits, before anything is carried.
//! Numbers get another limb when their values need one, so nothing wraps and no bound has to be
//! proved. At the other end, numbers of 16 bits are packed two to a lane, which halves the work:
//! set `i` takes the low half of lane `i`, and set `i + 32` the high half.
//!
//! Everything here is inlined into one caller that is compiled for each instruction set. That is
//! why it loops where it might map: a library function that stayed a call would lose the set.

use fearless_simd::{i16x32, i32x16, i64x8, prelude::*};

pub const LANES: usize = 64;
pub const LIMB_BITS: usize = 26;
pub const LIMB_MASK: i32 = (1 << LIMB_BITS) - 1;

/// Carrying leaves limbs within this distance of zero.
pub const HALF_LIMB: i32 = 1 << (LIMB_BITS - 1);

/// How many limbs may be added in a lane.
pub const MOST_ADDENDS: usize = 62;

/// How many products may be added in a wide lane.
pub const MOST_PRODUCTS: usize = 1 << 10;

const WIDTH: usize = 16;
pub const VECTORS: usize = LANES / WIDTH;
pub const PACKED_VECTORS: usize = VECTORS / 2;
pub const MOST_PACKED: i32 = i16::MAX as i32;

/// One limb of each set's number, in memory.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(C, align(64))]
pub struct Lanes(pub [i32; LANES]);

impl Default for Lanes {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Lanes {
    pub const ZERO: Self = Self([0; LANES]);

    #[inline(always)]
    pub fn vector<S: Simd>(&self, simd: S, vector: usize) -> i32x16<S> {
        i32x16::from_slice(simd, &self.0[vector * WIDTH..][..WIDTH])
    }

    #[inline(always)]
    pub fn set_vector<S: Simd>(&mut self, vector: usize, value: i32x16<S>) {
        value.store_slice(&mut self.0[vector * WIDTH..][..WIDTH]);
    }

    /// All ones in the lanes whose bit is set.
    #[inline(always)]
    pub fn set_mask<S: Simd>(&mut self, simd: S, bits: u64) {
        let shifts = i32x16::from_fn(simd, |lane| 1 << lane);
        for vector in 0..VECTORS {
            let chosen = i32x16::splat(simd, (bits >> (vector * WIDTH)) as i32) & shifts;
            self.set_vector(vector, chosen.simd_eq(shifts).to_vector());
        }
    }

    /// As [`Self::set_mask`], for packed numbers.
    #[inline(always)]
    pub fn set_packed_mask<S: Simd>(&mut self, simd: S, bits: u64) {
        let shifts: i16x32<S> = i32x16::from_fn(simd, |lane| 0x1_0001 << lane).bitcast();
        for vector in 0..PACKED_VECTORS {
            let bits = bits >> (vector * WIDTH);
            let chosen: i16x32<S> = i32x16::splat(simd, (bits & 0xffff | bits >> 32 << 16) as i32).bitcast();
            self.set_vector(vector, (chosen & shifts).simd_eq(shifts).to_vector().bitcast::<i32x16<S>>());
        }
    }

    #[inline(always)]
    pub fn unpack<S: Simd>(&mut self, simd: S) {
        for vector in 0..PACKED_VECTORS {
            let packed = self.vector(simd, vector);
            self.set_vector(vector, packed << 16 >> 16);
            self.set_vector(vector + PACKED_VECTORS, packed >> 16);
        }
    }

    /// The smallest and the largest lane.
    #[inline(always)]
    pub fn extremes<S: Simd>(&self, simd: S) -> (i32, i32) {
        let (mut low, mut high) = (self.vector(simd, 0), self.vector(simd, 0));
        for vector in 1..VECTORS {
            (low, high) = (low.min(self.vector(simd, vector)), high.max(self.vector(simd, vector)));
        }
        (low.reduce_min(), high.reduce_max())
    }
}

/// Arithmetic on numbers that take up `N` vectors, and so are packed or not.
pub struct Layout<const N: usize>;

impl<const N: usize> Layout<N> {
    const PACKED: bool = N == PACKED_VECTORS;

    #[inline(always)]
    pub fn add<S: Simd>(a: i32x16<S>, b: i32x16<S>) -> i32x16<S> {
        if Self::PACKED { (halves(a) + halves(b)).bitcast() } else { a + b }
    }

    #[inline(always)]
    pub fn subtract<S: Simd>(a: i32x16<S>, b: i32x16<S>) -> i32x16<S> {
        if Self::PACKED { (halves(a) - halves(b)).bitcast() } else { a - b }
    }

    #[inline(always)]
    pub fn scale<S: Simd>(a: i32x16<S>, factor: i16) -> i32x16<S> {
        if Self::PACKED { (halves(a) * factor).bitcast() } else { a * i32::from(factor) }
    }

    /// The larger of `largest` and the absolute value of `a`.
    #[inline(always)]
    pub fn largest<S: Simd>(largest: i32x16<S>, a: i32x16<S>) -> i32x16<S> {
        if Self::PACKED { halves(largest).max(halves(a).abs()).bitcast() } else { largest.max(a.abs()) }
    }

    #[inline(always)]
    pub fn maximum<S: Simd>(a: i32x16<S>) -> i32 {
        if Self::PACKED { halves(a).reduce_max().into() } else { a.reduce_max() }
    }
}

#[inline(always)]
fn halves<S: Simd>(packed: i32x16<S>) -> i16x32<S> {
    packed.bitcast()
}

/// The number of bits in a value that is not negative.
#[inline(always)]
pub fn bit_length(value: i32) -> usize {
    (i32::BITS - value.leading_zeros()) as usize
}

/// For each lane of packed numbers, the sum of the two products.
#[inline(always)]
pub fn packed_products<S: Simd>(a: i32x16<S>, b: i32x16<S>) -> i32x16<S> {
    a.simd.pairwise_dot_product_i16x32(a.bitcast(), b.bitcast())
}

/// Sums of products for one vector of the lanes. Vector units multiply every other 32-bit lane, so
/// the even and the odd lanes are kept apart.
#[derive(Clone, Copy)]
pub struct WideSums<S: Simd> {
    even: i64x8<S>,
    odd: i64x8<S>,
}

impl<S: Simd> WideSums<S> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self { even: i64x8::splat(simd, 0), odd: i64x8::splat(simd, 0) }
    }

    #[inline(always)]
    pub fn add_product(&mut self, a: i32x16<S>, b: i32x16<S>) {
        let simd = a.simd;
        let (low, high) = simd.widening_mul_i32x16(a, b);
        let (even, odd) = low.deinterleave(high);
        self.add(Self { even, odd });
    }

    #[inline(always)]
    pub fn add(&mut self, other: Self) {
        self.even += other.even;
        self.odd += other.odd;
    }

    /// Keeps one limb, and returns what is carried to the next.
    #[inline(always)]
    pub fn carry(&mut self) -> Self {
        let carried = Self { even: self.even >> LIMB_BITS as u32, odd: self.odd >> LIMB_BITS as u32 };
        self.even &= i64::from(LIMB_MASK);
        self.odd &= i64::from(LIMB_MASK);
        carried
    }

    /// The low 32 bits of each lane.
    #[inline(always)]
    pub fn narrow(self) -> i32x16<S> {
        (self.even & 0xffff_ffff | self.odd << 32).bitcast()
    }

    #[inline(always)]
    pub fn total(self) -> i64 {
        (self.even + self.odd).reduce_sum()
    }
}
