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
    /// The largest absolute value of any limb.
    pub top: i32,
}

impl LimbPlanes {
    pub fn new<'a>(numbers: impl IntoIterator<Item = &'a Number>) -> Self {
        let mut planes = Self::default();
        numbers.into_iter().for_each(|number| _ = planes.push(number));
        planes
    }

    /// The weight of the arc at each vertex, or zero.
    pub fn spread(order: usize, arcs: &[(u32, Number)]) -> Self {
        let mut planes = Self { planes: vec![vec![0; order]], len: order, top: 0 };
        arcs.iter().for_each(|(vertex, weight)| _ = planes.set(*vertex as usize, weight));
        planes
    }

    /// Appends a number, and returns how many limbs it has.
    pub fn push(&mut self, number: &Number) -> usize {
        self.planes.iter_mut().for_each(|plane| plane.push(0));
        self.len += 1;
        self.set(self.len - 1, number)
    }

    /// Replaces a zero. Every limb has the number's sign, so that shorter numbers can be padded with zeros.
    fn set(&mut self, place: usize, number: &Number) -> usize {
        match number {
            Number::Small(small) if small.unsigned_abs() <= LIMB_MASK as u64 => {
                self.set_limb(place, 0, *small as i32);
                1
            }
            _ => self.set_long(place, &number.to_bigint().expect("the sieve is given only integers")),
        }
    }

    fn set_long(&mut self, place: usize, number: &BigInt) -> usize {
        let (sign, digits) = number.to_u32_digits();
        let sign = if sign == Sign::Minus { -1 } else { 1 };
        let digit = |i: usize| u64::from(digits.get(i).copied().unwrap_or(0));
        let limbs = (number.bits() as usize).div_ceil(LIMB_BITS);
        for position in 0..limbs {
            let (i, shift) = (position * LIMB_BITS / 32, position * LIMB_BITS % 32);
            let limb = ((digit(i) | digit(i + 1) << 32) >> shift) as i32 & LIMB_MASK;
            self.set_limb(place, position, sign * limb);
        }
        limbs
    }

    fn set_limb(&mut self, place: usize, position: usize, limb: i32) {
        if position == self.planes.len() {
            self.planes.push(vec![0; self.len]);
        }
        self.planes[position][place] = limb;
        self.top = self.top.max(limb.abs());
    }
}
