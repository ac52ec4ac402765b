//! The weakly connected vertex sets, from the enumerator that the sieve uses. Those of a graph that
//! folds up are counted without it.

use std::sync::Mutex;

use serde::{Deserialize, Serialize};

use super::batch::{Batch, Listing};
use super::counting::count_listed;
use crate::error::Result;
use crate::graph::{Adjacency, CUBE, ConnectedSets, Graph, SetBounds, SetVisitor};
use crate::reduce::add_folded_sets;
use crate::ring::{Kind, Number};
use crate::run::{Counter, Poll, Profile, Run, Stack, Watch, Worker, lock, unlock};
use crate::stored::Counted;
use crate::tally::Tally;

/// Which sets are wanted. Each grows from its first vertex.
#[derive(Serialize, Deserialize)]
pub(crate) struct WantedSets {
    neighbours: Adjacency,
    max_size: usize,
    dominating: bool,
}

impl WantedSets {
    fn new(graph: &Graph, max_size: usize, dominating: bool) -> Self {
        Self { neighbours: graph.simple.weak(), max_size: max_size.min(graph.order()), dominating }
    }

    pub fn roots(&self) -> u32 {
        if self.max_size == 0 { 0 } else { self.neighbours.order() as u32 }
    }

    fn bounds<'a>(&'a self, root: &'a [u32; 1]) -> SetBounds<'a> {
        let Self { ref neighbours, max_size, dominating } = *self;
        let min_reach = if dominating { neighbours.order() } else { 0 };
        SetBounds { neighbours, seeds: root, floor: root[0], deepest: &[], goal: 0, max_size, min_reach }
    }
}

/// The number of sets of each size.
pub fn count_sets(graph: &Graph, max_size: usize, dominating: bool, run: &Run) -> Result<Tally> {
    run.watch().check()?;
    let tally = Mutex::new(Tally::new(max_size, 1, Kind::Exact, &run.memory)?);
    let wanted = WantedSets::new(graph, max_size, dominating);
    run.enforce_memory_limit();
    if !add_folded_sets(&wanted.neighbours, wanted.max_size, dominating, &tally, run)? {
        count_listed(
            &wanted,
            &(Counted::Sets, &wanted),
            (&Profile::even(wanted.roots()), None),
            &tally,
            run,
        )?;
    }
    Ok(unlock(tally))
}

impl Counter for WantedSets {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        let counts = vec![0; self.max_size + 1];
        Box::new(SetWorker { wanted: self, tally, sets: ConnectedSets::default(), counts })
    }
}

struct SetWorker<'a> {
    wanted: &'a WantedSets,
    tally: &'a Mutex<Tally>,
    sets: ConnectedSets,
    counts: Vec<i128>,
}

impl Worker for SetWorker<'_> {
    fn work(&mut self, root: u32, stack: &mut Stack, watch: &mut Watch) -> Result<()> {
        self.sets.run(self.wanted.bounds(&[root]), stack, &mut SizeCounts { counts: &mut self.counts, watch })
    }

    fn share(&mut self, root: u32, stack: &Stack, _: &mut Watch) -> Result<f64> {
        Ok(self.sets.share(self.wanted.bounds(&[root]), stack))
    }

    fn flush(&mut self) {
        let mut tally = lock(self.tally);
        for (size, count) in self.counts.iter_mut().enumerate() {
            tally.add(size, 0, &Number::from(std::mem::take(count)));
        }
    }
}

struct SizeCounts<'a, 'w> {
    counts: &'a mut [i128],
    watch: &'a mut Watch<'w>,
}

impl SetVisitor for SizeCounts<'_, '_> {
    fn visit(&mut self, size: usize, _: usize) -> Result<()> {
        self.counts[size] += 1;
        Ok(())
    }

    fn visit_leaves(&mut self, size: usize, _: usize, last: &[u32]) -> Result<()> {
        self.counts[size] += last.len() as i128;
        Ok(())
    }

    fn visit_cube(&mut self, size: usize, _: usize, _: &[u32; CUBE]) -> Result<bool> {
        let subsets: [i128; CUBE + 1] = [1, 6, 15, 20, 15, 6, 1];
        self.counts[size..].iter_mut().zip(subsets).for_each(|(count, subsets)| *count += subsets);
        Ok(true)
    }

    fn wants_pause(&mut self, work: usize) -> Result<bool> {
        self.watch.tick(work).map(|()| self.watch.wants_pause())
    }

    fn ready(&mut self) {
        self.watch.ready();
    }
}

/// The sets themselves.
pub fn sets(graph: &Graph, max_size: usize, dominating: bool) -> Box<dyn Listing> {
    let wanted = WantedSets::new(graph, max_size, dominating);
    Box::new(Sets { wanted, sets: ConnectedSets::default(), root: 0, stack: Stack::new() })
}

struct Sets {
    wanted: WantedSets,
    sets: ConnectedSets,
    root: u32,
    stack: Stack,
}

impl Listing for Sets {
    fn fill(&mut self, batch: &mut Batch, run: &Run) -> Result<()> {
        let mut collector = Collector { members: Vec::new(), batch, watch: run.watch(), outcome: Ok(()) };
        while self.root < self.wanted.roots() && !collector.wants_pause(20)? {
            self.sets.run(self.wanted.bounds(&[self.root]), &mut self.stack, &mut collector)?;
            self.root += u32::from(self.stack.is_empty());
        }
        collector.outcome
    }
}

struct Collector<'a> {
    members: Vec<u32>,
    batch: &'a mut Batch,
    watch: Watch<'a>,
    /// An interruption becomes a pause, so that the listing keeps its place.
    outcome: Result<()>,
}

impl SetVisitor for Collector<'_> {
    fn enter(&mut self, vertex: u32) {
        self.members.push(vertex);
    }

    fn leave(&mut self) {
        self.members.pop();
    }

    fn visit(&mut self, _: usize, _: usize) -> Result<()> {
        self.batch.push(self.members.iter().copied());
        Ok(())
    }

    fn visit_leaves(&mut self, _: usize, _: usize, last: &[u32]) -> Result<()> {
        for &vertex in last.iter().rev() {
            self.batch.push(self.members.iter().copied().chain([vertex]));
        }
        Ok(())
    }

    fn wants_pause(&mut self, work: usize) -> Result<bool> {
        self.outcome = self.outcome.clone().and_then(|()| self.watch.tick(work));
        Ok(self.outcome.is_err() || self.batch.is_due(&self.watch))
    }
}
