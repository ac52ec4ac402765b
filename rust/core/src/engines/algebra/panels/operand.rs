//! A block of a matrix, in the form that multiplies panels most quickly.

use super::frame::Domain;
use super::kernels::{self, BAND, Kernel, Lines, Output};
use crate::error::Result;
use crate::graph::{Adjacency, NONE};
use crate::memory;
use crate::poll::Poll;
use crate::simd::Level;

/// A block with a greater share of entries that are not zero is stored whole.
pub const DENSE: f64 = 0.3;

/// The same for a matrix of zeros and ones, which is then stored as bits.
pub const DENSE_IN_BITS: f64 = 0.02;

/// About the entries that are multiplied between two polls.
const STRETCH: usize = 1 << 20;

pub enum Operand {
    ByRows(Lines),
    ByColumns(Lines),
    Dense(Vec<[f64; BAND]>),
}

impl Operand {
    /// The block of some rows and columns. `values` go with the arcs of `neighbours`, and are those of
    /// the transpose if the block is to be read `by_columns`.
    pub fn new(
        neighbours: &Adjacency,
        values: &[f64],
        [rows, columns]: [&Domain; 2],
        by_columns: bool,
    ) -> Result<Self> {
        let (along, across) = if by_columns { (columns, rows) } else { (rows, columns) };
        let arcs = along.vertices.iter().map(|&vertex| neighbours.degree(vertex)).sum::<usize>();
        let most = arcs.min(along.len() * across.len()) + 1;
        let mut lines =
            Lines { offsets: vec![0], places: memory::zeroed(most)?, values: memory::zeroed(most)? };
        let mut len = 0;
        for &vertex in &along.vertices {
            for (&end, &value) in neighbours.of(vertex).iter().zip(&values[neighbours.arcs(vertex)]) {
                // Always written and conditionally kept, which spares an unpredictable branch.
                let slot = across.slot(end);
                (lines.places[len], lines.values[len]) = (slot, value);
                len += usize::from((slot != NONE) & (value != 0.0));
            }
            lines.offsets.push(len as u32);
        }
        if len as f64 <= DENSE * (rows.len() * columns.len()) as f64 {
            return Ok(if by_columns { Self::ByColumns(lines) } else { Self::ByRows(lines) });
        }
        let mut bands: Vec<[f64; BAND]> = memory::zeroed(rows.len().div_ceil(BAND) * columns.len())?;
        for line in 0..along.len() {
            for (place, value) in lines.line(line) {
                let (row, column) = if by_columns { (place, line) } else { (line, place) };
                bands[row / BAND * columns.len() + column][row % BAND] = value;
            }
        }
        Ok(Self::Dense(bands))
    }

    pub fn multiply(&self, level: Level, panel: &[f64], output: Output, watch: &mut impl Poll) -> Result<()> {
        let Output { numbers, width, scale, keeps } = output;
        let (height, columns) = (numbers.len() / width, panel.len() / width);
        let entries = match self {
            Self::ByRows(lines) | Self::ByColumns(lines) => lines.places.len(),
            Self::Dense(_) => height * columns,
        };
        let pieces = if matches!(self, Self::ByColumns(_)) { 1 } else { entries.div_ceil(STRETCH) };
        let step = height.div_ceil(pieces).next_multiple_of(BAND);
        for (first, numbers) in (0..).step_by(step).zip(numbers.chunks_mut(step * width)) {
            let kernel = match self {
                Self::ByRows(lines) => Kernel::ByRows(lines, first, panel),
                Self::ByColumns(lines) => Kernel::ByColumns(lines, panel),
                Self::Dense(bands) => Kernel::Dense(&bands[first / BAND * columns..], panel),
            };
            kernels::run(level, kernel, Output { numbers, width, scale, keeps });
            watch.tick(entries / pieces)?;
        }
        Ok(())
    }
}
