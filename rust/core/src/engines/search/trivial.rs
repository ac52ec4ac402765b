//! Proves that a search is too short to be worth planning.

use crate::forecast::Forecast;
use crate::part::Part;

/// A search with provably fewer steps than this ends before planning would.
const MOST_STEPS: f64 = 3e5;

/// The bound by length can be reached, whereas the others are about this many times too high.
const SLACK: f64 = 10.0;

/// The least of three bounds on the paths from a root: by the choices at all vertices, by the number of
/// independent cycles, and by the length.
pub fn forecast(part: &Part) -> Option<Forecast> {
    let (graph, lists) = (&*part.graph, part.graph.forward());
    let (mut product, mut branchings, mut most) = (1.0, 0, 1);
    for vertex in 0..graph.order() as u32 {
        let (out, into) = (lists.degree(vertex), graph.backward().degree(vertex));
        let (choices, ends) =
            if graph.is_directed() { (out, out + into) } else { (out.saturating_sub(1), out) };
        product *= choices.max(1) as f64;
        (branchings, most) = (branchings + ends.saturating_sub(2), most.max(choices));
    }
    // Two paths with the same ends differ by a sum of cycles.
    let by_cycles = 2f64.powi((1 + branchings / 2).min(64) as i32);
    let by_length = match most {
        1 => 2.0 * part.lengths.max as f64,
        _ => 2.0 * (most as f64).powi(part.lengths.max.min(64) as i32),
    };
    let paths = (graph.order() as f64 * by_cycles.min(product)).min(SLACK * by_length);
    let steps = paths * f64::from(part.roots()) * part.arithmetic.slowdown();
    let bytes = 16.0 * graph.extent() as f64;
    (steps < MOST_STEPS).then_some(Forecast { nanoseconds: steps / SLACK, bytes })
}
