//! Integers of any size, for 32 sets side by side.
//!
//! A number is a sequence of 26-bit limbs in 32-bit lanes, least significant first, and only the
//! last limb has a sign. The spare bits let 31 limbs be added, or 2^10 products be summed in 64
//! bits, before anything is carried. Numbers get another limb when their values need one, so
//! nothing wraps and no bound has to be proved.
//!
//! These are plain loops over arrays. They are inlined into a caller that is compiled once for each
//! instruction set, and become vector instructions there.

use bytemuck::{Pod, Zeroable, cast_ref};
use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::ring::Number;

pub const LANES: usize = 32;
pub const LIMB_BITS: usize = 26;
pub const LIMB_MASK: i32 = (1 << LIMB_BITS) - 1;

/// How many limbs may be added in a lane.
pub const MOST_ADDENDS: usize = 31;

/// How many products may be added in a wide lane.
pub const MOST_PRODUCTS: usize = 1 << 10;

const PAIRS: usize = LANES / 2;

/// One limb of each set's number.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Lanes(pub [i32; LANES]);

impl Lanes {
    pub const ZERO: Self = Self([0; LANES]);

    #[inline(always)]
    pub fn splat(limb: i32) -> Self {
        Self([limb; LANES])
    }

    /// All ones in the lanes whose bit is set.
    #[inline(always)]
    pub fn mask(bits: u32) -> Self {
        let mut mask = Self::ZERO;
        for lane in 0..LANES {
            mask.0[lane] = -i32::from(bits & (1 << lane) != 0);
        }
        mask
    }

    #[inline(always)]
    pub fn zip(&self, other: &Self, f: impl Fn(i32, i32) -> i32) -> Self {
        let mut result = Self::ZERO;
        for lane in 0..LANES {
            result.0[lane] = f(self.0[lane], other.0[lane]);
        }
        result
    }

    #[inline(always)]
    pub fn and(&self, mask: &Self) -> Self {
        self.zip(mask, |a, b| a & b)
    }

    /// Whether every lane is a valid last limb.
    #[inline(always)]
    pub fn fits(&self) -> bool {
        self.0.iter().fold(0, |all, &limb| all | (limb ^ (limb >> 31))) <= LIMB_MASK
    }
}

/// A sum of products of limbs for each set.
///
/// Vector units multiply every other 32-bit lane, so the even lanes come first and then the odd.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Wide([[i64; PAIRS]; 2]);

impl Wide {
    pub const ZERO: Self = Self([[0; PAIRS]; 2]);

    #[inline(always)]
    pub fn add_product(&mut self, a: &Lanes, b: &Lanes) {
        let (a, b): (&[i64; PAIRS], &[i64; PAIRS]) = (cast_ref(a), cast_ref(b));
        let low = usize::from(cfg!(target_endian = "big"));
        for i in 0..PAIRS {
            self.0[low][i] += i64::from(a[i] as i32) * i64::from(b[i] as i32);
        }
        for i in 0..PAIRS {
            self.0[1 - low][i] += (a[i] >> 32) * (b[i] >> 32);
        }
    }

    #[inline(always)]
    pub fn add(&mut self, other: &Self) {
        for (sum, term) in self.0.as_flattened_mut().iter_mut().zip(other.0.as_flattened()) {
            *sum += term;
        }
    }

    /// Keeps one limb, and returns what is carried to the next.
    #[inline(always)]
    pub fn carry(&mut self) -> Self {
        let mut carried = *self;
        carried.0.as_flattened_mut().iter_mut().for_each(|lane| *lane >>= LIMB_BITS);
        self.0.as_flattened_mut().iter_mut().for_each(|lane| *lane &= i64::from(LIMB_MASK));
        carried
    }

    /// The lanes, which must fit 32 bits.
    #[inline(always)]
    pub fn narrow(&self) -> Lanes {
        let mut lanes = Lanes::ZERO;
        for i in 0..PAIRS {
            lanes.0[2 * i] = self.0[0][i] as i32;
            lanes.0[2 * i + 1] = self.0[1][i] as i32;
        }
        lanes
    }

    /// The sum over the lanes, each of which must be a single product.
    #[inline(always)]
    pub fn total(&self) -> i64 {
        self.0.as_flattened().iter().sum()
    }

    /// The sum over the lanes, each multiplied by its factor.
    #[inline(always)]
    pub fn weighted_total(&self, factors: &Lanes) -> i128 {
        // Three pieces of 21 bits keep every product and their sum within 64 bits.
        let mut totals = [0i64; 3];
        let factors: &[i64; PAIRS] = cast_ref(factors);
        let low = usize::from(cfg!(target_endian = "big"));
        for (i, &pair) in factors.iter().enumerate() {
            for (value, factor) in
                [(self.0[low][i], i64::from(pair as i32)), (self.0[1 - low][i], pair >> 32)]
            {
                totals[0] += (value & 0x1f_ffff) * factor;
                totals[1] += (value >> 21 & 0x1f_ffff) * factor;
                totals[2] += (value >> 42) * factor;
            }
        }
        i128::from(totals[0]) + (i128::from(totals[1]) << 21) + (i128::from(totals[2]) << 42)
    }
}

/// A list of ordinary numbers, cut into limbs.
#[derive(Default)]
pub struct Planes {
    /// For each limb position, that limb of every number.
    pub planes: Vec<Vec<i32>>,
    len: usize,
}

impl Planes {
    pub fn clear(&mut self) {
        self.planes.truncate(1);
        self.planes.iter_mut().for_each(Vec::clear);
        self.len = 0;
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Appends a number, and returns how many limbs it has. Every limb has the number's sign, so
    /// that shorter numbers can be padded with zeros.
    pub fn push(&mut self, number: &Number) -> usize {
        self.planes.iter_mut().for_each(|plane| plane.push(0));
        self.len += 1;
        match number {
            Number::Small(small) if small.unsigned_abs() <= LIMB_MASK as u64 => {
                self.set_last(0, *small as i32)
            }
            _ => return self.set_long(&number.to_bigint()),
        }
        1
    }

    fn set_long(&mut self, number: &BigInt) -> usize {
        let (sign, digits) = number.to_u32_digits();
        let sign = BigInt::from_biguint(sign, 1u8.into()).to_i32().unwrap_or(0);
        let digit = |i: usize| u64::from(digits.get(i).copied().unwrap_or(0));
        let limbs = (number.bits() as usize).div_ceil(LIMB_BITS);
        for position in 0..limbs {
            let (i, shift) = (position * LIMB_BITS / 32, position * LIMB_BITS % 32);
            self.set_last(position, sign * (((digit(i) | digit(i + 1) << 32) >> shift) as i32 & LIMB_MASK));
        }
        limbs
    }

    fn set_last(&mut self, position: usize, limb: i32) {
        if position == self.planes.len() {
            self.planes.push(vec![0; self.len]);
        }
        self.planes[position][self.len - 1] = limb;
    }
}
