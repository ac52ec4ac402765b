//! The nanoseconds that the steps of sampling are taken to last.
//!
//! They stand in for the clock in deciding how many samples to draw, so every seeded estimate depends on them.

/// One depth of the look-ahead, and of that for the hotspots.
pub(super) const PASS: usize = 50;
pub(super) const PASS_VERTEX: usize = 4;
pub(super) const PASS_ARC: usize = 4;
pub(super) const HOTSPOT_PASS_ARC: usize = 6;

/// Branching a particle, in the plain filter and in the stratified one.
pub(super) const PARTICLE: usize = 60;
pub(super) const PARTICLE_ARC: usize = 2;
pub(super) const STRATIFIED_PARTICLE: usize = 100;
pub(super) const STRATIFIED_ARC: usize = 25;

/// Marking the arcs back to a root.
pub(super) const ROOT: usize = 100;
pub(super) const ROOT_ARC: usize = 4;

/// Copying a root's surroundings, and the factor for the search that finds them.
pub(super) const SUBGRAPH: usize = 1000;
pub(super) const SUBGRAPH_ARC: usize = 30;
pub(super) const SUBGRAPH_SEARCH: usize = 2;
