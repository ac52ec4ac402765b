//! What each vertex, in its turn, does to the loose ends of the fragments.
//!
//! An end matters only by the arcs that it still has to later vertices. Ends with the same such arcs
//! are of one class, and are not told apart. That is what makes cliques cheap. Ends stay apart where it
//! matters whose they are: in patterns, and where their arcs are credited.

use hashbrown::HashMap;

use super::gaps::Gaps;
use super::layout::Layout;
use super::order::Grain;
use super::states::{MOST_SLOTS, Slots};
use crate::engines::frontier::circuit::Circuit;
use crate::engines::frontier::row::Sizes;
pub(super) use crate::engines::frontier::too_wide;
use crate::error::Result;
use crate::graph::{Ball, Digraph, NONE, positions, sides};
use crate::part::{Part, Wanted};
use crate::ring::{Number, WeightCodes};
use crate::run::{Poll, Watch};

/// Classes are numbered from 1, and 0 stands for none.
pub(super) const MOST_CLASSES: usize = 127;

/// The owners of a list of arcs that any end may share, and of that of a free end.
const ANYONE: u32 = NONE;
const FREE: u32 = NONE - 1;

/// After a turn, only the states with an odd or else an even number of ends of a class are kept.
#[derive(Clone, Copy)]
pub(super) struct Filter {
    pub turn: u32,
    pub class: u8,
    pub is_odd: bool,
}

/// The turn of one vertex.
pub(crate) struct SweepStep {
    pub directed: bool,
    /// For each class, whether it has an arc with the vertex, and what it is called afterwards.
    pub is_linked: [bool; 256],
    pub next: [u8; 256],
    /// The weights of those arcs. Empty if all weigh one.
    pub weights: Vec<Number>,
    /// For each class afterwards, whether it has two or more arcs left.
    pub has_two_arcs: [bool; 256],
    /// The classes of the vertex's own ends: that which needs an arc in, and that which needs one out.
    pub own: [u8; 2],
    pub is_forced: bool,
    /// Whether the vertex that must be passed has its turn now or has had it, and no filter still wants an end.
    pub may_close: bool,
    /// The vertices that come later.
    pub remaining: usize,
    pub gaps: Option<Gaps>,
    pub slots: Option<Box<Slots>>,
    /// The class of each filter, and whether it keeps odd numbers.
    pub filters: Vec<(u8, bool)>,
    /// The cells that get the cycles which link the vertex to a class, or for class zero those that use it.
    pub credits: Vec<(u8, usize)>,
}

impl SweepStep {
    /// The classes whose numbers of ends this step can change.
    pub fn disturbed(&self) -> impl Iterator<Item = u8> {
        let linked = (1..=MOST_CLASSES as u8).filter(|&class| self.is_linked[class as usize]);
        linked.flat_map(|class| [class, self.next[class as usize]]).chain(self.own)
    }
}

/// A list of arcs to later vertices: the first, and the list of the others. Equal lists are one.
struct LaterArcs {
    vertex: u32,
    weight: Number,
    rest: u32,
    /// Whether the arcs leave the end. In an undirected graph all do.
    outward: bool,
    owner: u32,
}

/// A circuit's vertices, numbered in the order of their turns, and the classes on the way.
pub(super) struct SweepSteps<'a> {
    part: &'a Part,
    circuit: &'a Circuit,
    pub layout: &'a Layout,
    pub filters: &'a [Filter],
    /// The name in the part of each vertex.
    vertices: Vec<u32>,
    /// Those vertices, and then the fixed ends.
    pub graph: Digraph,
    order: u32,
    via: u32,
    arc_lists: Vec<LaterArcs>,
    /// For each vertex and then for the first fragment, the lists of later arcs of its two ends.
    starts: Vec<[u32; 2]>,
    /// The list of later arcs of each class, or `NONE`.
    classes: Vec<u32>,
    pub done: u32,
    /// The classes of the first fragment's ends, if there is one.
    pub first: Option<[u8; 2]>,
    pub sizes: Sizes,
}

impl<'a> SweepSteps<'a> {
    pub fn new(part: &'a Part, circuit: &'a Circuit, layout: &'a Layout, watch: &mut Watch) -> Result<Self> {
        let turns = &layout.turns[..];
        let vertices = [turns, &circuit.fixed_ends()].concat();
        let index = positions(part.graph.order(), &vertices);
        let graph = part.graph.induced(&vertices, &index, watch)?;
        let place = |vertex: u32| index[vertex as usize];
        let ends = circuit.ends().map(|ends| ends.map(|end| end.map(place)));
        let (order, via) = (turns.len() as u32, circuit.via.map_or(NONE, place));

        let (mut arc_lists, mut known, mut weights) = (Vec::new(), HashMap::new(), WeightCodes::default());
        let mut later_arcs = |side: usize, end: Option<u32>, floor: u32| {
            let outward = side == 1 || !graph.is_directed();
            let lists = if outward { graph.forward() } else { graph.backward() };
            let is_apart = Grain::of(part, circuit, layout.ranking.is_some()) != Grain::Classes;
            let owner =
                if is_apart || (circuit.is_shared && end.is_none()) { end.unwrap_or(FREE) } else { ANYONE };
            let link = |rest: u32, (vertex, weight): (u32, &Number)| {
                *known.entry((vertex, weights.code(weight), rest, outward, owner)).or_insert_with(|| {
                    arc_lists.push(LaterArcs { vertex, weight: weight.clone(), rest, outward, owner });
                    arc_lists.len() as u32 - 1
                })
            };
            let Some(end) = end else { return (0..order).rev().map(|v| (v, &Number::ONE)).fold(NONE, link) };
            let arcs = lists.arcs(end).rev().map(|arc| (lists.end(arc), lists.weight(arc)));
            arcs.filter(|arc| (floor..order).contains(&arc.0)).fold(NONE, link)
        };
        let mut starts = Vec::new();
        for vertex in 0..order {
            starts.push([0, 1].map(|side| later_arcs(side, Some(vertex), vertex + 1)));
            watch.after_entries(1 + graph.forward().degree(vertex))?;
        }
        starts.extend(ends.map(|ends| [0, 1].map(|side| later_arcs(side, ends[side], 0))));

        let is_fixed = ends.is_none_or(|ends| !ends.contains(&None));
        let stride = if is_fixed && sides(&graph).is_some() { 2 } else { 1 };
        let wanted = circuit.sizes(part.lengths).within(1, turns.len());
        let (min, max) = (wanted.min.min(turns.len() + 1) as u32, wanted.max as u32);
        // The counts below the least wanted size still have to be told apart.
        let sizes = match part.is_total && min <= max && stride * min <= order.max(12) / 2 {
            true => Sizes::from(min),
            false => Sizes { min, max, stride, cap: Sizes::BEYOND_ALL },
        };
        let (classes, filters, first) = (vec![NONE], &[][..], None);
        let mut steps = Self {
            part,
            circuit,
            layout,
            filters,
            vertices,
            graph,
            order,
            via,
            arc_lists,
            starts,
            classes,
            done: 0,
            first,
            sizes,
        };
        if ends.is_some() {
            steps.first = Some(steps.own_classes(order)?);
        }
        Ok(steps)
    }

    pub fn remaining(&self) -> usize {
        (self.order - self.done) as usize
    }

    /// Whether the bound on the length rules out anything much.
    pub fn is_bounded(&self) -> bool {
        self.sizes.max + 1 < self.order
    }

    /// The fewest vertices that close the first fragment.
    pub fn fewest(&self, watch: &mut Watch) -> Result<usize> {
        let Some(ends) = self.first.filter(|ends| !ends.contains(&0)) else { return Ok(0) };
        Ok(self.gaps(watch)?.between(ends) as usize)
    }

    /// The classes in use.
    pub fn live(&self) -> impl Iterator<Item = u8> {
        (0..=u8::MAX).zip(&self.classes).filter(|&(_, &list)| list != NONE).map(|(class, _)| class)
    }

    /// The classes that have an arc with the next vertex.
    pub fn linked(&self) -> impl Iterator<Item = u8> {
        self.live().filter(|&class| self.arcs_of(class).vertex == self.done)
    }

    /// Passes over a step that has been taken before.
    pub fn skip(&mut self) -> Result<()> {
        if self.remaining() == 0 { Err(crate::stored::unfit()) } else { self.advance().map(drop) }
    }

    pub fn advance(&mut self) -> Result<SweepStep> {
        let (before, pending) =
            (self.slots_before(), self.filters.iter().filter(|filter| filter.turn >= self.done));
        let due = pending.clone().filter(|filter| filter.turn == self.done);
        let weights = if self.graph.forward().is_weighted() { self.classes.len() } else { 0 };
        let mut step = SweepStep {
            directed: self.graph.is_directed(),
            is_linked: [false; 256],
            next: std::array::from_fn(|class| class as u8),
            weights: vec![Number::ONE; weights],
            has_two_arcs: [false; 256],
            own: [0; 2],
            is_forced: self.done == self.via,
            may_close: (self.via == NONE || self.done >= self.via)
                && !pending.clone().any(|filter| filter.is_odd),
            remaining: self.remaining() - 1,
            gaps: None,
            slots: None,
            filters: due.map(|filter| (filter.class, filter.is_odd)).collect(),
            credits: if self.circuit.is_shared { self.credits() } else { Vec::new() },
        };
        for class in Vec::from_iter(self.linked().map(usize::from)) {
            let LaterArcs { weight, rest, .. } = &self.arc_lists[self.classes[class] as usize];
            step.weights.get_mut(class).into_iter().for_each(|own| own.clone_from(weight));
            let twin = self.classes.iter().position(|list| list == rest);
            self.classes[class] = if twin.is_some() { NONE } else { *rest };
            (step.is_linked[class], step.next[class]) = (true, twin.unwrap_or(class) as u8);
        }
        step.own = self.own_classes(self.done)?;
        for class in self.live().map(usize::from) {
            step.has_two_arcs[class] = self.arc_lists[self.classes[class] as usize].rest != NONE;
        }
        if let (Some(before), Some(after)) = (before, self.slots_before()) {
            let those = |has: &dyn Fn(usize) -> bool| {
                (1..=MOST_SLOTS).filter(|&slot| step.is_linked[slot] && has(slot)).map(|slot| 1 << slot).sum()
            };
            let (linked, spent) = (those(&|_| true), those(&|slot| step.next[slot] == 0));
            let weak = those(&|slot| !step.has_two_arcs[slot]);
            step.slots = Some(Box::new(Slots { linked, spent, weak, before: [before, after] }));
        }
        self.done += 1;
        Ok(step)
    }

    fn arcs_of(&self, class: u8) -> &LaterArcs {
        &self.arc_lists[self.classes[class as usize] as usize]
    }

    /// In a sweep of patterns, the slots that come before each. A free end comes last.
    fn slots_before(&self) -> Option<[u32; MOST_SLOTS + 1]> {
        let places = &self.layout.ranking.as_ref()?.places;
        let place = |class: u8| places.get(self.arcs_of(class).owner as usize).copied().unwrap_or(NONE);
        let mut slots = Vec::from_iter(self.live().map(|class| (place(class), class)));
        slots.sort_unstable();
        let (mut before, mut passed) = ([0; MOST_SLOTS + 1], 0);
        for (_, slot) in slots {
            before[slot as usize] = passed;
            passed |= 1 << slot;
        }
        Some(before)
    }

    /// Those of the next step.
    fn credits(&self) -> Vec<(u8, usize)> {
        let vertex = self.vertices[self.done as usize];
        let cell = |class: u8| {
            let LaterArcs { owner, outward, .. } = *self.arcs_of(class);
            let Some(&other) = self.vertices.get(owner as usize) else {
                return self.circuit.cell_of_end(self.part, vertex).filter(|_| owner == FREE);
            };
            let (tail, head) = if outward { (other, vertex) } else { (vertex, other) };
            self.part.graph.forward().find(tail, head).filter(|_| matches!(self.part.wanted, Wanted::Arcs(_)))
        };
        match self.part.wanted {
            Wanted::Vertices(_) => vec![(0, vertex as usize)],
            _ => self.linked().filter_map(|class| Some((class, cell(class)?))).collect(),
        }
    }

    fn own_classes(&mut self, vertex: u32) -> Result<[u8; 2]> {
        let mut own = [0; 2];
        for (own, list) in own.iter_mut().zip(self.starts[vertex as usize]) {
            let known = self.classes.iter().position(|&known| known == list);
            let free = || (1..self.classes.len()).find(|&class| self.classes[class] == NONE);
            let class = known.or_else(free).unwrap_or(self.classes.len());
            if class > if self.layout.ranking.is_some() { MOST_SLOTS } else { MOST_CLASSES } {
                return Err(too_wide());
            }
            self.classes.resize(self.classes.len().max(class + 1), NONE);
            (self.classes[class], *own) = (list, class as u8);
        }
        Ok(own)
    }

    /// About the nanoseconds that [`Self::gaps`] takes.
    pub fn work_of_gaps(&self) -> usize {
        let share = self.remaining() as f64 / f64::from(self.order);
        self.live().count() * (100 + (4.0 * share * self.graph.forward().size() as f64) as usize)
    }

    /// The distances between the classes, through the vertices that remain.
    pub fn gaps(&self, watch: &mut Watch) -> Result<Gaps> {
        let reach = |class: u8| {
            let first = self.arc_lists.get(self.classes[class as usize] as usize);
            std::iter::successors(first, |list| self.arc_lists.get(list.rest as usize))
        };
        let is_outward = |class: u8| reach(class).next().is_some_and(|list| list.outward);
        let (mut gaps, mut ball) = (Gaps::new(self.classes.len()), Ball::new(self.graph.order()));
        for from in self.live().filter(|&class| is_outward(class)) {
            let centres = Vec::from_iter(reach(from).map(|list| list.vertex));
            let extent = (self.done, self.sizes.max);
            ball.grow(self.graph.forward(), &centres, extent, |v, _| v < self.order, watch)?;
            for to in self.live().filter(|&class| !self.graph.is_directed() || !is_outward(class)) {
                let nearest = reach(to).map(|list| ball.distance[list.vertex as usize]).min();
                gaps.set([from, to], nearest.unwrap_or(NONE).saturating_add(1));
            }
        }
        watch.tick(self.work_of_gaps())?;
        Ok(if self.layout.ranking.is_some() { gaps.for_slots() } else { gaps })
    }
}
