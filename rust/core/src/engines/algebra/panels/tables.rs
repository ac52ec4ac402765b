//! The matrices and vectors of one pass, which all threads share.
//!
//! A matrix has a value for each pair of neighbours, so it takes memory in proportion to the graph.

use std::sync::OnceLock;

use hashbrown::HashMap;

use super::cells::Entry;
use super::frame::Domain;
use super::operand::Operand;
use super::passes::{Pass, Planes};
use super::weak::WeakGraph;
use crate::engines::algebra::program::node::{Facing, Id, Matrix, Op, Source};
use crate::engines::algebra::program::{Program, Stage};
use crate::error::Result;
use crate::memory;
use crate::poll::Poll;

struct Table {
    values: Planes,
    /// For all rows and columns, one to a plane. They are made when first needed.
    whole: OnceLock<Result<Vec<Operand>>>,
    bits: OnceLock<Result<Vec<u64>>>,
}

pub struct Tables {
    pub pass: Pass,
    matrices: HashMap<Matrix, Table>,
    /// By vertex or by arc.
    vectors: HashMap<Id, Planes>,
    /// The weights, and what the latest stage has worked out, until matrices and vectors are made of them.
    weights: Planes,
    stored: HashMap<Id, Planes>,
}

impl Tables {
    /// For the graph without its vertices below a `floor`.
    pub fn new(graph: &WeakGraph, pass: Pass, floor: u32, watch: &mut impl Poll) -> Result<Self> {
        let weights = graph.weights(pass, floor, watch)?;
        Ok(Self { pass, matrices: HashMap::new(), vectors: HashMap::new(), weights, stored: HashMap::new() })
    }

    pub fn values(&self, matrix: Matrix) -> &Planes {
        &self.matrices[&matrix].values
    }

    pub fn vector(&self, id: Id) -> &Planes {
        &self.vectors[&id]
    }

    pub fn whole(&self, graph: &WeakGraph, matrix: Matrix, all: &Domain) -> Result<&[Operand]> {
        let Table { values, whole, .. } = &self.matrices[&matrix];
        let make =
            || values.iter().map(|plane| Operand::new(graph.lists(), plane, [all, all], false)).collect();
        whole.get_or_init(make).as_deref().map_err(Clone::clone)
    }

    /// A matrix of zeros and ones as bits, row by row.
    pub fn bits(&self, graph: &WeakGraph, matrix: Matrix) -> Result<&[u64]> {
        let (Table { values, bits, .. }, lists) = (&self.matrices[&matrix], graph.lists());
        let make = || {
            let words = lists.order().div_ceil(64);
            let mut bits = memory::zeroed(words * lists.order())?;
            for (vertex, row) in (0..).zip(bits.chunks_exact_mut(words)) {
                let entries = lists.of(vertex).iter().zip(&values[0][lists.arcs(vertex)]);
                entries.for_each(|(&end, &value)| {
                    row[end as usize / 64] |= u64::from(value != 0.0) << (end % 64)
                });
            }
            Ok(bits)
        };
        bits.get_or_init(make).as_deref().map_err(Clone::clone)
    }

    /// Keeps some results of a stage's routine, each in one of so many cells.
    pub fn store(&mut self, entries: &[Entry], cells: impl Fn(Id) -> usize) -> Result<()> {
        for entries in entries.chunk_by(|a, b| a.label == b.label) {
            let id = entries[0].label as usize;
            if !self.stored.contains_key(&id) {
                self.stored.insert(id, self.zeros(cells(id))?);
            }
            for (plane, values) in self.stored.entry(id).or_default().iter_mut().enumerate() {
                entries.iter().for_each(|entry| values[entry.cell] = entry.value[plane]);
            }
        }
        Ok(())
    }

    /// Makes the matrices and vectors that a stage begins with.
    pub fn begin(
        &mut self,
        graph: &WeakGraph,
        program: &Program,
        stage: &Stage,
        watch: &mut impl Poll,
    ) -> Result<()> {
        let lists = graph.lists();
        let mut stored = std::mem::take(&mut self.stored);
        for &matrix in &stage.matrices {
            let mut values = match matrix.source {
                Source::Weights(there, back) => self.powers(graph, there, back)?,
                Source::Stored(id) => stored.get(&id).map_or_else(|| self.zeros(lists.size()), copied)?,
            };
            if matrix.facing == Facing::Transposed {
                values = graph.transposed(&values)?;
            }
            self.matrices.insert(matrix, Table { values, whole: OnceLock::new(), bits: OnceLock::new() });
            watch.after_steps(lists.size())?;
        }
        self.weights.clear();
        for &id in &stage.vectors {
            let mut vector = self.zeros(lists.order())?;
            match program.nodes[id].op {
                Op::Stored(value) => vector = stored.remove(&value).unwrap_or(vector),
                Op::Times(a, b) => vector = self.times(self.vector(a), self.vector(b))?,
                Op::Product(matrix, input, _) => {
                    for &(left, right, plane, sign) in self.pass.products() {
                        let (values, input) = (&self.values(matrix)[left], &self.vector(input)[right]);
                        for (vertex, sum) in (0..).zip(&mut vector[plane]) {
                            let row = lists.of(vertex).iter().zip(&values[lists.arcs(vertex)]);
                            *sum += sign * row.map(|(&end, value)| value * input[end as usize]).sum::<f64>();
                        }
                    }
                    self.pass.reduce(&mut vector[0]);
                }
                _ => vector[0].fill(1.0),
            }
            self.vectors.insert(id, vector);
            watch.after_steps(lists.size())?;
        }
        Ok(())
    }

    fn powers(&self, graph: &WeakGraph, there: u8, back: u8) -> Result<Planes> {
        let opposite = if back > 0 { graph.transposed(&self.weights)? } else { Planes::new() };
        let factors = (1..there).map(|_| &self.weights).chain((0..back).map(|_| &opposite));
        factors.fold(copied(&self.weights), |product, factor| self.times(&product?, factor))
    }

    fn times(&self, a: &Planes, b: &Planes) -> Result<Planes> {
        let mut product = self.zeros(a[0].len())?;
        for &(left, right, plane, sign) in self.pass.products() {
            let pairs = a[left].iter().zip(&b[right]);
            product[plane].iter_mut().zip(pairs).for_each(|(sum, (a, b))| *sum += sign * a * b);
        }
        self.pass.reduce(&mut product[0]);
        Ok(product)
    }

    fn zeros(&self, len: usize) -> Result<Planes> {
        (0..self.pass.planes()).map(|_| memory::zeroed(len)).collect()
    }
}

fn copied(planes: &Planes) -> Result<Planes> {
    let copy = |plane: &Vec<f64>| memory::collected(plane.iter().copied());
    planes.iter().map(copy).collect()
}
