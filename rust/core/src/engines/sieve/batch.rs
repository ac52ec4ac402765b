//! Gathers consecutive connected sets into lanes.
//!
//! Sets that follow each other share most of their vertices. So a batch works in the one small
//! graph on their union, and each lane masks out the vertices that its set lacks.

use super::lanes::LANES;
use crate::graph::NONE;

/// A vertex of the current set.
struct Member {
    vertex: u32,
    /// The first lane whose set has it.
    since: u32,
}

#[derive(Default)]
pub struct Batch {
    /// The union of the sets. A vertex's position here is its slot.
    pub vertices: Vec<u32>,
    /// Each vertex's slot, or `NONE`.
    pub slots: Vec<u32>,
    /// For each slot, a bit for each lane whose set has the vertex.
    pub lanes_of: Vec<u32>,
    pub sizes: [u32; LANES],
    pub boundaries: [u32; LANES],
    /// The number of lanes in use.
    pub len: usize,
    members: Vec<Member>,
}

impl Batch {
    /// Starts afresh in a graph of `order` vertices.
    pub fn reset(&mut self, order: usize) {
        self.members.clear();
        self.clear();
        self.slots.resize(order, NONE);
    }

    #[inline(always)]
    pub fn enter(&mut self, vertex: u32) {
        self.members.push(Member { vertex, since: self.len as u32 });
    }

    #[inline(always)]
    pub fn leave(&mut self) {
        if let Some(member) = self.members.pop() {
            self.mark(member.vertex, member.since);
        }
    }

    /// Gives the current set the next lane.
    #[inline(always)]
    pub fn push(&mut self, size: usize, boundary: usize) {
        (self.sizes[self.len], self.boundaries[self.len]) = (size as u32, boundary as u32);
        self.len += 1;
    }

    /// Completes the union, after which the batch can be summed.
    pub fn seal(&mut self) {
        for i in 0..self.members.len() {
            let since = std::mem::take(&mut self.members[i].since);
            self.mark(self.members[i].vertex, since);
        }
    }

    /// Empties the lanes. The current set stays as it is.
    pub fn clear(&mut self) {
        self.vertices.drain(..).for_each(|v| self.slots[v as usize] = NONE);
        self.lanes_of.clear();
        self.len = 0;
    }

    #[inline(always)]
    fn mark(&mut self, vertex: u32, since: u32) {
        let lanes = ((1u64 << self.len) - (1u64 << since)) as u32;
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
