//! Finds the cheapest form of a part: as it is, by its orbits, with its chains contracted, or from its other end.

use std::sync::Arc;

use super::choice::{CLOSEST_LOOK, Chooser, OVERHEAD_SHARE, SHARE};
use super::part::{PlannedPart, StandsFor};
use crate::engines::{Engine, Method, methods};
use crate::error::Result;
use crate::graph::{Anchor, Digraph, End, positions};
use crate::part::{Part, Wanted};
use crate::query::{Detail, Lengths};
use crate::reduce::{Contraction, CycleBlock, Kernel};
use crate::run::Run;

/// About the nanoseconds of planning another form of a part.
const SECOND_PLAN: f64 = 1e5;

/// About the nanoseconds, for each arc, that contracting chains and counting with polynomials add.
const CONTRACTING: f64 = 2e4;

/// About the nanoseconds, for each vertex and arc, of cutting a graph into blocks and ordering them.
pub(super) const CUTTING: f64 = 100.0;

/// With more vertices, what lies on no cycle would be searched from too many roots.
const MOST_AT_ONCE: usize = 64;

/// A matrix of more cells is not planned a pair at a time.
const MOST_PAIRS: usize = 1 << 16;

#[derive(Clone, Copy)]
pub(crate) struct Planner<'a> {
    /// The engine that the caller named, if any.
    pub engine: Option<&'static Engine>,
    pub detail: Detail,
    pub run: &'a Run<'a>,
    /// The most nanoseconds for a closer look at one part.
    pub budget: f64,
}

impl<'a> Planner<'a> {
    pub fn new(engine: Option<&'static Engine>, detail: Detail, run: &'a Run<'a>) -> Self {
        Self { engine, detail, run, budget: CLOSEST_LOOK }
    }

    /// For parts whose lengths matter to a reduction.
    pub(super) fn by_length(&self) -> Self {
        Self { detail: Detail::ByLength, ..*self }
    }

    /// For another way to do what is predicted to take so many nanoseconds.
    pub fn against(&self, rival: f64) -> Self {
        Self { budget: self.budget.min(SHARE * rival), ..*self }
    }

    /// Whether any method that the caller allows takes the part.
    pub(super) fn can_count(&self, part: &Part) -> bool {
        methods(self.engine).any(|method| method.takes(part))
    }

    /// Whether any such method is worth asking, against a rival of so many nanoseconds.
    pub(super) fn can_beat(&self, part: &Part, rival: f64) -> bool {
        let is_hopeful = |method: &dyn Method| {
            method.overhead(part).is_none_or(|overhead| overhead < OVERHEAD_SHARE * rival)
        };
        methods(self.engine)
            .any(|method| method.takes(part) && (is_hopeful(method) || self.run.host().is_resuming()))
    }

    /// All cycles of a graph, if it is not worth so many nanoseconds to cut it into blocks.
    pub(super) fn uncut(&self, part: Part, cutting: f64) -> Result<Option<PlannedPart>> {
        let plain = PlannedPart::uncut(part, self.engine, cutting, self.chooser())?;
        plain.map(|plain| self.or_smaller(plain)).transpose()
    }

    /// Cycles in a graph as it is, if they are proven to be counted before it could be cut. Checkpoints know
    /// the blocks.
    pub(super) fn at_once(&self, graph: &Digraph, part: impl FnOnce() -> Part) -> Option<PlannedPart> {
        let may_be = graph.order() <= MOST_AT_ONCE && self.run.planned_for.is_none();
        let planned = may_be.then(|| PlannedPart::trivial(part(), self.engine, self.chooser()))??;
        (planned.nanoseconds() < CUTTING * graph.extent() as f64).then_some(planned)
    }

    /// The wanted cycles of a block.
    pub(super) fn cycles(&self, block: &CycleBlock) -> Result<PlannedPart> {
        let CycleBlock { graph, roots, lengths, whole, .. } = block;
        let plain = self.best_form(Part::new(graph, Wanted::Cycles(roots.clone()), *lengths, 1))?;
        let pinned = if *whole { &[][..] } else { roots };
        let Some(Kernel { graph, index, cycles, hops }) = self.kernel(graph, &plain, pinned, *lengths)?
        else {
            return Ok(plain);
        };
        let chosen = (!whole).then(|| Vec::from_iter(roots.iter().map(|&root| index[root as usize])));
        let kernel = CycleBlock::new(graph, chosen.as_deref(), *lengths, &mut self.run.watch())?;
        let contracted =
            Part::new(&kernel.graph, Wanted::Cycles(kernel.roots), Lengths { min: 1, max: hops }, 1);
        self.cheaper(plain, contracted, Contraction { lengths: *lengths, known: cycles, cell: 0, cells: 1 })
    }

    /// The paths from each source to each other target, row by row. Neither list has repeats.
    pub(super) fn between(
        &self,
        graph: &Arc<Digraph>,
        sources: &[u32],
        targets: &[u32],
        lengths: Lengths,
    ) -> Result<PlannedPart> {
        let cells = sources.len() * targets.len();
        let by_pairs = |planner: &Self| {
            let pairs = sources
                .iter()
                .flat_map(|&source| targets.iter().map(move |&target| Anchor::new(source, End::At(target))));
            let anchors = pairs.zip(0..).filter(|(anchor, _)| !anchor.is_closed());
            planner.anchored(graph, anchors.collect(), lengths, cells)
        };
        let (few, many) = if targets.len() < sources.len() { (targets, sources) } else { (sources, targets) };
        if many.len() <= 1 || few.is_empty() {
            return by_pairs(self);
        }
        let (graph, strides) = if targets.len() < sources.len() {
            (Digraph::reversed(graph), [1, few.len()])
        } else {
            (graph.clone(), [many.len(), 1])
        };
        let columns = positions(graph.order(), many);
        let wanted = Wanted::Rows { sources: few.to_vec(), columns, width: many.len(), strides };
        let rows = self.best_form(Part::new(&graph, wanted, lengths, cells))?;
        // A pair at a time repeats work, but can prune by the distance to its target.
        if cells > MOST_PAIRS || rows.nanoseconds() < SECOND_PLAN {
            return Ok(rows);
        }
        let pairs = by_pairs(&self.against(rows.nanoseconds()))?;
        Ok(rows.cheaper(pairs))
    }

    /// The paths of each anchor, in its one of so many cells.
    pub(super) fn anchored(
        &self,
        graph: &Arc<Digraph>,
        anchors: Vec<(Anchor, usize)>,
        lengths: Lengths,
        cells: usize,
    ) -> Result<PlannedPart> {
        let pair = anchors.first().copied().filter(|(anchor, _)| anchors.len() == 1 && !anchor.is_closed());
        let plain = self.best_form(Part::new(graph, Wanted::Anchors(anchors), lengths, cells))?;
        let Some((Anchor { source, end: End::At(target), .. }, cell)) = pair else { return Ok(plain) };
        let Some(kernel) = self.kernel(graph, &plain, &[source.min(target), source.max(target)], lengths)?
        else {
            return Ok(plain);
        };
        let anchor = Anchor::new(kernel.index[source as usize], End::At(kernel.index[target as usize]));
        let hops = Lengths { min: 1, max: kernel.hops };
        let contracted = Part::new(&Arc::new(kernel.graph), Wanted::Anchors(vec![(anchor, 0)]), hops, 1);
        self.cheaper(plain, contracted, Contraction { lengths, known: Default::default(), cell, cells })
    }

    /// A part as it is or by its orbits, in the detail that the caller needs.
    pub(super) fn best_form(&self, part: Part) -> Result<PlannedPart> {
        self.by_orbits(if self.detail == Detail::Total { part.in_total() } else { part })
    }

    pub(super) fn as_it_is(&self, part: Part) -> Result<PlannedPart> {
        PlannedPart::new(part, self.engine, self.chooser())
    }

    pub(super) fn chooser(&self) -> Chooser<'a> {
        Chooser { budget: self.budget, ..Chooser::closest(self.run) }
    }

    /// What contracting chains leaves, if that might beat the `plain` part.
    fn kernel(
        &self,
        graph: &Digraph,
        plain: &PlannedPart,
        pinned: &[u32],
        lengths: Lengths,
    ) -> Result<Option<Kernel>> {
        let is_worth_it = plain.nanoseconds() >= SECOND_PLAN + CONTRACTING * graph.forward().size() as f64
            && Kernel::is_promising(graph, lengths.max);
        is_worth_it.then(|| Kernel::new(graph, pinned, lengths.max, &mut self.run.watch())).transpose()
    }

    fn cheaper(&self, plain: PlannedPart, contracted: Part, contraction: Contraction) -> Result<PlannedPart> {
        // Two vertices leave nothing to an engine, so it does not matter which was named.
        let planner = Self { engine: self.engine.filter(|_| contracted.graph.order() > 2), ..*self };
        if !planner.can_count(&contracted) {
            return Ok(plain);
        }
        Ok(plain.cheaper(planner.as_it_is(contracted)?.standing_for(StandsFor::Contraction(contraction))))
    }
}
