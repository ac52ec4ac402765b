//! Samples the half-paths from the two ends of an anchor, for a forecast.

use crate::engines::probe::Probe;
use crate::error::Result;
use crate::graph::{Anchor, Distances, End};
use crate::part::{Part, Wanted};
use crate::run::Poll;

/// With fewer half-paths than this, it does not matter how they bunch.
const CROWDED: f64 = 500.0;

/// A sample of the half-paths from one end.
#[derive(Clone, Default)]
pub struct HalfPathSample {
    /// The number of each depth.
    paths: Vec<f64>,
    /// For each depth, last vertices and the paths that they stand for.
    arrivals: Vec<Vec<(u32, f64)>>,
}

impl HalfPathSample {
    /// Whether the halves from both ends are alike.
    pub fn is_mirrored(part: &Part, anchor: Anchor) -> bool {
        part.is_mirrored(anchor) || (matches!(part.wanted, Wanted::Paths) && !part.graph.is_directed())
    }

    /// It leaves the anchor's `distances` measured, unless all paths are wanted.
    pub fn of_both_ends(
        part: &Part,
        anchor: Anchor,
        distances: &mut Distances,
        effort: usize,
        probe: &mut Probe,
    ) -> Result<[Self; 2]> {
        let (graph, max) = (&part.graph, part.lengths.max);
        let (around, mirrored) = (matches!(part.wanted, Wanted::Paths), Self::is_mirrored(part, anchor));
        if !around {
            distances.measure(graph, anchor, max, &mut probe.watch)?;
            probe.watch.tick(distances.work)?;
        }
        let mut samples = [Self::default(), Self::default()];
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
        if mirrored {
            samples[1].paths = samples[0].paths.clone();
        }
        Ok(samples)
    }

    pub fn paths(&self, depth: usize) -> f64 {
        self.paths.get(depth).copied().unwrap_or(0.0)
    }

    /// The chance that two half-paths, one of each sample, end at the same vertex. `mass` is
    /// scratch space, all zero.
    pub fn collision(&self, depth: usize, other: &Self, other_depth: usize, mass: &mut [f64]) -> f64 {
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
