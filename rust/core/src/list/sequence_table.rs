//! The total weight of each label sequence.
//!
//! There may be hundreds of millions. So they lie end to end on many shelves, of which each is quick to
//! grow, to sort and to free.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::error::{Error, Result};
use crate::memory;
use crate::ring::Number;
use crate::run::{Poll, Watch};
use crate::stored;
use crate::tally::Mergeable;

/// About the bytes of an entry, here and in the caller's table, beside 12 for each label.
pub(super) const ENTRY_BYTES: usize = 200;

/// One shelf serves up to so many entries, and then there are as many as the second number.
const SPREAD: (usize, usize) = (1 << 17, 1 << 10);

#[derive(Default)]
struct Shelf {
    labels: Vec<u32>,
    /// Where the labels of each sequence end, and its weight.
    entries: Vec<(usize, Number)>,
    /// Part of each sequence's hash, and its place among the entries.
    places: HashTable<(u32, u32)>,
}

impl Shelf {
    fn entry(&self, place: u32) -> (&[u32], &Number) {
        let start = place.checked_sub(1).map_or(0, |before| self.entries[before as usize].0);
        let (end, count) = &self.entries[place as usize];
        (&self.labels[start..*end], count)
    }

    /// Shorter sequences come first.
    fn rank(&self, place: u32) -> (usize, &[u32]) {
        let sequence = self.entry(place).0;
        (sequence.len(), sequence)
    }

    /// Returns whether the sequence is new.
    fn add(&mut self, hash: u32, sequence: &[u32], count: &Number) -> Result<bool> {
        let widened = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_same = |&(other, place): &(u32, u32)| other == hash && self.entry(place).0 == sequence;
        if let Some(&(_, place)) = self.places.find(widened(hash), is_same) {
            self.entries[place as usize].1 += count;
            return Ok(false);
        }
        memory::reserve(&mut self.labels, sequence.len())?;
        self.places.insert_unique(widened(hash), (hash, self.entries.len() as u32), |other| widened(other.0));
        self.labels.extend_from_slice(sequence);
        self.entries.push((self.labels.len(), count.clone()));
        Ok(true)
    }
}

#[derive(Default)]
pub(crate) struct Sequences {
    shelves: Vec<Shelf>,
    hasher: DefaultHashBuilder,
    pub(super) len: usize,
    /// The bytes that the table takes, and the most that it may.
    bytes: usize,
    room: usize,
    /// Whether an entry has been dropped because the system refused it memory.
    has_lost: bool,
}

impl Sequences {
    pub fn new(room: usize) -> Self {
        Self { shelves: vec![Shelf::default()], room, ..Self::default() }
    }

    pub(super) fn add(&mut self, sequence: &[u32], count: &Number) {
        if self.len == SPREAD.0 && self.shelves.len() == 1 {
            let shelves = Vec::from_iter((0..SPREAD.1).map(|_| Shelf::default()));
            let crowded = std::mem::replace(self, Self { shelves, ..self.blank() });
            self.absorb(crowded);
        }
        let hash = self.hasher.hash_one(sequence);
        let shelf = (hash >> 32) as usize & (self.shelves.len() - 1);
        match self.shelves[shelf].add(hash as u32, sequence, count) {
            Ok(true) => {
                self.len += 1;
                self.bytes += ENTRY_BYTES + 12 * sequence.len();
            }
            Ok(false) => {}
            Err(_) => self.has_lost = true,
        }
    }

    fn entries(&self) -> impl Iterator<Item = (&[u32], &Number)> {
        self.shelves.iter().flat_map(|shelf| (0..shelf.entries.len() as u32).map(|place| shelf.entry(place)))
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.bytes <= self.room && !self.has_lost {
            return Ok(());
        }
        Err(Error::Memory("there are more label sequences than fit in memory. Lower max_length.".into()))
    }

    /// Leaves out the sequences whose weights have cancelled.
    pub(super) fn into_sorted(self, watch: &mut Watch) -> Result<SortedSequences> {
        self.check()?;
        let mut orders = Vec::new();
        for shelf in &self.shelves {
            if shelf.entries.iter().any(|(_, count)| !count.is_exact() && !count.to_complex().is_finite()) {
                return Err(Error::Overflow);
            }
            let mut order = Vec::new();
            memory::reserve_exact(&mut order, shelf.entries.len())?;
            order.extend((0..shelf.entries.len() as u32).filter(|&place| !shelf.entry(place).1.is_zero()));
            order.sort_unstable_by_key(|&place| shelf.rank(place));
            watch.after_entries(order.len())?;
            orders.push(order);
        }
        Ok(SortedSequences { shelves: self.shelves, orders })
    }
}

impl Mergeable for Sequences {
    fn blank(&self) -> Self {
        Self::new(self.room)
    }

    fn absorb(&mut self, other: Self) {
        self.has_lost |= other.has_lost;
        if self.len == 0 && self.shelves.len() == 1 {
            *self = Self { room: self.room, has_lost: self.has_lost, ..other };
        } else {
            other.entries().for_each(|(sequence, count)| self.add(sequence, count));
        }
    }

    fn to_bytes(&self) -> Result<Vec<u8>> {
        self.check()?;
        stored::encode(&Vec::from_iter(self.entries()))
    }

    fn add_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.check()?;
        let counts: Vec<(Vec<u32>, Number)> = stored::decode(bytes)?;
        counts.iter().for_each(|(sequence, count)| self.add(sequence, count));
        Ok(())
    }
}

/// Label sequences with their total weights.
pub struct SortedSequences {
    shelves: Vec<Shelf>,
    /// The places of each shelf's entries, in order.
    orders: Vec<Vec<u32>>,
}

impl SortedSequences {
    /// By length, and then by their labels.
    pub fn iter(&self) -> impl Iterator<Item = (&[u32], &Number)> {
        let candidate = |shelf: usize, turn: usize| {
            let &place = self.orders[shelf].get(turn)?;
            Some(Reverse((self.shelves[shelf].rank(place), shelf, turn)))
        };
        let mut next = BinaryHeap::from_iter((0..self.shelves.len()).filter_map(|shelf| candidate(shelf, 0)));
        std::iter::from_fn(move || {
            let Reverse((_, shelf, turn)) = next.pop()?;
            next.extend(candidate(shelf, turn + 1));
            Some(self.shelves[shelf].entry(self.orders[shelf][turn]))
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::run::{Limits, Run};

    #[test]
    fn many_sequences_add_up_and_come_in_order_also_by_way_of_bytes() {
        let (mut rng, mut expected) = (fastrand::Rng::with_seed(1), BTreeMap::new());
        let mut tables = [(); 2].map(|()| Sequences::new(usize::MAX));
        for turn in 0..6 * SPREAD.0 {
            let sequence = Vec::from_iter((0..rng.usize(1..12)).map(|_| rng.u32(..7)));
            let count = rng.i64(-1..=1);
            tables[turn % 2].add(&sequence, &Number::Small(count));
            *expected.entry((sequence.len(), sequence)).or_insert(0) += count;
        }
        let [mut table, other] = tables;
        assert!(table.shelves.len() > 1);
        table.add_bytes(&other.to_bytes().unwrap()).unwrap();
        let sorted = table.into_sorted(&mut Run::new(Limits::default(), &()).watch()).unwrap();
        expected.retain(|_, count| *count != 0);
        let expected = expected.iter().map(|((_, sequence), &count)| (&sequence[..], Number::Small(count)));
        assert!(sorted.iter().map(|(sequence, count)| (sequence, count.clone())).eq(expected));
    }
}
