//! Keeps account of a job, so that it can be saved at any moment and taken up elsewhere.
//!
//! Each thread adds up by itself, and a few times a second books its sums together with what is
//! left of its shard. So the booked sums and the open shards always make up the whole answer.

use std::collections::HashSet;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::queue::Queue;
use super::{Job, Profile, Run, Shard, Watch, Worker, lock};
use crate::error::{Error, Result};

/// The time between a thread's bookings, unless they are dear.
const INTERVAL: Duration = Duration::from_millis(250);

/// Work goes on for this many times as long as a booking took.
const THRIFT: u32 = 200;

/// Results that add up.
pub(crate) trait Sums: Send {
    /// Sums of the same kind, all zero.
    fn blank(&self) -> Self;

    fn absorb(&mut self, other: Self);

    /// In the stored form, which must stay readable.
    fn to_bytes(&self) -> Result<Vec<u8>>;

    /// Adds nothing if it fails.
    fn add_bytes(&mut self, bytes: &[u8]) -> Result<()>;
}

/// The shards of a job that are not done, and the sums of the others.
pub(crate) struct Ledger<S> {
    /// Locked first, and for as long as the sums are changed or read.
    pub open: OpenShards,
    pub sums: Mutex<S>,
}

pub(crate) struct OpenShards(Mutex<HashSet<Shard>>);

impl OpenShards {
    /// Puts `new` shards in the place of `old` ones, provided that `book` succeeds.
    pub fn exchange(&self, old: &[Shard], new: &[Shard], book: impl FnOnce() -> Result<()>) -> Result<()> {
        let mut open = lock(&self.0);
        if !old.iter().all(|shard| open.contains(shard)) {
            return Err(Error::Invalid("a shard was handed in twice".into()));
        }
        book()?;
        old.iter().for_each(|shard| _ = open.remove(shard));
        open.extend(new.iter().filter(|shard| !shard.is_done()).cloned());
        Ok(())
    }

    /// The shards in the order of the search, and what `read` finds at the same moment.
    pub fn list<T>(&self, read: impl FnOnce() -> T) -> (Vec<Shard>, T) {
        let open = lock(&self.0);
        let mut shards = Vec::from_iter(open.iter().cloned());
        shards.sort_by_cached_key(Shard::levels);
        (shards, read())
    }
}

impl<S: Sums> Ledger<S> {
    pub fn new(shards: Vec<Shard>, sums: S) -> Self {
        let open = shards.into_iter().filter(|shard| !shard.is_done()).collect();
        Self { open: OpenShards(Mutex::new(open)), sums: Mutex::new(sums) }
    }

    /// Tells the run how the work lies among the roots, and how much of it is done. Returns that share.
    /// The `job` is needed if its workers can pause within a root.
    pub fn take_stock(&self, job: Option<&dyn Job<S>>, profile: Profile, run: &Run) -> Result<f64> {
        run.follow(profile);
        let (shards, own, mut watch) = (self.open.list(|| ()).0, self.blank(), run.watch());
        let mut worker = job.filter(|_| shards.iter().any(Shard::is_begun)).map(|job| job.worker(&own));
        let open = shards.iter().map(|shard| shard.share(worker.as_deref_mut(), &mut watch));
        let done = 1.0 - open.sum::<Result<f64>>()?;
        watch.credit(done);
        Ok(done.clamp(0.0, 1.0))
    }

    /// Does the open shards: all of them on all threads, or for a `slice` of time on this one.
    pub fn work_off(&self, job: &dyn Job<S>, slice: Option<Duration>, run: &Run) -> Result<()> {
        if slice.is_some() {
            let own = self.blank();
            return self.work_alone(&mut *job.worker(&own), &own, slice, run);
        }
        let queue = Queue::new(self.open.list(|| ()).0, run.threads() - 1);
        run.on_all_threads(&|watch| {
            let own = self.blank();
            queue.serve(&mut *job.worker(&own), watch, Some(Clerk::new(&self.open, &|| self.book(&own))));
        });
        run.signals.outcome()
    }

    /// Does the open shards with one worker, whose results go to `own`.
    pub fn work_alone(
        &self,
        worker: &mut dyn Worker,
        own: &Mutex<S>,
        slice: Option<Duration>,
        run: &Run,
    ) -> Result<()> {
        let (book, mut watch) = (|| self.book(own), run.watch());
        let mut clerk = Clerk::new(&self.open, &book);
        let end = slice.map(|slice| Instant::now() + slice);
        for mut shard in self.open.list(|| ()).0 {
            while !shard.is_done() {
                clerk.advance(&mut shard, worker, &mut watch, end)?;
                if end.is_some_and(|end| Instant::now() >= end) {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    pub fn blank(&self) -> Mutex<S> {
        Mutex::new(lock(&self.sums).blank())
    }

    fn book(&self, own: &Mutex<S>) {
        let mut own = lock(own);
        let blank = own.blank();
        lock(&self.sums).absorb(std::mem::replace(&mut own, blank));
    }
}

/// One thread's dealings with a ledger.
pub(super) struct Clerk<'a> {
    open: &'a OpenShards,
    book: &'a dyn Fn(),
    interval: Duration,
}

impl<'a> Clerk<'a> {
    fn new(open: &'a OpenShards, book: &'a dyn Fn()) -> Self {
        Self { open, book, interval: INTERVAL }
    }

    /// Works until a pause, which comes by `end`, and books what was done.
    pub fn advance(
        &mut self,
        shard: &mut Shard,
        worker: &mut dyn Worker,
        watch: &mut Watch,
        end: Option<Instant>,
    ) -> Result<()> {
        let (before, due) = (shard.clone(), Instant::now() + self.interval);
        watch.pause_on_demand();
        watch.pause_by(end.map_or(due, |end| end.min(due)), shard.is_begun());
        shard.advance(worker, watch)?;
        let start = Instant::now();
        self.open.exchange(&[before], std::slice::from_ref(shard), || {
            (self.book)();
            Ok(())
        })?;
        // One slow booking may be chance.
        self.interval = (THRIFT * start.elapsed()).clamp(INTERVAL, 2 * self.interval);
        Ok(())
    }

    /// As [`Shard::split`].
    pub fn split(&self, shard: &mut Shard) -> Result<Option<Shard>> {
        let before = shard.clone();
        let Some(half) = shard.split() else { return Ok(None) };
        self.open.exchange(&[before], &[shard.clone(), half.clone()], || Ok(()))?;
        Ok(Some(half))
    }
}
