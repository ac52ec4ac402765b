//! Lists cycles, paths and connected sets lazily, in a repeatable order and in bounded memory.

mod batch;
mod by_length;
mod counting;
mod guided;
mod separated;
mod sequence_table;
mod sequences;
mod sets;
mod walks;

use std::sync::Arc;

pub use batch::{Batch, Listing};
use by_length::ByLength;
pub(crate) use counting::{LISTING, count_listed};
pub(crate) use sequence_table::Sequences;
pub use sequence_table::SortedSequences;
pub(crate) use sequences::WantedSequences;
pub use sequences::{Labelling, count_sequences};
pub(crate) use sets::WantedSets;
pub use sets::{count_sets, sets};
pub use walks::Items;
use walks::Walks;

use crate::conditions::Conditions;
use crate::error::Result;
use crate::graph::{Edges, Graph};
use crate::query::Lengths;
use crate::run::Run;
use crate::walk::Network;

/// In which order results come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    AsFound,
    ShortestFirst,
}

/// The cycles or paths of a graph that was built from some `edges`. Weights play no part.
pub fn walks(
    (graph, edges): (&Graph, &Edges),
    conditions: Conditions,
    lengths: Lengths,
    (items, order): (Items, Order),
    run: &Run,
) -> Result<Box<dyn Listing>> {
    let network = Arc::new(Network::new(graph, edges, &conditions.checked(graph, edges)?, lengths, run)?);
    Ok(match order {
        Order::AsFound => Box::new(Walks::new(network, lengths, items)),
        Order::ShortestFirst => Box::new(ByLength::new(network, items)),
    })
}
