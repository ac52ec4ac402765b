//! Integers from their residues modulo some primes, by the Chinese remainder theorem.

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use serde::{Deserialize, Serialize};

use super::Number;

/// No odd composite below 3 * 10^14 passes Miller and Rabin's test to all these bases.
const WITNESSES: [i64; 7] = [2, 3, 5, 7, 11, 13, 17];

/// The greatest `count` primes below `2^bits`. There are at most 48 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Primes {
    pub bits: u32,
    pub count: u32,
}

impl Primes {
    /// Enough to tell apart the integers whose absolute values have up to `needed` bits.
    pub fn holding(needed: f64, bits: u32) -> Self {
        // A few thousand primes lie within a twentieth of a bit of the greatest.
        let each = f64::from(bits) - if needed < 5e4 { 0.05 } else { 1.0 };
        Self { bits, count: ((needed + 2.0) / each).ceil() as u32 }
    }

    /// Whether there are so many that have all their bits.
    pub fn exist(self) -> bool {
        (2..=48).contains(&self.bits) && u64::from(self.count) < (1 << self.bits) / u64::from(2 * self.bits)
    }

    pub fn list(self) -> Vec<i64> {
        primes_from((1 << self.bits) - 1).take(self.count as usize).collect()
    }

    pub fn product(self) -> BigInt {
        self.list().into_iter().fold(BigInt::from(1), |product, prime| product * prime)
    }
}

/// The odd primes from about the `largest` down.
pub(crate) fn primes_from(largest: i64) -> impl Iterator<Item = i64> {
    (3..=largest | 1).rev().step_by(2).filter(|&odd| is_prime(odd))
}

fn is_prime(odd: i64) -> bool {
    let twos = (odd - 1).trailing_zeros();
    let passes = |&witness: &i64| {
        let first = power(witness, (odd - 1) >> twos, odd);
        let mut squares = std::iter::successors(Some(first), |&value| Some(times(value, value, odd)));
        first == 1 || squares.by_ref().take(twos as usize).any(|value| value == odd - 1)
    };
    WITNESSES.contains(&odd) || WITNESSES.iter().all(passes)
}

/// The multiple of all the other primes in a `product` that is one modulo this one.
pub(crate) fn crt_unit(product: &BigInt, prime: i64) -> BigInt {
    let others = product / prime;
    let rest = (&others % prime).to_i64().unwrap_or(0);
    others * inverse(rest, prime)
}

/// Within half an odd `modulus` of zero.
pub(crate) fn residue(integer: &Number, modulus: i64) -> i64 {
    let rest = match integer {
        Number::Big(big) => (&**big % modulus).to_i64().unwrap_or(0),
        _ => integer.low_bits() as i64 % modulus,
    };
    (rest + modulus + modulus / 2) % modulus - modulus / 2
}

/// A product that is not negative.
pub(crate) fn times(a: i64, b: i64, modulus: i64) -> i64 {
    (i128::from(a) * i128::from(b)).rem_euclid(modulus.into()) as i64
}

fn power(base: i64, exponent: i64, modulus: i64) -> i64 {
    (0..i64::BITS - exponent.leading_zeros()).rev().fold(1, |result, bit| {
        let square = times(result, result, modulus);
        if exponent >> bit & 1 == 1 { times(square, base, modulus) } else { square }
    })
}

/// By Fermat's little theorem.
pub(crate) fn inverse(value: i64, prime: i64) -> i64 {
    power(value, prime - 2, prime)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_primes_are_those_of_trial_division_and_of_the_tables() {
        let by_trial = (3..20_000i64).rev().filter(|n| (2..=n.isqrt()).all(|divisor| n % divisor != 0));
        assert!(primes_from(19_999).eq(by_trial));
        // OEIS A013603 has the distance from a power of two down to the next prime.
        assert_eq!(Primes { bits: 48, count: 1 }.list(), [(1 << 48) - 59]);
        assert_eq!(Primes { bits: 24, count: 1 }.list(), [(1 << 24) - 3]);
    }

    #[test]
    fn there_are_enough_for_the_bits() {
        for (needed, bits) in [(0.0, 24), (21.9, 24), (4.9e4, 24), (6e4, 24), (46.0, 48), (3000.0, 48)] {
            assert!(Primes::holding(needed, bits).product().bits() as f64 >= needed + 2.0);
        }
    }
}
