//! Numbers as planes of machine words, which are added to one another with no carries.
//!
//! An integer has a signed word in each plane, worth 2^48 times the one before. The spare bits take up the
//! sums of several steps, and only then are the carries passed on.

use std::sync::Mutex;

use num_bigint::BigInt;
use num_complex::Complex64;

use crate::error::Result;
use crate::memory;
use crate::ring::ROUNDER;
use crate::ring::{Kind, Number};
use crate::run::{Poll, Watch, lock};

pub const RADIX: u32 = 48;

/// No word has more bits beside its sign.
pub const MOST_BITS: u32 = 62;

/// The points at which one pass evaluates.
pub const POINTS: usize = 8;

/// The words that are written between two looks at the watch.
const STRETCH: usize = 1 << 17;

/// Room for one more number, which a pass backwards adds.
const EXTRA: usize = 16;

/// Shorter vectors are left to the allocator.
const LEAST_SPARE: usize = 1 << 12;

/// The words that are copied or added in one step of the watch.
pub const WORDS_PER_STEP: usize = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Format {
    /// Only the states are followed.
    #[default]
    Absent,
    Integers,
    Reals,
    /// A plane for the real parts, and one for the imaginary ones.
    Complexes,
    /// Modulo a prime of up to [`RADIX`] bits. With a first point, the planes have the values of the
    /// polynomial in the length, from there on.
    Residues {
        prime: i64,
        first_point: Option<i64>,
    },
}

impl Format {
    pub fn of(kind: Kind) -> Self {
        match kind {
            Kind::Exact => Self::Integers,
            Kind::Real => Self::Reals,
            Kind::Complex => Self::Complexes,
        }
    }

    pub fn is_at_points(self) -> bool {
        matches!(self, Self::Residues { first_point: Some(_), .. })
    }

    /// The planes that it starts with. Only integers gain more.
    pub fn planes(self) -> usize {
        match self {
            Self::Absent => 0,
            Self::Complexes => 2,
            _ if self.is_at_points() => POINTS,
            _ => 1,
        }
    }

    /// The word that the number one has in a plane.
    pub fn one(self, plane: usize) -> i64 {
        match self {
            Self::Reals | Self::Complexes if plane == 0 => from_float(1.0),
            _ => i64::from(plane == 0 || self.is_at_points()),
        }
    }

    /// The number that has a word in each plane. At points, each plane is a number by itself.
    pub fn number(self, mut words: impl DoubleEndedIterator<Item = i64> + ExactSizeIterator) -> Number {
        let mut float = || words.next().map_or(0.0, to_float);
        match self {
            Self::Reals | Self::Complexes => Complex64::new(float(), float()).into(),
            _ if words.len() <= 2 => words.rfold(0, |sum, word| (sum << RADIX) + i128::from(word)).into(),
            _ => {
                let (mut bytes, mut carry) = (Vec::with_capacity(6 * words.len() + 16), 0i128);
                for word in words {
                    carry += i128::from(word);
                    bytes.extend(&carry.to_le_bytes()[..RADIX as usize / 8]);
                    carry >>= RADIX;
                }
                bytes.extend(carry.to_le_bytes());
                BigInt::from_signed_bytes_le(&bytes).into()
            }
        }
    }
}

#[inline(always)]
pub fn to_float(word: i64) -> f64 {
    f64::from_bits(word as u64)
}

#[inline(always)]
pub fn from_float(float: f64) -> i64 {
    float.to_bits() as i64
}

/// How some numbers are held.
#[derive(Clone, Copy, Default)]
pub struct Shape {
    pub format: Format,
    pub planes: usize,
    /// No integer word's absolute value exceeds two to this power.
    pub bits: u32,
}

/// The bits of the largest word.
#[inline(always)]
pub fn measured(words: &[i64]) -> u32 {
    i64::BITS - words.iter().fold(0, |all, word| all | (word ^ word >> 63)).leading_zeros()
}

/// A prime just below two to the power of [`RADIX`].
#[derive(Clone, Copy)]
pub struct Modulus {
    prime: i64,
    inverse: f64,
}

impl Modulus {
    pub fn new(prime: i64) -> Self {
        Self { prime, inverse: 1.0 / prime as f64 }
    }

    /// Within about half the prime of zero. The quotient by the power of two is near enough.
    #[inline(always)]
    pub fn reduced(self, word: i64) -> i64 {
        word - ((word + (1 << (RADIX - 1))) >> RADIX) * self.prime
    }

    /// Likewise the product of two words that are within the prime. A small one stays as it is.
    #[inline(always)]
    pub fn times(self, a: i64, b: i64) -> i64 {
        let quotient = from_float(a as f64 * self.inverse * b as f64 + ROUNDER) - from_float(ROUNDER);
        a.wrapping_mul(b).wrapping_sub(quotient.wrapping_mul(self.prime))
    }
}

/// Passes on the carries of some numbers, which lie side by side in each of the planes.
#[inline(always)]
pub fn carry(planes: &mut [i64], width: usize) {
    let mut planes = planes.chunks_exact_mut(width);
    let Some(mut lower) = planes.next() else { return };
    for upper in planes {
        for (lower, upper) in lower.iter_mut().zip(&mut *upper) {
            (*lower, *upper) = (*lower & ((1 << RADIX) - 1), *upper + (*lower >> RADIX));
        }
        lower = upper;
    }
}

/// The vectors of an earlier layer. Memory that is fresh from the system takes longer than the sums in it.
#[derive(Default)]
pub struct SpareWords(Mutex<Vec<Vec<i64>>>);

impl SpareWords {
    /// In the place of those that it has.
    pub fn keep(&mut self, vectors: impl Iterator<Item = Vec<i64>>) {
        let mut vectors = Vec::from_iter(vectors.filter(|words| words.capacity() >= LEAST_SPARE));
        vectors.sort_unstable_by_key(Vec::capacity);
        self.0 = Mutex::new(vectors);
    }

    /// The one that is nearest to so many words, or an empty one.
    fn take(&self, words: usize) -> Vec<i64> {
        let mut spare = lock(&self.0);
        let place = spare.partition_point(|own| own.capacity() < words);
        let near = place.saturating_sub(1)..spare.len().min(place + 1);
        let nearest = near.min_by_key(|&own| spare[own].capacity().abs_diff(words));
        nearest.map(|own| spare.remove(own)).unwrap_or_default()
    }
}

/// Makes a vector so many zeros. One that has no memory yet may get some that is `spare`.
pub fn fill_with_zeros(
    words: &mut Vec<i64>,
    count: usize,
    spare: Option<&SpareWords>,
    watch: &mut Watch,
) -> Result<()> {
    if let Some(spare) = spare.filter(|_| words.capacity() == 0 && count >= LEAST_SPARE) {
        *words = spare.take(count + EXTRA);
        words.clear();
        words.shrink_to(count + count / 4);
    }
    words.clear();
    memory::reserve_exact(words, count + EXTRA)?;
    while let stretch @ 1.. = STRETCH.min(count - words.len()) {
        words.resize(words.len() + stretch, 0);
        watch.after_steps(stretch / WORDS_PER_STEP)?;
    }
    Ok(())
}
