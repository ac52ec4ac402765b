//! The table in which results add up.

use bytemuck::Zeroable;
use hashbrown::HashMap;
use num_bigint::BigInt;
use num_complex::Complex64;

use crate::error::{Error, Result};
use crate::memory::{self, Memory, Quota};
use crate::poll::Poll;
use crate::ring::{Kind, Number};
use crate::stored;

/// About the bytes of an entry in a map.
const ENTRY_BYTES: usize = 96;

/// About the bytes of a long integer's entry, beside its words.
const SPILL_BYTES: usize = 48;

/// A table of more rows and more slots than these may well stay almost empty, as when the cycles of a
/// large graph are all short.
const SURELY_DENSE: (usize, usize) = (64, 1 << 16);

/// Results that add up: a tally, or a table of label sequences.
pub(crate) trait Mergeable: Send {
    /// One of the same kind, with nothing in it.
    fn blank(&self) -> Self;

    fn absorb(&mut self, other: Self);

    /// In the stored form, which must stay readable.
    fn to_bytes(&self) -> Result<Vec<u8>>;

    /// Adds nothing if it fails.
    fn add_bytes(&mut self, bytes: &[u8]) -> Result<()>;
}

/// Counts by length and cell.
///
/// Integers are kept in machine words, which become the caller's array without a copy, and what
/// does not fit spills into a map. Floats are summed with their rounding errors kept aside.
#[derive(Debug, Default)]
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
    /// The bytes that the entries may take, and those that they do beside their slots.
    quota: Quota,
    spilled: usize,
    /// Whether an entry has been dropped for lack of room.
    overflowed: bool,
}

/// In a dense tally an entry's slot is `length * cells + cell`. A sparse one hands them out in turn.
#[derive(Debug, Default)]
struct Sparse {
    slots: HashMap<usize, usize>,
    places: Vec<usize>,
    /// The number of places, if the tally is to turn dense once that takes less memory.
    whole: Option<usize>,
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
        let empty = Self::sparse(cells, kind, memory.quota(memory.given.unwrap_or(usize::MAX)));
        if cells > 1 && rows > SURELY_DENSE.0 && (SURELY_DENSE.1..isize::MAX as usize / 32).contains(&slots) {
            memory.require(cells * empty.slot_bytes(), purpose)?;
            let sparse = Some(Sparse { whole: Some(slots), ..Sparse::default() });
            return Ok(Self { sparse, quota: memory.quota(memory.limit()), ..empty });
        }
        let floats = slots.saturating_mul(kind.floats());
        memory.require(floats.saturating_mul(16), purpose)?;
        Ok(Self {
            words: memory.zeroed(if kind == Kind::Exact { slots } else { 0 }, purpose)?,
            floats: memory.zeroed(floats, purpose)?,
            errors: memory.zeroed(floats, purpose)?,
            sparse: None,
            ..empty
        })
    }

    /// An empty one of another shape. It is sparse if this one is.
    pub(crate) fn reshaped(&self, rows: usize, cells: usize, memory: &Memory) -> Result<Self> {
        match &self.sparse {
            Some(_) if cells == self.cells => Ok(self.blank()),
            _ => Self::new(rows - 1, cells, self.kind, memory),
        }
    }

    /// A tally with some values, each at its place `length * cells + cell`.
    pub(crate) fn from_places(
        max_length: usize,
        cells: usize,
        kind: Kind,
        values: Vec<(usize, Number)>,
        memory: &Memory,
    ) -> Result<Self> {
        let mut tally = Self::new(max_length, cells, kind, memory)?;
        let entries =
            values.into_iter().map(|(place, value)| (place / cells.max(1), place % cells.max(1), value));
        tally.add_all(Vec::from_iter(entries))?;
        tally.check().map(|()| tally)
    }

    /// Adds entries that come from outside, or none if any is out of place.
    fn add_all(&mut self, entries: Vec<(usize, usize, Number)>) -> Result<()> {
        let slots = self.sparse.as_ref().map_or(self.slots(), |sparse| sparse.whole.unwrap_or(usize::MAX));
        let fits = |length: usize, cell| {
            cell < self.cells && length.saturating_mul(self.cells).saturating_add(cell) < slots
        };
        if !entries.iter().all(|&(length, cell, _)| fits(length, cell)) {
            return Err(stored::unfit());
        }
        entries.iter().for_each(|(length, cell, value)| self.add(*length, *cell, value));
        Ok(())
    }

    /// A tally that takes memory only for its entries, within its quota.
    pub(crate) fn sparse(cells: usize, kind: Kind, quota: Quota) -> Self {
        let (words, floats, errors, spill, used, spilled, overflowed) = Default::default();
        let sparse = Some(Sparse::default());
        Self { cells, kind, words, floats, errors, spill, used, sparse, quota, spilled, overflowed }
    }

    fn slot_bytes(&self) -> usize {
        (16 * self.kind.floats()).max(8)
    }

    fn slots(&self) -> usize {
        self.words.len() + self.floats.len() / self.kind.floats().max(1)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.spilled + self.slots() * if self.sparse.is_some() { ENTRY_BYTES } else { self.slot_bytes() }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.used == 0 && !self.overflowed
    }

    pub(crate) fn clear(&mut self) {
        if let Some(Sparse { whole, .. }) = self.sparse {
            *self = Self { sparse: Some(Sparse { whole, ..Sparse::default() }), ..self.blank() };
            return;
        }
        let floats = self.used * self.kind.floats();
        self.words.iter_mut().take(self.used).for_each(|word| *word = 0);
        self.floats[..floats].fill(0.0);
        self.errors[..floats].fill(0.0);
        (self.spill, self.used, self.spilled, self.overflowed) = Default::default();
    }

    #[inline]
    pub(crate) fn add(&mut self, length: usize, cell: usize, value: &Number) {
        let place = length * self.cells + cell;
        if let (Number::Small(small), None) = (value, &self.sparse)
            && *small != 0
            && let Some(word) = self.words.get_mut(place)
            && let Some(sum) = word.checked_add(*small)
        {
            (*word, self.used) = (sum, self.used.max(place + 1));
        } else {
            self.add_any(place, value);
        }
    }

    fn add_any(&mut self, place: usize, value: &Number) {
        if value.is_zero() {
            return;
        }
        let Some(slot) = self.slot(place) else { return };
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
            self.spill_over(slot, value);
        }
    }

    fn spill_over(&mut self, slot: usize, value: &Number) {
        let is_new = !self.spill.contains_key(&slot);
        if self.bytes() > self.quota.bytes || self.spill.try_reserve(usize::from(is_new)).is_err() {
            self.overflow();
        }
        if !self.overflowed {
            let sum = self.spill.entry(slot).or_insert(Number::ZERO);
            let before = if is_new { 0 } else { SPILL_BYTES + 8 * sum.words() };
            *sum += value;
            self.spilled = self.spilled + SPILL_BYTES + 8 * sum.words() - before;
        }
    }

    fn slot(&mut self, place: usize) -> Option<usize> {
        let Some(sparse) = &self.sparse else { return Some(place) };
        if let Some(&slot) = sparse.slots.get(&place) {
            return Some(slot);
        }
        if let Some(whole) = sparse.whole
            && whole * self.slot_bytes()
                < (self.slots() * ENTRY_BYTES).min(self.quota.bytes.saturating_sub(self.bytes()))
            && self.turn_dense(whole).is_ok()
        {
            return Some(place);
        }
        if self.overflowed || self.bytes() >= self.quota.bytes || self.add_slot(place).is_err() {
            self.overflow();
        }
        (!self.overflowed).then(|| self.slots() - 1)
    }

    fn overflow(&mut self) {
        self.overflowed = true;
        self.quota.exceed();
    }

    fn add_slot(&mut self, place: usize) -> Result<()> {
        let Some(Sparse { slots, places, .. }) = &mut self.sparse else { return Ok(()) };
        let (words, floats) = (usize::from(self.kind == Kind::Exact), self.kind.floats());
        slots.try_reserve(1).map_err(|_| memory::refused())?;
        memory::reserve(places, 1)?;
        memory::reserve(&mut self.words, words)?;
        memory::reserve(&mut self.floats, floats)?;
        memory::reserve(&mut self.errors, floats)?;
        slots.insert(place, places.len());
        places.push(place);
        self.words.resize(places.len() * words, 0);
        self.floats.resize(places.len() * floats, 0.0);
        self.errors.resize(places.len() * floats, 0.0);
        Ok(())
    }

    /// Moves each entry to the slot of its place.
    fn turn_dense(&mut self, slots: usize) -> Result<()> {
        fn spread<T: Copy + Zeroable>(
            values: &[T],
            width: usize,
            places: &[usize],
            slots: usize,
        ) -> Result<Vec<T>> {
            let mut dense = memory::zeroed(slots * width)?;
            for (slot, place) in places.iter().enumerate() {
                dense[place * width..][..width].copy_from_slice(&values[slot * width..][..width]);
            }
            Ok(dense)
        }
        let Some(Sparse { places, whole, .. }) = &mut self.sparse else { return Ok(()) };
        // One refusal is enough.
        *whole = None;
        let words = spread(&self.words, usize::from(self.kind == Kind::Exact), places, slots)?;
        let floats = spread(&self.floats, self.kind.floats(), places, slots)?;
        self.errors = spread(&self.errors, self.kind.floats(), places, slots)?;
        self.spill =
            std::mem::take(&mut self.spill).into_iter().map(|(slot, sum)| (places[slot], sum)).collect();
        self.used = places.iter().max().map_or(0, |last| last + 1);
        (self.words, self.floats, self.sparse) = (words, floats, None);
        Ok(())
    }

    /// Fails if the tally has outgrown its memory.
    pub(crate) fn check(&self) -> Result<()> {
        if !self.overflowed {
            return Ok(());
        }
        let entries = self.sparse.as_ref().map_or(self.spill.len(), |_| self.used);
        Err(Error::Memory(format!(
            "the result has more than the {entries} entries that fit: {}. Lower max_length, or ask for fewer vertices.",
            self.quota.describe()
        )))
    }

    #[inline]
    fn value(&self, slot: usize) -> Number {
        let float = |i: usize| self.floats[i] + self.errors[i];
        match self.kind {
            Kind::Exact if self.spill.is_empty() => Number::Small(self.words[slot]),
            Kind::Exact => {
                Number::Small(self.words[slot]) + self.spill.get(&slot).cloned().unwrap_or_default()
            }
            Kind::Real => float(slot).into(),
            Kind::Complex => Complex64::new(float(2 * slot), float(2 * slot + 1)).into(),
        }
    }

    /// The length, cell and value of each entry that is not zero, in no order.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, Number)> {
        let (mut next, is_words) = (0, self.kind == Kind::Exact && self.spill.is_empty());
        let slots = std::iter::from_fn(move || {
            let zeros =
                if is_words { self.words[next..self.used].iter().position(|&word| word != 0)? } else { 0 };
            next += zeros + 1;
            (next <= self.used).then(|| next - 1)
        });
        let values = slots.map(|slot| (slot, self.value(slot)));
        values.filter(|(_, value)| !value.is_zero()).map(|(slot, value)| {
            let place = self.sparse.as_ref().map_or(slot, |sparse| sparse.places[slot]);
            (place / self.cells, place % self.cells, value)
        })
    }

    /// Moves all the counts of each cell to one of the lengths.
    pub(crate) fn merge_lengths(&mut self) {
        let entries = Vec::from_iter(self.entries());
        if let Some(length) = entries.iter().map(|entry| entry.0).min().filter(|_| !self.overflowed) {
            self.clear();
            entries.into_iter().for_each(|(_, cell, count)| self.add(length, cell, &count));
        }
    }

    /// For a tally in which everything has been counted so many `times`, which are a power of two.
    pub(crate) fn divide(&mut self, times: i64) {
        self.settle();
        let used = self.used.min(self.words.len());
        // Pages of zeros stay untouched.
        for words in self.words[..used]
            .chunks_mut(16)
            .filter(|words| words.iter().fold(0, |all, word| all | word) != 0)
        {
            words.iter_mut().for_each(|word| *word >>= times.ilog2());
        }
        self.floats.iter_mut().take(self.used * self.kind.floats()).for_each(|float| *float /= times as f64);
        self.spill.values_mut().for_each(|value| *value = value.divided(&Number::Small(times)));
    }

    /// Brings each integer within half an odd `modulus` of zero.
    pub(crate) fn wrap(&mut self, modulus: &BigInt, watch: &mut impl Poll) -> Result<()> {
        let half: BigInt = modulus / 2;
        for slot in 0..self.used {
            if let Some(value) = self.value(slot).to_bigint().filter(|value| value.bits() >= half.bits()) {
                self.words[slot] = 0;
                self.spill.insert(slot, ((value % modulus + modulus + &half) % modulus - &half).into());
                watch.after_entries(1 + modulus.bits() as usize / 64)?;
            }
        }
        self.settle();
        Ok(())
    }

    /// Leaves each entry in one place. Partial sums alternate, so an integer may have spilled and
    /// come back.
    fn settle(&mut self) {
        let used = self.used * self.kind.floats();
        for (float, error) in self.floats.iter_mut().zip(&mut self.errors).take(used) {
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
        self.check()?;
        self.settle();
        if self.floats.iter().take(self.used * self.kind.floats()).any(|float| !float.is_finite()) {
            return Err(Error::Overflow);
        }
        let places = self.sparse.take().map(|sparse| sparse.places);
        let sizes = || self.words.iter().take(self.used).map(|word| word.unsigned_abs());
        // A bound is quicker to find than the sum.
        let bound = u128::from(sizes().fold(0, |all, size| all | size)) * self.used as u128;
        let mass = if bound < 1 << 63 { bound } else { sizes().map(u128::from).sum() };
        let values = match self.kind {
            Kind::Real => Values::Real(self.floats),
            Kind::Complex => Values::Complex(self.floats),
            Kind::Exact if self.spill.is_empty() && mass < 1 << 63 => Values::Words(self.words),
            Kind::Exact => {
                let words = self.words.iter().take(self.used).enumerate().filter(|&(_, &word)| word != 0);
                let mut entries = Vec::new();
                memory::reserve_exact(&mut entries, words.clone().count() + self.spill.len())?;
                entries.extend(words.map(|(slot, &word)| (slot, Number::Small(word))).chain(self.spill));
                Values::Exact(self.words.len(), entries)
            }
        };
        Ok((values, places))
    }
}

impl Mergeable for Tally {
    fn blank(&self) -> Self {
        Self::sparse(self.cells, self.kind, self.quota.clone())
    }

    fn absorb(&mut self, other: Self) {
        other.entries().for_each(|(length, cell, value)| self.add(length, cell, &value));
        self.overflowed |= other.overflowed;
    }

    fn to_bytes(&self) -> Result<Vec<u8>> {
        self.check()?;
        stored::encode(&Vec::from_iter(self.entries()))
    }

    fn add_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.add_all(stored::decode(bytes)?)
    }
}
