//! One thread's share of the roots, and of the vertices that their halves may share.
//!
//! A stack has one level: the vertices, by their rank, for which the pairs that share nothing higher are still
//! to be taken back. Rank zero stands for counting all pairs.

use std::sync::Mutex;

use super::exclusion::Exclusion;
use super::half::{Half, MOST_DEPTH};
use super::side::Side;
use crate::error::Result;
use crate::graph::{Adjacency, Scope, positions};
use crate::part::Part;
use crate::ring::Number;
use crate::run::{Counter, Poll, Stack, Watch, Worker, lock};
use crate::tally::Tally;

pub(super) struct BridgeCounter<'a> {
    pub part: &'a Part,
    /// The half-paths of one side that a thread takes at once.
    pub room: usize,
}

impl Counter for BridgeCounter<'_> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        let order = self.part.graph.order();
        Box::new(BridgeWorker {
            counter: self,
            tally,
            scope: Scope::new(order),
            banks: None,
            exclusion: Exclusion::new(order + 1),
            slices: Default::default(),
        })
    }
}

/// The two sides of one root.
struct Banks {
    root: u32,
    sides: [Side; 2],
    /// Each wanted length, with the depths of its halves. Empty until the sides have been grown.
    lengths: Vec<(usize, [usize; 2])>,
}

impl Banks {
    /// The vertices are ranked by rising degree. Hubs are in the most half-paths, and so have little above them.
    fn new(root: u32, scope: &Scope, longest: usize) -> Result<Self> {
        let (graph, order) = (&scope.graph, scope.graph.order());
        let mut ranked = Vec::from_iter(0..order as u32);
        ranked.sort_by_key(|&vertex| graph.forward().degree(vertex) + graph.backward().degree(vertex));
        let ranks = Vec::from_iter(positions(order, &ranked).into_iter().map(|place| place + 1));
        let side = |first: &[(u32, Number)], onward: &Adjacency, rest: &[u32]| {
            let mut lists = Adjacency::default();
            first.iter().for_each(|(vertex, weight)| lists.push(ranks[*vertex as usize], weight));
            lists.end_list();
            ranked.iter().for_each(|&vertex| lists.push_renumbered(onward, vertex, &ranks));
            let latest = ranked.iter().map(|&vertex| (longest as u32).saturating_sub(rest[vertex as usize]));
            Side::new(lists, [0].into_iter().chain(latest).collect())
        };
        let sides = [
            side(&scope.starts, graph.forward(), &scope.remaining)?,
            side(&scope.stops, graph.backward(), &scope.elapsed)?,
        ];
        Ok(Self { root, sides, lengths: Vec::new() })
    }

    /// The smaller side grows. What a shard adds depends on the depths, so nothing but the part may decide them.
    fn grow(&mut self, part: &Part, watch: &mut Watch) -> Result<()> {
        for length in 2..=part.lengths.max {
            if length > 2 {
                let rank = |side: &&mut Side| (side.depth() == MOST_DEPTH, side.size());
                self.sides.iter_mut().min_by_key(rank).expect("there are two").deepen(watch)?;
            }
            if part.lengths.contains(length) {
                self.lengths.push((length, self.sides.each_ref().map(Side::depth)));
            }
        }
        Ok(())
    }
}

struct BridgeWorker<'a> {
    counter: &'a BridgeCounter<'a>,
    tally: &'a Mutex<Tally>,
    scope: Scope,
    banks: Option<Banks>,
    exclusion: Exclusion,
    slices: [Vec<Half>; 2],
}

impl BridgeWorker<'_> {
    /// Those of a root, which are to be put back after use.
    fn banks(&mut self, root: u32, watch: &mut Watch) -> Result<Banks> {
        if let Some(banks) = self.banks.take().filter(|banks| banks.root == root) {
            return Ok(banks);
        }
        let part = self.counter.part;
        self.scope.focus(&part.graph, part.anchor(root).0, part.lengths.max, watch)?;
        Banks::new(root, &self.scope, part.lengths.max)
    }

    /// The bridges of all pairs.
    fn of_all(&mut self, [first, second]: &[Side; 2], depths: [usize; 2], watch: &mut Watch) -> Result<i128> {
        /// Nothing is gained by taking more half-paths at once than the cache holds.
        const CACHED: usize = 1 << 12;

        let (offers, slice, mut bridges) = (&mut self.exclusion.offers, &mut self.slices[0], 0);
        let room = self.counter.room.min(CACHED);
        first.all(depths[0], room, slice, watch, |halves, watch| offers.add(halves, &first.lists, watch))?;
        second.all(depths[1], room, slice, watch, |halves, watch| {
            offers.times(halves, &second.lists, watch).map(|more| bridges += more)
        })?;
        offers.clear(&first.lists);
        Ok(bridges)
    }

    /// Those of the pairs that share a `vertex` and nothing higher.
    fn sharing(
        &mut self,
        vertex: u32,
        sides: &[Side; 2],
        depths: [usize; 2],
        watch: &mut Watch,
    ) -> Result<i128> {
        let (lists, room) = (sides.each_ref().map(|side| &side.lists), self.counter.room);
        let [mut outer, inner] =
            [0, 1].map(|side| sides[side].through(depths[side], &vertex, lists[1 - side]).peekable());
        let (mut bridges, [first, second]) = (0, &mut self.slices);
        let fill = |side: usize, slice: &mut Vec<Half>, branches: &mut _, watch: &mut Watch| {
            sides[side].fill(slice, branches, room, watch)?;
            slice.iter_mut().for_each(|half| *half = half.above(vertex as u16));
            watch.after_steps(slice.len())
        };
        let is_shared = inner.clone().peek().is_some();
        while is_shared && outer.peek().is_some() {
            fill(0, first, &mut outer, watch)?;
            let mut inner = inner.clone();
            while !first.is_empty() && inner.peek().is_some() {
                fill(1, second, &mut inner, watch)?;
                bridges += self.exclusion.bridges([first, second], lists, watch)?;
            }
        }
        Ok(bridges)
    }
}

impl Worker for BridgeWorker<'_> {
    fn share(&mut self, root: u32, stack: &Stack, watch: &mut Watch) -> Result<f64> {
        let banks = self.banks(root, watch)?;
        let lists = &self.banks.insert(banks).sides[0].lists;
        let arcs = stack[0].clone().take_while(|&rank| (rank as usize) < lists.order());
        Ok(arcs.map(|rank| lists.degree(rank)).sum::<usize>() as f64 / lists.size().max(1) as f64)
    }

    fn work(&mut self, root: u32, stack: &mut Stack, watch: &mut Watch) -> Result<()> {
        let (part, mut banks) = (self.counter.part, self.banks(root, watch)?);
        if banks.lengths.is_empty() {
            banks.grow(part, watch)?;
        }
        watch.ready();
        let ranks = banks.sides[0].lists.order() as u32;
        let mut left = stack.pop().map_or(0..ranks, |left| left.start..left.end.min(ranks));
        let mut counts = vec![0; banks.lengths.len()];
        while let Some(rank) = left.next() {
            for (count, &(_, depths)) in counts.iter_mut().zip(&banks.lengths) {
                *count += match rank {
                    0 => self.of_all(&banks.sides, depths, watch)?,
                    _ => -self.sharing(rank, &banks.sides, depths, watch)?,
                };
            }
            watch.after_entries(counts.len())?;
            if watch.wants_pause() && !left.is_empty() {
                stack.push(left);
                break;
            }
        }
        let (mut tally, cell) = (lock(self.tally), part.anchor(root).1);
        for (count, (length, _)) in counts.into_iter().zip(&banks.lengths).filter(|(count, _)| *count != 0) {
            tally.add(*length, cell, &count.into());
        }
        self.banks = Some(banks);
        Ok(())
    }
}
