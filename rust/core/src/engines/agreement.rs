//! Methods that need no recipe agree with a listing, wherever they are paused and their shards are cut.

use std::sync::Mutex;

use fastrand::Rng;

use super::tests::{Counts, counts_in, listed, random_graph, random_part};
use super::{Memo, Method, Setup, method_named};
use crate::part::Part;
use crate::ring::Kind;
use crate::run::{Limits, Run, Shard, lock};
use crate::tally::Tally;

/// Each stint has a new worker with other memory, which pauses at its first chance or never. Also gives the
/// most levels that a stack had.
fn in_stints(method: &dyn Method, part: &Part, rng: &mut Rng) -> (Counts, usize) {
    let (run, memo) = (Run::new(Limits::default(), &()), Memo::default());
    let tally = Mutex::new(Tally::new(part.lengths.max, part.cells, Kind::Exact, &run.memory).unwrap());
    let (mut open, mut deepest) = (Vec::from_iter((0..part.roots()).map(|root| (root, Vec::new()))), 0);
    while let Some((root, mut stack)) = open.pop() {
        let counter =
            method.counter(part, Setup::within([0, 0, 30_000, 1 << 24][rng.usize(..4)], &memo, &run));
        let (counter, mut watch) = (counter.unwrap(), run.watch());
        let mut worker = counter.worker(&tally);
        if rng.u8(..4) > 0 {
            watch.pause_now();
        }
        worker.work(root, &mut stack, &mut watch).unwrap();
        worker.flush();
        if !stack.is_empty() {
            assert!((0.0..=1.0).contains(&worker.share(root, &stack, &mut watch).unwrap()));
            deepest = deepest.max(stack.len());
            let levels = std::iter::once(root..root + 1).chain(stack).map(|range| [range.start, range.end]);
            for shard in Shard::split_all(vec![Shard::from_levels(&Vec::from_iter(levels))], rng.usize(1..4))
            {
                open.push((root, shard.levels()[1..].iter().map(|&[start, end]| start..end).collect()));
            }
        }
    }
    (counts_in(&lock(&tally), part), deepest)
}

/// Returns the most levels that a stack had.
fn check(name: &str, cases: u64, size: impl Fn(&mut Rng) -> [usize; 2], longest: usize) -> usize {
    let (method, mut taken, mut deepest) = (method_named(name).unwrap(), 0, 0);
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let weights: &[i64] = [&[1][..], &[1, -1], &[2, -3, 1 << 40]][rng.usize(..3)];
        let (size, skew) = (size(rng), 1.0 + rng.f64() / 2.0);
        let graph = random_graph(rng, size, skew, weights);
        let part = random_part(rng, &graph, longest);
        if method.takes(&part) {
            let (counts, levels) = in_stints(method, &part, rng);
            assert_eq!(counts, listed(&part), "seed {seed}: {:?}, {:?}", part.wanted, part.lengths);
            (taken, deepest) = (taken + u64::from(!counts.is_empty()), deepest.max(levels));
        }
    }
    assert!(8 * taken > cases, "only {taken} cases had something to count");
    deepest
}

fn thin(rng: &mut Rng, most: usize) -> [usize; 2] {
    let order = rng.usize(3..=most);
    [order, order + rng.usize(..10)]
}

#[test]
fn masks_on_graphs_that_fill_a_word() {
    check("masks", 1500, |rng| thin(rng, 14), 14);
    check("masks", 1500, |rng| [64, rng.usize(60..100)], 4);
}

#[test]
fn both_sums_over_sets() {
    check("sieve", 600, |rng| thin(rng, 16), 10);
    check("first-arcs", 1500, |rng| thin(rng, 16), 12);
    check("first-arcs", 200, |rng| [rng.usize(5..11), 30], 10);
}

#[test]
fn halves_in_slices_of_slices() {
    let [midpoints, cut] = [3, 3];
    assert!(check("halves", 250, |rng| [rng.usize(8..12), rng.usize(20..45)], 9) >= midpoints + 2 * cut);
}
