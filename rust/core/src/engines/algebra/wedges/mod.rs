//! Cycles of three to five arcs from wedges, the walks of two, as Chiba and Nishizeki count the shortest.
//!
//! Each cycle is counted at its vertex of highest degree, so no wedge passes through a busier vertex than
//! it starts from. That needs no blocks, and hardly more than a copy of the lists.

mod counter;
mod forecast;
mod plain;
mod ranked;
mod shares;
mod sides;
mod tables;
mod totals;
mod triangles;
mod width;

use std::num::Wrapping;
use std::ops::Range;

use super::{cancellation, floors};
use crate::engines::{Engine, Interim, Method, Probe, Setup};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::part::{Part, Wanted};
use crate::ring::{Arithmetic, Number};
use crate::run::{Counter, Watch};
use crate::simd::Level;
use crate::tally::Tally;
use counter::WedgeCounter;
use forecast::Census;
use ranked::Ranking;
use triangles::Triangles;
use width::{Floats, Uniform, Words};

const LONGEST: usize = 5;

/// The ranks that one root stands for.
const BATCH: usize = 16;

/// In a crowded graph, about as much work lies between any two of these shares of the ranks.
const KNOTS: [f64; 6] = [0.5, 0.75, 0.875, 0.95, 0.98, 0.995];

/// Nanoseconds for each vertex and for each arc, for a wedge, and for an arc between the ends of two.
const VERTEX: f64 = 20.0;
const ARC: f64 = 4.0;
const WEDGE: f64 = 1.5;
const ACROSS: f64 = 1.2;

pub(super) struct Wedges;

impl Method for Wedges {
    fn name(&self) -> &'static str {
        "wedges"
    }

    /// With floats, most graphs have a vertex whose walks cancel to nothing, which would not be exactly 0.
    fn takes(&self, part: &Part) -> bool {
        part.lengths.max <= LONGEST
            && !part.is_contracted()
            && match part.wanted {
                Wanted::Cycles(_) => {
                    part.arithmetic.is_exact() || cancellation::is_in_range(&part.graph, LONGEST)
                }
                Wanted::Arcs(_) | Wanted::Vertices(_) => part.arithmetic.is_exact(),
                _ => false,
            }
    }

    fn forecast(&self, part: &Part, probe: &mut Probe) -> Result<Forecast> {
        let (graph, census, longest) = (&part.graph, Census::new(&part.graph), part.lengths.max);
        let (order, sides) = (graph.order() as f64, if graph.is_directed() { 2.0 } else { 1.0 });
        let (arcs, numbers) = (sides * graph.forward().size() as f64, Numbers::of(part));
        let lanes = if may_have_lanes(part, numbers, usize::MAX) && census.is_crowded() { BATCH } else { 1 };
        let across =
            if longest == LONGEST { ACROSS * census.reached(lanes) * (census.later + 4.0) } else { 0.0 };
        let (sharing, rounds) = (if is_total(part) { 1.0 } else { 3.0 }, floors(part).count() as f64);
        let each = WEDGE
            * census.wedges
            * if is_plain(part) && longest < LONGEST { 0.2 * longest as f64 - 0.2 } else { 1.5 };
        let nanoseconds =
            rounds * sharing * (VERTEX * order + ARC * arcs + numbers.slowdown(part) * (each + across));
        // The work grows with the rank, roughly as the share that remains shrinks.
        let roots = f64::from(self.roots(part));
        for (knot, before) in KNOTS.iter().zip(0..).filter(|_| rounds == 1.0 && census.is_crowded()) {
            probe.mark((knot * roots) as u32, nanoseconds * f64::from(before) / KNOTS.len() as f64);
        }
        probe.conclude(part, nanoseconds, 1.0, 0.0);
        let value = numbers.bytes() as f64;
        let shares = if is_total(part) { 0.0 } else { 8.0 * value * (arcs + order) };
        Ok(Forecast { nanoseconds, bytes: sides * order * (24.0 + 2.0 * value) + shares })
    }

    fn counter<'a>(&self, part: &'a Part, setup: Setup) -> Result<Box<dyn Counter + 'a>> {
        counter(
            part,
            may_have_lanes(part, Numbers::of(part), setup.bytes),
            Level::best(),
            &mut setup.run.watch(),
        )
    }

    fn roots(&self, part: &Part) -> u32 {
        (part.graph.order().div_ceil(BATCH) * floors(part).count()) as u32
    }

    /// Whatever lists cycles, or their halves, goes through all of these wedges too.
    fn supersedes(&self, part: &Part, other: &dyn Method) -> bool {
        part.chosen().is_none() && Engine::of(other).name != Engine::of(self).name
    }

    fn blocks_gain(&self) -> Option<f64> {
        Some(0.0)
    }

    fn interim(&self, part: &Part) -> Option<Interim> {
        (!part.arithmetic.is_exact()).then(|| cancellation::interim(part))
    }

    fn conclude(&self, part: &Part, interim: &Tally, tally: &mut Tally, watch: &mut Watch) -> Result<()> {
        cancellation::conclude(part, interim, |_| 1, tally, watch)
    }
}

pub(super) fn counter<'a>(
    part: &'a Part,
    may_have_lanes: bool,
    level: Level,
    watch: &mut Watch,
) -> Result<Box<dyn Counter + 'a>> {
    if is_plain(part) && part.lengths.max == 3 {
        return Ok(Box::new(Triangles::new(part, &Ranking::new(&part.graph), level, watch)?));
    }
    let build = match Numbers::of(part) {
        Numbers::Unit => WedgeCounter::<Words<true>>::boxed,
        Numbers::Words => WedgeCounter::<Words<false>>::boxed,
        Numbers::DoubleWords => WedgeCounter::<Uniform<Wrapping<i128>>>::boxed,
        Numbers::Unbounded => WedgeCounter::<Uniform<Number>>::boxed,
        Numbers::Floats => WedgeCounter::<Floats>::boxed,
    };
    build(part, may_have_lanes, level, watch)
}

fn is_total(part: &Part) -> bool {
    matches!(part.wanted, Wanted::Cycles(_))
}

fn is_plain(part: &Part) -> bool {
    is_total(part)
        && part.arithmetic == Arithmetic::Unweighted
        && !part.graph.is_directed()
        && part.chosen().is_none()
}

/// Whether roots could gain from going together, and their tables would fit so many bytes.
fn may_have_lanes(part: &Part, numbers: Numbers, bytes: usize) -> bool {
    let fits = 6 * BATCH * numbers.bytes() * part.graph.order() <= bytes;
    part.lengths.max == LONGEST && matches!(numbers, Numbers::Unit | Numbers::Words) && fits
}

/// The ranks of a root. A second round of roots takes back the cycles that miss the chosen vertices.
struct Batch {
    round: usize,
    ranks: Range<usize>,
}

impl Batch {
    #[inline]
    fn new(part: &Part, root: u32) -> Self {
        let batches = part.graph.order().div_ceil(BATCH);
        let round = usize::from(root as usize >= batches);
        let first = (root as usize - round * batches) * BATCH;
        Self { round, ranks: first..part.graph.order().min(first + BATCH) }
    }
}

/// The narrowest that are sure to hold all sums.
#[derive(Clone, Copy)]
enum Numbers {
    Unit,
    Words,
    DoubleWords,
    Unbounded,
    Floats,
}

impl Numbers {
    /// No more walks of three arcs join two vertices than there are arcs, and no more closed walks of five
    /// pass a vertex than its square.
    fn of(part: &Part) -> Self {
        let lists = part.graph.forward();
        let (weight, arcs) = (lists.weight_bits().end, (lists.size() as f64).log2());
        let (narrow, wide) = (3.0 * weight + arcs, 5.0 * weight + 2.0 * arcs + 8.0);
        match wide {
            _ if !part.arithmetic.is_exact() => Self::Floats,
            ..63.0 if !lists.is_weighted() => Self::Unit,
            ..63.0 if narrow < 30.0 => Self::Words,
            ..127.0 => Self::DoubleWords,
            _ => Self::Unbounded,
        }
    }

    fn bytes(self) -> usize {
        match self {
            Self::Unit | Self::Words => 4,
            Self::DoubleWords => 16,
            Self::Unbounded | Self::Floats => 40,
        }
    }

    fn slowdown(self, part: &Part) -> f64 {
        match self {
            Self::Unit => 1.0,
            Self::Words => 1.4,
            Self::DoubleWords => 2.5,
            Self::Floats => 5.0,
            // Multiplying takes the square of their length.
            Self::Unbounded => 30.0 + (part.arithmetic.bytes() as f64 / 50.0).powi(2),
        }
    }
}
