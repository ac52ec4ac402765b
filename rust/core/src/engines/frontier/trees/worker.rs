//! Does the passes of a tree, and adds what they find to the tally.

use std::marker::PhantomData;
use std::sync::{Arc, Mutex};

use num_complex::Complex64;

use super::coefficients::{Coefficients, LANES, Plain, Residues};
use super::division::TreePasses;
use super::elimination::Joins;
use super::evaluation::Evaluation;
use super::leaves::Leaves;
use super::program::Program;
use crate::engines::Memo;
use crate::engines::frontier::Counts;
use crate::engines::frontier::circuit::{Circuit, Circuits};
use crate::engines::frontier::passes::{Lane, Passes};
use crate::error::Result;
use crate::part::Part;
use crate::ring::{Kind, Number};
use crate::run::{Carry, Counter, Poll, Stack, Watch, Worker, lock};
use crate::simd::Level;
use crate::tally::Tally;

/// The first circuit's program, with the details of the recipe that it is for.
pub(super) struct MadeProgram(pub Vec<u8>, pub Arc<Program>);

pub(super) struct TreeCounter<'a> {
    pub part: &'a Part,
    pub details: &'a [u8],
    pub joins: Joins,
    pub cut: TreePasses,
    pub passes: Passes,
    pub bytes: usize,
    pub memo: &'a Memo,
    pub carry: Option<&'a Carry>,
    pub level: Level,
}

impl Counter for TreeCounter<'_> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        let circuits = Circuits::new(self.part, Circuit::can_share(self.part));
        let made = self.memo.get::<MadeProgram>().filter(|made| made.0 == self.details);
        Box::new(TreeWorker { counter: self, tally, circuits, program: made.map(|made| (0, made.1.clone())) })
    }
}

/// Does one pass at a time, with all of the run's threads.
struct TreeWorker<'a> {
    counter: &'a TreeCounter<'a>,
    tally: &'a Mutex<Tally>,
    circuits: Circuits<'a>,
    /// That of the circuit with this number.
    program: Option<(u32, Arc<Program>)>,
}

impl TreeWorker<'_> {
    fn program(&mut self, number: u32, leaves: &Leaves, watch: &mut Watch) -> Result<Arc<Program>> {
        if let Some((_, program)) = self.program.take().filter(|(own, _)| *own == number) {
            return Ok(self.program.insert((number, program)).1.clone());
        }
        let TreeCounter { details, joins, cut, bytes, memo, .. } = self.counter;
        let program =
            Arc::new(Program::new(leaves, joins, leaves.is_total() || cut.points.count > 0, *bytes, watch)?);
        if number == 0 && cut.count() > 1 {
            memo.keep(MadeProgram(details.to_vec(), program.clone()));
        }
        Ok(self.program.insert((number, program)).1.clone())
    }

    /// Adds a pass's counts to the tally. Residues come with their `lanes`.
    fn pass<C: Coefficients>(
        &self,
        leaves: &Leaves,
        evaluation: Evaluation<C>,
        lanes: &[Lane],
        watch: &mut Watch,
    ) -> Result<()> {
        let (Leaves { part, circuit }, stride) = (leaves, evaluation.program.sizes.stride as usize);
        let (lift, factor) = (self.counter.passes.lift(lanes, watch)?, circuit.factor(part));
        let extra = 2 * u32::from(leaves.apex().is_some());
        for (cell, least, values) in evaluation.run(circuit.is_shared, watch)? {
            let sizes = (least..).step_by(stride).zip(&values);
            let numbers = sizes.flat_map(|(size, value)| {
                evaluation
                    .coefficients
                    .numbers(value)
                    .enumerate()
                    .map(move |(lane, number)| (lane, size, number))
            });
            let numbers = numbers.filter(|(.., number)| !number.is_zero());
            let counts: Counts = if lanes.is_empty() {
                numbers.map(|(_, size, number)| (size, number)).collect()
            } else {
                lift.counts(numbers, watch)?
            };
            let mut tally = lock(self.tally);
            for (size, count) in counts {
                let length =
                    if leaves.is_total() { part.lengths.min } else { size.saturating_sub(extra) as usize };
                if let Some(cell) = cell.or(circuit.cell).filter(|_| part.lengths.contains(length)) {
                    tally.add(length, cell, &(&count * &factor));
                }
            }
        }
        Ok(())
    }
}

impl Worker for TreeWorker<'_> {
    fn work(&mut self, root: u32, _: &mut Stack, watch: &mut Watch) -> Result<()> {
        let TreeCounter { part, cut, passes, carry, .. } = self.counter;
        let run = watch.run().expect("a method with its own threads works on the calling one");
        let (number, pass, points) = (root / cut.count(), root % cut.count(), cut.points.count.max(1));
        let Some(circuit) = &self.circuits.get(number) else { return Ok(()) };
        let (leaves, carry) = (Leaves { part, circuit }, carry.map(|carry| carry.of_root(root)));
        let program = &*self.program(number, &leaves, watch)?;
        macro_rules! in_ring {
            ($coefficients:expr, $lanes:expr) => {
                self.pass(
                    &leaves,
                    Evaluation { program, coefficients: $coefficients, carry, run },
                    $lanes,
                    watch,
                )
            };
        }
        match (
            part.graph.forward().kind(),
            passes.primes.as_chunks::<LANES>().0.get((pass / points) as usize),
        ) {
            (_, Some(primes)) => {
                let lanes = primes.map(|prime| Lane { prime, point: 1 + i64::from(pass % points) });
                in_ring!(Residues::new(lanes, self.counter.level), &lanes)
            }
            (Kind::Exact, None) => in_ring!(Plain::<Number>(PhantomData), &[]),
            (Kind::Real, None) => in_ring!(Plain::<f64>(PhantomData), &[]),
            (Kind::Complex, None) => in_ring!(Plain::<Complex64>(PhantomData), &[]),
        }?;
        carry.inspect(|_| watch.pause_now());
        watch.check()
    }
}
