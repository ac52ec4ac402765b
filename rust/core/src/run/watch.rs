//! The one thing that long computations poll.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicIsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::progress::Progress;
use super::{Poll, Run, lock};
use crate::error::{Error, Result};
use crate::memory::allocator;

/// The work between two looks at the clock. A unit is about a nanosecond.
const STRIDE: usize = 1 << 15;

/// The least time between two pauses.
const LEAST_STINT: Duration = Duration::from_micros(100);

/// Before a pause to commit, work goes on for this many times as long as resuming it took, within a limit.
const WORK_PER_RESUMPTION: u32 = 100;
const MOST_POSTPONED: Duration = Duration::from_secs(20);

/// The last pause to commit comes this long before the deadline.
const LAST_CALL: Duration = Duration::from_millis(25);

/// What the threads of a run tell each other.
pub(super) struct Signals {
    deadline: Option<Instant>,
    is_stopped: AtomicBool,
    reason: Mutex<Option<Error>>,
    pub progress: Mutex<Progress>,
    /// The bytes that the threads beside the calling one have allocated and not freed.
    pub held_by_helpers: AtomicIsize,
    /// Whether a thread is waiting for work.
    demand: AtomicBool,
}

impl Signals {
    pub fn new(timeout: Option<Duration>) -> Self {
        Self {
            deadline: timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            is_stopped: AtomicBool::new(false),
            reason: Mutex::new(None),
            progress: Mutex::default(),
            held_by_helpers: AtomicIsize::new(0),
            demand: AtomicBool::new(false),
        }
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub fn outcome(&self) -> Result<()> {
        if self.is_stopped.load(Relaxed) { lock(&self.reason).clone().map_or(Ok(()), Err) } else { Ok(()) }
    }

    /// Ends the work on every thread. The first reason stands.
    pub fn stop(&self, reason: Error) {
        lock(&self.reason).get_or_insert(reason);
        self.is_stopped.store(true, Relaxed);
    }

    /// Lets work go on, if all that stopped it was the failure of one method.
    pub fn recover(&self) {
        let mut reason = lock(&self.reason);
        reason.take_if(|reason| matches!(reason, Error::Memory(_) | Error::Overdue { .. }));
        self.is_stopped.store(reason.is_some(), Relaxed);
    }
}

enum Pause {
    Never,
    At(Instant),
    OnDemandAfter(Instant),
}

/// One thread's view of the run.
pub(crate) struct Watch<'a> {
    signals: &'a Signals,
    /// Only on the calling thread.
    run: Option<&'a Run<'a>>,
    /// On the others, what the thread held when it last reported.
    held: isize,
    /// The root at hand, and the share of the part that [`Self::reach`] has credited for it.
    pub(super) root: u32,
    advanced: f64,
    unchecked: usize,
    checked: usize,
    pause: Pause,
    wants_pause: bool,
    resumed: Option<Instant>,
    /// When to pause whatever the demand, and whether a slow resumption may put that off.
    due: Option<(Instant, bool)>,
}

impl<'a> Watch<'a> {
    pub(super) fn new(signals: &'a Signals, run: Option<&'a Run<'a>>) -> Self {
        Self {
            signals,
            run,
            held: allocator::held_by_thread(),
            root: 0,
            advanced: 0.0,
            unchecked: 0,
            checked: 0,
            pause: Pause::Never,
            wants_pause: false,
            resumed: None,
            due: None,
        }
    }

    /// The run, on the calling thread. A worker with threads of its own is always on that one.
    pub fn run(&self) -> Option<&'a Run<'a>> {
        self.run
    }

    /// Polls after a pass over so many vertices and arcs, which does not count as [`Self::work`].
    pub fn after_pass(&mut self, size: usize) -> Result<()> {
        if size < STRIDE / 16 { Ok(()) } else { self.check() }
    }

    /// Says that the worker has found its place in a root. After a resumption, the next pause waits
    /// several times as long as that took, or the worker might never get any further.
    #[inline]
    pub fn ready(&mut self) {
        if let Some(resumed) = self.resumed.take()
            && let Pause::OnDemandAfter(time) = &mut self.pause
        {
            (*time, self.wants_pause) = (*time + 4 * resumed.elapsed(), false);
            if let Some((due, true)) = self.due {
                // The last call may come too late for a worker that is slow to reach a pause.
                let most =
                    self.signals.time_left().map_or(MOST_POSTPONED, |left| MOST_POSTPONED.min(left / 2));
                self.pause_by(due.max(resumed + (WORK_PER_RESUMPTION * resumed.elapsed()).min(most)), false);
            }
        }
    }

    /// All the work that has been reported.
    pub fn work(&self) -> usize {
        self.checked.wrapping_add(self.unchecked)
    }

    /// Whether the worker should return at the next point from which it can resume.
    #[inline(always)]
    pub fn wants_pause(&self) -> bool {
        self.wants_pause
    }

    /// Has what is done committed before the next root begins.
    pub fn pause_now(&mut self) {
        (self.due, self.wants_pause) = (Some((Instant::now(), false)), true);
    }

    /// As [`Self::check`], but asks the host however lately it has been asked.
    pub fn check_now(&mut self) -> Result<()> {
        if self.run.is_some_and(Run::is_interrupted) {
            self.stop(Error::Interrupted);
        }
        self.check()
    }

    /// Says that a `share` of the root at hand is done. It is for workers that cannot pause.
    pub fn reach(&mut self, share: f64) {
        let mut progress = lock(&self.signals.progress);
        let advanced = share * progress.profile.share(self.root..self.root + 1);
        progress.done += advanced - std::mem::replace(&mut self.advanced, advanced);
    }

    /// Credits a share of the part, in the place of what [`Self::reach`] has.
    pub(super) fn credit(&mut self, share: f64) {
        lock(&self.signals.progress).done += share - std::mem::take(&mut self.advanced);
    }

    pub(super) fn share_of(&self, roots: std::ops::Range<u32>) -> f64 {
        lock(&self.signals.progress).profile.share(roots)
    }

    pub(super) fn report_memory(&mut self) {
        if self.run.is_none() {
            let growth = allocator::held_by_thread().wrapping_sub(self.held);
            self.held = self.held.wrapping_add(growth);
            if growth != 0 {
                self.signals.held_by_helpers.fetch_add(growth, Relaxed);
            }
        }
    }

    pub(super) fn pause_at(&mut self, time: Instant) {
        (self.pause, self.wants_pause) = (Pause::At(time), false);
    }

    pub(super) fn pause_on_demand(&mut self) {
        let now = Instant::now();
        (self.pause, self.wants_pause, self.resumed) =
            (Pause::OnDemandAfter(now + LEAST_STINT), false, Some(now));
    }

    /// Also pauses at `time`, or just before the deadline. `resumes` if the worker has to find its place.
    pub(super) fn pause_by(&mut self, time: Instant, resumes: bool) {
        let left = self.signals.deadline.map(|deadline| (deadline, deadline - Instant::now()));
        let last_call = left.map_or(time, |(deadline, left)| deadline - LAST_CALL.min(left / 2));
        self.due = Some((time.min(last_call), resumes));
    }

    pub(super) fn set_demand(&self, demand: bool) {
        self.signals.demand.store(demand, Relaxed);
    }

    pub(super) fn stop(&self, reason: Error) {
        self.signals.stop(reason);
    }
}

impl Poll for Watch<'_> {
    #[inline(always)]
    fn tick(&mut self, nanoseconds: usize) -> Result<()> {
        self.unchecked += nanoseconds;
        if self.unchecked < STRIDE { Ok(()) } else { self.check() }
    }

    #[cold]
    fn check(&mut self) -> Result<()> {
        self.checked = self.checked.wrapping_add(std::mem::take(&mut self.unchecked));
        let now = Instant::now();
        self.report_memory();
        if let Some(Err(error)) = self.run.map(|run| run.review(now)) {
            self.stop(error);
        }
        if self.signals.deadline.is_some_and(|deadline| now >= deadline) {
            self.stop(Error::Timeout);
        }
        self.wants_pause |= match self.pause {
            Pause::Never => false,
            Pause::At(time) => now >= time,
            Pause::OnDemandAfter(time) => now >= time && self.signals.demand.load(Relaxed),
        } || self.due.is_some_and(|(due, _)| now >= due);
        self.signals.outcome()
    }
}
