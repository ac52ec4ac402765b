//! The coefficients of the sieve.
//!
//! A set of `s` vertices with a boundary of `b` counts `(-1)^(j-s) binom(b, j-s)` times towards
//! the paths through `j` vertices.

use num_bigint::BigInt;

use super::batch::Batch;
use super::lanes::{LANES, Lanes, Planes};
use crate::error::Result;
use crate::ring::Number;
use crate::run::Watch;

/// The limbs that the table may hold before it starts again.
const CAPACITY: usize = 1 << 20;

/// Where the coefficients of one boundary size lie. A zero follows them.
#[derive(Clone, Copy, Default)]
struct Row {
    start: u32,
    len: u32,
    limbs: u32,
}

pub struct Binomials {
    max_size: usize,
    table: Planes,
    /// By boundary size; empty until needed.
    rows: Vec<Row>,
    starts: [u32; LANES],
    lens: [u32; LANES],
    /// The limbs of the largest coefficient in the batch.
    pub limbs: usize,
}

impl Binomials {
    pub fn new(max_size: usize) -> Self {
        Self {
            max_size,
            table: Planes::default(),
            rows: Vec::new(),
            starts: [0; LANES],
            lens: [0; LANES],
            limbs: 0,
        }
    }

    /// Looks up the rows that a batch needs.
    #[inline(always)]
    pub fn select(&mut self, batch: &Batch, watch: &mut Watch) -> Result<()> {
        if self.table.len() * self.table.planes.len() > CAPACITY {
            self.table.clear();
            self.rows.clear();
        }
        self.limbs = 1;
        for lane in 0..batch.len {
            let boundary = batch.boundaries[lane] as usize;
            let row = match self.rows.get(boundary) {
                Some(&row) if row.len > 0 => row,
                _ => self.compute(boundary, watch)?,
            };
            (self.starts[lane], self.lens[lane]) = (row.start, row.len);
            self.limbs = self.limbs.max(row.limbs as usize);
        }
        // Unused lanes have no vertices, so any coefficient will do.
        self.starts[batch.len..].fill(0);
        self.lens[batch.len..].fill(0);
        Ok(())
    }

    /// One limb of each lane's coefficient for paths through `size` vertices.
    #[inline(always)]
    pub fn lanes(&self, batch: &Batch, size: usize, limb: usize) -> Lanes {
        let plane = &self.table.planes[limb];
        let mut places = [0; LANES];
        for (lane, place) in places.iter_mut().enumerate() {
            *place = self.starts[lane] + (size as u32).wrapping_sub(batch.sizes[lane]).min(self.lens[lane]);
        }
        Lanes(places.map(|place| plane[place as usize]))
    }

    #[cold]
    fn compute(&mut self, boundary: usize, watch: &mut Watch) -> Result<Row> {
        let len = boundary.min(self.max_size) + 1;
        let mut row = Row { start: self.table.len() as u32, len: len as u32, limbs: 1 };
        let mut value = BigInt::from(1);
        for i in 0..len {
            row.limbs = row.limbs.max(self.table.push(&Number::from(value.clone())) as u32);
            value = -value * (boundary - i) / (i + 1);
            watch.tick(50 * row.limbs as usize)?;
        }
        self.table.push(&Number::ZERO);
        if self.rows.len() <= boundary {
            self.rows.resize(boundary + 1, Row::default());
        }
        self.rows[boundary] = row;
        Ok(row)
    }
}
