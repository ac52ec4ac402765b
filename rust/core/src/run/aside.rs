//! Does work on a thread of its own, so that the caller can leave without waiting for it.
//!
//! One pass over a huge graph, or freeing a table of gigabytes, can take a second, and nothing in it
//! looks at the watch. Work that is left behind ends at its next look, and frees what it holds.

use std::cell::Cell;
use std::panic::resume_unwind;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::{Host, HostedPart, Limits, Run, lock};
use crate::error::{Error, Result};
use crate::ring::Number;

/// How long work may be silent before the caller asks the host by itself, and may go on after the deadline.
const SILENCE: Duration = Duration::from_millis(50);

type Closure = Box<dyn FnOnce(&Run) + Send>;

/// A call to the host, with the share of the work that is done.
type Message = (Box<dyn FnOnce(&dyn Host) + Send>, f64);

/// Passes one value between threads. A channel for each type would be slow to compile.
type Slot<T> = Arc<Mutex<Option<T>>>;

impl Run<'_> {
    /// Does `work`, on another thread if it `may_be_long`. That costs a fraction of a millisecond.
    pub fn aside<T: Send + 'static>(
        &self,
        may_be_long: bool,
        work: impl FnOnce(&Run) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        // A host with saved work is asked about every part, and each question would have to wake it.
        if !may_be_long || self.is_aside || self.host.is_resuming() || self.memory.most_threads() == 1 {
            return work(self);
        }
        let outcome = Slot::default();
        let theirs = outcome.clone();
        self.on_own_thread(Box::new(move |run| {
            let outcome = work(run);
            *lock(&theirs) = Some(outcome);
        }))?;
        lock(&outcome).take().unwrap_or(Err(Error::Interrupted))
    }

    fn on_own_thread(&self, work: Closure) -> Result<()> {
        let Self { threads, workers, planned_for, .. } = *self;
        let limits =
            Limits { threads, workers, planned_for, timeout: self.signals.time_left(), memory: None };
        let (memory, stage, held) = (self.memory.clone(), self.stage.clone(), self.held());
        let (caller, messages) = mpsc::channel();
        // The work stays within reach, since the system may refuse a thread.
        let work = Slot::new(Mutex::new(Some(work)));
        let theirs = work.clone();
        let thread = std::thread::Builder::new().spawn(move || {
            let relay = Relay { caller, share: Cell::new(0.0), declined: Cell::new(-1.0) };
            let mut run = Run { memory, stage, is_aside: true, ..Run::new(limits, &relay) };
            run.held_before = run.held_before.wrapping_sub(held as isize);
            lock(&theirs).take().into_iter().for_each(|work| work(&run));
        });
        let Ok(thread) = thread else {
            lock(&work).take().into_iter().for_each(|work| work(self));
            return Ok(());
        };
        self.attend(&messages)?;
        thread.join().map_err(|panic| resume_unwind(panic))
    }

    /// Passes calls on to the host until the work has ended. Fails if it has to be left behind.
    fn attend(&self, messages: &Receiver<Message>) -> Result<()> {
        let (mut done, mut expired) = (0.0, None);
        loop {
            match messages.recv_timeout(SILENCE) {
                Ok((call, share)) => {
                    call(self.host);
                    done = share;
                }
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
                Err(RecvTimeoutError::Timeout) if self.host.interrupted(done) => {
                    return Err(Error::Interrupted);
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            if self.signals.time_left() == Some(Duration::ZERO)
                && expired.get_or_insert_with(Instant::now).elapsed() >= SILENCE
            {
                return Err(Error::Timeout);
            }
        }
    }
}

/// Has the calling thread ask the real host. Once that has left, all it says is to stop.
struct Relay {
    caller: Sender<Message>,
    share: Cell<f64>,
    /// The seconds of the largest part that the host has declined, to spare it the many smaller ones.
    declined: Cell<f64>,
}

impl Relay {
    fn ask<A: Send + 'static>(&self, call: impl FnOnce(&dyn Host) -> A + Send + 'static) -> Option<A> {
        let (answer, (pending, answered)) = (Slot::default(), mpsc::channel::<()>());
        let theirs = answer.clone();
        let call = move |host: &dyn Host| {
            *lock(&theirs) = Some(call(host));
            drop(pending);
        };
        self.caller.send((Box::new(call), self.share.get())).ok()?;
        _ = answered.recv();
        lock(&answer).take()
    }
}

impl Host for Relay {
    fn interrupted(&self, share: f64) -> bool {
        self.share.set(share);
        self.ask(move |host| host.interrupted(share)).unwrap_or(true)
    }

    fn expect(&self, seconds: f64) {
        self.ask(move |host| host.expect(seconds));
    }

    fn long_run(&self, seconds: f64, within_reach: Option<usize>) {
        self.ask(move |host| host.long_run(seconds, within_reach));
    }

    fn takes(&self, seconds: f64) -> bool {
        let takes = seconds > self.declined.get() && self.ask(move |host| host.takes(seconds)) == Some(true);
        if !takes {
            self.declined.set(self.declined.get().max(seconds));
        }
        takes
    }

    fn count_by_arc(&self, bundle: Vec<u32>) -> Result<Option<Vec<(usize, Number)>>> {
        self.ask(move |host| host.count_by_arc(bundle)).unwrap_or(Err(Error::Interrupted))
    }

    fn count(&self, part: HostedPart) -> Result<Vec<u8>> {
        self.ask(move |host| host.count(part)).unwrap_or(Err(Error::Interrupted))
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;
    use std::thread::{ThreadId, current};

    use super::*;

    /// Interrupts from the start, and notes who has asked.
    #[derive(Default)]
    struct Impatient(RefCell<Vec<ThreadId>>);

    impl Host for Impatient {
        fn interrupted(&self, _share: f64) -> bool {
            self.0.borrow_mut().push(current().id());
            true
        }
    }

    /// What the caller gets from work that is deaf until then, and what the work hears afterwards.
    fn leave_behind(limits: Limits, host: &dyn Host) -> [Result<()>; 2] {
        let ((release, released), (report, heard)) = (mpsc::channel::<()>(), mpsc::channel());
        let outcome = Run::new(limits, host).aside(true, move |run| {
            _ = released.recv();
            _ = report.send(run.watch().check_now());
            Ok(())
        });
        drop(release);
        [outcome, heard.recv().unwrap()]
    }

    #[test]
    fn deaf_work_is_left_behind_and_stops_at_its_next_look() {
        let limits = Limits { timeout: Some(Duration::ZERO), ..Limits::default() };
        assert_eq!(leave_behind(limits, &()), [Err(Error::Timeout), Err(Error::Interrupted)]);
        let outcomes = leave_behind(Limits::default(), &Impatient::default());
        assert_eq!(outcomes, [Err(Error::Interrupted), Err(Error::Interrupted)]);
    }

    #[test]
    fn the_host_is_asked_on_the_calling_thread() {
        let host = Impatient::default();
        let outcome = Run::new(Limits::default(), &host).aside(true, |run| run.watch().check_now());
        assert_eq!(outcome, Err(Error::Interrupted));
        assert!(host.0.take().iter().all(|&thread| thread == current().id()));
    }

    #[test]
    fn the_limits_go_along() {
        let limits = Limits { threads: 3.try_into().ok(), memory: Some(12345), ..Limits::default() };
        let run = Run::new(limits, &());
        run.memory.claim(345);
        assert_eq!(run.aside(true, |run| Ok((run.threads(), run.memory.unclaimed()))), Ok((3, 12000)));
    }

    #[test]
    #[should_panic(expected = "a fault")]
    fn a_panic_reaches_the_caller() {
        _ = Run::new(Limits::default(), &()).aside::<()>(true, |_| panic!("a fault"));
    }
}
