//! Throws away what cannot matter, and splits the rest into parts that are counted separately.

mod chains;
mod crossings;
mod cutter;
mod cycles;
mod flow;
mod folding;
mod paths;
mod recurrence;
mod routes;
mod spans;

pub(crate) use chains::Kernel;
pub(crate) use crossings::Ends;
use cutter::Cutter;
pub(crate) use cycles::CycleBlock;
pub(crate) use folding::add_folded_sets;
pub(crate) use paths::{ReducedPaths, Reduction};
use routes::Routes;
