//! Predicts the time of bridging, from the number of halves and of their subsets.

use super::half::{Half, MOST_DEPTH};
use super::{bytes_per_half, onward_degree, room};
use crate::engines::halves::samples::HalfPathSample;
use crate::engines::probe::Probe;
use crate::error::Result;
use crate::forecast::Forecast;
use crate::graph::Distances;
use crate::part::Part;

/// Nanoseconds for each vertex of each half-path, for each of its subsets, and for each arc from the end of one.
const VERTEX: f64 = 55.0;
const SUBSET: f64 = 12.0;
const OFFER: f64 = 0.3;

/// Nanoseconds for each vertex of a root's scope and each length.
const RANK: f64 = 100.0;

/// So few paths from a fixed end keep to vertices that the other half hardly ever has.
const NARROW: f64 = 4.0;

/// The share of a side's half-paths that have its busiest vertex.
const BUSIEST: f64 = 0.25;

/// A forecast follows a path for so many nanoseconds of its rival, and no more than so many.
const PATHS: (f64, f64) = (3e6, 1000.0);

/// Beyond this onward degree, a path takes longer to follow in proportion.
const DEAR_DEGREE: f64 = 150.0;

pub fn forecast(part: &Part, probe: &mut Probe) -> Result<Forecast> {
    let bytes = probe.budget.bytes.max(probe.run.planned_bytes(probe.budget.rival));
    let (order, room) = (part.graph.order(), room(part, bytes) as f64);
    let each = PATHS.0 * (onward_degree(part) as f64 / DEAR_DEGREE).max(1.0);
    probe.budget.paths = probe.budget.paths.max((probe.budget.rival / each).min(PATHS.1) as usize);
    let ((roots, effort), mut distances) = (probe.roots(part), Distances::new(order));
    let (mut nanoseconds, mut stems, mut family) = (0.0, 0.0f64, 0.0f64);
    for (root, share) in roots {
        probe.mark(root, nanoseconds);
        let samples = HalfPathSample::of_both_ends(part, part.anchor(root).0, &mut distances, effort, probe)?;
        let size = |side: usize, depth: usize| if depth == 0 { 1.0 } else { samples[side].paths(depth) };
        let mut depths = [0; 2];
        for length in 3..=part.lengths.max {
            // The samples reach no deeper.
            let deepest = MOST_DEPTH.min(part.lengths.max / 2 + 2);
            let rank = |side: usize| (depths[side] == deepest, size(side, depths[side]));
            depths[usize::from(rank(1) < rank(0))] += 1;
            for side in [0, 1].into_iter().filter(|&side| part.lengths.contains(length) && depths[side] > 0) {
                let depth = depths[side];
                let (halves, shorter) = (size(side, depth), size(side, depth - 1).max(1.0));
                let shared = (1..=depth).filter(|&own| size(side, own) > NARROW).count();
                let subsets = f64::from(1 << shared) * (SUBSET + OFFER * halves / shorter);
                // Each slice of a family meets all of the other side's.
                let slices = (BUSIEST * size(1 - side, depths[1 - side]) / room).max(1.0);
                let ranks = RANK * distances.vertices.len() as f64;
                nanoseconds += share * (ranks + halves * (VERTEX * depth as f64 + subsets) * slices);
                (stems, family) = (stems.max(shorter), family.max(BUSIEST * halves));
            }
        }
    }
    // Each side has its bits, and its stems with their places in lists.
    let held = (order * order / 4) as f64 + stems * (2 * size_of::<Half>() + 4 * part.lengths.max) as f64;
    Ok(probe.conclude(part, nanoseconds, 1.0, held + family.min(room) * bytes_per_half(part) as f64))
}
