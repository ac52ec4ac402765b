//! The chances with which vertices are drawn as the start of a sample.
//!
//! No one rule suits all graphs and lengths, so several are mixed: a sample's weight is then never
//! more than a few times what the best of them would give.

use fastrand::Rng;

use super::hotspots::{Hotspots, VertexShares, blend};
use super::look_ahead::{WalkMasses, WalkSpace};
use super::weighted::WeightedGraph;
use crate::error::Result;
use crate::run::Watch;

/// The draws that go by no rule, for each that goes by the walks.
const BLIND: f64 = 0.1;

/// What is known of the block that a vertex lies in.
#[derive(Clone, Copy)]
pub(super) struct BlockSize {
    pub order: usize,
    /// No cycle in it is longer.
    pub longest: usize,
}

/// For paths: in proportion to the walks from each vertex, of each length up to `longest`. With
/// uneven weights every length may have roots of its own.
pub(super) fn of_paths(weighted: &WeightedGraph, longest: usize, watch: &mut Watch) -> Result<VertexShares> {
    let (mut shares, stops) = (vec![0.0; weighted.order()], vec![[weighted.heaviest; 2]; weighted.order()]);
    let mut walks = WalkMasses::new(WalkSpace { weighted, stops: &stops, ends: &[] });
    for steps in 1..=longest {
        walks.lengthen(steps == 1, watch)?;
        if steps >= longest.min(3) {
            blend(&mut shares, &Vec::from_iter(walks.by_start()), 1.0);
        }
    }
    Ok(shares)
}

/// For cycles: in proportion to the walks through each vertex. In a well-mixed block, the share of
/// those that close falls with its size; in a lattice it does not.
pub(super) fn of_cycles(hotspots: &Hotspots, blocks: &[BlockSize], longest: usize) -> VertexShares {
    let mut shares = vec![0.0; blocks.len()];
    for (steps, through) in &hotspots.through {
        for power in [0, -1] {
            let share = |(block, mass): (&BlockSize, &f64)| {
                let fits = block.longest >= longest.min(2 * steps);
                if fits { mass * (block.order as f64).powi(power) } else { 0.0 }
            };
            blend(&mut shares, &Vec::from_iter(blocks.iter().zip(through).map(share)), 1.0);
        }
    }
    shares
}

#[derive(Clone, Default)]
pub(super) struct Roots {
    pub chances: Vec<f64>,
    /// The chance of each vertex or an earlier one.
    cumulative: Vec<f64>,
}

impl Roots {
    /// Mixes the rule of the walks, which weighs one, with `others` and their weights.
    pub fn mixed(walks: &[f64], others: &[(&[f64], f64)]) -> Self {
        let mut chances = vec![BLIND / walks.len() as f64; walks.len()];
        blend(&mut chances, walks, 1.0);
        others.iter().for_each(|&(rule, weight)| blend(&mut chances, rule, weight));
        Self::new(chances)
    }

    /// Mixes these chances, which weigh one, with another rule.
    pub fn with(&self, rule: &[f64], weight: f64) -> Self {
        let mut chances = self.chances.clone();
        blend(&mut chances, rule, weight);
        Self::new(chances)
    }

    fn new(mut chances: Vec<f64>) -> Self {
        let (total, mut sum) = (chances.iter().sum::<f64>(), 0.0);
        let add = |chance: &mut f64| {
            *chance /= total;
            sum += *chance;
            sum
        };
        Self { cumulative: chances.iter_mut().map(add).collect(), chances }
    }

    /// A vertex, and the chance that it had.
    pub fn draw(&self, rng: &mut Rng) -> (u32, f64) {
        let point = rng.f64();
        let vertex = self.cumulative.partition_point(|&sum| sum <= point).min(self.cumulative.len() - 1);
        (vertex as u32, self.chances[vertex])
    }
}
