//! Neighbour lists, packed end to end.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::poll::Poll;
use crate::ring::{Kind, Number};

/// Stands for "no vertex" and for "no distance".
pub(crate) const NONE: u32 = u32::MAX;

/// The arcs that are put in their places together, between two polls.
const BATCH: usize = 64;

/// For each vertex, a list of arcs with their far ends and weights.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Adjacency {
    offsets: Vec<u32>,
    ends: Vec<u32>,
    /// Empty when every arc weighs one.
    weights: Vec<Number>,
}

impl Default for Adjacency {
    fn default() -> Self {
        Self { offsets: vec![0], ends: Vec::new(), weights: Vec::new() }
    }
}

impl Adjacency {
    /// Groups `(vertex, far end, weight)` by vertex, keeping their order within each list.
    pub fn grouped<'w>(
        order: usize,
        weighted: bool,
        mut arcs: impl Iterator<Item = (u32, u32, &'w Number)> + Clone,
        watch: &mut impl Poll,
    ) -> Result<Self> {
        // Shifted by one, so that the offsets are right once they have served as cursors.
        let mut offsets = vec![0u32; order + 2];
        let size = arcs.clone().try_fold(0, |size, (vertex, ..)| {
            offsets[vertex as usize + 2] += 1;
            if size % BATCH == 0 { watch.after_steps(BATCH) } else { Ok(()) }.map(|()| size + 1)
        })?;
        for i in 2..offsets.len() {
            offsets[i] += offsets[i - 1];
        }
        let (mut ends, mut weights) = (vec![0; size], Vec::with_capacity(if weighted { size } else { 0 }));
        while weighted && weights.len() < size {
            weights.resize(size.min(weights.len() + BATCH), Number::ONE);
            watch.after_steps(BATCH)?;
        }
        // Both the cursors and the places lie all over the memory. Taken in batches, their waits overlap.
        let mut batch = [(0, 0, &Number::ONE); BATCH];
        let mut place = |batch: &mut [(u32, u32, &Number)]| {
            for (vertex, ..) in batch.iter_mut() {
                let cursor = &mut offsets[*vertex as usize + 1];
                *vertex = std::mem::replace(cursor, *cursor + 1);
            }
            for &(place, end, weight) in batch.iter() {
                ends[place as usize] = end;
                if weighted {
                    weights[place as usize] = weight.clone();
                }
            }
        };
        let mut filled = 0;
        arcs.try_for_each(|arc| {
            batch[filled] = arc;
            filled = (filled + 1) % BATCH;
            if filled > 0 {
                return Ok(());
            }
            place(&mut batch);
            watch.after_steps(BATCH)
        })?;
        place(&mut batch[..filled]);
        offsets.pop();
        Ok(Self { offsets, ends, weights })
    }

    /// Lists without weights. The offsets are those of each list's start, and then of the last one's end.
    pub fn from_parts(offsets: Vec<u32>, ends: Vec<u32>) -> Self {
        Self { offsets, ends, weights: Vec::new() }
    }

    /// For each value below `order`, the places at which `keys` has it. Keys that are `NONE` are skipped.
    pub fn of_places(order: usize, keys: &[u32], watch: &mut impl Poll) -> Result<Self> {
        let places = keys.iter().zip(0..).filter(|&(&key, _)| key != NONE);
        Self::grouped(order, false, places.map(|(&key, place)| (key, place, &Number::ONE)), watch)
    }

    /// Lists of the same lengths, with other far ends.
    pub fn leading_to(self, ends: Vec<u32>) -> Self {
        Self { ends, ..self }
    }

    /// Every arc turned round. The new lists are sorted.
    pub fn transposed(&self, watch: &mut impl Poll) -> Result<Self> {
        let turned = self.triples().map(|(vertex, end, weight)| (end, vertex, weight));
        Self::grouped(self.order(), self.is_weighted(), turned, watch)
    }

    /// For each arc, the place of the one that it becomes in the `transposed` lists.
    pub fn places_when_transposed(&self, transposed: &Self) -> Vec<u32> {
        let mut next = transposed.offsets.clone();
        let place = |&end: &u32| {
            next[end as usize] += 1;
            next[end as usize] - 1
        };
        self.ends.iter().map(place).collect()
    }

    pub fn unweighted(&self) -> Self {
        Self { offsets: self.offsets.clone(), ends: self.ends.clone(), weights: Vec::new() }
    }

    /// Appends an arc to the list that is being written.
    #[inline]
    pub fn push(&mut self, end: u32, weight: &Number) {
        if self.is_weighted() || !matches!(weight, Number::Small(1)) {
            self.weights.resize(self.ends.len(), Number::ONE);
            self.weights.push(weight.clone());
        }
        self.ends.push(end);
    }

    /// Ends the list that is being written, which belongs to the next vertex.
    #[inline]
    pub fn end_list(&mut self) {
        self.offsets.push(self.ends.len() as u32);
    }

    /// Appends a copy of one list of `other`, with the ends that `index` has a new number for.
    pub fn push_renumbered(&mut self, other: &Self, vertex: u32, index: &[u32]) {
        for (end, weight) in other.weighted(vertex) {
            if index[end as usize] != NONE {
                self.push(index[end as usize], weight);
            }
        }
        self.end_list();
    }

    pub fn order(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn kind(&self) -> Kind {
        self.weights.iter().map(Number::kind).max().unwrap_or_default()
    }

    /// From the logarithm of the least weight that is not zero to that of the greatest. It includes 0.
    pub fn weight_bits(&self) -> Range<f64> {
        let magnitudes = self.weights.iter().filter(|weight| !weight.is_zero()).map(Number::magnitude);
        let (least, most) =
            magnitudes.fold((1.0, 1.0), |(least, most), next| (next.min(least), next.max(most)));
        // Integers may be too long for a float.
        let longest = || self.weights.iter().map(Number::bits).fold(1024, usize::max) as f64;
        least.log2()..if most.is_finite() { most.log2() } else { longest() }
    }

    pub fn most_degree(&self) -> usize {
        (0..self.order() as u32).map(|vertex| self.degree(vertex)).fold(1, usize::max)
    }

    /// The number of arcs.
    pub fn size(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn is_weighted(&self) -> bool {
        !self.weights.is_empty()
    }

    /// The indices of a vertex's arcs.
    #[inline]
    pub fn arcs(&self, vertex: u32) -> Range<usize> {
        self.offsets[vertex as usize] as usize..self.offsets[vertex as usize + 1] as usize
    }

    /// The indices of a vertex's arcs to the vertices from `floor` on. The lists must be sorted.
    #[inline(always)]
    pub fn arcs_from(&self, vertex: u32, floor: u32) -> Range<usize> {
        let arcs = self.arcs(vertex);
        match &self.ends[arcs.clone()] {
            ends @ [first, ..] if *first < floor => {
                arcs.start + ends.partition_point(|&end| end < floor)..arcs.end
            }
            _ => arcs,
        }
    }

    /// The vertex whose list has an arc. It takes a search.
    pub fn tail(&self, arc: usize) -> u32 {
        self.offsets.partition_point(|&offset| offset as usize <= arc) as u32 - 1
    }

    #[inline(always)]
    pub fn end(&self, arc: usize) -> u32 {
        self.ends[arc]
    }

    #[inline(always)]
    pub fn ends(&self, arcs: Range<usize>) -> &[u32] {
        &self.ends[arcs]
    }

    /// The far ends of a vertex's arcs.
    #[inline]
    pub fn of(&self, vertex: u32) -> &[u32] {
        &self.ends[self.arcs(vertex)]
    }

    #[inline]
    pub fn degree(&self, vertex: u32) -> usize {
        self.arcs(vertex).len()
    }

    #[inline]
    pub fn weight(&self, arc: usize) -> &Number {
        self.weights.get(arc).unwrap_or(&Number::ONE)
    }

    /// The far end and weight of each of a vertex's arcs.
    #[inline]
    pub fn weighted(&self, vertex: u32) -> impl Iterator<Item = (u32, &Number)> + Clone {
        self.arcs(vertex).map(|arc| (self.ends[arc], self.weight(arc)))
    }

    /// The vertex, far end and weight of every arc.
    pub fn triples(&self) -> impl Iterator<Item = (u32, u32, &Number)> + Clone {
        (0..self.order() as u32).flat_map(|v| self.weighted(v).map(move |(end, w)| (v, end, w)))
    }

    /// The arc between two vertices. The lists must be sorted.
    pub fn find(&self, vertex: u32, end: u32) -> Option<usize> {
        Some(self.arcs(vertex).start + self.of(vertex).binary_search(&end).ok()?)
    }
}

/// Each vertex's position in `list`, or `NONE`. Entries of `list` that are `NONE` are skipped.
pub(crate) fn positions(order: usize, list: &[u32]) -> Vec<u32> {
    let mut positions = vec![NONE; order];
    (0..).zip(list).filter(|&(_, &v)| v != NONE).for_each(|(i, &vertex)| positions[vertex as usize] = i);
    positions
}
