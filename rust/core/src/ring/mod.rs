//! The arithmetic of weights and counts.

mod number;

pub use number::Number;
