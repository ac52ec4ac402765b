//! The chances with which vertices are drawn as the start of a sample.
//!
//! No one rule suits all graphs and lengths, so several are mixed: a sample's weight is then never
//! more than a few times what the best of them would give.

use fastrand::Rng;

use super::guide::{Course, Tide};
use super::terrain::Terrain;
use crate::error::Result;
use crate::run::Watch;

/// The share of the draws that go by no rule.
const BLIND: f64 = 0.1;

/// What is known of the block that a vertex lies in.
#[derive(Clone, Copy)]
pub(super) struct Home {
    pub order: usize,
    /// No cycle in it is longer.
    pub longest: usize,
}

pub(super) struct Roots {
    /// The chance of each vertex or an earlier one.
    cumulative: Vec<f64>,
}

impl Roots {
    /// In proportion to the walks from each vertex, of lengths up to `longest`.
    pub fn of_paths(terrain: &Terrain, longest: usize, watch: &mut Watch) -> Result<Self> {
        Ok(Self::mixed(terrain.order(), walks(terrain, longest, watch)?.into_iter().map(|(_, from)| from)))
    }

    /// In proportion to the walks through each vertex. In a well-mixed block, the share of those
    /// that close falls with its size; in a lattice it does not.
    pub fn of_cycles(
        [forward, backward]: [&Terrain; 2],
        homes: &[Home],
        longest: usize,
        watch: &mut Watch,
    ) -> Result<Self> {
        let onward = walks(forward, longest.div_ceil(2), watch)?;
        let inward = if forward.graph.is_directed() {
            walks(backward, longest.div_ceil(2), watch)?
        } else {
            onward.clone()
        };
        let rules = onward.iter().zip(&inward).flat_map(|((steps, from), (_, to))| {
            [0, -1].map(|power| {
                let share = |(v, home): (usize, &Home)| {
                    let fits = home.longest >= longest.min(2 * steps);
                    if fits { from[v] * to[v] * (home.order as f64).powi(power) } else { 0.0 }
                };
                homes.iter().enumerate().map(share).collect()
            })
        });
        Ok(Self::mixed(forward.order(), rules))
    }

    fn mixed(order: usize, rules: impl Iterator<Item = Vec<f64>>) -> Self {
        let mut chances = vec![0.0; order];
        for rule in rules {
            let total = rule.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            chances.iter_mut().zip(rule).for_each(|(chance, share)| *chance += share / total);
        }
        let (blind, mut sum) = (BLIND * chances.iter().sum::<f64>().max(1.0) / order as f64, 0.0);
        for chance in &mut chances {
            sum += *chance + blind;
            *chance = sum;
        }
        chances.iter_mut().for_each(|chance| *chance /= sum);
        Self { cumulative: chances }
    }

    /// A vertex, and the chance that it had.
    pub fn draw(&self, rng: &mut Rng) -> (u32, f64) {
        let point = rng.f64();
        let vertex = self.cumulative.partition_point(|&sum| sum <= point).min(self.cumulative.len() - 1);
        let before = vertex.checked_sub(1).map_or(0.0, |earlier| self.cumulative[earlier]);
        (vertex as u32, self.cumulative[vertex] - before)
    }
}

/// For some numbers of steps up to `longest`, the mass of the walks from each vertex.
fn walks(terrain: &Terrain, longest: usize, watch: &mut Watch) -> Result<Vec<(usize, Vec<f64>)>> {
    let stops = vec![[terrain.heaviest; 2]; terrain.order()];
    let (mut tide, mut found) = (Tide::new(Course { terrain, stops: &stops, ends: &[] }), Vec::new());
    for steps in 1..=longest {
        tide.lengthen(steps == 1, watch)?;
        if steps == longest || (steps > 1 && steps.is_power_of_two()) {
            found.push((steps, (0..terrain.order()).map(|vertex| tide.from(vertex)).collect()));
        }
    }
    Ok(found)
}
