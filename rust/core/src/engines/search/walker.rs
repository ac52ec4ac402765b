//! One thread's search.

use std::ops::Range;
use std::sync::Mutex;

use super::share::share_of_stack;
use crate::engines::arc_tally::ArcTally;
use crate::error::Result;
use crate::graph::{Anchor, Distances, End, Lifted, NONE};
use crate::part::{Part, Wanted};
use crate::ring::Ring;
use crate::run::{Counter, Poll, Stack, Watch, Worker, lock};
use crate::tally::Tally;

/// The name of the method.
pub(super) const WALKS: &str = "walks";

/// A step adds less than 2^32 to a count, so this many cannot overflow it.
const MOST_STEPS: usize = 1 << 31;

/// With floats, handing over this often keeps rounding errors small.
const MOST_ROUNDED_STEPS: usize = 1 << 15;

/// Whether the last step can be counted without being walked.
pub(super) fn can_look_ahead(part: &Part) -> bool {
    part.arithmetic.is_exact() && !matches!(part.wanted, Wanted::Rows { .. } | Wanted::Arcs(_))
}

pub(super) struct WalkCounter<'a, R> {
    part: &'a Part,
    forward: Lifted<'a, R>,
    backward: Lifted<'a, R>,
    /// How many times slower its ring is than words.
    slowdown: usize,
}

impl<'a, R: Ring> WalkCounter<'a, R> {
    pub fn new(part: &'a Part) -> Self {
        let [forward, backward] = [part.graph.forward(), part.graph.backward()].map(Lifted::new);
        Self { part, forward, backward, slowdown: part.arithmetic.slowdown() as usize }
    }
}

impl<R: Ring> Counter for WalkCounter<'_, R> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        Box::new(Walker::new(self, tally))
    }
}

/// A vertex of the path.
struct PathVertex<R> {
    vertex: u32,
    /// Its entry in `deepest`, which is zero while it is on the path.
    deepest: u32,
    /// The weight of the path up to it.
    weight: R,
}

struct Walker<'a, R> {
    counter: &'a WalkCounter<'a, R>,
    tally: &'a Mutex<Tally>,
    distances: Distances,
    /// The greatest depth at which each vertex may join the path.
    deepest: Vec<u32>,
    /// The weight of stopping after each vertex.
    closing: Vec<R>,
    /// The weight of stopping after a successor that is off the path.
    ahead: Vec<R>,
    /// Whether the tables are set for paths that stop anywhere, which needs no work for each root.
    free: bool,
    path: Vec<PathVertex<R>>,
    /// By column and depth. There is one column unless rows are wanted.
    counts: Vec<Vec<R>>,
    /// The columns that have counts.
    filled: Vec<u32>,
    /// For a count by arc.
    by_arc: Option<ArcTally<'a, R>>,
}

impl<'a, R: Ring> Walker<'a, R> {
    pub fn new(counter: &'a WalkCounter<'a, R>, tally: &'a Mutex<Tally>) -> Self {
        let order = counter.part.graph.order();
        let free = counter.part.roots() > 0 && counter.part.anchor(0).0.end == End::Anywhere;
        let ways_out =
            |v: u32| counter.forward.from(v, 0).fold(R::default(), |sum, (_, weight)| sum + weight);
        let columns = if let Wanted::Rows { width, .. } = counter.part.wanted { width } else { 1 };
        Self {
            counter,
            tally,
            distances: Distances::new(if free { 0 } else { order }),
            deepest: vec![if free { NONE } else { 0 }; order],
            closing: vec![if free { R::one() } else { R::default() }; order],
            ahead: if free { (0..order as u32).map(ways_out).collect() } else { vec![R::default(); order] },
            free,
            path: Vec::new(),
            counts: vec![Vec::new(); columns],
            filled: Vec::new(),
            by_arc: matches!(counter.part.wanted, Wanted::Arcs(_))
                .then(|| ArcTally::new(tally, counter.forward.lists.size())),
        }
    }

    /// Opens or shuts the way to stop after `vertex`, as its predecessors see it.
    #[inline(always)]
    fn announce<const OPEN: bool>(&mut self, vertex: u32, floor: u32) {
        let closing = self.closing[vertex as usize].clone();
        if !closing.is_zero() {
            for (before, weight) in self.counter.backward.from(vertex, floor) {
                let (ahead, change) = (&mut self.ahead[before as usize], weight * closing.clone());
                if OPEN { *ahead += change } else { *ahead -= change }
            }
        }
    }

    #[inline(always)]
    fn push<const AHEAD: bool>(&mut self, vertex: u32, weight: R, floor: u32) {
        let deepest = std::mem::take(&mut self.deepest[vertex as usize]);
        self.path.push(PathVertex { vertex, deepest, weight });
        if AHEAD {
            self.announce::<false>(vertex, floor);
        }
    }

    #[inline(always)]
    fn pop<const AHEAD: bool>(&mut self, floor: u32) {
        if let Some(entry) = self.path.pop() {
            self.deepest[entry.vertex as usize] = entry.deepest;
            if AHEAD {
                self.announce::<true>(entry.vertex, floor);
            }
        }
    }

    /// No path may stop after `vertex` any more. It must be off the path.
    fn retire<const AHEAD: bool>(&mut self, vertex: u32, floor: u32) {
        if AHEAD {
            self.announce::<false>(vertex, floor);
        }
        self.closing[vertex as usize] = R::default();
    }

    #[inline(always)]
    fn add(&mut self, column: u32, depth: usize, weight: R) {
        let counts = &mut self.counts[column as usize];
        if counts.len() <= depth {
            if counts.is_empty() {
                self.filled.push(column);
            }
            counts.resize(depth + 1, R::default());
        }
        counts[depth] += weight;
    }

    #[inline(never)]
    fn hand_over(&mut self, anchor: Anchor, cell: usize) {
        let (part, mut tally) = (self.counter.part, lock(self.tally));
        for column in self.filled.drain(..) {
            for (depth, count) in self.counts[column as usize].drain(..).enumerate() {
                let length = depth + usize::from(!self.free);
                if part.lengths.contains(length) {
                    let count = count.into_number();
                    (0..=u8::from(part.is_mirrored(anchor)))
                        .for_each(|_| tally.add(length, part.cell(cell, column), &count));
                }
            }
        }
    }

    /// Searches between setting the tables up for a root and putting them back.
    fn search<const AHEAD: bool>(&mut self, root: u32, stack: &mut Stack, watch: &mut Watch) -> Result<()> {
        let (counter, (anchor, cell)) = (self.counter, self.counter.part.anchor(root));
        let (lengths, floor) = (counter.part.lengths, anchor.floor);
        let End::At(target) = anchor.end else {
            return self.walk::<AHEAD>(anchor, cell, stack, watch);
        };
        if counter.forward.lists.arcs_from(anchor.source, floor).len()
            <= counter.part.is_mirrored(anchor).into()
        {
            return Ok(());
        }
        self.distances.measure(&counter.part.graph, anchor, lengths.max, watch)?;
        watch.tick(self.distances.work)?;
        if self.distances.vertices.len() + 1 < lengths.min {
            return Ok(());
        }
        for &vertex in &self.distances.vertices {
            self.deepest[vertex as usize] = lengths.max as u32 - self.distances.remaining(vertex);
        }
        for (vertex, weight) in counter.backward.from(target, floor) {
            if self.deepest[vertex as usize] > 0 {
                self.closing[vertex as usize] = weight;
                if AHEAD {
                    self.announce::<true>(vertex, floor);
                }
            }
        }
        self.walk::<AHEAD>(anchor, cell, stack, watch)?;
        counter.backward.from(target, floor).for_each(|(vertex, _)| self.retire::<AHEAD>(vertex, floor));
        self.distances.vertices.iter().for_each(|&vertex| self.deepest[vertex as usize] = 0);
        Ok(())
    }

    /// The choices on the stack are arcs.
    fn walk<const AHEAD: bool>(
        &mut self,
        anchor: Anchor,
        cell: usize,
        stack: &mut Stack,
        watch: &mut Watch,
    ) -> Result<()> {
        let (counter, floor) = (self.counter, anchor.floor);
        let (lists, mirrored) = (counter.forward.lists, counter.part.is_mirrored(anchor));
        let columns =
            if let Wanted::Rows { columns, .. } = &counter.part.wanted { &columns[..] } else { &[] };
        let last = counter.part.lengths.max - usize::from(!self.free);
        let arcs = |vertex: u32| lists.arcs_from(vertex, floor);
        let choices = |arcs: Range<usize>| arcs.start as u32..arcs.end as u32;
        let step = |path: &[PathVertex<R>], arc: u32| {
            let weight = path.last().map_or_else(R::one, |entry| entry.weight.clone());
            (lists.end(arc as usize), weight * counter.forward.weights.get(arc as usize))
        };

        if stack.is_empty() {
            stack.push(choices(arcs(anchor.source)));
        }
        if mirrored {
            // An undirected cycle is walked only from the earlier of the root's two neighbours.
            let done = arcs(anchor.source).start..stack[0].start as usize + usize::from(stack.len() > 1);
            lists.ends(done).iter().for_each(|&vertex| self.retire::<AHEAD>(vertex, floor));
        }
        self.push::<AHEAD>(anchor.source, R::one(), floor);
        for level in &stack[..stack.len() - 1] {
            let (vertex, weight) = step(&self.path, level.start);
            self.push::<AHEAD>(vertex, weight, floor);
        }

        watch.ready();
        let most_steps = if counter.part.arithmetic.is_exact() { MOST_STEPS } else { MOST_ROUNDED_STEPS };
        let (mut level, mut steps) = (stack.pop().unwrap_or_default(), 0);
        loop {
            if level.is_empty() {
                self.pop::<AHEAD>(floor);
                let Some(above) = stack.pop() else { break };
                level = above.start + 1..above.end;
                continue;
            }
            let depth = self.path.len();
            let (vertex, weight) = step(&self.path, level.start);
            if mirrored && depth == 1 {
                self.retire::<AHEAD>(vertex, floor);
            }
            if (self.deepest[vertex as usize] as usize) < depth {
                level.start += 1;
                continue;
            }
            if watch.wants_pause() {
                stack.push(level);
                (0..depth).for_each(|_| self.pop::<AHEAD>(floor));
                break;
            }
            match columns.get(vertex as usize) {
                Some(&NONE) => {}
                None if self.by_arc.is_some() => {
                    self.add_by_arc(anchor, stack, level.start, vertex, weight.clone())
                }
                Some(&column) => self.add(column, depth, weight.clone()),
                None => self.add(0, depth, weight.clone() * self.closing[vertex as usize].clone()),
            }
            let next = if depth < last { arcs(vertex) } else { 0..0 };
            watch.after_steps(counter.slowdown * (1 + next.len()))?;
            if depth == last {
                level.start += 1;
            } else if AHEAD && depth + 1 == last {
                self.add(0, last, weight * self.ahead[vertex as usize].clone());
                level.start += 1;
            } else if columns.is_empty() && self.by_arc.is_none() && depth + 1 + usize::from(AHEAD) == last {
                self.push::<AHEAD>(vertex, weight.clone(), floor);
                steps += next.len();
                let [closing, ahead] = self.finish::<AHEAD>(next, depth as u32 + 1);
                self.add(0, depth + 1, weight.clone() * closing);
                self.add(0, last, weight * ahead);
                self.pop::<AHEAD>(floor);
                level.start += 1;
            } else {
                self.push::<AHEAD>(vertex, weight, floor);
                stack.push(std::mem::replace(&mut level, choices(next)));
            }
            steps += 1;
            if steps >= most_steps {
                self.hand_over(anchor, cell);
                steps = 0;
            }
        }
        self.hand_over(anchor, cell);
        Ok(())
    }

    /// Adds the cycle that closes after `vertex` to each of its arcs. `arc` leads there from the path.
    fn add_by_arc(&mut self, anchor: Anchor, path: &Stack, arc: u32, vertex: u32, weight: R) {
        let (part, length) = (self.counter.part, path.len() + 2);
        let weight = weight * self.closing[vertex as usize].clone();
        if let Some(by_arc) = &mut self.by_arc
            && !weight.is_zero()
            && part.lengths.contains(length)
        {
            let weight = weight * R::from_count(1 + u64::from(part.is_mirrored(anchor)));
            by_arc.expect(length, 2.0);
            let arcs = path.iter().map(|level| level.start).chain([arc]).map(|arc| arc as usize);
            arcs.chain(part.graph.forward().find(vertex, anchor.source))
                .for_each(|arc| by_arc.add(length, arc, weight.clone()));
        }
    }

    /// The weight of stopping after one of `arcs`, and after one more.
    #[inline(always)]
    fn finish<const AHEAD: bool>(&self, arcs: Range<usize>, depth: u32) -> [R; 2] {
        let (mut closing, mut ahead) = (R::default(), R::default());
        for (vertex, weight) in self.counter.forward.arcs(arcs) {
            // A factor in place of a branch, which could not be predicted.
            let weight = weight * R::from_count((self.deepest[vertex as usize] >= depth).into());
            if AHEAD {
                ahead += weight.clone() * self.ahead[vertex as usize].clone();
            }
            closing += weight * self.closing[vertex as usize].clone();
        }
        [closing, ahead]
    }
}

impl<R: Ring> Worker for Walker<'_, R> {
    fn share(&mut self, root: u32, stack: &Stack, _: &mut Watch) -> Result<f64> {
        Ok(share_of_stack(self.counter.forward.lists, self.counter.part.anchor(root).0, stack))
    }

    fn flush(&mut self) {
        self.by_arc.iter_mut().for_each(ArcTally::hand_over);
    }

    fn work(&mut self, root: u32, stack: &mut Stack, watch: &mut Watch) -> Result<()> {
        if R::MAY_BE_EXACT && can_look_ahead(self.counter.part) {
            self.search::<true>(root, stack, watch)
        } else {
            self.search::<false>(root, stack, watch)
        }
    }
}
