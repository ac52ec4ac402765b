//! Backtracking that goes only where it can still arrive in time, and counts its last two steps
//! without walking them.
//!
//! Each vertex knows the weight of the ways to finish through one more vertex that is off the path.
//! Putting a vertex on the path corrects that for its predecessors.

mod forecast;
mod masks;
mod share;
mod subsets;
mod tours;
mod trivial;
mod walker;

use walker::{WALKS, WalkCounter};

use crate::engines::{Method, Probe, Setup};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::part::{Part, Wanted};
use crate::ring::with_ring;
use crate::run::Counter;

pub(super) const METHODS: &[&dyn Method] = &[&masks::Masks, &tours::Tours, &Backtracking, &subsets::Subsets];

struct Backtracking;

impl Method for Backtracking {
    fn name(&self) -> &'static str {
        WALKS
    }

    fn takes(&self, part: &Part) -> bool {
        !matches!(part.wanted, Wanted::Vertices(_))
    }

    fn forecast(&self, part: &Part, probe: &mut Probe) -> Result<Forecast> {
        forecast::forecast(part, probe)
    }

    fn counter<'a>(&self, part: &'a Part, _: Setup) -> Result<Box<dyn Counter + 'a>> {
        Ok(with_ring!(part.arithmetic, R => Box::new(WalkCounter::<R>::new(part))))
    }

    fn grain(&self, _: &Part, _: f64) -> f64 {
        0.0
    }

    fn trivial_forecast(&self, part: &Part) -> Option<Forecast> {
        self.takes(part).then(|| trivial::forecast(part))?
    }
}
