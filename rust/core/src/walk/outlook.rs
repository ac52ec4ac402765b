//! The best way to finish from each vertex within each number of arcs, by Bellman and Ford's rounds.
//!
//! It looks at walks, which may repeat a vertex, so it gives a bound. Each vertex also keeps the best way that
//! begins with another neighbour. That rules out stepping straight back, or else a negative edge could be
//! crossed again and again.

use std::ops::Range;

use super::network::Network;
use crate::graph::NONE;

/// The nanoseconds for an arc.
const ARC: usize = 6;

/// Beyond so many rounds or labels, a vertex's latest label is overwritten, which only weakens the bound.
const KEPT: (u32, usize) = (64, 1 << 18);

/// What a way is worth. Less is better.
pub(super) trait Measure {
    /// The nanoseconds for a vertex in a round.
    const VERTEX: usize;

    /// Of having arrived.
    fn at_end(&self) -> i64;

    /// The places in the backward list of a vertex whose arcs may lead to a way of this value.
    fn arcs_into(&self, vertex: u32, value: i64) -> Range<usize>;

    /// The value of an arc and then a way, unless that is of no use.
    fn extended(&self, arc: usize, value: i64) -> Option<i64>;
}

/// Where ways stop.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// A cycle's root, which no way passes.
    Root(u32),
    /// The network's targets.
    Targets,
}

/// What is known of a vertex from one round on.
#[derive(Clone, Copy)]
struct Label {
    round: u32,
    /// The vertex's label before that.
    earlier: u32,
    /// The best way and its next vertex, and the best with another.
    best: i64,
    next: u32,
    second: i64,
}

impl Label {
    #[inline(always)]
    fn avoiding(&self, vertex: u32) -> i64 {
        if self.next == vertex { self.second } else { self.best }
    }
}

#[derive(Default)]
pub(super) struct Outlook {
    /// The last label of each vertex.
    latest: Vec<u32>,
    labels: Vec<Label>,
    reached: Vec<u32>,
    /// The vertices that the last round has improved.
    changed: Vec<u32>,
    is_changed: Vec<bool>,
    /// The labels hold for ways of fewer arcs than this.
    rounds: u32,
    /// The nanoseconds so far and of the next round, unless there is none.
    pub price: Option<usize>,
}

impl Outlook {
    /// Forgets everything. The ends will take so many nanoseconds.
    #[inline]
    pub fn reset(&mut self, price: usize) {
        self.reached.drain(..).for_each(|vertex| self.latest[vertex as usize] = NONE);
        self.changed.drain(..).for_each(|vertex| self.is_changed[vertex as usize] = false);
        self.labels.clear();
        (self.rounds, self.price) = (0, Some(price));
    }

    /// No way of up to `room` arcs is better, from a vertex that was entered from another. `i64::MAX` is none.
    #[inline(always)]
    pub fn least(&self, vertex: u32, from: u32, room: u32) -> Option<i64> {
        if room >= self.rounds {
            return None;
        }
        let mut place = self.latest[vertex as usize];
        while let Some(label) = self.labels.get(place as usize) {
            if label.round <= room {
                return Some(label.avoiding(from));
            }
            place = label.earlier;
        }
        Some(i64::MAX)
    }

    /// Allows one more arc, up to a `radius`. Returns its nanoseconds.
    pub fn deepen<M: Measure>(&mut self, network: &Network, goal: Goal, radius: usize, measure: &M) -> usize {
        let before = self.price.unwrap_or(0);
        let root = if let Goal::Root(root) = goal { root } else { NONE };
        if self.rounds == 0 {
            self.latest.resize(network.order(), NONE);
            self.is_changed.resize(network.order(), false);
            let mut begin = |end: u32| self.offer(end, NONE, measure.at_end());
            match (goal, &network.targets) {
                (Goal::Root(root), _) => begin(root),
                (_, Some(targets)) => targets.iter().copied().for_each(begin),
                (_, None) => (0..network.order() as u32).for_each(begin),
            }
        } else {
            let changed = std::mem::take(&mut self.changed).into_iter().map(|vertex| {
                self.is_changed[vertex as usize] = false;
                (vertex, self.labels[self.latest[vertex as usize] as usize])
            });
            for (vertex, label) in Vec::from_iter(changed) {
                // A cycle of two arcs does step straight back.
                let next = if vertex == root { NONE } else { vertex };
                for place in measure.arcs_into(vertex, label.best) {
                    let (tail, arc) = (network.backward.end(place), network.forward_places[place] as usize);
                    let rest = Some(label.avoiding(tail)).filter(|&rest| rest != i64::MAX && tail != root);
                    if let Some(value) = rest.and_then(|rest| measure.extended(arc, rest)) {
                        self.offer(tail, next, value);
                    }
                }
            }
        }
        let is_last = self.changed.is_empty() || self.rounds as usize >= radius;
        self.rounds = if is_last { NONE } else { self.rounds + 1 };
        let work = |&vertex: &u32| {
            M::VERTEX
                + ARC
                    * measure.arcs_into(vertex, self.labels[self.latest[vertex as usize] as usize].best).len()
        };
        let next: usize = self.changed.iter().map(work).sum();
        self.price = (!is_last).then_some(before + next);
        next
    }

    fn offer(&mut self, vertex: u32, next: u32, value: i64) {
        let place = self.latest[vertex as usize];
        let blank = Label { round: 0, earlier: NONE, best: i64::MAX, next, second: i64::MAX };
        let old = self.labels.get(place as usize).copied().unwrap_or(blank);
        let new = match old.next == next {
            true if value < old.best => Label { best: value, ..old },
            false if value < old.best => Label { best: value, next, second: old.best, ..old },
            false if value < old.second && old.next != NONE => Label { second: value, ..old },
            _ => return,
        };
        let has_room = self.rounds <= KEPT.0 && self.labels.len() < KEPT.1;
        if place == NONE || (has_room && old.round < self.rounds) {
            self.reached.extend((place == NONE).then_some(vertex));
            self.latest[vertex as usize] = self.labels.len() as u32;
            self.labels.push(Label { round: self.rounds, earlier: place, ..new });
        } else {
            self.labels[place as usize] = new;
        }
        if !std::mem::replace(&mut self.is_changed[vertex as usize], true) {
            self.changed.push(vertex);
        }
    }
}
