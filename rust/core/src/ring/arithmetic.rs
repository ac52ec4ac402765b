//! Chooses the narrowest ring that is sure to hold a task's answer.

use crate::graph::Digraph;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Unweighted,
    Word,
    DoubleWord,
    /// `Number`, whose values take up about this many words.
    Unbounded(usize),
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
            $crate::ring::Arithmetic::Unbounded(_) => {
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
        // A path leaves each vertex at most once, so the largest row sums bound the paths from a vertex.
        let row_bits =
            |v: u32| lists.weighted(v).map(|(_, weight)| weight.magnitude()).sum::<f64>().max(1.0).log2();
        let mut rows: Vec<f64> = (0..lists.order() as u32).map(row_bits).collect();
        rows.sort_unstable_by(|a, b| b.total_cmp(a));
        let by_rows = rows.iter().take(max_length).sum::<f64>() + (lists.order() as f64).log2();
        // Also, what an engine hands over at once is a sum of fewer than 2^64 products.
        let heaviest = lists.triples().map(|(.., weight)| weight.magnitude()).fold(1.0, f64::max);
        // The margins of one bit cover the rounding of these logarithms.
        match by_rows.min(64.0 + max_length as f64 * heaviest.log2()) {
            ..62.0 => Self::Word,
            ..126.0 => Self::DoubleWord,
            bits if bits.is_finite() => Self::Unbounded(4 + bits as usize / 128),
            _ => Self::Unbounded(
                lists.triples().map(|(.., weight)| weight.words()).max().unwrap_or(1) * max_length,
            ),
        }
    }

    /// Whether a subtraction loses nothing.
    pub fn is_exact(self) -> bool {
        true
    }

    /// The time of a step with weights, against that of one without.
    pub fn slowdown(self) -> f64 {
        match self {
            Self::Unweighted => 1.0,
            Self::Word => 1.3,
            Self::DoubleWord => 2.0,
            Self::Unbounded(words) => 15.0 + words as f64 / 2.0,
        }
    }

    /// The bytes of one value.
    pub fn bytes(self) -> usize {
        match self {
            Self::Unweighted | Self::Word => 8,
            Self::DoubleWord => 16,
            Self::Unbounded(words) => 16 + 8 * words,
        }
    }
}
