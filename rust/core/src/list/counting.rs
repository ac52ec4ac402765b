//! Counts that are made by going through a listing.

use std::sync::Mutex;

use serde::Serialize;

use crate::error::Result;
use crate::run::{Counter, Pace, Profile, Run};
use crate::stored::{self, Counted};
use crate::tally::Mergeable;

/// The name of the only method for sets and for label sequences, as checkpoints have it.
pub(crate) const LISTING: &str = "listing";

/// Counts what is `wanted` below so many roots: here, or through a host that saves or sends it.
pub(super) fn count_listed<S: Mergeable>(
    counted: Counted,
    wanted: &(impl Counter<S> + Serialize),
    roots: u32,
    tally: &Mutex<S>,
    run: &Run,
) -> Result<()> {
    if run.host().takes(f64::INFINITY) {
        return run.delegate(
            stored::encode(&(counted, wanted))?,
            LISTING.into(),
            f64::INFINITY,
            Pace::FREE,
            tally,
        );
    }
    run.execute(wanted, (&Profile::even(roots), 0.0), tally)
}
