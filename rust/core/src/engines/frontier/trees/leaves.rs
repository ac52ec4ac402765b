//! The edges of one circuit, as the leaves of a tree.
//!
//! A path is a cycle through one more vertex, the apex, which is joined to wherever the path may start and
//! stop. The edge to a fixed end is forced.

use crate::engines::frontier::circuit::{Circuit, CircuitKind};
use crate::part::{Part, Wanted};
use crate::ring::Number;

pub(super) struct Leaf {
    /// They rise.
    pub ends: [u32; 2],
    /// The arcs from each end. An undirected edge has only the first.
    pub arcs: [Option<LeafArc>; 2],
    pub is_forced: bool,
}

pub(super) struct LeafArc {
    pub weight: Number,
    /// The cell that gets the cycles through it.
    pub cell: Option<usize>,
}

pub(super) struct Leaves<'a> {
    pub part: &'a Part,
    pub circuit: &'a Circuit,
}

impl Leaves<'_> {
    /// Its number, if there is one.
    pub fn apex(&self) -> Option<u32> {
        let ends = self.circuit.ends()?;
        (ends[0].is_none() || ends[0] != ends[1]).then_some(self.part.graph.order() as u32)
    }

    /// The vertex that every cycle passes.
    pub fn required(&self) -> Option<u32> {
        self.apex().or(self.circuit.ends()?[0])
    }

    /// How many leaves are forced.
    pub fn forced(&self) -> usize {
        self.apex().map_or(0, |_| self.circuit.fixed_ends().len())
    }

    /// Whether only a total is wanted, and no cycle is too short for it.
    pub fn is_total(&self) -> bool {
        self.part.is_total && self.part.lengths.min <= self.apex().map_or(3, |_| self.forced().max(1))
    }

    pub fn of_edge(&self, ends: [u32; 2]) -> Leaf {
        let (graph, lists) = (&self.part.graph, self.part.graph.forward());
        let is_usable = match self.circuit.kind {
            CircuitKind::Anchored(anchor) => {
                let is_fixed = |vertex: u32| vertex == anchor.source || Some(vertex) == anchor.target();
                // A single arc between two fixed ends is left to the planner.
                ends.iter().all(|&end| anchor.admits(end) || is_fixed(end)) && !ends.into_iter().all(is_fixed)
            }
            _ => true,
        };
        let arc = |tail: usize| {
            let arc = lists
                .find(ends[tail], ends[1 - tail])
                .filter(|_| is_usable && (tail == 0 || graph.is_directed()))?;
            let cell = matches!(self.part.wanted, Wanted::Arcs(_)).then_some(arc);
            Some(LeafArc { weight: lists.weight(arc).clone(), cell })
        };
        Leaf { ends, arcs: [0, 1].map(arc), is_forced: false }
    }

    /// The edge between a vertex and the apex, if it has one.
    pub fn to_apex(&self, vertex: u32) -> Option<Leaf> {
        let (apex, [target, source]) = (self.apex()?, self.circuit.ends()?);
        let cell = self.circuit.cell_of_end(self.part, vertex);
        let is_free_stop =
            target.is_none() && source != Some(vertex) && (cell.is_some() || !self.circuit.is_shared);
        let (stops, starts) =
            (is_free_stop || target == Some(vertex), source.is_none_or(|source| source == vertex));
        let arcs = if self.part.graph.is_directed() { [stops, starts] } else { [stops || starts, false] };
        let arcs = arcs.map(|is_there| {
            is_there.then(|| LeafArc { weight: Number::ONE, cell: cell.filter(|_| is_free_stop) })
        });
        (stops || starts).then_some(Leaf {
            ends: [vertex, apex],
            arcs,
            is_forced: [target, source].contains(&Some(vertex)),
        })
    }
}
