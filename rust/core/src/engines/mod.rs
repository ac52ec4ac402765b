//! The counting methods. Each turns a task into a job and predicts its cost, and none knows another.

mod halves;
mod probe;
mod search;
mod sieve;

use fearless_simd::Level;

pub(crate) use halves::is_flat;
pub(crate) use probe::{Cost, Probe};

use crate::error::Result;
use crate::ring::{Number, with_ring};
use crate::run::Job;
use crate::task::Task;

/// A counting method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// Pruned backtracking.
    Search,
    /// Meeting in the middle.
    Halves,
    /// The sum over connected induced subgraphs.
    Sieve,
}

impl Engine {
    pub const ALL: [Self; 3] = [Self::Search, Self::Halves, Self::Sieve];

    pub fn name(self) -> &'static str {
        match self {
            Self::Search => "search",
            Self::Halves => "halves",
            Self::Sieve => "sieve",
        }
    }

    /// Whether the engine has arithmetic for the task's weights.
    pub(crate) fn takes(self, task: Task) -> bool {
        self != Self::Sieve || !matches!(task.graph.forward().weight(0), Number::Lengths(_))
    }

    /// `bytes` is the memory that each thread may use.
    pub(crate) fn cost(self, task: Task, bytes: usize, probe: &mut Probe) -> Result<Cost> {
        let mut cost = match self {
            Self::Search => search::cost(task, probe),
            Self::Halves => halves::cost(task, bytes, probe),
            Self::Sieve => sieve::cost(task, probe),
        }?;
        // Arrays over the vertices of a large graph miss the caches.
        cost.nanoseconds *= (1.0 + task.graph.order() as f64 / 1e5).min(2.0);
        Ok(cost)
    }

    pub(crate) fn job<'a>(self, task: Task<'a>, bytes: usize) -> Box<dyn Job + 'a> {
        match self {
            Self::Search => with_ring!(task.arithmetic, R => Box::new(search::Search::<R>::new(task))),
            Self::Halves => with_ring!(task.arithmetic, R => Box::new(halves::Halves::<R>::new(task, bytes))),
            Self::Sieve => Box::new(sieve::Sieve::new(task, Level::new())),
        }
    }
}
