//! What every recurrence over polynomials needs: products that can be interrupted, a place for
//! finished counts, and a check on the memory that unfinished ones take.

use std::sync::Mutex;

use crate::error::Result;
use crate::query::Lengths;
use crate::ring::Polynomial;
use crate::run::{Run, Watch, lock};
use crate::tally::Tally;

/// Twice the bytes of a word, since what is held may double between two measurements.
const WORD_BYTES: usize = 16;

/// Fewer words than this are not worth measuring.
const LEAST_MEASURED: usize = 1 << 16;

pub(super) struct Recurrence<'a> {
    pub watch: Watch<'a>,
    pub lengths: Lengths,
    run: &'a Run<'a>,
    tally: &'a Mutex<Tally>,
    /// The words that may be stored before the memory is measured again.
    allowance: usize,
}

impl<'a> Recurrence<'a> {
    pub fn new(lengths: Lengths, tally: &'a Mutex<Tally>, run: &'a Run) -> Self {
        Self { watch: run.watch(), lengths, run, tally, allowance: LEAST_MEASURED }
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

    /// Adds the terms of the wanted lengths to the answer.
    pub fn record(&mut self, cell: usize, counts: &Polynomial) -> Result<()> {
        for (length, count) in counts.terms().iter().filter(|(length, _)| self.lengths.contains(*length)) {
            lock(self.tally).add(*length, cell, count);
            self.watch.tick(30 + count.words())?;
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
        self.watch.tick(words)
    }
}
