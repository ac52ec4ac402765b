//! Throws away what cannot matter, and splits the rest into parts that are counted separately.

mod chains;
mod crossings;
mod cutter;
mod flow;
mod routes;

pub(crate) use chains::Kernel;
pub(crate) use crossings::Ends;
pub(crate) use cutter::Cutter;
pub(crate) use routes::Routes;
