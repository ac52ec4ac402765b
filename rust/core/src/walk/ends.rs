//! Where a path may stop: at a target, or one arc before the root of a cycle.

use super::network::{Network, Reading};
use super::path::Step;
use crate::graph::NONE;

pub(super) struct Ends {
    /// For cycles, the arcs into the root by their tails, and each tail once.
    closers: Vec<(u32, u32)>,
    pub tails: Vec<u32>,
    /// Where each tail's arcs begin. For paths it only tells the targets.
    first_closer: Vec<u32>,
}

impl Ends {
    pub fn new(network: &Network) -> Self {
        let is_free = !network.closed && network.targets.is_none();
        let mut first_closer = vec![if is_free { 0 } else { NONE }; network.order()];
        network.targets.iter().flatten().for_each(|&target| first_closer[target as usize] = 0);
        Self { closers: Vec::new(), tails: Vec::new(), first_closer }
    }

    /// Turns to the cycles of a root. Returns the number of arcs into it.
    pub fn close_at(&mut self, network: &Network, root: u32, floor: u32) -> usize {
        self.tails.drain(..).for_each(|tail| self.first_closer[tail as usize] = NONE);
        let arcs = network.backward.arcs_from(root, floor);
        self.closers.clear();
        self.closers.extend(arcs.map(|place| (network.backward.end(place), network.forward_places[place])));
        if network.times.is_some() {
            self.closers.sort_unstable();
        }
        for (place, &(tail, _)) in (0..).zip(&self.closers) {
            if self.first_closer[tail as usize] == NONE {
                self.first_closer[tail as usize] = place;
                self.tails.push(tail);
            }
        }
        self.closers.len()
    }

    #[inline(always)]
    pub fn has(&self, vertex: u32) -> bool {
        self.first_closer[vertex as usize] != NONE
    }

    /// Whether a path of so many arcs from a source may stop at a vertex, in the reading that is walked.
    #[inline(always)]
    pub fn may_stop(&self, network: &Network, source: u32, vertex: u32, length: usize) -> bool {
        let has_twin = match network.reading {
            Reading::FromLesserEnd => true,
            Reading::ByTime => length == 1,
            _ => false,
        };
        self.has(vertex) && (!has_twin || source < vertex)
    }

    /// The arcs to the root from a `tail` that may close a cycle which begins as the `path` does. With times, they
    /// come after an arc and before a time.
    #[inline(always)]
    pub fn closers<const BARE: bool>(
        &self,
        network: &Network,
        path: &[Step],
        tail: u32,
        (after, before): (u32, u32),
    ) -> impl Iterator<Item = u32> {
        let (root, first, times) = (path[0].vertex, &path[1], network.times.as_ref().filter(|_| !BARE));
        let mut closers = self.closers.get(self.first_closer[tail as usize] as usize..).unwrap_or(&[]);
        let time = move |arc: u32| times.map_or(0, |times| times.ranks[arc as usize]);
        if times.is_some() {
            closers =
                &closers[closers.partition_point(|&(own, arc)| own == tail && time(arc) <= time(after))..];
        }
        let edge = move |arc: u32| network.edges[arc as usize];
        let fits = move |&arc: &u32| match network.reading {
            Reading::FromMarkedEdge if !BARE => network.may_follow(path, [tail, root], arc),
            _ if network.directed => true,
            Reading::ByTime if !BARE => tail != first.vertex || root < tail,
            _ => tail > first.vertex || (tail == first.vertex && edge(arc) > edge(first.arc)),
        };
        let in_time =
            closers.iter().take_while(move |&&(own, arc)| own == tail && (BARE || time(arc) < before));
        in_time.map(|&(_, arc)| arc).filter(fits)
    }
}

impl Network {
    /// Whether an arc may be on a cycle that begins as the `path` does, if that has to be with its least marked edge.
    #[inline(always)]
    pub(super) fn may_follow(&self, path: &[Step], [tail, head]: [u32; 2], arc: u32) -> bool {
        if self.reading != Reading::FromMarkedEdge {
            return true;
        }
        let Some(first) = path.get(1) else {
            return self.joins_marked_pair(arc) && (self.directed || tail <= head);
        };
        let [tail, head] = if self.directed { [tail, head] } else { [tail.min(head), tail.max(head)] };
        let edge = |arc: u32| self.edges[arc as usize];
        !self.joins_marked_pair(arc)
            || (tail, head, edge(arc)) > (path[0].vertex, first.vertex, edge(first.arc))
    }
}
