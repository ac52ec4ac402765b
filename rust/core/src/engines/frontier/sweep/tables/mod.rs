//! The counts of a table's states, and the arithmetic on them. None of it depends on what a state is.

mod numbers;
mod products;
mod transfer;

pub(super) use numbers::{Format, POINTS, RADIX, SpareWords};
use numbers::{MOST_BITS, Modulus, Shape, WORDS_PER_STEP};
pub(super) use products::products;
pub(super) use transfer::{Move, Transfer};

use super::steps::too_wide;
pub(super) use crate::engines::frontier::Counts;
pub(super) use crate::engines::frontier::row::Row;
use crate::error::Result;
use crate::memory;
use crate::run::{Poll, Watch};
use crate::simd::{Level, dispatch};
use crate::stored;

/// Words of so many bits can take a few steps before they need another plane.
const ROOMY_BITS: u32 = 57;

/// Each count of a row has a line in every plane, with a word for each pairing.
#[derive(Clone, Default)]
pub(super) struct Table {
    pub rows: Vec<Row>,
    shape: Shape,
    words: Vec<i64>,
}

impl Table {
    pub fn new(format: Format) -> Self {
        Self { shape: Shape { format, planes: format.planes(), bits: 0 }, ..Self::default() }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Row>() * self.rows.capacity() + 8 * self.words.capacity()
    }

    pub fn into_words(self) -> Vec<i64> {
        self.words
    }

    pub fn has_numbers(&self) -> bool {
        self.shape.planes > 0
    }

    /// Gives the first row a single count of one, for no vertex.
    pub fn begin_with_one(&mut self) -> Result<()> {
        let Shape { format, planes, .. } = self.shape;
        let start = (self.words.len() / planes.max(1)) as u32;
        self.rows.resize(self.rows.len().max(1), Row::EMPTY);
        self.rows[0] = Row { start, least: 0, most: 0, width: 1 };
        memory::reserve_exact(&mut self.words, planes)?;
        self.words.extend((0..planes).map(|plane| format.one(plane)));
        Ok(())
    }

    /// Gives each row its place. Returns the most ways to any, and the numbers of all.
    pub fn place_rows(&mut self, stride: u32) -> Result<(u32, usize)> {
        let (mut most_ways, mut numbers) = (0, 0);
        for row in &mut self.rows {
            most_ways = most_ways.max(std::mem::replace(&mut row.start, numbers as u32));
            numbers += row.numbers(stride);
        }
        if numbers < u32::MAX as usize && most_ways < u32::MAX {
            Ok((most_ways, numbers))
        } else {
            Err(too_wide())
        }
    }

    #[inline(always)]
    fn words_of(&self, row: &Row, stride: u32) -> &[i64] {
        &self.words[row.start as usize * self.shape.planes..][..row.numbers(stride) * self.shape.planes]
    }

    /// Empties the first row, which has one pairing, and returns its counts.
    pub fn take_first(&mut self, stride: u32) -> Counts {
        let (row, Shape { format, planes, .. }) =
            (std::mem::replace(&mut self.rows[0], Row::EMPTY), self.shape);
        let numbers =
            self.words_of(&row, stride).chunks_exact(if format.is_at_points() { 1 } else { planes.max(1) });
        let places = (row.least..u32::MAX).step_by(stride as usize);
        let counts = places.zip(numbers).map(|(place, words)| (place, format.number(words.iter().copied())));
        counts.filter(|(_, count)| !count.is_zero()).collect()
    }

    /// Becomes a copy of some rows, each named by its table and its place there. One that is not there is empty.
    pub fn gather<'a>(
        &mut self,
        table: impl Fn(u32) -> Option<&'a Self>,
        chosen: &[[u32; 2]],
        (format, stride): (Format, u32),
        watch: &mut Watch,
    ) -> Result<()> {
        let sources =
            chosen.iter().map(|&[own, place]| table(own).map(|own| (own, own.rows[place as usize])));
        let (mut planes, mut bits, mut numbers) = (format.planes(), 0, 0);
        for (own, row) in sources.clone().flatten() {
            (planes, bits) = (planes.max(own.shape.planes), bits.max(own.shape.bits));
            numbers += row.numbers(stride);
        }
        if numbers >= u32::MAX as usize {
            return Err(too_wide());
        }
        self.shape = Shape { format, planes, bits };
        self.rows.clear();
        self.words.clear();
        memory::reserve_exact(&mut self.rows, chosen.len())?;
        if self.words.capacity() < (numbers + 1) * planes {
            self.words = Vec::new();
            memory::reserve_exact(&mut self.words, (numbers + 1) * planes)?;
        }
        let mut start = 0;
        for source in sources {
            let (own, row) = source.unwrap_or((self, Row::EMPTY));
            let (narrow, span) =
                (own.shape.planes, row.start as usize..row.start as usize + row.numbers(stride));
            self.rows.push(Row { start, ..row });
            start += span.len() as u32;
            let words = source.map_or(&[][..], |(own, _)| &own.words[span.start * narrow..span.end * narrow]);
            if narrow == planes {
                self.words.extend_from_slice(words);
            } else {
                for count in words.chunks_exact(narrow * row.width as usize) {
                    self.words.extend_from_slice(count);
                    self.words.resize(self.words.len() + (planes - narrow) * row.width as usize, 0);
                }
            }
            watch.after_steps(2 + words.len() / WORDS_PER_STEP)?;
        }
        if format == Format::Integers && planes > 1 {
            self.drop_spare_plane(stride, watch)?;
        }
        Ok(())
    }

    /// A few long integers would otherwise pass their planes on to every table that takes a row from theirs. The
    /// rows must lie in their order, with no gaps.
    fn drop_spare_plane(&mut self, stride: u32, watch: &mut Watch) -> Result<()> {
        let (planes, mut bits) = (self.shape.planes, self.shape.bits);
        for row in &self.rows {
            let (width, words) = (row.width as usize, self.words_of(row, stride));
            for count in words.chunks_exact(planes * width) {
                let (lower, top) = count[(planes - 2) * width..].split_at(width);
                if top.iter().fold(0, |all, word| all | word) != 0 {
                    let merged = 1 + numbers::measured(lower).max(numbers::measured(top) + RADIX);
                    if merged > ROOMY_BITS {
                        return Ok(());
                    }
                    bits = bits.max(merged);
                }
            }
            watch.after_steps(1 + words.len() / WORDS_PER_STEP)?;
        }
        let (mut from, mut to) = (0, 0);
        for row in &self.rows {
            let width = row.width as usize;
            for _ in 0..row.counts(stride) {
                let (lower, top) = self.words[from + (planes - 2) * width..].split_at_mut(width);
                lower.iter_mut().zip(top).for_each(|(lower, top)| *lower += *top << RADIX);
                self.words.copy_within(from..from + (planes - 1) * width, to);
                (from, to) = (from + planes * width, to + (planes - 1) * width);
            }
            watch.after_steps(1 + planes * row.numbers(stride) / WORDS_PER_STEP)?;
        }
        self.words.truncate(to);
        self.shape = Shape { planes: planes - 1, bits, ..self.shape };
        Ok(())
    }

    /// Shortens the words if they are to grow by so many bits. Returns whether those then fit.
    fn make_room(&mut self, growth: u32, stride: u32, level: Level, watch: &mut Watch) -> Result<bool> {
        let fits = |shape: &Shape| shape.bits + growth <= MOST_BITS;
        if fits(&self.shape) || matches!(self.shape.format, Format::Reals | Format::Complexes) {
            return Ok(true);
        }
        self.shape.bits = dispatch!(level, _ => numbers::measured(&self.words));
        watch.after_steps(self.words.len() / WORDS_PER_STEP)?;
        if fits(&self.shape) {
            return Ok(true);
        }
        if let Format::Residues { prime, .. } = self.shape.format {
            let modulus = Modulus::new(prime);
            dispatch!(level, _ => self.words.iter_mut().for_each(|word| *word = modulus.reduced(*word)));
            self.shape.bits = RADIX;
            return Ok(fits(&self.shape));
        }
        self.carry(stride, level, watch)?;
        if !fits(&self.shape) && self.shape.bits > RADIX {
            self.add_plane(stride, watch)?;
            self.carry(stride, level, watch)?;
        }
        Ok(fits(&self.shape))
    }

    fn carry(&mut self, stride: u32, level: Level, watch: &mut Watch) -> Result<()> {
        let Self { rows, words, shape } = self;
        let planes = shape.planes;
        // Rows that have been emptied leave words behind, which count for nothing.
        shape.bits = dispatch!(level, _ => {
            let mut bits = 0;
            for row in rows.iter() {
                let words = &mut words[row.start as usize * planes..][..row.numbers(stride) * planes];
                for count in words.chunks_exact_mut(planes * row.width as usize).take_while(|_| planes > 1) {
                    numbers::carry(count, row.width as usize);
                }
                bits = bits.max(numbers::measured(words));
                watch.after_steps(1 + words.len() / 4)?;
            }
            Result::Ok(bits)
        })?;
        Ok(())
    }

    fn add_plane(&mut self, stride: u32, watch: &mut Watch) -> Result<()> {
        let (planes, mut wider) = (self.shape.planes, Vec::new());
        numbers::fill_with_zeros(&mut wider, self.words.len() / planes * (planes + 1), None, watch)?;
        for row in &self.rows {
            let (width, words) = (row.width as usize, self.words_of(row, stride));
            let counts = wider[row.start as usize * (planes + 1)..].chunks_exact_mut((planes + 1) * width);
            for (new, old) in counts.zip(words.chunks_exact(planes * width)) {
                new[..old.len()].copy_from_slice(old);
            }
            watch.after_steps(1 + words.len() / WORDS_PER_STEP)?;
        }
        (self.words, self.shape.planes) = (wider, planes + 1);
        Ok(())
    }

    /// As checkpoints have it.
    pub fn stored(&self) -> (&[Row], usize, &[i64]) {
        (&self.rows, self.shape.planes, &self.words)
    }

    pub fn from_stored(
        (rows, planes, words): (Vec<Row>, usize, Vec<i64>),
        format: Format,
        stride: u32,
    ) -> Result<Self> {
        let fits =
            |row: &Row| (row.start as usize + row.numbers(stride)).saturating_mul(planes) <= words.len();
        let is_sound = planes >= format.planes() && rows.iter().all(|row| row.is_empty() || fits(row));
        let shape = Shape { format, planes, bits: MOST_BITS };
        is_sound.then_some(Self { rows, shape, words }).ok_or_else(stored::unfit)
    }
}
