//! Multiplies the counts that lead to each state by those that lead on from it, and adds up.

use std::ops::Range;

use fearless_simd::dispatch;
use num_complex::Complex64;

use super::numbers::{Format, MOST_BITS, RADIX, to_float};
use super::{Counts, Row, Table};
use crate::engines::frontier::sweep::limits::SweepLimits;
use crate::error::Result;
use crate::memory;
use crate::ring::Number;
use crate::run::{Poll, Watch};

const LANES: usize = 8;

/// The bits of a word that is multiplied, and the most products that a lane adds up. The rounding errors of all
/// lanes then stay below 8 * (128 + 8) * 128 * 2^(98 - 53), which is less than 2^63.
const FACTOR_BITS: u32 = 49;
const MOST_TERMS: usize = 128;

/// Rows are multiplied side by side, until they have so many pairings together.
const BATCH: usize = 24;

/// Some words, and the same as floats. Both go on with a zero on one side of each product, to a whole block.
type Factors<'a> = (&'a [i64], &'a [f64]);

/// A sum of products of words.
trait Sum: Clone + Default {
    fn as_float(word: i64) -> f64;

    /// Those of the first so many words of each.
    fn add(&mut self, first: Factors, second: Factors, terms: usize);
}

/// SIMD has no products of 128 bits. So it sums their lowest 64, and floats tell the rest.
#[derive(Clone, Default)]
struct IntegerSum {
    low: [i64; LANES],
    near: [f64; LANES],
    terms: usize,
    settled: (i128, Number),
}

impl IntegerSum {
    #[inline(never)]
    fn settle(&mut self) {
        let low = std::mem::take(&mut self.low).into_iter().fold(0, i64::wrapping_add);
        let near = std::mem::take(&mut self.near).into_iter().sum::<f64>() as i128;
        let sum = near + i128::from(low.wrapping_sub(near as i64));
        match self.settled.0.checked_add(sum) {
            Some(both) => self.settled.0 = both,
            None => self.settled.1 += Number::from(sum),
        }
        self.terms = 0;
    }

    fn total(&mut self) -> Number {
        self.settle();
        Number::from(self.settled.0) + self.settled.1.clone()
    }
}

impl Sum for IntegerSum {
    #[inline(always)]
    fn as_float(word: i64) -> f64 {
        word as f64
    }

    #[inline(always)]
    fn add(&mut self, first: Factors, second: Factors, terms: usize) {
        let (mut done, blocks) = (0, terms.div_ceil(LANES));
        let (a, b) = (first.0.as_chunks::<LANES>().0, second.0.as_chunks::<LANES>().0);
        let (x, y) = (first.1.as_chunks::<LANES>().0, second.1.as_chunks::<LANES>().0);
        while done < blocks {
            let own = done..blocks.min(done + MOST_TERMS);
            if self.terms + own.len() > MOST_TERMS {
                self.settle();
            }
            (done, self.terms) = (own.end, self.terms + own.len());
            let (mut low, mut near) = (self.low, self.near);
            let (words, floats) =
                (a[own.clone()].iter().zip(&b[own.clone()]), x[own.clone()].iter().zip(&y[own]));
            for ((a, b), (x, y)) in words.zip(floats) {
                low = std::array::from_fn(|lane| low[lane].wrapping_add(a[lane].wrapping_mul(b[lane])));
                near = std::array::from_fn(|lane| near[lane] + x[lane] * y[lane]);
            }
            (self.low, self.near) = (low, near);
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
    fn add(&mut self, first: Factors, second: Factors, terms: usize) {
        for (a, b) in first.1[..terms].chunks(LANES * MOST_TERMS).zip(second.1.chunks(LANES * MOST_TERMS)) {
            let mut sums = [0.0; 4];
            for (a, b) in a.chunks(4).zip(b.chunks(4)) {
                sums.iter_mut().zip(a.iter().zip(b)).for_each(|(sum, (a, b))| *sum += a * b);
            }
            let (term, before) = (sums.iter().sum::<f64>(), self.0);
            self.0 += term;
            self.1 += (before - (self.0 - (self.0 - before))) + (term - (self.0 - before));
        }
    }
}

/// The two tables have a row for each state.
pub fn products(mut tables: [&mut Table; 2], limits: &SweepLimits, watch: &mut Watch) -> Result<Counts> {
    for table in &mut tables {
        table.make_room(MOST_BITS - FACTOR_BITS, limits.sizes.stride, limits.level, watch)?;
    }
    let tables = tables.map(|table| &*table);
    let format = tables[0].shape.format;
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

/// `read` is shown each size, with a sum for each total of two planes' numbers.
fn by_size<S: Sum>(
    [front, back]: [&Table; 2],
    limits: &SweepLimits,
    watch: &mut Watch,
    read: impl Fn(u32, &mut [S], &mut Counts),
) -> Result<Counts> {
    let (sizes, is_at_points) = (limits.sizes, front.shape.format.is_at_points());
    let mut rows = memory::collected(front.rows.iter().zip(&back.rows).map(|(a, b)| [a, b]))?;
    rows.retain(|[a, b]| !a.is_empty() && !b.is_empty());
    let lowest = |[a, b]: &[&Row; 2]| a.least + b.least;
    rows.sort_unstable_by_key(|row| (lowest(row), row[0].most - row[0].least));
    let least = rows.first().map_or(0, lowest).max(sizes.min).min(sizes.cap);
    let most = rows.iter().map(|[a, b]| a.most + b.most).max().unwrap_or(0).min(sizes.max).min(sizes.cap);
    let columns = front.shape.planes + back.shape.planes - 1;
    let places = (most + 1).saturating_sub(least) as usize * columns;
    let mut sums = memory::collected(std::iter::repeat_n(S::default(), places))?;
    let (mut ahead, mut behind, mut rest) = (RowCopy::default(), RowCopy::default(), &rows[..]);
    dispatch!(limits.level, _ => {
        while let Some(origin) = rest.first().map(lowest) {
            let (mut width, mut taken) = (0, 0);
            while let Some([row, _]) = rest.get(taken).filter(|&row| width < BATCH && lowest(row) == origin) {
                (width, taken) = (width + row.width as usize, taken + 1);
            }
            // With one side turned round, the products for one size are those of two unbroken runs of words.
            ahead.fill::<S>(front, rest[..taken].iter().map(|row| row[0]), sizes.stride, false)?;
            behind.fill::<S>(back, rest[..taken].iter().map(|row| row[1]), sizes.stride, true)?;
            rest = &rest[taken..];
            for first in &ahead.planes {
                for second in behind.planes.iter().filter(|second| !is_at_points || second.plane == first.plane) {
                    let (counts, column) = ([first.counts.len(), second.counts.len()], first.plane + second.plane);
                    let smallest = origin + (first.counts.start + second.counts.start) as u32 * sizes.stride;
                    for diagonal in 0..counts[0] + counts[1] - 1 {
                        let size = smallest + diagonal as u32 * sizes.stride;
                        if size >= sizes.min && size.min(sizes.cap) <= most {
                            let own = (diagonal + 1).saturating_sub(counts[1])..counts[0].min(diagonal + 1);
                            sums[(size.min(sizes.cap) - least) as usize * columns + column].add(
                                ahead.from(first.start + own.start * width),
                                behind.from(second.start + (own.start + counts[1] - 1 - diagonal) * width),
                                own.len() * width,
                            );
                            watch.after_steps(1 + own.len() * width / LANES)?;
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

/// Some rows' words side by side, plane by plane, each plane followed by a block of zeros.
#[derive(Default)]
struct RowCopy {
    words: Vec<i64>,
    floats: Vec<f64>,
    /// Those that are not all zero.
    planes: Vec<PlaneCopy>,
}

struct PlaneCopy {
    plane: usize,
    start: usize,
    /// The others are zero.
    counts: Range<usize>,
}

impl RowCopy {
    /// The counts come in their order, or `turned` round.
    #[inline(always)]
    fn fill<'a, S: Sum>(
        &mut self,
        table: &Table,
        rows: impl Iterator<Item = &'a Row> + Clone,
        stride: u32,
        turned: bool,
    ) -> Result<()> {
        let (planes, counts) =
            (table.shape.planes, rows.clone().map(|row| row.counts(stride)).max().unwrap_or(0));
        let width: usize = rows.clone().map(|row| row.width as usize).sum();
        let each = counts * width + LANES;
        let place = |plane: usize, count: usize| {
            plane * each + width * if turned { counts - 1 - count } else { count }
        };
        self.words.clear();
        memory::reserve(&mut self.words, planes * each)?;
        self.words.resize(planes * each, 0);
        let mut offset = 0;
        for row in rows {
            let (words, own) = (table.words_of(row, stride), row.width as usize);
            for (count, lines) in words.chunks_exact(planes * own).enumerate() {
                for plane in 0..planes {
                    match (
                        &mut self.words[place(plane, count) + offset..][..own],
                        &lines[plane * own..][..own],
                    ) {
                        ([copy], [word]) => *copy = *word,
                        (copy, line) => copy.copy_from_slice(line),
                    }
                }
            }
            offset += own;
        }
        self.planes.clear();
        for plane in 0..planes {
            let is_used = |&count: &usize| {
                self.words[place(plane, count)..][..width].iter().fold(0, |all, word| all | word) != 0
            };
            if let (Some(first), Some(last)) = ((0..counts).find(is_used), (0..counts).rfind(is_used)) {
                let start = place(plane, first).min(place(plane, last));
                self.planes.push(PlaneCopy { plane, start, counts: first..last + 1 });
            }
        }
        self.floats.clear();
        memory::reserve(&mut self.floats, self.words.len())?;
        self.floats.extend(self.words.iter().map(|&word| S::as_float(word)));
        Ok(())
    }

    #[inline(always)]
    fn from(&self, start: usize) -> Factors<'_> {
        (&self.words[start..], &self.floats[start..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_of_the_largest_words_are_exact() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (terms, least) in [(8, -1), (1024, -1), (1024, 1), (1 << 14, 1)] {
            let mut draw = || {
                let words = Vec::from_iter(
                    (0..terms).map(|_| rng.i64(least * (1 << FACTOR_BITS) - 999..1 << FACTOR_BITS)),
                );
                (Vec::from_iter(words.iter().map(|&word| word as f64)), words)
            };
            let ((x, a), (y, b), mut sum) = (draw(), draw(), IntegerSum::default());
            (0..3).for_each(|_| sum.add((&a, &x), (&b, &y), terms));
            let expected: i128 = a.iter().zip(&b).map(|(&a, &b)| 3 * i128::from(a) * i128::from(b)).sum();
            assert_eq!(sum.total(), Number::from(expected));
        }
    }
}
