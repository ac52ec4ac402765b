//! Tells a walk how much lies ahead of each arc, so that it goes where most paths go.
//!
//! The measure is the mass of the walks that finish in time and never turn straight back. Every
//! simple path is such a walk, so an arc without promise is safely left out. Each wanted length gets
//! an equal say.

use super::weighted::{FLOOR, MassAndValue, WeightedGraph};
use super::work;
use crate::error::Result;
use crate::run::{Poll, Watch};

fn floored(value: f64) -> f64 {
    if value > 0.0 { value.max(FLOOR) } else { 0.0 }
}

/// Where walks may go and stop.
#[derive(Clone, Copy)]
pub(super) struct WalkSpace<'a> {
    pub weighted: &'a WeightedGraph,
    /// The weight of finishing at each vertex.
    pub stops: &'a [MassAndValue],
    /// Walks start at the first of these vertices, and enter none of them. If there are none,
    /// walks start anywhere.
    pub ends: &'a [u32],
}

/// The mass of the walks that begin with each arc, as they grow backwards from their stops.
pub(super) struct WalkMasses<'a> {
    space: WalkSpace<'a>,
    by_arc: [Vec<f64>; 2],
    /// For each vertex, its greatest arc and the sum of the others. Leaving out one arc then needs
    /// no subtraction that could lose all the rest.
    by_vertex: Vec<[f64; 2]>,
    greatest: f64,
    /// The logarithm of the unit.
    unit: f64,
}

impl<'a> WalkMasses<'a> {
    pub fn new(space: WalkSpace<'a>) -> Self {
        let (order, size) = (space.weighted.order(), space.weighted.weights.len());
        let (by_arc, by_vertex) = ([vec![0.0; size], vec![0.0; size]], vec![[0.0; 2]; order]);
        Self { space, by_arc, by_vertex, greatest: 0.0, unit: 0.0 }
    }

    /// The mass from each vertex, in a unit that changes at each step.
    pub fn by_start(&self) -> impl Iterator<Item = f64> {
        self.by_vertex.iter().map(|[greatest, rest]| greatest + rest)
    }

    /// The logarithm of the mass from the start.
    fn total(&self) -> f64 {
        let from = |&source: &u32| self.by_vertex[source as usize][0] + self.by_vertex[source as usize][1];
        self.space.ends.first().map_or_else(|| self.by_start().sum(), from).ln() + self.unit
    }

    /// Puts an arc before every walk, and adds the walks of one arc times `exp(worth)`. Each arc's
    /// share of the former goes to `promises`, unless that is empty.
    pub fn step(&mut self, worth: f64, promises: &mut [f32], watch: &mut Watch) -> Result<()> {
        let WalkSpace { weighted, stops, ends } = self.space;
        let (lists, [old, new]) = (weighted.lists(), &mut self.by_arc);
        let height = self.unit + self.greatest.ln();
        let unit = height.max(worth).max(f64::MIN);
        let share = |log: f64| if log.is_finite() { (log - unit).exp().max(FLOOR) } else { 0.0 };
        let (onward, stopping) = (share(height), share(worth));
        let (per_mass, per_greatest) = (1.0 / weighted.heaviest, 1.0 / self.greatest.max(FLOOR));
        ends.iter().for_each(|&end| self.by_vertex[end as usize] = [0.0; 2]);
        for (arc, &head) in lists.ends(0..lists.size()).iter().enumerate() {
            let [greatest, rest] = self.by_vertex[head as usize];
            let back = old.get(weighted.opposites[arc] as usize).copied().unwrap_or(0.0);
            let ahead =
                if back >= greatest { rest } else { greatest + (rest - back).max(0.0) } * per_greatest;
            let mass = weighted.relative_mass(arc);
            let stop = stops[head as usize][0];
            let stop = if stop > 0.0 { (stop * per_mass).max(FLOOR) } else { 0.0 };
            new[arc] = floored(mass * (onward * ahead + stopping * stop));
            if let Some(promise) = promises.get_mut(arc) {
                *promise = floored(mass * ahead) as f32;
            }
        }
        self.greatest = 0.0;
        for (vertex, sums) in (0..).zip(&mut self.by_vertex) {
            let add = |[top, rest]: [f64; 2], &mass: &f64| {
                if mass > top { [mass, rest + top] } else { [top, rest + mass] }
            };
            *sums = new[lists.arcs(vertex)].iter().fold([0.0; 2], add);
            self.greatest = self.greatest.max(sums[0]);
        }
        self.by_arc.swap(0, 1);
        self.unit = unit;
        watch.tick(work::PASS + work::PASS_ARC * lists.size() + work::PASS_VERTEX * lists.order())
    }

    /// The next step of the walks that all have one length.
    pub fn lengthen(&mut self, first: bool, watch: &mut Watch) -> Result<()> {
        self.step(if first { 0.0 } else { f64::NEG_INFINITY }, &mut [], watch)
    }
}

/// By depth, the logarithm of the mass of the walks that stop there. It ends where they die out, or
/// before `depths`. `allow` is asked before each further depth.
pub(super) fn totals(
    space: WalkSpace,
    depths: usize,
    allow: impl Fn(usize) -> Result<()>,
    watch: &mut Watch,
) -> Result<Vec<f64>> {
    let (mut walks, mut totals) = (WalkMasses::new(space), vec![f64::NEG_INFINITY]);
    while totals.len() < depths && (totals.len() == 1 || walks.greatest > 0.0) {
        allow(totals.len())?;
        walks.lengthen(totals.len() == 1, watch)?;
        totals.push(walks.total());
    }
    Ok(totals)
}

pub(super) struct LookAhead {
    /// For each depth from 1, what each arc promises beyond that depth.
    promises: Vec<f32>,
    arcs: usize,
}

impl LookAhead {
    /// For the walks that stop at the depths that are `wanted`, given their [`totals`].
    pub fn new(space: WalkSpace, wanted: &[bool], totals: &[f64], watch: &mut Watch) -> Result<Self> {
        let arcs = space.weighted.weights.len();
        let (mut walks, mut promises) = (WalkMasses::new(space), vec![0.0; arcs * (wanted.len() - 1)]);
        for depth in (1..wanted.len().min(totals.len())).rev() {
            let is_sought = wanted[depth] && totals[depth].is_finite();
            let worth = if is_sought { -totals[depth] } else { f64::NEG_INFINITY };
            walks.step(worth, &mut promises[(depth - 1) * arcs..depth * arcs], watch)?;
        }
        Ok(Self { promises, arcs })
    }

    pub fn at(&self, depth: usize) -> &[f32] {
        &self.promises[(depth - 1) * self.arcs..depth * self.arcs]
    }
}
