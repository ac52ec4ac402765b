//! The vertices that panels have rows for, around the vertices that the first pin has taken.

use crate::engines::algebra::program::node::Rows;
use crate::error::Result;
use crate::graph::{Adjacency, NONE};
use crate::poll::Poll;

/// With more than these shares of the graph, the near and the far vertices are taken to be all of it.
/// Its matrices then serve as they are.
pub const MOST_NEAR: f64 = 0.7;
pub const MOST_FAR: f64 = 0.3;

/// Some vertices, each with the row that it has.
pub struct Domain {
    pub vertices: Vec<u32>,
    slots: Vec<u32>,
}

impl Domain {
    fn empty(order: usize) -> Self {
        Self { vertices: Vec::new(), slots: vec![NONE; order] }
    }

    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    /// If so, each vertex has the row of its own number.
    pub fn is_all(&self) -> bool {
        self.len() == self.slots.len()
    }

    /// A vertex's row, or `NONE`.
    #[inline(always)]
    pub fn slot(&self, vertex: u32) -> u32 {
        self.slots[vertex as usize]
    }

    /// Turns to a ball, unless that has more than a `share` of all vertices.
    fn focus(&mut self, neighbours: &Adjacency, centres: &[u32], radius: usize, share: f64) -> (bool, usize) {
        self.vertices.drain(..).for_each(|vertex| self.slots[vertex as usize] = NONE);
        let most = (share * neighbours.order() as f64) as usize;
        self.admit(centres);
        let (mut rim, mut arcs) = (0, 0);
        for _ in 0..radius {
            for slot in std::mem::replace(&mut rim, self.len())..rim {
                if self.len() > most {
                    break;
                }
                arcs += neighbours.degree(self.vertices[slot]);
                self.admit(neighbours.of(self.vertices[slot]));
            }
        }
        (self.len() <= most, arcs)
    }

    fn admit(&mut self, vertices: &[u32]) {
        for &vertex in vertices {
            if self.slots[vertex as usize] == NONE {
                self.slots[vertex as usize] = self.vertices.len() as u32;
                self.vertices.push(vertex);
            }
        }
    }
}

pub struct Frame {
    near: Domain,
    far: Domain,
    all: Domain,
    /// Whether the near vertices are fewer than all, and the far ones.
    is_partial: [bool; 2],
}

impl Frame {
    pub fn new(order: usize) -> Self {
        let every = Vec::from_iter(0..order as u32);
        let all = Domain { vertices: every.clone(), slots: every };
        Self { near: Domain::empty(order), far: Domain::empty(order), all, is_partial: [false; 2] }
    }

    pub fn focus(
        &mut self,
        neighbours: &Adjacency,
        centres: &[u32],
        radius: usize,
        watch: &mut impl Poll,
    ) -> Result<()> {
        let (has_near, mut arcs) = self.near.focus(neighbours, centres, 1, MOST_NEAR);
        self.is_partial = [has_near, false];
        if has_near {
            (self.is_partial[1], arcs) = self.far.focus(neighbours, centres, radius.max(1), MOST_FAR);
        }
        watch.after_vertex(arcs)
    }

    pub fn domain(&self, rows: Rows) -> &Domain {
        match (rows, self.is_partial) {
            (Rows::Near, [true, _]) => &self.near,
            (Rows::Far, [_, true]) => &self.far,
            _ => &self.all,
        }
    }

    pub fn height(&self, rows: Rows) -> usize {
        if rows == Rows::One { 1 } else { self.domain(rows).len() }
    }
}
