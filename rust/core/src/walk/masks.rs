//! Takes many steps at once, for a count of what is chordless in a small block.
//!
//! All that the path bars is then one word, and the results at a step are the bits of another. The steps go in the
//! walker's own order, so it takes over wherever they stop.

use num_traits::{AsPrimitive, PrimInt};

use super::network::{Block, Network, Reading};
use super::walker::{Visitor, Walker};

/// The most vertices of a block.
const WIDTH: usize = u128::BITS as usize;

/// The nanoseconds for a step, and for a vertex of a pass.
const STEP: usize = 4;
const VERTEX: usize = 2;

/// How many times as long the same search takes one step at a time.
pub(super) const GAIN: f64 = 5.0;

/// The vertices from one on.
fn from(vertex: u32) -> u128 {
    u128::MAX.checked_shl(vertex).unwrap_or(0)
}

#[derive(Clone, Copy, Default)]
struct Row {
    heads: u128,
    tails: u128,
    neighbours: u128,
}

/// A step's untried successors, the vertices that may follow them, and the path's length with one of them.
#[derive(Clone, Copy, Default)]
struct Fork {
    choices: u128,
    free: u128,
    length: usize,
}

pub(super) struct Masks {
    /// The block's first vertex, from which all are numbered, and its size.
    base: u32,
    order: usize,
    targets: u128,
    rows: [Row; WIDTH],
    /// The vertices that are within each number of arcs of an end.
    near: Vec<u128>,
    forks: [Fork; WIDTH + 1],
    /// By the length of the path: its last vertex, and the results that end there.
    trail: [u8; 2 * WIDTH],
    counts: [u64; 2 * WIDTH],
}

impl Masks {
    pub fn new(network: &Network) -> Option<Box<Self>> {
        (network.chordless && !network.has_rules()).then(|| {
            Box::new(Self {
                base: 0,
                order: 0,
                targets: 0,
                rows: [Row::default(); WIDTH],
                near: Vec::new(),
                forks: [Fork::default(); WIDTH + 1],
                trail: [0; 2 * WIDTH],
                counts: [0; 2 * WIDTH],
            })
        })
    }

    /// Turns to a block. Returns the nanoseconds.
    pub fn cover(&mut self, network: &Network, block: usize) -> usize {
        let Block { vertices, lengths, .. } = &network.blocks[block];
        let order = if vertices.len() <= WIDTH && lengths.max > 2 { vertices.len() } else { 0 };
        if (self.base, self.order) == (vertices.start, order) {
            return 0;
        }
        (self.base, self.order) = (vertices.start, order);
        let set =
            |members: &[u32]| members.iter().fold(0, |set, member| set | 1 << (member - vertices.start));
        let mut work = 0;
        for (row, vertex) in self.rows[..order].iter_mut().zip(vertices.clone()) {
            let lists =
                [&network.forward, &network.backward, &network.neighbours].map(|lists| lists.of(vertex));
            *row = Row { heads: set(lists[0]), tails: set(lists[1]), neighbours: set(lists[2]) };
            work += 3 * (VERTEX + lists[2].len());
        }
        self.targets = network.targets.as_deref().filter(|_| order > 0).map_or(u128::MAX, set);
        work
    }

    /// Finds what is near the `ends` through the vertices that are `inner`. Returns the nanoseconds.
    fn measure(&mut self, ends: u128, inner: u128, radius: usize) -> usize {
        let (mut layer, mut reached, mut work) = (ends, ends, 0);
        self.near.clear();
        self.near.push(0);
        while layer != 0 && self.near.len() <= radius {
            let mut tails = 0;
            while layer != 0 {
                tails |= self.rows[layer.trailing_zeros() as usize].tails;
                layer &= layer - 1;
                work += VERTEX;
            }
            self.near.push(self.near[self.near.len() - 1] | tails);
            layer = tails & inner & !reached;
            reached |= layer;
        }
        work
    }

    /// Counts below the first fork for at most so many steps, with no branch that is hard to predict. Returns the
    /// steps that it took, and the fork at which it stopped, unless it is done. `S` has a bit for each vertex.
    fn count<S: PrimInt + AsPrimitive<u128>>(
        &mut self,
        [ends, inner]: [u128; 2],
        longest: usize,
        most: usize,
    ) -> (usize, Option<Fork>)
    where
        u128: AsPrimitive<S>,
    {
        let word = <u128 as AsPrimitive<S>>::as_;
        let (ends, inner, near) = (word(ends), word(inner), &self.near[..]);
        let (mut open, mut steps) = (usize::from(self.forks[0].choices != 0), 0);
        while open > 0 && steps < most {
            let Fork { choices, free, length } = self.forks[open - 1];
            let (choices, free) = (word(choices), word(free));
            let (vertex, others) =
                (choices.trailing_zeros() as usize % WIDTH, choices & (choices - S::one()));
            self.forks[open - 1].choices = others.as_();
            open -= usize::from(others.is_zero());
            self.trail[length] = vertex as u8;
            let row = &self.rows[vertex];
            let (heads, free) = (word(row.heads) & free, free & !word(row.neighbours));
            self.counts[length + 1] += u64::from((heads & ends).count_ones());
            let choices = heads & inner & word(near[(longest - length - 1).min(near.len() - 1)]);
            self.forks[open] = Fork { choices: choices.as_(), free: free.as_(), length: length + 1 };
            open += usize::from(!choices.is_zero() & !(free & ends).is_zero());
            steps += 1;
        }
        (steps, open.checked_sub(1).map(|last| self.forks[last]))
    }
}

impl Walker {
    /// Whether its masks cover the root's block, and the visitor is content with numbers.
    #[inline(always)]
    pub(super) fn may_stride(&self, visitor: &impl Visitor) -> bool {
        visitor.takes_numbers() && self.masks.as_ref().is_some_and(|masks| masks.order > 0)
    }

    /// Goes through the choices of the last step for about so many nanoseconds. A cycle must have its first arc.
    /// Returns whether any may be left.
    #[inline(never)]
    pub(super) fn stride<const BARE: bool>(
        &mut self,
        network: &Network,
        nanoseconds: usize,
        visitor: &mut impl Visitor,
    ) -> bool {
        let (steps, closing) = (&self.path.steps, usize::from(network.closed));
        let last = &steps[steps.len() - 1];
        let Some(masks) = self.masks.as_deref_mut().filter(|_| !last.choices.is_empty()) else {
            return false;
        };
        let (base, length, longest) = (masks.base, steps.len(), self.lengths.max - closing);
        let local = |vertex: u32| vertex - base;
        let row = |masks: &Masks, vertex: u32| masks.rows[local(vertex) as usize];
        let root = steps[0].vertex;
        let (ends, inner, free) = match network.reading {
            Reading::FromLeastVertex => {
                let least = if network.directed { root } else { steps[1].vertex };
                let Row { tails, neighbours, .. } = row(masks, root);
                (tails & from(local(least) + 1), !neighbours, from(local(root) + 1))
            }
            Reading::FromLesserEnd => (from(local(root) + 1), u128::MAX, u128::MAX),
            _ => (masks.targets, u128::MAX, u128::MAX),
        };
        let free = free & !from(masks.order as u32) & !(1 << local(steps[closing].vertex));
        let free = steps[closing..length - 1]
            .iter()
            .fold(free, |free, step| free & !row(masks, step.vertex).neighbours);
        let [first, end] =
            [last.choices.start, last.choices.end - 1].map(|arc| local(network.forward.end(arc as usize)));
        let mut heads = row(masks, last.vertex).heads & free & from(first) & !from(end + 1);
        let mut free = free & !row(masks, last.vertex).neighbours;

        masks.counts[length] = (heads & ends).count_ones().into();
        self.searched += VERTEX * length + masks.measure(ends & free, inner & free, longest - length);
        let choices = heads & inner & masks.near[masks.near.len() - 1];
        masks.forks[0] = Fork { choices, free, length };
        let count = if masks.order <= 64 { Masks::count::<u64> } else { Masks::count::<u128> };
        let (taken, stop) = count(masks, [ends, inner], longest, nanoseconds / STEP + 1);
        self.searched += STEP * taken;

        // The results that come after the place where it stopped are left to the walker.
        let mut trail = Vec::new();
        if let Some(stop) = stop {
            masks.trail[stop.length] = stop.choices.trailing_zeros() as u8;
            for place in length..=stop.length {
                let vertex = u32::from(masks.trail[place]);
                let later = from(vertex + u32::from(place < stop.length));
                masks.counts[place] -= u64::from((heads & ends & later).count_ones());
                let row = &masks.rows[vertex as usize];
                (heads, free) = (row.heads & free, free & !row.neighbours);
                trail.push(base + vertex);
            }
        }
        for (length, count) in
            masks.counts.iter_mut().enumerate().take(longest.min(length + taken) + 1).skip(length)
        {
            let count = std::mem::take(count);
            if count > 0 && length + closing >= self.lengths.min {
                visitor.visit_many(length + closing, count);
            }
        }
        self.lookahead.start_afresh();
        let arcs = trail.iter().scan(last.vertex, |tail, &head| {
            network.forward.find(std::mem::replace(tail, head), head).map(|arc| arc as u32..u32::MAX)
        });
        self.resume::<BARE>(network, length - 1, &Vec::from_iter(arcs));
        stop.is_some()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use fastrand::Rng;

    use super::super::Step;
    use super::*;
    use crate::conditions::Conditions;
    use crate::graph::Edges;
    use crate::query::Lengths;
    use crate::run::{Limits, Run};

    struct ByLength([u64; 16], bool);

    impl Visitor for ByLength {
        fn visit(&mut self, path: &[Step], _: u32, _: usize) {
            self.0[path.len()] += 1;
        }

        fn takes_numbers(&self) -> bool {
            self.1
        }

        fn visit_many(&mut self, length: usize, count: u64) {
            self.0[length] += count;
        }
    }

    /// Single steps are held to a brute force elsewhere, on graphs in which no stride has to stop.
    #[test]
    fn strides_that_stop_anywhere_count_what_single_steps_do() {
        let (run, mut found) = (&Run::new(Limits::default(), &()), 0);
        for seed in 0..200 {
            let rng = &mut Rng::with_seed(seed);
            let (order, closed, directed) = ([12, 30, 64, 65, 128][rng.usize(..5)], rng.bool(), rng.bool());
            let chords = (0..order * (1 + u32::from(directed))).map(|_| [rng.u32(..order), rng.u32(..order)]);
            let pairs = Vec::from_iter((0..order).map(|tail| [tail, (tail + 1) % order]).chain(chords));
            let [tails, heads] = [0, 1].map(|side| pairs.iter().map(|pair| pair[side]).collect());
            let edges = &Edges { tails, heads, weights: None };
            let graph = &crate::build_graph(order as usize, directed, edges, run).unwrap();
            let mut some =
                || (!closed && rng.bool()).then(|| Vec::from_iter((0..5).map(|_| rng.u32(..order))));
            let conditions = Conditions {
                closed,
                chordless: true,
                sources: some(),
                targets: some(),
                ..Conditions::default()
            };
            let conditions = &conditions.checked(graph, edges).unwrap();
            let lengths = Lengths { min: rng.usize(..6), max: rng.usize(2..if closed { 12 } else { 8 }) };
            let network = Arc::new(Network::new(graph, edges, conditions, lengths, run).unwrap());
            let [single, strided] = [false, true].map(|takes_numbers| {
                let mut counts = ByLength([0; 16], takes_numbers);
                let mut walker = Walker::new(network.clone(), Lengths::ALL);
                for root in 0..network.roots.len() as u32 {
                    walker.begin(root);
                    while !walker.is_done() {
                        walker.advance(rng.usize(1..600), &mut counts);
                        if !walker.is_done() && rng.bool() {
                            let stack = walker.stack();
                            walker.begin(root);
                            walker.resume::<false>(&network, 0, &stack);
                        }
                    }
                }
                counts.0
            });
            assert_eq!(single, strided, "seed {seed}");
            found += single.iter().sum::<u64>();
        }
        assert!(found > 100_000);
    }
}
