//! Notices that the path has cut itself off from its end.
//!
//! A search can be lost for ever in a region that it cannot leave. Once it has gone back for long without a result,
//! it looks for a way to finish around the path, for no longer than that. If such a way is sure to be a result, it
//! looks at every step until the next one, so the delay is polynomial.

use super::network::{Network, during};
use super::walker::Walker;
use crate::graph::NONE;

/// The nanoseconds of fruitless search that are always allowed.
const LEAST_PATIENCE: usize = 1 << 12;

/// The nanoseconds for a look from the end, while the path is not known to be cut off.
const GLIMPSE: usize = 1 << 7;

/// The nanoseconds for a vertex, and for each of its arcs.
const VERTEX: usize = 10;
const ARC: usize = 2;

/// The nanoseconds to find the arcs of a time.
const TIMETABLE: usize = 200;

#[derive(Default)]
pub(super) struct Lookahead {
    /// The fruitless nanoseconds, and those that call for a look.
    wasted: usize,
    patience: usize,
    /// The nanoseconds for the next look from the end.
    from_end: usize,
    is_seen: Vec<bool>,
    /// The vertices that were seen, and in a look ahead the least depth that each can have.
    seen: Vec<(u32, usize)>,
}

impl Lookahead {
    pub fn reset(&mut self) {
        (self.wasted, self.patience, self.from_end) = (0, LEAST_PATIENCE, GLIMPSE);
    }

    #[inline(always)]
    pub fn is_due(&self) -> bool {
        self.wasted > self.patience
    }

    /// After a result, and after each first arc.
    #[inline(always)]
    pub fn start_afresh(&mut self) {
        self.wasted = 0;
    }

    #[inline(always)]
    pub fn note_retreat(&mut self, nanoseconds: usize) {
        self.wasted += nanoseconds;
    }

    /// Whether the vertex is new.
    fn see(&mut self, vertex: u32, depth: usize) -> bool {
        let is_new = !std::mem::replace(&mut self.is_seen[vertex as usize], true);
        self.seen.extend(is_new.then_some((vertex, depth)));
        is_new
    }

    fn forget(&mut self) {
        self.seen.drain(..).for_each(|(vertex, _)| self.is_seen[vertex as usize] = false);
    }
}

impl Walker {
    /// Whether the last vertex's untried arcs are sure to lead to nothing.
    #[inline(never)]
    pub(super) fn is_trapped(&mut self, network: &Network) -> bool {
        let depth = self.path.steps.len();
        if depth == 1 {
            return false;
        }
        let mut own = std::mem::take(&mut self.lookahead);
        own.is_seen.resize(network.order(), false);
        let is_trapped = self.is_end_shut_off(network, &mut own) || {
            own.forget();
            let before = self.measured;
            let found = self.find_way(network, &mut own);
            // What is shut off may well be the end, and its side far smaller.
            own.from_end =
                if found == Some(false) { (self.measured - before).max(own.from_end) } else { GLIMPSE };
            own.patience *= 1 + usize::from(found.is_none());
            let is_long_enough = depth + usize::from(network.closed) >= self.lengths.min;
            let is_sure = network.is_plain() && self.marks() == network.required && is_long_enough;
            if found.is_none() || (found == Some(true) && !is_sure) {
                own.wasted = 0;
            }
            found == Some(false)
        };
        own.forget();
        self.lookahead = own;
        is_trapped
    }

    fn marks(&self) -> u8 {
        self.records.get(self.path.steps.len() - 1).map_or(0, |record| record.marks)
    }

    /// Whether a short search from the ends runs out without meeting an untried arc.
    fn is_end_shut_off(&mut self, network: &Network, own: &mut Lookahead) -> bool {
        let (path, last) = (&self.path, &self.path.steps[self.path.steps.len() - 1]);
        let ends = if network.closed { Some(&self.ends.tails) } else { network.targets.as_ref() };
        let Some(ends) = ends.filter(|ends| ends.len() < own.from_end) else { return false };
        let is_open = |end: u32| {
            !network.closed
                || self.ends.closers::<false>(network, &path.steps, end, (last.arc, NONE)).next().is_some()
        };
        ends.iter().filter(|&&end| is_open(end)).for_each(|&end| _ = own.see(end, 0));
        let (mut work, mut next) = (ends.len(), 0);
        while let Some(&(vertex, _)) = own.seen.get(next).filter(|_| work <= own.from_end) {
            if path.bars[vertex as usize] == 0 {
                let tails = network.backward.ends(network.backward.arcs_from(vertex, self.bounds.floor));
                tails.iter().for_each(|&tail| _ = own.see(tail, 0));
                work += VERTEX + ARC * tails.len();
            }
            next += 1;
        }
        self.measured += work;
        let heads = network.forward.ends(last.choices.start as usize..last.choices.end as usize);
        next == own.seen.len()
            && !heads.iter().any(|&head| own.is_seen[head as usize] && path.bars[head as usize] <= last.bars)
    }

    /// Whether an end, the missing marks and enough vertices are all within reach, unless patience runs out.
    fn find_way(&mut self, network: &Network, own: &mut Lookahead) -> Option<bool> {
        let (Self { path, ends, bounds, lengths, .. }, mut marks) = (&*self, self.marks());
        let (steps, last) = (&path.steps[..], &path.steps[path.steps.len() - 1]);
        let missing = lengths.min.saturating_sub(steps.len() - 1 + usize::from(network.closed));
        let (mut has_end, mut work, mut next) = (false, 0, 0);
        let (mut tail, mut depth, mut bars) = (last.vertex, steps.len(), last.bars);
        let mut arcs = last.choices.start as usize..last.choices.end as usize;
        let found = loop {
            work += VERTEX + ARC * arcs.len();
            for (arc, &head) in arcs.clone().zip(network.forward.ends(arcs)) {
                if path.bars[head as usize] > bars || !network.may_follow(steps, [tail, head], arc as u32) {
                    continue;
                }
                marks |= network.marks.get(arc).unwrap_or(&0);
                if depth + bounds.hops.least(head) as usize <= lengths.max
                    && own.see(head, depth)
                    && ends.has(head)
                {
                    let closer =
                        ends.closers::<false>(network, steps, head, (last.arc, bounds.window.end)).next();
                    marks |= closer.and_then(|arc| network.marks.get(arc as usize)).unwrap_or(&0);
                    has_end |= closer.is_some()
                        || (!network.closed && ends.may_stop(network, steps[0].vertex, head, depth));
                }
            }
            let has_way = has_end && marks == network.required && own.seen.len() >= missing;
            let inner = own.seen[next..].iter().position(|&(vertex, _)| !path.is_rim(vertex));
            let Some(skipped) = inner.filter(|_| !has_way && 2 * work <= own.patience) else {
                break (has_way || inner.is_none()).then_some(has_way);
            };
            next += skipped + 1;
            (tail, depth, bars) = (own.seen[next - 1].0, own.seen[next - 1].1 + 1, 0);
            arcs = match &network.times {
                Some(times) => {
                    let window = times.ranks[last.arc as usize] + 1..bounds.window.end;
                    work += TIMETABLE;
                    during(&times.ranks, network.forward.arcs(tail), window)
                }
                None => network.forward.arcs_from(tail, bounds.floor),
            };
        };
        self.measured += work;
        found
    }
}
