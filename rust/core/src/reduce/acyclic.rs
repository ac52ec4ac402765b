//! The paths of an acyclic digraph or of a forest, by vertex or by edge.
//!
//! There, any path to an arc and any path from it make a simple path, unless one turns straight back. So two
//! passes find those paths, and their products give every cell.

use crate::error::Result;
use crate::graph::{Adjacency, Digraph, Edges, NONE, positions, strong_components};
use crate::query::{Cells, Detail, Lengths};
use crate::ring::{Kind, Number, Polynomial};
use crate::run::{Poll, Watch};
use crate::tally::Tally;

/// The nanoseconds for each arc, and for each of its terms.
const ARC: f64 = 300.0;
const TERM: f64 = 30.0;

pub(crate) struct Acyclic {
    /// Along the arcs, or in a forest each after its parent.
    vertices: Vec<u32>,
    parents: Vec<u32>,
    /// No path has more arcs.
    longest: usize,
}

impl Acyclic {
    /// None unless it is one, loops and parallel edges aside.
    pub fn new(graph: &Digraph, watch: &mut Watch) -> Result<Option<Self>> {
        if !graph.is_directed() {
            return Self::of_forest(graph.forward(), watch);
        }
        let components = strong_components(graph.forward(), watch)?;
        if components.iter().max().is_none_or(|&last| last as usize + 1 < graph.order()) {
            return Ok(None);
        }
        let (mut vertices, mut depths) = (positions(graph.order(), &components), vec![0; graph.order()]);
        vertices.reverse();
        for &vertex in &vertices {
            let before = graph.backward().of(vertex).iter().map(|&tail| depths[tail as usize] + 1);
            depths[vertex as usize] = before.max().unwrap_or(0);
        }
        Ok(Some(Self { vertices, parents: Vec::new(), longest: depths.into_iter().max().unwrap_or(0) }))
    }

    fn of_forest(lists: &Adjacency, watch: &mut Watch) -> Result<Option<Self>> {
        let (mut vertices, mut parents, mut depths) =
            (Vec::new(), vec![NONE; lists.order()], vec![NONE; lists.order()]);
        for root in 0..lists.order() as u32 {
            let mut next = vertices.len();
            if depths[root as usize] == NONE {
                depths[root as usize] = 0;
                vertices.push(root);
            }
            while let Some(&vertex) = vertices.get(next) {
                let parent = parents[vertex as usize];
                for &child in lists.of(vertex).iter().filter(|&&end| end != parent) {
                    if depths[child as usize] != NONE {
                        return Ok(None);
                    }
                    (parents[child as usize], depths[child as usize]) = (vertex, depths[vertex as usize] + 1);
                    vertices.push(child);
                }
                next += 1;
                watch.after_vertex(lists.degree(vertex))?;
            }
        }
        let longest = (2 * depths.into_iter().max().unwrap_or(0) as usize).min(lists.size() / 2);
        Ok(Some(Self { vertices, parents, longest }))
    }

    /// Whether the lengths need not be told apart.
    fn is_total(&self, (lengths, detail): (Lengths, Detail)) -> bool {
        detail == Detail::Total && lengths.min <= 1 && lengths.max >= self.longest
    }

    pub fn nanoseconds(&self, graph: &Digraph, wanted: (Lengths, Detail)) -> f64 {
        let terms = if self.is_total(wanted) { 1 } else { 1 + wanted.0.max.min(self.longest) / 4 };
        let product = Polynomial::product_nanoseconds(terms, graph.forward().kind() == Kind::Exact);
        graph.forward().size() as f64 * (ARC + TERM * terms as f64 + product)
    }

    /// Fills a tally with the paths between some `ends`, or any, in the graph of some of its edges.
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
        let passes = Passes { acyclic: self, graph, ends, max: lengths.max, step: usize::from(!is_total) };
        let (before, after) = (passes.ways(0, watch)?, passes.ways(1, watch)?);
        let mut credit = |cell: u32, before: &Polynomial, after: &Polynomial, watch: &mut Watch| {
            let mut paths = passes.none();
            paths.add_product(before, after, watch)?;
            let by_length =
                paths.terms().iter().map(|(degree, count)| (degree + usize::from(is_total), count));
            by_length
                .filter(|own| lengths.contains(own.0))
                .for_each(|(length, count)| tally.add(length, cell as usize, count));
            watch.after_entries(1 + paths.terms().len())
        };
        if by == Cells::Edges {
            for (edge, [tail, head]) in edges.pairs().filter(|(_, [tail, head])| tail != head) {
                let arc = passes.arc(edges.weight(edge as usize));
                for [tail, head] in
                    [[tail, head], [head, tail]].into_iter().take(2 - usize::from(graph.is_directed()))
                {
                    credit(edge, &before.at(tail, head).times(&arc), after.at(head, tail), watch)?;
                }
            }
        }
        for vertex in self.vertices.iter().copied().take_while(|_| by == Cells::Vertices) {
            // Those that start there, and those that come by an arc. In a digraph all of those go on alike.
            let onward =
                passes.along(graph.forward().weighted(vertex), |head| after.at(head, vertex), watch)?;
            credit(vertex, &passes.stay(0, vertex), &onward, watch)?;
            let arcs = Vec::from_iter(graph.backward().weighted(vertex));
            for arcs in arcs.chunks(if graph.is_directed() { usize::MAX } else { 1 }) {
                let arriving = passes.along(arcs.iter().copied(), |tail| before.at(tail, vertex), watch)?;
                credit(vertex, &arriving, after.at(vertex, arcs[0].0), watch)?;
            }
        }
        if !graph.is_directed() && ends == [None; 2] {
            tally.divide(2);
        }
        Ok(())
    }
}

/// The paths between each vertex and the sources, or the targets. They may have no arc.
struct Ways<'a> {
    parents: &'a [u32],
    /// In a forest, those within the vertex's subtree, and those of its parent outside that.
    own: Vec<Polynomial>,
    outside: Vec<Polynomial>,
}

impl Ways<'_> {
    /// Those of a vertex that do not pass a neighbour.
    fn at(&self, vertex: u32, neighbour: u32) -> &Polynomial {
        match self.parents.get(neighbour as usize) == Some(&vertex) {
            true => &self.outside[neighbour as usize],
            false => &self.own[vertex as usize],
        }
    }
}

struct Passes<'a> {
    acyclic: &'a Acyclic,
    graph: &'a Digraph,
    ends: [Option<&'a [u32]>; 2],
    max: usize,
    /// What an arc adds to the degree.
    step: usize,
}

impl Passes<'_> {
    fn none(&self) -> Polynomial {
        Polynomial::monomial(0, Number::ZERO, self.max)
    }

    fn arc(&self, weight: &Number) -> Polynomial {
        Polynomial::monomial(self.step, weight.clone(), self.max)
    }

    /// The path of no arc, if the vertex is one of a side's ends.
    fn stay(&self, side: usize, vertex: u32) -> Polynomial {
        let is_end = self.ends[side].is_none_or(|ends| ends.binary_search(&vertex).is_ok());
        Polynomial::monomial(0, Number::Small(is_end.into()), self.max)
    }

    /// The paths that take one of some arcs, and then one of its far end's `ways`.
    fn along<'w>(
        &self,
        arcs: impl Iterator<Item = (u32, &'w Number)>,
        ways: impl Fn(u32) -> &'w Polynomial,
        watch: &mut Watch,
    ) -> Result<Polynomial> {
        let mut sum = self.none();
        for (end, weight) in arcs {
            sum.add_product(&self.arc(weight), ways(end), watch)?;
        }
        watch.after_entries(1).map(|()| sum)
    }

    /// Side 0 is that of the sources.
    fn ways(&self, side: usize, watch: &mut Watch) -> Result<Ways<'_>> {
        let Acyclic { vertices, parents, .. } = self.acyclic;
        let lists = [self.graph.backward(), self.graph.forward()][side];
        let (mut own, mut outside) = (vec![self.none(); vertices.len()], vec![self.none(); parents.len()]);
        let is_along = side == 0 && self.graph.is_directed();
        // A parent has its turn later, and adds nothing until then.
        for vertex in
            (0..vertices.len()).map(|turn| vertices[if is_along { turn } else { vertices.len() - 1 - turn }])
        {
            own[vertex as usize] = self.along(lists.weighted(vertex), |end| &own[end as usize], watch)?;
            own[vertex as usize].add(&self.stay(side, vertex));
        }
        for &vertex in vertices.iter().take(parents.len()) {
            let (above, children): (Vec<_>, Vec<_>) =
                lists.weighted(vertex).partition(|arc| arc.0 == parents[vertex as usize]);
            let mut first = self.along(above.into_iter(), |_| &outside[vertex as usize], watch)?;
            first.add(&self.stay(side, vertex));
            // Each child gets the others before it, and then those after it. Taking its own away could cancel floats.
            for (mut others, is_backwards) in [(first, false), (self.none(), true)] {
                for place in (0..children.len())
                    .map(|place| if is_backwards { children.len() - 1 - place } else { place })
                {
                    let (child, weight) = children[place];
                    outside[child as usize].add(&others);
                    others.add_product(&self.arc(weight), &own[child as usize], watch)?;
                }
            }
        }
        Ok(Ways { parents, own, outside })
    }
}
