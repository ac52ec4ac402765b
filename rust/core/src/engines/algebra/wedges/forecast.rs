//! Predicts the wedges of a graph from a sample of its arcs.

use super::BATCH;
use crate::graph::Digraph;

/// The arcs that are looked at.
const SAMPLE: usize = 256;

/// The ranks at which the work so far is noted, as shares of all.
pub const KNOTS: [f64; 6] = [0.5, 0.75, 0.875, 0.95, 0.98, 0.995];

pub struct Census {
    /// Those from a root through earlier vertices, on all sides.
    pub wedges: f64,
    /// The mean number of later neighbours that the end of a wedge has.
    pub later: f64,
    /// As many vertices of equal degree would be reached twice as often as those of the graph are.
    crowd: f64,
    roots: f64,
}

impl Census {
    pub fn new(graph: &Digraph) -> Self {
        let (order, size) = (graph.order(), graph.forward().size());
        let degree = |vertex| (graph.forward().degree(vertex) + graph.backward().degree(vertex), vertex);
        let sides = &[graph.forward(), graph.backward()][..1 + usize::from(graph.is_directed())];
        let arcs = (0..size).step_by(size.div_ceil(SAMPLE).max(1));
        let (mut wedges, mut later, mut busy, samples) = (0.0, 0.0, 0.0, arcs.len().max(1) as f64);
        for lists in sides {
            for arc in arcs.clone() {
                let (root, middle) = (lists.tail(arc), lists.end(arc));
                // Long lists are sampled too.
                let ends = lists.of(middle).iter().step_by(lists.degree(middle).div_ceil(16).max(1));
                let share = |than: u32| {
                    let before = ends.clone().filter(|&&end| degree(end) < degree(than)).count();
                    before as f64 / ends.len().max(1) as f64
                };
                let own = lists.degree(middle) as f64;
                wedges += if degree(middle) < degree(root) { own * share(root) } else { 0.0 };
                (later, busy) = (later + own * (1.0 - share(middle)), busy + own);
            }
        }
        let mean = |sum: f64| sum / samples / sides.len() as f64;
        let crowd = size as f64 / mean(busy).max(1.0);
        Self {
            wedges: wedges / samples * size as f64,
            later: mean(later),
            crowd,
            roots: order as f64 * sides.len() as f64,
        }
    }

    /// The vertices that wedges reach, if so many roots go together, summed over all such groups.
    pub fn reached(&self, together: usize) -> f64 {
        // Most wedges belong to few roots.
        let groups = (self.roots / together as f64).min(4.0 * self.crowd).max(1.0);
        let room = 2.0 * self.crowd;
        groups * room * -(-self.wedges / groups / room).exp_m1()
    }

    /// Whether the roots of a batch reach the same vertices often enough to be worth a lane each.
    pub fn is_crowded(&self) -> bool {
        self.wedges / self.roots * BATCH as f64 > self.crowd / 8.0
    }
}
