//! Learns from the samples so far which roots hold the mass.
//!
//! With uneven weights the walks say little about that. A sample is unbiased whatever the chances,
//! so they may change between samples.

use super::moments::{Moments, Observation};
use super::roots::Roots;

/// What has been learnt weighs this many times the share of the mass that it accounts for, against
/// one for the first chances.
const TRUST: f64 = 2.0;

/// But no more than this, so that the search for unseen mass goes on.
const MOST_WEIGHT: f64 = 4.0;

#[derive(Clone, Copy, Default)]
struct RootRecord {
    draws: f64,
    /// The sum of the squares of the root's share of the mass, at the length where that is greatest.
    squares: f64,
}

pub(super) struct Tuning {
    pub roots: Roots,
    /// By vertex.
    records: Vec<RootRecord>,
}

impl Tuning {
    pub fn new(first: &Roots) -> Self {
        Self { roots: first.clone(), records: vec![RootRecord::default(); first.chances.len()] }
    }

    /// Notes a sample from `root` that `moments` already include.
    pub fn note(&mut self, root: u32, sample: &[Observation], moments: &[Moments], wanted: &[bool]) {
        let lengths = (0..wanted.len()).filter(|&length| wanted[length] && moments[length].mean()[0] > 0.0);
        let ratio =
            lengths.map(|length| sample[length].weight[0] / moments[length].mean()[0]).fold(0.0, f64::max);
        let record = &mut self.records[root as usize];
        record.draws += 1.0;
        record.squares += (ratio * self.roots.chances[root as usize]).min(1.0).powi(2);
    }

    /// The variance is least if each chance goes by the root of the mean square.
    pub fn revise(&mut self, first: &Roots) {
        let share = |record: &RootRecord| (record.squares / record.draws.max(f64::MIN_POSITIVE)).sqrt();
        let shares = Vec::from_iter(self.records.iter().map(share));
        self.roots = first.with(&shares, (TRUST * shares.iter().sum::<f64>()).min(MOST_WEIGHT));
        // Early shares are of totals that were barely known, so they fade.
        for record in self.records.iter_mut().filter(|record| record.draws > 2.0) {
            *record = RootRecord { draws: record.draws / 2.0, squares: record.squares / 2.0 };
        }
    }
}
