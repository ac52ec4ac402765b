//! A value of any kind and size, which costs a machine word while it is small.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::Polynomial;

/// A weight or a count. `Big` never holds a value that fits `Small`.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Small(i64),
    Big(Box<BigInt>),
    /// The paths that a contracted arc stands for, by length. It is never part of a result.
    Lengths(Box<Polynomial>),
}

use Number::{Big, Lengths, Small};

impl Number {
    pub const ZERO: Self = Small(0);
    pub const ONE: Self = Small(1);

    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    /// The value, if it is an integer.
    pub fn to_bigint(&self) -> Option<BigInt> {
        match self {
            Small(value) => Some(BigInt::from(*value)),
            Big(value) => Some((**value).clone()),
            Lengths(_) => None,
        }
    }

    /// An integer modulo 2^128.
    pub(crate) fn low_bits(&self) -> i128 {
        match self {
            Small(value) => (*value).into(),
            Big(value) => (&**value & BigInt::from(u128::MAX)).to_u128().unwrap_or(0) as i128,
            Lengths(_) => 0,
        }
    }

    /// About the absolute value. Infinite if no machine word could stand in for this number.
    pub(crate) fn magnitude(&self) -> f64 {
        match self {
            Small(value) => value.unsigned_abs() as f64,
            Big(value) => value.to_f64().map_or(f64::INFINITY, f64::abs),
            Lengths(_) => f64::INFINITY,
        }
    }

    /// About how many machine words the number takes up.
    pub(crate) fn words(&self) -> usize {
        match self {
            Small(_) => 1,
            Big(value) => 4 + value.bits() as usize / 64,
            Lengths(polynomial) => 4 + polynomial.words(),
        }
    }

    /// Half of a number that is known to be even.
    pub(crate) fn halved(&self) -> Self {
        match self {
            Small(value) => Small(value / 2),
            Big(value) => Self::from(&**value / 2),
            Lengths(polynomial) => polynomial.map(Self::halved).into(),
        }
    }

    /// This number as a polynomial in the length.
    pub(crate) fn into_polynomial(self) -> Polynomial {
        match self {
            Lengths(polynomial) => *polynomial,
            constant => Polynomial::monomial(0, constant, usize::MAX),
        }
    }

    #[cold]
    fn add_slowly(self, other: &Self) -> Self {
        match (self, other) {
            (Small(a), Small(b)) => Self::from(i128::from(a) + i128::from(*b)),
            (Small(a), Big(b)) => Self::from(&**b + a),
            (Big(a), Small(b)) => Self::from(*a + *b),
            (Big(a), Big(b)) => Self::from(*a + &**b),
            (a, b) => {
                let mut sum = a.into_polynomial();
                sum.add(&b.clone().into_polynomial());
                sum.into()
            }
        }
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Self {
        value.to_i64().map_or_else(|| Big(Box::new(value)), Small)
    }
}

impl From<i128> for Number {
    #[inline]
    fn from(value: i128) -> Self {
        i64::try_from(value).map_or_else(|_| Big(Box::new(value.into())), Small)
    }
}

impl From<Polynomial> for Number {
    fn from(polynomial: Polynomial) -> Self {
        if polynomial.is_zero() { Self::ZERO } else { Lengths(Box::new(polynomial)) }
    }
}

impl AddAssign<&Number> for Number {
    #[inline]
    fn add_assign(&mut self, other: &Number) {
        if let (Small(a), Small(b)) = (&mut *self, other)
            && let Some(sum) = a.checked_add(*b)
        {
            *a = sum;
        } else {
            *self = std::mem::take(self).add_slowly(other);
        }
    }
}

impl Mul for &Number {
    type Output = Number;

    #[inline]
    fn mul(self, other: &Number) -> Number {
        match (self, other) {
            (Small(a), Small(b)) => Number::from(i128::from(*a) * i128::from(*b)),
            (Small(a), Big(b)) | (Big(b), Small(a)) => Number::from(&**b * *a),
            (Big(a), Big(b)) => Number::from(&**a * &**b),
            (Lengths(a), Lengths(b)) => a.times(b).into(),
            (Lengths(polynomial), factor) | (factor, Lengths(polynomial)) => {
                polynomial.map(|c| c * factor).into()
            }
        }
    }
}

impl Neg for Number {
    type Output = Self;

    fn neg(self) -> Self {
        &self * &Small(-1)
    }
}

impl AddAssign for Number {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self += &other;
    }
}

impl SubAssign for Number {
    fn sub_assign(&mut self, other: Self) {
        *self += -other;
    }
}

impl Add for Number {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self += other;
        self
    }
}

impl Sub for Number {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Number {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        &self * &other
    }
}

impl Sum for Number {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
