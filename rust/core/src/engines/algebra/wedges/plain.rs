//! The totals of triangles and of 4-cycles in an undirected graph without weights, which need less.

use std::sync::Mutex;

use super::Batch;
use super::ranked::{RankedLists, Ranking};
use crate::error::Result;
use crate::graph::Adjacency;
use crate::memory;
use crate::part::Part;
use crate::ring::Number;
use crate::run::{Counter, Poll, Stack, Watch, Worker, lock};
use crate::tally::Tally;

/// Counts triangles and 4-cycles at their last vertex, from the wedges that it has.
pub struct Squares<'a> {
    part: &'a Part,
    ranked: RankedLists<'a>,
}

impl<'a> Squares<'a> {
    pub fn new(part: &'a Part, ranking: &Ranking, watch: &mut Watch) -> Result<Self> {
        Ok(Self { part, ranked: RankedLists::new(&part.graph, ranking, (0, 0), false, watch)? })
    }
}

impl Counter for Squares<'_> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        Box::new(SquareWorker { counter: self, tally, levels: Vec::new(), base: 0 })
    }
}

struct SquareWorker<'a> {
    counter: &'a Squares<'a>,
    tally: &'a Mutex<Tally>,
    /// A vertex has as many wedges as its level is above the base. Raising that clears them all, and the
    /// roots together raise it by no more than the number of edges.
    levels: Vec<u32>,
    base: u32,
}

impl Worker for SquareWorker<'_> {
    fn work(&mut self, root: u32, _: &mut Stack, watch: &mut Watch) -> Result<()> {
        let Squares { part, ranked } = self.counter;
        let lists: &Adjacency = &ranked.lists;
        if self.levels.is_empty() {
            self.levels = memory::zeroed(lists.order())?;
        }
        let (mut triangles, mut pairs) = (0u64, 0u128);
        for root in Batch::new(part, root).ranks {
            let middles = lists.ends(ranked.earlier(root as u32));
            if middles.len() < 2 {
                continue;
            }
            let (levels, base) = (&mut self.levels[..root], self.base);
            for &middle in middles {
                let mut own = 0u64;
                for &end in lists.of(middle) {
                    let Some(level) = levels.get_mut(end as usize) else { break };
                    let before = (*level).max(base);
                    *level = before + 1;
                    own += u64::from(before - base);
                }
                pairs += u128::from(own);
                watch.after_steps(lists.degree(middle))?;
            }
            triangles +=
                middles.iter().map(|&end| u64::from(levels[end as usize].saturating_sub(base))).sum::<u64>();
            self.base += middles.len() as u32;
        }
        for (length, count) in [(3, triangles.into()), (4, 2 * pairs as i128)] {
            if count > 0 && part.lengths.contains(length) {
                lock(self.tally).add(length, 0, &Number::from(count));
            }
        }
        Ok(())
    }
}
