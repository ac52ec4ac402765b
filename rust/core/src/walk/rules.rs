//! What marks, times, costs and shortcuts ask of the next arc, and of a result.

use std::ops::Range;

use super::network::{Detour, Network, until};
use super::walker::Walker;

/// The nanoseconds to test an arc, and to find the arcs of a time.
const TEST: usize = 10;
const TIMETABLE: usize = 100;

/// What the conditions remember of a path.
#[derive(Clone, Copy, Default)]
pub(super) struct Record {
    /// The cost so far, and the sum of the negative costs that have not been used.
    cost: i64,
    refunds: i64,
    pub marks: u8,
    /// The length that an isometric cycle has to have, once that is known.
    ring: u32,
}

impl Record {
    pub fn at_root(refunds: i64) -> Self {
        Self { refunds, ..Self::default() }
    }

    #[inline(always)]
    pub fn after(self, network: &Network, arc: u32) -> Self {
        let cost = network.costs.as_ref().map_or(0, |costs| costs.rough[arc as usize]);
        let marks = self.marks | network.marks.get(arc as usize).unwrap_or(&0);
        Self { cost: self.cost + cost, refunds: self.refunds - cost.min(0), marks, ..self }
    }

    /// Whether it is that of a result, whose arcs are given.
    #[inline(always)]
    pub fn is_wanted(self, network: &Network, arcs: impl ExactSizeIterator<Item = u32>) -> bool {
        let edges = arcs.map(|arc| network.edges[arc as usize]);
        self.marks == network.required
            && network
                .costs
                .as_ref()
                .is_none_or(|costs| self.cost <= costs.limit && costs.allow(self.cost, edges))
    }
}

impl Walker {
    /// The record after an arc from the last vertex, unless a condition rules it out.
    #[inline(always)]
    pub(super) fn tested(&mut self, network: &Network, arc: u32, vertex: u32) -> Option<Record> {
        let (steps, depth) = (&self.path.steps, self.path.steps.len());
        let (last, room) = (&steps[depth - 1], (self.lengths.max - depth) as u32);
        let (way, mut record) = ([last.vertex, vertex], self.records[depth - 1].after(network, arc));
        let deadlines =
            network.times.as_ref().and_then(|times| times.deadlines.as_ref()).filter(|_| depth == 1);
        self.searched += TEST;
        let is_in_reach = |detour: &Detour| {
            record.marks & detour.mark != 0 || detour.length(vertex, steps[0].vertex) <= room
        };
        if !network.may_follow(steps, way, arc) || !network.detours.iter().all(is_in_reach) {
            return None;
        }
        if let Some(times) = &network.times {
            let time = times.ranks[arc as usize];
            if let Some(deadlines) = deadlines {
                self.bounds.open_window(network, time + 1..deadlines[arc as usize] + 1, self.searched);
            }
            if !self.bounds.is_in_time(way, room, time) {
                return None;
            }
        }
        if let Some(costs) = &network.costs
            && self.bounds.least_cost(way, room, record.refunds) > costs.limit - record.cost
        {
            return None;
        }
        if let Some(shortcuts) = self.shortcuts.as_mut().filter(|_| self.lengths.max > 2) {
            record.ring = shortcuts
                .admit(network, vertex, depth as u32, record.ring, |place| steps[place as usize].vertex)?;
        }
        Some(record)
    }

    /// What the path, which has an arc, could spare under a limit on the cost.
    pub(super) fn slack(&self, network: &Network) -> i64 {
        let (steps, depth) = (&self.path.steps, self.path.steps.len() - 1);
        let (way, record) = ([steps[depth - 1].vertex, steps[depth].vertex], self.records[depth]);
        let least = self.bounds.least_cost(way, (self.lengths.max - depth) as u32, record.refunds);
        network.costs.as_ref().map_or(0, |costs| (costs.limit - record.cost).saturating_sub(least).max(0))
    }

    /// The arcs that may follow an arc to a vertex.
    #[inline(always)]
    pub(super) fn arcs_after<const BARE: bool>(
        &mut self,
        network: &Network,
        arc: u32,
        vertex: u32,
    ) -> Range<usize> {
        let Some(times) = network.times.as_ref().filter(|_| !BARE) else {
            return network.forward.arcs_from(vertex, self.bounds.floor);
        };
        self.searched += TIMETABLE;
        let later = network.onward[arc as usize] as usize..network.forward.arcs(vertex).end;
        until(&times.ranks, later, self.bounds.window.end)
    }
}
