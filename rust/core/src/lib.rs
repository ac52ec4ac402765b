//! Counts simple cycles and paths exactly.
//!
//! A [`Graph`] and a [`Query`] go into [`count`], and a [`Tally`] by length comes out. On the way
//! the query is reduced to parts, the planner picks an engine for each, and a [`Run`] spreads the
//! engine's shards over threads.

mod answer;
mod engines;
mod error;
mod graph;
pub mod list;
mod piece;
mod plan;
mod query;
mod reduce;
mod ring;
mod run;
pub mod sample;
mod stored;
mod tally;
mod task;

pub use answer::{count, forecast};
pub use engines::Engine;
pub use error::{Error, Result};
pub use graph::Graph;
pub use piece::{Piece, Work};
pub use plan::Forecast;
pub use query::{Breakdown, Lengths, Query};
pub use ring::Number;
pub use run::{
    Allocator, Assignment, Basis, Host, Limits, Pace, Run, Shard, default_memory_limit, require_memory,
};
pub use tally::{Tally, Values};
