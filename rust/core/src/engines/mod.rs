//! The counting methods. Each turns a task into a job, and none knows another.

mod sieve;

use fearless_simd::Level;

use crate::run::Job;
use crate::task::Task;

/// A counting method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// The library's choice.
    Auto,
    /// The sum over connected induced subgraphs.
    Sieve,
}

impl Engine {
    pub(crate) fn job<'a>(self, task: Task<'a>) -> Box<dyn Job + 'a> {
        match self {
            Self::Auto | Self::Sieve => Box::new(sieve::Sieve::new(task, Level::new())),
        }
    }
}
