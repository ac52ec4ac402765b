//! The ways to pair up a row of loose ends, numbered, and what a move does to their numbers.
//!
//! A pairing's code has a digit for each pair, from the left: how many ends that are still free lie between
//! the first free one and its mate. A family's pairings are numbered by rising code, which checkpoints rely on.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use serde::{Deserialize, Serialize};

use super::{MOST_SLOTS, UNCHANGED};
use crate::error::Result;
use crate::forecast::binomial;
use crate::memory;
use crate::run::{Poll, Watch};

const MOST_PAIRS: usize = MOST_SLOTS / 2;

/// An edit's number has five bits for each rank, and above them its kind and the pairs that it starts from.
const RANKS: usize = 1 << 10;
const KINDS: usize = 3;

/// The pairings that can occur.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Family {
    /// No two pairs cross.
    Planar,
    /// None cross once one pair is taken out: the one that passes the ends of a path.
    NearlyPlanar,
    All,
}

impl Family {
    /// How many it has of so many pairs.
    pub fn count(self, pairs: usize) -> f64 {
        let catalan = |pairs: usize| binomial(2 * pairs, pairs) / (pairs + 1) as f64;
        match self {
            _ if pairs < 2 => 1.0,
            Self::Planar => catalan(pairs),
            // The choices of a pair and of the others have each planar pairing once for each of its pairs, and
            // each one with a single crossing twice.
            Self::NearlyPlanar => {
                let repeats = (pairs - 1) as f64 * catalan(pairs) + binomial(2 * pairs, pairs - 2);
                binomial(2 * pairs, 2) * catalan(pairs - 1) - repeats
            }
            Self::All => (0..pairs).map(|pair| (2 * pair + 1) as f64).product(),
        }
    }
}

/// A change to every pairing of a pattern.
#[derive(Clone, Copy)]
pub enum Edit {
    /// A new pair gets these ranks, the lower first.
    Insert(u32, u32),
    /// An end leaves its rank for another.
    Move(u32, u32),
    /// Two ends go, the lower first, and their mates become a pair.
    Join(u32, u32),
}

impl Edit {
    #[inline(always)]
    pub fn insert(a: u32, b: u32) -> Self {
        Self::Insert(a.min(b), a.max(b))
    }

    #[inline(always)]
    pub fn join(a: u32, b: u32) -> Self {
        Self::Join(a.min(b), a.max(b))
    }

    /// That of its map, for the pairings of so many pairs.
    #[inline(always)]
    pub fn number(self, pairs: u32) -> u16 {
        let (kind, a, b) = match self {
            Self::Insert(..) if pairs == 0 => return UNCHANGED,
            Self::Move(from, to) if from == to || pairs == 1 => return UNCHANGED,
            Self::Insert(a, b) => (0, a, b),
            Self::Move(a, b) => (1, a, b),
            Self::Join(a, b) => (2, a, b),
        };
        ((pairs * KINDS as u32 + kind) << 10 | a << 5 | b) as u16
    }

    fn numbered(number: usize) -> (Self, usize) {
        let edit = [Self::Insert, Self::Move, Self::Join][number / RANKS % KINDS];
        (edit(number as u32 >> 5 & 31, number as u32 & 31), number / RANKS / KINDS)
    }

    /// Changes a pairing that has the label of a pair at each of its ends. Returns false if that closes a cycle.
    fn apply(self, labels: &mut Vec<u8>) -> bool {
        match self {
            Self::Insert(a, b) => {
                let fresh = (labels.len() / 2) as u8;
                labels.insert(a as usize, fresh);
                labels.insert(b as usize, fresh);
            }
            Self::Move(from, to) => {
                let label = labels.remove(from as usize);
                labels.insert(to as usize, label);
            }
            Self::Join(a, b) => {
                let (second, first) = (labels.remove(b as usize), labels.remove(a as usize));
                labels.iter_mut().filter(|label| **label == second).for_each(|label| *label = first);
                return first != second;
            }
        }
        true
    }
}

fn code(labels: &[u8]) -> u64 {
    let mut last = [0; MOST_PAIRS + 1];
    (0..).zip(labels).for_each(|(rank, &label)| last[label as usize] = rank);
    let (mut free, mut code) = ((1u32 << labels.len()) - 1, 0);
    while free != 0 {
        let mate = 1 << last[labels[free.trailing_zeros() as usize] as usize];
        free &= free - 1;
        code = code * u64::from(free.count_ones()) + u64::from((free & (mate - 1)).count_ones());
        free ^= mate;
    }
    code
}

/// The inverse of [`code`]. The last digit is that of the last pair, before which the others are put in.
fn decode(mut code: u64, pairs: usize, labels: &mut Vec<u8>) {
    labels.clear();
    for label in 0..pairs as u8 {
        let choices = labels.len() as u64 + 1;
        // The row is built from its right end.
        labels.insert(labels.len() - (code % choices) as usize, label);
        labels.push(label);
        code /= choices;
    }
    labels.reverse();
}

#[derive(Default)]
pub struct Map {
    /// From which pairing to which.
    pub pairs: Vec<[u32; 2]>,
    /// Those that would leave the family. None of them may occur.
    pub strays: Vec<u32>,
}

type Maps = Vec<OnceLock<Box<Map>>>;

/// A family, with the codes and maps that have been needed so far.
pub struct Pairings {
    family: Family,
    counts: [u32; MOST_PAIRS + 1],
    codes: [OnceLock<Vec<u64>>; MOST_PAIRS + 1],
    /// Forwards and backwards, by the high bits of their numbers.
    maps: [[OnceLock<Maps>; KINDS * (MOST_PAIRS + 1)]; 2],
    bytes: AtomicUsize,
}

/// What a cell holds, which is made if need be. Two threads may both make it.
fn made<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    cell.get().map_or_else(|| make().map(|value| cell.get_or_init(|| value)), Ok)
}

impl Pairings {
    pub fn new(family: Family) -> Self {
        Self {
            family,
            counts: std::array::from_fn(|pairs| family.count(pairs).round() as u32),
            codes: Default::default(),
            maps: [(); 2].map(|()| std::array::from_fn(|_| OnceLock::new())),
            bytes: 0.into(),
        }
    }

    #[inline(always)]
    pub fn count(&self, pairs: u32) -> u32 {
        self.counts[pairs as usize % (MOST_PAIRS + 1)]
    }

    /// Forgets the maps if they take more than so many bytes. Returns what they then take.
    pub fn shrink_to(&mut self, bytes: usize) -> usize {
        if *self.bytes.get_mut() > bytes {
            *self = Self { codes: std::mem::take(&mut self.codes), ..Self::new(self.family) };
        }
        *self.bytes.get_mut()
    }

    /// Backwards, each of its pairs is turned round.
    #[inline(always)]
    pub fn map(&self, number: u16, is_backward: bool, watch: &mut Watch) -> Result<&Map> {
        let maps = &self.maps[usize::from(is_backward)][number as usize / RANKS];
        let cell =
            &maps.get_or_init(|| (0..RANKS).map(|_| OnceLock::new()).collect())[number as usize % RANKS];
        made(cell, || self.make_map(number.into(), is_backward, watch)).map(Box::as_ref)
    }

    #[cold]
    fn make_map(&self, number: usize, is_backward: bool, watch: &mut Watch) -> Result<Box<Map>> {
        let ((edit, pairs), mut map, mut labels) = (Edit::numbered(number), Map::default(), Vec::new());
        let after = match edit {
            Edit::Insert(..) => pairs + 1,
            Edit::Move(..) => pairs,
            Edit::Join(..) => pairs - 1,
        };
        let lists = match self.family {
            Family::All => None,
            _ => Some([self.codes(pairs, watch)?, self.codes(after, watch)?]),
        };
        memory::reserve_exact(&mut map.pairs, self.counts[pairs] as usize)?;
        for from in 0..self.counts[pairs] {
            watch.after_entries(1)?;
            decode(lists.map_or(from.into(), |lists| lists[0][from as usize]), pairs, &mut labels);
            if edit.apply(&mut labels) {
                let code = code(&labels);
                match lists.map_or(Ok(code as usize), |lists| lists[1].binary_search(&code)) {
                    Ok(to) => map.pairs.push(if is_backward { [to as u32, from] } else { [from, to as u32] }),
                    Err(_) => map.strays.extend((!is_backward).then_some(from)),
                }
            }
        }
        self.bytes.fetch_add(8 * map.pairs.capacity() + 4 * map.strays.capacity(), Relaxed);
        Ok(Box::new(map))
    }

    fn codes(&self, pairs: usize, watch: &mut Watch) -> Result<&[u64]> {
        made(&self.codes[pairs], || match self.family {
            Family::NearlyPlanar if pairs > 0 => {
                with_one_more(&planar(pairs - 1, watch)?, pairs - 1, false, watch)
            }
            _ => planar(pairs, watch),
        })
        .map(Vec::as_slice)
    }
}

/// The codes of the pairings with no crossing. Each has a pair of neighbours.
fn planar(pairs: usize, watch: &mut Watch) -> Result<Vec<u64>> {
    (0..pairs).try_fold(vec![0], |codes, fewer| with_one_more(&codes, fewer, true, watch))
}

/// The codes, rising, of what a further pair makes of some pairings: one of neighbours, or any.
fn with_one_more(codes: &[u64], pairs: usize, of_neighbours: bool, watch: &mut Watch) -> Result<Vec<u64>> {
    let (mut found, mut labels, ends) = (Vec::new(), Vec::new(), 2 * pairs as u32 + 2);
    for (a, b) in (0..ends).flat_map(|b| (0..b).map(move |a| (a, b))) {
        memory::reserve(&mut found, codes.len())?;
        for &old in codes.iter().take_while(|_| a + 1 == b || !of_neighbours) {
            decode(old, pairs, &mut labels);
            Edit::Insert(a, b).apply(&mut labels);
            found.push(code(&labels));
            watch.after_entries(1)?;
        }
    }
    found.sort_unstable();
    found.dedup();
    found.shrink_to_fit();
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::{Limits, Run};

    /// The fewest pairs, of none, one or more, whose removal leaves no crossing.
    fn removals(labels: &[u8]) -> usize {
        let is_planar_without = |removed: u8| {
            let mut open = Vec::new();
            for &label in labels.iter().filter(|&&label| label != removed) {
                if open.pop_if(|last| *last == label).is_none() {
                    open.push(label);
                }
            }
            open.is_empty()
        };
        usize::from(!is_planar_without(u8::MAX)) + usize::from(!(0..8).any(is_planar_without))
    }

    #[test]
    fn each_family_has_just_the_pairings_that_its_name_says() {
        let (run, mut labels) = (Run::new(Limits::default(), &()), Vec::new());
        for (family, most) in [(Family::Planar, 0), (Family::NearlyPlanar, 1)] {
            let pairings = Pairings::new(family);
            for pairs in 0..7 {
                let expected = Vec::from_iter((0..Family::All.count(pairs) as u64).filter(|&number| {
                    decode(number, pairs, &mut labels);
                    assert_eq!(code(&labels), number);
                    removals(&labels) <= most
                }));
                assert_eq!(pairings.codes(pairs, &mut run.watch()).unwrap(), expected);
                assert_eq!(pairings.count(pairs as u32) as usize, expected.len());
            }
        }
    }
}
