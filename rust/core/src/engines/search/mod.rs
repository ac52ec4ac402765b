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

use crate::ring::{Lifted, Ring};
use crate::run::{Job, Worker};
use crate::tally::Tally;
use crate::task::{Goal, Task};

/// Whether the last step can be counted without being walked.
fn can_look_ahead(task: Task) -> bool {
    task.arithmetic.is_exact() && !matches!(task.goal, Goal::Rows { .. } | Goal::Arcs(_))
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
