//! The weight of the paths of each length from a source s to a target t.
//!
//! A walk's inner vertices are called a, b, c, d and e. None is s or t, and there are no loops, so only
//! those that are two or more steps apart can be the same vertex.

use super::tables::ArcTables;
use super::wedges::{Wedges, at};
use crate::error::Result;
use crate::graph::{Anchor, Lifted};
use crate::ring::{Number, Ring};
use crate::run::{Poll, Watch};

/// Arrays by vertex, each all zero between uses.
pub struct Marks<R> {
    /// The weight of the first halves that pass each vertex. Length 5 borrows it.
    passing: Vec<R>,
    /// The weight of the arc from the midpoint to each vertex.
    leaving: Vec<R>,
    /// For each b, the weight of s-a-b-a-t over all a.
    turning: Vec<R>,
    is_midpoint: Vec<bool>,
}

impl<R: Ring> Marks<R> {
    pub fn new(order: usize, max_length: usize) -> Self {
        let needed_from = |length| vec![R::default(); if max_length >= length { order } else { 0 }];
        Self {
            passing: needed_from(5),
            leaving: needed_from(6),
            turning: needed_from(6),
            is_midpoint: vec![false; order],
        }
    }
}

/// What the paths s-a-b-c to one midpoint c come to.
#[derive(Default)]
struct FirstHalves<R> {
    weight: R,
    /// The weight of their pairs with second halves that have both a and b.
    sharing_two: R,
    /// The wedges that went into [`Marks::passing`].
    wedges: usize,
    has_marked_leaving: bool,
}

#[inline(always)]
fn sum<R: Ring>(terms: impl Iterator<Item = R>) -> R {
    terms.fold(R::default(), |total, term| total + term)
}

/// The walks from the source, `f`, and those to the target, `g`.
pub struct Totals<'a, R> {
    pub f: &'a Wedges<R>,
    pub g: &'a Wedges<R>,
    pub arcs: &'a [Lifted<'a, R>; 2],
    pub tables: &'a ArcTables<R>,
    pub anchor: Anchor,
    pub target: u32,
}

impl<R: Ring> Totals<'_, R> {
    /// For 2 to 6 arcs.
    #[inline(always)]
    pub fn of_length(&self, length: usize, marks: &mut Marks<R>, watch: &mut Watch) -> Result<Number> {
        let Self { f, g, .. } = self;
        Ok(match length {
            // s-a and a-t.
            2 => sum(f.first.iter().map(|(a, weight)| weight.clone() * at(&g.one, *a))).into_number(),
            // s-a-b and b-t.
            3 => sum(g.first.iter().map(|(b, weight)| weight.clone() * at(&f.two, *b))).into_number(),
            4 => self.four().into_number(),
            5 => self.five(&mut marks.passing, watch)?.into_number(),
            _ => self.six(marks, watch)?,
        })
    }

    /// The far end, weight and opposite weight of a vertex's forward (0) or backward (1) arcs.
    #[inline(always)]
    fn both_ways(&self, side: usize, vertex: u32) -> impl Iterator<Item = (u32, R, R)> {
        let range = self.arcs[side].lists.arcs_from(vertex, self.anchor.floor);
        let arcs = self.arcs[side].arcs(range.clone()).zip(&self.tables.opposite[side][range]);
        arcs.map(|((end, weight), opposite)| (end, weight, opposite.clone()))
    }

    /// The weight of going from `vertex` to an inner vertex and straight back.
    fn returns(&self, vertex: u32) -> R {
        let forward = &self.arcs[0];
        let Anchor { source, floor, .. } = self.anchor;
        // By any vertex from the floor on.
        let first = forward.lists.arcs_from(vertex, floor).next();
        let mut total = first.map_or_else(R::default, |arc| self.tables.returns[arc].clone());
        // Less the fixed ends among those.
        for end in [source, self.target].into_iter().take(2 - usize::from(self.anchor.is_closed())) {
            if end >= floor
                && let Some(arc) = forward.lists.find(vertex, end)
            {
                total -= forward.weights.get(arc) * self.tables.opposite[0][arc].clone();
            }
        }
        total
    }

    /// Each vertex a that is next to both ends, with the weight of s-a-t.
    fn common_neighbours(&self) -> impl Iterator<Item = (u32, R)> {
        let both = self.f.first.iter().map(|(a, weight)| (*a, weight.clone() * at(&self.g.one, *a)));
        both.filter(|(_, weight)| !weight.is_zero())
    }

    /// s-a-b-c-t.
    fn four(&self) -> R {
        let fewer = if self.f.len < self.g.len { self.f } else { self.g };
        // Two wedges that meet at b.
        let walks = sum(fewer.reached().iter().map(|&b| at(&self.f.two, b) * at(&self.g.two, b)));
        // Less those with c = a, which are s-a-b-a-t.
        walks - sum(self.common_neighbours().map(|(a, weight)| weight * self.returns(a)))
    }

    /// s-a-b-c-d-t. `into_a` is all zero, and is left so.
    fn five(&self, into_a: &mut [R], watch: &mut Watch) -> Result<R> {
        let Self { f, g, arcs: [forward, backward], .. } = self;
        let floor = self.anchor.floor;
        // Two wedges and an arc b-c between them, found from the end whose wedges reach fewer vertices.
        let (near, arcs, far) = if f.len < g.len { (f, forward, g) } else { (g, backward, f) };
        let mut total = R::default();
        for &b in near.reached() {
            total += at(&near.two, b) * sum(arcs.from(b, floor).map(|(c, weight)| weight * at(&far.two, c)));
            watch.after_vertex(arcs.lists.degree(b))?;
        }
        // Less those with c = a, which are s-a, a-b-a and a wedge from a to t. Backwards, that is b = d.
        for (near, far) in [(f, g), (g, f)] {
            let turning_back = |(a, weight): &(u32, R)| weight.clone() * self.returns(*a) * at(&far.two, *a);
            total -= sum(near.first.iter().map(turning_back));
        }
        // Plus those with both, s-a-b-a-b-t, which have been taken twice.
        for (a, weight) in &f.first {
            let onward =
                self.both_ways(0, *a).map(|(b, there, back)| there.clone() * back * there * at(&g.one, b));
            total += weight.clone() * sum(onward);
        }
        // Less those with d = a, which are s-a-t and a triangle a-b-c-a. They repeat nothing else.
        for (a, weight) in self.common_neighbours() {
            let is_inner = |arc: &(u32, R)| self.anchor.admits(arc.0);
            backward.from(a, floor).filter(is_inner).for_each(|(c, weight)| into_a[c as usize] = weight);
            for (b, a_to_b) in forward.from(a, floor).filter(is_inner) {
                let b_to_a = sum(forward.from(b, floor).map(|(c, b_to_c)| b_to_c * at(into_a, c)));
                total -= weight.clone() * a_to_b * b_to_a;
                watch.after_vertex(forward.lists.degree(b))?;
            }
            backward.from(a, floor).for_each(|(c, _)| into_a[c as usize] = R::default());
        }
        Ok(total)
    }

    /// s-a-b-c-d-e-t, as pairs of paths s-a-b-c and c-d-e-t for each midpoint c.
    fn six(&self, marks: &mut Marks<R>, watch: &mut Watch) -> Result<Number> {
        let [forward, backward] = self.arcs;
        let midpoints = self.midpoints(&mut marks.is_midpoint, watch)?;
        for (a, weight) in self.common_neighbours() {
            self.both_ways(0, a)
                .for_each(|(b, there, back)| marks.turning[b as usize] += weight.clone() * there * back);
        }
        let mut total = Number::ZERO;
        for &c in &midpoints {
            marks.is_midpoint[c as usize] = false;
            let firsts = self.first_halves(c, marks);
            let (seconds, sharing) = self.second_halves(c, &marks.passing, watch)?;
            // All pairs, less each once for every vertex that it shares, plus those that went twice.
            total += (firsts.weight * seconds - sharing + firsts.sharing_two).into_number();
            if firsts.has_marked_leaving {
                forward
                    .from(c, self.anchor.floor)
                    .for_each(|(a, _)| marks.leaving[a as usize] = R::default());
            }
            self.clear_passing(c, firsts.wedges, &mut marks.passing);
            watch.after_vertex(firsts.wedges + backward.lists.degree(c))?;
        }
        for (a, _) in self.common_neighbours() {
            forward.from(a, self.anchor.floor).for_each(|(b, _)| marks.turning[b as usize] = R::default());
        }
        Ok(total)
    }

    /// Lists and marks the inner vertices three arcs from the end whose wedges reach fewer vertices.
    #[inline(always)]
    fn midpoints(&self, is_midpoint: &mut [bool], watch: &mut Watch) -> Result<Vec<u32>> {
        let Self { f, g, arcs: [forward, backward], anchor, .. } = self;
        let (near, arcs) = if f.len < g.len { (f, forward) } else { (g, backward) };
        let mut midpoints = Vec::new();
        for &b in near.reached() {
            let ends = arcs.lists.ends(arcs.lists.arcs_from(b, anchor.floor));
            let is_new =
                |&&c: &&u32| anchor.admits(c) && !std::mem::replace(&mut is_midpoint[c as usize], true);
            midpoints.extend(ends.iter().filter(is_new));
            watch.after_vertex(ends.len())?;
        }
        Ok(midpoints)
    }

    /// Sums the paths s-a-b-c, and enters each in [`Marks::passing`] at a and at b.
    #[inline(always)]
    fn first_halves(&self, c: u32, Marks { passing, leaving, turning, .. }: &mut Marks<R>) -> FirstHalves<R> {
        let Self { f, g, arcs: [forward, _], anchor, .. } = self;
        let s_to_c = at(&f.one, c);
        let c_to_t = at(&g.one, c);
        let mut firsts = FirstHalves::<R>::default();
        for (b, b_to_c, c_to_b) in self.both_ways(1, c).filter(|arc| f.count(arc.0) > 0) {
            // The wedges to b, less s-c-b, and then the arc to c.
            let through_c = s_to_c.clone() * c_to_b.clone();
            let halves = b_to_c.clone() * (at(&f.two, b) - through_c.clone());
            passing[b as usize] += halves.clone();
            firsts.weight += halves;
            f.to(b).for_each(|(a, wedge)| passing[a] += b_to_c.clone() * wedge);
            firsts.wedges += f.count(b);

            // d = b and e = a: b-c-b inside s-a-b-a-t, less that in which a is c.
            let turning_through_c = through_c * b_to_c.clone() * c_to_t.clone();
            firsts.sharing_two += b_to_c.clone() * c_to_b * (at(turning, b) - turning_through_c);
            // d = a and e = b: the wedge s-a-b, then b-c, c-a, a-b again, and b-t.
            if !g.one[b as usize].is_zero() {
                if !std::mem::replace(&mut firsts.has_marked_leaving, true) {
                    forward.from(c, anchor.floor).for_each(|(a, weight)| leaving[a as usize] = weight);
                }
                let weight = |arc: Option<usize>| arc.map_or_else(R::default, |arc| forward.weights.get(arc));
                let a_to_b =
                    |a: usize| if R::UNIT { R::one() } else { weight(forward.lists.find(a as u32, b)) };
                let around = sum(f.to(b).map(|(a, wedge)| wedge * leaving[a].clone() * a_to_b(a)));
                firsts.sharing_two += b_to_c * at(&g.one, b) * around;
            }
        }
        // The walks s-c-b-c are no paths.
        passing[c as usize] = R::default();
        firsts
    }

    /// The weight of the paths c-d-e-t, and that of their pairs with first halves, each pair counted
    /// once for every vertex that it shares.
    #[inline(always)]
    fn second_halves(&self, c: u32, passing: &[R], watch: &mut Watch) -> Result<(R, R)> {
        let g = self.g;
        let c_to_t = at(&g.one, c);
        let mut seconds = R::default();
        let mut sharing = R::default();
        for (d, c_to_d, d_to_c) in self.both_ways(0, c).filter(|arc| g.count(arc.0) > 0) {
            // The arc to d, and then the wedges from d, less d-c-t.
            let halves = c_to_d.clone() * (at(&g.two, d) - d_to_c * c_to_t.clone());
            let sharing_d = halves.clone() * at(passing, d);
            // Here d-c-t adds nothing, since no first half passes c.
            let sharing_e = c_to_d * sum(g.to(d).map(|(e, wedge)| wedge * passing[e].clone()));
            sharing += sharing_d + sharing_e;
            seconds += halves;
            watch.after_steps(1 + g.count(d))?;
        }
        Ok((seconds, sharing))
    }

    /// Finds each a again by the source's arcs or by the `wedges`, whichever are fewer.
    #[inline(always)]
    fn clear_passing(&self, c: u32, wedges: usize, passing: &mut [R]) {
        let f = self.f;
        if wedges > f.first.len() {
            f.first.iter().for_each(|(a, _)| passing[*a as usize] = R::default());
        }
        for (b, _) in self.arcs[1].from(c, self.anchor.floor) {
            passing[b as usize] = R::default();
            if wedges <= f.first.len() && f.count(b) > 0 {
                f.to(b).for_each(|(a, _)| passing[a] = R::default());
            }
        }
    }
}
