//! Takes a graph apart from its leaves and chains, directions aside, in steps of even size.
//!
//! A *chain* joins two vertices, and a *branch* hangs from one. A vertex with two chains joins them
//! into one. A vertex with one makes it a branch of its other end, and so does a chain that has
//! closed into a ring. Trees, rings and all graphs whose blocks are edges and rings fold up
//! altogether. Small ones go first, so that outside rings a vertex takes part in O(log n) steps.

mod dominating;
mod folder;
mod paths;
mod sets;
mod tree;

pub(crate) use paths::FoldedPaths;
pub(crate) use sets::add_folded_sets;
