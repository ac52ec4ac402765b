//! Integers from their residues modulo some primes, by Garner's algorithm.

use crate::error::{Error, Result};
use crate::poll::Poll;
use crate::ring::Number;
use crate::ring::primes::{inverse, primes_from, residue};

#[derive(Default)]
pub struct Moduli {
    pub primes: Vec<i64>,
    /// For each, the inverse of the product of those before it.
    inverses: Vec<i64>,
}

impl Moduli {
    /// The primes from about the `largest` down, until their product has so many bits.
    pub fn new(largest: i64, mut bits: f64, watch: &mut impl Poll) -> Result<Self> {
        let mut candidates = primes_from(largest);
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
