//! The loops over panels, written once for every instruction set.
//!
//! A panel is stored row by row. A row has up to four vectors of lanes, or else a single number.

use crate::ring::ROUNDER;
use crate::simd::{F64x8, I64x8, Level, Simd, dispatch, dispatch_bit_counts};

pub const VECTOR: usize = 8;
pub const LANES: usize = 4 * VECTOR;

/// The rows of a dense matrix that are multiplied together. Their sums fill most of the registers.
pub const BAND: usize = 6;

/// The rows of a panel that a band meets at once, so that they stay in the cache for the next band.
const DEPTH: usize = 256;

/// The rows that are summed before their sum is added to the rest, which keeps rounding errors small.
pub const RUN: usize = 256;

type Row<const V: usize> = [[f64; VECTOR]; V];

/// A panel that is read. One with a single row or lane stands for as many as are needed.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub numbers: &'a [f64],
    pub width: usize,
}

/// A panel that gets `scale` times a result, in the place of what it has unless that is to be kept.
pub struct Output<'a> {
    pub numbers: &'a mut [f64],
    pub width: usize,
    pub scale: f64,
    pub keeps: bool,
}

/// A sparse matrix, line by line.
#[derive(Default)]
pub struct Lines {
    pub offsets: Vec<u32>,
    pub places: Vec<u32>,
    pub values: Vec<f64>,
}

impl Lines {
    #[inline(always)]
    pub fn line(&self, line: usize) -> impl Iterator<Item = (usize, f64)> {
        let entries = self.offsets[line] as usize..self.offsets[line + 1] as usize;
        self.places[entries.clone()]
            .iter()
            .zip(&self.values[entries])
            .map(|(&place, &value)| (place as usize, value))
    }
}

/// What to do with one or two panels.
#[derive(Clone, Copy)]
pub enum Kernel<'a> {
    Times([Input<'a>; 2]),
    Dot([Input<'a>; 2]),
    /// Some rows of a sparse matrix from the given one on, times a panel.
    ByRows(&'a Lines, usize, &'a [f64]),
    /// A sparse matrix that is given by its columns, times a panel.
    ByColumns(&'a Lines, &'a [f64]),
    /// A dense matrix that is given band by band, times a panel.
    Dense(&'a [[f64; BAND]], &'a [f64]),
    /// A matrix of bits, row by row, times a panel of bits that has a word for each lane.
    Bits(&'a [u64], &'a [[u64; LANES]]),
}

pub fn run(level: Level, kernel: Kernel, output: Output) {
    match output.width / VECTOR {
        0 => without_lanes(kernel, output),
        1 => run_with_lanes::<1>(level, kernel, output),
        2 => run_with_lanes::<2>(level, kernel, output),
        3 => run_with_lanes::<3>(level, kernel, output),
        _ => run_with_lanes::<4>(level, kernel, output),
    }
}

fn run_with_lanes<const V: usize>(level: Level, kernel: Kernel, output: Output) {
    match kernel {
        Kernel::Bits(matrix, panel) => {
            dispatch_bit_counts!(level, simd => times_bits::<_, V>(simd, matrix, panel, output))
        }
        _ => dispatch!(level, simd => with_lanes::<_, V>(simd, kernel, output)),
    }
}

/// Brings integers below 2^53 within about half a `modulus` of zero.
pub fn reduce(level: Level, numbers: &mut [f64], modulus: f64) {
    let inverse = 1.0 / modulus;
    dispatch!(level, _ => numbers.iter_mut().for_each(|number| *number = residue(*number, modulus, inverse)));
}

#[inline(always)]
fn residue(number: f64, modulus: f64, inverse: f64) -> f64 {
    number - (number * inverse + ROUNDER - ROUNDER) * modulus
}

fn without_lanes(kernel: Kernel, Output { numbers, scale, keeps, .. }: Output) {
    if !keeps {
        numbers.fill(0.0);
    }
    let at = |input: Input, row: usize| input.numbers[row.min(input.numbers.len() - 1)];
    match kernel {
        Kernel::Times([a, b]) => {
            (0..).zip(numbers).for_each(|(row, sum)| *sum += scale * at(a, row) * at(b, row))
        }
        Kernel::Dot([a, b]) => {
            for (a, b) in a.numbers.chunks(RUN).zip(b.numbers.chunks(RUN)) {
                numbers[0] += scale * a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
            }
        }
        Kernel::ByRows(lines, first, panel) => {
            for (row, sum) in (first..).zip(numbers) {
                *sum += scale * lines.line(row).map(|(column, value)| value * panel[column]).sum::<f64>();
            }
        }
        Kernel::ByColumns(lines, panel) => {
            for (column, factor) in panel.iter().enumerate() {
                lines.line(column).for_each(|(row, value)| numbers[row] += scale * value * factor);
            }
        }
        Kernel::Dense(bands, panel) => {
            for (sums, band) in numbers.chunks_mut(BAND).zip(bands.chunks_exact(panel.len())) {
                let mut own = [0.0; BAND];
                for (values, factor) in band.iter().zip(panel) {
                    own.iter_mut().zip(values).for_each(|(sum, value)| *sum += value * factor);
                }
                sums.iter_mut().zip(own).for_each(|(sum, own)| *sum += scale * own);
            }
        }
        Kernel::Bits(..) => unreachable!("bits come in lanes"),
    }
}

#[inline(always)]
fn rows<const V: usize>(numbers: &[f64]) -> &[Row<V>] {
    numbers.as_chunks().0.as_chunks().0
}

#[inline(always)]
fn with_lanes<S: Simd, const V: usize>(simd: S, kernel: Kernel, output: Output) {
    let Output { numbers, scale, keeps, .. } = output;
    let out: &mut [Row<V>] = numbers.as_chunks_mut().0.as_chunks_mut().0;
    let (scale, zero) = (F64x8::splat(simd, scale), F64x8::splat(simd, 0.0));
    match kernel {
        Kernel::Times([a, b]) => {
            for (row, out) in out.iter_mut().enumerate() {
                let (mut product, other) = (load::<S, V>(simd, a, row), load::<S, V>(simd, b, row));
                for vector in 0..V {
                    product[vector] = product[vector] * other[vector];
                }
                store(out, product, scale, keeps);
            }
        }
        Kernel::Dot([a, b]) => {
            let height = a.numbers.len() / a.width;
            for first in (0..height).step_by(RUN) {
                let mut sums = [zero; V];
                for row in first..height.min(first + RUN) {
                    let (a, b) = (load::<S, V>(simd, a, row), load::<S, V>(simd, b, row));
                    for vector in 0..V {
                        sums[vector] = a[vector].mul_add(b[vector], sums[vector]);
                    }
                }
                store(&mut out[0], sums, scale, keeps || first > 0);
            }
        }
        Kernel::ByRows(lines, first, panel) => {
            let panel = rows::<V>(panel);
            for (row, out) in (first..).zip(out) {
                let mut sums = [zero; V];
                for (column, value) in lines.line(row) {
                    let (value, other) = (F64x8::splat(simd, value), &panel[column]);
                    for vector in 0..V {
                        sums[vector] = F64x8::load(simd, &other[vector]).mul_add(value, sums[vector]);
                    }
                }
                store(out, sums, scale, keeps);
            }
        }
        Kernel::ByColumns(lines, panel) => {
            if !keeps {
                out.fill([[0.0; VECTOR]; V]);
            }
            for column in 0..panel.len() / (V * VECTOR) {
                let factors = load::<S, V>(simd, Input { numbers: panel, width: V * VECTOR }, column);
                for (row, value) in lines.line(column) {
                    store(&mut out[row], factors, scale * F64x8::splat(simd, value), true);
                }
            }
        }
        Kernel::Bits(..) => unreachable!("bits have a loop of their own"),
        Kernel::Dense(bands, panel) => {
            let panel = rows::<V>(panel);
            for first in (0..panel.len()).step_by(DEPTH) {
                let (columns, keeps) = (first..panel.len().min(first + DEPTH), keeps || first > 0);
                for (out, band) in out.chunks_mut(BAND).zip(bands.chunks_exact(panel.len())) {
                    let (band, panel) = (&band[columns.clone()], &panel[columns.clone()]);
                    // Only with 512 bits do the registers hold the sums of whole rows.
                    if S::IS_WIDE {
                        tile::<S, V, V>(out, band, (panel, 0), scale, keeps);
                    } else {
                        for vector in 0..V {
                            tile::<S, V, 1>(out, band, (panel, vector), scale, keeps);
                        }
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn times_bits<S: Simd, const V: usize>(simd: S, matrix: &[u64], panel: &[[u64; LANES]], output: Output) {
    let out: &mut [Row<V>] = output.numbers.as_chunks_mut().0.as_chunks_mut().0;
    for (out, words) in out.iter_mut().zip(matrix.chunks_exact(panel.len())) {
        let mut counts = [I64x8::splat(simd, 0); V];
        for (&word, lanes) in words.iter().zip(panel) {
            for (count, lanes) in counts.iter_mut().zip(lanes.as_chunks::<VECTOR>().0) {
                let both = I64x8::load(simd, bytemuck::cast_ref(lanes)) & I64x8::splat(simd, word as i64);
                *count = *count + both.count_ones();
            }
        }
        // The bits of a small integer are those that it has in its sum with this float.
        let large = F64x8::splat(simd, (1u64 << 52) as f64);
        let mut sums = [large; V];
        for vector in 0..V {
            sums[vector] = (counts[vector] | large.cast()).cast() - large;
        }
        store(out, sums, F64x8::splat(simd, output.scale), output.keeps);
    }
}

/// A band times `W` vectors of each row of a panel, from the `first` on.
#[inline(always)]
fn tile<S: Simd, const V: usize, const W: usize>(
    out: &mut [Row<V>],
    band: &[[f64; BAND]],
    (panel, first): (&[Row<V>], usize),
    scale: F64x8<S>,
    keeps: bool,
) {
    let simd = scale.simd;
    let mut sums = [[F64x8::splat(simd, 0.0); W]; BAND];
    for (values, other) in band.iter().zip(panel) {
        for (sums, &value) in sums.iter_mut().zip(values) {
            for (sum, other) in sums.iter_mut().zip(&other[first..first + W]) {
                *sum = F64x8::load(simd, other).mul_add(F64x8::splat(simd, value), *sum);
            }
        }
    }
    for (row, sums) in sums.into_iter().enumerate() {
        if let Some(out) = out.get_mut(row) {
            store(&mut out[first..first + W], sums, scale, keeps);
        }
    }
}

#[inline(always)]
fn load<S: Simd, const V: usize>(simd: S, input: Input, row: usize) -> [F64x8<S>; V] {
    let row = if input.numbers.len() == input.width { 0 } else { row };
    if input.width == 1 {
        return [F64x8::splat(simd, input.numbers[row]); V];
    }
    let mut vectors = [F64x8::splat(simd, 0.0); V];
    for (vector, numbers) in vectors.iter_mut().zip(&rows::<V>(input.numbers)[row]) {
        *vector = F64x8::load(simd, numbers);
    }
    vectors
}

#[inline(always)]
fn store<S: Simd, const W: usize>(
    out: &mut [[f64; VECTOR]],
    values: [F64x8<S>; W],
    scale: F64x8<S>,
    keeps: bool,
) {
    for (out, value) in out.iter_mut().zip(values) {
        let sum = if keeps { value.mul_add(scale, F64x8::load(scale.simd, out)) } else { value * scale };
        *out = sum.to_array();
    }
}
