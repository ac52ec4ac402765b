//! Lists cycles or paths with the help of a method's tables.

use crate::error::Result;
use crate::run::Watch;

/// How far a guide has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    Found,
    Paused,
    Done,
}

/// Bits for each forward arc of a part. What is listed has each of the `required` ones on some arc.
#[derive(Clone, Copy)]
pub(crate) struct Marks<'a> {
    pub of_arcs: &'a [u8],
    pub required: u8,
}

/// The bytes for a guide's tables: a share of the memory limit, since the guides race, and no more than its `most`.
pub(crate) fn room((most, shares): (usize, usize), watch: &Watch) -> usize {
    watch.run().map_or(most, |run| most.min(run.memory.limit() / shares))
}

/// It lists a part's cycles, or the paths of its one anchor, in a repeatable order. An undirected cycle comes once.
pub(crate) trait Guide: Send + Sync {
    /// About the nanoseconds of the tables that it makes at first. They do not count as its work.
    fn price(&self) -> usize {
        0
    }

    /// Goes on until the next result, or for about so many nanoseconds. It polls only while it makes those tables.
    fn advance(&mut self, nanoseconds: usize, watch: &mut Watch) -> Result<Stop>;

    /// The forward arcs of what it has just found, in no order. An undirected edge has either of its two.
    fn arcs(&self) -> Vec<u32>;

    /// About its nanoseconds so far. They do not depend on the clock.
    fn work(&self) -> usize;
}
