//! The arithmetic of weights and counts.
//!
//! The engines that add and multiply weights are generic over a [`Ring`]. Machine words wrap, which
//! is exact whenever the answer fits, however large the terms on the way. A bound on the answer picks the
//! narrowest [`Arithmetic`] that holds it. With floats a method either never subtracts, or bounds
//! what cancels.

mod arithmetic;
mod convolution;
mod number;
mod polynomial;
pub(crate) mod primes;
mod weights;

use std::num::Wrapping;
use std::ops::{Add, AddAssign, Mul, Sub, SubAssign};

use num_complex::Complex64;

pub(crate) use arithmetic::{Arithmetic, with_ring};
pub(crate) use number::Kind;
pub use number::Number;
pub(crate) use polynomial::Polynomial;
pub(crate) use primes::Primes;
pub(crate) use weights::{WeightCodes, Weights};

/// A sum with this has no digits left for a fraction, and its lowest bits are the nearest integer.
pub(crate) const ROUNDER: f64 = (3u64 << 51) as f64;

/// A commutative ring whose default value is zero.
pub(crate) trait Ring:
    Clone
    + Default
    + PartialEq
    + Send
    + Sync
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + AddAssign
    + SubAssign
{
    /// Whether every weight is one, so that none need be stored or multiplied.
    const UNIT: bool = false;

    /// Whether it can hold exact values. Code that subtracts asks this first, so that it is not compiled
    /// for floats.
    const MAY_BE_EXACT: bool = true;

    /// Whether its values are the processor's own, which alone gain from code for each set of instructions.
    const IS_NATIVE: bool = true;

    fn from_count(count: u64) -> Self;

    fn lift(number: &Number) -> Self;

    fn into_number(self) -> Number;

    #[inline(always)]
    fn one() -> Self {
        Self::from_count(1)
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        *self == Self::default()
    }
}

/// Plain counts. Engines hand these over before they can reach 2^64.
pub(crate) type Count = Wrapping<u64>;

impl Ring for Count {
    const UNIT: bool = true;

    #[inline(always)]
    fn from_count(count: u64) -> Self {
        Self(count)
    }

    fn lift(number: &Number) -> Self {
        Self(number.low_bits() as u64)
    }

    fn into_number(self) -> Number {
        i128::from(self.0).into()
    }
}

macro_rules! signed_ring {
    ($($word:ty),*) => {$(
        impl Ring for Wrapping<$word> {
            #[inline(always)]
            fn from_count(count: u64) -> Self {
                Self(count as $word)
            }

            fn lift(number: &Number) -> Self {
                Self(number.low_bits() as $word)
            }

            fn into_number(self) -> Number {
                i128::from(self.0).into()
            }
        }
    )*};
}

signed_ring!(i32, i64, i128);

impl Ring for f64 {
    const MAY_BE_EXACT: bool = false;

    #[inline(always)]
    fn from_count(count: u64) -> Self {
        count as Self
    }

    fn lift(number: &Number) -> Self {
        number.to_complex().re
    }

    fn into_number(self) -> Number {
        self.into()
    }
}

impl Ring for Complex64 {
    const MAY_BE_EXACT: bool = false;

    #[inline(always)]
    fn from_count(count: u64) -> Self {
        (count as f64).into()
    }

    fn lift(number: &Number) -> Self {
        number.to_complex()
    }

    fn into_number(self) -> Number {
        self.into()
    }
}

impl Ring for Number {
    const IS_NATIVE: bool = false;

    fn from_count(count: u64) -> Self {
        i128::from(count).into()
    }

    fn lift(number: &Number) -> Self {
        number.clone()
    }

    fn into_number(self) -> Number {
        self
    }
}
