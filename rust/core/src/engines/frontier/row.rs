//! The sizes that a state has counts of. A sweep's sizes are numbers of vertices, and a tree's of edges.

use serde::{Deserialize, Serialize};

/// The sizes that are wanted, and those that are told apart.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub min: u32,
    pub max: u32,
    /// Two if each state's sizes all have the same parity, and otherwise one.
    pub stride: u32,
    /// This one stands for all greater ones too.
    pub cap: u32,
}

impl Sizes {
    pub const BEYOND_ALL: u32 = u32::MAX / 2;

    /// All from `min` on, as one.
    pub fn from(min: u32) -> Self {
        Self { min, max: Self::BEYOND_ALL, stride: 1, cap: min }
    }
}

/// The counts of one state: those of the sizes `least`, `least + stride`, ... `most`. Each has a number for each of
/// `width` pairings.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Row {
    /// The numbers before it.
    pub start: u32,
    pub least: u32,
    pub most: u32,
    pub width: u32,
}

impl Row {
    pub const EMPTY: Self = Self { start: 0, least: u32::MAX, most: 0, width: 1 };

    pub fn is_empty(&self) -> bool {
        self.least > self.most
    }

    #[inline(always)]
    pub fn counts(&self, stride: u32) -> usize {
        if self.is_empty() { 0 } else { 1 + ((self.most - self.least) >> (stride - 1)) as usize }
    }

    #[inline(always)]
    pub fn numbers(&self, stride: u32) -> usize {
        self.counts(stride) * self.width as usize
    }

    /// Makes room for the counts of another, whose sizes grow by a `shift`. Until the row has its place, `start`
    /// adds up the `ways` to it.
    #[inline(always)]
    pub fn receive(&mut self, other: &Self, shift: u32, ways: u32, sizes: Sizes) {
        self.start = self.start.saturating_add(ways);
        self.least = self.least.min((other.least + shift).min(sizes.cap));
        self.most = self.most.max((other.most + shift).min(sizes.cap));
    }

    /// Keeps the counts that can reach a wanted size by growing by from `fewest` to `most`.
    #[inline(always)]
    pub fn trim(&mut self, [fewest, most]: [u32; 2], sizes: Sizes) {
        if self.is_empty() || fewest > most || self.least + fewest > sizes.max {
            *self = Self::EMPTY;
            return;
        }
        // Both cuts are whole strides.
        let whole = |excess: u32| (excess + sizes.stride - 1) & !(sizes.stride - 1);
        self.least += whole(sizes.min.saturating_sub(self.least + most));
        self.most -= whole((self.most + fewest).saturating_sub(sizes.max));
    }
}
