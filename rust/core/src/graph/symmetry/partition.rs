//! An ordered partition of the vertices, refined until the vertices of a cell all see each cell alike.
//!
//! Nothing here depends on the vertices' numbers. So an automorphism takes one refinement to another, step
//! for step, and two refinements whose traces differ belong to none.

use std::collections::VecDeque;

use crate::bits::mixed;
use crate::error::Result;
use crate::graph::Adjacency;
use crate::poll::Poll;

/// About the nanoseconds for an arc, and for a vertex that is sorted into a new cell.
const ARC: usize = 5;
const VERTEX: usize = 15;

/// Arcs in one direction, with a code for each that stands for that and for its weight.
pub(super) type CodedArcs<'a> = (&'a Adjacency, Vec<u64>);

/// A summary of each step of a refinement.
pub(super) enum Trace<'a> {
    Recorded(&'a mut Vec<u64>),
    Expected(std::slice::Iter<'a, u64>),
}

/// A cell is named by the place of its first member.
pub(super) struct Partition<'a> {
    arcs: &'a [CodedArcs<'a>],
    pub members: Vec<u32>,
    /// By vertex.
    places: Vec<u32>,
    cells: Vec<u32>,
    keys: Vec<u64>,
    /// By cell: the place after its last member, how many of those have a key, and whether it is pending.
    ends: Vec<u32>,
    touched: Vec<u32>,
    is_pending: Vec<bool>,
    /// The cells that have yet to split others.
    pending: VecDeque<u32>,
    /// Every cell but the first, in the order of their making.
    made: Vec<u32>,
    /// About the nanoseconds spent so far.
    pub work: usize,
}

impl<'a> Partition<'a> {
    /// With one cell, which is not empty.
    pub fn new(arcs: &'a [CodedArcs<'a>]) -> Self {
        let order = arcs[0].0.order();
        let (members, zeros) = (Vec::from_iter(0..order as u32), vec![0; order]);
        let mut partition = Self {
            arcs,
            places: members.clone(),
            members,
            cells: zeros.clone(),
            keys: vec![0; order],
            ends: vec![order as u32; order],
            touched: zeros,
            is_pending: vec![false; order],
            pending: VecDeque::new(),
            made: Vec::new(),
            work: 0,
        };
        partition.queue(0);
        partition
    }

    pub fn len(&self) -> usize {
        1 + self.made.len()
    }

    pub fn cell(&self, cell: u32) -> &[u32] {
        &self.members[cell as usize..self.ends[cell as usize] as usize]
    }

    /// The first cell from this one on that has several members.
    pub fn first_large(&self, cell: u32) -> Option<u32> {
        (cell..self.members.len() as u32).find(|&cell| self.ends[cell as usize] > cell + 1)
    }

    /// Gives a vertex a cell to itself.
    pub fn single_out(&mut self, vertex: u32) {
        let cell = self.cells[vertex as usize];
        self.touch(vertex, 1);
        self.split(cell);
    }

    /// Goes back to when it had so many cells.
    pub fn undo(&mut self, cells: usize) {
        while self.len() > cells
            && let Some(cell) = self.made.pop()
        {
            let (earlier, end) =
                (self.cells[self.members[cell as usize - 1] as usize], self.ends[cell as usize]);
            self.members[cell as usize..end as usize]
                .iter()
                .for_each(|&vertex| self.cells[vertex as usize] = earlier);
            self.ends[earlier as usize] = end;
            self.work += (end - cell) as usize;
        }
    }

    /// Returns false if the trace is not as expected, or once there are more than the `most` cells.
    pub fn refine(&mut self, mut trace: Trace, most: usize, watch: &mut impl Poll) -> Result<bool> {
        let (mut splitters, mut touched, mut is_sound) = (Vec::new(), Vec::new(), true);
        while let Some(cell) = self.pending.pop_front() {
            self.is_pending[cell as usize] = false;
            if !is_sound || self.len() == self.members.len() {
                continue;
            }
            let before = self.work;
            splitters.clear();
            splitters.extend_from_slice(self.cell(cell));
            for (lists, codes) in self.arcs {
                for arc in splitters.iter().flat_map(|&vertex| lists.arcs(vertex)) {
                    let own = self.cells[lists.end(arc) as usize];
                    if self.ends[own as usize] > own + 1 {
                        touched.extend((self.touched[own as usize] == 0).then_some(own));
                        self.touch(lists.end(arc), codes[arc.min(codes.len() - 1)]);
                    }
                    self.work += ARC;
                }
            }
            touched.sort_unstable();
            let summary = touched.drain(..).fold(cell.into(), |sum, cell| mixed(sum, self.split(cell)));
            is_sound = self.len() <= most
                && match &mut trace {
                    Trace::Recorded(steps) => {
                        steps.push(summary);
                        true
                    }
                    Trace::Expected(steps) => steps.next() == Some(&summary),
                };
            watch.tick(VERTEX + self.work - before)?;
        }
        Ok(is_sound && !matches!(trace, Trace::Expected(steps) if steps.len() > 0))
    }

    fn queue(&mut self, cell: u32) {
        if !std::mem::replace(&mut self.is_pending[cell as usize], true) {
            self.pending.push_back(cell);
        }
    }

    /// Adds to a vertex's key. Those that have one stand at the end of their cell.
    #[inline]
    fn touch(&mut self, vertex: u32, code: u64) {
        let (cell, place) = (self.cells[vertex as usize] as usize, self.places[vertex as usize]);
        let first = self.ends[cell] - self.touched[cell];
        if place < first {
            let other = self.members[first as usize - 1];
            self.members.swap(place as usize, first as usize - 1);
            (self.places[other as usize], self.places[vertex as usize]) = (place, first - 1);
            (self.touched[cell], self.keys[vertex as usize]) = (self.touched[cell] + 1, 0);
        }
        self.keys[vertex as usize] = self.keys[vertex as usize].wrapping_add(code);
    }

    /// Makes a cell of the members with each key. Returns a summary of them.
    fn split(&mut self, cell: u32) -> u64 {
        let end = self.ends[cell as usize];
        let first = end - std::mem::take(&mut self.touched[cell as usize]);
        let (keys, made) = (&self.keys, self.made.len());
        self.members[first as usize..end as usize].sort_unstable_by_key(|&vertex| keys[vertex as usize]);
        let (mut last, mut key, mut summary) = (cell, None, u64::from(cell));
        for place in first..end {
            let vertex = self.members[place as usize] as usize;
            if key.replace(keys[vertex]) != Some(keys[vertex]) {
                summary = mixed(mixed(summary, keys[vertex]), place.into());
                if place > cell {
                    (self.ends[last as usize], self.ends[place as usize], last) = (place, end, place);
                    self.made.push(place);
                }
            }
            (self.places[vertex], self.cells[vertex]) = (place, last);
        }
        self.work += VERTEX * (end - first) as usize;
        // What the others have split, the largest cannot split further.
        let parts = (made..self.made.len()).map(|own| self.made[own]).chain([cell]);
        let largest =
            if self.is_pending[cell as usize] { None } else { parts.max_by_key(|&own| self.cell(own).len()) };
        for own in made..=self.made.len() {
            let part = self.made.get(own).copied().unwrap_or(cell);
            if Some(part) != largest {
                self.queue(part);
            }
        }
        summary
    }
}
