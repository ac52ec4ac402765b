//! Copies of a family of half-paths, in the forms that counting its disjoint pairs needs.

use super::family::{RowSlice, SetFamily};
use crate::error::Result;
use crate::graph::NONE;
use crate::ring::{Ring, Weights};
use crate::run::{Poll, Watch};

/// Rows of up to so many words are sorted by a network, which is that of Batcher.
const SHORT: usize = 8;
#[rustfmt::skip]
const NETWORK: [[usize; 2]; 19] = [
    [0, 1], [2, 3], [4, 5], [6, 7], [0, 2], [1, 3], [4, 6], [5, 7], [1, 2], [5, 6],
    [0, 4], [1, 5], [2, 6], [3, 7], [2, 4], [3, 5], [1, 2], [3, 4], [5, 6],
];

/// The words that stay in the cache, and the share of their rows below which it pays to gather some.
const CACHED_WORDS: usize = 1 << 17;
const SPARSE: usize = 3;

pub struct FamilyCopy<R> {
    items: Vec<RowSlice>,
    words: Vec<u32>,
    shift: u32,
    weights: Weights<R>,
}

impl<R: Ring> FamilyCopy<R> {
    fn with_room(rows: usize, shift: u32) -> Self {
        let (items, words) = (Vec::with_capacity(rows), Vec::with_capacity(rows << shift));
        Self { items, words, shift, weights: Weights::default() }
    }

    /// With the ranks of the vertices that have one, rising.
    pub fn sorted(family: SetFamily<R>, rank: &[u32], watch: &mut Watch) -> Result<Self> {
        let width = (family.items[0].len as usize).next_power_of_two().max(SHORT);
        let mut copy = Self::with_room(family.items.len(), width.ilog2());
        for &item in family.items {
            let (start, ranks) =
                (copy.words.len(), family.vertices(item).iter().map(|&vertex| rank[vertex as usize]));
            if width == SHORT {
                let mut row = [NONE; SHORT];
                row.iter_mut().zip(ranks).for_each(|(word, rank)| *word = rank);
                for [a, b] in NETWORK {
                    (row[a], row[b]) = (row[a].min(row[b]), row[a].max(row[b]));
                }
                copy.words.extend(row);
            } else {
                copy.words.resize(start + width, NONE);
                insert_all(&mut copy.words[start..], ranks);
            }
            let len = copy.words[start..].iter().filter(|&&word| word != NONE).count();
            copy.items.push(RowSlice { start: start as u32, len: len as u32 });
            copy.weights.push(family.weight(item));
            watch.after_steps(width + len * len / 8)?;
        }
        Ok(copy)
    }

    /// With its rows side by side, if they lie far apart in more memory than the cache holds.
    pub fn gathered(family: SetFamily<R>) -> Option<Self> {
        let (words, width) = (family.words, 1 << family.shift);
        if words.len() < CACHED_WORDS || SPARSE * width * family.items.len() > words.len() {
            return None;
        }
        let mut copy = Self::with_room(family.items.len(), family.shift);
        for &item in family.items {
            let start = copy.words.len() as u32 + item.start % width as u32;
            // Copies of one length have no branches, so their waits for the memory overlap.
            let row = words[family.row(item) * width..][..width].as_chunks::<SHORT>().0;
            row.iter().for_each(|block| copy.words.extend_from_slice(block));
            copy.items.push(RowSlice { start, ..item });
            copy.weights.push(family.weight(item));
        }
        Some(copy)
    }

    pub fn family(&self) -> SetFamily<'_, R> {
        SetFamily { items: &self.items, words: &self.words, shift: self.shift, weights: &self.weights }
    }
}

/// An insertion sort by minima and maxima, which needs no branches. It leaves out what is `NONE`.
fn insert_all(row: &mut [u32], ranks: impl Iterator<Item = u32>) {
    let mut len = 0;
    for mut carried in ranks {
        for word in &mut row[..len] {
            (*word, carried) = (carried.min(*word), carried.max(*word));
        }
        row[len] = carried;
        len += usize::from(carried != NONE);
    }
}
