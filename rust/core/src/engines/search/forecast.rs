//! Predicts the time of a search.

use super::walker::can_look_ahead;
use crate::engines::probe::Probe;
use crate::error::Result;
use crate::forecast::Forecast;
use crate::graph::{Distances, End};
use crate::part::{Part, Wanted};
use crate::run::Poll;

/// Nanoseconds to put a vertex on the path and take it off, and to look at an arc.
const VERTEX: f64 = 40.0;
const ARC: f64 = 3.2;

pub fn forecast(part: &Part, probe: &mut Probe) -> Result<Forecast> {
    let graph = &*part.graph;
    let mut distances = Distances::new(graph.order());
    let (roots, effort) = probe.roots(part);
    let mut nanoseconds = 0.0;
    for (root, share) in roots {
        probe.mark(root, nanoseconds);
        let (anchor, max) = (part.anchor(root).0, part.lengths.max);
        let free = anchor.end == End::Anywhere;
        if !free {
            distances.measure(graph, anchor, max, &mut probe.watch)?;
            probe.watch.tick(distances.work)?;
            nanoseconds += share * distances.work as f64;
            if distances.vertices.len() + 1 < part.lengths.min {
                continue;
            }
        }
        let walked = max.saturating_sub(usize::from(!free) + usize::from(can_look_ahead(part)));
        let admit = |vertex, depth| free || depth + distances.remaining(vertex) as usize <= max;
        // Paths that stop anywhere correct the look-ahead at every step, and rows are summed singly.
        let arc = if free || matches!(part.wanted, Wanted::Arcs(_)) { 3.0 * ARC } else { ARC };
        // An undirected cycle is walked in one direction only.
        let share = share * if part.is_mirrored(anchor) { 0.55 } else { 1.0 };
        probe.explore(graph.forward(), (anchor.source, anchor.floor, walked), effort, admit, |level| {
            nanoseconds +=
                share * (VERTEX * level.parents + arc * level.scanned) * part.arithmetic.slowdown();
        })?;
    }
    Ok(probe.conclude(part, nanoseconds, 1.0, (graph.order() * (32 + 3 * part.arithmetic.bytes())) as f64))
}
