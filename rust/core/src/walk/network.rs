//! A multigraph as the walker reads it: an arc for each way along each edge, with what the conditions need of it.
//!
//! Checkpoints name a place in a count by its roots and arcs, so their order has to stay.

use std::ops::Range;

pub(crate) use super::region::Block;
use super::region::{Link, Region};
use crate::conditions::{Conditions, Costs, Times};
use crate::error::Result;
use crate::graph::{Adjacency, Ball, Edges, Graph, NONE, positions};
use crate::query::{Lengths, chosen};
use crate::ring::Number;
use crate::run::{Poll, Run, Watch};

/// The marks of an arc that touches one of `through`, and of one that joins one of `through_edges`.
const MARKS: [u8; 2] = [1, 2];

/// About the bytes that building takes at its peak, for each vertex and edge.
const BUILDING_BYTES: usize = 160;

/// Which reading of a cycle or path is the one that is walked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    /// A cycle from its least vertex, and if undirected towards the lesser neighbour.
    FromLeastVertex,
    /// A cycle from the least of its edges that join one of `through_edges`.
    FromMarkedEdge,
    /// An undirected path from its lesser end.
    FromLesserEnd,
    /// Whichever has rising times. One undirected edge, or a cycle of two, has two such readings.
    ByTime,
    /// Each way from a source to a target.
    Every,
}

/// How far a mark is.
pub(super) struct Detour {
    pub mark: u8,
    /// For each vertex, the fewest arcs up to and with a marked one.
    pub there: Vec<u32>,
    /// For each root, the fewest arcs from a marked one to the end.
    pub back: Vec<u32>,
}

impl Detour {
    /// No way from a vertex by a mark to the end is shorter.
    #[inline(always)]
    pub fn length(&self, vertex: u32, root: u32) -> u32 {
        self.there[vertex as usize].saturating_add(self.back[root as usize])
    }
}

pub(crate) struct Network {
    pub closed: bool,
    pub directed: bool,
    pub(super) reading: Reading,
    /// Each vertex's original name.
    pub names: Vec<u32>,
    pub blocks: Vec<Block>,
    pub roots: Vec<u32>,
    /// Where paths stop, rising. `None` is anywhere.
    pub targets: Option<Vec<u32>>,
    /// The arcs, by time if there are times and otherwise by far end, and the edge of each.
    pub forward: Adjacency,
    pub edges: Vec<u32>,
    /// The same arcs by their heads, in the same order of times or ends, and each one's place in `forward`.
    pub(super) backward: Adjacency,
    pub(super) forward_places: Vec<u32>,
    /// Of each arc, if any are `required`. What is wanted has each of those on some arc.
    pub marks: Vec<u8>,
    pub required: u8,
    pub(super) detours: Vec<Detour>,
    pub(super) chordless: bool,
    pub(super) isometric: bool,
    /// For those two, the far end of every edge at each vertex, directions aside.
    pub(super) neighbours: Adjacency,
    /// With the rough costs, the ranks and the deadlines by arc.
    pub(super) costs: Option<Costs>,
    pub(super) times: Option<Times>,
    /// With times, for each arc, the first later one of its head.
    pub(super) onward: Vec<u32>,
    /// And their ranks in the order of `backward`.
    pub(super) arrivals: Vec<u32>,
}

impl Network {
    /// The `conditions` must have been checked.
    pub fn new(
        graph: &Graph,
        edges: &Edges,
        conditions: &Conditions,
        lengths: Lengths,
        run: &Run,
    ) -> Result<Self> {
        let (size, watch) = (graph.order() + edges.tails.len(), &mut run.watch());
        run.memory.require_addresses(BUILDING_BYTES * size, || {
            format!("a search among {size} vertices and edges")
        })?;
        let Conditions { closed, chordless, isometric, .. } = *conditions;
        let region = if closed { Region::of_cycles } else { Region::of_paths };
        let Region { names, blocks, roots, mut links } = region(graph, edges, conditions, lengths, watch)?;
        let (order, directed) = (names.len(), graph.is_directed());
        let neighbours = neighbours(order, if chordless || isometric { &links } else { &[] }, watch)?;
        if chordless {
            let short = blocks.first().filter(|block| closed && block.lengths.max <= 2);
            drop_chorded(
                &mut links,
                &neighbours,
                short.map_or(0, |block| block.vertices.end),
                graph,
                &names,
                watch,
            )?;
        }
        if let Some(costs) = &conditions.costs {
            links.retain(|link| costs.rough[link.edge as usize] != Costs::BARRED);
        }
        let reverses = |link: &Link| Link { tail: link.head, head: link.tail, edge: link.edge };
        let both_ways =
            |link: &Link| [Some(*link), (!directed && link.tail != link.head).then(|| reverses(link))];
        let arcs = Vec::from_iter(links.iter().flat_map(both_ways).flatten());
        drop(links);

        // Grouping keeps the order within a group, so two rounds sort by both keys.
        let (_, by_key) = match &conditions.times {
            Some(times) => grouped(edges.tails.len(), &arcs, |arc| times.ranks[arc.edge as usize], watch)?,
            None => grouped(order, &arcs, |arc| arc.head, watch)?,
        };
        drop(arcs);
        let (by_tail, arcs) = grouped(order, &by_key, |arc| arc.tail, watch)?;
        let places = match conditions.times {
            Some(_) => positions(arcs.len(), by_tail.ends(0..arcs.len())),
            None => (0..arcs.len() as u32).collect(),
        };
        let (by_head, forward_places) = grouped(order, &places, |&place| arcs[place as usize].head, watch)?;
        let by_arc = |values: &Vec<u32>| Vec::from_iter(arcs.iter().map(|arc| values[arc.edge as usize]));
        let mut network = Self {
            closed,
            directed,
            reading: Reading::of(conditions, directed),
            targets: conditions.targets.as_ref().map(|targets| {
                (0..order as u32)
                    .filter(|&vertex| targets.binary_search(&names[vertex as usize]).is_ok())
                    .collect()
            }),
            names,
            blocks,
            roots,
            forward: by_tail.leading_to(arcs.iter().map(|arc| arc.head).collect()),
            edges: arcs.iter().map(|arc| arc.edge).collect(),
            backward: by_head
                .leading_to(forward_places.iter().map(|&place| arcs[place as usize].tail).collect()),
            forward_places,
            marks: Vec::new(),
            required: 0,
            detours: Vec::new(),
            chordless,
            isometric,
            neighbours,
            costs: conditions.costs.as_ref().map(|costs| Costs {
                rough: arcs.iter().map(|arc| costs.rough[arc.edge as usize]).collect(),
                limit: costs.limit,
                exact: costs.exact.clone(),
            }),
            times: conditions.times.as_ref().map(|times| Times {
                ranks: by_arc(&times.ranks),
                deadlines: times.deadlines.as_ref().map(by_arc),
            }),
            onward: Vec::new(),
            arrivals: Vec::new(),
        };
        network.add_timetable(watch)?;
        network.mark(&arcs, graph, conditions, watch)?;
        network.drop_unmarked_roots();
        Ok(network)
    }

    fn add_timetable(&mut self, watch: &mut Watch) -> Result<()> {
        let Some(Times { ranks, .. }) = &self.times else { return Ok(()) };
        self.arrivals = self.forward_places.iter().map(|&arc| ranks[arc as usize]).collect();
        self.onward = vec![0; ranks.len()];
        for vertex in 0..self.names.len() as u32 {
            let mut later = self.forward.arcs(vertex);
            for place in self.backward.arcs(vertex) {
                later.start +=
                    ranks[later.clone()].iter().take_while(|&&rank| rank <= self.arrivals[place]).count();
                self.onward[self.forward_places[place] as usize] = later.start as u32;
            }
            watch.after_vertex(self.backward.degree(vertex))?;
        }
        Ok(())
    }

    fn mark(
        &mut self,
        arcs: &[Link],
        graph: &Graph,
        conditions: &Conditions,
        watch: &mut Watch,
    ) -> Result<()> {
        let Conditions { through, through_edges, .. } = conditions;
        self.required = MARKS[0] * u8::from(through.is_some()) + MARKS[1] * u8::from(through_edges.is_some());
        for arc in arcs.iter().take_while(|_| self.required != 0) {
            let pair = graph.pair([arc.tail, arc.head].map(|end| self.names[end as usize]));
            let touches =
                through.iter().any(|through| pair.iter().any(|end| through.binary_search(end).is_ok()));
            let joins = through_edges.iter().any(|pairs| pairs.binary_search(&pair).is_ok());
            self.marks.push(MARKS[0] * u8::from(touches) + MARKS[1] * u8::from(joins));
            watch.after_steps(4)?;
        }
        for mark in MARKS.into_iter().filter(|mark| mark & self.required != 0) {
            let mut distances = |lists: &Adjacency, end: fn(&Link) -> u32| {
                let marked = arcs.iter().zip(&self.marks).filter(|(_, marks)| *marks & mark != 0);
                let (centres, mut ball) =
                    (Vec::from_iter(marked.map(|(arc, _)| end(arc))), Ball::new(self.order()));
                ball.grow(lists, &chosen(&centres), (0, NONE), |_, _| true, watch).map(|_| ball.distance)
            };
            let mut there = distances(&self.backward, |arc| arc.tail)?;
            there.iter_mut().for_each(|distance| *distance = distance.saturating_add(1));
            let mut back = distances(&self.forward, |arc| arc.head)?;
            if !self.closed {
                let nearest =
                    |targets: &Vec<u32>| targets.iter().map(|&end| back[end as usize]).fold(NONE, u32::min);
                let least = self.targets.as_ref().map_or(0, nearest);
                back.fill(least);
            }
            self.detours.push(Detour { mark, there, back });
        }
        Ok(())
    }

    fn drop_unmarked_roots(&mut self) {
        if self.reading != Reading::FromMarkedEdge {
            return;
        }
        let (mut roots, mut blocks) = (Vec::new(), std::mem::take(&mut self.blocks));
        for block in &mut blocks {
            let may_start = |&root: &u32| {
                let mut arcs = self.forward.arcs(root);
                arcs.any(|arc| self.may_follow(&[], [root, self.forward.end(arc)], arc as u32))
            };
            let first = roots.len() as u32;
            roots.extend(block.roots.clone().map(|root| self.roots[root as usize]).filter(may_start));
            block.roots = first..roots.len() as u32;
        }
        (self.roots, self.blocks) = (roots, blocks);
    }

    pub fn order(&self) -> usize {
        self.names.len()
    }

    /// The block of a place in the list of roots.
    pub(super) fn block_of(&self, root: u32) -> usize {
        self.blocks.partition_point(|block| block.roots.end <= root)
    }

    /// Whether something of up to so many arcs from a root may have all marks.
    pub(super) fn is_near_marks(&self, root: u32, longest: usize) -> bool {
        self.detours.iter().all(|detour| detour.length(root, root) as usize <= longest)
    }

    /// Whether its marks and ends are all that it asks.
    pub fn is_plain(&self) -> bool {
        !self.chordless && !self.isometric && self.costs.is_none() && self.times.is_none()
    }

    /// Whether it has any of the conditions of `rules.rs`.
    pub(super) fn has_rules(&self) -> bool {
        self.required != 0 || self.times.is_some() || self.costs.is_some() || self.isometric
    }

    /// Whether an undirected path stands for both its directions.
    pub fn is_mirrored(&self) -> bool {
        self.reading == Reading::FromLesserEnd
    }

    #[inline(always)]
    pub(super) fn joins_marked_pair(&self, arc: u32) -> bool {
        self.marks[arc as usize] & MARKS[1] != 0
    }
}

/// Those of some places whose ranks, which rise, lie in a range of times.
#[inline(always)]
pub(super) fn during(ranks: &[u32], places: Range<usize>, times: Range<u32>) -> Range<usize> {
    let start = places.start + ranks[places.clone()].partition_point(|&rank| rank < times.start);
    until(ranks, start..places.end, times.end)
}

/// Likewise before a time. Most windows hold few arcs, so it looks near the start first.
#[inline(always)]
pub(super) fn until(ranks: &[u32], places: Range<usize>, end: u32) -> Range<usize> {
    let (ranks, mut reach) = (&ranks[places.clone()], 1);
    if end == NONE {
        return places;
    }
    while ranks.get(reach - 1).is_some_and(|&rank| rank < end) {
        reach *= 4;
    }
    places.start..places.start + ranks[..reach.min(ranks.len())].partition_point(|&rank| rank < end)
}

impl Reading {
    fn of(conditions: &Conditions, directed: bool) -> Self {
        match conditions {
            Conditions { closed: false, .. } if directed || conditions.has_ends() => Self::Every,
            Conditions { times: Some(_), .. } => Self::ByTime,
            Conditions { closed: false, .. } => Self::FromLesserEnd,
            Conditions { through_edges: Some(_), .. } => Self::FromMarkedEdge,
            _ => Self::FromLeastVertex,
        }
    }
}

/// The places of some items by their keys, which are below `count`, and the items in that order.
fn grouped<T: Copy>(
    count: usize,
    items: &[T],
    key: impl Fn(&T) -> u32,
    watch: &mut Watch,
) -> Result<(Adjacency, Vec<T>)> {
    let places = Adjacency::of_places(count, &Vec::from_iter(items.iter().map(key)), watch)?;
    let sorted = places.ends(0..items.len()).iter().map(|&place| items[place as usize]).collect();
    watch.after_pass(items.len()).map(|()| (places, sorted))
}

/// Sorted, and without loops.
fn neighbours(order: usize, links: &[Link], watch: &mut Watch) -> Result<Adjacency> {
    let proper = links.iter().filter(|link| link.tail != link.head);
    let arcs =
        proper.flat_map(|link| [(link.tail, link.head, &Number::ONE), (link.head, link.tail, &Number::ONE)]);
    Adjacency::grouped(order, false, arcs, watch)?.transposed(watch)
}

/// Leaves out the edges whose own ends have a chord. The vertices before `short` are for cycles of up to two edges.
fn drop_chorded(
    links: &mut Vec<Link>,
    neighbours: &Adjacency,
    short: u32,
    graph: &Graph,
    names: &[u32],
    watch: &mut Watch,
) -> Result<()> {
    let mut loops = vec![0u32; graph.order()];
    graph.loops.iter().for_each(|&(vertex, _)| loops[vertex as usize] += 1);
    links.retain(|&Link { tail, head, .. }| {
        let loops = [tail, head].map(|end| loops[names[end as usize] as usize]);
        let around = neighbours.of(tail);
        let between =
            around[around.partition_point(|&end| end < head)..].iter().take(3).filter(|&&end| end == head);
        match tail == head {
            true => tail < short && loops == [1, 1],
            false => loops == [0, 0] && between.count() == 1 + usize::from(tail < short),
        }
    });
    watch.after_pass(links.len())
}
