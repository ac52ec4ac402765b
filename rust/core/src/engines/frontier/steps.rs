//! What each vertex, in its turn, does to the loose ends of the fragments.
//!
//! An end matters only by the arcs that it still has to later vertices. Ends with the same such arcs
//! are of one class, and are not told apart. That is what makes cliques cheap.

use hashbrown::HashMap;

use super::circuit::Circuit;
use super::gaps::Gaps;
use super::twins::WeightCodes;
use crate::error::{Error, Result};
use crate::graph::{Ball, Digraph, NONE, positions, smaller_side};
use crate::part::Part;
use crate::query::Lengths;
use crate::ring::Number;
use crate::run::{Poll, Watch};

/// Classes are numbered from 1, and 0 stands for none.
pub(super) const MOST_CLASSES: usize = 127;

/// The turn of one vertex.
pub(super) struct SweepStep {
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
    /// Whether the vertex that must be passed, if there is one, has its turn now or has had it.
    pub may_close: bool,
    /// The vertices that come later.
    pub remaining: usize,
    pub gaps: Option<Gaps>,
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
}

/// A circuit's vertices, numbered in the order of their turns, and the classes on the way.
pub(super) struct SweepSteps {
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
    /// The numbers of vertices that are wanted.
    pub sizes: Lengths,
    /// Two if each state's numbers of vertices all have the same parity, and otherwise one.
    pub stride: u32,
}

impl SweepSteps {
    /// `turns` are the circuit's vertices without its fixed ends.
    pub fn new(part: &Part, circuit: &Circuit, turns: &[u32], watch: &mut Watch) -> Result<Self> {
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
            let link = |rest: u32, (vertex, weight): (u32, &Number)| {
                *known.entry((vertex, weights.code(weight), rest, outward)).or_insert_with(|| {
                    arc_lists.push(LaterArcs { vertex, weight: weight.clone(), rest, outward });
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
        let stride = if is_fixed && is_two_sided(&graph, watch)? { 2 } else { 1 };
        let sizes = circuit.sizes(part.lengths).within(1, turns.len());
        let classes = vec![NONE];
        let mut steps =
            Self { graph, order, via, arc_lists, starts, classes, done: 0, first: None, sizes, stride };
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
        self.sizes.max + 1 < self.order as usize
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
        self.live().filter(|&class| self.arc_lists[self.classes[class as usize] as usize].vertex == self.done)
    }

    pub fn advance(&mut self) -> Result<SweepStep> {
        let weights = if self.graph.forward().is_weighted() { self.classes.len() } else { 0 };
        let mut step = SweepStep {
            directed: self.graph.is_directed(),
            is_linked: [false; 256],
            next: std::array::from_fn(|class| class as u8),
            weights: vec![Number::ONE; weights],
            has_two_arcs: [false; 256],
            own: [0; 2],
            is_forced: self.done == self.via,
            may_close: self.via == NONE || self.done >= self.via,
            remaining: self.remaining() - 1,
            gaps: None,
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
        self.done += 1;
        Ok(step)
    }

    fn own_classes(&mut self, vertex: u32) -> Result<[u8; 2]> {
        let mut own = [0; 2];
        for (own, list) in own.iter_mut().zip(self.starts[vertex as usize]) {
            let known = self.classes.iter().position(|&known| known == list);
            let free = || (1..self.classes.len()).find(|&class| self.classes[class] == NONE);
            let class = known.or_else(free).unwrap_or(self.classes.len());
            if class > MOST_CLASSES {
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
            let extent = (self.done, self.sizes.max as u32);
            ball.grow(self.graph.forward(), &centres, extent, |v, _| v < self.order, watch)?;
            for to in self.live().filter(|&class| !self.graph.is_directed() || !is_outward(class)) {
                let nearest = reach(to).map(|list| ball.distance[list.vertex as usize]).min();
                gaps.set([from, to], nearest.unwrap_or(NONE).saturating_add(1));
            }
        }
        watch.tick(self.work_of_gaps())?;
        Ok(gaps)
    }
}

pub(super) fn too_wide() -> Error {
    Error::Memory("the graph is too wide for the frontier engine. Use another engine.".into())
}

/// Whether the graph is bipartite. One that is not connected passes for one that is not.
fn is_two_sided(graph: &Digraph, watch: &mut Watch) -> Result<bool> {
    let weak = Digraph::from_predecessors(&graph.weak(), false, watch)?;
    let mut ball = Ball::new(graph.order());
    ball.grow(weak.forward(), &[0][..graph.order().min(1)], (0, NONE), |_, _| true, watch)?;
    Ok(ball.vertices.len() == graph.order() && smaller_side(&weak).is_some())
}
