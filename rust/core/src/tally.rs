//! The table in which results add up.

use std::collections::HashMap;

use crate::error::Result;
use crate::ring::Number;
use crate::run::Memory;

/// Exact sums by length and cell.
///
/// Entries are machine words, which become the caller's array without a copy. What does not fit
/// in a word spills into a map.
#[derive(Debug)]
pub struct Tally {
    cells: usize,
    words: Vec<i64>,
    spill: HashMap<usize, Number>,
    /// Entries from here on are zero, and their pages have never been touched.
    used: usize,
}

/// A tally's entries, length by length.
#[derive(Debug)]
pub enum Values {
    /// The absolute values sum to less than 2^63.
    Words(Vec<i64>),
    /// The number of entries, and the positions and values of those that are not zero.
    Exact(usize, Vec<(usize, Number)>),
}

impl Tally {
    pub(crate) fn new(max_length: usize, cells: usize, memory: &Memory) -> Result<Self> {
        let rows = max_length.saturating_add(1);
        let words = memory.zeroed(rows.saturating_mul(cells), || {
            format!(
                "a result of {rows} lengths by {cells} entries (lower max_length{})",
                if cells > 1 { ", or ask for fewer vertices" } else { "" }
            )
        })?;
        Ok(Self { cells, words, spill: HashMap::new(), used: 0 })
    }

    pub(crate) fn add(&mut self, length: usize, cell: usize, value: &Number) {
        if value.is_zero() {
            return;
        }
        let index = length * self.cells + cell;
        self.used = self.used.max(index + 1);
        if let Number::Small(small) = value
            && let Some(sum) = self.words[index].checked_add(*small)
        {
            self.words[index] = sum;
        } else {
            *self.spill.entry(index).or_insert(Number::ZERO) += value;
        }
    }

    /// One more than the greatest length with an entry.
    pub(crate) fn rows(&self) -> usize {
        self.used.div_ceil(self.cells.max(1))
    }

    pub fn get(&self, length: usize, cell: usize) -> Number {
        self.entry(length * self.cells + cell)
    }

    fn entry(&self, index: usize) -> Number {
        let mut value = Number::Small(self.words[index]);
        if let Some(rest) = self.spill.get(&index) {
            value += rest;
        }
        value
    }

    /// The length, cell and value of each entry that is not zero.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (usize, usize, Number)> {
        (0..self.used)
            .map(|index| (index / self.cells, index % self.cells, self.entry(index)))
            .filter(|(_, _, value)| !value.is_zero())
    }

    /// Counts the two directions of everything as one.
    pub(crate) fn halve(&mut self) {
        self.settle();
        self.words[..self.used].iter_mut().for_each(|word| *word /= 2);
        self.spill.values_mut().for_each(|value| *value = value.halved());
    }

    /// Leaves each entry wholly in its word or wholly in the map. Partial sums alternate, so an
    /// entry may have spilled and come back.
    fn settle(&mut self) {
        for (index, mut value) in std::mem::take(&mut self.spill) {
            value += &Number::Small(std::mem::take(&mut self.words[index]));
            match value {
                Number::Small(word) => self.words[index] = word,
                big => drop(self.spill.insert(index, big)),
            }
        }
    }

    pub fn into_values(mut self) -> Values {
        self.settle();
        let mass: u128 = self.words[..self.used].iter().map(|w| u128::from(w.unsigned_abs())).sum();
        if self.spill.is_empty() && mass < 1 << 63 {
            return Values::Words(self.words);
        }
        let entries = self.entries().map(|(length, cell, value)| (length * self.cells + cell, value));
        Values::Exact(self.words.len(), entries.collect())
    }
}
