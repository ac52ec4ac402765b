//! What a particle filter is given.

use super::hotspot_look_ahead::HotspotLookAhead;
use super::look_ahead::{LookAhead, WalkSpace};
use super::weighted::MassAndValue;

/// Where one sample's particles go, and what they steer by.
#[derive(Clone, Copy)]
pub(super) struct Proposal<'a> {
    pub space: WalkSpace<'a>,
    pub look_ahead: &'a LookAhead,
    /// The stratified filter needs it.
    pub to_hotspots: Option<&'a HotspotLookAhead>,
    /// Each vertex's chance as a root of cycles. Empty for paths.
    pub chances: &'a [f64],
}

/// What a path stands for: its weight over its chance.
#[derive(Clone, Copy)]
pub(super) struct ImportanceWeight {
    pub weight: MassAndValue,
    /// That of its root, or for a cycle that of any of its vertices.
    pub chance: f64,
}
