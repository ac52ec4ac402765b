//! Backtracking that goes only where it can still arrive in time, and counts its last two steps
//! without walking them.
//!
//! Each vertex knows the weight of the ways to finish through one more vertex that is off the path.
//! Putting a vertex on the path corrects that for its predecessors.

mod forecast;
mod subsets;
mod tours;
mod walker;

use std::sync::Mutex;

use walker::Walker;

use crate::engines::{Method, Probe, Setup};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::graph::{Adjacency, Anchor, Lifted};
use crate::part::{Part, Wanted};
use crate::ring::{Ring, with_ring};
use crate::run::{Counter, Stack, Worker};
use crate::tally::Tally;

pub(super) const METHODS: &[&dyn Method] = &[&Walks, &tours::Tours, &subsets::Subsets];

/// A search with provably fewer steps than this ends before planning would.
const TRIVIAL: f64 = 3e5;

struct Walks;

impl Method for Walks {
    fn name(&self) -> &'static str {
        "walks"
    }

    fn takes(&self, part: &Part) -> bool {
        !matches!(part.wanted, Wanted::Vertices(_))
    }

    fn forecast(&self, part: &Part, probe: &mut Probe) -> Result<Forecast> {
        forecast::forecast(part, probe)
    }

    fn counter<'a>(&self, part: &'a Part, _: Setup) -> Result<Box<dyn Counter + 'a>> {
        Ok(with_ring!(part.arithmetic, R => Box::new(Search::<R>::new(part))))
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

/// Whether the last step can be counted without being walked.
fn can_look_ahead(part: &Part) -> bool {
    part.arithmetic.is_exact() && !matches!(part.wanted, Wanted::Rows { .. } | Wanted::Arcs(_))
}

/// About the share of a search from `anchor` that a stack of arcs names. Each arc that leaves the path
/// is taken to lead to as much work as its far end has arcs.
fn share_of_stack(lists: &Adjacency, anchor: Anchor, stack: &Stack) -> f64 {
    /// Only so many of the path's vertices are looked at, since it may be very long.
    const RECENT: usize = 32;
    let (mut path, mut branch, mut share) = (vec![anchor.source], 1.0, 0.0);
    for (depth, level) in stack.iter().enumerate() {
        let recent = &path[path.len().saturating_sub(RECENT)..];
        let work = |arcs: std::ops::Range<usize>| {
            let open = lists.ends(arcs).iter().filter(|end| !recent.contains(end));
            open.map(|&end| 1.0 + lists.arcs_from(end, anchor.floor).len() as f64).sum::<f64>()
        };
        let all = work(lists.arcs_from(path[depth], anchor.floor)).max(1.0);
        let (first, end) = (level.start as usize, level.end as usize);
        if depth + 1 == stack.len() {
            return share + branch * work(first..end) / all;
        }
        share += branch * work(first + 1..end) / all;
        branch *= work(first..first + 1) / all;
        path.push(lists.ends(first..first + 1)[0]);
    }
    share
}

struct Search<'a, R> {
    part: &'a Part,
    forward: Lifted<'a, R>,
    backward: Lifted<'a, R>,
    /// About the nanoseconds for each arc.
    pace: usize,
}

impl<'a, R: Ring> Search<'a, R> {
    pub fn new(part: &'a Part) -> Self {
        let [forward, backward] = [part.graph.forward(), part.graph.backward()].map(Lifted::new);
        Self { part, forward, backward, pace: part.arithmetic.slowdown() as usize }
    }
}

impl<R: Ring> Counter for Search<'_, R> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        Box::new(Walker::new(self, tally))
    }
}
