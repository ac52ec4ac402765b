//! The questions that engines answer.

use serde::{Deserialize, Serialize};

use crate::graph::{Anchor, Digraph, End};
use crate::query::Lengths;
use crate::ring::Arithmetic;

/// Which paths to count, and in which cell of the tally.
///
/// Everything is oriented: an undirected edge is two arcs, so an undirected cycle counts twice.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Goal {
    /// The cycles whose first vertex is one of these, in cell 0. They must rise.
    Cycles(Vec<u32>),
    /// The same cycles, each in the cell of every forward arc that it uses. An undirected cycle may
    /// go twice to one direction of an edge.
    Arcs(Vec<u32>),
    /// The same cycles, each in the cell of every one of its vertices.
    Vertices(Vec<u32>),
    /// The paths of each anchor, in the cell that goes with it. All are closed, or all join two
    /// vertices, or all stop anywhere.
    Anchors(Vec<(Anchor, usize)>),
    /// Paths from the `i`-th source to each other vertex that has one of `width` columns, in cell
    /// `i * strides[0] + column * strides[1]`.
    Rows { sources: Vec<u32>, columns: Vec<u32>, width: usize, strides: [usize; 2] },
    /// All paths, in cell 0.
    Paths,
}

impl Goal {
    /// The fewest arcs that engines deal with. Loops, 2-cycles and single arcs between two fixed
    /// ends need no engine.
    pub fn shortest(&self) -> usize {
        match self {
            Self::Cycles(_) | Self::Arcs(_) | Self::Vertices(_) => 3,
            Self::Anchors(anchors) => match anchors.first() {
                Some((anchor, _)) if anchor.is_closed() => 3,
                Some((Anchor { end: End::At(_), .. }, _)) => 2,
                _ => 1,
            },
            Self::Rows { .. } | Self::Paths => 1,
        }
    }
}

/// A goal in a graph.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub graph: &'a Digraph,
    pub goal: &'a Goal,
    pub lengths: Lengths,
    pub arithmetic: Arithmetic,
}

impl<'a> Task<'a> {
    pub fn new(graph: &'a Digraph, goal: &'a Goal, lengths: Lengths) -> Self {
        let lengths = lengths.within(goal.shortest(), graph.order());
        Self { graph, goal, lengths, arithmetic: Arithmetic::of(graph, lengths.max) }
    }

    /// The same, in arithmetic for values that merge any number of paths.
    pub fn merging(self) -> Self {
        Self { arithmetic: self.arithmetic.for_any_number_of_paths(self.graph, self.lengths.max), ..self }
    }

    pub fn roots(&self) -> u32 {
        (match self.goal {
            _ if self.lengths.is_empty() => 0,
            // The last roots have too few vertices left.
            Goal::Cycles(roots) | Goal::Arcs(roots) | Goal::Vertices(roots) => {
                roots.partition_point(|&root| root as usize + self.lengths.min <= self.graph.order())
            }
            Goal::Paths => self.graph.order(),
            Goal::Anchors(anchors) => anchors.len(),
            Goal::Rows { sources, .. } => sources.len(),
        }) as u32
    }

    /// The paths that belong to a root, and their cell, or the first cell of their row.
    pub fn anchor(&self, root: u32) -> (Anchor, usize) {
        match self.goal {
            Goal::Cycles(roots) | Goal::Arcs(roots) | Goal::Vertices(roots) => {
                let source = roots[root as usize];
                (Anchor { source, end: End::At(source), floor: source + 1 }, 0)
            }
            Goal::Anchors(anchors) => anchors[root as usize],
            Goal::Rows { sources, strides, .. } => {
                (Anchor::new(sources[root as usize], End::Anywhere), root as usize * strides[0])
            }
            Goal::Paths => (Anchor::new(root, End::Anywhere), 0),
        }
    }

    /// The cell of a column in the row that starts at `first`.
    pub fn cell(&self, first: usize, column: u32) -> usize {
        if let Goal::Rows { strides, .. } = self.goal { first + column as usize * strides[1] } else { first }
    }

    /// Whether the anchor's paths are the same from both ends.
    pub fn is_mirrored(&self, anchor: Anchor) -> bool {
        anchor.is_closed() && !self.graph.is_directed()
    }

    /// Whether most of the work is likely to lie at the first roots.
    pub fn is_steep(&self) -> bool {
        matches!(self.goal, Goal::Cycles(_) | Goal::Arcs(_) | Goal::Vertices(_))
    }
}
