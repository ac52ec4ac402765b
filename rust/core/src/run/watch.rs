//! The one thing that long computations poll.

use std::cell::Cell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};

/// The work between two looks at the clock. A unit is about a nanosecond.
const STRIDE: usize = 1 << 15;

/// The time between two questions to the host, whose answer may need a contended lock.
const HOST_INTERVAL: Duration = Duration::from_millis(40);

/// The least time between two pauses.
const PATIENCE: Duration = Duration::from_micros(100);

/// Before a pause for booking, work goes on for this many times as long as resuming it took, up to
/// the second.
const THRIFT: (u32, Duration) = (100, Duration::from_secs(20));

/// The last pause for booking comes this long before the deadline.
const LAST_CALL: Duration = Duration::from_millis(25);

/// What the threads of a run tell each other.
pub(super) struct Signals {
    deadline: Option<Instant>,
    stopped: OnceLock<Error>,
    /// Whether a thread is waiting for work.
    demand: AtomicBool,
}

impl Signals {
    pub fn new(timeout: Option<Duration>) -> Self {
        Self {
            deadline: timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            stopped: OnceLock::new(),
            demand: AtomicBool::new(false),
        }
    }

    pub fn outcome(&self) -> Result<()> {
        self.stopped.get().map_or(Ok(()), |error| Err(error.clone()))
    }
}

/// The program that called the library. It is only ever called on the calling thread.
pub trait Host {
    /// Whether to stop. This is asked many times a second.
    fn interrupted(&self) -> bool {
        false
    }

    /// Told the predicted time before a count starts, or zero if it will be over in an instant.
    fn begin(&self, _seconds: f64) {}

    /// Told before a count that is predicted to take over an hour, with the greatest length that
    /// would not.
    fn long_run(&self, _seconds: f64, _within_reach: usize) {}

    /// Whether the host wants to see to a piece of so many predicted seconds itself.
    fn takes(&self, _seconds: f64) -> bool {
        false
    }

    /// Gets the sums of a [`crate::Piece`] from a [`crate::Work`], by the first of the methods that
    /// has memory enough. `bytes` is what remains of the caller's memory limit.
    fn count(&self, _piece: &[u8], _methods: &[&str], _bytes: Option<usize>) -> Result<Vec<u8>> {
        Err(Error::Interrupted)
    }
}

/// A host that never interrupts.
impl Host for () {}

pub(super) struct Caller<'h> {
    pub host: &'h dyn Host,
    asked: Cell<Instant>,
}

impl<'h> Caller<'h> {
    pub fn new(host: &'h dyn Host) -> Self {
        Self { host, asked: Cell::new(Instant::now()) }
    }

    fn interrupts(&self, now: Instant) -> bool {
        if now < self.asked.get() + HOST_INTERVAL {
            return false;
        }
        self.asked.set(now);
        self.host.interrupted()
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
    host: Option<&'a Caller<'a>>,
    unchecked: usize,
    checked: usize,
    pause: Pause,
    wants_pause: bool,
    resumed: Option<Instant>,
    /// When to pause whatever the demand, and whether a slow resumption may put that off.
    due: Option<(Instant, bool)>,
}

impl<'a> Watch<'a> {
    pub(super) fn new(signals: &'a Signals, host: Option<&'a Caller<'a>>) -> Self {
        Self {
            signals,
            host,
            unchecked: 0,
            checked: 0,
            pause: Pause::Never,
            wants_pause: false,
            resumed: None,
            due: None,
        }
    }

    /// Reports about `work` nanoseconds of work, and fails if the run has to stop.
    #[inline(always)]
    pub fn tick(&mut self, work: usize) -> Result<()> {
        self.unchecked += work;
        if self.unchecked < STRIDE { Ok(()) } else { self.check() }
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
                self.pause_by(due.max(resumed + (THRIFT.0 * resumed.elapsed()).min(THRIFT.1)), false);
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

    /// Fails if the run has to stop.
    #[cold]
    pub fn check(&mut self) -> Result<()> {
        self.checked = self.checked.wrapping_add(std::mem::take(&mut self.unchecked));
        let now = Instant::now();
        if self.host.is_some_and(|host| host.interrupts(now)) {
            self.stop(Error::Interrupted);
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

    /// As [`Self::check`], but asks the host however lately it has been asked.
    pub fn check_now(&mut self) -> Result<()> {
        if self.host.is_some_and(|caller| caller.host.interrupted()) {
            self.stop(Error::Interrupted);
        }
        self.check()
    }

    pub(super) fn pause_at(&mut self, time: Instant) {
        (self.pause, self.wants_pause) = (Pause::At(time), false);
    }

    pub(super) fn pause_on_demand(&mut self) {
        let now = Instant::now();
        (self.pause, self.wants_pause, self.resumed) =
            (Pause::OnDemandAfter(now + PATIENCE), false, Some(now));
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

    /// Ends the run on every thread. The first reason stands.
    pub(super) fn stop(&self, reason: Error) {
        self.signals.stopped.get_or_init(|| reason);
    }
}
