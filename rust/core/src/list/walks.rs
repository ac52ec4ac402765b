//! Lists cycles or paths block by block: with the walker, or with a guide if they have to be long.
//!
//! The walker can be lost for ever among paths that are too short, and a guide in a graph that is wide. So both
//! start, and whichever does better goes on. Nothing is handed over until then, so nothing comes twice. Their work
//! is reckoned and not timed, so the same one wins each time.

use std::ops::Range;
use std::sync::Arc;

use super::batch::{Batch, Listing};
use super::guided::Guided;
use crate::error::Result;
use crate::query::Lengths;
use crate::run::{Poll, Run, Watch};
use crate::walk::{Network, Step, Visitor, Walker};

/// The nanoseconds between two polls.
const STINT: usize = 1 << 14;

/// Up to this least length, the walker cannot go far astray.
const SHORT: usize = 8;

/// About the nanoseconds of making a guide, in any case and for each vertex. The walker has had as many by then.
const HEAD_START: (usize, usize) = (1 << 18, 1 << 12);

/// After the first result, the race goes on for as long again, and so many nanoseconds more.
const RUN_OUT: usize = 1 << 18;

/// For results through most of a block the walker has to be this many times as quick, since it may yet get lost.
const HANDICAP: f64 = 30.0;

/// What a result is a list of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Items {
    Vertices,
    Edges,
}

/// Puts results in a batch.
pub(super) struct Collector<'a> {
    pub network: &'a Network,
    pub items: Items,
    pub batch: &'a mut Batch,
}

impl Collector<'_> {
    #[inline]
    pub fn push(&mut self, vertices: impl Iterator<Item = u32>, arcs: impl Iterator<Item = u32>) {
        match self.items {
            Items::Vertices => self.batch.push(vertices.map(|vertex| self.network.names[vertex as usize])),
            Items::Edges => {
                self.batch.push(arcs.map(|arc| self.network.edges[arc as usize]));
                self.batch.unlisted += usize::from(!self.network.closed);
            }
        }
    }
}

impl Visitor for Collector<'_> {
    fn visit(&mut self, path: &[Step], last: u32, _: usize) {
        let end = (!self.network.closed).then(|| self.network.forward.end(last as usize));
        self.push(
            path.iter().map(|step| step.vertex).chain(end),
            path[1..].iter().map(|step| step.arc).chain([last]),
        );
    }

    fn is_full(&self) -> bool {
        self.batch.is_full()
    }
}

/// What each has found in a block, and in how many nanoseconds.
#[derive(Default)]
struct Race {
    found: [Batch; 2],
    work: [usize; 2],
    /// The work at which it ends, once there is a result.
    finish: Option<usize>,
    is_long: bool,
}

pub(super) struct Walks {
    walker: Walker,
    lengths: Lengths,
    items: Items,
    next_block: usize,
    /// Those of the present block that the walker has not begun.
    roots: Range<u32>,
    race: Option<Race>,
    guided: Option<Guided>,
    restarts: u32,
    /// About its nanoseconds so far.
    pub work: usize,
}

impl Walks {
    pub fn new(network: Arc<Network>, lengths: Lengths, items: Items) -> Self {
        let (work, walker) = (network.order(), Walker::new(network, lengths));
        Self {
            walker,
            lengths,
            items,
            next_block: 0,
            roots: 0..0,
            race: None,
            guided: None,
            restarts: 0,
            work,
        }
    }

    /// Goes on for a moment, and then polls. Returns false at the end.
    pub fn advance(&mut self, batch: &mut Batch, watch: &mut Watch) -> Result<bool> {
        let work = if self.race.is_some() {
            self.race(batch, watch).inspect_err(|_| self.restarts += 1)?
        } else if self.guided.as_ref().is_some_and(|guided| !guided.is_done()) {
            self.guide(batch, watch)?
        } else if !self.has_walked_all() {
            self.walk(batch)
        } else if self.next_block < self.walker.network.blocks.len() {
            self.begin_block();
            1
        } else {
            return Ok(false);
        };
        (self.work, self.restarts) = (self.work + work, 0);
        watch.tick(work).map(|()| true)
    }

    fn has_walked_all(&self) -> bool {
        self.walker.is_done() && self.roots.is_empty()
    }

    fn begin_block(&mut self) {
        let network = &self.walker.network;
        let block = &network.blocks[self.next_block];
        let lengths = block.lengths.within(self.lengths.min, self.lengths.max);
        (self.next_block, self.guided) = (self.next_block + 1, None);
        if !lengths.is_empty() {
            let race = || Race { is_long: 2 * lengths.min > block.vertices.len(), ..Race::default() };
            (self.roots, self.race) =
                (block.roots.clone(), (lengths.min > SHORT && network.is_plain()).then(race));
        }
    }

    /// This and the next return their nanoseconds.
    fn walk(&mut self, batch: &mut Batch) -> usize {
        let (network, before) = (&*self.walker.network.clone(), self.walker.work());
        let mut collector = Collector { network, items: self.items, batch };
        while self.walker.work() - before < STINT && !self.has_walked_all() && !collector.is_full() {
            if self.walker.is_done() {
                self.roots.next().into_iter().for_each(|root| self.walker.begin(root));
            }
            self.walker.advance(STINT, &mut collector);
        }
        self.walker.work() - before
    }

    fn guide(&mut self, batch: &mut Batch, watch: &mut Watch) -> Result<usize> {
        let mut collector = Collector { network: &self.walker.network, items: self.items, batch };
        self.guided.as_mut().map_or(Ok(0), |guided| guided.advance(STINT, &mut collector, watch))
    }

    fn race(&mut self, batch: &mut Batch, watch: &mut Watch) -> Result<usize> {
        let (network, Some(race)) = (self.walker.network.clone(), &self.race) else { return Ok(0) };
        let block = &network.blocks[self.next_block - 1];
        let has_had_head_start = race.work[0] > HEAD_START.0 + HEAD_START.1 * block.vertices.len();
        let mut is_alone = race.found[0].is_full() && !race.is_long && self.guided.is_none();
        if self.guided.is_none() && !is_alone && (has_had_head_start || race.found[0].is_full()) {
            self.guided = Guided::new(&network, block, self.lengths, watch)?;
            is_alone = self.guided.is_none();
        }
        let Some(mut race) = self.race.take() else { return Ok(0) };
        let is_guided = self.guided.is_some() && (race.work[1] < race.work[0] || race.found[0].is_full());
        let work =
            if is_guided { self.guide(&mut race.found[1], watch) } else { Ok(self.walk(&mut race.found[0])) };
        let Ok(work) = work else {
            self.race = Some(race);
            return work;
        };
        race.work[usize::from(is_guided)] += work;
        if self.guided.is_some() && race.found.iter().any(|found| !found.is_empty()) {
            race.finish.get_or_insert(2 * race.work[1].max(race.work[0]) + RUN_OUT);
        }
        let is_guide_done = self.guided.as_ref().is_some_and(Guided::is_done);
        let is_over = race.found[1].is_full() || race.finish.is_some_and(|finish| race.work[1] > finish);
        if !(is_alone || is_over || is_guide_done || self.has_walked_all()) {
            self.race = Some(race);
            return Ok(work);
        }
        let [walked, guided] =
            [0, 1].map(|side| race.found[side].len() as f64 / race.work[side].max(1) as f64);
        let is_guide_quicker = is_over && guided * if race.is_long { HANDICAP } else { 1.0 } > walked;
        let has_guide_won = !self.has_walked_all() && (is_guide_done || is_guide_quicker);
        if has_guide_won {
            self.walker.abandon();
            self.roots = 0..0;
        } else {
            self.guided = None;
        }
        batch.append(&race.found[usize::from(has_guide_won)]);
        Ok(work)
    }
}

impl Listing for Walks {
    fn fill(&mut self, batch: &mut Batch, run: &Run) -> Result<()> {
        let mut watch = run.watch();
        while !batch.is_due(&watch) && self.advance(batch, &mut watch)? {}
        Ok(())
    }

    fn restarts(&self) -> u32 {
        self.restarts
    }
}
