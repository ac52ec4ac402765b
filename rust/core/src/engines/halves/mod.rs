//! Meet in the middle.
//!
//! A path is two halves that meet at its midpoint and share no other vertex. There are only about
//! as many halves as the square root of the number of paths, so the halves are listed, and the
//! pairs that fit together are counted without being listed.

mod arc_lookup;
mod bridges;
mod columns;
mod copies;
mod family;
mod forecast;
mod free_ends;
mod layer;
mod meeting;
mod midpoint_arcs;
mod pairs;
mod room;
mod samples;
mod slices;
mod worker;

use worker::HalvesCounter;

use crate::engines::{Method, Probe, Setup};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::part::{Part, Wanted};
use crate::ring::with_ring;
use crate::run::Counter;

pub(super) const METHODS: &[&dyn Method] = &[&MeetInTheMiddle, &bridges::Bridges];

/// The busiest root or midpoint has about this many times the mean of the work.
const BUSIEST: f64 = 4.0;

/// About the nanoseconds of joining two slices that fill the largest room, in words.
const LONGEST_SLICE: f64 = 5e9;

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
        Ok(with_ring!(part.arithmetic, R => Box::new(HalvesCounter::<R>::new(part, setup.bytes))))
    }

    fn grain(&self, part: &Part, nanoseconds: f64) -> f64 {
        let has_one_midpoint = matches!(part.wanted, Wanted::Paths);
        let midpoints = if has_one_midpoint { 1.0 } else { part.graph.order() as f64 };
        let slice = LONGEST_SLICE * part.arithmetic.slowdown() / nanoseconds;
        (BUSIEST / (f64::from(part.roots()) * midpoints)).min(slice).min(1.0)
    }
}
