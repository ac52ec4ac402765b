//! Gathers consecutive connected sets into lanes.
//!
//! Sets that follow each other share most of their vertices. So a batch works in the one small
//! graph on their union, and each lane masks out the vertices that its set lacks.

use super::lanes::LANES;
use crate::graph::{CUBE, NONE};

/// How many of a cube's free vertices each lane has.
const CUBE_SIZES: [i32; LANES] = {
    let (mut sizes, mut lane) = ([0; 1 << CUBE], 0);
    while lane < LANES {
        sizes[lane] = lane.count_ones() as i32;
        lane += 1;
    }
    sizes
};

/// A vertex of the current set.
struct SetMember {
    vertex: u32,
    /// The first lane whose set has it.
    since: u32,
}

/// For each lane, the size of its set, and the same with its boundary.
#[derive(Clone, PartialEq)]
pub struct Shape {
    pub sizes: [i32; LANES],
    pub reaches: [i32; LANES],
}

impl Default for Shape {
    fn default() -> Self {
        Self { sizes: [0; LANES], reaches: [0; LANES] }
    }
}

#[derive(Default)]
pub struct SetBatch {
    /// The union of the sets. A vertex's position here is its slot.
    pub vertices: Vec<u32>,
    /// Each vertex's slot, or `NONE`.
    pub slots: Vec<u32>,
    /// For each slot, a bit for each lane whose set has the vertex.
    pub lanes_of: Vec<u64>,
    pub shape: Shape,
    /// The number of lanes in use.
    pub len: usize,
    members: Vec<SetMember>,
}

impl SetBatch {
    /// Starts afresh in a graph of `order` vertices.
    pub fn reset(&mut self, order: usize) {
        self.members.clear();
        self.clear();
        self.slots.resize(order, NONE);
    }

    #[inline(always)]
    pub fn enter(&mut self, vertex: u32) {
        self.members.push(SetMember { vertex, since: self.len as u32 });
    }

    #[inline(always)]
    pub fn leave(&mut self) {
        if let Some(member) = self.members.pop() {
            self.mark(member.vertex, self.lanes_since(member.since));
        }
    }

    /// Gives the current set the next lane.
    #[inline(always)]
    pub fn push(&mut self, size: usize, reach: usize) {
        (self.shape.sizes[self.len], self.shape.reaches[self.len]) = (size as i32, reach as i32);
        self.len += 1;
    }

    /// Gives a lane to the current set with each one of `last`.
    #[inline(always)]
    pub fn push_leaves(&mut self, size: usize, reach: usize, last: &[u32]) {
        for (lane, &vertex) in (self.len..).zip(last) {
            (self.shape.sizes[lane % LANES], self.shape.reaches[lane % LANES]) = (size as i32, reach as i32);
            self.mark(vertex, 1 << lane);
        }
        self.len += last.len();
    }

    /// Fills an empty batch with the current set and all its extensions by `free` vertices.
    pub fn push_cube(&mut self, size: usize, reach: usize, free: &[u32; CUBE]) {
        self.len = LANES;
        self.shape.reaches.fill(reach as i32);
        for (lane, lane_size) in self.shape.sizes.iter_mut().enumerate() {
            *lane_size = size as i32 + CUBE_SIZES[lane];
        }
        for (bit, &vertex) in free.iter().enumerate() {
            // The lanes whose number has this bit.
            self.mark(vertex, !(u64::MAX / ((1 << (1 << bit)) + 1)));
        }
    }

    /// Completes the union, after which the batch can be summed.
    pub fn seal(&mut self) {
        for i in 0..self.members.len() {
            let since = std::mem::take(&mut self.members[i].since);
            self.mark(self.members[i].vertex, self.lanes_since(since));
        }
        // Unused lanes have no vertices, so any coefficient will do.
        for lanes in [&mut self.shape.sizes, &mut self.shape.reaches] {
            let first = lanes[0];
            lanes[self.len..].fill(first);
        }
    }

    /// The least size of a set, the greatest, and the greatest reach.
    #[inline(always)]
    pub fn extremes(&self) -> (usize, usize, usize) {
        let (mut smallest, mut largest, mut reach) = (i32::MAX, 0, 0);
        for (&size, &own) in self.shape.sizes.iter().zip(&self.shape.reaches) {
            (smallest, largest, reach) = (smallest.min(size), largest.max(size), reach.max(own));
        }
        (smallest as usize, largest as usize, reach as usize)
    }

    /// Empties the lanes. The current set stays as it is.
    pub fn clear(&mut self) {
        self.vertices.drain(..).for_each(|v| self.slots[v as usize] = NONE);
        self.lanes_of.clear();
        self.len = 0;
    }

    #[inline(always)]
    fn lanes_since(&self, lane: u32) -> u64 {
        u64::MAX.unbounded_shl(lane) & !u64::MAX.unbounded_shl(self.len as u32)
    }

    /// Puts a vertex into the sets of some lanes.
    #[inline(always)]
    pub fn mark(&mut self, vertex: u32, lanes: u64) {
        let slot = &mut self.slots[vertex as usize];
        if let Some(marked) = self.lanes_of.get_mut(*slot as usize) {
            *marked |= lanes;
        } else if lanes != 0 {
            *slot = self.vertices.len() as u32;
            self.vertices.push(vertex);
            self.lanes_of.push(lanes);
        }
    }
}
