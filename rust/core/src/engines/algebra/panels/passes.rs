//! How counts of any size come out of products of floats.
//!
//! Integers below 2^53 are exact in floats, so mostly one pass will do. Beyond that, it still gives the
//! leading digits, and further passes modulo some primes give the others. Floats get a second pass with
//! their absolute values, which shows how much has cancelled.

use num_bigint::BigInt;
use num_complex::Complex64;
use num_traits::FromPrimitive;

use super::bounds::{entry_bits, walk_bits};
use super::cells::Entry;
use super::kernels::{self, LANES, RUN};
use super::moduli::Moduli;
use crate::engines::algebra::cancellation;
use crate::engines::algebra::program::Program;
use crate::error::{Error, Result};
use crate::graph::Digraph;
use crate::poll::Poll;
use crate::ring::primes::residue;
use crate::ring::{Kind, Number};
use crate::simd::Level;
use crate::tally::Tally;

/// The real parts of some numbers, and if need be their imaginary parts.
pub type Planes = Vec<Vec<f64>>;

/// A float holds every integer of so many bits, with a margin for the rounding of logarithms.
const EXACT_BITS: f64 = 52.99;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pass {
    Real,
    Complex,
    Absolute,
    Modulo(i64),
}

impl Pass {
    pub fn planes(self) -> usize {
        1 + usize::from(self == Self::Complex)
    }

    /// The planes of the two factors and of the product, and its sign. A plane first comes up with the
    /// first of the left factor.
    pub fn products(self) -> &'static [(usize, usize, usize, f64)] {
        &[(0, 0, 0, 1.0), (0, 1, 1, 1.0), (1, 0, 1, 1.0), (1, 1, 0, -1.0)][..self.planes().pow(2)]
    }

    pub fn lift(self, number: &Number) -> [f64; 2] {
        match self {
            Self::Real | Self::Complex => [number.to_complex().re, number.to_complex().im],
            Self::Absolute => [number.magnitude(), 0.0],
            Self::Modulo(prime) => [residue(number, prime) as f64, 0.0],
        }
    }

    pub fn reduce(self, numbers: &mut [f64]) {
        if let Self::Modulo(prime) = self {
            kernels::reduce(Level::best(), numbers, prime as f64);
        }
    }
}

/// What a part's weights call for.
#[derive(Clone, Copy)]
pub struct Precision {
    kind: Kind,
    /// Whether a pass in floats stays within their range.
    is_in_range: bool,
    /// Whether no weight is negative or complex, so that an entry bounds its own parts.
    is_monotone: bool,
    /// A bound on the error of an entry, as a share of that entry for the weights' absolute values.
    error: f64,
    /// A bound on the bits of the latter.
    bits: f64,
    /// A sum has at most a product of two residues for each vertex, or one such product times a coefficient.
    largest_prime: f64,
}

impl Precision {
    /// No vertex has more than `degree` neighbours.
    pub fn new(graph: &Digraph, degree: usize, program: &Program, watch: &mut impl Poll) -> Result<Self> {
        let (lists, longest, order) = (graph.forward(), program.recipe.lengths.max, graph.order());
        let (kind, is_in_range) = (lists.kind(), cancellation::is_in_range(graph, longest));
        let is_positive = |weight: &Number| weight.kind() != Kind::Complex && weight.to_complex().re >= 0.0;
        let is_monotone = !lists.is_weighted() || lists.triples().all(|(.., weight)| is_positive(weight));
        // Each vertex of a pattern has one sum, over neighbours or over all rows. Complex products round thrice.
        let addends = degree.max(order.min(RUN) + order / RUN) + LANES;
        let roundings = ((longest + 1) * addends + program.terms) * if kind == Kind::Complex { 3 } else { 1 };
        let weight_bits = lists.weight_bits().end;
        let mut bits = entry_bits(program, degree, weight_bits, &[]);
        if kind == Kind::Exact && is_in_range && bits > EXACT_BITS {
            bits = entry_bits(program, degree, weight_bits, &walk_bits(graph, program, watch)?);
        }
        let largest_prime =
            (EXACT_BITS.exp2() / program.largest_coefficient.max(order as u64 + 1) as f64).sqrt();
        let error = roundings as f64 * f64::EPSILON / 2.0;
        Ok(Self { kind, is_in_range, is_monotone, error, bits, largest_prime })
    }

    fn in_floats(self) -> &'static [Pass] {
        match self.kind {
            Kind::Exact if !self.is_in_range => &[],
            Kind::Real if !self.is_monotone => &[Pass::Real, Pass::Absolute],
            Kind::Complex => &[Pass::Complex, Pass::Absolute],
            _ => &[Pass::Real],
        }
    }

    /// The bits that primes have to give, for entries of so many.
    fn missing(self, bits: f64) -> f64 {
        match self.is_in_range {
            _ if self.kind != Kind::Exact => 0.0,
            true if bits <= EXACT_BITS => 0.0,
            true => bits + self.error.log2() + 3.0,
            false => bits + 2.0,
        }
    }

    /// About the products of planes that all passes have together, their planes, and the primes among them.
    pub fn effort(self) -> [f64; 3] {
        let primes = (self.missing(self.bits) / self.largest_prime.log2()).ceil();
        let in_floats =
            |power| self.in_floats().iter().map(|pass| pass.planes().pow(power)).sum::<usize>() as f64;
        [primes + in_floats(2), primes + in_floats(1), primes]
    }

    /// Whether floats would have to be counted as integers, which is up to the caller.
    pub fn is_hopeless(self) -> bool {
        self.kind != Kind::Exact && !self.is_in_range
    }
}

/// The passes for a part, and how their entries make counts.
pub struct Passes {
    pub list: Vec<Pass>,
    precision: Precision,
    moduli: Moduli,
}

impl Passes {
    pub fn new(precision: Precision, watch: &mut impl Poll) -> Result<Self> {
        if precision.is_hopeless() {
            return Err(Error::Cancellation);
        }
        let moduli = Moduli::new(precision.largest_prime as i64, precision.missing(precision.bits), watch)?;
        let list =
            precision.in_floats().iter().copied().chain(moduli.primes.iter().copied().map(Pass::Modulo));
        Ok(Self { list: list.collect(), precision, moduli })
    }

    /// How many passes are needed for some roots, given the entries of the first.
    pub fn needed(&self, first: &[Entry]) -> usize {
        if self.moduli.primes.is_empty() || !self.precision.is_monotone || !self.precision.is_in_range {
            return self.list.len();
        }
        let largest = first.iter().map(|entry| entry.value[0]).fold(1.0, f64::max);
        1 + self.moduli.needed(self.precision.missing(largest.log2()))
    }

    /// Adds what the entry at a `place` in each of the `found` passes stands for, times a `sign`.
    #[inline]
    pub fn credit(&self, found: &[Vec<Entry>], place: usize, sign: i64, tally: &mut Tally, longest: usize) {
        let Precision { kind, is_in_range, error, .. } = self.precision;
        let Entry { cell, label, is_negative, value: [real, imaginary] } = found[0][place];
        let (length, sign) = (label as usize, if is_negative { -sign } else { sign });
        if kind != Kind::Exact {
            let absolute = found[found.len() - 1][place].value[0];
            let value = Complex64::new(real, imaginary) * sign as f64;
            let sum = cancellation::Sum { value, absolute: sign as f64 * absolute, error: error * absolute };
            sum.add_to(tally, length, cell, longest);
        } else if found.len() == 1 && is_in_range {
            tally.add(length, cell, &Number::Small(sign * real as i64));
        } else {
            let guess = BigInt::from_f64(real).filter(|_| is_in_range).map_or(Number::ZERO, Number::from);
            let residues =
                found[usize::from(is_in_range)..].iter().map(|entries| entries[place].value[0] as i64);
            tally.add(length, cell, &(&self.moduli.nearest(guess, residues) * &Number::Small(sign)));
        }
    }
}
