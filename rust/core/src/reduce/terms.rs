//! Writes a count under conditions that need no search as a sum of plain counts, which any engine can do.
//!
//! - A set of ends is a new vertex that is joined to them. Paths by vertex or edge are the cycles through a new
//!   vertex that joins their ends.
//! - What passes some vertices or edges is everything, less what is left without them.
//! - The cycles along some edges are also those through a new vertex on each in turn, without the earlier ones.

use std::sync::Arc;

use crate::conditions::Conditions;
use crate::error::Result;
use crate::graph::{Ball, Edges, Graph, NONE};
use crate::query::{Breakdown, Cells, Lengths, Query, chosen};
use crate::ring::Number;
use crate::run::{Poll, Run, Watch};
use crate::tally::Tally;

/// What a term counts.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Shape {
    /// All that has the wanted ends, and of cycles those near what they have to pass.
    #[default]
    All,
    /// The cycles of one or two edges along `through_edges`.
    Short,
    /// The longer ones along the first of `through_edges` that it has not lost.
    Along,
}

/// Where a term's counts go.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Credit {
    #[default]
    OwnCells,
    /// It has one cell, which goes to all.
    Everywhere,
    /// It has one cell, and is counted without the vertex or edge that it goes to.
    Omitted(u32),
}

/// One plain count, which has not been built.
#[derive(Clone, Copy, Default)]
pub(crate) struct Term {
    shape: Shape,
    /// What it is counted without: the vertices of `through`, and so many of `through_edges`.
    lacks_vertices: bool,
    lacks_pairs: usize,
    credit: Credit,
    pub is_negative: bool,
}

/// A term's graph and query.
pub(crate) struct BuiltTerm {
    pub graph: Graph,
    pub edges: Arc<Edges<'static>>,
    pub query: Query,
    pub lengths: Lengths,
    /// The edges that it adds to each cycle or path.
    shift: usize,
    /// Its first edges, as the caller numbers them.
    originals: Vec<u32>,
}

/// A count that is to be written as a sum.
pub(crate) struct Sum<'a> {
    graph: &'a Graph,
    edges: &'a Edges<'a>,
    conditions: &'a Conditions,
    by: Cells,
    lengths: Lengths,
    /// For paths that have to pass something, each vertex's distance from that, if it is near enough.
    distances: Option<Vec<u32>>,
}

impl<'a> Sum<'a> {
    /// The `conditions` must have been checked.
    pub fn new(
        (graph, edges): (&'a Graph, &'a Edges),
        conditions: &'a Conditions,
        by: Cells,
        lengths: Lengths,
        watch: &mut Watch,
    ) -> Result<Self> {
        let lengths = lengths.within(1, graph.order().saturating_sub(usize::from(!conditions.closed)));
        let mut sum = Self { graph, edges, conditions, by, lengths, distances: None };
        if let Some(centres) = sum.passed().filter(|_| !conditions.closed) {
            let mut ball = Ball::new(graph.order());
            ball.grow(&graph.simple.weak(), &centres, (0, lengths.max as u32), |_, _| true, watch)?;
            sum.distances = Some(ball.distance);
        }
        Ok(sum)
    }

    /// Some vertices, rising, of which all that is wanted touches one.
    fn passed(&self) -> Option<Vec<u32>> {
        let (lists, Conditions { through, through_edges, .. }) =
            (self.graph.simple.forward(), self.conditions);
        let quieter =
            |&[tail, head]: &[u32; 2]| if lists.degree(head) < lists.degree(tail) { head } else { tail };
        through.clone().or_else(|| Some(chosen(&Vec::from_iter(through_edges.as_ref()?.iter().map(quieter)))))
    }

    /// The ways to write it. The first is that for a graph without cycles too.
    pub fn forms(&self) -> Vec<Vec<Term>> {
        let Conditions { closed, through, through_edges, sources, targets, .. } = self.conditions;
        let pairs = through_edges.as_ref().map(Vec::len);
        let is_empty =
            [through, sources, targets].into_iter().flatten().any(Vec::is_empty) || pairs == Some(0);
        if is_empty || self.lengths.is_empty() {
            return vec![Vec::new()];
        }
        let (mut terms, negated) =
            (vec![Term::default()], |term: Term| Term { is_negative: !term.is_negative, ..term });
        if let Some(lacks_pairs) = pairs {
            terms.push(negated(Term { lacks_pairs, ..Term::default() }));
        }
        if through.is_some() && !closed {
            terms
                .extend(terms.clone().into_iter().map(|term| negated(Term { lacks_vertices: true, ..term })));
        }
        let mut forms = vec![terms.clone()];
        if let Some(pairs) = through_edges.as_ref().filter(|_| *closed && through.is_none()) {
            let proper =
                (0..pairs.len()).filter(|&place| pairs[place][0] != pairs[place][1] && self.lengths.max > 2);
            let along =
                proper.map(|lacks_pairs| Term { shape: Shape::Along, lacks_pairs, ..Term::default() });
            let short = (self.lengths.min <= 2).then_some(Term { shape: Shape::Short, ..Term::default() });
            forms.push(along.chain(short).collect());
        }
        // A new vertex makes one block of all, where the reductions might have left nothing to an engine.
        if !closed && self.by != Cells::Total {
            let cells = 0..self.by.count(self.graph, self.edges) as u32;
            let omitting = |term: Term| {
                let omitted =
                    cells.clone().map(move |cell| negated(Term { credit: Credit::Omitted(cell), ..term }));
                [Term { credit: Credit::Everywhere, ..term }].into_iter().chain(omitted)
            };
            forms.push(terms.into_iter().flat_map(omitting).collect());
        }
        forms
    }

    /// With `as_it_is`, it gets no new vertices, and its query is not to be used.
    pub fn build(&self, term: Term, as_it_is: bool, run: &Run) -> Result<BuiltTerm> {
        let Conditions { closed, through, through_edges, .. } = self.conditions;
        let (pairs, watch) = (through_edges.as_deref().unwrap_or(&[]), &mut run.watch());
        let lacked = through.as_deref().filter(|_| term.lacks_vertices).unwrap_or(&[]);
        let has_lost = |vertex: u32| {
            lacked.binary_search(&vertex).is_ok()
                || self.distances.as_ref().is_some_and(|distances| distances[vertex as usize] == NONE)
                || (self.by == Cells::Vertices && term.credit == Credit::Omitted(vertex))
        };
        let mut builder = Builder { order: self.graph.order() as u32, pairs: Vec::new() };
        let mut originals = Vec::new();
        for (edge, [tail, head]) in self.edges.pairs() {
            let place = |pair: [u32; 2]| pairs.binary_search(&self.graph.pair(pair)).ok();
            let own = place([tail, head]);
            let is_kept = match term.shape {
                Shape::Short => own.or_else(|| place([head, tail])).is_some(),
                _ => own.is_none_or(|own| own >= term.lacks_pairs) && !has_lost(tail) && !has_lost(head),
            };
            if is_kept && !(self.by == Cells::Edges && term.credit == Credit::Omitted(edge)) {
                let is_split = term.shape == Shape::Along && own == Some(term.lacks_pairs);
                builder.pairs.push(if is_split {
                    [pairs[term.lacks_pairs][0], builder.order]
                } else {
                    [tail, head]
                });
                originals.push(edge);
            }
            watch.after_steps(4)?;
        }
        let by = if term.credit == Credit::OwnCells { self.by } else { Cells::Total };
        let cycles = |through: Option<Vec<u32>>| Query::Cycles { by: None, through };
        let (mut query, lengths, shift) = match term.shape {
            _ if as_it_is => (cycles(None), self.lengths, 0),
            Shape::Short => (cycles(None), self.lengths.within(1, 2), 0),
            Shape::Along => {
                let middle = builder.vertex_before([pairs[term.lacks_pairs][1]]);
                (cycles(Some(vec![middle])), self.lengths.within(3, usize::MAX), 1)
            }
            Shape::All if *closed => (cycles(self.passed()), self.lengths, 0),
            Shape::All => {
                let (query, shift) = self.join_ends(by, &mut builder);
                (query, self.lengths, shift)
            }
        };
        let weights = self.edges.weights.as_ref().map(|weights| {
            let own = originals.iter().map(|&edge| weights[edge as usize].clone());
            own.chain(std::iter::repeat(Number::ONE)).take(builder.pairs.len()).collect()
        });
        let [tails, heads] = [0, 1].map(|side| builder.pairs.iter().map(|pair| pair[side]).collect());
        let edges = Arc::new(Edges { tails, heads, weights });
        if let Query::Cycles { by: own, .. } = &mut query {
            *own = match by {
                Cells::Total => None,
                Cells::Vertices => Some(Breakdown::Vertex),
                Cells::Edges => Some(Breakdown::Edge(edges.clone())),
            };
        }
        let graph = Graph::new(builder.order as usize, self.graph.is_directed(), &edges, &run.memory, watch)?;
        let lengths = Lengths { min: lengths.min + shift, max: lengths.max + shift };
        Ok(BuiltTerm { graph, edges, query, lengths, shift, originals })
    }

    /// The query for paths, and the edges that it adds to each.
    fn join_ends(&self, by: Cells, builder: &mut Builder) -> (Query, usize) {
        let (Conditions { sources, targets, .. }, order) = (self.conditions, builder.order);
        let listed = |ends: &Option<Vec<u32>>| ends.clone().unwrap_or_else(|| (0..order).collect());
        let through = |middle: u32| Query::Cycles { by: None, through: Some(vec![middle]) };
        if by != Cells::Total && (self.graph.is_directed() || !self.conditions.has_ends()) {
            let middle = builder.vertex_before(listed(sources));
            let lasts = listed(targets).into_iter().filter(|_| self.graph.is_directed());
            builder.pairs.extend(lasts.map(|target| [target, middle]));
            return (through(middle), 2);
        }
        let source = match sources.as_deref() {
            None if by == Cells::Total => None,
            Some(&[source]) if sources != targets => Some(source),
            _ => Some(builder.vertex_before(listed(sources))),
        };
        let target = match targets.as_deref() {
            None if by == Cells::Total => None,
            Some(&[target]) => Some(target),
            _ => Some(builder.vertex_after(listed(targets))),
        };
        let shift = (builder.order - order) as usize;
        match by {
            Cells::Total => (Query::Paths { source, target }, shift),
            _ => (through(builder.vertex_before(source.into_iter().chain(target))), shift + 2),
        }
    }

    /// Adds a term's counts to those of the sum.
    pub fn add(
        &self,
        term: Term,
        built: &BuiltTerm,
        counts: &Tally,
        sum: &mut Tally,
        watch: &mut Watch,
    ) -> Result<()> {
        let (sign, all) =
            (Number::Small(if term.is_negative { -1 } else { 1 }), self.by.count(self.graph, self.edges));
        for (length, cell, count) in counts.entries() {
            let cells = match (term.credit, self.by) {
                (Credit::Everywhere, _) => 0..all,
                (Credit::Omitted(cell), _) => cell as usize..cell as usize + 1,
                (_, Cells::Edges) => {
                    built.originals.get(cell).map_or(0..0, |&edge| edge as usize..edge as usize + 1)
                }
                _ => cell..all.min(cell + 1),
            };
            let count = &count * &sign;
            watch.after_entries(1 + cells.len())?;
            cells.for_each(|cell| sum.add(length - built.shift, cell, &count));
        }
        sum.check()
    }
}

/// The vertices and edges of a term.
struct Builder {
    order: u32,
    pairs: Vec<[u32; 2]>,
}

impl Builder {
    /// A new vertex with an edge to each of some others.
    fn vertex_before(&mut self, heads: impl IntoIterator<Item = u32>) -> u32 {
        self.pairs.extend(heads.into_iter().map(|head| [self.order, head]));
        self.order += 1;
        self.order - 1
    }

    fn vertex_after(&mut self, tails: Vec<u32>) -> u32 {
        self.pairs.extend(tails.into_iter().map(|tail| [tail, self.order]));
        self.vertex_before([])
    }
}
