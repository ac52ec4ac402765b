//! Predicts the time of meeting in the middle, from the number of halves and how they bunch.

use super::pairs::{SUBSET, comparing};
use super::room::{CACHED_PATHS, array_bytes, bytes_per_path, room};
use crate::engines::probe::Probe;
use crate::error::Result;
use crate::forecast::Forecast;
use crate::graph::{Anchor, Distances, End, NONE};
use crate::part::{Part, Wanted};
use crate::ring::Arithmetic;
use crate::run::Poll;

/// Nanoseconds for each layer, for each half-path and for each of its vertices.
const LAYER: f64 = 100.0;
const HALF: f64 = 25.0;
const VERTEX: f64 = 1.5;

/// With fewer half-paths than this, it does not matter how they bunch.
const CROWDED: f64 = 500.0;

/// A sample of the half-paths from one end.
#[derive(Clone, Default)]
struct HalfPathSample {
    /// The number of each depth.
    paths: Vec<f64>,
    /// For each depth, last vertices and the paths that they stand for.
    arrivals: Vec<Vec<(u32, f64)>>,
}

impl HalfPathSample {
    fn paths(&self, depth: usize) -> f64 {
        self.paths.get(depth).copied().unwrap_or(0.0)
    }

    /// The chance that two half-paths, one of each sample, end at the same vertex. `mass` is
    /// scratch space, all zero.
    fn collision(&self, depth: usize, other: &Self, other_depth: usize, mass: &mut [f64]) -> f64 {
        let (Some(own), Some(others)) = (self.arrivals.get(depth), other.arrivals.get(other_depth)) else {
            return 0.0;
        };
        let [own_total, other_total] =
            [own, others].map(|arrivals| arrivals.iter().map(|arrival| arrival.1).sum::<f64>());
        let mut hits = 0.0;
        own.iter().for_each(|&(vertex, paths)| mass[vertex as usize] += paths);
        for &(vertex, paths) in others {
            // A sampled path's meeting with itself says nothing.
            hits += paths * (mass[vertex as usize] - if std::ptr::eq(own, others) { paths } else { 0.0 });
        }
        own.iter().for_each(|&(vertex, _)| mass[vertex as usize] = 0.0);
        hits / (own_total * other_total).max(1.0)
    }
}

/// The time, and the largest family of halves with one midpoint.
fn root_forecast(
    part: &Part,
    anchor: Anchor,
    (distances, mass): (&mut Distances, &mut [f64]),
    effort: usize,
    probe: &mut Probe,
) -> Result<(f64, f64)> {
    let (graph, max) = (&part.graph, part.lengths.max);
    let around = matches!(part.wanted, Wanted::Paths);
    let mirrored = part.is_mirrored(anchor) || (around && !graph.is_directed());
    if !around {
        distances.measure(graph, anchor, max, &mut probe.watch)?;
        probe.watch.tick(distances.work)?;
    }
    let mut samples = [HalfPathSample::default(), HalfPathSample::default()];
    for (side, sample) in samples.iter_mut().enumerate().take(2 - usize::from(mirrored)) {
        let (lists, end) = match anchor.end {
            End::At(target) if side == 1 => (graph.backward(), target),
            _ => (if around && side == 1 { graph.backward() } else { graph.forward() }, anchor.source),
        };
        let rest =
            |vertex| if side == 0 { distances.remaining(vertex) } else { distances.elapsed(vertex) } as usize;
        let unguided = around || anchor.end == End::Anywhere;
        let admit = |vertex, depth| anchor.admits(vertex) && (unguided || depth + rest(vertex) <= max);
        probe.explore(lists, (end, anchor.floor, max / 2 + 2), effort, admit, |level| {
            sample.paths.resize(sample.paths.len().max(level.depth + 1), 0.0);
            sample.paths[level.depth] += level.paths();
            if level.paths() > CROWDED {
                sample.arrivals.resize(sample.paths.len(), Vec::new());
                sample.arrivals[level.depth]
                    .extend(level.arrivals.iter().map(|arrival| (arrival.vertex, arrival.paths)));
            }
        })?;
    }
    let (f, g) = (&samples[0], &samples[usize::from(!mirrored)]);
    let weighted = part.arithmetic != Arithmetic::Unweighted;
    let (mut depths, mut time, mut largest) = ([1, 1], 0.0, 0.0f64);
    while depths[0] + depths[1] < max && f.paths(depths[0]) * g.paths(depths[1]) > 0.0 {
        let (first, second) = (f.paths(depths[0]), g.paths(depths[1]));
        let alternates = anchor.end == End::Anywhere || mirrored;
        let side = usize::from(if alternates { depths[1] < depths[0] } else { second < first });
        let side = if depths[side] >= max / 2 + 2 { 1 - side } else { side };
        depths[side] += 1;
        let (first, mut second) = (f.paths(depths[0]), g.paths(depths[1]));
        let vertices = distances.vertices.len().max(1) as f64;
        let mut chance = 1.0;
        if !around && anchor.end == End::Anywhere {
            chance = f.collision(depths[0], f, depths[0], mass).max(0.5 / first.clamp(1.0, vertices));
            second /= chance;
        } else if !around {
            chance = f.collision(depths[0], g, depths[1], mass).max(1.0 / vertices);
        }
        let (grown, len) = (if side == 0 { first } else { second }, depths[side] as f64 - f64::from(!around));
        let is_copy = mirrored && side == 1;
        time += LAYER + if is_copy { 0.0 } else { grown * (HALF + VERTEX * len) };
        if part.lengths.contains(depths[0] + depths[1]) {
            let mut joining = comparing(first * chance, second * chance, len, weighted) / chance;
            if part.arithmetic.is_exact() {
                joining =
                    joining.min((first + second) * (20.0 + 4.0 * len + SUBSET * 1.8f64.powf(len.min(200.0))));
            }
            time += joining * if is_copy { 1.5 } else { 2.5 };
        }
        largest = largest.max(first.max(second) * chance);
    }
    Ok((time, largest))
}

pub fn forecast(part: &Part, probe: &mut Probe) -> Result<Forecast> {
    let mut distances = Distances::new(part.graph.order());
    let mut mass = vec![0.0; part.graph.order()];
    let (roots, effort) = probe.roots(part);
    let (mut nanoseconds, mut largest, room) = (0.0, 0.0f64, room(part, probe.budget.bytes) as f64);
    for (root, mut share) in roots {
        probe.mark(root, nanoseconds);
        let mut anchor = part.anchor(root).0;
        if let Wanted::Rows { columns, .. } = &part.wanted {
            distances.measure(&part.graph, anchor, part.lengths.max, &mut probe.watch)?;
            let targets: Vec<_> =
                distances.vertices.iter().filter(|&&v| columns[v as usize] != NONE).collect();
            let Some(&&target) = probe.rng.choice(&targets) else { continue };
            (anchor.end, share) = (End::At(target), share * targets.len() as f64);
        }
        let (time, family) = root_forecast(part, anchor, (&mut distances, &mut mass), effort, probe)?;
        // A family without room is done in slices, each of which meets all the other side's.
        nanoseconds += share * time * (family / room).max(1.0);
        largest = largest.max(family).max(time / 50.0).min(largest.max(family).max(CACHED_PATHS as f64));
    }
    let by_arc = if matches!(part.wanted, Wanted::Arcs(_)) { 2.5 } else { 1.0 };
    let layers = largest.min(room) * bytes_per_path(part) as f64;
    let bytes = array_bytes(part) as f64 + layers;
    Ok(probe.conclude(part, nanoseconds, by_arc * part.arithmetic.slowdown(), bytes))
}
