//! Each thread adds up by itself, and a few times a second commits its tally together with what is
//! left of its shard. So the committed tally and the open shards always make up the whole answer.

use std::collections::HashSet;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::{Shard, Watch, Worker, lock};
use crate::error::{Error, Result};

/// The time between a thread's commits, unless they are dear.
const INTERVAL: Duration = Duration::from_millis(250);

/// Work goes on for this many times as long as a commit took.
const WORK_PER_COMMIT: u32 = 200;

pub(crate) struct OpenShards(pub(super) Mutex<HashSet<Shard>>);

impl OpenShards {
    /// Puts `new` shards in the place of `old` ones, provided that `commit` succeeds.
    pub fn exchange(&self, old: &[Shard], new: &[Shard], commit: impl FnOnce() -> Result<()>) -> Result<()> {
        let mut open = lock(&self.0);
        if !old.iter().all(|shard| open.contains(shard)) {
            return Err(Error::Invalid("a shard was handed in twice".into()));
        }
        commit()?;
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

/// Commits one thread's work.
pub(super) struct Committer<'a> {
    open: &'a OpenShards,
    commit: &'a dyn Fn(),
    interval: Duration,
}

impl<'a> Committer<'a> {
    pub fn new(open: &'a OpenShards, commit: &'a dyn Fn()) -> Self {
        Self { open, commit, interval: INTERVAL }
    }

    /// Works until a pause, which comes by `end`, and commits what was done.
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
        worker.flush();
        self.open.exchange(&[before], std::slice::from_ref(shard), || {
            (self.commit)();
            Ok(())
        })?;
        // One slow commit may be chance.
        self.interval = (WORK_PER_COMMIT * start.elapsed()).clamp(INTERVAL, 2 * self.interval);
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
