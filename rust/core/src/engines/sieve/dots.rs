//! Inner products, one for each lane, in the narrowest arithmetic that holds them.

use fearless_simd::{i32x16, prelude::*};

use super::lanes::{LIMB_MASK, Lanes, PACKED_VECTORS, VECTORS, WideSums, packed_products};

/// Of packed numbers, whose products sum to less than 2^31. The result is not packed.
#[inline(always)]
pub fn packed_dots<S: Simd>(simd: S, a: &[Lanes], b: &[Lanes]) -> Lanes {
    let mut sums = [[i32x16::splat(simd, 0); 2]; PACKED_VECTORS];
    for (a, b) in a.iter().zip(b) {
        for (vector, [low, both]) in sums.iter_mut().enumerate() {
            let (a, b) = (a.vector(simd, vector), b.vector(simd, vector));
            *low += packed_products(a & 0xffff, b);
            *both += packed_products(a, b);
        }
    }
    let mut dots = Lanes::ZERO;
    for (vector, &[low, both]) in sums.iter().enumerate() {
        dots.set_vector(vector, low);
        dots.set_vector(vector + PACKED_VECTORS, both - low);
    }
    dots
}

/// Times `2^shift`, which must leave them below 2^31.
#[inline(always)]
pub fn narrow_dots<S: Simd>(simd: S, a: &[Lanes], b: &[Lanes], shift: u32) -> Lanes {
    let mut sums = [i32x16::splat(simd, 0); VECTORS];
    for (a, b) in a.iter().zip(b) {
        for (vector, sum) in sums.iter_mut().enumerate() {
            *sum += a.vector(simd, vector) * b.vector(simd, vector);
        }
    }
    let mut dots = Lanes::ZERO;
    for (vector, &sum) in sums.iter().enumerate() {
        dots.set_vector(vector, sum << shift);
    }
    dots
}

/// Times `2^shift`, in two or three limbs. The last takes the sign, and up to 31 bits.
#[inline(always)]
pub fn wide_dots<S: Simd>(simd: S, a: &[Lanes], b: &[Lanes], shift: u32, limbs: &mut [Lanes]) {
    for vector in 0..VECTORS {
        let mut dot = WideSums::zero(simd);
        for (a, b) in a.iter().zip(b) {
            dot.add_product(a.vector(simd, vector), b.vector(simd, vector));
        }
        limbs[0].set_vector(vector, (dot.narrow() & LIMB_MASK) << shift);
        let mut rest = dot.carry();
        if let Some(third) = limbs.get_mut(2) {
            third.set_vector(vector, rest.carry().narrow() << shift);
        }
        limbs[1].set_vector(vector, rest.narrow() << shift);
    }
}
