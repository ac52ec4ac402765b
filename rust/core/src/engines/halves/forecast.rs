//! Predicts the time of meeting in the middle, from the number of halves and how they bunch.

use super::pairs::{SUBSET, comparing};
use super::room::{CACHED_PATHS, array_bytes, bytes_per_path, room};
use super::samples::HalfPathSample;
use crate::engines::probe::Probe;
use crate::error::Result;
use crate::forecast::Forecast;
use crate::graph::{Anchor, Distances, End, NONE};
use crate::part::{Part, Wanted};
use crate::ring::Arithmetic;

/// Nanoseconds for each layer, for each half-path and for each of its vertices.
const LAYER: f64 = 100.0;
const HALF: f64 = 25.0;
const VERTEX: f64 = 1.5;

/// The time, and the largest family of halves with one midpoint.
fn root_forecast(
    part: &Part,
    anchor: Anchor,
    (distances, mass): (&mut Distances, &mut [f64]),
    effort: usize,
    probe: &mut Probe,
) -> Result<(f64, f64)> {
    let max = part.lengths.max;
    let around = matches!(part.wanted, Wanted::Paths);
    let mirrored = HalfPathSample::is_mirrored(part, anchor);
    let samples = HalfPathSample::of_both_ends(part, anchor, distances, effort, probe)?;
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
