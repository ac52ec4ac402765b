//! Grows the two halves in turn, and joins them at each length.

use std::ops::Range;

use super::credit::Naming;
use super::family::Buckets;
use super::layer::{Ground, Layer};
use super::pairs::Pairs;
use super::room::LEAST_ROOM;
use crate::engines::arc_tally::ArcTally;
use crate::error::{Error, Result};
use crate::query::Lengths;
use crate::ring::{Number, Ring};
use crate::run::{Poll, Watch};

/// Each split keeps layers in memory and a frame on the stack. No run that needs this many ends.
const MOST_SPLITS: usize = 200;

/// Which half grows next.
#[derive(Clone, Copy)]
pub enum Turns {
    /// The halves are alike, and one layer serves both.
    Mirrored,
    /// The one with fewer paths.
    Cheapest,
    /// The first until it has `depths[0]` arcs, the second until it has `depths[1]`, and then
    /// each in turn.
    Fixed([usize; 2]),
    /// The second.
    Second,
}

/// One meeting of two halves.
#[derive(Clone)]
pub struct Course<'a, R> {
    pub grounds: [Ground<'a, R>; 2],
    /// For a half that leads away from the midpoint, that vertex.
    pub origins: [Option<u32>; 2],
    pub turns: Turns,
    pub lengths: Lengths,
    /// Only these vertices are midpoints.
    pub midpoints: Range<u32>,
    /// The most paths in a layer.
    pub room: usize,
    /// Whether to work piece by piece when a layer has no room, or to give up.
    pub piecewise: bool,
    pub naming: Naming<'a>,
}

/// The depths of the halves when a layer had no room. Lengths up to their sum are done.
pub type Stuck = Option<[usize; 2]>;

/// One thread's working memory.
pub struct Meeting<'a, R> {
    /// For a count by arc, where the counts go instead.
    pub by_arc: Option<ArcTally<'a, R>>,
    /// Lengths and what has been counted of them.
    pub counts: Vec<(usize, Number)>,
    /// The most paths that a layer has had.
    pub peak: usize,
    pub spare: Vec<Layer<R>>,
    buckets: [Buckets; 2],
    pairs: Pairs<R>,
}

impl<'a, R: Ring> Meeting<'a, R> {
    pub fn new(order: usize, exact: bool, by_arc: Option<ArcTally<'a, R>>) -> Self {
        let buckets = [Buckets::new(order), Buckets::new(order)];
        let pairs = Pairs::new(order, exact);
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
        course: &Course<R>,
        mut layers: [Layer<R>; 2],
        watch: &mut Watch,
    ) -> Result<Stuck> {
        let stuck = self.advance(course, &mut layers, 0, watch)?;
        self.spare.extend(layers);
        self.spare.truncate(4);
        Ok(stuck)
    }

    /// One more arc for every path of `layer`, if that has room.
    pub fn grown(
        &mut self,
        layer: &Layer<R>,
        ground: Ground<R>,
        room: usize,
        watch: &mut Watch,
    ) -> Result<Option<Layer<R>>> {
        let offspring = layer.offspring(ground, watch)?;
        if offspring > room && layer.len > 1 {
            return Ok(None);
        }
        let mut child = self.spare.pop().unwrap_or_default();
        child.grow(layer, ground, offspring, watch)?;
        self.peak = self.peak.max(offspring);
        Ok(Some(child))
    }

    /// `splits` is the number of times that the layers have been cut into pieces. Pieces have been
    /// joined at their present depths already.
    fn advance(
        &mut self,
        course: &Course<R>,
        layers: &mut [Layer<R>; 2],
        splits: usize,
        watch: &mut Watch,
    ) -> Result<Stuck> {
        let mut joined = splits > 0;
        let (mut sorted, mut turns) = ([false; 2], course.turns);
        // While this holds, the second layer is out of date and the first stands in for it.
        let mut twins = matches!(turns, Turns::Mirrored);
        loop {
            let depths = [layers[0].depth, layers[usize::from(!twins)].depth];
            if layers[0].len == 0 || layers[usize::from(!twins)].len == 0 {
                return Ok(None);
            }
            if !std::mem::take(&mut joined) && course.lengths.contains(depths[0] + depths[1]) {
                self.join(course, layers, twins, &mut sorted, watch)?;
            }
            if depths[0] + depths[1] >= course.lengths.max {
                return Ok(None);
            }
            let side = match turns {
                Turns::Mirrored if !twins => {
                    twins = true;
                    continue;
                }
                Turns::Mirrored => 0,
                Turns::Cheapest => usize::from(layers[1].len < layers[0].len),
                Turns::Fixed([a, b]) => usize::from(depths[0] >= a && depths[1] + a < depths[0] + b),
                Turns::Second => 1,
            };
            if let Some(child) = self.grown(&layers[side], course.grounds[side], course.room, watch)? {
                if std::mem::take(&mut twins) {
                    layers.swap(0, 1);
                    self.buckets.swap(0, 1);
                    sorted.swap(0, 1);
                }
                self.spare.push(std::mem::replace(&mut layers[side], child));
                sorted[side] = false;
                continue;
            }
            if !course.piecewise {
                return Ok(Some(depths));
            }
            if twins {
                (layers[1], turns) = (layers[0].clone(), Turns::Fixed([1, 1]));
            }
            if splits == MOST_SPLITS {
                return Err(Error::Memory(
                    "the half-paths are too many to hold even in pieces. Lower max_length.".into(),
                ));
            }
            // Shrinking the room keeps the layers that wait at all the splits within a bound.
            let course = Course { turns, room: (course.room / 4 * 3).max(LEAST_ROOM), ..course.clone() };
            let len = layers[side].len;
            let pieces = layers[side].offspring(course.grounds[side], watch)?.div_ceil(course.room / 2);
            let size = len.div_ceil(pieces);
            for start in (0..len).step_by(size) {
                let rows = |i: usize| if i == side { start..len.min(start + size) } else { 0..layers[i].len };
                self.advance(&course, &mut [0, 1].map(|i| layers[i].select(rows(i))), splits + 1, watch)?;
            }
            return Ok(None);
        }
    }

    fn join(
        &mut self,
        course: &Course<R>,
        layers: &[Layer<R>; 2],
        twins: bool,
        sorted: &mut [bool; 2],
        watch: &mut Watch,
    ) -> Result<()> {
        let other = usize::from(!twins);
        for side in 0..=other {
            if !std::mem::replace(&mut sorted[side], true) {
                self.buckets[side].sort(&layers[side], course.origins[side]);
                watch.after_steps(layers[side].len)?;
            }
        }
        let (first, second, mut total) = (&self.buckets[0], &self.buckets[other], R::default());
        let midpoints =
            if first.midpoints.len() < second.midpoints.len() { &first.midpoints } else { &second.midpoints };
        let midpoints = midpoints.iter().filter(|midpoint| course.midpoints.contains(midpoint));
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
                if twins {
                    partners.iter_mut().for_each(|weight| *weight += weight.clone());
                }
                course.naming.credit(&layers[own], own == 1, &partners, length, by_arc);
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
        // Pieces come back to the same lengths again and again.
        let searched = if self.counts.len() > 64 { self.counts.len() } else { 0 };
        let mut recent = self.counts.iter_mut().rev().take(searched.min(256));
        match recent.find(|entry| entry.0 == length) {
            Some(entry) => entry.1 += count,
            None => self.counts.push((length, count)),
        }
    }
}
