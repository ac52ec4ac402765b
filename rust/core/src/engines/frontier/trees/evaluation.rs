//! Fills the tables of a tree from its leaves up.

use std::ops::Range;
use std::sync::Arc;

use super::coefficients::{Coefficients, Product};
use super::join::Pairs;
use super::leaves::Leaf;
use super::program::{Program, Rows, Source};
use crate::engines::frontier::row::Row;
use crate::error::Result;
use crate::memory;
use crate::run::{Poll, RootCarry, Run, Tables, Watch};
use crate::stored;

/// The products that a thread takes at once, and the fewest that are worth several threads.
const SHARE: f64 = 2e5;
const LEAST_SHARED: f64 = 4e5;

/// Any join takes as long as so many products.
const JOIN: f64 = 250.0;

/// The tables are kept for a checkpoint after so many products for each node of the tree.
const WORK_PER_COPY: f64 = 400.0;

/// A way up and down takes so many times as long as the way up.
pub(super) const BOTH_WAYS: f64 = 8.0;

/// Some values that are a stride apart, with their cell and the size of the first.
pub(super) type Found<T> = Vec<(Option<usize>, u32, Vec<T>)>;

/// The numbers of each node that is still needed, and the cycles that have closed, by size.
#[derive(Clone)]
struct Ascent<T> {
    levels: usize,
    closed: Vec<T>,
    tables: Vec<Option<Arc<Vec<T>>>>,
}

/// A checkpoint has a piece for the levels that are done and the closed cycles, and one for each table.
struct SavedAscent<T> {
    head: (usize, Vec<T>),
    tables: Vec<(usize, Arc<Vec<T>>)>,
}

impl<T: serde::Serialize + Send + Sync> Tables for SavedAscent<T> {
    fn pieces(&self) -> usize {
        1 + self.tables.len()
    }

    fn piece(&self, place: usize) -> Result<Vec<u8>> {
        place
            .checked_sub(1)
            .map_or_else(|| stored::encode(&self.head), |table| stored::encode(&self.tables[table]))
    }
}

/// The rows of a table, and its numbers.
type Factor<'a, T> = (&'a [Row], Arc<Vec<T>>);

/// A table that is to be made of two others.
pub(super) struct Task<'a, T> {
    pub pairs: &'a Pairs,
    pub rows: &'a Rows,
    pub factors: [Factor<'a, T>; 2],
}

pub(super) struct Evaluation<'a, C> {
    pub program: &'a Program,
    pub coefficients: C,
    pub carry: Option<RootCarry<'a>>,
    pub run: &'a Run<'a>,
}

impl<C: Coefficients> Evaluation<'_, C> {
    /// The closed cycles, with no cell. If it `is_shared`, what the leaves credit in their place.
    pub fn run(&self, is_shared: bool, watch: &mut Watch) -> Result<Found<C::Value>> {
        let Program { nodes, levels, sizes, .. } = self.program;
        let work =
            |level: &Vec<u32>| level.iter().map(|&node| JOIN + nodes[node as usize].rows.work).sum::<f64>();
        let mut ascent = self.begin(watch)?;
        let all = levels.iter().map(work).sum::<f64>() * if is_shared { BOTH_WAYS } else { 1.0 };
        let (mut done, mut kept) = (levels[..ascent.levels].iter().map(work).sum::<f64>(), 0.0);
        for level in &levels[ascent.levels..] {
            let task = |&node: &u32| {
                let Source::Join(operands, join) = &nodes[node as usize].source else {
                    return Err(stored::unfit());
                };
                let [left, right] =
                    operands.map(|operand| self.factor(operand, &mut ascent.tables, is_shared));
                Ok(Task { pairs: &join.pairs, rows: &nodes[node as usize].rows, factors: [left?, right?] })
            };
            let tasks: Vec<_> = level.iter().map(task).collect::<Result<_>>()?;
            for (&node, table) in level.iter().zip(self.perform(tasks, watch)?) {
                let row = nodes[node as usize].rows.rows[0];
                for (size, count) in
                    (row.least as usize..).step_by(sizes.stride as usize).zip(self.values(&row, &table))
                {
                    ascent.closed.resize(ascent.closed.len().max(size + 1), Default::default());
                    self.add_times(&mut ascent.closed[size], count, &self.coefficients.one(), watch)?;
                }
                ascent.tables[node as usize] = Some(Arc::new(table));
            }
            (ascent.levels, done) = (ascent.levels + 1, done + work(level));
            watch.reach(done / all.max(1.0));
            if let Some(carry) =
                self.carry.filter(|_| !is_shared && done > kept + WORK_PER_COPY * nodes.len() as f64)
            {
                let tables =
                    ascent.tables.iter().enumerate().filter_map(|(node, table)| Some((node, table.clone()?)));
                carry.keep(Arc::new(SavedAscent {
                    head: (ascent.levels, ascent.closed.clone()),
                    tables: tables.collect(),
                }));
                kept = done;
            }
        }
        if is_shared {
            return self.descend(ascent.tables, watch);
        }
        let by_size = (0..).zip(ascent.closed).map(|(size, count)| (None, size, vec![count]));
        Ok(by_size.collect())
    }

    fn begin(&self, watch: &mut Watch) -> Result<Ascent<C::Value>> {
        let Program { nodes, levels, .. } = self.program;
        let mut ascent = Ascent { levels: 0, closed: Vec::new(), tables: vec![None; nodes.len()] };
        let Some(saved) = self.carry.and_then(RootCarry::saved).filter(|saved| saved.pieces() > 0) else {
            return Ok(ascent);
        };
        (ascent.levels, ascent.closed) = stored::decode(&saved.piece(0)?)?;
        for place in 1..saved.pieces() {
            let (node, table): (usize, Vec<_>) = stored::decode(&saved.piece(place)?)?;
            nodes.get(node).filter(|node| node.rows.numbers == table.len()).ok_or_else(stored::unfit)?;
            watch.after_steps(table.len())?;
            ascent.tables[node] = Some(Arc::new(table));
        }
        (ascent.levels <= levels.len()).then_some(ascent).ok_or_else(stored::unfit)
    }

    /// A node's rows and numbers. Those of a join are dropped with it, unless they are to be `kept`.
    pub fn factor(
        &self,
        node: u32,
        tables: &mut [Option<Arc<Vec<C::Value>>>],
        kept: bool,
    ) -> Result<Factor<'_, C::Value>> {
        let (own, table) = (&self.program.nodes[node as usize], &mut tables[node as usize]);
        let numbers = match &own.source {
            Source::Leaf(Leaf { arcs, is_forced, .. }) => {
                let weights = arcs.iter().flatten().map(|arc| self.coefficients.weight(&arc.weight));
                Some(Arc::new(
                    (!is_forced).then(|| self.coefficients.one()).into_iter().chain(weights).collect(),
                ))
            }
            Source::Join(..) if kept => table.clone(),
            Source::Join(..) => table.take(),
        };
        Ok((&own.rows.rows, numbers.ok_or_else(stored::unfit)?))
    }

    pub fn values<'t>(&self, row: &Row, table: &'t [C::Value]) -> &'t [C::Value] {
        &table[row.start as usize..][..row.counts(self.program.sizes.stride)]
    }

    fn add_times(&self, sum: &mut C::Value, a: &C::Value, b: &C::Value, watch: &mut Watch) -> Result<()> {
        let product = Product { factors: [a, b].map(std::slice::from_ref), offset: 0 };
        self.coefficients.add_products(std::slice::from_mut(sum), [product].into_iter(), watch)
    }

    /// Each task's table. Large ones are cut into runs of states, for several threads.
    pub fn perform(&self, tasks: Vec<Task<C::Value>>, watch: &mut Watch) -> Result<Vec<Vec<C::Value>>> {
        let (coefficients, stride) = (&self.coefficients, self.program.sizes.stride);
        let whole = |task: &Task<C::Value>| 0..task.rows.rows.len();
        if tasks.iter().map(|task| task.rows.work).sum::<f64>() < LEAST_SHARED || self.run.threads() == 1 {
            return tasks
                .into_iter()
                .map(|task| fill(coefficients, &task, whole(&task), stride, watch))
                .collect();
        }
        let mut shares = Vec::new();
        for (place, task) in tasks.iter().enumerate() {
            let states = whole(task).end;
            let each = states.div_ceil(1 + (task.rows.work / SHARE) as usize);
            shares.extend((0..states).step_by(each).map(|first| (place, first..states.min(first + each))));
        }
        let share = |(): &mut (), share: usize, watch: &mut Watch| {
            fill(coefficients, &tasks[shares[share].0], shares[share].1.clone(), stride, watch)
        };
        let (filled, mut tables) =
            (self.run.map(shares.len(), (&mut Vec::new(), || ()), share)?, vec![Vec::new(); tasks.len()]);
        for (&(place, _), numbers) in shares.iter().zip(filled) {
            let (table, all) = (&mut tables[place], tasks[place].rows.numbers);
            memory::reserve_exact(table, all - table.len())?;
            table.extend(numbers);
        }
        Ok(tables)
    }
}

/// The numbers of some states. Those of the last state are followed by any that the table has beyond.
fn fill<C: Coefficients>(
    coefficients: &C,
    Task { pairs, rows, factors }: &Task<C::Value>,
    states: Range<usize>,
    stride: u32,
    watch: &mut Watch,
) -> Result<Vec<C::Value>> {
    let start = |state: usize| {
        if state == 0 { 0 } else { rows.rows.get(state).map_or(rows.numbers, |row| row.start as usize) }
    };
    let first = start(states.start);
    let mut numbers = memory::collected(std::iter::repeat_n(C::Value::default(), start(states.end) - first))?;
    for state in states.filter(|&state| !rows.rows[state].is_empty() && !pairs.of(state).is_empty()) {
        let row = &rows.rows[state];
        let product = |pair: &[u32; 2]| {
            let [a, b] = [0, 1].map(|side| &factors[side].0[pair[side] as usize]);
            let values =
                |side: usize, row: &Row| &factors[side].1[row.start as usize..][..row.counts(stride)];
            let offset = || ((a.least + b.least) as isize - row.least as isize) >> (stride - 1);
            (!a.is_empty() && !b.is_empty())
                .then(|| Product { factors: [values(0, a), values(1, b)], offset: offset() })
        };
        let sum = &mut numbers[row.start as usize - first..][..row.counts(stride)];
        coefficients.add_products(sum, pairs.of(state).iter().filter_map(product), watch)?;
    }
    Ok(numbers)
}
