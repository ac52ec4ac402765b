//! How a loop lets itself be stopped: it says what it has done, in one of a few sizes.
//!
//! The clock is read only once enough work has added up, so polling costs an addition. The sizes need
//! to be right only within a factor of ten or so: a loop is stopped within a millisecond either way.

use crate::error::Result;

/// The nanoseconds of each size.
const STEP: usize = 4;
const VERTEX: usize = 32;
const ENTRY: usize = 100;

/// Each method fails if the run has to stop.
pub(crate) trait Poll {
    /// Looks at the clock now.
    fn check(&mut self) -> Result<()>;

    /// After work that has been measured in nanoseconds, for a budget or a forecast.
    fn tick(&mut self, nanoseconds: usize) -> Result<()>;

    /// After so many steps of a few instructions, such as reading an arc or adding words.
    #[inline(always)]
    fn after_steps(&mut self, steps: usize) -> Result<()> {
        self.tick(STEP * steps)
    }

    /// After so many sums and products, which may be of long integers unless they are `native`.
    #[inline(always)]
    fn after_products(&mut self, products: usize, native: bool) -> Result<()> {
        if native { self.after_steps(products) } else { self.check() }
    }

    /// After visiting a vertex and so many of its arcs.
    #[inline(always)]
    fn after_vertex(&mut self, arcs: usize) -> Result<()> {
        self.tick(VERTEX + STEP * arcs)
    }

    /// After so many entries that are each hashed, sorted, allocated or put in a tally.
    #[inline(always)]
    fn after_entries(&mut self, entries: usize) -> Result<()> {
        self.tick(ENTRY * entries)
    }
}

/// For work that has no run to answer to, or that must not count towards a budget. It never fails.
pub(crate) struct Unwatched;

impl Poll for Unwatched {
    fn check(&mut self) -> Result<()> {
        Ok(())
    }

    #[inline(always)]
    fn tick(&mut self, _: usize) -> Result<()> {
        Ok(())
    }
}
