//! Counts that are made by going through a listing.

use std::sync::Mutex;

use serde::Serialize;

use crate::error::Result;
use crate::run::{Counter, Pace, Profile, Run};
use crate::stored;
use crate::tally::Mergeable;

/// The name of the only method for sets, for label sequences and for conditions, as checkpoints have it.
pub(crate) const LISTING: &str = "listing";

/// Counts what is `wanted` below the roots of a profile: here, or through a host that saves or sends it in its
/// `stored` form. It may have a forecast in nanoseconds, and a pace to keep.
pub(crate) fn count_listed<S: Mergeable>(
    wanted: &impl Counter<S>,
    stored: &impl Serialize,
    (profile, forecast): (&Profile, Option<(f64, Pace)>),
    tally: &Mutex<S>,
    run: &Run,
) -> Result<()> {
    let pace = forecast.map_or(Pace::FREE, |(_, pace)| pace);
    if run.host().takes(f64::INFINITY) {
        let seconds = forecast.map_or(f64::INFINITY, |(nanoseconds, _)| nanoseconds / 1e9);
        return run.delegate(stored::encode(stored)?, LISTING.into(), seconds, pace, tally);
    }
    run.attempt(pace, || {
        run.execute(wanted, (profile, forecast.map_or(0.0, |(nanoseconds, _)| nanoseconds)), tally)
    })
}
