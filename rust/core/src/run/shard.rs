//! A piece of a job, named by a place in its search tree.

use std::ops::Range;

use super::{Watch, Worker};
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
#[derive(Clone, Debug)]
pub(crate) struct Shard {
    roots: Range<u32>,
    stack: Stack,
}

impl Shard {
    pub fn whole(roots: u32) -> Self {
        Self { roots: 0..roots, stack: Stack::new() }
    }

    pub fn is_done(&self) -> bool {
        self.roots.is_empty()
    }

    /// Works until the shard is done or the watch wants a pause.
    pub fn advance(&mut self, worker: &mut dyn Worker, watch: &mut Watch) -> Result<()> {
        while !self.is_done() && !watch.wants_pause() {
            worker.work(self.roots.start, &mut self.stack, watch)?;
            if self.stack.is_empty() {
                self.roots.start += 1;
            }
            watch.tick(64)?;
        }
        worker.flush();
        Ok(())
    }

    /// Gives away half of the choices at the highest level that has any to spare.
    pub fn split(&mut self) -> Option<Self> {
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
        let (mut pending, mut found) = (vec![whole.clone()], Vec::new());
        while let Some(mut shard) = pending.pop() {
            pending.extend(std::iter::from_fn(|| shard.split()));
            found.extend(leaves(&shard));
        }
        found.sort_unstable();
        assert_eq!(found.len(), 17);
        assert_eq!(found, leaves(&whole));
    }
}
