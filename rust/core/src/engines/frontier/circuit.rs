//! Turns every part into the same problem: in how many ways can one fragment be closed to a cycle?
//!
//! Paths between two vertices are the cycles through a fragment that joins them. A free end is one
//! that any vertex may link to.

use crate::graph::{Anchor, Digraph, End};
use crate::part::{Part, Wanted};
use crate::query::Lengths;

/// The paths or cycles that one sweep counts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Circuit {
    pub kind: CircuitKind,
    /// A vertex that they must pass.
    pub via: Option<u32>,
    pub cell: usize,
    /// An arc that joins the end of each path to its start.
    pub closing: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum CircuitKind {
    AllCycles,
    AllPaths,
    Anchored(Anchor),
}

impl Circuit {
    fn new(kind: CircuitKind, cell: usize) -> Self {
        Self { kind, via: None, cell, closing: None }
    }

    /// Those of a part, whose counts add up to its tally. Single arcs between fixed ends are left out.
    pub fn all<'a>(part: &'a Part) -> Box<dyn Iterator<Item = Self> + 'a> {
        let (graph, anchors) = (&part.graph, (0..part.roots()).map(move |root| part.anchor(root)));
        let returns = move |floor: u32, via: Option<u32>| {
            let arcs =
                graph.forward().triples().enumerate().filter(move |(_, arc)| arc.0.min(arc.1) >= floor);
            arcs.map(move |(arc, (tail, head, _))| Self {
                kind: CircuitKind::Anchored(Anchor { source: head, end: End::At(tail), floor }),
                via: via.filter(|via| ![tail, head].contains(via)),
                cell: arc,
                closing: Some(arc),
            })
        };
        match &part.wanted {
            Wanted::Cycles(roots) if covers(graph, roots) => {
                Box::new([Self::new(CircuitKind::AllCycles, 0)].into_iter())
            }
            Wanted::Paths => Box::new([Self::new(CircuitKind::AllPaths, 0)].into_iter()),
            Wanted::Arcs(roots) if covers(graph, roots) => Box::new(returns(0, None)),
            Wanted::Arcs(roots) => Box::new(roots.iter().flat_map(move |&root| returns(root, Some(root)))),
            Wanted::Rows { columns, width, .. } => {
                Box::new(anchors.flat_map(move |(Anchor { source, .. }, first)| {
                    let is_target =
                        move |&(v, &column): &(u32, &u32)| v != source && (column as usize) < *width;
                    (0..).zip(columns).filter(is_target).map(move |(v, &column)| {
                        let anchor = Anchor::new(source, End::At(v));
                        Self::new(CircuitKind::Anchored(anchor), part.cell(first, column))
                    })
                }))
            }
            _ => Box::new(anchors.map(|(anchor, cell)| Self::new(CircuitKind::Anchored(anchor), cell))),
        }
    }

    /// About how many there are.
    pub fn count(part: &Part) -> f64 {
        let (roots, arcs) = (f64::from(part.roots()), part.graph.forward().size() as f64);
        match &part.wanted {
            Wanted::Cycles(list) if covers(&part.graph, list) => 1.0,
            Wanted::Paths => 1.0,
            Wanted::Arcs(list) if covers(&part.graph, list) => arcs,
            Wanted::Arcs(_) => roots * arcs,
            Wanted::Rows { width, .. } => roots * *width as f64,
            _ => roots,
        }
    }

    /// The first fragment's end that needs an arc in, and that which needs one out. `None` is free.
    pub fn ends(&self) -> Option<[Option<u32>; 2]> {
        match self.kind {
            CircuitKind::AllCycles => None,
            CircuitKind::AllPaths => Some([None; 2]),
            CircuitKind::Anchored(anchor) => Some([anchor.target(), Some(anchor.source)]),
        }
    }

    /// The vertices among those, each once.
    pub fn fixed_ends(&self) -> Vec<u32> {
        let mut ends = Vec::from_iter(self.ends().into_iter().flatten().flatten());
        ends.dedup();
        ends
    }

    /// The length of what passes so many vertices beside its fixed ends.
    pub fn length(&self, vertices: usize) -> usize {
        let links = self.ends().map_or(1, |ends| ends.iter().flatten().count());
        vertices + links + usize::from(self.closing.is_some()) - 1
    }

    /// The numbers of such vertices that give the wanted lengths.
    pub fn sizes(&self, lengths: Lengths) -> Lengths {
        let size = |length: usize| (length + 1).saturating_sub(self.length(1));
        Lengths { min: size(lengths.min).max(1), max: size(lengths.max) }
    }

    /// Whether a sweep of an undirected graph finds each in only one of its two directions.
    pub fn is_mirrored(&self) -> bool {
        self.ends().is_none_or(|[entry, exit]| entry == exit)
    }
}

/// Whether no other vertex than the roots, which rise, can be the first of a cycle.
fn covers(graph: &Digraph, roots: &[u32]) -> bool {
    let later = |v: u32| [graph.forward(), graph.backward()].map(|lists| lists.arcs_from(v, v + 1).len());
    let is_spent = |v: u32| later(v).iter().any(|&arcs| arcs <= usize::from(!graph.is_directed()));
    (0..graph.order() as u32).all(|v| is_spent(v) || roots.binary_search(&v).is_ok())
}
