//! Weights in an engine's ring, and as codes that tell them apart.

use std::hash::{BuildHasher, Hash, Hasher};

use hashbrown::{DefaultHashBuilder, HashTable};

use super::{Number, Ring};

/// A list of weights, which takes no room in a ring where all are one.
#[derive(Clone, Default)]
pub(crate) struct Weights<R>(Vec<R>);

impl<R: Ring> Weights<R> {
    #[inline(always)]
    pub fn get(&self, index: usize) -> R {
        if R::UNIT { R::one() } else { self.0[index].clone() }
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, weight: R) {
        if !R::UNIT {
            self.0[index] = weight;
        }
    }

    #[inline(always)]
    pub fn push(&mut self, weight: R) {
        if !R::UNIT {
            self.0.push(weight);
        }
    }

    /// New entries are zero.
    #[inline(always)]
    pub fn resize(&mut self, len: usize) {
        if !R::UNIT {
            self.0.resize(len, R::default());
        }
    }
}

impl<R> FromIterator<R> for Weights<R> {
    fn from_iter<I: IntoIterator<Item = R>>(weights: I) -> Self {
        Self(Vec::from_iter(weights))
    }
}

/// Numbers the different weights from 1.
#[derive(Default)]
pub(crate) struct WeightCodes {
    known: HashTable<(Number, u32)>,
    hasher: DefaultHashBuilder,
}

impl WeightCodes {
    pub fn code(&mut self, weight: &Number) -> u32 {
        if *weight == Number::ONE {
            return 1;
        }
        let hash = |weight: &Number| {
            let (mut hasher, value) = (self.hasher.build_hasher(), weight.to_complex());
            (value.re.to_bits(), value.im.to_bits(), weight.low_bits()).hash(&mut hasher);
            hasher.finish()
        };
        let fresh = self.known.len() as u32 + 2;
        let entry = self.known.entry(hash(weight), |known| known.0 == *weight, |known| hash(&known.0));
        entry.or_insert_with(|| (weight.clone(), fresh)).get().1
    }
}
