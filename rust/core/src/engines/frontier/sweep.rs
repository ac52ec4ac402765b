//! Drives the states through all steps, on all threads.
//!
//! A few steps in a row disturb only a few classes. States that differ in their numbers of ends of
//! the other classes cannot meet on the way. So they are sorted into groups, and each group takes
//! those steps by itself, on one thread and within its cache.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::limits::{Halt, Room, Rules};
use super::numbers::Numbers;
use super::page::{Load, Page, Stepper};
use super::state::State;
use super::steps::{Step, Steps, too_wide};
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

pub(super) struct Outcome {
    /// By number of vertices.
    pub counts: Vec<Number>,
    /// Of each step that was taken.
    pub loads: Vec<Load>,
}

type Report<'a> = &'a mut dyn FnMut(&[Load]);

impl Sweep<'_> {
    /// Most graphs need few fragments, and short states are quicker. `report` is shown the loads so far.
    pub fn run(&self, steps: impl Fn() -> Result<Steps>, report: Report) -> Result<Outcome> {
        for attempt in [Self::with::<2>, Self::with::<4>, Self::with::<8>, Self::with::<64>] {
            match attempt(self, steps()?, report) {
                Ok(outcome) => return Ok(outcome),
                Err(Halt::Failed(error)) => return Err(error),
                Err(Halt::Crowded) => {}
            }
        }
        Err(too_wide())
    }

    fn with<const K: usize>(&self, mut steps: Steps, report: Report) -> std::result::Result<Outcome, Halt> {
        let room = Room { limit: self.bytes, held: 0.into(), scratch: 0.into(), threads: 1.into() };
        let rules = Rules { sizes: steps.sizes, stride: steps.stride, room };
        let first = match steps.first {
            None => Some(State::EMPTY),
            Some(ends) => {
                (!ends.contains(&0)).then(|| State::<K>::first(steps.is_directed(), self.is_lone, ends))
            }
        };
        let mut pages = Vec::from_iter(first.map(|state| Page::first(state, Numbers::one(self.kind))));
        let (mut workers, mut loads, mut moves) = (Vec::<(Stepper, [Page<K>; 2])>::new(), Vec::new(), 0.0);
        while steps.remaining() > 0
            && !pages.is_empty()
            && !rules.sizes.is_empty()
            && moves <= self.most_moves
        {
            let held: usize = pages.iter().map(Page::bytes).sum();
            let states = pages.iter().map(|page| page.states.len()).sum();
            let (stage, is_calm) = self.stage(&mut steps, states, held.div_ceil(GROUP_BYTES))?;
            let groups = groups(&pages, &is_calm, held.div_ceil(GROUP_BYTES), &mut self.run.watch())?;
            rules.room.held.store(held + 12 * states, Relaxed);
            let threads = if groups.len() > 1 { self.run.threads().min(groups.len()) } else { 1 };
            rules.room.threads.store(threads, Relaxed);

            let crowded = AtomicBool::new(false);
            let to_error = |halt| match halt {
                Halt::Failed(error) => error,
                Halt::Crowded => {
                    crowded.store(true, Relaxed);
                    too_wide()
                }
            };
            let results = self.run.map(
                groups.len(),
                (&mut workers, Default::default),
                |(stepper, [old, new]), group, watch| {
                    old.gather(&pages, &groups[group], rules.stride, watch)?;
                    let (mut loads, mut page) = (Vec::new(), Page::default());
                    for (place, step) in stage.iter().enumerate() {
                        // The last page is kept, so it gets memory of its own.
                        let new = if place + 1 == stage.len() { &mut page } else { &mut *new };
                        loads.push(stepper.step((step, &rules), [old, new], watch).map_err(to_error)?);
                        if place + 1 < stage.len() {
                            std::mem::swap(old, new);
                        }
                    }
                    page.states.shrink_to_fit();
                    page.rows.shrink_to_fit();
                    rules.room.held.fetch_add(page.bytes(), Relaxed);
                    Ok((page, loads))
                },
            );
            let results =
                results.map_err(|error| if crowded.into_inner() { Halt::Crowded } else { error.into() })?;
            for place in 0..stage.len() {
                let sum =
                    |field: fn(&Load) -> f64| results.iter().map(|(_, loads)| field(&loads[place])).sum();
                loads.push(Load {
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
        if pages.is_empty() || rules.sizes.is_empty() {
            loads.resize(loads.len() + steps.remaining(), Load::default());
        }
        let mut counts = vec![Number::ZERO; rules.sizes.max + 1];
        for (stepper, _) in workers {
            counts.iter_mut().zip(stepper.closed).for_each(|(count, closed)| *count += closed);
        }
        Ok(Outcome { counts, loads })
    }

    /// The next steps, as many as leave enough classes calm to tell so many groups apart.
    fn stage(&self, steps: &mut Steps, states: usize, groups: usize) -> Result<(Vec<Step>, [bool; 256])> {
        let (mut stage, mut is_calm, mut watch) = (Vec::new(), [false; 256], self.run.watch());
        steps.live().for_each(|class| is_calm[class as usize] = true);
        let wanted = (groups.next_power_of_two().ilog2() as usize).min(2 * steps.live().count() / 3);
        // A small table may grow quickly, and a trial must stop in time.
        let most = if groups == 1 || self.kind.is_none() { 2 } else { MOST_STEPS };
        while steps.remaining() > 0 && stage.len() < most {
            let calm = |class: u8| is_calm[class as usize];
            if !stage.is_empty()
                && steps.live().filter(|&class| calm(class)).count()
                    < wanted + steps.linked().filter(|&class| calm(class)).count()
            {
                break;
            }
            let mut step = steps.advance()?;
            step.disturbed().for_each(|class| is_calm[class as usize] = false);
            if steps.is_bounded() && steps.work_of_gaps() < 400 * states {
                step.gaps = Some(steps.gaps(&mut watch)?);
            }
            stage.push(step);
        }
        Ok((stage, is_calm))
    }
}

/// The states that are alive, in up to `count` groups by their ends of calm classes. Largest first.
fn groups<const K: usize>(
    pages: &[Page<K>],
    is_calm: &[bool; 256],
    count: usize,
    watch: &mut Watch,
) -> Result<Vec<Vec<[u32; 2]>>> {
    let (mut groups, mut rng) = (vec![Vec::new(); count], fastrand::Rng::with_seed(1));
    let codes =
        if count == 1 { [0; 256] } else { is_calm.map(|is_calm| if is_calm { rng.u32(..) } else { 0 }) };
    for (number, page) in (0..).zip(pages) {
        for (place, (state, _)) in
            (0..).zip(page.states.iter().zip(&page.rows)).filter(|(_, (_, row))| !row.is_empty())
        {
            let code =
                state.ends().flatten().fold(0u32, |sum, class| sum.wrapping_add(codes[class as usize]));
            let group = &mut groups[((u64::from(code) * count as u64) >> 32) as usize];
            memory::reserve(group, 1)?;
            group.push([number, place]);
            watch.after_steps(K)?;
        }
    }
    groups.retain(|group| !group.is_empty());
    groups.sort_by_key(|group| Reverse(group.len()));
    Ok(groups)
}
