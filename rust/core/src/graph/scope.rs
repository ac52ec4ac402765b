//! The vertices that an anchor's paths can use, as a graph of its own.

use super::adjacency::{Adjacency, NONE};
use super::digraph::Digraph;
use super::distances::{Anchor, Distances, End};
use crate::error::Result;
use crate::poll::Poll;
use crate::ring::Number;

/// The fixed ends are left out.
#[derive(Default)]
pub(crate) struct Scope {
    /// The original name of each vertex, nearest to the source first.
    pub vertices: Vec<u32>,
    pub graph: Digraph,
    /// The arcs from the source.
    pub starts: Vec<(u32, Number)>,
    /// The arcs to the target. Empty when paths may stop anywhere.
    pub stops: Vec<(u32, Number)>,
    /// No more than each vertex's distance from the source, and to the end.
    pub elapsed: Vec<u32>,
    pub remaining: Vec<u32>,
    distances: Distances,
    index: Vec<u32>,
}

impl Scope {
    pub fn new(order: usize) -> Self {
        Self { distances: Distances::new(order), index: vec![NONE; order], ..Self::default() }
    }

    /// Moves the scope to another anchor. Cycles of two edges may be lost.
    pub fn focus(
        &mut self,
        graph: &Digraph,
        anchor: Anchor,
        max_length: usize,
        watch: &mut impl Poll,
    ) -> Result<()> {
        self.vertices.drain(..).for_each(|v| self.index[v as usize] = NONE);
        self.distances.measure(graph, anchor, max_length, watch)?;
        watch.tick(self.distances.work)?;
        self.vertices.extend(&self.distances.vertices);
        if let End::At(target) = anchor.end
            && !graph.is_directed()
        {
            self.drop_dead_ends(graph.forward(), [anchor.source, target]);
        }
        for (i, &vertex) in self.vertices.iter().enumerate() {
            self.index[vertex as usize] = i as u32;
        }
        self.graph = graph.induced(&self.vertices, &self.index, watch)?;
        self.starts = self.arcs_at(graph.forward(), anchor.source);
        self.stops = anchor.target().map_or_else(Vec::new, |target| self.arcs_at(graph.backward(), target));
        self.elapsed = self.vertices.iter().map(|&v| self.distances.elapsed(v)).collect();
        self.remaining = self.vertices.iter().map(|&v| self.distances.remaining(v)).collect();
        Ok(())
    }

    fn arcs_at(&self, lists: &Adjacency, vertex: u32) -> Vec<(u32, Number)> {
        let arcs = lists.weighted(vertex).map(|(end, weight)| (self.index[end as usize], weight));
        arcs.filter(|&(end, _)| end != NONE).map(|(end, weight)| (end, weight.clone())).collect()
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
