//! Each operation on 512 bits: as `fearless_simd` has it, and in the base set of AVX-512.

#![cfg_attr(target_arch = "x86_64", expect(unsafe_code, reason = "the instructions of AVX-512 need it"))]

#[cfg(target_arch = "x86_64")]
use std::{arch::x86_64::*, mem::transmute};

use fearless_simd::{SimdBase, f64x8, i16x32, i32x16, i64x8, mask16x32, prelude::*, u32x16, u64x8};

#[cfg(target_arch = "x86_64")]
use super::avx512::{Avx512, count_ones};

/// Each line has the vectors and other arguments, and for either implementation their type and the result.
macro_rules! operations {
    ($simd:ident; $($name:ident($($vector:ident),*; $($other:ident: $type:ty),*)
        = $lanes:ident => $library:expr, $register:ident => $avx512:expr;)*) => {
        /// Proof of an instruction set. Engines use its operations through the typed vectors.
        pub(crate) trait Simd: Copy {
            type Bits: Copy;

            /// Whether one register holds a whole vector.
            const IS_WIDE: bool;

            /// Runs inlined code with the instruction set.
            #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "the library dispatches there"))]
            fn enable<T>(self, work: impl FnOnce() -> T) -> T;

            fn load(self, words: [u32; 16]) -> Self::Bits;

            fn store(self, bits: Self::Bits) -> [u32; 16];

            fn sum_i64(self, bits: Self::Bits) -> i64;

            fn greatest_i32(self, bits: Self::Bits) -> i32;

            $(fn $name(self, $($vector: Self::Bits,)* $($other: $type),*) -> Self::Bits;)*
        }

        impl<S: fearless_simd::Simd> Simd for S {
            type Bits = u32x16<S>;

            const IS_WIDE: bool = S::f64s::LEN == 8;

            #[inline(always)]
            fn enable<T>(self, work: impl FnOnce() -> T) -> T {
                self.vectorize(work)
            }

            #[inline(always)]
            fn load(self, words: [u32; 16]) -> Self::Bits {
                words.simd_into(self)
            }

            #[inline(always)]
            fn store(self, bits: Self::Bits) -> [u32; 16] {
                bits.into()
            }

            #[inline(always)]
            fn sum_i64(self, bits: Self::Bits) -> i64 {
                bits.bitcast::<i64x8<S>>().reduce_sum()
            }

            #[inline(always)]
            fn greatest_i32(self, bits: Self::Bits) -> i32 {
                bits.bitcast::<i32x16<S>>().reduce_max()
            }

            $(#[inline(always)]
            fn $name(self, $($vector: Self::Bits,)* $($other: $type),*) -> Self::Bits {
                let ($simd, $($vector,)*) = (self, $($vector.bitcast::<$lanes<S>>(),)*);
                let _ = $simd;
                $library.bitcast()
            })*
        }

        #[cfg(target_arch = "x86_64")]
        #[expect(clippy::useless_transmute)]
        impl Simd for Avx512 {
            type Bits = __m512i;

            const IS_WIDE: bool = true;

            #[inline(always)]
            fn enable<T>(self, work: impl FnOnce() -> T) -> T {
                self.run(work)
            }

            #[inline(always)]
            fn load(self, words: [u32; 16]) -> __m512i {
                // SAFETY: any bits are valid in either type.
                unsafe { transmute(words) }
            }

            #[inline(always)]
            fn store(self, bits: __m512i) -> [u32; 16] {
                // SAFETY: any bits are valid in either type.
                unsafe { transmute(bits) }
            }

            #[inline(always)]
            fn sum_i64(self, bits: __m512i) -> i64 {
                // SAFETY: `self` proves the instructions.
                unsafe { _mm512_reduce_add_epi64(bits) }
            }

            #[inline(always)]
            fn greatest_i32(self, bits: __m512i) -> i32 {
                // SAFETY: `self` proves the instructions.
                unsafe { _mm512_reduce_max_epi32(bits) }
            }

            $(#[inline(always)]
            fn $name(self, $($vector: __m512i,)* $($other: $type),*) -> __m512i {
                // SAFETY: `self` proves the instructions, and any bits are valid in any register.
                unsafe {
                    $(let $vector = transmute::<__m512i, $register>($vector);)*
                    transmute($avx512)
                }
            })*
        }
    };
}

operations! {
    simd;
    and(a, b;) = u64x8 => a & b, __m512i => _mm512_and_si512(a, b);
    or(a, b;) = u64x8 => a | b, __m512i => _mm512_or_si512(a, b);

    splat_i16(; value: i16) = i16x32 => i16x32::splat(simd, value), __m512i => _mm512_set1_epi16(value);
    mask_i16(; bits: u32) = i16x32 => mask16x32::from_bitmask(simd, bits.into()).to_vector(),
        __m512i => _mm512_movm_epi16(bits);
    add_i16(a, b;) = i16x32 => a + b, __m512i => _mm512_add_epi16(a, b);
    sub_i16(a, b;) = i16x32 => a - b, __m512i => _mm512_sub_epi16(a, b);
    mul_i16(a, b;) = i16x32 => a * b, __m512i => _mm512_mullo_epi16(a, b);
    min_i16(a, b;) = i16x32 => a.min(b), __m512i => _mm512_min_epi16(a, b);
    max_i16(a, b;) = i16x32 => a.max(b), __m512i => _mm512_max_epi16(a, b);
    abs_i16(a;) = i16x32 => a.abs(), __m512i => _mm512_abs_epi16(a);
    pair_products_i16(a, b;) = i16x32 => simd.pairwise_dot_product_i16x32(a, b), __m512i => _mm512_madd_epi16(a, b);

    splat_i32(; value: i32) = i32x16 => i32x16::splat(simd, value), __m512i => _mm512_set1_epi32(value);
    add_i32(a, b;) = i32x16 => a + b, __m512i => _mm512_add_epi32(a, b);
    sub_i32(a, b;) = i32x16 => a - b, __m512i => _mm512_sub_epi32(a, b);
    mul_i32(a, b;) = i32x16 => a * b, __m512i => _mm512_mullo_epi32(a, b);
    max_i32(a, b;) = i32x16 => a.max(b), __m512i => _mm512_max_epi32(a, b);
    abs_i32(a;) = i32x16 => a.abs(), __m512i => _mm512_abs_epi32(a);
    shl_i32(a; by: u32) = i32x16 => a << by, __m512i => _mm512_sll_epi32(a, _mm_cvtsi32_si128(by as i32));
    shr_i32(a; by: u32) = i32x16 => a >> by, __m512i => _mm512_sra_epi32(a, _mm_cvtsi32_si128(by as i32));
    even_products_i32(a, b;) = i32x16 => products(a, b).0, __m512i => _mm512_mul_epi32(a, b);
    odd_products_i32(a, b;) = i32x16 => products(a, b).1,
        __m512i => _mm512_mul_epi32(_mm512_shuffle_epi32(a, 0xf5), _mm512_shuffle_epi32(b, 0xf5));

    splat_i64(; value: i64) = i64x8 => i64x8::splat(simd, value), __m512i => _mm512_set1_epi64(value);
    add_i64(a, b;) = i64x8 => a + b, __m512i => _mm512_add_epi64(a, b);
    shl_i64(a; by: u32) = i64x8 => a << by, __m512i => _mm512_sll_epi64(a, _mm_cvtsi32_si128(by as i32));
    shr_i64(a; by: u32) = i64x8 => a >> by, __m512i => _mm512_sra_epi64(a, _mm_cvtsi32_si128(by as i32));
    high_halves_i64(a;) = u64x8 => a >> 32, __m512i => _mm512_srli_epi64(a, 32);
    count_ones_i64(a;) = u64x8 => a.count_ones(), __m512i => count_ones(a);

    splat_f64(; value: f64) = f64x8 => f64x8::splat(simd, value), __m512d => _mm512_set1_pd(value);
    add_f64(a, b;) = f64x8 => a + b, __m512d => _mm512_add_pd(a, b);
    sub_f64(a, b;) = f64x8 => a - b, __m512d => _mm512_sub_pd(a, b);
    mul_f64(a, b;) = f64x8 => a * b, __m512d => _mm512_mul_pd(a, b);
    mul_add_f64(a, b, c;) = f64x8 => a.mul_add(b, c), __m512d => _mm512_fmadd_pd(a, b, c);
    fused_mul_add_f64(a, b, c;) = f64x8 => a.mul_add_precise(b, c), __m512d => _mm512_fmadd_pd(a, b, c);
}

/// Those of the even lanes, and those of the odd ones.
#[inline(always)]
fn products<S: fearless_simd::Simd>(a: i32x16<S>, b: i32x16<S>) -> (i64x8<S>, i64x8<S>) {
    let (low, high) = a.simd.widening_mul_i32x16(a, b);
    low.deinterleave(high)
}
