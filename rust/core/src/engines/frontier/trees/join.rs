//! The states of a table, and which pairs of them make which states of a join.

use std::sync::OnceLock;

use hashbrown::HashMap;

use super::scope::MOST_SLOTS;
use crate::bits::ones;
use crate::engines::frontier::{out_of_memory, too_wide};
use crate::error::Result;
use crate::memory;
use crate::run::{Poll, Watch};

/// The bytes that a pair takes while its join is made.
const PAIR_BYTES: usize = 32;

/// What the slots have, a bit for each.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Degrees {
    /// One edge. In a digraph, those of them at which a fragment starts.
    ends: u16,
    starts: u16,
    /// No room for another edge.
    full: u16,
}

/// Checkpoints rely on their order.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct TreeState {
    degrees: Degrees,
    /// Four bits for each end: the slot of its fragment's other end.
    mates: u64,
}

fn slots(set: u16) -> impl Iterator<Item = u32> {
    ones(set.into()).map(|slot| slot as u32)
}

impl TreeState {
    /// The edge between the first two slots. In a digraph it has the slot of its `tail`.
    pub fn of_edge(tail: Option<u32>) -> Self {
        Self { degrees: Degrees { ends: 0b11, starts: tail.map_or(0, |tail| 1 << tail), full: 0 }, mates: 1 }
    }

    pub fn fragments(self) -> u32 {
        self.degrees.ends.count_ones() / 2
    }

    /// The slots that are not free to take two more edges.
    pub fn taken(self) -> u32 {
        (self.degrees.ends | self.degrees.full).count_ones()
    }

    #[inline(always)]
    fn mate(self, slot: u32) -> u32 {
        (self.mates >> (4 * slot)) as u32 & 15
    }

    /// With new numbers for its slots. Those that are `MOST_SLOTS` go.
    fn renumbered(self, places: &[u32; MOST_SLOTS]) -> Self {
        let moved = |set: u16| slots(set).map(|slot| (1u32 << places[slot as usize]) as u16).sum();
        let Degrees { ends, starts, full } = self.degrees;
        let mates =
            slots(ends).map(|end| u64::from(places[self.mate(end) as usize]) << (4 * places[end as usize]));
        Self {
            degrees: Degrees { ends: moved(ends), starts: moved(starts), full: moved(full) },
            mates: mates.sum(),
        }
    }
}

/// All that a join depends on beside its operands' states. The sets have a bit for each slot of the union.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct JoinRule {
    pub is_directed: bool,
    /// The slots of each operand, and those that stay.
    pub operands: [u16; 2],
    pub kept: u16,
    /// Those with too few edges left to be passed through, which may as well be full.
    pub spent: u16,
    /// That of the vertex which every cycle has to pass.
    pub required: u16,
    pub may_close: bool,
}

/// For each state that is made, the pairs of states that make it. State 0 stands for the closed cycles.
#[derive(Default)]
pub(super) struct Pairs {
    offsets: Vec<u32>,
    pairs: Vec<[u32; 2]>,
}

impl Pairs {
    /// Each triple is a state that is made, and its pair.
    fn grouped(
        states: usize,
        triples: impl Iterator<Item = [u32; 3]> + Clone,
        watch: &mut Watch,
    ) -> Result<Self> {
        let mut offsets: Vec<u32> = memory::zeroed(states + 2)?;
        triples.clone().for_each(|[made, ..]| offsets[made as usize + 2] += 1);
        (2..offsets.len()).for_each(|state| offsets[state] += offsets[state - 1]);
        let mut pairs = memory::zeroed(offsets[states + 1] as usize)?;
        for [made, a, b] in triples {
            let cursor = &mut offsets[made as usize + 1];
            pairs[std::mem::replace(cursor, *cursor + 1) as usize] = [a, b];
            watch.after_steps(1)?;
        }
        offsets.pop();
        Ok(Self { offsets, pairs })
    }

    pub fn states(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn len(&self) -> usize {
        self.pairs.len()
    }

    #[inline(always)]
    pub fn of(&self, state: usize) -> &[[u32; 2]] {
        &self.pairs[self.offsets[state] as usize..self.offsets[state + 1] as usize]
    }
}

pub(super) struct Join {
    pub pairs: Pairs,
    turned: [OnceLock<Pairs>; 2],
}

impl Join {
    /// The join, and its states. The first of any table is a placeholder. It may take so many `bytes`.
    pub fn new(
        operands: [&[TreeState]; 2],
        rule: JoinRule,
        bytes: usize,
        watch: &mut Watch,
    ) -> Result<(Self, Vec<TreeState>)> {
        let [left, right] = [0, 1].map(|side| {
            let mut places = [0; MOST_SLOTS];
            places.iter_mut().zip(slots(rule.operands[side])).for_each(|(place, slot)| *place = slot);
            Vec::from_iter(operands[side].iter().map(|state| state.renumbered(&places)).zip(0u32..).skip(1))
        });
        let (mut numbers, mut triples) = (HashMap::new(), Vec::new());
        let rights = Vec::from_iter(right.chunk_by(|a, b| a.0.degrees == b.0.degrees));
        for left in left.chunk_by(|a, b| a.0.degrees == b.0.degrees) {
            watch.after_steps(rights.len())?;
            for right in &rights {
                let Some(degrees) = rule.degrees(left[0].0.degrees, right[0].0.degrees) else { continue };
                for &(a, first) in left {
                    memory::reserve(&mut triples, right.len())?;
                    numbers.try_reserve(right.len()).map_err(|_| memory::refused())?;
                    for &(b, second) in *right {
                        let fresh = numbers.len() as u32 + 1;
                        let number = |mates| *numbers.entry(TreeState { degrees, mates }).or_insert(fresh);
                        let made = rule.mates([a, b], degrees).map(|mates| mates.map_or(0, number));
                        triples.extend(made.map(|made| [made, first, second]));
                    }
                    watch.after_entries(right.len())?;
                    if PAIR_BYTES * (triples.len() + 2 * numbers.len()) > bytes {
                        return Err(out_of_memory(bytes));
                    }
                }
            }
        }
        if triples.len() >= u32::MAX as usize {
            return Err(too_wide());
        }
        let mut places = [MOST_SLOTS as u32; MOST_SLOTS];
        (0..).zip(slots(rule.kept)).for_each(|(place, slot)| places[slot as usize] = place);
        let mut found =
            Vec::from_iter(numbers.into_iter().map(|(state, number)| (state.renumbered(&places), number)));
        found.sort_unstable();
        let (mut states, mut ranks) = (vec![TreeState::default()], vec![0; found.len() + 1]);
        for (state, number) in found {
            states.extend((states.len() == 1 || states.last() != Some(&state)).then_some(state));
            ranks[number as usize] = states.len() as u32 - 1;
        }
        let pairs = Pairs::grouped(
            states.len(),
            triples.iter().map(|&[made, a, b]| [ranks[made as usize], a, b]),
            watch,
        )?;
        Ok((Self { pairs, turned: Default::default() }, states))
    }

    /// For each of an operand's so many `states`: the states of the join and of the other operand that go with it.
    pub fn turned(&self, side: usize, states: usize, watch: &mut Watch) -> Result<&Pairs> {
        if self.turned[side].get().is_none() {
            let of_state = |made: usize| {
                self.pairs.of(made).iter().map(move |pair| [pair[side], made as u32, pair[1 - side]])
            };
            let pairs = Pairs::grouped(states, (0..self.pairs.states()).flat_map(of_state), watch)?;
            return Ok(self.turned[side].get_or_init(|| pairs));
        }
        Ok(self.turned[side].get_or_init(Pairs::default))
    }
}

impl JoinRule {
    /// Those of both together, if they fit.
    #[inline(always)]
    fn degrees(self, a: Degrees, b: Degrees) -> Option<Degrees> {
        let (met, ends) = (a.ends & b.ends, a.ends ^ b.ends);
        let full = a.full | b.full | met;
        let clashes = a.full & (b.full | b.ends) | b.full & a.ends;
        let head_on = if self.is_directed { met & !(a.starts ^ b.starts) } else { 0 };
        let unfinished = !self.kept & (ends | self.required & !full);
        // Of the slots that go, only the required one still matters.
        let full = (full | self.spent & !ends) & (self.kept | self.required);
        (clashes | head_on | unfinished == 0).then_some(Degrees {
            ends,
            starts: (a.starts | b.starts) & ends,
            full,
        })
    }

    /// The mates of the ends, or `Some(None)` for a cycle that counts.
    #[inline(always)]
    fn mates(self, states: [TreeState; 2], degrees: Degrees) -> Option<Option<u64>> {
        let mut unvisited = states[0].degrees.ends & states[1].degrees.ends;
        let (is_closed, met) = (degrees.ends == 0 && unvisited != 0, unvisited);
        // Follows the fragments of the two sides in turn, to an end or back to where it began.
        let mut follow = |mut slot: u32, mut side: usize| loop {
            slot = states[side].mate(slot);
            if unvisited >> slot & 1 == 0 {
                return slot;
            }
            (unvisited, side) = (unvisited ^ 1 << slot, 1 - side);
        };
        if is_closed {
            follow(met.trailing_zeros(), 0);
            return (unvisited == 0 && self.may_close && self.required & !degrees.full == 0).then_some(None);
        }
        let (mut open, mut mates) = (degrees.ends, 0);
        while open != 0 {
            let end = open.trailing_zeros();
            let mate = follow(end, usize::from(states[1].degrees.ends >> end & 1));
            mates |= u64::from(mate) << (4 * end) | u64::from(end) << (4 * mate);
            open ^= 1 << end | 1 << mate;
        }
        (unvisited == 0).then_some(Some(mates))
    }
}
