//! Shares the cycles that two layers make among the arcs of their halves.

use super::layer::Layer;
use crate::engines::arc_tally::ArcTally;
use crate::graph::{Adjacency, NONE};
use crate::ring::Ring;

/// How to find the part's arcs behind a layer's rows.
#[derive(Clone, Copy)]
pub struct ArcLookup<'a> {
    /// The part's forward lists.
    pub lists: &'a Adjacency,
    pub root: u32,
    /// The part's name of each vertex in the rows. Empty if they are the same.
    pub names: &'a [u32],
}

impl ArcLookup<'_> {
    /// The arc by which a half reaches the vertex at `place` in its row.
    fn arc(&self, row: &[u32], place: usize, backward: bool) -> Option<usize> {
        let name = |vertex: u32| self.names.get(vertex as usize).copied().unwrap_or(vertex);
        let (before, vertex) =
            (place.checked_sub(1).map_or(self.root, |place| name(row[place])), name(row[place]));
        if backward { self.lists.find(vertex, before) } else { self.lists.find(before, vertex) }
    }

    /// Adds to each row's arcs its weight times that of its `partners`. Rows that begin alike
    /// stand together, so an arc is looked up once for all of them.
    pub fn add_by_arc<R: Ring>(
        &self,
        layer: &Layer<R>,
        backward: bool,
        partners: &[R],
        length: usize,
        by_arc: &mut ArcTally<R>,
    ) {
        let (mut open, mut sums) = (vec![NONE; layer.depth], vec![R::default(); layer.depth + 1]);
        let mut close = |open: &[u32], sums: &mut [R], from: usize| {
            for place in (from..open.len()).rev() {
                let sum = std::mem::take(&mut sums[place + 1]);
                if !sum.is_zero()
                    && let Some(arc) = self.arc(open, place, backward)
                {
                    by_arc.add(length, arc, sum.clone());
                    sums[place] += sum;
                }
            }
        };
        for (index, partners) in partners.iter().enumerate().filter(|(_, partners)| !partners.is_zero()) {
            let row = &layer.words()[index << layer.shift..][..layer.depth];
            close(&open, &mut sums, open.iter().zip(row).take_while(|(a, b)| a == b).count());
            open.copy_from_slice(row);
            sums[layer.depth] += partners.clone() * layer.weights.get(index);
        }
        close(&open, &mut sums, 0);
    }
}
