//! What an engine is given: a subgraph, with what to count in it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::graph::{Anchor, Digraph, End, smaller_side};
use crate::query::Lengths;
use crate::ring::{Arithmetic, Number};
use crate::stored::{self, Counted};

/// Which paths to count, and in which cell of the tally.
///
/// Everything is oriented: an undirected edge is two arcs, so an undirected cycle counts twice.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Wanted {
    /// The cycles whose first vertex is one of these, in cell 0. They rise, and a vertex that they skip is
    /// the first of no cycle.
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

impl Wanted {
    /// The fewest arcs that engines deal with. Loops, 2-cycles and single arcs between two fixed
    /// ends need no engine.
    fn shortest(&self) -> usize {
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

pub(crate) struct Part {
    pub graph: Arc<Digraph>,
    pub wanted: Wanted,
    /// Those that are left to an engine.
    pub lengths: Lengths,
    /// Of the tally that it adds to.
    pub cells: usize,
    pub arithmetic: Arithmetic,
    /// Whether only the sum over the lengths matters, and nothing is too long. An engine may then add any
    /// count at any wanted length.
    pub is_total: bool,
    wants_single_arcs: bool,
}

impl Part {
    pub fn new(graph: &Arc<Digraph>, wanted: Wanted, lengths: Lengths, cells: usize) -> Self {
        let wants_single_arcs = lengths.contains(1);
        let lengths = lengths.within(wanted.shortest(), graph.order());
        let arithmetic = graph.arithmetic(lengths.max);
        Self { graph: graph.clone(), wanted, lengths, cells, arithmetic, is_total: false, wants_single_arcs }
    }

    /// For a caller that sums over the lengths. A bound that leaves something out still needs them.
    pub fn in_total(self) -> Self {
        let (order, max) = (self.graph.order(), self.lengths.max);
        let is_closed = self.is_closed();
        // A cycle in a bipartite graph alternates between the sides.
        let is_total = max + usize::from(!is_closed) >= order
            || (is_closed && smaller_side(&self.graph).is_some_and(|side| 2 * side <= max));
        Self { is_total, ..self }
    }

    /// What a host is given. It leaves out the single arcs.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let counted = if self.is_total { Counted::Total } else { Counted::Paths };
        stored::encode(&(counted, &self.graph, &self.wanted, self.lengths, self.cells))
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let (counted @ (Counted::Paths | Counted::Total), graph, wanted, lengths, cells) =
            stored::decode(bytes)?
        else {
            return Err(stored::unfit());
        };
        Ok(Self { is_total: matches!(counted, Counted::Total), ..Self::new(&graph, wanted, lengths, cells) })
    }

    /// The cell and weight of each wanted arc between two fixed ends, which no engine counts.
    pub fn single_arcs(&self) -> impl Iterator<Item = (usize, &Number)> {
        let anchors = match &self.wanted {
            Wanted::Anchors(anchors) if self.wants_single_arcs => &anchors[..],
            _ => &[],
        };
        anchors.iter().filter_map(|&(Anchor { source, end, .. }, cell)| match end {
            End::At(target) => Some((cell, self.graph.weight(source, target)?)),
            End::Anywhere => None,
        })
    }

    /// For a method whose single values can stand for any number of paths.
    pub fn merging_arithmetic(&self) -> Arithmetic {
        match self.arithmetic {
            Arithmetic::Unweighted | Arithmetic::Word | Arithmetic::DoubleWord => {
                Arithmetic::holding(self.graph.answer_bits(self.lengths.max))
            }
            other => other,
        }
    }

    /// Whether its arcs stand for contracted chains, and so weigh polynomials.
    pub fn is_contracted(&self) -> bool {
        matches!(self.graph.forward().weight(0), Number::Lengths(_))
    }

    pub fn roots(&self) -> u32 {
        (match &self.wanted {
            _ if self.lengths.is_empty() => 0,
            // The last roots have too few vertices left.
            Wanted::Cycles(roots) | Wanted::Arcs(roots) | Wanted::Vertices(roots) => {
                roots.partition_point(|&root| root as usize + self.lengths.min <= self.graph.order())
            }
            Wanted::Paths => self.graph.order(),
            Wanted::Anchors(anchors) => anchors.len(),
            Wanted::Rows { sources, .. } => sources.len(),
        }) as u32
    }

    /// If some cycles are not wanted, the number of vertices at the start that the wanted ones touch.
    pub fn chosen(&self) -> Option<u32> {
        let (Wanted::Cycles(roots) | Wanted::Arcs(roots) | Wanted::Vertices(roots)) = &self.wanted else {
            return None;
        };
        let (graph, chosen) = (&self.graph, roots.last().map_or(0, |last| last + 1));
        let may_be_first = |vertex| {
            let [out, into] =
                [graph.forward(), graph.backward()].map(|lists| lists.arcs_from(vertex, vertex).len());
            out.min(into) > usize::from(!graph.is_directed())
        };
        (chosen..graph.order() as u32).any(may_be_first).then_some(chosen)
    }

    /// The paths that belong to a root, and their cell, or the first cell of their row.
    pub fn anchor(&self, root: u32) -> (Anchor, usize) {
        match &self.wanted {
            Wanted::Cycles(roots) | Wanted::Arcs(roots) | Wanted::Vertices(roots) => {
                let source = roots[root as usize];
                (Anchor { source, end: End::At(source), floor: source + 1 }, 0)
            }
            Wanted::Anchors(anchors) => anchors[root as usize],
            Wanted::Rows { sources, strides, .. } => {
                (Anchor::new(sources[root as usize], End::Anywhere), root as usize * strides[0])
            }
            Wanted::Paths => (Anchor::new(root, End::Anywhere), 0),
        }
    }

    /// The cell of a column in the row that starts at `first`.
    pub fn cell(&self, first: usize, column: u32) -> usize {
        let Wanted::Rows { strides, .. } = self.wanted else { return first };
        first + column as usize * strides[1]
    }

    /// Whether it wants cycles.
    pub fn is_closed(&self) -> bool {
        self.wanted.shortest() == 3
    }

    /// Whether the anchor's paths are the same from both ends.
    pub fn is_mirrored(&self, anchor: Anchor) -> bool {
        anchor.is_closed() && !self.graph.is_directed()
    }

    /// Whether most of the work is likely to lie at the first roots.
    pub fn is_steep(&self) -> bool {
        matches!(self.wanted, Wanted::Cycles(_) | Wanted::Arcs(_) | Wanted::Vertices(_))
    }
}
