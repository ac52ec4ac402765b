//! The state machine: which fragments are open, and what one more vertex can make of them.
//!
//! A fragment is a path whose two ends are still to be linked to later vertices. All that matters of
//! it is the classes of those ends, so a state is a multiset of pairs of classes.

use super::steps::Step;

/// Four fragments to each of `K` words, falling, and then zeros. Each is the class of the end that
/// needs an arc in, and in the low byte that of the other. Its top bit is clear.
///
/// In an undirected graph the greater class comes first. A lone vertex has zero as its second,
/// because its two ends cannot be told apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct State<const K: usize>([u64; K]);

const ONES: u64 = 0x0001_0001_0001_0001;

/// All bits of the fragments of `word` that are greater than `fragment`.
#[inline(always)]
fn above(word: u64, fragment: u16) -> u64 {
    let tops = ((word | ONES << 15) - ONES * (u64::from(fragment) + 1)) & ONES << 15;
    (tops << 1).wrapping_sub(tops >> 15)
}

/// One way from a state to the next.
#[derive(Clone, Copy)]
pub(super) struct Move {
    /// The number of equivalent ways.
    pub times: u32,
    pub uses_vertex: bool,
    /// The classes of the ends that the vertex is linked to, or zero.
    pub links: [u8; 2],
}

/// An end that the vertex can be linked to, in all copies of one fragment.
#[derive(Clone, Copy)]
pub(super) struct Handle {
    fragment: u16,
    /// What the fragment becomes if it is left alone, or zero if it could never be closed then.
    untouched: u16,
    class: u8,
    /// The new class of the other end.
    other: u8,
    is_exit: bool,
    copies: u32,
    /// Two if both ends of a copy are alike.
    ends: u32,
}

/// A state has no room for another fragment.
pub(super) struct Crowded;

#[inline(always)]
fn fragment(directed: bool, [entry, exit]: [u8; 2]) -> u16 {
    u16::from_be_bytes(if directed { [entry, exit] } else { [entry.max(exit), entry.min(exit)] })
}

impl<const K: usize> State<K> {
    pub const EMPTY: Self = Self([0; K]);

    pub fn first(directed: bool, is_lone: bool, [entry, exit]: [u8; 2]) -> Self {
        Self::EMPTY.with(fragment(directed, [entry, if is_lone && !directed { 0 } else { exit }]))
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0.iter().map(|word| (79 - word.leading_zeros() as usize) / 16).sum()
    }

    #[inline(always)]
    fn get(&self, place: usize) -> u16 {
        (self.0[place / 4] >> (place % 4 * 16)) as u16
    }

    /// The classes of each fragment's ends.
    #[inline(always)]
    pub fn ends(&self) -> impl Iterator<Item = [u8; 2]> {
        (0..self.len())
            .map(|place| self.get(place).to_be_bytes())
            .map(|[a, b]| [a, if b == 0 { a } else { b }])
    }

    #[inline(always)]
    pub fn hash(&self) -> u64 {
        let mut hash = 0x243f_6a88_85a3_08d3;
        for [low, high] in self.0.as_chunks().0 {
            let product = u128::from(low ^ hash) * u128::from(high ^ 0x9e37_79b9_7f4a_7c15);
            hash = product as u64 ^ (product >> 64) as u64;
        }
        hash
    }

    /// Adding or removing zero changes nothing.
    #[inline(always)]
    fn with(&self, fragment: u16) -> Self {
        let (mut words, mut carried) = (self.0, [0, 0xffff]);
        for word in &mut words {
            let stay = above(*word, fragment);
            let (moved, unmoved) = (*word << 16 | carried[0], stay << 16 | carried[1]);
            carried = [*word >> 48, stay >> 48];
            *word = (*word & stay) | ((ONES * u64::from(fragment)) & unmoved & !stay) | (moved & !unmoved);
        }
        Self(words)
    }

    #[inline(always)]
    fn without(&self, fragment: u16) -> Self {
        let (mut words, mut carried) = (self.0, 0);
        for word in words.iter_mut().rev() {
            let (stay, moved) = (above(*word, fragment), *word >> 16 | carried);
            (carried, *word) = (*word << 48, (*word & stay) | (moved & !stay));
        }
        Self(words)
    }

    /// The state if the vertex is linked to nothing, and the number of fragments that this would
    /// strand, which are left out.
    #[inline(always)]
    fn passed(&self, step: &Step, handles: &mut Vec<Handle>) -> (Self, u32) {
        let (mut passed, mut stranded) = (*self, 0);
        handles.clear();
        for word in self.0 {
            let mut linked = 0u64;
            for byte in 0..8 {
                linked |= u64::from(step.is_linked[(word >> (8 * byte)) as u8 as usize]) << (8 * byte);
            }
            while linked != 0 {
                let shift = linked.trailing_zeros() & !15;
                let (old, is_linked) = ((word >> shift) as u16, ((linked >> shift) as u16).to_be_bytes());
                linked &= !(0xffff << shift);
                let classes = old.to_be_bytes();
                let (next, is_lone) =
                    ([step.next[classes[0] as usize], step.next[classes[1] as usize]], classes[1] == 0);
                let survives =
                    if is_lone { step.is_roomy[next[0] as usize] } else { (next[0] != 0) & (next[1] != 0) };
                let untouched = if survives { fragment(step.directed, next) } else { 0 };
                (passed, stranded) = (passed.without(old).with(untouched), stranded + u32::from(!survives));
                if handles.last().is_some_and(|handle| handle.fragment == old) {
                    handles
                        .iter_mut()
                        .rev()
                        .take_while(|handle| handle.fragment == old)
                        .for_each(|handle| handle.copies += 1);
                    continue;
                }
                let ends = 1 + u8::from(classes[0] == classes[1]);
                let mut offer = |side: usize, other: u8| {
                    if other != 0 {
                        handles.push(Handle {
                            fragment: old,
                            untouched,
                            class: classes[side],
                            other,
                            is_exit: side == 1,
                            copies: 1,
                            ends: ends.into(),
                        });
                    }
                };
                let side = usize::from(is_linked[0] == 0);
                offer(side, next[if is_lone { 0 } else { 1 - side }]);
                if is_linked == [1, 1] && ends == 1 {
                    offer(1, next[0]);
                }
            }
            if K > 4 && word == 0 {
                break;
            }
        }
        (passed, stranded)
    }

    /// Shows each state that the step can lead to, or `None` for a closed cycle.
    #[inline(always)]
    pub fn successors(
        &self,
        step: &Step,
        handles: &mut Vec<Handle>,
        mut visit: impl FnMut(Option<Self>, Move),
    ) -> Result<(), Crowded> {
        let (directed, own) = (step.directed, step.own);
        let using = |times: u32, links: [u8; 2]| Move { times, uses_vertex: true, links };
        let only = self.get(0).to_be_bytes();
        if step.may_close && self.get(1) == 0 && only.iter().all(|&class| step.is_linked[class as usize]) {
            visit(None, using(1, only));
        }
        let (passed, stranded) = self.passed(step, handles);
        if stranded == 0 {
            if !step.is_forced {
                visit(Some(passed), Move { times: 1, uses_vertex: false, links: [0; 2] });
            }
            if if directed { !own.contains(&0) } else { step.is_roomy[own[0] as usize] } {
                if passed.get(4 * K - 1) != 0 {
                    return Err(Crowded);
                }
                visit(
                    Some(passed.with(fragment(directed, [own[0], own[1] * u8::from(directed)]))),
                    using(1, [0; 2]),
                );
            }
        }
        for (place, first) in handles.iter().enumerate() {
            let (rest, saved) = (passed.without(first.untouched), u32::from(first.untouched == 0));
            let extended = if first.is_exit { [first.other, own[1]] } else { [own[0], first.other] };
            if saved == stranded && !extended.contains(&0) {
                visit(
                    Some(rest.with(fragment(directed, extended))),
                    using(first.copies * first.ends, [first.class, 0]),
                );
            }
            for (distance, second) in handles[place..].iter().enumerate() {
                let copies = first.copies * (second.copies - u32::from(first.fragment == second.fragment));
                if copies == 0
                    || saved + u32::from(second.untouched == 0) != stranded
                    || (directed && first.is_exit == second.is_exit)
                {
                    continue;
                }
                let joined =
                    if first.is_exit { [first.other, second.other] } else { [second.other, first.other] };
                let times = (copies * first.ends * second.ends) >> u32::from(distance == 0);
                visit(
                    Some(rest.without(second.untouched).with(fragment(directed, joined))),
                    using(times, [first.class, second.class]),
                );
            }
        }
        Ok(())
    }
}
