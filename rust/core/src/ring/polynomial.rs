//! Counts by length, which multiply as paths join.

use serde::{Deserialize, Serialize};

use super::Number;
use super::convolution::Convolution;
use crate::error::Result;
use crate::poll::{Poll, Unwatched};

/// With a factor of fewer terms, no product gains from a transform.
const LEAST_TRANSFORMED: usize = 24;

/// Nanoseconds to multiply two terms of a word each, and add the product to a third.
const TERM: usize = 9;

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

    /// By rising degree. Every caller shares this one copy of the sort.
    pub(crate) fn sort_terms(terms: &mut [(usize, Number)]) {
        terms.sort_by_key(|term| term.0);
    }

    pub(crate) fn terms(&self) -> &[(usize, Number)] {
        &self.terms
    }

    pub(crate) fn least_degree(&self) -> Option<usize> {
        self.terms.first().map(|term| term.0)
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

    /// Adds `other`, with no copy if there is nothing to add it to.
    pub(crate) fn absorb(&mut self, other: Self) {
        self.max_degree = self.max_degree.min(other.max_degree);
        if self.is_zero() {
            self.terms = other.terms;
        } else {
            self.add_terms(other.terms.into_iter());
        }
    }

    pub(crate) fn drop_below(&mut self, degree: usize) {
        self.terms.drain(..self.terms.partition_point(|term| term.0 < degree));
    }

    /// The time to multiply two polynomials of so many small terms.
    pub(crate) fn product_nanoseconds(terms: usize, is_exact: bool) -> f64 {
        let term_by_term = TERM as f64 * (terms as f64).powi(2);
        let transformed = Convolution::nanoseconds((2 * terms).next_power_of_two()) as f64;
        if is_exact { term_by_term.min(transformed) } else { term_by_term }
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        product.add_term_by_term(self, other, &mut Unwatched).expect("only polling fails");
        product
    }

    /// Adds `a * b`, and can be interrupted on the way. Floats are only ever added and multiplied.
    pub(crate) fn add_product(&mut self, a: &Self, b: &Self, watch: &mut impl Poll) -> Result<()> {
        let max_degree = self.max_degree.min(a.max_degree).min(b.max_degree);
        // A product term by term takes about a nanosecond for each pair of words.
        if a.terms.len().min(b.terms.len()) >= LEAST_TRANSFORMED
            && let Some(convolution) = Convolution::new([&a.terms, &b.terms])
            && Convolution::nanoseconds(convolution.points) < a.words().saturating_mul(b.words())
        {
            self.absorb(Self { terms: convolution.product(max_degree, watch)?, max_degree });
            return Ok(());
        }
        self.add_term_by_term(a, b, watch)
    }

    fn add_term_by_term(&mut self, a: &Self, b: &Self, watch: &mut impl Poll) -> Result<()> {
        let (short, long) = if a.terms.len() < b.terms.len() { (a, b) } else { (b, a) };
        let max_degree = self.max_degree.min(a.max_degree).min(b.max_degree);
        self.max_degree = max_degree;
        let words = if short.is_zero() { 0 } else { long.words() };
        for (shift, factor) in &short.terms {
            let kept = long.terms[..long.terms.partition_point(|term| term.0 + shift <= max_degree)].iter();
            self.add_terms(kept.map(|(degree, value)| (degree + shift, value * factor)));
            watch.after_vertex(factor.words() * words)?;
        }
        Ok(())
    }

    /// Adds terms that come by rising degree, in place as far as their degrees are present.
    fn add_terms(&mut self, terms: impl Iterator<Item = (usize, Number)>) {
        if self.is_zero() {
            self.terms.reserve_exact(terms.size_hint().1.unwrap_or(0));
        }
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
            Self::sort_terms(&mut self.terms);
        }
        if cancelled {
            self.terms.retain(|(_, value)| !value.is_zero());
        }
    }
}
