//! What the caller wants to know.

use std::collections::BTreeSet;

/// An inclusive range of lengths, in edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lengths {
    pub min: usize,
    pub max: usize,
}

impl Lengths {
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
    /// Cycles, each once. One cell.
    Cycles,
    /// Paths, summed over an end that is left out. With no end, an undirected path counts once.
    /// One cell.
    Paths { source: Option<u32>, target: Option<u32> },
    /// The matrix of paths, closed on the diagonal, with an edge as two arcs. One cell for each
    /// source and target, row by row.
    Series { sources: Vec<u32>, targets: Vec<u32> },
}

impl Query {
    pub(crate) fn cells(&self) -> usize {
        match self {
            Self::Cycles | Self::Paths { .. } => 1,
            Self::Series { sources, targets } => sources.len().saturating_mul(targets.len()),
        }
    }

    /// If a series repeats a vertex: one that does not, and its cell for each of this one's.
    pub(crate) fn without_repeats(&self) -> Option<(Self, Vec<usize>)> {
        let Self::Series { sources, targets } = self else { return None };
        let [rows, columns] =
            [sources, targets].map(|list| Vec::from_iter(BTreeSet::from_iter(list.iter().copied())));
        if rows.len() == sources.len() && columns.len() == targets.len() {
            return None;
        }
        let place = |list: &[u32], vertex: &u32| list.partition_point(|other| other < vertex);
        let row = |source| {
            targets.iter().map(|target| place(&columns, target)).map({
                let first = place(&rows, source) * columns.len();
                move |column| first + column
            })
        };
        let cells = sources.iter().flat_map(row).collect();
        Some((Self::Series { sources: rows, targets: columns }, cells))
    }

    /// The vertices that the query names.
    pub(crate) fn vertices(&self) -> Vec<u32> {
        match self {
            Self::Cycles => Vec::new(),
            Self::Paths { source, target } => source.iter().chain(target).copied().collect(),
            Self::Series { sources, targets } => [&sources[..], targets].concat(),
        }
    }
}
