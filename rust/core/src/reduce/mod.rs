//! Splits a graph into parts that are counted separately, and joins their tallies again.

mod acyclic;
mod bundles;
mod chains;
mod crossings;
mod cutter;
mod cycles;
mod flow;
mod folding;
mod local;
mod ports;
mod quotient;
mod recurrence;
mod routes;
mod spans;
mod terms;

pub(crate) use acyclic::Acyclic;
pub(crate) use bundles::Bundles;
pub(crate) use chains::{Contraction, Kernel};
pub(crate) use crossings::Ends;
pub(crate) use cycles::CycleBlock;
pub(crate) use folding::{FoldedPaths, add_folded_sets};
pub use local::localized;
pub(crate) use quotient::Quotient;
pub(crate) use routes::Routes;
pub(crate) use terms::{Sum, Term};
