//! The search that follows cycles and paths edge by edge, under any conditions.
//!
//! One [`Walker`] serves lists, counts and forecasts. Each condition gives it a test of the next arc, and
//! most also a bound on the way to finish, so a branch ends as soon as nothing wanted can come of it.
//!
//! Bounds are measured backwards from the end, a step at a time, and only for as long as the search itself
//! has taken. So a search that dies at once costs no pass over the graph, and a long one has exact bounds.
//! They only prune: what is found, and in which order, does not depend on them.

mod bounds;
mod bundles;
mod counter;
mod ends;
mod forecast;
mod hops;
mod lookahead;
mod masks;
mod network;
mod outlook;
mod path;
mod region;
mod rules;
mod shortcuts;
mod sliding;
mod walker;

pub(crate) use counter::{StoredWalks, WantedWalks};
pub(crate) use network::{Block, Network};
pub(crate) use path::Step;
pub(crate) use walker::{Visitor, Walker};
