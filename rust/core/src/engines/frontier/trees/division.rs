//! Cuts the evaluation of a tree into passes, each modulo eight primes and perhaps at one point.

use super::coefficients::{LANES, PRIME_BITS};
use super::forecast::TreeLoad;
use super::leaves::Leaves;
use crate::engines::frontier::circuit::Circuit;
use crate::engines::frontier::passes::{Points, wait};
use crate::forecast::Forecast;
use crate::ring::{Kind, Primes};
use crate::run::Run;

/// A pass with integers of any size takes so many times as long as one with residues, and so many nanoseconds
/// more for the square of the words of the total.
const UNBOUNDED: (f64, f64) = (12.0, 20.0);

/// Nanoseconds for each residue that is turned into a term of a count.
const TERM: f64 = 100.0;

/// A way to cut the work into passes.
#[derive(Clone, Copy, Default)]
pub(super) struct TreePasses {
    pub primes: Primes,
    pub points: Points,
}

impl TreePasses {
    /// For each circuit.
    pub fn count(self) -> u32 {
        (self.primes.count / LANES as u32).max(1).saturating_mul(self.points.count.max(1))
    }

    /// The best for counts of so many `bits`, and the forecast of them all.
    pub fn best(leaves: &Leaves, load: &TreeLoad, bits: f64, run: &Run) -> (Self, Forecast) {
        let (part, circuit, kind) = (leaves.part, leaves.circuit, leaves.part.graph.forward().kind());
        let (circuits, needed) = (Circuit::count(part, circuit.is_shared), Primes::holding(bits, PRIME_BITS));
        let primes = Primes { count: needed.count.next_multiple_of(LANES as u32), ..needed };
        let mut ways = vec![Self::default()];
        if kind == Kind::Exact && primes.exist() {
            ways.push(Self { primes, ..Self::default() });
            let points = Points::for_part(part, circuit, 1).filter(|_| run.planned_for.is_some());
            ways.extend(points.map(|points| Self { primes, points }));
        }
        let priced = ways.into_iter().map(|way| {
            let is_flat = leaves.is_total() || way.points.count > 0;
            let ((making, held), (pass, numbers)) = (load.making(), load.pass(is_flat, circuit.is_shared));
            let cells = if circuit.is_shared { part.cells as f64 / circuits } else { 1.0 };
            let terms = cells
                * if leaves.is_total() { 1.0 } else { (part.lengths.max + 1 - part.lengths.min) as f64 };
            let (words, points) = (bits / 64.0, f64::from(way.points.count));
            let (pass, bytes) = match (kind, way.primes.count) {
                (Kind::Exact, 0) if is_flat => {
                    (UNBOUNDED.0 * pass + UNBOUNDED.1 * words * words * terms, 64.0)
                }
                (Kind::Exact, 0) => (pass * (30.0 * UNBOUNDED.0 + words * words), 32.0 + 8.0 * words),
                (Kind::Exact, _) => {
                    (pass + LANES as f64 * ((TERM + words) * terms + 10.0 * points * points), 64.0)
                }
                _ => (pass * kind.floats() as f64, 8.0 * kind.floats() as f64),
            };
            let passes = circuits * f64::from(way.count());
            let makers = run.workers().map_or(1.0, |workers| f64::from(way.count()).min(workers as f64));
            let nanoseconds = circuits * makers * making + passes * pass;
            let is_resumable = !circuit.is_shared && (passes == 1.0 || run.workers().is_none());
            (
                wait(nanoseconds, passes, is_resumable, run),
                way,
                Forecast { nanoseconds, bytes: held + bytes * numbers },
            )
        });
        priced
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, way, forecast)| (way, forecast))
            .unwrap_or_default()
    }
}
