//! Runs a counter: threads, shards, the deadline, the memory limit and saved state.
//!
//! An engine sees none of this. It walks a tree below each root, keeps its place in a stack, and
//! reports its work to a [`Watch`], which may tell it to pause or to stop.

mod aside;
mod carry;
mod commit;
mod host;
mod map;
mod pace;
mod partial;
mod progress;
mod queue;
mod shard;
mod watch;

use std::cell::{Cell, OnceCell};
use std::num::NonZero;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, mpsc};
use std::time::{Duration, Instant};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

pub use carry::Tables;
pub(crate) use carry::{Carry, RootCarry};
pub(crate) use commit::OpenShards;
pub(crate) use host::LONG;
pub use host::{Host, HostedPart};
pub use pace::Pace;
pub(crate) use partial::PartialCount;
pub(crate) use progress::Profile;
pub use shard::Shard;
pub(crate) use shard::Stack;
pub(crate) use watch::Watch;

use crate::error::{Error, Result};
pub(crate) use crate::locks::{lock, unlock};
use crate::memory::{Memory, allocator};
pub(crate) use crate::poll::Poll;
use crate::system;
use crate::tally::Tally;
use pace::Stopwatch;
use progress::Progress;
use queue::{NAP, Queue};
use watch::Signals;

/// The time between two questions to the host, whose answer may need a contended lock.
const HOST_INTERVAL: Duration = Duration::from_millis(40);

/// A count that ends within this time is not worth starting threads for.
const SOLO: Duration = Duration::from_micros(500);

/// More threads than this are started only on a machine with as many cores.
const MOST_THREADS: usize = 64;

/// With more threads than this, a hastier plan would lose more than it saves.
const MOST_HASTE: usize = 4;

/// A method that has been set up for a part. Its roots can be done in any order, on any thread.
pub(crate) trait Counter<S = Tally>: Sync {
    /// The working memory of one thread, whose results go to `tally`.
    fn worker<'a>(&'a self, tally: &'a Mutex<S>) -> Box<dyn Worker + 'a>;
}

pub(crate) trait Worker {
    /// Works on a root, from the start if `stack` is empty and otherwise on what it names. Leaves
    /// `stack` empty when done. It may return earlier if the watch wants a pause.
    fn work(&mut self, root: u32, stack: &mut Stack, watch: &mut Watch) -> Result<()>;

    /// About the share of a root's work that a stack names. A worker that pauses has to tell.
    fn share(&mut self, _root: u32, _stack: &Stack, _watch: &mut Watch) -> Result<f64> {
        Ok(1.0)
    }

    /// Adds to the tally whatever has not gone there yet. It is asked before a commit, and at the end.
    fn flush(&mut self) {}

    /// At every pause. A worker that is slow to flush, and holds no more for waiting, may do nothing.
    fn pause(&mut self) {
        self.flush();
    }
}

/// What a count may use.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    /// By default, all the cores that the process may use.
    pub threads: Option<NonZero<usize>>,
    pub timeout: Option<Duration>,
    /// Bytes. By default, a share of the free memory.
    pub memory: Option<usize>,
    /// The cores to which the host sends its tasks, if it does.
    pub workers: Option<NonZero<usize>>,
    pub planned_for: Option<Machine>,
}

/// What to plan for, if the work is saved or sent away. It is the same each time that a count is
/// taken up, whatever the machine, so that the plan is the same too.
#[derive(Clone, Copy, Debug)]
pub struct Machine {
    /// The cores that share the shards, and the threads of the calling process.
    pub cores: usize,
    pub threads: usize,
    /// The working memory of each core.
    pub bytes: usize,
}

/// The resources of one call.
pub struct Run<'h> {
    threads: Option<NonZero<usize>>,
    cores: OnceCell<usize>,
    pub(crate) memory: Memory,
    workers: Option<NonZero<usize>>,
    pub(crate) planned_for: Option<Machine>,
    signals: Signals,
    host: &'h dyn Host,
    asked: Cell<Instant>,
    /// Runs while a method is held to its forecast.
    stopwatch: Cell<Option<Stopwatch>>,
    /// Where the present count's progress starts in that of the call, and its share of it.
    stage: Cell<[f64; 2]>,
    /// What the calling thread held before the call.
    held_before: isize,
    /// Whether this thread works for the caller's, which can leave it behind.
    is_aside: bool,
    /// The threads beside the calling one. They belong to the call because rayon's global pool
    /// does not survive a fork.
    helpers: OnceCell<Option<ThreadPool>>,
}

impl<'h> Run<'h> {
    pub fn new(limits: Limits, host: &'h dyn Host) -> Self {
        Self {
            threads: limits.threads,
            cores: OnceCell::new(),
            memory: Memory::new(limits.memory),
            workers: limits.workers,
            planned_for: limits.planned_for,
            signals: Signals::new(limits.timeout),
            host,
            asked: Cell::new(Instant::now()),
            stopwatch: Cell::new(None),
            stage: Cell::new([0.0, 1.0]),
            held_before: allocator::held_by_thread(),
            is_aside: false,
            helpers: OnceCell::new(),
        }
    }

    /// A watch for the calling thread.
    pub(crate) fn watch(&self) -> Watch<'_> {
        Watch::new(&self.signals, Some(self))
    }

    pub(crate) fn host(&self) -> &dyn Host {
        self.host
    }

    /// What the calling thread sees to for all: the host, the memory limit and the pace.
    fn review(&self, now: Instant) -> Result<()> {
        if now >= self.asked.get() + HOST_INTERVAL {
            let is_interrupted = self.is_interrupted();
            // From its answer, or a slow host would be asked again at once, and leave no time for work.
            self.asked.set(Instant::now());
            if is_interrupted {
                return Err(Error::Interrupted);
            }
        }
        self.memory.admit(self.held())?;
        let share = || lock(&self.signals.progress).done;
        match self.stopwatch.get().and_then(|stopwatch| stopwatch.verdict(now, || self.threads(), share)) {
            Some(nanoseconds) => Err(Error::Overdue { nanoseconds }),
            None => Ok(()),
        }
    }

    fn is_interrupted(&self) -> bool {
        let share = lock(&self.signals.progress).share();
        self.host.interrupted(self.staged(share))
    }

    /// Does one of so many counts, which have equal shares of the progress.
    pub(crate) fn stage<T>(&self, place: usize, count: usize, work: impl FnOnce() -> T) -> T {
        self.stage.set([place as f64 / count as f64, 1.0 / count as f64]);
        self.begin(0.0);
        work()
    }

    fn staged(&self, share: f64) -> f64 {
        let [start, width] = self.stage.get();
        start + width * share
    }

    /// The bytes that the call has allocated and not freed.
    fn held(&self) -> usize {
        let own = allocator::held_by_thread().wrapping_sub(self.held_before);
        own.wrapping_add(self.signals.held_by_helpers.load(Relaxed)).max(0) as usize
    }

    /// Holds the call to the caller's memory limit from now on. The copies of the graph that it has
    /// made so far are left out, and as much again for the engines' own.
    pub(crate) fn enforce_memory_limit(&self) {
        self.memory.exempt(2 * self.held().saturating_sub(self.memory.claimed()));
    }

    /// Starts the progress of a count whose parts are predicted to take so long together.
    pub(crate) fn begin(&self, nanoseconds: f64) {
        *lock(&self.signals.progress) = Progress::of_parts(nanoseconds);
    }

    pub(crate) fn begin_part(&self, nanoseconds: f64) {
        lock(&self.signals.progress).next_part(nanoseconds);
    }

    /// Forgets what has been done of the present part, which has a new forecast.
    pub(crate) fn restart_part(&self, nanoseconds: f64) {
        let left = lock(&self.signals.progress).restart_part(nanoseconds);
        let seconds = left / 1e9 / self.cores() as f64;
        self.host.expect(seconds);
        if seconds > LONG {
            self.host.long_run(seconds, None);
        }
    }

    /// Says that a share of the present part is done. It is for work that has no shards.
    pub(crate) fn report(&self, share: f64) {
        lock(&self.signals.progress).done = share;
    }

    pub(crate) fn span(&self) -> [f64; 2] {
        lock(&self.signals.progress).span().map(|share| self.staged(share))
    }

    fn follow(&self, profile: Profile) {
        let mut progress = lock(&self.signals.progress);
        (progress.profile, progress.done) = (profile, 0.0);
    }

    /// Does `work`, unless it falls behind its pace. If that or memory ends it, the run can go on.
    pub(crate) fn attempt<T>(&self, pace: Pace, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let outer = self.stopwatch.replace((!pace.is_free()).then(|| Stopwatch::start(pace)));
        let outcome = work();
        self.stopwatch.set(outer);
        if outcome.is_err() {
            self.recover();
        }
        outcome
    }

    /// Lets the run go on after it has been short of memory, or behind its pace.
    pub(crate) fn recover(&self) {
        self.signals.recover();
        self.memory.recover();
    }

    /// Whether it may have much less memory than the first call on its checkpoint had.
    pub(crate) fn is_cramped(&self) -> bool {
        let planned = |machine: Machine| machine.bytes.saturating_mul(machine.threads);
        self.workers.is_some()
            || self.planned_for.is_some_and(|machine| self.memory.limit() < planned(machine) / 4 * 3)
    }

    /// The working memory that each thread may use. Asking the system takes longer than a small
    /// count does, so one that needs only `wanted` bytes may be given less than is free.
    pub(crate) fn bytes_per_thread(&self, wanted: f64) -> usize {
        self.memory.surely_free(wanted as usize).unwrap_or_else(|| self.memory.unclaimed() / self.threads())
    }

    /// The same, as far as the plan is concerned.
    pub(crate) fn planned_bytes(&self, wanted: f64) -> usize {
        self.planned_for.map_or_else(|| self.bytes_per_thread(wanted), |machine| machine.bytes)
    }

    /// The cores to which the host sends its tasks, if it does.
    pub(crate) fn workers(&self) -> Option<usize> {
        self.workers.map(NonZero::get)
    }

    /// How many shards are worked on at once.
    pub(crate) fn cores(&self) -> usize {
        self.workers.map_or_else(|| self.threads(), NonZero::get)
    }

    /// Planning has one thread, so it gets this share of the time that it would on one core. The plan of work
    /// that is saved or sent away must not depend on the threads.
    pub(crate) fn planning_share(&self) -> f64 {
        if self.planned_for.is_some() { 1.0 } else { 1.0 / self.threads().min(MOST_HASTE) as f64 }
    }

    pub fn threads(&self) -> usize {
        let cores = || *self.cores.get_or_init(system::cores);
        let wanted = match self.threads.map(NonZero::get) {
            Some(threads) if threads <= MOST_THREADS => threads,
            Some(threads) => threads.min(cores().max(MOST_THREADS)),
            None => cores(),
        };
        wanted.min(self.memory.most_threads())
    }

    fn helpers(&self) -> Option<&ThreadPool> {
        let start = || {
            // If the system refuses more threads, the calling one does the work.
            let count = NonZero::new(self.threads() - 1)?;
            ThreadPoolBuilder::new().num_threads(count.get()).build().ok()
        };
        self.helpers.get_or_init(start).as_ref()
    }

    /// Does all the roots of a `profile`, and adds their results to `tally`. Unless they are predicted to take
    /// many `nanoseconds`, the other threads start only when those turn out to be worth it.
    pub(crate) fn execute<S: Send>(
        &self,
        counter: &dyn Counter<S>,
        (profile, nanoseconds): (&Profile, f64),
        tally: &Mutex<S>,
    ) -> Result<()> {
        self.follow(profile.clone());
        let (mut worker, mut watch) = (counter.worker(tally), self.watch());
        let mut shard = Shard::whole(profile.roots());
        if nanoseconds < 4.0 * SOLO.as_nanos() as f64 {
            watch.pause_at(Instant::now() + SOLO);
            shard.advance(&mut *worker, &mut watch)?;
        }
        if shard.is_done() {
            worker.flush();
            return Ok(());
        }
        let queue = Queue::new(vec![shard], self.helpers().map_or(0, ThreadPool::current_num_threads));
        self.with_helpers(|watch| queue.serve(&mut *worker, watch, None), &|watch| {
            queue.serve(&mut *counter.worker(tally), watch, None)
        });
        self.signals.outcome()
    }

    /// The same with one worker, which finds its own use for the other threads.
    pub(crate) fn execute_alone(&self, worker: &mut dyn Worker, profile: &Profile) -> Result<()> {
        self.follow(profile.clone());
        let (mut shard, mut watch) = (Shard::whole(profile.roots()), self.watch());
        while !shard.is_done() {
            watch.pause_at(Instant::now() + NAP);
            shard.advance(worker, &mut watch)?;
        }
        worker.flush();
        Ok(())
    }

    fn on_all_threads(&self, serve: &(dyn Fn(&mut Watch) + Sync)) {
        self.with_helpers(serve, serve);
    }

    /// Runs `own` on this thread and `others` on each of the rest.
    fn with_helpers(&self, own: impl FnOnce(&mut Watch), others: &(dyn Fn(&mut Watch) + Sync)) {
        let mut watch = self.watch();
        let Some(pool) = self.helpers() else { return own(&mut watch) };
        pool.in_place_scope(|scope| {
            let ((alive, helpers), signals) = (mpsc::channel::<()>(), &self.signals);
            scope.spawn_broadcast(move |_, _| {
                let _alive = &alive;
                let mut watch = Watch::new(signals, None);
                others(&mut watch);
                watch.report_memory();
            });
            own(&mut watch);
            // Only this thread hears of Ctrl-C, so it keeps listening until the others are done.
            while helpers.recv_timeout(NAP) == Err(mpsc::RecvTimeoutError::Timeout) && watch.check().is_ok() {
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Notes when it has answered.
    struct Slow(Cell<Option<Instant>>);

    impl Host for Slow {
        fn interrupted(&self, _share: f64) -> bool {
            std::thread::sleep(HOST_INTERVAL);
            self.0.set(Some(Instant::now()));
            false
        }
    }

    #[test]
    fn a_slow_host_leaves_time_for_work() {
        let host = Slow(Cell::new(None));
        let run = Run::new(Limits::default(), &host);
        std::thread::sleep(HOST_INTERVAL);
        run.review(Instant::now()).unwrap();
        run.review(host.0.take().unwrap()).unwrap();
        assert_eq!(host.0.get(), None);
    }
}
