//! A part of a count that stands by itself, for a host that saves its progress or sends it elsewhere.
//!
//! The host is offered each [`Piece`] as bytes. It opens a [`Work`] on it, in any process, and hands
//! back the sums once no shard is open.

use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::engines::{Method, Probe, frontier};
use crate::error::Result;
use crate::graph::Digraph;
use crate::list::{Census, Sequences, Wanted};
use crate::query::Lengths;
use crate::ring::Kind;
use crate::run::{Assignment, Job, Ledger, Memory, OpenShards, Pace, Profile, Run, Shard, Sums, lock};
use crate::stored;
use crate::tally::Tally;
use crate::task::{Goal, Task};

/// The name of the frontier engine's one method.
pub(crate) const SWEEP: &str = "frontier";

/// The name of the only method for sets and for label sequences.
pub(crate) const LISTING: &str = "listing";

/// A slice of work lasts at least this many times as long as setting it up did.
const THRIFT: u32 = 20;

/// The paths that are followed to learn how a piece's work lies among its roots.
const EFFORT: usize = 64;

#[derive(Serialize, Deserialize)]
pub(crate) enum Subject {
    Paths { graph: Arc<Digraph>, goal: Goal, lengths: Lengths, cells: usize },
    Sets(Wanted),
    Sequences(Census),
}

impl Subject {
    /// Has the host count it, and adds the result to `sums`. The `forecast` is in seconds.
    pub fn delegate(
        &self,
        method: &'static str,
        (forecast, pace): (f64, Pace),
        sums: &Mutex<impl Sums>,
        run: &Run,
    ) -> Result<()> {
        let (piece, bytes, span) = (stored::encode(self)?, run.memory.remaining(), run.span());
        let counts = run.host().count(Assignment { piece, method, bytes, seconds: forecast, pace, span })?;
        run.report(1.0);
        lock(sums).add_bytes(&counts)
    }
}

pub struct Piece {
    subject: Subject,
    /// Found once, for all the slices that a process works on.
    itinerary: OnceLock<frontier::Itinerary>,
}

impl Piece {
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Ok(Self { subject: stored::decode(bytes)?, itinerary: OnceLock::new() })
    }

    fn roots(&self, method: &str) -> Result<u32> {
        match &self.subject {
            Subject::Paths { graph, goal, lengths, .. } => {
                let task = Task::new(graph, goal, *lengths);
                match Method::named(method) {
                    Some(method) if method.takes(task) => Ok(task.roots()),
                    None if method == SWEEP && frontier::takes(task) => frontier::roots(task),
                    _ => Err(stored::unfit()),
                }
            }
            _ if method != LISTING => Err(stored::unfit()),
            Subject::Sets(wanted) => Ok(wanted.roots()),
            Subject::Sequences(census) => Ok(census.roots()),
        }
    }

    fn sweep(&self, task: Task, ledger: &Ledger<Tally>, slice: Option<Duration>, run: &Run) -> Result<()> {
        let itinerary = match self.itinerary.get() {
            Some(itinerary) => itinerary,
            None => {
                let found = frontier::Itinerary::unhurried(task, run)?;
                self.itinerary.get_or_init(|| found)
            }
        };
        let own = ledger.blank();
        ledger.work_alone(&mut frontier::Sweeper::new(task, itinerary, &own, run), &own, slice, run)
    }
}

enum Books {
    Counts(Ledger<Tally>),
    Sequences(Ledger<Sequences>),
}

/// A piece, or some of its shards, on the way to their sums. Every call leaves it consistent, also one
/// that fails or that comes while another is under way.
pub struct Work {
    piece: Arc<Piece>,
    method: String,
    books: Books,
    roots: u32,
    profile: OnceLock<Profile>,
}

impl Work {
    /// By default the whole piece is open. `memory` limits the sums.
    pub fn new(
        piece: Arc<Piece>,
        method: &str,
        shards: Option<Vec<Shard>>,
        memory: Option<usize>,
    ) -> Result<Self> {
        let (roots, memory) = (piece.roots(method)?, Memory::new(memory));
        let shards = shards.unwrap_or_else(|| vec![Shard::whole(roots)]);
        if !shards.iter().all(|shard| shard.lies_within(roots)) {
            return Err(stored::unfit());
        }
        let books = match &piece.subject {
            Subject::Paths { graph, cells, .. } => Books::Counts(Ledger::new(
                shards,
                Tally::sparse(*cells, graph.forward().kind(), memory.quota(memory.limit())),
            )),
            Subject::Sets(_) => Books::Counts(Ledger::new(
                shards,
                Tally::sparse(1, Kind::Exact, memory.quota(memory.limit())),
            )),
            Subject::Sequences(_) => Books::Sequences(Ledger::new(shards, Sequences::new(memory.limit()))),
        };
        Ok(Self { piece, method: method.into(), books, roots, profile: OnceLock::new() })
    }

    /// Works until no shard is open, on all threads, or for about a `slice` of time on this one.
    pub fn advance(&self, slice: Option<Duration>, run: &Run) -> Result<()> {
        run.enforce_memory_limit();
        if slice.is_none() {
            self.share_done(run)?;
        }
        let start = Instant::now();
        match (&self.piece.subject, &self.books) {
            (Subject::Paths { graph, goal, lengths, .. }, Books::Counts(ledger)) => {
                let task = Task::new(graph, goal, *lengths);
                let Some(method) = Method::named(&self.method) else {
                    return self.piece.sweep(task, ledger, slice, run);
                };
                let bytes = run.bytes_per_thread(f64::INFINITY);
                let cost = method.cost(task, bytes, &mut Probe::new(task, 1, &mut run.watch()))?;
                let job = method.job(task, method.room(&cost, run)?);
                ledger.work_off(&*job, slice.map(|slice| slice.max(THRIFT * start.elapsed())), run)
            }
            (Subject::Sets(wanted), Books::Counts(ledger)) => ledger.work_off(wanted, slice, run),
            (Subject::Sequences(census), Books::Sequences(ledger)) => ledger.work_off(census, slice, run),
            _ => unreachable!("the books were opened for the subject"),
        }
    }

    /// About the share of the piece's work that lies outside the open shards.
    pub fn share_done(&self, run: &Run) -> Result<f64> {
        let even = Profile::even(self.roots);
        match (&self.piece.subject, &self.books) {
            (Subject::Paths { graph, goal, lengths, .. }, Books::Counts(ledger)) => {
                let task = Task::new(graph, goal, *lengths);
                let Some(method) = Method::named(&self.method) else {
                    return ledger.take_stock(None, even, run);
                };
                let bytes = run.bytes_per_thread(f64::INFINITY);
                if self.profile.get().is_none() {
                    let mut watch = run.watch();
                    let mut probe = Probe::new(task, EFFORT, &mut watch);
                    method.cost(task, bytes, &mut probe)?;
                    self.profile.get_or_init(|| probe.profile());
                }
                ledger.take_stock(
                    Some(&*method.job(task, bytes)),
                    self.profile.get().cloned().unwrap_or(even),
                    run,
                )
            }
            (Subject::Sets(wanted), Books::Counts(ledger)) => ledger.take_stock(Some(wanted), even, run),
            (_, Books::Counts(ledger)) => ledger.take_stock(None, even, run),
            (_, Books::Sequences(ledger)) => ledger.take_stock(None, even, run),
        }
    }

    /// The open shards.
    pub fn shards(&self) -> Vec<Shard> {
        self.open().list(|| ()).0
    }

    /// The open shards, and the sums of all the others.
    pub fn snapshot(&self) -> Result<(Vec<Shard>, Vec<u8>)> {
        let (shards, sums) = self.open().list(|| match &self.books {
            Books::Counts(ledger) => lock(&ledger.sums).to_bytes(),
            Books::Sequences(ledger) => lock(&ledger.sums).to_bytes(),
        });
        Ok((shards, sums?))
    }

    /// Books work that was done elsewhere: it took the `given` shards to those `left`, and found `sums`.
    pub fn settle(&self, given: &[Shard], left: &[Shard], sums: &[u8]) -> Result<()> {
        self.open().exchange(given, left, || match &self.books {
            Books::Counts(ledger) => lock(&ledger.sums).add_bytes(sums),
            Books::Sequences(ledger) => lock(&ledger.sums).add_bytes(sums),
        })
    }

    /// Cuts some open shards into `count`, or as many as they make.
    pub fn split(&self, shards: &[Shard], count: usize) -> Result<Vec<Shard>> {
        let parts = Shard::split_all(shards.to_vec(), count);
        self.open().exchange(shards, &parts, || Ok(())).map(|()| parts)
    }

    fn open(&self) -> &OpenShards {
        match &self.books {
            Books::Counts(ledger) => &ledger.open,
            Books::Sequences(ledger) => &ledger.open,
        }
    }
}
