//! Counts simple cycles and paths exactly.
//!
//! A [`Graph`] and a [`Query`] go into [`count`], and a [`Tally`] by length comes out. On the way the
//! query is reduced to parts, the planner picks a method for each, and a [`Run`] spreads the method's
//! shards over threads. Each module uses only those that are declared after it.

mod resume;
mod select;

mod count;
mod girth;

pub mod list;
pub mod sample;

mod plan;
mod walk;

mod engines;

mod reduce;

mod run;

mod conditions;
mod forecast;
mod part;
mod query;
mod tally;

mod graph;

mod ring;

mod memory;
mod poll;
mod simd;
mod stored;

mod bits;
mod error;
mod locks;
mod system;

pub use conditions::{Conditions, Costs, Times};
pub use count::{build_graph, count, forecast};
pub use engines::{ENGINES, Engine};
pub use error::{Error, Result};
pub use forecast::Forecast;
pub use girth::girth;
pub use graph::{Edges, Graph};
pub use memory::allocator::Allocator;
pub use memory::{default_memory_limit, require_memory};
pub use query::{Breakdown, Cells, Detail, Lengths, Query};
pub use reduce::localized;
pub use resume::{ResumableCount, StoredPart};
pub use ring::Number;
pub use run::{Host, HostedPart, Limits, Machine, Pace, Run, Shard, Tables};
pub use select::Selection;
pub use tally::{Tally, Values};
