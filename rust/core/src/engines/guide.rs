//! Lists cycles or paths with the help of a method's tables.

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

/// It lists a part's cycles, or the paths of its one anchor, in a repeatable order. An undirected cycle comes once.
pub(crate) trait Guide: Send + Sync {
    /// Goes on until the next result, or for about so many nanoseconds.
    fn advance(&mut self, nanoseconds: usize) -> Stop;

    /// The forward arcs of what it has just found, in no order. An undirected edge has either of its two.
    fn arcs(&self) -> Vec<u32>;

    /// About its nanoseconds so far. They do not depend on the clock.
    fn work(&self) -> usize;
}
