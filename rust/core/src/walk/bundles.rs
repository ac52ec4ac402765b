//! Counts the ways through parallel edges without walking them.
//!
//! The walker takes the first arc of each bundle that fits. With times that is the earliest, and if any choice
//! of arcs rises then that one does. The ways from those first arcs on are then summed by a recurrence along the
//! path, and shared among the edges by the same recurrence backwards.

use std::ops::Range;

use super::network::Network;
use crate::error::Result;
use crate::graph::NONE;
use crate::ring::Number;
use crate::run::{Poll, Watch};

/// The arcs, or the groups of the level below, that make a group.
const GROUP: usize = 32;

pub(super) struct Siblings {
    /// For each arc, the next one in its list that is parallel to it.
    next: Vec<u32>,
    /// For each arc, one more than the last such arc before it, or zero. Then the least of each group of those,
    /// and so on.
    previous: Vec<Vec<u32>>,
}

impl Siblings {
    /// None if there are no parallel arcs, or if their costs set them apart.
    pub fn new(network: &Network, watch: &mut Watch) -> Result<Option<Self>> {
        let lists = &network.forward;
        if network.costs.is_some() {
            return Ok(None);
        }
        let (mut next, mut previous, mut latest) =
            (vec![NONE; lists.size()], vec![0; lists.size()], vec![NONE; lists.order()]);
        for arcs in (0..lists.order() as u32).map(|tail| lists.arcs(tail)) {
            for arc in arcs.clone() {
                let before = std::mem::replace(&mut latest[lists.end(arc) as usize], arc as u32);
                if arcs.contains(&(before as usize)) {
                    (previous[arc], next[before as usize]) = (before + 1, arc as u32);
                }
            }
            watch.after_vertex(arcs.len())?;
        }
        let has_any = previous.iter().any(|&before| before > 0);
        let coarser = |level: &Vec<u32>| {
            (level.len() > GROUP).then(|| {
                level.chunks(GROUP).map(|group| group.iter().copied().fold(NONE, u32::min)).collect()
            })
        };
        Ok(has_any.then(|| Self { next, previous: std::iter::successors(Some(previous), coarser).collect() }))
    }

    /// The first of some arcs that has no parallel one before it from `floor` on.
    #[inline(always)]
    pub fn first_of_its_bundle(&self, arcs: Range<u32>, floor: u32) -> Option<u32> {
        let (mut arc, mut level, mut size) = (arcs.start as usize, 0, 1);
        while arc < arcs.end as usize {
            if self.previous[level][arc / size] > floor {
                arc += size;
                if arc.is_multiple_of(size * GROUP) && level + 1 < self.previous.len() {
                    (level, size) = (level + 1, size * GROUP);
                }
            } else if level > 0 {
                (level, size) = (level - 1, size / GROUP);
            } else {
                return Some(arc as u32);
            }
        }
        None
    }

    #[inline(always)]
    pub fn next(&self, arc: u32) -> Option<u32> {
        Some(self.next[arc as usize]).filter(|&next| next != NONE)
    }

    /// An arc and those after it.
    pub fn from(&self, arc: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(arc), |&arc| self.next(arc))
    }
}

/// An arc that can take one place of a path.
struct Member {
    edge: u32,
    /// These have to rise along the path, if any do.
    key: u32,
    /// The weight of the ways up to and with it, and of those after it.
    before: Number,
    after: Number,
}

/// The arcs of each place of one path.
#[derive(Default)]
pub(super) struct Ways {
    members: Vec<Member>,
    ends: Vec<usize>,
    must_rise: bool,
}

impl Ways {
    /// The weight of all the ways that some first `arcs` stand for. `weight` gives that of an edge.
    pub fn total<'w>(
        &mut self,
        (network, siblings): (&Network, &Siblings),
        arcs: &[u32],
        weight: impl Fn(u32) -> &'w Number,
    ) -> Number {
        let deadline =
            network.times.as_ref().and_then(|times| Some(times.deadlines.as_ref()?[arcs[0] as usize]));
        // An undirected cycle of two edges takes both from one bundle.
        self.must_rise = network.times.is_some() || (network.closed && !network.directed && arcs.len() == 2);
        self.members.clear();
        self.ends.clear();
        let mut earlier = 0..0;
        for (place, &first) in arcs.iter().enumerate() {
            let (start, mut sum) = (self.members.len(), Number::Small((place == 0).into()));
            // Each first arc has a window of its own.
            let most = if place == 0 && deadline.is_some() { 1 } else { usize::MAX };
            for arc in siblings.from(first).take(most) {
                let edge = network.edges[arc as usize];
                let key = network.times.as_ref().map_or(edge, |times| times.ranks[arc as usize]);
                if deadline.is_some_and(|deadline| key > deadline) {
                    break;
                }
                while !earlier.is_empty() && (!self.must_rise || self.members[earlier.start].key < key) {
                    sum += &self.members[earlier.start].before;
                    earlier.start += 1;
                }
                self.members.push(Member { edge, key, before: &sum * weight(edge), after: Number::ONE });
            }
            earlier = start..self.members.len();
            self.ends.push(earlier.end);
        }
        self.members[earlier].iter().map(|member| member.before.clone()).sum()
    }

    /// After [`Self::total`], each edge with the weight of the ways that use it. An edge may come twice.
    pub fn shares<'w>(&mut self, weight: impl Fn(u32) -> &'w Number) -> impl Iterator<Item = (u32, Number)> {
        for place in (1..self.ends.len()).rev() {
            let (mut later, mut sum) = (self.ends[place - 1]..self.ends[place], Number::ZERO);
            for own in (place.checked_sub(2).map_or(0, |before| self.ends[before])..later.start).rev() {
                while let Some(next) = self.members[later.clone()].last()
                    && (!self.must_rise || next.key > self.members[own].key)
                {
                    sum += &next.after * weight(next.edge);
                    later.end -= 1;
                }
                self.members[own].after = sum.clone();
            }
        }
        self.members.iter().map(|member| (member.edge, &member.before * &member.after))
    }

    /// The arcs of all places.
    pub fn len(&self) -> usize {
        self.members.len()
    }
}
