//! Multiplies long polynomials with integer coefficients, by the number-theoretic transform.
//!
//! The transform works modulo one prime. Coefficients are cut into digits if that is needed to keep
//! every sum of products under half the prime, so the result is exact.

use num_bigint::{BigInt, Sign};

use super::Number;
use crate::error::Result;
use crate::memory;
use crate::poll::Poll;

/// 2^64 - 2^32 + 1, which has roots of unity of order 2^32, and a generator of its units.
const PRIME: u64 = 0xffff_ffff_0000_0001;
const GENERATOR: u64 = 7;

/// A sum of fewer bits is known from its residue, sign and all.
const SUM_BITS: u32 = 62;

/// Two bytes, so that any transform that fits in memory keeps its sums within `SUM_BITS`.
const DIGIT_BITS: u32 = 16;
const MOST_POINTS: usize = 1 << (SUM_BITS - 2 * DIGIT_BITS);

/// Nanoseconds for one multiplication, addition and subtraction of residues.
const BUTTERFLY: usize = 4;

/// A polynomial's terms, by rising degree.
type Terms<'a> = &'a [(usize, Number)];

/// How two factors are laid out for the transform.
pub(super) struct Convolution<'a> {
    factors: [Terms<'a>; 2],
    /// The points for each degree. If there is one, coefficients are not cut.
    stride: usize,
    pub points: usize,
}

impl<'a> Convolution<'a> {
    /// `None` unless both factors have terms, and all are integers.
    pub fn new(factors: [Terms<'a>; 2]) -> Option<Self> {
        let bits = [widest(factors[0])?, widest(factors[1])?];
        let summands = factors[0].len().min(factors[1].len());
        let is_narrow = bits[0] + bits[1] + u64::from(summands.ilog2()) < u64::from(SUM_BITS);
        let digits = bits.map(|bits| bits.div_ceil(DIGIT_BITS.into()) as usize);
        let stride = if is_narrow { 1 } else { digits[0] + digits[1] };
        let degrees = factors.map(|terms| terms[terms.len() - 1].0 - terms[0].0);
        let points = (degrees[0] + degrees[1] + 1).checked_mul(stride)?;
        (points <= MOST_POINTS).then(|| Self { factors, stride, points: points.next_power_of_two() })
    }

    /// The time of a product with so many points: three transforms, and a few passes.
    pub fn nanoseconds(points: usize) -> usize {
        BUTTERFLY * points * (3 * points.max(1).ilog2() as usize / 2 + 6)
    }

    /// The terms of the product that are not zero, up to a degree.
    pub fn product(&self, max_degree: usize, watch: &mut impl Poll) -> Result<Vec<(usize, Number)>> {
        let roots = roots_of_unity(self.points / 2, watch)?;
        let mut values = self.transformed(self.factors[0], &roots, watch)?;
        let scale = power(self.points as u64, PRIME - 2);
        for (value, other) in values.iter_mut().zip(self.transformed(self.factors[1], &roots, watch)?) {
            *value = multiply(multiply(*value, other), scale);
            watch.after_steps(1)?;
        }
        // The transposed transform inverts it, but for the order of the points.
        for level in 0..self.points.ilog2() {
            butterflies(&mut values, 1 << level, &roots, watch, |a, b, root| {
                [add(a, b), multiply(subtract(a, b), root)]
            })?;
        }
        values[1..].reverse();

        let (least, mut terms) = (self.factors[0][0].0 + self.factors[1][0].0, Vec::new());
        for (degree, digits) in (least..=max_degree).zip(values.chunks_exact(self.stride)) {
            terms.extend(Some((degree, from_digits(digits))).filter(|(_, value)| !value.is_zero()));
            watch.after_vertex(self.stride)?;
        }
        Ok(terms)
    }

    /// A factor's values at the roots of unity.
    fn transformed(&self, terms: Terms, roots: &[u64], watch: &mut impl Poll) -> Result<Vec<u64>> {
        let mut values = memory::zeroed(self.points)?;
        for (degree, value) in terms {
            let digits = &mut values[(degree - terms[0].0) * self.stride..][..self.stride];
            match (value, digits) {
                (Number::Small(value), [whole]) => *whole = residue(value.unsigned_abs(), *value < 0),
                (_, digits) => to_digits(&value.to_bigint().unwrap_or_default(), digits),
            }
            watch.after_vertex(self.stride)?;
        }
        for level in (0..self.points.ilog2()).rev() {
            butterflies(&mut values, 1 << level, roots, watch, |a, b, root| {
                let turned = multiply(b, root);
                [add(a, turned), subtract(a, turned)]
            })?;
        }
        Ok(values)
    }
}

/// The most bits in the absolute value of a coefficient, if there are some and all are integers.
fn widest(terms: Terms) -> Option<u64> {
    let bits = |value: &Number| match value {
        Number::Small(value) => Some(u64::from(u64::BITS - value.unsigned_abs().leading_zeros())),
        Number::Big(value) => Some(value.bits()),
        _ => None,
    };
    terms.iter().try_fold(bits(&terms.first()?.1)?, |most, (_, value)| Some(most.max(bits(value)?)))
}

/// Every digit has the sign of the whole.
fn to_digits(value: &BigInt, digits: &mut [u64]) {
    let (sign, bytes) = value.to_bytes_le();
    for (digit, pair) in digits.iter_mut().zip(bytes.chunks(2)) {
        let magnitude = u16::from_le_bytes([pair[0], pair.get(1).copied().unwrap_or(0)]);
        *digit = residue(magnitude.into(), sign == Sign::Minus);
    }
}

/// These digits are sums of products, of either sign, which have yet to be carried.
fn from_digits(digits: &[u64]) -> Number {
    let signed = |digit: u64| i128::from(digit) - if digit > PRIME / 2 { i128::from(PRIME) } else { 0 };
    if let [whole] = *digits {
        return signed(whole).into();
    }
    let (mut bytes, mut carry) = (Vec::with_capacity(2 * digits.len() + 16), 0);
    for &digit in digits {
        carry += signed(digit);
        bytes.extend((carry as u16).to_le_bytes());
        carry >>= DIGIT_BITS;
    }
    bytes.extend(carry.to_le_bytes());
    BigInt::from_signed_bytes_le(&bytes).into()
}

/// One level of a transform, which mixes the points that are `half` apart.
#[inline(always)]
fn butterflies(
    values: &mut [u64],
    half: usize,
    roots: &[u64],
    watch: &mut impl Poll,
    mix: impl Fn(u64, u64, u64) -> [u64; 2],
) -> Result<()> {
    for (block, &root) in values.chunks_exact_mut(2 * half).zip(roots) {
        let (lower, upper) = block.split_at_mut(half);
        for (a, b) in lower.iter_mut().zip(upper) {
            [*a, *b] = mix(*a, *b, root);
            watch.after_steps(1)?;
        }
    }
    Ok(())
}

/// Half of the roots of unity of order `2 * count`, in the order of their exponents' reversed bits.
fn roots_of_unity(count: usize, watch: &mut impl Poll) -> Result<Vec<u64>> {
    let mut roots = vec![1];
    memory::reserve_exact(&mut roots, count)?;
    while roots.len() < count {
        let finer = power(GENERATOR, (PRIME - 1) / (4 * roots.len() as u64));
        for coarser in 0..roots.len() {
            roots.push(multiply(roots[coarser], finer));
            watch.after_steps(1)?;
        }
    }
    Ok(roots)
}

fn residue(magnitude: u64, is_negative: bool) -> u64 {
    if is_negative { subtract(0, magnitude) } else { magnitude }
}

#[inline(always)]
fn subtract(a: u64, b: u64) -> u64 {
    let (difference, borrowed) = a.overflowing_sub(b);
    difference.wrapping_add(std::hint::select_unpredictable(borrowed, PRIME, 0))
}

#[inline(always)]
fn add(a: u64, b: u64) -> u64 {
    subtract(a, PRIME - b)
}

#[inline(always)]
fn multiply(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    let (low, middle, high) = (product as u64, u64::from((product >> 64) as u32), (product >> 96) as u64);
    // Modulo the prime, 2^64 is 2^32 - 1, and 2^96 is -1.
    add(subtract(low.min(low.wrapping_sub(PRIME)), high), (middle << 32) - middle)
}

fn power(base: u64, exponent: u64) -> u64 {
    (0..u64::BITS).rev().fold(1, |result, bit| {
        let square = multiply(result, result);
        if exponent >> bit & 1 == 1 { multiply(square, base) } else { square }
    })
}
