//! Works out the states of every table of a tree, and the sizes that each has counts of. No count is made.

use std::sync::Arc;

use hashbrown::HashMap;

use super::elimination::{Joins, edges};
use super::join::{Join, JoinRule, Pairs, TreeState};
use super::leaves::{Leaf, Leaves};
use super::scope::{MOST_SLOTS, Scope};
use crate::engines::frontier::row::{Row, Sizes};
use crate::engines::frontier::{out_of_memory, too_wide};
use crate::error::Result;
use crate::graph::sides;
use crate::memory;
use crate::run::{Poll, Watch};
use crate::stored;

pub(super) enum Source {
    /// Its states are the placeholder, no edge unless it is forced, and its arcs.
    Leaf(Leaf),
    Join([u32; 2], Arc<Join>),
}

pub(super) struct Node {
    pub source: Source,
    pub rows: Rows,
}

/// Those of a table, and about the products that it takes to fill them.
#[derive(Default)]
pub(super) struct Rows {
    pub rows: Vec<Row>,
    pub numbers: usize,
    pub work: f64,
}

impl Rows {
    /// `growth` is how much a state's sizes may still grow, at least and at most.
    pub fn of_products(
        pairs: &Pairs,
        [left, right]: [&[Row]; 2],
        growth: impl Fn(usize) -> [u32; 2],
        sizes: Sizes,
        watch: &mut Watch,
    ) -> Result<Self> {
        let mut made = Self::default();
        memory::reserve_exact(&mut made.rows, pairs.states())?;
        for state in 0..pairs.states() {
            let (mut row, mut products) = (Row::EMPTY, 0);
            let factors = pairs.of(state).iter().map(|&[a, b]| (&left[a as usize], &right[b as usize]));
            for (a, b) in factors.filter(|(a, b)| !a.is_empty() && !b.is_empty()) {
                row.receive(&Row { least: a.least + b.least, most: a.most + b.most, ..row }, 0, 0, sizes);
                products += 4 + a.counts(sizes.stride) * b.counts(sizes.stride);
            }
            row.trim(growth(state), sizes);
            made.work += if row.is_empty() { 0.0 } else { products as f64 };
            made.push(row, sizes)?;
            watch.after_steps(1 + pairs.of(state).len())?;
        }
        Ok(made)
    }

    fn push(&mut self, row: Row, sizes: Sizes) -> Result<()> {
        self.rows.push(Row { start: self.numbers.try_into().map_err(|_| too_wide())?, ..row });
        self.numbers += row.numbers(sizes.stride);
        Ok(())
    }

    /// Gives the first row, which is empty, a single count of size zero. It comes after all others.
    pub fn begin_with_one(&mut self) -> Result<()> {
        self.rows[0] =
            Row { start: self.numbers.try_into().map_err(|_| too_wide())?, least: 0, most: 0, width: 1 };
        self.numbers += 1;
        Ok(())
    }
}

pub(super) struct Program {
    /// Each comes after its operands.
    pub nodes: Vec<Node>,
    /// The joins by their height. Those of one level need nothing of each other.
    pub levels: Vec<Vec<u32>>,
    pub sizes: Sizes,
    /// What an edge adds to the size: one, or nothing if the sizes are not told apart.
    pub edge: u32,
}

/// What is known of a node until it is joined.
#[derive(Default)]
struct Open {
    scope: Scope,
    /// The number of its list of states.
    states: usize,
    forced: usize,
    /// Whether the required vertex has left its scope.
    has_required: bool,
    height: usize,
}

struct Builder<'a> {
    leaves: &'a Leaves<'a>,
    degrees: Vec<u32>,
    program: Program,
    open: Vec<Option<Open>>,
    /// The same lists of states come again and again, and so do the joins of them.
    lists: Vec<Arc<[TreeState]>>,
    numbers: HashMap<Arc<[TreeState]>, usize>,
    joins: HashMap<([usize; 2], JoinRule), (Arc<Join>, usize)>,
    bytes: [usize; 2],
}

impl Program {
    /// The sizes are not told apart if it `is_flat`. It may take so many `bytes`.
    pub fn new(
        leaves: &Leaves,
        joins: &Joins,
        is_flat: bool,
        bytes: usize,
        watch: &mut Watch,
    ) -> Result<Self> {
        let (part, neighbours, extra) =
            (leaves.part, leaves.part.graph.weak(), 2 * u32::from(leaves.apex().is_some()));
        let has_free_end = leaves.apex().is_some() && leaves.forced() < 2;
        let stride = if !has_free_end && sides(&part.graph).is_some() { 2 } else { 1 };
        let [min, max] = [part.lengths.min, part.lengths.max].map(|length| length as u32 + extra);
        let sizes = if is_flat { Sizes::from(0) } else { Sizes { min, max, stride, cap: Sizes::BEYOND_ALL } };
        let vertices = 0..neighbours.order() as u32;
        let mut spokes =
            Vec::from_iter(vertices.clone().map(|v| leaves.to_apex(v).filter(|_| neighbours.degree(v) > 0)));
        let degree =
            |vertex: u32| neighbours.degree(vertex) as u32 + u32::from(spokes[vertex as usize].is_some());
        let mut builder = Builder {
            leaves,
            degrees: vertices.map(degree).chain([spokes.iter().flatten().count() as u32]).collect(),
            program: Self { nodes: Vec::new(), levels: Vec::new(), sizes, edge: u32::from(!is_flat) },
            open: Vec::new(),
            lists: Vec::new(),
            numbers: HashMap::new(),
            joins: HashMap::new(),
            bytes: [0, bytes],
        };
        let mut nodes = Vec::new();
        for ends in edges(&neighbours) {
            let mut node = builder.leaf(leaves.of_edge(ends))?;
            // An edge to the apex goes with the first edge of its vertex.
            for spoke in ends.into_iter().filter_map(|end| spokes[end as usize].take()) {
                let spoke = builder.leaf(spoke)?;
                node = builder.join([node, spoke], watch)?;
            }
            nodes.push(node);
            watch.after_entries(3)?;
        }
        for operands in joins {
            let [Some(&left), Some(&right)] = operands.map(|own| nodes.get(own as usize)) else {
                return Err(stored::unfit());
            };
            nodes.push(builder.join([left, right], watch)?);
        }
        (builder.open.iter().flatten().count() <= 1).then_some(builder.program).ok_or_else(stored::unfit)
    }
}

impl Builder<'_> {
    fn number(&mut self, states: Vec<TreeState>) -> usize {
        *self.numbers.entry(states.into()).or_insert_with_key(|states| {
            self.bytes[0] += size_of_val(&**states);
            self.lists.push(states.clone());
            self.lists.len() - 1
        })
    }

    fn add(&mut self, node: Node, open: Open) -> Result<u32> {
        self.bytes[0] += size_of::<(Node, Open)>() + size_of_val(&node.rows.rows[..]);
        if self.bytes[0] > self.bytes[1] {
            return Err(out_of_memory(self.bytes[1]));
        }
        memory::reserve(&mut self.program.nodes, 1)?;
        memory::reserve(&mut self.open, 1)?;
        self.program.nodes.push(node);
        self.open.push(Some(open));
        Ok(self.open.len() as u32 - 1)
    }

    fn leaf(&mut self, leaf: Leaf) -> Result<u32> {
        let (&Program { sizes, edge, .. }, is_directed) =
            (&self.program, self.leaves.part.graph.is_directed());
        let arcs = (0..).zip(&leaf.arcs).filter(|(_, arc)| arc.is_some());
        let arcs = arcs.map(|(tail, _)| (TreeState::of_edge(is_directed.then_some(tail)), edge));
        let (mut states, mut rows) = (vec![TreeState::default()], Rows::default());
        rows.push(Row::EMPTY, sizes)?;
        for (state, size) in (!leaf.is_forced).then(Default::default).into_iter().chain(arcs) {
            states.push(state);
            rows.push(Row { least: size, most: size, ..Row::EMPTY }, sizes)?;
        }
        let (scope, states, forced) =
            (Scope::of_edge(leaf.ends), self.number(states), usize::from(leaf.is_forced));
        self.add(Node { source: Source::Leaf(leaf), rows }, Open { scope, states, forced, ..Open::default() })
    }

    fn join(&mut self, operands: [u32; 2], watch: &mut Watch) -> Result<u32> {
        let [Some(left), Some(right)] = operands.map(|node| self.open[node as usize].take()) else {
            return Err(stored::unfit());
        };
        let (union, required, degrees) =
            (left.scope.union(&right.scope), self.leaves.required(), &self.degrees);
        if union.len() > MOST_SLOTS {
            return Err(too_wide());
        }
        let (forced, had_required) = (left.forced + right.forced, left.has_required || right.has_required);
        let left_over = |vertex: u32, edges: u32| degrees[vertex as usize] - edges;
        let required_slot = union.slots(|vertex, _| Some(vertex) == required);
        let rule = JoinRule {
            is_directed: self.leaves.part.graph.is_directed(),
            operands: [&left, &right]
                .map(|own| union.slots(|vertex, _| own.scope.vertices().any(|own| own == vertex))),
            kept: union.slots(|vertex, edges| left_over(vertex, edges) > 0),
            spent: union.slots(|vertex, edges| edges > 1 && left_over(vertex, edges) == 1) & !required_slot,
            required: required_slot,
            may_close: forced == self.leaves.forced()
                && (required.is_none() || had_required || required_slot != 0),
        };
        let (scope, key) = (union.open(degrees), ([left.states, right.states], rule));
        if !self.joins.contains_key(&key) {
            let (join, states) =
                Join::new(key.0.map(|list| &*self.lists[list]), rule, self.bytes[1] - self.bytes[0], watch)?;
            self.bytes[0] += 8 * join.pairs.len();
            let states = self.number(states);
            self.joins.insert(key, (Arc::new(join), states));
        }
        let (join, states) = self.joins[&key].clone();
        let Program { nodes, levels, sizes, edge } = &mut self.program;
        // Each further edge leaves a fragment, or a vertex that is still free.
        let (list, outside) = (
            &self.lists[states],
            self.degrees.len() as u32 - u32::from(self.leaves.apex().is_none()) - scope.inner,
        );
        let growth = |state: usize| match state {
            0 => [0; 2],
            _ => [0, outside - list[state].taken()].map(|free| *edge * (list[state].fragments() + free)),
        };
        let rows = Rows::of_products(
            &join.pairs,
            operands.map(|node| &nodes[node as usize].rows.rows[..]),
            growth,
            *sizes,
            watch,
        )?;
        let height = left.height.max(right.height);
        levels.resize(levels.len().max(height + 1), Vec::new());
        levels[height].push(nodes.len() as u32);
        let has_required = had_required || required_slot & !rule.kept != 0;
        self.add(
            Node { source: Source::Join(operands, join), rows },
            Open { scope, states, forced, has_required, height: height + 1 },
        )
    }
}
