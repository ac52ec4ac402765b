//! A lower bound on the vertices that it takes to join the fragments into one cycle.
//!
//! Each end has to be joined to an end of another fragment. So if every end has a radius, and no two
//! such ends overlap, the radii add up to a lower bound.

/// Greater distances count as this.
const FAR: u32 = 8000;

/// For two classes, twice the fewest vertices on a path between them.
pub(crate) struct Gaps {
    classes: usize,
    doubled: Vec<i16>,
}

impl Gaps {
    pub fn new(classes: usize) -> Self {
        Self { classes, doubled: vec![2 * FAR as i16; classes * classes] }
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

    /// The same for up to 32 classes with one end or two each, when it is not known which ends are mates.
    pub fn least_of_unpaired(&self, ends: impl Iterator<Item = (u8, u32)>) -> u32 {
        let (mut classes, mut radii, mut count) = ([(0, 0); 32], [1; 32], 0);
        for end in ends {
            (classes[count], count) = (end, count + 1);
        }
        if count < 2 {
            return if count == 0 { 0 } else { self.between([classes[0].0; 2]) };
        }
        let mut total = 0;
        for (own, &(class, ends)) in classes[..count].iter().enumerate() {
            let row = &self.doubled[class as usize * self.classes..][..self.classes];
            radii[own] = -(FAR as i16) * 2;
            let rooms = classes[..count].iter().zip(&radii).map(|(other, radius)| row[other.0 as usize] - radius);
            radii[own] = rooms.min().unwrap_or(1);
            total += ends * radii[own] as u32;
        }
        total.div_ceil(2)
    }
}
