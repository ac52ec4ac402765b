//! A depth-first search that never goes long without a result.
//!
//! It prunes by distances that were measured at the start, which is quick but ignores the path
//! itself. If that has been fruitless for as long as a few breadth-first searches would take, it
//! measures afresh at every step, around the path, until the next result. Every such step leads
//! straight there or back, so the delay is polynomial. Only a least length can defeat this, as it
//! must: the longest paths are Hamiltonian.

use std::ops::Range;
use std::sync::Arc;

use super::batch::{Batch, repeats};
use crate::error::Result;
use crate::graph::{Anchor, Ball, Digraph, Distances, NONE};
use crate::poll::Unwatched;
use crate::query::Lengths;
use crate::run::{Poll, Watch};

/// The nanoseconds for a step, and for each arc of the first and of a later breadth-first search. They
/// decide where batches end.
const STEP: usize = 10;
const ROUGH_ARC: usize = 4;
const EXACT_ARC: usize = 2;

/// The fruitless steps that are always allowed before distances are measured afresh.
const LEAST_STALL: usize = 64;

struct ListedVertex {
    vertex: u32,
    choices: Range<usize>,
    /// The ways through parallel edges to this vertex.
    repeats: u64,
}

#[derive(Default)]
pub struct PathSearch {
    graph: Arc<Digraph>,
    names: Vec<u32>,
    lengths: Lengths,
    /// One if results close with an arc back to the source, which is not listed.
    closing: usize,
    floor: u32,
    path: Vec<ListedVertex>,
    on_path: Vec<bool>,
    /// The ways to finish at each vertex.
    finishes: Vec<u64>,
    targets: Vec<u32>,
    /// The targets that can still be finished at.
    open_targets: usize,
    distances: Distances,
    /// Distances to the targets: from the start, and around the present path.
    rough: Ball,
    exact: Ball,
    /// The steps since the last result, and the number that calls for exact distances.
    stall: usize,
    most_stall: usize,
}

impl PathSearch {
    pub fn new(graph: Arc<Digraph>, names: Vec<u32>, lengths: Lengths) -> Self {
        let order = graph.order();
        let (on_path, finishes) = (vec![false; order], vec![0; order]);
        let (rough, exact) = (Ball::new(order), Ball::new(order));
        Self { graph, names, lengths, on_path, finishes, rough, exact, ..Self::default() }
    }

    pub fn is_done(&self) -> bool {
        self.path.is_empty()
    }

    /// Turns to the cycles of a root. Returns its nanoseconds, to be polled once the root counts as begun.
    pub fn start_cycles(&mut self, anchor: Anchor, watch: &mut Watch) -> Result<usize> {
        let graph = self.graph.clone();
        if self.closing == 0 {
            (self.closing, self.distances) = (1, Distances::new(graph.order()));
        }
        self.targets.drain(..).for_each(|target| self.finishes[target as usize] = 0);
        self.distances.measure(&graph, anchor, self.lengths.max.max(1), watch)?;
        for (target, weight) in graph.backward().weighted(anchor.source).filter(|arc| arc.0 >= anchor.floor) {
            self.finishes[target as usize] = repeats(weight);
            self.targets.push(target);
        }
        self.floor = anchor.floor;
        let Self { rough, distances, targets, .. } = self;
        let radius = self.lengths.max as u32;
        let is_near = |v, _| distances.remaining(v) != NONE;
        let arcs = rough.grow(graph.backward(), targets, (anchor.floor, radius), is_near, watch)?;
        self.start(anchor.source, arcs);
        Ok(ROUGH_ARC * arcs)
    }

    pub fn start_paths(&mut self, source: u32, mut targets: Vec<u32>) {
        targets.retain(|&target| target != source);
        targets.iter().for_each(|&target| self.finishes[target as usize] = 1);
        self.targets = targets;
        let extent = (0, self.lengths.max as u32);
        let arcs =
            self.rough.grow(self.graph.backward(), &self.targets, extent, |v, _| v != source, &mut Unwatched);
        self.start(source, arcs.expect("only polling fails"));
    }

    /// `arcs` is the work of the rough distances.
    fn start(&mut self, source: u32, arcs: usize) {
        (self.open_targets, self.stall, self.most_stall) = (self.targets.len(), 0, LEAST_STALL + arcs);
        self.on_path[source as usize] = true;
        let choices = self.graph.forward().arcs_from(source, self.floor);
        self.path.push(ListedVertex { vertex: source, choices, repeats: 1 });
    }

    /// Measures the distances to the targets around the path. Returns its work in arcs.
    fn measure_exactly(&mut self, watch: &mut Watch) -> Result<usize> {
        let Self { on_path, rough, .. } = self;
        let is_open = |&target: &u32| self.finishes[target as usize] > 0 && !on_path[target as usize];
        let targets = Vec::from_iter(self.targets.iter().copied().filter(is_open));
        let radius = self.lengths.max.saturating_sub(self.path.len() + self.closing) as u32;
        let admit = |v: u32, _| !on_path[v as usize] && rough.distance[v as usize] != NONE;
        Ok(targets.len()
            + self.exact.grow(self.graph.backward(), &targets, (self.floor, radius), admit, watch)?)
    }

    pub fn fill(&mut self, batch: &mut Batch, watch: &mut Watch) -> Result<()> {
        let graph = self.graph.clone();
        let (lists, mirrored) = (graph.forward(), self.closing == 1 && !graph.is_directed());
        while !self.is_done() && !batch.is_full(watch) {
            let (careful, length) = (self.stall > self.most_stall, self.path.len() + self.closing);
            let work = if careful { EXACT_ARC * self.measure_exactly(watch)? } else { STEP };
            watch.tick(work)?;
            let ball = if careful { &self.exact } else { &self.rough };
            let has_room = self.open_targets > 0 && length + ball.vertices.len() > self.lengths.min;
            let depth = self.path.len();
            let last = &mut self.path[depth - 1];
            let is_promising = |&arc: &usize| {
                let end = lists.end(arc) as usize;
                self.stall += 1;
                !self.on_path[end] && length.saturating_add(ball.distance[end] as usize) <= self.lengths.max
            };
            let Some(arc) = has_room.then(|| last.choices.find(is_promising)).flatten() else {
                let vertex = last.vertex as usize;
                self.path.pop();
                self.on_path[vertex] = false;
                self.open_targets += usize::from(self.finishes[vertex] > 0);
                continue;
            };

            let (vertex, ways) = (lists.end(arc), last.repeats.saturating_mul(repeats(lists.weight(arc))));
            self.open_targets -= usize::from(self.finishes[vertex as usize] > 0);
            if mirrored && depth == 1 {
                // An undirected cycle is walked only from the earlier of the root's two neighbours.
                self.finishes[vertex as usize] = 0;
            }
            self.on_path[vertex as usize] = true;
            let choices = if length < self.lengths.max { lists.arcs_from(vertex, self.floor) } else { 0..0 };
            self.path.push(ListedVertex { vertex, choices, repeats: ways });
            if self.finishes[vertex as usize] > 0 && length >= self.lengths.min {
                let names = self.path.iter().map(|entry| self.names[entry.vertex as usize]);
                batch.push(names, ways.saturating_mul(self.finishes[vertex as usize]));
                self.stall = 0;
            }
        }
        Ok(())
    }
}
