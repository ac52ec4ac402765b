//! Cycles by vertex and by arc.
//!
//! Some engines credit each arc as they count. For the others, the cycles through a vertex are its
//! closed paths, and those through an arc are the paths back from its head to its tail.

use std::sync::{Arc, Mutex};

use super::part::PlannedPart;
use super::planner::Planner;
use crate::engines::ENGINES;
use crate::error::Result;
use crate::graph::{Anchor, Digraph, End, NONE};
use crate::part::{Part, Wanted};
use crate::query::{Breakdown, Lengths};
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

/// The part that gives one block's cycles by vertex or by arc, or those of a graph that is not cut.
pub(super) struct BlockBreakdown {
    graph: Arc<Digraph>,
    /// Each vertex's original name, unless the graph is whole.
    vertices: Option<Vec<u32>>,
    by_vertex: bool,
    reading: Reading,
    pub part: PlannedPart,
}

impl BlockBreakdown {
    pub fn new(block: CycleBlock, by: &Breakdown, planner: &Planner) -> Result<Self> {
        let (graph, by_vertex) = (&block.graph, matches!(by, Breakdown::Vertex));
        let directly = |reading: Reading, wanted: Wanted, rival: f64| {
            let part = Part::new(graph, wanted, block.lengths, graph.forward().size());
            planner
                .can_beat(&part, rival)
                .then(|| Ok((reading, planner.against(rival).best_form(part)?)))
                .transpose()
        };
        let mut options =
            Vec::from_iter(directly(Reading::Arcs, Wanted::Arcs(block.roots.clone()), f64::INFINITY)?);
        let by_arc = options.first().map_or(f64::INFINITY, |(_, part)| part.nanoseconds());
        let is_worth_more = by_arc > QUICK || planner.run.host().is_resuming();
        if by_vertex && is_worth_more {
            let direct = directly(Reading::Vertices, Wanted::Vertices(block.roots.clone()), by_arc)?;
            // If floats cancel there, no other method can take over.
            let by_arc = options.first().map_or(f64::INFINITY, |(_, part)| part.sure_nanoseconds());
            options.extend(direct.filter(|(_, part)| part.is_saved() || part.sure_nanoseconds() <= by_arc));
        }
        if block.whole && is_worth_more && (by_arc.is_infinite() || graph.order() <= SMALL_ORDER) {
            options.push(Self::by_paths(&block, by_vertex, &planner.against(by_arc))?);
        }
        let best = options.into_iter().reduce(|a, b| if b.1.rank() < a.1.rank() { b } else { a });
        let (reading, part) = best.ok_or_else(|| planner.engine.unwrap_or(&ENGINES[0]).refusal())?;
        Ok(Self { graph: block.graph, vertices: Some(block.vertices), by_vertex, reading, part })
    }

    /// As [`Planner::uncut`].
    pub fn uncut(
        graph: &Arc<Digraph>,
        by: &Breakdown,
        lengths: Lengths,
        cutting: f64,
        planner: &Planner,
    ) -> Result<Option<Self>> {
        let (reading, wanted, cells) = match by {
            Breakdown::Vertex => {
                (Reading::Vertices, Wanted::Vertices(graph.vertices().collect()), graph.order())
            }
            _ => (Reading::Arcs, Wanted::Arcs(graph.vertices().collect()), graph.forward().size()),
        };
        let part = planner.uncut(Part::new(graph, wanted, lengths, cells), cutting)?;
        Ok(part.map(|part| Self { reading, ..Self::of_whole(graph, part, by) }))
    }

    /// From a count by arc in a graph that is not cut.
    pub fn of_whole(graph: &Arc<Digraph>, part: PlannedPart, by: &Breakdown) -> Self {
        let by_vertex = matches!(by, Breakdown::Vertex);
        Self { graph: graph.clone(), vertices: None, by_vertex, reading: Reading::Arcs, part }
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
        let Self { graph, vertices, by_vertex, reading, part } = self;
        let is_of_whole_arcs = vertices.is_none() && !by_vertex && matches!(reading, Reading::Arcs);
        if is_of_whole_arcs && (graph.is_directed() || part.choice.method.joins_opposite_arcs()) {
            return part.add_to(tally, run);
        }
        let (order, lists) = (graph.order(), graph.forward());
        let (counts, mut tally, mut watch) = (part.solve(run)?, lock(tally), run.watch());
        let name = |vertex: u32| vertices.as_ref().map_or(vertex, |names| names[vertex as usize]);
        // The cells that each arc adds to.
        let cells = match reading {
            Reading::Vertices => Vec::new(),
            _ if *by_vertex => lists.triples().map(|(tail, head, _)| [name(tail), name(head)]).collect(),
            _ => self.arcs_in(whole, &mut watch)?,
        };
        let mut credit = |length: usize, cells: [u32; 2], count: &Number| {
            cells
                .into_iter()
                .filter(|&cell| cell != NONE)
                .for_each(|cell| tally.add(length, cell as usize, count))
        };
        for (length, cell, count) in counts.entries() {
            match reading {
                Reading::Arcs => credit(length, cells[cell], &count),
                Reading::Vertices => credit(length, [name(cell as u32); 2], &count),
                Reading::ReturnPaths { squared } => {
                    let arc = if *squared {
                        lists.find((cell % order) as u32, (cell / order) as u32)
                    } else {
                        Some(cell)
                    };
                    arc.inspect(|&arc| credit(length + 1, cells[arc], &(lists.weight(arc) * &count)));
                }
            }
            watch.after_steps(4)?;
        }
        Ok(())
    }

    /// The arc of the `whole` graph that each of its own adds to, with no second cell.
    fn arcs_in(&self, whole: &Digraph, watch: &mut impl Poll) -> Result<Vec<[u32; 2]>> {
        let lists = self.graph.forward();
        let Some(names) = &self.vertices else {
            let opposites = (!whole.is_directed()).then(|| lists.places_when_transposed(lists));
            let earlier =
                |arc: u32| opposites.as_ref().map_or(arc, |opposites| arc.min(opposites[arc as usize]));
            return Ok((0..lists.size() as u32).map(|arc| [earlier(arc), NONE]).collect());
        };
        let arcs = lists.triples().map(|(tail, head, _)| {
            let [tail, head] = [tail, head].map(|vertex| names[vertex as usize]);
            let (tail, head) =
                if whole.is_directed() { (tail, head) } else { (tail.min(head), tail.max(head)) };
            watch
                .after_entries(1)
                .map(|()| [whole.forward().find(tail, head).map_or(NONE, |arc| arc as u32), NONE])
        });
        arcs.collect()
    }
}
