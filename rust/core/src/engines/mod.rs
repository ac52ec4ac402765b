//! The counting methods. Each does a task and predicts its cost, and none knows another.

mod credits;
pub(crate) mod frontier;
mod halves;
mod probe;
mod search;
mod sieve;

use fearless_simd::Level;

pub(crate) use halves::is_flat;
pub(crate) use probe::{Cost, Probe};
pub(crate) use search::subsets::MOST_VERTICES as MOST_MERGED;

use crate::error::Result;
use crate::ring::{Number, with_ring};
use crate::run::{Job, Run};
use crate::task::{Goal, Task};
use search::{subsets, tours};

/// The methods' constants are about those of an AMD Zen 3 core. Forecasts are for one that is this much
/// slower, half way to a 2 GHz Xeon.
const USUAL_CORE: f64 = 1.5;

/// A counting method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// Pruned backtracking.
    Search,
    /// Meeting in the middle.
    Halves,
    /// The sum over connected induced subgraphs.
    Sieve,
    /// Dynamic programming along an order of the vertices.
    Frontier,
}

impl Engine {
    pub const ALL: [Self; 4] = [Self::Search, Self::Halves, Self::Sieve, Self::Frontier];

    pub fn name(self) -> &'static str {
        match self {
            Self::Search => "search",
            Self::Halves => "halves",
            Self::Sieve => "sieve",
            Self::Frontier => "frontier",
        }
    }

    /// Whether it can share cycles among their arcs as it counts them.
    pub(crate) fn credits_arcs(self) -> bool {
        self != Self::Sieve
    }
}

/// One form of an engine whose work is a [`Job`]. The frontier engine has threads of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Walks,
    Tours,
    Subsets,
    Halves,
    Sieve,
}

impl Method {
    pub const ALL: [Self; 5] = [Self::Walks, Self::Tours, Self::Subsets, Self::Halves, Self::Sieve];

    /// As checkpoints have it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Walks => "walks",
            Self::Tours => "tours",
            Self::Subsets => "subsets",
            Self::Halves => "halves",
            Self::Sieve => "sieve",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|method| method.name() == name)
    }

    pub fn engine(self) -> Engine {
        match self {
            Self::Walks | Self::Tours | Self::Subsets => Engine::Search,
            Self::Halves => Engine::Halves,
            Self::Sieve => Engine::Sieve,
        }
    }

    pub fn takes(self, task: Task) -> bool {
        let (by_arc, lists) = (matches!(task.goal, Goal::Arcs(_)), task.graph.forward());
        match self {
            _ if matches!(task.goal, Goal::Vertices(_)) => self == Self::Subsets,
            Self::Walks | Self::Halves => true,
            Self::Tours => !by_arc && tours::spans(task),
            Self::Subsets => !by_arc && lists.order() <= subsets::MOST_VERTICES,
            Self::Sieve => {
                !by_arc && task.arithmetic.is_exact() && !matches!(lists.weight(0), Number::Lengths(_))
            }
        }
    }

    /// `bytes` is the memory that each thread may use.
    pub fn cost(self, task: Task, bytes: usize, probe: &mut Probe) -> Result<Cost> {
        let mut cost = match self {
            Self::Walks => search::cost(task, probe),
            Self::Tours => tours::cost(task, probe),
            Self::Subsets => subsets::cost(task.merging(), probe),
            Self::Halves => halves::cost(task, bytes, probe),
            Self::Sieve => sieve::cost(task, probe),
        }?;
        // Arrays over the vertices of a large graph miss the caches.
        cost.nanoseconds *= USUAL_CORE * (1.0 + task.graph.order() as f64 / 1e5).min(2.0);
        Ok(cost)
    }

    /// About the share of the work in the largest shard that can be neither cut nor paused.
    pub fn grain(self, task: Task) -> f64 {
        let (roots, order) = (f64::from(task.roots()), task.graph.order() as f64);
        // The busiest root or midpoint has several times the mean.
        let share = match (self, task.goal) {
            (Self::Walks | Self::Tours | Self::Sieve, _) => 0.0,
            (Self::Subsets, _) if task.is_steep() => 0.5,
            (Self::Subsets, _) => 1.0 / roots,
            (Self::Halves, Goal::Paths) => 4.0 / roots,
            (Self::Halves, _) if is_flat(task) => 4.0 / roots,
            (Self::Halves, _) => 4.0 / (roots * order),
        };
        share.min(1.0)
    }

    /// The memory that each thread may use. Fails if that is less than the cost.
    pub fn room(self, cost: &Cost, run: &Run) -> Result<usize> {
        let bytes = run.bytes_per_thread(cost.bytes.max(cost.nanoseconds));
        if cost.bytes > bytes as f64 {
            let claimed = run.memory.limit() - run.memory.unclaimed();
            let needed = ((cost.bytes * run.threads() as f64) as usize).saturating_add(claimed);
            run.memory.require(needed, || {
                format!("the {} engine with threads={}", self.engine().name(), run.threads())
            })?;
        }
        Ok(bytes)
    }

    pub fn job<'a>(self, task: Task<'a>, bytes: usize) -> Box<dyn Job + 'a> {
        match self {
            Self::Walks => with_ring!(task.arithmetic, R => Box::new(search::Search::<R>::new(task))),
            Self::Tours => with_ring!(task.arithmetic, R => Box::new(tours::Tours::<R>::new(task))),
            Self::Subsets => {
                with_ring!(task.merging().arithmetic, R => Box::new(subsets::Subsets::<R>::new(task.merging())))
            }
            Self::Halves => with_ring!(task.arithmetic, R => Box::new(halves::Halves::<R>::new(task, bytes))),
            Self::Sieve => Box::new(sieve::Sieve::new(task, Level::new())),
        }
    }
}
