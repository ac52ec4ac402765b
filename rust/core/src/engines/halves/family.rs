//! Half-paths seen as weighted sets of vertices, and grouped by their midpoint.

use std::ops::Range;

use super::layer::Layer;
use crate::ring::{Ring, Weights};

/// A stretch of one row.
#[derive(Clone, Copy, Default)]
pub struct RowSlice {
    pub start: u32,
    pub len: u32,
}

pub struct SetFamily<'a, R> {
    pub items: &'a [RowSlice],
    pub words: &'a [u32],
    /// Rows start at multiples of two to this power.
    pub shift: u32,
    /// By row.
    pub weights: &'a Weights<R>,
}

impl<R> Clone for SetFamily<'_, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R> Copy for SetFamily<'_, R> {}

impl<'a, R: Ring> SetFamily<'a, R> {
    #[inline(always)]
    pub fn vertices(&self, item: RowSlice) -> &'a [u32] {
        &self.words[item.start as usize..][..item.len as usize]
    }

    #[inline(always)]
    pub fn weight(&self, item: RowSlice) -> R {
        self.weights.get(self.row(item))
    }

    #[inline(always)]
    pub fn row(&self, item: RowSlice) -> usize {
        item.start as usize >> self.shift
    }

    pub fn total(&self) -> R {
        if R::UNIT {
            return R::from_count(self.items.len() as u64);
        }
        self.sum_weights()
    }

    /// In two levels, which keeps rounding errors small.
    #[inline(never)]
    fn sum_weights(&self) -> R {
        let sum = |items: &[RowSlice]| items.iter().fold(R::default(), |sum, &item| sum + self.weight(item));
        self.items.chunks(1 << 12).fold(R::default(), |total, items| total + sum(items))
    }

    /// Other items of the same rows.
    #[inline(always)]
    pub fn with(self, items: &'a [RowSlice]) -> Self {
        Self { items, ..self }
    }

    /// Whether both are the very same family.
    #[inline(always)]
    pub fn is(&self, other: &Self) -> bool {
        std::ptr::eq(self.items, other.items)
    }
}

/// A layer's half-paths, sorted by midpoint.
pub struct MidpointBuckets {
    /// The places of each vertex's half-paths. Empty for most.
    ranges: Vec<Range<u32>>,
    pub midpoints: Vec<u32>,
    items: Vec<RowSlice>,
}

impl MidpointBuckets {
    pub fn new(order: usize) -> Self {
        Self { ranges: vec![0..0; order], midpoints: Vec::new(), items: Vec::new() }
    }

    /// Groups the half-paths by their last vertex. Or, if they lead away from one midpoint, puts
    /// them whole in its bucket.
    pub fn sort<R: Ring>(&mut self, layer: &Layer<R>, from: Option<u32>) {
        self.midpoints.drain(..).for_each(|vertex| self.ranges[vertex as usize] = 0..0);
        let midpoint = |row: usize| from.unwrap_or_else(|| layer.end(row)) as usize;
        self.midpoints.resize(layer.len.min(self.ranges.len()) + 1, 0);
        let mut found = 0;
        for row in 0..layer.len {
            let range = &mut self.ranges[midpoint(row)];
            self.midpoints[found] = midpoint(row) as u32;
            found += usize::from(range.end == 0);
            range.end += 1;
        }
        self.midpoints.truncate(found);
        let mut start = 0;
        for &vertex in &self.midpoints {
            start += std::mem::replace(&mut self.ranges[vertex as usize], start..start).end;
        }
        if self.items.len() < layer.len {
            self.items.resize(layer.len, RowSlice::default());
        }
        let len = (layer.depth - usize::from(from.is_none())) as u32;
        for row in 0..layer.len {
            let range = &mut self.ranges[midpoint(row)];
            self.items[range.end as usize] = RowSlice { start: (row << layer.shift) as u32, len };
            range.end += 1;
        }
    }

    #[inline(always)]
    pub fn family<'a, R: Ring>(&'a self, layer: &'a Layer<R>, midpoint: u32) -> SetFamily<'a, R> {
        let range = &self.ranges[midpoint as usize];
        let items = &self.items[range.start as usize..range.end as usize];
        SetFamily { items, words: layer.words(), shift: layer.shift, weights: &layer.weights }
    }
}
