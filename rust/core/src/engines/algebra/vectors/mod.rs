//! Short paths between fixed ends, from sparse vectors. It looks at no more than their surroundings.
//!
//! The ends are taken out of the graph, so only the inner vertices of a walk can be glued. Each term is
//! then a small pattern with two of its vertices next to the ends.

mod sparse;
mod summer;

use std::num::Wrapping;
use std::sync::Mutex;

use super::terms::{Term, Traits, Walks, terms};
use crate::engines::{Engine, Method, Probe, Setup};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::graph::{End, Lifted};
use crate::part::{Part, Wanted};
use crate::ring::{Arithmetic, Count, Number, Ring};
use crate::run::{Counter, Stack, Watch, Worker, lock};
use crate::tally::Tally;
use sparse::SparseVector;
use summer::{Arcs, Summer};

const LONGEST: usize = 6;

/// By length, the nanoseconds for a root, and for each walk of two arcs and of three from one of its ends.
const COSTS: [[f64; 3]; LONGEST + 1] = [
    [0.0; 3],
    [0.0; 3],
    [100.0, 0.0, 0.0],
    [200.0, 0.5, 0.0],
    [500.0, 3.0, 0.0],
    [2000.0, 12.0, 0.2],
    [9000.0, 40.0, 2.5],
];

/// About the nanoseconds that the other engines' forecasts take.
const FORECASTING: f64 = 1e5;

/// With fewer arcs, no root takes much longer than that.
const SMALL_SIZE: usize = 2000;

/// The vectors that are in use at once.
const VECTORS: usize = 6;

pub(super) struct Vectors;

impl Method for Vectors {
    fn name(&self) -> &'static str {
        "vectors"
    }

    fn takes(&self, part: &Part) -> bool {
        let has_ends = match &part.wanted {
            Wanted::Anchors(anchors) => {
                anchors.first().is_some_and(|(anchor, _)| anchor.end != End::Anywhere)
            }
            wanted => matches!(wanted, Wanted::Cycles(_)),
        };
        has_ends
            && part.roots() > 0
            && part.lengths.max <= LONGEST
            && part.arithmetic.is_exact()
            && !part.is_contracted()
    }

    fn forecast(&self, part: &Part, probe: &mut Probe) -> Result<Forecast> {
        let ((roots, effort), costs) = (probe.roots(part), COSTS[part.lengths.max]);
        let mut nanoseconds = 0.0;
        for (root, share) in roots {
            probe.mark(root, nanoseconds);
            let anchor = part.anchor(root).0;
            nanoseconds += share * costs[0];
            let ends = [Some(anchor.source), anchor.target()].into_iter().flatten();
            for (lists, end) in [part.graph.forward(), part.graph.backward()].into_iter().zip(ends) {
                probe.explore(
                    lists,
                    (end, anchor.floor, 3),
                    effort,
                    |vertex, _| anchor.admits(vertex),
                    |level| {
                        nanoseconds += share
                            * level.scanned
                            * if level.depth > 1 { costs[level.depth - 1] } else { 0.0 };
                    },
                )?;
            }
        }
        let arithmetic = arithmetic(part);
        let bytes = VECTORS * part.graph.order() * (5 + arithmetic.bytes());
        Ok(probe.conclude(part, nanoseconds, arithmetic.slowdown(), bytes as f64))
    }

    fn counter<'a>(&self, part: &'a Part, setup: Setup) -> Result<Box<dyn Counter + 'a>> {
        let build = match arithmetic(part) {
            Arithmetic::Unweighted => VectorCounter::<Count>::boxed,
            Arithmetic::Word => VectorCounter::<Wrapping<i64>>::boxed,
            Arithmetic::DoubleWord => VectorCounter::<Wrapping<i128>>::boxed,
            _ => VectorCounter::<Number>::boxed,
        };
        build(part, &mut setup.run.watch())
    }

    /// With few roots in a small graph, nothing else would save as much. For many pairs, whole rows are
    /// planned as well.
    fn supersedes(&self, part: &Part, other: &dyn Method) -> bool {
        let is_quick = f64::from(part.roots()) * COSTS[part.lengths.max][0] < FORECASTING
            && part.graph.forward().size() < SMALL_SIZE;
        let has_many_pairs = part.roots() > 1 && !part.anchor(0).0.is_closed();
        (is_quick || has_many_pairs) && Engine::of(other).name != Engine::of(self).name
    }
}

/// No more walks of six arcs leave a vertex than the cube of the number of arcs.
fn arithmetic(part: &Part) -> Arithmetic {
    let is_plain = part.arithmetic == Arithmetic::Unweighted;
    let fits =
        is_plain && (part.graph.forward().size() < 1 << 21 || part.merging_arithmetic() == Arithmetic::Word);
    if fits { Arithmetic::Unweighted } else { part.merging_arithmetic() }
}

struct VectorCounter<'a, R> {
    part: &'a Part,
    sides: Vec<Lifted<'a, R>>,
    /// For each wanted length.
    terms: Vec<Vec<Term>>,
}

impl<'a, R: Ring> VectorCounter<'a, R> {
    fn boxed(part: &'a Part, watch: &mut Watch) -> Result<Box<dyn Counter + 'a>> {
        let (graph, is_directed) = (&part.graph, part.graph.is_directed());
        let traits = Traits { is_directed, is_weighted: !R::UNIT, is_bipartite: false, has_returns: true };
        let terms = (part.lengths.min..=part.lengths.max)
            .map(|length| terms(Walks::Inner, length - 2, traits, watch));
        let sides = [graph.forward(), graph.backward()]
            .into_iter()
            .take(1 + usize::from(is_directed))
            .map(Lifted::new);
        Ok(Box::new(Self { part, sides: sides.collect(), terms: terms.collect::<Result<_>>()? }))
    }
}

impl<R: Ring> Counter for VectorCounter<'_, R> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        Box::new(VectorWorker { counter: self, tally, spare: Vec::new() })
    }
}

struct VectorWorker<'a, R> {
    counter: &'a VectorCounter<'a, R>,
    tally: &'a Mutex<Tally>,
    spare: Vec<SparseVector<R>>,
}

impl<R: Ring> Worker for VectorWorker<'_, R> {
    fn work(&mut self, root: u32, _: &mut Stack, watch: &mut Watch) -> Result<()> {
        let VectorCounter { part, sides, terms } = self.counter;
        let (anchor, cell) = part.anchor(root);
        let End::At(target) = anchor.end else { return Ok(()) };
        for (length, terms) in (part.lengths.min..).zip(terms) {
            let mut count = R::default();
            for Term { pattern, coefficient } in terms {
                let (arcs, neighbours) = (Arcs { sides, anchor }, pattern.neighbours());
                let sum = Summer { arcs, pattern, neighbours, spare: &mut self.spare, watch }.sum(target)?;
                count += sum * R::lift(&Number::Small(*coefficient));
            }
            lock(self.tally).add(length, cell, &count.into_number());
        }
        Ok(())
    }
}
