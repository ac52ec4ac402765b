//! Whole states: which fragments are open, and what one more vertex can make of them.
//!
//! A fragment is a path whose two ends are still to be linked to later vertices. All that matters of
//! it is the classes of those ends, so a state is a multiset of pairs of classes.
//!
//! The vertex *closes* the only fragment, is *skipped*, *starts* a fragment, *extends* one or *joins*
//! two. A fragment is *stranded* if it needs a link to this vertex because it could never be closed
//! later. A move is allowed only if it links every stranded fragment.

use super::{Crowded, State, Way};
use crate::bits::folded_product;
use crate::engines::frontier::sweep::gaps::Gaps;
use crate::engines::frontier::sweep::steps::SweepStep;
use crate::simd::Simd;

/// The fragments, in places of 16 bits. Place `i` is in word `i / 4`, from bit `16 * (i % 4)`.
///
/// - A fragment's high byte is the class of its entry, which needs an arc in, and its low byte that of
///   its exit. Classes are below 128, so its top bit is clear, which [`greater_than`] relies on.
/// - In an undirected graph the greater class is the high byte. A lone vertex has zero as its low
///   byte, because its two ends cannot be told apart.
/// - Fragments fall from place 0 on, and zeros fill the rest. So equal multisets have equal words, and
///   the copies of a fragment stand side by side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Fragments<const K: usize>([u64; K]);

/// The lowest bit of each place in a word, and the highest.
const ONES: u64 = 0x0001_0001_0001_0001;
const TOPS: u64 = ONES << 15;

/// All 16 bits of each place of `word` that holds more than `fragment`.
#[inline(always)]
fn greater_than(word: u64, fragment: u16) -> u64 {
    // A place that holds too little borrows its own top bit, and never from its neighbour.
    let differences = (word | TOPS) - ONES * (u64::from(fragment) + 1);
    let tops = differences & TOPS;
    // Each top bit that is left becomes 2^16 - 1.
    (tops << 1).wrapping_sub(tops >> 15)
}

/// A one in each byte of `word` whose class has an arc with the vertex. Class zero never has.
#[inline(always)]
fn linked_bytes(word: u64, step: &SweepStep) -> u64 {
    let mut linked = 0;
    for byte in 0..8 {
        let class = (word >> (8 * byte)) as u8;
        linked |= u64::from(step.is_linked[class as usize]) << (8 * byte);
    }
    linked
}

#[inline(always)]
fn pack(directed: bool, [entry, exit]: [u8; 2]) -> u16 {
    u16::from_be_bytes(if directed { [entry, exit] } else { [entry.max(exit), entry.min(exit)] })
}

/// An end that the vertex can be linked to, in all copies of one fragment.
#[derive(Clone, Copy)]
pub struct LinkableEnd {
    fragment: u16,
    /// What the fragment becomes if it is left alone, or zero if it is stranded.
    untouched: u16,
    class: u8,
    /// The class of the other end after the step. It is never zero.
    other: u8,
    is_exit: bool,
    copies: u32,
    /// Two if both ends of a copy are of this class, and otherwise one.
    alike: u32,
}

impl LinkableEnd {
    /// The stranded fragments that a link to it saves.
    #[inline(always)]
    fn saves(&self) -> u32 {
        u32::from(self.untouched == 0)
    }
}

/// Adds one copy of a fragment to `linkable`. `is_linked` has a one for its entry, its exit or both.
#[inline(always)]
fn list_ends(
    linkable: &mut Vec<LinkableEnd>,
    fragment: u16,
    untouched: u16,
    is_linked: [u8; 2],
    next: [u8; 2],
) {
    if linkable.last().is_some_and(|end| end.fragment == fragment) {
        let listed = linkable.iter_mut().rev().take_while(|end| end.fragment == fragment);
        listed.for_each(|end| end.copies += 1);
        return;
    }
    let classes = fragment.to_be_bytes();
    let is_lone = classes[1] == 0;
    let alike = 1 + u32::from(classes[0] == classes[1]);
    let mut list = |side: usize, other: u8| {
        // If the other end has no later arc, a link at this one does not save the fragment.
        if other != 0 {
            let class = classes[side];
            linkable.push(LinkableEnd {
                fragment,
                untouched,
                class,
                other,
                is_exit: side == 1,
                copies: 1,
                alike,
            });
        }
    };
    let side = usize::from(is_linked[0] == 0);
    list(side, next[if is_lone { 0 } else { 1 - side }]);
    if is_linked == [1, 1] && alike == 1 {
        list(1, next[0]);
    }
}

impl<const K: usize> State for Fragments<K> {
    const EMPTY: Self = Self([0; K]);

    fn first(directed: bool, is_lone: bool, [entry, exit]: [u8; 2]) -> Self {
        Self::EMPTY.with(pack(directed, [entry, if is_lone && !directed { 0 } else { exit }]))
    }

    #[inline(always)]
    fn hash(&self) -> u64 {
        let mut hash = 0x243f_6a88_85a3_08d3;
        for [low, high] in self.0.as_chunks().0 {
            hash = folded_product(low ^ hash, high ^ 0x9e37_79b9_7f4a_7c15);
        }
        hash
    }

    #[inline(always)]
    fn ends(&self) -> impl Iterator<Item = u8> {
        self.pairs().flatten()
    }

    /// Each word's bits up to its highest one, in places, rounded up.
    #[inline(always)]
    fn fragments(&self) -> usize {
        self.0.iter().map(|word| (64 + 15 - word.leading_zeros() as usize) / 16).sum()
    }

    #[inline(always)]
    fn fewest(&self, _: impl Simd, gaps: &Gaps) -> usize {
        gaps.least::<K>(self.pairs(), self.fragments()) as usize
    }

    #[inline(always)]
    fn successors(
        &self,
        step: &SweepStep,
        linkable: &mut Vec<LinkableEnd>,
        mut visit: impl FnMut(Option<Self>, Way),
    ) -> Result<(), Crowded> {
        self.close(step, &mut visit);
        let (unlinked, stranded) = self.unlinked(step, linkable);
        if stranded == 0 {
            unlinked.skip(step, &mut visit);
            unlinked.start(step, &mut visit)?;
        }
        for (place, first) in linkable.iter().enumerate() {
            let rest = unlinked.without(first.untouched);
            if first.saves() == stranded {
                rest.extend(step, first, &mut visit);
            }
            for (distance, second) in linkable[place..].iter().enumerate() {
                rest.join(step, [first, second], distance == 0, stranded, &mut visit);
            }
        }
        Ok(())
    }

    fn words(&self) -> &[u64] {
        &self.0
    }

    fn from_words(words: &[u64]) -> Result<Self, Crowded> {
        let mut state = Self::EMPTY;
        state.0.get_mut(..words.len()).ok_or(Crowded)?.copy_from_slice(words);
        Ok(state)
    }
}

impl<const K: usize> Fragments<K> {
    #[inline(always)]
    fn get(&self, place: usize) -> u16 {
        (self.0[place / 4] >> (place % 4 * 16)) as u16
    }

    /// The classes of each fragment's ends.
    #[inline(always)]
    fn pairs(&self) -> impl Iterator<Item = [u8; 2]> {
        (0..self.fragments())
            .map(|place| self.get(place).to_be_bytes())
            .map(|[a, b]| [a, if b == 0 { a } else { b }])
    }

    /// Inserts a fragment after the greater ones. The last place must be free. Zero changes nothing.
    #[inline(always)]
    fn with(&self, fragment: u16) -> Self {
        let mut words = self.0;
        // Of the place before each word. Place 0 is taken to follow a greater fragment.
        let mut previous = 0;
        let mut previous_greater = 0xffff;
        for word in &mut words {
            let greater = greater_than(*word, fragment);
            let moved_on = *word << 16 | previous;
            let follows_greater = greater << 16 | previous_greater;
            previous = *word >> 48;
            previous_greater = greater >> 48;
            // Just one place follows a greater fragment and does not hold one.
            let inserted = (ONES * u64::from(fragment)) & follows_greater & !greater;
            *word = (*word & greater) | inserted | (moved_on & !follows_greater);
        }
        Self(words)
    }

    /// Removes the first fragment that is no greater, which must be a copy. Zero changes nothing.
    #[inline(always)]
    fn without(&self, fragment: u16) -> Self {
        let mut words = self.0;
        // The place after each word.
        let mut following = 0;
        for word in words.iter_mut().rev() {
            let greater = greater_than(*word, fragment);
            let moved_back = *word >> 16 | following;
            following = *word << 48;
            *word = (*word & greater) | (moved_back & !greater);
        }
        Self(words)
    }

    /// The state if the vertex is linked to nothing, without the stranded fragments, and the number of
    /// those. Fills `linkable`. Only the classes that have an arc with the vertex can change.
    #[inline(always)]
    fn unlinked(&self, step: &SweepStep, linkable: &mut Vec<LinkableEnd>) -> (Self, u32) {
        let mut unlinked = *self;
        let mut stranded = 0;
        linkable.clear();
        for word in self.0 {
            let mut linked = linked_bytes(word, step);
            while linked != 0 {
                // The first bit of the first place with a linked end.
                let shift = linked.trailing_zeros() & !15;
                let fragment = (word >> shift) as u16;
                let is_linked = ((linked >> shift) as u16).to_be_bytes();
                linked &= !(0xffff << shift);

                let [entry, exit] = fragment.to_be_bytes();
                let next = [step.next[entry as usize], step.next[exit as usize]];
                // Each end needs a later arc, so a lone vertex needs two.
                let survives = if exit == 0 {
                    step.has_two_arcs[next[0] as usize]
                } else {
                    (next[0] != 0) & (next[1] != 0)
                };
                let untouched = if survives { pack(step.directed, next) } else { 0 };
                unlinked = unlinked.without(fragment).with(untouched);
                stranded += u32::from(!survives);
                list_ends(linkable, fragment, untouched, is_linked, next);
            }
            // Only zeros follow. In a short state the test takes longer than they do.
            if K > 4 && word == 0 {
                break;
            }
        }
        (unlinked, stranded)
    }

    /// Links the vertex to both ends of the only fragment. The zero of a lone vertex rules out a 2-cycle.
    #[inline(always)]
    fn close(&self, step: &SweepStep, visit: &mut impl FnMut(Option<Self>, Way)) {
        let ends = self.get(0).to_be_bytes();
        if step.may_close && self.get(1) == 0 && ends.iter().all(|&class| step.is_linked[class as usize]) {
            visit(None, Way::using_vertex(1, ends));
        }
    }

    /// Leaves the vertex out.
    #[inline(always)]
    fn skip(&self, step: &SweepStep, visit: &mut impl FnMut(Option<Self>, Way)) {
        if !step.is_forced {
            visit(Some(*self), Way::SKIP);
        }
    }

    /// Makes the vertex a fragment by itself, if it has a later arc for each end.
    #[inline(always)]
    fn start(&self, step: &SweepStep, visit: &mut impl FnMut(Option<Self>, Way)) -> Result<(), Crowded> {
        let [entry, exit] = step.own;
        let survives = if step.directed { !step.own.contains(&0) } else { step.has_two_arcs[entry as usize] };
        if survives {
            if self.get(4 * K - 1) != 0 {
                return Err(Crowded);
            }
            let lone = pack(step.directed, [entry, exit * u8::from(step.directed)]);
            visit(Some(self.with(lone)), Way::using_vertex(1, [0; 2]));
        }
        Ok(())
    }

    /// Links the vertex to one end, whose place it takes. That end's fragment has been taken out.
    #[inline(always)]
    fn extend(&self, step: &SweepStep, end: &LinkableEnd, visit: &mut impl FnMut(Option<Self>, Way)) {
        let extended = if end.is_exit { [end.other, step.own[1]] } else { [step.own[0], end.other] };
        if !extended.contains(&0) {
            let state = self.with(pack(step.directed, extended));
            visit(Some(state), Way::using_vertex(end.copies * end.alike, [end.class, 0]));
        }
    }

    /// Links the vertex to an end of each of two fragments. The first has been taken out.
    #[inline(always)]
    fn join(
        &self,
        step: &SweepStep,
        [first, second]: [&LinkableEnd; 2],
        is_same_end: bool,
        stranded: u32,
        visit: &mut impl FnMut(Option<Self>, Way),
    ) {
        // Both ends of one copy would make a cycle, which only `close` may.
        let pairs = first.copies * (second.copies - u32::from(first.fragment == second.fragment));
        if pairs == 0
            || first.saves() + second.saves() != stranded
            || (step.directed && first.is_exit == second.is_exit)
        {
            return;
        }
        let joined = if first.is_exit { [first.other, second.other] } else { [second.other, first.other] };
        // The same end in two copies has had each pair counted in both orders.
        let times = (pairs * first.alike * second.alike) >> u32::from(is_same_end);
        let state = self.without(second.untouched).with(pack(step.directed, joined));
        visit(Some(state), Way::using_vertex(times, [first.class, second.class]));
    }
}
