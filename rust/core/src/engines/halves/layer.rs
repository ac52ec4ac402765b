//! All the half-paths of one length, and the step to the next length.

use std::ops::Range;

use crate::error::Result;
use crate::graph::{Lifted, NONE};
use crate::memory;
use crate::ring::{Ring, Weights};
use crate::run::{Poll, Watch};

/// Rows are padded to blocks of this many vertices, which are compared and copied at once.
const BLOCK: usize = 8;

/// Where half-paths may go.
pub struct AllowedArcs<'a, R> {
    pub arcs: &'a Lifted<'a, R>,
    pub filter: ArcFilter<'a>,
    /// The fixed ends, which no half-path may enter.
    pub banned: [u32; 2],
}

impl<R> Clone for AllowedArcs<'_, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R> Copy for AllowedArcs<'_, R> {}

#[derive(Clone, Copy)]
pub enum ArcFilter<'a> {
    /// To any vertex from this one on. The lists are sorted.
    Above(u32),
    /// To vertices from which a midpoint is within reach by `length`. The lists are sorted by that
    /// distance.
    Towards { distance: &'a [u32], length: usize },
}

impl<'a, R: Ring> AllowedArcs<'a, R> {
    pub fn above(arcs: &'a Lifted<'a, R>, floor: u32, banned: [u32; 2]) -> Self {
        Self { arcs, filter: ArcFilter::Above(floor), banned }
    }

    /// The arcs by which a half-path may leave `vertex` as its `depth`-th.
    #[inline(always)]
    fn choices(&self, vertex: u32, depth: usize) -> Range<usize> {
        let lists = self.arcs.lists;
        match self.filter {
            ArcFilter::Above(floor) => lists.arcs_from(vertex, floor),
            ArcFilter::Towards { distance, length } => {
                let is_near = |&&end: &&u32| distance[end as usize] as usize + depth <= length;
                let near = lists.of(vertex).iter().take_while(is_near).count();
                lists.arcs(vertex).start..lists.arcs(vertex).start + near
            }
        }
    }
}

/// Simple paths from one vertex, as rows of their other vertices.
#[derive(Clone, Default)]
pub struct Layer<R> {
    /// The arcs in each path, and so the vertices in each row.
    pub depth: usize,
    /// Rows start at multiples of two to this power.
    pub shift: u32,
    pub len: usize,
    /// It may be longer than is in use.
    blocks: Vec<[u32; BLOCK]>,
    pub weights: Weights<R>,
}

impl<R: Ring> Layer<R> {
    /// The words in a row of `depth` vertices.
    pub fn stride(depth: usize) -> usize {
        depth.next_power_of_two().max(BLOCK)
    }

    /// Becomes the paths of one arc.
    pub fn start(&mut self, arcs: impl Iterator<Item = (u32, R)>) {
        self.blocks.clear();
        self.weights.resize(0);
        for (end, weight) in arcs {
            self.blocks.push(std::array::from_fn(|i| if i == 0 { end } else { NONE }));
            self.weights.push(weight);
        }
        (self.depth, self.shift, self.len) = (1, BLOCK.ilog2(), self.blocks.len());
    }

    #[inline(always)]
    pub fn words(&self) -> &[u32] {
        self.blocks.as_flattened()
    }

    #[inline(always)]
    pub fn end(&self, row: usize) -> u32 {
        self.words()[(row << self.shift) + self.depth - 1]
    }

    /// No fewer than the paths that one more step gives.
    pub fn offspring(&self, allowed: AllowedArcs<R>, watch: &mut Watch) -> Result<usize> {
        (0..self.len).try_fold(0, |total, row| {
            watch.after_steps(1).map(|()| total + allowed.choices(self.end(row), self.depth + 1).len())
        })
    }

    /// A copy of some rows.
    pub fn select(&self, rows: impl Iterator<Item = usize>) -> Self {
        let blocks = (1 << self.shift) / BLOCK;
        let mut copy = Self { depth: self.depth, shift: self.shift, ..Self::default() };
        for row in rows {
            copy.blocks.extend_from_slice(&self.blocks[row * blocks..][..blocks]);
            copy.weights.push(self.weights.get(row));
            copy.len += 1;
        }
        copy
    }

    /// Becomes the paths of `parents`, each extended by one arc. There may be up to `offspring`.
    pub fn grow(
        &mut self,
        parents: &Self,
        allowed: AllowedArcs<R>,
        offspring: usize,
        watch: &mut Watch,
    ) -> Result<()> {
        let depth = parents.depth + 1;
        let (stride, old) = (Self::stride(depth) / BLOCK, Self::stride(parents.depth) / BLOCK);
        (self.depth, self.shift) = (depth, Self::stride(depth).ilog2());
        if self.blocks.len() < offspring * stride {
            // The old rows go first, so that both are never held.
            self.blocks = Vec::new();
            self.blocks = memory::zeroed(offspring * stride)?;
        }
        self.weights.resize(offspring);
        let (mut len, [source, target]) = (0, allowed.banned);
        let has = |block: &[u32; BLOCK], vertex: u32| {
            block.iter().fold(false, |found, &other| found | (other == vertex))
        };
        for (row, parent) in parents.blocks.chunks_exact(old).take(parents.len).enumerate() {
            let (weight, choices) = (parents.weights.get(row), allowed.choices(parents.end(row), depth));
            for (end, step) in allowed.arcs.arcs(choices.clone()) {
                // Always written and conditionally kept, which spares an unpredictable branch.
                let mut repeats = (end == source) | (end == target);
                if stride == 1 {
                    repeats |= has(&parent[0], end);
                    self.blocks[len] = parent[0];
                    self.blocks[len][(depth - 1) % BLOCK] = end;
                } else {
                    let child = &mut self.blocks[len * stride..][..stride];
                    for (i, block) in child.iter_mut().enumerate().take(depth.div_ceil(BLOCK)) {
                        let inherited = parent.get(i).filter(|_| i * BLOCK < parents.depth);
                        *block = inherited.copied().unwrap_or([NONE; BLOCK]);
                        repeats |= has(block, end);
                    }
                    child.as_flattened_mut()[depth - 1] = end;
                }
                self.weights.set(len, weight.clone() * step);
                len += usize::from(!repeats);
            }
            watch.after_steps(stride * (1 + choices.len()))?;
        }
        self.len = len;
        Ok(())
    }
}
