//! The program that called the library.

use super::Pace;
use crate::error::{Error, Result};

/// A count of more seconds than this is worth a warning.
pub(crate) const LONG: f64 = 3600.0;

/// A [`crate::Piece`] that the host has agreed to see to.
pub struct Assignment {
    pub piece: Vec<u8>,
    pub method: &'static str,
    /// What remains of the caller's memory limit.
    pub bytes: Option<usize>,
    /// As predicted, on one core.
    pub seconds: f64,
    pub pace: Pace,
    /// The shares of the whole count that are done before and after it.
    pub span: [f64; 2],
}

/// It is only ever called on the calling thread.
pub trait Host {
    /// Whether to stop, now that a `share` of the work is done. This is asked many times a second.
    fn interrupted(&self, _share: f64) -> bool {
        false
    }

    /// Told the time that is predicted to remain, before a count and whenever a part starts again.
    fn expect(&self, _seconds: f64) {}

    /// Told when a count is predicted to take over an hour. At its start, also the greatest length that
    /// would not.
    fn long_run(&self, _seconds: f64, _within_reach: Option<usize>) {}

    /// Whether the host has saved work on any piece.
    fn is_resuming(&self) -> bool {
        false
    }

    /// The method with which the host has saved work on a piece.
    fn saved_method(&self, _piece: &[u8]) -> Option<String> {
        None
    }

    /// Whether the host wants to see to a piece of so many predicted seconds itself. Once it has declined
    /// one, it declines all that are no larger.
    fn takes(&self, _seconds: f64) -> bool {
        false
    }

    /// Gets the sums from a [`crate::Work`]. It fails with [`Error::Overdue`] if the pace says so.
    fn count(&self, _assignment: Assignment) -> Result<Vec<u8>> {
        Err(Error::Interrupted)
    }
}

/// A host that never interrupts.
impl Host for () {}
