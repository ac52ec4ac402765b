//! Cycles by vertex and by arc.
//!
//! Some engines credit each arc as they count. For the others, the cycles through a vertex are its
//! closed paths, and those through an arc are the paths back from its head to its tail.

use std::sync::Mutex;

use super::{Part, Planner};
use crate::engines::{Engine, MOST_MERGED};
use crate::error::{Error, Result};
use crate::graph::{Anchor, Digraph, End};
use crate::query::Breakdown;
use crate::reduce::CycleBlock;
use crate::ring::Number;
use crate::run::{Run, lock};
use crate::tally::Tally;
use crate::task::Goal;

/// What a part's cells mean.
enum Reading {
    Arcs,
    Vertices,
    /// The paths back along each arc, in the cells of a matrix or in that of the arc.
    ReturnPaths {
        squared: bool,
    },
}

/// The way to one block's share of a breakdown.
pub(crate) struct Shares {
    block: CycleBlock,
    by: Breakdown,
    reading: Reading,
    pub part: Part,
}

impl Shares {
    pub fn plan(block: CycleBlock, by: Breakdown, planner: &Planner) -> Result<Self> {
        let (graph, lengths) = (&block.graph, block.lengths);
        let (mut ways, cells) = (Vec::new(), graph.forward().size());
        if planner.engine.is_none_or(Engine::credits_arcs) {
            ways.push((Reading::Arcs, planner.part(graph, Goal::Arcs(block.roots.clone()), lengths, cells)?));
        }
        let small = graph.order() <= MOST_MERGED;
        if ways.first().is_none_or(|(_, part)| small && part.cost.nanoseconds > 1e6) {
            if by == Breakdown::Vertex
                && small
                && planner.engine.is_none_or(|engine| engine == Engine::Search)
            {
                ways.push((
                    Reading::Vertices,
                    planner.part(graph, Goal::Vertices(block.roots.clone()), lengths, cells)?,
                ));
            }
            if block.whole {
                ways.push(Self::by_paths(&block, by, planner)?);
            }
        }
        let best = ways.into_iter().reduce(|best, way| if way.1.rank() < best.1.rank() { way } else { best });
        let Some((reading, part)) = best else {
            return Err(Error::Invalid(
                "the sieve cannot combine by with through. Use another engine.".into(),
            ));
        };
        Ok(Self { block, by, reading, part })
    }

    fn by_paths(block: &CycleBlock, by: Breakdown, planner: &Planner) -> Result<(Reading, Part)> {
        let (graph, shorter) = (&block.graph, block.lengths.shortened(1));
        let cells = graph.forward().size();
        let (vertices, squared) = (Vec::from_iter(0..graph.order() as u32), graph.order() <= MOST_MERGED);
        Ok(if by == Breakdown::Vertex {
            let closed = vertices.iter().map(|&v| (Anchor::new(v, End::At(v)), v as usize));
            (Reading::Vertices, planner.part(graph, Goal::Anchors(closed.collect()), block.lengths, cells)?)
        } else if squared {
            (Reading::ReturnPaths { squared }, planner.between(graph, &vertices, &vertices, shorter)?)
        } else {
            let returns = graph.forward().triples().map(|(tail, head, _)| Anchor::new(head, End::At(tail)));
            (
                Reading::ReturnPaths { squared },
                planner.part(graph, Goal::Anchors(returns.zip(0..).collect()), shorter, cells)?,
            )
        })
    }

    /// Adds oriented counts: to a vertex's cell, or to that of an arc of `whole`. An undirected
    /// edge's go to its arc from the earlier vertex.
    pub fn add_to(&self, whole: &Digraph, tally: &Mutex<Tally>, run: &Run) -> Result<()> {
        let Self { block: CycleBlock { graph, vertices, .. }, by, reading, part } = self;
        let (order, lists) = (graph.order(), graph.forward());
        let (counts, mut tally, mut watch) = (part.solve(run)?, lock(tally), run.watch());
        let mut credit = |length: usize, [tail, head]: [u32; 2], count: &Number| {
            let [tail, head] = [tail, head].map(|v| vertices[v as usize]);
            let (tail, head) =
                if graph.is_directed() { (tail, head) } else { (tail.min(head), tail.max(head)) };
            match by {
                Breakdown::Arc => {
                    whole.forward().find(tail, head).into_iter().for_each(|arc| tally.add(length, arc, count))
                }
                // A cycle has two arcs at each of its vertices, so the tally is halved at the end.
                Breakdown::Vertex => {
                    [tail, head].into_iter().for_each(|v| tally.add(length, v as usize, count))
                }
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
            watch.tick(50)?;
        }
        Ok(())
    }
}
