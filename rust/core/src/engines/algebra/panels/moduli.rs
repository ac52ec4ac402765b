//! Integers from their residues modulo some primes, by Garner's algorithm.

use num_traits::ToPrimitive;

use crate::error::{Error, Result};
use crate::poll::Poll;
use crate::ring::Number;

#[derive(Default)]
pub struct Moduli {
    pub primes: Vec<i64>,
    /// For each, the inverse of the product of those before it.
    inverses: Vec<i64>,
}

impl Moduli {
    /// The primes from about the `largest` down, until their product has so many bits.
    pub fn new(largest: i64, mut bits: f64, watch: &mut impl Poll) -> Result<Self> {
        let is_prime = |odd: &i64| (3..=odd.isqrt()).step_by(2).all(|divisor| odd % divisor != 0);
        let mut candidates = (3..=largest | 1).rev().step_by(2).filter(is_prime);
        let mut moduli = Self::default();
        while bits > 0.0 {
            let too_long = || Error::Memory("the weights have too many digits for the algebra engine".into());
            let prime = candidates.next().ok_or_else(too_long)?;
            let product = moduli.primes.iter().fold(1, |product, earlier| product * earlier % prime);
            moduli.inverses.push(inverse(product, prime));
            moduli.primes.push(prime);
            bits -= (prime as f64).log2();
            watch.after_steps(10_000 + moduli.primes.len())?;
        }
        Ok(moduli)
    }

    /// How many of them have so many bits together.
    pub fn needed(&self, mut bits: f64) -> usize {
        let is_needed = |prime: &&i64| {
            let was_missing = bits > 0.0;
            bits -= (**prime as f64).log2();
            was_missing
        };
        self.primes.iter().take_while(is_needed).count()
    }

    /// The integer that is nearest to a `guess` among those with these residues modulo the first primes.
    pub fn nearest(&self, mut guess: Number, residues: impl Iterator<Item = i64>) -> Number {
        let mut radix = Number::ONE;
        for ((wanted, &prime), inverse) in residues.zip(&self.primes).zip(&self.inverses) {
            let lacking = (wanted - residue(&guess, prime)) % prime;
            guess += &radix * &Number::Small(residue(&Number::Small(lacking * inverse), prime));
            radix = &radix * &Number::Small(prime);
        }
        guess
    }
}

/// Within half an odd `modulus` of zero.
pub fn residue(integer: &Number, modulus: i64) -> i64 {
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
