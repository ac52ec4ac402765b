//! Reduces a query to parts, picks a method for each, and says how their tallies make the answer.

mod breakdown;
mod choice;
mod cycles;
mod part;
mod paths;
mod planner;
mod symmetry;

use std::sync::{Arc, Mutex};

use breakdown::BlockBreakdown;
use part::PlannedPart;
use paths::{ReducedPaths, Reduction};
pub(crate) use planner::Planner;

use crate::engines::Engine;
use crate::error::Result;
use crate::forecast::Forecast;
use crate::graph::{Anchor, Digraph, End, Graph, NONE, positions};
use crate::part::{Part, Wanted};
use crate::query::{Detail, Lengths, Query, chosen};
use crate::reduce::{CycleBlock, Ends};
use crate::ring::{Kind, Number};
use crate::run::{Poll, Run, lock};
use crate::tally::Tally;

/// On no more vertices, reducing a graph twice takes no time to speak of.
const SMALL_ORDER: usize = 128;

/// The nanoseconds for a closer look at each part of a hasty plan.
const HASTE: f64 = 3e5;

/// About the nanoseconds, for each vertex and arc, of making a plan.
const PREPARATION: f64 = 250.0;

/// Reducing paths takes about so many nanoseconds, and so many more for each vertex and arc.
const REDUCING: [f64; 2] = [2e5, 200.0];

#[derive(Default)]
pub(crate) struct Plan {
    /// How often the parts count each cycle or path: once in each direction that it has, and by vertex
    /// once for each of its two arcs there.
    repeats: i64,
    /// Whether those repeats may stand at different lengths, as when two methods count a total of integers.
    are_repeats_apart: bool,
    /// Counts that needed no engine, by length and cell. They are counted once.
    known: Vec<(usize, usize, Number)>,
    parts: Vec<PlannedPart>,
    breakdowns: Vec<BlockBreakdown>,
    reduced: Option<ReducedPaths>,
    /// About the nanoseconds that it takes to make the plan.
    preparation: f64,
    longest: usize,
}

impl Plan {
    /// A query that can be put in several ways would spend its budget on the hopeless ones. So in a
    /// small graph, a hasty plan first tells how much budget the count deserves.
    pub fn new(graph: &Graph, query: &Query, lengths: Lengths, planner: &Planner) -> Result<Self> {
        if graph.order() > SMALL_ORDER || matches!(query, Query::Cycles { by: None, .. }) {
            return Self::with(graph, query, lengths, planner);
        }
        let hasty = Self::with(graph, query, lengths, &Planner { budget: HASTE, ..*planner })?;
        let planner = planner.against(hasty.nanoseconds());
        if planner.budget < 2.0 * HASTE { Ok(hasty) } else { Self::with(graph, query, lengths, &planner) }
    }

    fn with(graph: &Graph, query: &Query, lengths: Lengths, planner: &Planner) -> Result<Self> {
        let simple = &graph.simple;
        let mut plan = Self {
            repeats: 1,
            are_repeats_apart: planner.detail == Detail::Total && simple.forward().kind() == Kind::Exact,
            preparation: PREPARATION * simple.extent() as f64,
            ..Self::default()
        };
        let lengths = lengths.within(1, graph.order());
        plan.longest = if matches!(query, Query::Cycles { .. }) { lengths.max.min(2) } else { lengths.max };
        let ends = |end: Option<u32>| end.map_or(Ends::Any, |vertex| Ends::Each(vec![vertex]));
        match query {
            _ if lengths.is_empty() => {}
            Query::Cycles { by, through } => {
                let through = through.as_deref().map(chosen);
                plan.add_cycles(graph, by.as_ref(), through.as_deref(), lengths, planner)?;
            }
            Query::Paths { source: Some(source), target: Some(target) } if source == target => {}
            Query::Paths { source: None, target: target @ Some(_) } => {
                plan.add_paths(&Digraph::reversed(simple), [&ends(*target), &Ends::Any], lengths, planner)?;
            }
            Query::Paths { source, target } => {
                plan.repeats = if source.is_none() { directions(graph) } else { 1 };
                plan.add_paths(simple, [&ends(*source), &ends(*target)], lengths, planner)?
            }
            Query::Series { sources, targets, closed, .. } => {
                let ends = [sources, targets].map(|vertices| Ends::Each(vertices.clone()));
                plan.add_paths(simple, ends.each_ref(), lengths, planner)?;
                if *closed {
                    plan.add_diagonal(graph, sources, targets, lengths, planner)?;
                }
            }
        }
        plan.parts().try_for_each(PlannedPart::check)?;
        plan.known.retain(|(length, ..)| lengths.contains(*length));
        Ok(plan)
    }

    /// The closed paths of a series.
    fn add_diagonal(
        &mut self,
        graph: &Graph,
        sources: &[u32],
        targets: &[u32],
        lengths: Lengths,
        planner: &Planner,
    ) -> Result<()> {
        let (rows, columns) = (positions(graph.order(), sources), positions(graph.order(), targets));
        let cell = |v: u32| rows[v as usize] as usize * targets.len() + columns[v as usize] as usize;
        let both = chosen(&Vec::from_iter(sources.iter().copied().filter(|&v| columns[v as usize] != NONE)));
        let loops = graph.loops.iter().filter(|(v, _)| both.binary_search(v).is_ok());
        self.known.extend(loops.map(|(v, weight)| (1, cell(*v), weight.clone())));
        let returns = |v: u32| graph.simple.returns(v).map(|(_, weight)| weight).sum();
        self.known.extend(both.iter().map(|&v| (2, cell(v), returns(v))));
        let cells = sources.len() * targets.len();
        let closed =
            || Wanted::Anchors(both.iter().map(|&v| (Anchor::new(v, End::At(v)), cell(v))).collect());
        let whole = || Part::new(&graph.simple, closed(), lengths.within(3, graph.order()), cells);
        if let Some(part) = planner.at_once(&graph.simple, whole) {
            self.parts.push(part);
            return Ok(());
        }
        for block in CycleBlock::all(&graph.simple, Some(&both), lengths, &mut planner.run.watch())? {
            let wanted = (0..).zip(&block.vertices).filter(|(_, v)| both.binary_search(v).is_ok());
            let closed = wanted.map(|(place, &v)| (Anchor::new(place, End::At(place)), cell(v)));
            self.parts.push(planner.anchored(&block.graph, closed.collect(), block.lengths, cells)?);
        }
        Ok(())
    }

    /// Open paths: in the whole graph if that is cheap or cheaper, and otherwise by folding it or
    /// block by block.
    fn add_paths(
        &mut self,
        graph: &Arc<Digraph>,
        ends: [&Ends; 2],
        lengths: Lengths,
        planner: &Planner,
    ) -> Result<()> {
        let lengths = lengths.within(1, graph.order() - 1);
        let reduction = Reduction::new(graph, ends, lengths, planner)?;
        let whole = match ends {
            _ if reduction.is_sure => None,
            // Between two vertices, splitting can only gain.
            [Ends::Each(sources), Ends::Each(targets)] if sources.len() * targets.len() == 1 => None,
            [Ends::Each(sources), Ends::Each(targets)] => {
                Some(planner.between(graph, sources, targets, lengths)?)
            }
            [Ends::Each(sources), Ends::Any] => {
                let anchor = Anchor::new(sources[0], End::Anywhere);
                Some(planner.anchored(graph, vec![(anchor, 0)], lengths, 1)?)
            }
            [Ends::Any, _] => Some(planner.best_form(Part::new(graph, Wanted::Paths, lengths, 1))?),
        };
        let time = whole
            .as_ref()
            .map_or(f64::INFINITY, |part| if part.is_saved() { 0.0 } else { part.nanoseconds() });
        if time > REDUCING[0] + REDUCING[1] * graph.extent() as f64 {
            self.reduced = reduction.quicker_than(time)?;
        }
        self.parts.extend(whole.filter(|_| self.reduced.is_none()));
        Ok(())
    }

    fn parts(&self) -> impl Iterator<Item = &PlannedPart> {
        let of_breakdowns = self.breakdowns.iter().map(|breakdown| &breakdown.part);
        self.parts.iter().chain(of_breakdowns).chain(self.reduced.iter().flat_map(ReducedPaths::parts))
    }

    /// No cycle or path is longer.
    pub fn longest(&self) -> usize {
        self.longest
    }

    /// The time on one thread.
    pub fn nanoseconds(&self) -> f64 {
        self.parts().map(PlannedPart::nanoseconds).sum::<f64>() + self.recurrence().nanoseconds
    }

    fn recurrence(&self) -> Forecast {
        self.reduced.as_ref().map(ReducedPaths::forecast).unwrap_or_default()
    }

    /// The time on all cores, and the memory without that of the result.
    pub fn forecast(&self, run: &Run) -> Forecast {
        let (cores, serial) = (run.cores() as f64, self.recurrence());
        let parallel = self.nanoseconds() - serial.nanoseconds;
        let largest = self.parts().map(|part| part.choice.forecast.bytes).fold(0.0, f64::max);
        let nanoseconds = self.preparation + serial.nanoseconds + parallel / cores;
        Forecast { nanoseconds, bytes: serial.bytes + cores * largest }
    }

    pub fn busiest_engine(&self) -> Option<&'static Engine> {
        let longest = self.parts().max_by(|a, b| a.nanoseconds().total_cmp(&b.nanoseconds()));
        longest.map(|part| Engine::of(part.choice.method))
    }

    /// Fills a `tally` that is empty.
    pub fn add_to(&self, graph: &Digraph, tally: &Mutex<Tally>, run: &Run) -> Result<()> {
        run.begin(self.nanoseconds());
        self.parts.iter().try_for_each(|part| part.add_to(tally, run))?;
        self.breakdowns.iter().try_for_each(|breakdown| breakdown.add_to(graph, tally, run))?;
        self.reduced.iter().try_for_each(|reduced| reduced.solve(tally, run))?;
        let (mut tally, mut watch) = (lock(tally), run.watch());
        if self.repeats > 1 {
            if self.are_repeats_apart {
                tally.merge_lengths();
            }
            tally.divide(self.repeats);
        }
        self.known.iter().try_for_each(|(length, cell, count)| {
            tally.add(*length, *cell, count);
            watch.after_entries(1)
        })
    }
}

fn directions(graph: &Graph) -> i64 {
    if graph.is_directed() { 1 } else { 2 }
}
