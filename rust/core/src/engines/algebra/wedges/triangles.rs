//! The total of the triangles in an undirected graph without weights, each at its first vertex.
//!
//! Only later neighbours matter, and most of those are among the busiest vertices. So each vertex has a
//! bit for each of those, and a short list of the rest.

use std::sync::Mutex;

use super::Batch;
use super::ranked::Ranking;
use crate::error::Result;
use crate::graph::Adjacency;
use crate::memory;
use crate::part::Part;
use crate::ring::Number;
use crate::run::{Counter, Poll, Stack, Watch, Worker, lock};
use crate::simd::{Level, dispatch_bit_counts};
use crate::tally::Tally;

/// The words of bits for each vertex, and the fewest neighbours that make those worth their memory.
const WORDS: usize = 8;
const LEAST_DEGREE: usize = 12;

pub struct Triangles<'a> {
    part: &'a Part,
    level: Level,
    /// By rank, the later neighbours in no order. Those that have a bit come last.
    later: Adjacency,
    /// The first rank that has a bit, and the first that has bits for its neighbours.
    first_hub: u32,
    first_with_bits: u32,
    /// From the latter on: the bits, and the number of later neighbours that have none.
    bits: Vec<[u64; WORDS]>,
    unmarked: Vec<u32>,
}

impl<'a> Triangles<'a> {
    pub fn new(part: &'a Part, ranking: &Ranking, level: Level, watch: &mut Watch) -> Result<Self> {
        let (lists, order) = (part.graph.forward(), part.graph.order() as u32);
        let is_sparse = |&rank: &u32| lists.degree(ranking.vertex(rank)) < LEAST_DEGREE;
        let is_even =
            ranking.is_identity() && lists.size() * WORDS * 64 < LEAST_DEGREE * lists.order().pow(2);
        let first_with_bits = if is_even { order } else { (0..order).take_while(is_sparse).count() as u32 };
        let first_hub = order.saturating_sub(64 * WORDS as u32).max(first_with_bits);
        let mut bits: Vec<[u64; WORDS]> = memory::zeroed((order - first_with_bits) as usize)?;
        let (mut offsets, mut unmarked) = (vec![0], Vec::new());
        let (mut ends, mut len): (Vec<u32>, _) = (memory::zeroed(lists.size() / 2 + 1)?, 0);
        for rank in 0..order {
            let (start, neighbours) = (len, lists.of(ranking.vertex(rank)));
            for &end in neighbours {
                // Always written and conditionally kept, which spares an unpredictable branch.
                ends[len] = ranking.rank(end);
                len += usize::from(ends[len] > rank);
            }
            offsets.push(len as u32);
            if let Some(place) = rank.checked_sub(first_with_bits) {
                let (own, mut others) = (&mut ends[start..len], 0);
                for index in 0..own.len() {
                    own.swap(index, others);
                    others += usize::from(own[others] < first_hub);
                }
                for hub in own[others..].iter().map(|end| (end - first_hub) as usize) {
                    bits[place as usize][hub / 64 % WORDS] |= 1 << (hub % 64);
                }
                unmarked.push(others as u32);
            }
            watch.after_vertex(neighbours.len())?;
        }
        ends.truncate(len);
        Ok(Self {
            part,
            level,
            later: Adjacency::from_parts(offsets, ends),
            first_hub,
            first_with_bits,
            bits,
            unmarked,
        })
    }

    /// `marks` is all zero, and is left so.
    #[inline(always)]
    fn count(&self, root: u32, marks: &mut [u8], watch: &mut Watch) -> Result<u64> {
        let (later, mut own, mut found) = (self.later.of(root), [0u64; WORDS], [0u64; WORDS]);
        if later.len() < 2 {
            return Ok(0);
        }
        let mut firsts = 0;
        for &end in later {
            // Reading the start of each list here lets their waits for the memory overlap.
            firsts |= self.later.of(end).first().unwrap_or(&0);
            marks[end as usize] = 1;
            let hub = end.wrapping_sub(self.first_hub) as usize;
            own[hub / 64 % WORDS] |= u64::from(end >= self.first_hub) << (hub % 64);
        }
        std::hint::black_box(firsts);
        let mut listed = 0;
        for &middle in later {
            let mut ends = self.later.of(middle);
            if let Some(place) = middle.checked_sub(self.first_with_bits) {
                for ((found, own), other) in found.iter_mut().zip(own).zip(self.bits[place as usize]) {
                    *found += u64::from((own & other).count_ones());
                }
                ends = &ends[..self.unmarked[place as usize] as usize];
            }
            listed += ends.iter().map(|&end| u64::from(marks[end as usize])).sum::<u64>();
        }
        later.iter().for_each(|&end| marks[end as usize] = 0);
        watch.after_vertex(later.len().pow(2))?;
        Ok(listed + found.iter().sum::<u64>())
    }
}

impl Counter for Triangles<'_> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        Box::new(TriangleWorker { counter: self, tally, marks: vec![0; self.later.order()] })
    }
}

struct TriangleWorker<'a> {
    counter: &'a Triangles<'a>,
    tally: &'a Mutex<Tally>,
    marks: Vec<u8>,
}

impl Worker for TriangleWorker<'_> {
    fn work(&mut self, root: u32, _: &mut Stack, watch: &mut Watch) -> Result<()> {
        let (counter, mut triangles) = (self.counter, 0);
        dispatch_bit_counts!(counter.level, _ => {
            for root in Batch::new(counter.part, root).ranks {
                triangles += counter.count(root as u32, &mut self.marks, watch)?;
            }
            Ok(())
        })?;
        if triangles > 0 {
            lock(self.tally).add(3, 0, &Number::from(2 * i128::from(triangles)));
        }
        Ok(())
    }
}
