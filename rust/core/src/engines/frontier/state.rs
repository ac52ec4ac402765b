//! The state machine: which fragments are open, and what one more vertex can make of them.
//!
//! A fragment is a path whose two ends are still to be linked to later vertices. All that matters of
//! it is the classes of those ends, so a state is a multiset of pairs of classes.

use super::steps::Step;

/// Up to `K` fragments, falling, and then zeros. Each is the class of the end that needs an arc in,
/// and in the low byte that of the other.
///
/// In an undirected graph the greater class comes first. A lone vertex has zero as its second,
/// because its two ends cannot be told apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct State<const K: usize>([u16; K]);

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
        self.0.iter().filter(|&&fragment| fragment != 0).count()
    }

    /// The classes of each fragment's ends.
    #[inline(always)]
    pub fn ends(&self) -> impl Iterator<Item = [u8; 2]> {
        self.0.iter().map(|fragment| fragment.to_be_bytes()).map(|[a, b]| [a, if b == 0 { a } else { b }])
    }

    #[inline(always)]
    pub fn hash(&self) -> u64 {
        let mix = |hash: u64, lanes: &[u16; 8]| {
            let [low, high] = bytemuck::cast::<_, [u64; 2]>(*lanes);
            let product = u128::from(low ^ hash) * u128::from(high ^ 0x9e37_79b9_7f4a_7c15);
            product as u64 ^ (product >> 64) as u64
        };
        self.0.as_chunks().0.iter().fold(0x243f_6a88_85a3_08d3, mix)
    }

    /// Adding or removing zero changes nothing. Neither has a branch, so both become vector code.
    #[inline(always)]
    fn with(&self, fragment: u16) -> Self {
        let mut before = [u16::MAX; K];
        before[1..].copy_from_slice(&self.0[..K - 1]);
        Self(std::array::from_fn(|i| self.0[i].max(before[i].min(fragment))))
    }

    #[inline(always)]
    fn without(&self, fragment: u16) -> Self {
        let mut after = [0; K];
        after[..K - 1].copy_from_slice(&self.0[1..]);
        Self(std::array::from_fn(|i| if self.0[i] > fragment { self.0[i] } else { after[i] }))
    }

    /// The state if the vertex is linked to nothing, and the number of fragments that this would
    /// strand, which are left out.
    #[inline(always)]
    fn passed(&self, step: &Step, handles: &mut Vec<Handle>) -> (Self, u32) {
        let (mut passed, mut stranded, mut place) = (*self, 0, 0);
        handles.clear();
        while let Some(&old @ 1..) = self.0.get(place) {
            place += 1;
            let classes = old.to_be_bytes();
            let is_linked = classes.map(|class| step.is_linked[class as usize]);
            if !(is_linked[0] | is_linked[1]) {
                continue;
            }
            let mut copies = 1;
            while self.0.get(place) == Some(&old) {
                (place, copies) = (place + 1, copies + 1);
            }
            let (next, is_lone) = (classes.map(|class| step.next[class as usize]), classes[1] == 0);
            let survives = if is_lone { step.is_roomy[next[0] as usize] } else { next[0] != 0 && next[1] != 0 };
            let untouched = if survives { fragment(step.directed, next) } else { 0 };
            (0..copies).for_each(|_| passed = passed.without(old).with(untouched));
            stranded += copies * u32::from(!survives);
            let ends = 1 + u32::from(classes[0] == classes[1]);
            for side in 0..2 {
                let other = next[if is_lone { 0 } else { 1 - side }];
                if is_linked[side] && other != 0 && (side == 0 || ends == 1) {
                    handles.push(Handle { fragment: old, untouched, class: classes[side], other, is_exit: side == 1, copies, ends });
                }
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
        let only = self.0[0].to_be_bytes();
        if self.0[1] == 0 && only.iter().all(|&class| step.is_linked[class as usize]) {
            visit(None, using(1, only));
        }
        let (passed, stranded) = self.passed(step, handles);
        if stranded == 0 {
            if !step.is_forced {
                visit(Some(passed), Move { times: 1, uses_vertex: false, links: [0; 2] });
            }
            if if directed { !own.contains(&0) } else { step.is_roomy[own[0] as usize] } {
                if passed.0[K - 1] != 0 {
                    return Err(Crowded);
                }
                visit(Some(passed.with(fragment(directed, [own[0], own[1] * u8::from(directed)]))), using(1, [0; 2]));
            }
        }
        for (place, first) in handles.iter().enumerate() {
            let (rest, saved) = (passed.without(first.untouched), u32::from(first.untouched == 0));
            let extended = if first.is_exit { [first.other, own[1]] } else { [own[0], first.other] };
            if saved == stranded && !extended.contains(&0) {
                visit(Some(rest.with(fragment(directed, extended))), using(first.copies * first.ends, [first.class, 0]));
            }
            for (distance, second) in handles[place..].iter().enumerate() {
                let copies = first.copies * (second.copies - u32::from(first.fragment == second.fragment));
                if copies == 0 || saved + u32::from(second.untouched == 0) != stranded || (directed && first.is_exit == second.is_exit) {
                    continue;
                }
                let joined = if first.is_exit { [first.other, second.other] } else { [second.other, first.other] };
                let times = (copies * first.ends * second.ends) >> u32::from(distance == 0);
                visit(Some(rest.without(second.untouched).with(fragment(directed, joined))), using(times, [first.class, second.class]));
            }
        }
        Ok(())
    }
}
