//! Weights in an engine's ring.

use super::Ring;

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
