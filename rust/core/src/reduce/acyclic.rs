//! The paths of an acyclic digraph, by vertex or by edge.
//!
//! Any path to a vertex and any path from it make a simple path. So one pass along the arcs and one against them
//! give every cell.

use crate::error::Result;
use crate::graph::{Adjacency, Digraph, Edges, positions, strong_components};
use crate::query::{Cells, Detail, Lengths};
use crate::ring::{Kind, Number, Polynomial};
use crate::run::{Poll, Watch};
use crate::tally::Tally;

/// The nanoseconds for each arc, and for each of its terms.
const ARC: f64 = 300.0;
const TERM: f64 = 30.0;

pub(crate) struct Acyclic {
    /// Along the arcs.
    vertices: Vec<u32>,
    /// The most arcs of a path.
    depth: usize,
}

impl Acyclic {
    /// None unless it is one, loops aside.
    pub fn new(graph: &Digraph, watch: &mut Watch) -> Result<Option<Self>> {
        let components =
            if graph.is_directed() { strong_components(graph.forward(), watch)? } else { Vec::new() };
        if components.iter().max().is_none_or(|&last| last as usize + 1 < graph.order()) {
            return Ok(None);
        }
        let (mut vertices, mut depths) = (positions(graph.order(), &components), vec![0; graph.order()]);
        vertices.reverse();
        for &vertex in &vertices {
            let before = graph.backward().of(vertex).iter().map(|&tail| depths[tail as usize] + 1);
            depths[vertex as usize] = before.max().unwrap_or(0);
        }
        Ok(Some(Self { vertices, depth: depths.into_iter().max().unwrap_or(0) }))
    }

    /// Whether the lengths need not be told apart.
    fn is_total(&self, (lengths, detail): (Lengths, Detail)) -> bool {
        detail == Detail::Total && lengths.min <= 1 && lengths.max >= self.depth
    }

    pub fn nanoseconds(&self, graph: &Digraph, wanted: (Lengths, Detail)) -> f64 {
        let terms = if self.is_total(wanted) { 1 } else { 1 + wanted.0.max.min(self.depth) / 2 };
        let product = Polynomial::product_nanoseconds(terms, graph.forward().kind() == Kind::Exact);
        graph.forward().size() as f64 * (ARC + TERM * terms as f64 + product)
    }

    /// Shows the length, cell and count of the paths between some `ends`, or any, in the graph of some `edges`.
    pub fn count(
        &self,
        (graph, edges): (&Digraph, &Edges),
        ends: [Option<&[u32]>; 2],
        by: Cells,
        wanted: (Lengths, Detail),
        tally: &mut Tally,
        watch: &mut Watch,
    ) -> Result<()> {
        let (lengths, is_total) = (wanted.0, self.is_total(wanted));
        let arc = |weight: &Number| Polynomial::monomial(usize::from(!is_total), weight.clone(), lengths.max);
        let stays = |side: usize, vertex: u32| {
            let is_end = ends[side].is_none_or(|ends| ends.binary_search(&vertex).is_ok());
            Polynomial::monomial(0, Number::Small(is_end.into()), lengths.max)
        };
        // The paths to each vertex from a source, and from it to a target. They may have no arc.
        let mut ways = [(); 2].map(|()| vec![Polynomial::default(); graph.order()]);
        let with_arcs = |lists: &Adjacency, ways: &[Polynomial], vertex: u32, watch: &mut Watch| {
            let mut sum = Polynomial::monomial(0, Number::ZERO, lengths.max);
            for (end, weight) in lists.weighted(vertex) {
                sum.add_product(&arc(weight), &ways[end as usize], watch)?;
            }
            watch.after_entries(1).map(|()| sum)
        };
        for (&first, &last) in self.vertices.iter().zip(self.vertices.iter().rev()) {
            for (side, vertex, lists) in [(0, first, graph.backward()), (1, last, graph.forward())] {
                ways[side][vertex as usize] = with_arcs(lists, &ways[side], vertex, watch)?;
                ways[side][vertex as usize].add(&stays(side, vertex));
            }
        }
        let mut credit = |cell: u32, before: &Polynomial, after: &Polynomial, watch: &mut Watch| {
            let mut paths = Polynomial::monomial(0, Number::ZERO, lengths.max);
            paths.add_product(before, after, watch)?;
            for (length, count) in
                paths.terms().iter().map(|(length, count)| (length + usize::from(is_total), count))
            {
                if lengths.contains(length) {
                    tally.add(length, cell as usize, count);
                }
            }
            watch.after_entries(1 + paths.terms().len())
        };
        if by == Cells::Edges {
            for (edge, [tail, head]) in edges.pairs().filter(|(_, [tail, head])| tail != head) {
                let before = ways[0][tail as usize].times(&arc(edges.weight(edge as usize)));
                credit(edge, &before, &ways[1][head as usize], watch)?;
            }
            return Ok(());
        }
        for &vertex in &self.vertices {
            // Those that come to it by an arc, and those that start there.
            credit(
                vertex,
                &with_arcs(graph.backward(), &ways[0], vertex, watch)?,
                &ways[1][vertex as usize],
                watch,
            )?;
            credit(vertex, &stays(0, vertex), &with_arcs(graph.forward(), &ways[1], vertex, watch)?, watch)?;
        }
        Ok(())
    }
}
