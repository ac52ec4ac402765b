//! Decides how much memory a count may use, and refuses early what does not fit.

use std::cell::{Cell, OnceCell};

use bytemuck::Zeroable;
use sysinfo::System;

use crate::error::{Error, Result};

/// Assumed to be free, so that small calls need not ask the system.
const SURELY_FREE: usize = 16 << 20;

#[derive(Debug, Default)]
pub(crate) struct Memory {
    given: Option<usize>,
    found: OnceCell<usize>,
    /// The bytes set aside for the result.
    claimed: Cell<usize>,
}

impl Memory {
    pub fn new(given: Option<usize>) -> Self {
        Self { given, ..Self::default() }
    }

    /// The caller's limit, or else three quarters of what is free.
    pub fn limit(&self) -> usize {
        self.given.unwrap_or_else(|| *self.found.get_or_init(|| (free_bytes() / 4 * 3).max(SURELY_FREE)))
    }

    pub fn claim(&self, bytes: usize) {
        self.claimed.set(bytes);
    }

    pub fn unclaimed(&self) -> usize {
        self.limit().saturating_sub(self.claimed.get())
    }

    /// What remains of the caller's limit, if there is one.
    pub fn remaining(&self) -> Option<usize> {
        self.given.map(|_| self.unclaimed())
    }

    /// A few megabytes, if `bytes` are no more and the caller has set no limit.
    pub fn surely_free(&self, bytes: usize) -> Option<usize> {
        (self.given.is_none() && bytes <= SURELY_FREE).then_some(SURELY_FREE)
    }

    /// Fails, naming the purpose, if `bytes` exceed the limit.
    pub fn require(&self, bytes: usize, purpose: impl Fn() -> String) -> Result<()> {
        if self.surely_free(bytes).is_some() || bytes <= self.limit() {
            return Ok(());
        }
        let limit = if self.given.is_some() { "memory_limit is" } else { "the free memory allows" };
        Err(Error::Memory(format!(
            "{} needs {}, but {limit} {}",
            purpose(),
            readable(bytes),
            readable(self.limit())
        )))
    }

    /// A vector of zeros whose pages cost nothing until they are written.
    pub fn zeroed<T: Zeroable>(&self, len: usize, purpose: impl Fn() -> String) -> Result<Vec<T>> {
        let bytes = len.saturating_mul(size_of::<T>());
        self.require(bytes, &purpose)?;
        bytemuck::try_zeroed_vec(len).map_err(|()| {
            Error::Memory(format!("{} needs {}, which the system refused", purpose(), readable(bytes)))
        })
    }
}

/// Fails if a result of so many bytes does not fit the limit, or else the free memory.
pub fn require_memory(bytes: usize, limit: Option<usize>) -> Result<()> {
    Memory::new(limit).require(bytes, || "the result (lower max_length, or ask for fewer vertices)".into())
}

/// The limit that a count has if it is given none.
pub fn default_memory_limit() -> usize {
    Memory::default().limit()
}

fn free_bytes() -> usize {
    let mut system = System::new();
    system.refresh_memory();
    // A container's usage includes file caches, which give way, so only its resident part counts.
    let contained =
        system.cgroup_limits().map_or(u64::MAX, |group| group.total_memory.saturating_sub(group.rss));
    match system.available_memory().min(contained) {
        0 => usize::MAX, // The system does not tell.
        free => usize::try_from(free).unwrap_or(usize::MAX),
    }
}

fn readable(bytes: usize) -> String {
    let units = ["bytes", "kB", "MB", "GB", "TB", "PB", "EB"];
    match bytes.max(1).ilog(1000) {
        0 => format!("{bytes} bytes"),
        power => format!("{:.1} {}", bytes as f64 / 1000f64.powi(power as i32), units[power as usize]),
    }
}
