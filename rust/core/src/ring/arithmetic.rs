//! Chooses the narrowest ring that is sure to hold a task's answer.

use super::Kind;
use crate::graph::Digraph;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Unweighted,
    Word,
    DoubleWord,
    Real,
    Complex,
    /// `Number`, whose values take up about this many words.
    Unbounded {
        words: usize,
        exact: bool,
    },
}

/// Evaluates an expression with a type name standing for the ring of an [`Arithmetic`].
macro_rules! with_ring {
    ($arithmetic:expr, $ring:ident => $body:expr) => {
        match $arithmetic {
            $crate::ring::Arithmetic::Unweighted => {
                type $ring = $crate::ring::Count;
                $body
            }
            $crate::ring::Arithmetic::Word => {
                type $ring = std::num::Wrapping<i64>;
                $body
            }
            $crate::ring::Arithmetic::DoubleWord => {
                type $ring = std::num::Wrapping<i128>;
                $body
            }
            $crate::ring::Arithmetic::Real => {
                type $ring = f64;
                $body
            }
            $crate::ring::Arithmetic::Complex => {
                type $ring = num_complex::Complex64;
                $body
            }
            $crate::ring::Arithmetic::Unbounded { .. } => {
                type $ring = $crate::ring::Number;
                $body
            }
        }
    };
}
pub(crate) use with_ring;

impl Arithmetic {
    pub fn of(graph: &Digraph, max_length: usize) -> Self {
        let lists = graph.forward();
        if !lists.is_weighted() {
            return Self::Unweighted;
        }
        match lists.kind() {
            Kind::Real => return Self::Real,
            Kind::Complex => return Self::Complex,
            Kind::Exact => {}
        }
        // What an engine hands over at once is a sum of fewer than 2^64 products.
        let heaviest = lists.triples().map(|(.., weight)| weight.magnitude()).fold(1.0, f64::max);
        match Self::bits(graph, max_length).min(64.0 + max_length as f64 * heaviest.log2()) {
            bits if bits.is_finite() => Self::holding(bits),
            _ => Self::Unbounded {
                words: lists.triples().map(|(.., weight)| weight.words()).max().unwrap_or(1) * max_length,
                exact: lists.triples().all(|(.., weight)| weight.is_exact()),
            },
        }
    }

    /// A bound on the bits of the answer. A path leaves each vertex at most once, so the largest
    /// row sums bound the paths from a vertex.
    fn bits(graph: &Digraph, max_length: usize) -> f64 {
        let row_bits = |v| {
            graph.forward().weighted(v).map(|(_, weight)| weight.magnitude()).sum::<f64>().max(1.0).log2()
        };
        let mut rows: Vec<f64> = (0..graph.order() as u32).map(row_bits).collect();
        rows.sort_unstable_by(|a, b| b.total_cmp(a));
        rows.iter().take(max_length).sum::<f64>() + (graph.order() as f64).log2()
    }

    /// The margins of one bit cover the rounding of the logarithms.
    fn holding(bits: f64) -> Self {
        match bits {
            ..62.0 => Self::Word,
            ..126.0 => Self::DoubleWord,
            _ => Self::Unbounded { words: 4 + bits as usize / 128, exact: true },
        }
    }

    /// For a method whose single values can stand for any number of paths.
    pub fn for_any_number_of_paths(self, graph: &Digraph, max_length: usize) -> Self {
        match self {
            Self::Unweighted | Self::Word | Self::DoubleWord => Self::holding(Self::bits(graph, max_length)),
            other => other,
        }
    }

    /// Whether a subtraction loses nothing.
    pub fn is_exact(self) -> bool {
        !matches!(self, Self::Real | Self::Complex | Self::Unbounded { exact: false, .. })
    }

    /// The time of a step with weights, against that of one without.
    pub fn slowdown(self) -> f64 {
        match self {
            Self::Unweighted => 1.0,
            Self::Word | Self::Real => 1.3,
            Self::DoubleWord | Self::Complex => 2.0,
            Self::Unbounded { words, .. } => 15.0 + words as f64 / 2.0,
        }
    }

    /// The bytes of one value.
    pub fn bytes(self) -> usize {
        match self {
            Self::Unweighted | Self::Word | Self::Real => 8,
            Self::DoubleWord | Self::Complex => 16,
            Self::Unbounded { words, .. } => 16 + 8 * words,
        }
    }
}
