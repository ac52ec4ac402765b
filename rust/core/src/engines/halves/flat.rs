//! Paths of up to six arcs between fixed ends, from arrays indexed by vertex. No path is stored.
//!
//! Walks of one and two arcs from each end are tabulated. Joining them counts walks, and the few
//! ways in which so short a walk can repeat a vertex are taken back, as in the formulas of Alon,
//! Yuster and Zwick. Below, a walk's inner vertices are called a, b, c, d and e.

use crate::engines::arc_tally::ArcTally;
use crate::error::Result;
use crate::graph::{Anchor, End, Lifted};
use crate::part::{Part, Wanted};
use crate::ring::{Number, Ring, Weights};
use crate::run::{Poll, Watch};

pub const LONGEST: usize = 6;
pub const LONGEST_BY_ARC: usize = 4;

/// What all roots share.
pub struct Tables<R> {
    /// For each forward arc, and for each backward one, the weight of the opposite arc.
    opposite: [Vec<R>; 2],
    /// For each forward arc, the weight of going there and back by it or a later arc of its list.
    returns: Vec<R>,
    /// For a goal by arc, each backward arc's index among the forward ones.
    turned: Vec<u32>,
}

impl<R: Ring> Tables<R> {
    pub fn new(part: &Part, arcs: &[Lifted<R>; 2]) -> Self {
        let (max_length, by_arc) = (part.lengths.max, matches!(part.wanted, Wanted::Arcs(_)));
        let order = if max_length > 3 { arcs[0].lists.order() as u32 } else { 0 };
        let opposite = |own: &Lifted<R>, other: &Lifted<R>| {
            let mut weights = Vec::with_capacity(own.lists.size());
            for vertex in 0..order {
                let mut back = other.from(vertex, 0).peekable();
                for &end in own.lists.of(vertex) {
                    while back.next_if(|arc| arc.0 < end).is_some() {}
                    weights.push(back.next_if(|arc| arc.0 == end).map_or_else(R::default, |arc| arc.1));
                }
            }
            weights
        };
        let opposite = [
            opposite(&arcs[0], &arcs[1]),
            if max_length > 5 || by_arc { opposite(&arcs[1], &arcs[0]) } else { Vec::new() },
        ];
        let mut returns = opposite[0].clone();
        for vertex in 0..order {
            let mut sum = R::default();
            for arc in arcs[0].lists.arcs(vertex).rev() {
                sum += arcs[0].weights.get(arc) * opposite[0][arc].clone();
                returns[arc] = sum.clone();
            }
        }
        let mut turned = Vec::new();
        if by_arc {
            // The heads come in order, as they do in each forward list.
            let mut next =
                Vec::from_iter((0..arcs[0].lists.order() as u32).map(|v| arcs[0].lists.arcs(v).start as u32));
            for (_, tail, _) in arcs[1].lists.triples() {
                turned.push(next[tail as usize]);
                next[tail as usize] += 1;
            }
        }
        Self { opposite, returns, turned }
    }
}

/// The walks from one end, through inner vertices only.
struct Wedges<R> {
    /// The arcs from the end.
    first: Vec<(u32, R)>,
    /// The weight of the walks of one arc to each vertex, and of two.
    one: Vec<R>,
    two: Vec<R>,
    /// The vertices that two arcs reach. One more place is kept spare.
    reached: Vec<u32>,
    len: usize,
    /// The number of walks of two arcs to each vertex, where `two` does not tell.
    counts: Vec<u32>,
    /// For length 6: each such walk's middle vertex and weight, grouped by last vertex.
    middles: Vec<u32>,
    weights: Weights<R>,
    starts: Vec<u32>,
}

impl<R: Ring> Wedges<R> {
    fn new(order: usize) -> Self {
        let zeros = || vec![R::default(); order];
        Self {
            first: Vec::new(),
            one: zeros(),
            two: zeros(),
            reached: vec![0; order + 1],
            len: 0,
            counts: vec![0; order],
            middles: Vec::new(),
            weights: Weights::default(),
            starts: vec![0; order],
        }
    }

    fn reached(&self) -> &[u32] {
        &self.reached[..self.len]
    }

    #[inline(always)]
    fn count(&self, vertex: u32) -> usize {
        self.counts[vertex as usize] as usize
    }

    fn tabulate(
        &mut self,
        arcs: &Lifted<R>,
        end: u32,
        anchor: Anchor,
        steps: usize,
        watch: &mut Watch,
    ) -> Result<()> {
        self.first.drain(..).for_each(|(vertex, _)| self.one[vertex as usize] = R::default());
        for &vertex in &self.reached[..std::mem::take(&mut self.len)] {
            (self.two[vertex as usize], self.counts[vertex as usize]) = (R::default(), 0);
        }
        self.first.extend(arcs.from(end, anchor.floor).filter(|arc| anchor.admits(arc.0)));
        self.first.iter().for_each(|(vertex, weight)| self.one[*vertex as usize] = weight.clone());
        if steps < 2 {
            return Ok(());
        }
        let mut len = 0;
        for (middle, weight) in &self.first {
            for (vertex, step) in arcs.from(*middle, anchor.floor) {
                let count = &mut self.counts[vertex as usize];
                self.reached[len] = vertex;
                len += usize::from(*count == 0);
                *count += 1;
                if !R::UNIT {
                    self.two[vertex as usize] += weight.clone() * step;
                }
            }
            watch.tick(10 + 2 * arcs.lists.degree(*middle))?;
        }
        for i in 0..len {
            let vertex = self.reached[i];
            if !anchor.admits(vertex) {
                (self.two[vertex as usize], self.counts[vertex as usize]) = (R::default(), 0);
                continue;
            }
            if R::UNIT {
                self.two[vertex as usize] = R::from_count(self.count(vertex) as u64);
            }
            self.reached[self.len] = vertex;
            self.len += 1;
        }
        Ok(())
    }

    /// Lists the walks that `tabulate` has counted.
    fn list(&mut self, arcs: &Lifted<R>, anchor: Anchor) {
        let mut total = 0;
        for &vertex in &self.reached[..self.len] {
            total += self.counts[vertex as usize];
            self.starts[vertex as usize] = total;
        }
        self.middles.resize(total as usize, 0);
        self.weights.resize(total as usize);
        for (middle, weight) in &self.first {
            for (vertex, step) in arcs.from(*middle, anchor.floor).filter(|arc| anchor.admits(arc.0)) {
                let place = &mut self.starts[vertex as usize];
                *place -= 1;
                self.middles[*place as usize] = *middle;
                self.weights.set(*place as usize, weight.clone() * step);
            }
        }
    }

    /// The middle vertex and weight of each walk of two arcs to `vertex`, which must have some.
    #[inline(always)]
    fn to(&self, vertex: u32) -> impl Iterator<Item = (usize, R)> {
        let start = self.starts[vertex as usize] as usize;
        let middles = self.middles[start..][..self.count(vertex)].iter().zip(start..);
        middles.map(|(&middle, place)| (middle as usize, self.weights.get(place)))
    }
}

#[inline(always)]
fn at<R: Ring>(values: &[R], vertex: u32) -> R {
    values[vertex as usize].clone()
}

#[inline(always)]
fn sum<R: Ring>(terms: impl Iterator<Item = R>) -> R {
    terms.fold(R::default(), |total, term| total + term)
}

/// One thread's arrays.
pub struct Flat<R> {
    wedges: [Wedges<R>; 2],
    /// Each all zero between uses.
    scratch: [Vec<R>; 3],
    seen: Vec<bool>,
}

impl<R: Ring> Flat<R> {
    pub fn new(order: usize, max_length: usize) -> Self {
        let scratch =
            [4, 5, 5].map(|longer_than| vec![R::default(); if max_length > longer_than { order } else { 0 }]);
        Self { wedges: [Wedges::new(order), Wedges::new(order)], scratch, seen: vec![false; order] }
    }

    /// ArcTally the arcs of a root's cycles: the first two of each from the walks that leave the root,
    /// and the others from those that return.
    pub fn credit(
        &mut self,
        (part, arcs, tables): (&Part, &[Lifted<R>; 2], &Tables<R>),
        anchor: Anchor,
        by_arc: &mut ArcTally<R>,
        watch: &mut Watch,
    ) -> Result<()> {
        let (mirrored, root, four) = (part.is_mirrored(anchor), anchor.source, part.lengths.contains(4));
        let sides = 2 - usize::from(mirrored);
        for (wedges, arcs) in self.wedges.iter_mut().zip(arcs).take(sides) {
            wedges.tabulate(arcs, root, anchor, 2, watch)?;
        }
        (part.lengths.min..=part.lengths.max)
            .for_each(|length| by_arc.expect(length, (arcs[0].lists.size() as f64).powf(1.5)));
        for (side, arcs) in arcs.iter().enumerate().take(sides) {
            let (near, far, lists) = (&self.wedges[side], &self.wedges[sides - 1 - side], arcs.lists);
            let (forward, doubling) = (
                |arc: usize| if side == 0 { arc } else { tables.turned[arc] as usize },
                R::from_count(1 + u64::from(mirrored)),
            );
            for (first, (a, weight)) in lists.arcs_from(root, anchor.floor).zip(&near.first) {
                let (back, mut total) = (at(&far.one, *a), R::default());
                for (arc, (b, step)) in lists.arcs_from(*a, anchor.floor).zip(arcs.from(*a, anchor.floor)) {
                    let walk = weight.clone() * step;
                    if side == 0 && part.lengths.min == 3 && !far.one[b as usize].is_zero() {
                        by_arc.add(3, arc, walk.clone() * at(&far.one, b));
                    }
                    let cycles = if four {
                        walk * (at(&far.two, b) - tables.opposite[side][arc].clone() * back.clone())
                    } else {
                        R::default()
                    };
                    if !cycles.is_zero() {
                        by_arc.add(4, forward(arc), cycles.clone() * doubling.clone());
                        total += cycles;
                    }
                }
                if four {
                    by_arc.add(4, forward(first), total * doubling.clone());
                }
                if part.lengths.min == 3 {
                    by_arc.add(3, forward(first), weight.clone() * at(&far.two, *a) * doubling.clone());
                }
                watch.tick(10 + 4 * lists.degree(*a))?;
            }
        }
        Ok(())
    }

    /// Gives `add` the count of each wanted length.
    pub fn count(
        &mut self,
        (part, arcs, tables): (&Part, &[Lifted<R>; 2], &Tables<R>),
        anchor: Anchor,
        watch: &mut Watch,
        mut add: impl FnMut(usize, Number),
    ) -> Result<()> {
        let End::At(target) = anchor.end else { return Ok(()) };
        let (max, mirrored) = (part.lengths.max, part.is_mirrored(anchor));
        for (side, end) in [anchor.source, target].into_iter().enumerate().take(2 - usize::from(mirrored)) {
            self.wedges[side].tabulate(&arcs[side], end, anchor, (max + 1 - side) / 2, watch)?;
            if self.wedges[side].first.is_empty() {
                return Ok(());
            }
            if max == LONGEST {
                self.wedges[side].list(&arcs[side], anchor);
            }
        }
        let (f, g) = (&self.wedges[0], &self.wedges[usize::from(!mirrored)]);
        let walks = Walks { f, g, arcs, tables, anchor, target };
        for length in part.lengths.min.max(2)..=max {
            let count = match length {
                2 => sum(f.first.iter().map(|(a, weight)| weight.clone() * at(&g.one, *a))).into_number(),
                3 => sum(g.first.iter().map(|(b, weight)| weight.clone() * at(&f.two, *b))).into_number(),
                4 => walks.four().into_number(),
                5 => walks.five(&mut self.scratch[0], watch)?.into_number(),
                _ => walks.six(&mut self.scratch, &mut self.seen, watch)?,
            };
            add(length, count);
        }
        Ok(())
    }
}

/// The walks from the source, `f`, and those to the target, `g`.
struct Walks<'a, R> {
    f: &'a Wedges<R>,
    g: &'a Wedges<R>,
    arcs: &'a [Lifted<'a, R>; 2],
    tables: &'a Tables<R>,
    anchor: Anchor,
    target: u32,
}

impl<R: Ring> Walks<'_, R> {
    /// The far end, weight and opposite weight of a vertex's forward (0) or backward (1) arcs.
    #[inline(always)]
    fn both_ways(&self, side: usize, vertex: u32) -> impl Iterator<Item = (u32, R, R)> {
        let range = self.arcs[side].lists.arcs_from(vertex, self.anchor.floor);
        let arcs = self.arcs[side].arcs(range.clone()).zip(&self.tables.opposite[side][range]);
        arcs.map(|((end, weight), opposite)| (end, weight, opposite.clone()))
    }

    /// The weight of going from `vertex` to an inner vertex and straight back.
    fn returns(&self, vertex: u32) -> R {
        let (forward, Anchor { source, floor, .. }) = (&self.arcs[0], self.anchor);
        let mut total = forward
            .lists
            .arcs_from(vertex, floor)
            .next()
            .map_or_else(R::default, |arc| self.tables.returns[arc].clone());
        for end in [source, self.target].into_iter().take(2 - usize::from(self.anchor.is_closed())) {
            if end >= floor
                && let Some(arc) = forward.lists.find(vertex, end)
            {
                total -= forward.weights.get(arc) * self.tables.opposite[0][arc].clone();
            }
        }
        total
    }

    /// The vertices next to both ends, with the weight of those two arcs.
    fn shared(&self) -> impl Iterator<Item = (u32, R)> {
        let both = self.f.first.iter().map(|(a, weight)| (*a, weight.clone() * at(&self.g.one, *a)));
        both.filter(|(_, weight)| !weight.is_zero())
    }

    fn four(&self) -> R {
        let fewer = if self.f.len < self.g.len { self.f } else { self.g };
        let walks = sum(fewer.reached().iter().map(|&b| at(&self.f.two, b) * at(&self.g.two, b)));
        // a = c
        walks - sum(self.shared().map(|(a, weight)| weight * self.returns(a)))
    }

    fn five(&self, into: &mut [R], watch: &mut Watch) -> Result<R> {
        let (Self { f, g, .. }, [forward, backward], floor) = (self, self.arcs, self.anchor.floor);
        let (near, arcs, far) = if f.len < g.len { (f, forward, g) } else { (g, backward, f) };
        let mut total = R::default();
        for &b in near.reached() {
            total += at(&near.two, b) * sum(arcs.from(b, floor).map(|(c, weight)| weight * at(&far.two, c)));
            watch.tick(10 + arcs.lists.degree(b))?;
        }
        // a = c, and b = d; then both at once, which those two have each taken.
        for (near, far) in [(f, g), (g, f)] {
            total -= sum(near
                .first
                .iter()
                .map(|(a, weight)| weight.clone() * self.returns(*a) * at(&far.two, *a)));
        }
        for (a, weight) in &f.first {
            let twice =
                self.both_ways(0, *a).map(|(b, there, back)| there.clone() * back * there * at(&g.one, b));
            total += weight.clone() * sum(twice);
        }
        // a = d, a triangle.
        for (a, weight) in self.shared() {
            let inner = |arc: &(u32, R)| self.anchor.admits(arc.0);
            backward.from(a, floor).filter(inner).for_each(|(c, weight)| into[c as usize] = weight);
            for (b, first) in forward.from(a, floor).filter(inner) {
                total -= weight.clone()
                    * first
                    * sum(forward.from(b, floor).map(|(c, second)| second * at(into, c)));
                watch.tick(10 + forward.lists.degree(b))?;
            }
            backward.from(a, floor).for_each(|(c, _)| into[c as usize] = R::default());
        }
        Ok(total)
    }

    /// For each midpoint c: all pairs of halves, less those that share a vertex, plus those that
    /// share both.
    fn six(
        &self,
        [passing, leaving, turning]: &mut [Vec<R>; 3],
        seen: &mut [bool],
        watch: &mut Watch,
    ) -> Result<Number> {
        let (Self { f, g, .. }, [forward, backward], floor) = (self, self.arcs, self.anchor.floor);
        let (near, arcs) = if f.len < g.len { (f, forward) } else { (g, backward) };
        let mut midpoints = Vec::new();
        for &b in near.reached() {
            let ends = arcs.lists.ends(arcs.lists.arcs_from(b, floor));
            midpoints.extend(
                ends.iter()
                    .filter(|&&c| self.anchor.admits(c) && !std::mem::replace(&mut seen[c as usize], true)),
            );
            watch.tick(10 + ends.len())?;
        }
        // The weight of going from the source through some a to b, and back through a to the target.
        for (a, weight) in self.shared() {
            self.both_ways(0, a)
                .for_each(|(b, there, back)| turning[b as usize] += weight.clone() * there * back);
        }

        let mut total = Number::ZERO;
        for &c in &midpoints {
            seen[c as usize] = false;
            let (from_source, to_target) = (at(&f.one, c), at(&g.one, c));
            let (mut firsts, mut seconds, mut one_shared, mut both_shared) = <(R, R, R, R)>::default();
            let (mut work, mut marked) = (0, false);
            // `passing` becomes the weight of the first halves through each vertex.
            for (b, weight, opposite) in self.both_ways(1, c).filter(|arc| f.count(arc.0) > 0) {
                let through_c = from_source.clone() * opposite.clone();
                let halves = weight.clone() * (at(&f.two, b) - through_c.clone());
                passing[b as usize] += halves.clone();
                firsts += halves;
                f.to(b).for_each(|(a, half)| passing[a] += weight.clone() * half);
                work += f.count(b);
                // d = b and e = a.
                both_shared += weight.clone()
                    * opposite
                    * (at(turning, b) - through_c * weight.clone() * to_target.clone());
                // d = a and e = b.
                if !g.one[b as usize].is_zero() {
                    if !std::mem::replace(&mut marked, true) {
                        forward.from(c, floor).for_each(|(a, weight)| leaving[a as usize] = weight);
                    }
                    let again = |a: usize| {
                        if R::UNIT {
                            R::one()
                        } else {
                            forward
                                .lists
                                .find(a as u32, b)
                                .map_or_else(R::default, |arc| forward.weights.get(arc))
                        }
                    };
                    both_shared += weight
                        * at(&g.one, b)
                        * sum(f.to(b).map(|(a, half)| half * leaving[a].clone() * again(a)));
                }
            }
            passing[c as usize] = R::default();
            for (d, weight, opposite) in self.both_ways(0, c).filter(|arc| g.count(arc.0) > 0) {
                let halves = weight.clone() * (at(&g.two, d) - opposite * to_target.clone());
                one_shared += halves.clone() * at(passing, d)
                    + weight * sum(g.to(d).map(|(e, half)| half * passing[e].clone()));
                seconds += halves;
                watch.tick(4 + g.count(d))?;
            }
            total += (firsts * seconds - one_shared + both_shared).into_number();

            if marked {
                forward.from(c, floor).for_each(|(a, _)| leaving[a as usize] = R::default());
            }
            if work > f.first.len() {
                f.first.iter().for_each(|(a, _)| passing[*a as usize] = R::default());
            }
            for (b, _) in backward.from(c, floor) {
                passing[b as usize] = R::default();
                if work <= f.first.len() && f.count(b) > 0 {
                    f.to(b).for_each(|(a, _)| passing[a] = R::default());
                }
            }
            watch.tick(20 + 2 * work + backward.lists.degree(c))?;
        }
        for (a, _) in self.shared() {
            forward.from(a, floor).for_each(|(b, _)| turning[b as usize] = R::default());
        }
        Ok(total)
    }
}
