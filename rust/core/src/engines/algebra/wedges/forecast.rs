//! Predicts the wedges of a graph from a sample of its arcs.

use super::BATCH;
use crate::graph::Digraph;

/// The most arcs that are looked at, and the fewest that each stands for.
const SAMPLE: (usize, usize) = (256, 101);

/// The most ends of a list that are looked at.
const ENDS: usize = 8;

pub struct Census {
    /// Those from a root through earlier vertices, on all sides.
    pub wedges: f64,
    /// The mean number of later neighbours that the end of a wedge has.
    pub later: f64,
    /// The wedges of the root that a wedge has, on average.
    typical: f64,
    /// As many vertices of equal degree would be reached twice as often as those of the graph are.
    crowd: f64,
}

impl Census {
    pub fn new(graph: &Digraph) -> Self {
        let size = graph.forward().size();
        let degree = |vertex| (graph.forward().degree(vertex) + graph.backward().degree(vertex), vertex);
        let arcs = (0..size).step_by(size.div_ceil(SAMPLE.0).max(SAMPLE.1));
        let [mut wedges, mut later, mut typical, mut busy] = [0.0; 4];
        for lists in graph.both_ways() {
            for arc in arcs.clone() {
                let (root, middle) = (lists.tail(arc), lists.end(arc));
                let ends = lists.of(middle).iter().step_by(lists.degree(middle).div_ceil(ENDS).max(1));
                let before = |than: u32| {
                    let earlier = ends.clone().filter(|&&end| degree(end) < degree(than)).count();
                    (earlier * lists.degree(middle)) as f64 / ends.len().max(1) as f64
                };
                let own = if degree(middle) < degree(root) { before(root) } else { 0.0 };
                wedges += own;
                typical += own * own * lists.degree(root) as f64 / 2.0;
                later += lists.degree(middle) as f64 - before(middle);
                busy += lists.degree(middle) as f64;
            }
        }
        let samples = arcs.len().max(1) as f64;
        let mean = |sum: f64| sum / samples / graph.both_ways().count() as f64;
        Self {
            wedges: wedges / samples * size as f64,
            later: mean(later),
            typical: (typical / wedges.max(1.0)).max(1.0),
            crowd: size as f64 / mean(busy).max(1.0),
        }
    }

    /// The vertices that wedges reach, if so many roots go together, summed over all such groups.
    pub fn reached(&self, together: usize) -> f64 {
        let load = self.typical * together as f64 / (2.0 * self.crowd);
        self.wedges * -(-load).exp_m1() / load
    }

    /// Whether the roots of a batch reach the same vertices often enough to be worth a lane each.
    pub fn is_crowded(&self) -> bool {
        2.0 * self.reached(BATCH) < self.reached(1)
    }
}
