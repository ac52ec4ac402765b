//! The base set of AVX-512, which every such processor has had since Skylake.

#![expect(unsafe_code, reason = "only a check at run time shows that the instructions exist")]

use std::arch::x86_64::*;

/// Proof that the processor has the set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx512(());

impl Avx512 {
    /// AVX2's proof covers the other features that [`Self::run`] enables.
    pub(super) fn detect(_: fearless_simd::Avx2) -> Option<Self> {
        let has_all = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512cd")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl");
        has_all.then_some(Self(()))
    }

    #[inline(always)]
    pub(super) fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx512f,avx512bw,avx512cd,avx512dq,avx512vl,bmi1,bmi2,lzcnt,movbe,popcnt")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: `self` proves that the processor has these features.
        unsafe { enabled(work) }
    }
}

/// For each 64-bit lane, from a table for four bits.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
pub(super) fn count_ones(words: __m512i) -> __m512i {
    let table = _mm512_broadcast_i32x4(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    let low = _mm512_shuffle_epi8(table, _mm512_and_si512(words, _mm512_set1_epi8(15)));
    let high =
        _mm512_shuffle_epi8(table, _mm512_and_si512(_mm512_srli_epi16(words, 4), _mm512_set1_epi8(15)));
    _mm512_sad_epu8(_mm512_add_epi8(low, high), _mm512_setzero_si512())
}
