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

use fearless_simd::Level;

use super::{cancellation, floors};
use crate::engines::{Engine, Interim, Method, Probe, Setup};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::part::{Part, Wanted};
use crate::ring::{Arithmetic, Number};
use crate::run::{Counter, Watch};
use crate::tally::Tally;
use counter::WedgeCounter;
use forecast::{Census, KNOTS};
use plain::Squares;
use ranked::Ranking;
use tables::{One, Sixteen};
use triangles::Triangles;
use width::{Floats, Uniform, Words};

const LONGEST: usize = 5;

/// The ranks that one root stands for.
const BATCH: usize = 16;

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
        let lanes = lanes(part, numbers, &census, probe.budget.bytes);
        let across =
            if longest == LONGEST { ACROSS * census.reached(lanes) * (census.later + 4.0) } else { 0.0 };
        let (sharing, rounds) = (if is_total(part) { 1.0 } else { 3.0 }, floors(part).count() as f64);
        let each = WEDGE
            * census.wedges
            * if is_plain(part) && longest < LONGEST { 0.2 * longest as f64 - 0.2 } else { 1.5 };
        let nanoseconds =
            rounds * sharing * (VERTEX * order + ARC * arcs + numbers.slowdown() * (each + across));
        // The work grows with the rank, roughly as the share that remains shrinks.
        let roots = f64::from(self.roots(part));
        for (knot, before) in KNOTS.iter().zip(0..).filter(|_| rounds == 1.0 && census.is_crowded()) {
            probe.mark((knot * roots) as u32, nanoseconds * f64::from(before) / KNOTS.len() as f64);
        }
        probe.conclude(part, nanoseconds, 1.0, 0.0);
        let value = numbers.bytes() as f64;
        let shares = if is_total(part) { 0.0 } else { 8.0 * value * (arcs + order) };
        Ok(Forecast { nanoseconds, bytes: sides * order * (8.0 + 2.0 * value * lanes as f64) + shares })
    }

    fn counter<'a>(&self, part: &'a Part, setup: Setup) -> Result<Box<dyn Counter + 'a>> {
        let numbers = Numbers::of(part);
        let has_lanes =
            part.lengths.max == LONGEST && lanes(part, numbers, &Census::new(&part.graph), setup.bytes) > 1;
        counter(part, has_lanes, Level::new(), &mut setup.run.watch())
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

fn counter<'a>(
    part: &'a Part,
    has_lanes: bool,
    level: Level,
    watch: &mut Watch,
) -> Result<Box<dyn Counter + 'a>> {
    let ranking = Ranking::new(&part.graph);
    let build = match (Numbers::of(part), has_lanes) {
        _ if is_plain(part) && part.lengths.max == 3 => {
            return Ok(Box::new(Triangles::new(part, &ranking, level, watch)?));
        }
        _ if is_plain(part) && part.lengths.max == 4 => {
            return Ok(Box::new(Squares::new(part, &ranking, watch)?));
        }
        (Numbers::Unit, true) => WedgeCounter::<Words<true>, Sixteen<_>>::boxed,
        (Numbers::Unit, false) => WedgeCounter::<Words<true>, One<_>>::boxed,
        (Numbers::Words, true) => WedgeCounter::<Words<false>, Sixteen<_>>::boxed,
        (Numbers::Words, false) => WedgeCounter::<Words<false>, One<_>>::boxed,
        (Numbers::DoubleWords, _) => WedgeCounter::<Uniform<Wrapping<i128>>, One<_>>::boxed,
        (Numbers::Unbounded, _) => WedgeCounter::<Uniform<Number>, One<_>>::boxed,
        (Numbers::Floats, _) => WedgeCounter::<Floats, One<_>>::boxed,
    };
    build(part, ranking, level, watch)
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

/// The roots that are tabulated together, within so many bytes.
fn lanes(part: &Part, numbers: Numbers, census: &Census, bytes: usize) -> usize {
    let fits = 6 * BATCH * numbers.bytes() * part.graph.order() <= bytes.max(LEAST_ROOM);
    let is_narrow = matches!(numbers, Numbers::Unit | Numbers::Words);
    if part.lengths.max == LONGEST && is_narrow && fits && census.is_crowded() { BATCH } else { 1 }
}

/// Tables of so many bytes are too small to matter to any limit.
const LEAST_ROOM: usize = 1 << 18;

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

    fn slowdown(self) -> f64 {
        match self {
            Self::Unit => 1.0,
            Self::Words => 1.4,
            Self::DoubleWords => 2.5,
            Self::Floats => 5.0,
            Self::Unbounded => 30.0,
        }
    }
}
