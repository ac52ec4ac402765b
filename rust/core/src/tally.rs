//! The table in which results add up.

use std::collections::HashMap;

use num_complex::Complex64;

use crate::error::{Error, Result};
use crate::ring::{Kind, Number};
use crate::run::{Memory, Sums};
use crate::stored;

/// About the bytes of an entry in a map.
const ENTRY_BYTES: usize = 96;

/// Sums by length and cell.
///
/// Integers are kept in machine words, which become the caller's array without a copy, and what
/// does not fit spills into a map. Floats are summed with their rounding errors kept aside.
#[derive(Debug)]
pub struct Tally {
    cells: usize,
    kind: Kind,
    /// By slot. Empty for floats.
    words: Vec<i64>,
    /// By slot, one or two to each.
    floats: Vec<f64>,
    errors: Vec<f64>,
    spill: HashMap<usize, Number>,
    /// Slots from here on are zero, and their pages have never been touched.
    used: usize,
    sparse: Option<Sparse>,
}

/// In a dense tally an entry's slot is `length * cells + cell`. A sparse one hands them out in turn.
#[derive(Debug)]
struct Sparse {
    slots: HashMap<usize, usize>,
    places: Vec<usize>,
    capacity: usize,
    overflowed: bool,
}

/// A tally's entries, slot by slot.
#[derive(Debug)]
pub enum Values {
    /// The absolute values sum to less than 2^63.
    Words(Vec<i64>),
    /// The number of entries, and the slots and values of those that are not zero.
    Exact(usize, Vec<(usize, Number)>),
    Real(Vec<f64>),
    /// Real and imaginary parts in turn.
    Complex(Vec<f64>),
}

impl Tally {
    pub(crate) fn new(max_length: usize, cells: usize, kind: Kind, memory: &Memory) -> Result<Self> {
        let rows = max_length.saturating_add(1);
        let purpose = || {
            let mend = if cells > 1 { ", ask for fewer vertices, or for a sparse series" } else { "" };
            format!("a result of {rows} lengths by {cells} entries (lower max_length{mend})")
        };
        let slots = rows.saturating_mul(cells);
        let floats = slots.saturating_mul(kind.floats());
        memory.require(floats.saturating_mul(16), purpose)?;
        Ok(Self {
            cells,
            kind,
            words: memory.zeroed(if kind == Kind::Exact { slots } else { 0 }, purpose)?,
            floats: memory.zeroed(floats, purpose)?,
            errors: memory.zeroed(floats, purpose)?,
            spill: HashMap::new(),
            used: 0,
            sparse: None,
        })
    }

    /// A tally that takes memory only for its entries.
    pub(crate) fn sparse(cells: usize, kind: Kind, memory: &Memory) -> Self {
        Self::with_capacity(cells, kind, memory.limit() / ENTRY_BYTES)
    }

    fn with_capacity(cells: usize, kind: Kind, capacity: usize) -> Self {
        let sparse = Some(Sparse { slots: HashMap::new(), places: Vec::new(), capacity, overflowed: false });
        let (words, floats, errors, spill) = Default::default();
        Self { cells, kind, words, floats, errors, spill, used: 0, sparse }
    }

    pub(crate) fn cells(&self) -> usize {
        self.cells
    }

    pub(crate) fn add(&mut self, length: usize, cell: usize, value: &Number) {
        if value.is_zero() {
            return;
        }
        let Some(slot) = self.slot(length * self.cells + cell) else { return };
        self.used = self.used.max(slot + 1);
        if self.kind != Kind::Exact {
            let (value, width) = (value.to_complex(), self.kind.floats());
            for (i, term) in (slot * width..).zip([value.re, value.im]).take(width) {
                let (before, after) = (self.floats[i], self.floats[i] + term);
                let added = after - before;
                self.errors[i] += (before - (after - added)) + (term - added);
                self.floats[i] = after;
            }
        } else if let Number::Small(small) = value
            && let Some(sum) = self.words[slot].checked_add(*small)
        {
            self.words[slot] = sum;
        } else {
            *self.spill.entry(slot).or_insert(Number::ZERO) += value;
        }
    }

    fn slot(&mut self, place: usize) -> Option<usize> {
        let Some(Sparse { slots, places, capacity, overflowed }) = &mut self.sparse else {
            return Some(place);
        };
        *overflowed |= places.len() >= *capacity;
        (!*overflowed).then(|| {
            *slots.entry(place).or_insert_with(|| {
                places.push(place);
                self.words.extend((self.kind == Kind::Exact).then_some(0));
                self.floats.resize(places.len() * self.kind.floats(), 0.0);
                self.errors.resize(self.floats.len(), 0.0);
                places.len() - 1
            })
        })
    }

    /// Fails if a sparse tally has outgrown its memory.
    pub(crate) fn check(&self) -> Result<()> {
        match &self.sparse {
            Some(Sparse { overflowed: true, capacity, .. }) => Err(Error::Memory(format!(
                "the result has more than the {capacity} entries that fit in memory. Lower max_length, or ask for fewer vertices."
            ))),
            _ => Ok(()),
        }
    }

    fn value(&self, slot: usize) -> Number {
        let float = |i: usize| self.floats[i] + self.errors[i];
        match self.kind {
            Kind::Exact => {
                Number::Small(self.words[slot]) + self.spill.get(&slot).cloned().unwrap_or_default()
            }
            Kind::Real => float(slot).into(),
            Kind::Complex => Complex64::new(float(2 * slot), float(2 * slot + 1)).into(),
        }
    }

    /// The length, cell and value of each entry that is not zero. In a dense tally, by length.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, Number)> {
        (0..self.used).map(|slot| (slot, self.value(slot))).filter(|(_, value)| !value.is_zero()).map(
            |(slot, value)| {
                let place = self.sparse.as_ref().map_or(slot, |sparse| sparse.places[slot]);
                (place / self.cells, place % self.cells, value)
            },
        )
    }

    /// Counts the two directions of everything as one.
    pub(crate) fn halve(&mut self) {
        self.settle();
        self.words.iter_mut().take(self.used).for_each(|word| *word /= 2);
        self.floats.iter_mut().take(self.used * self.kind.floats()).for_each(|float| *float /= 2.0);
        self.spill.values_mut().for_each(|value| *value = value.halved());
    }

    /// Leaves each entry in one place. Partial sums alternate, so an integer may have spilled and
    /// come back.
    fn settle(&mut self) {
        for (float, error) in
            self.floats.iter_mut().zip(&mut self.errors).take(self.used * self.kind.floats())
        {
            if *error != 0.0 {
                *float += std::mem::take(error);
            }
        }
        for (slot, mut value) in std::mem::take(&mut self.spill) {
            value += &Number::Small(std::mem::take(&mut self.words[slot]));
            match value {
                Number::Small(word) => self.words[slot] = word,
                big => drop(self.spill.insert(slot, big)),
            }
        }
    }

    /// The values, and for a sparse tally each one's `length * cells + cell`.
    pub fn into_values(mut self) -> Result<(Values, Option<Vec<usize>>)> {
        self.settle();
        if self.floats.iter().take(self.used * self.kind.floats()).any(|float| !float.is_finite()) {
            return Err(Error::Overflow);
        }
        let places = self.sparse.take().map(|sparse| sparse.places);
        let mass: u128 = self.words.iter().take(self.used).map(|word| u128::from(word.unsigned_abs())).sum();
        let values = match self.kind {
            Kind::Real => Values::Real(self.floats),
            Kind::Complex => Values::Complex(self.floats),
            Kind::Exact if self.spill.is_empty() && mass < 1 << 63 => Values::Words(self.words),
            Kind::Exact => {
                let entries = self.entries().map(|(length, cell, value)| (length * self.cells + cell, value));
                Values::Exact(self.words.len(), entries.collect())
            }
        };
        Ok((values, places))
    }
}

impl Sums for Tally {
    fn blank(&self) -> Self {
        Self::with_capacity(
            self.cells,
            self.kind,
            self.sparse.as_ref().map_or(usize::MAX, |own| own.capacity),
        )
    }

    fn absorb(&mut self, other: Self) {
        other.entries().for_each(|(length, cell, value)| self.add(length, cell, &value));
        if let Some(own) = &mut self.sparse {
            own.overflowed |= other.check().is_err();
        }
    }

    fn to_bytes(&self) -> Result<Vec<u8>> {
        self.check()?;
        stored::encode(&Vec::from_iter(self.entries()))
    }

    fn add_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        let entries: Vec<(usize, usize, Number)> = stored::decode(bytes)?;
        let slots = if self.sparse.is_some() {
            usize::MAX
        } else {
            self.words.len() + self.floats.len() / self.kind.floats().max(1)
        };
        let fits = |length: usize, cell| {
            cell < self.cells && length.saturating_mul(self.cells).saturating_add(cell) < slots
        };
        if !entries.iter().all(|&(length, cell, _)| fits(length, cell)) {
            return Err(stored::unfit());
        }
        entries.iter().for_each(|(length, cell, value)| self.add(*length, *cell, value));
        Ok(())
    }
}
