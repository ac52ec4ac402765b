//! Some states with their counts, and how a step makes the next page of them.
//!
//! First the states alone are followed, which tells how long each new row of counts will be. Then
//! the rows are added up.

use hashbrown::HashTable;
use serde::{Deserialize, Serialize};

use super::limits::SweepLimits;
use super::states::{LinkableEnd, State, UNCHANGED};
use super::steps::SweepStep;
use super::tables::{Counts, Move, Row, Table, Transfer};
use crate::error::Result;
use crate::memory;
use crate::run::{Poll, Watch};
use crate::simd::{Simd, dispatch};

pub(super) struct Page<S> {
    pub states: Vec<S>,
    /// It has a row for each.
    pub table: Table,
}

impl<S> Default for Page<S> {
    fn default() -> Self {
        Self { states: Vec::new(), table: Table::default() }
    }
}

impl<S: State> Page<S> {
    pub fn bytes(&self) -> usize {
        self.states.capacity() * size_of::<S>() + self.table.bytes()
    }

    /// Becomes a copy of some states, each named by its page and its place there.
    pub fn gather(
        &mut self,
        pages: &[Self],
        chosen: &[[u32; 2]],
        limits: &SweepLimits,
        watch: &mut Watch,
    ) -> Result<()> {
        self.states.clear();
        memory::reserve(&mut self.states, chosen.len())?;
        self.states.extend(chosen.iter().map(|&[page, place]| pages[page as usize].states[place as usize]));
        let table = |page: u32| Some(&pages[page as usize].table);
        self.table.gather(table, chosen, (limits.format, limits.sizes.stride), watch)
    }
}

/// What a step came to.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct StepLoad {
    pub states: f64,
    pub moves: f64,
    /// The pairings that the new states stand for, and the counts of all those.
    pub pairings: f64,
    pub counts: f64,
}

impl StepLoad {
    pub fn plus(self, other: Self) -> Self {
        let (states, moves) = (self.states + other.states, self.moves + other.moves);
        Self { states, moves, pairings: self.pairings + other.pairings, counts: self.counts + other.counts }
    }
}

/// The working memory of one thread.
#[derive(Default)]
pub(super) struct PageStepper {
    places: HashTable<u32>,
    linkable: Vec<LinkableEnd>,
    /// Those of the last step.
    pub moves: Vec<Move>,
    /// What the thread holds beside this and the two pages.
    pub held: usize,
}

impl PageStepper {
    fn bytes(&self) -> usize {
        self.held + 5 * self.places.capacity() + size_of::<Move>() * self.moves.capacity()
    }

    /// The first place of `new` serves for the cycles that close, and is left empty. Those are returned.
    pub fn step<S: State>(
        &mut self,
        (step, limits): (&SweepStep, &SweepLimits),
        [old, new]: [&mut Page<S>; 2],
        watch: &mut Watch,
    ) -> Result<(StepLoad, Counts)> {
        let mut load = dispatch!(limits.level, simd => {
            self.follow((step, limits), old, new, watch)?;
            trim(simd, (step, limits), new, watch)
        })?;
        let (ways, numbers) = new.table.place_rows(limits.sizes.stride)?;
        (load.moves, load.counts) = (self.moves.len() as f64, numbers as f64);
        let held = self.bytes() + old.bytes() + new.bytes();
        let transfer =
            Transfer { moves: &self.moves, weights: &step.weights, is_backward: false, limits, held };
        transfer.apply([&mut old.table, &mut new.table], (ways, numbers), watch)?;
        Ok((load, new.table.take_first(limits.sizes.stride)))
    }

    /// Grows the tables for so many more moves, at a time when that can be refused or interrupted.
    #[inline(never)]
    fn make_room<S: State>(&mut self, new: &mut Page<S>, moves: usize, watch: &mut Watch) -> Result<()> {
        memory::reserve(&mut self.moves, moves)?;
        memory::reserve(&mut new.states, moves)?;
        memory::reserve(&mut new.table.rows, moves)?;
        if self.places.len() + moves > self.places.capacity() {
            let hash = |&place: &u32| new.states[place as usize].hash();
            let capacity = 2 * self.places.capacity() + moves;
            self.places = HashTable::new();
            self.places.try_reserve(capacity, hash).map_err(|_| memory::refused())?;
            for place in 1..new.states.len() as u32 {
                self.places.insert_unique(hash(&place), place, hash);
                watch.after_entries(1)?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn begin<S: State>(&mut self, old: &Page<S>, new: &mut Page<S>, limits: &SweepLimits) -> Result<()> {
        // A sparse table is quicker, until clearing it takes longer than filling it.
        if !(2 * old.states.len()..16 * old.states.len() + 64).contains(&self.places.capacity()) {
            limits.memory.check(self.held + old.bytes() + 30 * old.states.len())?;
            self.places = HashTable::new();
            self.places.try_reserve(3 * old.states.len(), |_| 0).map_err(|_| memory::refused())?;
        }
        self.places.clear();
        self.moves.clear();
        new.states.clear();
        new.table.rows.clear();
        memory::reserve(&mut new.states, old.states.len() + 1)?;
        memory::reserve(&mut new.table.rows, old.states.len() + 1)?;
        new.states.push(S::EMPTY);
        new.table.rows.push(Row::EMPTY);
        Ok(())
    }

    /// Finds the new states and the moves to them.
    #[inline(always)]
    fn follow<S: State>(
        &mut self,
        (step, limits): (&SweepStep, &SweepLimits),
        old: &Page<S>,
        new: &mut Page<S>,
        watch: &mut Watch,
    ) -> Result<()> {
        self.begin(old, new, limits)?;
        let (sizes, mut known) = (limits.sizes, 0);
        let fewest = sizes.min.saturating_sub(step.remaining as u32);
        for (from, (state, row)) in (0..).zip(old.states.iter().zip(&old.table.rows)) {
            let (Self { places, linkable, moves, .. }, Page { states, table }) = (&mut *self, &mut *new);
            let before = moves.len();
            if !row.is_empty() {
                let found = state.successors(
                    step,
                    linkable,
                    #[inline(always)]
                    |next, way| {
                        if row.most + way.shift() < fewest || row.least + way.shift() > sizes.max {
                            return;
                        }
                        let to = match next {
                            None => 0,
                            Some(next) => match places.find(next.hash(), |&to| states[to as usize] == next) {
                                Some(&to) => to,
                                None => {
                                    states.push(next);
                                    table
                                        .rows
                                        .push(Row { width: next.width(&limits.pairings), ..Row::EMPTY });
                                    let hash = |&to: &u32| states[to as usize].hash();
                                    *places.insert_unique(next.hash(), states.len() as u32 - 1, hash).get()
                                }
                            },
                        };
                        // Two ends can have been joined in the middle of any fragment, either way round.
                        let target = &mut table.rows[to as usize];
                        let is_join = way.map > UNCHANGED && target.width < row.width;
                        let ways = if is_join { 2 * state.fragments() as u32 } else { way.times };
                        target.receive(row, way.shift(), ways, sizes);
                        moves.push(Move { from, to, way });
                    },
                );
                found.map_err(|_| limits.crowded())?;
            }
            watch.after_entries(1 + self.moves.len() - before)?;
            if from % 1024 == 1023 {
                // The vectors may be about to double, and places have 32 bits.
                let growing = self.bytes() + new.states.capacity() * (size_of::<S>() + size_of::<Row>());
                let growing = if new.states.len() < 1 << 31 { growing - self.held } else { usize::MAX / 8 };
                limits.memory.check(self.bytes() + old.bytes() + new.bytes() + growing)?;
                let recent = self.moves.len() - std::mem::replace(&mut known, self.moves.len());
                self.make_room(new, 2 * recent, watch)?;
            }
        }
        Ok(())
    }
}

/// Cuts each row to the counts that can still end at a wanted size.
#[inline(always)]
fn trim<S: State>(
    simd: impl Simd,
    (step, limits): (&SweepStep, &SweepLimits),
    page: &mut Page<S>,
    watch: &mut Watch,
) -> Result<StepLoad> {
    let (sizes, mut alive, mut pairings) = (limits.sizes, 0, 0);
    for (place, (state, row)) in page.states.iter().zip(&mut page.table.rows).enumerate() {
        watch.after_steps(1)?;
        let (mut needed, remaining) =
            (state.fragments() as u32, if place == 0 { 0 } else { step.remaining as u32 });
        let is_other = |&(class, is_odd): &(u8, bool)| {
            (state.ends().filter(|&end| end == class).count() % 2 == 1) != is_odd
        };
        if row.is_empty() || step.filters.iter().any(is_other) {
            *row = Row::EMPTY;
            continue;
        }
        if let Some(gaps) = &step.gaps
            && row.least + needed <= sizes.max
            && row.most + remaining > sizes.max
        {
            watch.after_steps((needed * needed) as usize)?;
            needed = state.fewest(simd, gaps) as u32;
        }
        row.trim([needed, remaining], sizes);
        if !row.is_empty() {
            (alive, pairings) = (alive + 1, pairings + row.width as usize);
        }
    }
    Ok(StepLoad { states: f64::from(alive), pairings: pairings as f64, ..StepLoad::default() })
}
