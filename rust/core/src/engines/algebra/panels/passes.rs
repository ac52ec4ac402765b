//! How counts of any size come out of products of floats.
//!
//! Integers below 2^53 are exact in floats, so mostly one pass will do. Beyond that, it still gives the
//! leading digits, and further passes modulo some primes give the others. Floats get a second pass with
//! their absolute values, which shows how much has cancelled.

use fearless_simd::Level;
use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

use super::cells::Entry;
use super::kernels::{self, LANES, RUN};
use crate::engines::algebra::cancellation;
use crate::engines::algebra::program::Program;
use crate::error::{Error, Result};
use crate::graph::Digraph;
use crate::poll::Poll;
use crate::ring::{Kind, Number};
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
            kernels::reduce(Level::new(), numbers, prime as f64);
        }
    }
}

/// The passes for a part, and how their entries make counts.
pub struct Passes {
    pub list: Vec<Pass>,
    kind: Kind,
    /// Whether no weight is negative or complex, so that an entry bounds its own parts.
    is_monotone: bool,
    /// A bound on the error of an entry, as a share of that entry for the weights' absolute values.
    error: f64,
    /// A bound on the bits of the latter.
    bits: f64,
    /// For each prime, the product of those before it, and the inverse of that.
    radices: Vec<(Number, i64)>,
}

impl Passes {
    /// No vertex has more than `degree` neighbours.
    pub fn new(graph: &Digraph, degree: usize, program: &Program, watch: &mut impl Poll) -> Result<Self> {
        let (lists, longest) = (graph.forward(), program.recipe.lengths.max);
        let weights = || (0..if lists.is_weighted() { lists.size() } else { 0 }).map(|arc| lists.weight(arc));
        let (kind, is_monotone) = (lists.kind(), weights().all(is_positive_or_zero));
        // Each vertex of a pattern has one sum, over neighbours or over all rows. Complex products round thrice.
        let addends = degree.max(graph.order().min(RUN) + graph.order() / RUN) + LANES;
        let roundings = ((longest + 1) * addends + program.terms) * if kind == Kind::Complex { 3 } else { 1 };
        let error = roundings as f64 * f64::EPSILON / 2.0;
        let mut passes = Self { list: Vec::new(), kind, is_monotone, error, bits: 0.0, radices: Vec::new() };
        let (most, is_in_range) = (lists.weight_bits().end, cancellation::is_in_range(graph, longest));
        if is_in_range {
            passes.list.push(if kind == Kind::Complex { Pass::Complex } else { Pass::Real });
        }
        if kind != Kind::Exact {
            passes.list.extend((!is_monotone).then_some(Pass::Absolute));
            return if is_in_range { Ok(passes) } else { Err(Error::Cancellation) };
        }
        passes.bits = bound(program, degree, most, &[]);
        if is_in_range && passes.bits > EXACT_BITS {
            passes.bits = bound(program, degree, most, &walk_bits(graph, program, watch)?);
        }
        passes.add_primes(graph.order(), program, watch)?;
        Ok(passes)
    }

    /// The bits that primes have to give, for entries of so many.
    fn missing_bits(&self, bits: f64) -> f64 {
        match self.list.first() {
            Some(Pass::Real) if bits <= EXACT_BITS => 0.0,
            Some(Pass::Real) => bits + self.error.log2() + 3.0,
            _ => bits + 2.0,
        }
    }

    /// A sum has at most a product of two residues for each vertex, or one such product times a coefficient.
    fn add_primes(&mut self, order: usize, program: &Program, watch: &mut impl Poll) -> Result<()> {
        let coefficient = program.largest_coefficient as f64;
        let largest = (2f64.powf(EXACT_BITS) / coefficient.max(order as f64 + 1.0)).sqrt() as i64;
        let is_prime = |odd: &i64| (3..=odd.isqrt()).step_by(2).all(|divisor| odd % divisor != 0);
        let mut primes = (3..=largest | 1).rev().step_by(2).filter(is_prime);
        let (mut product, mut missing) = (Number::ONE, self.missing_bits(self.bits));
        while missing > 0.0 {
            let too_long =
                || Error::Invalid("the weights have too many digits for the algebra engine".into());
            let prime = primes.next().ok_or_else(too_long)?;
            self.list.push(Pass::Modulo(prime));
            self.radices.push((product.clone(), inverse(residue(&product, prime), prime)));
            product = &product * &Number::Small(prime);
            missing -= (prime as f64).log2();
            watch.after_entries(1000)?;
        }
        Ok(())
    }

    /// How many passes are needed for some roots, given the entries of the first.
    pub fn needed(&self, first: &[Entry]) -> usize {
        if self.radices.is_empty() || !self.is_monotone || self.list[0] != Pass::Real {
            return self.list.len();
        }
        let missing = self.missing_bits(first.iter().map(|entry| entry.value[0]).fold(1.0, f64::max).log2());
        1 + self.radices.iter().take_while(|(radix, _)| radix.magnitude().log2() < missing).count()
    }

    /// Adds what the entry at a `place` in each of the `found` passes stands for, times a `sign`.
    #[inline]
    pub fn credit(&self, found: &[Vec<Entry>], place: usize, sign: i64, tally: &mut Tally, longest: usize) {
        let Entry { cell, label, is_negative, value: [real, imaginary] } = found[0][place];
        let (length, sign) = (label as usize, if is_negative { -sign } else { sign });
        if self.kind != Kind::Exact {
            let absolute = found[found.len() - 1][place].value[0];
            let value = num_complex::Complex64::new(real, imaginary) * sign as f64;
            let sum =
                cancellation::Sum { value, absolute: sign as f64 * absolute, error: self.error * absolute };
            return sum.add_to(tally, length, cell, longest);
        }
        if found.len() == 1 && self.list[0] == Pass::Real {
            return tally.add(length, cell, &Number::Small(sign * real as i64));
        }
        // Garner's algorithm, from the leading digits on if there are any.
        let has_lead = usize::from(self.list[0] == Pass::Real);
        let mut count = if has_lead == 1 {
            BigInt::from_f64(real).map_or(Number::ZERO, Number::from)
        } else {
            Number::ZERO
        };
        for ((entries, pass), (radix, inverse)) in
            found.iter().zip(&self.list).skip(has_lead).zip(&self.radices)
        {
            let Pass::Modulo(prime) = *pass else { continue };
            let lacking = (entries[place].value[0] as i64 - residue(&count, prime)) % prime;
            count += radix * &Number::Small(residue(&Number::Small(lacking * inverse), prime));
        }
        tally.add(length, cell, &(&count * &Number::Small(sign)));
    }
}

/// The bits of the largest entry. Each term is at most the `walks` of its length, where those are known.
fn bound(program: &Program, degree: usize, weight_bits: f64, walks: &[f64]) -> f64 {
    let of_length = |(length, coefficients): (usize, &[f64; _])| {
        let term = |order: usize| {
            let maps = order.saturating_sub(1) as f64 * (degree as f64).log2() + length as f64 * weight_bits;
            maps.min(walks.get(length).copied().unwrap_or(f64::INFINITY))
        };
        let terms = (0..)
            .zip(coefficients)
            .map(|(order, coefficient): (usize, &f64)| term(order) + coefficient.log2());
        let largest = terms.clone().fold(0.0, f64::max);
        largest + terms.map(|bits| (bits - largest).exp2()).sum::<f64>().log2()
    };
    program.coefficients.iter().enumerate().map(of_length).fold(0.0, f64::max) + (LANES as f64).log2()
}

/// For each length, the bits of the walks that pass any one vertex at any one place.
fn walk_bits(graph: &Digraph, program: &Program, watch: &mut impl Poll) -> Result<Vec<f64>> {
    let (longest, are_closed) = (program.recipe.lengths.max, program.recipe.walks.are_closed());
    let mut most = [vec![0.0], vec![0.0]];
    let sides = 1 + usize::from(graph.is_directed());
    for (lists, most) in [graph.forward(), graph.backward()].into_iter().zip(&mut most).take(sides) {
        let mut walks = vec![1.0; graph.order()];
        for _ in 0..if are_closed { longest / 2 } else { longest } {
            let from = |vertex| {
                lists.weighted(vertex).map(|(end, weight)| weight.magnitude() * walks[end as usize]).sum()
            };
            walks = (0..graph.order() as u32).map(from).collect();
            most.push(walks.iter().copied().fold(1.0, f64::max).log2());
            watch.after_steps(lists.size())?;
        }
    }
    let (onward, inward) = (&most[0], &most[sides - 1]);
    let heaviest =
        graph.forward().triples().map(|(.., weight)| weight.magnitude()).fold(1.0, f64::max).log2();
    let of_length = |length: usize| match are_closed {
        // It can be read from that vertex both ways, up to one arc that joins the two walks.
        true => onward[length / 2] + inward[length.saturating_sub(1) / 2] + heaviest,
        false => (0..=length).map(|before| inward[before] + onward[length - before]).fold(0.0, f64::max),
    };
    Ok((0..=longest).map(of_length).collect())
}

fn is_positive_or_zero(weight: &Number) -> bool {
    weight.kind() != Kind::Complex && weight.to_complex().re >= 0.0
}

/// Within half an odd `modulus` of zero.
fn residue(integer: &Number, modulus: i64) -> i64 {
    let rest = match integer {
        Number::Big(big) => (&**big % modulus).to_i64().unwrap_or(0),
        _ => integer.low_bits() as i64 % modulus,
    };
    (rest + modulus + modulus / 2) % modulus - modulus / 2
}

/// By Fermat's little theorem.
fn inverse(value: i64, prime: i64) -> i64 {
    let bits = (0..i64::BITS).rev().map(|bit| (prime - 2) >> bit & 1 == 1);
    bits.fold(1, |power, is_set| power * power % prime * if is_set { value } else { 1 } % prime)
}
