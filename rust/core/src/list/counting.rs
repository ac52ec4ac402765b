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
/// `stored` form. It may have a forecast, in nanoseconds.
pub(crate) fn count_listed<S: Mergeable>(
    wanted: &impl Counter<S>,
    stored: &impl Serialize,
    (profile, nanoseconds): (&Profile, Option<f64>),
    tally: &Mutex<S>,
    run: &Run,
) -> Result<()> {
    if run.host().takes(f64::INFINITY) {
        let seconds = nanoseconds.map_or(f64::INFINITY, |nanoseconds| nanoseconds / 1e9);
        return run.delegate(stored::encode(stored)?, LISTING.into(), seconds, Pace::FREE, tally);
    }
    run.execute(wanted, (profile, nanoseconds.unwrap_or(0.0)), tally)
}
