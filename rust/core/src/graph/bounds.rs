//! Chooses the narrowest ring that is sure to hold the counts of a graph's paths.

use super::digraph::Digraph;
use crate::ring::{Arithmetic, Kind, Number};

/// The bits of an integer that take about as long to count with as a float.
const BITS_PER_FLOAT: f64 = 8.0;

impl Digraph {
    /// For a method that hands over sums of fewer than 2^64 paths at once.
    pub fn arithmetic(&self, max_length: usize) -> Arithmetic {
        let lists = self.forward();
        match lists.kind() {
            _ if !lists.is_weighted() => return Arithmetic::Unweighted,
            Kind::Real => return Arithmetic::Real,
            Kind::Complex => return Arithmetic::Complex,
            Kind::Exact => {}
        }
        let heaviest = lists.triples().map(|(.., weight)| weight.magnitude()).fold(1.0, f64::max);
        match self.answer_bits(max_length).min(64.0 + max_length as f64 * heaviest.log2()) {
            bits if bits.is_finite() => Arithmetic::holding(bits),
            _ => {
                let words = lists.triples().map(|(.., weight)| weight.words());
                // A polynomial's products are longer than it is. One long integer is in few of the products.
                let words = match lists.weight(0) {
                    Number::Lengths(_) => words.max().unwrap_or(1),
                    _ => words.sum::<usize>().div_ceil(lists.size()),
                };
                let exact = lists.triples().all(|(.., weight)| weight.is_exact());
                Arithmetic::Unbounded { words: words * max_length, exact }
            }
        }
    }

    /// About how many times as long floats take as the integers that they are multiples of, for a method
    /// whose time follows their digits.
    pub fn slowdown_as_integers(&self, max_length: usize) -> f64 {
        let bits = self.forward().weight_bits();
        (f64::from(f64::MANTISSA_DIGITS) + bits.end - bits.start) * max_length as f64 / BITS_PER_FLOAT
    }

    /// A bound on the bits of all paths together. A path leaves each vertex at most once, so the largest
    /// row sums bound the paths from a vertex.
    pub fn answer_bits(&self, max_length: usize) -> f64 {
        let row_bits =
            |v| self.forward().weighted(v).map(|(_, weight)| weight.magnitude()).sum::<f64>().max(1.0).log2();
        let mut rows: Vec<f64> = (0..self.order() as u32).map(row_bits).collect();
        rows.sort_unstable_by(|a, b| b.total_cmp(a));
        rows.iter().take(max_length).sum::<f64>() + (self.order() as f64).log2()
    }
}
