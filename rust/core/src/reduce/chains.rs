//! Contracts the vertices that have only two neighbours.
//!
//! A path through such a vertex goes from one neighbour to the other, so an arc between those can
//! stand for it, weighted by a polynomial in the length. If they are joined already the arcs
//! merge, which may leave more such vertices. Rings, necklaces and all other series-parallel graphs
//! vanish altogether.

use std::collections::BTreeMap;

use crate::error::Result;
use crate::graph::{Adjacency, Digraph, positions};
use crate::query::Lengths;
use crate::ring::{Number, Polynomial};
use crate::run::{Poll, Watch};
use crate::tally::Tally;

/// What contraction leaves of a graph.
pub(crate) struct Kernel {
    /// Its weights are polynomials in the length.
    pub graph: Digraph,
    /// The place of each original vertex, or `NONE`.
    pub index: Vec<u32>,
    /// The oriented cycles of three or more original arcs that the kernel no longer has.
    pub cycles: Polynomial,
    /// The most arcs of the kernel that a short enough path can have.
    pub hops: usize,
}

impl Kernel {
    /// Whether there is enough to contract.
    pub fn is_promising(graph: &Digraph, max_length: usize) -> bool {
        let is_thin = |v: &u32| graph.forward().degree(*v).max(graph.backward().degree(*v)) <= 2;
        let thin = (0..graph.order() as u32).filter(is_thin).count();
        // A short cycle has too few thin vertices to gain from it.
        20 * thin >= graph.forward().size() && max_length > 20
    }

    /// The `pinned` vertices, which rise, stay. If there are any, only cycles through them count.
    pub fn new(graph: &Digraph, pinned: &[u32], max_length: usize, watch: &mut Watch) -> Result<Self> {
        // For each vertex and each neighbour in either direction, the paths that lead there.
        let mut links = vec![BTreeMap::<u32, Polynomial>::new(); graph.order()];
        for (tail, head, weight) in graph.forward().triples() {
            links[tail as usize].insert(head, Polynomial::monomial(1, weight.clone(), max_length));
            links[head as usize].entry(tail).or_default();
            watch.after_entries(1)?;
        }
        let is_pinned = |vertex: &u32| pinned.binary_search(vertex).is_ok();
        let (mut pending, mut cycles) = (Vec::from_iter(0..graph.order() as u32), Polynomial::default());
        while let Some(vertex) = pending.pop() {
            watch.after_entries(1)?;
            if links[vertex as usize].len() > 2 || is_pinned(&vertex) {
                continue;
            }
            let mut sides = Vec::new();
            for (neighbour, out) in std::mem::take(&mut links[vertex as usize]) {
                sides.push((neighbour, links[neighbour as usize].remove(&vertex).unwrap_or_default(), out));
                pending.push(neighbour);
            }
            let [first, second] = &sides[..] else { continue };
            let mut bypasses = [Polynomial::default(), Polynomial::default()];
            for (bypass, ((from, into, _), (to, _, out))) in
                bypasses.iter_mut().zip([(first, second), (second, first)])
            {
                bypass.add_product(into, out, watch)?;
                if let Some(back) = links[*to as usize].get(from)
                    && (pinned.is_empty() || is_pinned(from) || is_pinned(to))
                {
                    cycles.add_product(bypass, back, watch)?;
                }
            }
            if bypasses.iter().any(|bypass| !bypass.is_zero()) {
                for (bypass, (from, to)) in bypasses.iter().zip([(first.0, second.0), (second.0, first.0)]) {
                    links[from as usize].entry(to).or_default().add(bypass);
                }
            }
        }

        let is_kept = |v: &u32| !links[*v as usize].is_empty() || is_pinned(v);
        let kept = Vec::from_iter((0..graph.order() as u32).filter(is_kept));
        let index = positions(graph.order(), &kept);
        let (mut successors, mut shortest) = (Adjacency::default(), Vec::new());
        for &vertex in &kept {
            let arcs = std::mem::take(&mut links[vertex as usize]);
            shortest.extend(arcs.values().filter_map(Polynomial::least_degree).min());
            for (end, paths) in arcs.into_iter().filter(|(_, paths)| !paths.is_zero()) {
                successors.push(index[end as usize], &Number::from(paths));
            }
            successors.end_list();
        }
        shortest.sort_unstable();
        let lengths = shortest.into_iter().scan(0, |length, step| {
            *length += step;
            Some(*length)
        });
        let hops = lengths.take_while(|&length| length <= max_length).count();
        let graph = Digraph::from_predecessors(&successors.transposed(watch)?, graph.is_directed(), watch)?;
        Ok(Self { graph, index, cycles, hops })
    }
}

/// What a count in a kernel stands for.
pub(crate) struct Contraction {
    /// In original arcs.
    pub lengths: Lengths,
    /// What contracting has counted already.
    pub known: Polynomial,
    pub cell: usize,
    pub cells: usize,
}

impl Contraction {
    /// Adds the counts by original length, given the kernel's polynomials by number of hops.
    pub fn expand(&self, by_hops: &Tally, tally: &mut Tally) {
        let mut total = self.known.clone();
        by_hops.entries().for_each(|(.., paths)| total.add(&paths.into_polynomial()));
        let wanted = total.terms().iter().filter(|(length, _)| self.lengths.contains(*length));
        wanted.for_each(|(length, count)| tally.add(*length, self.cell, count));
    }
}
