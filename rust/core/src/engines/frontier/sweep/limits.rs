//! What every step of a sweep keeps within, and what happens if it cannot.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::states::Pairings;
use super::tables::{Format, SpareWords};
use crate::engines::frontier::row::Sizes;
use crate::engines::frontier::{out_of_memory, too_wide};
use crate::error::{Error, Result};
use crate::simd::Level;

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
        Err(out_of_memory(self.limit))
    }
}

pub(super) struct SweepLimits {
    pub sizes: Sizes,
    pub format: Format,
    pub pairings: Pairings,
    pub level: Level,
    pub memory: SweepMemory,
    pub spare: SpareWords,
    /// Whether the sweep has failed because it needs room for more fragments, and has to start again.
    pub is_crowded: AtomicBool,
}

impl SweepLimits {
    pub fn crowded(&self) -> Error {
        self.is_crowded.store(true, Relaxed);
        too_wide()
    }
}
