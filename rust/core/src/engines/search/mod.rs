//! Backtracking that goes only where it can still arrive in time, and counts its last two steps
//! without walking them.
//!
//! Each vertex knows the weight of the ways to finish through one more vertex that is off the path.
//! Putting a vertex on the path corrects that for its predecessors.

mod forecast;
mod share;
mod subsets;
mod tours;
mod walker;

use walker::{WALKS, WalkCounter};

use crate::engines::{Method, Probe, Setup};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::part::{Part, Wanted};
use crate::ring::with_ring;
use crate::run::Counter;

pub(super) const METHODS: &[&dyn Method] = &[&Backtracking, &tours::Tours, &subsets::Subsets];

/// A search with provably fewer steps than this ends before planning would.
const TRIVIAL: f64 = 3e5;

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

    fn grain(&self, _: &Part) -> f64 {
        0.0
    }

    /// The product of the choices at all vertices bounds the paths from a root.
    fn trivial_forecast(&self, part: &Part) -> Option<Forecast> {
        let (lists, turning_back) = (part.graph.forward(), usize::from(!part.graph.is_directed()));
        let choices = |v| lists.degree(v).saturating_sub(turning_back).max(1) as f64;
        let paths = (0..lists.order() as u32).map(choices).product::<f64>();
        let steps = paths * lists.order() as f64 * f64::from(part.roots());
        let bytes = 16.0 * (lists.order() + lists.size()) as f64;
        (steps < TRIVIAL || part.roots() == 0)
            .then_some(Forecast { nanoseconds: steps.min(TRIVIAL) / 10.0, bytes })
    }
}
