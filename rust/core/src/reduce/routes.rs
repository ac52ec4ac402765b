//! Counts paths block by block.
//!
//! A path never returns to a strong component or a block that it has left. So it is a sequence of
//! crossings of blocks and of arcs between components, any such sequence is a simple path, and the
//! counts follow from a recurrence. An acyclic digraph or a tree needs nothing else.

use std::cmp::Reverse;
use std::sync::Arc;

use super::crossings::{CrossedBlock, Ends};
use super::cutter::Cutter;
use super::ports::Ports;
use super::spans::Spans;
use crate::error::Result;
use crate::forecast::Forecast;
use crate::graph::{Adjacency, Ball, Blocks, Digraph, NONE, positions};
use crate::query::Lengths;
use crate::run::{Poll, Run, Watch};

/// The sources whose surroundings are measured, to forecast the work of all.
const SAMPLED_SOURCES: usize = 16;

/// Nanoseconds to set up a crossing, and to take a vertex in a pass.
const CROSSING: f64 = 300.0;
const VERTEX: f64 = 60.0;

pub(crate) struct Routes {
    /// The vertices that a short enough path can use.
    pub(super) graph: Arc<Digraph>,
    pub(super) blocks: Blocks,
    /// Component by component, along the arcs.
    pub(super) vertices: Vec<u32>,
    pub(super) spans: Spans,
    /// The blocks that some path crosses, component by component, each after those below it.
    pub(super) crossings: Vec<Ports>,
    /// The sources in `graph`, or `NONE` for one that reaches nothing. `None` for anywhere.
    pub(super) sources: Option<Vec<u32>>,
    /// The number of targets, and each vertex's column. `None` for anywhere.
    pub(super) targets: Option<(usize, Vec<u32>)>,
    pub(super) lengths: Lengths,
    /// The share of the graph that the paths from one source reach.
    reach: f64,
}

impl Routes {
    /// Whether no block is left for an engine: all are edges, or together they are too short.
    pub fn need_no_engine(graph: &Digraph, lengths: Lengths, watch: &mut Watch) -> Result<bool> {
        if lengths.min <= 1 && !graph.is_directed() && graph.forward().size() >= 2 * graph.order() {
            return Ok(false);
        }
        let blocks = Blocks::new(graph, watch)?;
        Ok((0..blocks.len()).all(|block| blocks.members(block).len() == 1)
            || Spans::new(graph, &blocks, &along_arcs(graph, &blocks, watch)?, watch)?.longest < lengths.min)
    }

    /// The routes, and the blocks that they leave to the engines. Paths may start anywhere only if they may
    /// also stop anywhere.
    pub fn new(
        whole: &Arc<Digraph>,
        ends: [&Ends; 2],
        lengths: Lengths,
        run: &Run,
    ) -> Result<(Self, Vec<CrossedBlock>)> {
        let (mut watch, max) = (run.watch(), lengths.max as u32);
        let mut distances = |side: usize| -> Result<_> {
            let Ends::Each(centres) = ends[side] else { return Ok(vec![0; whole.order()]) };
            let (mut ball, lists) = (Ball::new(whole.order()), [whole.forward(), whole.backward()][side]);
            ball.grow(lists, centres, (0, max), |_, _| true, &mut watch)?;
            Ok(ball.distance)
        };
        let distances = [distances(0)?, distances(1)?];
        let is_useful = |&v: &u32| distances[0][v as usize].saturating_add(distances[1][v as usize]) <= max;
        let useful: Vec<u32> = (0..whole.order() as u32).filter(is_useful).collect();
        let index = positions(whole.order(), &useful);
        let graph = if useful.len() == whole.order() {
            whole.clone()
        } else {
            Arc::new(whole.induced(&useful, &index, &mut watch)?)
        };
        let [sources, targets] = ends.map(|ends| match ends {
            Ends::Any => None,
            Ends::Each(list) => Some(Vec::from_iter(list.iter().map(|&v| index[v as usize]))),
        });
        let free = [sources.is_none(), targets.is_none()];

        let mut cutter = Cutter::new(&graph, &mut watch)?;
        let blocks = &cutter.blocks;
        let ports = Ports::all(&graph, blocks, [sources.as_deref(), targets.as_deref()]);
        let is_crossed = |Ports { entries, exits, .. }: &Ports| match (&entries[..], &exits[..]) {
            ([], _) => free[0],
            ([entry], [exit]) if entry == exit => free[1],
            (_, exits) => free[1] || !exits.is_empty(),
        };
        let mut crossings = Vec::from_iter(ports.filter(is_crossed));
        crossings.sort_by_key(|ports| Reverse(blocks.component_of(blocks.heads[ports.block])));
        let between_components = blocks.component.iter().max().map_or(0, |&last| last as usize);
        let inside_blocks: usize = crossings.iter().map(|ports| blocks.members(ports.block).len()).sum();
        let longest = between_components + inside_blocks;

        let vertices = along_arcs(&graph, blocks, &mut watch)?;
        let spans = Spans::new(&graph, blocks, &vertices, &mut watch)?;

        if longest.min(spans.longest) < lengths.min {
            crossings.clear();
        }
        let mut crossed = Vec::new();
        for ports in &crossings {
            watch.after_entries(1)?;
            let size = cutter.blocks.members(ports.block).len();
            if size == 1 {
                continue;
            }
            let nearest = |side: usize, ports: &[u32]| {
                ports.iter().map(|&v| distances[side][useful[v as usize] as usize]).min().unwrap_or(0)
            };
            let outside = nearest(0, &ports.entries) + nearest(1, &ports.exits);
            let within = Lengths {
                min: lengths.min.saturating_sub(longest - size),
                max: lengths.max.saturating_sub(outside as usize),
            };
            let graph = Arc::new(cutter.cut(ports.block, &mut watch)?);
            let places = |ports: &[u32]| Vec::from_iter(ports.iter().map(|&v| cutter.index[v as usize]));
            let (entries, exits) = (places(&ports.entries), places(&ports.exits));
            crossed.push(CrossedBlock { graph, entries, exits, lengths: within, free });
        }
        let (blocks, order) = (cutter.blocks, graph.order());
        let targets = targets.map(|list| (list.len(), positions(order, &list)));
        let reach = match &sources {
            Some(sources) if sources.len() > 1 => {
                // Paths that enter a component at several vertices take a pass over all of it.
                let entered = spans.largest_entered() as f64 / order.max(1) as f64;
                mean_reach(&graph, sources, max, &mut watch)?.max(entered)
            }
            _ => 1.0,
        };
        Ok((Self { graph, blocks, vertices, spans, crossings, sources, targets, lengths, reach }, crossed))
    }

    /// Of the recurrence, beside that of the parts.
    pub fn forecast(&self) -> Forecast {
        let (order, arcs) = (self.graph.order(), self.graph.forward().size());
        // From one source in a tree, each vertex is reached at one length only.
        let is_tree = self.sources.is_some() && arcs < order * (2 - usize::from(self.graph.is_directed()));
        let spread = self.lengths.max.min(self.spans.longest).min(order.saturating_sub(self.lengths.min));
        let terms = if is_tree { 1.0 } else { 1.0 + spread as f64 / 4.0 };
        let cells = |ports: &Ports| (ports.entries.len() * ports.exits.len()) as f64;
        let width = |ports: &Ports| self.blocks.members(ports.block).len().min(self.lengths.max) as f64;
        let table: f64 = self.crossings.iter().map(|ports| cells(ports) * width(ports)).sum();
        let links = if self.graph.is_directed() { arcs } else { 0 };
        let pass = (table + links as f64) * (20.0 + 8.0 * terms) + VERTEX * order as f64;
        let passes = self.sources.as_ref().map_or(1, Vec::len);
        let nanoseconds =
            (passes as f64 * self.reach).max(1.0) * pass + CROSSING * self.crossings.len() as f64;
        Forecast { nanoseconds, bytes: 32.0 * table + 150.0 * order as f64 }
    }
}

/// The vertices, component by component along the arcs.
fn along_arcs(graph: &Digraph, blocks: &Blocks, watch: &mut Watch) -> Result<Vec<u32>> {
    let last = graph.order().saturating_sub(1) as u32;
    let ranks = Vec::from_iter((0..graph.order() as u32).map(|v| last - blocks.component_of(v)));
    Ok(Adjacency::of_places(graph.order(), &ranks, watch)?.ends(0..graph.order()).to_vec())
}

/// The share of the vertices within a distance of a source, for some sources at even steps.
fn mean_reach(graph: &Digraph, sources: &[u32], radius: u32, watch: &mut Watch) -> Result<f64> {
    let (mut ball, mut reached) = (Ball::new(graph.order()), 0);
    let sample = sources.iter().step_by(sources.len().div_ceil(SAMPLED_SOURCES));
    for &source in sample.clone().filter(|&&source| source != NONE) {
        let arcs = ball.grow(graph.forward(), &[source], (0, radius), |_, _| true, watch)?;
        watch.after_steps(arcs)?;
        reached += ball.vertices.len();
    }
    Ok(reached as f64 / (sample.len() * graph.order()).max(1) as f64)
}
