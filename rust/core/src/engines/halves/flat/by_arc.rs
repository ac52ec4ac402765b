//! Shares the cycles of three and four arcs through a root among their arcs.
//!
//! The cycles are root-a-b-root and root-a-b-c-root. Each arc lies within two steps of the root, so it
//! is part of a walk that leaves the root, or of one that returns to it.

use super::tables::ArcTables;
use super::wedges::{Wedges, at};
use crate::engines::arc_tally::ArcTally;
use crate::error::Result;
use crate::graph::{Anchor, Lifted};
use crate::part::Part;
use crate::ring::Ring;
use crate::run::{Poll, Watch};

pub fn add_cycles<R: Ring>(
    wedges: &mut [Wedges<R>; 2],
    (part, arcs, tables): (&Part, &[Lifted<R>; 2], &ArcTables<R>),
    anchor: Anchor,
    by_arc: &mut ArcTally<R>,
    watch: &mut Watch,
) -> Result<()> {
    let Anchor { source: root, floor, .. } = anchor;
    let mirrored = part.is_mirrored(anchor);
    let wants_four = part.lengths.contains(4);
    let sides = 2 - usize::from(mirrored);
    for (wedges, arcs) in wedges.iter_mut().zip(arcs).take(sides) {
        wedges.tabulate(arcs, root, anchor, 2, watch)?;
    }
    for length in part.lengths.min..=part.lengths.max {
        by_arc.expect(length, (arcs[0].lists.size() as f64).powf(1.5));
    }
    // Side 1 reads the cycles backwards.
    for (side, arcs) in arcs.iter().enumerate().take(sides) {
        let near = &wedges[side];
        let far = &wedges[sides - 1 - side];
        let forward = |arc: usize| if side == 0 { arc } else { tables.turned[arc] as usize };
        // In an undirected graph the returning walks have the same edges, so one side stands for both.
        let doubling = R::from_count(1 + u64::from(mirrored));
        for (first, (a, weight)) in arcs.lists.arcs_from(root, floor).zip(&near.first) {
            let a_to_root = at(&far.one, *a);
            let mut squares_of_first = R::default();
            for (second, (b, step)) in arcs.lists.arcs_from(*a, floor).zip(arcs.from(*a, floor)) {
                let wedge = weight.clone() * step;
                // The wedge and an arc from b to the root. Both sides would find this middle arc.
                if side == 0 && part.lengths.min == 3 && !far.one[b as usize].is_zero() {
                    by_arc.add(3, second, wedge.clone() * at(&far.one, b));
                }
                if wants_four {
                    // The wedge and one from b to the root, less that in which c is a.
                    let through_a = tables.opposite[side][second].clone() * a_to_root.clone();
                    let squares = wedge * (at(&far.two, b) - through_a);
                    if !squares.is_zero() {
                        by_arc.add(4, forward(second), squares.clone() * doubling.clone());
                        squares_of_first += squares;
                    }
                }
            }
            if wants_four {
                by_arc.add(4, forward(first), squares_of_first * doubling.clone());
            }
            if part.lengths.min == 3 {
                // The first arc and a wedge from a to the root.
                by_arc.add(3, forward(first), weight.clone() * at(&far.two, *a) * doubling.clone());
            }
            watch.after_vertex(arcs.lists.degree(*a))?;
        }
    }
    Ok(())
}
