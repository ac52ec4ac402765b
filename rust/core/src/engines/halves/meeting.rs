//! Grows the two halves in turn, and joins them at each length.

use std::ops::Range;

use super::arc_lookup::ArcLookup;
use super::family::MidpointBuckets;
use super::layer::{AllowedArcs, Layer};
use super::pairs::DisjointPairs;
use super::room::LEAST_ROOM;
use super::slices::{Cut, Slices};
use crate::engines::arc_tally::ArcTally;
use crate::error::Result;
use crate::query::Lengths;
use crate::ring::{Number, Ring};
use crate::run::{Poll, Watch};

/// Which half grows next.
#[derive(Clone, Copy)]
pub enum GrowthOrder {
    /// The halves are alike, and one layer serves both.
    Mirrored,
    /// The one with fewer paths.
    Cheapest,
    Fixed(Turns),
    /// The second.
    Second,
}

/// The first half grows until it has `depths[0]` arcs, the second until it has `depths[1]`, and then each in
/// turn, from the `leader` on.
#[derive(Clone, Copy, Default)]
pub struct Turns {
    pub depths: [usize; 2],
    pub leader: usize,
}

impl Turns {
    pub const EVEN: Self = Self { depths: [1; 2], leader: 0 };

    /// A stack adds this to the second depth if the second half leads.
    const SECOND_LEADS: u32 = 1 << 31;

    pub fn from_stack([first, second]: [u32; 2]) -> Self {
        let depths = [first as usize, (second % Self::SECOND_LEADS) as usize];
        Self { depths, leader: (second / Self::SECOND_LEADS) as usize }
    }

    pub fn for_stack(self) -> [u32; 2] {
        [self.depths[0] as u32, self.depths[1] as u32 + Self::SECOND_LEADS * self.leader as u32]
    }

    /// The half that grows next.
    fn after(self, [first, second]: [usize; 2]) -> usize {
        let [a, b] = self.depths;
        usize::from(first >= a && second + a < first + b + self.leader)
    }

    /// The depths at a later length.
    pub fn depths_at(self, length: usize) -> [usize; 2] {
        let extra = length - self.depths[0] - self.depths[1];
        [0, 1].map(|side| self.depths[side] + (extra + usize::from(side == self.leader)) / 2)
    }
}

/// How two halves are grown and joined.
#[derive(Clone)]
pub struct MeetingRules<'a, R> {
    pub allowed: [AllowedArcs<'a, R>; 2],
    /// For a half that leads away from the midpoint, that vertex.
    pub origins: [Option<u32>; 2],
    pub growth: GrowthOrder,
    pub lengths: Lengths,
    /// Only these vertices are midpoints.
    pub midpoints: Range<u32>,
    /// The most paths in a layer.
    pub room: usize,
    /// Whether to work slice by slice when a layer has no room, or to give up.
    pub may_slice: bool,
    pub lookup: ArcLookup<'a>,
}

impl<R: Ring> MeetingRules<'_, R> {
    /// Shrinking the room keeps the layers that wait at all the cuts within a bound.
    pub fn for_slices(&self) -> Self {
        Self { room: (self.room / 4 * 3).max(LEAST_ROOM), ..self.clone() }
    }

    /// Into slices whose next step should take half the room.
    pub fn cut(&self, layer: &Layer<R>, side: usize, depth: usize, watch: &mut Watch) -> Result<Cut> {
        let offspring = layer.offspring(self.allowed[side], watch)?;
        Ok(Cut::new(depth, offspring.div_ceil(self.room / 2).min(layer.len)))
    }
}

/// How the halves are to go on, if a layer had no room. Lengths up to the sum of the depths are done.
pub type StuckDepths = Option<Turns>;

/// One thread's working memory.
pub struct Meeting<'a, R> {
    /// For a count by arc, where the counts go instead.
    pub by_arc: Option<ArcTally<'a, R>>,
    /// Lengths and what has been counted of them.
    pub counts: Vec<(usize, Number)>,
    /// The most paths that a layer has had.
    pub peak: usize,
    pub spare: Vec<Layer<R>>,
    buckets: [MidpointBuckets; 2],
    pairs: DisjointPairs<R>,
}

impl<'a, R: Ring> Meeting<'a, R> {
    pub fn new(order: usize, exact: bool, by_arc: Option<ArcTally<'a, R>>) -> Self {
        let buckets = [MidpointBuckets::new(order), MidpointBuckets::new(order)];
        let pairs = DisjointPairs::new(order, exact);
        Self { by_arc, counts: Vec::new(), peak: 0, spare: Vec::new(), buckets, pairs }
    }

    /// The paths of one arc.
    pub fn start(&mut self, arcs: impl Iterator<Item = (u32, R)>) -> Layer<R> {
        let mut layer = self.spare.pop().unwrap_or_default();
        layer.start(arcs);
        layer
    }

    /// Counts the paths of every length from the sum of the layers' depths on.
    pub fn meet(
        &mut self,
        rules: &MeetingRules<R>,
        mut layers: [Layer<R>; 2],
        slices: &mut Slices,
        watch: &mut Watch,
    ) -> Result<StuckDepths> {
        let stuck = self.advance(rules, &mut layers, false, slices, watch)?;
        self.spare.extend(layers);
        self.spare.truncate(4);
        Ok(stuck)
    }

    /// One more arc for every path of `layer`, if that has room.
    pub fn grown(
        &mut self,
        layer: &Layer<R>,
        allowed: AllowedArcs<R>,
        room: usize,
        watch: &mut Watch,
    ) -> Result<Option<Layer<R>>> {
        let offspring = layer.offspring(allowed, watch)?;
        if offspring > room && layer.len > 1 {
            return Ok(None);
        }
        let mut child = self.spare.pop().unwrap_or_default();
        child.grow(layer, allowed, offspring, watch)?;
        self.peak = self.peak.max(offspring);
        Ok(Some(child))
    }

    /// Slices have been `joined` at their present depths already.
    fn advance(
        &mut self,
        rules: &MeetingRules<R>,
        layers: &mut [Layer<R>; 2],
        mut joined: bool,
        slices: &mut Slices,
        watch: &mut Watch,
    ) -> Result<StuckDepths> {
        let (mut sorted, mut growth) = ([false; 2], rules.growth);
        // While this holds, the second layer is out of date and the first stands in for it.
        let mut one_layer = matches!(growth, GrowthOrder::Mirrored);
        loop {
            let depths = [layers[0].depth, layers[usize::from(!one_layer)].depth];
            if layers[0].len == 0 || layers[usize::from(!one_layer)].len == 0 {
                return Ok(None);
            }
            let length = depths[0] + depths[1];
            if !std::mem::take(&mut joined) && !slices.is_returning() && rules.lengths.contains(length) {
                self.join(rules, layers, one_layer, &mut sorted, watch)?;
            }
            if length >= rules.lengths.max {
                return Ok(None);
            }
            let side = match growth {
                GrowthOrder::Mirrored if !one_layer => {
                    one_layer = true;
                    continue;
                }
                GrowthOrder::Mirrored => 0,
                GrowthOrder::Cheapest => usize::from(layers[1].len < layers[0].len),
                GrowthOrder::Fixed(turns) => turns.after(depths),
                GrowthOrder::Second => 1,
            };
            let (earlier, allowed) = (slices.earlier_cut(length, watch), rules.allowed[side]);
            if earlier.is_none()
                && let Some(child) = self.grown(&layers[side], allowed, slices.room(rules.room), watch)?
            {
                if std::mem::take(&mut one_layer) {
                    layers.swap(0, 1);
                    self.buckets.swap(0, 1);
                    sorted.swap(0, 1);
                }
                self.spare.push(std::mem::replace(&mut layers[side], child));
                sorted[side] = false;
                continue;
            }
            if !rules.may_slice {
                return Ok(Some(Turns { depths, leader: side }));
            }
            if one_layer {
                (layers[1], growth) = (layers[0].clone(), GrowthOrder::Fixed(Turns::EVEN));
            }
            let rules = MeetingRules { growth, ..rules.for_slices() };
            let cut = earlier.map_or_else(|| rules.cut(&layers[side], side, length, watch), Ok)?;
            slices.each(cut, layers[side].len, watch, &mut |slice, slices, watch| {
                let rows = |i: usize| if i == side { slice.clone() } else { 0..layers[i].len };
                let mut layers = [0, 1].map(|i| layers[i].select(rows(i)));
                self.advance(&rules, &mut layers, true, slices, watch).map(drop)
            })?;
            return Ok(None);
        }
    }

    fn join(
        &mut self,
        rules: &MeetingRules<R>,
        layers: &[Layer<R>; 2],
        one_layer: bool,
        sorted: &mut [bool; 2],
        watch: &mut Watch,
    ) -> Result<()> {
        let other = usize::from(!one_layer);
        for side in 0..=other {
            if !std::mem::replace(&mut sorted[side], true) {
                self.buckets[side].sort(&layers[side], rules.origins[side]);
                watch.after_steps(layers[side].len)?;
            }
        }
        let (first, second, mut total) = (&self.buckets[0], &self.buckets[other], R::default());
        let midpoints =
            if first.midpoints.len() < second.midpoints.len() { &first.midpoints } else { &second.midpoints };
        let midpoints = midpoints.iter().filter(|midpoint| rules.midpoints.contains(midpoint));
        let length = layers[0].depth + layers[other].depth;
        if let Some(by_arc) = &mut self.by_arc {
            by_arc.expect(length, 2.0 * layers[0].len as f64 * layers[other].len as f64);
            for (own, opposite) in [(0, other), (1, 0)].into_iter().take(other + 1) {
                let mut partners = vec![R::default(); layers[own].len];
                for &midpoint in midpoints.clone() {
                    let [f, g] =
                        [own, opposite].map(|side| self.buckets[side].family(&layers[side], midpoint));
                    self.pairs.partners(f, g, &mut partners, watch)?;
                }
                if one_layer {
                    partners.iter_mut().for_each(|weight| *weight += weight.clone());
                }
                rules.lookup.add_by_arc(&layers[own], own == 1, &partners, length, by_arc);
                watch.after_steps(length * partners.len())?;
            }
            return Ok(());
        }
        for &midpoint in midpoints {
            let (f, g) = (first.family(&layers[0], midpoint), second.family(&layers[other], midpoint));
            total += self.pairs.disjoint(f, g, watch)?;
        }
        if !total.is_zero() {
            self.add(length, total.into_number());
        }
        Ok(())
    }

    pub fn add(&mut self, length: usize, count: Number) {
        // Slices come back to the same lengths again and again.
        let searched = if self.counts.len() > 64 { self.counts.len() } else { 0 };
        let mut recent = self.counts.iter_mut().rev().take(searched.min(256));
        match recent.find(|entry| entry.0 == length) {
            Some(entry) => entry.1 += count,
            None => self.counts.push((length, count)),
        }
    }
}
