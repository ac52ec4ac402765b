//! Multiplies the counts that lead to each state by those that lead on from it, and adds up.

use num_complex::Complex64;

use super::numbers::{Format, MOST_BITS, RADIX, to_float};
use super::{Counts, Row, Table};
use crate::engines::frontier::row::Sizes;
use crate::engines::frontier::sweep::limits::SweepLimits;
use crate::error::Result;
use crate::memory;
use crate::ring::Number;
use crate::run::{Poll, Watch};

/// The bits of a word that is multiplied, and the products that then add up in 128 bits.
const FACTOR_BITS: u32 = 54;
const MOST_TERMS: usize = 1 << (126 - 2 * FACTOR_BITS);

/// A sum of products of words.
trait Sum: Clone + Default {
    fn add(&mut self, first: &[i64], second: &[i64]);
}

#[derive(Clone, Default)]
struct IntegerSum(i128, Number);

impl Sum for IntegerSum {
    #[inline(always)]
    fn add(&mut self, first: &[i64], second: &[i64]) {
        let mut sums = [0i128; 2];
        let ((pairs, odd), (others, last)) = (first.as_chunks::<2>(), second.as_chunks::<2>());
        for (a, b) in pairs.iter().zip(others) {
            sums[0] += i128::from(a[0]) * i128::from(b[0]);
            sums[1] += i128::from(a[1]) * i128::from(b[1]);
        }
        odd.iter().zip(last).for_each(|(&a, &b)| sums[0] += i128::from(a) * i128::from(b));
        let term = sums[0] + sums[1];
        match self.0.checked_add(term) {
            Some(sum) => self.0 = sum,
            None => self.1 += Number::from(term),
        }
    }
}

/// With its rounding errors kept aside.
#[derive(Clone, Default)]
struct FloatSum(f64, f64);

impl Sum for FloatSum {
    #[inline(always)]
    fn add(&mut self, first: &[i64], second: &[i64]) {
        let mut sums = [0.0; 4];
        for (a, b) in first.chunks(4).zip(second.chunks(4)) {
            sums.iter_mut()
                .zip(a.iter().zip(b))
                .for_each(|(sum, (&a, &b))| *sum += to_float(a) * to_float(b));
        }
        let (term, before) = (sums.iter().sum::<f64>(), self.0);
        self.0 += term;
        self.1 += (before - (self.0 - (self.0 - before))) + (term - (self.0 - before));
    }
}

/// The two tables have a row for each state.
pub fn products(mut tables: [&mut Table; 2], limits: &SweepLimits, watch: &mut Watch) -> Result<Counts> {
    for table in &mut tables {
        table.make_room(MOST_BITS - FACTOR_BITS, limits.sizes.stride, limits.level, watch)?;
    }
    let (tables, sizes) = (tables.map(|table| &*table), limits.sizes);
    let format = tables[0].shape.format;
    let mut counts = if matches!(format, Format::Reals | Format::Complexes) {
        by_size(tables, sizes, watch, |size, sums: &[FloatSum], counts| {
            // The planes stand for powers of the root of -1.
            let plane = |plane: usize| sums.get(plane).map_or(0.0, |sum| sum.0 + sum.1);
            counts.push((size, Complex64::new(plane(0) - plane(2), plane(1)).into()));
        })?
    } else {
        by_size(tables, sizes, watch, |size, sums: &[IntegerSum], counts| {
            let planes = sums.iter().map(|sum| Number::from(sum.0) + sum.1.clone());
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
    sizes: Sizes,
    watch: &mut Watch,
    read: impl Fn(u32, &[S], &mut Counts),
) -> Result<Counts> {
    let rows = front.rows.iter().zip(&back.rows).filter(|(a, b)| !a.is_empty() && !b.is_empty());
    let least = rows.clone().map(|(a, b)| a.least + b.least).min().unwrap_or(0).max(sizes.min).min(sizes.cap);
    let most = rows.clone().map(|(a, b)| a.most + b.most).max().unwrap_or(0).min(sizes.max).min(sizes.cap);
    let planes = [front.shape.planes, back.shape.planes];
    let (columns, mut sums) = (planes[0] + planes[1] - 1, Vec::new());
    let places = (most + 1).saturating_sub(least) as usize * columns;
    memory::reserve_exact(&mut sums, places)?;
    sums.resize(places, S::default());
    let (mut ahead, mut behind, is_at_points) = (Vec::new(), Vec::new(), front.shape.format.is_at_points());
    for (a, b) in rows {
        let (counts, width) = ([a, b].map(|row| row.counts(sizes.stride)), a.width as usize);
        // With one side turned round, the products for one size are those of two unbroken runs of words.
        by_plane(front, a, sizes.stride, false, &mut ahead)?;
        by_plane(back, b, sizes.stride, true, &mut behind)?;
        for (first, ahead) in ahead.chunks_exact(counts[0] * width).enumerate() {
            for (second, behind) in behind.chunks_exact(counts[1] * width).enumerate() {
                if is_at_points && first != second {
                    continue;
                }
                for diagonal in 0..counts[0] + counts[1] - 1 {
                    let size = a.least + b.least + diagonal as u32 * sizes.stride;
                    if !(sizes.min..=sizes.max).contains(&size) {
                        continue;
                    }
                    let sum = &mut sums[(size.min(sizes.cap) - least) as usize * columns + first + second];
                    let (start, end) =
                        ((diagonal + 1).saturating_sub(counts[1]), counts[0].min(diagonal + 1));
                    let mut own = &ahead[start * width..end * width];
                    let mut other = &behind[(start + counts[1] - 1 - diagonal) * width..][..own.len()];
                    while own.len() > MOST_TERMS {
                        sum.add(&own[..MOST_TERMS], &other[..MOST_TERMS]);
                        (own, other) = (&own[MOST_TERMS..], &other[MOST_TERMS..]);
                    }
                    sum.add(own, other);
                    watch.after_steps(1 + own.len() / 8)?;
                }
            }
        }
    }
    let mut counts = Counts::new();
    for (size, sums) in (least..).zip(sums.chunks_exact(columns)) {
        read(size, sums, &mut counts);
        watch.after_entries(columns)?;
    }
    Ok(counts)
}

/// Copies a row's words plane by plane, with its counts in their order or `turned` round.
fn by_plane(table: &Table, row: &Row, stride: u32, turned: bool, copy: &mut Vec<i64>) -> Result<()> {
    let (words, counts) = (table.words_of(row, stride), row.counts(stride));
    let (planes, width) = (table.shape.planes, row.width as usize);
    copy.clear();
    memory::reserve(copy, words.len())?;
    for plane in 0..planes {
        let line = |count: usize| (if turned { counts - 1 - count } else { count } * planes + plane) * width;
        if width == 1 {
            copy.extend((0..counts).map(|count| words[line(count)]));
        } else {
            (0..counts).for_each(|count| copy.extend_from_slice(&words[line(count)..][..width]));
        }
    }
    Ok(())
}
