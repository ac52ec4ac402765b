//! Counts simple cycles and paths exactly.
//!
//! A [`Graph`] and a [`Query`] go into [`count`], and a [`Tally`] by length comes out. On the way the
//! query is reduced to parts, the planner picks a method for each, and a [`Run`] spreads the method's
//! shards over threads. Each module uses only those that are declared after it.

mod count;
mod resume;

pub mod list;
pub mod sample;

mod plan;

mod engines;

mod reduce;

mod run;

mod forecast;
mod part;
mod query;
mod tally;

mod graph;

mod ring;

mod memory;
mod poll;
mod stored;

mod error;
mod locks;
mod system;

pub use count::{build_graph, count, forecast};
pub use engines::{ENGINES, Engine};
pub use error::{Error, Result};
pub use forecast::Forecast;
pub use graph::{Edges, Graph};
pub use memory::allocator::Allocator;
pub use memory::{default_memory_limit, require_memory};
pub use query::{Breakdown, Detail, Lengths, Query};
pub use resume::{ResumableCount, StoredPart};
pub use ring::Number;
pub use run::{Host, HostedPart, Limits, Machine, Pace, Run, Shard, Tables};
pub use tally::{Tally, Values};
