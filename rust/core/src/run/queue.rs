//! Shares shards among threads.
//!
//! A few shards are kept in stock, since a busy thread may be slow to reach a pause. When the stock
//! runs low, busy threads pause and cut their shards in two.

use std::sync::{Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::commit::Committer;
use super::{Poll, Shard, Watch, Worker, lock};
use crate::error::{Error, Result};

/// How long a waiting thread sleeps before it looks at its watch.
pub(super) const NAP: Duration = Duration::from_millis(10);

/// Progress shows only at a pause. The time between two doubles from the first of these to the second.
const REPORTS: [Duration; 2] = [Duration::from_millis(2), Duration::from_millis(64)];

/// Work goes on for this many times as long as a pause took.
const WORK_PER_PAUSE: u32 = 100;

pub(super) struct Queue {
    state: Mutex<Supply>,
    changed: Condvar,
}

struct Supply {
    pending: Vec<Shard>,
    /// The threads that hold a shard.
    busy: usize,
    /// The threads that wait for one.
    idle: usize,
    /// The shards to keep beyond those.
    stock: usize,
}

impl Supply {
    fn is_low(&self) -> bool {
        self.pending.len() < self.idle + self.stock
    }
}

impl Queue {
    /// The first of the shards is taken first.
    pub fn new(mut pending: Vec<Shard>, helpers: usize) -> Self {
        pending.reverse();
        Self {
            state: Mutex::new(Supply { pending, busy: 0, idle: 0, stock: 2 * helpers }),
            changed: Condvar::new(),
        }
    }

    /// Works until no shard is left or the run stops. An error goes to the run's signals.
    pub fn serve(&self, worker: &mut dyn Worker, watch: &mut Watch, committer: Option<Committer>) {
        let mut consumer = Consumer { queue: self, watch, committer };
        if let Err(error) = consumer.serve(worker) {
            consumer.watch.stop(error);
        }
    }
}

/// One thread's share of the work.
struct Consumer<'a, 'w, 'c> {
    queue: &'a Queue,
    watch: &'a mut Watch<'w>,
    committer: Option<Committer<'c>>,
}

impl Consumer<'_, '_, '_> {
    fn serve(&mut self, worker: &mut dyn Worker) -> Result<()> {
        let mut interval = REPORTS[0];
        while let Some(mut shard) = self.take()? {
            while !shard.is_done() {
                self.share(&mut shard)?;
                if let Some(committer) = &mut self.committer {
                    committer.advance(&mut shard, worker, self.watch, None)?;
                } else {
                    self.watch.pause_on_demand();
                    self.watch.pause_by(Instant::now() + interval, shard.is_begun());
                    let pause = shard.advance(worker, self.watch)?;
                    interval = (WORK_PER_PAUSE * pause).max(REPORTS[1]).min(2 * interval);
                }
            }
            lock(&self.queue.state).busy -= 1;
        }
        worker.flush();
        Ok(())
    }

    fn take(&mut self) -> Result<Option<Shard>> {
        loop {
            let mut state = lock(&self.queue.state);
            if let Some(shard) = state.pending.pop() {
                state.busy += 1;
                return Ok(Some(shard));
            }
            if state.busy == 0 {
                return Ok(None);
            }
            state.idle += 1;
            self.watch.set_demand(true);
            (state, _) = self.queue.changed.wait_timeout(state, NAP).unwrap_or_else(PoisonError::into_inner);
            state.idle -= 1;
            drop(state);
            self.watch.check()?;
        }
    }

    fn share(&self, shard: &mut Shard) -> Result<()> {
        let mut state = lock(&self.queue.state);
        while state.is_low()
            && let Some(half) = match &self.committer {
                Some(committer) => committer.split(shard)?,
                None => shard.split(),
            }
        {
            state.pending.push(half);
            self.queue.changed.notify_one();
        }
        self.watch.set_demand(state.is_low());
        Ok(())
    }
}

impl Drop for Consumer<'_, '_, '_> {
    fn drop(&mut self) {
        // Otherwise the other threads would wait for this one's shard for ever.
        if std::thread::panicking() {
            self.watch.stop(Error::Interrupted);
        }
        self.queue.changed.notify_all();
    }
}
