//! Counts one part by itself, for a host that saves its progress or sends it elsewhere.
//!
//! The host is offered each part as bytes. It opens a [`ResumableCount`] of it, in any process, and hands
//! back the tally once no shard is open.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::count::build_graph;
use crate::engines::{Budget, Memo, Method, Probe, Recipe, Setup, method_named};
use crate::error::Result;
use crate::list::{LISTING, Sequences, WantedSequences, WantedSets};
use crate::memory::Memory;
use crate::part::Part;
use crate::ring::Kind;
use crate::run::{Carry, Counter, Limits, OpenShards, PartialCount, Profile, Run, Shard, Tables, lock};
use crate::stored::{self, Counted};
use crate::tally::{Mergeable, Tally};
use crate::walk::{StoredWalks, WantedWalks};

/// A slice of work lasts at least this many times as long as setting it up did.
const WORK_PER_SETUP: u32 = 20;

/// The paths that are followed to learn how a part's work lies among its roots.
const PROFILED_PATHS: usize = 64;

/// A part that has been read from its bytes, once for all the slices that a process works on.
pub struct StoredPart(Contents);

enum Contents {
    Paths(Arc<Part>, Arc<Memo>),
    Sets(Arc<WantedSets>),
    Sequences(Arc<WantedSequences>),
    Walks(Arc<WantedWalks>),
}

impl StoredPart {
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Ok(Self(match stored::decode(bytes)? {
            Counted::Paths | Counted::Total => {
                Contents::Paths(Arc::new(Part::from_bytes(bytes)?), Arc::default())
            }
            Counted::Sets => Contents::Sets(stored::decode::<(Counted, _)>(bytes)?.1),
            Counted::Sequences => Contents::Sequences(stored::decode::<(Counted, _)>(bytes)?.1),
            Counted::SequencesBetween => {
                let (_, mut wanted, ends): (Counted, WantedSequences, _) = stored::decode(bytes)?;
                wanted.ends = ends;
                Contents::Sequences(Arc::new(wanted))
            }
            Counted::Walks => {
                let (stored, run): (StoredWalks, _) =
                    (stored::decode::<(Counted, _)>(bytes)?.1, Run::new(Limits::default(), &()));
                let graph = build_graph(stored.order, stored.directed, &stored.edges, &run)?;
                Contents::Walks(Arc::new(WantedWalks::new(&graph, &stored, &run)?))
            }
        }))
    }
}

enum Counting {
    Paths {
        part: Arc<Part>,
        method: &'static dyn Method,
        memo: Arc<Memo>,
        count: PartialCount<Tally>,
    },
    /// Sets, or walks under conditions.
    Listed(Arc<dyn Counter + Send>, PartialCount<Tally>),
    Sequences(Arc<WantedSequences>, PartialCount<Sequences>),
}

/// A part, or some of its shards, on the way to their tally. Every call leaves it consistent, also one
/// that fails or that comes while another is under way.
pub struct ResumableCount {
    state: Counting,
    profile: OnceLock<Profile>,
    recipe: Option<Recipe>,
    carry: Carry,
}

impl ResumableCount {
    /// The `label` names the method. By default the whole part is open. `memory` limits the tally.
    pub fn new(
        part: &StoredPart,
        label: &str,
        shards: Option<Vec<Shard>>,
        memory: Option<usize>,
    ) -> Result<Self> {
        let (memory, method, recipe) =
            (Memory::new(memory), Recipe::name_in(label), Recipe::in_label(label)?);
        let tally = |cells, kind| Tally::sparse(cells, kind, memory.quota(memory.limit()));
        let state = match &part.0 {
            Contents::Paths(part, memo) => {
                let method =
                    method_named(method).filter(|method| method.takes(part)).ok_or_else(stored::unfit)?;
                let count = PartialCount::new(
                    recipe.as_ref().map_or_else(|| method.roots(part), |recipe| recipe.roots),
                    shards,
                    tally(
                        method.interim(part).map_or(part.cells, |interim| interim.cells),
                        part.graph.forward().kind(),
                    ),
                )?;
                Counting::Paths { part: part.clone(), method, memo: memo.clone(), count }
            }
            _ if method != LISTING => return Err(stored::unfit()),
            Contents::Sets(wanted) => Counting::Listed(
                wanted.clone(),
                PartialCount::new(wanted.roots(), shards, tally(1, Kind::Exact))?,
            ),
            Contents::Walks(wanted) => Counting::Listed(
                wanted.clone(),
                PartialCount::new(wanted.roots(), shards, tally(wanted.cells, wanted.kind()))?,
            ),
            Contents::Sequences(wanted) => {
                let count = PartialCount::new(wanted.roots(), shards, Sequences::new(memory.limit()))?;
                Counting::Sequences(wanted.clone(), count)
            }
        };
        let profile = recipe.as_ref().map_or_else(OnceLock::new, |recipe| Profile::even(recipe.roots).into());
        Ok(Self { state, profile, recipe, carry: Carry::default() })
    }

    /// The root that is under way and its tables, if its method has any to save.
    pub fn tables(&self) -> Option<(u32, Arc<dyn Tables>)> {
        self.carry.latest().filter(|&(root, _)| self.shards().iter().any(|shard| shard.has(root)))
    }

    /// Hands back what was saved of such tables.
    pub fn restore(&self, root: u32, pieces: Vec<Vec<u8>>) {
        self.carry.of_root(root).keep(Arc::new(pieces));
    }

    /// Whether it is one root that cannot be cut, and that this process would do with all its threads.
    pub fn is_best_kept_here(&self) -> bool {
        matches!(self.state, Counting::Paths { method, .. } if method.has_own_threads())
            && self.shards() == [Shard::whole(1)]
    }

    /// Works until no shard is open, on all threads, or for about a `slice` of time on this one.
    pub fn advance(&self, slice: Option<Duration>, run: &Run) -> Result<()> {
        run.enforce_memory_limit();
        if slice.is_none() {
            self.share_done(run)?;
        }
        match &self.state {
            Counting::Paths { part, method, memo, count } => {
                let start = Instant::now();
                let (recipe, carry) = (self.recipe.as_ref(), slice.is_none().then_some(&self.carry));
                let setup = Setup { recipe, carry, ..Setup::new(*method, part, None, memo, run)? };
                let counter = method.counter(part, setup)?;
                // What a memo keeps is not set up again for the next slice.
                let least = if memo.is_empty() && recipe.is_none() {
                    WORK_PER_SETUP * start.elapsed()
                } else {
                    Duration::ZERO
                };
                match method.has_own_threads() {
                    true => count.advance_alone(&*counter, slice.map(|slice| slice.max(least)), run),
                    false => count.advance(&*counter, slice.map(|slice| slice.max(least)), run),
                }
            }
            Counting::Listed(wanted, count) => count.advance(&**wanted, slice, run),
            Counting::Sequences(wanted, count) => count.advance(&**wanted, slice, run),
        }
    }

    /// About the share of the part's work that lies outside the open shards.
    pub fn share_done(&self, run: &Run) -> Result<f64> {
        match &self.state {
            Counting::Paths { part, method, memo, count } => {
                let bytes = run.bytes_per_thread(f64::INFINITY);
                if self.profile.get().is_none() {
                    let mut probe = Probe::new(part, Budget::of_paths(PROFILED_PATHS, bytes), run);
                    method.forecast(part, &mut probe)?;
                    self.profile.get_or_init(|| probe.profile(method.roots(part)));
                }
                let is_begun = self.shards().iter().any(Shard::is_begun);
                let counter: Option<Box<dyn Counter>> =
                    is_begun.then(|| method.counter(part, Setup::within(bytes, memo, run))).transpose()?;
                count.measure(counter.as_deref(), self.profile.get(), run)
            }
            Counting::Listed(wanted, count) => count.measure(Some(&**wanted), None, run),
            Counting::Sequences(_, count) => count.measure(None, None, run),
        }
    }

    /// The open shards.
    pub fn shards(&self) -> Vec<Shard> {
        self.open().list(|| ()).0
    }

    /// The open shards, and the tally of all the others.
    pub fn snapshot(&self) -> Result<(Vec<Shard>, Vec<u8>)> {
        let (shards, tally) = self.open().list(|| match &self.state {
            Counting::Paths { count, .. } | Counting::Listed(_, count) => lock(&count.tally).to_bytes(),
            Counting::Sequences(_, count) => lock(&count.tally).to_bytes(),
        });
        Ok((shards, tally?))
    }

    /// Commits work that was done elsewhere: it took the `given` shards to those `left`, and found `tally`.
    pub fn commit(&self, given: &[Shard], left: &[Shard], tally: &[u8]) -> Result<()> {
        self.open().exchange(given, left, || match &self.state {
            Counting::Paths { count, .. } | Counting::Listed(_, count) => lock(&count.tally).add_bytes(tally),
            Counting::Sequences(_, count) => lock(&count.tally).add_bytes(tally),
        })
    }

    /// Cuts some open shards into `count`, or as many as they make.
    pub fn split(&self, shards: &[Shard], count: usize) -> Result<Vec<Shard>> {
        let smaller = Shard::split_all(shards.to_vec(), count);
        self.open().exchange(shards, &smaller, || Ok(())).map(|()| smaller)
    }

    fn open(&self) -> &OpenShards {
        match &self.state {
            Counting::Paths { count, .. } | Counting::Listed(_, count) => &count.open,
            Counting::Sequences(_, count) => &count.open,
        }
    }
}
