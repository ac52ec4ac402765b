//! How a listing hands over its results: a batch at a time.

use crate::error::Result;
use crate::ring::Number;
use crate::run::{Run, Watch};

/// A batch is full at this many vertices.
const BATCH: usize = 1 << 14;

/// A batch that has something is handed over after about this many nanoseconds.
const MOST_DELAY: usize = 1 << 21;

/// Lists of vertices, end to end.
#[derive(Default)]
pub struct Batch {
    pub vertices: Vec<u32>,
    /// Where each list ends, and how many ways through parallel edges it stands for.
    pub lists: Vec<(usize, u64)>,
}

impl Batch {
    pub(super) fn push(&mut self, vertices: impl IntoIterator<Item = u32>, repeats: u64) {
        self.vertices.extend(vertices);
        self.lists.push((self.vertices.len(), repeats));
    }

    pub(super) fn is_full(&self, watch: &Watch) -> bool {
        self.vertices.len() >= BATCH || (!self.lists.is_empty() && watch.work() > MOST_DELAY)
    }
}

/// A listing that can be taken up again after an error, with nothing lost.
pub trait Listing: Send + Sync {
    /// Adds to a batch. It stays empty only at the end.
    fn fill(&mut self, batch: &mut Batch, run: &Run) -> Result<()>;
}

/// The number of parallel edges that a weight stands for.
pub(super) fn repeats(weight: &Number) -> u64 {
    u64::try_from(weight.low_bits()).unwrap_or(u64::MAX)
}
