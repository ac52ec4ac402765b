//! The path of a search, and the vertices that it bars.
//!
//! It bars its own, and for `chordless` their neighbours. A vertex bars those only once it has a successor, which
//! spares most vertices the work. The root of a cycle bars none: its neighbours are the rim, which the cycle can
//! only begin and end with.

use std::ops::Range;

use super::network::Network;

/// What being on the path adds to a vertex's bars.
const ON_PATH: u32 = 1 << 31;

/// A vertex of the path.
#[derive(Clone, Default)]
pub(crate) struct Step {
    pub vertex: u32,
    /// The arc that led to it.
    pub arc: u32,
    /// Its arcs that have not been tried, and the first that it had.
    pub(super) choices: Range<u32>,
    pub(super) first_choice: u32,
    /// One once it bars its neighbours, and until then zero. A successor may have so many bars.
    pub(super) bars: u32,
    /// The vertices at which the path can still stop, or more.
    pub(super) open_ends: u32,
    /// The search's work when it came on the path, as far as the bits go.
    pub(super) since: u32,
}

pub(super) struct Path {
    pub steps: Vec<Step>,
    pub bars: Vec<u32>,
    is_rim: Vec<bool>,
}

impl Path {
    pub fn new(network: &Network) -> Self {
        let is_rim = vec![false; if network.chordless && network.closed { network.order() } else { 0 }];
        Self { steps: Vec::new(), bars: vec![0; network.order()], is_rim }
    }

    #[inline(always)]
    pub fn is_rim(&self, vertex: u32) -> bool {
        self.is_rim.get(vertex as usize) == Some(&true)
    }

    /// Lets the last step bar its vertex.
    #[inline(always)]
    pub fn settle(&mut self) {
        self.steps.last().inspect(|last| self.bars[last.vertex as usize] += ON_PATH);
    }

    /// For `chordless`, lets a step bar its neighbours, unless it has. Returns their number.
    #[inline(always)]
    pub fn bar_neighbours(&mut self, network: &Network, depth: usize) -> usize {
        let step = &mut self.steps[depth];
        if !network.chordless || step.bars > 0 {
            return 0;
        }
        step.bars = 1;
        let neighbours = network.neighbours.of(step.vertex);
        match network.closed && depth == 0 {
            true => neighbours.iter().for_each(|&end| self.is_rim[end as usize] = true),
            false => neighbours.iter().for_each(|&end| self.bars[end as usize] += 1),
        }
        neighbours.len()
    }

    /// Takes off the last step, which has settled.
    #[inline(always)]
    pub fn pop(&mut self, network: &Network) -> Option<Step> {
        let last = self.steps.pop()?;
        self.bars[last.vertex as usize] -= ON_PATH;
        if last.bars > 0 {
            let neighbours = network.neighbours.of(last.vertex);
            match network.closed && self.steps.is_empty() {
                true => neighbours.iter().for_each(|&end| self.is_rim[end as usize] = false),
                false => neighbours.iter().for_each(|&end| self.bars[end as usize] -= 1),
            }
        }
        Some(last)
    }
}
