//! The coefficients of the sieve.
//!
//! A set of `s` vertices with a boundary of `b` counts `(-1)^(j-s) binom(b, j-s)` times towards
//! the paths through `j` vertices.

use num_bigint::BigInt;

use super::batch::SetBatch;
use super::lanes::{LANES, Lanes};
use super::planes::LimbPlanes;
use crate::error::{Error, Result};
use crate::ring::Number;
use crate::run::{Poll, Watch};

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
    sizes: Lanes,
    reaches: Lanes,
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
        self.current = batch.sizes.0[0] as usize % PLACES;
        match self.shapes.get(self.current) {
            Some(shape) if shape.sizes == batch.sizes && shape.reaches == batch.reaches => Ok(()),
            _ => self.look_up(batch, watch),
        }
    }

    fn look_up(&mut self, batch: &SetBatch, watch: &mut Watch) -> Result<()> {
        if self.table.len * self.table.planes.len() > CAPACITY {
            *self = Self { current: self.current, ..Self::new(self.max_size) };
        }
        let (mut starts, mut lens, mut limbs) = (Lanes::ZERO, Lanes::ZERO, 1);
        for lane in 0..LANES {
            let boundary = (batch.reaches.0[lane] - batch.sizes.0[lane]) as usize;
            let row = match self.rows.get(boundary) {
                Some(&row) if row.len > 0 => row,
                _ => self.compute(boundary, watch)?,
            };
            (starts.0[lane], lens.0[lane]) = (row.start as i32, row.len as i32);
            limbs = limbs.max(row.limbs as usize);
        }
        if self.shapes.len() <= self.current {
            self.shapes.resize(self.current + 1, BatchCoefficients::default());
        }
        let shape = &mut self.shapes[self.current];
        (shape.sizes, shape.reaches, shape.starts, shape.lens) = (batch.sizes, batch.reaches, starts, lens);
        shape.limbs = limbs;
        shape.known.iter_mut().for_each(|(size, _)| *size = 0);
        Ok(())
    }

    /// Each lane's coefficient for paths through `size` vertices, limb by limb.
    #[inline(always)]
    pub fn lanes(&mut self, size: usize) -> &[Lanes] {
        let shape = &mut self.shapes[self.current];
        let (known, limbs) = &mut shape.known[size % PLACES];
        if std::mem::replace(known, size) != size {
            let mut places = [0; LANES];
            for (lane, place) in places.iter_mut().enumerate() {
                let excess = (size as i32 - shape.sizes.0[lane]) as u32;
                *place = shape.starts.0[lane] as u32 + excess.min(shape.lens.0[lane] as u32);
            }
            limbs.resize(shape.limbs, Lanes::ZERO);
            for (lanes, plane) in limbs.iter_mut().zip(&self.table.planes) {
                let plane = plane.as_slice();
                for (lane, &place) in lanes.0.iter_mut().zip(&places) {
                    *lane = plane[place as usize];
                }
            }
        }
        limbs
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
