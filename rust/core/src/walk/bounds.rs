//! What it takes at least to finish from a vertex: in arcs, in cost and in time.

use std::ops::Range;

use super::hops::Hops;
use super::network::{Block, Network, during};
use super::outlook::{Goal, Measure, Outlook};
use crate::graph::NONE;
use crate::query::Lengths;

/// The sum of the costs, or of their positive parts.
struct Cost<'a> {
    network: &'a Network,
    rough: &'a [i64],
    least_edge: i64,
    /// A dearer way fits no path.
    dearest: i64,
    floor: u32,
}

impl Measure for Cost<'_> {
    const VERTEX: usize = 40;

    fn at_end(&self) -> i64 {
        0
    }

    fn arcs_into(&self, vertex: u32, _: i64) -> Range<usize> {
        self.network.backward.arcs_from(vertex, self.floor)
    }

    fn extended(&self, arc: usize, value: i64) -> Option<i64> {
        Some(value + self.rough[arc].max(self.least_edge)).filter(|&cost| cost <= self.dearest)
    }
}

/// The time of leaving, negated so that the latest is the least.
struct Departure<'a> {
    network: &'a Network,
    ranks: &'a [u32],
    window: Range<u32>,
}

impl Measure for Departure<'_> {
    const VERTEX: usize = 600;

    fn at_end(&self) -> i64 {
        -i64::from(self.window.end)
    }

    fn arcs_into(&self, vertex: u32, value: i64) -> Range<usize> {
        during(&self.network.arrivals, self.network.backward.arcs(vertex), self.window.start..(-value) as u32)
    }

    fn extended(&self, arc: usize, value: i64) -> Option<i64> {
        Some(-i64::from(self.ranks[arc])).filter(|&departure| departure > value)
    }
}

/// The negative costs of a block.
#[derive(Clone, Copy, Default)]
pub(super) struct Refunds {
    pub sum: i64,
    least: i64,
}

impl Refunds {
    fn of(block: &Block, network: &Network, rough: &[i64]) -> Self {
        let lists = &network.forward;
        let arcs = block.vertices.clone().flat_map(|tail| lists.arcs(tail).map(move |arc| (tail, arc)));
        let edges = arcs.filter(|&(tail, arc)| network.directed || tail <= lists.end(arc));
        edges.map(|(_, arc)| rough[arc].min(0)).fold(Self::default(), |all, cost| Self {
            // So much that no path can use it up.
            sum: (all.sum + cost).max(i64::MIN / 2),
            least: all.least.min(cost),
        })
    }

    /// The least that so many arcs can add, of which the negative ones come to `left`.
    #[inline(always)]
    fn within(self, left: i64, room: u32) -> i64 {
        left.max(self.least * i64::from(room))
    }
}

pub(super) struct Bounds {
    pub hops: Hops,
    /// Of the costs, and if some are negative of their positive parts too. A negative cycle spoils the first,
    /// and many negative edges the second.
    costs: [Outlook; 2],
    departures: Outlook,
    pub refunds: Refunds,
    block: usize,
    goal: Goal,
    pub floor: u32,
    radius: usize,
    /// The times of the arcs after the first.
    pub window: Range<u32>,
    /// The search's work when the goal was set, and when the window was.
    since: [usize; 2],
}

impl Bounds {
    pub fn new(network: &Network) -> Self {
        Self {
            hops: Hops::new(network.order()),
            costs: Default::default(),
            departures: Outlook::default(),
            refunds: Refunds::default(),
            block: usize::MAX,
            goal: Goal::Targets,
            floor: 0,
            radius: 0,
            window: 0..NONE,
            since: [0; 2],
        }
    }

    /// Turns to a root, once the search has done so much `work`. The roots of paths all have one goal.
    pub fn aim(
        &mut self,
        network: &Network,
        block: usize,
        (root, floor): (u32, u32),
        work: usize,
        lengths: Lengths,
    ) {
        let is_new = std::mem::replace(&mut self.block, block) != block;
        if let Some(costs) = network.costs.as_ref().filter(|_| is_new) {
            self.refunds = Refunds::of(&network.blocks[block], network, &costs.rough);
        }
        if !is_new && !network.closed {
            return;
        }
        self.goal = if network.closed { Goal::Root(root) } else { Goal::Targets };
        (self.floor, self.radius, self.since) = (floor, lengths.max - 1, [work; 2]);
        let (own, has_refunds) = ([root], self.refunds.sum < 0);
        let ends = if network.closed { Some(&own[..]) } else { network.targets.as_deref() };
        ends.inspect(|ends| self.hops.reset(ends, network));
        if network.costs.is_some() {
            let are_needed = [ends.is_some() || has_refunds, ends.is_some() && has_refunds];
            for (outlook, is_needed) in self.costs.iter_mut().zip(are_needed) {
                outlook.reset(Cost::VERTEX * ends.map_or(network.order(), <[_]>::len));
                outlook.price = outlook.price.filter(|_| is_needed);
            }
        }
        if network.times.is_some() {
            self.open_window(network, 0..NONE, work);
        }
    }

    #[inline]
    pub fn open_window(&mut self, network: &Network, mut window: Range<u32>, work: usize) {
        if let Goal::Root(root) = self.goal {
            let last_arrival = network.arrivals[network.backward.arcs(root)].last();
            window.end = window.end.min(last_arrival.map_or(0, |&time| time + 1));
        }
        (self.window, self.since[1]) = (window, work);
        let ends = if network.closed { Some(1) } else { network.targets.as_ref().map(Vec::len) };
        ends.inspect(|&ends| self.departures.reset(Departure::VERTEX * ends));
    }

    /// No way to finish from a vertex costs less, with negative costs of `left` still unused.
    #[inline(always)]
    pub fn least_cost(&self, [from, vertex]: [u32; 2], room: u32, left: i64) -> i64 {
        let refund = self.refunds.within(left, room);
        let [signed, positive] = self.costs.each_ref().map(|outlook| outlook.least(vertex, from, room));
        signed.unwrap_or(refund).max(positive.unwrap_or(0) + refund)
    }

    /// Whether a vertex that is entered at a time can still be left.
    #[inline(always)]
    pub fn is_in_time(&self, [from, vertex]: [u32; 2], room: u32, time: u32) -> bool {
        self.departures.least(vertex, from, room).is_none_or(|departure| departure < -i64::from(time))
    }

    /// Measures on, for as long as the search's `work` pays for. Returns about the nanoseconds.
    pub fn catch_up(&mut self, network: &Network, work: usize) -> usize {
        let Self { goal, floor, radius, .. } = *self;
        let is_paid = |price: Option<usize>, since: usize| price.is_some_and(|price| price <= work - since);
        let mut spent = 0;
        // Times mostly rule out more than distances do.
        let thrift = if network.times.is_some() { 8 } else { 1 };
        while is_paid(self.hops.price.map(|price| thrift * price), self.since[0]) {
            spent += self.hops.deepen(network, (floor, radius));
        }
        if let Some(costs) = &network.costs {
            let dearest = costs.limit - self.refunds.within(self.refunds.sum, radius as u32 + 1);
            for (outlook, least_edge) in self.costs.iter_mut().zip([i64::MIN, 0]) {
                let measure = Cost { network, rough: &costs.rough, least_edge, dearest, floor };
                while is_paid(outlook.price, self.since[0]) {
                    spent += outlook.deepen(network, goal, radius, &measure);
                }
            }
        }
        if let Some(times) = &network.times {
            let measure = Departure { network, ranks: &times.ranks, window: self.window.clone() };
            while is_paid(self.departures.price, self.since[1]) {
                spent += self.departures.deepen(network, goal, radius, &measure);
            }
        }
        spent
    }
}
