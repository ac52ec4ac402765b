//! The walks that never step straight back, between the two ends of each edge.

use std::sync::Mutex;

use crate::error::Result;
use crate::graph::{Digraph, sides};
use crate::memory;
use crate::part::Part;
use crate::ring::Number;
use crate::run::{Counter, Poll, Stack, Watch, Worker, lock};
use crate::simd::{Level, dispatch};
use crate::tally::Tally;

/// The vertices that one root stands for.
const LANES: usize = 16;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Lanes([i64; LANES]);

/// Vertices that touch every edge.
pub struct Cover {
    /// The first class is the cover. If there is a second, every edge joins the two.
    pub classes: Vec<Vec<u32>>,
}

impl Cover {
    pub fn new(graph: &Digraph) -> Self {
        let vertices = 0..graph.order() as u32;
        let Some(sides) = sides(graph) else { return Self { classes: vec![vertices.collect()] } };
        let (first, second): (Vec<_>, Vec<_>) = vertices.partition(|&vertex| sides[vertex as usize]);
        Self { classes: if second.len() < first.len() { vec![second, first] } else { vec![first, second] } }
    }

    pub fn roots(&self) -> u32 {
        self.classes[0].len().div_ceil(LANES) as u32
    }
}

pub struct Recurrence<'a> {
    part: &'a Part,
    cover: Cover,
    /// By arc, unless all are 1.
    signs: Vec<i64>,
}

impl<'a> Recurrence<'a> {
    pub fn new(part: &'a Part) -> Result<Self> {
        let lists = part.graph.forward();
        let arcs = 0..if lists.is_weighted() { lists.size() } else { 0 };
        let signs = memory::collected(arcs.map(|arc| lists.weight(arc).low_bits() as i64))?;
        Ok(Self { part, cover: Cover::new(&part.graph), signs })
    }

    /// Turns G(k-2) into G(k) for the vertices that k arcs can reach.
    #[inline(always)]
    fn step(&self, length: usize, [older, latest]: &mut [Vec<Lanes>; 2], watch: &mut Watch) -> Result<()> {
        let (lists, classes) = (self.part.graph.forward(), &self.cover.classes);
        for &vertex in &classes[length % classes.len()] {
            let turning_back = lists.degree(vertex) as i64 - i64::from(length > 2);
            let mut sums = older[vertex as usize].0.map(|walks| -turning_back * walks);
            for (arc, &end) in lists.arcs(vertex).zip(lists.of(vertex)) {
                let flip = self.signs.get(arc).map_or(0, |sign| sign >> 1);
                for (sum, walks) in sums.iter_mut().zip(&latest[end as usize].0) {
                    *sum += (walks ^ flip) - flip;
                }
            }
            older[vertex as usize].0 = sums;
            watch.after_steps(1 + lists.degree(vertex))?;
        }
        std::mem::swap(older, latest);
        Ok(())
    }
}

impl Counter for Recurrence<'_> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        Box::new(RecurrenceWorker { recurrence: self, tally, panels: Default::default() })
    }
}

struct RecurrenceWorker<'a> {
    recurrence: &'a Recurrence<'a>,
    tally: &'a Mutex<Tally>,
    /// G(k-1) and G(k).
    panels: [Vec<Lanes>; 2],
}

impl Worker for RecurrenceWorker<'_> {
    fn work(&mut self, root: u32, _: &mut Stack, watch: &mut Watch) -> Result<()> {
        let Recurrence { part, cover: Cover { classes }, signs } = self.recurrence;
        let lists = part.graph.forward();
        let sources = classes[0].chunks(LANES).nth(root as usize).unwrap_or_default();
        for panel in &mut self.panels {
            panel.clear();
            memory::reserve_exact(panel, lists.order())?;
            panel.resize(lists.order(), Lanes::default());
        }
        sources.iter().enumerate().for_each(|(lane, &source)| self.panels[1][source as usize].0[lane] = 1);
        for length in 1..part.lengths.max {
            dispatch!(Level::best(), _ => self.recurrence.step(length, &mut self.panels, watch))?;
            let mut tally = lock(self.tally);
            for (lane, &source) in sources.iter().enumerate() {
                for arc in lists.arcs_from(source, if classes.len() == 1 { source } else { 0 }) {
                    let walks = self.panels[1][lists.end(arc) as usize].0[lane];
                    tally.add(length, arc, &Number::Small(walks * signs.get(arc).unwrap_or(&1)));
                }
            }
        }
        Ok(())
    }
}
