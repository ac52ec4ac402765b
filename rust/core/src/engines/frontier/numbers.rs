//! Rows of numbers, each a few machine words, that are added to one another.
//!
//! Integers are in two's complement, and gain a word before they could overflow.

use num_bigint::BigInt;
use num_complex::Complex64;

use crate::error::Result;
use crate::memory;
use crate::ring::{Kind, Number};
use crate::run::{Poll, Watch};

/// The words that are written between two looks at the watch.
const STRETCH: usize = 1 << 17;

/// The words that one vector instruction copies or adds.
pub(super) const WORDS_PER_STEP: usize = 4;

#[derive(Clone, Default)]
pub(super) struct PackedNumbers {
    kind: Kind,
    /// The words of each. With none, only the states are followed.
    pub limbs: usize,
    /// No integer needs more, with its sign.
    bits: usize,
    words: Vec<u64>,
}

/// What extends a two's complement number whose last word is this.
fn sign_of(word: u64) -> u64 {
    (word as i64 >> 63) as u64
}

impl PackedNumbers {
    /// The single number one, or with no `kind` no numbers at all.
    pub fn one(kind: Option<Kind>) -> Self {
        let words = match kind {
            None => vec![],
            Some(Kind::Exact) => vec![1],
            Some(Kind::Real) => vec![1f64.to_bits()],
            Some(Kind::Complex) => vec![1f64.to_bits(), 0],
        };
        Self { kind: kind.unwrap_or_default(), limbs: words.len(), bits: 2, words }
    }

    pub fn bytes(&self) -> usize {
        8 * self.words.capacity()
    }

    /// Makes these so many zeros, of the same format as `other`.
    pub fn reset(&mut self, other: &Self, count: usize, watch: &mut Watch) -> Result<()> {
        (self.kind, self.limbs, self.bits) = (other.kind, other.limbs, other.bits);
        self.words.clear();
        memory::reserve_exact(&mut self.words, count * self.limbs)?;
        while let stretch @ 1.. = STRETCH.min(count * self.limbs - self.words.len()) {
            self.words.resize(self.words.len() + stretch, 0);
            watch.after_steps(stretch / WORDS_PER_STEP)?;
        }
        Ok(())
    }

    /// Appends some of `other`, which must not be wider.
    pub fn extend(&mut self, other: &Self, start: usize, count: usize) -> Result<()> {
        memory::reserve(&mut self.words, count * self.limbs)?;
        let words = &other.words[start * other.limbs..][..count * other.limbs];
        self.bits = self.bits.max(other.bits);
        if other.limbs == self.limbs {
            self.words.extend_from_slice(words);
            return Ok(());
        }
        for number in words.chunks_exact(other.limbs) {
            self.words.extend_from_slice(number);
            self.words
                .extend(std::iter::repeat_n(sign_of(number[other.limbs - 1]), self.limbs - other.limbs));
        }
        Ok(())
    }

    /// The words that each number needs if it is to grow by so many bits.
    pub fn limbs_for(&mut self, growth: usize) -> usize {
        if self.kind != Kind::Exact || self.limbs == 0 {
            return self.limbs;
        }
        if self.bits + growth > 64 * self.limbs {
            let tops = self.words.chunks_exact(self.limbs).map(|number| number[self.limbs - 1]);
            self.bits = 64 * self.limbs + 1
                - tops.fold(0, |all, top| all | (top ^ sign_of(top))).leading_zeros() as usize;
        }
        self.bits += growth;
        self.bits.div_ceil(64).max(self.limbs)
    }

    pub fn widen(&mut self, limbs: usize, watch: &mut Watch) -> Result<()> {
        if limbs > self.limbs {
            let count = self.words.len() / self.limbs;
            let mut wider = Self { limbs, words: Vec::new(), ..*self };
            memory::reserve_exact(&mut wider.words, count * limbs)?;
            for start in (0..count).step_by(STRETCH.div_ceil(limbs)) {
                let stretch = STRETCH.div_ceil(limbs).min(count - start);
                wider.extend(self, start, stretch)?;
                watch.after_steps(stretch * limbs)?;
            }
            *self = wider;
        }
        Ok(())
    }

    pub fn get(&self, place: usize) -> Number {
        match (self.kind, &self.words[place * self.limbs..][..self.limbs]) {
            (Kind::Real, &[real]) => f64::from_bits(real).into(),
            (Kind::Complex, &[re, im]) => Complex64::new(f64::from_bits(re), f64::from_bits(im)).into(),
            (_, &[word]) => Number::Small(word as i64),
            (_, words) => {
                let bytes = Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
                BigInt::from_signed_bytes_le(&bytes).into()
            }
        }
    }

    /// Adds `factor` times `count` numbers of `other`, which has the same format.
    #[inline(always)]
    pub fn add(&mut self, place: usize, (other, start): (&Self, usize), count: usize, factor: &Number) {
        let limbs = self.limbs;
        let sums = &mut self.words[place * limbs..][..count * limbs];
        let terms = &other.words[start * limbs..][..count * limbs];
        match (self.kind, limbs, factor) {
            (Kind::Exact, 1, Number::Small(1)) => {
                sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum = sum.wrapping_add(*term))
            }
            (Kind::Exact, 2, Number::Small(1)) => add_double_words(sums, terms, |term| term),
            _ => add_multiple((self.kind, limbs), sums, terms, factor),
        }
    }
}

#[inline(always)]
fn add_double_words(sums: &mut [u64], terms: &[u64], scale: impl Fn(u128) -> u128) {
    let join = |[low, high]: [u64; 2]| u128::from(high) << 64 | u128::from(low);
    for (sum, term) in sums.as_chunks_mut().0.iter_mut().zip(terms.as_chunks().0) {
        let total = join(*sum).wrapping_add(scale(join(*term)));
        *sum = [total as u64, (total >> 64) as u64];
    }
}

fn add_multiple((kind, limbs): (Kind, usize), sums: &mut [u64], terms: &[u64], factor: &Number) {
    match (kind, limbs, factor) {
        (Kind::Real, ..) => {
            let (factor, sums) = (factor.to_complex().re, bytemuck::cast_slice_mut::<_, f64>(sums));
            sums.iter_mut().zip(terms).for_each(|(sum, &term)| *sum += factor * f64::from_bits(term));
        }
        (Kind::Complex, ..) => {
            let (factor, sums) = (factor.to_complex(), bytemuck::cast_slice_mut::<_, [f64; 2]>(sums));
            for (sum, &[re, im]) in sums.iter_mut().zip(bytemuck::cast_slice::<_, [f64; 2]>(terms)) {
                let product = factor * Complex64::new(re, im);
                *sum = [sum[0] + product.re, sum[1] + product.im];
            }
        }
        (_, 1, &Number::Small(factor)) => {
            sums.iter_mut()
                .zip(terms)
                .for_each(|(sum, term)| *sum = sum.wrapping_add(term.wrapping_mul(factor as u64)));
        }
        (_, 2, &Number::Small(factor)) => {
            add_double_words(sums, terms, |term| term.wrapping_mul(factor as u128))
        }
        (_, 3, &Number::Small(factor @ 0..)) => add_long(3, sums, terms, (false, &[factor as u64])),
        (_, _, &Number::Small(factor)) => {
            add_long(limbs, sums, terms, (factor < 0, &[factor.unsigned_abs()]))
        }
        _ => {
            let (sign, digits) = factor.to_bigint().unwrap_or_default().to_u64_digits();
            add_long(limbs, sums, terms, (sign == num_bigint::Sign::Minus, &digits));
        }
    }
}

/// Long multiplication. To subtract, it adds to the complement.
#[inline(always)]
fn add_long(limbs: usize, sums: &mut [u64], terms: &[u64], (negative, digits): (bool, &[u64])) {
    let flip = 0u64.wrapping_sub(negative.into());
    for (sum, term) in sums.chunks_exact_mut(limbs).zip(terms.chunks_exact(limbs)) {
        for (shift, &digit) in digits.iter().enumerate().take(limbs) {
            let mut carry = 0;
            for (word, &limb) in sum[shift..].iter_mut().zip(term) {
                let total = u128::from(limb) * u128::from(digit) + u128::from(*word ^ flip) + carry;
                (*word, carry) = (total as u64 ^ flip, total >> 64);
            }
        }
    }
}
