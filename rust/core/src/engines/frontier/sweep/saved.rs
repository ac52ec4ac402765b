//! A sweep between two stages, as a checkpoint keeps it: a piece for its progress, and one for each page.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::layout::Layout;
use super::limits::SweepLimits;
use super::page::{Page, StepLoad};
use super::stage::Layer;
use super::states::State;
use super::tables::{Counts, Table};
use crate::error::Result;
use crate::ring::Number;
use crate::run::{Poll, Tables, Watch};
use crate::stored;

/// A sweep is kept once it has added this many counts for each number and step that keeping it copies.
const WORK_PER_COPY: f64 = 300.0;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct SweepProgress {
    pub layout: Arc<Layout>,
    /// Of each step that has been taken.
    pub loads: Vec<StepLoad>,
    /// The cycles that have closed, as [`Counts`] has them.
    closed: Vec<Number>,
    #[serde(skip)]
    kept_steps: usize,
    #[serde(skip)]
    unkept_work: f64,
}

impl SweepProgress {
    pub fn new(layout: &Layout) -> Self {
        let layout = Arc::new(layout.clone());
        Self { layout, loads: Vec::new(), closed: Vec::new(), kept_steps: 0, unkept_work: 0.0 }
    }

    pub fn of(tables: &dyn Tables) -> Result<Self> {
        if tables.pieces() == 0 { Err(stored::unfit()) } else { stored::decode(&tables.piece(0)?) }
    }

    pub fn add(&mut self, closed: Counts) {
        for (place, count) in closed {
            self.closed.resize(self.closed.len().max(place as usize + 1), Number::ZERO);
            self.closed[place as usize] += count;
        }
    }

    pub fn is_worth_keeping(&mut self) -> bool {
        let recent = &self.loads[std::mem::replace(&mut self.kept_steps, self.loads.len())..];
        self.unkept_work += recent.iter().map(|load| load.counts + 30.0 * load.moves).sum::<f64>();
        let is_due = self.unkept_work > WORK_PER_COPY * (self.loads.len() + self.closed.len()) as f64;
        self.unkept_work *= f64::from(!is_due);
        is_due
    }

    pub fn into_results(self) -> (Counts, Vec<StepLoad>) {
        ((0..).zip(self.closed).filter(|(_, count)| !count.is_zero()).collect(), self.loads)
    }
}

pub(super) struct SavedSweep<S> {
    pub progress: SweepProgress,
    pub layer: Arc<Layer<S>>,
}

impl<S: State> Tables for SavedSweep<S> {
    fn pieces(&self) -> usize {
        1 + self.layer.len()
    }

    fn piece(&self, place: usize) -> Result<Vec<u8>> {
        let Some(page) = place.checked_sub(1).map(|page| &self.layer[page]) else {
            return stored::encode(&self.progress);
        };
        let states = Vec::from_iter(page.states.iter().flat_map(State::words).copied());
        stored::encode(&(S::EMPTY.words().len(), states, page.table.stored()))
    }
}

impl<S: State> SavedSweep<S> {
    pub fn read(tables: &dyn Tables, limits: &SweepLimits, watch: &mut Watch) -> Result<Self> {
        let read_page = |place: usize| {
            watch.check()?;
            let (each, words, table): (usize, Vec<u64>, _) = stored::decode(&tables.piece(place)?)?;
            let states =
                words.chunks(each.max(1)).map(|words| S::from_words(words).map_err(|_| limits.crowded()));
            let states: Vec<S> = states.collect::<Result<_>>()?;
            let table = Table::from_stored(table, limits.format, limits.sizes.stride)?;
            (states.len() == table.rows.len()).then_some(Page { states, table }).ok_or_else(stored::unfit)
        };
        let layer = Arc::new((1..tables.pieces()).map(read_page).collect::<Result<_>>()?);
        Ok(Self { progress: SweepProgress::of(tables)?, layer })
    }
}
