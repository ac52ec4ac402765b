//! Forecasts the time of the sieve from the number and size of its sets.

use crate::engines::probe::{HOPELESS, Probe};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::graph::{Adjacency, Anchor, Distances, End};
use crate::part::{Part, Wanted};
use crate::query::Lengths;
use crate::run::Poll;

/// Nanoseconds for each set, and for each vertex of a set in each step of its walks.
const SET: f64 = 13.0;
const VERTEX_STEP: f64 = 0.55;

/// The nanoseconds of a forecast's budget for each vertex of a sampled set, and for each of its arcs.
const PROBED_VERTEX: usize = 20;
const PROBED_ARC: usize = 8;

/// The average degree below which a graph is thin.
const THIN: usize = 5;

pub fn forecast(part: &Part, by_arcs: bool, probe: &mut Probe) -> Result<Forecast> {
    let graph = &part.graph;
    let Lengths { min, max } = part.lengths.shortened(usize::from(by_arcs));
    let weak = matches!(part.wanted, Wanted::Paths).then(|| graph.weak());
    let lists = weak.as_ref().unwrap_or(graph.forward());
    let mut distances = Distances::new(graph.order());
    let mut sampler = SetSampler { lists, depth: vec![0; graph.order()], queue: Vec::new() };
    let heaviest = graph.forward().triples().map(|(.., weight)| weight.magnitude()).fold(1.0, f64::max);
    let longest = || graph.forward().triples().map(|(.., weight)| 64 * weight.words()).max().unwrap_or(0);
    let weight_bits = if heaviest.is_finite() { heaviest.log2() } else { longest() as f64 };
    let (roots, effort) = probe.roots(part);
    let mut nanoseconds = 0.0;
    for (root, mut share) in roots {
        probe.mark(root, nanoseconds);
        let mut anchor = part.anchor(root).0;
        if by_arcs {
            // One first arc stands for all. Undirected ones have only the later ways back, and smaller sets.
            let seconds = lists.ends(lists.arcs_from(anchor.source, anchor.floor));
            let Some(&source) = probe.rng.choice(seconds) else { continue };
            share *=
                if graph.is_directed() { seconds.len() as f64 } else { (seconds.len() - 1) as f64 / 4.0 };
            anchor = Anchor { source, ..anchor };
        }
        let (mirrored, fixed) = (part.is_mirrored(anchor), anchor.end != End::Anywhere);
        let (mut max_size, mut sides) = (max + 1, if graph.is_directed() { 2.0 } else { 1.0 });
        if weak.is_none() {
            distances.measure(graph, anchor, max, &mut probe.watch)?;
            probe.watch.tick(distances.work)?;
            nanoseconds += share * (2000.0 + 10.0 * distances.work as f64);
            max_size = (max - usize::from(fixed)).min(distances.vertices.len());
            sides = match part.wanted {
                _ if mirrored => 1.0,
                Wanted::Rows { .. } => 5.0,
                _ => 1.7,
            };
            if max_size + usize::from(fixed) < min {
                continue;
            }
        }
        let admit = |vertex: u32, depth: usize| match weak {
            Some(_) => vertex > root,
            None => {
                depth + (distances.remaining(vertex) as usize).max(if mirrored { depth } else { 0 }) <= max
            }
        };
        let lacking = |vertex: u32| match fixed && !mirrored {
            true => distances.remaining(vertex).saturating_sub(1) as usize,
            false => 0,
        };
        let steps = max_size as f64 / 2.0;
        let limbs = 1.0 + steps * weight_bits / 52.0;
        let slowdown =
            if heaviest > 3.0 { 8.0 * limbs * (1.0 + weight_bits / 26.0 + limbs / 4.0) } else { heaviest };
        let each = |size: usize| {
            let union = size as f64 + 4.0;
            SET + VERTEX_STEP * union * (union / 14.0).max(1.0) * steps * sides * slowdown
        };
        let (max_size, mut by_sets, mut by_paths) = (max_size - usize::from(weak.is_some()), 0.0, 0.0);
        for _ in 0..effort {
            let (sets, size) = sampler.sample((anchor.source, max_size), admit, lacking, probe)?;
            by_sets += sets * size.map_or(SET, each) / effort as f64;
        }
        // In a thin graph the sampled sets die out early, but there are more sets than paths.
        if lists.size() < THIN * lists.order() {
            let extent = (anchor.source, anchor.floor, max_size);
            let admit = |vertex, depth| admit(vertex, if mirrored { 1 } else { depth });
            probe.explore(lists, extent, effort, admit, |level| {
                by_paths += level.paths() * each(level.depth)
            })?;
        }
        nanoseconds += share * f64::max(by_sets, by_paths);
    }
    Ok(probe.conclude(part, nanoseconds, 1.0, (64 * graph.extent() + (1 << 18)) as f64))
}

struct SetSampler<'a> {
    lists: &'a Adjacency,
    depth: Vec<u32>,
    queue: Vec<u32>,
}

impl SetSampler<'_> {
    /// Draws a connected set around `source`. Returns the number of sets that it stands for, and
    /// its size without the source, if it holds a walk to the end. Each vertex is `lacking` so many more.
    fn sample(
        &mut self,
        (source, max_size): (u32, usize),
        admit: impl Fn(u32, usize) -> bool,
        lacking: impl Fn(u32) -> usize,
        probe: &mut Probe,
    ) -> Result<(f64, Option<usize>)> {
        self.queue.drain(..).for_each(|vertex| self.depth[vertex as usize] = 0);
        self.queue.push(source);
        self.depth[source as usize] = 1;
        let (mut sets, mut size, mut next, mut missing) = (1.0, 0, 0, usize::MAX);
        while size < max_size
            && sets < HOPELESS
            && let Some(&vertex) = self.queue.get(next)
        {
            if next > 0 {
                if self.depth[vertex as usize] > 2 && size + missing.min(lacking(vertex)) >= max_size {
                    next += 1;
                    continue;
                }
                let waiting = (self.queue.len() - next) as f64;
                // A short queue may die out, so most sets are on the side that goes on.
                let most = if waiting < 4.0 && self.queue.len() < self.depth.len() / 2 { 0.7 } else { 0.5 };
                let chance = ((max_size - size) as f64 / (waiting + 1.0)).min(most);
                if probe.rng.f64() >= chance {
                    (sets, next) = (sets / (1.0 - chance), next + 1);
                    continue;
                }
                (sets, size, missing) = (sets / chance, size + 1, missing.min(lacking(vertex)));
            }
            next += 1;
            let depth = self.depth[vertex as usize];
            for &end in self.lists.of(vertex) {
                if self.depth[end as usize] == 0 && admit(end, depth as usize) {
                    self.depth[end as usize] = depth + 1;
                    self.queue.push(end);
                }
            }
            probe.watch.tick(PROBED_VERTEX + PROBED_ARC * self.lists.degree(vertex))?;
        }
        Ok((sets, (size == 0 || missing == 0).then_some(size)))
    }
}
