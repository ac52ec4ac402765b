//! Ordinary numbers, cut into limbs.

use num_bigint::{BigInt, Sign};

use super::lanes::{LIMB_BITS, LIMB_MASK};
use crate::ring::Number;

/// A list of numbers.
#[derive(Default)]
pub struct LimbPlanes {
    /// For each limb position, that limb of every number.
    pub planes: Vec<Vec<i32>>,
    pub len: usize,
}

impl LimbPlanes {
    pub fn new<'a>(numbers: impl IntoIterator<Item = &'a Number>) -> Self {
        let mut planes = Self::default();
        numbers.into_iter().for_each(|number| _ = planes.push(number));
        planes
    }

    /// Appends a number, and returns how many limbs it has. Every limb has the number's sign, so
    /// that shorter numbers can be padded with zeros.
    pub fn push(&mut self, number: &Number) -> usize {
        self.planes.iter_mut().for_each(|plane| plane.push(0));
        self.len += 1;
        match number {
            Number::Small(small) if small.unsigned_abs() <= LIMB_MASK as u64 => {
                self.set_last(0, *small as i32);
                1
            }
            _ => self.set_long(&number.to_bigint().expect("the sieve is given only integers")),
        }
    }

    fn set_long(&mut self, number: &BigInt) -> usize {
        let (sign, digits) = number.to_u32_digits();
        let sign = if sign == Sign::Minus { -1 } else { 1 };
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
