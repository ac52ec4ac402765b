//! Meet in the middle.
//!
//! A path is two halves that meet at its midpoint and share no other vertex. There are only about
//! as many halves as the square root of the number of paths, so the halves are listed, and the
//! pairs that fit together are counted without being listed.

mod columns;
mod credit;
mod family;
mod flat;
mod forecast;
mod guide;
mod layer;
mod meeting;
mod pairs;
mod worker;

use std::sync::Mutex;

use flat::{ArcTables, is_flat};
use layer::Layer;
use worker::HalvesWorker;

use crate::engines::{Method, Probe, Setup};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::graph::Lifted;
use crate::part::{Part, Wanted};
use crate::ring::{Count, Ring, with_ring};
use crate::run::{Counter, Worker};
use crate::tally::Tally;

pub(super) const METHODS: &[&dyn Method] = &[&MeetInTheMiddle];

/// The paths in a layer that stays in the processor's caches.
const COMFORTABLE: usize = 1 << 18;

/// Layers are never cut smaller than this.
const LEAST_ROOM: usize = 16;

/// The busiest root or midpoint has about this many times the mean of the work.
const BUSIEST: f64 = 4.0;

struct MeetInTheMiddle;

impl Method for MeetInTheMiddle {
    fn name(&self) -> &'static str {
        "halves"
    }

    fn takes(&self, part: &Part) -> bool {
        !matches!(part.wanted, Wanted::Vertices(_))
    }

    fn forecast(&self, part: &Part, probe: &mut Probe) -> Result<Forecast> {
        forecast::forecast(part, probe)
    }

    fn counter<'a>(&self, part: &'a Part, setup: Setup) -> Result<Box<dyn Counter + 'a>> {
        Ok(with_ring!(part.arithmetic, R => Box::new(Halves::<R>::new(part, setup.bytes))))
    }

    fn grain(&self, part: &Part) -> f64 {
        let has_one_midpoint = matches!(part.wanted, Wanted::Paths) || is_flat(part);
        let midpoints = if has_one_midpoint { 1.0 } else { part.graph.order() as f64 };
        (BUSIEST / (f64::from(part.roots()) * midpoints)).min(1.0)
    }

    /// Flat arrays are never much slower than the others, which are slow to predict on large graphs.
    fn supersedes(&self, part: &Part, _: &dyn Method) -> bool {
        is_flat(part) && !matches!(part.wanted, Wanted::Rows { .. })
    }
}

struct Halves<'a, R> {
    part: &'a Part,
    /// Forward and backward.
    arcs: [Lifted<'a, R>; 2],
    tables: Option<ArcTables<R>>,
    /// The most paths in a layer.
    room: usize,
}

impl<'a, R: Ring> Halves<'a, R> {
    /// Each thread keeps its half-paths within `bytes`.
    pub fn new(part: &'a Part, bytes: usize) -> Self {
        let arcs = [part.graph.forward(), part.graph.backward()].map(Lifted::new);
        let tables = is_flat(part).then(|| ArcTables::new(part, &arcs));
        Self { part, arcs, tables, room: room(part, bytes) }
    }
}

impl<R: Ring> Counter for Halves<'_, R> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        Box::new(HalvesWorker::new(self, tally))
    }
}

/// The memory that each path of a layer can come to need: several layers are alive at once, and a
/// family that is split is copied and indexed.
fn bytes_per_path(part: &Part) -> usize {
    let depth = part.lengths.max / 2 + 1;
    6 * (4 * Layer::<Count>::stride(depth) + part.arithmetic.bytes()) + 32 * depth
}

/// The memory of the arrays that are indexed by vertex.
fn array_bytes(part: &Part) -> usize {
    part.graph.order() * (64 + 8 * part.arithmetic.bytes())
}

fn room(part: &Part, bytes: usize) -> usize {
    // Places in a layer have 32 bits, and a larger layer would be slow to give back after Ctrl-C.
    (bytes.saturating_sub(array_bytes(part)) / bytes_per_path(part))
        .min((1 << 27) / Layer::<Count>::stride(part.lengths.max))
        .max(LEAST_ROOM)
}
