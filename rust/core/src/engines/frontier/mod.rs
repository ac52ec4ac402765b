//! Dynamic programming over the cuts of a graph.
//!
//! What has been chosen on one side of a cut is a set of path fragments, and only their loose ends matter
//! for the other side. So the choices merge into states, each with its counts by length, and the work is
//! exponential only in the width of the cuts. A sweep moves one cut along a line of the vertices. In a tree
//! of cuts, the tables of two subtrees are joined.

mod circuit;
mod passes;
mod row;
mod sweep;
#[cfg(test)]
mod tests;
mod trees;

use crate::engines::Method;
use crate::error::Error;
use crate::ring::Number;

pub(super) const METHODS: &[&dyn Method] =
    &[&sweep::Sweeps { is_shared: false }, &sweep::Sweeps { is_shared: true }, &trees::Trees];

/// Counts that are not zero, each with its number of vertices or edges, or with its lane if they are at points.
type Counts = Vec<(u32, Number)>;

fn too_wide() -> Error {
    Error::Memory("the graph is too wide for the frontier engine. Use another engine.".into())
}

fn out_of_memory(limit: usize) -> Error {
    Error::Memory(format!(
        "the frontier engine needs more than the {} that it may use. Raise memory_limit, lower max_length, or use another engine.",
        crate::memory::readable(limit)
    ))
}
