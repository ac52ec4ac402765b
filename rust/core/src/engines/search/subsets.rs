//! The search on a small dense graph, with paths merged when they have the same vertices and end.
//!
//! This is the recurrence of Bellman, Held and Karp. It only adds, so it serves floats where the
//! sieve would cancel. The first three vertices are not part of a table's key: their eight subsets
//! lie side by side, and most of the work is done for all eight at once.

use std::marker::PhantomData;
use std::sync::Mutex;

use crate::engines::{Method, Probe, Setup};
use crate::error::Result;
use crate::forecast::{Forecast, binomial};
use crate::graph::{Anchor, Distances, End, NONE, Scope};
use crate::memory;
use crate::part::{Part, Wanted};
use crate::ring::{Number, Ring, with_ring};
use crate::run::{Counter, Poll, Stack, Watch, Worker, lock};
use crate::simd::{Level, dispatch};
use crate::tally::Tally;

/// The most vertices of a graph.
const MOST_VERTICES: usize = 40;

const LOW: usize = 3;
const LANES: usize = 1 << LOW;

/// Nanoseconds for each arc of each key.
const ARC: f64 = 0.9;

/// The tables outgrow the caches, and values of two words miss them twice as often.
const MEMORY_BOUND: f64 = 1.3;

/// Nanoseconds for each byte that the system has to provide.
const FRESH_BYTE: f64 = 0.6;

/// Handing over after this many keys keeps rounding errors small.
const MOST_KEYS: usize = 1 << 13;

/// The entries by which a table grows between two polls.
const STRETCH: usize = 1 << 14;

/// A count for each subset of the low vertices.
type LowCounts<R> = [R; LANES];

#[inline(never)]
fn pascals_triangle(rows: usize, columns: usize) -> Vec<Vec<usize>> {
    (0..=rows).map(|n| (0..=columns).map(|k| binomial(n, k) as usize).collect()).collect()
}

#[inline(never)]
fn smaller_subsets(n: usize, size: usize) -> f64 {
    (0..size).map(|smaller| binomial(n, smaller)).sum()
}

pub(super) struct Subsets;

impl Method for Subsets {
    fn name(&self) -> &'static str {
        "subsets"
    }

    fn takes(&self, part: &Part) -> bool {
        !matches!(part.wanted, Wanted::Arcs(_)) && part.graph.order() <= MOST_VERTICES
    }

    fn forecast(&self, part: &Part, probe: &mut Probe) -> Result<Forecast> {
        let (mut distances, arithmetic) = (Distances::new(part.graph.order()), part.merging_arithmetic());
        let (mut nanoseconds, mut bytes) = (0.0, 0.0f64);
        for (root, share) in probe.roots(part).0 {
            probe.mark(root, nanoseconds);
            distances.measure(&part.graph, part.anchor(root).0, part.lengths.max, &mut probe.watch)?;
            let high = distances.vertices.len().saturating_sub(LOW);
            for size in 0..=high.min(part.lengths.max) {
                let (keys, ends) = (binomial(high, size), (size + LOW) as f64);
                nanoseconds += share * (300.0 + keys * ends * (ARC * (high - size + LOW) as f64 + 25.0));
                bytes = bytes.max(2.0 * keys * ends * (LANES * arithmetic.bytes()) as f64);
            }
        }
        let factor = arithmetic.slowdown() * (arithmetic.bytes() as f64 / 8.0).min(2.0) * MEMORY_BOUND;
        Ok(probe.conclude(part, nanoseconds + FRESH_BYTE * bytes / factor, factor, bytes))
    }

    fn counter<'a>(&self, part: &'a Part, _: Setup) -> Result<Box<dyn Counter + 'a>> {
        Ok(with_ring!(part.merging_arithmetic(), R => match R::UNIT {
            true => unreachable!("merged paths have weights"),
            false => Box::new(SubsetCounter::<R>(part, PhantomData)),
        }))
    }

    /// The first root of a cycle has twice the subsets of the next.
    fn grain(&self, part: &Part, _: f64) -> f64 {
        if part.is_steep() { 0.5 } else { 1.0 / f64::from(part.roots()) }
    }
}

struct SubsetCounter<'a, R>(&'a Part, PhantomData<R>);

impl<R: Ring> Counter for SubsetCounter<'_, R> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        let Self(part, _) = *self;
        let slowdown = part.merging_arithmetic().slowdown() as usize;
        let scope = Scope::new(part.graph.order());
        Box::new(SubsetWorker::<R> { part, slowdown, tally, scope, layers: Default::default() })
    }
}

struct SubsetWorker<'a, R> {
    part: &'a Part,
    slowdown: usize,
    tally: &'a Mutex<Tally>,
    scope: Scope,
    /// For each key of one size and of the next, in colexicographic order, the paths that end at
    /// each of its vertices.
    layers: [Vec<LowCounts<R>>; 2],
}

/// A scope's weights, as dense arrays.
struct DenseWeights<R> {
    order: usize,
    /// `into[v][u]` is the weight of the arc from `u` to `v`.
    into: Vec<Vec<R>>,
    /// For each vertex, a bit for each high vertex with an arc to it.
    sources: Vec<u64>,
    unweighted: bool,
    starts: Vec<R>,
    stops: Vec<R>,
}

impl<R: Ring> DenseWeights<R> {
    fn new(scope: &Scope, anchor: Anchor) -> Self {
        let order = scope.graph.order().max(LOW);
        let spread = |arcs: &mut dyn Iterator<Item = (u32, &Number)>| {
            let mut weights = vec![R::default(); order];
            arcs.for_each(|(vertex, weight)| weights[vertex as usize] = R::lift(weight));
            weights
        };
        let mut into = Vec::from_iter(
            (0..scope.graph.order() as u32).map(|v| spread(&mut scope.graph.backward().weighted(v))),
        );
        into.resize(order, vec![R::default(); order]);
        let [starts, stops] = [&scope.starts, &scope.stops]
            .map(|arcs| spread(&mut arcs.iter().map(|(v, weight)| (*v, weight))));
        let bits = |into: &Vec<R>| (LOW..order).filter(|&u| !into[u].is_zero()).map(|u| 1 << u).sum();
        Self {
            order,
            sources: into.iter().map(bits).collect(),
            unweighted: !scope.graph.forward().is_weighted(),
            into,
            starts,
            stops: if anchor.end == End::Anywhere { vec![R::one(); order] } else { stops },
        }
    }

    /// The paths that go on to `vertex`, from those that end at each of `members`.
    #[inline(always)]
    fn gather(&self, vertex: usize, members: u64, paths: &[LowCounts<R>]) -> LowCounts<R> {
        let (mut sum, into) = (LowCounts::<R>::default(), &self.into[vertex][..]);
        let mut sources = self.sources[vertex] & members;
        while sources != 0 {
            let paths = &paths[(members & (sources - 1) & !sources).count_ones() as usize];
            if self.unweighted {
                add(&mut sum, paths);
            } else {
                add_scaled(&mut sum, paths, &into[sources.trailing_zeros() as usize]);
            }
            sources &= sources - 1;
        }
        sum
    }
}

#[inline(always)]
fn add_scaled<R: Ring>(sum: &mut LowCounts<R>, lanes: &LowCounts<R>, factor: &R) {
    if !factor.is_zero() {
        for (sum, lane) in sum.iter_mut().zip(lanes) {
            *sum += lane.clone() * factor.clone();
        }
    }
}

#[inline(always)]
fn add<R: Ring>(sum: &mut LowCounts<R>, lanes: &LowCounts<R>) {
    for (sum, lane) in sum.iter_mut().zip(lanes) {
        *sum += lane.clone();
    }
}

/// Empties the sums of keys of one size: one for each vertex, and last the total.
#[inline(never)]
fn hand_over<R: Ring>(
    (part, root, vertices): (&Part, u32, &[u32]),
    size: usize,
    sums: &mut [LowCounts<R>],
    tally: &mut Tally,
) {
    let (anchor, cell) = part.anchor(root);
    let mut add = |cell: usize, lanes: &LowCounts<R>, required: usize| {
        for (lane, sum) in lanes.iter().enumerate().filter(|(lane, _)| lane & required == required) {
            let length = size + lane.count_ones() as usize + usize::from(anchor.end != End::Anywhere);
            if part.lengths.contains(length) {
                tally.add(length, cell, &sum.clone().into_number());
            }
        }
    };
    let total = &sums[sums.len() - 1];
    add(if let Wanted::Vertices(_) = part.wanted { anchor.source as usize } else { cell }, total, 0);
    for (place, &vertex) in vertices.iter().enumerate() {
        match &part.wanted {
            Wanted::Vertices(_) if place < LOW => add(vertex as usize, total, 1 << place),
            Wanted::Vertices(_) => add(vertex as usize, &sums[place], 0),
            Wanted::Rows { columns, .. } if columns[vertex as usize] != NONE => {
                add(part.cell(cell, columns[vertex as usize]), &sums[place], 0)
            }
            _ => {}
        }
    }
    sums.fill(Default::default());
}

impl<R: Ring> SubsetWorker<'_, R> {
    /// Makes the next layer so long.
    #[inline(never)]
    fn grow(&mut self, len: usize, watch: &mut Watch) -> Result<()> {
        let next = &mut self.layers[1];
        while next.len() < len {
            memory::reserve_exact(next, len - next.len())?;
            next.resize(next.capacity().min(next.len() + STRETCH), Default::default());
            watch.after_steps(STRETCH)?;
        }
        Ok(())
    }

    /// Completes the keys of one size, counts their paths, and fills the next layer.
    #[inline(always)]
    fn sweep(&mut self, dense: &DenseWeights<R>, size: usize, root: u32, watch: &mut Watch) -> Result<()> {
        let (high, anchor) = (dense.order - LOW, self.part.anchor(root).0);
        let choose = pascals_triangle(high, size + 1);
        let (keys, fixed) = (choose[high][size], usize::from(anchor.end != End::Anywhere));
        let grows = size < high && size + fixed < self.part.lengths.max;
        let by_end = matches!(self.part.wanted, Wanted::Rows { .. });
        let by_vertex = matches!(self.part.wanted, Wanted::Vertices(_));
        self.grow(if grows { choose[high][size + 1] * (size + 1) } else { 0 }, watch)?;
        let [layer, next] = &mut self.layers;
        let keys_before = smaller_subsets(high, size);
        let all_keys = smaller_subsets(high, self.part.lengths.max - fixed + 1);
        let mut members: Vec<usize> = (LOW..LOW + size).collect();
        let (lows, mut sums) = (Vec::from_iter(0..LOW), vec![LowCounts::<R>::default(); dense.order + 1]);
        for key in 0..keys {
            let paths = &layer[key * size..][..size];
            let bits = members.iter().map(|member| 1 << member).sum();
            // The paths that end at a low vertex, subset by subset.
            let mut low: [LowCounts<R>; LOW] = Default::default();
            let mut entering: [LowCounts<R>; LOW] = Default::default();
            for (vertex, entering) in entering.iter_mut().enumerate() {
                *entering = dense.gather(vertex, bits, paths);
                if size == 0 {
                    entering[0] = dense.starts[vertex].clone();
                }
            }
            for lane in 0..LANES - 1 {
                for vertex in (0..LOW).filter(|vertex| lane >> vertex & 1 == 0) {
                    let mut sum = entering[vertex][lane].clone();
                    for before in (0..LOW).filter(|before| lane >> before & 1 == 1) {
                        sum += low[before][lane].clone() * dense.into[vertex][before].clone();
                    }
                    low[vertex][lane | 1 << vertex] = sum;
                }
            }
            let mut finished = LowCounts::<R>::default();
            for (&vertex, paths) in members.iter().zip(paths).chain(lows.iter().zip(&low)) {
                let sum = if by_end { &mut sums[vertex] } else { &mut finished };
                add_scaled(sum, paths, &dense.stops[vertex]);
            }
            add(&mut sums[dense.order], &finished);
            if by_vertex {
                members.iter().for_each(|&vertex| add(&mut sums[vertex], &finished));
            }

            // The rank of the key with one more vertex: the members above it move up a place.
            let mut rank: usize = members.iter().zip(2..).map(|(v, k)| choose[v - LOW][k]).sum();
            let mut place = 0;
            for vertex in LOW..if grows { dense.order } else { LOW } {
                if members.get(place) == Some(&vertex) {
                    rank = rank + choose[vertex - LOW][place + 1] - choose[vertex - LOW][place + 2];
                    place += 1;
                    continue;
                }
                let mut sum = dense.gather(vertex, bits, paths);
                for (before, paths) in low.iter().enumerate() {
                    add_scaled(&mut sum, paths, &dense.into[vertex][before]);
                }
                if size == 0 {
                    sum[0] = dense.starts[vertex].clone();
                }
                next[(rank + choose[vertex - LOW][place + 1]) * (size + 1) + place] = sum;
            }

            if key + 1 == keys || key % MOST_KEYS == MOST_KEYS - 1 {
                hand_over((self.part, root, &self.scope.vertices), size, &mut sums, &mut lock(self.tally));
                watch.reach((keys_before + key as f64) / all_keys);
            }
            if let Some(moved) = (0..size).find(|&i| members.get(i + 1) != Some(&(members[i] + 1))) {
                members[moved] += 1;
                (0..moved).for_each(|i| members[i] = LOW + i);
            }
            watch.after_steps(self.slowdown * (size + LOW) * dense.order)?;
        }
        self.layers.swap(0, 1);
        Ok(())
    }
}

impl<R: Ring> Worker for SubsetWorker<'_, R> {
    fn work(&mut self, root: u32, _: &mut Stack, watch: &mut Watch) -> Result<()> {
        let (anchor, max) = (self.part.anchor(root).0, self.part.lengths.max);
        self.scope.focus(&self.part.graph, anchor, max, watch)?;
        let dense = DenseWeights::new(&self.scope, anchor);
        for size in 0..=(dense.order - LOW).min(max - usize::from(anchor.end != End::Anywhere)) {
            match R::IS_NATIVE {
                true => dispatch!(Level::best(), _ => self.sweep(&dense, size, root, watch))?,
                false => self.sweep(&dense, size, root, watch)?,
            }
        }
        Ok(())
    }
}
