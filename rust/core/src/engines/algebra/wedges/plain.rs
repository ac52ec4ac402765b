//! The totals of `totals.rs` for an undirected graph without weights, one root at a time.
//!
//! Nearly all the time goes into short loops, so each thread keeps their bounds up to date as roots arrive.

use std::ops::Range;

use super::ranked::{RankedLists, Ranking};
use super::totals::Counts;
use crate::error::Result;
use crate::memory;
use crate::part::Part;
use crate::poll::Poll;

/// Filling a table takes as long as this share of as many wedges would.
const FILLING: usize = 16;

/// The lists that are fetched together.
const STRETCH: usize = 64;

/// A graph of even degrees, whose mean is no more than this, is thin.
const THIN: usize = 8;

/// In a thin graph, many a vertex has a single earlier neighbour. It is then the last of no cycle, and is
/// skipped with all the walks that it would be the last of. Checkpoints depend on that.
pub fn is_thin(part: &Part, ranking: &Ranking) -> bool {
    ranking.is_identity() && part.graph.forward().size() <= THIN * part.graph.order()
}

/// A vertex's arcs: those to earlier vertices, and then those to the later ones that have arrived.
#[derive(Clone, Copy)]
struct Span {
    start: u32,
    later: u32,
    end: u32,
    /// Its neighbours, but for those that will be skipped when they arrive.
    excursions: u32,
}

pub struct Arrivals<'a> {
    ranked: &'a RankedLists<'a>,
    is_thin: bool,
    has_five: bool,
    spans: Vec<Span>,
    /// The vertices before this one have.
    arrived: u32,
    /// A vertex has as many as this is above the base. Raising that clears them all, and the roots
    /// together raise it by no more than the number of edges. For length 5 it stays zero.
    wedges: Vec<u32>,
    base: u32,
    reached: Vec<u32>,
    /// The later arcs and the wedges of some of those.
    kept: [[u32; 3]; STRETCH],
}

impl<'a> Arrivals<'a> {
    pub fn new(ranked: &'a RankedLists<'a>, is_thin: bool, longest: usize) -> Result<Self> {
        let order = ranked.lists.order();
        let span = |vertex| {
            let (earlier, excursions) = (ranked.earlier(vertex), ranked.lists.degree(vertex) as u32);
            Span {
                start: earlier.start as u32,
                later: earlier.end as u32,
                end: earlier.end as u32,
                excursions,
            }
        };
        let mut spans = memory::collected((0..order as u32).map(span))?;
        for vertex in (0..order as u32).filter(|_| is_thin && longest > 4) {
            let earlier = ranked.earlier(vertex);
            let first = ranked.lists.of(vertex).first().unwrap_or(&vertex);
            spans[*first as usize].excursions -= u32::from(earlier.len() == 1);
        }
        let (wedges, reached) = (memory::zeroed(order.next_power_of_two())?, memory::zeroed(order + 1)?);
        Ok(Self {
            ranked,
            is_thin,
            has_five: longest > 4,
            spans,
            arrived: 0,
            wedges,
            base: 0,
            reached,
            kept: [[0; 3]; STRETCH],
        })
    }

    /// Lets a vertex arrive, or with a `step` of -1 leave again.
    #[inline(always)]
    fn admit(&mut self, vertex: u32, step: i32) {
        let middles = self.ranked.lists.ends(self.ranked.earlier(vertex));
        let is_skipped = self.is_thin && middles.len() == 1;
        for &middle in middles {
            let span = &mut self.spans[middle as usize];
            span.end = span.end.wrapping_add_signed(step);
            span.excursions = span.excursions.wrapping_add_signed(step * i32::from(is_skipped));
        }
    }

    /// The oriented cycles of three and four arcs.
    #[inline(always)]
    fn count_four(&mut self, root: u32, middles: &[u32], work: usize) -> Counts<i64> {
        let (lists, base, mask) = (&*self.ranked.lists, self.base, self.wedges.len() - 1);
        let wedges = &mut self.wedges[..=mask];
        let is_filled = work > root as usize / FILLING;
        if is_filled {
            wedges[..root as usize].fill(base);
        }
        let mut pairs = 0;
        for &middle in middles {
            let Span { start, end, .. } = self.spans[middle as usize];
            let (ends, mut earlier) = (lists.ends(start as usize..end as usize), 0);
            let mut add = |end: u32, floor: u32| {
                let before = wedges[end as usize & mask].max(floor);
                wedges[end as usize & mask] = before + 1;
                earlier += i64::from(before);
            };
            if is_filled {
                ends.iter().for_each(|&end| add(end, 0));
            } else {
                ends.iter().for_each(|&end| add(end, base));
            }
            pairs += earlier - i64::from(base) * ends.len() as i64;
        }
        self.base += middles.len() as u32;
        let triangles: i64 =
            middles.iter().map(|&end| i64::from(wedges[end as usize & mask].saturating_sub(base))).sum();
        [triangles, 2 * pairs, 0]
    }

    /// Those of three to five.
    #[inline(always)]
    fn count_five(&mut self, root: u32, middles: &[u32]) -> Counts<i64> {
        let (lists, mask) = (&*self.ranked.lists, self.wedges.len() - 1);
        let (wedges, spans, reached) = (&mut self.wedges[..=mask], &self.spans[..], &mut self.reached[..]);
        let (mut len, mut pairs) = (0, 0);
        for span in middles.iter().map(|&middle| spans[middle as usize]) {
            for &end in lists.ends(span.start as usize..span.end as usize) {
                let before = wedges[end as usize & mask];
                wedges[end as usize & mask] = before + 1;
                // Always written and conditionally kept, which spares an unpredictable branch.
                reached[len] = end;
                len += usize::from(before == 0);
                pairs += i64::from(before);
            }
        }
        let (mut triangles, mut repeating) = (0, 0);
        for &middle in middles {
            let own = i64::from(wedges[middle as usize & mask]);
            (triangles, repeating) =
                (triangles + own, repeating + own * i64::from(spans[middle as usize].excursions - 1));
        }
        // Only vertices with later neighbours are kept, and the waits for their lists overlap.
        let (mut joined, kept) = (0, &mut self.kept);
        for reached in reached[..len].chunks(STRETCH) {
            let (mut len, mut firsts) = (0, 0);
            for &vertex in reached {
                let Span { later, end, .. } = spans[vertex as usize];
                kept[len % STRETCH] = [later, end, wedges[vertex as usize & mask]];
                len += usize::from(end > later);
                firsts |= lists.end(if end > later { later as usize } else { 0 });
            }
            std::hint::black_box(firsts);
            for &[later, end, own] in &kept[..len] {
                let ends = lists.ends(later as usize..end as usize);
                let across: u32 = ends.iter().map(|&end| wedges[end as usize & mask]).sum();
                joined += i64::from(across) * i64::from(own);
            }
        }
        reached[..len].iter().for_each(|&vertex| wedges[vertex as usize & mask] = 0);
        let from_root = i64::from(spans[root as usize].excursions) - middles.len() as i64;
        let five = 2 * (joined - repeating) - triangles * (from_root - 1);
        [triangles, 2 * pairs, five]
    }

    /// The counts of some roots, which must fit.
    pub fn count(&mut self, ranks: Range<usize>, watch: &mut impl Poll) -> Result<Counts<i64>> {
        let (ranked, arrived) = (self.ranked, std::mem::replace(&mut self.arrived, ranks.end as u32));
        (arrived..ranks.start as u32).for_each(|vertex| self.admit(vertex, 1));
        (ranks.start as u32..arrived).for_each(|vertex| self.admit(vertex, -1));
        let mut totals = [0; 3];
        for root in ranks.map(|rank| rank as u32) {
            let middles = ranked.lists.ends(ranked.earlier(root));
            if middles.len() > usize::from(self.is_thin || !self.has_five) {
                // Reading the start of each list here lets their waits for the memory overlap.
                let (mut work, mut firsts) = (0, 0);
                for span in middles.iter().map(|&middle| self.spans[middle as usize]) {
                    work += (span.end - span.start) as usize;
                    firsts |= ranked.lists.end(span.start as usize);
                }
                std::hint::black_box(firsts);
                let found = if self.has_five {
                    self.count_five(root, middles)
                } else {
                    self.count_four(root, middles, work)
                };
                totals.iter_mut().zip(found).for_each(|(total, found)| *total += found);
                watch.after_steps(work)?;
            }
            self.admit(root, 1);
        }
        Ok(totals)
    }
}
