//! Vectors with a type of lane. Integers wrap.

use std::marker::PhantomData;
use std::ops::{Add, BitAnd, BitOr, Mul, Shl, Shr, Sub};

use super::Simd;

#[derive(Clone, Copy)]
pub(crate) struct Vector<S: Simd, T> {
    pub simd: S,
    bits: S::Bits,
    lane: PhantomData<T>,
}

pub(crate) type I16x32<S> = Vector<S, i16>;
pub(crate) type I32x16<S> = Vector<S, i32>;
pub(crate) type I64x8<S> = Vector<S, i64>;
pub(crate) type F64x8<S> = Vector<S, f64>;

impl<S: Simd, T> Vector<S, T> {
    #[inline(always)]
    fn new(simd: S, bits: S::Bits) -> Self {
        Self { simd, bits, lane: PhantomData }
    }

    /// The same bits as other lanes.
    #[inline(always)]
    pub fn cast<U>(self) -> Vector<S, U> {
        Vector::new(self.simd, self.bits)
    }
}

macro_rules! lanes {
    ($($lane:ty: $count:literal, $splat:ident;)*) => {$(
        impl<S: Simd> Vector<S, $lane> {
            #[inline(always)]
            pub fn splat(simd: S, value: $lane) -> Self {
                Self::new(simd, simd.$splat(value))
            }

            #[inline(always)]
            pub fn load(simd: S, values: &[$lane; $count]) -> Self {
                Self::new(simd, simd.load(bytemuck::cast(*values)))
            }

            #[inline(always)]
            pub fn to_array(self) -> [$lane; $count] {
                bytemuck::cast(self.simd.store(self.bits))
            }
        }
    )*};
}

lanes! {
    i16: 32, splat_i16;
    i32: 16, splat_i32;
    i64: 8, splat_i64;
    f64: 8, splat_f64;
}

macro_rules! operators {
    ($($trait:ident $method:ident: $($lane:ty => $operation:ident),*;)*) => {$($(
        impl<S: Simd> $trait for Vector<S, $lane> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::new(self.simd, self.simd.$operation(self.bits, other.bits))
            }
        }
    )*)*};
}

operators! {
    Add add: i16 => add_i16, i32 => add_i32, i64 => add_i64, f64 => add_f64;
    Sub sub: i16 => sub_i16, i32 => sub_i32, f64 => sub_f64;
    Mul mul: i16 => mul_i16, i32 => mul_i32, f64 => mul_f64;
    BitAnd bitand: i32 => and, i64 => and;
    BitOr bitor: i32 => or, i64 => or;
}

macro_rules! shifts {
    ($($trait:ident $method:ident: $($lane:ty => $operation:ident),*;)*) => {$($(
        impl<S: Simd> $trait<u32> for Vector<S, $lane> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, by: u32) -> Self {
                Self::new(self.simd, self.simd.$operation(self.bits, by))
            }
        }
    )*)*};
}

shifts! {
    Shl shl: i32 => shl_i32, i64 => shl_i64;
    Shr shr: i32 => shr_i32, i64 => shr_i64;
}

macro_rules! methods {
    ($($(#[$doc:meta])* $lane:ty: $method:ident($($other:ident),*) -> $result:ty = $operation:ident;)*) => {$(
        impl<S: Simd> Vector<S, $lane> {
            $(#[$doc])*
            #[inline(always)]
            pub fn $method(self, $($other: Self),*) -> Vector<S, $result> {
                Vector::new(self.simd, self.simd.$operation(self.bits, $($other.bits),*))
            }
        }
    )*};
}

methods! {
    i16: min(other) -> i16 = min_i16;
    i16: max(other) -> i16 = max_i16;
    i16: abs() -> i16 = abs_i16;
    /// For each two neighbouring lanes, the sum of their products.
    i16: pair_products(other) -> i32 = pair_products_i16;
    i32: max(other) -> i32 = max_i32;
    i32: abs() -> i32 = abs_i32;
    i32: even_products(other) -> i64 = even_products_i32;
    i32: odd_products(other) -> i64 = odd_products_i32;
    /// The upper 32 bits of each lane, moved down.
    i64: high_halves() -> i64 = high_halves_i64;
    i64: count_ones() -> i64 = count_ones_i64;
    /// With one rounding or two, whichever is quicker.
    f64: mul_add(factor, term) -> f64 = mul_add_f64;
    /// With one rounding.
    f64: fused_mul_add(factor, term) -> f64 = fused_mul_add_f64;
}

impl<S: Simd> I16x32<S> {
    /// All ones in the lanes whose bit is set.
    #[inline(always)]
    pub fn mask(simd: S, bits: u32) -> Self {
        Self::new(simd, simd.mask_i16(bits))
    }
}

impl<S: Simd> I32x16<S> {
    #[inline(always)]
    pub fn greatest(self) -> i32 {
        self.simd.greatest_i32(self.bits)
    }
}

impl<S: Simd> I64x8<S> {
    #[inline(always)]
    pub fn sum(self) -> i64 {
        self.simd.sum_i64(self.bits)
    }
}
