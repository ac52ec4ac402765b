//! Holds sums of floats that have both signs to the promised error.
//!
//! The promise is a share of the count for the weights' absolute values. So beside each count, shards add
//! up its slack: that share of their part of the absolute count, less a bound on their error. A count is
//! given out only if its slack has not ended up negative.

use std::ops::{Add, AddAssign, Mul, Sub, SubAssign};

use num_complex::Complex64;

use crate::engines::Interim;
use crate::error::{Error, Result};
use crate::graph::Digraph;
use crate::part::Part;
use crate::poll::Poll;
use crate::ring::{Number, Ring};
use crate::tally::Tally;

/// Half of what the docs promise, which leaves room for all that is done to a count afterwards.
const PROMISE: f64 = 5e-11;

/// Floats of so many bits, or of so many after the point, are far from the ends of their range.
const RANGE_BITS: f64 = 900.0;

/// Whether floats hold all sums of walks of a length, which may have the same arc again and again.
pub fn is_in_range(graph: &Digraph, length: usize) -> bool {
    let bits = graph.forward().weight_bits();
    (bits.end + (graph.order() as f64).log2()).max(-bits.start) * length as f64 <= RANGE_BITS
}

/// A row for each length, and then one for the slack of each.
pub fn interim(part: &Part) -> Interim {
    Interim { rows: 2 * part.lengths.max + 1, cells: part.cells }
}

/// Adds the counts to the tally, each divided by the `repeats` of its length.
pub fn conclude(
    part: &Part,
    interim: &Tally,
    repeats: impl Fn(usize) -> usize,
    tally: &mut Tally,
    watch: &mut impl Poll,
) -> Result<()> {
    for (row, cell, value) in interim.entries() {
        if row <= part.lengths.max {
            tally.add(row, cell, &value.divided(&Number::Small(repeats(row) as i64)));
        } else if value.to_complex().re < 0.0 || value.to_complex().is_nan() {
            return Err(Error::Cancellation);
        }
        watch.after_steps(4)?;
    }
    Ok(())
}

/// A share of a count.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Sum {
    pub value: Complex64,
    /// The same share of the count for the absolute values.
    pub absolute: f64,
    /// Neither is out by more.
    pub error: f64,
}

impl Sum {
    /// For an [`interim`] tally with lengths up to the `longest`.
    pub fn add_to(&self, tally: &mut Tally, length: usize, cell: usize, longest: usize) {
        tally.add(length, cell, &self.value.into());
        tally.add(longest + length, cell, &(PROMISE * self.absolute - 1.01 * self.error).into());
    }
}

/// A sum that keeps its own bound on the error up to date.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Guarded {
    pub sum: Sum,
    /// What the absolute sum would be if nothing were subtracted.
    mass: f64,
}

impl Guarded {
    #[inline(always)]
    fn plus(self, sign: f64, other: Self) -> Self {
        let (own, mass) = (self.sum, self.mass + other.mass);
        // Adding a small term costs no more than that term.
        let rounding = (f64::EPSILON * mass).min(2.0 * other.mass);
        let (value, absolute) =
            (own.value + sign * other.sum.value, own.absolute + sign * other.sum.absolute);
        Self { sum: Sum { value, absolute, error: own.error + other.sum.error + rounding }, mass }
    }
}

impl Add for Guarded {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.plus(1.0, other)
    }
}

impl Sub for Guarded {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.plus(-1.0, other)
    }
}

impl Mul for Guarded {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let (a, b, mass) = (self.sum, other.sum, self.mass * other.mass);
        let error = a.error * other.mass + b.error * self.mass + 2.0 * f64::EPSILON * mass;
        Self { sum: Sum { value: a.value * b.value, absolute: a.absolute * b.absolute, error }, mass }
    }
}

impl AddAssign for Guarded {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Guarded {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Ring for Guarded {
    const MAY_BE_EXACT: bool = false;

    #[inline(always)]
    fn from_count(count: u64) -> Self {
        let mass = count as f64;
        Self { sum: Sum { value: mass.into(), absolute: mass, error: 0.0 }, mass }
    }

    fn lift(number: &Number) -> Self {
        let mass = number.magnitude();
        Self { sum: Sum { value: number.to_complex(), absolute: mass, error: f64::EPSILON * mass }, mass }
    }

    fn into_number(self) -> Number {
        self.sum.value.into()
    }
}
