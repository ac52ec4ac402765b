//! Reads the entries out of a finished value.

use super::cells::{Cells, Entry};
use super::frame::{Domain, Frame};
use super::panel::Panel;
use crate::engines::algebra::program::node::Rows;
use crate::engines::algebra::program::routine::{Outlet, Place};
use crate::graph::NONE;

/// The vertices that the pins have at present.
#[derive(Clone, Copy)]
pub struct Pinned<'a> {
    /// One each for all but the last.
    pub outer: &'a [u32],
    pub lanes: &'a [u32],
}

/// Each pass finds the same cells in the same order, so zeros are not left out.
pub struct Outflow<'a> {
    pub panel: &'a Panel,
    pub planes: usize,
    pub outlet: Outlet,
    pub pinned: Pinned<'a>,
    pub frame: &'a Frame,
    /// The rows that the last pin runs through, unless it is the first.
    pub lanes_among: Option<Rows>,
}

impl Outflow<'_> {
    pub fn pour(&self, cells: &Cells, entries: &mut Vec<Entry>) {
        let Self {
            outlet: Outlet { label, is_negative, ends, rows }, pinned: Pinned { outer, lanes }, ..
        } = *self;
        let mut put =
            |cell: usize, value| entries.push(Entry { cell, label: label as u32, is_negative, value });
        let domain = self.frame.domain(rows);
        let slot = |domain: &Domain, vertex: u32| {
            Some(domain.slot(vertex)).filter(|&slot| slot != NONE).map(|slot| slot as usize)
        };
        // The earlier end is a pin.
        let side = usize::from(ends[1].is_some() && ends[1] < ends[0]);
        match (ends[side], ends[1 - side]) {
            (None, _) => put(0, self.row(0)),
            (Some(Place::Rows), _) => {
                for (row, &vertex) in domain.vertices.iter().enumerate() {
                    cells.of_vertex(vertex, |cell| put(cell, self.row(row)));
                }
            }
            (Some(Place::Pin(depth)), other) if depth == outer.len() => {
                for (lane, &vertex) in lanes.iter().enumerate() {
                    if other.is_none() {
                        cells.of_vertex(vertex, |cell| put(cell, self.at(0, lane)));
                        continue;
                    }
                    cells.of_pairs(side, vertex, &domain.vertices, |other, cell| {
                        slot(domain, other).inspect(|&row| put(cell, self.at(row, lane)));
                    });
                }
            }
            (Some(Place::Pin(depth)), None) => cells.of_vertex(outer[depth], |cell| put(cell, self.row(0))),
            (Some(Place::Pin(depth)), Some(Place::Rows)) => {
                cells.of_pairs(side, outer[depth], &domain.vertices, |other, cell| {
                    slot(domain, other).inspect(|&row| put(cell, self.row(row)));
                })
            }
            (Some(Place::Pin(depth)), Some(Place::Pin(inner))) if inner < outer.len() => {
                cells.of_pairs(side, outer[depth], &outer[inner..=inner], |other, cell| {
                    (other == outer[inner]).then(|| put(cell, self.row(0)));
                })
            }
            (Some(Place::Pin(depth)), Some(Place::Pin(_))) => {
                let among = self.frame.domain(self.lanes_among.unwrap_or(Rows::All));
                cells.of_pairs(side, outer[depth], lanes, |other, cell| {
                    let lane = among.slot(other).wrapping_sub(among.slot(lanes[0])) as usize;
                    (lane < lanes.len()).then(|| put(cell, self.at(0, lane)));
                })
            }
        }
    }

    #[inline(always)]
    fn at(&self, row: usize, lane: usize) -> [f64; 2] {
        self.parts(|plane| plane[row * self.panel.width + lane])
    }

    /// Summed over the lanes.
    #[inline(always)]
    fn row(&self, row: usize) -> [f64; 2] {
        self.parts(|plane| {
            // Lanes that no vertex has are zero. Four sums at once are quicker than one.
            let quarters = plane[row * self.panel.width..][..self.panel.width].as_chunks::<4>().0;
            quarters
                .iter()
                .fold([0.0; 4], |sums, next| std::array::from_fn(|i| sums[i] + next[i]))
                .iter()
                .sum()
        })
    }

    #[inline(always)]
    fn parts(&self, read: impl Fn(&[f64]) -> f64) -> [f64; 2] {
        [read(self.panel.plane(0)), if self.planes > 1 { read(self.panel.plane(1)) } else { 0.0 }]
    }
}
