//! Spreads a list of independent items over the threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};
use std::time::Instant;

use super::{Poll, Run, SOLO, Watch, lock, unlock};
use crate::error::Result;

impl Run<'_> {
    /// The results of `work` on the items `0..count`, in order. Each thread has one of the `states`,
    /// which are made as needed and kept for the next call.
    pub(crate) fn map<S: Send, T: Send>(
        &self,
        count: usize,
        states: (&mut Vec<S>, impl Fn() -> S + Sync),
        work: impl Fn(&mut S, usize, &mut Watch) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        self.map_on(usize::MAX, count, states, work)
    }

    /// The same on no more than so many `threads`.
    pub(crate) fn map_on<S: Send, T: Send>(
        &self,
        threads: usize,
        count: usize,
        (states, new_state): (&mut Vec<S>, impl Fn() -> S + Sync),
        work: impl Fn(&mut S, usize, &mut Watch) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let (next, failure) = (AtomicUsize::new(0), OnceLock::new());
        let (states, results) = (Mutex::new(states), Mutex::new(Vec::with_capacity(count)));
        let serve = |watch: &mut Watch, until: Option<Instant>| {
            let mut state = lock(&states).pop().unwrap_or_else(&new_state);
            while failure.get().is_none() && until.is_none_or(|time| Instant::now() < time) {
                let item = next.fetch_add(1, Relaxed);
                if item >= count {
                    break;
                }
                match work(&mut state, item, watch) {
                    Ok(result) => lock(&results).push((item, result)),
                    Err(error) => drop(failure.set(error)),
                }
            }
            lock(&states).push(state);
        };
        let mut watch = self.watch();
        if count == 1 || self.helpers.get().is_none() {
            serve(&mut watch, Some(Instant::now() + SOLO).filter(|_| count > 1));
        }
        if next.load(Relaxed) < count {
            let busy = AtomicUsize::new(0);
            self.on_all_threads(&|watch| {
                if busy.fetch_add(1, Relaxed) < threads {
                    serve(watch, None);
                }
            });
        }
        watch.check()?;
        failure.into_inner().map_or(Ok(()), Err)?;
        let mut results = unlock(results);
        results.sort_unstable_by_key(|result| result.0);
        Ok(results.into_iter().map(|result| result.1).collect())
    }
}
