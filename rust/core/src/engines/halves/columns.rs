//! Compares every half-path on one side with hundreds on the other at a time.
//!
//! Each vertex gets a column with a bit for each half-path that contains it. The union of a
//! half-path's columns then marks all those that it runs into.

use super::family::{RowSlice, SetFamily};
use crate::error::Result;
use crate::ring::Ring;
use crate::run::{Poll, Watch};
use crate::simd::{I64x8, Level, Simd, dispatch_bit_counts};

const WORDS: usize = 8;

/// The half-paths in a wide column.
pub const WIDE: usize = 64 * WORDS;

/// With this many rows to compare, it pays to tabulate the sums of weights.
const LEAST_TABULATED: usize = 24;

pub struct BitColumns<R> {
    level: Level,
    narrow: Vec<u64>,
    /// Empty until needed.
    wide: Vec<[u64; WORDS]>,
    /// For each four half-paths, the weight of each subset of them.
    subset_weights: Vec<[R; 16]>,
}

impl<R: Ring> BitColumns<R> {
    /// A union and a count, or with weights a look-up for each four half-paths.
    const STEPS_PER_ROW: usize = if R::UNIT { 2 } else { 16 };

    pub fn new(order: usize) -> Self {
        Self { level: Level::best(), narrow: vec![0; order], wide: Vec::new(), subset_weights: Vec::new() }
    }

    /// The weight of the pairs that share no vertex, without a subtraction if there are weights.
    #[inline(always)]
    pub fn disjoint(&mut self, f: SetFamily<R>, g: SetFamily<R>, watch: &mut Watch) -> Result<R> {
        let (rows, columns) = if f.items.len() < g.items.len() { (g, f) } else { (f, g) };
        if !R::UNIT || rows.items.len() > 64 {
            return self.compare(rows, columns, watch);
        }
        // Most families in a sparse graph are this small, and any preparation would outweigh them.
        self.flip(columns, false);
        let hits: u32 = rows.items.iter().map(|&item| self.union(rows, item).count_ones()).sum();
        for &item in columns.items {
            columns.vertices(item).iter().for_each(|&vertex| self.narrow[vertex as usize] = 0);
        }
        Ok(R::from_count((rows.items.len() * columns.items.len()) as u64 - u64::from(hits)))
    }

    fn compare(&mut self, rows: SetFamily<R>, columns: SetFamily<R>, watch: &mut Watch) -> Result<R> {
        let same = rows.is(&columns);
        let width = if R::UNIT && columns.items.len() > 64 { WIDE } else { 64 };
        let mut total = R::default();
        for (i, chunk) in columns.items.chunks(width).enumerate() {
            // A family against itself needs only the later rows, each pair standing for two.
            let (once, twice) =
                if same { (chunk, &rows.items[i * width + chunk.len()..]) } else { (rows.items, &[][..]) };
            let chunk = columns.with(chunk);
            self.flip(chunk, width == WIDE);
            self.tabulate(chunk, once.len() + twice.len());
            let mut subtotal = R::default();
            for (items, factor) in [(once, 1), (twice, 2)] {
                for items in items.chunks(1 << 12) {
                    let rows = rows.with(items);
                    let sum = if R::UNIT {
                        let hits =
                            dispatch_bit_counts!(self.level, simd => self.hits(simd, rows, width == WIDE));
                        R::from_count((items.len() * chunk.items.len()) as u64 - hits)
                    } else {
                        items.iter().fold(R::default(), |sum, &item| {
                            sum + self.free_weight(rows, item, chunk) * rows.weight(item)
                        })
                    };
                    subtotal += sum * R::from_count(factor);
                    watch.after_steps(items.len() * Self::STEPS_PER_ROW)?;
                }
            }
            total += subtotal;
            self.flip(chunk, width == WIDE);
        }
        Ok(total)
    }

    /// Shows each of `rows` the weight of the `columns` that share no vertex with it, bit by bit.
    pub fn partners(
        &mut self,
        rows: SetFamily<R>,
        columns: SetFamily<R>,
        watch: &mut Watch,
        mut visit: impl FnMut(RowSlice, R),
    ) -> Result<()> {
        let wide = R::UNIT && columns.items.len() > 64;
        for chunk in columns.items.chunks(if wide { WIDE } else { 64 }).map(|chunk| columns.with(chunk)) {
            self.flip(chunk, wide);
            self.tabulate(chunk, rows.items.len());
            for items in rows.items.chunks(1 << 12) {
                if R::UNIT {
                    dispatch_bit_counts!(self.level, simd => for &item in items {
                        visit(item, R::from_count(chunk.items.len() as u64 - self.hits(simd, rows.with(&[item]), wide)));
                    });
                } else {
                    items.iter().for_each(|&item| visit(item, self.free_weight(rows, item, chunk)));
                }
                watch.after_steps(items.len() * Self::STEPS_PER_ROW)?;
            }
            self.flip(chunk, wide);
        }
        Ok(())
    }

    /// Enters some half-paths in empty columns, or takes them out again.
    #[inline(always)]
    fn flip(&mut self, chunk: SetFamily<R>, wide: bool) {
        if wide && self.wide.is_empty() {
            self.wide = bytemuck::zeroed_vec(self.narrow.len());
        }
        for (bit, &item) in chunk.items.iter().enumerate() {
            for &vertex in chunk.vertices(item) {
                let word = if wide {
                    &mut self.wide[vertex as usize][bit / 64 % WORDS]
                } else {
                    &mut self.narrow[vertex as usize]
                };
                *word ^= 1 << (bit % 64);
            }
        }
    }

    #[inline(always)]
    fn union(&self, rows: SetFamily<R>, item: RowSlice) -> u64 {
        rows.vertices(item).iter().fold(0, |union, &vertex| union | self.narrow[vertex as usize])
    }

    /// The number of pairs that share a vertex.
    #[inline(always)]
    fn hits<S: Simd>(&self, simd: S, rows: SetFamily<R>, wide: bool) -> u64 {
        let mut hits = 0;
        if wide {
            let mut counts = I64x8::splat(simd, 0);
            for &item in rows.items {
                let mut union = I64x8::splat(simd, 0);
                for &vertex in rows.vertices(item) {
                    union = union | I64x8::load(simd, bytemuck::cast_ref(&self.wide[vertex as usize]));
                }
                counts = counts + union.count_ones();
            }
            hits = counts.sum() as u64;
        } else {
            for &item in rows.items {
                hits += u64::from(self.union(rows, item).count_ones());
            }
        }
        hits
    }

    fn tabulate(&mut self, chunk: SetFamily<R>, rows: usize) {
        self.subset_weights.clear();
        if R::UNIT || rows < LEAST_TABULATED {
            return;
        }
        for four in chunk.items.chunks(4) {
            let mut table: [R; 16] = Default::default();
            for subset in 1..1usize << four.len() {
                table[subset] = table[subset & (subset - 1)].clone()
                    + chunk.weight(four[subset.trailing_zeros() as usize]);
            }
            self.subset_weights.push(table);
        }
    }

    /// The weight of the chunk's half-paths that share no vertex with one of the rows.
    #[inline(always)]
    fn free_weight(&self, rows: SetFamily<R>, item: RowSlice, chunk: SetFamily<R>) -> R {
        let (mut free, mut partners) =
            (!self.union(rows, item) & u64::MAX >> (64 - chunk.items.len()), R::default());
        for table in &self.subset_weights {
            partners += table[free as usize & 15].clone();
            free >>= 4;
        }
        while free != 0 {
            partners += chunk.weight(chunk.items[free.trailing_zeros() as usize]);
            free &= free - 1;
        }
        partners
    }
}
