//! Counts a few roots at a time, in any graph and with any weights.

use std::marker::PhantomData;
use std::sync::Mutex;

use fearless_simd::{Level, dispatch};

use super::ranked::Ranking;
use super::shares::Shares;
use super::sides::Sides;
use super::tables::{Lanes, Wedges};
use super::totals::{Counts, add_totals};
use super::width::Width;
use super::{Batch, floors};
use crate::error::Result;
use crate::memory;
use crate::part::{Part, Wanted};
use crate::ring::Ring;
use crate::run::{Counter, Stack, Watch, Worker, lock};
use crate::tally::Tally;

pub struct WedgeCounter<'a, W: Width, L> {
    part: &'a Part,
    ranking: Ranking,
    /// For each round of roots.
    sides: Vec<Sides<'a, W>>,
    level: Level,
    lanes: PhantomData<fn() -> L>,
}

impl<'a, W: Width, L: Lanes<W::Narrow> + 'a> WedgeCounter<'a, W, L> {
    pub fn boxed(
        part: &'a Part,
        ranking: Ranking,
        level: Level,
        watch: &mut Watch,
    ) -> Result<Box<dyn Counter + 'a>> {
        let sides =
            floors(part).map(|floor| Sides::new(part, &ranking, floor, watch)).collect::<Result<_>>()?;
        Ok(Box::new(Self { part, ranking, sides, level, lanes: PhantomData }))
    }
}

impl<W: Width, L: Lanes<W::Narrow>> Counter for WedgeCounter<'_, W, L> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        Box::new(WedgeWorker {
            counter: self,
            tally,
            round: 0,
            wedges: Vec::new(),
            marks: Vec::new(),
            shares: None,
        })
    }
}

/// Its tables are made for its first root.
struct WedgeWorker<'a, W: Width, L> {
    counter: &'a WedgeCounter<'a, W, L>,
    tally: &'a Mutex<Tally>,
    /// That of the shares.
    round: usize,
    wedges: Vec<Wedges<L>>,
    marks: Vec<W::Narrow>,
    shares: Option<Shares<W>>,
}

impl<W: Width, L: Lanes<W::Narrow>> WedgeWorker<'_, W, L> {
    fn prepare(&mut self) -> Result<()> {
        let (part, sides) = (self.counter.part, &self.counter.sides[0]);
        let (order, is_total) = (part.graph.order(), matches!(part.wanted, Wanted::Cycles(_)));
        if is_total {
            let len = if sides.is_plain() { 0 } else { order };
            self.marks = memory::collected(std::iter::repeat_n(W::Narrow::default(), len))?;
        } else if W::Wide::MAY_BE_EXACT {
            self.shares = Some(Shares::new(part)?);
        }
        let wedges = sides.list.iter().map(|_| Wedges::new(order, !is_total && part.lengths.max > 4));
        self.wedges = wedges.collect::<Result<_>>()?;
        Ok(())
    }

    #[inline(always)]
    fn count(&mut self, batch: &Batch, totals: &mut Counts<W::Wide>, watch: &mut Watch) -> Result<()> {
        let (sides, longest) = (&self.counter.sides[batch.round], self.counter.part.lengths.max);
        // The total of the triangles needs only one side.
        let tabulated = if longest > 3 || self.shares.is_some() { 2 } else { 1 };
        for first in batch.ranks.clone().step_by(L::LEN) {
            let roots = first..batch.ranks.end.min(first + L::LEN);
            for (wedges, side) in self.wedges.iter_mut().zip(&sides.list).take(tabulated) {
                wedges.clear();
                wedges.tabulate(side, roots.clone(), watch)?;
            }
            match &mut self.shares {
                Some(shares) if W::Wide::MAY_BE_EXACT => {
                    shares.add((sides, &mut self.wedges), (roots, longest), watch)?
                }
                _ => add_totals((sides, &self.wedges), (roots, longest), &mut self.marks, totals, watch)?,
            }
        }
        Ok(())
    }
}

impl<W: Width, L: Lanes<W::Narrow>> Worker for WedgeWorker<'_, W, L> {
    fn work(&mut self, root: u32, _: &mut Stack, watch: &mut Watch) -> Result<()> {
        let (part, mut totals) = (self.counter.part, Counts::default());
        let batch = Batch::new(part, root);
        if self.wedges.is_empty() {
            self.prepare()?;
        }
        if batch.round != self.round {
            self.flush();
            self.round = batch.round;
        }
        if L::LEN > 1 {
            dispatch!(self.counter.level, _ => self.count(&batch, &mut totals, watch))?;
        } else {
            self.count(&batch, &mut totals, watch)?;
        }
        for (length, total) in
            (3..).zip(totals).filter(|(length, total)| part.lengths.contains(*length) && !total.is_zero())
        {
            let total = if batch.round == 0 { total } else { W::Wide::default() - total };
            W::add_to(total, &mut lock(self.tally), length, part.lengths.max);
        }
        Ok(())
    }

    fn flush(&mut self) {
        let WedgeCounter { part, ranking, sides, .. } = self.counter;
        if let Some(shares) = self.shares.as_mut().filter(|_| W::Wide::MAY_BE_EXACT) {
            let sign = if self.round == 0 { 1 } else { -1 };
            shares.hand_over(part, (&sides[self.round], ranking), sign, &mut lock(self.tally));
        }
    }
}
