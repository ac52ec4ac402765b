//! Every operation, at every level that this machine has, against plain arithmetic.

use std::array::from_fn;

use super::{F64x8, I16x32, I32x16, I64x8, Level, Simd, dispatch_bit_counts};

/// Random numbers, with the extremes among them.
fn words(rng: &mut fastrand::Rng) -> [i64; 8] {
    from_fn(|_| [rng.i64(..), rng.i64(..), i64::MIN, i64::MAX, -1, 0x8000_8000_8000][rng.usize(..6)])
}

fn check(simd: impl Simd, rng: &mut fastrand::Rng) {
    let (a, b) = (words(rng), words(rng));
    let (x, y) = (I64x8::load(simd, &a), I64x8::load(simd, &b));
    assert_eq!((x + y).to_array(), from_fn(|i| a[i].wrapping_add(b[i])));
    assert_eq!([x & y, x | y].map(I64x8::to_array), [from_fn(|i| a[i] & b[i]), from_fn(|i| a[i] | b[i])]);
    assert_eq!([x << 32, x >> 26].map(I64x8::to_array), [a.map(|a| a << 32), a.map(|a| a >> 26)]);
    assert_eq!(x.high_halves().to_array(), a.map(|a| (a as u64 >> 32) as i64));
    assert_eq!(x.count_ones().to_array(), a.map(|a| a.count_ones().into()));
    assert_eq!(x.sum(), a.into_iter().fold(0, i64::wrapping_add));
    assert_eq!(I64x8::splat(simd, a[0]).to_array(), [a[0]; 8]);

    let (x, y): (I32x16<_>, I32x16<_>) = (x.cast(), y.cast());
    let [a, b]: [[i32; 16]; 2] = bytemuck::cast([a, b]);
    let both = |operation: fn(i32, i32) -> i32| from_fn(|i| operation(a[i], b[i]));
    let expected = [i32::wrapping_add, i32::wrapping_sub, i32::wrapping_mul, i32::max].map(both);
    assert_eq!([x + y, x - y, x * y, x.max(y)].map(I32x16::to_array), expected);
    assert_eq!([x << 16, x >> 26].map(I32x16::to_array), [a.map(|a| a << 16), a.map(|a| a >> 26)]);
    assert_eq!(x.abs().to_array(), a.map(i32::wrapping_abs));
    for (odd, products) in [x.even_products(y), x.odd_products(y)].into_iter().enumerate() {
        assert_eq!(products.to_array(), from_fn(|i| i64::from(a[2 * i + odd]) * i64::from(b[2 * i + odd])));
    }
    assert_eq!(Some(x.greatest()), a.into_iter().max());
    assert_eq!(I32x16::splat(simd, a[0]).to_array(), [a[0]; 16]);
    assert_eq!(I16x32::mask(simd, a[0] as u32).to_array(), from_fn(|i| -((a[0] >> i & 1) as i16)));

    let (x, y): (I16x32<_>, I16x32<_>) = (x.cast(), y.cast());
    let [a, b]: [[i16; 32]; 2] = bytemuck::cast([a, b]);
    let both = |operation: fn(i16, i16) -> i16| from_fn(|i| operation(a[i], b[i]));
    let expected = [i16::wrapping_add, i16::wrapping_sub, i16::wrapping_mul, i16::min, i16::max].map(both);
    assert_eq!([x + y, x - y, x * y, x.min(y), x.max(y)].map(I16x32::to_array), expected);
    assert_eq!(x.abs().to_array(), a.map(i16::wrapping_abs));
    let product = |i: usize| i32::from(a[i]) * i32::from(b[i]);
    assert_eq!(x.pair_products(y).to_array(), from_fn(|i| product(2 * i).wrapping_add(product(2 * i + 1))));
    assert_eq!(I16x32::splat(simd, a[0]).to_array(), [a[0]; 32]);

    let [a, b, c]: [[f64; 8]; 3] = from_fn(|_| from_fn(|_| rng.f64() - 0.5));
    let [x, y, z] = [a, b, c].map(|values| F64x8::load(simd, &values));
    let expected = [from_fn(|i| a[i] + b[i]), from_fn(|i| a[i] - b[i]), from_fn(|i| a[i] * b[i])];
    assert_eq!([x + y, x - y, x * y].map(F64x8::to_array), expected);
    let fused = from_fn(|i| a[i].mul_add(b[i], c[i]));
    assert_eq!(x.fused_mul_add(y, z).to_array(), fused);
    assert!([fused, (x * y + z).to_array()].contains(&x.mul_add(y, z).to_array()));
    assert_eq!(F64x8::splat(simd, a[0]).to_array(), [a[0]; 8]);
}

#[test]
fn every_operation_is_that_of_plain_numbers() {
    for level in Level::all() {
        let rng = &mut fastrand::Rng::with_seed(1);
        (0..200).for_each(|_| dispatch_bit_counts!(level, simd => check(simd, rng)));
    }
}

#[test]
#[cfg(target_arch = "aarch64")]
fn the_levels_on_arm_are_neon_and_the_portable_one() {
    assert!(matches!(Level::all()[..], [Level::Native(fearless_simd::Level::Neon(_)), Level::Portable(_)]));
}
