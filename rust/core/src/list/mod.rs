//! Lists cycles, paths and connected sets lazily, in a repeatable order and in bounded memory.

mod batch;
mod counting;
mod path_search;
mod separated;
mod sequence_table;
mod sequences;
mod sets;

use batch::repeats;
pub use batch::{Batch, Listing};
pub(crate) use counting::LISTING;
use path_search::PathSearch;
pub(crate) use sequence_table::Sequences;
pub use sequence_table::SortedSequences;
pub(crate) use sequences::WantedSequences;
pub use sequences::{Labelling, count_sequences};
pub(crate) use sets::WantedSets;
pub use sets::{count_sets, sets};

use crate::error::Result;
use crate::graph::{Anchor, End, Graph};
use crate::query::{Lengths, chosen};
use crate::reduce::CycleBlock;
use crate::run::{Poll, Run};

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
    Ok(Box::new(Cycles { short, blocks, search: None, next_root: 0 }))
}

struct Cycles {
    short: Batch,
    /// The present one is last.
    blocks: Vec<CycleBlock>,
    search: Option<PathSearch>,
    next_root: usize,
}

impl Listing for Cycles {
    fn fill(&mut self, batch: &mut Batch, run: &Run) -> Result<()> {
        if !self.short.lists.is_empty() {
            *batch = std::mem::take(&mut self.short);
        }
        let mut watch = run.watch();
        while let Some(block) = self.blocks.last().filter(|_| !batch.is_full(&watch)) {
            let search = self.search.get_or_insert_with(|| {
                PathSearch::new(block.graph.clone(), block.vertices.clone(), block.lengths)
            });
            if !search.is_done() {
                search.fill(batch, &mut watch)?;
            } else if let Some(&root) = block.roots.get(self.next_root) {
                let anchor = Anchor { source: root, end: End::At(root), floor: root + 1 };
                let work = search.start_cycles(anchor, &mut watch)?;
                self.next_root += 1;
                watch.tick(work)?;
            } else {
                (self.search, self.next_root) = (None, 0);
                self.blocks.pop();
            }
        }
        Ok(())
    }
}

/// The paths of an unweighted graph from a source to any of some targets.
pub fn paths(graph: &Graph, source: u32, targets: &[u32], lengths: Lengths) -> Box<dyn Listing> {
    let names = (0..graph.order() as u32).collect();
    let mut search = PathSearch::new(graph.simple.clone(), names, lengths.within(1, graph.order()));
    search.start_paths(source, chosen(targets));
    Box::new(search)
}

impl Listing for PathSearch {
    fn fill(&mut self, batch: &mut Batch, run: &Run) -> Result<()> {
        PathSearch::fill(self, batch, &mut run.watch())
    }
}
