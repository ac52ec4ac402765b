//! Vectors of 512 bits, on whichever instruction set the processor has.
//!
//! `fearless_simd` serves all sets but one: it has AVX-512 only from Ice Lake on. So the few operations
//! that the engines use are listed in `operations.rs`, each also with its instruction in the base set.
//!
//! What is dispatched has to be inlined, or it loses the instruction set. That is why kernels loop where
//! they might map.

#[cfg(target_arch = "x86_64")]
mod avx512;
mod operations;
#[cfg(test)]
mod tests;
mod vector;

use std::sync::LazyLock;

#[cfg(target_arch = "x86_64")]
use avx512::Avx512;
pub(crate) use operations::Simd;
pub(crate) use vector::{F64x8, I16x32, I32x16, I64x8};

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Level {
    /// With the newer set, if there is one. All that it adds here is a population count.
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512, Option<fearless_simd::Avx512>),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "x86_64")]
    Sse4(fearless_simd::Sse4_2),
    #[cfg(target_arch = "x86_64")]
    Sse2(fearless_simd::Sse2),
    #[cfg(not(target_arch = "x86_64"))]
    Native(fearless_simd::Level),
    #[cfg(test)]
    Portable(fearless_simd::Fallback),
}

impl Level {
    pub fn best() -> Self {
        static BEST: LazyLock<Level> = LazyLock::new(|| Level::all()[0]);
        *BEST
    }

    /// The best first. In tests, the last is portable code.
    pub fn all() -> Vec<Self> {
        let best = fearless_simd::Level::new();
        #[cfg(target_arch = "x86_64")]
        let mut levels = {
            let base = best.as_avx2().and_then(Avx512::detect);
            let levels = [
                base.zip(best.as_avx512()).map(|(base, newer)| Self::Avx512(base, Some(newer))),
                base.map(|base| Self::Avx512(base, None)),
                best.as_avx2().map(Self::Avx2),
                best.as_sse4_2().map(Self::Sse4),
                best.as_sse2().map(Self::Sse2),
            ];
            Vec::from_iter(levels.into_iter().flatten())
        };
        #[cfg(not(target_arch = "x86_64"))]
        let mut levels = vec![Self::Native(best)];
        levels.extend(Self::portable());
        levels
    }

    fn portable() -> Option<Self> {
        #[cfg(test)]
        return Some(Self::Portable(fearless_simd::Fallback::new()));
        #[cfg(not(test))]
        None
    }
}

/// Compiles an expression for each instruction set, and runs the one for a [`Level`].
macro_rules! dispatch {
    ($level:expr, $simd:pat => $body:expr) => {
        match $level {
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx512(token, _) => $crate::simd::dispatch!(@on token, $simd => $body),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx2(token) => $crate::simd::dispatch!(@on token, $simd => $body),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Sse4(token) => $crate::simd::dispatch!(@on token, $simd => $body),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Sse2(token) => $crate::simd::dispatch!(@on token, $simd => $body),
            #[cfg(not(target_arch = "x86_64"))]
            $crate::simd::Level::Native(level) => fearless_simd::dispatch!(level, $simd => $body),
            #[cfg(test)]
            $crate::simd::Level::Portable(token) => $crate::simd::dispatch!(@on token, $simd => $body),
        }
    };
    (@on $token:ident, $simd:pat => $body:expr) => {{
        let $simd = $token;
        $crate::simd::Simd::enable($token, #[inline(always)] || $body)
    }};
}

/// The same for a loop that counts the bits of vectors.
macro_rules! dispatch_bit_counts {
    ($level:expr, $simd:pat => $body:expr) => {
        match $level {
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx512(_, Some(token)) => $crate::simd::dispatch!(@on token, $simd => $body),
            level => $crate::simd::dispatch!(level, $simd => $body),
        }
    };
}

pub(crate) use {dispatch, dispatch_bit_counts};
