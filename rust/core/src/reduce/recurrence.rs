//! What every recurrence over polynomials needs: products that can be interrupted, a place for
//! finished counts, and a check on the memory that unfinished ones take.

use std::sync::Mutex;

use crate::error::Result;
use crate::query::Lengths;
use crate::ring::Polynomial;
use crate::run::{Poll, Run, Watch, lock};
use crate::tally::Tally;

/// Twice the bytes of a word, since what is held may double between two measurements.
const WORD_BYTES: usize = 16;

/// Fewer words than this are not worth measuring.
const LEAST_MEASURED: usize = 1 << 16;

const STEPS_PER_REPORT: usize = 16;

pub(super) struct Recurrence<'a> {
    pub watch: Watch<'a>,
    pub lengths: Lengths,
    run: &'a Run<'a>,
    tally: &'a Mutex<Tally>,
    /// The words that may be stored before the memory is measured again.
    allowance: usize,
    /// The steps that have been taken, and about how many there are.
    steps: (usize, usize),
}

impl<'a> Recurrence<'a> {
    pub fn new(lengths: Lengths, tally: &'a Mutex<Tally>, run: &'a Run) -> Self {
        Self { watch: run.watch(), lengths, run, tally, allowance: LEAST_MEASURED, steps: (0, usize::MAX) }
    }

    /// Shows the progress from now on, as a share of so many steps.
    pub fn expect_steps(&mut self, steps: usize) {
        self.steps = (0, steps.max(1));
    }

    pub fn step(&mut self) {
        self.steps.0 += 1;
        if self.steps.0.is_multiple_of(STEPS_PER_REPORT) && self.steps.1 < usize::MAX {
            self.run.report(self.steps.0 as f64 / self.steps.1 as f64);
        }
    }

    pub fn times(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        self.plus_product(Polynomial::default(), a, b)
    }

    pub fn plus_product(
        &mut self,
        mut sum: Polynomial,
        a: &Polynomial,
        b: &Polynomial,
    ) -> Result<Polynomial> {
        sum.add_product(a, b, &mut self.watch)?;
        Ok(sum)
    }

    /// Adds the terms of the wanted lengths to the tally.
    pub fn record(&mut self, cell: usize, counts: &Polynomial) -> Result<()> {
        for (length, count) in counts.terms().iter().filter(|(length, _)| self.lengths.contains(*length)) {
            lock(self.tally).add(*length, cell, count);
            self.watch.after_vertex(count.words())?;
        }
        Ok(())
    }

    pub fn record_product(&mut self, cell: usize, a: &Polynomial, b: &Polynomial) -> Result<()> {
        let product = self.times(a, b)?;
        self.record(cell, &product)
    }

    /// Notes that more words were stored, and measures all that are `held` whenever they may have doubled.
    pub fn mind_memory(&mut self, words: usize, held: impl FnOnce() -> usize) -> Result<()> {
        self.allowance = self.allowance.saturating_sub(words);
        if self.allowance == 0 {
            let held = held();
            let purpose = || "holding the unfinished counts by length (lower the greatest length)".into();
            self.run.memory.require(WORD_BYTES * held, purpose)?;
            self.allowance = held / 2 + LEAST_MEASURED;
        }
        self.watch.after_steps(words)
    }
}
