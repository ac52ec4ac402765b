//! Multiplies the counts that lead to each state by those that lead on from it, and adds up.

use std::iter::Peekable;
use std::ops::Range;
use std::vec::IntoIter;

use num_complex::Complex64;

use super::numbers::{Format, MOST_BITS, RADIX, from_float, to_float};
use super::{Counts, Row, Table};
use crate::engines::frontier::sweep::limits::SweepLimits;
use crate::error::Result;
use crate::memory;
use crate::ring::Number;
use crate::ring::ROUNDER;
use crate::run::{Poll, Watch};
use crate::simd::{F64x8, I64x8, Simd, dispatch};

const LANES: usize = 8;

/// The bits of a word that is multiplied. A product is cut in two at this bit too.
const FACTOR_BITS: u32 = 50;

/// The most products that are added up in words. Each piece has no more bits than a factor.
const MOST_TERMS: usize = 1 << (MOST_BITS - FACTOR_BITS);

/// The most products that are added up in floats before their rounding error is set aside.
const MOST_FLOATS: usize = 1024;

/// So many pairings are multiplied side by side. They fill whole blocks, and their counts stay in the cache.
const BATCH: usize = 6 * LANES;

/// A sum with the first is rounded to an integer, and with the second to a multiple of 2^FACTOR_BITS. Either then
/// stands in the sum's lowest bits.
const ROUNDERS: [f64; 2] = [ROUNDER, ROUNDER * (1u64 << FACTOR_BITS) as f64];

type Block = [f64; LANES];

/// A sum of products of words.
trait Sum: Clone + Default {
    fn as_float(word: i64) -> f64;

    /// The second may go on after the first has ended.
    fn add(&mut self, simd: impl Simd, first: &[Block], second: &[Block]);
}

/// A fused product and sum rounds only once. So one gives the high bits of a product, and another all the rest.
#[derive(Clone, Default)]
struct IntegerSum {
    /// For each lane, the bits of the low and of the high pieces with their rounders.
    pieces: [[i64; LANES]; 2],
    blocks: usize,
    settled: (i128, Number),
}

impl IntegerSum {
    #[inline(never)]
    fn settle(&mut self) {
        let (pieces, blocks) = (std::mem::take(&mut self.pieces), std::mem::take(&mut self.blocks));
        let [low, high] = [0, 1].map(|piece| {
            let rounders = from_float(ROUNDERS[piece]).wrapping_mul(blocks as i64);
            pieces[piece].iter().map(|lane| i128::from(lane.wrapping_sub(rounders))).sum::<i128>()
        });
        let sum = (high << FACTOR_BITS) + low;
        match self.settled.0.checked_add(sum) {
            Some(both) => self.settled.0 = both,
            None => self.settled.1 += Number::from(sum),
        }
    }

    fn total(&mut self) -> Number {
        self.settle();
        Number::from(self.settled.0) + self.settled.1.clone()
    }
}

impl Sum for IntegerSum {
    /// Not every instruction set can convert several words at once, but all can add them.
    #[inline(always)]
    fn as_float(word: i64) -> f64 {
        to_float(from_float(ROUNDERS[0]) + word) - ROUNDERS[0]
    }

    #[inline(always)]
    fn add(&mut self, simd: impl Simd, first: &[Block], second: &[Block]) {
        let [both, upper] = [ROUNDERS[0] + ROUNDERS[1], ROUNDERS[1]].map(|own| F64x8::splat(simd, own));
        for (first, second) in first.chunks(MOST_TERMS).zip(second.chunks(MOST_TERMS)) {
            if self.blocks + first.len() > MOST_TERMS {
                self.settle();
            }
            self.blocks += first.len();
            let mut lows = I64x8::load(simd, &self.pieces[0]);
            let mut highs = I64x8::load(simd, &self.pieces[1]);
            for (a, b) in first.iter().zip(second) {
                let (a, b) = (F64x8::load(simd, a), F64x8::load(simd, b));
                let high = a.fused_mul_add(b, upper);
                highs = highs + high.cast();
                lows = lows + a.fused_mul_add(b, both - high).cast();
            }
            self.pieces = [lows.to_array(), highs.to_array()];
        }
    }
}

/// With its rounding errors kept aside.
#[derive(Clone, Default)]
struct FloatSum(f64, f64);

impl Sum for FloatSum {
    #[inline(always)]
    fn as_float(word: i64) -> f64 {
        to_float(word)
    }

    #[inline(always)]
    fn add(&mut self, simd: impl Simd, first: &[Block], second: &[Block]) {
        for (first, second) in first.chunks(MOST_FLOATS / LANES).zip(second.chunks(MOST_FLOATS / LANES)) {
            let mut sums = F64x8::splat(simd, 0.0);
            for (a, b) in first.iter().zip(second) {
                sums = sums + F64x8::load(simd, a) * F64x8::load(simd, b);
            }
            let (term, before) = (sums.to_array().iter().sum::<f64>(), self.0);
            self.0 += term;
            self.1 += (before - (self.0 - (self.0 - before))) + (term - (self.0 - before));
        }
    }
}

/// Some columns of a state's two rows.
struct Strip<'a> {
    rows: [&'a Row; 2],
    back: &'a Table,
    columns: Range<usize>,
}

impl Strip<'_> {
    fn least(&self) -> u32 {
        self.rows[0].least + self.rows[1].least
    }
}

/// All tables have a row for each state. It is multiplied by that of the second of the `backs` if it `is_second`.
pub fn products(
    front: &mut Table,
    mut backs: [&mut Table; 2],
    is_second: &[bool],
    limits: &SweepLimits,
    watch: &mut Watch,
) -> Result<Counts> {
    for table in backs.iter_mut().map(|back| &mut **back).chain([&mut *front]) {
        table.make_room(MOST_BITS - FACTOR_BITS, limits.sizes.stride, limits.level, watch)?;
    }
    let (format, backs) = (front.shape.format, backs.map(|back| &*back));
    let strip = |(state, row): (usize, _)| {
        let back = backs[usize::from(is_second[state])];
        let rows: [&Row; 2] = [row, &back.rows[state]];
        Strip { rows, back, columns: 0..rows[0].width as usize }
    };
    let mut strips = memory::collected(front.rows.iter().enumerate().map(strip))?;
    strips.retain(|strip| !strip.rows.iter().any(|row| row.is_empty()));
    strips.sort_unstable_by_key(|strip| (strip.least(), strip.rows[0].most - strip.rows[0].least));
    let columns = front.shape.planes + backs[0].shape.planes.max(backs[1].shape.planes) - 1;
    let tables = (&*front, strips, columns);
    let mut counts = if matches!(format, Format::Reals | Format::Complexes) {
        by_size(tables, limits, watch, |size, sums: &mut [FloatSum], counts| {
            // The planes stand for powers of the root of -1.
            let plane = |plane: usize| sums.get(plane).map_or(0.0, |sum| sum.0 + sum.1);
            counts.push((size, Complex64::new(plane(0) - plane(2), plane(1)).into()));
        })?
    } else {
        by_size(tables, limits, watch, |size, sums: &mut [IntegerSum], counts| {
            let planes = sums.iter_mut().map(IntegerSum::total);
            if format.is_at_points() {
                counts.extend((0..).zip(planes.step_by(2)));
            } else {
                counts.push((
                    size,
                    planes.rfold(Number::ZERO, |sum, plane| sum * Number::Small(1 << RADIX) + plane),
                ));
            }
        })?
    };
    counts.retain(|(_, count)| !count.is_zero());
    Ok(counts)
}

/// `read` is shown each size, with a sum in each of the `columns`: one for each total of two planes' numbers.
fn by_size<S: Sum>(
    (front, strips, columns): (&Table, Vec<Strip>, usize),
    limits: &SweepLimits,
    watch: &mut Watch,
    read: impl Fn(u32, &mut [S], &mut Counts),
) -> Result<Counts> {
    let (sizes, is_at_points) = (limits.sizes, front.shape.format.is_at_points());
    let least = strips.first().map_or(0, Strip::least).max(sizes.min).min(sizes.cap);
    let most = strips.iter().map(|strip| strip.rows[0].most + strip.rows[1].most).max().unwrap_or(0);
    let most = most.min(sizes.max).min(sizes.cap);
    let places = (most + 1).saturating_sub(least) as usize * columns;
    let mut sums = memory::collected(std::iter::repeat_n(S::default(), places))?;
    let (mut ahead, mut behind, mut batch) = (BatchCopy::default(), BatchCopy::default(), Vec::new());
    let mut strips = strips.into_iter().peekable();
    dispatch!(limits.level, simd => {
        while let Some(origin) = next_batch(&mut strips, &mut batch) {
            // With one side turned round, the products for one size are those of two unbroken runs of blocks.
            let blocks = batch.iter().map(|strip| strip.columns.len()).sum::<usize>().div_ceil(LANES);
            let shape = (blocks, sizes.stride);
            ahead.fill::<S>(batch.iter().map(|own| (front, own.rows[0], &own.columns)), shape, false)?;
            behind.fill::<S>(batch.iter().map(|own| (own.back, own.rows[1], &own.columns)), shape, true)?;
            for first in &ahead.planes {
                for second in behind.planes.iter().filter(|second| !is_at_points || second.plane == first.plane) {
                    let (counts, column) = ([first.counts.len(), second.counts.len()], first.plane + second.plane);
                    let smallest = origin + (first.counts.start + second.counts.start) as u32 * sizes.stride;
                    let runs = [ahead.blocks_from(first.start), behind.blocks_from(second.start)];
                    for diagonal in 0..counts[0] + counts[1] - 1 {
                        let size = smallest + diagonal as u32 * sizes.stride;
                        if size >= sizes.min && size.min(sizes.cap) <= most {
                            let own = (diagonal + 1).saturating_sub(counts[1])..counts[0].min(diagonal + 1);
                            let opposite = own.start + counts[1] - 1 - diagonal;
                            sums[(size.min(sizes.cap) - least) as usize * columns + column].add(
                                simd,
                                &runs[0][own.start * blocks..own.end * blocks],
                                &runs[1][opposite * blocks..],
                            );
                            watch.after_steps(1 + own.len() * blocks / 4)?;
                        }
                    }
                }
            }
        }
        Result::Ok(())
    })?;
    let mut counts = Counts::new();
    for (size, sums) in (least..).zip(sums.chunks_exact_mut(columns)) {
        read(size, sums, &mut counts);
        watch.after_entries(columns)?;
    }
    Ok(counts)
}

/// Takes up to [`BATCH`] columns whose products have the same least size, and returns that.
fn next_batch<'a>(strips: &mut Peekable<IntoIter<Strip<'a>>>, batch: &mut Vec<Strip<'a>>) -> Option<u32> {
    let (least, mut room) = (strips.peek()?.least(), BATCH);
    batch.clear();
    while let Some(strip) = strips.peek_mut().filter(|strip| room > 0 && strip.least() == least) {
        let columns = strip.columns.start..strip.columns.end.min(strip.columns.start + room);
        room -= columns.len();
        strip.columns.start = columns.end;
        batch.push(Strip { columns, ..*strip });
        strips.next_if(|strip| strip.columns.is_empty());
    }
    Some(least)
}

/// The counts of some pairings side by side, plane by plane, as floats.
#[derive(Default)]
struct BatchCopy {
    floats: Vec<f64>,
    /// Those that are not all zero.
    planes: Vec<PlaneCopy>,
}

struct PlaneCopy {
    plane: usize,
    /// Among the floats.
    start: usize,
    /// The others are zero.
    counts: Range<usize>,
}

impl BatchCopy {
    /// Each count gets so many `blocks` for some columns of some rows. They come in their order, or `turned` round.
    #[inline(always)]
    fn fill<'a, S: Sum>(
        &mut self,
        strips: impl Iterator<Item = (&'a Table, &'a Row, &'a Range<usize>)> + Clone,
        (blocks, stride): (usize, u32),
        turned: bool,
    ) -> Result<()> {
        let planes = strips.clone().map(|(table, ..)| table.shape.planes).max().unwrap_or(0);
        let counts = strips.clone().map(|(_, row, _)| row.counts(stride)).max().unwrap_or(0);
        let width = blocks * LANES;
        self.floats.clear();
        memory::reserve(&mut self.floats, planes * counts * width + LANES)?;
        self.floats.resize(planes * counts * width + LANES, 0.0);
        // A block that lies across two lines of the cache takes twice as long to load.
        let first = self.floats.as_ptr().align_offset(size_of::<Block>()) % LANES;
        let place = |plane: usize, count: usize| {
            first + width * (plane * counts + if turned { counts - 1 - count } else { count })
        };
        let (floats, mut offset) = (&mut self.floats[..], 0);
        let step = if turned { width.wrapping_neg() } else { width };
        for (table, row, strip) in strips {
            let (words, line) = (table.words_of(row, stride), row.width as usize);
            for plane in 0..table.shape.planes {
                let mut to = place(plane, 0) + offset;
                let lines = words[plane * line + strip.start..].chunks(table.shape.planes * line);
                if strip.len() == 1 {
                    for words in lines {
                        floats[to] = S::as_float(words[0]);
                        to = to.wrapping_add(step);
                    }
                    continue;
                }
                for words in lines {
                    let copy = floats[to..][..strip.len()].iter_mut().zip(words);
                    copy.for_each(|(copy, &word)| *copy = S::as_float(word));
                    to = to.wrapping_add(step);
                }
            }
            offset += strip.len();
        }
        self.planes.clear();
        for plane in 0..planes {
            let is_used = |&count: &usize| {
                floats[place(plane, count)..][..width].iter().fold(0, |all, float| all | float.to_bits()) != 0
            };
            if let Some(first) = (0..counts).find(is_used) {
                let last = (first..counts).rfind(is_used).unwrap_or(first);
                let start = place(plane, first).min(place(plane, last));
                self.planes.push(PlaneCopy { plane, start, counts: first..last + 1 });
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn blocks_from(&self, start: usize) -> &[Block] {
        self.floats[start..].as_chunks().0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::Level;

    #[test]
    fn sums_of_the_largest_words_are_exact() {
        let (mut rng, most) = (fastrand::Rng::with_seed(1), 1 << FACTOR_BITS);
        for level in Level::all() {
            for (blocks, words) in [
                (1, -most..=most),
                (MOST_TERMS, -most..=most),
                (MOST_TERMS, most..=most),
                (2 * MOST_TERMS + 1, -most..=999 - most),
            ] {
                let [a, b] =
                    [(); 2].map(|()| Vec::from_iter((0..blocks * LANES).map(|_| rng.i64(words.clone()))));
                let [x, y] =
                    [&a, &b].map(|words| Vec::from_iter(words.iter().copied().map(IntegerSum::as_float)));
                let mut sum = IntegerSum::default();
                dispatch!(level, simd => (0..3).for_each(|_| sum.add(simd, x.as_chunks().0, y.as_chunks().0)));
                let expected: i128 = a.iter().zip(&b).map(|(&a, &b)| 3 * i128::from(a) * i128::from(b)).sum();
                assert_eq!(sum.total(), Number::from(expected));
            }
        }
    }
}
