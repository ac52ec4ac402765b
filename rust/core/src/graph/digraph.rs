//! A graph without loops or parallel arcs.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::adjacency::{Adjacency, positions};
use crate::error::Result;
use crate::poll::Poll;
use crate::ring::Number;

/// A simple weighted digraph with sorted neighbour lists. An undirected edge is two arcs.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Digraph {
    forward: Adjacency,
    /// `None` when the graph is undirected, and so its own reverse.
    backward: Option<Adjacency>,
}

impl Digraph {
    /// Drops loops and sums each bundle of parallel edges. `on_parallel` is shown a bundle's ends, its sum
    /// so far and the weight that joins it.
    pub fn from_edges(
        order: usize,
        directed: bool,
        [tails, heads]: [&[u32]; 2],
        weights: Option<&[Number]>,
        on_parallel: &mut dyn FnMut([u32; 2], &Number, &Number),
        watch: &mut impl Poll,
    ) -> Result<Self> {
        let edges = (0..tails.len()).filter(|&e| tails[e] != heads[e]).map(|e| {
            let weight = weights.map_or(&Number::ONE, |weights| &weights[e]);
            let (tail, head) = (tails[e], heads[e]);
            if directed || tail < head { (head, tail, weight) } else { (tail, head, weight) }
        });
        // Matrices come in order already, which saves a pass of scattered writes.
        let sorted = if edges.clone().is_sorted_by_key(|(head, tail, _)| (tail, head)) {
            let by_tail = edges.map(|(head, tail, weight)| (tail, head, weight));
            Adjacency::grouped(order, weights.is_some(), by_tail, watch)?
        } else {
            Adjacency::grouped(order, weights.is_some(), edges, watch)?.transposed(watch)?
        };
        let mut merged = Adjacency::default();
        for vertex in 0..order as u32 {
            let mut arcs = sorted.weighted(vertex).peekable();
            while let Some((end, weight)) = arcs.next() {
                let mut sum = weight.clone();
                while let Some((_, next)) = arcs.next_if(|&(next, _)| next == end) {
                    on_parallel([vertex, end], &sum, next);
                    sum += next;
                }
                merged.push(end, &sum);
                watch.after_steps(1)?;
            }
            merged.end_list();
        }
        drop(sorted);
        if directed {
            return Ok(Self { backward: Some(merged.transposed(watch)?), forward: merged });
        }
        let both = merged.triples().map(|(u, v, w)| (v, u, w)).chain(merged.triples());
        Ok(Self { forward: Adjacency::grouped(order, merged.is_weighted(), both, watch)?, backward: None })
    }

    pub fn order(&self) -> usize {
        self.forward.order()
    }

    pub fn vertices(&self) -> Range<u32> {
        0..self.order() as u32
    }

    /// The number of vertices and arcs, which the time of a pass follows.
    pub fn extent(&self) -> usize {
        self.order() + self.forward.size()
    }

    pub fn is_directed(&self) -> bool {
        self.backward.is_some()
    }

    /// Each vertex's successors.
    #[inline]
    pub fn forward(&self) -> &Adjacency {
        &self.forward
    }

    /// Each vertex's predecessors.
    #[inline]
    pub fn backward(&self) -> &Adjacency {
        self.backward.as_ref().unwrap_or(&self.forward)
    }

    /// The successors, and the predecessors if those differ.
    pub fn both_ways(&self) -> impl Iterator<Item = &Adjacency> + Clone {
        std::iter::once(&self.forward).chain(&self.backward)
    }

    pub fn weight(&self, tail: u32, head: u32) -> Option<&Number> {
        self.forward.find(tail, head).map(|arc| self.forward.weight(arc))
    }

    /// Each neighbour that has an arc back, with the weight of going there and back.
    pub fn returns(&self, vertex: u32) -> impl Iterator<Item = (u32, Number)> {
        let mut back = self.backward().weighted(vertex).peekable();
        self.forward.weighted(vertex).filter_map(move |(end, weight)| {
            while back.next_if(|arc| arc.0 < end).is_some() {}
            Some((end, weight * back.next_if(|arc| arc.0 == end)?.1))
        })
    }

    pub fn reversed(graph: &Arc<Self>) -> Arc<Self> {
        if graph.is_directed() { Arc::new(graph.turned()) } else { graph.clone() }
    }

    /// A copy with every arc turned round.
    pub fn turned(&self) -> Self {
        Self { forward: self.backward().clone(), backward: self.is_directed().then(|| self.forward.clone()) }
    }

    /// Each vertex's neighbours in either direction, without weights.
    pub fn weak(&self) -> Adjacency {
        if !self.is_directed() {
            return self.forward.unweighted();
        }
        let (mut weak, mut list) = (Adjacency::default(), Vec::new());
        for vertex in 0..self.order() as u32 {
            list.clear();
            list.extend(self.forward.of(vertex).iter().chain(self.backward().of(vertex)));
            list.sort();
            list.dedup();
            list.iter().for_each(|&end| weak.push(end, &Number::ONE));
            weak.end_list();
        }
        weak
    }

    /// The subgraph on `vertices`, in their order.
    pub fn subgraph(&self, vertices: &[u32], watch: &mut impl Poll) -> Result<Self> {
        self.induced(vertices, &positions(self.order(), vertices), watch)
    }

    /// The same, given each vertex's position among them, or `NONE`.
    pub fn induced(&self, vertices: &[u32], index: &[u32], watch: &mut impl Poll) -> Result<Self> {
        let mut predecessors = Adjacency::default();
        for &vertex in vertices {
            predecessors.push_renumbered(self.backward(), vertex, index);
            watch.after_vertex(self.backward().degree(vertex))?;
        }
        Self::from_predecessors(&predecessors, self.is_directed(), watch)
    }

    /// The subgraph on a few `vertices`, which rise. Its time does not depend on the size of the graph.
    pub fn among(&self, vertices: &[u32], watch: &mut impl Poll) -> Result<Self> {
        let (lists, mut predecessors) = (self.backward(), Adjacency::default());
        for &vertex in vertices {
            if lists.degree(vertex) <= vertices.len() {
                let inside = |(end, weight)| Some((vertices.binary_search(&end).ok()? as u32, weight));
                lists
                    .weighted(vertex)
                    .filter_map(inside)
                    .for_each(|(end, weight)| predecessors.push(end, weight));
            } else {
                let arcs =
                    (0..).zip(vertices).filter_map(|(place, &end)| Some((place, lists.find(vertex, end)?)));
                arcs.for_each(|(place, arc)| predecessors.push(place, lists.weight(arc)));
            }
            predecessors.end_list();
            watch.after_entries(lists.degree(vertex).min(vertices.len()))?;
        }
        Self::from_predecessors(&predecessors, self.is_directed(), watch)
    }

    /// The lists need not be sorted.
    pub fn from_predecessors(
        predecessors: &Adjacency,
        directed: bool,
        watch: &mut impl Poll,
    ) -> Result<Self> {
        let forward = predecessors.transposed(watch)?;
        let backward = directed.then(|| forward.transposed(watch)).transpose()?;
        Ok(Self { forward, backward })
    }
}
