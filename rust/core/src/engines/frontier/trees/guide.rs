//! Lists long cycles by going down a tree's tables.
//!
//! One pass upwards finds the sizes that each state can have. A closed cycle of a wanted size is then split into
//! a pair of states and sizes that make it, and so on down to the edges. Every such choice leads to a result.

use std::sync::Arc;

use super::elimination::Joins;
use super::forecast::{self, ATTEMPT, TreeLoad};
use super::leaves::Leaves;
use super::program::{Program, Source};
use crate::bits::ones;
use crate::engines::frontier::circuit::Circuit;
use crate::engines::{Budget, Guide, Marks, Stop, guide};
use crate::error::{Error, Result};
use crate::graph::NONE;
use crate::memory;
use crate::part::Part;
use crate::run::{Poll, Watch};

/// The memory of its tables, and their part of the limit.
const MOST_BYTES: (usize, usize) = (1 << 30, 3);

/// No tree is kept that takes more nanoseconds.
const MOST_NANOSECONDS: f64 = 1e12;

/// The nanoseconds for a choice, and for each split that it looks at.
const CHOICE: usize = 30;
const SPLIT: usize = 5;

/// A guide for the one circuit of a part, unless the graph is too wide.
pub(super) fn guide(part: &Arc<Part>, marks: Marks, watch: &mut Watch) -> Result<Option<Box<dyn Guide>>> {
    let Some(circuit) = Circuit::of(part, false).next() else { return Ok(None) };
    let attempts = 4.0 * ATTEMPT * part.graph.extent() as f64;
    let budget = Budget { nanoseconds: attempts, rival: MOST_NANOSECONDS, ..Budget::of_paths(0, 0) };
    let found = forecast::search(&Leaves { part, circuit: &circuit }, budget, |load| load.making().0, watch)?;
    let most_bytes = guide::room(MOST_BYTES, watch);
    let guide = |(joins, load): (Joins, TreeLoad)| -> Box<dyn Guide> {
        let (part, price, marks, required) =
            (part.clone(), load.making().0 as usize, marks.of_arcs.to_vec(), marks.required);
        Box::new(TreeGuide {
            part,
            circuit,
            joins,
            marks,
            required,
            price,
            most_bytes,
            descent: None,
            work: 0,
        })
    };
    Ok(found.filter(|(_, load)| load.making().1 < most_bytes as f64).map(guide))
}

struct TreeGuide {
    part: Arc<Part>,
    circuit: Circuit,
    joins: Joins,
    marks: Vec<u8>,
    required: u8,
    price: usize,
    most_bytes: usize,
    descent: Option<Descent>,
    work: usize,
}

impl Guide for TreeGuide {
    fn price(&self) -> usize {
        self.price
    }

    fn advance(&mut self, nanoseconds: usize, watch: &mut Watch) -> Result<Stop> {
        if self.descent.is_none() && self.price < usize::MAX {
            match Descent::new(self, watch) {
                Err(Error::Memory(_)) => self.price = usize::MAX,
                descent => self.descent = Some(descent?),
            }
        }
        let Some(descent) = &mut self.descent else {
            self.work += nanoseconds;
            return Ok(Stop::Paused);
        };
        Ok(if descent.next(&mut self.work) { Stop::Found } else { Stop::Done })
    }

    fn arcs(&self) -> Vec<u32> {
        let Some(Descent { program, choices, .. }) = &self.descent else { return Vec::new() };
        choices
            .iter()
            .filter_map(|choice| arc_of(program, choice.goal.node, choice.goal.state, &self.part))
            .collect()
    }

    fn work(&self) -> usize {
        self.work
    }
}

/// The part's arc that a state of a leaf stands for, if any.
fn arc_of(program: &Program, node: u32, state: u32, part: &Part) -> Option<u32> {
    let Source::Leaf(leaf) = &program.nodes[node as usize].source else { return None };
    let place = state.checked_sub(2 - u32::from(leaf.is_forced))? as usize;
    let tail = (0..2).filter(|&tail| leaf.arcs[tail].is_some()).nth(place)?;
    let is_inner = (leaf.ends[1] as usize) < part.graph.order();
    is_inner.then(|| part.graph.forward().find(leaf.ends[tail], leaf.ends[1 - tail]))?.map(|arc| arc as u32)
}

/// Some edges of a node that have a state, a size, and just these marks.
#[derive(Clone, Copy)]
struct Goal {
    node: u32,
    state: u32,
    size: u32,
    marks: u8,
}

/// For each state of a node and each set of marks, a bit for each size from its row's least on.
#[derive(Default)]
struct SizeSets {
    /// Where each state's words begin, and how many each set of marks has.
    places: Vec<(usize, usize)>,
    words: Vec<u64>,
}

impl SizeSets {
    fn range(&self, state: u32, marks: u8) -> std::ops::Range<usize> {
        let (start, count) = self.places[state as usize];
        start + count * usize::from(marks)..start + count * usize::from(marks + 1)
    }

    fn of(&self, state: u32, marks: u8) -> &[u64] {
        &self.words[self.range(state, marks)]
    }
}

fn bits(words: &[u64]) -> impl Iterator<Item = u32> {
    (0..).step_by(64).zip(words).flat_map(|(first, &word)| ones(word).map(move |place| first + place as u32))
}

/// Sets the bits of `from`, moved up by a `shift`, as far as there is room.
fn add_shifted(to: &mut [u64], from: &[u64], shift: i64) {
    for (place, &word) in (shift.div_euclid(64)..).zip(from) {
        let wide = u128::from(word) << shift.rem_euclid(64);
        for (place, half) in [(place, wide as u64), (place + 1, (wide >> 64) as u64)] {
            usize::try_from(place)
                .ok()
                .and_then(|place| to.get_mut(place))
                .into_iter()
                .for_each(|word| *word |= half);
        }
    }
}

/// A goal, and how far its ways have been gone through.
struct Choice {
    goal: Goal,
    /// The next pair of states, sets of marks and size of the left one to look at.
    next: (usize, u8, u32),
    /// The goals that were pending beside it, as the place of the last, and how many had been made.
    pending: u32,
    made: usize,
}

struct Descent {
    program: Program,
    required: u8,
    sets: Vec<SizeSets>,
    /// The closed cycles that have not been begun.
    cycles: Vec<Goal>,
    choices: Vec<Choice>,
    /// Lists of goals that share their tails: each with the place of the one before it.
    goals: Vec<(Goal, u32)>,
}

impl Descent {
    fn new(guide: &TreeGuide, watch: &mut Watch) -> Result<Self> {
        let (part, required) = (&*guide.part, guide.required);
        let program = Program::new(
            &Leaves { part, circuit: &guide.circuit },
            &guide.joins,
            false,
            guide.most_bytes,
            watch,
        )?;
        let (mut sets, mut cycles) = (Vec::<SizeSets>::new(), Vec::new());
        for (node, own) in (0..).zip(&program.nodes) {
            let (rows, mut made, mut count) = (&own.rows.rows, SizeSets::default(), 0);
            for words in rows.iter().map(|row| row.counts(1).div_ceil(64)) {
                made.places.push((count, words));
                count += words * usize::from(required + 1);
            }
            made.words = memory::zeroed(count)?;
            for (state, row) in (0..).zip(rows).filter(|(_, row)| !row.is_empty()) {
                let Source::Join(operands, join) = &own.source else {
                    let marks =
                        arc_of(&program, node, state, part).map_or(0, |arc| guide.marks[arc as usize]);
                    let place = made.range(state, marks).start;
                    made.words[place] = 1;
                    continue;
                };
                for (pair, marks) in join
                    .pairs
                    .of(state as usize)
                    .iter()
                    .flat_map(|pair| splits(required).map(move |marks| (pair, marks)))
                {
                    let least = |side: usize| {
                        program.nodes[operands[side] as usize].rows.rows[pair[side] as usize].least
                    };
                    let [mut few, mut many] =
                        [0, 1].map(|side| sets[operands[side] as usize].of(pair[side], marks[side]));
                    if few.len() > many.len() {
                        (few, many) = (many, few);
                    }
                    let (range, shift) = (
                        made.range(state, marks[0] | marks[1]),
                        i64::from(least(0)) + i64::from(least(1)) - i64::from(row.least),
                    );
                    bits(few).for_each(|bit| {
                        add_shifted(&mut made.words[range.clone()], many, shift + i64::from(bit))
                    });
                    watch.after_steps(4 + 16 * few.len() * many.len())?;
                }
            }
            let sizes = bits(made.of(0, required)).map(|bit| rows[0].least + bit);
            let wanted = sizes.filter(|size| (program.sizes.min..=program.sizes.max).contains(size));
            cycles.extend(wanted.map(|size| Goal { node, state: 0, size, marks: required }));
            sets.push(made);
        }
        Ok(Self { program, required, sets, cycles, choices: Vec::new(), goals: Vec::new() })
    }

    fn is_possible(&self, goal: Goal) -> bool {
        let least = self.program.nodes[goal.node as usize].rows.rows[goal.state as usize].least;
        let words = self.sets[goal.node as usize].of(goal.state, goal.marks);
        goal.size
            .checked_sub(least)
            .is_some_and(|bit| words.get(bit as usize / 64).is_some_and(|word| word >> (bit % 64) & 1 == 1))
    }

    /// Turns to the next result, if there is one.
    fn next(&mut self, work: &mut usize) -> bool {
        let mut pending = loop {
            if self.choices.is_empty() {
                let Some(goal) = self.cycles.pop() else { return false };
                self.choices.push(Choice { goal, next: (0, 0, 0), pending: NONE, made: 0 });
            }
            match self.split_last(work) {
                Some(pending) => break pending,
                None => self.choices.pop(),
            };
        };
        while let Some(&(goal, rest)) = self.goals.get(pending as usize) {
            self.choices.push(Choice { goal, next: (0, 0, 0), pending: rest, made: self.goals.len() });
            pending = self.split_last(work).unwrap_or(rest);
        }
        true
    }

    /// Takes the last choice's next way, and returns the goals that are then pending. A leaf has no way.
    fn split_last(&mut self, work: &mut usize) -> Option<u32> {
        let &Choice { goal, next, mut pending, made } = self.choices.last()?;
        *work += CHOICE;
        let Source::Join(operands, join) = &self.program.nodes[goal.node as usize].source else {
            return None;
        };
        let pairs = join.pairs.of(goal.state as usize).iter().enumerate().skip(next.0);
        let mut ways = pairs.flat_map(|(place, pair)| {
            (0..).zip(splits(self.required)).map(move |(split, marks)| (place, split, pair, marks))
        });
        let (next, halves) = ways.find_map(|(place, split, pair, marks)| {
            let least = self.program.nodes[operands[0] as usize].rows.rows[pair[0] as usize].least;
            let is_fit = marks[0] | marks[1] == goal.marks;
            let sizes = bits(self.sets[operands[0] as usize].of(pair[0], marks[0])).map(|bit| least + bit);
            let sizes = sizes
                .take_while(|&size| is_fit && size <= goal.size)
                .filter(|&size| (place, split, size) >= next);
            let halves = |size: u32| {
                let sizes = [size, goal.size - size];
                *work += SPLIT;
                (
                    (place, split, size + 1),
                    [0, 1].map(|side| Goal {
                        node: operands[side],
                        state: pair[side],
                        size: sizes[side],
                        marks: marks[side],
                    }),
                )
            };
            sizes.map(halves).find(|(_, halves)| self.is_possible(halves[1]))
        })?;
        self.choices.last_mut()?.next = next;
        self.goals.truncate(made);
        // There is one way to take no edge.
        for half in halves.into_iter().filter(|half| half.size > 0) {
            self.goals.push((half, std::mem::replace(&mut pending, self.goals.len() as u32)));
        }
        Some(pending)
    }
}

/// Every pair of sets of some marks.
fn splits(required: u8) -> impl Iterator<Item = [u8; 2]> {
    let sets = move || (0..=required).filter(move |set| set & !required == 0);
    sets().flat_map(move |left| sets().map(move |right| [left, right]))
}
