//! Meet in the middle.
//!
//! A path is two halves that meet at its midpoint and share no other vertex. There are only about
//! as many halves as the square root of the number of paths, so the halves are listed, and the
//! pairs that fit together are counted without being listed.

mod columns;
mod cost;
mod credit;
mod family;
mod flat;
mod guide;
mod layer;
mod meeting;
mod pairs;
mod worker;

use std::sync::Mutex;

pub(super) use cost::cost;
use flat::Tables;
use layer::Layer;
use worker::HalvesWorker;

use crate::graph::End;
use crate::ring::{Count, Lifted, Ring};
use crate::run::{Job, Worker};
use crate::tally::Tally;
use crate::task::{Goal, Task};

/// The paths in a layer that stays in the processor's caches.
const COMFORTABLE: usize = 1 << 18;

/// Layers are never cut smaller than this.
const LEAST_ROOM: usize = 16;

pub(super) struct Halves<'a, R> {
    task: Task<'a>,
    /// Forward and backward.
    arcs: [Lifted<'a, R>; 2],
    tables: Option<Tables<R>>,
    /// The most paths in a layer.
    room: usize,
}

impl<'a, R: Ring> Halves<'a, R> {
    /// Each thread keeps its half-paths within `bytes`.
    pub fn new(task: Task<'a>, bytes: usize) -> Self {
        let arcs = [task.graph.forward(), task.graph.backward()].map(Lifted::new);
        let tables = is_flat(task).then(|| Tables::new(task, &arcs));
        Self { task, arcs, tables, room: room(task, bytes) }
    }
}

impl<R: Ring> Job for Halves<'_, R> {
    fn roots(&self) -> u32 {
        self.task.roots()
    }

    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        Box::new(HalvesWorker::new(self, tally))
    }
}

/// Whether the task's paths are short enough to be counted in flat arrays.
pub(crate) fn is_flat(task: Task) -> bool {
    let fixed =
        matches!(task.goal, Goal::Rows { .. }) || (task.roots() > 0 && task.anchor(0).0.end != End::Anywhere);
    let longest = match task.goal {
        Goal::Arcs(_) => flat::LONGEST_BY_ARC,
        Goal::Vertices(_) => 0,
        _ => flat::LONGEST,
    };
    fixed && task.lengths.max <= longest && task.arithmetic.is_exact()
}

/// The memory that each path of a layer can come to need: several layers are alive at once, and a
/// family that is split is copied and indexed.
fn bytes_per_path(task: Task) -> usize {
    let depth = task.lengths.max / 2 + 1;
    6 * (4 * Layer::<Count>::stride(depth) + task.arithmetic.bytes()) + 32 * depth
}

/// The memory of the arrays that are indexed by vertex.
fn array_bytes(task: Task) -> usize {
    task.graph.order() * (64 + 8 * task.arithmetic.bytes())
}

fn room(task: Task, bytes: usize) -> usize {
    // Places in a layer have 32 bits, and a larger layer would be slow to give back after Ctrl-C.
    (bytes.saturating_sub(array_bytes(task)) / bytes_per_path(task))
        .min((1 << 27) / Layer::<Count>::stride(task.lengths.max))
        .max(LEAST_ROOM)
}
