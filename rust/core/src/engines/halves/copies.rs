//! Copies of a family of half-paths, in the forms that counting its disjoint pairs needs.

use super::family::{RowSlice, SetFamily};
use crate::error::Result;
use crate::graph::NONE;
use crate::memory;
use crate::ring::{Ring, Weights};
use crate::run::{Poll, Watch};

/// Rows are padded to blocks of so many words.
const BLOCK: usize = 8;

/// The words that stay in the cache, and the share of their rows below which it pays to gather some.
const CACHED_WORDS: usize = 1 << 17;
const SPARSE: usize = 3;

/// Vectors that have been used. Memory that is fresh from the system takes longer than the work in it.
///
/// They go out and come back as on a stack, so each serves for much the same as before.
#[derive(Default)]
pub struct Spare<T>(Vec<Vec<T>>);

impl<T> Spare<T> {
    /// An empty one with room for so many entries.
    pub fn take(&mut self, entries: usize) -> Result<Vec<T>> {
        let mut vector = self.0.pop().unwrap_or_default();
        vector.clear();
        memory::reserve_exact(&mut vector, entries).map(|()| vector)
    }

    pub fn keep(&mut self, vector: Vec<T>) {
        self.0.push(vector);
    }
}

#[derive(Default)]
pub struct SpareRows {
    pub items: Spare<RowSlice>,
    blocks: Spare<[u32; BLOCK]>,
}

impl SpareRows {
    /// They come in the order in which they were made.
    pub fn keep<R>(&mut self, copies: impl DoubleEndedIterator<Item = FamilyCopy<R>>) {
        for copy in copies.rev() {
            self.items.keep(copy.items);
            self.blocks.keep(copy.blocks);
        }
    }
}

pub struct FamilyCopy<R> {
    items: Vec<RowSlice>,
    blocks: Vec<[u32; BLOCK]>,
    shift: u32,
    weights: Weights<R>,
}

impl<R: Ring> FamilyCopy<R> {
    fn with_room(rows: usize, shift: u32, spare: &mut SpareRows) -> Result<Self> {
        let (items, blocks) = (spare.items.take(rows)?, spare.blocks.take((rows << shift) / BLOCK)?);
        Ok(Self { items, blocks, shift, weights: Weights::default() })
    }

    /// With the ranks of the vertices that have one, rising.
    pub fn sorted(
        family: SetFamily<R>,
        rank: &[u32],
        spare: &mut SpareRows,
        watch: &mut Watch,
    ) -> Result<Self> {
        let width = (family.items[0].len as usize).next_power_of_two().max(BLOCK);
        let mut copy = Self::with_room(family.items.len(), width.ilog2(), spare)?;
        for items in family.items.chunks(1 + (1 << 14) / (width * width)) {
            for &item in items {
                let (start, vertices) = (copy.blocks.len() * BLOCK, family.vertices(item));
                let len = if width == BLOCK {
                    let row = std::array::from_fn(|place| {
                        vertices.get(place).map_or(NONE, |&own| rank[own as usize])
                    });
                    copy.blocks.push(sorted_block(row));
                    row.iter().map(|&word| u32::from(word != NONE)).sum()
                } else {
                    copy.blocks.resize((start + width) / BLOCK, [NONE; BLOCK]);
                    let ranks = vertices.iter().map(|&vertex| rank[vertex as usize]);
                    insert_all(&mut copy.blocks.as_flattened_mut()[start..], ranks)
                };
                copy.items.push(RowSlice { start: start as u32, len });
                copy.weights.push(family.weight(item));
            }
            watch.after_steps(items.len() * width * width / BLOCK)?;
        }
        Ok(copy)
    }

    /// With its rows side by side, if they are short and lie far apart in more memory than the cache holds.
    pub fn gathered(family: SetFamily<R>, spare: &mut SpareRows) -> Result<Option<Self>> {
        let (SetFamily { items, words, shift, .. }, blocks) = (family, family.words.as_chunks::<BLOCK>().0);
        if 1 << shift != BLOCK || words.len() < CACHED_WORDS || SPARSE * items.len() > blocks.len() {
            return Ok(None);
        }
        let mut copy = Self::with_room(items.len(), shift, spare)?;
        // A loop that does nothing else has many rows on their way from the memory at once.
        copy.blocks.extend(items.iter().map(|item| blocks[item.start as usize / BLOCK]));
        let moved = |(row, &item): (usize, &RowSlice)| RowSlice {
            start: (row * BLOCK) as u32 + item.start % BLOCK as u32,
            ..item
        };
        copy.items.extend(items.iter().enumerate().map(moved));
        items.iter().for_each(|&item| copy.weights.push(family.weight(item)));
        Ok(Some(copy))
    }

    pub fn family(&self) -> SetFamily<'_, R> {
        SetFamily {
            items: &self.items,
            words: self.blocks.as_flattened(),
            shift: self.shift,
            weights: &self.weights,
        }
    }
}

/// Batcher's network. It is written out so that the words stay in registers.
#[inline(always)]
fn sorted_block(mut row: [u32; BLOCK]) -> [u32; BLOCK] {
    macro_rules! order {
        ($($a:literal $b:literal),*) => {
            $((row[$a], row[$b]) = (row[$a].min(row[$b]), row[$a].max(row[$b]));)*
        };
    }
    order!(0 1, 2 3, 4 5, 6 7, 0 2, 1 3, 4 6, 5 7, 1 2, 5 6, 0 4, 1 5, 2 6, 3 7, 2 4, 3 5, 1 2, 3 4, 5 6);
    row
}

/// An insertion sort by minima and maxima, which needs no branches. It leaves out what is `NONE`, and returns
/// the number of the others.
fn insert_all(row: &mut [u32], ranks: impl Iterator<Item = u32>) -> u32 {
    let mut len = 0;
    for mut carried in ranks {
        for word in &mut row[..len] {
            (*word, carried) = (carried.min(*word), carried.max(*word));
        }
        row[len] = carried;
        len += usize::from(carried != NONE);
    }
    len as u32
}
