//! Cycles by vertex and by arc.
//!
//! Some engines credit each arc as they count. For the others, the cycles through a vertex are its
//! closed paths, and those through an arc are the paths back from its head to its tail.

use std::sync::Mutex;

use super::part::PlannedPart;
use super::planner::Planner;
use crate::error::{Error, Result};
use crate::graph::{Anchor, Digraph, End};
use crate::part::{Part, Wanted};
use crate::query::Breakdown;
use crate::reduce::CycleBlock;
use crate::ring::Number;
use crate::run::{Poll, Run, lock};
use crate::tally::Tally;

/// In a block of no more vertices, the paths between all pairs can be quicker than crediting arcs.
const SMALL_ORDER: usize = 40;

/// A count by arc of fewer nanoseconds is not worth planning another way for.
const QUICK: f64 = 1e6;

/// What a part's cells mean.
enum Reading {
    Arcs,
    Vertices,
    /// The paths back along each arc, in the cells of a matrix or in that of the arc.
    ReturnPaths {
        squared: bool,
    },
}

/// The part that gives one block's cycles by vertex or by arc.
pub(super) struct BlockBreakdown {
    block: CycleBlock,
    by_vertex: bool,
    reading: Reading,
    pub part: PlannedPart,
}

impl BlockBreakdown {
    pub fn new(block: CycleBlock, by: &Breakdown, planner: &Planner) -> Result<Self> {
        let (graph, by_vertex) = (&block.graph, matches!(by, Breakdown::Vertex));
        let directly = |reading: Reading, wanted: Wanted| {
            let part = Part::new(graph, wanted, block.lengths, graph.forward().size());
            planner.can_count(&part).then(|| Ok((reading, planner.as_it_is(part)?))).transpose()
        };
        let mut options = Vec::from_iter(directly(Reading::Arcs, Wanted::Arcs(block.roots.clone()))?);
        if options.first().is_none_or(|(_, part)| graph.order() <= SMALL_ORDER && part.nanoseconds() > QUICK)
        {
            if by_vertex {
                options.extend(directly(Reading::Vertices, Wanted::Vertices(block.roots.clone()))?);
            }
            if block.whole {
                options.push(Self::by_paths(&block, by_vertex, planner)?);
            }
        }
        let best = options.into_iter().reduce(|a, b| if b.1.rank() < a.1.rank() { b } else { a });
        let Some((reading, part)) = best else {
            let engine = planner.engine.map_or("engine", |engine| engine.name);
            let message = format!("the {engine} cannot combine by with through. Use another engine.");
            return Err(Error::Invalid(message));
        };
        Ok(Self { block, by_vertex, reading, part })
    }

    fn by_paths(block: &CycleBlock, by_vertex: bool, planner: &Planner) -> Result<(Reading, PlannedPart)> {
        let (graph, shorter) = (&block.graph, block.lengths.shortened(1));
        let cells = graph.forward().size();
        let (vertices, squared) = (Vec::from_iter(0..graph.order() as u32), graph.order() <= SMALL_ORDER);
        Ok(if by_vertex {
            let closed = vertices.iter().map(|&v| (Anchor::new(v, End::At(v)), v as usize));
            (Reading::Vertices, planner.anchored(graph, closed.collect(), block.lengths, cells)?)
        } else if squared {
            (Reading::ReturnPaths { squared }, planner.between(graph, &vertices, &vertices, shorter)?)
        } else {
            let returns = graph.forward().triples().map(|(tail, head, _)| Anchor::new(head, End::At(tail)));
            let part = planner.anchored(graph, returns.zip(0..).collect(), shorter, cells)?;
            (Reading::ReturnPaths { squared }, part)
        })
    }

    /// Adds each arc's oriented cycles: to the cells of both its ends, or to that of the arc in `whole`. An
    /// undirected edge's go to its arc from the earlier vertex.
    pub fn add_to(&self, whole: &Digraph, tally: &Mutex<Tally>, run: &Run) -> Result<()> {
        let Self { block: CycleBlock { graph, vertices, .. }, by_vertex, reading, part } = self;
        let (order, lists) = (graph.order(), graph.forward());
        let (counts, mut tally, mut watch) = (part.solve(run)?, lock(tally), run.watch());
        let mut credit = |length: usize, [tail, head]: [u32; 2], count: &Number| {
            let [tail, head] = [tail, head].map(|v| vertices[v as usize]);
            let (tail, head) =
                if graph.is_directed() { (tail, head) } else { (tail.min(head), tail.max(head)) };
            if *by_vertex {
                [tail, head].into_iter().for_each(|v| tally.add(length, v as usize, count));
            } else if let Some(arc) = whole.forward().find(tail, head) {
                tally.add(length, arc, count);
            }
        };
        let arcs = Vec::from_iter(lists.triples().map(|(tail, head, _)| [tail, head]));
        for (length, cell, count) in counts.entries() {
            match reading {
                Reading::Arcs => credit(length, arcs[cell], &count),
                Reading::Vertices => credit(length, [cell as u32; 2], &count),
                Reading::ReturnPaths { squared } => {
                    let [tail, head] =
                        if *squared { [(cell % order) as u32, (cell / order) as u32] } else { arcs[cell] };
                    graph
                        .weight(tail, head)
                        .inspect(|&weight| credit(length + 1, [tail, head], &(weight * &count)));
                }
            }
            watch.after_entries(1)?;
        }
        Ok(())
    }
}
