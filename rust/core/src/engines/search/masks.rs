//! The search in a small graph with few paths. A set of vertices is one word, so there are no tables to set up.

use std::sync::Mutex;

use super::trivial;
use crate::bits::ones;
use crate::engines::{Method, Probe, Setup};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::graph::{Adjacency, Anchor, NONE};
use crate::part::{Part, Wanted};
use crate::ring::{Arithmetic, Number};
use crate::run::{Counter, Stack, Watch, Worker, lock};
use crate::tally::Tally;

const MOST_VERTICES: usize = u64::BITS as usize;

/// Paths of up to so many arcs leave a dead end sooner than it could be found.
const SHORT: usize = 5;

/// About how many times quicker it is than the other searches.
const LEAD: f64 = 4.0;

pub(super) struct Masks;

impl Method for Masks {
    fn name(&self) -> &'static str {
        "masks"
    }

    /// Only what is so quick that it need neither pause nor poll.
    fn takes(&self, part: &Part) -> bool {
        self.trivial_forecast(part).is_some()
    }

    fn forecast(&self, part: &Part, _: &mut Probe) -> Result<Forecast> {
        Ok(self.trivial_forecast(part).unwrap_or_default())
    }

    fn counter<'a>(&self, part: &'a Part, _: Setup) -> Result<Box<dyn Counter + 'a>> {
        Ok(Box::new(MaskedGraph::new(part)))
    }

    fn joins_opposite_arcs(&self) -> bool {
        true
    }

    fn trivial_forecast(&self, part: &Part) -> Option<Forecast> {
        let is_fit = part.graph.order() <= MOST_VERTICES
            && !matches!(part.wanted, Wanted::Vertices(_))
            && !matches!(part.arithmetic, Arithmetic::DoubleWord | Arithmetic::Unbounded { .. });
        let forecast = is_fit.then(|| trivial::forecast(part))??;
        Some(Forecast { nanoseconds: forecast.nanoseconds / LEAD, ..forecast })
    }
}

struct MaskedGraph<'a> {
    part: &'a Part,
    /// Each vertex's successors and predecessors.
    neighbours: Vec<[u64; 2]>,
    /// The vertices that any wanted path can use.
    useful: u64,
}

impl<'a> MaskedGraph<'a> {
    fn new(part: &'a Part) -> Self {
        let (graph, mask) = (&part.graph, |ends: &[u32]| ends.iter().fold(0, |mask, end| mask | 1 << end));
        let neighbours = graph.vertices().map(|vertex| {
            let successors = mask(graph.forward().of(vertex));
            [successors, if graph.is_directed() { mask(graph.backward().of(vertex)) } else { successors }]
        });
        let all = !u64::MAX.unbounded_shl(graph.order() as u32);
        let whole = Self { part, neighbours: neighbours.collect(), useful: all };
        Self { useful: if part.is_closed() { whole.passable(all, 0) } else { all }, ..whole }
    }

    /// The `open` vertices that have a way in and another way out, among themselves and the `ends`.
    fn passable(&self, mut open: u64, ends: u64) -> u64 {
        loop {
            let (mut entered, mut left, mut twice) = (0, 0, 0);
            for [successors, predecessors] in ones(open | ends).map(|vertex| self.neighbours[vertex]) {
                twice |= entered & successors;
                (entered, left) = (entered | successors, left | predecessors);
            }
            let kept = open & if self.part.graph.is_directed() { entered & left } else { twice };
            if std::mem::replace(&mut open, kept) == kept {
                return open;
            }
        }
    }

    fn count(&self, (anchor, cell): (Anchor, usize), tally: &Mutex<Tally>) {
        let (part, source, target) = (self.part, anchor.source as usize, anchor.target());
        let (ends, is_mirrored) =
            (1 << source | target.map_or(0, |target| 1 << target), part.is_mirrored(anchor));
        let mut open = self.useful & u64::MAX.unbounded_shl(anchor.floor) & !ends;
        if ends & !self.useful != 0 || (self.neighbours[source][0] & open).count_ones() <= is_mirrored.into()
        {
            return;
        }
        let mut stops = open;
        if let Some(target) = target {
            open = if part.lengths.max > SHORT { self.passable(open, ends) } else { open };
            stops = open & self.neighbours[target as usize][1];
        }
        let longest = open.count_ones() as usize + usize::from(target.is_some());
        if stops == 0 || longest < part.lengths.min {
            return;
        }
        let mut search = MaskedSearch {
            graph: self,
            lists: part.graph.forward(),
            target: target.map(|target| target as usize),
            is_mirrored,
            is_spanning: longest == part.lengths.min,
            stops,
            path: [source as u8; MOST_VERTICES],
            tally: &mut lock(tally),
            cell,
        };
        for first in ones(self.neighbours[source][0] & open) {
            // An undirected cycle is walked only from the earlier of the source's two neighbours.
            search.stops &= !(u64::from(is_mirrored) << first);
            search.step(1, first, open, &Number::ONE);
        }
    }
}

struct MaskedSearch<'a> {
    graph: &'a MaskedGraph<'a>,
    lists: &'a Adjacency,
    target: Option<usize>,
    is_mirrored: bool,
    /// Whether paths have to visit every open vertex.
    is_spanning: bool,
    /// The vertices after which a path can stop.
    stops: u64,
    path: [u8; MOST_VERTICES],
    tally: &'a mut Tally,
    cell: usize,
}

impl MaskedSearch<'_> {
    /// Goes to `vertex` by the `depth`-th arc of the path, which so far has a `weight`.
    fn step(&mut self, depth: usize, vertex: usize, open: u64, weight: &Number) {
        let (lengths, open) = (self.graph.part.lengths, open & !(1 << vertex));
        let length = depth + usize::from(self.target.is_some());
        self.path[depth] = vertex as u8;
        let product =
            self.lists.is_weighted().then(|| self.times(weight, self.path[depth - 1].into(), vertex));
        let weight = product.as_ref().unwrap_or(weight);
        if self.stops >> vertex & 1 == 1 && length >= lengths.min {
            self.add(depth, length, weight);
        }
        if length == lengths.max || open & self.stops == 0 {
            return;
        }
        let mut next = self.graph.neighbours[vertex][0] & open;
        if length + 1 == lengths.max {
            next &= self.stops;
        } else if self.is_spanning {
            next = self.narrowed(next, open);
        }
        ones(next).for_each(|next| self.step(depth + 1, next, open, weight));
    }

    /// A vertex that could not be passed later has to come `next`. Two of those end the branch.
    fn narrowed(&self, next: u64, open: u64) -> u64 {
        let urgent = ones(next).fold(0u64, |urgent, vertex| {
            let ways = self.graph.neighbours[vertex][1] & open;
            let needs_two = !self.graph.part.graph.is_directed() && self.stops >> vertex & 1 == 0;
            urgent | u64::from(ways & ways.wrapping_sub(needs_two.into()) == 0) << vertex
        });
        match urgent {
            0 => next,
            _ if urgent.is_power_of_two() => urgent,
            _ => 0,
        }
    }

    fn arc(&self, tail: usize, head: usize) -> usize {
        let earlier = self.graph.neighbours[tail][0] & ((1 << head) - 1);
        self.lists.arcs(tail as u32).start + earlier.count_ones() as usize
    }

    fn times(&self, weight: &Number, tail: usize, head: usize) -> Number {
        weight * self.lists.weight(self.arc(tail, head))
    }

    fn add(&mut self, depth: usize, length: usize, weight: &Number) {
        let (part, last) = (self.graph.part, usize::from(self.path[depth]));
        let product =
            self.target.filter(|_| self.lists.is_weighted()).map(|end| self.times(weight, last, end));
        let weight = product.as_ref().unwrap_or(weight);
        let doubled = self.is_mirrored.then(|| weight * &Number::Small(2));
        let weight = doubled.as_ref().unwrap_or(weight);
        match &part.wanted {
            Wanted::Rows { columns, .. } if columns[last] == NONE => {}
            Wanted::Rows { columns, .. } => {
                self.tally.add(length, part.cell(self.cell, columns[last]), weight)
            }
            Wanted::Arcs(_) => {
                let mut previous = last;
                for head in self.path[..length].iter().map(|&head| head.into()) {
                    let tail = std::mem::replace(&mut previous, head);
                    let arc = if self.is_mirrored && head < tail {
                        self.arc(head, tail)
                    } else {
                        self.arc(tail, head)
                    };
                    self.tally.add(length, arc, weight);
                }
            }
            _ => self.tally.add(length, self.cell, weight),
        }
    }
}

impl Counter for MaskedGraph<'_> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        Box::new((self, tally))
    }
}

impl Worker for (&MaskedGraph<'_>, &Mutex<Tally>) {
    fn work(&mut self, root: u32, _: &mut Stack, _: &mut Watch) -> Result<()> {
        self.0.count(self.0.part.anchor(root), self.1);
        Ok(())
    }
}
