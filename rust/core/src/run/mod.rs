//! Runs jobs: threads, deadlines, interruption and memory.
//!
//! An engine sees none of this. It walks a tree below each root, keeps its place in a stack, and
//! reports its work to a [`Watch`], which may tell it to pause or to stop.

mod map;
mod memory;
mod queue;
mod shard;
mod watch;

use std::cell::OnceCell;
use std::num::NonZero;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

pub(crate) use memory::Memory;
pub use memory::require_memory;
pub(crate) use shard::{Shard, Stack};
pub(crate) use watch::Watch;

use crate::error::Result;
use crate::tally::Tally;
use queue::Queue;
pub use watch::Host;
use watch::{Caller, Signals};

/// A job that ends within this time is not worth starting threads for.
const SOLO: Duration = Duration::from_micros(500);

/// More threads than this are started only on a machine with as many cores.
const MOST_THREADS: usize = 64;

/// Work whose roots can be done in any order, on any thread, and added up.
pub(crate) trait Job: Sync {
    fn roots(&self) -> u32;

    /// The working memory of one thread, whose results go to `tally`.
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a>;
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
}

/// The resources of one call.
pub struct Run<'h> {
    threads: Option<NonZero<usize>>,
    cores: OnceCell<usize>,
    pub(crate) memory: Memory,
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

    pub(crate) fn threads(&self) -> usize {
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
    pub(crate) fn execute(&self, job: &dyn Job, tally: &Mutex<Tally>) -> Result<()> {
        let (mut worker, mut watch) = (job.worker(tally), self.watch());
        let mut shard = Shard::whole(job.roots());
        watch.pause_at(Instant::now() + SOLO);
        shard.advance(&mut *worker, &mut watch)?;
        if shard.is_done() {
            return Ok(());
        }
        let helpers = self.helpers();
        let queue = Queue::new(shard, helpers.map_or(0, ThreadPool::current_num_threads));
        match helpers {
            None => queue.serve(&mut *worker, watch),
            Some(pool) => pool.in_place_scope(|scope| {
                let (queue, signals) = (&queue, &self.signals);
                scope.spawn_broadcast(move |_, _| {
                    queue.serve(&mut *job.worker(tally), Watch::new(signals, None))
                });
                queue.serve(&mut *worker, watch);
            }),
        }
        self.signals.outcome()
    }
}

/// Locks a mutex. A panic elsewhere ends the run by itself, so poison needs no second report.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn unlock<T>(mutex: Mutex<T>) -> T {
    mutex.into_inner().unwrap_or_else(PoisonError::into_inner)
}
