//! Running totals that become exact numbers only when they are handed over.

use num_bigint::BigInt;

use super::lanes::LIMB_BITS;
use crate::ring::Number;

/// Terms fit 97 bits, so this many fit 128 with room to spare.
const MOST_TERMS: usize = 1 << 28;

/// For each entry, one total for each limb position.
#[derive(Default)]
pub struct LimbSums {
    planes: Vec<Vec<i128>>,
    terms: usize,
}

impl LimbSums {
    /// Adds `term` times the value of limb `position`.
    #[inline(always)]
    pub fn add(&mut self, entry: usize, position: usize, term: i128) {
        match self.planes.get_mut(position).and_then(|plane| plane.get_mut(entry)) {
            Some(total) => *total += term,
            None => self.extend(entry, position, term),
        }
        self.terms += 1;
        if self.terms == MOST_TERMS {
            self.carry();
        }
    }

    #[cold]
    fn extend(&mut self, entry: usize, position: usize, term: i128) {
        if term != 0 {
            self.planes.resize(self.planes.len().max(position + 1), Vec::new());
            self.planes[position].resize(entry, 0);
            self.planes[position].push(term);
        }
    }

    #[cold]
    fn carry(&mut self) {
        self.terms = 0;
        for position in (0..self.planes.len()).rev() {
            for entry in 0..self.planes[position].len() {
                let total = &mut self.planes[position][entry];
                let carried = *total / (1 << (2 * LIMB_BITS));
                *total -= carried << (2 * LIMB_BITS);
                self.add(entry, position + 2, carried);
            }
        }
    }

    /// Hands over each entry's value, and starts again from zero.
    pub fn drain(&mut self, mut take: impl FnMut(usize, Number)) {
        for entry in 0..self.planes.iter().map(Vec::len).max().unwrap_or(0) {
            let limb = |plane: &Vec<i128>| plane.get(entry).copied().unwrap_or(0);
            let shift_in = |high: BigInt, plane| (high << LIMB_BITS) + limb(plane);
            let sum = match &self.planes[..] {
                [only] => Number::from(limb(only)),
                all => Number::from(all.iter().rev().fold(BigInt::ZERO, shift_in)),
            };
            take(entry, sum);
        }
        self.planes.clear();
        self.terms = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn carrying_keeps_the_value() {
        let mut sums = LimbSums::default();
        sums.add(1, 0, -(1 << 94) - 5);
        sums.add(1, 1, 1 << 90);
        sums.carry();
        let mut values = Vec::new();
        sums.drain(|_, value| values.push(value));
        assert_eq!(values, [Number::ZERO, Number::from((1i128 << 116) - (1 << 94) - 5)]);
    }
}
