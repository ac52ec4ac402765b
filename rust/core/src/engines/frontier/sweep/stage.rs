//! Takes all states through a few steps, on all threads.
//!
//! A few steps in a row disturb only a few classes. States that differ in their numbers of ends of
//! the other classes cannot meet on the way. So they are sorted into groups, and each group takes
//! those steps by itself, on one thread and within its cache.

use std::cmp::Reverse;
use std::sync::atomic::Ordering::Relaxed;

use super::limits::SweepLimits;
use super::page::{Page, PageStepper, StepLoad};
use super::states::State;
use super::steps::{SweepStep, SweepSteps};
use super::tables::{Counts, Format};
use crate::error::Result;
use crate::memory;
use crate::run::{Poll, Run, Watch};

/// The size to aim at for a group.
const GROUP_BYTES: usize = 512 << 10;

const MOST_STEPS: usize = 12;

/// The share of a sweep's memory that its maps of pairings may keep from one stage to the next.
const MAPS: usize = 8;

/// All the states between two stages, a page for each group of the first.
pub(super) type Layer<S> = Vec<Page<S>>;

/// Some states of a layer, each named by its page and its place there.
pub(super) type Group = Vec<[u32; 2]>;

/// A thread's stepper, and the two pages between which it steps.
pub(super) type Workspace<S> = (PageStepper, [Page<S>; 2]);

pub(super) struct Stage {
    pub steps: Vec<SweepStep>,
    is_undisturbed: [bool; 256],
    groups: usize,
    bytes: usize,
}

/// What a stage leaves: the next layer, the load of each step, and the cycles that have closed.
pub(super) struct Advance<S> {
    pub layer: Layer<S>,
    pub loads: Vec<StepLoad>,
    pub closed: Counts,
}

pub(super) fn bytes_of<S: State>(layer: &[Page<S>]) -> usize {
    layer.iter().map(Page::bytes).sum()
}

pub(super) fn is_spent<S>(layer: &[Page<S>]) -> bool {
    layer.iter().all(|page| page.table.rows.iter().all(|row| row.is_empty()))
}

impl Stage {
    /// The next steps, as many as leave enough classes undisturbed to tell the layer's groups apart.
    pub fn new<S: State>(
        steps: &mut SweepSteps,
        layer: &[Page<S>],
        limits: &SweepLimits,
        run: &Run,
    ) -> Result<Self> {
        let groups = bytes_of(layer).div_ceil(GROUP_BYTES.min(limits.memory.limit / 64).max(1));
        let states = layer.iter().map(|page| page.states.len()).sum();
        // A small table may grow quickly, and a trial must stop in time.
        let most = if groups == 1 || limits.format == Format::Absent { 2 } else { MOST_STEPS };
        Ok(Self { bytes: bytes_of(layer), ..Self::of_size(steps, (states, groups), most, &mut run.watch())? })
    }

    /// In proportion to its time.
    pub fn work(&self) -> f64 {
        (self.bytes * self.steps.len()) as f64
    }

    fn of_size(
        steps: &mut SweepSteps,
        (states, groups): (usize, usize),
        most: usize,
        watch: &mut Watch,
    ) -> Result<Self> {
        let (mut taken, mut is_undisturbed) = (Vec::new(), [false; 256]);
        steps.live().for_each(|class| is_undisturbed[class as usize] = true);
        let wanted = (groups.next_power_of_two().ilog2() as usize).min(2 * steps.live().count() / 3);
        while steps.remaining() > 0 && taken.len() < most {
            let undisturbed = |class: u8| is_undisturbed[class as usize];
            if !taken.is_empty()
                && steps.live().filter(|&class| undisturbed(class)).count()
                    < wanted + steps.linked().filter(|&class| undisturbed(class)).count()
            {
                break;
            }
            let mut step = steps.advance()?;
            step.disturbed().for_each(|class| is_undisturbed[class as usize] = false);
            if steps.is_bounded() && steps.work_of_gaps() < 400 * states {
                step.gaps = Some(steps.gaps(watch)?);
            }
            taken.push(step);
        }
        Ok(Self { steps: taken, is_undisturbed, groups: groups.min(states).max(1), bytes: 0 })
    }

    /// The states that are alive, by their ends of undisturbed classes. The largest group comes first. The
    /// sweep holds so many `other` bytes beside the layer.
    pub fn groups<S: State>(
        &self,
        layer: &[Page<S>],
        (limits, other): (&mut SweepLimits, usize),
        run: &Run,
    ) -> Result<Vec<Group>> {
        let (count, mut watch) = (self.groups, run.watch());
        let (mut groups, mut rng, mut states) = (vec![Vec::new(); count], fastrand::Rng::with_seed(1), 0);
        let codes = self.is_undisturbed.map(|is_used| if is_used && count != 1 { rng.u32(..) } else { 0 });
        for (number, page) in (0..).zip(layer) {
            let places = (0..).zip(page.states.iter().zip(&page.table.rows));
            for (place, (state, _)) in places.filter(|(_, (_, row))| !row.is_empty()) {
                let ends = state.ends().take_while(|_| count != 1);
                let code = ends.fold(0u32, |sum, class| sum.wrapping_add(codes[class as usize]));
                let group = &mut groups[((u64::from(code) * count as u64) >> 32) as usize];
                memory::reserve(group, 1)?;
                group.push([number, place]);
                watch.after_steps(size_of::<S>() / 4)?;
            }
            states += page.states.len();
        }
        let (groups, memory) = (largest_first(groups), &limits.memory);
        let maps = limits.pairings.shrink_to(memory.limit / MAPS);
        memory.held.store(other + maps + bytes_of(layer) + 12 * states, Relaxed);
        memory.threads.store(if groups.len() > 1 { run.threads().min(groups.len()) } else { 1 }, Relaxed);
        Ok(groups)
    }

    pub fn advance<S: State>(
        &self,
        layer: &[Page<S>],
        (limits, other): (&mut SweepLimits, usize),
        workspaces: &mut Vec<Workspace<S>>,
        run: &Run,
    ) -> Result<Advance<S>> {
        let (groups, limits) = (self.groups(layer, (limits, other), run)?, &*limits);
        let take_steps = |(stepper, [old, new]): &mut Workspace<S>, group: usize, watch: &mut Watch| {
            old.gather(layer, &groups[group], limits, watch)?;
            let (mut outcomes, mut page) = (Vec::new(), Page::default());
            for (place, step) in self.steps.iter().enumerate() {
                // The last page is kept, so it gets memory of its own.
                let new = if place + 1 == self.steps.len() { &mut page } else { &mut *new };
                outcomes.push(stepper.step((step, limits), [old, new], watch)?);
                if place + 1 < self.steps.len() {
                    std::mem::swap(old, new);
                }
            }
            page.states.shrink_to_fit();
            page.table.rows.shrink_to_fit();
            limits.memory.held.fetch_add(page.bytes(), Relaxed);
            Ok((page, outcomes))
        };
        let loads = vec![StepLoad::default(); self.steps.len()];
        let mut advance = Advance { layer: Vec::new(), loads, closed: Counts::new() };
        for (page, outcomes) in run.map(groups.len(), (workspaces, Default::default), take_steps)? {
            advance.layer.push(page);
            for (sum, (load, closed)) in advance.loads.iter_mut().zip(outcomes) {
                *sum = sum.plus(load);
                advance.closed.extend(closed);
            }
        }
        Ok(advance)
    }
}

/// Leaves out the empty ones. It stands apart so that the sort is compiled once for all kinds of state.
fn largest_first(mut groups: Vec<Group>) -> Vec<Group> {
    groups.retain(|group| !group.is_empty());
    groups.sort_by_key(|group| Reverse(group.len()));
    groups
}
