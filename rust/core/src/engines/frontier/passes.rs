//! Cuts an exact count into passes that each work modulo some primes, and perhaps at some points.
//!
//! A pass needs less memory than the whole, and nothing from the others. Interpolation and the Chinese
//! remainder theorem are both linear, so each pass turns its residues into a term of the counts, and the
//! tally adds those up like any others. The sum is right modulo the product of the primes.

use std::collections::BTreeMap;

use num_bigint::{BigInt, Sign};
use serde::{Deserialize, Serialize};

use super::Counts;
use super::circuit::Circuit;
use crate::error::Result;
use crate::graph::{sides, strong_components};
use crate::part::Part;
use crate::ring::primes::{crt_unit, inverse, residue, times};
use crate::ring::{Number, Primes};
use crate::run::{Poll, Run, Watch};

/// The nanoseconds that sending a pass to an executor adds.
const TASK: f64 = 5e6;

/// Whoever names an executor wants it used, so the calling process is taken to be slower by this factor.
const CALLER: f64 = 1.6;

/// Work that is lost in a crash counts so many times more, if it takes over so many nanoseconds.
const UNSAVED: (f64, f64) = (2.0, 5e9);

/// The points 1, 2, ... at which the polynomial in the length is evaluated. With none, its terms stay apart.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Points {
    pub count: u32,
    /// Whether it is a polynomial in the square.
    is_even: bool,
}

impl Points {
    /// A multiple of `batch` that is enough. A pass at points cannot leave out any length, so there are none
    /// for a part that leaves out much.
    pub fn for_part(part: &Part, circuit: &Circuit, batch: usize) -> Option<Self> {
        let (order, lengths) = (part.graph.order(), part.lengths);
        let is_even = circuit.ends().is_none() && sides(&part.graph).is_some();
        let count = ((order + 2) / (1 + usize::from(is_even)) + 1).next_multiple_of(batch) as u32;
        (!part.is_total && lengths.min <= 4 && lengths.max + 2 >= order).then_some(Self { count, is_even })
    }

    /// The polynomial that is one at a `point` and zero at the others, by Lagrange's formula. It is given
    /// the one that is zero at all.
    fn basis(self, vanishing: &[i64], point: i64, prime: i64) -> Vec<i64> {
        let node = self.node(point, prime);
        let (mut basis, mut carry, mut value) = (vec![0; vanishing.len() - 1], 0, 0);
        for (term, &higher) in basis.iter_mut().zip(&vanishing[1..]).rev() {
            carry = (higher + times(carry, node, prime)) % prime;
            (*term, value) = (carry, (carry + times(value, node, prime)) % prime);
        }
        let scale = inverse(value, prime);
        basis.into_iter().map(|term| times(term, scale, prime)).collect()
    }

    fn vanishing(self, prime: i64, watch: &mut Watch) -> Result<Vec<i64>> {
        let mut terms = vec![1];
        for node in (1..=self.count.into()).map(|point| self.node(point, prime)) {
            terms.push(0);
            for degree in (0..terms.len()).rev() {
                let lower = degree.checked_sub(1).map_or(0, |lower| terms[lower]);
                terms[degree] = (lower + times(terms[degree], -node, prime)) % prime;
            }
            watch.after_steps(4 * terms.len())?;
        }
        Ok(terms)
    }

    fn node(self, point: i64, prime: i64) -> i64 {
        if self.is_even { times(point, point, prime) } else { point }
    }
}

/// What the passes of a count share.
pub(super) struct Passes {
    pub primes: Vec<i64>,
    product: BigInt,
    pub points: Points,
}

/// One of the numbers that a pass has for each count: that modulo a prime, and at a point if there are points.
#[derive(Clone, Copy)]
pub(super) struct Lane {
    pub prime: i64,
    pub point: i64,
}

/// Turns the residues of a pass into its term of the counts.
pub(super) struct Lift {
    /// For each lane its prime, the digits of the number that is one modulo only that, and its point's polynomial.
    lanes: Vec<(i64, Vec<u32>, Vec<i64>)>,
    stride: usize,
}

impl Passes {
    pub fn new(primes: Primes, points: Points) -> Self {
        Self { primes: primes.list(), product: primes.product(), points }
    }

    pub fn lift(&self, lanes: &[Lane], watch: &mut Watch) -> Result<Lift> {
        let mut lift = Lift { lanes: Vec::new(), stride: 1 + usize::from(self.points.is_even) };
        for own in lanes.chunk_by(|a, b| a.prime == b.prime) {
            let (prime, points) = (own[0].prime, self.points);
            let (unit, vanishing) =
                (crt_unit(&self.product, prime).to_u32_digits().1, points.vanishing(prime, watch)?);
            let basis =
                |point| if points.count > 0 { points.basis(&vanishing, point, prime) } else { vec![1] };
            lift.lanes.extend(own.iter().map(|lane| (prime, unit.clone(), basis(lane.point))));
        }
        Ok(lift)
    }
}

impl Lift {
    /// Each residue comes with its lane, and with its size unless it is at a point.
    pub fn counts(
        &self,
        residues: impl Iterator<Item = (usize, u32, Number)>,
        watch: &mut Watch,
    ) -> Result<Counts> {
        // The carries wait until the end, since long integers would be allocated for every term.
        let (mut sums, digits) =
            (BTreeMap::new(), self.lanes.iter().map(|lane| lane.1.len()).max().unwrap_or(0));
        for (lane, size, value) in residues {
            let (prime, unit, basis) = &self.lanes[lane];
            let value = residue(&value, *prime);
            for (size, &term) in (size..).step_by(self.stride).zip(basis) {
                let (sum, factor) =
                    (sums.entry(size).or_insert_with(|| vec![0; digits]), times(value, term, *prime));
                sum.iter_mut()
                    .zip(unit)
                    .for_each(|(sum, &digit)| *sum += u128::from(digit) * u128::from(factor as u64));
            }
            watch.after_steps(basis.len() * (20 + digits))?;
        }
        Ok(sums.into_iter().map(|(size, sum)| (size, carried(&sum))).collect())
    }
}

/// The number that has these sums in the places of its 32-bit digits.
fn carried(sums: &[u128]) -> Number {
    let digits = sums.iter().chain(&[0; 3]).scan(0, |carry: &mut u128, sum| {
        let whole = *carry + sum;
        *carry = whole >> u32::BITS;
        Some(whole as u32)
    });
    let mut all = Vec::with_capacity(sums.len() + 3);
    all.extend(digits);
    BigInt::new(Sign::Plus, all).into()
}

/// No cell's counts add up to more bits, by their absolute values.
pub(super) fn most_bits(part: &Part, watch: &mut Watch) -> Result<f64> {
    let (graph, longest) = (&part.graph, part.lengths.max as f64);
    let (lists, weak, order) = (graph.forward(), graph.weak(), graph.order() as f64);
    let components = strong_components(&weak, watch)?.into_iter().max().map_or(0, |last| last + 1);
    // The paths between two vertices differ by sums of independent cycles.
    let independent = (weak.size() / 2) as f64 - order + f64::from(components);
    let by_cycles = independent + 2.0 * order.log2() + longest * lists.weight_bits().end;
    Ok(by_cycles.min(graph.answer_bits(part.lengths.max) + longest.log2()) + 2.0)
}

/// How long a caller waits for some `passes` that take so many nanoseconds together, to compare ways of
/// cutting a count. A pass that is `resumable` can be saved on its way.
pub(super) fn wait(nanoseconds: f64, passes: f64, resumable: bool, run: &Run) -> f64 {
    let each = nanoseconds / passes;
    let is_at_risk = run.planned_for.is_some() && !resumable && each > UNSAVED.1;
    let at_risk = if is_at_risk { UNSAVED.0 / passes } else { 0.0 };
    (1.0 + at_risk)
        * match run.workers() {
            Some(_) if passes == 1.0 => CALLER * nanoseconds,
            Some(workers) => (passes / workers as f64).ceil() * (each + TASK),
            None => nanoseconds,
        }
}
