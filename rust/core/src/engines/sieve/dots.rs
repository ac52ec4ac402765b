//! Inner products, one for each lane, in the narrowest arithmetic that holds them.

use fearless_simd::i32x16;
use fearless_simd::prelude::*;

use super::lanes::{LIMB_MASK, Lanes, PACKED_PARTS, PARTS, Wide, packed_products};

/// Of packed numbers, whose products sum to less than 2^31. The result is not packed.
#[inline(always)]
pub fn packed_dots<S: Simd>(simd: S, a: &[Lanes], b: &[Lanes]) -> Lanes {
    let mut sums = [[i32x16::splat(simd, 0); 2]; PACKED_PARTS];
    for (a, b) in a.iter().zip(b) {
        for (part, [low, both]) in sums.iter_mut().enumerate() {
            let (a, b) = (a.part(simd, part), b.part(simd, part));
            *low += packed_products(a & 0xffff, b);
            *both += packed_products(a, b);
        }
    }
    let mut dots = Lanes::ZERO;
    for (part, &[low, both]) in sums.iter().enumerate() {
        dots.set_part(part, low);
        dots.set_part(part + PACKED_PARTS, both - low);
    }
    dots
}

/// Times `2^shift`, which must leave them below 2^31.
#[inline(always)]
pub fn narrow_dots<S: Simd>(simd: S, a: &[Lanes], b: &[Lanes], shift: u32) -> Lanes {
    let mut sums = [i32x16::splat(simd, 0); PARTS];
    for (a, b) in a.iter().zip(b) {
        for (part, sum) in sums.iter_mut().enumerate() {
            *sum += a.part(simd, part) * b.part(simd, part);
        }
    }
    let mut dots = Lanes::ZERO;
    for (part, &sum) in sums.iter().enumerate() {
        dots.set_part(part, sum << shift);
    }
    dots
}

/// Times `2^shift`, in two or three limbs. The last takes the sign, and up to 31 bits.
#[inline(always)]
pub fn wide_dots<S: Simd>(simd: S, a: &[Lanes], b: &[Lanes], shift: u32, limbs: &mut [Lanes]) {
    for part in 0..PARTS {
        let mut dot = Wide::zero(simd);
        for (a, b) in a.iter().zip(b) {
            dot.add_product(a.part(simd, part), b.part(simd, part));
        }
        limbs[0].set_part(part, (dot.narrow() & LIMB_MASK) << shift);
        let mut rest = dot.carry();
        if let Some(third) = limbs.get_mut(2) {
            third.set_part(part, rest.carry().narrow() << shift);
        }
        limbs[1].set_part(part, rest.narrow() << shift);
    }
}
