//! Runs jobs: threads, deadlines, interruption and memory.
//!
//! An engine sees none of this. It walks a tree below each root, keeps its place in a stack, and
//! reports its work to a [`Watch`], which may tell it to pause or to stop.

mod ledger;
mod map;
mod memory;
mod queue;
mod shard;
mod watch;

use std::cell::OnceCell;
use std::num::NonZero;
use std::sync::{Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

pub(crate) use ledger::{Ledger, OpenShards, Sums};
pub(crate) use memory::Memory;
pub use memory::{default_memory_limit, require_memory};
pub use shard::Shard;
pub(crate) use shard::Stack;
pub(crate) use watch::Watch;

use crate::error::Result;
use crate::tally::Tally;
use queue::{NAP, Queue};
pub use watch::Host;
use watch::{Caller, Signals};

/// A job that ends within this time is not worth starting threads for.
const SOLO: Duration = Duration::from_micros(500);

/// More threads than this are started only on a machine with as many cores.
const MOST_THREADS: usize = 64;

/// Work whose roots can be done in any order, on any thread, and added up.
pub(crate) trait Job<S = Tally>: Sync {
    fn roots(&self) -> u32;

    /// The working memory of one thread, whose results go to `tally`.
    fn worker<'a>(&'a self, tally: &'a Mutex<S>) -> Box<dyn Worker + 'a>;
}

pub(crate) trait Worker {
    /// Works on a root, from the start if `stack` is empty and otherwise on what it names. Leaves
    /// `stack` empty when done. It may return earlier if the watch wants a pause.
    fn work(&mut self, root: u32, stack: &mut Stack, watch: &mut Watch) -> Result<()>;

    /// Adds to the tally whatever has not gone there yet.
    fn flush(&mut self) {}
}

/// What a count may use.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    /// By default, all the cores that the process may use.
    pub threads: Option<NonZero<usize>>,
    pub timeout: Option<Duration>,
    /// Bytes. By default, a share of the free memory.
    pub memory: Option<usize>,
    /// The cores to which the host sends its pieces, if it does.
    pub workers: Option<NonZero<usize>>,
    pub basis: Option<Basis>,
}

/// What to plan for, if the work is saved or sent away. It is the same each time that a count is
/// taken up, whatever the machine, so that the plan is the same too.
#[derive(Clone, Copy, Debug)]
pub struct Basis {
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
    pub(crate) basis: Option<Basis>,
    signals: Signals,
    caller: Caller<'h>,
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
            basis: limits.basis,
            signals: Signals::new(limits.timeout),
            caller: Caller::new(host),
            helpers: OnceCell::new(),
        }
    }

    /// A watch for the calling thread.
    pub(crate) fn watch(&self) -> Watch<'_> {
        Watch::new(&self.signals, Some(&self.caller))
    }

    pub(crate) fn host(&self) -> &dyn Host {
        self.caller.host
    }

    /// The working memory that each thread may use. Asking the system takes longer than a small
    /// count does, so one that needs only `wanted` bytes may be given less than is free.
    pub(crate) fn bytes_per_thread(&self, wanted: f64) -> usize {
        self.memory.surely_free(wanted as usize).unwrap_or_else(|| self.memory.unclaimed() / self.threads())
    }

    /// The same, as far as the plan is concerned.
    pub(crate) fn planned_bytes(&self, wanted: f64) -> usize {
        self.basis.map_or_else(|| self.bytes_per_thread(wanted), |basis| basis.bytes)
    }

    /// How many shards are worked on at once.
    pub(crate) fn cores(&self) -> usize {
        self.workers.map_or_else(|| self.threads(), NonZero::get)
    }

    pub fn threads(&self) -> usize {
        let cores =
            || *self.cores.get_or_init(|| std::thread::available_parallelism().map_or(1, NonZero::get));
        match self.threads.map(NonZero::get) {
            Some(threads) if threads <= MOST_THREADS => threads,
            Some(threads) => threads.min(cores().max(MOST_THREADS)),
            None => cores(),
        }
    }

    fn helpers(&self) -> Option<&ThreadPool> {
        let start = || {
            // If the system refuses more threads, the calling one does the work.
            let count = NonZero::new(self.threads() - 1)?;
            ThreadPoolBuilder::new().num_threads(count.get()).build().ok()
        };
        self.helpers.get_or_init(start).as_ref()
    }

    /// Does the whole job, adding its results to `tally`.
    pub(crate) fn execute<S: Send>(&self, job: &dyn Job<S>, tally: &Mutex<S>) -> Result<()> {
        let (mut worker, mut watch) = (job.worker(tally), self.watch());
        let mut shard = Shard::whole(job.roots());
        watch.pause_at(Instant::now() + SOLO);
        shard.advance(&mut *worker, &mut watch)?;
        if shard.is_done() {
            return Ok(());
        }
        let queue = Queue::new(vec![shard], self.helpers().map_or(0, ThreadPool::current_num_threads));
        self.with_helpers(|watch| queue.serve(&mut *worker, watch, None), &|watch| {
            queue.serve(&mut *job.worker(tally), watch, None)
        });
        self.signals.outcome()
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
                others(&mut Watch::new(signals, None));
            });
            own(&mut watch);
            // Only this thread hears of Ctrl-C, so it keeps listening until the others are done.
            while helpers.recv_timeout(NAP) == Err(mpsc::RecvTimeoutError::Timeout) && watch.check().is_ok() {
            }
        });
    }
}

/// Locks a mutex. A panic elsewhere ends the run by itself, so poison needs no second report.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn unlock<T>(mutex: Mutex<T>) -> T {
    mutex.into_inner().unwrap_or_else(PoisonError::into_inner)
}
