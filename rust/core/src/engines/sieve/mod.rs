//! Giscard and Rochet's sum over connected induced subgraphs.
//!
//! Keep each vertex with probability `t`. A walk survives with probability `t^j`, where `j` is its
//! number of distinct vertices, so among the walks that visit `j` vertices the coefficient of `t^j`
//! picks out the simple ones. A walk lies in one component of what is kept, and a connected set of
//! `s` vertices with `b` neighbours is a component with probability `t^s (1-t)^b`. That is their
//! Theorem 1.
//!
//! With a fixed source, only the component of the source matters, and of that only what a walk can
//! reach in time. Sets that differ in nothing else have equal walks and are summed as one, and a
//! matrix power shrinks to a vector.

mod batch;
mod binomials;
mod dots;
mod forecast;
mod lanes;
mod planes;
mod rows;
mod steps;
mod sums;
mod terms;
#[cfg(test)]
mod tests;
mod walks;

use std::sync::Mutex;

use fearless_simd::Level;

use crate::engines::{Method, Probe, Setup};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::graph::{Adjacency, CUBE, ConnectedSets, End, NONE, Scope, SetBounds, SetVisitor};
use crate::part::{Part, Wanted};
use crate::query::Lengths;
use crate::ring::Number;
use crate::run::{Counter, Poll, Stack, Watch, Worker, lock};
use crate::tally::Tally;
use batch::SetBatch;
use lanes::LANES;
use planes::LimbPlanes;
use steps::WalkStepper;
use terms::{Finish, TermAdder, WalkEnd, WantedWalks};

pub(super) const METHODS: &[&dyn Method] = &[&SumOverSets];

struct SumOverSets;

impl Method for SumOverSets {
    fn name(&self) -> &'static str {
        "sieve"
    }

    fn takes(&self, part: &Part) -> bool {
        !matches!(part.wanted, Wanted::Arcs(_) | Wanted::Vertices(_))
            && part.arithmetic.is_exact()
            && !part.is_contracted()
    }

    fn limits(&self) -> &'static str {
        "the sieve cannot combine by with through. Use another engine."
    }

    fn forecast(&self, part: &Part, probe: &mut Probe) -> Result<Forecast> {
        forecast::forecast(part, probe)
    }

    fn counter<'a>(&self, part: &'a Part, _: Setup) -> Result<Box<dyn Counter + 'a>> {
        Ok(Box::new(SieveCounter::new(part, Level::new())))
    }

    fn grain(&self, _: &Part) -> f64 {
        0.0
    }

    fn needs_integers(&self) -> bool {
        true
    }
}

struct SieveCounter<'a> {
    part: &'a Part,
    level: Level,
    /// The weak neighbours, for paths with no fixed end, whose sets are those of the theorem.
    weak: Option<Adjacency>,
}

impl<'a> SieveCounter<'a> {
    fn new(part: &'a Part, level: Level) -> Self {
        Self { part, level, weak: matches!(part.wanted, Wanted::Paths).then(|| part.graph.weak()) }
    }

    /// Where the sets of a root grow, given its `seeds`, `deepest` and `sizes`.
    fn bounds<'b>(
        &'b self,
        root: &'b [u32; 1],
        scope: &'b Scope,
        (seeds, deepest): (&'b [u32], &'b [u32]),
        sizes: Lengths,
    ) -> SetBounds<'b> {
        let (neighbours, seeds, floor) = match &self.weak {
            Some(neighbours) => (neighbours, &root[..], root[0]),
            None => (scope.graph.forward(), seeds, 0),
        };
        // Only sets that reach far enough have a term. For Hamiltonian counts those are the dominating
        // ones (Corollary 1). Finding them pays only when they are the few.
        let min_reach = if 4 * sizes.min > 3 * neighbours.order() { sizes.min } else { 0 };
        SetBounds { neighbours, seeds, floor, deepest, max_size: sizes.max, min_reach }
    }
}

impl Counter for SieveCounter<'_> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        Box::new(SieveWorker {
            counter: self,
            tally,
            scope: Scope::new(self.part.graph.order()),
            setup: None,
            sets: ConnectedSets::default(),
            batch: SetBatch::default(),
            terms: TermAdder::new(self.level, self.part.lengths.max),
        })
    }
}

/// All that depends on the root.
struct RootSetup {
    root: u32,
    wanted: WantedWalks,
    seeds: Vec<u32>,
    deepest: Vec<u32>,
    /// The length of the paths through `wanted.sizes.min` vertices.
    shortest: usize,
    /// The tally's cell for each column of the sums.
    cells: Vec<usize>,
}

impl RootSetup {
    /// Walks that start and stop anywhere.
    fn free(part: &Part) -> Self {
        let sizes = Lengths { min: part.lengths.min + 1, max: part.lengths.max + 1 };
        let side = |lists| WalkEnd { stepper: WalkStepper::new(lists, sizes.max + CUBE / 2), weights: None };
        let finish = if part.graph.is_directed() {
            Finish::Meet(Box::new(side(part.graph.forward())))
        } else {
            Finish::Mirror
        };
        let wanted = WantedWalks { first: side(part.graph.backward()), finish, sizes };
        let shortest = part.lengths.min;
        Self { root: NONE, wanted, seeds: Vec::new(), deepest: Vec::new(), shortest, cells: vec![0] }
    }

    /// Walks from a root's source.
    fn anchored(part: &Part, root: u32, scope: &mut Scope, watch: &mut Watch) -> Result<Self> {
        let (anchor, cell) = part.anchor(root);
        scope.focus(&part.graph, anchor, part.lengths.max, watch)?;
        let (graph, fixed_end) = (&scope.graph, usize::from(anchor.end != End::Anywhere));
        let sizes = part.lengths.shortened(fixed_end).within(1, graph.order());
        let side = |lists, arcs: Option<&[(u32, Number)]>| WalkEnd {
            stepper: WalkStepper::new(lists, sizes.max + CUBE / 2),
            weights: arcs.map(|arcs| spread(graph.order(), arcs)),
        };
        let mirrored = part.is_mirrored(anchor);
        let mut cells = vec![cell];
        let finish = if let Wanted::Rows { columns, .. } = &part.wanted {
            cells.clear();
            let mut of = vec![NONE; graph.order()];
            for (local, &vertex) in scope.vertices.iter().enumerate() {
                if columns[vertex as usize] != NONE {
                    of[local] = cells.len() as u32;
                    cells.push(part.cell(cell, columns[vertex as usize]));
                }
            }
            Finish::Columns { of, width: cells.len() }
        } else if mirrored {
            Finish::Mirror
        } else {
            Finish::Meet(Box::new(side(graph.forward(), (fixed_end == 1).then_some(&scope.stops))))
        };
        let length = part.lengths.max as u32;
        let deepest = scope.remaining.iter().map(|left| if mirrored { length / 2 } else { length - left });
        Ok(Self {
            root,
            wanted: WantedWalks { first: side(graph.backward(), Some(&scope.starts)), finish, sizes },
            seeds: scope.starts.iter().map(|&(vertex, _)| vertex).collect(),
            deepest: deepest.collect(),
            shortest: sizes.min + fixed_end,
            cells,
        })
    }
}

/// The weight of the arc at each vertex, or zero.
fn spread(order: usize, arcs: &[(u32, Number)]) -> LimbPlanes {
    let mut weights = vec![&Number::ZERO; order];
    arcs.iter().for_each(|(vertex, weight)| weights[*vertex as usize] = weight);
    LimbPlanes::new(weights)
}

struct SieveWorker<'a> {
    counter: &'a SieveCounter<'a>,
    tally: &'a Mutex<Tally>,
    scope: Scope,
    setup: Option<RootSetup>,
    sets: ConnectedSets,
    batch: SetBatch,
    terms: TermAdder,
}

impl SieveWorker<'_> {
    /// Makes the set-up that of `root`.
    fn turn_to(&mut self, root: u32, watch: &mut Watch) -> Result<()> {
        if self.counter.weak.is_none() && self.setup.as_ref().is_some_and(|setup| setup.root != root) {
            self.flush();
            self.setup = None;
        }
        if self.setup.is_none() {
            self.setup = Some(match self.counter.weak {
                Some(_) => RootSetup::free(self.counter.part),
                None => RootSetup::anchored(self.counter.part, root, &mut self.scope, watch)?,
            });
        }
        Ok(())
    }
}

impl Worker for SieveWorker<'_> {
    fn share(&mut self, root: u32, stack: &Stack, watch: &mut Watch) -> Result<f64> {
        self.turn_to(root, watch)?;
        let Some(RootSetup { seeds, deepest, wanted, .. }) = &self.setup else { return Ok(1.0) };
        let root = [root];
        let bounds = self.counter.bounds(&root, &self.scope, (seeds, deepest), wanted.sizes);
        Ok(self.sets.share(bounds, stack))
    }

    fn work(&mut self, root: u32, stack: &mut Stack, watch: &mut Watch) -> Result<()> {
        self.turn_to(root, watch)?;
        watch.after_entries(self.scope.vertices.len())?;
        let Some(RootSetup { seeds, deepest, wanted, cells, .. }) = &mut self.setup else { return Ok(()) };
        if wanted.sizes.is_empty() || cells.is_empty() {
            return Ok(());
        }
        let root = [root];
        let bounds = self.counter.bounds(&root, &self.scope, (seeds, deepest), wanted.sizes);
        self.batch.reset(bounds.neighbours.order());
        let mut filler = BatchFiller { batch: &mut self.batch, terms: &mut self.terms, wanted, watch };
        self.sets.run(bounds, stack, &mut filler)?;
        filler.sum_batch()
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
    fn visit_leaves(&mut self, size: usize, reach: usize, last: &[u32]) -> Result<()> {
        last.iter().try_for_each(|&vertex| {
            self.batch.mark(vertex, 1 << self.batch.len);
            self.visit(size, reach)
        })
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
