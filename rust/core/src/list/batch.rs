//! How a listing hands over its results: a batch at a time.

use crate::error::Result;
use crate::run::{Run, Watch};

/// A batch is full at this many vertices.
const BATCH: usize = 1 << 14;

/// A batch that has something is handed over after about this many nanoseconds.
const MOST_DELAY: usize = 1 << 20;

/// Lists of vertices or of edges, end to end.
#[derive(Default)]
pub struct Batch {
    pub(super) items: Vec<u32>,
    ends: Vec<usize>,
    /// The vertices that its lists have beyond their items.
    pub(super) unlisted: usize,
}

impl Batch {
    #[inline]
    pub(super) fn push(&mut self, items: impl IntoIterator<Item = u32>) {
        self.items.extend(items);
        self.ends.push(self.items.len());
    }

    pub fn get(&self, place: usize) -> Option<&[u32]> {
        let end = *self.ends.get(place)?;
        Some(&self.items[place.checked_sub(1).map_or(0, |before| self.ends[before])..end])
    }

    /// The number of lists.
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn clear(&mut self) {
        self.items.clear();
        self.ends.clear();
        self.unlisted = 0;
    }

    pub(super) fn append(&mut self, other: &Self) {
        (0..other.len())
            .filter_map(|place| other.get(place))
            .for_each(|list| self.push(list.iter().copied()));
        self.unlisted += other.unlisted;
    }

    /// It steers the search, so it is the same for lists of edges. They then come in the same order.
    pub(super) fn vertices(&self) -> usize {
        self.items.len() + self.unlisted
    }

    pub(super) fn is_full(&self) -> bool {
        self.vertices() >= BATCH
    }

    /// Whether it is full, or has been kept waiting.
    pub(super) fn is_due(&self, watch: &Watch) -> bool {
        self.is_full() || (!self.is_empty() && watch.work() > MOST_DELAY)
    }
}

/// A listing that can be taken up again after an error, with nothing lost.
pub trait Listing: Send + Sync {
    /// Adds to a batch. It stays empty only at the end.
    fn fill(&mut self, batch: &mut Batch, run: &Run) -> Result<()>;

    /// How often in a row an error has ended a step that then had to start again.
    fn restarts(&self) -> u32 {
        0
    }
}
