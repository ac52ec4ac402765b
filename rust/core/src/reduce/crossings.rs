//! The ways across one block, between the vertices at which paths enter and leave it.

use std::sync::Arc;

use super::ports::Ports;
use crate::error::Result;
use crate::graph::{Anchor, Digraph, End};
use crate::part::{Part, Wanted};
use crate::query::Lengths;
use crate::ring::{Number, Polynomial};
use crate::tally::Tally;

/// Where paths start, or where they stop.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Ends {
    /// At each of these different vertices, with a count for each.
    Each(Vec<u32>),
    /// Anywhere, with one count for all.
    Any,
}

/// The paths inside a block, of at least one arc.
#[derive(Default)]
pub(super) struct Table {
    /// From each entry to each exit, row by row.
    pub between: Vec<Polynomial>,
    /// From each entry to anywhere, if paths stop anywhere.
    pub onward: Vec<Polynomial>,
    /// From anywhere to each exit, if paths also start anywhere.
    pub arriving: Vec<Polynomial>,
    /// From anywhere to anywhere, likewise.
    pub inside: Vec<Polynomial>,
}

/// A block of more than two vertices, whose table is left to the engines.
pub(crate) struct CrossedBlock {
    pub graph: Arc<Digraph>,
    /// The ports, by their places in the block. The paths between them fill the table's first list.
    pub entries: Vec<u32>,
    pub exits: Vec<u32>,
    pub lengths: Lengths,
    /// Whether paths start anywhere, and whether they stop anywhere.
    pub(super) free: [bool; 2],
}

impl CrossedBlock {
    /// Those that fill the other lists, as far as they are needed.
    pub fn parts_with_free_ends(&self) -> Vec<Part> {
        let from_each = |graph: &Arc<Digraph>, ports: &[u32]| {
            let anchors = ports.iter().map(|&v| Anchor::new(v, End::Anywhere)).zip(0..);
            Part::new(graph, Wanted::Anchors(anchors.collect()), self.lengths, ports.len())
        };
        let mut parts = Vec::from_iter(self.free[1].then(|| from_each(&self.graph, &self.entries)));
        if self.free[0] {
            parts.push(from_each(&Digraph::reversed(&self.graph), &self.exits));
            parts.push(Part::new(&self.graph, Wanted::Paths, self.lengths, 1));
        }
        parts
    }
}

impl Table {
    /// Takes one tally for each list that is needed.
    pub fn of_tallies(
        Ports { entries, exits, .. }: &Ports,
        free: [bool; 2],
        max_length: usize,
        tallies: &mut impl Iterator<Item = Result<Tally>>,
    ) -> Result<Self> {
        let mut list = |is_needed: bool, cells: usize| -> Result<_> {
            let Some(tally) = is_needed.then(|| tallies.next()).flatten() else { return Ok(Vec::new()) };
            let mut terms = vec![Vec::new(); cells];
            tally?.entries().for_each(|(length, cell, count)| terms[cell].push((length, count)));
            terms.iter_mut().for_each(|terms| Polynomial::sort_terms(terms));
            Ok(terms.into_iter().map(|terms| Polynomial::from_terms(terms, max_length)).collect())
        };
        Ok(Self {
            between: list(true, entries.len() * exits.len())?,
            onward: list(free[1], entries.len())?,
            arriving: list(free[0], exits.len())?,
            inside: list(free[0], 1)?,
        })
    }

    /// The table of a block of two vertices.
    pub fn of_bridge(
        Ports { entries, exits, .. }: &Ports,
        graph: &Digraph,
        [u, v]: [u32; 2],
        free: [bool; 2],
        max_length: usize,
    ) -> Self {
        let arc = |tail, head| {
            Polynomial::monomial(1, graph.weight(tail, head).cloned().unwrap_or(Number::ZERO), max_length)
        };
        let between = entries.iter().flat_map(|&entry| exits.iter().map(move |&exit| arc(entry, exit)));
        let mut table = Self { between: between.collect(), ..Self::default() };
        if free[1] {
            table.onward = entries.iter().map(|&entry| arc(entry, u ^ v ^ entry)).collect();
        }
        if free[0] {
            table.arriving = exits.iter().map(|&exit| arc(u ^ v ^ exit, exit)).collect();
            table.inside = vec![arc(u, v), arc(v, u)];
        }
        table
    }
}
