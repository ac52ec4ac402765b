//! A table of states with their counts, and how a step makes the next table of it.
//!
//! First the states alone are followed, which tells how long each new row of counts will be. Then
//! the rows are added up.

use std::sync::atomic::Ordering::Relaxed;

use hashbrown::HashTable;

use super::limits::SweepLimits;
use super::numbers::{PackedNumbers, WORDS_PER_STEP};
use super::state::{FrontierState, LinkableEnd, Move};
use super::steps::{SweepStep, too_wide};
use crate::error::Result;
use crate::memory;
use crate::ring::Number;
use crate::run::{Poll, Watch};

/// The counts of one state: those of `least`, `least + stride`, ... `most` vertices.
#[derive(Clone, Copy)]
pub(super) struct CountRow {
    start: usize,
    least: u32,
    most: u32,
}

impl CountRow {
    const EMPTY: Self = Self { start: 0, least: u32::MAX, most: 0 };

    pub fn is_empty(&self) -> bool {
        self.least > self.most
    }

    #[inline(always)]
    fn len(&self, stride: u32) -> usize {
        if self.is_empty() { 0 } else { 1 + ((self.most - self.least) >> (stride - 1)) as usize }
    }
}

#[derive(Clone, Default)]
pub(super) struct Page<const K: usize> {
    pub states: Vec<FrontierState<K>>,
    pub rows: Vec<CountRow>,
    pub numbers: PackedNumbers,
}

impl<const K: usize> Page<K> {
    pub fn first(state: FrontierState<K>, one: PackedNumbers) -> Self {
        Self { states: vec![state], rows: vec![CountRow { start: 0, least: 0, most: 0 }], numbers: one }
    }

    pub fn bytes(&self) -> usize {
        self.states.capacity() * (8 * K + size_of::<CountRow>()) + self.numbers.bytes()
    }

    /// Becomes a copy of some states, each named by its page and its place there.
    pub fn gather(
        &mut self,
        pages: &[Self],
        chosen: &[[u32; 2]],
        stride: u32,
        watch: &mut Watch,
    ) -> Result<()> {
        let formats = chosen.iter().map(|&[page, _]| &pages[page as usize].numbers);
        let widest = formats.max_by_key(|numbers| numbers.limbs).unwrap_or(&pages[0].numbers);
        self.numbers.reset(widest, 0, watch)?;
        self.states.clear();
        self.rows.clear();
        memory::reserve(&mut self.states, chosen.len())?;
        memory::reserve(&mut self.rows, chosen.len())?;
        let mut start = 0;
        for &[page, place] in chosen {
            let page = &pages[page as usize];
            let row = page.rows[place as usize];
            self.states.push(page.states[place as usize]);
            self.rows.push(CountRow { start, ..row });
            self.numbers.extend(&page.numbers, row.start, row.len(stride))?;
            start += row.len(stride);
            watch.after_steps(K + row.len(stride) / WORDS_PER_STEP)?;
        }
        Ok(())
    }
}

/// What a step came to.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct StepLoad {
    pub states: f64,
    pub moves: f64,
    /// The counts in the new rows.
    pub counts: f64,
}

/// The working memory of one thread.
#[derive(Default)]
pub(super) struct PageStepper {
    places: HashTable<u32>,
    linkable: Vec<LinkableEnd>,
    /// From which place to which.
    moves: Vec<(u32, u32, Move)>,
    /// The closed cycles, by their number of vertices.
    pub closed: Vec<Number>,
}

impl PageStepper {
    fn bytes(&self) -> usize {
        5 * self.places.capacity() + 16 * self.moves.capacity()
    }

    /// The first place of `new` serves for the cycles that close, and is left empty.
    pub fn step<const K: usize>(
        &mut self,
        (step, limits): (&SweepStep, &SweepLimits),
        [old, new]: [&mut Page<K>; 2],
        watch: &mut Watch,
    ) -> Result<StepLoad> {
        self.follow((step, limits), old, new, watch)?;
        let most_ways = new.rows.iter().map(|row| row.start).max().unwrap_or(0);
        let mut load = trim(step, limits, new, watch)?;
        load.moves = self.moves.len() as f64;
        if old.numbers.limbs == 0 {
            new.numbers.reset(&old.numbers, 0, watch)?;
            new.rows[0] = CountRow::EMPTY;
            return Ok(load);
        }

        let heaviest = step.weights.iter().map(Number::bits).max().unwrap_or(0);
        let limbs = old.numbers.limbs_for(most_ways.next_power_of_two().ilog2() as usize + 2 * heaviest);
        let widened = if limbs > old.numbers.limbs { old.bytes() / old.numbers.limbs * limbs } else { 0 };
        let grown = (8 * limbs * load.counts as usize).saturating_sub(new.numbers.bytes());
        limits.memory.check(self.bytes() + old.bytes() + new.bytes() + widened + grown)?;
        old.numbers.widen(limbs, watch)?;
        new.numbers.reset(&old.numbers, load.counts as usize, watch)?;
        let halve = |vertices: u32| (vertices >> (limits.stride - 1)) as usize;
        for &(from, to, Move { times, uses_vertex, links }) in &self.moves {
            let source = old.rows[from as usize];
            let target = new.rows[to as usize];
            let shift = u32::from(uses_vertex);
            let least = target.least.max(source.least + shift);
            let most = target.most.min(source.most + shift);
            if least <= most {
                let mut factor = Number::Small(times.into());
                if !step.weights.is_empty() {
                    factor =
                        links.iter().fold(factor, |factor, &class| &factor * &step.weights[class as usize]);
                }
                let terms = (&old.numbers, source.start + halve(least - shift - source.least));
                let count = 1 + halve(most - least);
                new.numbers.add(target.start + halve(least - target.least), terms, count, &factor);
                watch.after_steps(1 + count * limbs * (1 + heaviest / 32) / WORDS_PER_STEP)?;
            }
        }

        let closed = std::mem::replace(&mut new.rows[0], CountRow::EMPTY);
        self.closed.resize(self.closed.len().max(closed.most as usize + 1), Number::ZERO);
        for (place, vertices) in (closed.least..=closed.most).step_by(limits.stride as usize).enumerate() {
            self.closed[vertices as usize] += new.numbers.get(place);
        }
        Ok(load)
    }

    /// Grows the tables for so many more moves, at a time when that can be refused or interrupted.
    fn make_room<const K: usize>(
        &mut self,
        new: &mut Page<K>,
        moves: usize,
        watch: &mut Watch,
    ) -> Result<()> {
        memory::reserve(&mut self.moves, moves)?;
        memory::reserve(&mut new.states, moves)?;
        memory::reserve(&mut new.rows, moves)?;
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

    /// Finds the new states and the moves to them. For now a row's `start` counts the ways there.
    fn follow<const K: usize>(
        &mut self,
        (step, limits): (&SweepStep, &SweepLimits),
        old: &Page<K>,
        new: &mut Page<K>,
        watch: &mut Watch,
    ) -> Result<()> {
        // A sparse table is quicker, until clearing it takes longer than filling it.
        if !(2 * old.states.len()..16 * old.states.len() + 64).contains(&self.places.capacity()) {
            limits.memory.check(old.bytes() + 30 * old.states.len())?;
            self.places = HashTable::new();
            self.places.try_reserve(3 * old.states.len(), |_| 0).map_err(|_| memory::refused())?;
        }
        self.places.clear();
        self.moves.clear();
        new.states.clear();
        new.rows.clear();
        memory::reserve(&mut new.states, old.states.len())?;
        memory::reserve(&mut new.rows, old.states.len())?;
        new.states.push(FrontierState::EMPTY);
        new.rows.push(CountRow::EMPTY);
        let fewest = limits.sizes.min.saturating_sub(step.remaining) as u32;
        let most = limits.sizes.max as u32;
        let mut known = 0;
        for (from, (state, row)) in (0..).zip(old.states.iter().zip(&old.rows)) {
            if row.is_empty() {
                continue;
            }
            let (Self { places, linkable, moves, .. }, Page { states, rows, .. }) = (&mut *self, &mut *new);
            let before = moves.len();
            let found = state.successors(
                step,
                linkable,
                #[inline(always)]
                |state, way| {
                    let shift = u32::from(way.uses_vertex);
                    if row.most + shift < fewest || row.least + shift > most {
                        return;
                    }
                    let to = match state {
                        None => 0,
                        Some(state) => match places.find(state.hash(), |&to| states[to as usize] == state) {
                            Some(&to) => to,
                            None => {
                                states.push(state);
                                rows.push(CountRow::EMPTY);
                                let hash = |&to: &u32| states[to as usize].hash();
                                *places.insert_unique(state.hash(), states.len() as u32 - 1, hash).get()
                            }
                        },
                    };
                    let target = &mut rows[to as usize];
                    *target = CountRow {
                        start: target.start + way.times as usize,
                        least: target.least.min(row.least + shift),
                        most: target.most.max(row.most + shift),
                    };
                    moves.push((from, to, way));
                },
            );
            if found.is_err() {
                limits.is_crowded.store(true, Relaxed);
                return Err(too_wide());
            }
            watch.after_entries(1 + self.moves.len() - before)?;
            if from % 1024 == 1023 {
                // The vectors may be about to double, and places have 32 bits.
                let bytes = if new.states.len() < 1 << 31 {
                    self.bytes() + new.bytes() - new.numbers.bytes()
                } else {
                    usize::MAX / 8
                };
                limits.memory.check(old.bytes() + new.numbers.bytes() + 2 * bytes)?;
                let recent = self.moves.len() - std::mem::replace(&mut known, self.moves.len());
                self.make_room(new, 2 * recent, watch)?;
            }
        }
        Ok(())
    }
}

/// Cuts each row to the counts that can still end at a wanted size, and gives it its place.
fn trim<const K: usize>(
    step: &SweepStep,
    limits: &SweepLimits,
    page: &mut Page<K>,
    watch: &mut Watch,
) -> Result<StepLoad> {
    let (SweepLimits { sizes, stride, .. }, mut start, mut alive) = (limits, 0, 0);
    for (place, (state, row)) in page.states.iter().zip(&mut page.rows).enumerate() {
        watch.after_steps(1)?;
        let remaining = if place == 0 { 0 } else { step.remaining };
        let mut needed = state.len();
        if let Some(gaps) = &step.gaps
            && row.least as usize + needed <= sizes.max
            && row.most as usize + remaining > sizes.max
        {
            watch.after_steps(needed * needed)?;
            needed = gaps.least::<K>(state.ends(), state.len()) as usize;
        }
        if row.is_empty() || needed > remaining || row.least as usize + needed > sizes.max {
            *row = CountRow::EMPTY;
            continue;
        }
        // Both cuts are whole strides.
        let whole = |excess: usize| (excess as u32 + stride - 1) & !(stride - 1);
        let least = row.least + whole(sizes.min.saturating_sub(row.least as usize + remaining));
        let most = row.most - whole((row.most as usize + needed).saturating_sub(sizes.max));
        *row = CountRow { start, least, most };
        (start, alive) = (start + row.len(*stride), alive + usize::from(!row.is_empty()));
    }
    Ok(StepLoad { states: alive as f64, moves: 0.0, counts: start as f64 })
}
