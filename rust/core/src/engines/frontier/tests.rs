//! Random parts of every kind, and a check of a method's recipe against a listing.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use fastrand::Rng;
use num_complex::Complex64;

use super::METHODS;
use super::circuit::Circuit;
use super::passes::{Points, most_bits};
use crate::engines::tests::{Counts, counts_in, listed, random_graph};
use crate::engines::{Marks, Memo, Method, Recipe, Setup, Stop};
use crate::graph::{Anchor, Edges, End, positions};
use crate::part::{Part, Wanted};
use crate::query::Lengths;
use crate::ring::{Kind, Number, Primes};
use crate::run::{Limits, Run, Stack, unlock};
use crate::simd::Level;
use crate::tally::Tally;

/// Part of a grid, perhaps with diagonals that may cross, or a graph with twins, or a random one.
fn random_pairs(rng: &mut Rng) -> (u32, Vec<(u32, u32)>) {
    let (width, height, shape) = (rng.u32(2..5), rng.u32(2..5), rng.u32(..6));
    let order = if shape < 4 { width * height } else { rng.u32(3..9) };
    let is_edge = |&(u, v): &(u32, u32)| match (shape, (u % width).abs_diff(v % width), v / width - u / width)
    {
        (..4, 0, 1) | (..4, 1, 0) => rng.f64() < 0.93,
        (2, 1, 1) => v % width > u % width && rng.bool(),
        (3, 1, 1) => rng.f64() < 0.3,
        (4, ..) => u / 3 + 1 >= v / 3,
        _ => shape == 5 && rng.bool(),
    };
    (order, (0..order).flat_map(|v| (0..v).map(move |u| (u, v))).filter(is_edge).collect())
}

/// Floats are small and dyadic, so that their sums are exact.
fn random_weight(rng: &mut Rng, kind: usize) -> Number {
    let small = [1.0, 1.0, -1.0, 0.5][rng.usize(..4)];
    match kind {
        0 => Number::Small([1, -1][rng.usize(..2)]),
        1 => Number::Small(rng.i64(-20..30)),
        2 => Number::Small(rng.i64(-1 << 20..1 << 20)),
        3 => (i128::from(rng.i64(..)) << rng.u32(..60)).into(),
        4 => small.into(),
        5 => Complex64::new(small, f64::from(rng.u8(..2))).into(),
        _ => Number::ONE,
    }
}

pub fn random_part(rng: &mut Rng) -> Part {
    let ((order, mut pairs), is_directed, kind) = (random_pairs(rng), rng.u32(..3) == 0, rng.usize(..9));
    if is_directed {
        pairs = pairs.into_iter().flat_map(|(u, v)| [(u, v), (v, u)]).filter(|_| rng.f64() < 0.75).collect();
    }
    let mut names = Vec::from_iter(0..order);
    rng.shuffle(&mut names);
    let weights = Some(pairs.iter().map(|_| random_weight(rng, kind)).collect());
    let (tails, heads): (Vec<_>, Vec<_>) =
        pairs.iter().map(|&(u, v)| (names[u as usize], names[v as usize])).unzip();
    let edges = Edges { tails: tails.into(), heads: heads.into(), weights };
    let graph = crate::build_graph(order as usize, is_directed, &edges, &Run::new(Limits::default(), &()))
        .unwrap()
        .simple;
    let (order, roots) = (order as usize, Vec::from_iter(0..if rng.bool() { order } else { rng.u32(1..3) }));
    let (source, target, floor) = (names[0], names[rng.usize(1..order)], rng.u32(..2));
    let anchor = |end| Anchor { source, end, floor };
    let wanted = match rng.u32(..10) {
        0 | 1 => Wanted::Cycles(roots),
        2 => Wanted::Arcs(roots),
        3 => Wanted::Vertices(roots),
        4 => Wanted::Paths,
        5 => Wanted::Anchors(vec![(anchor(End::Anywhere), 1)]),
        6 => Wanted::Anchors(vec![(anchor(End::At(source)), 0), (Anchor::new(target, End::At(target)), 2)]),
        7 | 8 => Wanted::Anchors(vec![(anchor(End::At(target)), 0)]),
        _ => {
            let (sources, width) = (names[..rng.usize(1..3)].to_vec(), rng.usize(1..=order));
            Wanted::Rows {
                sources,
                columns: positions(order, &names[order - width..]),
                width,
                strides: [width, 1],
            }
        }
    };
    let lengths = match rng.u32(..5) {
        0 => Lengths { min: rng.usize(1..6), max: rng.usize(3..=order) },
        1 => Lengths { min: rng.usize(1..=order), max: order },
        _ => Lengths { min: 1, max: order },
    };
    let part = Part::new(&graph, wanted, lengths, graph.forward().size().max(2 * order));
    if rng.u32(..3) == 0 { part.in_total() } else { part }
}

/// Perhaps some primes of so many bits, in whole batches, and perhaps some points.
pub fn random_moduli(
    part: &Part,
    circuit: &Circuit,
    [bits, primes, points]: [u32; 3],
    run: &Run,
    rng: &mut Rng,
) -> (Primes, Points) {
    if part.graph.forward().kind() != Kind::Exact || rng.bool() {
        return Default::default();
    }
    let needed = Primes::holding(most_bits(part, &mut run.watch()).unwrap(), bits);
    let points = Points::for_part(part, circuit, points as usize).filter(|_| rng.bool());
    (Primes { bits, count: needed.count.next_multiple_of(primes) }, points.unwrap_or_default())
}

/// The roots are done in a random order, with a random instruction set, and perhaps in little memory.
pub fn check(method: &dyn Method, part: &Part, recipe: &Recipe, run: &Run, rng: &mut Rng) -> bool {
    let levels = Level::all();
    let (memo, level, bytes) =
        (Memo::default(), levels[rng.usize(..levels.len())], [1 << 30, 150_000][rng.usize(..2)]);
    let counter = method
        .counter(part, Setup { recipe: Some(recipe), level, ..Setup::within(bytes, &memo, run) })
        .unwrap();
    let tally = Mutex::new(
        Tally::new(part.lengths.max, part.cells, part.graph.forward().kind(), &run.memory).unwrap(),
    );
    let (mut worker, mut roots) = (counter.worker(&tally), Vec::from_iter(0..recipe.roots));
    rng.shuffle(&mut roots);
    if let Err(error) =
        roots.into_iter().try_for_each(|root| worker.work(root, &mut Stack::new(), &mut run.watch()))
    {
        assert!(bytes < 1 << 30 && error.to_string().contains("memory_limit"), "{error}");
        return false;
    }
    drop(worker);
    let mut tally = unlock(tally);
    if recipe.primes.count > 0 {
        tally.wrap(&recipe.primes.product(), &mut run.watch()).unwrap();
    }
    let in_detail = |counts: Counts| {
        let mut sums = Counts::new();
        for ((length, cell), count) in counts {
            assert!(part.lengths.contains(length));
            *sums.entry((if part.is_total { 0 } else { length }, cell)).or_default() += count;
        }
        sums.retain(|_, count| !count.is_zero());
        sums
    };
    let expected = in_detail(listed(part));
    assert_eq!(
        in_detail(counts_in(&tally, part)),
        expected,
        "{} on {:?} in {:?}",
        method.name(),
        part.wanted,
        part.graph
    );
    !expected.is_empty()
}

/// A listing races them against its own search, which wins on graphs this small.
#[test]
fn each_guide_lists_every_cycle_or_path_with_the_marks_once() {
    let (run, mut found) = (Run::new(Limits::default(), &()), 0);
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let graph = random_graph(rng, [9, 14], 1.0, &[1]);
        let (lists, [source, target]) = (graph.forward(), [0, rng.u32(..2)]);
        let anchor = Some(Anchor::new(source, End::At(target))).filter(|_| rng.bool());
        let wanted =
            anchor.map_or(Wanted::Cycles((0..9).collect()), |anchor| Wanted::Anchors(vec![(anchor, 0)]));
        let lengths = Lengths { min: rng.usize(3..8), max: rng.usize(5..10) };
        let (part, required) = (Arc::new(Part::new(&graph, wanted, lengths, 1)), rng.u8(..4));
        let key = |arc: usize| {
            let ends = [lists.tail(arc), lists.end(arc)];
            if graph.is_directed() || ends[0] < ends[1] { ends } else { [ends[1], ends[0]] }
        };
        let mark =
            |[tail, head]: [u32; 2]| required & (u8::from((tail + head) % 3 == 0) + 2 * u8::from(head == 8));
        let marks = Vec::from_iter((0..lists.size()).map(|arc| mark(key(arc))));

        let mut expected = BTreeSet::new();
        let anchors =
            anchor.map_or((0..9).map(|root| Anchor::new(root, End::At(root))).collect(), |own| vec![own]);
        let mut pending = Vec::from_iter(anchors.into_iter().map(|anchor| (anchor, Vec::<usize>::new())));
        while let Some((anchor, arcs)) = pending.pop() {
            for arc in lists.arcs(arcs.last().map_or(anchor.source, |&last| lists.end(last))) {
                let (end, longer) = (lists.end(arc), [&arcs[..], &[arc]].concat());
                if anchor.end == End::At(end) && lengths.contains(longer.len()) {
                    let has_marks = longer.iter().fold(0, |all, &arc| all | marks[arc]) == required;
                    expected.extend(has_marks.then(|| BTreeSet::from_iter(longer.into_iter().map(key))));
                } else if anchor.admits(end) && arcs.iter().all(|&earlier| lists.end(earlier) != end) {
                    pending.push((anchor, longer));
                }
            }
        }
        let (marks, watch) = (Marks { of_arcs: &marks, required }, &mut run.watch());
        let guides =
            Vec::from_iter(METHODS.iter().filter_map(|method| method.guide(&part, marks, watch).unwrap()));
        assert_eq!(guides.len(), if part.roots() == 0 && anchor.is_some() { 0 } else { 2 }, "seed {seed}");
        for mut guide in guides {
            let mut listed = Vec::new();
            while let stop @ (Stop::Found | Stop::Paused) = guide.advance(100, watch).unwrap() {
                let arcs = guide.arcs().into_iter().map(|arc| key(arc as usize));
                listed.extend((stop == Stop::Found).then(|| BTreeSet::from_iter(arcs)));
            }
            listed.sort();
            assert_eq!(listed, Vec::from_iter(expected.iter().cloned()), "seed {seed}");
            found += listed.len();
        }
    }
    assert!(found > 1000);
}
