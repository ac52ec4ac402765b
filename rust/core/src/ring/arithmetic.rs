//! The rings by name, and what their values cost.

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
    ($arithmetic:expr, $ring:ident => $body:expr) => {{
        use std::num::Wrapping;
        use $crate::ring::{Arithmetic, Count};
        match $arithmetic {
            Arithmetic::Unweighted => with_ring!(@as $ring = Count, $body),
            Arithmetic::Word => with_ring!(@as $ring = Wrapping<i64>, $body),
            Arithmetic::DoubleWord => with_ring!(@as $ring = Wrapping<i128>, $body),
            Arithmetic::Real => with_ring!(@as $ring = f64, $body),
            Arithmetic::Complex => with_ring!(@as $ring = num_complex::Complex64, $body),
            Arithmetic::Unbounded { .. } => with_ring!(@as $ring = $crate::ring::Number, $body),
        }
    }};
    (@as $ring:ident = $type:ty, $body:expr) => {{
        type $ring = $type;
        $body
    }};
}
pub(crate) use with_ring;

impl Arithmetic {
    /// For integers of so many bits. The margins of one bit cover the rounding of logarithms.
    pub fn holding(bits: f64) -> Self {
        match bits {
            ..62.0 => Self::Word,
            ..126.0 => Self::DoubleWord,
            _ => Self::Unbounded { words: 4 + bits as usize / 128, exact: true },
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
