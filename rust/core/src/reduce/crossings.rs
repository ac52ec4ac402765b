//! The ways across one block, between the vertices at which paths enter and leave it.

use std::sync::Arc;

use crate::error::Result;
use crate::graph::{Anchor, Digraph, End};
use crate::plan::{Part, Planner};
use crate::query::Lengths;
use crate::ring::{Number, Polynomial};
use crate::run::Run;
use crate::task::Goal;

/// Where paths start, or where they stop.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Ends {
    /// At each of these different vertices, with a count for each.
    Each(Vec<u32>),
    /// Anywhere, with one count for all.
    Any,
}

/// The vertices at which paths enter a block, and those at which they leave it.
#[derive(Default)]
pub struct Ports {
    pub entries: Vec<u32>,
    pub exits: Vec<u32>,
}

/// The paths inside a block, of at least one arc.
#[derive(Default)]
pub struct Table {
    /// From each entry to each exit, row by row.
    pub between: Vec<Polynomial>,
    /// From each entry to anywhere, if paths stop anywhere.
    pub onward: Vec<Polynomial>,
    /// From anywhere to each exit, if paths also start anywhere.
    pub arriving: Vec<Polynomial>,
    /// From anywhere to anywhere, likewise.
    pub inside: Vec<Polynomial>,
}

/// How to fill a block's table.
pub struct Crossing {
    pub ports: Ports,
    /// For each list of the table. A block of two vertices has none.
    pub parts: Vec<Part>,
}

impl Crossing {
    /// `index` gives each port's place in `block`.
    pub fn plan(
        block: Digraph,
        index: &[u32],
        ports: Ports,
        free: [bool; 2],
        lengths: Lengths,
        planner: &Planner,
    ) -> Result<Self> {
        let block = Arc::new(block);
        let [entries, exits] = [&ports.entries, &ports.exits]
            .map(|list| Vec::from_iter(list.iter().map(|&v| index[v as usize])));
        let from_each = |list: &[u32]| {
            Goal::Anchors(list.iter().map(|&v| Anchor::new(v, End::Anywhere)).zip(0..).collect())
        };
        let mut parts = vec![planner.between(&block, &entries, &exits, lengths)?];
        if free[1] {
            parts.push(planner.part(&block, from_each(&entries), lengths, entries.len())?);
        }
        if free[0] {
            parts.push(planner.part(&Digraph::reversed(&block), from_each(&exits), lengths, exits.len())?);
            parts.push(planner.part(&block, Goal::Paths, lengths, 1)?);
        }
        Ok(Self { ports, parts })
    }

    /// The number of polynomials in each list of the table.
    pub fn cells(&self) -> [usize; 4] {
        let (entries, exits) = (self.ports.entries.len(), self.ports.exits.len());
        [entries * exits, entries, exits, 1]
    }

    pub fn solve(&self, max_length: usize, run: &Run) -> Result<Table> {
        let mut table = Table::default();
        let lists = [&mut table.between, &mut table.onward, &mut table.arriving, &mut table.inside];
        for ((list, part), cells) in lists.into_iter().zip(&self.parts).zip(self.cells()) {
            let mut terms = vec![Vec::new(); cells];
            part.solve(run)?.entries().for_each(|(length, cell, count)| terms[cell].push((length, count)));
            terms.iter_mut().for_each(|terms| terms.sort_unstable_by_key(|term| term.0));
            *list = terms.into_iter().map(|terms| Polynomial::from_terms(terms, max_length)).collect();
        }
        Ok(table)
    }

    /// The table of a block of two vertices.
    pub fn bridge(&self, graph: &Digraph, [u, v]: [u32; 2], free: [bool; 2], max_length: usize) -> Table {
        let arc = |tail, head| {
            Polynomial::monomial(1, graph.weight(tail, head).cloned().unwrap_or(Number::ZERO), max_length)
        };
        let Ports { entries, exits } = &self.ports;
        let between = entries.iter().flat_map(|&entry| exits.iter().map(move |&exit| arc(entry, exit)));
        let mut table = Table { between: between.collect(), ..Table::default() };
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
