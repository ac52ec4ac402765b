//! Sums the terms by multiplying matrices with panels: a few columns, one for each vertex of a pin.
//!
//! A matrix is dense or sparse as its entries have it, and memory is the graph's plus a few panels.

mod bounds;
mod cells;
mod counter;
mod forecast;
mod frame;
mod kernels;
mod machine;
mod moduli;
mod operand;
mod outflow;
mod panel;
mod passes;
mod tables;
mod weak;

use super::program::{Program, Recipe};
use super::terms::{Traits, Walks};
use super::{cancellation, floors};
use crate::engines::{Interim, Method, Probe, Setup};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::graph::sides;
use crate::part::Part;
use crate::run::{Counter, Run, Watch};
use crate::simd::Level;
use crate::tally::Tally;
use counter::Prepared;
use forecast::Shape;
use passes::Precision;

/// The nanoseconds of deriving and compiling the terms of a cycle of four arcs or a path of three, and how
/// many times as long each further arc takes.
const COMPILING: (f64, f64) = (4e3, 4.2);

/// A program serves all later counts of its kind. Its time is taken to be shared by so many.
const COUNTS_PER_PROGRAM: f64 = 40.0;

/// No count takes fewer nanoseconds for each vertex, and for each arc.
const LEAST: (f64, f64) = (200.0, 10.0);

pub(super) struct Panels;

impl Method for Panels {
    fn name(&self) -> &'static str {
        "panels"
    }

    fn takes(&self, part: &Part) -> bool {
        let fits = |is_bipartite| part.lengths.max <= cells::walks(part).longest(is_bipartite);
        !part.is_contracted() && fits(true) && (fits(false) || sides(&part.graph).is_some())
    }

    fn limits(&self) -> &'static str {
        "the algebra engine counts cycles of up to 10 edges and paths of up to 8, or two more in a \
         bipartite graph. Lower max_length, or use another engine."
    }

    fn forecast(&self, part: &Part, probe: &mut Probe) -> Result<Forecast> {
        let (program, shape) = (
            Program::get(recipe(part), &mut probe.watch)?,
            Shape::new(&part.graph, part.lengths.max.div_ceil(2) + 1),
        );
        let precision = Precision::new(&part.graph, shape.most_degree, &program, &mut probe.watch)?;
        let [mut products, planes, primes] = precision.effort();
        if precision.is_hopeless() {
            products *= part.graph.slowdown_as_integers(part.lengths.max);
        }
        let rounds = floors(part).count() as f64;
        Ok(shape.forecast(part, &program, [rounds * products, rounds * planes, primes]))
    }

    fn counter<'a>(&self, part: &'a Part, Setup { memo, run, .. }: Setup) -> Result<Box<dyn Counter + 'a>> {
        if let Some(prepared) = memo.get::<Prepared>() {
            return Ok(Box::new(prepared));
        }
        Ok(Box::new(memo.keep(prepare(part, Level::best(), run)?)))
    }

    fn roots(&self, part: &Part) -> u32 {
        part.graph.order() as u32 * floors(part).count() as u32
    }

    fn grain(&self, part: &Part, _: f64) -> f64 {
        let is_batched = part.lengths.max + usize::from(!cells::walks(part).are_closed()) < 8;
        (if is_batched { kernels::LANES as f64 } else { 1.0 } / f64::from(self.roots(part))).min(1.0)
    }

    fn blocks_gain(&self) -> Option<f64> {
        Some(0.5)
    }

    fn overhead(&self, part: &Part) -> Option<f64> {
        let (walks, directions) = (cells::walks(part), if part.graph.is_directed() { 2.0 } else { 1.0 });
        let places = part.lengths.max + usize::from(!walks.are_closed());
        let has_ends = !matches!(walks, Walks::Closed | Walks::Open);
        let compiling =
            COMPILING.0 * COMPILING.1.powi(places as i32 - 4) * if has_ends { 2.0 * directions } else { 1.0 };
        Some(
            compiling / COUNTS_PER_PROGRAM
                + LEAST.0 * part.graph.order() as f64
                + LEAST.1 * part.graph.forward().size() as f64,
        )
    }

    fn interim(&self, part: &Part) -> Option<Interim> {
        (!part.arithmetic.is_exact() || cells::walks(part) == Walks::Closed)
            .then(|| cancellation::interim(part))
    }

    fn conclude(&self, part: &Part, interim: &Tally, tally: &mut Tally, watch: &mut Watch) -> Result<()> {
        let starts = |length| if cells::walks(part) == Walks::Closed { length } else { 1 };
        cancellation::conclude(part, interim, starts, tally, watch)
    }
}

pub(super) fn prepare(part: &Part, level: Level, run: &Run) -> Result<Prepared> {
    Prepared::new(part, Program::get(recipe(part), &mut run.watch())?, level, run)
}

fn recipe(part: &Part) -> Recipe {
    let graph = &part.graph;
    let traits = Traits {
        is_directed: graph.is_directed(),
        is_weighted: graph.forward().is_weighted(),
        is_bipartite: sides(graph).is_some(),
        has_returns: !graph.is_directed()
            || (0..graph.order() as u32).any(|vertex| graph.returns(vertex).next().is_some()),
    };
    Recipe { walks: cells::walks(part), lengths: part.lengths, traits }
}
