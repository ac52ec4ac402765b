//! An integer of any size that costs a machine word while it is small.

use std::iter::Sum;
use std::ops::{AddAssign, Mul};

use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// A weight or a count. `Big` never holds a value that fits `Small`.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Small(i64),
    Big(Box<BigInt>),
}

impl Number {
    pub const ZERO: Self = Self::Small(0);
    pub const ONE: Self = Self::Small(1);

    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Small(0))
    }

    pub fn to_bigint(&self) -> BigInt {
        match self {
            Self::Small(value) => BigInt::from(*value),
            Self::Big(value) => (**value).clone(),
        }
    }

    /// Half of a number that is known to be even.
    pub(crate) fn halved(&self) -> Self {
        match self {
            Self::Small(value) => Self::Small(value / 2),
            Self::Big(value) => Self::from(&**value / 2),
        }
    }
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Self {
        value.to_i64().map_or_else(|| Self::Big(Box::new(value)), Self::Small)
    }
}

impl From<i128> for Number {
    fn from(value: i128) -> Self {
        i64::try_from(value).map_or_else(|_| Self::Big(Box::new(value.into())), Self::Small)
    }
}

impl AddAssign<&Number> for Number {
    #[inline]
    fn add_assign(&mut self, other: &Number) {
        *self = match (std::mem::replace(self, Self::ZERO), other) {
            (Self::Small(a), Self::Small(b)) => Self::from(i128::from(a) + i128::from(*b)),
            (Self::Small(a), Self::Big(b)) => Self::from(&**b + a),
            (Self::Big(a), Self::Small(b)) => Self::from(*a + *b),
            (Self::Big(a), Self::Big(b)) => Self::from(*a + &**b),
        };
    }
}

impl Mul for &Number {
    type Output = Number;

    #[inline]
    fn mul(self, other: &Number) -> Number {
        use Number::{Big, Small};
        match (self, other) {
            (Small(a), Small(b)) => Number::from(i128::from(*a) * i128::from(*b)),
            (Small(a), Big(b)) | (Big(b), Small(a)) => Number::from(&**b * *a),
            (Big(a), Big(b)) => Number::from(&**a * &**b),
        }
    }
}

impl Sum for Number {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, |mut total, term| {
            total += &term;
            total
        })
    }
}
