//! Counts the bridges between two families of half-paths, whether or not the halves meet elsewhere.
//!
//! Each half-path offers the vertices next to its end, apart from its own. So a family is a vector of how often
//! it offers each vertex, and the bridges are the product of the two vectors.

use super::half::Half;
use crate::error::Result;
use crate::graph::Adjacency;
use crate::run::{Poll, Watch};

/// Everything is zero between two products.
pub struct Offers {
    /// How often the first family offers each vertex.
    offers: Vec<i64>,
    /// The ends of that family, perhaps more than once.
    spread: Vec<u16>,
    /// How many half-paths of the slice at hand end at each vertex, and those vertices.
    arrivals: Vec<u32>,
    ends: Vec<u16>,
}

impl Offers {
    pub fn new(order: usize) -> Self {
        Self {
            offers: vec![0; order],
            spread: Vec::new(),
            arrivals: vec![0; order],
            ends: vec![0; order + 1],
        }
    }

    /// The bridges between two families, each with the lists of its side.
    pub fn product(
        &mut self,
        families: [&[Half]; 2],
        lists: [&Adjacency; 2],
        watch: &mut Watch,
    ) -> Result<i128> {
        let small = usize::from(families[1].len() < families[0].len());
        self.add(families[small], lists[small], watch)?;
        let bridges = self.times(families[1 - small], lists[1 - small], watch);
        self.clear(lists[small]);
        bridges
    }

    /// Takes in some of the first family.
    pub fn add(&mut self, halves: &[Half], lists: &Adjacency, watch: &mut Watch) -> Result<()> {
        let ends = self.note_ends(halves, watch, |offers, vertex| offers[vertex] -= 1)?;
        for &end in &self.ends[..ends] {
            let (arrivals, next) =
                (std::mem::take(&mut self.arrivals[usize::from(end)]), lists.of(end.into()));
            next.iter().for_each(|&vertex| self.offers[vertex as usize] += i64::from(arrivals));
            watch.after_steps(1 + next.len() / 4)?;
        }
        if self.spread.len() < self.offers.len() {
            self.spread.extend(&self.ends[..ends]);
        }
        Ok(())
    }

    /// The bridges to some of the second family.
    pub fn times(&mut self, halves: &[Half], lists: &Adjacency, watch: &mut Watch) -> Result<i128> {
        let mut bridges = 0;
        let ends = self.note_ends(halves, watch, |offers, vertex| bridges -= i128::from(offers[vertex]))?;
        for &end in &self.ends[..ends] {
            let (arrivals, next) =
                (std::mem::take(&mut self.arrivals[usize::from(end)]), lists.of(end.into()));
            let offered: i64 = next.iter().map(|&vertex| self.offers[vertex as usize]).sum();
            bridges += i128::from(offered) * i128::from(arrivals);
            watch.after_steps(1 + next.len() / 4)?;
        }
        Ok(bridges)
    }

    /// Forgets the first family, whose `lists` are given.
    pub fn clear(&mut self, lists: &Adjacency) {
        // Clearing a run of words is several times quicker than clearing them one by one.
        if 4 * self.spread.len() * lists.size() / lists.order() >= self.offers.len()
            || self.spread.len() >= self.offers.len()
        {
            self.offers.fill(0);
        } else {
            let offered = self.spread.iter().flat_map(|&end| lists.of(end.into()));
            offered.for_each(|&vertex| self.offers[vertex as usize] = 0);
        }
        self.spread.clear();
    }

    /// Counts the arrivals, and shows each vertex that is barred. Returns the number of different ends.
    #[inline(always)]
    fn note_ends(
        &mut self,
        halves: &[Half],
        watch: &mut Watch,
        mut bar: impl FnMut(&mut [i64], usize),
    ) -> Result<usize> {
        let (offers, arrivals, ends, mut found) =
            (&mut self.offers[..], &mut self.arrivals[..], &mut self.ends[..], 0);
        for halves in halves.chunks(1 << 12) {
            for half in halves {
                let arrivals = &mut arrivals[usize::from(half.end)];
                ends[found] = half.end;
                found += usize::from(*arrivals == 0);
                *arrivals += 1;
                half.barred().for_each(|vertex| bar(offers, vertex));
            }
            watch.after_steps(halves.len())?;
        }
        Ok(found)
    }
}
