//! Counts simple cycles and paths exactly.
//!
//! A [`Graph`] and a [`Query`] go into [`count`], and a [`Tally`] by length comes out. On the way
//! the query is cut into tasks, an engine turns each task into a job, and a [`Run`] spreads the
//! job's shards over threads.

mod count;
mod engines;
mod error;
mod graph;
mod query;
mod reduce;
mod ring;
mod run;
mod tally;
mod task;

pub use count::count;
pub use engines::Engine;
pub use error::{Error, Result};
pub use graph::Graph;
pub use query::{Lengths, Query};
pub use ring::Number;
pub use run::{Limits, Run};
pub use tally::{Tally, Values};
