//! Graphs, and the ways in which the engines look at them.

mod adjacency;
mod bounds;
mod components;
mod digraph;
mod distances;
mod lifted;
mod lineages;
mod order;
mod planar;
mod scope;
mod sets;
mod shortest;
mod symmetry;

pub(crate) use adjacency::{Adjacency, NONE, positions};
pub(crate) use components::{Blocks, strong_components};
pub(crate) use digraph::Digraph;
pub(crate) use distances::{Anchor, Ball, Distances, End};
pub(crate) use lifted::Lifted;
pub(crate) use lineages::{Arrival, Lineages, MOST_LINEAGES};
pub(crate) use order::{elimination_order, sides, smaller_side};
pub(crate) use planar::rotations;
pub(crate) use scope::Scope;
pub(crate) use sets::{CUBE, ConnectedSets, SetBounds, SetVisitor};
pub(crate) use shortest::shortest_near;
pub(crate) use symmetry::{Orbits, Symmetry};

use std::borrow::Cow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::memory::Memory;
use crate::poll::Poll;
use crate::ring::{Kind, Number};

/// The most vertices, and the most edges, that 32-bit indices leave room for.
const MOST: usize = (1 << 31) - 2;

/// The vertices and arcs of a large graph.
const LARGE: usize = 1 << 18;

/// Edge `i` joins `tails[i]` to `heads[i]`. Without weights, every edge weighs one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Edges<'a> {
    pub tails: Cow<'a, [u32]>,
    pub heads: Cow<'a, [u32]>,
    pub weights: Option<Vec<Number>>,
}

impl Edges<'_> {
    /// Each edge's number and ends.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (u32, [u32; 2])> {
        (0..).zip(self.tails.iter().zip(&*self.heads).map(|(&tail, &head)| [tail, head]))
    }

    pub(crate) fn weight(&self, edge: usize) -> &Number {
        self.weights.as_ref().map_or(&Number::ONE, |weights| &weights[edge])
    }
}

/// A weighted multigraph, held in the form that counting needs.
///
/// A cycle of three or more edges, and any path, uses at most one edge of a parallel bundle, so a
/// bundle acts as one edge with the summed weight. Loops and 2-cycles are kept aside.
#[derive(Debug)]
pub struct Graph {
    pub(crate) simple: Arc<Digraph>,
    /// Each loop's vertex and weight, by vertex.
    pub(crate) loops: Vec<(u32, Number)>,
    /// The ends and weight of the cycles that parallel undirected edges make, by their first end.
    parallel_pairs: Vec<([u32; 2], Number)>,
    pub(crate) kind: Kind,
}

impl Graph {
    pub(crate) fn new(
        order: usize,
        directed: bool,
        edges: &Edges,
        memory: &Memory,
        watch: &mut impl Poll,
    ) -> Result<Self> {
        let (tails, heads, weights) = (&*edges.tails, &*edges.heads, edges.weights.as_deref());
        let size = tails.len();
        if order > MOST || size > MOST {
            return Err(Error::Invalid(format!(
                "the graph has {order} vertices and {size} edges, but at most {MOST} of each are supported"
            )));
        }
        if heads.len() != size || weights.is_some_and(|weights| weights.len() != size) {
            return Err(Error::Invalid("every edge needs two ends and one weight".into()));
        }
        if let Some(vertex) = tails.iter().chain(heads).find(|&&v| v as usize >= order) {
            return Err(Error::Invalid(format!("an edge ends at {vertex}, which is no vertex")));
        }
        memory.require(64 * (order + size), || {
            format!("counting in a graph of {order} vertices and {size} edges")
        })?;

        let weights = weights.filter(|weights| weights.iter().any(|weight| *weight != Number::ONE));
        let loops = (0..size).filter(|&e| tails[e] == heads[e]).map(|e| (tails[e], edges.weight(e).clone()));
        let (mut loops, mut parallel_pairs) = (Vec::from_iter(loops), Vec::new());
        loops.sort_by_key(|&(vertex, _)| vertex);
        let on_parallel = &mut |ends, sum: &Number, next: &Number| {
            parallel_pairs.extend((!directed).then(|| (ends, sum * next)))
        };
        let simple = Digraph::from_edges(order, directed, [tails, heads], weights, on_parallel, watch)?;
        let kind = weights.into_iter().flatten().map(Number::kind).max().unwrap_or_default();
        Ok(Self { simple: Arc::new(simple), loops, parallel_pairs, kind })
    }

    /// The subgraph on a few `vertices`, which rise. Only cycles need its loops and parallel edges.
    pub(crate) fn among(&self, vertices: &[u32], has_cycles: bool, watch: &mut impl Poll) -> Result<Self> {
        let place = |vertex: u32| vertices.binary_search(&vertex).ok().map(|place| place as u32);
        let (mut loops, mut parallel_pairs) = (Vec::new(), Vec::new());
        for (own, &vertex) in (0..).zip(vertices).filter(|_| has_cycles) {
            let at = with_key(&self.loops, vertex, |&(vertex, _)| vertex);
            loops.extend(at.iter().map(|(_, weight)| (own, weight.clone())));
            let at = with_key(&self.parallel_pairs, vertex, |(ends, _)| ends[0]);
            parallel_pairs.extend(
                at.iter().filter_map(|(ends, weight)| Some(([own, place(ends[1])?], weight.clone()))),
            );
        }
        Ok(Self {
            simple: Arc::new(self.simple.among(vertices, watch)?),
            loops,
            parallel_pairs,
            kind: self.kind,
        })
    }

    /// Shows the vertices and weight of the cycles of one or two edges: all, or those `through` some
    /// vertices, which rise.
    pub(crate) fn short_cycles(&self, through: Option<&[u32]>, mut visit: impl FnMut(&[u32], Number)) {
        let is_chosen = |v: &u32| through.is_none_or(|through| through.binary_search(v).is_ok());
        self.loops.iter().filter(|(v, _)| is_chosen(v)).for_each(|(v, weight)| visit(&[*v], weight.clone()));
        let pairs = self.parallel_pairs.iter().filter(|(ends, _)| ends.iter().any(is_chosen));
        pairs.for_each(|(ends, weight)| visit(ends, weight.clone()));
        if self.is_directed() {
            let all = 0..if through.is_none() { self.order() as u32 } else { 0 };
            for vertex in all.chain(through.into_iter().flatten().copied()) {
                let returns = self.simple.returns(vertex).filter(|(end, _)| vertex < *end || !is_chosen(end));
                returns.for_each(|(end, weight)| visit(&[vertex, end], weight));
            }
        }
    }

    /// The ends of an edge in the one order in which all its parallel edges have them.
    pub(crate) fn pair(&self, [tail, head]: [u32; 2]) -> [u32; 2] {
        if self.is_directed() || tail < head { [tail, head] } else { [head, tail] }
    }

    /// Whether one pass over it takes a noticeable time.
    pub fn is_large(&self) -> bool {
        self.simple.extent() >= LARGE
    }

    /// The number of vertices.
    pub fn order(&self) -> usize {
        self.simple.order()
    }

    pub fn is_directed(&self) -> bool {
        self.simple.is_directed()
    }
}

/// The items of a sorted list that have one key.
fn with_key<T>(list: &[T], wanted: u32, key: impl Fn(&T) -> u32) -> &[T] {
    &list[list.partition_point(|item| key(item) < wanted)..list.partition_point(|item| key(item) <= wanted)]
}
