//! A graph with its directions left aside, whose arcs all matrices have their values on.

use std::sync::{Arc, OnceLock};

use super::passes::{Pass, Planes};
use crate::error::Result;
use crate::graph::{Adjacency, Digraph};
use crate::memory;
use crate::poll::Poll;

pub struct WeakGraph {
    graph: Arc<Digraph>,
    /// An undirected graph is its own.
    lists: Option<Adjacency>,
    /// The opposite of each arc.
    opposites: OnceLock<Vec<u32>>,
}

impl WeakGraph {
    pub fn new(graph: &Arc<Digraph>) -> Self {
        Self {
            graph: graph.clone(),
            lists: graph.is_directed().then(|| graph.weak()),
            opposites: OnceLock::new(),
        }
    }

    pub fn lists(&self) -> &Adjacency {
        self.lists.as_ref().unwrap_or(self.graph.forward())
    }

    /// As a pass has them. They are zero where there is no arc, or one of its ends is below the `floor`.
    pub fn weights(&self, pass: Pass, floor: u32, watch: &mut impl Poll) -> Result<Planes> {
        let (lists, forward) = (self.lists(), self.graph.forward());
        let mut planes =
            (0..pass.planes()).map(|_| memory::zeroed(lists.size())).collect::<Result<Planes>>()?;
        for vertex in floor..lists.order() as u32 {
            let mut place = lists.arcs(vertex).start;
            for arc in forward.arcs_from(vertex, floor) {
                while lists.end(place) < forward.end(arc) {
                    place += 1;
                }
                let weight = if forward.is_weighted() { pass.lift(forward.weight(arc)) } else { [1.0, 0.0] };
                planes.iter_mut().zip(weight).for_each(|(plane, part)| plane[place] = part);
                place += 1;
            }
            watch.after_vertex(lists.degree(vertex))?;
        }
        Ok(planes)
    }

    pub fn transposed(&self, planes: &Planes) -> Result<Planes> {
        let opposites = self.opposites.get_or_init(|| self.lists().places_when_transposed(self.lists()));
        planes
            .iter()
            .map(|plane| memory::collected(opposites.iter().map(|&arc| plane[arc as usize])))
            .collect()
    }
}
