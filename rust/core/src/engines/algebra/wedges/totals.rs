//! The cycles whose last vertex is one of some roots.
//!
//! A closed walk is r-a-b-r, r-a-b-c-r or r-a-b-c-d-r, where all come before the root r. One of five
//! arcs that is no cycle is a triangle with an excursion, a step from one of its vertices and straight
//! back. All those are taken back at the triangle's last vertex, wherever the excursion leads.

use std::ops::Range;

use super::sides::Sides;
use super::tables::{Lanes, Wedges, dot, joined};
use super::width::Width;
use crate::error::Result;
use crate::poll::Poll;
use crate::ring::Ring;

/// By length, from 3.
pub type Counts<R> = [R; 3];

/// The `wedges` must be those of the `roots`. `marks` is all zero, and is left so.
#[inline(always)]
pub fn totals<W: Width, L: Lanes<W::Narrow>>(
    (sides, wedges): (&Sides<W>, &[Wedges<L>]),
    (roots, longest): (Range<usize>, usize),
    marks: &mut [W::Narrow],
    watch: &mut impl Poll,
) -> Result<Counts<W::Wide>> {
    let [mut three, mut four, mut five] = Counts::<W::Wide>::default();
    let (forward, backward) = (&sides.list[0], &sides.list[sides.opposite(0)]);
    if longest > 3 {
        // Two wedges that meet at b.
        for run in wedges[0].runs() {
            let mut sum = W::Wide::default();
            for b in run {
                sum += dot::<W, L>(&wedges[0].two[b], &wedges[sides.opposite(0)].two[b]);
                // Less those with c = a, of which a plain graph has one for each wedge.
                for wedges in wedges[0].two[b].as_ref().iter().filter(|_| sides.is_plain()) {
                    sum -= W::widen(wedges);
                }
                watch.after_products(1, W::Wide::IS_NATIVE)?;
            }
            four += sum;
        }
    }
    if longest > 4 {
        five += joined(sides, wedges, roots.end - 1, watch)?;
    }
    for (lane, root) in roots.enumerate() {
        let mut triangles = W::Wide::default();
        for (index, side) in
            sides.list.iter().enumerate().skip(if longest > 4 { 0 } else { sides.opposite(0) })
        {
            let far = &wedges[sides.opposite(index)].two;
            triangles = W::Wide::default();
            for (arc, a, weight) in side.arcs(side.ranked.earlier(root as u32)) {
                let at_a = W::widen(&weight) * W::widen(&far[a].as_ref()[lane % L::LEN]);
                if longest > 4 {
                    // Excursions from a, to anywhere but the root.
                    five -= sides.mirrors() * at_a.clone() * (sides.excursions(a) - side.returning(arc));
                }
                triangles += at_a;
            }
        }
        watch.after_products(forward.all(root).len(), W::Wide::IS_NATIVE)?;
        three += triangles.clone();
        if longest > 4 {
            // Those from the root, to a later vertex.
            five -= triangles.clone() * forward.returning_by(forward.ranked.later(root as u32));
        }
        if sides.is_plain() {
            // r-a-b-a-b-r has been taken twice, as an excursion from a and as one from b.
            five += triangles;
        } else if longest > 3 {
            let closing = || backward.arcs(backward.ranked.earlier(root as u32)).filter(|_| longest > 4);
            closing().for_each(|(_, b, weight)| marks[b] = weight);
            for (first, a, weight) in forward.arcs(forward.ranked.earlier(root as u32)) {
                let (mut returns, mut twice) = (W::Wide::default(), W::Wide::default());
                if longest > 4 || !forward.returning(first).is_zero() {
                    for (second, b, step) in forward.arcs(forward.all(a)).take_while(|arc| arc.1 < root) {
                        returns += forward.returning(second);
                        twice += forward.returning(second) * W::widen(&(step * marks[b].clone()));
                    }
                }
                // The same two corrections: r-a-b-a-r, and r-a-b-a-b-r.
                four -= forward.returning(first) * returns;
                five += W::widen(&weight) * twice;
                watch.after_products(forward.all(a).len(), W::Wide::IS_NATIVE)?;
            }
            closing().for_each(|(_, b, _)| marks[b] = W::Narrow::default());
        }
    }
    Ok([three, four, five])
}
