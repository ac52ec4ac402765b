//! States that say where the loose ends are, and leave open how they pair up.
//!
//! The graph is undirected, and each class is one vertex, called a slot. The slots have a fixed order, and an
//! end's rank is the number of ends before it. A move does the same to every pairing of the ranks, so it is
//! worked out once for them all.

use super::pairings::{Edit, Pairings};
use super::{Crowded, LinkableEnd, State, Way};
use crate::bits::{mixed, ones};
use crate::engines::frontier::sweep::gaps::Gaps;
use crate::engines::frontier::sweep::steps::SweepStep;
use crate::simd::Simd;

/// Class `c` has bit `c`, and there is no class zero.
pub const MOST_SLOTS: usize = 31;

/// In the low half the slots with one end, and in the high half the lone vertices.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Pattern([u64; 1]);

/// What a step does to the slots.
pub struct Slots {
    /// Those that have an arc with the vertex; of these, those with no later arc, and those with one.
    pub linked: u32,
    pub spent: u32,
    pub weak: u32,
    /// For each slot, those that come before it: before the step, and after it.
    pub before: [[u32; MOST_SLOTS + 1]; 2],
}

#[inline(always)]
fn slots(set: u32) -> impl Iterator<Item = u8> + Clone {
    ones(set.into()).map(|slot| slot as u8)
}

impl Pattern {
    #[inline(always)]
    fn new(ends: u32, lones: u32) -> Self {
        Self([u64::from(lones) << 32 | u64::from(ends)])
    }

    #[inline(always)]
    fn halves(self) -> (u32, u32) {
        (self.0[0] as u32, (self.0[0] >> 32) as u32)
    }
}

impl State for Pattern {
    const EMPTY: Self = Self([0]);

    fn first(_: bool, is_lone: bool, [entry, exit]: [u8; 2]) -> Self {
        if is_lone { Self::new(0, 1 << entry) } else { Self::new(1 << entry | 1 << exit, 0) }
    }

    #[inline(always)]
    fn hash(&self) -> u64 {
        mixed(0, self.0[0])
    }

    #[inline(always)]
    fn ends(&self) -> impl Iterator<Item = u8> {
        let (ends, lones) = self.halves();
        slots(ends | lones).chain(slots(lones))
    }

    #[inline(always)]
    fn fragments(&self) -> usize {
        let (ends, lones) = self.halves();
        (ends.count_ones() / 2 + lones.count_ones()) as usize
    }

    #[inline(always)]
    fn fewest(&self, simd: impl Simd, gaps: &Gaps) -> usize {
        (match self.halves() {
            (0, lone) if lone.is_power_of_two() => gaps.between([lone.ilog2() as u8; 2]),
            (ends, lones) => gaps.least_of_slots(simd, slots(ends | lones), lones),
        }) as usize
    }

    #[inline(always)]
    fn successors(
        &self,
        step: &SweepStep,
        _: &mut Vec<LinkableEnd>,
        mut visit: impl FnMut(Option<Self>, Way),
    ) -> Result<(), Crowded> {
        let Some(Slots { linked, spent, weak, before }) = step.slots.as_deref() else { return Ok(()) };
        let ((ends, lones), own) = (self.halves(), step.own[0]);
        let (open, stranded) = ((ends | lones) & linked, ends & spent | lones & weak);
        if lones & spent != 0 {
            return Ok(());
        }
        if stranded == 0 {
            if !step.is_forced {
                visit(Some(*self), Way::SKIP);
            }
            if step.has_two_arcs[own as usize] {
                visit(Some(Self::new(ends, lones | 1 << own)), Way::using_vertex(1, [0; 2]));
            }
        }
        let pairs = ends.count_ones() / 2;
        let rank =
            |after: usize, ends: u32, slot: u8| (ends & before[after][slot as usize % 32]).count_ones();
        let way = |edit: Edit, links: [u8; 2]| Way { times: 1, map: edit.number(pairs), links };
        for first in slots(open) {
            let bit = 1 << first;
            if stranded & !bit == 0 && own != 0 {
                let next = (ends ^ bit) | 1 << own;
                let edit = match ends & bit {
                    0 => Edit::insert(rank(1, next, first), rank(1, next, own)),
                    _ => Edit::Move(rank(0, ends, first), rank(1, next, own)),
                };
                visit(Some(Self::new(next, lones & !bit)), way(edit, [first, 0]));
            }
            for second in slots(open & (bit - 1)) {
                let both = bit | 1 << second;
                if stranded & !both != 0 {
                    continue;
                }
                let next = ends ^ both;
                let edit = match [first, second].map(|slot| ends >> slot & 1) {
                    [0, 0] => Edit::insert(rank(1, next, first), rank(1, next, second)),
                    [1, 0] => Edit::Move(rank(0, ends, first), rank(1, next, second)),
                    [0, _] => Edit::Move(rank(0, ends, second), rank(1, next, first)),
                    _ if pairs > 1 => Edit::join(rank(0, ends, first), rank(0, ends, second)),
                    _ => {
                        if lones == 0 && step.may_close {
                            visit(None, Way::using_vertex(1, [first, second]));
                        }
                        continue;
                    }
                };
                visit(Some(Self::new(next, lones & !both)), way(edit, [first, second]));
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn width(&self, pairings: &Pairings) -> u32 {
        pairings.count(self.halves().0.count_ones() / 2)
    }

    fn words(&self) -> &[u64] {
        &self.0
    }

    fn from_words(words: &[u64]) -> Result<Self, Crowded> {
        words.try_into().map(Self).map_err(|_| Crowded)
    }
}
