//! Adds the counts of one table to those of the next, move by move.

use num_bigint::Sign;
use num_complex::Complex64;

use super::numbers::{
    self, Format, MOST_BITS, Modulus, POINTS, RADIX, Shape, WORDS_PER_STEP, from_float, to_float,
};
use super::{Row, Table};
use crate::engines::frontier::sweep::limits::SweepLimits;
use crate::engines::frontier::sweep::states::{Map, UNCHANGED, Way};
use crate::engines::frontier::sweep::steps::too_wide;
use crate::error::Result;
use crate::ring::Number;
use crate::ring::primes::residue;
use crate::run::{Poll, Watch};
use crate::simd::dispatch;

/// A way between two rows.
#[derive(Clone, Copy)]
pub struct Move {
    pub from: u32,
    pub to: u32,
    pub way: Way,
}

pub struct Transfer<'a> {
    pub moves: &'a [Move],
    /// Of the link with each class. Empty if all weigh one.
    pub weights: &'a [Number],
    pub is_backward: bool,
    pub limits: &'a SweepLimits,
    /// What the thread holds beside the new words.
    pub held: usize,
}

/// Some counts, and those to which a move adds them.
struct Span<'a> {
    source: &'a [i64],
    target: &'a mut [i64],
    widths: [usize; 2],
    /// Between their pairings, unless those stay in place.
    pairs: Option<&'a [[u32; 2]]>,
}

impl Span<'_> {
    #[inline(always)]
    fn take(&mut self, [from, to]: [usize; 2]) -> Self {
        let (source, target);
        (source, self.source) = self.source.split_at(from);
        (target, self.target) = std::mem::take(&mut self.target).split_at_mut(to);
        Self { source, target, ..*self }
    }

    /// Replaces each word of the target with a function of it and of the source's.
    #[inline(always)]
    fn add(self, sum: impl Fn(i64, i64) -> i64) {
        let Self { mut source, mut target, widths: [from, to], pairs } = self;
        let Some(pairs) = pairs else {
            if let ([term], [old]) = (source, &mut *target) {
                *old = sum(*old, *term);
            } else {
                target.iter_mut().zip(source).for_each(|(old, &term)| *old = sum(*old, term));
            }
            return;
        };
        // Several lines share the reading of the pairs.
        while source.len() >= 4 * from {
            (source, target) = add_lines::<4>(source, target, [from, to], pairs, &sum);
        }
        if source.len() >= 2 * from {
            (source, target) = add_lines::<2>(source, target, [from, to], pairs, &sum);
        }
        if source.len() >= from {
            add_lines::<1>(source, target, [from, to], pairs, &sum);
        }
    }

    /// Shows the places of the first words of each pair of numbers. Each further plane is a width on.
    #[inline(always)]
    fn each_number(self, planes: [usize; 2], mut visit: impl FnMut(&[i64], &mut [i64], [usize; 2])) {
        let Self { source, target, widths, pairs } = self;
        let targets = target.chunks_exact_mut(planes[1] * widths[1]);
        for (source, target) in source.chunks_exact(planes[0] * widths[0]).zip(targets) {
            for place in 0..pairs.map_or(widths[0], <[_]>::len) {
                let [from, to] = pairs.map_or([place; 2], |pairs| pairs[place].map(|own| own as usize));
                visit(&source[from..], &mut target[to..], widths);
            }
        }
    }
}

/// Adds the first `N` lines, and returns the others.
#[inline(always)]
fn add_lines<'a, const N: usize>(
    mut source: &'a [i64],
    mut target: &'a mut [i64],
    [from, to]: [usize; 2],
    pairs: &[[u32; 2]],
    sum: &impl Fn(i64, i64) -> i64,
) -> (&'a [i64], &'a mut [i64]) {
    let (mut terms, mut sums) = ([&[][..]; N], [(); N].map(|()| &mut [][..]));
    for line in 0..N {
        (terms[line], source) = source.split_at(from);
        (sums[line], target) = std::mem::take(&mut target).split_at_mut(to);
    }
    for &[from, to] in pairs {
        for line in 0..N {
            sums[line][to as usize] = sum(sums[line][to as usize], terms[line][from as usize]);
        }
    }
    (source, target)
}

impl Transfer<'_> {
    /// Fills `new`, whose rows have their places. No row has more than `ways` to it.
    pub fn apply(
        &self,
        [old, new]: [&mut Table; 2],
        (ways, numbers): (u32, usize),
        watch: &mut Watch,
    ) -> Result<()> {
        let (level, format) = (self.limits.level, old.shape.format);
        let residues = match format {
            Format::Residues { prime, .. } => {
                self.weights.iter().map(|weight| Number::Small(residue(weight, prime))).collect()
            }
            _ => Vec::new(),
        };
        let weights: &[Number] = if residues.is_empty() { self.weights } else { &residues };
        let point = if let Format::Residues { first_point: Some(first), .. } = format { first } else { 0 };
        let growth = u64::from(ways).next_power_of_two().ilog2()
            + 2 * weights.iter().map(Number::bits).max().unwrap_or(0) as u32
            + if point > 0 { Number::Small(point + POINTS as i64).bits() as u32 } else { 0 };
        let fits = !old.has_numbers() || old.make_room(growth, self.limits.sizes.stride, level, watch)?;
        new.shape = match format {
            Format::Absent | Format::Reals | Format::Complexes => old.shape,
            _ if fits => Shape { bits: old.shape.bits + growth, ..old.shape },
            Format::Residues { .. } => Shape { bits: RADIX, ..old.shape },
            Format::Integers => {
                let more = (old.top_bits(self.limits.sizes.stride) + growth + 2).saturating_sub(MOST_BITS);
                Shape { format, planes: old.shape.planes + more.div_ceil(RADIX) as usize, bits: MOST_BITS }
            }
        };
        let words = numbers * new.shape.planes;
        self.limits.memory.check(self.held + 8 * words.saturating_sub(new.words.capacity()))?;
        numbers::fill_with_zeros(&mut new.words, words, Some(&self.limits.spare), watch)?;

        let planes = [old.shape.planes, new.shape.planes];
        let factor = |Way { times, links, .. }: Way| {
            let weights = links.iter().filter_map(|&class| weights.get(class as usize));
            weights.fold(Number::Small(times.into()), |factor, weight| &factor * weight)
        };
        match format {
            Format::Absent => Ok(()),
            Format::Reals | Format::Complexes => self.add_floats([old, new], watch),
            _ if fits && point == 0 => {
                let weights = small(weights);
                dispatch!(level, _ => self.each_span(old, new, 1, watch, #[inline(always)] |way, span| {
                    match product(&weights, way.links, 1) * i64::from(way.times) {
                        1 => span.add(|sum, term| sum + term),
                        factor => span.add(|sum, term| sum + factor * term),
                    }
                }))
            }
            Format::Residues { prime, .. } => {
                let (weights, modulus) = (small(weights), Modulus::new(prime));
                dispatch!(level, _ => self.each_span(old, new, 2, watch, #[inline(always)] |way, mut span| {
                    let factor = way.links.iter().filter_map(|&class| weights.get(class as usize));
                    let factor = factor.fold(way.times.into(), |factor, &weight| modulus.times(factor, weight));
                    for plane in 0..planes[0] as i64 {
                        let at = if point > 0 && way.shift() > 0 { point + plane } else { 1 };
                        // At points a span has one count, with a line for each.
                        let whole = [span.source.len(), span.target.len()];
                        let own = span.take(if point > 0 { span.widths } else { whole });
                        if fits {
                            own.add(|sum, term| sum + factor * at * term);
                        } else {
                            let factor = modulus.times(factor, at);
                            own.add(|sum, term| modulus.reduced(sum + modulus.times(factor, term)));
                        }
                    }
                }))
            }
            Format::Integers => self.each_span(old, new, 16 + growth as usize / 4, watch, |way, span| {
                let digits = digits(&factor(way));
                span.each_number(planes, |source, target, widths| {
                    add_product(source, target, (planes, widths), &digits)
                })
            }),
        }
    }

    fn add_floats(&self, [old, new]: [&mut Table; 2], watch: &mut Watch) -> Result<()> {
        let weights = Vec::from_iter(self.weights.iter().map(Number::to_complex));
        if old.shape.format == Format::Reals {
            let weights = Vec::from_iter(weights.iter().map(|weight| weight.re));
            return dispatch!(self.limits.level, _ => self.each_span(old, new, 1, watch, #[inline(always)] |way, span| {
                let factor = product(&weights, way.links, 1.0) * f64::from(way.times);
                span.add(|sum, term| from_float(to_float(sum) + factor * to_float(term)))
            }));
        }
        self.each_span(old, new, 4, watch, |way, span| {
            let factor = product(&weights, way.links, Complex64::ONE) * f64::from(way.times);
            span.each_number([2; 2], |source, target, [from, to]| {
                let term = factor * Complex64::new(to_float(source[0]), to_float(source[from]));
                target[0] = from_float(to_float(target[0]) + term.re);
                target[to] = from_float(to_float(target[to]) + term.im);
            })
        })
    }

    /// Shows what each move adds to what. A word takes `effort` times as long as in a plain sum.
    #[inline(always)]
    fn each_span(
        &self,
        old: &Table,
        new: &mut Table,
        effort: usize,
        watch: &mut Watch,
        mut add: impl FnMut(Way, Span),
    ) -> Result<()> {
        let (sizes, planes) = (self.limits.sizes, [old.shape.planes, new.shape.planes]);
        let halve = |vertices: u32| (vertices >> (sizes.stride - 1)) as usize;
        for &Move { from, to, way } in self.moves {
            let (source, target, shift) = (old.rows[from as usize], new.rows[to as usize], way.shift());
            if source.is_empty() {
                continue;
            }
            let [mut least, most] =
                [target.least.max(source.least + shift), target.most.min(source.most + shift)];
            // A count at the cap stays there.
            let mut is_capped = source.most + shift > sizes.cap && !target.is_empty();
            if least > most && !is_capped {
                continue;
            }
            let map = match way.map {
                ..=UNCHANGED => None,
                number => Some(self.limits.pairings.map(number, self.is_backward, watch)?),
            };
            if let Some(map) = map.filter(|map| !map.strays.is_empty()) {
                check_strays(old, &source, map, sizes.stride)?;
            }
            let widths = [source.width as usize, target.width as usize];
            while least <= most || is_capped {
                let (first, counts) = match least <= most {
                    true => ([least - shift, least], 1 + halve(most - least)),
                    false => ([sizes.cap; 2], usize::from(std::mem::take(&mut is_capped))),
                };
                least = u32::MAX;
                let words = |side: usize, row: &Row| {
                    let start = row.start as usize + halve(first[side] - row.least) * widths[side];
                    start * planes[side]..(start + counts * widths[side]) * planes[side]
                };
                let (source, target) = (&old.words[words(0, &source)], &mut new.words[words(1, &target)]);
                watch.after_steps(1 + source.len() * effort / WORDS_PER_STEP)?;
                add(way, Span { source, target, widths, pairs: map.map(|map| &map.pairs[..]) });
            }
        }
        Ok(())
    }
}

impl Table {
    /// No integer exceeds two to this power, times the worth of the last plane. The carries have been passed on.
    fn top_bits(&self, stride: u32) -> u32 {
        let of_row = |row: &Row| {
            let lines = self.words_of(row, stride).chunks_exact(row.width as usize);
            lines.skip(self.shape.planes - 1).step_by(self.shape.planes).map(numbers::measured).max()
        };
        self.rows.iter().filter_map(of_row).max().unwrap_or(0) + 1
    }
}

fn small(weights: &[Number]) -> Vec<i64> {
    weights.iter().map(|weight| weight.low_bits() as i64).collect()
}

/// Of the weights of the links, if there are weights.
#[inline(always)]
fn product<T: Copy + std::ops::Mul<Output = T>>(weights: &[T], links: [u8; 2], one: T) -> T {
    if weights.is_empty() { one } else { weights[links[0] as usize] * weights[links[1] as usize] }
}

/// A drawing of the graph has shown that some pairings cannot occur. No count rests on that alone.
#[cold]
fn check_strays(table: &Table, row: &Row, map: &Map, stride: u32) -> Result<()> {
    let mut lines = table.words_of(row, stride).chunks_exact(row.width as usize);
    let is_zero = |word: i64| word << 1 == 0;
    if lines.all(|line| map.strays.iter().all(|&stray| is_zero(line[stray as usize]))) {
        Ok(())
    } else {
        Err(too_wide())
    }
}

/// Those of an integer in the planes' radix, from the lowest. All have its sign.
fn digits(integer: &Number) -> Vec<i64> {
    let (sign, bytes) = integer.to_bigint().unwrap_or_default().to_bytes_le();
    let digit = |bytes: &[u8]| bytes.iter().rfold(0, |digit, &byte| digit << 8 | i64::from(byte));
    bytes
        .chunks(RADIX as usize / 8)
        .map(|bytes| if sign == Sign::Minus { -digit(bytes) } else { digit(bytes) })
        .collect()
}

/// Long multiplication. It passes on its carries, and the last plane takes all that is left.
#[inline(always)]
fn add_product(
    source: &[i64],
    target: &mut [i64],
    (planes, widths): ([usize; 2], [usize; 2]),
    digits: &[i64],
) {
    let column = |plane: usize| {
        let own = (plane + 1).saturating_sub(digits.len())..planes[0].min(plane + 1);
        own.map(|own| i128::from(source[own * widths[0]]) * i128::from(digits[plane - own])).sum::<i128>()
    };
    let (mut carry, last) = (0, planes[1] - 1);
    for plane in 0..last {
        carry += i128::from(target[plane * widths[1]]) + column(plane);
        target[plane * widths[1]] = carry as i64 & ((1 << RADIX) - 1);
        carry >>= RADIX;
    }
    // The sum fits a word, so what wraps does not matter.
    let rest = ((carry + column(last)) as i64).wrapping_add((column(last + 1) as i64) << RADIX);
    target[last * widths[1]] = target[last * widths[1]].wrapping_add(rest);
}
