//! The fewest arcs from each vertex to the end.
//!
//! They are first found for a whole root, a layer at a time, and then ignore the path. Where the searches below
//! a depth have lately taken many times as long as that did, they are found again around the path.

use super::network::Network;
use crate::graph::{Adjacency, NONE};

/// The nanoseconds for a vertex, and for each of its arcs.
const VERTEX: usize = 8;
const ARC: usize = 2;

/// They are found again for a search that is expected to take this many times as long as that.
const WORTH: usize = 2;

/// It also has to be shorter than that of the last time by this factor, so that few tables are in use at once.
const NARROWER: u32 = 3;

#[derive(Default)]
struct Table {
    distance: Vec<u32>,
    /// Nearest first. Those from `outermost` on are the last layer.
    reached: Vec<u32>,
    outermost: usize,
    /// No other vertex is nearer than this.
    beyond: u32,
    /// The depth of the path that it goes around, and the nanoseconds that were expected below that.
    depth: usize,
    expected: u32,
}

impl Table {
    fn start(&mut self, order: usize, ends: impl Iterator<Item = u32>, distance: u32) {
        self.distance.resize(order, NONE);
        self.reached.drain(..).for_each(|vertex| self.distance[vertex as usize] = NONE);
        self.reached.extend(ends);
        self.reached.iter().for_each(|&end| self.distance[end as usize] = distance);
        (self.outermost, self.beyond) = (0, distance + 1);
    }

    /// Adds a layer of the vertices from `floor` on that it `admits`, beyond those that it `passes`. None is needed
    /// beyond a `radius`. Returns its nanoseconds.
    fn deepen(
        &mut self,
        lists: &Adjacency,
        (floor, radius): (u32, usize),
        (admits, passes): &(impl Fn(u32) -> bool, impl Fn(u32) -> bool),
    ) -> usize {
        let (layer, mut work) = (self.outermost..self.reached.len(), 0);
        self.outermost = layer.end;
        for place in layer {
            let vertex = self.reached[place];
            let tails = if passes(vertex) { lists.ends(lists.arcs_from(vertex, floor)) } else { &[] };
            for &tail in tails {
                if self.distance[tail as usize] == NONE && admits(tail) {
                    self.distance[tail as usize] = self.beyond;
                    self.reached.push(tail);
                }
            }
            work += VERTEX + ARC * tails.len();
        }
        let is_last = self.outermost == self.reached.len() || self.beyond as usize >= radius;
        self.beyond = if is_last { NONE } else { self.beyond + 1 };
        work
    }

    fn next_layer(&self, lists: &Adjacency) -> usize {
        self.reached[self.outermost..].iter().map(|&vertex| VERTEX + ARC * lists.degree(vertex)).sum()
    }
}

#[derive(Default)]
pub(super) struct Hops {
    /// The table in use, those that it stands in for, and some whose memory can be used again.
    table: Table,
    wider: Vec<Table>,
    spare: Vec<Table>,
    /// For the root's table, the nanoseconds so far, and with the next layer unless there is none.
    spent: usize,
    pub price: Option<usize>,
    /// The nanoseconds below each depth, of late, and the least that are worth a table.
    below: Vec<u32>,
    worth: u32,
}

impl Hops {
    /// Until it is given ends, every vertex is one.
    pub fn new(order: usize) -> Self {
        let table = Table { distance: vec![NONE; order], expected: NONE, ..Table::default() };
        Self { table, worth: NONE, ..Self::default() }
    }

    /// The path must be empty.
    pub fn reset(&mut self, ends: &[u32], network: &Network) {
        self.table.start(network.order(), ends.iter().copied(), 0);
        (self.spent, self.price, self.worth) = (0, Some(self.table.next_layer(&network.backward)), NONE);
    }

    /// The distances that are known, and one that all the others have at least.
    #[inline(always)]
    pub fn table(&self) -> (&[u32], u32) {
        (&self.table.distance, self.table.beyond)
    }

    /// No more than the distance.
    #[inline(always)]
    pub fn least(&self, vertex: u32) -> u32 {
        self.table.distance[vertex as usize].min(self.table.beyond)
    }

    /// Adds a layer to the root's table. Returns its nanoseconds.
    pub fn deepen(&mut self, network: &Network, extent: (u32, usize)) -> usize {
        let work = self.table.deepen(&network.backward, extent, &(|_| true, |_| true));
        self.spent += work;
        self.price =
            (self.table.beyond != NONE).then(|| self.spent + self.table.next_layer(&network.backward));
        // Arcs that are in the way only for a time are left to the bound on times.
        if self.price.is_none() && network.times.is_none() {
            self.worth = u32::try_from(WORTH * self.spent).unwrap_or(NONE);
        }
        work
    }

    /// The nanoseconds of a new table, if the root's is whole.
    pub fn cost_of_narrowing(&self) -> Option<usize> {
        (self.worth != NONE).then_some(self.spent)
    }

    #[inline(always)]
    pub fn is_worth_narrowing(&self, depth: usize) -> bool {
        self.below
            .get(depth)
            .is_some_and(|&below| below > self.worth && below < self.table.expected / NARROWER)
    }

    /// Makes a table for all that follows the path at a depth. For cycles the `ends` are one arc from the root. Returns
    /// its nanoseconds.
    pub fn narrow(
        &mut self,
        network: &Network,
        depth: usize,
        ends: impl Iterator<Item = u32>,
        extent: (u32, usize),
        roles: (impl Fn(u32) -> bool, impl Fn(u32) -> bool),
    ) -> usize {
        let (mut table, mut work) = (self.spare.pop().unwrap_or_default(), 0);
        table.start(network.order(), ends, network.closed.into());
        (table.depth, table.expected) = (depth, self.below.get(depth).copied().unwrap_or(0));
        while table.beyond != NONE {
            work += table.deepen(&network.backward, extent, &roles);
        }
        let wider = std::mem::replace(&mut self.table, table);
        if wider.depth == depth { &mut self.spare } else { &mut self.wider }.push(wider);
        work
    }

    /// Hears that the vertex at a depth has left the path after so many nanoseconds.
    #[inline(always)]
    pub fn leave(&mut self, depth: usize, nanoseconds: u32) {
        if self.below.len() <= depth {
            self.below.resize(depth + 1, 0);
        }
        self.below[depth] = self.below[depth] - self.below[depth] / 4 + nanoseconds / 4;
        if depth == self.table.depth
            && let Some(wider) = self.wider.pop()
        {
            self.spare.push(std::mem::replace(&mut self.table, wider));
        }
    }
}
