//! Short cycles and paths from sums over walks, with the walks that repeat a vertex taken back.
//!
//! No cycle or path is ever listed, so the time is polynomial in the graph, however many it has.

mod cancellation;
mod girth;
mod panels;
mod program;
mod terms;
#[cfg(test)]
mod tests;
mod vectors;
mod wedges;

use crate::engines::Method;
use crate::part::Part;

pub(super) const METHODS: &[&dyn Method] =
    &[&panels::Panels, &wedges::Wedges, &vectors::Vectors, &girth::BelowTwiceTheGirth];

/// For each round of roots, the first vertex that it keeps. The cycles through some chosen vertices are
/// all cycles, less those that are left without them.
fn floors(part: &Part) -> impl Iterator<Item = u32> {
    [0].into_iter().chain(part.chosen())
}
