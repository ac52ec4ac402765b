//! Cycles shorter than twice the girth, in an undirected graph whose weights are 1 or -1.
//!
//! There a closed walk that never steps straight back, not even across its start, is a cycle. The walks
//! that never do so on their way obey a recurrence of three terms, G(k+1) = A G(k) - (D - I) G(k-1), which
//! is run on panels. Shards find G for the two ends of each edge. With z for the length, the derivative of
//! Ihara and Bass's determinant then has the cycles on the edge u-v of weight w:
//!
//! ```text
//! (w G[u,v] (z + z^3) - (G[u,u] + G[v,v]) z^2 + z^2 - z^4) / (1 - z^2)^2
//! ```

mod limits;
mod recurrence;

use crate::engines::{Interim, Method, Probe, Setup};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::memory;
use crate::part::{Part, Wanted};
use crate::ring::Number;
use crate::run::{Counter, Poll, Watch};
use crate::tally::Tally;
use limits::{has_no_cycle_up_to, walk_bits};
use recurrence::{Cover, Lanes, Recurrence};

/// Nanoseconds for all lanes of an arc or a vertex, and for an entry of the tally.
const STEP: f64 = 2.0;
const ENTRY: f64 = 40.0;

/// Panels of more bytes miss the caches, which takes up to the given factor.
const CACHED: (f64, f64) = (2e6, 4.0);

/// Shorter cycles are quicker to count from wedges. Longer ones are found in graphs that are mostly chains.
const LENGTHS: std::ops::RangeInclusive<usize> = 6..=64;

pub(super) struct BelowTwiceTheGirth;

impl Method for BelowTwiceTheGirth {
    fn name(&self) -> &'static str {
        "girth"
    }

    fn takes(&self, part: &Part) -> bool {
        let (lists, longest) = (part.graph.forward(), part.lengths.max);
        let is_sign = |weight: &Number| matches!(weight, Number::Small(1 | -1));
        part.is_steep()
            && !part.graph.is_directed()
            && LENGTHS.contains(&longest)
            && part.chosen().is_none()
            && has_no_cycle_up_to(&part.graph, longest / 2)
            && (!lists.is_weighted() || lists.triples().all(|(.., weight)| is_sign(weight)))
            && walk_bits(lists, longest) < 60.0
    }

    fn forecast(&self, part: &Part, _: &mut Probe) -> Result<Forecast> {
        let (order, size) = (part.graph.order() as f64, part.graph.forward().size() as f64);
        let (cover, steps) = (Cover::new(&part.graph), part.lengths.max as f64);
        let bytes = 2.0 * order * size_of::<Lanes>() as f64;
        let step =
            STEP * (1.0 + bytes / CACHED.0).min(CACHED.1) * (size + 2.0 * order) / cover.classes.len() as f64;
        let nanoseconds = steps * (f64::from(cover.roots()) * step + ENTRY * size);
        Ok(Forecast { nanoseconds, bytes: bytes + 16.0 * steps * (size + order) })
    }

    fn counter<'a>(&self, part: &'a Part, _: Setup) -> Result<Box<dyn Counter + 'a>> {
        Ok(Box::new(Recurrence::new(part)?))
    }

    fn roots(&self, part: &Part) -> u32 {
        Cover::new(&part.graph).roots()
    }

    fn interim(&self, part: &Part) -> Option<Interim> {
        Some(Interim { rows: part.lengths.max, cells: part.graph.forward().size() })
    }

    fn conclude(&self, part: &Part, interim: &Tally, tally: &mut Tally, watch: &mut Watch) -> Result<()> {
        let (lists, longest) = (part.graph.forward(), part.lengths.max);
        // By edge and length, w G[u,v]. An edge has been seen from only one of its ends.
        let mut across: Vec<i64> = memory::zeroed(lists.size() * longest)?;
        interim
            .entries()
            .for_each(|(length, arc, count)| across[arc * longest + length] = count.low_bits() as i64);
        let edges = || {
            lists.triples().zip(across.chunks(longest)).enumerate().filter(|(_, (_, walks))| walks[1] != 0)
        };
        // G[v,v] is the same recurrence's.
        let mut closed: Vec<i128> = memory::zeroed(lists.order() * longest)?;
        for (_, ((u, v, _), walks)) in edges() {
            for end in [u, v].map(|end| end as usize * longest) {
                (1..longest).for_each(|length| closed[end + length] += i128::from(walks[length - 1]));
            }
            watch.after_steps(longest)?;
        }
        for (vertex, closed) in (0..).zip(closed.chunks_mut(longest)) {
            closed[..3].copy_from_slice(&[1, 0, 0]);
            (3..longest)
                .for_each(|length| closed[length] -= (lists.degree(vertex) as i128 - 1) * closed[length - 2]);
        }
        let (mut cycles, mut totals) = (vec![0; longest + 1], vec![0; longest + 1]);
        for (arc, ((u, v, _), walks)) in edges() {
            let [at_u, at_v] = [u, v].map(|end| &closed[end as usize * longest..]);
            for length in 3..=longest {
                let walks = i128::from(walks[length - 1]) + i128::from(walks[length - 3]);
                let numerator = walks - at_u[length - 2] - at_v[length - 2] - i128::from(length == 4);
                cycles[length] = numerator + 2 * cycles[length - 2] - cycles[length.saturating_sub(4)];
            }
            for (length, &count) in
                cycles.iter().enumerate().skip(part.lengths.min).filter(|(_, count)| **count != 0)
            {
                match part.wanted {
                    Wanted::Arcs(_) => tally.add(length, arc, &(2 * count).into()),
                    Wanted::Vertices(_) => {
                        [u, v].into_iter().for_each(|end| tally.add(length, end as usize, &count.into()))
                    }
                    _ => totals[length] += 2 * count,
                }
            }
            watch.after_steps(4 * longest)?;
        }
        (3..=longest).for_each(|length| tally.add(length, 0, &(totals[length] / length as i128).into()));
        Ok(())
    }
}
