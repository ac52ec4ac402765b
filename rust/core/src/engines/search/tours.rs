//! The search for paths that visit every vertex.
//!
//! Each vertex that is still to be visited keeps count of its ways in and out. A branch ends as
//! soon as one of them has too few, long before the search would reach it.

use std::sync::Mutex;

use super::share::share_of_stack;
use super::trivial;
use super::walker::WALKS;
use crate::engines::probe::HOPELESS;
use crate::engines::{Method, Probe, Setup};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::graph::{Anchor, Digraph, End, Lifted, NONE};
use crate::part::{Part, Wanted};
use crate::ring::{Ring, with_ring};
use crate::run::{Counter, Poll, Stack, Watch, Worker, lock};
use crate::tally::Tally;

/// Nanoseconds to take a step and take it back, for each arc at its ends.
const ARC: f64 = 9.0;

/// Nanoseconds to set a root up, for each vertex and each arc of the graph.
const SET_UP: usize = 12;

/// The nanoseconds of a forecast's budget for each vertex of a sampled path, and each arc that it looks at.
const PROBED_VERTEX: usize = 50;
const PROBED_ARC: usize = 10;

/// Handing over after this many paths keeps rounding errors small.
const MOST_PATHS: usize = 1 << 14;

pub(super) struct Tours;

impl Method for Tours {
    fn name(&self) -> &'static str {
        "tours"
    }

    /// Every wanted path has to visit every vertex.
    fn takes(&self, part: &Part) -> bool {
        !matches!(part.wanted, Wanted::Arcs(_) | Wanted::Vertices(_))
            && part.roots() > 0
            && part.lengths.min + usize::from(!part.anchor(0).0.is_closed()) == part.graph.order()
    }

    fn forecast(&self, part: &Part, probe: &mut Probe) -> Result<Forecast> {
        let (lists, (roots, effort)) = (part.graph.forward(), probe.roots(part));
        let mut nanoseconds = 0.0;
        for (root, share) in roots {
            probe.mark(root, nanoseconds);
            let mut tour = PartialTour::new(&part.graph, part.anchor(root).0);
            probe.watch.tick(set_up_nanoseconds(&part.graph))?;
            nanoseconds += share * set_up_nanoseconds(&part.graph) as f64;
            if !tour.is_alive() {
                continue;
            }
            for _ in 0..effort {
                let mut paths = share / effort as f64;
                while paths < HOPELESS {
                    let (ends, mut alive) = (lists.of(tour.head()), Vec::new());
                    for &end in ends.iter().filter(|&&end| tour.open[end as usize]).collect::<Vec<_>>() {
                        tour.push(end);
                        alive.extend(tour.is_alive().then_some(end));
                        tour.pop();
                        nanoseconds += paths * ARC * (2 + ends.len()) as f64;
                        probe.watch.tick(PROBED_ARC * ends.len())?;
                    }
                    probe.watch.tick(PROBED_VERTEX + PROBED_ARC * ends.len())?;
                    paths *= alive.len() as f64;
                    let Some(end) = probe.rng.choice(alive) else { break };
                    tour.push(end);
                }
                (1..tour.path.len()).for_each(|_| tour.pop());
            }
        }
        let bytes = part.graph.order() * (32 + part.arithmetic.bytes());
        Ok(probe.conclude(part, nanoseconds, 1.0, bytes as f64))
    }

    fn counter<'a>(&self, part: &'a Part, _: Setup) -> Result<Box<dyn Counter + 'a>> {
        let lists = part.graph.forward();
        Ok(with_ring!(part.arithmetic, R => Box::new(TourSearch::<R> { part, forward: Lifted::new(lists) })))
    }

    fn grain(&self, _: &Part, _: f64) -> f64 {
        0.0
    }

    fn trivial_forecast(&self, part: &Part) -> Option<Forecast> {
        self.takes(part).then(|| trivial::forecast(part))?
    }

    /// Tours prune all that walks do, and more.
    fn supersedes(&self, _: &Part, other: &dyn Method) -> bool {
        other.name() == WALKS
    }
}

fn set_up_nanoseconds(graph: &Digraph) -> usize {
    SET_UP * graph.extent()
}

/// A path, and what it leaves to the other vertices.
struct PartialTour<'a> {
    graph: &'a Digraph,
    anchor: Anchor,
    path: Vec<u32>,
    /// Whether each vertex is still to be visited.
    open: Vec<bool>,
    /// Each vertex's ways in, and out. An undirected graph keeps only the first, for both.
    ways: Vec<[u32; 2]>,
    /// The sum of [`Self::trouble`] over the open vertices.
    troubles: u32,
    /// The open vertices from which the path could stop.
    exits: u32,
    closes: Vec<bool>,
}

impl<'a> PartialTour<'a> {
    fn new(graph: &'a Digraph, anchor: Anchor) -> Self {
        let vertices = 0..graph.order() as u32;
        let target = anchor.target().unwrap_or(NONE);
        let ways = vertices.clone().map(|v| {
            let [into, out] = [graph.backward().of(v), graph.forward().of(v)]
                .map(|list| list.iter().filter(|&&u| anchor.admits(u)).count() as u32);
            let (first, last) = (graph.weight(anchor.source, v).is_some(), graph.weight(v, target).is_some());
            [into + u32::from(first) + u32::from(last && !graph.is_directed()), out + u32::from(last)]
        });
        let open = Vec::from_iter(vertices.clone().map(|v| anchor.admits(v)));
        let can_close = |v: u32| open[v as usize] && (target == NONE || graph.weight(v, target).is_some());
        let closes = Vec::from_iter(vertices.clone().map(can_close));
        let exits = closes.iter().filter(|&&closes| closes).count() as u32;
        let path = vec![anchor.source];
        let mut tour = Self { graph, anchor, path, open, ways: ways.collect(), troubles: 0, exits, closes };
        tour.troubles = vertices.map(|v| tour.trouble(v)).sum();
        tour
    }

    /// One for an open vertex that could only be the last, and more for one that is cut off.
    #[inline(always)]
    fn trouble(&self, vertex: u32) -> u32 {
        let [into, out] = self.ways[vertex as usize];
        let trouble = if self.graph.is_directed() {
            2 * u32::from(into == 0) + u32::from(out == 0)
        } else {
            2 - into.min(2)
        };
        trouble * u32::from(self.open[vertex as usize])
    }

    fn head(&self) -> u32 {
        self.path[self.path.len() - 1]
    }

    fn left(&self) -> usize {
        self.open.len()
            - self.path.len()
            - usize::from(self.anchor.end != End::Anywhere && !self.anchor.is_closed())
    }

    fn is_alive(&self) -> bool {
        self.troubles <= u32::from(self.anchor.end == End::Anywhere) && (self.exits > 0 || self.left() == 0)
    }

    /// Nothing can be entered from `from` any more, nor leave for `to`; or it can again.
    #[inline(always)]
    fn adjust(&mut self, from: u32, to: u32, change: i32) {
        let graph = self.graph;
        let sides =
            [graph.forward().of(from), if graph.is_directed() { graph.backward().of(to) } else { &[] }];
        for (side, vertices) in sides.into_iter().enumerate() {
            for &vertex in vertices {
                self.troubles -= self.trouble(vertex);
                let ways = &mut self.ways[vertex as usize][side];
                *ways = ways.wrapping_add_signed(change);
                self.troubles += self.trouble(vertex);
            }
        }
    }

    #[inline(always)]
    fn push(&mut self, vertex: u32) {
        self.troubles -= self.trouble(vertex);
        self.open[vertex as usize] = false;
        self.exits -= u32::from(self.closes[vertex as usize]);
        self.adjust(self.head(), vertex, -1);
        self.path.push(vertex);
    }

    #[inline(always)]
    fn pop(&mut self) {
        let Some(vertex) = self.path.pop().filter(|_| !self.path.is_empty()) else { return };
        self.adjust(self.head(), vertex, 1);
        self.exits += u32::from(self.closes[vertex as usize]);
        self.open[vertex as usize] = true;
        self.troubles += self.trouble(vertex);
    }
}

struct TourSearch<'a, R> {
    part: &'a Part,
    forward: Lifted<'a, R>,
}

impl<R: Ring> Counter for TourSearch<'_, R> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        Box::new((self, tally))
    }
}

impl<R: Ring> Worker for (&TourSearch<'_, R>, &Mutex<Tally>) {
    fn share(&mut self, root: u32, stack: &Stack, _: &mut Watch) -> Result<f64> {
        let anchor = Anchor { floor: 0, ..self.0.part.anchor(root).0 };
        Ok(share_of_stack(self.0.forward.lists, anchor, stack))
    }

    /// The choices on the stack are arcs.
    fn work(&mut self, root: u32, stack: &mut Stack, watch: &mut Watch) -> Result<()> {
        let (TourSearch { part, forward }, tally) = *self;
        let (lists, (anchor, cell)) = (forward.lists, part.anchor(root));
        let choices = |vertex: u32| lists.arcs(vertex).start as u32..lists.arcs(vertex).end as u32;
        let step = |arc: u32| (lists.end(arc as usize), forward.weights.get(arc as usize));
        let (mut tour, mut weights) = (PartialTour::new(&part.graph, anchor), vec![R::one()]);
        watch.tick(set_up_nanoseconds(&part.graph))?;
        if !tour.is_alive() {
            stack.clear();
            return Ok(());
        }
        let mut level = stack.pop().unwrap_or_else(|| choices(anchor.source));
        for (vertex, weight) in stack.iter().map(|level| step(level.start)) {
            tour.push(vertex);
            weights.push(weights[weights.len() - 1].clone() * weight);
        }
        watch.ready();
        // The paths that end at each vertex.
        let (mut totals, mut found) = (vec![R::default(); lists.order()], 0);
        let hand_over = |totals: &mut [R]| {
            for (vertex, total) in (0..).zip(totals).filter(|(_, total)| !total.is_zero()) {
                let mut total = std::mem::take(total).into_number();
                if let End::At(target) = anchor.end {
                    total = part.graph.weight(vertex, target).map(|last| &total * last).unwrap_or_default();
                }
                let column = match &part.wanted {
                    Wanted::Rows { columns, .. } => columns[vertex as usize],
                    _ => 0,
                };
                if column != NONE {
                    lock(tally).add(part.lengths.min, part.cell(cell, column), &total);
                }
            }
        };
        loop {
            if level.is_empty() {
                let Some(above) = stack.pop() else { break };
                level = above.start + 1..above.end;
                tour.pop();
                weights.pop();
                continue;
            }
            if watch.wants_pause() {
                stack.push(level);
                break;
            }
            let (vertex, weight) = step(level.start);
            if tour.open[vertex as usize] {
                tour.push(vertex);
                watch.after_vertex(lists.degree(vertex))?;
                if tour.left() == 0 {
                    totals[vertex as usize] += weights[weights.len() - 1].clone() * weight;
                    found += 1;
                    if found % MOST_PATHS == 0 {
                        hand_over(&mut totals);
                    }
                } else if tour.is_alive() {
                    weights.push(weights[weights.len() - 1].clone() * weight);
                    stack.push(std::mem::replace(&mut level, choices(vertex)));
                    continue;
                }
                tour.pop();
            }
            level.start += 1;
        }
        hand_over(&mut totals);
        Ok(())
    }
}
