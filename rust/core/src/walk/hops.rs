//! The fewest arcs from each vertex to the end, found one layer at a time.

use super::network::Network;
use crate::graph::NONE;

/// The nanoseconds for a vertex, and for each of its arcs.
const VERTEX: usize = 8;
const ARC: usize = 2;

#[derive(Default)]
pub(super) struct Hops {
    distance: Vec<u32>,
    /// Nearest first. Those from `outermost` on are the last layer.
    reached: Vec<u32>,
    outermost: usize,
    /// No other vertex is nearer than this.
    beyond: u32,
    /// The nanoseconds so far and of the next layer, unless there is none.
    pub price: Option<usize>,
}

impl Hops {
    /// Until it is given ends, every vertex is one.
    pub fn new(order: usize) -> Self {
        Self { distance: vec![NONE; order], ..Self::default() }
    }

    pub fn reset(&mut self, ends: &[u32], network: &Network) {
        self.reached.drain(..).for_each(|vertex| self.distance[vertex as usize] = NONE);
        self.reached.extend(ends);
        ends.iter().for_each(|&end| self.distance[end as usize] = 0);
        (self.outermost, self.beyond) = (0, 1);
        self.price = Some(self.next_layer(network));
    }

    /// No more than the distance.
    #[inline(always)]
    pub fn least(&self, vertex: u32) -> u32 {
        self.distance[vertex as usize].min(self.beyond)
    }

    /// Adds a layer of the vertices from `floor` on. None is needed beyond a `radius`. Returns its nanoseconds.
    pub fn deepen(&mut self, network: &Network, floor: u32, radius: usize) -> usize {
        let (lists, layer, work) =
            (&network.backward, self.outermost..self.reached.len(), self.next_layer(network));
        self.outermost = layer.end;
        for place in layer {
            for &tail in lists.ends(lists.arcs_from(self.reached[place], floor)) {
                if self.distance[tail as usize] == NONE {
                    self.distance[tail as usize] = self.beyond;
                    self.reached.push(tail);
                }
            }
        }
        let is_last = self.outermost == self.reached.len() || self.beyond as usize >= radius;
        self.beyond = if is_last { NONE } else { self.beyond + 1 };
        self.price = self.price.filter(|_| !is_last).map(|price| price + self.next_layer(network));
        work
    }

    fn next_layer(&self, network: &Network) -> usize {
        self.reached[self.outermost..]
            .iter()
            .map(|&vertex| VERTEX + ARC * network.backward.degree(vertex))
            .sum()
    }
}
