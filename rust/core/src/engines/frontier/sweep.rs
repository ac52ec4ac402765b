//! Drives the states through all steps, on all threads.
//!
//! A few steps in a row disturb only a few classes. States that differ in their numbers of ends of
//! the other classes cannot meet on the way. So they are sorted into groups, and each group takes
//! those steps by itself, on one thread and within its cache.

use std::cmp::Reverse;
use std::sync::atomic::Ordering::Relaxed;

use super::limits::{SweepLimits, SweepMemory};
use super::numbers::PackedNumbers;
use super::page::{Page, PageStepper, StepLoad};
use super::state::FrontierState;
use super::steps::{SweepStep, SweepSteps, too_wide};
use crate::error::Result;
use crate::memory;
use crate::ring::{Kind, Number};
use crate::run::{Poll, Run, Watch};

/// The size to aim at for a group.
const GROUP_BYTES: usize = 512 << 10;

const MOST_STEPS: usize = 12;

pub(super) struct Sweep<'a> {
    /// Of the counts. With none, only the states are followed.
    pub kind: Option<Kind>,
    /// Whether the first fragment is one vertex.
    pub is_lone: bool,
    pub bytes: usize,
    /// The sweep stops once it has followed about so many moves.
    pub most_moves: f64,
    pub run: &'a Run<'a>,
}

pub(super) struct SweepOutcome {
    /// By number of vertices.
    pub counts: Vec<Number>,
    /// Of each step that was taken.
    pub loads: Vec<StepLoad>,
}

/// A thread's stepper, and the two pages between which it steps.
type Workspace<const K: usize> = (PageStepper, [Page<K>; 2]);

type Report<'a> = &'a mut dyn FnMut(&[StepLoad]);

impl Sweep<'_> {
    /// Most graphs need few fragments, and short states are quicker. `report` is shown the loads so far.
    pub fn run(&self, steps: impl Fn() -> Result<SweepSteps>, report: Report) -> Result<SweepOutcome> {
        for attempt in [Self::with::<2>, Self::with::<4>, Self::with::<8>, Self::with::<64>] {
            let steps = steps()?;
            let memory = SweepMemory { limit: self.bytes, threads: 1.into(), ..SweepMemory::default() };
            let limits =
                SweepLimits { sizes: steps.sizes, stride: steps.stride, memory, is_crowded: false.into() };
            let outcome = attempt(self, steps, &limits, report);
            if !limits.is_crowded.into_inner() {
                return outcome;
            }
        }
        Err(too_wide())
    }

    fn with<const K: usize>(
        &self,
        mut steps: SweepSteps,
        limits: &SweepLimits,
        report: Report,
    ) -> Result<SweepOutcome> {
        let first = match steps.first {
            _ if limits.sizes.is_empty() => None,
            None => Some(FrontierState::EMPTY),
            Some(ends) if ends.contains(&0) => None,
            Some(ends) => Some(FrontierState::<K>::first(steps.graph.is_directed(), self.is_lone, ends)),
        };
        let mut pages = Vec::from_iter(first.map(|state| Page::first(state, PackedNumbers::one(self.kind))));
        let mut workers = Vec::<Workspace<K>>::new();
        let (mut loads, mut moves) = (Vec::new(), 0.0);
        while steps.remaining() > 0 && !pages.is_empty() && moves <= self.most_moves {
            let held: usize = pages.iter().map(Page::bytes).sum();
            let states = pages.iter().map(|page| page.states.len()).sum();
            let (stage, is_undisturbed) = self.stage(&mut steps, states, held.div_ceil(GROUP_BYTES))?;
            let groups = groups(&pages, &is_undisturbed, held.div_ceil(GROUP_BYTES), &mut self.run.watch())?;
            limits.memory.held.store(held + 12 * states, Relaxed);
            let threads = if groups.len() > 1 { self.run.threads().min(groups.len()) } else { 1 };
            limits.memory.threads.store(threads, Relaxed);

            let take_stage = |(stepper, [old, new]): &mut Workspace<K>, group: usize, watch: &mut Watch| {
                old.gather(&pages, &groups[group], limits.stride, watch)?;
                let (mut loads, mut page) = (Vec::new(), Page::default());
                for (place, step) in stage.iter().enumerate() {
                    // The last page is kept, so it gets memory of its own.
                    let new = if place + 1 == stage.len() { &mut page } else { &mut *new };
                    loads.push(stepper.step((step, limits), [old, new], watch)?);
                    if place + 1 < stage.len() {
                        std::mem::swap(old, new);
                    }
                }
                page.states.shrink_to_fit();
                page.rows.shrink_to_fit();
                limits.memory.held.fetch_add(page.bytes(), Relaxed);
                Ok((page, loads))
            };
            let results = self.run.map(groups.len(), (&mut workers, Default::default), take_stage)?;
            for place in 0..stage.len() {
                let sum =
                    |field: fn(&StepLoad) -> f64| results.iter().map(|(_, loads)| field(&loads[place])).sum();
                loads.push(StepLoad {
                    states: sum(|load| load.states),
                    moves: sum(|load| load.moves),
                    counts: sum(|load| load.counts),
                });
                moves += loads[loads.len() - 1].moves + 50.0;
                report(&loads);
            }
            pages = results.into_iter().map(|result| result.0).collect();
            pages.retain(|page| page.rows.iter().any(|row| !row.is_empty()));
        }
        if pages.is_empty() {
            loads.resize(loads.len() + steps.remaining(), StepLoad::default());
        }
        let mut counts = vec![Number::ZERO; limits.sizes.max + 1];
        for (stepper, _) in workers {
            counts.iter_mut().zip(stepper.closed).for_each(|(count, closed)| *count += closed);
        }
        Ok(SweepOutcome { counts, loads })
    }

    /// The next steps, as many as leave enough classes undisturbed to tell so many groups apart.
    fn stage(
        &self,
        steps: &mut SweepSteps,
        states: usize,
        groups: usize,
    ) -> Result<(Vec<SweepStep>, [bool; 256])> {
        let (mut stage, mut is_undisturbed, mut watch) = (Vec::new(), [false; 256], self.run.watch());
        steps.live().for_each(|class| is_undisturbed[class as usize] = true);
        let wanted = (groups.next_power_of_two().ilog2() as usize).min(2 * steps.live().count() / 3);
        // A small table may grow quickly, and a trial must stop in time.
        let most = if groups == 1 || self.kind.is_none() { 2 } else { MOST_STEPS };
        while steps.remaining() > 0 && stage.len() < most {
            let undisturbed = |class: u8| is_undisturbed[class as usize];
            if !stage.is_empty()
                && steps.live().filter(|&class| undisturbed(class)).count()
                    < wanted + steps.linked().filter(|&class| undisturbed(class)).count()
            {
                break;
            }
            let mut step = steps.advance()?;
            step.disturbed().for_each(|class| is_undisturbed[class as usize] = false);
            if steps.is_bounded() && steps.work_of_gaps() < 400 * states {
                step.gaps = Some(steps.gaps(&mut watch)?);
            }
            stage.push(step);
        }
        Ok((stage, is_undisturbed))
    }
}

/// The states that are alive, in up to `count` groups by their ends of undisturbed classes. Largest first.
fn groups<const K: usize>(
    pages: &[Page<K>],
    is_undisturbed: &[bool; 256],
    count: usize,
    watch: &mut Watch,
) -> Result<Vec<Vec<[u32; 2]>>> {
    let (mut groups, mut rng) = (vec![Vec::new(); count], fastrand::Rng::with_seed(1));
    let codes = is_undisturbed.map(|is_used| if is_used && count != 1 { rng.u32(..) } else { 0 });
    for (number, page) in (0..).zip(pages) {
        let places = (0..).zip(page.states.iter().zip(&page.rows));
        for (place, (state, _)) in places.filter(|(_, (_, row))| !row.is_empty()) {
            let code =
                state.ends().flatten().fold(0u32, |sum, class| sum.wrapping_add(codes[class as usize]));
            let group = &mut groups[((u64::from(code) * count as u64) >> 32) as usize];
            memory::reserve(group, 1)?;
            group.push([number, place]);
            watch.after_steps(K)?;
        }
    }
    Ok(largest_first(groups))
}

/// Leaves out the empty ones. It stands apart so that the sort is compiled once for all sizes of state.
fn largest_first(mut groups: Vec<Vec<[u32; 2]>>) -> Vec<Vec<[u32; 2]>> {
    groups.retain(|group| !group.is_empty());
    groups.sort_by_key(|group| Reverse(group.len()));
    groups
}
