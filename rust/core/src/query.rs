//! What the caller wants to know.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::graph::{Edges, Graph};

/// What a caller needs of the lengths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    ByLength,
    /// Only the sum over them. Counts may then stand at any wanted length.
    Total,
}

/// An inclusive range of lengths, in edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lengths {
    pub min: usize,
    pub max: usize,
}

impl Lengths {
    pub(crate) const ALL: Self = Self { min: 1, max: usize::MAX };

    pub fn contains(self, length: usize) -> bool {
        self.min <= length && length <= self.max
    }

    pub fn is_empty(self) -> bool {
        self.min > self.max
    }

    /// The lengths that also lie in `min..=max`.
    pub(crate) fn within(self, min: usize, max: usize) -> Self {
        Self { min: self.min.max(min), max: self.max.min(max) }
    }

    /// Each length less `edges`, leaving out zero.
    pub(crate) fn shortened(self, edges: usize) -> Self {
        Self { min: self.min.saturating_sub(edges).max(1), max: self.max.saturating_sub(edges) }
    }
}

/// What to count. The result has one row for each length, and one or more cells in a row.
#[derive(Clone, Debug)]
pub enum Query {
    /// Cycles, each once: all, or those through some vertices. One cell, unless broken down.
    Cycles { by: Option<Breakdown>, through: Option<Vec<u32>> },
    /// Paths, summed over an end that is left out. With no end, an undirected path counts once.
    /// One cell.
    Paths { source: Option<u32>, target: Option<u32> },
    /// The matrix of paths, with an edge as two arcs. One cell for each source and target, row by
    /// row. The diagonal has the closed paths if `closed`, and is otherwise zero. Neither list may
    /// repeat a vertex.
    Series { sources: Vec<u32>, targets: Vec<u32>, closed: bool, sparse: bool },
}

/// The cells among which cycles are shared.
#[derive(Clone, Debug)]
pub enum Breakdown {
    Vertex,
    /// The cycles of three or more edges, in a graph in which the edges between two vertices are one arc.
    Arc,
    /// The edges that the graph was built from.
    Edge(Arc<Edges<'static>>),
}

/// What the cells of a count under conditions stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cells {
    Total,
    Vertices,
    Edges,
}

impl Cells {
    pub(crate) fn count(self, graph: &Graph, edges: &Edges) -> usize {
        match self {
            Self::Total => 1,
            Self::Vertices => graph.order(),
            Self::Edges => edges.tails.len(),
        }
    }
}

/// The vertices of a list, rising and without repeats.
pub(crate) fn chosen(list: &[u32]) -> Vec<u32> {
    let mut list = list.to_vec();
    list.sort_unstable();
    list.dedup();
    list
}

impl Query {
    pub(crate) fn cells(&self, graph: &Graph) -> usize {
        match self {
            Self::Cycles { by: None, .. } | Self::Paths { .. } => 1,
            Self::Cycles { by: Some(Breakdown::Vertex), .. } => graph.order(),
            Self::Cycles { by: Some(Breakdown::Arc), .. } => graph.simple.forward().size(),
            Self::Cycles { by: Some(Breakdown::Edge(edges)), .. } => edges.tails.len(),
            Self::Series { sources, targets, .. } => sources.len().saturating_mul(targets.len()),
        }
    }

    /// The vertices that the query names.
    pub(crate) fn vertices(&self) -> Vec<u32> {
        match self {
            Self::Cycles { through, .. } => through.clone().unwrap_or_default(),
            Self::Paths { source, target } => source.iter().chain(target).copied().collect(),
            Self::Series { sources, targets, .. } => [&sources[..], targets].concat(),
        }
    }
}
