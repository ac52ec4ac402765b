//! Enumerates the sets of a root, and has their terms summed in batches.

use std::ops::Range;
use std::sync::Mutex;

use super::batch::SetBatch;
use super::lanes::LANES;
use super::roots::{RootSetup, SetGrowth};
use super::terms::{TermAdder, WantedWalks};
use crate::error::Result;
use crate::graph::{Adjacency, Ball, CUBE, ConnectedSets, Scope, SetBounds, SetVisitor};
use crate::part::{Part, Wanted};
use crate::query::Lengths;
use crate::run::{Counter, Poll, Stack, Watch, Worker, lock};
use crate::simd::Level;
use crate::tally::Tally;

pub struct SieveCounter<'a> {
    part: &'a Part,
    level: Level,
    /// Whether the first level of a stack is the choice of a first arc.
    by_arcs: bool,
    /// The weak neighbours, for paths with no fixed end, whose sets are those of the theorem.
    weak: Option<Adjacency>,
}

impl<'a> SieveCounter<'a> {
    pub fn new(part: &'a Part, level: Level, by_arcs: bool) -> Self {
        Self { part, level, by_arcs, weak: matches!(part.wanted, Wanted::Paths).then(|| part.graph.weak()) }
    }

    /// Where the sets of a root grow.
    fn bounds<'b>(
        &'b self,
        root: &'b [u32; 1],
        scope: &'b Scope,
        SetGrowth { seeds, deepest, goal }: &'b SetGrowth,
        sizes: Lengths,
    ) -> SetBounds<'b> {
        let (neighbours, seeds, floor) = match &self.weak {
            Some(neighbours) => (neighbours, &root[..], root[0]),
            None => (scope.graph.forward(), &seeds[..], 0),
        };
        // Only sets that reach far enough have a term. For Hamiltonian counts those are the dominating
        // ones (Corollary 1). Finding them pays only when they are the few.
        let min_reach = if 4 * sizes.min > 3 * neighbours.order() { sizes.min } else { 0 };
        SetBounds { neighbours, seeds, floor, deepest, goal: *goal, max_size: sizes.max, min_reach }
    }
}

impl Counter for SieveCounter<'_> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        Box::new(SieveWorker {
            counter: self,
            tally,
            scope: Scope::new(self.part.graph.order()),
            setup: None,
            ball: Ball::new(if self.by_arcs { self.part.graph.order() } else { 0 }),
            sets: ConnectedSets::default(),
            batch: SetBatch::default(),
            terms: TermAdder::new(self.level, self.part.lengths.max),
        })
    }
}

struct SieveWorker<'a> {
    counter: &'a SieveCounter<'a>,
    tally: &'a Mutex<Tally>,
    scope: Scope,
    setup: Option<RootSetup>,
    ball: Ball,
    sets: ConnectedSets,
    batch: SetBatch,
    terms: TermAdder,
}

impl SieveWorker<'_> {
    /// Makes the set-up that of `root`.
    fn turn_to(&mut self, root: u32, watch: &mut Watch) -> Result<()> {
        let SieveCounter { part, by_arcs, weak, .. } = self.counter;
        if weak.is_none() && self.setup.as_ref().is_some_and(|setup| setup.root != root) {
            self.flush();
            self.setup = None;
        }
        if self.setup.is_none() {
            self.setup = Some(match weak {
                Some(_) => RootSetup::free(part),
                None => RootSetup::anchored(part, root, *by_arcs, &mut self.scope, watch)?,
            });
        }
        Ok(())
    }

    fn take(&mut self, first: u32, watch: &mut Watch) -> Result<()> {
        self.setup
            .as_mut()
            .map_or(Ok(()), |setup| setup.take(first as usize, &self.scope, &mut self.ball, watch))
    }

    fn share_of_sets(&mut self, root: u32, stack: &[Range<u32>]) -> f64 {
        let Some(RootSetup { growth, wanted, .. }) = &self.setup else { return 1.0 };
        self.sets.share(self.counter.bounds(&[root], &self.scope, growth, wanted.sizes), stack)
    }

    fn sum_sets(&mut self, root: u32, stack: &mut Stack, watch: &mut Watch) -> Result<()> {
        let Some(RootSetup { growth, wanted, cells, .. }) = &mut self.setup else { return Ok(()) };
        if wanted.sizes.is_empty() || cells.is_empty() {
            return Ok(());
        }
        let root = [root];
        let bounds = self.counter.bounds(&root, &self.scope, growth, wanted.sizes);
        self.batch.reset(bounds.neighbours.order());
        let mut filler = BatchFiller { batch: &mut self.batch, terms: &mut self.terms, wanted, watch };
        self.sets.run(bounds, stack, &mut filler)?;
        filler.sum_batch()
    }
}

impl Worker for SieveWorker<'_> {
    fn share(&mut self, root: u32, stack: &Stack, watch: &mut Watch) -> Result<f64> {
        self.turn_to(root, watch)?;
        let Some((firsts, sets)) = stack.split_first().filter(|_| self.counter.by_arcs) else {
            return Ok(self.share_of_sets(root, stack));
        };
        let mut left = firsts.len() as f64;
        if !sets.is_empty() {
            self.take(firsts.start, watch)?;
            left -= 1.0 - self.share_of_sets(root, sets);
        }
        Ok(left / self.scope.starts.len().max(1) as f64)
    }

    fn work(&mut self, root: u32, stack: &mut Stack, watch: &mut Watch) -> Result<()> {
        self.turn_to(root, watch)?;
        watch.after_entries(self.scope.vertices.len())?;
        if !self.counter.by_arcs {
            return self.sum_sets(root, stack, watch);
        }
        let firsts = if stack.is_empty() { 0..self.scope.starts.len() as u32 } else { stack.remove(0) };
        for first in firsts.clone() {
            self.take(first, watch)?;
            self.sum_sets(root, stack, watch)?;
            let left = first + u32::from(stack.is_empty())..firsts.end;
            if !stack.is_empty() || (watch.wants_pause() && !left.is_empty()) {
                stack.insert(0, left);
                break;
            }
        }
        Ok(())
    }

    fn flush(&mut self) {
        if let Some(RootSetup { shortest, cells, .. }) = &self.setup {
            let mut tally = lock(self.tally);
            self.terms.sums.drain(|entry, sum| {
                tally.add(shortest + entry / cells.len(), cells[entry % cells.len()], &sum)
            });
        }
    }
}

/// Fills batches with sets and has them summed.
struct BatchFiller<'a, 'w> {
    batch: &'a mut SetBatch,
    terms: &'a mut TermAdder,
    wanted: &'a mut WantedWalks,
    watch: &'a mut Watch<'w>,
}

impl BatchFiller<'_, '_> {
    #[inline(never)]
    fn sum_batch(&mut self) -> Result<()> {
        if self.batch.len > 0 {
            self.batch.seal();
            self.terms.add(self.wanted, self.batch, self.watch)?;
            self.batch.clear();
        }
        self.watch.after_steps(LANES)
    }
}

impl SetVisitor for BatchFiller<'_, '_> {
    #[inline(always)]
    fn enter(&mut self, vertex: u32) {
        self.batch.enter(vertex);
    }

    #[inline(always)]
    fn leave(&mut self) {
        self.batch.leave();
    }

    #[inline(always)]
    fn visit(&mut self, size: usize, reach: usize) -> Result<()> {
        self.batch.push(size, reach);
        if self.batch.len == LANES { self.sum_batch() } else { Ok(()) }
    }

    #[inline(always)]
    fn visit_leaves(&mut self, size: usize, reach: usize, mut last: &[u32]) -> Result<()> {
        while !last.is_empty() {
            let fitting = last.split_off(..last.len().min(LANES - self.batch.len)).unwrap_or_default();
            self.batch.push_leaves(size, reach, fitting);
            if self.batch.len == LANES {
                self.sum_batch()?;
            }
        }
        Ok(())
    }

    fn visit_cube(&mut self, size: usize, reach: usize, free: &[u32; CUBE]) -> Result<bool> {
        // Sets that are too large have no coefficient, but most lanes should do useful work.
        let worthwhile = size + CUBE / 2 <= self.wanted.sizes.max;
        if worthwhile {
            self.sum_batch()?;
            self.batch.push_cube(size, reach, free);
            self.sum_batch()?;
        }
        Ok(worthwhile)
    }

    fn ready(&mut self) {
        self.watch.ready();
    }

    #[inline(always)]
    fn wants_pause(&mut self, work: usize) -> Result<bool> {
        self.watch.tick(work).map(|()| self.watch.wants_pause())
    }
}
