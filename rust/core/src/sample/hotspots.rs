//! Finds the few vertices that may hold much of the mass: those at heavy edges and in dense cores.
//!
//! Walks crowd there, but mostly by going round and round, which no simple path can. So the hottest
//! spot hides all others, and they show only once it is taken out.

use super::look_ahead::{WalkMasses, WalkSpace};
use super::weighted::WeightedGraph;
use crate::error::Result;
use crate::run::Watch;

/// An edge stands out at this many times the mean mass. Ratings and uniform weights stay below.
const OUTSTANDING: f64 = 8.0;

/// Walks are crowded if in effect they keep to this share of the vertices, and a walk can expect
/// to meet itself there.
const CROWDED_SHARE: f64 = 0.05;

/// Each round takes out this many times the vertices of the one before.
const GROWTH: usize = 4;

/// A share for each vertex, in any unit.
pub(super) type VertexShares = Vec<f64>;

/// For some numbers of steps up to `longest`, the mass of the walks from each vertex that avoid the
/// `removed` ones.
fn walks_from(
    weighted: &WeightedGraph,
    longest: usize,
    removed: &[u32],
    watch: &mut Watch,
) -> Result<Vec<(usize, VertexShares)>> {
    let mut stops = vec![[weighted.heaviest; 2]; weighted.order()];
    removed.iter().for_each(|&vertex| stops[vertex as usize] = [0.0; 2]);
    let mut walks = WalkMasses::new(WalkSpace { weighted, stops: &stops, ends: removed });
    let mut found = Vec::new();
    for steps in 1..=longest {
        walks.lengthen(steps == 1, watch)?;
        if steps == longest || (steps > 1 && steps.is_power_of_two()) {
            let mut masses = Vec::from_iter(walks.by_start());
            removed.iter().for_each(|&vertex| masses[vertex as usize] = 0.0);
            found.push((steps, masses));
        }
    }
    Ok(found)
}

/// Adds `rule` to `sums`, scaled to a total of `weight`.
pub(super) fn blend(sums: &mut [f64], rule: &[f64], weight: f64) {
    let total = rule.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    sums.iter_mut().zip(rule).for_each(|(sum, share)| *sum += weight * (share / total));
}

pub(super) struct Hotspots<'a> {
    forward: &'a WeightedGraph,
    /// `None` if the graph is undirected.
    backward: Option<WeightedGraph>,
    longest: usize,
    /// For some numbers of steps to either side, the mass of the walks with each vertex in the middle.
    pub through: Vec<(usize, VertexShares)>,
}

impl<'a> Hotspots<'a> {
    /// For walks of up to `longest` arcs.
    pub fn new(forward: &'a WeightedGraph, longest: usize, watch: &mut Watch) -> Result<Self> {
        let turned = || WeightedGraph::new(forward.graph.turned(), forward.weighing, watch);
        let backward = forward.graph.is_directed().then(turned).transpose()?;
        let mut hotspots = Self { forward, backward, longest, through: Vec::new() };
        hotspots.through = hotspots.walks_through(&[], watch)?;
        Ok(hotspots)
    }

    fn walks_through(&self, removed: &[u32], watch: &mut Watch) -> Result<Vec<(usize, VertexShares)>> {
        let half = self.longest.div_ceil(2);
        let mut through = walks_from(self.forward, half, removed, watch)?;
        let inward = match &self.backward {
            Some(backward) => walks_from(backward, half, removed, watch)?,
            None => through.clone(),
        };
        for ((_, from), (_, to)) in through.iter_mut().zip(inward) {
            from.iter_mut().zip(to).for_each(|(from, to)| *from *= to);
        }
        Ok(through)
    }

    /// Whether the walks are a poor picture of the simple paths, in a spot that chance seldom finds.
    pub fn mislead(&self) -> bool {
        let WeightedGraph { weights, heaviest, .. } = self.forward;
        let mean_share =
            weights.iter().map(|weight| weight[0] / heaviest).sum::<f64>() / weights.len() as f64;
        let is_crowded = |(_, masses): &(usize, VertexShares)| {
            let total: f64 = masses.iter().sum();
            let effective = 1.0 / masses.iter().map(|mass| (mass / total).powi(2)).sum::<f64>();
            let pairs_of_steps = (self.longest as f64).powi(2) / 2.0;
            effective < pairs_of_steps.min(CROWDED_SHARE * self.forward.order() as f64)
        };
        OUTSTANDING * mean_share < 1.0 || self.through.last().is_some_and(is_crowded)
    }

    /// How much each vertex stands out, summed over rounds that take out ever more of the hottest.
    pub fn heats(&self, watch: &mut Watch) -> Result<VertexShares> {
        let order = self.forward.order();
        let (mut heats, mut removed) = (vec![0.0; order], Vec::new());
        let (mut left, mut through) = (Vec::from_iter(0..order as u32), self.through.clone());
        loop {
            let mut round = vec![0.0; order];
            through.iter().for_each(|(_, rule)| blend(&mut round, rule, 1.0));
            blend(&mut heats, &round, 1.0);
            let count = (GROWTH * removed.len()).max(2) - removed.len();
            if GROWTH * count > left.len() {
                return Ok(heats);
            }
            let hotter = |a: &u32, b: &u32| round[*b as usize].total_cmp(&round[*a as usize]).then(a.cmp(b));
            left.select_nth_unstable_by(count, hotter);
            removed.extend(left.drain(..count));
            through = self.walks_through(&removed, watch)?;
        }
    }
}
