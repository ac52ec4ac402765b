//! What every step of a sweep keeps within, and what happens if it cannot.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::error::{Error, Result};
use crate::query::Lengths;

/// Why a sweep ended early.
pub(super) enum Halt {
    /// It has to start again with room for more fragments.
    Crowded,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// The memory of a sweep.
pub(super) struct SweepMemory {
    pub limit: usize,
    /// By the pages between stages.
    pub held: AtomicUsize,
    /// The most that one thread has needed beside those, and how many are at work.
    pub scratch: AtomicUsize,
    pub threads: AtomicUsize,
}

impl SweepMemory {
    /// Fails unless each thread can have `bytes`.
    pub fn check(&self, bytes: usize) -> Result<()> {
        let scratch = self.scratch.fetch_max(bytes, Relaxed).max(bytes);
        if self.held.load(Relaxed).saturating_add(scratch.saturating_mul(self.threads.load(Relaxed)))
            <= self.limit
        {
            return Ok(());
        }
        Err(Error::Memory(format!(
            "the frontier engine needs more than the {} MB that it may use. Raise memory_limit, lower max_length, or use another engine.",
            self.limit / 1_000_000
        )))
    }
}

pub(super) struct SweepLimits {
    pub sizes: Lengths,
    pub stride: u32,
    pub memory: SweepMemory,
}
