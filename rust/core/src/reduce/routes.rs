//! Counts paths block by block.
//!
//! A path never returns to a strong component or a block that it has left. So it is a sequence of
//! crossings of blocks and of arcs between components, any such sequence is a simple path, and the
//! counts follow from a recurrence. An acyclic digraph or a tree needs nothing else.

use std::cmp::Reverse;
use std::sync::{Arc, Mutex};

use super::Cutter;
use super::crossings::{Crossing, Ends, Ports};
use super::flow::Flow;
use super::spans::Spans;
use crate::engines::Cost;
use crate::error::Result;
use crate::graph::{Adjacency, Ball, Blocks, Digraph, NONE, positions};
use crate::plan::{Part, Planner};
use crate::query::Lengths;
use crate::ring::Number;
use crate::run::{Run, Watch};
use crate::tally::Tally;

/// The sources whose surroundings are measured, to predict the work of all.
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
    pub(super) crossings: Vec<(usize, Crossing)>,
    /// The sources in `graph`, or `NONE` for one that reaches nothing. `None` for anywhere.
    sources: Option<Vec<u32>>,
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
            || Spans::new(graph, &blocks, &along_arcs(graph, &blocks), watch)?.longest < lengths.min)
    }

    /// Paths may start anywhere only if they may also stop anywhere.
    pub fn plan(whole: &Arc<Digraph>, ends: [&Ends; 2], lengths: Lengths, planner: &Planner) -> Result<Self> {
        let (mut watch, max) = (planner.run.watch(), lengths.max as u32);
        let mut distances = |side: usize| -> Result<_> {
            let Ends::Each(centres) = ends[side] else { return Ok(vec![0; whole.order()]) };
            let (mut ball, lists) = (Ball::new(whole.order()), [whole.forward(), whole.backward()][side]);
            ball.grow_polling(lists, centres, (0, max), |_, _| true, || watch.check())?;
            Ok(ball.distance)
        };
        let distances = [distances(0)?, distances(1)?];
        let is_useful = |&v: &u32| distances[0][v as usize].saturating_add(distances[1][v as usize]) <= max;
        let useful: Vec<u32> = (0..whole.order() as u32).filter(is_useful).collect();
        let index = positions(whole.order(), &useful);
        let graph = if useful.len() == whole.order() {
            whole.clone()
        } else {
            Arc::new(whole.induced_polling(&useful, &index, &mut watch)?)
        };
        let [sources, targets] = ends.map(|ends| match ends {
            Ends::Any => None,
            Ends::Each(list) => Some(Vec::from_iter(list.iter().map(|&v| index[v as usize]))),
        });
        let free = [sources.is_none(), targets.is_none()];

        let mut cutter = Cutter::new(&graph, &mut watch)?;
        let [entries, exits] = [(0, &sources), (1, &targets)]
            .map(|(side, ends)| ports(&graph, &cutter.blocks, side, ends.as_deref()));
        let ports = entries.into_iter().zip(exits).map(|(entries, exits)| Ports { entries, exits });
        let is_crossed = |(_, Ports { entries, exits }): &(usize, Ports)| match (&entries[..], &exits[..]) {
            ([], _) => free[0],
            ([entry], [exit]) if entry == exit => free[1],
            (_, exits) => free[1] || !exits.is_empty(),
        };
        let mut crossed: Vec<_> = ports.enumerate().filter(is_crossed).collect();
        crossed.sort_by_key(|&(block, _)| Reverse(cutter.blocks.component_of(cutter.blocks.heads[block])));
        let between_components = cutter.blocks.component.iter().max().map_or(0, |&last| last as usize);
        let longest = between_components
            + crossed.iter().map(|&(block, _)| cutter.blocks.members(block).len()).sum::<usize>();

        let vertices = along_arcs(&graph, &cutter.blocks);
        let spans = Spans::new(&graph, &cutter.blocks, &vertices, &mut watch)?;

        let mut crossings = Vec::new();
        for (block, ports) in crossed.into_iter().take_while(|_| longest.min(spans.longest) >= lengths.min) {
            watch.tick(100)?;
            let size = cutter.blocks.members(block).len();
            if size == 1 {
                crossings.push((block, Crossing { ports, parts: Vec::new() }));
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
            let cut = cutter.cut(block, &mut watch)?;
            crossings.push((block, Crossing::plan(cut, &cutter.index, ports, free, within, planner)?));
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
        Ok(Self { graph, blocks, vertices, spans, crossings, sources, targets, lengths, reach })
    }

    pub fn parts(&self) -> impl Iterator<Item = &Part> {
        self.crossings.iter().flat_map(|(_, crossing)| &crossing.parts)
    }

    /// The cost of the recurrence, beside that of the parts.
    pub fn cost(&self) -> Cost {
        let (order, arcs) = (self.graph.order(), self.graph.forward().size());
        // From one source in a tree, each vertex is reached at one length only.
        let is_tree = self.sources.is_some() && arcs < order * (2 - usize::from(self.graph.is_directed()));
        let spread = self.lengths.max.min(self.spans.longest).min(order.saturating_sub(self.lengths.min));
        let terms = if is_tree { 1.0 } else { 1.0 + spread as f64 / 4.0 };
        let cells = |crossing: &Crossing| crossing.cells()[0] as f64;
        let width = |block: usize| self.blocks.members(block).len().min(self.lengths.max) as f64;
        let table: f64 = self.crossings.iter().map(|(block, crossing)| cells(crossing) * width(*block)).sum();
        let links = if self.graph.is_directed() { arcs } else { 0 };
        let pass = (table + links as f64) * (20.0 + 8.0 * terms) + VERTEX * order as f64;
        let passes = self.sources.as_ref().map_or(1, Vec::len);
        let nanoseconds =
            (passes as f64 * self.reach).max(1.0) * pass + CROSSING * self.crossings.len() as f64;
        Cost { nanoseconds, bytes: 32.0 * table + 150.0 * order as f64 }
    }

    /// Adds the counts to `tally`, source by source and target by target.
    pub fn solve(&self, tally: &Mutex<Tally>, run: &Run) -> Result<()> {
        let (free, max) = ([self.sources.is_none(), self.targets.is_none()], self.lengths.max);
        let mut watch = run.watch();
        let mut tables = Vec::new();
        for (block, crossing) in &self.crossings {
            tables.push(match *self.blocks.members(*block) {
                [member] => crossing.bridge(&self.graph, [self.blocks.heads[*block], member], free, max),
                _ => crossing.solve(max, run)?,
            });
            watch.tick(200)?;
        }
        run.begin_part(self.cost().nanoseconds);
        let mut flow = Flow::new(self, &tables, tally, run);
        if self.sources.as_ref().is_none_or(|sources| sources.len() == 1) {
            flow.show_progress();
        }
        let Some(sources) = &self.sources else { return flow.spread_everywhere() };
        let mut live = sources.iter().enumerate().filter(|&(_, &source)| source != NONE);
        live.try_for_each(|(row, &source)| {
            run.report(row as f64 / sources.len() as f64);
            flow.spread(row, source)
        })
    }
}

/// The vertices, component by component along the arcs.
fn along_arcs(graph: &Digraph, blocks: &Blocks) -> Vec<u32> {
    let last = graph.order().saturating_sub(1) as u32;
    let ranked = (0..graph.order() as u32).map(|v| (last - blocks.component_of(v), v, &Number::ONE));
    Adjacency::grouped(graph.order(), false, ranked).ends(0..graph.order()).to_vec()
}

/// The share of the vertices within a distance of a source, for some sources at even steps.
fn mean_reach(graph: &Digraph, sources: &[u32], radius: u32, watch: &mut Watch) -> Result<f64> {
    let (mut ball, mut reached) = (Ball::new(graph.order()), 0);
    let sample = sources.iter().step_by(sources.len().div_ceil(SAMPLED_SOURCES));
    for &source in sample.clone().filter(|&&source| source != NONE) {
        watch.tick(2 * ball.grow(graph.forward(), &[source], (0, radius), |_, _| true))?;
        reached += ball.vertices.len();
    }
    Ok(reached as f64 / (sample.len() * graph.order()).max(1) as f64)
}

/// For each block, the vertices by which paths come in (side 0) or go out (side 1).
fn ports(graph: &Digraph, blocks: &Blocks, side: usize, ends: Option<&[u32]>) -> Vec<Vec<u32>> {
    let lists = [graph.backward(), graph.forward()][side];
    let is_linked = |v: u32| {
        graph.is_directed() && lists.of(v).iter().any(|&other| !blocks.are_strongly_joined(v, other))
    };
    let mut own: Vec<bool> = (0..graph.order() as u32).map(is_linked).collect();
    ends.into_iter().flatten().filter(|&&v| v != NONE).for_each(|&v| own[v as usize] = true);
    let mark = |v: u32| u32::from(own[v as usize] || ends.is_none());

    // The marked vertices in the blocks that hang below each vertex, and in each block's branch.
    let (mut below, mut branch) = (vec![0; graph.order()], vec![0; blocks.len()]);
    for (block, branch) in branch.iter_mut().enumerate() {
        *branch = blocks.members(block).iter().map(|&v| mark(v) + below[v as usize]).sum();
        below[blocks.heads[block] as usize] += *branch;
    }
    let (mut ports, mut in_tree) = (vec![Vec::new(); blocks.len()], vec![0; blocks.len()]);
    for block in (0..blocks.len()).rev() {
        let head = blocks.heads[block];
        in_tree[block] = in_tree
            .get(blocks.block[head as usize] as usize)
            .copied()
            .unwrap_or(mark(head) + below[head as usize]);
        ports[block]
            .extend((own[head as usize] || in_tree[block] > branch[block] + mark(head)).then_some(head));
        ports[block]
            .extend(blocks.members(block).iter().filter(|&&v| own[v as usize] || below[v as usize] > 0));
    }
    ports
}
