//! Reduces a query to parts, and says how their counts make the answer.

use std::sync::{Arc, Mutex};

use super::{Part, Planner};
use crate::engines::{Cost, Engine};
use crate::error::Result;
use crate::graph::{Anchor, Digraph, End, Graph, NONE, positions, smaller_side};
use crate::query::{Lengths, Query};
use crate::reduce::{Cutter, Ends, Routes};
use crate::ring::Number;
use crate::run::{Run, lock};
use crate::tally::Tally;
use crate::task::Goal;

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
    routes: Option<Routes>,
    /// About the nanoseconds that it takes to make the recipe.
    preparation: f64,
}

impl Recipe {
    /// The lists of a series must have no repeats.
    pub fn new(graph: &Graph, query: &Query, lengths: Lengths, planner: &Planner) -> Result<Self> {
        let simple = &graph.simple;
        let mut recipe = Self {
            preparation: 250.0 * (simple.order() + simple.forward().size()) as f64,
            ..Self::default()
        };
        let lengths = lengths.within(1, graph.order());
        let ends = |end: Option<u32>| end.map_or(Ends::Any, |vertex| Ends::Each(vec![vertex]));
        match query {
            _ if lengths.is_empty() => {}
            Query::Cycles => recipe.add_cycles(graph, lengths, planner)?,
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
            Query::Series { sources, targets } => {
                recipe.add_paths(
                    simple,
                    [&Ends::Each(sources.clone()), &Ends::Each(targets.clone())],
                    lengths,
                    planner,
                )?;
                recipe.add_diagonal(graph, sources, targets, lengths, planner)?;
            }
        }
        recipe.known.retain(|(length, ..)| lengths.contains(*length));
        Ok(recipe)
    }

    fn add_cycles(&mut self, graph: &Graph, lengths: Lengths, planner: &Planner) -> Result<()> {
        let simple = &graph.simple;
        let loops: Number = graph.loops.iter().map(|(_, weight)| weight.clone()).sum();
        if graph.is_directed() {
            let twice: Number = (0..graph.order() as u32).map(|v| there_and_back(simple, v)).sum();
            self.known.extend([(1, 0, loops), (2, 0, twice.halved())]);
        } else {
            self.known.extend(
                [(1, loops), (2, graph.parallel_pairs.clone())]
                    .map(|(length, count)| (length, 0, count.clone() + count)),
            );
        }
        for_each_block(
            simple,
            lengths,
            planner,
            |_| true,
            |block, _, lengths| {
                self.parts.push(planner.cycles(block, lengths)?);
                Ok(())
            },
        )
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
        let cell = |v: u32| {
            let (row, column) = (rows[v as usize], columns[v as usize]);
            (row != NONE && column != NONE).then(|| row as usize * targets.len() + column as usize)
        };
        self.known.extend(graph.loops.iter().filter_map(|(v, weight)| Some((1, cell(*v)?, weight.clone()))));
        self.known
            .extend(sources.iter().filter_map(|&v| Some((2, cell(v)?, there_and_back(&graph.simple, v)))));
        for_each_block(
            &graph.simple,
            lengths,
            planner,
            |v| cell(v).is_some(),
            |block, vertices, lengths| {
                let closed = (0..)
                    .zip(vertices)
                    .filter_map(|(place, &v)| Some((Anchor::new(place, End::At(place)), cell(v)?)));
                self.parts.push(planner.part(&Arc::new(block), Goal::Anchors(closed.collect()), lengths)?);
                Ok(())
            },
        )
    }

    /// Open paths: in the whole graph if that is cheap or cheaper, and otherwise block by block.
    fn add_paths(
        &mut self,
        graph: &Arc<Digraph>,
        ends: [&Ends; 2],
        lengths: Lengths,
        planner: &Planner,
    ) -> Result<()> {
        let lengths = lengths.within(1, graph.order() - 1);
        let whole = match ends {
            // Between two vertices, splitting can only gain.
            [Ends::Each(sources), Ends::Each(targets)] if sources.len() * targets.len() == 1 => None,
            [Ends::Each(sources), Ends::Each(targets)] => {
                Some(planner.between(graph, sources, targets, lengths)?)
            }
            [Ends::Each(sources), Ends::Any] => Some(planner.part(
                graph,
                Goal::Anchors(vec![(Anchor::new(sources[0], End::Anywhere), 0)]),
                lengths,
            )?),
            [Ends::Any, _] => Some(planner.part(graph, Goal::Paths, lengths)?),
        };
        let time = whole.as_ref().map_or(f64::INFINITY, |part| part.cost.nanoseconds);
        if time > 2e5 + 200.0 * (graph.order() + graph.forward().size()) as f64 {
            let routes = Routes::plan(graph, ends, lengths, planner)?;
            if whole.is_none()
                || routes.cost().nanoseconds + routes.parts().map(|part| part.cost.nanoseconds).sum::<f64>()
                    < time
            {
                self.routes = Some(routes);
                return Ok(());
            }
        }
        self.parts.extend(whole);
        Ok(())
    }

    fn parts(&self) -> impl Iterator<Item = &Part> {
        self.parts.iter().chain(self.routes.iter().flat_map(Routes::parts))
    }

    /// The time on one thread.
    pub fn nanoseconds(&self) -> f64 {
        self.parts().map(|part| part.cost.nanoseconds).sum::<f64>() + self.recurrence().nanoseconds
    }

    fn recurrence(&self) -> Cost {
        self.routes.as_ref().map(Routes::cost).unwrap_or_default()
    }

    /// Without the memory of the result.
    pub fn forecast(&self, planner: &Planner) -> Forecast {
        let (threads, serial) = (planner.run.threads() as f64, self.recurrence());
        let costliest = self.parts().max_by(|a, b| a.cost.nanoseconds.total_cmp(&b.cost.nanoseconds));
        Forecast {
            engine: planner.engine.or(costliest.map(|part| part.engine)).unwrap_or(Engine::Search),
            seconds: (self.preparation
                + serial.nanoseconds
                + (self.nanoseconds() - serial.nanoseconds) / threads)
                / 1e9,
            bytes: serial.bytes + threads * self.parts().map(|part| part.cost.bytes).fold(0.0, f64::max),
        }
    }

    pub fn add_to(&self, tally: &Mutex<Tally>, run: &Run) -> Result<()> {
        self.known.iter().for_each(|(length, cell, count)| lock(tally).add(*length, *cell, count));
        let mut watch = run.watch();
        for part in &self.parts {
            part.add_to(tally, run)?;
            watch.tick(5000)?;
        }
        self.routes.as_ref().map_or(Ok(()), |routes| routes.solve(tally, run))
    }
}

/// Shows each block that has a wanted vertex and room for a cycle of three or more arcs, with its
/// vertices and the lengths that its cycles can have.
fn for_each_block(
    graph: &Digraph,
    lengths: Lengths,
    planner: &Planner,
    is_wanted: impl Fn(u32) -> bool,
    mut visit: impl FnMut(Digraph, &[u32], Lengths) -> Result<()>,
) -> Result<()> {
    let (lengths, mut watch) = (lengths.within(3, usize::MAX), planner.run.watch());
    if lengths.is_empty() {
        return Ok(());
    }
    let mut cutter = Cutter::new(graph, &mut watch)?;
    for block in 0..cutter.blocks.len() {
        let members = cutter.blocks.members(block);
        if members.len() + 1 >= lengths.min
            && members.iter().chain([&cutter.blocks.heads[block]]).any(|&v| is_wanted(v))
        {
            let cut = cutter.cut(block, &mut watch)?;
            // A cycle in a bipartite graph alternates between the sides.
            let longest = smaller_side(&cut).map_or(cut.order(), |side| 2 * side.min(lengths.max / 2));
            visit(cut, &cutter.vertices, lengths.within(3, longest))?;
            watch.tick(5000)?;
        }
    }
    Ok(())
}

/// The weight of the walks of two arcs from a vertex to itself.
fn there_and_back(graph: &Digraph, vertex: u32) -> Number {
    let mut back = graph.backward().weighted(vertex).peekable();
    let returns = graph.forward().weighted(vertex).filter_map(|(end, weight)| {
        while back.next_if(|arc| arc.0 < end).is_some() {}
        Some(weight * back.next_if(|arc| arc.0 == end)?.1)
    });
    returns.sum()
}
