//! Which cell of a tally the walks with given ends belong to.

use crate::engines::algebra::terms::Walks;
use crate::error::Result;
use crate::graph::{Adjacency, End, NONE};
use crate::part::{Part, Wanted};
use crate::poll::Poll;

/// What a routine has found for one cell.
#[derive(Clone, Copy)]
pub struct Entry {
    pub cell: usize,
    /// As the outlet has them.
    pub label: u32,
    pub is_negative: bool,
    /// The real and imaginary parts.
    pub value: [f64; 2],
}

/// The walks that a part wants, if its anchors are all of one kind.
pub fn walks(part: &Part) -> Walks {
    match &part.wanted {
        Wanted::Cycles(_) => Walks::Closed,
        Wanted::Vertices(_) => Walks::ClosedAtVertex,
        Wanted::Arcs(_) => Walks::ClosedOnArc,
        Wanted::Anchors(anchors) => match anchors.first() {
            Some((anchor, _)) if anchor.is_closed() => Walks::ClosedAtVertex,
            Some((anchor, _)) if anchor.end == End::Anywhere => Walks::OpenFromVertex,
            _ => Walks::OpenBetween,
        },
        Wanted::Rows { .. } => Walks::OpenBetween,
        Wanted::Paths => Walks::Open,
    }
}

pub enum Cells<'a> {
    /// Each vertex is its own cell. For a total, all is in cell 0.
    Vertices,
    /// Each arc of these lists is its own cell. They are not looked up by their heads.
    Arcs(&'a Adjacency),
    /// Some pairs of ends with their cells, and for each vertex the places at which it is either end.
    Listed { pairs: Vec<([u32; 2], usize)>, places: [Adjacency; 2] },
    /// Each vertex's row and column or `NONE`, the vertices that have them, and their strides.
    Matrix { indices: [Vec<u32>; 2], members: [Vec<u32>; 2], strides: [usize; 2] },
}

impl Cells<'_> {
    pub fn new(part: &Part, watch: &mut impl Poll) -> Result<Self> {
        let (order, lists) = (part.graph.order(), part.graph.forward());
        let pairs = match &part.wanted {
            Wanted::Cycles(_) | Wanted::Vertices(_) | Wanted::Paths => return Ok(Self::Vertices),
            Wanted::Rows { sources, columns, strides, .. } => {
                let targets = (0..order as u32).filter(|&vertex| columns[vertex as usize] != NONE).collect();
                let indices = [crate::graph::positions(order, sources), columns.clone()];
                return Ok(Self::Matrix { indices, members: [sources.clone(), targets], strides: *strides });
            }
            Wanted::Arcs(_) => Vec::from_iter(lists.triples().map(|(tail, head, _)| [tail, head]).zip(0..)),
            Wanted::Anchors(anchors) => Vec::from_iter(
                anchors
                    .iter()
                    .map(|&(anchor, cell)| ([anchor.source, anchor.target().unwrap_or(anchor.source)], cell)),
            ),
        };
        let mut by = |end: usize| {
            Adjacency::of_places(order, &Vec::from_iter(pairs.iter().map(|pair| pair.0[end])), watch)
        };
        Ok(Self::Listed { places: [by(0)?, by(1)?], pairs })
    }

    /// Whether any cell has a vertex for its first end.
    pub fn has_source(&self, vertex: u32) -> bool {
        match self {
            Self::Vertices | Self::Arcs(_) => true,
            Self::Listed { places, .. } => places[0].degree(vertex) > 0,
            Self::Matrix { indices, .. } => indices[0][vertex as usize] != NONE,
        }
    }

    /// Shows the cells of walks with one end, which is this vertex.
    #[inline(always)]
    pub fn of_vertex(&self, vertex: u32, mut show: impl FnMut(usize)) {
        match self {
            Self::Listed { .. } => self.of_pairs(0, vertex, &[], |_, cell| show(cell)),
            _ => show(vertex as usize),
        }
    }

    /// Shows the other end and the cell of the walks whose given `end` is this vertex. Those whose other
    /// end is not `among` some vertices may be left out.
    #[inline(always)]
    pub fn of_pairs(&self, end: usize, vertex: u32, among: &[u32], mut show: impl FnMut(u32, usize)) {
        match self {
            Self::Vertices => {}
            Self::Arcs(lists) => lists.arcs(vertex).for_each(|arc| show(lists.end(arc), arc)),
            Self::Listed { pairs, places } => {
                let own = places[end].of(vertex).iter().map(|&place| pairs[place as usize]);
                own.for_each(|(ends, cell)| show(ends[1 - end], cell));
            }
            Self::Matrix { indices, members, strides } => {
                let (own, other) = (indices[end][vertex as usize], 1 - end);
                let others = if members[other].len() < among.len() { &members[other] } else { among };
                for &next in others.iter().filter(|&&next| own != NONE && next != vertex) {
                    let index = indices[other][next as usize];
                    if index != NONE {
                        show(next, own as usize * strides[end] + index as usize * strides[other]);
                    }
                }
            }
        }
    }
}
