//! Lists the shortest first, by one pass for each length.
//!
//! Results mostly multiply with the length, so the earlier passes cost little beside the present one. Where
//! they do not, one pass takes ever more lengths, and sorts what it finds. It is given up for a narrower one if
//! it takes much longer than the last, or finds too much to keep.

use std::sync::Arc;

use super::batch::{Batch, Listing};
use super::walks::{Items, Walks};
use crate::error::Result;
use crate::query::Lengths;
use crate::run::Run;
use crate::walk::Network;

/// The most vertices that wait to be sorted.
const MOST_KEPT: usize = 1 << 20;

/// A pass of several lengths may take this many times as long as the last one, and so many nanoseconds more.
const PATIENCE: (usize, usize) = (6, 1 << 18);

pub(super) struct ByLength {
    network: Arc<Network>,
    items: Items,
    /// The lengths that have not been listed, and how many of them the present pass has.
    left: Lengths,
    width: usize,
    pass: Option<Walks>,
    kept: Batch,
    last_work: usize,
}

impl ByLength {
    pub fn new(network: Arc<Network>, items: Items) -> Self {
        let lengths = network.blocks.iter().map(|block| block.lengths);
        let left =
            lengths.reduce(|all, own| Lengths { min: all.min.min(own.min), max: all.max.max(own.max) });
        let left = left.unwrap_or(Lengths { min: 1, max: 0 });
        Self { network, items, left, width: 1, pass: None, kept: Batch::default(), last_work: 0 }
    }

    fn hand_over(&mut self, batch: &mut Batch) {
        let mut lists = Vec::from_iter((0..self.kept.len()).filter_map(|place| self.kept.get(place)));
        lists.sort_by_key(|list| list.len());
        lists.into_iter().for_each(|list| batch.push(list.iter().copied()));
    }
}

impl Listing for ByLength {
    fn fill(&mut self, batch: &mut Batch, run: &Run) -> Result<()> {
        let mut watch = run.watch();
        while !self.left.is_empty() && !batch.is_due(&watch) {
            let lengths = self.left.within(0, self.left.min + self.width - 1);
            let pass = self.pass.get_or_insert_with(|| Walks::new(self.network.clone(), lengths, self.items));
            let mut found = Batch::default();
            let outcome = pass.advance(&mut found, &mut watch);
            if self.width == 1 { &mut *batch } else { &mut self.kept }.append(&found);
            let (goes_on, work, patience) = (outcome?, pass.work, PATIENCE.0 * self.last_work + PATIENCE.1);
            if !goes_on {
                self.hand_over(batch);
                let has_room = 2 * work < patience && 4 * self.kept.vertices() < MOST_KEPT;
                (self.left.min, self.last_work) = (lengths.max + 1, work);
                self.width = (self.width << u32::from(has_room)).min(self.left.max);
            } else if self.width > 1 && (work > patience || self.kept.vertices() > MOST_KEPT) {
                self.width /= 2;
            } else {
                continue;
            }
            self.pass = None;
            self.kept.clear();
        }
        Ok(())
    }

    fn restarts(&self) -> u32 {
        self.pass.as_ref().map_or(0, Walks::restarts)
    }
}
