//! Shares cycles among the edges that a graph was built from.
//!
//! The engines see a bundle of parallel edges as one arc with the summed weight. A cycle of three or
//! more edges uses one member, so each has a share in proportion to its weight.

use crate::error::Result;
use crate::graph::{Adjacency, Edges, Graph, NONE};
use crate::query::{Lengths, chosen};
use crate::ring::{Kind, Number};
use crate::run::{Poll, Run, Watch};
use crate::tally::Tally;

pub(crate) struct Bundles<'a> {
    graph: &'a Graph,
    edges: &'a Edges<'a>,
    /// The edges of each arc. Those of an undirected graph are at the arc from their earlier vertex.
    members: Adjacency,
    run: &'a Run<'a>,
}

impl<'a> Bundles<'a> {
    pub fn new(graph: &'a Graph, edges: &'a Edges, run: &'a Run) -> Result<Self> {
        let (lists, mut watch) = (graph.simple.forward(), run.watch());
        let mut arcs = Vec::with_capacity(edges.tails.len());
        for [from, to] in edges.pairs().map(|(_, ends)| graph.pair(ends)) {
            arcs.push(lists.find(from, to).map_or(NONE, |arc| arc as u32));
            watch.after_entries(1)?;
        }
        let members = Adjacency::of_places(lists.size(), &arcs, &mut watch)?;
        Ok(Self { graph, edges, members, run })
    }

    /// A cell for each edge. `by_arc` counts the cycles of three or more edges: in the graph, or if it is
    /// given a bundle, in the copy in which that weighs one.
    pub fn cycles_by_edge(
        &self,
        through: Option<&[u32]>,
        lengths: Lengths,
        by_arc: impl Fn(&[u32]) -> Result<Tally>,
    ) -> Result<Tally> {
        let (lists, watch) = (self.graph.simple.forward(), &mut self.run.watch());
        let counts = by_arc(&[])?;
        let longest = lengths.max.min(self.graph.order().max(2));
        let mut tally = Tally::new(longest, self.edges.tails.len(), self.graph.kind, &self.run.memory)?;
        self.run.memory.claim(tally.bytes());
        self.run.enforce_memory_limit();
        for (length, arc, count) in counts.entries() {
            match self.members.of(arc as u32) {
                &[edge] => tally.add(length, edge as usize, &count),
                _ if lists.weight(arc).is_zero() => {}
                bundle => self.share(length, &count.divided(lists.weight(arc)), bundle, &mut tally, watch)?,
            }
            watch.after_entries(1)?;
        }
        drop(counts);
        // Where a bundle's weights cancel, the count of its arc says nothing.
        for arc in (0..lists.size()).filter(|&arc| lists.weight(arc).is_zero()) {
            let bundle = self.members.of(arc as u32);
            if bundle.iter().any(|&edge| !self.edges.weight(edge as usize).is_zero()) {
                let counts = by_arc(bundle)?;
                for (length, _, count) in counts.entries().filter(|&(_, other, _)| other == arc) {
                    self.share(length, &count, bundle, &mut tally, watch)?;
                }
            }
        }
        self.add_short_cycles(through, lengths, &mut tally, watch)?;
        tally.check().map(|()| tally)
    }

    /// Gives each member its weight times a `count`.
    fn share(
        &self,
        length: usize,
        count: &Number,
        bundle: &[u32],
        tally: &mut Tally,
        watch: &mut Watch,
    ) -> Result<()> {
        bundle.iter().map(|&edge| edge as usize).try_for_each(|edge| {
            tally.add(length, edge, &(count * self.edges.weight(edge)));
            watch.after_entries(1)
        })
    }

    pub fn weighing_one(&self, bundle: &[u32]) -> Result<Graph> {
        let mut weights = self.edges.weights.clone().unwrap_or_default();
        bundle.iter().for_each(|&edge| weights[edge as usize] = Number::ZERO);
        weights[bundle[0] as usize] = if self.graph.kind == Kind::Exact { Number::ONE } else { 1.0.into() };
        let Edges { tails, heads, .. } = self.edges;
        let edges = Edges { tails: tails[..].into(), heads: heads[..].into(), weights: Some(weights) };
        Graph::new(
            self.graph.order(),
            self.graph.is_directed(),
            &edges,
            &self.run.memory,
            &mut self.run.watch(),
        )
    }

    /// Loops, and the cycles of two edges.
    fn add_short_cycles(
        &self,
        through: Option<&[u32]>,
        lengths: Lengths,
        tally: &mut Tally,
        watch: &mut Watch,
    ) -> Result<()> {
        let (graph, edges, through) = (&self.graph.simple, self.edges, through.map(chosen));
        let is_chosen = |v: u32| through.as_ref().is_none_or(|through| through.binary_search(&v).is_ok());
        for (edge, (&tail, &head)) in edges.tails.iter().zip(&*edges.heads).enumerate() {
            if tail == head && lengths.contains(1) && is_chosen(tail) {
                tally.add(1, edge, edges.weight(edge));
            }
            watch.after_steps(1)?;
        }
        let has_pairs = graph.is_directed() || 2 * self.members.size() > graph.forward().size();
        for (arc, (tail, head, _)) in
            (0..).zip(graph.forward().triples()).take_while(|_| has_pairs && lengths.contains(2))
        {
            let bundle = if is_chosen(tail) || is_chosen(head) { self.members.of(arc) } else { &[] };
            watch.after_entries(1 + bundle.len())?;
            if graph.is_directed() {
                graph.weight(head, tail).map_or(Ok(()), |back| self.share(2, back, bundle, tally, watch))?;
            } else if bundle.len() > 1 {
                // Each pairs with those before it and after it. Taking a float from the sum could lose them all.
                let mut pair_in_turn = |members: &mut dyn Iterator<Item = &u32>| {
                    let mut passed = Number::ZERO;
                    for edge in members.map(|&edge| edge as usize) {
                        tally.add(2, edge, &(edges.weight(edge) * &passed));
                        passed += edges.weight(edge);
                    }
                };
                pair_in_turn(&mut bundle.iter());
                pair_in_turn(&mut bundle.iter().rev());
            }
        }
        Ok(())
    }
}
