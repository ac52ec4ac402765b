//! Predicts the time and memory of a program from the degrees of a graph.

use super::frame::{MOST_FAR, MOST_NEAR};
use super::kernels::{LANES, VECTOR};
use super::machine::size;
use super::operand::DENSE;
use crate::engines::algebra::program::Program;
use crate::engines::algebra::program::node::{Op, Rows};
use crate::engines::algebra::program::routine::{Place, Routine};
use crate::forecast::Forecast;
use crate::graph::Digraph;
use crate::part::{Part, Wanted};

/// Nanoseconds for a vector of lanes: with an entry of a dense matrix, of a sparse one, and by itself.
const DENSE_ENTRY: f64 = 0.35;
const SPARSE_ENTRY: f64 = 0.6;
const ROW: f64 = 0.8;

/// Nanoseconds for an instruction, for reading an arc, and for an entry on its way to a tally.
const INSTRUCTION: f64 = 40.0;
const ARC: f64 = 1.6;
const ENTRY: f64 = 12.0;

/// Nanoseconds for a residue on its way into a long integer, and more for each prime that there is.
const RESIDUE: (f64, f64) = (80.0, 1.5);

/// Panels of more bytes miss the caches, which takes up to the given factor.
const CACHED: (f64, f64) = (2e6, 4.0);

/// The panels whose surroundings are measured.
const SAMPLES: usize = 3;

/// A graph with its directions left aside.
pub struct Shape {
    order: f64,
    arcs: f64,
    /// The share of those that the graph has in a given direction.
    filled: f64,
    /// The mean degree at the end of an arc.
    branching: f64,
    /// Some degrees, each with the number of vertices that it stands for.
    degrees: Vec<(f64, f64)>,
    /// By radius, the mean share of the graph that lies around a panel of vertices, as far as it is small.
    balls: Vec<f64>,
    pub most_degree: usize,
}

/// The mean surroundings of the first pin.
#[derive(Clone, Copy)]
struct Surroundings {
    centres: f64,
    near: f64,
    far: f64,
}

/// The cells that a vertex is an end of, and the time for each in one pass.
#[derive(Clone, Copy)]
struct Outflow {
    cells: f64,
    nanoseconds: f64,
}

impl Shape {
    pub fn new(graph: &Digraph, radius: usize) -> Self {
        let (order, forward, backward) = (graph.order() as f64, graph.forward(), graph.backward());
        // As if arcs had opposites only by chance.
        let degree = |vertex| match [forward, backward].map(|lists| lists.degree(vertex) as f64) {
            [out, into] if graph.is_directed() => out + into - out * into / order,
            [out, _] => out,
        };
        let (mut classes, mut arcs, mut wedges, mut most) = ([[0.0; 2]; u32::BITS as usize + 1], 1.0, 0.0, 1);
        for vertex in 0..graph.order() as u32 {
            let (own, both) = (degree(vertex), forward.degree(vertex) + backward.degree(vertex));
            let [sum, count] = &mut classes[(own as u32 + 1).ilog2() as usize];
            (*sum, *count, arcs, wedges, most) =
                (*sum + own, *count + 1.0, arcs + own, wedges + own * own, most.max(both));
        }
        Self {
            order,
            arcs,
            filled: forward.size() as f64 / arcs,
            branching: wedges / arcs,
            balls: balls(graph, radius),
            degrees: classes
                .iter()
                .filter(|class| class[1] > 0.0)
                .map(|[sum, count]| (sum / count, *count))
                .collect(),
            most_degree: most / if graph.is_directed() { 1 } else { 2 },
        }
    }

    fn around(&self, centres: f64, degree: f64, radius: usize) -> Surroundings {
        let ball = |radius: usize| self.balls.get(radius).map_or(self.order, |share| share * self.order);
        let near = if centres > 1.0 { ball(1) * centres.max(4.0) / LANES as f64 } else { degree + 1.0 };
        let near = if near > MOST_NEAR * self.order || (centres > 16.0 && self.balls.len() < 2) {
            self.order
        } else {
            near
        };
        // Lattices, and graphs side by side, grow more slowly than their degrees would have it.
        let far =
            (centres * (degree + 1.0) * self.branching.max(2.0).powi(radius as i32 - 1)).min(ball(radius));
        Surroundings {
            centres,
            near,
            far: if far > MOST_FAR * self.order { self.order } else { far.max(near) },
        }
    }

    /// The arcs of so many vertices that have been reached along arcs.
    fn arcs_of(&self, vertices: f64) -> f64 {
        (vertices * self.branching).min(self.arcs)
    }

    /// Of a routine for one frame.
    fn frame(
        &self,
        program: &Program,
        routine: &Routine,
        around: Surroundings,
        outflow: Outflow,
    ) -> Forecast {
        let height = |rows| match rows {
            Rows::One => 1.0,
            Rows::Near => around.near,
            Rows::Far | Rows::All => around.far,
        };
        let (mut forecast, mut turns) = (Forecast::default(), 1.0);
        let (mut operands, mut live, mut most_live) = (hashbrown::HashSet::new(), [0.0; 3], [0.0f64; 3]);
        let misses = (1.0 + around.far * (8 * LANES) as f64 / CACHED.0).min(CACHED.1);
        for (depth, instructions) in routine.loops.iter().enumerate() {
            let vertices =
                depth.checked_sub(1).map_or(around.centres, |inner| height(routine.nest.inner_pins[inner]));
            let is_last = depth + 1 == routine.loops.len();
            let rounds = if is_last { (vertices / LANES as f64).ceil() } else { vertices };
            let vectors = if is_last { (vertices / VECTOR as f64).ceil() / rounds } else { 1.0 };
            turns *= rounds;
            for instruction in instructions {
                let node = &program.nodes[instruction.id];
                let (rows, lanes) = (height(node.rows), vertices / rounds);
                let mut work = INSTRUCTION + ROW * misses * vectors * rows;
                match instruction.op {
                    Op::Product(matrix, input, to) => {
                        let (from, columns) = (program.nodes[input].rows, height(program.nodes[input].rows));
                        let scanned = self.arcs_of(rows.min(columns));
                        // Neighbours are joined more often than chance would have it.
                        let inside = if (to, from) == (Rows::Near, Rows::Near) {
                            (rows / self.order).powf(0.4)
                        } else {
                            1.0
                        };
                        let entries = (self.filled * scanned * inside).min(rows * columns);
                        let is_dense = entries > DENSE * rows * columns;
                        work += vectors
                            * if is_dense {
                                DENSE_ENTRY * rows * columns
                            } else {
                                SPARSE_ENTRY * misses * entries
                            };
                        if rows.min(columns) < self.order && operands.insert((matrix, to, from)) {
                            forecast.nanoseconds += ARC * (scanned + entries);
                            forecast.bytes += 12.0 * scanned.min(rows * columns);
                        }
                    }
                    Op::Row(..) => {
                        work += ARC
                            * lanes
                            * if depth == 0 { around.near / around.centres } else { self.branching }
                    }
                    Op::Dot(input, _) => work += ROW * misses * vectors * height(program.nodes[input].rows),
                    _ => {}
                }
                if let Some(outlet) = instruction.outlet {
                    let has_pairs = outlet.ends[1].is_some();
                    let lanes = if outlet.ends.contains(&Some(Place::Pin(depth))) { lanes } else { 1.0 };
                    let entries = lanes * if has_pairs { rows.min(outflow.cells) } else { rows };
                    work += outflow.nanoseconds * entries;
                    forecast.bytes += 64.0 * turns * entries;
                }
                forecast.nanoseconds += turns * work;
                live[size(node)] += 1.0;
                most_live[size(node)] = most_live[size(node)].max(live[size(node)]);
                instruction.spent.iter().for_each(|&id| live[size(&program.nodes[id])] -= 1.0);
            }
        }
        let [small, near, far] = most_live;
        forecast.bytes += 10.0
            * (small * around.far.max(LANES as f64) + LANES as f64 * (near * around.near + far * around.far));
        forecast
    }

    /// Of a routine for all roots, of which a `share` are wanted.
    fn routine(&self, program: &Program, routine: &Routine, share: f64, outflow: Outflow) -> Forecast {
        let panels = (self.order / LANES as f64).ceil();
        let centres = (share * self.order / panels).max(1.0);
        let is_batched = routine.nest.inner_pins.is_empty();
        let batches = [(self.arcs / self.order, share * self.order / centres)];
        let mut total = Forecast::default();
        for &(degree, frames) in if is_batched { &batches[..] } else { &self.degrees } {
            let around = self.around(if is_batched { centres } else { 1.0 }, degree, routine.radius);
            let Forecast { nanoseconds, bytes } = self.frame(program, routine, around, outflow);
            total.nanoseconds += frames * nanoseconds * if is_batched { 1.0 } else { share };
            total.bytes = total.bytes.max(bytes);
        }
        total
    }

    /// For passes that have so many products of planes, and so many planes, together, and so many primes.
    pub fn forecast(&self, part: &Part, program: &Program, [products, planes, primes]: [f64; 3]) -> Forecast {
        let mean_degree = self.arcs / self.order;
        let (sources, cells) = match &part.wanted {
            Wanted::Rows { sources, width, .. } => (sources.len() as f64, *width as f64),
            Wanted::Anchors(anchors) => {
                let sources = anchors.chunk_by(|a, b| a.0.source == b.0.source).count() as f64;
                (sources, anchors.len() as f64 / sources)
            }
            _ => (self.order, mean_degree),
        };
        let stored = Outflow { cells: mean_degree, nanoseconds: ENTRY };
        let outflow =
            Outflow { cells, nanoseconds: ENTRY + RESIDUE.0 * primes.min(1.0) + RESIDUE.1 * primes };
        let share = |routine: &Routine| {
            if routine.nest.starts_at_source { (sources / self.order).min(1.0) } else { 1.0 }
        };
        let before = program.stages.iter().map(|stage| self.routine(program, &stage.routine, 1.0, stored));
        let own =
            program.routines.iter().map(|routine| self.routine(program, routine, share(routine), outflow));
        let (mut nanoseconds, mut working) = (0.0, 0.0f64);
        for forecast in before.chain(own) {
            (nanoseconds, working) = (nanoseconds + forecast.nanoseconds, working.max(forecast.bytes));
        }
        let matrices: usize = program.stages.iter().map(|stage| stage.matrices.len()).sum();
        let vectors: usize = program.stages.iter().map(|stage| stage.vectors.len()).sum();
        nanoseconds += ARC * self.arcs * (4 * matrices + vectors + 4) as f64;
        let operand = if self.filled * self.arcs > DENSE * self.order.powi(2) {
            8.0 * self.order.powi(2)
        } else {
            12.0 * self.arcs
        };
        let tables = matrices as f64 * (8.0 * self.arcs + operand) + vectors as f64 * 8.0 * self.order;
        let fixed = 64.0 * program.nodes.len() as f64 + 24.0 * self.order;
        Forecast {
            nanoseconds: products * nanoseconds,
            bytes: planes * tables + planes.min(2.0) * working + fixed,
        }
    }
}

/// Directions are left aside. It ends before the first radius at which a frame would take all vertices.
fn balls(graph: &Digraph, radius: usize) -> Vec<f64> {
    let (order, mut shares) = (graph.order(), vec![0.0; radius + 1]);
    let mut latest = vec![u8::MAX; order];
    for sample in 0..SAMPLES {
        let first = (2 * sample + 1) * order / (2 * SAMPLES) / LANES * LANES;
        let (mut rim, mut size) = (Vec::from_iter(first as u32..order.min(first + LANES) as u32), 0);
        rim.iter().for_each(|&vertex| latest[vertex as usize] = sample as u8);
        for distance in 0..shares.len() {
            size += rim.len();
            let most = |distance| (order as f64 * if distance > 1 { MOST_FAR } else { MOST_NEAR }) as usize;
            if size > most(distance) {
                shares.truncate(distance);
                break;
            }
            shares[distance] += size as f64 / (SAMPLES * order) as f64;
            let ends =
                rim.iter().flat_map(|&vertex| graph.both_ways().flat_map(move |lists| lists.of(vertex)));
            let new = ends
                .filter(|&&end| std::mem::replace(&mut latest[end as usize], sample as u8) != sample as u8);
            rim = new
                .copied()
                .take(if distance + 1 < shares.len() { most(distance + 1) + 1 } else { 0 })
                .collect();
        }
    }
    shares
}
