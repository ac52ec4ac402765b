//! A graph whose vertices are numbered by rising degree, with sorted lists.
//!
//! A vertex's earlier neighbours then have no more neighbours than itself, and its later ones are few.

use std::borrow::Cow;
use std::ops::Range;

use crate::error::Result;
use crate::graph::{Adjacency, Digraph, NONE};
use crate::memory;
use crate::poll::Poll;

/// The order of the vertices. Checkpoints depend on it.
pub struct Ranking {
    /// The vertex of each rank, and the rank of each vertex. Both are empty if those are the same.
    vertices: Vec<u32>,
    ranks: Vec<u32>,
}

impl Ranking {
    /// Where the degrees are much alike, their order would save less than renumbering costs.
    pub fn new(graph: &Digraph) -> Self {
        let (order, degree) =
            (graph.order(), |vertex| graph.forward().degree(vertex) + graph.backward().degree(vertex));
        let squares: u128 = (0..order as u32).map(|vertex| u128::from((degree(vertex) as u64).pow(2))).sum();
        if 2 * order as u128 * squares <= 3 * (2 * graph.forward().size() as u128).pow(2) {
            return Self { vertices: Vec::new(), ranks: Vec::new() };
        }
        let mut next = vec![0; (0..order as u32).map(degree).max().unwrap_or(0) + 2];
        (0..order as u32).for_each(|vertex| next[degree(vertex) + 1] += 1);
        (1..next.len()).for_each(|degree| next[degree] += next[degree - 1]);
        let (mut vertices, mut ranks) = (vec![0; order], vec![0; order]);
        for (vertex, rank) in (0..).zip(&mut ranks) {
            *rank = next[degree(vertex)];
            next[degree(vertex)] += 1;
            vertices[*rank as usize] = vertex;
        }
        Self { vertices, ranks }
    }

    pub fn is_identity(&self) -> bool {
        self.ranks.is_empty()
    }

    #[inline(always)]
    pub fn vertex(&self, rank: u32) -> u32 {
        self.vertices.get(rank as usize).copied().unwrap_or(rank)
    }

    #[inline(always)]
    pub fn rank(&self, vertex: u32) -> u32 {
        self.ranks.get(vertex as usize).copied().unwrap_or(vertex)
    }
}

/// The arcs that leave each vertex, or on the backward side those that enter it.
pub struct RankedLists<'a> {
    pub lists: Cow<'a, Adjacency>,
    /// For each vertex, its first arc to a later one.
    first_later: Vec<u32>,
    /// If they were asked for, each arc's place among the graph's forward arcs. An edge has either of its two.
    pub origins: Vec<u32>,
}

impl<'a> RankedLists<'a> {
    /// The vertices of the graph that are below a `floor` lose their arcs, and so may those that no cycle passes.
    pub fn new(
        graph: &'a Digraph,
        ranking: &Ranking,
        (side, floor): (usize, u32),
        has_origins: bool,
        watch: &mut impl Poll,
    ) -> Result<Self> {
        let [own, other] = [side, 1 - side].map(|side| [graph.forward(), graph.backward()][side]);
        let (order, is_as_given) = (graph.order() as u32, ranking.is_identity() && floor == 0);
        let mut ranked = if is_as_given {
            let first_later = |vertex| {
                (own.arcs(vertex).start + own.of(vertex).iter().filter(|&&end| end < vertex).count()) as u32
            };
            let origins = memory::collected(0..if has_origins { own.size() as u32 } else { 0 })?;
            Self { lists: Cow::Borrowed(own), first_later: (0..order).map(first_later).collect(), origins }
        } else {
            Self::renumbered([own, other], ranking, floor, has_origins, watch)?
        };
        if has_origins && graph.is_directed() && is_as_given == (side == 1) {
            let forward = graph.backward().places_when_transposed(graph.forward());
            ranked.origins.iter_mut().for_each(|arc| *arc = forward[*arc as usize]);
        }
        Ok(ranked)
    }

    /// Each vertex in turn joins the lists that have it, which sorts them. The origins are arcs of `other`.
    fn renumbered(
        [own, other]: [&Adjacency; 2],
        ranking: &Ranking,
        floor: u32,
        has_origins: bool,
        watch: &mut impl Poll,
    ) -> Result<Self> {
        let order = own.order() as u32;
        // Half the vertices of a social network may be leaves.
        let is_leaf =
            |vertex| own.degree(vertex).min(other.degree(vertex)) <= usize::from(std::ptr::eq(own, other));
        let mut places = vec![NONE; order as usize];
        let mut offsets = vec![0; order as usize + 2];
        for vertex in (floor..order).filter(|&vertex| !is_leaf(vertex)) {
            places[vertex as usize] = ranking.rank(vertex);
            offsets[ranking.rank(vertex) as usize + 2] = own.degree(vertex) as u32;
        }
        for vertex in (0..order).filter(|&vertex| places[vertex as usize] == NONE) {
            let ranks = other.of(vertex).iter().map(|&end| places[end as usize]);
            ranks.filter(|&rank| rank != NONE).for_each(|rank| offsets[rank as usize + 2] -= 1);
        }
        // Shifted by one, so that the offsets are right once they have served as cursors.
        (2..offsets.len()).for_each(|place| offsets[place] += offsets[place - 1]);
        let size = offsets.pop().unwrap_or(0) as usize;
        let (mut ends, mut origins) =
            (memory::zeroed(size)?, memory::zeroed(if has_origins { size } else { 0 })?);
        let mut first_later = Vec::with_capacity(order as usize);
        for rank in 0..order {
            first_later.push(offsets[rank as usize + 1]);
            let vertex = ranking.vertex(rank);
            let arcs = if places[vertex as usize] == NONE { 0..0 } else { other.arcs(vertex) };
            for (arc, &end) in arcs.clone().zip(other.ends(arcs.clone())) {
                let Some(cursor) = offsets[1..].get_mut(places[end as usize] as usize) else { continue };
                ends[*cursor as usize] = rank;
                if has_origins {
                    origins[*cursor as usize] = arc as u32;
                }
                *cursor += 1;
            }
            watch.after_vertex(arcs.len())?;
        }
        Ok(Self { lists: Cow::Owned(Adjacency::from_parts(offsets, ends)), first_later, origins })
    }

    /// Reads the start of the lists of a vertex's earlier neighbours. Their waits for the memory then overlap.
    #[inline(always)]
    pub fn fetch_earlier(&self, vertex: u32) {
        let firsts =
            self.lists.ends(self.earlier(vertex)).iter().map(|&end| self.lists.of(end).first().unwrap_or(&0));
        std::hint::black_box(firsts.fold(0, |all, first| all | first));
    }

    #[inline(always)]
    pub fn earlier(&self, vertex: u32) -> Range<usize> {
        self.lists.arcs(vertex).start..self.first_later[vertex as usize] as usize
    }

    #[inline(always)]
    pub fn later(&self, vertex: u32) -> Range<usize> {
        self.first_later[vertex as usize] as usize..self.lists.arcs(vertex).end
    }
}
