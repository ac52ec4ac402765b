//! A depth-first search from one root at a time, which can stop after any step and go on later.
//!
//! Its loop is compiled twice. If it is `BARE`, the network has none of the conditions of `rules.rs`.

use std::ops::Range;
use std::sync::Arc;

use super::bounds::Bounds;
use super::bundles::Siblings;
use super::ends::Ends;
use super::lookahead::Lookahead;
use super::masks::Masks;
use super::network::{Network, Reading};
use super::path::{Path, Step};
use super::rules::Record;
use super::shortcuts::Shortcuts;
use crate::graph::NONE;
use crate::query::Lengths;
use crate::run::Stack;

/// The nanoseconds to put a vertex on the path and take it off, to take an arc, and to hand over a result. A glance
/// at an arc takes one.
const STEP: usize = 14;
const ARC: usize = 8;
const RESULT: usize = 6;

/// The nanoseconds between two looks at the bounds.
const REVIEW: usize = 256;

pub(crate) trait Visitor {
    /// Is shown a result: the path from its root on, and one more arc. Only its steps from `kept` on are new.
    fn visit(&mut self, path: &[Step], last: u32, kept: usize);

    fn is_full(&self) -> bool {
        false
    }

    /// Whether it may be told only how many results there are of a length.
    fn takes_numbers(&self) -> bool {
        false
    }

    fn visit_many(&mut self, _length: usize, _count: u64) {}
}

/// Looks at nothing.
impl Visitor for () {
    fn visit(&mut self, _: &[Step], _: u32, _: usize) {}
}

pub(crate) struct Walker {
    pub network: Arc<Network>,
    /// If there are any, it takes only the first of some parallel arcs that fits, and the visitor sees to the rest.
    pub(super) siblings: Option<Arc<Siblings>>,
    /// Only these of a block's lengths are wanted.
    wanted: Lengths,
    pub(super) lengths: Lengths,
    /// The root that the ends and bounds are those of.
    root: u32,
    pub(super) path: Path,
    /// Of the path up to each step. A bare search keeps only the first.
    pub(super) records: Vec<Record>,
    pub(super) ends: Ends,
    pub(super) bounds: Bounds,
    pub(super) shortcuts: Option<Shortcuts>,
    pub(super) masks: Option<Box<Masks>>,
    pub(super) lookahead: Lookahead,
    /// The steps that the visitor has seen.
    kept: usize,
    /// The nanoseconds of the search, of measuring beside it, and of the search at the next look at the bounds.
    pub(super) searched: usize,
    pub(super) measured: usize,
    review: usize,
}

impl Walker {
    pub fn new(network: Arc<Network>, wanted: Lengths) -> Self {
        Self {
            siblings: None,
            wanted,
            lengths: wanted,
            root: NONE,
            path: Path::new(&network),
            records: Vec::new(),
            ends: Ends::new(&network),
            bounds: Bounds::new(&network),
            shortcuts: network.isometric.then(|| Shortcuts::new(network.order())),
            masks: Masks::new(&network),
            lookahead: Lookahead::default(),
            kept: 0,
            searched: 0,
            measured: 0,
            review: 0,
            network,
        }
    }

    /// About its nanoseconds so far. They do not depend on the clock.
    pub fn work(&self) -> usize {
        self.searched + self.measured + self.shortcuts.as_ref().map_or(0, |shortcuts| shortcuts.work)
    }

    /// Whether the root is done.
    pub fn is_done(&self) -> bool {
        self.path.steps.is_empty()
    }

    pub fn abandon(&mut self) {
        while !self.is_done() {
            self.leave(&self.network.clone());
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
        if self.lengths.is_empty() || choices.is_empty() || !network.is_near_marks(vertex, self.lengths.max) {
            return;
        }
        let is_new = self.root != vertex;
        if is_new && network.closed {
            self.root = NONE;
            self.searched += ARC * self.ends.close_at(network, vertex, floor);
        }
        let least_tails = 1 + usize::from(!network.directed && self.lengths.min > 2);
        let open_ends = match &network.targets {
            _ if network.closed && self.ends.tails.len() < least_tails => return,
            _ if network.closed => self.ends.tails.len() as u32,
            Some(targets) => targets.len() as u32 - u32::from(self.ends.has(vertex)),
            None => NONE,
        };
        if is_new {
            self.bounds.aim(network, block, (vertex, floor), self.searched, self.lengths);
            self.measured += self.masks.as_mut().map_or(0, |masks| masks.cover(network, block));
            if let Some(shortcuts) = self.shortcuts.as_mut().filter(|_| self.lengths.max > 2) {
                shortcuts.begin(network, (vertex, floor), self.lengths);
            }
        }
        self.root = vertex;
        self.lookahead.reset();
        self.records.clear();
        self.records.push(Record::at_root(self.bounds.refunds.sum));
        let (choices, since) = (choices.start as u32..choices.end as u32, self.searched as u32);
        self.path.steps.push(Step {
            vertex,
            arc: NONE,
            first_choice: choices.start,
            choices,
            bars: 0,
            open_ends,
            since,
        });
        self.path.settle();
    }

    /// Goes to the place that a stack names, from the step at a depth on, without showing what lies on the way.
    pub(super) fn resume<const BARE: bool>(&mut self, network: &Network, top: usize, stack: &Stack) {
        for (depth, level) in (top..).zip(stack) {
            let Some(Step { choices, .. }) = self.path.steps.get_mut(depth) else { return };
            choices.end = choices.end.min(level.end);
            choices.start = choices.start.max(level.start).min(choices.end);
            if depth + 1 < top + stack.len() && choices.start == level.start && choices.next().is_some() {
                self.enter::<BARE>(network, level.start, &mut ());
                self.kept = 0;
            }
        }
    }

    /// The place that it has reached.
    pub(super) fn stack(&self) -> Stack {
        let taken = self.path.steps.iter().skip(1).map(|step| Some(step.arc)).chain([None]);
        self.path
            .steps
            .iter()
            .zip(taken)
            .map(|(step, arc)| arc.unwrap_or(step.choices.start)..step.choices.end)
            .collect()
    }

    /// Searches until the root is done, the visitor is full, or about so many nanoseconds have passed.
    pub fn advance(&mut self, nanoseconds: usize, visitor: &mut impl Visitor) {
        let (network, end) = (&*self.network.clone(), self.work().saturating_add(nanoseconds));
        match network.has_rules() || self.siblings.is_some() {
            true => self.go_on::<false>(network, end, visitor),
            false => self.go_on::<true>(network, end, visitor),
        }
    }

    fn go_on<const BARE: bool>(&mut self, network: &Network, end: usize, visitor: &mut impl Visitor) {
        while !self.is_done() && !visitor.is_full() {
            let is_lost = self.lookahead.is_due();
            if is_lost || self.searched >= self.review {
                self.review = self.searched + REVIEW;
                self.measured += self.bounds.catch_up(network, self.searched);
                if self.work() >= end {
                    return;
                }
            }
            let goes_on = !(is_lost && self.is_trapped(network))
                && match self.may_stride(visitor) && self.path.steps.len() > usize::from(network.closed) {
                    true => self.stride::<BARE>(network, end.saturating_sub(self.work()), visitor),
                    false => self.descend::<BARE>(network, visitor),
                };
            if !goes_on {
                self.leave(network);
            }
        }
    }

    /// Takes the last vertex's next arc that a glance does not rule out. Returns false if none is left.
    #[inline(always)]
    pub(super) fn descend<const BARE: bool>(
        &mut self,
        network: &Network,
        visitor: &mut impl Visitor,
    ) -> bool {
        self.next_choice::<BARE>(network).map(|arc| self.enter::<BARE>(network, arc, visitor)).is_some()
    }

    /// That arc, which then counts as tried.
    #[inline(always)]
    pub(super) fn next_choice<const BARE: bool>(&mut self, network: &Network) -> Option<u32> {
        let depth = self.path.steps.len();
        let Step { choices, first_choice, bars, .. } = self.path.steps[depth - 1].clone();
        // A loop leads to the root, which is barred.
        let allowed = if depth == 1 && self.lengths.min == 1 && network.closed { NONE } else { bars };
        let arc = self.open_from::<BARE>(network, (choices, first_choice), depth, allowed).next()?;
        self.path.steps[depth - 1].choices.start = arc + 1;
        self.searched += ARC;
        Some(arc)
    }

    /// Some arcs to a depth, from the first on whose far end is near enough and has no more bars than are `allowed`.
    #[inline(always)]
    fn open_from<const BARE: bool>(
        &mut self,
        network: &Network,
        (mut arcs, first_choice): (Range<u32>, u32),
        depth: usize,
        allowed: u32,
    ) -> Range<u32> {
        let (room, bars) = ((self.lengths.max - depth) as u32, &self.path.bars[..]);
        let (distances, beyond) = self.bounds.hops.table();
        let (distances, farthest) = (&distances[..bars.len()], if room >= beyond { NONE } else { room });
        let is_open = |&end: &u32| (bars[end as usize] <= allowed) & (distances[end as usize] <= farthest);
        // Each first arc has a window of its own.
        let has_window =
            || depth == 1 && network.times.as_ref().is_some_and(|times| times.deadlines.is_some());
        if let Some(siblings) = self.siblings.as_ref().filter(|_| !BARE && !has_window()) {
            while let Some(arc) = siblings.first_of_its_bundle(arcs.clone(), first_choice) {
                self.searched += ARC;
                if is_open(&network.forward.end(arc as usize)) {
                    return arc..arcs.end;
                }
                arcs.start = arc + 1;
            }
            return arcs.end..arcs.end;
        }
        let ends = network.forward.ends(arcs.start as usize..arcs.end as usize);
        let skipped = ends.iter().position(is_open).unwrap_or(ends.len());
        self.searched += skipped;
        arcs.start + skipped as u32..arcs.end
    }

    /// Tests an arc from the last vertex, shows what ends with it or just after, and extends the path if it can.
    #[inline(always)]
    fn enter<const BARE: bool>(&mut self, network: &Network, arc: u32, visitor: &mut impl Visitor) {
        let (depth, vertex) = (self.path.steps.len(), network.forward.end(arc as usize));
        let Some(record) = (if BARE { Some(Record::default()) } else { self.tested(network, arc, vertex) })
        else {
            return;
        };
        let is_end = self.ends.has(vertex);
        if vertex == self.root || (!network.closed && self.ends.may_stop(network, self.root, vertex, depth)) {
            let is_shown = self.show::<BARE>(network, record, arc, visitor);
            self.note_results(usize::from(is_shown));
        }
        let mut open_ends = self.path.steps[depth - 1].open_ends;
        let is_mirrored = network.reading == Reading::FromLeastVertex && !network.directed;
        if is_mirrored && depth == 1 {
            open_ends =
                (self.ends.tails.len() - self.ends.tails.partition_point(|&tail| tail <= vertex)) as u32;
        } else if is_end {
            open_ends -= u32::from(!is_mirrored || vertex > self.path.steps[1].vertex);
        }
        let closes = network.closed && is_end && self.lengths.contains(depth + 1);
        let goes_on = open_ends > 0
            && depth + usize::from(network.closed) < self.lengths.max
            && !(depth > 1 && self.path.is_rim(vertex));
        if vertex == self.root || !(closes || goes_on) {
            return;
        }
        let (mut first_choice, mut choices) = (0, 0..0);
        if goes_on {
            let arcs = self.arcs_after::<BARE>(network, arc, vertex);
            self.searched += STEP + self.path.bar_neighbours(network, depth - 1);
            first_choice = arcs.start as u32;
            choices =
                self.open_from::<BARE>(network, (first_choice..arcs.end as u32, first_choice), depth + 1, 0);
        }
        let (goes_on, since) = (!choices.is_empty(), self.searched as u32);
        if !(closes || goes_on) {
            return;
        }
        self.path.steps.push(Step { vertex, arc, choices, first_choice, bars: 0, open_ends, since });
        if closes {
            self.close::<BARE>(network, record, visitor);
        }
        if !goes_on {
            self.path.steps.pop();
            self.kept = self.kept.min(depth);
            return;
        }
        self.path.settle();
        if !BARE {
            self.records.truncate(depth);
            self.records.push(record);
        }
        if self.bounds.hops.is_worth_narrowing(depth) {
            self.narrow(network);
        }
    }

    /// Shows the cycles that one more arc makes of the path.
    #[inline(always)]
    fn close<const BARE: bool>(&mut self, network: &Network, record: Record, visitor: &mut impl Visitor) {
        let (steps, mut shown) = (&self.path.steps[..], 0);
        let last = &steps[steps.len() - 1];
        for arc in self.ends.closers::<BARE>(network, steps, last.vertex, (last.arc, self.bounds.window.end))
        {
            if BARE || record.after(network, arc).is_wanted(network, arcs_of(steps, arc)) {
                visitor.visit(steps, arc, std::mem::replace(&mut self.kept, steps.len()));
                shown += 1;
            }
            if !BARE && self.siblings.is_some() {
                break;
            }
            self.searched += 1;
        }
        self.note_results(shown);
    }

    /// Shows the path with one more arc, if that is wanted.
    #[inline(always)]
    fn show<const BARE: bool>(
        &mut self,
        network: &Network,
        record: Record,
        arc: u32,
        visitor: &mut impl Visitor,
    ) -> bool {
        let steps = &self.path.steps[..];
        let is_wanted =
            steps.len() >= self.lengths.min && (BARE || record.is_wanted(network, arcs_of(steps, arc)));
        if is_wanted {
            visitor.visit(steps, arc, std::mem::replace(&mut self.kept, steps.len()));
        }
        is_wanted
    }

    #[inline(always)]
    fn note_results(&mut self, count: usize) {
        if count > 0 {
            self.searched += RESULT * count;
            self.lookahead.start_afresh();
        }
    }

    /// Measures the distances to the end again, around the path, for all that follows it.
    #[inline(never)]
    pub(super) fn narrow(&mut self, network: &Network) {
        let depth = self.path.steps.len() - 1;
        self.searched += self.path.bar_neighbours(network, depth);
        let Self { path, ends, bounds, .. } = self;
        let (last, radius) = (&path.steps[depth], self.lengths.max - depth - 1);
        let closes = |&tail: &u32| {
            ends.closers::<false>(network, &path.steps, tail, (last.arc, NONE)).next().is_some()
        };
        let (closers, targets) =
            (ends.tails.iter().copied().filter(closes), network.targets.iter().flatten().copied());
        let roles = (|vertex: u32| !path.is_rim(vertex), |vertex: u32| path.bars[vertex as usize] == 0);
        self.measured +=
            bounds.hops.narrow(network, depth, closers.chain(targets), (bounds.floor, radius), roles);
    }

    /// Takes the last vertex off the path.
    #[inline(always)]
    pub(super) fn leave(&mut self, network: &Network) {
        let Some(last) = self.path.pop(network) else { return };
        let depth = self.path.steps.len();
        self.kept = self.kept.min(depth);
        let below = (self.searched as u32).wrapping_sub(last.since);
        self.bounds.hops.leave(depth, below);
        self.lookahead
            .note_retreat(STEP + last.choices.end.saturating_sub(last.first_choice).min(below) as usize);
        if depth == 1 {
            self.lookahead.start_afresh();
        }
    }
}

/// Those of a path and one more.
#[inline(always)]
fn arcs_of(path: &[Step], last: u32) -> impl ExactSizeIterator<Item = u32> {
    (1..path.len() + 1).map(move |place| path.get(place).map_or(last, |step| step.arc))
}
