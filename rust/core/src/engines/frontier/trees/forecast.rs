//! Looks for a good tree, and forecasts its joins from the vertices that their tables share.

use super::elimination::{self, Joins, edges};
use super::leaves::Leaves;
use super::scope::{MOST_SLOTS, Scope};
use crate::engines::Budget;
use crate::engines::frontier::circuit::Circuit;
use crate::error::Result;
use crate::graph::{Adjacency, sides};
use crate::run::{Poll, Watch};

/// The share of the forecast time that the search for a tree may take.
const SHARE: f64 = 0.015;

/// About the nanoseconds of an attempt, for each vertex and arc.
pub(super) const ATTEMPT: f64 = 400.0;

/// Nanoseconds to make a join and each of its pairs, and in each pass for a join, a pair and a product.
const MAKING: (f64, f64) = (2500.0, 320.0);
const PASS: (f64, f64, f64) = (500.0, 12.0, 1.0);

/// Joins that are alike are made once. So many all differ, and of more no fewer than this share.
const DIFFERENT: (f64, f64) = (300.0, 0.4);

/// The share of the pairs of states that fit at a vertex that both have, and that are finished at one that leaves.
const FITTING: (f64, f64) = (0.75, 0.7);

/// The share of a table's inner vertices by which the sizes of a state's counts differ.
const SPREAD: f64 = 0.8;

/// An apex multiplies the states by so much for each slot, with each end that is free.
const FREE_END: f64 = 0.5;

/// What all joins of a tree add up to.
#[derive(Clone, Copy, Default)]
pub(super) struct TreeLoad {
    joins: f64,
    pairs: f64,
    products: f64,
    /// The same on the way down.
    products_down: f64,
    /// The numbers of all tables, and of the largest.
    numbers: [f64; 2],
}

impl TreeLoad {
    fn new(leaves: &Leaves, neighbours: &Adjacency, joins: &Joins, watch: &mut Watch) -> Result<Self> {
        let (graph, lengths) = (&leaves.part.graph, leaves.part.lengths);
        let degrees =
            Vec::from_iter((0..graph.order() as u32).map(|vertex| neighbours.degree(vertex) as u32));
        let free_ends = leaves.apex().map_or(0, |_| 2 - leaves.forced()) as i32;
        let stride = if free_ends == 0 && sides(graph).is_some() { 2.0 } else { 1.0 };
        let row = |inner: u32| {
            1.0 + (SPREAD * f64::from(inner)).min((lengths.max - lengths.min.min(lengths.max)) as f64)
                / stride
        };
        // Each pair of ends has a direction, where it may have either.
        let directions = if graph.is_directed() {
            2.0 * graph.forward().size() as f64 / neighbours.size() as f64
        } else {
            1.0
        };
        let edge = (1.0 + directions) * 1.5f64.powi(free_ends);
        let mut tables = Vec::from_iter(edges(neighbours).map(|ends| (Scope::of_edge(ends), edge)));
        let mut load = Self { joins: joins.len() as f64, ..Self::default() };
        for operands in joins {
            let [(left, a), (right, b)] = operands.map(|table| std::mem::take(&mut tables[table as usize]));
            let scope = left.union(&right).open(&degrees);
            let (shared, gone) =
                (left.shared(&right) as i32, (scope.inner - left.inner - right.inner) as i32);
            let pairs = 1.0 + a * b * FITTING.0.powi(shared) * FITTING.1.powi(gone);
            let states = possible_states(&scope, &degrees, directions)
                * (1.0 + FREE_END * scope.len() as f64).powi(free_ends);
            let (states, rows) = (states.min(pairs + 1.0), [&left, &right, &scope].map(|own| row(own.inner)));
            load.pairs += pairs;
            load.products += pairs * rows[0] * rows[1] + 3.0 * states * rows[2];
            load.products_down += pairs * (rows[0] + rows[1]) * row(graph.order() as u32 - scope.inner);
            load.numbers = [load.numbers[0] + states * rows[2], load.numbers[1].max(states * rows[2])];
            tables.push((scope, states));
            watch.after_entries(2)?;
        }
        Ok(load)
    }

    /// The nanoseconds of making the joins, and their bytes.
    pub fn making(&self) -> (f64, f64) {
        let different = (DIFFERENT.0 / self.joins).clamp(DIFFERENT.1, 1.0);
        (MAKING.0 * self.joins + MAKING.1 * different * self.pairs, 300.0 * self.joins + 16.0 * self.pairs)
    }

    /// The nanoseconds of a pass, and the numbers that it holds at once.
    pub fn pass(&self, is_flat: bool, is_shared: bool) -> (f64, f64) {
        let (ways, products) =
            if is_shared { (4.0, self.products + self.products_down) } else { (1.0, self.products) };
        let (products, numbers) = match (is_flat, is_shared) {
            (true, _) => (0.0, self.pairs / 4.0),
            (false, true) => (products, self.numbers[0] + self.joins * self.numbers[1].sqrt()),
            (false, false) => (products, self.numbers[0].min(8.0 * self.numbers[1])),
        };
        (ways * (PASS.0 * self.joins + PASS.1 * self.pairs) + PASS.2 * products, numbers)
    }
}

/// Every way to choose the ends, pair them up, and leave each other vertex free or full.
fn possible_states(scope: &Scope, degrees: &[u32], directions: f64) -> f64 {
    let mut by_ends = [0.0; MOST_SLOTS + 1];
    by_ends[0] = 1.0;
    for &(vertex, edges) in &scope.members {
        let otherwise = if edges > 1 && degrees[vertex as usize] - edges > 1 { 2.0 } else { 1.0 };
        for ends in (0..=scope.len()).rev() {
            by_ends[ends] =
                otherwise * by_ends[ends] + ends.checked_sub(1).map_or(0.0, |fewer| by_ends[fewer]);
        }
    }
    let pairings = (0..).scan(1.0, |ways, pairs| {
        *ways *= f64::from(2 * pairs + 1) * directions;
        Some(*ways)
    });
    1.0 + by_ends[2..]
        .iter()
        .step_by(2)
        .zip(pairings)
        .map(|(choices, pairings)| choices * pairings)
        .sum::<f64>()
}

/// The best tree that a share of its own time finds, within a budget. `time` prices a load.
pub(super) fn search(
    leaves: &Leaves,
    budget: Budget,
    time: impl Fn(&TreeLoad) -> f64,
    watch: &mut Watch,
) -> Result<Option<(Joins, TreeLoad)>> {
    let (neighbours, circuits) =
        (leaves.part.graph.weak(), Circuit::count(leaves.part, leaves.circuit.is_shared));
    let (attempt, mut best) =
        (ATTEMPT * (neighbours.order() + neighbours.size()) as f64, None::<(Joins, TreeLoad)>);
    for seed in 1.. {
        if let Some(joins) = elimination::joins(&neighbours, seed, budget.rival / circuits, watch)? {
            let load = TreeLoad::new(leaves, &neighbours, &joins, watch)?;
            best = best.filter(|(_, best)| time(best) <= time(&load)).or(Some((joins, load)));
        }
        let allowed =
            |(_, load): &(Joins, TreeLoad)| budget.nanoseconds.min(SHARE * budget.rival.min(time(load)));
        if best.as_ref().is_none_or(|best| allowed(best) < attempt * (seed + 1) as f64) {
            break;
        }
    }
    Ok(best)
}
