//! The questions that engines answer.

use crate::graph::{Anchor, Digraph, End};
use crate::query::Lengths;

/// Which paths to count, and in which cell of the tally.
///
/// Everything is oriented: an undirected edge is two arcs, so an undirected cycle counts twice.
#[derive(Clone, Debug)]
pub(crate) enum Goal {
    /// Cycles, each from its first vertex, in cell 0.
    Cycles,
    /// The paths of each anchor, in the cell that goes with it.
    Anchors(Vec<(Anchor, usize)>),
    /// Paths from the `i`-th source to each other vertex that has a column, in cell
    /// `i * width + column`.
    Rows { sources: Vec<u32>, columns: Vec<u32>, width: usize },
    /// All paths, in cell 0.
    Paths,
}

/// A goal in a graph.
///
/// Engines leave out what has no vertex between its fixed ends, a single arc from source to
/// target, and are never asked for cycles of fewer than three edges.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub graph: &'a Digraph,
    pub goal: &'a Goal,
    pub lengths: Lengths,
}

impl Task<'_> {
    pub fn roots(&self) -> u32 {
        (match self.goal {
            Goal::Cycles | Goal::Paths => self.graph.order(),
            Goal::Anchors(anchors) => anchors.len(),
            Goal::Rows { sources, .. } => sources.len(),
        }) as u32
    }

    /// The paths that belong to a root, and their cell, or the first cell of their row.
    pub fn anchor(&self, root: u32) -> (Anchor, usize) {
        let from = |source| Anchor { source, end: End::Anywhere, floor: 0 };
        match self.goal {
            Goal::Cycles => (Anchor { source: root, end: End::At(root), floor: root }, 0),
            Goal::Anchors(anchors) => anchors[root as usize],
            Goal::Rows { sources, width, .. } => (from(sources[root as usize]), root as usize * width),
            Goal::Paths => (from(root), 0),
        }
    }
}
