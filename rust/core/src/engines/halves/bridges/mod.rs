//! Two halves, and a bridge of two arcs between their ends that is never listed.
//!
//! Each half is one arc shorter than if they met, so there are fewer by a factor of the degree. The bridges
//! between two whole families are a product of two vectors, and the pairs that share a vertex are taken back by
//! inclusion-exclusion. That goes through the subsets of each half, so it suits short halves and high degrees.

mod exclusion;
mod forecast;
mod half;
mod offers;
mod side;
#[cfg(test)]
mod tests;
mod worker;

use half::{Half, MOST_DEPTH};
use worker::BridgeCounter;

use crate::engines::method::Doubt;
use crate::engines::probe::HOPELESS;
use crate::engines::{Method, Probe, Setup};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::part::{Part, Wanted};
use crate::run::Counter;

/// Each side has a bit for every pair of vertices.
const MOST_VERTICES: usize = 1 << 14;

/// The nanoseconds of a forecast, and those of a root for each arc.
const OVERHEAD: (f64, f64) = (1e6, 10.0);

/// With a smaller [`onward_degree`], the halves may as well meet.
const LEAST_DEGREE: usize = 8;

/// The fewest and the most half-paths of one side that are taken at once.
const ROOM: [usize; 2] = [16, 1 << 22];

/// The busiest vertex has about this many times the mean of a root's work.
const BUSIEST: f64 = 10.0;

pub(super) struct Bridges;

/// The memory that each half-path of a slice can come to need, with its copies in groups.
fn bytes_per_half(part: &Part) -> usize {
    let depth = part.lengths.max / 2;
    2 * size_of::<Half>() * (2 + depth * depth / 2)
}

/// Half of the `bytes` are left for the stems.
fn room(part: &Part, bytes: usize) -> usize {
    (bytes / 2 / bytes_per_half(part)).clamp(ROOM[0], ROOM[1])
}

/// The mean number of arcs from the vertex that an arc leads to.
fn onward_degree(part: &Part) -> usize {
    let (forward, backward) = (part.graph.forward(), part.graph.backward());
    let wedges = (0..forward.order() as u32).map(|vertex| forward.degree(vertex) * backward.degree(vertex));
    wedges.sum::<usize>() / forward.size().max(1)
}

impl Method for Bridges {
    fn name(&self) -> &'static str {
        "bridges"
    }

    fn takes(&self, part: &Part) -> bool {
        let has_fixed_ends = match &part.wanted {
            Wanted::Cycles(_) => true,
            Wanted::Anchors(anchors) => anchors.iter().all(|(anchor, _)| anchor.target().is_some()),
            _ => false,
        };
        has_fixed_ends
            && !part.graph.forward().is_weighted()
            && part.graph.order() <= MOST_VERTICES
            && part.lengths.max <= 2 * MOST_DEPTH + 2
    }

    fn forecast(&self, part: &Part, probe: &mut Probe) -> Result<Forecast> {
        forecast::forecast(part, probe)
    }

    fn counter<'a>(&self, part: &'a Part, setup: Setup) -> Result<Box<dyn Counter + 'a>> {
        Ok(Box::new(BridgeCounter { part, room: room(part, setup.bytes) }))
    }

    fn grain(&self, part: &Part, _: f64) -> f64 {
        (BUSIEST / (f64::from(part.roots()) * part.graph.order() as f64)).min(1.0)
    }

    fn overhead(&self, part: &Part) -> Option<f64> {
        let (is_thin, arcs) = (onward_degree(part) < LEAST_DEGREE, part.graph.forward().size());
        Some(if is_thin { HOPELESS } else { OVERHEAD.0 + OVERHEAD.1 * arcs as f64 })
    }

    fn doubt(&self) -> Doubt {
        Doubt { time: 1.3, memory: 1.0 }
    }
}
