//! Reduces a query to parts, and says how their counts make the answer.

use std::sync::{Arc, Mutex};

use super::breakdown::Shares;
use super::{Part, Planner};
use crate::engines::{Cost, Engine};
use crate::error::Result;
use crate::graph::{Anchor, Digraph, End, Graph, NONE, positions};
use crate::query::{Breakdown, Lengths, Query, chosen};
use crate::reduce::{CycleBlock, Ends, ReducedPaths, Reduction};
use crate::ring::Number;
use crate::run::{Run, lock};
use crate::tally::Tally;
use crate::task::Goal;

/// On no more vertices, reducing a graph twice takes no time to speak of.
const SMALL_ORDER: usize = 128;

/// The nanoseconds for a closer look at each part of a hasty recipe.
const HASTE: f64 = 3e5;

/// What a count is predicted to take.
#[derive(Clone, Copy, Debug)]
pub struct Forecast {
    /// The engine that does most of the work.
    pub engine: Engine,
    pub seconds: f64,
    /// Working memory and the result.
    pub bytes: f64,
}

/// Everything here is oriented, so an undirected cycle counts twice.
#[derive(Default)]
pub(crate) struct Recipe {
    /// Counts that needed no engine, by length and cell.
    known: Vec<(usize, usize, Number)>,
    parts: Vec<Part>,
    shares: Vec<Shares>,
    reduced: Option<ReducedPaths>,
    /// About the nanoseconds that it takes to make the recipe.
    preparation: f64,
    longest: usize,
}

impl Recipe {
    /// A query that can be put in several ways would spend its patience on the hopeless ones. So in a
    /// small graph, a hasty recipe first tells how much patience the count deserves.
    pub fn new(graph: &Graph, query: &Query, lengths: Lengths, planner: &Planner) -> Result<Self> {
        if graph.order() > SMALL_ORDER || matches!(query, Query::Cycles { by: None, .. }) {
            return Self::with(graph, query, lengths, planner);
        }
        let hasty = Self::with(graph, query, lengths, &Planner { patience: HASTE, ..*planner })?;
        let planner = planner.against(hasty.nanoseconds());
        if planner.patience < 2.0 * HASTE { Ok(hasty) } else { Self::with(graph, query, lengths, &planner) }
    }

    fn with(graph: &Graph, query: &Query, lengths: Lengths, planner: &Planner) -> Result<Self> {
        let simple = &graph.simple;
        let mut recipe = Self {
            preparation: 250.0 * (simple.order() + simple.forward().size()) as f64,
            ..Self::default()
        };
        let lengths = lengths.within(1, graph.order());
        recipe.longest = if matches!(query, Query::Cycles { .. }) { lengths.max.min(2) } else { lengths.max };
        let ends = |end: Option<u32>| end.map_or(Ends::Any, |vertex| Ends::Each(vec![vertex]));
        match query {
            _ if lengths.is_empty() => {}
            Query::Cycles { by, through } => {
                recipe.add_cycles(graph, *by, through.as_deref().map(chosen).as_deref(), lengths, planner)?
            }
            Query::Paths { source: Some(source), target: Some(target) } if source == target => {}
            Query::Paths { source: None, target: target @ Some(_) } => {
                recipe.add_paths(
                    &Digraph::reversed(simple),
                    [&ends(*target), &Ends::Any],
                    lengths,
                    planner,
                )?;
            }
            Query::Paths { source, target } => {
                recipe.add_paths(simple, [&ends(*source), &ends(*target)], lengths, planner)?
            }
            Query::Series { sources, targets, closed, .. } => {
                recipe.add_paths(
                    simple,
                    [&Ends::Each(sources.clone()), &Ends::Each(targets.clone())],
                    lengths,
                    planner,
                )?;
                if *closed {
                    recipe.add_diagonal(graph, sources, targets, lengths, planner)?;
                }
            }
        }
        recipe.known.retain(|(length, ..)| lengths.contains(*length));
        Ok(recipe)
    }

    fn add_cycles(
        &mut self,
        graph: &Graph,
        by: Option<Breakdown>,
        through: Option<&[u32]>,
        lengths: Lengths,
        planner: &Planner,
    ) -> Result<()> {
        let sides = Number::Small(if graph.is_directed() { 1 } else { 2 });
        let mut totals = [Number::ZERO, Number::ZERO];
        graph.short_cycles(through, |vertices, weight| match by {
            None => totals[vertices.len() - 1] += &weight * &sides,
            // Twice, as the longer ones are, for their two arcs at the vertex.
            Some(Breakdown::Vertex) => self.known.extend(
                vertices
                    .iter()
                    .map(|&v| (vertices.len(), v as usize, &(&weight * &sides) * &Number::Small(2))),
            ),
            Some(Breakdown::Arc) => {}
        });
        self.known.extend((1..).zip(totals).map(|(length, total)| (length, 0, total)));
        for block in CycleBlock::all(&graph.simple, through, lengths, &mut planner.run.watch())? {
            self.longest = self.longest.max(block.lengths.max);
            match by {
                None => self.parts.push(planner.cycles(&block)?),
                Some(by) => self.shares.push(Shares::plan(block, by, planner)?),
            }
        }
        Ok(())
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
        self.known.extend(
            both.iter().map(|&v| (2, cell(v), graph.simple.returns(v).map(|(_, weight)| weight).sum())),
        );
        for block in CycleBlock::all(&graph.simple, Some(&both), lengths, &mut planner.run.watch())? {
            let wanted = (0..).zip(&block.vertices).filter(|(_, v)| both.binary_search(v).is_ok());
            let closed = wanted.map(|(place, &v)| (Anchor::new(place, End::At(place)), cell(v)));
            self.parts.push(planner.part(
                &block.graph,
                Goal::Anchors(closed.collect()),
                block.lengths,
                sources.len() * targets.len(),
            )?);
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
            [Ends::Each(sources), Ends::Any] => Some(planner.part(
                graph,
                Goal::Anchors(vec![(Anchor::new(sources[0], End::Anywhere), 0)]),
                lengths,
                1,
            )?),
            [Ends::Any, _] => Some(planner.part(graph, Goal::Paths, lengths, 1)?),
        };
        let time = whole
            .as_ref()
            .map_or(f64::INFINITY, |part| if part.is_saved() { 0.0 } else { part.cost.nanoseconds });
        if time > 2e5 + 200.0 * (graph.order() + graph.forward().size()) as f64 {
            self.reduced = reduction.quicker_than(time)?;
        }
        self.parts.extend(whole.filter(|_| self.reduced.is_none()));
        Ok(())
    }

    fn parts(&self) -> impl Iterator<Item = &Part> {
        self.parts
            .iter()
            .chain(self.shares.iter().map(|shares| &shares.part))
            .chain(self.reduced.iter().flat_map(ReducedPaths::parts))
    }

    /// No cycle or path is longer.
    pub fn longest(&self) -> usize {
        self.longest
    }

    /// The time on one thread.
    pub fn nanoseconds(&self) -> f64 {
        self.parts().map(|part| part.cost.nanoseconds).sum::<f64>() + self.recurrence().nanoseconds
    }

    fn recurrence(&self) -> Cost {
        self.reduced.as_ref().map(ReducedPaths::cost).unwrap_or_default()
    }

    /// Without the memory of the result.
    pub fn forecast(&self, planner: &Planner) -> Forecast {
        let (threads, serial) = (planner.run.cores() as f64, self.recurrence());
        let costliest = self.parts().max_by(|a, b| a.cost.nanoseconds.total_cmp(&b.cost.nanoseconds));
        Forecast {
            engine: planner.engine.or(costliest.map(Part::engine)).unwrap_or(Engine::Search),
            seconds: (self.preparation
                + serial.nanoseconds
                + (self.nanoseconds() - serial.nanoseconds) / threads)
                / 1e9,
            bytes: serial.bytes + threads * self.parts().map(|part| part.cost.bytes).fold(0.0, f64::max),
        }
    }

    pub fn add_to(&self, graph: &Digraph, tally: &Mutex<Tally>, run: &Run) -> Result<()> {
        run.begin(self.nanoseconds());
        let mut watch = run.watch();
        self.parts.iter().try_for_each(|part| part.add_to(tally, run))?;
        for (length, cell, count) in &self.known {
            lock(tally).add(*length, *cell, count);
            watch.tick(50)?;
        }
        self.shares.iter().try_for_each(|shares| shares.add_to(graph, tally, run))?;
        self.reduced.as_ref().map_or(Ok(()), |reduced| reduced.solve(tally, run))
    }
}
