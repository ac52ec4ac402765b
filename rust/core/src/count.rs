//! Turns a query into tasks, and their results into the answer.

use std::sync::Mutex;

use crate::engines::Engine;
use crate::error::{Error, Result};
use crate::graph::{Anchor, Digraph, End, Graph, NONE};
use crate::query::{Lengths, Query};
use crate::reduce::Cutter;
use crate::ring::Number;
use crate::run::{Run, lock};
use crate::tally::Tally;
use crate::task::{Goal, Task};

/// Answers a query. The tally has a row for every length from 0 to `lengths.max`.
pub fn count(graph: &Graph, query: &Query, lengths: Lengths, engine: Engine, run: &Run) -> Result<Tally> {
    if let Some(vertex) = query.vertices().into_iter().find(|&v| v as usize >= graph.order()) {
        return Err(Error::Invalid(format!("the graph has no vertex {vertex}")));
    }
    run.watch().check()?;
    let tally = Mutex::new(Tally::new(lengths.max, query.cells(), &run.memory)?);
    let counter = Counter { graph, lengths: lengths.within(1, graph.order()), engine, run, tally };
    match query {
        Query::Cycles => counter.cycles(),
        Query::Paths { source, target } => counter.paths(*source, *target),
        Query::Series { sources, targets } => counter.series(sources, targets),
    }?;
    Ok(counter.tally.into_inner().unwrap_or_else(|poison| poison.into_inner()))
}

struct Counter<'a> {
    graph: &'a Graph,
    lengths: Lengths,
    engine: Engine,
    run: &'a Run<'a>,
    tally: Mutex<Tally>,
}

impl Counter<'_> {
    fn cycles(&self) -> Result<()> {
        let graph = &self.graph.simple;
        self.add(1, 0, &self.graph.loops.iter().map(|(_, weight)| weight.clone()).sum());
        if graph.is_directed() {
            let twice: Number = (0..graph.order() as u32).map(|v| there_and_back(graph, v)).sum();
            self.add(2, 0, &twice.halved());
        } else {
            self.add(2, 0, &self.graph.parallel_pairs);
        }
        let mut watch = self.run.watch();
        let mut cutter = Cutter::new(graph, &mut watch)?;
        for block in 0..cutter.blocks.len() {
            if cutter.blocks.members(block).len() + 1 >= self.lengths.min.max(3) {
                self.solve_unoriented(&cutter.cut(block, &mut watch)?, &Goal::Cycles, 3)?;
            }
        }
        Ok(())
    }

    fn paths(&self, source: Option<u32>, target: Option<u32>) -> Result<()> {
        let graph = &self.graph.simple;
        let one = |source, end| Goal::Anchors(vec![(Anchor { source, end, floor: 0 }, 0)]);
        match (source, target) {
            (None, None) => self.solve_unoriented(graph, &Goal::Paths, 1),
            (Some(source), None) => self.solve(graph, &one(source, End::Anywhere), 1, &self.tally),
            (None, Some(target)) => {
                self.solve(&graph.reversed(), &one(target, End::Anywhere), 1, &self.tally)
            }
            (Some(source), Some(target)) if source == target => Ok(()),
            (Some(source), Some(target)) => {
                self.add(1, 0, graph.weight(source, target).unwrap_or(&Number::ZERO));
                self.solve(graph, &one(source, End::At(target)), 2, &self.tally)
            }
        }
    }

    fn series(&self, sources: &[u32], targets: &[u32]) -> Result<()> {
        let ((starts, rows), (ends, columns)) = (distinct(sources), distinct(targets));
        if starts.len() == sources.len() && ends.len() == targets.len() {
            return self.distinct_series(sources, targets);
        }
        let width = ends.len();
        let once = count(
            self.graph,
            &Query::Series { sources: starts, targets: ends },
            self.lengths,
            self.engine,
            self.run,
        )?;
        let mut watch = self.run.watch();
        for length in self.lengths.min..=self.lengths.max {
            let cells = rows.iter().flat_map(|row| columns.iter().map(move |column| row * width + column));
            for (cell, original) in cells.enumerate() {
                self.add(length, cell, &once.get(length, original));
                watch.tick(20)?;
            }
        }
        Ok(())
    }

    fn distinct_series(&self, sources: &[u32], targets: &[u32]) -> Result<()> {
        let graph = &self.graph.simple;
        let (rows, columns) = (positions(graph.order(), sources), positions(graph.order(), targets));
        let width = targets.len();
        let diagonal = |v: u32| {
            let (row, column) = (rows[v as usize], columns[v as usize]);
            (row != NONE && column != NONE).then(|| row as usize * width + column as usize)
        };
        for (vertex, weight) in &self.graph.loops {
            diagonal(*vertex).inspect(|&cell| self.add(1, cell, weight));
        }
        let mut closed = Vec::new();
        for &source in sources {
            if let Some(cell) = diagonal(source) {
                self.add(2, cell, &there_and_back(graph, source));
                closed.push((Anchor { source, end: End::At(source), floor: 0 }, cell));
            }
        }
        self.solve(graph, &Goal::Anchors(closed), 3, &self.tally)?;
        self.solve(graph, &Goal::Rows { sources: sources.to_vec(), columns, width }, 1, &self.tally)
    }

    fn add(&self, length: usize, cell: usize, value: &Number) {
        if self.lengths.contains(length) {
            lock(&self.tally).add(length, cell, value);
        }
    }

    /// Adds a goal's paths of at least `shortest` edges to `tally`.
    fn solve(&self, graph: &Digraph, goal: &Goal, shortest: usize, tally: &Mutex<Tally>) -> Result<()> {
        let task = Task { graph, goal, lengths: self.lengths.within(shortest, graph.order()) };
        if task.lengths.is_empty() { Ok(()) } else { self.run.execute(&*self.engine.job(task), tally) }
    }

    /// As [`Self::solve`], but the two directions of an undirected path count as one.
    fn solve_unoriented(&self, graph: &Digraph, goal: &Goal, shortest: usize) -> Result<()> {
        if graph.is_directed() {
            return self.solve(graph, goal, shortest, &self.tally);
        }
        let oriented = Mutex::new(Tally::new(self.lengths.max.min(graph.order()), 1, &self.run.memory)?);
        self.solve(graph, goal, shortest, &oriented)?;
        lock(&oriented).entries().for_each(|(length, cell, value)| self.add(length, cell, &value.halved()));
        Ok(())
    }
}

/// The weight of the walks of two arcs from a vertex to itself.
fn there_and_back(graph: &Digraph, vertex: u32) -> Number {
    let arcs = graph.forward().weighted(vertex);
    arcs.filter_map(|(end, weight)| Some(weight * graph.weight(end, vertex)?)).sum()
}

/// Each vertex's position in `list`, or `NONE`.
fn positions(order: usize, list: &[u32]) -> Vec<u32> {
    let mut positions = vec![NONE; order];
    list.iter().enumerate().for_each(|(i, &vertex)| positions[vertex as usize] = i as u32);
    positions
}

/// The vertices of a list without repeats, and where each entry of the list stands among them.
fn distinct(list: &[u32]) -> (Vec<u32>, Vec<usize>) {
    let mut vertices = list.to_vec();
    vertices.sort_unstable();
    vertices.dedup();
    let places = list.iter().map(|v| vertices.partition_point(|u| u < v)).collect();
    (vertices, places)
}
