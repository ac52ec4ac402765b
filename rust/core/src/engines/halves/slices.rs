//! Layers that have no room are done in slices, between which the work can pause and be shared.
//!
//! Each cut adds three levels to a stack: one choice for the depth at which it was made, one for the number
//! of slices, and then those that remain. So a stack means the same whatever the room is later.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::run::{Stack, Watch};

/// Each cut keeps layers in memory and a frame on the stack. No run that needs this many ends.
const MOST_CUTS: usize = 200;

/// A layer's rows, in slices.
#[derive(Clone)]
pub struct Cut {
    depth: u32,
    slices: u32,
    left: Range<u32>,
}

impl Cut {
    pub fn new(depth: usize, slices: usize) -> Self {
        Self { depth: depth as u32, slices: slices as u32, left: 0..slices as u32 }
    }
}

type SliceWork<'a> = dyn FnMut(Range<usize>, &mut Slices, &mut Watch) -> Result<()> + 'a;

/// A place among the slices.
#[derive(Default)]
pub struct Slices {
    may_pause: bool,
    /// The cuts that lead back to the place, from the innermost. After a pause they lead to the new one.
    way: Vec<Cut>,
    is_paused: bool,
    /// The cuts that the work is inside.
    nested: usize,
}

impl Slices {
    /// At the place that some levels of a stack name, or without any at the start.
    pub fn at(levels: &[Range<u32>]) -> Self {
        let cut = |[depth, slices, left]: &[Range<u32>; 3]| Cut {
            depth: depth.start,
            slices: slices.start,
            left: left.clone(),
        };
        Self { may_pause: true, way: levels.as_chunks().0.iter().rev().map(cut).collect(), ..Self::default() }
    }

    /// The levels that name what is left. There are none if all is done.
    pub fn levels(&self) -> Stack {
        let way = self.way.iter().rev().filter(|_| self.is_paused);
        way.flat_map(|cut| [cut.depth..cut.depth + 1, cut.slices..cut.slices + 1, cut.left.clone()]).collect()
    }

    /// The share of the work that is left.
    pub fn share(&self) -> f64 {
        self.way.iter().fold(1.0, |first, cut| (cut.left.len() as f64 - 1.0 + first) / f64::from(cut.slices))
    }

    /// Whether the layers are only being grown back to a cut. All that they give has been counted.
    pub fn is_returning(&self) -> bool {
        !self.way.is_empty()
    }

    /// On the way back, layers take the room that they had before.
    pub fn room(&self, room: usize) -> usize {
        if self.is_returning() { usize::MAX } else { room }
    }

    /// The cut that was made at this depth.
    pub fn earlier_cut(&mut self, depth: usize, watch: &mut Watch) -> Option<Cut> {
        let cut = self.way.pop_if(|cut| cut.depth as usize == depth)?;
        if !self.is_returning() {
            watch.ready();
        }
        Some(cut)
    }

    /// Does the `work` on each remaining slice of so many rows, unless the watch wants a pause.
    pub fn each(&mut self, cut: Cut, rows: usize, watch: &mut Watch, work: &mut SliceWork) -> Result<()> {
        if self.nested == MOST_CUTS {
            return Err(Error::Memory(
                "the half-paths are too many to hold even in slices. Lower max_length.".into(),
            ));
        }
        self.nested += 1;
        for slice in cut.left.clone() {
            self.is_paused = self.may_pause && slice > cut.left.start && watch.wants_pause();
            if !self.is_paused {
                let [start, end] =
                    [slice, slice + 1].map(|slice| rows * slice as usize / cut.slices as usize);
                work(start..end, self, watch)?;
            }
            if self.is_paused {
                self.way.push(Cut { left: slice..cut.left.end, ..cut });
                break;
            }
        }
        self.nested -= 1;
        Ok(())
    }
}
