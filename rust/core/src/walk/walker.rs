//! A depth-first search from one root at a time, which can stop after any step and go on later.

use std::ops::Range;
use std::sync::Arc;

use super::bounds::Bounds;
use super::bundles::Siblings;
use super::lookahead::Lookahead;
use super::network::{Detour, Network, Reading};
use super::shortcuts::Shortcuts;
use crate::graph::NONE;
use crate::query::Lengths;
use crate::run::Stack;

/// The nanoseconds to put a vertex on the path and take it off, to test an arc that a glance has not ruled out, to
/// find the arcs of a time, and to hand over a result. A glance takes one.
const STEP: usize = 12;
const TEST: usize = 6;
const TIMETABLE: usize = 40;
const RESULT: usize = 8;

/// The nanoseconds between two looks at the bounds.
const REVIEW: usize = 256;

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
    /// One once it bars its neighbours, and until then zero.
    pub(super) bars: u32,
    /// The vertices at which the path can still stop, or more.
    open_ends: u32,
    /// The cost so far, and the sum of the negative costs that have not been used.
    cost: i64,
    refunds: i64,
    pub(super) marks: u8,
    /// The length that an isometric cycle has to have, once that is known.
    ring: u32,
}

pub(crate) trait Visitor {
    /// Is shown a result: the path from its root on, and one more arc. Only its steps from `kept` on are new.
    fn visit(&mut self, path: &[Step], last: u32, kept: usize);

    fn is_full(&self) -> bool {
        false
    }
}

/// Looks at nothing.
impl Visitor for () {
    fn visit(&mut self, _: &[Step], _: u32, _: usize) {}
}

pub(crate) struct Walker {
    pub network: Arc<Network>,
    /// If there are any, it takes only the first of some parallel arcs that fits, and the visitor sees to the rest.
    siblings: Option<Arc<Siblings>>,
    /// Only these of a block's lengths are wanted.
    wanted: Lengths,
    pub(super) lengths: Lengths,
    pub(super) path: Vec<Step>,
    /// For each vertex, whether it is on the path, and with `chordless` how many of the path's it is next to.
    pub(super) bars: Vec<u32>,
    /// For cycles: the arcs into the root by their tails, each tail once, and where each tail's arcs begin. For
    /// paths the last only tells the targets.
    closers: Vec<(u32, u32)>,
    tails: Vec<u32>,
    first_closer: Vec<u32>,
    /// With `chordless`, the root's neighbours, which a cycle can only begin or end with.
    pub(super) is_rim: Vec<bool>,
    root: u32,
    pub(super) bounds: Bounds,
    shortcuts: Option<Shortcuts>,
    pub(super) lookahead: Lookahead,
    kept: usize,
    /// The nanoseconds of the search, and of measuring beside it.
    pub(super) searched: usize,
    pub(super) measured: usize,
    review: usize,
}

impl Walker {
    pub fn new(network: Arc<Network>, wanted: Lengths) -> Self {
        let order = network.order();
        let is_free = !network.closed && network.targets.is_none();
        let mut first_closer = vec![if is_free { 0 } else { NONE }; order];
        network.targets.iter().flatten().for_each(|&target| first_closer[target as usize] = 0);
        Self {
            siblings: None,
            wanted,
            lengths: wanted,
            path: Vec::new(),
            bars: vec![0; order],
            closers: Vec::new(),
            tails: Vec::new(),
            first_closer,
            is_rim: vec![false; if network.chordless && network.closed { order } else { 0 }],
            root: NONE,
            bounds: Bounds::new(&network),
            shortcuts: network.isometric.then(|| Shortcuts::new(order)),
            lookahead: Lookahead::default(),
            kept: 0,
            searched: 0,
            measured: 0,
            review: 0,
            network,
        }
    }

    pub(super) fn taking_bundles(self, siblings: Option<Arc<Siblings>>) -> Self {
        Self { siblings, ..self }
    }

    /// About its nanoseconds so far. They do not depend on the clock.
    pub fn work(&self) -> usize {
        self.searched + self.measured + self.shortcuts.as_ref().map_or(0, |shortcuts| shortcuts.work)
    }

    /// Whether the root is done.
    pub fn is_done(&self) -> bool {
        self.path.is_empty()
    }

    pub fn abandon(&mut self) {
        let network = self.network.clone();
        while !self.is_done() {
            self.leave(&network);
        }
    }

    /// Turns to one of the network's roots, by its place.
    pub fn begin(&mut self, root: u32) {
        self.abandon();
        let network = &*self.network.clone();
        let (block, vertex) = (network.block_of(root), network.roots[root as usize]);
        let floor = if network.reading == Reading::FromLeastVertex { vertex } else { 0 };
        self.lengths = network.blocks[block].lengths.within(self.wanted.min, self.wanted.max);
        self.searched += STEP;
        let choices = network.forward.arcs_from(vertex, floor);
        let is_far = |detour: &Detour| {
            detour.there[vertex as usize].saturating_add(detour.back[vertex as usize]) as usize
                > self.lengths.max
        };
        if self.lengths.is_empty() || choices.is_empty() || network.detours.iter().any(is_far) {
            return;
        }
        let is_new = self.root != vertex;
        if is_new && network.closed {
            self.find_closers(network, vertex, floor);
        }
        let least_tails = 1 + usize::from(!network.directed && self.lengths.min > 2);
        let open_ends = match &network.targets {
            _ if network.closed && self.tails.len() < least_tails => return,
            _ if network.closed => self.tails.len() as u32,
            Some(targets) => targets.len() as u32 - u32::from(self.first_closer[vertex as usize] != NONE),
            None => NONE,
        };
        if is_new {
            self.bounds.aim(network, block, (vertex, floor), self.searched, self.lengths);
            if let Some(shortcuts) = self.shortcuts.as_mut().filter(|_| self.lengths.max > 2) {
                shortcuts.begin(network, (vertex, floor), self.lengths);
            }
        }
        self.root = vertex;
        self.lookahead.reset();
        let (choices, refunds) = (choices.start as u32..choices.end as u32, self.bounds.refunds.sum);
        let step = Step {
            vertex,
            arc: NONE,
            first_choice: choices.start,
            choices,
            open_ends,
            refunds,
            ..Step::default()
        };
        self.bars[vertex as usize] += ON_PATH;
        self.path.push(step);
    }

    fn find_closers(&mut self, network: &Network, root: u32, floor: u32) {
        self.root = NONE;
        self.tails.drain(..).for_each(|tail| self.first_closer[tail as usize] = NONE);
        let arcs = network.backward.arcs_from(root, floor);
        self.searched += TEST * arcs.len();
        self.closers.clear();
        self.closers.extend(arcs.map(|place| (network.backward.end(place), network.forward_places[place])));
        if network.times.is_some() {
            self.closers.sort_unstable();
        }
        for (place, &(tail, _)) in (0..).zip(&self.closers) {
            if self.first_closer[tail as usize] == NONE {
                self.first_closer[tail as usize] = place;
                self.tails.push(tail);
            }
        }
    }

    /// Goes to the place that a stack names, without showing what lies on the way.
    pub(super) fn resume(&mut self, stack: &Stack) {
        let network = self.network.clone();
        for (depth, level) in stack.iter().enumerate() {
            let Some(Step { choices, .. }) = self.path.get_mut(depth) else { return };
            choices.end = choices.end.min(level.end);
            choices.start = choices.start.max(level.start).min(choices.end);
            if depth + 1 < stack.len() && choices.start == level.start && choices.next().is_some() {
                self.enter(&network, level.start, &mut ());
                self.kept = 0;
            }
        }
    }

    /// The place that it has reached.
    pub(super) fn stack(&self) -> Stack {
        let taken = self.path.iter().skip(1).map(|step| Some(step.arc)).chain([None]);
        self.path
            .iter()
            .zip(taken)
            .map(|(step, arc)| arc.unwrap_or(step.choices.start)..step.choices.end)
            .collect()
    }

    /// Searches until the root is done, the visitor is full, or about so many nanoseconds have passed.
    pub fn advance(&mut self, nanoseconds: usize, visitor: &mut impl Visitor) {
        let (network, end) = (&*self.network.clone(), self.work().saturating_add(nanoseconds));
        while !self.is_done() && !visitor.is_full() {
            if self.searched >= self.review {
                self.review = self.searched + REVIEW;
                self.measured += self.bounds.catch_up(network, self.searched);
                if self.work() >= end {
                    return;
                }
            }
            if (self.lookahead.is_due() && self.is_trapped(network)) || !self.descend(network, visitor) {
                self.leave(network);
            }
        }
    }

    /// Tries the last vertex's choices, until one goes on the path. Returns false if none is left.
    #[inline(always)]
    pub(super) fn descend(&mut self, network: &Network, visitor: &mut impl Visitor) -> bool {
        let depth = self.path.len();
        let room = (self.lengths.max - depth) as u32;
        let (Step { choices, bars, .. }, hops) = (&mut self.path[depth - 1], &self.bounds.hops);
        let ends = network.forward.ends(choices.start as usize..choices.end as usize);
        let has_loops = depth == 1 && self.lengths.min == 1 && network.closed;
        let is_open =
            |&end: &u32| ((self.bars[end as usize] <= *bars) & (hops.least(end) <= room)) | has_loops;
        let Some(skipped) = ends.iter().position(is_open) else {
            self.searched += ends.len();
            return false;
        };
        let arc = choices.start + skipped as u32;
        choices.start = arc + 1;
        self.searched += skipped + TEST;
        self.enter(network, arc, visitor);
        true
    }

    /// Tests an arc from the last vertex, shows what ends with it or just after, and extends the path if it can.
    #[inline(always)]
    fn enter(&mut self, network: &Network, arc: u32, visitor: &mut impl Visitor) {
        let (depth, vertex) = (self.path.len(), network.forward.end(arc as usize));
        let Some(mut step) = self.tested(network, arc, vertex) else { return };
        let (root, is_end) = (self.path[0].vertex, self.first_closer[vertex as usize] != NONE);
        if vertex == root || (!network.closed && is_end && self.may_stop(network, vertex, depth)) {
            self.show(network, &step, visitor);
        }
        let is_mirrored = network.reading == Reading::FromLeastVertex && !network.directed;
        if is_mirrored && depth == 1 {
            step.open_ends = (self.tails.len() - self.tails.partition_point(|&tail| tail <= vertex)) as u32;
        } else {
            step.open_ends -= u32::from(is_end && !(is_mirrored && vertex < self.path[1].vertex));
        }
        let is_at_rim = depth > 1 && self.is_rim.get(vertex as usize) == Some(&true);
        let goes_on =
            step.open_ends > 0 && depth + usize::from(network.closed) < self.lengths.max && !is_at_rim;
        if vertex != root && network.closed && is_end && self.lengths.contains(depth + 1) {
            self.path.push(step.clone());
            self.close(network, visitor);
            self.path.pop();
            self.kept = self.kept.min(depth);
        }
        if goes_on && vertex != root {
            let choices = self.arcs_after(network, vertex, arc);
            if !choices.is_empty() {
                self.bar_neighbours(network);
                self.bars[vertex as usize] += ON_PATH;
                self.searched += STEP;
                let choices = choices.start as u32..choices.end as u32;
                self.path.push(Step { first_choice: choices.start, choices, ..step });
            }
        }
    }

    /// The step along an arc, unless a condition rules it out.
    #[inline(always)]
    fn tested(&mut self, network: &Network, arc: u32, vertex: u32) -> Option<Step> {
        let (depth, root) = (self.path.len(), self.path[0].vertex);
        let (last, room) = (&self.path[depth - 1], (self.lengths.max - depth) as u32);
        let (way, mut step) = ([last.vertex, vertex], Self::after(network, last, arc, vertex));
        let has_window = network.times.as_ref().is_some_and(|times| times.deadlines.is_some());
        if let Some(siblings) = &self.siblings
            && siblings.has_earlier(arc, last.first_choice)
            && !(has_window && depth == 1)
        {
            return None;
        }
        if network.required != 0 {
            let is_in_reach = |detour: &Detour| {
                step.marks & detour.mark != 0
                    || detour.there[vertex as usize].saturating_add(detour.back[root as usize]) <= room
            };
            if !self.may_take(network, way, arc) || !network.detours.iter().all(is_in_reach) {
                return None;
            }
        }
        if let Some(times) = &network.times {
            let time = times.ranks[arc as usize];
            if let Some(deadlines) = times.deadlines.as_ref().filter(|_| depth == 1) {
                self.bounds.open_window(network, time + 1..deadlines[arc as usize] + 1, self.searched);
            }
            if !self.bounds.is_in_time(way, room, time) {
                return None;
            }
        }
        if let Some(costs) = &network.costs
            && !self.bounds.is_affordable(way, room, costs.limit - step.cost, step.refunds)
        {
            return None;
        }
        if let Some(shortcuts) = self.shortcuts.as_mut().filter(|_| self.lengths.max > 2) {
            let path = |place: u32| self.path[place as usize].vertex;
            step.ring = shortcuts.admit(network, vertex, depth as u32, step.ring, path)?;
        }
        Some(step)
    }

    #[inline(always)]
    fn after(network: &Network, last: &Step, arc: u32, vertex: u32) -> Step {
        let cost = network.costs.as_ref().map_or(0, |costs| costs.rough[arc as usize]);
        let marks = last.marks | network.marks.get(arc as usize).unwrap_or(&0);
        let (cost, refunds) = (last.cost + cost, last.refunds - cost.min(0));
        Step { vertex, arc, choices: 0..0, bars: 0, cost, refunds, marks, ..*last }
    }

    /// Whether an arc leaves a cycle that starts at a marked edge in the reading that is walked.
    #[inline(always)]
    pub(super) fn may_take(&self, network: &Network, [tail, head]: [u32; 2], arc: u32) -> bool {
        if network.reading != Reading::FromMarkedEdge {
            return true;
        }
        let Some(first) = self.path.get(1) else {
            return network.joins_marked_pair(arc) && (network.directed || tail <= head);
        };
        let [tail, head] = if network.directed { [tail, head] } else { [tail.min(head), tail.max(head)] };
        let edge = |arc: u32| network.edges[arc as usize];
        !network.joins_marked_pair(arc)
            || (tail, head, edge(arc)) > (self.path[0].vertex, first.vertex, edge(first.arc))
    }

    /// Whether a path of so many arcs may stop at a target.
    #[inline(always)]
    pub(super) fn may_stop(&self, network: &Network, target: u32, length: usize) -> bool {
        let has_twin = match network.reading {
            Reading::FromLesserEnd => true,
            Reading::ByTime => length == 1,
            _ => false,
        };
        self.first_closer[target as usize] != NONE && (!has_twin || self.path[0].vertex < target)
    }

    /// The arcs from a vertex to the root that may close the path, if that is at the given time and ends there.
    #[inline(always)]
    pub(super) fn closers_from<'a>(
        &'a self,
        network: &'a Network,
        tail: u32,
        after: u32,
    ) -> impl Iterator<Item = u32> {
        let (root, first) = (self.path[0].vertex, &self.path[1]);
        let mut closers = self.closers.get(self.first_closer[tail as usize] as usize..).unwrap_or(&[]);
        let time = move |arc: u32| network.times.as_ref().map_or(0, |times| times.ranks[arc as usize]);
        if network.times.is_some() {
            closers =
                &closers[closers.partition_point(|&(own, arc)| own == tail && time(arc) <= time(after))..];
        }
        let edge = move |arc: u32| network.edges[arc as usize];
        let fits = move |&arc: &u32| match network.reading {
            Reading::FromMarkedEdge => self.may_take(network, [tail, root], arc),
            _ if network.directed => true,
            Reading::ByTime => tail != first.vertex || root < tail,
            _ => (tail, edge(arc)) > (first.vertex, edge(first.arc)),
        };
        let in_time =
            closers.iter().take_while(move |&&(own, arc)| own == tail && time(arc) < self.bounds.window.end);
        in_time.map(|&(_, arc)| arc).filter(fits)
    }

    /// Shows the cycles that one more arc makes of the path.
    #[inline(always)]
    fn close(&mut self, network: &Network, visitor: &mut impl Visitor) {
        let (root, last) = (self.path[0].vertex, &self.path[self.path.len() - 1]);
        let (mut tried, mut kept, mut shown) = (0, self.kept, 0);
        for arc in self.closers_from(network, last.vertex, last.arc) {
            if self.is_wanted(network, &Self::after(network, last, arc, root)) {
                visitor.visit(&self.path, arc, std::mem::replace(&mut kept, self.path.len()));
                shown += 1;
            }
            tried += 1;
            if self.siblings.is_some() {
                break;
            }
        }
        (self.kept, self.searched) = (kept, self.searched + tried + RESULT * shown);
        if shown > 0 {
            self.lookahead.note_result();
        }
    }

    /// Shows the path with one more step.
    #[inline(always)]
    fn show(&mut self, network: &Network, step: &Step, visitor: &mut impl Visitor) {
        if self.is_wanted(network, step) {
            visitor.visit(&self.path, step.arc, std::mem::replace(&mut self.kept, self.path.len()));
            self.searched += RESULT;
            self.lookahead.note_result();
        }
    }

    #[inline(always)]
    fn is_wanted(&self, network: &Network, last: &Step) -> bool {
        let edges = (1..self.path.len() + 1)
            .map(|place| network.edges[self.path.get(place).unwrap_or(last).arc as usize]);
        self.path.len() >= self.lengths.min
            && last.marks == network.required
            && network
                .costs
                .as_ref()
                .is_none_or(|costs| last.cost <= costs.limit && costs.allow(last.cost, edges))
    }

    /// The arcs of a vertex that may follow the arc `before`.
    #[inline(always)]
    pub(super) fn arcs_after(&mut self, network: &Network, vertex: u32, before: u32) -> Range<usize> {
        let Some(times) = &network.times else { return network.forward.arcs_from(vertex, self.bounds.floor) };
        self.searched += TIMETABLE;
        let window = times.ranks[before as usize] + 1..self.bounds.window.end;
        Network::during(&times.ranks, network.forward.arcs(vertex), window, |arc| arc)
    }

    /// For `chordless`, as the last vertex gets a successor.
    #[inline(always)]
    fn bar_neighbours(&mut self, network: &Network) {
        let is_root = network.closed && self.path.len() == 1;
        if let Some(last) = self.path.last_mut().filter(|last| network.chordless && last.bars == 0) {
            let neighbours = network.neighbours.of(last.vertex);
            match is_root {
                true => neighbours.iter().for_each(|&end| self.is_rim[end as usize] = true),
                false => neighbours.iter().for_each(|&end| self.bars[end as usize] += 1),
            }
            (last.bars, self.searched) = (1, self.searched + neighbours.len());
        }
    }

    /// Takes the last vertex off the path.
    #[inline(always)]
    pub(super) fn leave(&mut self, network: &Network) {
        let Some(last) = self.path.pop() else { return };
        self.bars[last.vertex as usize] -= ON_PATH;
        if last.bars > 0 {
            let neighbours = network.neighbours.of(last.vertex);
            match network.closed && self.path.is_empty() {
                true => neighbours.iter().for_each(|&end| self.is_rim[end as usize] = false),
                false => neighbours.iter().for_each(|&end| self.bars[end as usize] -= 1),
            }
        }
        self.kept = self.kept.min(self.path.len());
        self.lookahead.note_retreat(STEP + (last.choices.end.saturating_sub(last.first_choice)) as usize);
    }
}
