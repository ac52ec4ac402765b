//! Lists long cycles by going through a sweep's states depth first.
//!
//! A search along paths makes the same hopeless choice in exponentially many ways. Here all that matters of the
//! choices is their state, and the tables note each state that led to nothing. So none fails twice, and the first
//! result takes no more states than the count has. Mostly it takes far fewer.

use hashbrown::HashTable;

use super::layout::Layout;
use super::order::{Grain, OrderSearch};
use super::states::{Fragments, LinkableEnd, State};
use super::steps::{SweepStep, SweepSteps};
use crate::engines::frontier::circuit::Circuit;
use crate::engines::frontier::row::Sizes;
use crate::engines::{Guide, Marks, Stop, guide};
use crate::error::{Error, Result};
use crate::graph::NONE;
use crate::part::{Part, Wanted};
use crate::run::{Poll, Watch};

/// The nanoseconds for finding an order, in any case and for each vertex and arc.
const ORDERING: (usize, usize) = (1 << 20, 400);

/// The steps of more vertices would take too much memory.
const MOST_TURNS: usize = 1 << 17;

/// The tables are emptied when their entries take so many bytes, or this part of the memory limit. With their gaps,
/// and while one grows, they take up to three times as much.
const MOST_BYTES: (usize, usize) = (1 << 29, 8);

/// The nanoseconds for the moves of a state, for each of its words, and for trying one.
const STATE: usize = 40;
const WORD: usize = 15;
const MOVE: usize = 20;

/// A guide for the one circuit of a part, unless the graph is too wide.
pub(super) fn guide(part: &Part, marks: Marks, watch: &mut Watch) -> Result<Option<Box<dyn Guide>>> {
    let Some(mut circuit) = Circuit::of(part, false).next().filter(|_| part.graph.order() <= MOST_TURNS)
    else {
        return Ok(None);
    };
    // As in a count by arc, the ends of the fragments have to be told apart.
    circuit.is_shared = true;
    let graph = &part.graph;
    let part = &Part::new(graph, Wanted::Arcs(Vec::new()), part.lengths, 0);
    let ends = circuit.fixed_ends();
    let vertices = Vec::from_iter((0..graph.order() as u32).filter(|vertex| !ends.contains(vertex)));
    let (inner, effort) =
        (graph.subgraph(&[&vertices[..], &ends].concat(), watch)?, ORDERING.0 + ORDERING.1 * graph.extent());
    let mut search = OrderSearch::new(&inner, vertices.len() as u32, Grain::Vertices, effort as f64, watch)?;
    while search.work() < effort && search.improve(watch)? {}
    let turns = Vec::from_iter(search.best.iter().map(|&place| vertices[place as usize]));
    let layout = Layout::new(part, &circuit, &turns, false, watch)?;
    match Course::new(part, &circuit, &layout, marks, watch) {
        Err(Error::Memory(_)) => Ok(None),
        course => course.map(|course| {
            // Each fragment has a class of its own.
            Some(match course.width.div_ceil(4) {
                ..=2 => Descent::<2>::boxed(course),
                3..=4 => Descent::<4>::boxed(course),
                5..=8 => Descent::<8>::boxed(course),
                _ => Descent::<64>::boxed(course),
            })
        }),
    }
}

/// All the steps of a sweep.
struct Course {
    steps: Vec<SweepStep>,
    /// The most classes at once.
    width: usize,
    /// Whether the first fragment is a single vertex, and its classes, if there is one.
    first: Option<(bool, [u8; 2])>,
    sizes: Sizes,
    marks: Vec<u8>,
    required: u8,
    /// For each step, the marks that later ones can still link.
    later_marks: Vec<u8>,
    most_bytes: usize,
}

impl Course {
    fn new(part: &Part, circuit: &Circuit, layout: &Layout, marks: Marks, watch: &mut Watch) -> Result<Self> {
        let (mut sweep, mut steps, mut width) =
            (SweepSteps::new(part, circuit, layout, watch)?, Vec::new(), 0);
        while sweep.remaining() > 0 {
            steps.push(sweep.advance()?);
            width = width.max(sweep.live().count() + 1);
            watch.after_entries(4)?;
        }
        let mut later_marks = vec![0; steps.len()];
        for (turn, step) in steps.iter().enumerate().skip(1).rev() {
            let own = step.credits.iter().filter_map(|&(_, arc)| marks.of_arcs.get(arc));
            later_marks[turn - 1] = own.fold(later_marks[turn], |all, own| all | own);
        }
        let first = sweep.first.map(|ends| (circuit.is_mirrored(), ends));
        let Marks { of_arcs, required } = marks;
        let (marks, most_bytes) = (of_arcs.to_vec(), guide::room(MOST_BYTES, watch));
        Ok(Self { steps, width, first, sizes: sweep.sizes, marks, required, later_marks, most_bytes })
    }
}

/// A state before some step, with the vertices and marks so far.
#[derive(Clone, Copy)]
struct Position<const K: usize> {
    state: Fragments<K>,
    size: u32,
    marks: u8,
}

#[derive(Clone, Copy)]
struct Move<const K: usize> {
    /// None closes the cycle.
    next: Option<Position<K>>,
    arcs: [u32; 2],
}

struct Level<const K: usize> {
    position: Position<K>,
    /// Its untried moves are those from here on.
    first_move: usize,
    /// The arcs of the move that is being tried, and the results before it was reached.
    arcs: [u32; 2],
    found_before: u64,
}

struct Descent<const K: usize> {
    course: Course,
    levels: Vec<Level<K>>,
    moves: Vec<Move<K>>,
    /// For each step, the positions that lead to nothing.
    barren: Vec<HashTable<Position<K>>>,
    entries: usize,
    linkable: Vec<LinkableEnd>,
    found: u64,
    work: usize,
}

impl<const K: usize> Descent<K> {
    fn boxed(course: Course) -> Box<dyn Guide> {
        let state = match course.first {
            None => Some(Fragments::EMPTY),
            Some((_, ends)) if ends.contains(&0) => None,
            Some((is_lone, ends)) => {
                course.steps.first().map(|step| Fragments::first(step.directed, is_lone, ends))
            }
        };
        let barren = course.steps.iter().map(|_| HashTable::new()).collect();
        let (levels, moves, linkable) = Default::default();
        let mut descent = Self { course, levels, moves, barren, entries: 0, linkable, found: 0, work: 0 };
        if let Some(state) = state.filter(|_| !descent.course.steps.is_empty()) {
            descent.enter(Position { state, size: 0, marks: 0 });
        }
        Box::new(descent)
    }

    /// What tells a position before a step from the others. Unless the cycle can become too long, one that is barren
    /// is so with fewer vertices too, and the size is left out.
    fn key(course: &Course, turn: usize, position: &Position<K>) -> (u8, u32) {
        let may_overshoot = position.size as usize + course.steps.len() - turn > course.sizes.max as usize;
        (position.marks, if may_overshoot { position.size } else { NONE })
    }

    fn hash(course: &Course, turn: usize, position: &Position<K>) -> u64 {
        let (marks, size) = Self::key(course, turn, position);
        position.state.hash() ^ (u64::from(size) << 8 | u64::from(marks)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }

    fn is_like(course: &Course, turn: usize, one: &Position<K>, other: &Position<K>) -> bool {
        one.state == other.state && Self::key(course, turn, one) == Self::key(course, turn, other)
    }

    fn enter(&mut self, position: Position<K>) {
        let Self { course, levels, moves, linkable, .. } = self;
        let (turn, first_move) = (levels.len(), moves.len());
        let (step, sizes) = (&course.steps[turn], course.sizes);
        let arc = |class: u8| {
            step.credits.iter().find(|credit| credit.0 == class).map_or(NONE, |credit| credit.1 as u32)
        };
        let outcome = position.state.successors(step, linkable, |state, way| {
            let (arcs, size) = (way.links.map(arc), position.size + way.shift());
            let marks = arcs
                .iter()
                .filter_map(|&arc| course.marks.get(arc as usize))
                .fold(position.marks, |all, own| all | own);
            // Each fragment takes one more vertex.
            let (fewest, most, later_marks) = match state {
                Some(state) => {
                    (state.fragments().max(1) as u32, step.remaining as u32, course.later_marks[turn])
                }
                None => (0, 0, 0),
            };
            if fewest <= most
                && size + fewest <= sizes.max
                && size + most >= sizes.min
                && marks | later_marks == course.required
            {
                moves.push(Move { next: state.map(|state| Position { state, size, marks }), arcs });
            }
        });
        assert!(outcome.is_ok(), "there is room for a fragment of each class");
        // The last is tried first. More vertices make it long enough, and fewer fragments are easier to close.
        let promise = |own: &Move<K>| {
            own.next.map_or((NONE, 0), |next| (next.size, usize::MAX - next.state.fragments()))
        };
        moves[first_move..].sort_by_key(promise);
        self.work += STATE + WORD * K + MOVE * (moves.len() - first_move);
        levels.push(Level { position, first_move, arcs: [NONE; 2], found_before: self.found });
    }

    fn leave(&mut self) {
        let Some(Level { position, found_before, .. }) = self.levels.pop() else { return };
        let (course, turn) = (&self.course, self.levels.len());
        if found_before < self.found {
            return;
        }
        let hash = |position: &Position<K>| Self::hash(course, turn, position);
        if self.entries * size_of::<Position<K>>() > course.most_bytes
            || self.barren[turn].try_reserve(1, hash).is_err()
        {
            self.barren.fill_with(HashTable::new);
            self.entries = 0;
        }
        let is_like = |other: &Position<K>| Self::is_like(course, turn, &position, other);
        self.barren[turn].entry(hash(&position), is_like, hash).insert(position);
        self.entries += 1;
    }

    fn is_barren(&self, position: &Position<K>) -> bool {
        let (course, turn) = (&self.course, self.levels.len());
        let is_like = |other: &Position<K>| Self::is_like(course, turn, position, other);
        self.barren[turn]
            .find(Self::hash(course, turn, position), is_like)
            .is_some_and(|other| position.size <= other.size)
    }
}

impl<const K: usize> Guide for Descent<K> {
    fn advance(&mut self, nanoseconds: usize, _: &mut Watch) -> Result<Stop> {
        let end = self.work + nanoseconds;
        while let Some(level) = self.levels.last_mut() {
            if self.work > end {
                return Ok(Stop::Paused);
            }
            let Some(Move { next, arcs }) =
                (self.moves.len() > level.first_move).then(|| self.moves.pop()).flatten()
            else {
                self.leave();
                continue;
            };
            level.arcs = arcs;
            let Some(position) = next else {
                self.found += 1;
                return Ok(Stop::Found);
            };
            if !self.is_barren(&position) {
                self.enter(position);
            }
        }
        Ok(Stop::Done)
    }

    fn arcs(&self) -> Vec<u32> {
        self.levels.iter().flat_map(|level| level.arcs).filter(|&arc| arc != NONE).collect()
    }

    fn work(&self) -> usize {
        self.work
    }
}
