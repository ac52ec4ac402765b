//! Counts a batch of roots: one after the other, or together if their wedges are many.

use std::ops::Range;
use std::sync::Mutex;

use super::plain::{Arrivals, is_thin};
use super::ranked::Ranking;
use super::shares::Shares;
use super::sides::Sides;
use super::tables::{Lanes, One, Sixteen, Wedges};
use super::totals::{Counts, totals};
use super::width::Width;
use super::{Batch, floors, is_plain, is_total};
use crate::error::Result;
use crate::memory;
use crate::part::Part;
use crate::ring::{Number, Ring};
use crate::run::{Counter, Stack, Watch, Worker, lock};
use crate::simd::{Level, dispatch};
use crate::tally::Tally;

/// Roots go together if their neighbours have this many times as many arcs as there are vertices with any.
const CROWDED: usize = 3;

pub struct WedgeCounter<'a, W: Width> {
    part: &'a Part,
    ranking: Ranking,
    /// For each round of roots.
    sides: Vec<Sides<'a, W>>,
    level: Level,
    is_plain: bool,
    is_thin: bool,
    /// The arcs from which a batch is crowded, if it may have lanes.
    crowded: Option<usize>,
}

impl<'a, W: Width> WedgeCounter<'a, W> {
    pub fn boxed(
        part: &'a Part,
        may_have_lanes: bool,
        level: Level,
        watch: &mut Watch,
    ) -> Result<Box<dyn Counter + 'a>> {
        let (ranking, is_plain) = (Ranking::new(&part.graph), W::UNIT && is_plain(part));
        let sides: Vec<_> =
            floors(part).map(|floor| Sides::new(part, &ranking, floor, watch)).collect::<Result<_>>()?;
        let is_thin = is_plain && is_thin(part, &ranking);
        let vertices =
            || (0..part.graph.order()).filter(|&vertex| !sides[0].list[0].all(vertex).is_empty()).count();
        let crowded = (may_have_lanes && !is_thin).then(|| CROWDED * vertices());
        Ok(Box::new(Self { part, ranking, sides, level, is_plain, is_thin, crowded }))
    }

    fn is_crowded(&self, batch: &Batch) -> bool {
        let (side, Some(least)) = (&self.sides[batch.round].list[0], self.crowded) else { return false };
        let middles =
            batch.ranks.clone().flat_map(|root| side.ranked.lists.ends(side.ranked.earlier(root as u32)));
        // Most batches have too few arcs of their own to be worth a look at their neighbours'.
        let own = side.all(batch.ranks.end - 1).end - side.all(batch.ranks.start).start;
        own * own > least && middles.map(|&middle| side.all(middle as usize).len()).sum::<usize>() > least
    }
}

impl<W: Width> Counter for WedgeCounter<'_, W> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        let (arrivals, single, together, marks, shares) = Default::default();
        let sums = Sums { part: self.part, marks, shares, totals: Counts::default() };
        Box::new(WedgeWorker { counter: self, tally, round: 0, arrivals, single, together, sums })
    }
}

/// Each of its tables is made when it is first needed.
struct WedgeWorker<'a, W: Width> {
    counter: &'a WedgeCounter<'a, W>,
    tally: &'a Mutex<Tally>,
    /// That of the shares.
    round: usize,
    arrivals: Option<Arrivals<'a>>,
    single: Vec<Wedges<One<W::Narrow>>>,
    together: Vec<Wedges<Sixteen<W::Narrow>>>,
    sums: Sums<'a, W>,
}

struct Sums<'a, W: Width> {
    part: &'a Part,
    marks: Vec<W::Narrow>,
    shares: Option<Shares<W>>,
    totals: Counts<W::Wide>,
}

impl<W: Width> Sums<'_, W> {
    fn prepare<L: Lanes<W::Narrow>>(&mut self, sides: &Sides<W>) -> Result<Vec<Wedges<L>>> {
        let (part, order) = (self.part, self.part.graph.order());
        if is_total(part) && !sides.is_plain() {
            self.marks = memory::collected(std::iter::repeat_n(W::Narrow::default(), order))?;
        } else if !is_total(part) && self.shares.is_none() && W::Wide::MAY_BE_EXACT {
            self.shares = Some(Shares::new(part)?);
        }
        sides.list.iter().map(|_| Wedges::new(order, !is_total(part) && part.lengths.max > 4)).collect()
    }

    #[inline(always)]
    fn add<L: Lanes<W::Narrow>>(
        &mut self,
        (sides, wedges): (&Sides<W>, &mut Vec<Wedges<L>>),
        ranks: Range<usize>,
        watch: &mut Watch,
    ) -> Result<()> {
        if wedges.is_empty() {
            *wedges = self.prepare(sides)?;
        }
        let longest = self.part.lengths.max;
        // The total of the triangles needs only one side.
        let tabulated = if longest > 3 || self.shares.is_some() { 2 } else { 1 };
        for first in ranks.clone().step_by(L::LEN) {
            let roots = first..ranks.end.min(first + L::LEN);
            if sides
                .list
                .iter()
                .any(|side| roots.clone().all(|root| side.ranked.earlier(root as u32).is_empty()))
            {
                continue;
            }
            for (wedges, side) in wedges.iter_mut().zip(&sides.list).take(tabulated) {
                wedges.clear();
                wedges.tabulate(side, roots.clone(), watch)?;
            }
            match &mut self.shares {
                Some(shares) if W::Wide::MAY_BE_EXACT => {
                    shares.add((sides, wedges), (roots, longest), watch)?
                }
                _ => {
                    let own = totals((sides, wedges), (roots, longest), &mut self.marks, watch)?;
                    self.totals.iter_mut().zip(own).for_each(|(total, own)| *total += own);
                }
            }
        }
        Ok(())
    }
}

impl<W: Width> Worker for WedgeWorker<'_, W> {
    fn work(&mut self, root: u32, _: &mut Stack, watch: &mut Watch) -> Result<()> {
        let (counter, part) = (self.counter, self.counter.part);
        let batch = Batch::new(part, root);
        if batch.round != self.round {
            self.flush();
            self.round = batch.round;
        }
        let sides = &counter.sides[batch.round];
        if W::HAS_LANES && counter.is_crowded(&batch) {
            dispatch!(counter.level, _ => self.sums.add((sides, &mut self.together), batch.ranks, watch))?;
        } else if W::UNIT && counter.is_plain {
            let new = || Arrivals::new(&sides.list[0].ranked, counter.is_thin, part.lengths.max);
            let arrivals = self.arrivals.take().map_or_else(new, Ok)?;
            let totals = self.arrivals.insert(arrivals).count(batch.ranks, watch)?;
            self.sums.totals = totals.map(|total| Ring::lift(&Number::Small(total)));
        } else {
            self.sums.add((sides, &mut self.single), batch.ranks, watch)?;
        }
        let totals = (3..).zip(std::mem::take(&mut self.sums.totals));
        let mut wanted =
            totals.filter(|(length, total)| part.lengths.contains(*length) && !total.is_zero()).peekable();
        if wanted.peek().is_some() {
            let mut tally = lock(self.tally);
            for (length, total) in wanted {
                let total = if self.round == 0 { total } else { W::Wide::default() - total };
                W::add_to(total, &mut tally, length, part.lengths.max);
            }
        }
        Ok(())
    }

    /// Handing over takes a pass over all arcs.
    fn pause(&mut self) {}

    fn flush(&mut self) {
        let WedgeCounter { part, ranking, sides, .. } = self.counter;
        if let Some(shares) = self.sums.shares.as_mut().filter(|_| W::Wide::MAY_BE_EXACT) {
            let sign = if self.round == 0 { 1 } else { -1 };
            shares.hand_over(part, (&sides[self.round], ranking), sign, &mut lock(self.tally));
        }
    }
}
