//! The numbers in a tree's tables, and the sums of products of their polynomials.

use std::marker::PhantomData;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::engines::frontier::passes::Lane;
use crate::error::Result;
use crate::ring::ROUNDER;
use crate::ring::primes::{residue, times};
use crate::ring::{Number, Ring};
use crate::run::{Poll, Watch};
use crate::simd::{F64x8, Level, Simd, dispatch};

/// The primes of one pass, and their bits. So many products of residues add up exactly in a float.
pub(super) const LANES: usize = 8;
pub(super) const PRIME_BITS: u32 = 24;
const MOST_TERMS: usize = 120;

/// Two polynomials, and the place in a sum of the product of their first terms. That may lie before its start.
pub(super) struct Product<'a, T> {
    pub factors: [&'a [T]; 2],
    pub offset: isize,
}

pub(super) trait Coefficients: Sync {
    type Value: Clone + Default + Send + Sync + Serialize + DeserializeOwned + 'static;

    fn one(&self) -> Self::Value;

    /// That of an edge.
    fn weight(&self, weight: &Number) -> Self::Value;

    /// Adds as much of each product as the sum has room for.
    fn add_products<'a>(
        &self,
        sum: &mut [Self::Value],
        products: impl Iterator<Item = Product<'a, Self::Value>>,
        watch: &mut Watch,
    ) -> Result<()>;

    /// The number in each of its lanes.
    fn numbers(&self, value: &Self::Value) -> impl Iterator<Item = Number>;
}

/// Floats, or integers of any size.
pub(super) struct Plain<R>(pub PhantomData<R>);

impl<R: Ring + Serialize + DeserializeOwned> Coefficients for Plain<R> {
    type Value = R;

    fn one(&self) -> R {
        R::one()
    }

    fn weight(&self, weight: &Number) -> R {
        R::lift(weight)
    }

    fn add_products<'a>(
        &self,
        sum: &mut [R],
        products: impl Iterator<Item = Product<'a, R>>,
        watch: &mut Watch,
    ) -> Result<()> {
        for Product { factors: [a, b], offset } in products {
            let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
            for (place, factor) in (offset..).zip(short) {
                let [skipped, start] = [-place, place].map(|own| own.max(0) as usize);
                let (sums, terms) =
                    (sum.get_mut(start..).unwrap_or_default(), long.get(skipped..).unwrap_or_default());
                sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor.clone() * term.clone());
                watch.after_products(1 + terms.len() / 4, R::IS_NATIVE)?;
            }
        }
        Ok(())
    }

    fn numbers(&self, value: &R) -> impl Iterator<Item = Number> {
        std::iter::once(value.clone().into_number())
    }
}

/// Integers modulo some primes, each within about half its prime of zero.
pub(super) struct Residues {
    lanes: [Lane; LANES],
    level: Level,
}

type Lanes = [f64; LANES];

impl Residues {
    /// The weight of an edge is multiplied by the lane's point.
    pub fn new(lanes: [Lane; LANES], level: Level) -> Self {
        Self { lanes, level }
    }

    #[inline(always)]
    fn reduce<S: Simd>(simd: S, values: &mut [Lanes], primes: &Lanes) {
        // A sum with this has no digits left for a fraction.
        let rounder = F64x8::splat(simd, ROUNDER);
        let (inverses, primes) = (F64x8::load(simd, &primes.map(f64::recip)), F64x8::load(simd, primes));
        for value in values {
            let own = F64x8::load(simd, value);
            *value = (own - (own * inverses + rounder - rounder) * primes).to_array();
        }
    }

    /// Adds `N` terms times a polynomial. The product of the first ones belongs at `offset`.
    #[inline(always)]
    fn add_multiple<S: Simd, const N: usize>(
        simd: S,
        sum: &mut [Lanes],
        terms: &[Lanes; N],
        long: &[Lanes],
        offset: isize,
    ) {
        let zero = F64x8::splat(simd, 0.0);
        let (skipped, start) = ((-offset).max(0) as usize, offset.max(0) as usize);
        let (mut factors, mut window) = ([zero; N], [zero; N]);
        for back in 0..N {
            factors[back] = F64x8::load(simd, &terms[back]);
            if let Some(term) = long.get(skipped.wrapping_sub(back + 1)) {
                window[back] = F64x8::load(simd, term);
            }
        }
        let sums = sum.get_mut(start..).unwrap_or_default();
        for (sum, place) in sums.iter_mut().zip(skipped..long.len() + N - 1) {
            for back in (1..N).rev() {
                window[back] = window[back - 1];
            }
            window[0] = if place < long.len() { F64x8::load(simd, &long[place]) } else { zero };
            let mut total = F64x8::load(simd, sum);
            for back in 0..N {
                total = factors[back].mul_add(window[back], total);
            }
            *sum = total.to_array();
        }
    }
}

impl Coefficients for Residues {
    type Value = Lanes;

    fn one(&self) -> Lanes {
        [1.0; LANES]
    }

    fn weight(&self, weight: &Number) -> Lanes {
        self.lanes.map(|Lane { prime, point }| match weight {
            Number::Small(1) if 2 * point < prime => point as f64,
            _ => residue(&Number::Small(times(residue(weight, prime), point, prime)), prime) as f64,
        })
    }

    fn add_products<'a>(
        &self,
        sum: &mut [Lanes],
        products: impl Iterator<Item = Product<'a, Lanes>>,
        watch: &mut Watch,
    ) -> Result<()> {
        dispatch!(self.level, simd => {
            let (primes, mut added) = (&self.lanes.map(|lane| lane.prime as f64), 0);
            for Product { factors: [a, b], mut offset } in products {
                let (mut short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
                while let Some(single) = short.first_chunk::<1>() {
                    if added + 4 > MOST_TERMS {
                        Self::reduce(simd, sum, primes);
                        added = 0;
                    }
                    let taken = if let Some(several) = short.first_chunk::<4>() {
                        Self::add_multiple(simd, sum, several, long, offset);
                        4
                    } else {
                        Self::add_multiple(simd, sum, single, long, offset);
                        1
                    };
                    (short, offset, added) = (&short[taken..], offset + taken as isize, added + taken);
                    watch.after_steps(1 + long.len() / 4)?;
                }
            }
            Self::reduce(simd, sum, primes);
            Ok(())
        })
    }

    fn numbers(&self, value: &Lanes) -> impl Iterator<Item = Number> {
        value.map(|lane| Number::Small(lane as i64)).into_iter()
    }
}
