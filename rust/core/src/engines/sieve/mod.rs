//! Giscard and Rochet's sum over connected induced subgraphs.
//!
//! Keep each vertex with probability `t`. A walk survives with probability `t^j`, where `j` is its
//! number of distinct vertices, so among the walks that visit `j` vertices the coefficient of `t^j`
//! picks out the simple ones. A walk lies in one component of what is kept, and a connected set of
//! `s` vertices with `b` neighbours is a component with probability `t^s (1-t)^b`. That is their
//! Theorem 1.
//!
//! With a fixed source, only the component of the source matters, and of that only what a walk can
//! reach in time. Sets that differ in nothing else have equal walks and are summed as one, and a
//! matrix power shrinks to a vector.

mod batch;
mod binomials;
mod dots;
mod forecast;
mod lanes;
mod planes;
mod roots;
mod rows;
mod steps;
mod sums;
mod terms;
#[cfg(test)]
mod tests;
mod walks;
mod worker;

use crate::engines::{Method, Probe, Setup};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::part::{Part, Wanted};
use crate::run::Counter;
use worker::SieveCounter;

pub(super) const METHODS: &[&dyn Method] = &[&SumOverSets { by_arcs: false }, &SumOverSets { by_arcs: true }];

/// First arcs lose if more than one pair of vertices in so many has an arc.
const DENSE: usize = 5;

/// They win if less than one in so many has, and no degree is above the second number.
const SPARSE: usize = 8;
const THIN: usize = 6;

struct SumOverSets {
    /// Whether cycles take each first arc in turn. Sets then grow from its end alone, and only towards the
    /// way back, so in a sparse graph they are far fewer.
    by_arcs: bool,
}

impl Method for SumOverSets {
    fn name(&self) -> &'static str {
        if self.by_arcs { "first-arcs" } else { "sieve" }
    }

    fn takes(&self, part: &Part) -> bool {
        !matches!(part.wanted, Wanted::Arcs(_) | Wanted::Vertices(_))
            && (!self.by_arcs || part.is_closed())
            && part.arithmetic.is_exact()
            && !part.is_contracted()
    }

    fn limits(&self) -> &'static str {
        "the sieve cannot combine by with through, or with paths. Use another engine."
    }

    fn forecast(&self, part: &Part, probe: &mut Probe) -> Result<Forecast> {
        forecast::forecast(part, self.by_arcs, probe)
    }

    fn counter<'a>(&self, part: &'a Part, setup: Setup) -> Result<Box<dyn Counter + 'a>> {
        Ok(Box::new(SieveCounter::new(part, setup.level, self.by_arcs)))
    }

    fn grain(&self, _: &Part, _: f64) -> f64 {
        0.0
    }

    fn needs_integers(&self) -> bool {
        true
    }

    fn supersedes(&self, part: &Part, other: &dyn Method) -> bool {
        let (order, lists) = (part.graph.order(), part.graph.forward());
        other.name() == Self { by_arcs: !self.by_arcs }.name()
            && match self.by_arcs {
                true => lists.most_degree() <= THIN && lists.size() * SPARSE < order * order,
                false => lists.size() * DENSE > order * order,
            }
    }
}
