//! Backtracking that goes only where it can still arrive in time, and counts its last two steps
//! without walking them.
//!
//! Each vertex knows the weight of the ways to finish through one more vertex that is off the path.
//! Putting a vertex on the path corrects that for its predecessors.

mod cost;
pub(super) mod subsets;
pub(super) mod tours;
mod walker;

use std::sync::Mutex;

pub(super) use cost::cost;
use walker::Walker;

use crate::graph::{Adjacency, Anchor};
use crate::ring::{Lifted, Ring};
use crate::run::{Job, Stack, Worker};
use crate::tally::Tally;
use crate::task::{Goal, Task};

/// Whether the last step can be counted without being walked.
fn can_look_ahead(task: Task) -> bool {
    task.arithmetic.is_exact() && !matches!(task.goal, Goal::Rows { .. } | Goal::Arcs(_))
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

pub(super) struct Search<'a, R> {
    task: Task<'a>,
    forward: Lifted<'a, R>,
    backward: Lifted<'a, R>,
    /// About the nanoseconds for each arc.
    pace: usize,
}

impl<'a, R: Ring> Search<'a, R> {
    pub fn new(task: Task<'a>) -> Self {
        let [forward, backward] = [task.graph.forward(), task.graph.backward()].map(Lifted::new);
        Self { task, forward, backward, pace: task.arithmetic.slowdown() as usize }
    }
}

impl<R: Ring> Job for Search<'_, R> {
    fn roots(&self) -> u32 {
        self.task.roots()
    }

    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        Box::new(Walker::new(self, tally))
    }
}
