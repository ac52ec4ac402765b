//! One thread's share of the roots and midpoints.
//!
//! A root is first tried whole. If its halves outgrow the caches, the longer lengths are done for
//! a group of midpoints at a time. The stack then holds the depths at which the halves stuck, as
//! two levels of one choice, and the midpoints that remain. Rows add a level above, for targets, and
//! the slices of the first midpoint add theirs below.

use std::ops::Range;
use std::sync::Mutex;

use super::arc_lookup::ArcLookup;
use super::free_ends::FreeEnds;
use super::layer::{AllowedArcs, ArcFilter};
use super::meeting::{GrowthOrder, Meeting, MeetingRules, StuckDepths, Turns};
use super::midpoint_arcs::MidpointArcs;
use super::room::{CACHED_PATHS, room};
use super::slices::Slices;
use crate::engines::arc_tally::ArcTally;
use crate::error::Result;
use crate::graph::{Anchor, Distances, End, Lifted, NONE, Scope};
use crate::part::{Part, Wanted};
use crate::ring::{Number, Ring};
use crate::run::{Counter, Poll, Stack, Watch, Worker, lock};
use crate::tally::Tally;

pub(super) struct HalvesCounter<'a, R> {
    part: &'a Part,
    /// Forward and backward.
    arcs: [Lifted<'a, R>; 2],
    /// The most paths in a layer.
    room: usize,
}

impl<'a, R: Ring> HalvesCounter<'a, R> {
    /// Each thread keeps its half-paths within `bytes`.
    pub fn new(part: &'a Part, bytes: usize) -> Self {
        let arcs = [part.graph.forward(), part.graph.backward()].map(Lifted::new);
        Self { part, arcs, room: room(part, bytes) }
    }
}

impl<R: Ring> Counter for HalvesCounter<'_, R> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        Box::new(HalvesWorker::new(self, tally))
    }
}

struct HalvesWorker<'a, R> {
    counter: &'a HalvesCounter<'a, R>,
    tally: &'a Mutex<Tally>,
    meeting: Meeting<'a, R>,
    /// For groups of midpoints. Made when first needed.
    scope: Option<Scope>,
    /// For the targets of a row. Made when first needed.
    ball: Option<Distances>,
    /// The anchor that was last done by groups, and the number of its midpoints.
    midpoints: Option<(Anchor, usize)>,
    /// The number of midpoints to try next.
    group: u32,
}

impl<'a, R: Ring> HalvesWorker<'a, R> {
    pub fn new(counter: &'a HalvesCounter<'a, R>, tally: &'a Mutex<Tally>) -> Self {
        let order = counter.part.graph.order();
        let by_arc = matches!(counter.part.wanted, Wanted::Arcs(_))
            .then(|| ArcTally::new(tally, counter.part.graph.forward().size()));
        let meeting = Meeting::new(order, counter.part.arithmetic.is_exact(), by_arc);
        Self { counter, tally, meeting, scope: None, ball: None, midpoints: None, group: 1 }
    }

    #[inline(never)]
    fn hand_over(&mut self, cell: usize) {
        if !self.meeting.counts.is_empty() {
            let mut tally = lock(self.tally);
            self.meeting.counts.drain(..).for_each(|(length, count)| tally.add(length, cell, &count));
        }
    }

    /// All paths whose middle is `midpoint`.
    fn around(&mut self, midpoint: u32, stack: &mut Stack, watch: &mut Watch) -> Result<()> {
        let (part, arcs) = (self.counter.part, &self.counter.arcs);
        if stack.is_empty() && part.lengths.contains(1) {
            self.meeting.add(1, arcs[0].from(midpoint, 0).map(|(_, weight)| weight.into_number()).sum());
        }
        let rules = MeetingRules {
            allowed: arcs.each_ref().map(|arcs| AllowedArcs::above(arcs, 0, [midpoint; 2])),
            origins: [Some(midpoint); 2],
            growth: if part.graph.is_directed() {
                GrowthOrder::Fixed(Turns::EVEN)
            } else {
                GrowthOrder::Mirrored
            },
            lengths: part.lengths,
            midpoints: 0..NONE,
            room: self.counter.room,
            may_slice: true,
            lookup: ArcLookup { lists: part.graph.forward(), root: midpoint, names: &[] },
        };
        let layers = [0, 1].map(|side| self.meeting.start(arcs[side].from(midpoint, 0)));
        let mut slices = Slices::at(stack);
        self.meeting.meet(&rules, layers, &mut slices, watch)?;
        self.hand_over(0);
        *stack = slices.levels();
        Ok(())
    }

    /// The ends of a row's paths.
    fn targets(&mut self, anchor: Anchor, columns: &[u32], watch: &mut Watch) -> Result<Vec<u32>> {
        let part = self.counter.part;
        let ball = self.ball.get_or_insert_with(|| Distances::new(part.graph.order()));
        ball.measure(&part.graph, anchor, part.lengths.max, watch)?;
        watch.tick(ball.work)?;
        Ok(ball.vertices.iter().copied().filter(|&v| columns[v as usize] != NONE).collect())
    }

    /// The scope of an anchor, which is to be put back after use.
    fn focus(&mut self, anchor: Anchor, watch: &mut Watch) -> Result<Scope> {
        let part = self.counter.part;
        let mut scope = self.scope.take().unwrap_or_else(|| Scope::new(part.graph.order()));
        scope.focus(&part.graph, anchor, part.lengths.max, watch)?;
        self.midpoints = Some((anchor, scope.graph.order()));
        Ok(scope)
    }

    /// The share of an anchor's midpoints that a stack names.
    fn share_of_midpoints(&mut self, anchor: Anchor, stack: &[Range<u32>], watch: &mut Watch) -> Result<f64> {
        let [_, _, left, slices @ ..] = stack else { return Ok(1.0) };
        if self.midpoints.is_none_or(|(known, _)| known != anchor) {
            self.scope = Some(self.focus(anchor, watch)?);
        }
        let left = left.len() as f64 - 1.0 + Slices::at(slices).share();
        Ok(left / self.midpoints.map_or(1, |(_, count)| count.max(1)) as f64)
    }

    fn row(&mut self, root: u32, columns: &[u32], stack: &mut Stack, watch: &mut Watch) -> Result<()> {
        let (part, (anchor, cell)) = (self.counter.part, self.counter.part.anchor(root));
        let targets = self.targets(anchor, columns, watch)?;
        let mut left = if stack.is_empty() { 0..targets.len() as u32 } else { stack.remove(0) };
        while let Some(&target) = targets.get(left.start as usize).filter(|_| !left.is_empty()) {
            let cell = part.cell(cell, columns[target as usize]);
            if stack.is_empty() && part.lengths.contains(1) {
                let single_arc = part.graph.weight(anchor.source, target);
                single_arc.inspect(|&weight| self.meeting.add(1, weight.clone()));
            }
            self.anchored(Anchor { end: End::At(target), ..anchor }, cell, stack, watch)?;
            left.start += u32::from(stack.is_empty());
            if !stack.is_empty() || (watch.wants_pause() && !left.is_empty()) {
                stack.insert(0, left);
                break;
            }
        }
        Ok(())
    }

    fn anchored(&mut self, anchor: Anchor, cell: usize, stack: &mut Stack, watch: &mut Watch) -> Result<()> {
        let counter = self.counter;
        let (turns, midpoints) = match (&stack[..], anchor.end) {
            ([first, second, midpoints, ..], _) => {
                (Turns::from_stack([first.start, second.start]), Some(midpoints.clone()))
            }
            (_, End::Anywhere) => (Turns::default(), None),
            (_, End::At(target)) => {
                let stuck = self.whole(anchor, target, watch)?;
                self.hand_over(cell);
                let Some(turns) = stuck else { return Ok(()) };
                (turns, None)
            }
        };
        let mut place = stack.drain(..).skip(3).collect::<Stack>();
        let scope = self.focus(anchor, watch)?;
        if place.is_empty() {
            watch.ready();
        }
        if self.meeting.by_arc.is_some() || !place.is_empty() {
            self.group = 1;
        }
        let mut left = midpoints.unwrap_or(0..scope.graph.order() as u32);
        while !left.is_empty() && scope.graph.order() + 1 >= counter.part.lengths.min {
            let group = left.start..left.start + self.group.min(left.len() as u32);
            self.meeting.peak = 0;
            let mut slices = if group.len() == 1 { Slices::at(&place) } else { Slices::default() };
            if self.meet_at((&scope, anchor), turns, group.clone(), &mut slices, watch)?.is_some() {
                self.meeting.counts.clear();
                self.group = (group.len() as u32).div_ceil(3);
                continue;
            }
            self.hand_over(cell);
            place = slices.levels();
            if place.is_empty() {
                left.start = group.end;
            }
            if self.meeting.peak > self.group_room(&scope) {
                self.group = (group.len() as u32).div_ceil(2);
            } else if 3 * self.meeting.peak < self.group_room(&scope) {
                self.group = self.group.max(2 * group.len() as u32);
            }
            if !place.is_empty() || (watch.wants_pause() && !left.is_empty()) {
                stack.extend(turns.for_stack().map(|depth| depth..depth + 1));
                stack.push(left);
                stack.append(&mut place);
                break;
            }
        }
        self.scope = Some(scope);
        Ok(())
    }

    /// Each group pays for a pass over the scope, so a large scope gets large groups.
    fn group_room(&self, scope: &Scope) -> usize {
        CACHED_PATHS.max(4 * scope.graph.forward().size()).min(self.counter.room)
    }

    /// Tries all midpoints at once, with no preparation.
    fn whole(&mut self, anchor: Anchor, target: u32, watch: &mut Watch) -> Result<StuckDepths> {
        let (part, arcs, ends) = (self.counter.part, &self.counter.arcs, [anchor.source, target]);
        let rules = MeetingRules {
            allowed: arcs.each_ref().map(|arcs| AllowedArcs::above(arcs, anchor.floor, ends)),
            origins: [None; 2],
            growth: if part.is_mirrored(anchor) { GrowthOrder::Mirrored } else { GrowthOrder::Cheapest },
            lengths: part.lengths,
            midpoints: 0..NONE,
            room: self.counter.room.min(CACHED_PATHS),
            may_slice: false,
            lookup: ArcLookup { lists: part.graph.forward(), root: anchor.source, names: &[] },
        };
        let first =
            |side: usize| arcs[side].from(ends[side], anchor.floor).filter(|arc| anchor.admits(arc.0));
        let layers = [0, 1].map(|side| self.meeting.start(first(side)));
        self.meeting.meet(&rules, layers, &mut Slices::default(), watch)
    }

    /// Counts the lengths beyond the depths of the `turns` whose midpoint is one of the scope's `midpoints`.
    fn meet_at(
        &mut self,
        (scope, anchor): (&Scope, Anchor),
        turns: Turns,
        midpoints: Range<u32>,
        slices: &mut Slices,
        watch: &mut Watch,
    ) -> Result<StuckDepths> {
        let (part, graph) = (self.counter.part, &scope.graph);
        let (mirrored, free) = (part.is_mirrored(anchor), anchor.end == End::Anywhere);
        let (depths, reach) = (turns.depths, turns.depths_at(part.lengths.max));
        let mut find_arcs = |side: usize| {
            let (reverse, earliest) =
                [(graph.backward(), &scope.elapsed), (graph.forward(), &scope.remaining)][side];
            MidpointArcs::new(reverse, midpoints.clone(), reach[side], earliest, watch)
        };
        let outward = find_arcs(0)?;
        let inward = (!mirrored && !free).then(|| find_arcs(1)).transpose()?;
        let towards = [&outward, inward.as_ref().unwrap_or(&outward)];
        let arcs = [&outward.lists, if free { graph.forward() } else { &towards[1].lists }].map(Lifted::new);
        watch.after_steps(graph.order())?;

        let allowed = [0, 1].map(|side| {
            let filter = ArcFilter::Towards { distance: &towards[side].distance, length: reach[side] };
            AllowedArcs { arcs: &arcs[side], filter, banned: [NONE; 2] }
        });
        // Counts by arc cannot be taken back, so a group that has given some must be finished.
        let may_slice = midpoints.len() == 1 || self.meeting.by_arc.is_some();
        let rules = MeetingRules {
            allowed,
            origins: [None; 2],
            growth: if mirrored { GrowthOrder::Mirrored } else { GrowthOrder::Fixed(turns) },
            lengths: part.lengths.within(depths[0] + depths[1] + 1, usize::MAX),
            midpoints,
            room: if may_slice { self.counter.room } else { self.group_room(scope) },
            may_slice,
            lookup: ArcLookup { lists: part.graph.forward(), root: anchor.source, names: &scope.vertices },
        };
        let mut start = |side: usize, ends: &[(u32, Number)]| {
            let near =
                ends.iter().filter(|arc| (towards[side].distance[arc.0 as usize] as usize) < reach[side]);
            self.meeting.start(near.map(|(vertex, weight)| (*vertex, R::lift(weight))))
        };
        let first = start(0, &scope.starts);
        if free {
            let free = FreeEnds { meeting: &mut self.meeting, reach: reach[0], room: self.counter.room };
            return free.count(&rules, first, slices, watch);
        }
        let layers = [first, start(1, &scope.stops)];
        self.meeting.meet(&rules, layers, slices, watch)
    }
}

impl<R: Ring> Worker for HalvesWorker<'_, R> {
    fn share(&mut self, root: u32, stack: &Stack, watch: &mut Watch) -> Result<f64> {
        let anchor = self.counter.part.anchor(root).0;
        let columns = match &self.counter.part.wanted {
            Wanted::Paths => return Ok(Slices::at(stack).share()),
            Wanted::Rows { columns, .. } => columns,
            _ => return self.share_of_midpoints(anchor, stack, watch),
        };
        let (targets, left) = (self.targets(anchor, columns, watch)?, &stack[0]);
        let Some(&target) = targets.get(left.start as usize) else { return Ok(0.0) };
        let first = self.share_of_midpoints(Anchor { end: End::At(target), ..anchor }, &stack[1..], watch)?;
        Ok((left.len() as f64 - 1.0 + first) / targets.len() as f64)
    }

    fn flush(&mut self) {
        self.meeting.by_arc.iter_mut().for_each(ArcTally::hand_over);
    }

    fn work(&mut self, root: u32, stack: &mut Stack, watch: &mut Watch) -> Result<()> {
        match &self.counter.part.wanted {
            Wanted::Paths => self.around(root, stack, watch),
            Wanted::Rows { columns, .. } => self.row(root, columns, stack, watch),
            _ => {
                let (anchor, cell) = self.counter.part.anchor(root);
                self.anchored(anchor, cell, stack, watch)
            }
        }
    }
}
