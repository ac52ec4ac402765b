//! The part of a graph that a short path between two ends can reach.
//!
//! A vertex matters only if its distances from the source and to the target add up to no more than
//! the length. Finding those vertices costs what the surroundings of the ends cost, whatever the
//! size of the graph.

use super::{Adjacency, Digraph, NONE};
use crate::ring::Number;

/// Where paths stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    /// At this vertex, which may be the source.
    At(u32),
    Anywhere,
}

/// A family of paths: those from `source` to `end` whose other vertices are `floor` or later.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Anchor {
    pub source: u32,
    pub end: End,
    pub floor: u32,
}

impl Anchor {
    pub fn is_closed(self) -> bool {
        self.end == End::At(self.source)
    }

    /// Whether a path may pass through `vertex`.
    #[inline]
    fn admits(self, vertex: u32) -> bool {
        vertex >= self.floor && vertex != self.source && End::At(vertex) != self.end
    }
}

/// Distances from one end, which can be forgotten in the time that it took to find them.
struct Ball {
    distance: Vec<u32>,
    /// Nearest first.
    vertices: Vec<u32>,
}

impl Ball {
    fn new(order: usize) -> Self {
        Self { distance: vec![NONE; order], vertices: Vec::new() }
    }

    /// Searches breadth first from `centre`, through the vertices that `admit` accepts at the
    /// distance at which they are met.
    fn grow(&mut self, lists: &Adjacency, centre: u32, radius: u32, admit: impl Fn(u32, u32) -> bool) {
        self.vertices.drain(..).for_each(|v| self.distance[v as usize] = NONE);
        let (mut vertex, mut distance, mut next) = (centre, 0, 0);
        while distance < radius {
            for &end in lists.of(vertex) {
                if self.distance[end as usize] == NONE && admit(end, distance + 1) {
                    self.distance[end as usize] = distance + 1;
                    self.vertices.push(end);
                }
            }
            let Some(&following) = self.vertices.get(next) else { break };
            (vertex, distance, next) = (following, self.distance[following as usize], next + 1);
        }
    }
}

/// The vertices that an anchor's paths can use, apart from the fixed ends, as a graph of their own.
pub(crate) struct Scope {
    /// The original name of each vertex, nearest to the source first.
    pub vertices: Vec<u32>,
    pub graph: Digraph,
    /// The arcs from the source.
    pub starts: Vec<(u32, Number)>,
    /// The arcs to the target. Empty when paths may stop anywhere.
    pub stops: Vec<(u32, Number)>,
    /// No more than each vertex's distance to the end.
    pub remaining: Vec<u32>,
    from_source: Ball,
    to_target: Ball,
    index: Vec<u32>,
}

impl Scope {
    pub fn new(order: usize) -> Self {
        Self {
            vertices: Vec::new(),
            graph: Digraph::default(),
            starts: Vec::new(),
            stops: Vec::new(),
            remaining: Vec::new(),
            from_source: Ball::new(order),
            to_target: Ball::new(order),
            index: vec![NONE; order],
        }
    }

    /// Moves the scope to another anchor. Cycles of two edges may be lost.
    pub fn focus(&mut self, graph: &Digraph, anchor: Anchor, max_length: usize) {
        self.vertices.drain(..).for_each(|v| self.index[v as usize] = NONE);
        self.measure(graph, anchor, max_length as u32);
        if let End::At(target) = anchor.end
            && !graph.is_directed()
        {
            self.drop_dead_ends(graph.forward(), [anchor.source, target]);
        }
        for (i, &vertex) in self.vertices.iter().enumerate() {
            self.index[vertex as usize] = i as u32;
        }
        self.graph = graph.induced(&self.vertices, &self.index);
        self.starts = self.arcs_at(graph.forward(), anchor.source);
        self.remaining.clear();
        if let End::At(target) = anchor.end {
            self.stops = self.arcs_at(graph.backward(), target);
            self.remaining.extend(self.vertices.iter().map(|&v| self.to_target.distance[v as usize]));
        } else {
            self.stops.clear();
            self.remaining.resize(self.vertices.len(), 0);
        }
    }

    fn arcs_at(&self, lists: &Adjacency, vertex: u32) -> Vec<(u32, Number)> {
        let arcs = lists.weighted(vertex).map(|(end, weight)| (self.index[end as usize], weight));
        arcs.filter(|&(end, _)| end != NONE).map(|(end, weight)| (end, weight.clone())).collect()
    }

    fn measure(&mut self, graph: &Digraph, anchor: Anchor, length: u32) {
        let Self { from_source, to_target, vertices, .. } = self;
        let End::At(target) = anchor.end else {
            from_source.grow(graph.forward(), anchor.source, length, |v, _| anchor.admits(v));
            vertices.extend(&from_source.vertices);
            return;
        };
        // Neither search runs blind for more than half the length.
        let half = length / 2;
        to_target.grow(graph.backward(), target, half, |v, _| anchor.admits(v));
        if anchor.is_closed() && !graph.is_directed() {
            vertices.extend(&to_target.vertices);
            return;
        }
        from_source.grow(graph.forward(), anchor.source, length - 1, |v, distance| {
            anchor.admits(v) && distance + to_target.distance[v as usize].min(half + 1) <= length
        });
        to_target.grow(graph.backward(), target, length - 1, |v, distance| {
            from_source.distance[v as usize] <= length - distance
        });
        vertices.extend(from_source.vertices.iter().filter(|&&v| to_target.distance[v as usize] != NONE));
    }

    /// Repeatedly removes the vertices with fewer than two neighbours, which no path passes.
    fn drop_dead_ends(&mut self, lists: &Adjacency, ends: [u32; 2]) {
        let degree = &mut self.index;
        self.vertices.iter().for_each(|&v| degree[v as usize] = 0);
        let mut dead = Vec::new();
        for &vertex in &self.vertices {
            let inside = |&&v: &&u32| degree[v as usize] != NONE || ends.contains(&v);
            degree[vertex as usize] = lists.of(vertex).iter().filter(inside).count() as u32;
            if degree[vertex as usize] < 2 {
                dead.push(vertex);
            }
        }
        while let Some(vertex) = dead.pop() {
            degree[vertex as usize] = NONE;
            for &end in lists.of(vertex) {
                if (2..NONE).contains(&degree[end as usize]) {
                    degree[end as usize] -= 1;
                    if degree[end as usize] == 1 {
                        dead.push(end);
                    }
                }
            }
        }
        self.vertices.retain(|&v| degree[v as usize] != NONE);
    }
}
