//! Enumerates the connected vertex sets that grow from given seeds, each once.
//!
//! Vertices join a queue when a member first touches them. A set is an increasing sequence of
//! places in that queue, so a vertex that was passed over stays out, and the queue less the members
//! is the set's boundary. Later places are tried first: once nothing new can be touched, the sets
//! come in the order of a binary counter, and neighbours in that order differ in few vertices.

use std::ops::Range;

use super::adjacency::Adjacency;
use crate::error::Result;

/// The number of free vertices in a cube of sets.
pub(crate) const CUBE: usize = 6;

/// The most sets that are visited at once, with no chance to pause.
const MOST_LEAVES: usize = 256;

/// The nanoseconds for a set and for a flooded vertex, beside one for each arc. They decide where a
/// listing ends its batches.
const SET: usize = 8;
const FLOODED: usize = 4;

/// Where sets may grow.
#[derive(Clone, Copy)]
pub(crate) struct SetBounds<'a> {
    pub neighbours: &'a Adjacency,
    /// The first member is one of these. They have depth 1.
    pub seeds: &'a [u32],
    /// Earlier vertices count in the boundary, but never join.
    pub floor: u32,
    /// A vertex that lies deeper in a set than this is not touched. Empty for no limit.
    pub deepest: &'a [u32],
    /// Sets are passed over unless a member may lie this deep. A vertex is as many arcs from one that
    /// may as it falls short.
    pub goal: u32,
    pub max_size: usize,
    /// Sets that are smaller than this even with their boundary are passed over.
    pub min_reach: usize,
}

pub(crate) trait SetVisitor {
    /// `vertex` joins the set.
    fn enter(&mut self, _vertex: u32) {}

    /// The latest member leaves the set.
    fn leave(&mut self) {}

    /// The current set is new. `reach` is its size with its boundary.
    fn visit(&mut self, size: usize, reach: usize) -> Result<()>;

    /// The current set with any one of `last` is new, and of the largest size. `reach` is still
    /// that of the current set.
    fn visit_leaves(&mut self, size: usize, reach: usize, last: &[u32]) -> Result<()>;

    /// The current set is new, and so is its union with each subset of `free`, although some of
    /// those may be too large. All have the same reach. Returning false asks to visit them singly.
    fn visit_cube(&mut self, _size: usize, _reach: usize, _free: &[u32; CUBE]) -> Result<bool> {
        Ok(false)
    }

    /// The enumeration has found its place, and new sets follow.
    fn ready(&mut self) {}

    /// Whether to return before the next set, after about `work` more nanoseconds.
    fn wants_pause(&mut self, work: usize) -> Result<bool>;
}

/// What a member changed when it joined.
#[derive(Clone, Copy)]
struct Joining {
    queued: u32,
    barred: u32,
    /// The arcs from the nearest member to the goal.
    lacking: u32,
}

/// The state of an enumeration, in memory proportional to the number of vertices.
#[derive(Default)]
pub(crate) struct ConnectedSets {
    /// Zero for a vertex that has not been touched.
    depth: Vec<u32>,
    queue: Vec<u32>,
    /// The touched vertices below the floor.
    barred: Vec<u32>,
    members: Vec<Joining>,
    flooded: Vec<u32>,
    /// The arcs that have been looked at and not yet reported.
    work: usize,
}

impl ConnectedSets {
    /// Shows the visitor every set, or, if `stack` is not empty, those that it still names.
    ///
    /// `stack` has a range of choices for each member and one for the next; choice `i` is the
    /// `i`-th place from the end of the queue. It is left empty unless the visitor paused.
    pub fn run(
        &mut self,
        bounds: SetBounds,
        stack: &mut Vec<Range<u32>>,
        visitor: &mut impl SetVisitor,
    ) -> Result<()> {
        self.reset(bounds);
        // A later seed can join without touching the set, and lead to the goal sooner.
        let by_seed = 1 + bounds.seeds.iter().map(|&seed| self.lacking_with(bounds, seed)).min().unwrap_or(0);
        match stack.split_last() {
            None => stack.push(0..self.queue.len() as u32),
            Some((_, chosen)) => {
                chosen.iter().for_each(|level| visitor.enter(self.join(bounds, level.start)))
            }
        }
        visitor.ready();
        // The deepest level lives in a local, which is measurably faster.
        let Some(mut level) = stack.pop() else { return Ok(()) };
        loop {
            if level.is_empty() {
                let Some(above) = stack.pop() else { return Ok(()) };
                self.leave(visitor);
                level = above.start + 1..above.end;
                continue;
            }
            if visitor.wants_pause(SET + std::mem::take(&mut self.work))? {
                stack.push(level);
                (0..self.members.len()).for_each(|_| self.leave(visitor));
                return Ok(());
            }
            let size = self.members.len() + 1;
            let reach = self.queue.len() + self.barred.len();
            if size == bounds.max_size && bounds.min_reach <= reach && self.lacking(bounds) == 0 {
                let count = level.len().min(MOST_LEAVES);
                let last = &self.queue[..self.queue.len() - level.start as usize];
                visitor.visit_leaves(size, reach, &last[last.len() - count..])?;
                level.start += count as u32;
                continue;
            }
            let place = self.queue.len() - 1 - level.start as usize;
            let lacking = self.lacking_with(bounds, self.queue[place]);
            let fewest = if place + 1 < bounds.seeds.len() { lacking.min(by_seed) } else { lacking };
            if size + fewest as usize > bounds.max_size {
                level.start += 1;
                continue;
            }
            visitor.enter(self.join(bounds, level.start));
            let after = self.queue.len() - 1 - place;
            let choices = if size < bounds.max_size { after } else { 0 };
            let reach = self.queue.len() + self.barred.len();
            let visited = match self.queue.last_chunk() {
                _ if reach < bounds.min_reach => {
                    self.hopeless_choices(bounds, choices, bounds.min_reach - reach)
                }
                Some(free)
                    if choices >= CUBE
                        && reach == self.depth.len()
                        && visitor.visit_cube(size, reach, free)? =>
                {
                    CUBE
                }
                _ if lacking > 0 => 0,
                _ => visitor.visit(size, reach).map(|()| 0)?,
            };
            stack.push(std::mem::replace(&mut level, visited as u32..choices as u32));
        }
    }

    /// About the share of the sets that a stack names. A choice leaves as many queued vertices free
    /// as its number says, so the later ones hold far more.
    pub fn share(&mut self, bounds: SetBounds, stack: &[Range<u32>]) -> f64 {
        self.reset(bounds);
        let (mut choices, mut branch, mut share) = (self.queue.len(), 1.0, 0.0);
        for (size, level) in stack.iter().enumerate() {
            let all = choices.max(1) as f64;
            // The subsets of so many vertices, of any size or of the greatest that is allowed.
            let before = |choice: u32| {
                let limited = (f64::from(choice) / all).powf(bounds.max_size.saturating_sub(size) as f64);
                if choice == 0 { 0.0 } else { limited.max((f64::from(choice) - all).exp2()) }
            };
            if size + 1 == stack.len() {
                return share + branch * (before(level.end) - before(level.start));
            }
            share += branch * (before(level.end) - before(level.start + 1));
            branch *= before(level.start + 1) - before(level.start);
            let place = self.queue.len() - 1 - level.start as usize;
            self.join(bounds, level.start);
            choices = self.queue.len() - 1 - place;
        }
        share
    }

    /// How many of the first `choices` pass over so much of the queue that fewer than `missing`
    /// vertices could still be touched.
    fn hopeless_choices(&mut self, bounds: SetBounds, choices: usize, missing: usize) -> usize {
        let (mut choice, mut next) = (0, 0);
        while choice < choices {
            let mut vertex = Some(self.queue[self.queue.len() - 1 - choice]);
            while let Some(from) = vertex.filter(|_| self.flooded.len() < missing) {
                for &end in if from < bounds.floor { &[] } else { bounds.neighbours.of(from) } {
                    if self.depth[end as usize] == 0 {
                        self.depth[end as usize] = 1;
                        self.flooded.push(end);
                    }
                }
                self.work += FLOODED + bounds.neighbours.degree(from);
                vertex = self.flooded.get(next).copied();
                next += usize::from(vertex.is_some());
            }
            if self.flooded.len() >= missing {
                break;
            }
            choice += 1;
        }
        self.flooded.drain(..).for_each(|vertex| self.depth[vertex as usize] = 0);
        choice
    }

    fn reset(&mut self, bounds: SetBounds) {
        self.forget(0, 0);
        self.members.clear();
        self.depth.resize(bounds.neighbours.order(), 0);
        self.queue.extend(bounds.seeds);
        bounds.seeds.iter().for_each(|&seed| self.depth[seed as usize] = 1);
    }

    #[inline(always)]
    fn lacking(&self, bounds: SetBounds) -> u32 {
        self.members.last().map_or(bounds.goal, |member| member.lacking)
    }

    #[inline(always)]
    fn lacking_with(&self, bounds: SetBounds, vertex: u32) -> u32 {
        match self.lacking(bounds) {
            0 => 0,
            lacking => lacking.min(bounds.goal.saturating_sub(bounds.deepest[vertex as usize])),
        }
    }

    /// Returns the new member.
    #[inline(always)]
    fn join(&mut self, bounds: SetBounds, choice: u32) -> u32 {
        let (queued, barred) = (self.queue.len() as u32, self.barred.len() as u32);
        let vertex = self.queue[(queued - 1 - choice) as usize];
        self.members.push(Joining { queued, barred, lacking: self.lacking_with(bounds, vertex) });
        if (queued + barred) as usize == self.depth.len() {
            return vertex;
        }
        let depth = self.depth[vertex as usize] + 1;
        self.work += bounds.neighbours.degree(vertex);
        for &end in bounds.neighbours.of(vertex) {
            if self.depth[end as usize] == 0
                && bounds.deepest.get(end as usize).is_none_or(|&most| depth <= most)
            {
                self.depth[end as usize] = depth;
                if end < bounds.floor { &mut self.barred } else { &mut self.queue }.push(end);
            }
        }
        vertex
    }

    #[inline(always)]
    fn leave(&mut self, visitor: &mut impl SetVisitor) {
        if let Some(member) = self.members.pop() {
            visitor.leave();
            self.forget(member.queued as usize, member.barred as usize);
        }
    }

    #[inline(always)]
    fn forget(&mut self, queued: usize, barred: usize) {
        for (list, kept) in [(&mut self.queue, queued), (&mut self.barred, barred)] {
            list[kept..].iter().for_each(|&v| self.depth[v as usize] = 0);
            list.truncate(kept);
        }
    }
}
