//! Compiles the terms of a query into routines that share their products.
//!
//! Some vertices of each pattern are pinned: they take each vertex of the graph in turn, the last one many
//! at a time. Up to cycles of length 7 one pin is enough, at 8 and 9 some patterns need two, and then three.

mod contraction;
pub mod node;
mod pins;
pub mod routine;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use super::terms::pattern::{MOST_VERTICES, Pattern};
use super::terms::{Term, Traits, Walks, terms};
use crate::error::Result;
use crate::poll::Poll;
use crate::query::Lengths;
use contraction::{Contractor, Factors, Network};
use node::{Id, Matrix, Node, Op, Rows};
use routine::{Nest, Outlet, Place, Routine};

/// The programs that have been compiled, the latest last. They depend on no graph.
static COMPILED: Mutex<Vec<Arc<Program>>> = Mutex::new(Vec::new());
const MOST_KEPT: usize = 64;

/// All that a program depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recipe {
    pub walks: Walks,
    pub lengths: Lengths,
    pub traits: Traits,
}

/// A pass over the graph, before the count.
pub struct Stage {
    /// The matrices and vectors that can be made at its start.
    pub matrices: Vec<Matrix>,
    pub vectors: Vec<Id>,
    /// It works out the values to be stored. The last stage has none.
    pub routine: Routine,
}

pub struct Program {
    pub recipe: Recipe,
    pub nodes: Vec<Node>,
    pub stages: Vec<Stage>,
    pub routines: Vec<Routine>,
    /// By length and by the number of vertices of the pattern, the sum of the coefficients' absolute values.
    pub coefficients: Vec<[f64; MOST_VERTICES + 1]>,
    pub largest_coefficient: u64,
    pub terms: usize,
}

impl Program {
    /// The lock is never waited for, since a fork may have copied it while it was held.
    pub fn get(recipe: Recipe, watch: &mut dyn Poll) -> Result<Arc<Self>> {
        let find = |kept: &[Arc<Self>]| kept.iter().find(|program| program.recipe == recipe).cloned();
        if let Some(program) = COMPILED.try_lock().ok().and_then(|kept| find(&kept)) {
            return Ok(program);
        }
        let program = Arc::new(Self::compile(recipe, watch)?);
        if let Ok(mut kept) = COMPILED.try_lock() {
            let surplus = (kept.len() + 1).saturating_sub(MOST_KEPT);
            kept.splice(..surplus, []);
            kept.push(program.clone());
        }
        Ok(program)
    }

    fn compile(recipe: Recipe, watch: &mut dyn Poll) -> Result<Self> {
        let mut compiler = Compiler { recipe, contractor: Contractor::default(), drafts: BTreeMap::new() };
        let (mut coefficients, mut count) = (vec![[0.0; MOST_VERTICES + 1]; recipe.lengths.max + 1], 0);
        for (length, coefficients) in coefficients.iter_mut().enumerate().skip(recipe.lengths.min) {
            for term in terms(recipe.walks, length, recipe.traits, watch)? {
                compiler.add(&term, length);
                coefficients[term.pattern.order] += term.coefficient.abs() as f64;
                count += 1;
                watch.after_entries(200)?;
            }
        }
        let (nodes, routines) = compiler.finish();
        let multiple = |node: &Node| if let Op::Add(_, multiple, _) = node.op { multiple } else { 1 };
        let largest_coefficient = nodes.iter().map(multiple).fold(1, u64::max);
        let stages = stages(&nodes, &routines, recipe.lengths.max / 2);
        Ok(Self { recipe, nodes, stages, routines, coefficients, largest_coefficient, terms: count })
    }
}

/// A routine so far.
#[derive(Default)]
struct Draft {
    radius: usize,
    /// Each term's addition, and the latest for each outlet.
    additions: Vec<(Id, Outlet)>,
    sums: BTreeMap<Outlet, Id>,
}

struct Compiler {
    recipe: Recipe,
    contractor: Contractor,
    drafts: BTreeMap<Nest, Draft>,
}

impl Compiler {
    fn add(&mut self, term: &Term, length: usize) {
        let has_source = matches!(self.recipe.walks, Walks::OpenFromVertex | Walks::OpenBetween);
        let (pattern, (pins, factors)) = (&term.pattern, self.pin(&term.pattern, has_source));
        let rows =
            |&pin: &usize| if pattern.neighbours()[pins[0]] >> pin & 1 == 1 { Rows::Near } else { Rows::Far };
        let nest = Nest {
            inner_pins: pins[1..].iter().map(rows).collect(),
            starts_at_source: has_source && pattern.ends[0] == Some(pins[0]),
        };
        let place = |end: usize| pins.iter().position(|&pin| pin == end).map_or(Place::Rows, Place::Pin);
        let ends = pattern.ends.map(|end| end.map(place));
        let outlet = Outlet { label: length, is_negative: term.coefficient < 0, ends, rows: factors.rows };

        let nodes = &mut self.contractor.nodes;
        let pair = match (factors.kept.is_empty(), factors.summed.is_empty()) {
            (false, false) => {
                [nodes.times(factors.summed, Rows::One), nodes.times(factors.kept, factors.rows)]
            }
            _ => nodes.two_factors([factors.summed, factors.kept].concat(), Rows::One),
        };
        let draft = self.drafts.entry(nest).or_default();
        let sum =
            nodes.make(Op::Add(draft.sums.get(&outlet).copied(), term.coefficient.unsigned_abs(), pair));
        draft.sums.insert(outlet, sum);
        draft.additions.push((sum, outlet));
        draft.radius = draft.radius.max(factors.radius);
        self.contractor.adopt(sum);
    }

    /// The fewest pins that will do.
    fn pin(&mut self, pattern: &Pattern, has_source: bool) -> (Vec<usize>, Factors) {
        let network = Network::new(pattern, self.recipe.traits.is_directed);
        let mut candidates =
            (1..=pattern.order).flat_map(|count| pins::candidates(pattern, count, has_source));
        let found = candidates.find_map(|pins| {
            let kept = pattern.ends.into_iter().flatten().find(|end| !pins.contains(end));
            self.contractor.contract(network.clone(), &pins, kept).map(|factors| (pins, factors))
        });
        found.expect("with all vertices pinned, nothing is left to sum")
    }

    fn finish(self) -> (Vec<Node>, Vec<Routine>) {
        let nodes = self.contractor.nodes.list;
        let routines = self.drafts.into_iter().map(|(nest, Draft { radius, additions, sums })| {
            let wanted =
                additions.iter().map(|&(sum, outlet)| (sum, (sums[&outlet] == sum).then_some(outlet)));
            Routine::new(&nodes, nest, radius, &Vec::from_iter(wanted))
        });
        let routines = routines.collect();
        (nodes, routines)
    }
}

/// What the `routines` need beforehand, and what that needs in turn. No stored piece has a greater `radius`.
fn stages(nodes: &[Node], routines: &[Routine], radius: usize) -> Vec<Stage> {
    let mut pending =
        Vec::from_iter(routines.iter().flat_map(Routine::instructions).map(|instruction| instruction.id));
    let mut needed = BTreeSet::new();
    while let Some(id) = pending.pop() {
        if needed.insert(id) {
            pending.extend(nodes[id].op.inputs().chain(nodes[id].op.stored()));
        }
    }
    let stored = BTreeSet::from_iter(needed.iter().filter_map(|&id| nodes[id].op.stored()));
    let mut matrices = BTreeSet::new();
    for node in needed.iter().map(|&id| &nodes[id]) {
        matrices.extend(node.op.matrix());
        // From few vertices to many, a product goes by columns.
        if let Op::Product(matrix, input, Rows::Far) = node.op {
            matrices.extend((nodes[input].rows == Rows::Near).then(|| matrix.transposed()));
        }
    }
    let stage = |stage: usize| {
        let outlet = |id: Id| {
            let rows = nodes[id].rows;
            let ends = [Some(Place::Pin(0)), (rows != Rows::One).then_some(Place::Rows)];
            (id, Some(Outlet { label: id, is_negative: false, ends, rows }))
        };
        let wanted =
            Vec::from_iter(stored.iter().copied().filter(|&id| nodes[id].stage == stage).map(outlet));
        let is_ready = |matrix: &Matrix| matrix.stored().map_or(0, |id| nodes[id].stage + 1) == stage;
        let is_vector = |&id: &Id| nodes[id].rows == Rows::All && nodes[id].stage == stage;
        Stage {
            matrices: matrices.iter().copied().filter(is_ready).collect(),
            vectors: needed.iter().copied().filter(is_vector).collect(),
            routine: Routine::new(nodes, Nest::default(), radius, &wanted),
        }
    };
    (0..=needed.iter().map(|&id| nodes[id].stage).fold(0, usize::max)).map(stage).collect()
}
