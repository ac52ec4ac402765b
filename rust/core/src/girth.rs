//! The length of a shortest cycle, by a breadth-first search from each root of each block.

use crate::error::Result;
use crate::graph::{Graph, NONE, shortest_near, sides};
use crate::query::Lengths;
use crate::reduce::CycleBlock;
use crate::run::{Poll, Run};

/// None if there is no cycle. Weights play no part.
pub fn girth(graph: &Graph, run: &Run) -> Result<Option<usize>> {
    let (mut best, watch) = (NONE, &mut run.watch());
    watch.check()?;
    graph.short_cycles(None, |vertices, _| best = best.min(vertices.len() as u32));
    let blocks =
        if best == NONE { CycleBlock::all(&graph.simple, None, Lengths::ALL, watch)? } else { Vec::new() };
    for CycleBlock { graph, roots, .. } in blocks {
        let (least, mut distances) = (3 + u32::from(sides(&graph).is_some()), vec![NONE; graph.order()]);
        for root in roots {
            if best > least {
                best = shortest_near(&graph, root, best, &mut distances, watch)?;
            }
        }
    }
    Ok((best != NONE).then_some(best as usize))
}
