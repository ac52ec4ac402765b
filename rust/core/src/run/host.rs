//! The program that called the library.

use std::sync::Mutex;

use super::{Pace, Run, lock};
use crate::error::{Error, Result};
use crate::ring::Number;
use crate::tally::Mergeable;

/// A count of more seconds than this is worth a warning.
pub(crate) const LONG: f64 = 3600.0;

/// A part that the host has agreed to see to.
pub struct HostedPart {
    /// For [`crate::StoredPart::from_bytes`].
    pub payload: Vec<u8>,
    /// The method's name, with its recipe if it has one.
    pub method: String,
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

    /// Whether the host has saved work on any part.
    fn is_resuming(&self) -> bool {
        false
    }

    /// The method with which the host has saved work on a part.
    fn saved_method(&self, _payload: &[u8]) -> Option<String> {
        None
    }

    /// The places and values of a count by arc, if the host wants to make it, so as to save it. It is that
    /// of the graph itself, or of the one in which a `bundle` of edges weighs one.
    fn count_by_arc(&self, _bundle: Vec<u32>) -> Result<Option<Vec<(usize, Number)>>> {
        Ok(None)
    }

    /// Whether the host wants to see to a part of so many predicted seconds itself. Once it has declined
    /// one, it declines all that are no larger.
    fn takes(&self, _seconds: f64) -> bool {
        false
    }

    /// Gets the tally from a [`crate::ResumableCount`]. It fails with [`Error::Overdue`] if the pace says so.
    fn count(&self, _part: HostedPart) -> Result<Vec<u8>> {
        Err(Error::Interrupted)
    }
}

/// A host that never interrupts.
impl Host for () {}

impl Run<'_> {
    /// Has the host count a part of so many predicted `seconds`, and adds the result to `tally`.
    pub(crate) fn delegate(
        &self,
        payload: Vec<u8>,
        method: String,
        seconds: f64,
        pace: Pace,
        tally: &Mutex<impl Mergeable>,
    ) -> Result<()> {
        let (bytes, span) = (self.memory.remaining(), self.span());
        let counts = self.host.count(HostedPart { payload, method, bytes, seconds, pace, span })?;
        self.report(1.0);
        lock(tally).add_bytes(&counts)
    }
}
