//! How many half-paths a layer may hold.

use super::layer::Layer;
use crate::part::Part;
use crate::ring::Count;

/// The paths in a layer that stays in the processor's caches.
pub const CACHED_PATHS: usize = 1 << 18;

/// Layers are never cut smaller than this.
pub const LEAST_ROOM: usize = 16;

/// The memory that each path of a layer can come to need: several layers are alive at once, and a
/// family that is split is copied and indexed.
pub fn bytes_per_path(part: &Part) -> usize {
    let depth = part.lengths.max / 2 + 1;
    6 * (4 * Layer::<Count>::stride(depth) + part.arithmetic.bytes()) + 32 * depth
}

/// The memory of the arrays that are indexed by vertex.
pub fn array_bytes(part: &Part) -> usize {
    part.graph.order() * (64 + 8 * part.arithmetic.bytes())
}

pub fn room(part: &Part, bytes: usize) -> usize {
    // Places in a layer have 32 bits, and a larger layer would be slow to give back after Ctrl-C.
    (bytes.saturating_sub(array_bytes(part)) / bytes_per_path(part))
        .min((1 << 27) / Layer::<Count>::stride(part.lengths.max))
        .max(LEAST_ROOM)
}
