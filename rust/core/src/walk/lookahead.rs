//! Notices that the path has cut itself off from its end.
//!
//! The bounds ignore the path, so a search can be lost for ever in a region that it cannot leave. Once it has
//! gone back for long without a result, it looks for a way to finish around the path, for no longer than that.
//! If such a way is sure to be a result, it looks at every step until the next one, so the delay is polynomial.

use super::network::Network;
use super::walker::Walker;

/// The nanoseconds of fruitless search that are always allowed.
const LEAST_PATIENCE: usize = 1 << 12;

/// The nanoseconds for a vertex, and for each of its arcs.
const VERTEX: usize = 10;
const ARC: usize = 2;

#[derive(Default)]
pub(super) struct Lookahead {
    /// The fruitless nanoseconds, and those that call for a look.
    wasted: usize,
    patience: usize,
    is_seen: Vec<bool>,
    /// The vertices that were seen, each with its place in the path if it were next on the shortest way.
    seen: Vec<(u32, usize)>,
}

impl Lookahead {
    pub fn reset(&mut self) {
        (self.wasted, self.patience) = (0, LEAST_PATIENCE);
    }

    #[inline(always)]
    pub fn is_due(&self) -> bool {
        self.wasted > self.patience
    }

    #[inline(always)]
    pub fn note_result(&mut self) {
        self.wasted = 0;
    }

    #[inline(always)]
    pub fn note_retreat(&mut self, nanoseconds: usize) {
        self.wasted += nanoseconds;
    }
}

impl Walker {
    /// Whether the last vertex's untried arcs are sure to lead to nothing.
    #[inline(never)]
    pub(super) fn is_trapped(&mut self, network: &Network) -> bool {
        let mut own = std::mem::take(&mut self.lookahead);
        own.is_seen.resize(network.order(), false);
        let has_way = self.path.len() == 1 || {
            let found = self.find_way(network, &mut own);
            own.patience *= 1 + usize::from(found.is_none());
            let has_all_marks = self.path.last().is_some_and(|last| last.marks == network.required);
            let is_sure = network.is_plain()
                && has_all_marks
                && self.path.len() + usize::from(network.closed) >= self.lengths.min;
            if found.is_none() || (found == Some(true) && !is_sure) {
                own.wasted = 0;
            }
            found != Some(false)
        };
        own.seen.drain(..).for_each(|(vertex, _)| own.is_seen[vertex as usize] = false);
        self.lookahead = own;
        !has_way
    }

    /// Whether an end, the missing marks and enough vertices are all within reach, unless patience runs out.
    fn find_way(&mut self, network: &Network, own: &mut Lookahead) -> Option<bool> {
        let (depth, last) = (self.path.len(), self.path[self.path.len() - 1].clone());
        let (lengths, closing) = (self.lengths, usize::from(network.closed));
        let (mut has_end, mut marks, mut work, mut next) = (false, last.marks, 0, 0);
        let (mut tail, mut place, mut bars) = (last.vertex, depth, last.bars);
        let mut arcs = last.choices.start as usize..last.choices.end as usize;
        loop {
            work += VERTEX + ARC * arcs.len();
            for arc in arcs {
                let head = network.forward.end(arc);
                let is_near = place + self.bounds.hops.least(head) as usize <= lengths.max;
                if self.bars[head as usize] > bars || !self.may_take(network, [tail, head], arc as u32) {
                    continue;
                }
                marks |= network.marks.get(arc).unwrap_or(&0);
                if is_near && !std::mem::replace(&mut own.is_seen[head as usize], true) {
                    own.seen.push((head, place));
                    let closer =
                        network.closed.then(|| self.closers_from(network, head, last.arc).next()).flatten();
                    marks |= closer.and_then(|arc| network.marks.get(arc as usize)).unwrap_or(&0);
                    has_end |= closer.is_some() || (!network.closed && self.may_stop(network, head, place));
                }
            }
            let has_way =
                has_end && marks == network.required && depth - 1 + own.seen.len() + closing >= lengths.min;
            let is_inner = |&(vertex, _): &(u32, usize)| self.is_rim.get(vertex as usize) != Some(&true);
            let inner = own.seen[next..].iter().position(is_inner);
            let Some(skipped) = inner.filter(|_| !has_way && 2 * work <= own.patience) else {
                self.measured += work;
                return (has_way || inner.is_none()).then_some(has_way);
            };
            next += skipped + 1;
            (tail, place, bars) = (own.seen[next - 1].0, own.seen[next - 1].1 + 1, 0);
            arcs = self.arcs_after(network, tail, last.arc);
        }
    }
}
