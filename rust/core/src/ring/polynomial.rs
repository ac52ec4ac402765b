//! Counts by length, which multiply as paths join.

use std::convert::Infallible;

use serde::{Deserialize, Serialize};

use super::Number;
use crate::error::Result;
use crate::run::Watch;

/// A polynomial that keeps only its terms that are not zero, up to a greatest degree.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Polynomial {
    /// By rising degree.
    terms: Vec<(usize, Number)>,
    max_degree: usize,
}

impl Default for Polynomial {
    fn default() -> Self {
        Self { terms: Vec::new(), max_degree: usize::MAX }
    }
}

impl Polynomial {
    pub(crate) fn monomial(degree: usize, coefficient: Number, max_degree: usize) -> Self {
        Self::from_terms([(degree, coefficient)], max_degree)
    }

    /// The terms must come by rising degree.
    pub(crate) fn from_terms(terms: impl IntoIterator<Item = (usize, Number)>, max_degree: usize) -> Self {
        let terms = terms.into_iter().filter(|(degree, value)| *degree <= max_degree && !value.is_zero());
        Self { terms: terms.collect(), max_degree }
    }

    pub(crate) fn terms(&self) -> &[(usize, Number)] {
        &self.terms
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// About how many machine words it takes up.
    pub(crate) fn words(&self) -> usize {
        self.terms.iter().map(|(_, value)| 2 + value.words()).sum()
    }

    pub(crate) fn map(&self, f: impl Fn(&Number) -> Number) -> Self {
        Self::from_terms(self.terms.iter().map(|(degree, value)| (*degree, f(value))), self.max_degree)
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.max_degree = self.max_degree.min(other.max_degree);
        self.add_terms(other.terms.iter().cloned());
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        let Ok(()) = product.add_product_with(self, other, |_| Ok::<(), Infallible>(()));
        product
    }

    /// Adds `a * b`, and can be interrupted on the way.
    pub(crate) fn add_product(&mut self, a: &Self, b: &Self, watch: &mut Watch) -> Result<()> {
        self.add_product_with(a, b, |work| watch.tick(work))
    }

    fn add_product_with<E>(
        &mut self,
        a: &Self,
        b: &Self,
        mut tick: impl FnMut(usize) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let (short, long) = if a.terms.len() < b.terms.len() { (a, b) } else { (b, a) };
        let max_degree = self.max_degree.min(a.max_degree).min(b.max_degree);
        self.max_degree = max_degree;
        for (shift, factor) in &short.terms {
            let kept = long.terms.iter().take_while(|(degree, _)| degree + shift <= max_degree);
            self.add_terms(kept.map(|(degree, value)| (degree + shift, value * factor)));
            tick(20 + 4 * factor.words() * long.words())?;
        }
        Ok(())
    }

    /// Adds terms that come by rising degree, in place as far as their degrees are present.
    fn add_terms(&mut self, terms: impl Iterator<Item = (usize, Number)>) {
        let (known, mut place, mut cancelled) = (self.terms.len(), None, false);
        for (degree, value) in terms {
            let place = place.get_or_insert_with(|| self.terms.partition_point(|term| term.0 < degree));
            while *place < known && self.terms[*place].0 < degree {
                *place += 1;
            }
            match self.terms[..known].get_mut(*place) {
                Some((present, sum)) if *present == degree => {
                    *sum += value;
                    cancelled |= sum.is_zero();
                }
                _ => self.terms.push((degree, value)),
            }
        }
        if !self.terms[known.saturating_sub(1)..].is_sorted_by_key(|term| term.0) {
            self.terms.sort_by_key(|term| term.0);
        }
        if cancelled {
            self.terms.retain(|(_, value)| !value.is_zero());
        }
    }
}
