//! Plans the cycles of a graph: block by block, or in the graph as it is.

use std::sync::Arc;

use super::breakdown::BlockBreakdown;
use super::part::PlannedPart;
use super::planner::CUTTING;
use super::{Plan, Planner, directions};
use crate::error::Result;
use crate::graph::{Digraph, Graph, strong_components};
use crate::part::{Part, Wanted};
use crate::query::{Breakdown, Lengths};
use crate::reduce::CycleBlock;
use crate::ring::{Kind, Number};

/// About the nanoseconds of choosing a method for a block that is not tiny.
const PLANNING_A_BLOCK: f64 = 1.5e5;

/// With fewer vertices and arcs, the blocks are often small enough to be counted with no plan.
const LEAST_UNCUT: usize = 100;

impl Plan {
    pub(super) fn add_cycles(
        &mut self,
        graph: &Graph,
        by: Option<&Breakdown>,
        through: Option<&[u32]>,
        lengths: Lengths,
        planner: &Planner,
    ) -> Result<()> {
        self.repeats = directions(graph) * if matches!(by, Some(Breakdown::Vertex)) { 2 } else { 1 };
        let mut totals = [Number::ZERO, Number::ZERO];
        graph.short_cycles(through, |vertices, weight| match by {
            None => totals[vertices.len() - 1] += weight,
            Some(Breakdown::Vertex) => {
                self.known.extend(vertices.iter().map(|&v| (vertices.len(), v as usize, weight.clone())))
            }
            // Only the bundles know their edges.
            Some(_) => {}
        });
        let totals = (1..).zip(totals).filter(|(_, total)| !total.is_zero());
        self.known.extend(totals.map(|(length, total)| (length, 0, total)));
        let (simple, watch) = (&graph.simple, &mut planner.run.watch());
        if through.is_none() && self.add_at_once(simple, by, lengths, planner) {
            return Ok(());
        }
        let size = simple.extent();
        // Where floats cancel, a method takes over that does need the blocks.
        let may_stay_whole = through.is_none()
            && graph.kind == Kind::Exact
            && size >= LEAST_UNCUT
            && !lengths.within(3, simple.order()).is_empty();
        let whole = |cutting: f64| -> Result<_> {
            let plan =
                if may_stay_whole { Self::uncut(simple, by, lengths, cutting, planner)? } else { None };
            let is_fit = |plan: &Self| Result::Ok(plan.is_saved() || is_mostly_cyclic(simple, planner)?);
            Ok(plan.as_ref().map_or(Ok(false), is_fit)?.then_some(plan).flatten())
        };
        let mut uncut = whole(CUTTING * size as f64 + PLANNING_A_BLOCK)?;
        // Another release may have saved work on the blocks.
        let may_have_saved_blocks =
            planner.run.host().is_resuming() && !uncut.as_ref().is_some_and(Self::is_saved);
        if uncut.is_none() || may_have_saved_blocks {
            let blocks = CycleBlock::all(simple, through, lengths, watch)?;
            let tangled =
                blocks.iter().filter(|block| block.graph.forward().size() >= LEAST_UNCUT / 2).count();
            if uncut.is_none() && tangled > 1 {
                uncut = whole(PLANNING_A_BLOCK * tangled as f64)?;
            }
            for block in blocks.into_iter().filter(|_| uncut.is_none() || may_have_saved_blocks) {
                self.longest = self.longest.max(block.lengths.max);
                match by {
                    None => self.parts.push(planner.cycles(&block)?),
                    Some(by) => self.breakdowns.push(BlockBreakdown::new(block, by, planner)?),
                }
            }
        }
        if let Some(Self { parts, breakdowns, .. }) = uncut.filter(|_| !self.is_saved()) {
            (self.parts, self.breakdowns, self.longest, self.preparation) =
                (parts, breakdowns, lengths.max, 0.0);
        }
        Ok(())
    }

    /// Whether the graph is so small that its cycles need no blocks.
    fn add_at_once(
        &mut self,
        graph: &Arc<Digraph>,
        by: Option<&Breakdown>,
        lengths: Lengths,
        planner: &Planner,
    ) -> bool {
        let part = || match by {
            None => Part::new(graph, Wanted::Cycles(graph.vertices().collect()), lengths, 1),
            Some(_) => {
                Part::new(graph, Wanted::Arcs(graph.vertices().collect()), lengths, graph.forward().size())
            }
        };
        let Some(part) = planner.at_once(graph, part) else { return false };
        match by {
            None => self.parts = vec![part],
            Some(by) => self.breakdowns = vec![BlockBreakdown::of_whole(graph, part, by)],
        }
        self.longest = lengths.max;
        true
    }

    /// The cycles of the graph as it is, unless blocks would save more than so many nanoseconds.
    fn uncut(
        graph: &Arc<Digraph>,
        by: Option<&Breakdown>,
        lengths: Lengths,
        cutting: f64,
        planner: &Planner,
    ) -> Result<Option<Self>> {
        let Some(by) = by else {
            let part = Part::new(graph, Wanted::Cycles(graph.vertices().collect()), lengths, 1);
            return Ok(planner
                .uncut(part, cutting)?
                .map(|part| Self { parts: vec![part], ..Self::default() }));
        };
        let breakdown = BlockBreakdown::uncut(graph, by, lengths, cutting, planner)?;
        Ok(breakdown.map(|breakdown| Self { breakdowns: vec![breakdown], ..Self::default() }))
    }

    /// Whether a checkpoint holds work on it.
    pub fn is_saved(&self) -> bool {
        self.parts().any(PlannedPart::is_saved)
    }
}

/// Whether over half the arcs lie on cycles. The blocks of a digraph leave the others out.
fn is_mostly_cyclic(graph: &Digraph, planner: &Planner) -> Result<bool> {
    if !graph.is_directed() {
        return Ok(true);
    }
    let (lists, components) =
        (graph.forward(), strong_components(graph.forward(), &mut planner.run.watch())?);
    let inside = |(vertex, own): (u32, &u32)| {
        lists.of(vertex).iter().filter(|&&end| components[end as usize] == *own).count()
    };
    Ok(2 * (0..).zip(&components).map(inside).sum::<usize>() > lists.size())
}
