//! One thread's counts by length and arc, or by another kind of cell, on their way to the tally.

use std::sync::Mutex;

use crate::ring::Ring;
use crate::run::lock;
use crate::tally::Tally;

/// Handing over after this many paths keeps every count within its ring.
const MOST_PATHS: f64 = 1e18;

/// Handing over after this many terms, or a few for each arc, keeps rounding errors small.
const MOST_TERMS: usize = 1 << 18;

pub(crate) struct ArcTally<'a, R> {
    tally: &'a Mutex<Tally>,
    arcs: usize,
    /// By length, and empty until that length has a count.
    counts: Vec<Vec<R>>,
    filled: Vec<(u32, u32)>,
    paths: f64,
    terms: usize,
}

impl<'a, R: Ring> ArcTally<'a, R> {
    pub fn new(tally: &'a Mutex<Tally>, arcs: usize) -> Self {
        Self { tally, arcs, counts: Vec::new(), filled: Vec::new(), paths: 0.0, terms: 0 }
    }

    /// Makes room for counts of one length, which together stand for no more than so many paths.
    #[inline]
    pub fn expect(&mut self, length: usize, paths: f64) {
        if self.paths > MOST_PATHS || self.terms > MOST_TERMS.max(16 * self.arcs) {
            self.hand_over();
        }
        self.paths += paths;
        if self.counts.len() <= length {
            self.counts.resize(length + 1, Vec::new());
        }
        self.counts[length].resize(self.arcs, R::default());
    }

    #[inline(always)]
    pub fn add(&mut self, length: usize, arc: usize, count: R) {
        let sum = &mut self.counts[length][arc];
        if sum.is_zero() {
            self.filled.push((length as u32, arc as u32));
        }
        *sum += count;
        self.terms += 1;
    }

    pub fn hand_over(&mut self) {
        let mut tally = lock(self.tally);
        for (length, arc) in self.filled.drain(..).map(|(length, arc)| (length as usize, arc as usize)) {
            tally.add(length, arc, &std::mem::take(&mut self.counts[length][arc]).into_number());
        }
        (self.paths, self.terms) = (0.0, 0);
    }
}
