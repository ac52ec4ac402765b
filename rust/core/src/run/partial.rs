//! A count that can be saved at any moment, and taken up elsewhere.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::commit::{Committer, OpenShards};
use super::queue::Queue;
use super::{Counter, Profile, Run, Shard, lock};
use crate::error::Result;
use crate::stored;
use crate::tally::Mergeable;

/// The shards of a part that are not done, and the tally of the others.
pub(crate) struct PartialCount<S> {
    roots: u32,
    /// Locked first, and for as long as the tally is changed or read.
    pub open: OpenShards,
    pub tally: Mutex<S>,
}

impl<S: Mergeable> PartialCount<S> {
    /// By default all the roots are open.
    pub fn new(roots: u32, shards: Option<Vec<Shard>>, tally: S) -> Result<Self> {
        let shards = shards.unwrap_or_else(|| vec![Shard::whole(roots)]);
        if !shards.iter().all(|shard| shard.lies_within(roots)) {
            return Err(stored::unfit());
        }
        let open = shards.into_iter().filter(|shard| !shard.is_done()).collect();
        Ok(Self { roots, open: OpenShards(Mutex::new(open)), tally: Mutex::new(tally) })
    }

    /// Tells the run how the work lies among the roots, and how much of it is done. Returns that share.
    /// A `counter` is needed for the shards that are begun.
    pub fn measure(
        &self,
        counter: Option<&dyn Counter<S>>,
        profile: Option<&Profile>,
        run: &Run,
    ) -> Result<f64> {
        run.follow(profile.cloned().unwrap_or_else(|| Profile::even(self.roots)));
        let (shards, own, mut watch) = (self.open.list(|| ()).0, self.blank(), run.watch());
        let mut worker =
            counter.filter(|_| shards.iter().any(Shard::is_begun)).map(|counter| counter.worker(&own));
        let open = shards.iter().map(|shard| shard.share(worker.as_deref_mut(), &mut watch));
        let done = 1.0 - open.sum::<Result<f64>>()?;
        watch.credit(done);
        Ok(done.clamp(0.0, 1.0))
    }

    /// Does the open shards: all of them on all threads, or for a `slice` of time on this one.
    pub fn advance(&self, counter: &dyn Counter<S>, slice: Option<Duration>, run: &Run) -> Result<()> {
        if slice.is_some() {
            return self.advance_alone(counter, slice, run);
        }
        let queue = Queue::new(self.open.list(|| ()).0, run.threads() - 1);
        run.on_all_threads(&|watch| {
            let own = self.blank();
            queue.serve(
                &mut *counter.worker(&own),
                watch,
                Some(Committer::new(&self.open, &|| self.commit(&own))),
            );
        });
        run.signals.outcome()
    }

    /// The same with one worker, on this thread.
    pub fn advance_alone(&self, counter: &dyn Counter<S>, slice: Option<Duration>, run: &Run) -> Result<()> {
        let own = self.blank();
        let (mut worker, commit, mut watch) = (counter.worker(&own), || self.commit(&own), run.watch());
        let mut committer = Committer::new(&self.open, &commit);
        let end = slice.map(|slice| Instant::now() + slice);
        for mut shard in self.open.list(|| ()).0 {
            while !shard.is_done() {
                committer.advance(&mut shard, &mut *worker, &mut watch, end)?;
                if end.is_some_and(|end| Instant::now() >= end) {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    fn blank(&self) -> Mutex<S> {
        Mutex::new(lock(&self.tally).blank())
    }

    fn commit(&self, own: &Mutex<S>) {
        let mut own = lock(own);
        let blank = own.blank();
        lock(&self.tally).absorb(std::mem::replace(&mut own, blank));
    }
}
