//! Chooses how to reduce a count of open paths: by folding the graph, or block by block.

use std::sync::{Arc, Mutex};

use super::part::PlannedPart;
use super::planner::Planner;
use crate::error::Result;
use crate::forecast::Forecast;
use crate::graph::Digraph;
use crate::query::Lengths;
use crate::reduce::{Ends, FoldedPaths, Routes};
use crate::run::Run;
use crate::tally::Tally;

/// On no more vertices, predicting an engine's work on the whole graph takes no time to speak of.
const SMALL_ORDER: usize = 256;

/// Up to this length, walking all the paths of a thin graph can be quicker than a recurrence.
const SHORT: usize = 32;

pub(super) enum ReducedPaths {
    Folded(FoldedPaths),
    /// With the parts of its crossed blocks.
    Routes(Box<Routes>, Vec<PlannedPart>),
}

impl ReducedPaths {
    pub fn parts(&self) -> &[PlannedPart] {
        if let Self::Routes(_, parts) = self { parts } else { &[] }
    }

    /// Of the recurrence, beside those of the parts.
    pub fn forecast(&self) -> Forecast {
        match self {
            Self::Folded(folded) => folded.forecast(),
            Self::Routes(routes, _) => routes.forecast(),
        }
    }

    /// What it costs against other ways. Saved work is not given up for any.
    fn nanoseconds(&self) -> f64 {
        if self.parts().iter().any(PlannedPart::is_saved) {
            return 0.0;
        }
        self.forecast().nanoseconds + self.parts().iter().map(PlannedPart::nanoseconds).sum::<f64>()
    }

    pub fn solve(&self, tally: &Mutex<Tally>, run: &Run) -> Result<()> {
        match self {
            Self::Folded(folded) => folded.solve(tally, run),
            Self::Routes(routes, parts) => routes.solve(parts.iter().map(|part| part.solve(run)), tally, run),
        }
    }
}

/// A first look at what reducing would gain.
pub(super) struct Reduction<'a> {
    graph: &'a Arc<Digraph>,
    ends: [&'a Ends; 2],
    lengths: Lengths,
    planner: &'a Planner<'a>,
    /// Whether it leaves nothing to an engine, and no engine could be much quicker. Merely predicting
    /// an engine's work can then take longer than the count.
    pub is_sure: bool,
    folded: Option<FoldedPaths>,
    /// Whether folding has yet to be tried.
    may_fold: bool,
}

impl<'a> Reduction<'a> {
    pub fn new(
        graph: &'a Arc<Digraph>,
        ends: [&'a Ends; 2],
        lengths: Lengths,
        planner: &'a Planner<'a>,
    ) -> Result<Self> {
        let (mut watch, is_large) = (planner.run.watch(), graph.order() > SMALL_ORDER);
        let may_fold = *ends[1] == Ends::Any;
        let mut reduction = Self { graph, ends, lengths, planner, is_sure: false, folded: None, may_fold };
        let is_spanning = lengths.min + 1 == graph.order();
        if is_spanning && Routes::need_no_engine(graph, lengths, &mut watch)? {
            return Ok(Self { is_sure: true, may_fold: may_fold && is_large, ..reduction });
        }
        let is_worth_a_pass = match ends {
            [Ends::Any, _] => lengths.max > SHORT,
            [Ends::Each(sources), Ends::Each(targets)] => (sources.len() == 1) != (targets.len() == 1),
            // A search from one source is as quick as any recurrence, where it is quick at all.
            [Ends::Each(_), Ends::Any] => planner.engine.is_some() && lengths.max > SHORT,
        };
        if is_large && is_worth_a_pass {
            reduction.fold()?;
            reduction.is_sure =
                reduction.folded.is_some() || Routes::need_no_engine(graph, lengths, &mut watch)?;
        }
        Ok(reduction)
    }

    fn fold(&mut self) -> Result<()> {
        if std::mem::take(&mut self.may_fold) {
            let source = if let Ends::Each(sources) = self.ends[0] { Some(sources[0]) } else { None };
            self.folded = FoldedPaths::plan(self.graph, source, self.lengths, &mut self.planner.run.watch())?;
        }
        Ok(())
    }

    fn by_blocks(&self, graph: &Arc<Digraph>, ends: [&Ends; 2], planner: &Planner) -> Result<ReducedPaths> {
        let (routes, crossed) = Routes::new(graph, ends, self.lengths, planner.run)?;
        let is_unbounded = self.lengths.min <= 1 && self.lengths.max + 1 >= graph.order();
        let (planner, mut parts) = (if is_unbounded { *planner } else { planner.by_length() }, Vec::new());
        for block in crossed {
            parts.push(planner.between(&block.graph, &block.entries, &block.exits, block.lengths)?);
            for part in block.parts_with_free_ends() {
                parts.push(planner.best_form(part)?);
            }
        }
        Ok(ReducedPaths::Routes(Box::new(routes), parts))
    }

    /// The quickest way, if it takes fewer nanoseconds than a rival, or if those are infinite.
    pub fn quicker_than(mut self, rival: f64) -> Result<Option<ReducedPaths>> {
        self.fold()?;
        let (ends, planner) = (self.ends, &self.planner.against(rival));
        let is_folded_up = self.folded.as_ref().is_some_and(FoldedPaths::is_complete);
        let routes = match ends {
            // Blocks would do the same work in a worse order.
            [Ends::Any, _] if is_folded_up => None,
            // One pass from the target fills the same cells as a pass from each source.
            [_, Ends::Each(targets)] if self.is_sure && targets.len() == 1 => {
                Some(self.by_blocks(&Digraph::reversed(self.graph), [ends[1], ends[0]], planner)?)
            }
            _ => Some(self.by_blocks(self.graph, ends, planner)?),
        };
        let reductions = routes.into_iter().chain(self.folded.map(ReducedPaths::Folded));
        let quickest =
            reductions.map(|paths| (paths.nanoseconds(), paths)).min_by(|a, b| a.0.total_cmp(&b.0));
        Ok(quickest.filter(|(time, _)| *time < rival || rival.is_infinite()).map(|(_, paths)| paths))
    }
}
