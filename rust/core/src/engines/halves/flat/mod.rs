//! Paths of up to six arcs between fixed ends, from arrays indexed by vertex. No path is stored.
//!
//! Walks of one and two arcs from each end are tabulated. Joining them counts walks, and the few
//! ways in which so short a walk can repeat a vertex are taken back, as in the formulas of Alon,
//! Yuster and Zwick.

pub mod by_arc;
mod tables;
mod totals;
mod wedges;

pub use tables::ArcTables;
use totals::{Marks, Totals};
use wedges::Wedges;

use crate::error::Result;
use crate::graph::{Anchor, End, Lifted};
use crate::part::{Part, Wanted};
use crate::ring::{Number, Ring};
use crate::run::Watch;

const LONGEST: usize = 6;
const LONGEST_BY_ARC: usize = 4;

/// Whether the part's paths are short enough to be counted in flat arrays.
pub fn is_flat(part: &Part) -> bool {
    let fixed = matches!(part.wanted, Wanted::Rows { .. })
        || (part.roots() > 0 && part.anchor(0).0.end != End::Anywhere);
    let longest = if matches!(part.wanted, Wanted::Arcs(_)) { LONGEST_BY_ARC } else { LONGEST };
    fixed && part.lengths.max <= longest && part.arithmetic.is_exact()
}

/// One thread's arrays.
pub struct FlatArrays<R> {
    /// From the source, and to the target. If those are mirror images, the first serves for both.
    pub wedges: [Wedges<R>; 2],
    marks: Marks<R>,
}

impl<R: Ring> FlatArrays<R> {
    pub fn new(order: usize, max_length: usize) -> Self {
        Self { wedges: [Wedges::new(order), Wedges::new(order)], marks: Marks::new(order, max_length) }
    }

    /// Gives `add` the count of each wanted length.
    pub fn count(
        &mut self,
        (part, arcs, tables): (&Part, &[Lifted<R>; 2], &ArcTables<R>),
        anchor: Anchor,
        watch: &mut Watch,
        mut add: impl FnMut(usize, Number),
    ) -> Result<()> {
        let End::At(target) = anchor.end else { return Ok(()) };
        let max = part.lengths.max;
        let mirrored = part.is_mirrored(anchor);
        for (side, end) in [anchor.source, target].into_iter().enumerate().take(2 - usize::from(mirrored)) {
            self.wedges[side].tabulate(&arcs[side], end, anchor, (max + 1 - side) / 2, watch)?;
            if self.wedges[side].first.is_empty() {
                return Ok(());
            }
            if max == LONGEST {
                self.wedges[side].list(&arcs[side], anchor);
            }
        }
        let g = &self.wedges[usize::from(!mirrored)];
        let totals = Totals { f: &self.wedges[0], g, arcs, tables, anchor, target };
        for length in part.lengths.min.max(2)..=max {
            add(length, totals.of_length(length, &mut self.marks, watch)?);
        }
        Ok(())
    }
}
