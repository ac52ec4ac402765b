//! Takes back the bridges between half-paths that share a vertex.
//!
//! Such pairs are grouped by the highest vertex that they share: they have it, and nothing above it in common.
//! That is the same question again, on fewer half-paths with fewer open vertices.

use std::ops::Range;

use super::half::Half;
use super::offers::Offers;
use crate::error::Result;
use crate::graph::Adjacency;
use crate::memory;
use crate::run::{Poll, Watch};

/// Each of up to so many half-paths is compared with the other family.
const FEW: usize = 3;

/// Two families, grouped by the open vertices that both have. A half-path is in the group of each of its own.
#[derive(Default)]
struct Groups {
    /// They may be longer than is in use.
    halves: [Vec<Half>; 2],
    ranges: Vec<[Range<u32>; 2]>,
}

pub struct Exclusion {
    pub offers: Offers,
    /// For each vertex and family, first how often it is open, and then its next place plus one. All zero
    /// between calls.
    places: [Vec<u32>; 2],
    met: Vec<u16>,
    partners: Vec<Half>,
    spare: Vec<Groups>,
}

impl Exclusion {
    pub fn new(order: usize) -> Self {
        let (offers, places) = (Offers::new(order), [vec![0; order], vec![0; order]]);
        Self { offers, places, met: Vec::new(), partners: Vec::new(), spare: Vec::new() }
    }

    /// The bridges between the half-paths that have no open vertex in common.
    pub fn bridges(
        &mut self,
        families: [&[Half]; 2],
        lists: [&Adjacency; 2],
        watch: &mut Watch,
    ) -> Result<i128> {
        let ([small, large], lists) = match families[0].len() <= families[1].len() {
            true => (families, lists),
            false => ([families[1], families[0]], [lists[1], lists[0]]),
        };
        if small.len() <= FEW && small.iter().any(|half| half.open().len() > 1) {
            return small.iter().map(|half| self.bridges_of_one(half, large, lists, watch)).sum();
        }
        let mut bridges = self.offers.product([small, large], lists, watch)?;
        let mut groups = self.spare.pop().unwrap_or_default();
        self.group([small, large], &mut groups, watch)?;
        for ranges in &groups.ranges {
            let group =
                |side: usize| &groups.halves[side][ranges[side].start as usize..ranges[side].end as usize];
            bridges -= self.bridges([group(0), group(1)], lists, watch)?;
        }
        self.spare.push(groups);
        Ok(bridges)
    }

    fn bridges_of_one(
        &mut self,
        half: &Half,
        others: &[Half],
        lists: [&Adjacency; 2],
        watch: &mut Watch,
    ) -> Result<i128> {
        let marks = &mut self.places[0];
        self.partners.clear();
        memory::reserve(&mut self.partners, others.len())?;
        half.open().iter().for_each(|&vertex| marks[usize::from(vertex)] = 1);
        let is_apart = |other: &&Half| other.open().iter().all(|&vertex| marks[usize::from(vertex)] == 0);
        self.partners.extend(others.iter().filter(is_apart));
        half.open().iter().for_each(|&vertex| marks[usize::from(vertex)] = 0);
        watch.after_steps(1 + others.len())?;
        if self.partners.is_empty() {
            return Ok(0);
        }
        self.offers.product([std::slice::from_ref(half), &self.partners], lists, watch)
    }

    fn group(&mut self, families: [&[Half]; 2], groups: &mut Groups, watch: &mut Watch) -> Result<()> {
        let [first, second] = self.places.each_mut().map(|places| &mut places[..]);
        groups.ranges.clear();
        self.met.clear();
        each_open(families[0], watch, |_, _, vertex| {
            if first[vertex] == 0 {
                self.met.push(vertex as u16);
            }
            first[vertex] += 1;
        })?;
        if self.met.is_empty() {
            return Ok(());
        }
        each_open(families[1], watch, |_, _, vertex| second[vertex] += u32::from(first[vertex] > 0))?;
        let mut sizes = [0; 2];
        for vertex in self.met.iter().map(|&vertex| usize::from(vertex)) {
            let counts = [std::mem::take(&mut first[vertex]), second[vertex]];
            if counts[1] > 0 {
                groups.ranges.push([0, 1].map(|side| sizes[side]..sizes[side] + counts[side]));
                [first[vertex], second[vertex]] = sizes.map(|size| size + 1);
                sizes = [0, 1].map(|side| sizes[side] + counts[side]);
            }
        }
        for (side, places) in [first, second].into_iter().enumerate().filter(|_| sizes[0] > 0) {
            let (halves, size) = (&mut groups.halves[side], sizes[side] as usize);
            if halves.len() < size {
                // The old ones go first, so that both are never held.
                *halves = Vec::new();
                *halves = memory::collected(std::iter::repeat_n(Half::default(), size + size / 4))?;
            }
            let halves = &mut halves[..];
            each_open(families[side], watch, |half, higher, vertex| {
                if places[vertex] > 0 {
                    halves[places[vertex] as usize - 1] = half.narrowed(higher);
                    places[vertex] += 1;
                }
            })?;
            self.met.iter().for_each(|&vertex| places[usize::from(vertex)] = 0);
        }
        Ok(())
    }
}

/// Shows each open vertex, with its half-path and the number of higher ones.
#[inline(always)]
fn each_open(halves: &[Half], watch: &mut Watch, mut visit: impl FnMut(&Half, usize, usize)) -> Result<()> {
    for halves in halves.chunks(1 << 10) {
        for half in halves {
            half.open().iter().enumerate().for_each(|(higher, &vertex)| visit(half, higher, vertex.into()));
        }
        watch.after_steps(2 * halves.len())?;
    }
    Ok(())
}
