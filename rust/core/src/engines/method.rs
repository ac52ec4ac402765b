//! All that the planner, checkpoints and executors know of a method.

use std::sync::Arc;

use super::{Budget, Engine, Guide, Marks, Memo, Probe, Recipe};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::part::Part;
use crate::run::{Carry, Counter, Run, Watch};
use crate::simd::Level;
use crate::tally::Tally;

/// One algorithm. It needs the first four functions, and overrides the others where it differs.
pub(crate) trait Method: Sync {
    /// As checkpoints have it. It is unique, and stands for one meaning of roots and stacks for ever.
    fn name(&self) -> &'static str;

    fn takes(&self, part: &Part) -> bool;

    /// The time on one thread, and each thread's memory, as far as the probe's budget can tell.
    fn forecast(&self, part: &Part, probe: &mut Probe) -> Result<Forecast>;

    fn counter<'a>(&self, part: &'a Part, setup: Setup<'a>) -> Result<Box<dyn Counter + 'a>>;

    /// For an engine's first method, the error for a part that the engine refuses.
    fn limits(&self) -> &'static str {
        "the named engine cannot count this. Use another engine."
    }

    /// The number of independent shares that its work begins as.
    fn roots(&self, part: &Part) -> u32 {
        part.roots()
    }

    /// Settles how to count, if its roots depend on more than the part. The `memo` is that of its forecast.
    fn recipe(&self, _part: &Part, _memo: &Memo, _run: &Run) -> Result<Option<Recipe>> {
        Ok(None)
    }

    /// Whether it trades time for memory, to stay under the ceiling of a [`Budget`].
    fn can_economise(&self) -> bool {
        false
    }

    /// About the share of the work in the largest shard that can be neither cut nor paused, given the forecast.
    fn grain(&self, part: &Part, _nanoseconds: f64) -> f64 {
        1.0 / f64::from(self.roots(part).max(1))
    }

    /// Whether its one worker spreads each root over the threads. Its forecast then has the memory of all.
    fn has_own_threads(&self) -> bool {
        false
    }

    /// Whether it would cancel in floats, and so takes only integers.
    fn needs_integers(&self) -> bool {
        false
    }

    /// Whether it is never much slower than the `other`, whose forecast can then be spared. Two methods
    /// must not say so of each other.
    fn supersedes(&self, _part: &Part, _other: &dyn Method) -> bool {
        false
    }

    /// A forecast, if it takes the part and is proven to end before planning would. The first such method counts.
    fn trivial_forecast(&self, _part: &Part) -> Option<Forecast> {
        None
    }

    /// Whether the cycles of an undirected edge all go to its arc from the earlier vertex.
    fn joins_opposite_arcs(&self) -> bool {
        false
    }

    /// If its forecast is a search of its own: the nanoseconds that no count beats. It is then asked only
    /// when the others are much slower than that, and is told by how much.
    fn overhead(&self, _part: &Part) -> Option<f64> {
        None
    }

    /// If it can do without blocks: about the share of its time that they would save.
    fn blocks_gain(&self) -> Option<f64> {
        None
    }

    /// The shape of the tally that its shards add to, if their sum is not yet the counts.
    fn interim(&self, _part: &Part) -> Option<Interim> {
        None
    }

    /// Adds the counts that such a tally stands for, once all shards are in it.
    fn conclude(&self, _part: &Part, _interim: &Tally, _tally: &mut Tally, _watch: &mut Watch) -> Result<()> {
        Ok(())
    }

    /// If its tables can lead a listing to long cycles, or to the long paths between two vertices: what does so.
    fn guide(&self, _part: &Arc<Part>, _marks: Marks, _watch: &mut Watch) -> Result<Option<Box<dyn Guide>>> {
        Ok(None)
    }

    /// For a method with an overhead, how far its forecasts can be out.
    fn doubt(&self) -> Doubt {
        Doubt { time: 1.0, memory: 1.0 }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Interim {
    pub rows: usize,
    pub cells: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Doubt {
    /// It can be slower by this factor, and has to lead by as much.
    pub time: f64,
    /// It can need less memory by this factor.
    pub memory: f64,
}

impl Doubt {
    /// Whether only trying shows if it fits.
    pub fn is_of_memory(self) -> bool {
        self.memory > 1.0
    }
}

/// What a counter is set up with.
pub(crate) struct Setup<'a> {
    /// The memory that each worker may use.
    pub bytes: usize,
    /// That of the forecast, or of an earlier counter in this process. It may be empty.
    pub memo: &'a Memo,
    pub recipe: Option<&'a Recipe>,
    /// Where the tables of a long root go, if the work may be saved.
    pub carry: Option<&'a Carry>,
    /// The instruction set.
    pub level: Level,
    pub run: &'a Run<'a>,
}

impl<'a> Setup<'a> {
    pub fn within(bytes: usize, memo: &'a Memo, run: &'a Run<'a>) -> Self {
        Self { bytes, memo, recipe: None, carry: None, level: Level::best(), run }
    }

    /// Fails if the method is sure not to fit the memory. Without a `forecast`, it makes a rough one.
    pub fn new(
        method: &dyn Method,
        part: &Part,
        forecast: Option<Forecast>,
        memo: &'a Memo,
        run: &'a Run<'a>,
    ) -> Result<Self> {
        if method.doubt().is_of_memory() {
            let workers = if method.has_own_threads() { 1 } else { run.threads() };
            return Ok(Self::within(run.memory.unclaimed() / workers, memo, run));
        }
        let rough = || Probe::new(part, Budget::of_paths(1, run.bytes_per_thread(f64::INFINITY)), run);
        let forecast = forecast.map_or_else(|| method.forecast(part, &mut rough()), Ok)?;
        let bytes = run.bytes_per_thread(forecast.bytes.max(forecast.nanoseconds));
        if forecast.bytes > bytes as f64 {
            let claimed = run.memory.limit() - run.memory.unclaimed();
            let needed = ((forecast.bytes * run.threads() as f64) as usize).saturating_add(claimed);
            let purpose = || format!("the {} engine with threads={}", Engine::of(method).name, run.threads());
            run.memory.require(needed, purpose)?;
        }
        Ok(Self::within(bytes, memo, run))
    }
}
