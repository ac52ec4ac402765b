//! Shares the walks of `totals.rs` among their arcs, with the same corrections.
//!
//! Each arc of a walk is its first or its second, seen from one of the two sides, or else its middle.

use std::ops::Range;

use super::ranked::Ranking;
use super::sides::Sides;
use super::tables::{Lanes, Wedges, add_multiple, dot};
use super::totals::Counts;
use super::width::Width;
use crate::error::Result;
use crate::memory;
use crate::part::{Part, Wanted};
use crate::poll::Poll;
use crate::ring::{Number, Ring};
use crate::tally::Tally;

#[derive(Clone, Default)]
struct ArcShare<R> {
    cycles: Counts<R>,
    /// What both this arc and its opposite get at length 5, for being an excursion.
    both_ways: R,
}

#[derive(Clone, Default)]
struct VertexShare<R> {
    /// Twice the count by vertex, since both of a cycle's arcs there add to it.
    cycles: Counts<R>,
    /// The triangles whose excursions from this vertex have yet to be taken from its arcs.
    triangles: R,
}

pub struct Shares<W: Width> {
    is_by_arc: bool,
    /// For each side.
    arcs: Vec<Vec<ArcShare<W::Wide>>>,
    vertices: Vec<VertexShare<W::Wide>>,
    /// For the root's neighbours on the far side: the arc's weight, and their excursions to other vertices.
    marks: Vec<[W::Narrow; 2]>,
    /// No vertex from here on has a share, nor has any of its arcs.
    reach: usize,
}

impl<W: Width> Shares<W> {
    pub fn new(part: &Part) -> Result<Self> {
        fn zeros<T: Clone + Default>(len: usize) -> Result<Vec<T>> {
            memory::collected(std::iter::repeat_n(T::default(), len))
        }
        let (order, sides) = (part.graph.order(), 1 + usize::from(part.graph.is_directed()));
        Ok(Self {
            is_by_arc: matches!(part.wanted, Wanted::Arcs(_)),
            arcs: (0..sides).map(|_| zeros(part.graph.forward().size())).collect::<Result<_>>()?,
            vertices: zeros(order)?,
            marks: zeros(order)?,
            reach: 0,
        })
    }

    /// The `wedges` must be those of the `roots`.
    #[inline(always)]
    pub fn add<L: Lanes<W::Narrow>>(
        &mut self,
        (sides, wedges): (&Sides<W>, &mut [Wedges<L>]),
        (roots, longest): (Range<usize>, usize),
        watch: &mut impl Poll,
    ) -> Result<()> {
        self.reach = self.reach.max(roots.end);
        if longest > 4 {
            self.add_middles(sides, wedges, roots.end - 1, watch)?;
        }
        for (lane, root) in roots.enumerate() {
            for index in 0..sides.list.len() {
                let (walks, root) = ((sides, &*wedges), (root, lane % L::LEN));
                match longest {
                    5 if sides.is_plain() => self.add_wedges::<L, true, true>(walks, index, root, watch)?,
                    5 => self.add_wedges::<L, true, false>(walks, index, root, watch)?,
                    _ => self.add_wedges::<L, false, false>(walks, index, root, watch)?,
                }
            }
        }
        Ok(())
    }

    /// The arcs b-c between two wedges. On its way this finds the walks of three arcs.
    #[inline(always)]
    fn add_middles<L: Lanes<W::Narrow>>(
        &mut self,
        sides: &Sides<W>,
        wedges: &mut [Wedges<L>],
        last: usize,
        watch: &mut impl Poll,
    ) -> Result<()> {
        let mut onward = [0, 1].map(|index| {
            wedges.get_mut(index).map(|own| std::mem::take(&mut own.onward)).unwrap_or_default()
        });
        for (own, onward) in wedges.iter().zip(&mut onward) {
            own.reached().for_each(|vertex| onward[vertex] = L::default());
        }
        for (index, (side, near)) in sides.list.iter().zip(&*wedges).enumerate() {
            let far = &wedges[sides.opposite(index)].two[..last];
            for b in near.reached() {
                let (mut across, own, later) =
                    (L::default(), near.two[b].clone(), side.ranked.later(b as u32));
                let (beyond, shares) = (&mut onward[sides.opposite(index)][..last], &mut self.arcs[index]);
                for (arc, c, weight) in side.arcs(later.clone()) {
                    let Some(lanes) = far.get(c) else { break };
                    add_multiple(&mut across, &weight, lanes);
                    add_multiple(&mut beyond[c], &weight, &own);
                    if self.is_by_arc {
                        shares[arc].cycles[2] +=
                            sides.mirrors() * W::widen(&weight) * dot::<W, L>(&own, lanes);
                    }
                }
                add_multiple(&mut onward[index][b], &W::Narrow::one(), &across);
                watch.after_products(later.len(), W::Wide::IS_NATIVE)?;
            }
        }
        for (own, onward) in wedges.iter_mut().zip(onward) {
            for b in own.reached().filter(|_| !self.is_by_arc) {
                self.vertices[b].cycles[2] += sides.mirrors() * dot::<W, L>(&own.two[b], &onward[b]);
            }
            own.onward = onward;
        }
        Ok(())
    }

    /// The arcs r-a and a-b of one side. In a `PLAIN` graph most factors are known.
    #[inline(always)]
    fn add_wedges<L: Lanes<W::Narrow>, const FIVE: bool, const PLAIN: bool>(
        &mut self,
        (sides, wedges): (&Sides<W>, &[Wedges<L>]),
        index: usize,
        (root, lane): (usize, usize),
        watch: &mut impl Poll,
    ) -> Result<()> {
        let (side, other) = (&sides.list[index], &sides.list[sides.opposite(index)]);
        let mirrors = if PLAIN { Ring::from_count(2) } else { sides.mirrors() };
        let returning_by = |arc| if PLAIN { Ring::one() } else { side.returning(arc) };
        let (far, onward) = (
            &wedges[sides.opposite(index)].two[..root],
            &wedges[index].onward[..if FIVE { root } else { 0 }],
        );
        let (shares, marks) = (&mut self.arcs[index], &mut self.marks[..root]);
        let closing = || other.arcs(other.ranked.earlier(root as u32));
        for (arc, b, weight) in closing() {
            marks[b] = [
                weight,
                if FIVE { W::narrow(sides.excursions(b) - other.returning(arc)) } else { Default::default() },
            ];
        }
        let later = side.ranked.later(root as u32);
        let from_root = if FIVE { side.returning_by(later.clone()) } else { W::Wide::default() };
        // Both sides find the middle arc of a triangle.
        let once = W::Wide::from_count(u64::from(PLAIN || index == 0));
        let mut triangles = W::Wide::default();
        for (first, a, weight) in side.arcs(side.ranked.earlier(root as u32)) {
            let (weight, returning) = (W::widen(&weight), returning_by(first));
            let excursions = if FIVE {
                from_root.clone() + sides.excursions(a) - returning.clone()
            } else {
                Default::default()
            };
            let mut sums: Counts<W::Wide> = Default::default();
            for ((second, b, step), share) in side.arcs(side.all(a)).zip(&mut shares[side.all(a)]) {
                let Some(lanes) = far.get(b) else { break };
                let (wedge, back) = (weight.clone() * W::widen(&step), returning_by(second));
                let triangle = wedge.clone() * W::widen(&marks[b][0]);
                // The wedge and one from b to the root, less that in which c is a.
                let squares =
                    wedge.clone() * W::widen(&lanes.as_ref()[lane]) - returning.clone() * back.clone();
                share.cycles[0] += once.clone() * triangle.clone();
                share.cycles[1] += mirrors.clone() * squares.clone();
                sums[1] += squares;
                if FIVE {
                    let walks = wedge * W::widen(&onward[b].as_ref()[lane]);
                    let repeating =
                        triangle.clone() * (excursions.clone() + W::widen(&marks[b][1]) - back.clone());
                    share.cycles[2] += mirrors.clone() * walks.clone() - once.clone() * repeating.clone();
                    share.both_ways += once.clone() * triangle * back;
                    sums[2] += walks - repeating;
                }
            }
            sums[0] = weight * W::widen(&far[a].as_ref()[lane]);
            triangles += sums[0].clone();
            if FIVE {
                // The excursion from a to the root is none of these.
                self.vertices[a].triangles += mirrors.clone() * sums[0].clone();
                shares[first].both_ways += mirrors.clone() * sums[0].clone() * returning;
            }
            shares[first]
                .cycles
                .iter_mut()
                .zip(sums)
                .for_each(|(share, sum)| *share += mirrors.clone() * sum);
            watch.after_products(side.all(a).len(), W::Wide::IS_NATIVE)?;
        }
        for arc in later.filter(|_| FIVE && index == 0) {
            shares[arc].both_ways -= triangles.clone() * side.returning(arc);
        }
        closing().for_each(|(_, b, _)| marks[b] = Default::default());
        Ok(())
    }

    /// Moves all shares to the tally, times a `sign`.
    pub fn hand_over(
        &mut self,
        part: &Part,
        (sides, ranking): (&Sides<W>, &Ranking),
        sign: i64,
        tally: &mut Tally,
    ) {
        let (reach, sign) = (std::mem::take(&mut self.reach), W::Wide::lift(&Number::Small(sign)));
        let mut add = |cell: usize, counts: Counts<W::Wide>, divisor: i64| {
            for (length, count) in
                (3..).zip(counts).filter(|(length, count)| part.lengths.contains(*length) && !count.is_zero())
            {
                let count = (count * sign.clone()).into_number();
                tally.add(
                    length,
                    cell,
                    &if divisor > 1 { count.divided(&Number::Small(divisor)) } else { count },
                );
            }
        };
        let mut last = 0;
        for (index, side) in sides.list.iter().enumerate() {
            for vertex in 0..reach {
                let triangles = if index == 0 {
                    std::mem::take(&mut self.vertices[vertex].triangles)
                } else {
                    Default::default()
                };
                for (arc, end, _) in side.arcs(side.all(vertex)) {
                    let ArcShare { mut cycles, mut both_ways } = std::mem::take(&mut self.arcs[index][arc]);
                    both_ways -= triangles.clone() * side.returning(arc);
                    cycles[2] += both_ways.clone();
                    if !self.is_by_arc || sides.list.len() == 1 {
                        cycles[2] += std::mem::take(&mut both_ways);
                    }
                    if !self.is_by_arc {
                        for vertex in [vertex, end] {
                            self.vertices[vertex]
                                .cycles
                                .iter_mut()
                                .zip(cycles.clone())
                                .for_each(|(sum, share)| *sum += share);
                        }
                        last = last.max(end + 1);
                        continue;
                    }
                    add(side.ranked.origins[arc] as usize, cycles, 1);
                    if !both_ways.is_zero()
                        && let Some(opposite) = side.ranked.lists.find(end as u32, vertex as u32)
                    {
                        add(
                            side.ranked.origins[opposite] as usize,
                            [Default::default(), Default::default(), both_ways],
                            1,
                        );
                    }
                }
            }
        }
        for (rank, share) in (0..).zip(&mut self.vertices[..last]) {
            add(ranking.vertex(rank) as usize, std::mem::take(&mut share.cycles), 2);
        }
    }
}
