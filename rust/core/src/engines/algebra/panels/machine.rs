//! Runs routines, in one thread's memory.

use hashbrown::HashMap;

use super::cells::{Cells, Entry};
use super::frame::Frame;
use super::kernels::{self, Kernel, LANES, VECTOR};
use super::operand::{DENSE_IN_BITS, Operand};
use super::outflow::{Outflow, Pinned};
use super::panel::Panel;
use super::tables::Tables;
use super::weak::WeakGraph;
use crate::engines::algebra::program::Program;
use crate::engines::algebra::program::node::{Id, Matrix, Node, Op, Pin, Rows};
use crate::engines::algebra::program::routine::{Instruction, Routine};
use crate::error::Result;
use crate::graph::NONE;
use crate::memory;
use crate::run::{Poll, Watch};
use crate::simd::Level;

/// A routine, with what it reads and where its results belong.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub routine: &'a Routine,
    pub tables: &'a Tables,
    pub cells: &'a Cells<'a>,
}

pub struct Machine<'a> {
    graph: &'a WeakGraph,
    program: &'a Program,
    level: Level,
    frame: Frame,
    /// By node.
    values: Vec<Panel>,
    /// Those of each size are kept apart, or all would grow large.
    spare: [Vec<Panel>; 3],
    /// The blocks of matrices for this frame, by their rows and columns, one to a plane.
    operands: HashMap<(Matrix, [Rows; 2]), Vec<Operand>>,
}

impl<'a> Machine<'a> {
    pub fn new(graph: &'a WeakGraph, program: &'a Program, level: Level) -> Self {
        let values = program.nodes.iter().map(|_| Panel::default()).collect();
        let frame = Frame::new(graph.lists().order());
        Self { graph, program, level, frame, values, spare: Default::default(), operands: HashMap::new() }
    }

    /// Appends the entries for some vertices of the first pin. If there are more pins, it can have only one.
    pub fn run(
        &mut self,
        job: Job,
        roots: &[u32],
        entries: &mut Vec<Entry>,
        watch: &mut Watch,
    ) -> Result<()> {
        self.frame.focus(self.graph.lists(), roots, job.routine.radius, watch)?;
        self.operands.clear();
        self.move_pin(job, &mut Vec::new(), roots, entries, watch)?;
        job.routine.instructions().for_each(|instruction| self.forget(instruction.id));
        Ok(())
    }

    /// Gives some vertices to the pin that comes after the `outer` ones.
    fn move_pin(
        &mut self,
        job: Job,
        outer: &mut Vec<u32>,
        vertices: &[u32],
        entries: &mut Vec<Entry>,
        watch: &mut Watch,
    ) -> Result<()> {
        let (depth, inner_pins) = (outer.len(), &job.routine.nest.inner_pins);
        let Some(&next) = inner_pins.get(depth) else {
            return vertices
                .chunks(LANES)
                .try_for_each(|lanes| self.execute(job, depth, Pinned { outer, lanes }, entries, watch));
        };
        let inner = self.frame.domain(next).vertices.clone();
        for &vertex in vertices {
            outer.push(vertex);
            self.execute(job, depth, Pinned { outer, lanes: &[] }, entries, watch)?;
            self.move_pin(job, outer, &inner, entries, watch)?;
            outer.pop();
        }
        Ok(())
    }

    fn execute(
        &mut self,
        job: Job,
        depth: usize,
        pinned: Pinned,
        entries: &mut Vec<Entry>,
        watch: &mut Watch,
    ) -> Result<()> {
        let planes = job.tables.pass.planes();
        for Instruction { id, op, outlet, spent } in &job.routine.loops[depth] {
            let node = &self.program.nodes[*id];
            let width = if node.has_lanes { pinned.lanes.len().next_multiple_of(VECTOR) } else { 1 };
            let height = self.frame.height(node.rows);
            self.forget(*id);
            let mut panel = match op {
                Op::Add(Some(sum), ..) => std::mem::take(&mut self.values[*sum]),
                _ => self.spare[size(node)].pop().unwrap_or_default(),
            };
            panel.reshape(planes, height, width)?;
            self.work_out(*op, job.tables, pinned, &mut panel, watch)?;
            if let Some(outlet) = *outlet {
                memory::reserve(entries, height * width)?;
                let lanes_among = job.routine.nest.inner_pins.last().copied();
                Outflow { panel: &panel, planes, outlet, pinned, frame: &self.frame, lanes_among }
                    .pour(job.cells, entries);
            }
            self.values[*id] = panel;
            spent.iter().for_each(|&id| self.forget(id));
            watch.after_steps(8 + height * width / VECTOR)?;
        }
        Ok(())
    }

    fn work_out(
        &mut self,
        op: Op,
        tables: &Tables,
        pinned: Pinned,
        panel: &mut Panel,
        watch: &mut Watch,
    ) -> Result<()> {
        let (pass, level, bits) = (tables.pass, self.level, self.second_factor_in_bits(op));
        match op {
            Op::Product(matrix, ..) if bits.is_some() => {
                let [matrix, other] =
                    [tables.bits(self.graph, matrix)?, tables.bits(self.graph, bits.unwrap_or(matrix))?];
                let mut words = vec![[0; LANES]; self.graph.lists().order().div_ceil(64)];
                for (lane, &vertex) in pinned.lanes.iter().enumerate() {
                    let row = &other[vertex as usize * words.len()..];
                    words.iter_mut().zip(row).for_each(|(lanes, &word)| lanes[lane] = word);
                }
                kernels::run(level, Kernel::Bits(matrix, &words), panel.output(0, 1.0, false));
                watch.after_steps(matrix.len())?;
            }
            Op::Product(matrix, input, rows) => {
                let shape = [rows, self.program.nodes[input].rows];
                let [to, from] = shape.map(|rows| self.frame.domain(rows));
                let is_whole = to.is_all() && from.is_all();
                if !is_whole && !self.operands.contains_key(&(matrix, shape)) {
                    let by_columns = shape == [Rows::Far, Rows::Near];
                    let planes = tables.values(if by_columns { matrix.transposed() } else { matrix }).iter();
                    let operands =
                        planes.map(|values| Operand::new(self.graph.lists(), values, [to, from], by_columns));
                    self.operands.insert((matrix, shape), operands.collect::<Result<_>>()?);
                }
                let operands = if is_whole {
                    tables.whole(self.graph, matrix, to)?
                } else {
                    &self.operands[&(matrix, shape)]
                };
                for &(left, right, plane, sign) in pass.products() {
                    let output = panel.output(plane, sign, left > 0);
                    operands[left].multiply(level, self.values[input].plane(right), output, watch)?;
                }
            }
            Op::Times(a, b) | Op::Dot(a, b) | Op::Add(.., [a, b]) => {
                let (multiple, keeps) =
                    if let Op::Add(sum, multiple, _) = op { (multiple, sum.is_some()) } else { (1, false) };
                for &(left, right, plane, sign) in pass.products() {
                    let inputs = [self.values[a].input(left), self.values[b].input(right)];
                    let kernel =
                        if matches!(op, Op::Dot(..)) { Kernel::Dot(inputs) } else { Kernel::Times(inputs) };
                    kernels::run(
                        level,
                        kernel,
                        panel.output(plane, sign * multiple as f64, keeps || left > 0),
                    );
                }
            }
            _ => {
                (0..pass.planes()).for_each(|plane| self.copy(op, tables, pinned, panel, plane));
                return Ok(());
            }
        }
        pass.reduce(panel.plane_mut(0));
        Ok(())
    }

    /// If this is a product of two matrices of zeros and ones that is quickest in bits, the second.
    fn second_factor_in_bits(&self, op: Op) -> Option<Matrix> {
        let Op::Product(matrix, input, rows) = op else { return None };
        let Op::Row(Pin { is_last: true, .. }, other, columns) = self.program.nodes[input].op else {
            return None;
        };
        let (lists, is_plain) = (self.graph.lists(), !self.program.recipe.traits.is_weighted);
        let is_whole = self.frame.domain(rows).is_all() && self.frame.domain(columns).is_all();
        let is_dense = lists.size() as f64 > DENSE_IN_BITS * (lists.order() as f64).powi(2);
        (is_plain && is_whole && is_dense && matrix.stored().or(other.stored()).is_none()).then_some(other)
    }

    /// The operations that only move numbers.
    fn copy(&self, op: Op, tables: &Tables, pinned: Pinned, panel: &mut Panel, plane: usize) {
        let (width, lists) = (panel.width, self.graph.lists());
        let out = panel.plane_mut(plane);
        let vertices =
            |pin: Pin| if pin.is_last { pinned.lanes } else { &pinned.outer[pin.depth..=pin.depth] };
        let source = |input: Id| match self.program.nodes[input].rows {
            Rows::All => (&tables.vector(input)[plane][..], self.frame.domain(Rows::All)),
            rows => (self.values[input].plane(plane), self.frame.domain(rows)),
        };
        match op {
            Op::Row(pin, matrix, rows) => {
                let (values, domain) = (&tables.values(matrix)[plane], self.frame.domain(rows));
                out.fill(0.0);
                for (lane, &vertex) in vertices(pin).iter().enumerate() {
                    for (&end, &value) in lists.of(vertex).iter().zip(&values[lists.arcs(vertex)]) {
                        let slot = domain.slot(end);
                        if slot != NONE {
                            out[slot as usize * width + lane] = value;
                        }
                    }
                }
            }
            Op::Take(input, rows) => {
                let (numbers, from) = source(input);
                let slots = self.frame.domain(rows).vertices.iter().map(|&vertex| from.slot(vertex) as usize);
                if width == 1 {
                    out.iter_mut().zip(slots).for_each(|(out, slot)| *out = numbers[slot]);
                } else {
                    out.chunks_exact_mut(width)
                        .zip(slots)
                        .for_each(|(out, slot)| out.copy_from_slice(&numbers[slot * width..][..width]));
                }
            }
            Op::At(pin, input) => {
                let (numbers, from) = source(input);
                out.fill(0.0);
                out.iter_mut()
                    .zip(vertices(pin))
                    .for_each(|(out, &vertex)| *out = numbers[from.slot(vertex) as usize]);
            }
            _ => out.fill(if plane == 0 { 1.0 } else { 0.0 }),
        }
    }

    fn forget(&mut self, id: Id) {
        if self.values[id].width > 0 {
            self.spare[size(&self.program.nodes[id])].push(std::mem::take(&mut self.values[id]));
        }
    }
}

/// 0 for a single row or lane, and then 1 and 2 for the near and the far vertices.
pub fn size(node: &Node) -> usize {
    usize::from(node.has_lanes) * (usize::from(node.rows >= Rows::Near) + usize::from(node.rows >= Rows::Far))
}
