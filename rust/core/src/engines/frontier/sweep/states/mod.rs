//! What a sweep remembers of its choices so far, in two forms.
//!
//! [`Fragments`] has the whole state. It suits graphs in which few of the possible states occur, and those
//! with twins. A [`Pattern`] has only where the loose ends are, and stands for every way to pair them up.

mod fragments;
mod pairings;
mod patterns;

pub(super) use fragments::{Fragments, LinkableEnd};
pub(super) use pairings::{Family, Map, Pairings};
pub(super) use patterns::{MOST_SLOTS, Pattern, Slots};

use super::gaps::Gaps;
use super::steps::SweepStep;
use crate::simd::Simd;

/// One way from a state to the next.
#[derive(Clone, Copy)]
pub(super) struct Way {
    /// The number of equivalent ways.
    pub times: u32,
    /// What becomes of each pairing: [`SKIPPED`], [`UNCHANGED`] or the number of a [`Map`].
    pub map: u16,
    /// The classes of the ends that the vertex is linked to, or zero.
    pub links: [u8; 2],
}

/// Both leave the pairings in their places. With the first, the vertex is left out.
pub(super) const SKIPPED: u16 = 0;
pub(super) const UNCHANGED: u16 = 1;

impl Way {
    const SKIP: Self = Self { times: 1, map: SKIPPED, links: [0; 2] };

    #[inline(always)]
    fn using_vertex(times: u32, links: [u8; 2]) -> Self {
        Self { times, map: UNCHANGED, links }
    }

    /// The vertices that it adds.
    #[inline(always)]
    pub fn shift(self) -> u32 {
        u32::from(self.map != SKIPPED)
    }
}

/// A state has no room for another fragment.
pub(super) struct Crowded;

pub(super) trait State: Copy + Eq + Send + Sync + 'static {
    /// With no fragment.
    const EMPTY: Self;

    /// With one fragment, of these classes. It is a single vertex if it `is_lone`.
    fn first(directed: bool, is_lone: bool, ends: [u8; 2]) -> Self;

    fn hash(&self) -> u64;

    /// The class of each loose end. A lone vertex has two.
    fn ends(&self) -> impl Iterator<Item = u8>;

    fn fragments(&self) -> usize;

    /// No fewer vertices can close it.
    fn fewest(&self, simd: impl Simd, gaps: &Gaps) -> usize;

    /// Shows each state that the step can lead to, or `None` for a closed cycle. `linkable` is scratch space.
    fn successors(
        &self,
        step: &SweepStep,
        linkable: &mut Vec<LinkableEnd>,
        visit: impl FnMut(Option<Self>, Way),
    ) -> Result<(), Crowded>;

    /// How many pairings it stands for.
    #[inline(always)]
    fn width(&self, _pairings: &Pairings) -> u32 {
        1
    }

    /// As checkpoints have it.
    fn words(&self) -> &[u64];

    fn from_words(words: &[u64]) -> Result<Self, Crowded>;
}
