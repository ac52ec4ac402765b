//! Finds the cheapest way to put a question about a part of a graph: as it is, or with its chains
//! contracted, or from its other end.

mod breakdown;
mod choice;
mod part;
mod recipe;

use std::sync::Arc;

pub(crate) use part::Part;
pub use recipe::Forecast;
pub(crate) use recipe::Recipe;

use crate::engines::Engine;
use crate::error::Result;
use crate::graph::{Anchor, Digraph, End, positions};
use crate::query::Lengths;
use crate::reduce::{CycleBlock, Kernel};
use crate::run::Run;
use crate::task::Goal;
use part::Contraction;

/// The most nanoseconds for a closer look at one part of a count.
const PATIENCE: f64 = 2e7;

#[derive(Clone, Copy)]
pub(crate) struct Planner<'a> {
    /// The engine that the caller named, if any.
    pub engine: Option<Engine>,
    pub run: &'a Run<'a>,
    /// The most nanoseconds for a closer look at one part.
    pub patience: f64,
}

impl<'a> Planner<'a> {
    pub fn new(engine: Option<Engine>, run: &'a Run<'a>) -> Self {
        Self { engine, run, patience: PATIENCE }
    }

    /// For another way to do what is predicted to take so many nanoseconds.
    pub fn against(&self, rival: f64) -> Self {
        Self { patience: self.patience.min(choice::SHARE * rival), ..*self }
    }

    /// The wanted cycles of a block.
    pub fn cycles(&self, block: &CycleBlock) -> Result<Part> {
        let CycleBlock { graph, roots, lengths, whole, .. } = block;
        let plain = Part::plan(graph, Goal::Cycles(roots.clone()), (*lengths, 1), self)?;
        let pinned = if *whole { &[][..] } else { roots };
        let Some(Kernel { graph, index, cycles, hops }) = self.kernel(graph, pinned, &plain, *lengths)?
        else {
            return Ok(plain);
        };
        let chosen = (!whole).then(|| Vec::from_iter(roots.iter().map(|&root| index[root as usize])));
        let kernel = CycleBlock::new(graph, chosen.as_deref(), *lengths, &mut self.run.watch())?;
        let contraction = Contraction { lengths: *lengths, known: cycles, cell: 0, cells: 1 };
        Ok(plain.cheaper(self.contracted(&kernel.graph, Goal::Cycles(kernel.roots), hops, contraction)?))
    }

    /// The paths from each source to each other target, row by row. Neither list has repeats.
    pub fn between(
        &self,
        graph: &Arc<Digraph>,
        sources: &[u32],
        targets: &[u32],
        lengths: Lengths,
    ) -> Result<Part> {
        let cells = sources.len() * targets.len();
        let pairs = |planner: &Self| {
            let pairs = sources
                .iter()
                .flat_map(|&source| targets.iter().map(move |&target| Anchor::new(source, End::At(target))));
            planner.part(
                graph,
                Goal::Anchors(pairs.zip(0..).filter(|(anchor, _)| !anchor.is_closed()).collect()),
                lengths,
                cells,
            )
        };
        let (few, many) = if targets.len() < sources.len() { (targets, sources) } else { (sources, targets) };
        if many.len() <= 1 || few.is_empty() {
            return pairs(self);
        }
        let (graph, strides) = if targets.len() < sources.len() {
            (Digraph::reversed(graph), [1, few.len()])
        } else {
            (graph.clone(), [many.len(), 1])
        };
        let goal = Goal::Rows {
            sources: few.to_vec(),
            columns: positions(graph.order(), many),
            width: many.len(),
            strides,
        };
        let rows = self.part(&graph, goal, lengths, cells)?;
        // A pair at a time repeats work, but can prune by the distance to its target.
        if cells > 1 << 16 || rows.cost.nanoseconds < 1e5 {
            return Ok(rows);
        }
        let pairs = pairs(&self.against(rows.cost.nanoseconds))?;
        Ok(rows.cheaper(pairs))
    }

    /// The cheapest way to a goal, whose tally has so many cells.
    pub fn part(&self, graph: &Arc<Digraph>, goal: Goal, lengths: Lengths, cells: usize) -> Result<Part> {
        let pair = if let Goal::Anchors(anchors) = &goal
            && let [pair] = anchors[..]
        {
            Some(pair)
        } else {
            None
        };
        let plain = Part::plan(graph, goal, (lengths, cells), self)?;
        let Some((Anchor { source, end: End::At(target), .. }, cell)) =
            pair.filter(|pair| !pair.0.is_closed())
        else {
            return Ok(plain);
        };
        let Some(kernel) = self.kernel(graph, &[source.min(target), source.max(target)], &plain, lengths)?
        else {
            return Ok(plain);
        };
        let goal = Goal::Anchors(vec![(
            Anchor::new(kernel.index[source as usize], End::At(kernel.index[target as usize])),
            0,
        )]);
        let contraction = Contraction { lengths, known: Default::default(), cell, cells };
        Ok(plain.cheaper(self.contracted(&Arc::new(kernel.graph), goal, kernel.hops, contraction)?))
    }

    /// What contracting chains leaves, if that might beat the `plain` way.
    fn kernel(
        &self,
        graph: &Digraph,
        pinned: &[u32],
        plain: &Part,
        lengths: Lengths,
    ) -> Result<Option<Kernel>> {
        if plain.cost.nanoseconds < 1e5 + 2e4 * graph.forward().size() as f64
            || !Kernel::is_promising(graph, lengths.max)
        {
            return Ok(None);
        }
        let kernel = Kernel::new(graph, pinned, lengths.max, &mut self.run.watch())?;
        // These have no arithmetic for polynomials.
        Ok((!matches!(self.engine, Some(Engine::Sieve | Engine::Frontier)) || kernel.graph.order() <= 2)
            .then_some(kernel))
    }

    fn contracted(
        &self,
        kernel: &Arc<Digraph>,
        goal: Goal,
        hops: usize,
        contraction: Contraction,
    ) -> Result<Part> {
        let planner = Self { engine: self.engine.filter(|_| kernel.order() > 2), ..*self };
        Ok(Part::plan(kernel, goal, (Lengths { min: 1, max: hops }, 1), &planner)?.standing_for(contraction))
    }
}
