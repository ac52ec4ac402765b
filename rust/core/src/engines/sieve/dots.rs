//! Inner products, one for each lane, which are weighed by the lanes' coefficients and summed.

use super::lanes::{BLOCKS, Lanes, PACKED_BLOCKS, PackedLanes, WideSums};
use super::sums::LimbSums;
use crate::simd::{I32x16, I64x8, Simd};

/// Where the sum goes.
pub struct Term<'a> {
    /// Limb by limb.
    pub coefficients: &'a [Lanes],
    pub sums: &'a mut LimbSums,
    pub entry: usize,
    /// The limb that the inner products stand at.
    pub position: usize,
}

impl Term<'_> {
    /// Adds one number for each lane.
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, values: [I32x16<S>; BLOCKS]) {
        for (limb, coefficients) in self.coefficients.iter().enumerate() {
            let mut products = WideSums::zero(simd);
            for (&value, coefficient) in values.iter().zip(coefficients) {
                products.add_product(value, coefficient.get(simd));
            }
            self.sums.add(self.entry, self.position + limb, products.total().into());
        }
    }

    /// For packed numbers, whose products sum to less than 2^31.
    #[inline(always)]
    pub fn add_packed_dots<S: Simd>(&mut self, simd: S, a: &[PackedLanes], b: &[PackedLanes]) {
        let (mut sums, low_halves) = ([I32x16::splat(simd, 0); BLOCKS], I32x16::splat(simd, 0xffff));
        for (a, b) in a.iter().zip(b) {
            for block in 0..PACKED_BLOCKS {
                let (a, b) = (a[block].get(simd), b[block].get(simd).cast());
                sums[2 * block] = sums[2 * block] + (a & low_halves).cast::<i16>().pair_products(b);
                sums[2 * block + 1] = sums[2 * block + 1] + a.cast::<i16>().pair_products(b);
            }
        }
        for block in 0..PACKED_BLOCKS {
            sums[2 * block + 1] = sums[2 * block + 1] - sums[2 * block];
        }
        self.add(simd, sums);
    }

    /// For limbs whose products sum to less than 2^63 - 2^31. They count `2^doubling` times.
    #[inline(always)]
    pub fn add_dots<S: Simd>(&mut self, simd: S, a: &[Lanes], b: &[Lanes], doubling: u32) {
        let mut dots = [WideSums::zero(simd); BLOCKS];
        // With few registers, two blocks at a time.
        let width = if S::IS_WIDE { BLOCKS } else { 2 };
        for first in (0..BLOCKS).step_by(width) {
            for (a, b) in a.iter().zip(b) {
                for block in first..first + width {
                    dots[block].add_product(a[block].get(simd), b[block].get(simd));
                }
            }
        }
        let (zero, rounding) = (I64x8::splat(simd, 0), I64x8::splat(simd, 1 << 31));
        for (limb, coefficients) in self.coefficients.iter().enumerate() {
            let (mut low, mut high) = (zero, zero);
            for (dots, coefficients) in dots.iter().zip(coefficients) {
                let coefficients = coefficients.get(simd).cast::<i64>();
                for (dots, coefficients) in
                    [(dots.even, coefficients), (dots.odd, coefficients.high_halves())]
                {
                    // The low half is taken with a sign, which the rounding of the high one makes up for.
                    low = low + dots.cast::<i32>().even_products(coefficients.cast());
                    high = high
                        + (dots + rounding).high_halves().cast::<i32>().even_products(coefficients.cast());
                }
            }
            let sum = (i128::from(high.sum()) << 32) + i128::from(low.sum());
            self.sums.add(self.entry, self.position + limb, sum << doubling);
        }
    }
}
