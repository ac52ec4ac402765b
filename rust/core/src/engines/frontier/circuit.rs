//! Turns every part into the same problem: in how many ways can one fragment be closed to a cycle?
//!
//! Paths between two vertices are the cycles through a fragment that joins them. A free end is one
//! that any vertex may link to.

use crate::error::Result;
use crate::graph::{Anchor, Distances, End};
use crate::part::{Part, Wanted};
use crate::query::Lengths;
use crate::ring::Number;
use crate::run::Watch;

/// So many circuits are compared, among the first so many, to find one that can stand for all.
const SAMPLE: (usize, usize) = (12, 4096);

/// The paths or cycles that one sweep counts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Circuit {
    pub kind: CircuitKind,
    /// A vertex that they must pass.
    pub via: Option<u32>,
    /// The cell that gets them all, if any does.
    pub cell: Option<usize>,
    /// Whether a pass backwards shares them among their arcs, their vertices or their ends.
    pub is_shared: bool,
    /// The first cell of their row, if they are shared among their ends.
    row: usize,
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
        Self { kind, via: None, cell: Some(cell), is_shared: false, row: 0, closing: None }
    }

    /// Whether a pass backwards has something to share.
    pub fn can_share(part: &Part) -> bool {
        matches!(part.wanted, Wanted::Arcs(_) | Wanted::Vertices(_) | Wanted::Rows { .. })
    }

    /// Those of a part, with a pass backwards or with a circuit for each cell.
    pub fn of<'a>(part: &'a Part, is_shared: bool) -> Box<dyn Iterator<Item = Self> + 'a> {
        if !is_shared {
            return Self::all(part);
        }
        if is_whole(part) {
            let all = Self { cell: None, is_shared, ..Self::new(CircuitKind::AllCycles, 0) };
            return Box::new([all].into_iter());
        }
        Box::new((0..part.roots()).map(move |root| {
            let (anchor, row) = part.anchor(root);
            let own = matches!(part.wanted, Wanted::Vertices(_)).then_some(anchor.source as usize);
            Self { cell: own, is_shared, row, ..Self::new(CircuitKind::Anchored(anchor), 0) }
        }))
    }

    /// Those of a part, whose counts add up to its tally. Single arcs between fixed ends are left out.
    fn all<'a>(part: &'a Part) -> Box<dyn Iterator<Item = Self> + 'a> {
        let (graph, anchors) = (&part.graph, (0..part.roots()).map(move |root| part.anchor(root)));
        let returns = move |floor: u32, via: Option<u32>| {
            let arcs =
                graph.forward().triples().enumerate().filter(move |(_, arc)| arc.0.min(arc.1) >= floor);
            arcs.map(move |(arc, (tail, head, _))| Self {
                via: via.filter(|via| ![tail, head].contains(via)),
                closing: Some(arc),
                ..Self::new(CircuitKind::Anchored(Anchor { source: head, end: End::At(tail), floor }), arc)
            })
        };
        match &part.wanted {
            Wanted::Cycles(_) if is_whole(part) => {
                Box::new([Self::new(CircuitKind::AllCycles, 0)].into_iter())
            }
            Wanted::Paths => Box::new([Self::new(CircuitKind::AllPaths, 0)].into_iter()),
            Wanted::Arcs(_) if is_whole(part) => Box::new(returns(0, None)),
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

    /// The one that stands for all in a forecast: the first, unless another can pass a quarter more vertices. In a
    /// digraph the first may pass none.
    pub fn typical(part: &Part, is_shared: bool, watch: &mut Watch) -> Result<Option<Self>> {
        let count = (Self::count(part, is_shared) as usize).min(SAMPLE.1);
        if count <= 1 {
            return Ok(Self::of(part, is_shared).next());
        }
        let (mut distances, mut best) = (Distances::new(part.graph.order()), None);
        for circuit in Self::of(part, is_shared).take(count).step_by((count / SAMPLE.0) | 1) {
            let CircuitKind::Anchored(anchor) = circuit.kind else { return Ok(Some(circuit)) };
            distances.measure(&part.graph, anchor, part.lengths.max, watch)?;
            let is_possible = circuit.via.is_none_or(|via| distances.vertices.contains(&via));
            let reach = if is_possible { distances.vertices.len() } else { 0 };
            if best.is_none_or(|(_, most)| 4 * reach > 5 * most) {
                best = Some((circuit, reach));
            }
        }
        Ok(best.map(|(circuit, _)| circuit))
    }

    /// About how many there are.
    pub fn count(part: &Part, is_shared: bool) -> f64 {
        let (roots, arcs) = (f64::from(part.roots()), part.graph.forward().size() as f64);
        match &part.wanted {
            _ if is_shared => {
                if is_whole(part) {
                    1.0
                } else {
                    roots
                }
            }
            Wanted::Cycles(_) if is_whole(part) => 1.0,
            Wanted::Paths => 1.0,
            Wanted::Arcs(_) if is_whole(part) => arcs,
            Wanted::Arcs(_) => roots * arcs,
            Wanted::Rows { width, .. } => roots * *width as f64,
            _ => roots,
        }
    }

    /// The cell of the paths that stop at a vertex, if those are wanted.
    pub fn cell_of_end(&self, part: &Part, vertex: u32) -> Option<usize> {
        let Wanted::Rows { columns, width, .. } = &part.wanted else { return None };
        let column = columns[vertex as usize];
        ((column as usize) < *width).then(|| part.cell(self.row, column))
    }

    /// What each count is multiplied by: the closing arc, or the two directions of what a sweep finds in one.
    pub fn factor(&self, part: &Part) -> Number {
        let sides = Number::Small(if self.is_mirrored() && !part.graph.is_directed() { 2 } else { 1 });
        self.closing.map_or(sides, |arc| part.graph.forward().weight(arc).clone())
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

/// A part's circuits by their numbers, which mostly come in order.
pub(super) struct Circuits<'a> {
    part: &'a Part,
    is_shared: bool,
    /// The one that was last asked for, and those after it.
    last: Option<(u32, Option<Circuit>)>,
    rest: Box<dyn Iterator<Item = Circuit> + 'a>,
}

impl<'a> Circuits<'a> {
    pub fn new(part: &'a Part, is_shared: bool) -> Self {
        Self { part, is_shared, last: None, rest: Circuit::of(part, is_shared) }
    }

    pub fn get(&mut self, number: u32) -> Option<Circuit> {
        let skipped = match self.last {
            Some((last, circuit)) if last == number => return circuit,
            Some((last, _)) if last < number => number - last - 1,
            _ => {
                self.rest = Circuit::of(self.part, self.is_shared);
                number
            }
        };
        self.last.insert((number, self.rest.nth(skipped as usize))).1
    }
}

/// Whether all cycles are wanted: no other vertex than the roots, which rise, can be the first of one.
fn is_whole(part: &Part) -> bool {
    let (Wanted::Cycles(roots) | Wanted::Arcs(roots) | Wanted::Vertices(roots)) = &part.wanted else {
        return false;
    };
    let graph = &part.graph;
    let later = |v: u32| [graph.forward(), graph.backward()].map(|lists| lists.arcs_from(v, v + 1).len());
    let is_spent = |v: u32| later(v).iter().any(|&arcs| arcs <= usize::from(!graph.is_directed()));
    (0..graph.order() as u32).all(|v| is_spent(v) || roots.binary_search(&v).is_ok())
}
