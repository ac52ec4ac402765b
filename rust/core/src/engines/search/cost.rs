//! Predicts the time of a search.

use crate::engines::probe::{Cost, Probe};
use crate::error::Result;
use crate::graph::{Distances, End};
use crate::task::{Goal, Task};

/// Nanoseconds to put a vertex on the path and take it off, and to look at an arc.
const VERTEX: f64 = 40.0;
const ARC: f64 = 3.2;

pub fn cost(task: Task, probe: &mut Probe) -> Result<Cost> {
    let graph = task.graph;
    let mut distances = Distances::new(graph.order());
    let (roots, effort) = probe.roots(task);
    let mut nanoseconds = 0.0;
    for (root, share) in roots {
        probe.mark(root, nanoseconds);
        let (anchor, max) = (task.anchor(root).0, task.lengths.max);
        let free = anchor.end == End::Anywhere;
        if !free {
            distances.measure(graph, anchor, max, probe.watch)?;
            probe.watch.tick(distances.work)?;
            nanoseconds += share * distances.work as f64;
            if distances.vertices.len() + 1 < task.lengths.min {
                continue;
            }
        }
        let walked = max.saturating_sub(usize::from(!free) + usize::from(super::can_look_ahead(task)));
        let admit = |vertex, depth| free || depth + distances.remaining(vertex) as usize <= max;
        // Paths that stop anywhere correct the look-ahead at every step, and rows are summed singly.
        let arc = if free || matches!(task.goal, Goal::Arcs(_)) { 3.0 * ARC } else { ARC };
        // An undirected cycle is walked in one direction only.
        let share = share * if task.is_mirrored(anchor) { 0.55 } else { 1.0 };
        probe.explore(graph.forward(), (anchor.source, anchor.floor, walked), effort, admit, |level| {
            nanoseconds +=
                share * (VERTEX * level.parents + arc * level.scanned) * task.arithmetic.slowdown();
        })?;
    }
    probe.mark(task.roots(), nanoseconds);
    Ok(Cost { nanoseconds, bytes: (graph.order() * (32 + 3 * task.arithmetic.bytes())) as f64 })
}
