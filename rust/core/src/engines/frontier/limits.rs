//! What every step of a sweep keeps within, and what happens if it cannot.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::error::{Error, Result};
use crate::query::Lengths;

/// The memory of a sweep.
#[derive(Default)]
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
        let all_scratch = scratch.saturating_mul(self.threads.load(Relaxed));
        if self.held.load(Relaxed).saturating_add(all_scratch) <= self.limit {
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
    /// Whether the sweep has failed because it needs room for more fragments, and has to start again.
    pub is_crowded: AtomicBool,
}
