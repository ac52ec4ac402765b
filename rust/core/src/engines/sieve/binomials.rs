//! The coefficients of the sieve.
//!
//! A set of `s` vertices with a boundary of `b` counts `(-1)^(j-s) binom(b, j-s)` times towards
//! the paths through `j` vertices.

use num_bigint::BigInt;

use super::batch::{SetBatch, Shape};
use super::lanes::{Lanes, set_in};
use super::planes::LimbPlanes;
use crate::error::{Error, Result};
use crate::ring::Number;
use crate::run::{Poll, Watch};
use crate::simd::{Level, dispatch};

/// The limbs that the table may hold before it starts again.
const CAPACITY: usize = 1 << 20;

/// How many shapes, and how many sizes of each, are remembered.
const PLACES: usize = 32;

/// The most limbs in a coefficient. Beyond that there are over 2^6000 sets to sum.
const MOST_LIMBS: u32 = 256;

/// Where the coefficients of one boundary size lie. A zero follows them.
#[derive(Clone, Copy, Default)]
struct BinomialRow {
    start: u32,
    len: u32,
    limbs: u32,
}

/// The coefficients of the last batch whose first set had a certain size. Dense graphs repeat a
/// few shapes of batch over and over.
#[derive(Clone, Default)]
struct BatchCoefficients {
    shape: Shape,
    /// For each lane, its set's size and the place of its row.
    sizes: Lanes,
    starts: Lanes,
    lens: Lanes,
    /// The limbs of the largest coefficient.
    limbs: usize,
    /// A path size, and its coefficients limb by limb, in the place given by that size.
    known: [(usize, Vec<Lanes>); PLACES],
}

pub struct Binomials {
    max_size: usize,
    table: LimbPlanes,
    /// By boundary size; empty until needed.
    rows: Vec<BinomialRow>,
    shapes: Vec<BatchCoefficients>,
    current: usize,
}

impl Binomials {
    pub fn new(max_size: usize) -> Self {
        Self { max_size, table: LimbPlanes::default(), rows: Vec::new(), shapes: Vec::new(), current: 0 }
    }

    /// Turns to a sealed batch.
    #[inline(always)]
    pub fn select(&mut self, batch: &SetBatch, watch: &mut Watch) -> Result<()> {
        self.current = batch.shape.sizes[0] as usize % PLACES;
        match self.shapes.get(self.current) {
            Some(known) if known.shape == batch.shape => Ok(()),
            _ => self.look_up(batch, watch),
        }
    }

    fn look_up(&mut self, batch: &SetBatch, watch: &mut Watch) -> Result<()> {
        if self.table.len * self.table.planes.len() > CAPACITY {
            *self = Self { current: self.current, ..Self::new(self.max_size) };
        }
        let ([mut sizes, mut starts, mut lens], mut limbs) = ([Lanes::default(); 3], 1);
        for block in 0..sizes.len() {
            for lane in 0..sizes[block].0.len() {
                let set = set_in(block, lane);
                let boundary = (batch.shape.reaches[set] - batch.shape.sizes[set]) as usize;
                let row = match self.rows.get(boundary) {
                    Some(&row) if row.len > 0 => row,
                    _ => self.compute(boundary, watch)?,
                };
                sizes[block].0[lane] = batch.shape.sizes[set];
                (starts[block].0[lane], lens[block].0[lane]) = (row.start as i32, row.len as i32);
                limbs = limbs.max(row.limbs as usize);
            }
        }
        if self.shapes.len() <= self.current {
            self.shapes.resize(self.current + 1, BatchCoefficients::default());
        }
        let shape = &mut self.shapes[self.current];
        (shape.shape, shape.sizes, shape.starts, shape.lens) = (batch.shape.clone(), sizes, starts, lens);
        shape.limbs = limbs;
        shape.known.iter_mut().for_each(|(size, _)| *size = 0);
        Ok(())
    }

    /// Each lane's coefficient for paths through `size` vertices, limb by limb.
    #[inline(always)]
    pub fn lanes(&mut self, level: Level, size: usize) -> &[Lanes] {
        let BatchCoefficients { sizes, starts, lens, limbs, known, .. } = &mut self.shapes[self.current];
        let (known, coefficients) = &mut known[size % PLACES];
        if std::mem::replace(known, size) != size {
            coefficients.resize(*limbs, Lanes::default());
            for (lanes, plane) in coefficients.iter_mut().zip(&self.table.planes) {
                dispatch!(level, _ => gather(plane, [sizes, starts, lens], size as i32, lanes));
            }
        }
        coefficients
    }

    #[cold]
    fn compute(&mut self, boundary: usize, watch: &mut Watch) -> Result<BinomialRow> {
        let len = boundary.min(self.max_size) + 1;
        let mut row = BinomialRow { start: self.table.len as u32, len: len as u32, limbs: 1 };
        let mut value = BigInt::from(1);
        for i in 0..len {
            row.limbs = row.limbs.max(self.table.push(&Number::from(value.clone())) as u32);
            if row.limbs > MOST_LIMBS {
                return Err(Error::Memory(format!(
                    "the sieve cannot hold the coefficients for a set with {boundary} neighbours, nor could it ever finish. Lower max_length."
                )));
            }
            value = -value * (boundary - i) / (i + 1);
            watch.after_entries(row.limbs as usize)?;
        }
        self.table.push(&Number::ZERO);
        if self.rows.len() <= boundary {
            self.rows.resize(boundary + 1, BinomialRow::default());
        }
        self.rows[boundary] = row;
        Ok(row)
    }
}

#[inline(always)]
fn gather(plane: &[i32], [sizes, starts, lens]: [&Lanes; 3], size: i32, lanes: &mut Lanes) {
    let Some(last) = plane.len().checked_sub(1) else { return };
    for (block, values) in lanes.iter_mut().enumerate() {
        let mut places = [0; 16];
        for (lane, place) in places.iter_mut().enumerate() {
            let excess = ((size - sizes[block].0[lane]) as u32).min(lens[block].0[lane] as u32);
            // Saying that it is in range spares a branch.
            *place = (starts[block].0[lane] as u32 + excess).min(last as u32);
        }
        for (value, place) in values.0.iter_mut().zip(places) {
            *value = plane[(place as usize).min(last)];
        }
    }
}
