//! A value of any kind and size, which costs a machine word while it is small.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Sub, SubAssign};

use num_bigint::BigInt;
use num_complex::Complex64;
use num_traits::ToPrimitive;
use serde::{Deserialize, Serialize};

use super::Polynomial;

/// A weight or a count. `Big` never holds a value that fits `Small`, and zero is always `Small`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Number {
    Small(i64),
    Big(Box<BigInt>),
    Real(f64),
    Complex(Box<Complex64>),
    /// The paths that a contracted arc stands for, by length. It is never part of a result.
    Lengths(Box<Polynomial>),
}

use Number::{Big, Complex, Lengths, Real, Small};

/// The widest kind among some numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    /// Integers, and polynomials of any kind, which a tally keeps as they are.
    #[default]
    Exact,
    Real,
    Complex,
}

impl Kind {
    pub fn floats(self) -> usize {
        self as usize
    }
}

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
            _ => None,
        }
    }

    pub(crate) fn kind(&self) -> Kind {
        match self {
            Real(_) => Kind::Real,
            Complex(_) => Kind::Complex,
            _ => Kind::Exact,
        }
    }

    /// Whether it involves no floats.
    pub(crate) fn is_exact(&self) -> bool {
        match self {
            Lengths(polynomial) => polynomial.terms().iter().all(|(_, value)| value.is_exact()),
            _ => self.kind() == Kind::Exact,
        }
    }

    pub(crate) fn to_complex(&self) -> Complex64 {
        match self {
            Small(value) => (*value as f64).into(),
            Big(value) => value.to_f64().unwrap_or(f64::NAN).into(),
            Real(value) => value.into(),
            Complex(value) => **value,
            Lengths(_) => f64::NAN.into(),
        }
    }

    /// An integer modulo 2^128.
    pub(crate) fn low_bits(&self) -> i128 {
        match self {
            Small(value) => (*value).into(),
            Big(value) => (&**value & BigInt::from(u128::MAX)).to_u128().unwrap_or(0) as i128,
            _ => 0,
        }
    }

    /// About the absolute value. Infinite if no machine word could stand in for this number.
    pub(crate) fn magnitude(&self) -> f64 {
        match self {
            Small(value) => value.unsigned_abs() as f64,
            Big(value) => value.to_f64().map_or(f64::INFINITY, f64::abs),
            Real(value) => value.abs(),
            Complex(value) => value.norm(),
            Lengths(_) => f64::INFINITY,
        }
    }

    /// How many bits an integer can gain from being multiplied by this.
    pub(crate) fn bits(&self) -> usize {
        match self {
            Small(value) => {
                value.unsigned_abs().next_power_of_two().ilog2() as usize + usize::from(*value < 0)
            }
            Big(value) => value.bits() as usize + 1,
            _ => 0,
        }
    }

    /// About how many machine words the number takes up.
    pub(crate) fn words(&self) -> usize {
        match self {
            Small(_) | Real(_) => 1,
            Complex(_) => 4,
            Big(value) => 4 + value.bits() as usize / 64,
            Lengths(polynomial) => 4 + polynomial.words(),
        }
    }

    /// The divisor is not zero, and among integers it leaves no remainder.
    pub(crate) fn divided(&self, divisor: &Self) -> Self {
        match (self, divisor) {
            (Small(a), Small(b)) => Self::from(i128::from(*a) / i128::from(*b)),
            (_, Complex(b)) => Self::from((self.to_complex() * (b.conj() / b.norm())) / b.norm()),
            _ => match (self.to_bigint(), divisor.to_bigint()) {
                (Some(a), Some(b)) => Self::from(a / b),
                _ => Self::from(self.to_complex() / divisor.to_complex().re),
            },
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
            (Real(a), Real(b)) => Self::from(a + b),
            (a @ Lengths(_), b) | (a, b @ Lengths(_)) => {
                let mut sum = a.into_polynomial();
                sum.add(&b.clone().into_polynomial());
                sum.into()
            }
            (a, b) => Self::from(a.to_complex() + b.to_complex()),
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

impl From<f64> for Number {
    fn from(value: f64) -> Self {
        if value == 0.0 { Self::ZERO } else { Real(value) }
    }
}

impl From<Complex64> for Number {
    fn from(value: Complex64) -> Self {
        if value.im == 0.0 { value.re.into() } else { Complex(Box::new(value)) }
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
            (Real(a), Real(b)) => Number::from(a * b),
            (a, b) => Number::from(a.to_complex() * b.to_complex()),
        }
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
        *self += &other * &Small(-1);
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

    fn sub(mut self, other: Self) -> Self {
        self -= other;
        self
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
