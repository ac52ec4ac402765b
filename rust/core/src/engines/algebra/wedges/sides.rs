//! The ranked lists with their weights: forward, and in a directed graph backward too.

use std::ops::Range;

use super::ranked::{RankedLists, Ranking};
use super::width::Width;
use crate::error::Result;
use crate::memory;
use crate::part::{Part, Wanted};
use crate::poll::Poll;
use crate::ring::Ring;

pub struct Side<'a, W: Width> {
    pub ranked: RankedLists<'a>,
    weights: Vec<W::Narrow>,
    /// The weight of going along each arc and straight back. It is empty if all are one, or none is needed.
    returns: Vec<W::Narrow>,
}

impl<W: Width> Side<'_, W> {
    /// Each of some arcs, with its far end and weight.
    #[inline(always)]
    pub fn arcs(&self, arcs: Range<usize>) -> impl Iterator<Item = (usize, usize, W::Narrow)> {
        let ends = self.ranked.lists.ends(arcs.clone());
        arcs.zip(ends).map(|(arc, &end)| {
            (arc, end as usize, if W::UNIT { Ring::one() } else { self.weights[arc].clone() })
        })
    }

    #[inline(always)]
    pub fn all(&self, vertex: usize) -> Range<usize> {
        self.ranked.lists.arcs(vertex as u32)
    }

    #[inline(always)]
    pub fn returning(&self, arc: usize) -> W::Wide {
        self.returns.get(arc).map_or_else(Ring::one, W::widen)
    }

    /// The same for some arcs together.
    #[inline(always)]
    pub fn returning_by(&self, arcs: Range<usize>) -> W::Wide {
        match self.returns.get(arcs.clone()) {
            Some(returns) => returns.iter().fold(W::Wide::default(), |sum, next| sum + W::widen(next)),
            None => W::Wide::from_count(arcs.len() as u64),
        }
    }
}

pub struct Sides<'a, W: Width> {
    pub list: Vec<Side<'a, W>>,
    /// For length 5, each vertex's weight of going to any neighbour and straight back, unless that is its degree.
    excursions: Vec<W::Wide>,
}

impl<'a, W: Width> Sides<'a, W> {
    pub fn new(part: &'a Part, ranking: &Ranking, floor: u32, watch: &mut impl Poll) -> Result<Self> {
        let (graph, mut list) = (&*part.graph, Vec::new());
        for side in 0..1 + usize::from(graph.is_directed()) {
            let has_origins = !W::UNIT || matches!(part.wanted, Wanted::Arcs(_));
            let ranked = RankedLists::new(graph, ranking, (side, floor), has_origins, watch)?;
            let origins = if W::UNIT { &[][..] } else { &ranked.origins };
            let weights = memory::collected(
                origins.iter().map(|&arc| Ring::lift(graph.forward().weight(arc as usize))),
            )?;
            list.push(Side { ranked, weights, returns: Vec::new() });
        }
        let mut sides = Self { list, excursions: Vec::new() };
        if part.lengths.max > 3 && !sides.is_plain() {
            for side in 0..sides.list.len() {
                sides.list[side].returns = sides.returns(side, watch)?;
            }
            let forward = &sides.list[0];
            let vertices = 0..if part.lengths.max > 4 { graph.order() } else { 0 };
            sides.excursions =
                memory::collected(vertices.map(|vertex| forward.returning_by(forward.all(vertex))))?;
        }
        Ok(sides)
    }

    /// Merges the two lists of each vertex.
    fn returns(&self, side: usize, watch: &mut impl Poll) -> Result<Vec<W::Narrow>> {
        let (own, other, mut returns) = (&self.list[side], &self.list[self.opposite(side)], Vec::new());
        memory::reserve_exact(&mut returns, own.ranked.lists.size())?;
        for vertex in 0..own.ranked.lists.order() {
            let mut back = other.arcs(other.all(vertex)).peekable();
            for (_, end, weight) in own.arcs(own.all(vertex)) {
                while back.next_if(|arc| arc.1 < end).is_some() {}
                returns.push(
                    back.next_if(|arc| arc.1 == end).map_or_else(W::Narrow::default, |arc| weight * arc.2),
                );
            }
            watch.after_vertex(own.all(vertex).len())?;
        }
        Ok(returns)
    }

    /// Whether the graph is undirected and has no weights.
    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        W::UNIT && self.list.len() == 1
    }

    #[inline(always)]
    pub fn opposite(&self, side: usize) -> usize {
        self.list.len() - 1 - side
    }

    /// How many sides each stands for. An undirected graph is its own mirror image.
    #[inline(always)]
    pub fn mirrors(&self) -> W::Wide {
        Ring::from_count(3 - self.list.len() as u64)
    }

    #[inline(always)]
    pub fn excursions(&self, vertex: usize) -> W::Wide {
        self.excursions
            .get(vertex)
            .cloned()
            .unwrap_or_else(|| Ring::from_count(self.list[0].all(vertex).len() as u64))
    }
}
