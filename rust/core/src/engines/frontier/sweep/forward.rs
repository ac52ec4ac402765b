//! One sweep of one circuit, from its first vertex to its last.

use std::sync::Arc;

use super::backward::Trail;
use super::layout::Layout;
use super::limits::{SweepLimits, SweepMemory};
use super::page::{Page, StepLoad};
use super::saved::{SavedSweep, SweepProgress};
use super::stage::{Advance, Stage, is_spent};
use super::states::{Family, Fragments, Pairings, Pattern, State};
use super::steps::{Filter, SweepSteps, too_wide};
use super::tables::{Counts, Format, Table};
use crate::engines::frontier::circuit::Circuit;
use crate::engines::frontier::row::Sizes;
use crate::error::{Error, Result};
use crate::part::Part;
use crate::run::{RootCarry, Run};
use crate::simd::Level;

#[derive(Clone, Copy)]
pub(super) struct Sweep<'a> {
    pub part: &'a Part,
    pub circuit: &'a Circuit,
    pub format: Format,
    pub filters: &'a [Filter],
    pub bytes: usize,
    /// It stops once it has followed about so many moves.
    pub most_moves: f64,
    pub carry: Option<RootCarry<'a>>,
    pub level: Level,
    pub run: &'a Run<'a>,
}

#[derive(Default)]
pub(super) struct SweepOutcome {
    /// By cell of the tally. A cell may come more than once.
    pub counts: Vec<(usize, Counts)>,
    /// Of each step that was taken.
    pub loads: Vec<StepLoad>,
}

/// It is shown the loads so far, and the share of the way back that is done.
pub(super) type Report<'a> = &'a mut dyn FnMut(&[StepLoad], f64);

type Attempt = fn(&Sweep, SweepSteps, &mut SweepLimits, Report) -> Result<SweepOutcome>;

fn sweep<S: State>(
    sweep: &Sweep,
    steps: SweepSteps,
    limits: &mut SweepLimits,
    report: Report,
) -> Result<SweepOutcome> {
    sweep.with::<S>(steps, limits, report)
}

impl Sweep<'_> {
    /// The counts by cell. If the memory runs out, it takes the two groups of the next split in `reserve` in turn.
    pub fn count(
        &self,
        layout: &Layout,
        reserve: &[(u32, u8)],
        report: Report,
    ) -> Result<Vec<(usize, Counts)>> {
        let (turn, class) = match (self.run(layout, report), reserve.first()) {
            (Err(Error::Memory(_)), Some(&split)) => split,
            (outcome, _) => return Ok(outcome?.counts),
        };
        self.run.recover();
        self.carry.into_iter().for_each(RootCarry::clear);
        let mut counts = Vec::new();
        for is_odd in [false, true] {
            let filters = &[self.filters, &[Filter { turn, class, is_odd }]].concat();
            counts.extend(Sweep { filters, carry: None, ..*self }.count(layout, &reserve[1..], report)?);
        }
        Ok(counts)
    }

    /// Saved work has a layout of its own.
    pub fn run(&self, layout: &Layout, report: Report) -> Result<SweepOutcome> {
        let saved =
            self.carry.and_then(RootCarry::saved).map(|tables| SweepProgress::of(&*tables)).transpose()?;
        let layout = saved.as_ref().map_or(layout, |saved| &saved.layout);
        // Most graphs need few fragments, and short states are quicker.
        let attempts: &[Attempt] = match layout.ranking {
            Some(_) => &[sweep::<Pattern>],
            None => {
                &[sweep::<Fragments<2>>, sweep::<Fragments<4>>, sweep::<Fragments<8>>, sweep::<Fragments<64>>]
            }
        };
        for attempt in attempts {
            let mut steps = SweepSteps::new(self.part, self.circuit, layout, &mut self.run.watch())?;
            steps.filters = self.filters;
            if self.format.is_at_points() {
                steps.sizes = Sizes::from(0);
            }
            let mut limits = SweepLimits {
                sizes: steps.sizes,
                format: self.format,
                pairings: Pairings::new(
                    layout.ranking.as_ref().map_or(Family::All, |ranking| ranking.family),
                ),
                level: self.level,
                memory: SweepMemory { limit: self.bytes, threads: 1.into(), ..SweepMemory::default() },
                spare: Default::default(),
                is_crowded: false.into(),
            };
            let outcome = attempt(self, steps, &mut limits, report);
            if !limits.is_crowded.into_inner() {
                return outcome;
            }
        }
        Err(too_wide())
    }

    fn begin<S: State>(&self, steps: &mut SweepSteps, limits: &SweepLimits) -> Result<SavedSweep<S>> {
        if let Some(tables) = self.carry.and_then(RootCarry::saved) {
            let saved = SavedSweep::read(&*tables, limits, &mut self.run.watch())?;
            saved.progress.loads.iter().try_for_each(|_| steps.skip())?;
            return Ok(saved);
        }
        let first = match steps.first {
            _ if limits.sizes.min > limits.sizes.max => None,
            None => Some(S::EMPTY),
            Some(ends) if ends.contains(&0) => None,
            Some(ends) => Some(S::first(steps.graph.is_directed(), self.circuit.is_mirrored(), ends)),
        };
        let mut table = Table::new(self.format);
        table.begin_with_one()?;
        let layer = Arc::new(Vec::from_iter(first.map(|state| Page { states: vec![state], table })));
        Ok(SavedSweep { progress: SweepProgress::new(steps.layout), layer })
    }

    fn with<S: State>(
        &self,
        mut steps: SweepSteps,
        limits: &mut SweepLimits,
        report: Report,
    ) -> Result<SweepOutcome> {
        let SavedSweep { mut progress, mut layer } = self.begin::<S>(&mut steps, limits)?;
        if !progress.loads.is_empty() {
            report(&progress.loads, 0.0);
        }
        let goes_back = self.circuit.is_shared && self.format != Format::Absent;
        let (mut trail, mut workspaces, mut moves) = (Trail::default(), Vec::new(), 0.0);
        while steps.remaining() > 0 && !is_spent(&layer) && moves <= self.most_moves {
            let stage = Stage::new(&mut steps, &layer, limits, self.run)?;
            let Advance { layer: next, loads, closed } =
                stage.advance(&layer, (limits, trail.bytes()), &mut workspaces, self.run)?;
            let earlier = std::mem::replace(&mut layer, Arc::new(next));
            progress.add(closed);
            for load in loads {
                moves += load.moves + 50.0;
                progress.loads.push(load);
                report(&progress.loads, 0.0);
            }
            if goes_back {
                trail.push(stage, earlier, limits);
                continue;
            }
            if let Some(carry) = self.carry.filter(|_| progress.is_worth_keeping()) {
                carry.keep(Arc::new(SavedSweep { progress: progress.clone(), layer: layer.clone() }));
            }
            limits
                .spare
                .keep(Arc::into_inner(earlier).into_iter().flatten().map(|page| page.table.into_words()));
        }
        let (closed, mut loads) = progress.into_results();
        if is_spent(&layer) {
            loads.resize(loads.len() + steps.remaining(), StepLoad::default());
        }
        drop(layer);
        let mut counts =
            trail.go_back(limits, &mut workspaces, &mut |share| report(&loads, share), self.run)?;
        counts.extend(self.circuit.cell.map(|cell| (cell, closed)));
        Ok(SweepOutcome { counts, loads })
    }
}
