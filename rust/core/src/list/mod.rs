//! Lists cycles, paths and connected sets lazily, in a repeatable order and in bounded memory.

mod separated;
mod sequence_table;
mod sequences;
mod sets;
mod trail;

use std::sync::{Arc, Mutex};

use serde::Serialize;

pub(crate) use sequence_table::Sequences;
pub use sequence_table::SortedSequences;
pub(crate) use sequences::WantedSequences;
pub use sequences::{Labelling, count_sequences};
pub(crate) use sets::WantedSets;
pub use sets::{count_sets, sets};
use trail::Trail;

use crate::error::Result;
use crate::graph::{Anchor, Digraph, End, Graph};
use crate::query::{Lengths, chosen};
use crate::reduce::CycleBlock;
use crate::ring::Number;
use crate::run::{Counter, Pace, Poll, Profile, Run, Watch};
use crate::stored::{self, Counted};
use crate::tally::Mergeable;

/// The name of the only method for sets and for label sequences, as checkpoints have it.
pub(crate) const LISTING: &str = "listing";

/// A batch is full at this many vertices.
const BATCH: usize = 1 << 14;

/// A batch that has something is handed over after about this many nanoseconds.
const MOST_DELAY: usize = 1 << 21;

/// Lists of vertices, end to end.
#[derive(Default)]
pub struct Batch {
    pub vertices: Vec<u32>,
    /// Where each list ends, and how many ways through parallel edges it stands for.
    pub lists: Vec<(usize, u64)>,
}

impl Batch {
    fn push(&mut self, vertices: impl IntoIterator<Item = u32>, repeats: u64) {
        self.vertices.extend(vertices);
        self.lists.push((self.vertices.len(), repeats));
    }

    fn is_full(&self, watch: &Watch) -> bool {
        self.vertices.len() >= BATCH || (!self.lists.is_empty() && watch.work() > MOST_DELAY)
    }
}

/// A listing that can be taken up again after an error, with nothing lost.
pub trait Listing: Send + Sync {
    /// Adds to a batch. It stays empty only at the end.
    fn fill(&mut self, batch: &mut Batch, run: &Run) -> Result<()>;
}

/// The number of parallel edges that a weight stands for.
fn repeats(weight: &Number) -> u64 {
    u64::try_from(weight.low_bits()).unwrap_or(u64::MAX)
}

/// The cycles of an unweighted graph: all, or those through some vertices.
pub fn cycles(
    graph: &Graph,
    through: Option<&[u32]>,
    lengths: Lengths,
    run: &Run,
) -> Result<Box<dyn Listing>> {
    let through = through.map(chosen);
    let mut blocks = CycleBlock::all(&graph.simple, through.as_deref(), lengths, &mut run.watch())?;
    blocks.reverse();
    let mut short = Batch::default();
    graph.short_cycles(through.as_deref(), |vertices, weight| {
        if lengths.contains(vertices.len()) {
            short.push(vertices.iter().copied(), repeats(&weight));
        }
    });
    Ok(Box::new(Cycles { short, blocks, trail: None, next_root: 0 }))
}

struct Cycles {
    short: Batch,
    /// The present one is last.
    blocks: Vec<CycleBlock>,
    trail: Option<Trail>,
    next_root: usize,
}

impl Listing for Cycles {
    fn fill(&mut self, batch: &mut Batch, run: &Run) -> Result<()> {
        if !self.short.lists.is_empty() {
            *batch = std::mem::take(&mut self.short);
        }
        let mut watch = run.watch();
        while let Some(block) = self.blocks.last().filter(|_| !batch.is_full(&watch)) {
            let trail = self.trail.get_or_insert_with(|| {
                Trail::new(block.graph.clone(), block.vertices.clone(), block.lengths)
            });
            if !trail.is_done() {
                trail.fill(batch, &mut watch)?;
            } else if let Some(&root) = block.roots.get(self.next_root) {
                let work = trail
                    .start_cycles(Anchor { source: root, end: End::At(root), floor: root + 1 }, &mut watch)?;
                self.next_root += 1;
                watch.tick(work)?;
            } else {
                (self.trail, self.next_root) = (None, 0);
                self.blocks.pop();
            }
        }
        Ok(())
    }
}

/// The paths of an unweighted graph from a source to any of some targets.
pub fn paths(graph: &Graph, source: u32, targets: &[u32], lengths: Lengths) -> Box<dyn Listing> {
    let simple: Arc<Digraph> = graph.simple.clone();
    let mut trail = Trail::new(simple, (0..graph.order() as u32).collect(), lengths.within(1, graph.order()));
    trail.start_paths(source, chosen(targets));
    Box::new(trail)
}

impl Listing for Trail {
    fn fill(&mut self, batch: &mut Batch, run: &Run) -> Result<()> {
        Trail::fill(self, batch, &mut run.watch())
    }
}

/// Counts what is `wanted` below so many roots: here, or through a host that saves or sends it.
fn count_listed<S: Mergeable>(
    counted: Counted,
    wanted: &(impl Counter<S> + Serialize),
    roots: u32,
    tally: &Mutex<S>,
    run: &Run,
) -> Result<()> {
    if run.host().takes(f64::INFINITY) {
        return run.delegate(stored::encode(&(counted, wanted))?, LISTING, f64::INFINITY, Pace::FREE, tally);
    }
    run.execute(wanted, &Profile::even(roots), tally)
}
