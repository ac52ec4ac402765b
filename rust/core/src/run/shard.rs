//! A share of a part, named by a place in its search tree.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::time::{Duration, Instant};

use super::{Poll, Watch, Worker};
use crate::error::Result;

/// A place in a depth-first search: the choices that remain at each level.
///
/// At every level but the last, the first choice has been taken and the levels below say what is
/// left of it. The last level's choices are all untouched.
pub(crate) type Stack = Vec<Range<u32>>;

/// A range of roots, of which the first may be partly done.
///
/// A shard can be cut in two at any moment, so threads stay busy without anyone having to predict
/// where the work lies.
///
/// Checkpoints store shards, so an engine's roots and stacks must keep their meaning.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shard {
    roots: Range<u32>,
    stack: Stack,
}

impl Shard {
    pub(crate) fn whole(roots: u32) -> Self {
        Self { roots: 0..roots, stack: Stack::new() }
    }

    /// The start and end of the roots, and then of the choices at each level.
    pub fn levels(&self) -> Vec<[u32; 2]> {
        [&self.roots].into_iter().chain(&self.stack).map(|range| [range.start, range.end]).collect()
    }

    /// The inverse of [`Self::levels`].
    pub fn from_levels(levels: &[[u32; 2]]) -> Self {
        let mut ranges = levels.iter().map(|&[start, end]| start..end);
        Self { roots: ranges.next().unwrap_or_default(), stack: ranges.collect() }
    }

    pub(crate) fn lies_within(&self, roots: u32) -> bool {
        self.roots.end <= roots
    }

    pub(crate) fn has(&self, root: u32) -> bool {
        self.roots.contains(&root)
    }

    /// Whether the first root is partly done.
    pub(crate) fn is_begun(&self) -> bool {
        !self.stack.is_empty()
    }

    pub(crate) fn is_done(&self) -> bool {
        self.roots.is_empty()
    }

    /// Works until the shard is done or the watch wants a pause. Returns the time that pausing took.
    pub(crate) fn advance(&mut self, worker: &mut dyn Worker, watch: &mut Watch) -> Result<Duration> {
        let before = self.share(Some(worker), watch)?;
        while !self.is_done() && !watch.wants_pause() {
            watch.root = self.roots.start;
            worker.work(self.roots.start, &mut self.stack, watch)?;
            if self.stack.is_empty() {
                self.roots.start += 1;
            }
            watch.after_entries(1)?;
        }
        let paused = Instant::now();
        worker.pause();
        // What has been done must be credited, even if the run is stopping.
        let after = self.share(Some(worker), watch).unwrap_or(before);
        watch.credit(before - after);
        Ok(paused.elapsed())
    }

    /// About the share of the part's work that lies in it. The `worker` tells that of a root that is begun.
    pub(super) fn share(&self, worker: Option<&mut (dyn Worker + '_)>, watch: &mut Watch) -> Result<f64> {
        let first = self.roots.start;
        let within = worker
            .filter(|_| self.is_begun())
            .map_or(Ok(1.0), |worker| worker.share(first, &self.stack, watch))?;
        Ok(watch.share_of(self.roots.clone())
            - (1.0 - within) * watch.share_of(first..self.roots.end.min(first + 1)))
    }

    /// Gives away half of the choices at the highest level that has any to spare.
    pub(crate) fn split(&mut self) -> Option<Self> {
        let halve = |range: &mut Range<u32>| {
            let middle = range.start + (range.end - range.start) / 2;
            middle..std::mem::replace(&mut range.end, middle)
        };
        if self.roots.len() > 1 {
            return Some(Self { roots: halve(&mut self.roots), stack: Stack::new() });
        }
        let level = self.stack.iter().position(|choices| choices.len() > 1)?;
        let mut stack = self.stack[..level].to_vec();
        stack.push(halve(&mut self.stack[level]));
        Some(Self { roots: self.roots.clone(), stack })
    }

    /// Cuts shards until there are `count`, if it can. Those nearest the top of the tree go first.
    pub(crate) fn split_all(mut shards: Vec<Self>, count: usize) -> Vec<Self> {
        let height = |shard: &Self| {
            let mut levels = [&shard.roots].into_iter().chain(&shard.stack).enumerate();
            levels
                .find(|(_, choices)| choices.len() > 1)
                .map(|(level, choices)| (Reverse(level), choices.len()))
        };
        let mut heap = BinaryHeap::from_iter(shards.iter().map(height).zip(0..));
        while shards.len() < count
            && let Some((_, place)) = heap.pop()
            && let Some(half) = shards[place].split()
        {
            heap.extend([(height(&shards[place]), place), (height(&half), shards.len())]);
            shards.push(half);
        }
        shards
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The leaves that a shard names, in a tree with three choices at each of three levels.
    fn leaves(shard: &Shard) -> Vec<[u32; 3]> {
        let levels: Vec<_> = [&shard.roots].into_iter().chain(&shard.stack).collect();
        let all = (0..27).map(|leaf| [leaf / 9, leaf / 3 % 3, leaf % 3]);
        all.filter(|leaf| {
            let departure = (0..levels.len()).find(|&i| leaf[i] != levels[i].start);
            departure.is_none_or(|i| levels[i].contains(&leaf[i]))
        })
        .collect()
    }

    #[test]
    fn splitting_to_the_end_keeps_each_leaf_once() {
        let whole = Shard { roots: 1..3, stack: vec![0..3, 1..3] };
        let mut found = Vec::from_iter(Shard::split_all(vec![whole.clone()], 100).iter().flat_map(leaves));
        found.sort_unstable();
        assert_eq!(found.len(), 17);
        assert_eq!(found, leaves(&whole));
    }
}
