//! A lower bound on the vertices that it takes to join the fragments into one cycle.
//!
//! Each end has to be joined to an end of another fragment. So if every end has a radius, and no two
//! such ends overlap, the radii add up to a lower bound.

use crate::simd::{I16x32, Simd};

/// Greater distances count as this.
const FAR: u32 = 8000;

const SLOTS: usize = super::states::MOST_SLOTS + 1;

/// For two classes, twice the fewest vertices on a path between them.
pub(crate) struct Gaps {
    classes: usize,
    doubled: Vec<i16>,
    /// For a sweep of patterns, the same in rows of one length, with each slot far from itself.
    apart: Vec<[i16; SLOTS]>,
}

impl Gaps {
    pub fn new(classes: usize) -> Self {
        Self { classes, doubled: vec![2 * FAR as i16; classes * classes], apart: Vec::new() }
    }

    pub fn for_slots(self) -> Self {
        let entry = |a: usize, b: usize| {
            if a != b && b < self.classes { self.doubled[a * self.classes + b] } else { 2 * FAR as i16 }
        };
        Self { apart: (0..self.classes).map(|a| std::array::from_fn(|b| entry(a, b))).collect(), ..self }
    }

    pub fn set(&mut self, [a, b]: [u8; 2], vertices: u32) {
        for (row, column) in [(a, b), (b, a)] {
            self.doubled[row as usize * self.classes + column as usize] = 2 * vertices.min(FAR) as i16;
        }
    }

    pub fn between(&self, [a, b]: [u8; 2]) -> u32 {
        self.doubled[a as usize * self.classes + b as usize] as u32 / 2
    }

    /// Each radius in turn grows as far as the others allow. There are `count` fragments, at most `4 * K`.
    pub fn least<const K: usize>(&self, fragments: impl Iterator<Item = [u8; 2]>, count: usize) -> u32 {
        let row = |class: u8| &self.doubled[class as usize * self.classes..][..self.classes];
        let (mut ends, mut radii) = ([[[0; 2]; 4]; K], [[[1; 2]; 4]; K]);
        let (ends, radii) = (ends.as_flattened_mut(), radii.as_flattened_mut());
        ends.iter_mut().zip(fragments).for_each(|(ends, own)| *ends = own);
        if count == 1 {
            return self.between(ends[0]);
        }
        let mut total = 0;
        for own in 0..count {
            let (rows, mut grown) = (ends[own].map(row), [i16::MAX; 2]);
            // Its own ends are out of each other's way.
            radii[own] = [-(FAR as i16) * 2; 2];
            for (&[a, b], &[around_a, around_b]) in ends[..count].iter().zip(&*radii) {
                for (grown, row) in grown.iter_mut().zip(rows) {
                    *grown = (*grown).min(row[a as usize] - around_a).min(row[b as usize] - around_b);
                }
            }
            radii[own] = grown;
            total += grown[0] as u32 + grown[1] as u32;
        }
        total.div_ceil(2)
    }

    /// The same for some slots, when it is not known which ends are mates. Each of the `lones` has two.
    #[inline(always)]
    pub fn least_of_slots<S: Simd>(
        &self,
        simd: S,
        slots: impl Iterator<Item = u8> + Clone,
        lones: u32,
    ) -> u32 {
        let (mut rooms, mut total) = (I16x32::splat(simd, 2 * FAR as i16), 0);
        for slot in slots.clone() {
            rooms = rooms.min(I16x32::load(simd, &self.apart[slot as usize]) - I16x32::splat(simd, 1));
        }
        for slot in slots {
            let radius = rooms.to_array()[slot as usize % SLOTS];
            rooms = rooms.min(I16x32::load(simd, &self.apart[slot as usize]) - I16x32::splat(simd, radius));
            total += (radius as u32) << (lones >> slot & 1);
        }
        total.div_ceil(2)
    }
}
