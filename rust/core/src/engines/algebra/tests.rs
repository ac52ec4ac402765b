//! Each method against a listing: with every instruction set, and with its roots in any order.

use std::collections::BTreeMap;
use std::sync::Mutex;

use fastrand::Rng;

use super::{METHODS, panels, wedges};
use crate::engines::tests::{Counts, counts_in, listed, random_graph};
use crate::engines::{Memo, Method, Setup};
use crate::part::{Part, Wanted};
use crate::query::Lengths;
use crate::ring::Kind;
use crate::run::{Counter, Limits, Run, Stack, unlock};
use crate::simd::Level;
use crate::tally::Tally;

fn counted(method: &dyn Method, counter: &dyn Counter, part: &Part, run: &Run, rng: &mut Rng) -> Counts {
    let blank = || Tally::new(2 * part.lengths.max, part.cells, Kind::Exact, &run.memory).unwrap();
    let (shared, mut roots) = (Mutex::new(blank()), Vec::from_iter(0..method.roots(part)));
    rng.shuffle(&mut roots);
    let mut worker = counter.worker(&shared);
    for root in roots {
        worker.work(root, &mut Stack::new(), &mut run.watch()).unwrap();
        (rng.usize(..4) == 0).then(|| worker.flush());
    }
    worker.flush();
    drop(worker);
    let mut tally = unlock(shared);
    if method.interim(part).is_some() {
        let interim = std::mem::replace(&mut tally, blank());
        method.conclude(part, &interim, &mut tally, &mut run.watch()).unwrap();
    }
    counts_in(&tally, part)
}

#[test]
fn each_method_finds_the_cycles_of_a_listing() {
    let (run, rng, mut taken) = (Run::new(Limits::default(), &()), &mut Rng::with_seed(1), BTreeMap::new());
    let shapes = [
        ([11, 35], 1.0, 8),
        ([45, 330], 1.2, 4),
        ([150, 450], 2.5, 5),
        ([200, 450], 1.0, 6),
        ([90, 100], 1.0, 7),
    ];
    for case in 0..240 {
        let (size, skew, longest) = shapes[case % shapes.len()];
        let weights = [&[1][..], &[1], &[1, -1], &[-900, 0, 4], &[1 << 40, -3]][rng.usize(..5)];
        let graph = random_graph(rng, size, skew, weights);
        let roots = Vec::from_iter(0..if rng.usize(..4) == 0 { 3 } else { graph.order() as u32 });
        let wanted = [Wanted::Cycles, Wanted::Arcs, Wanted::Vertices][rng.usize(..3)](roots);
        let lengths =
            Lengths { min: 3 + usize::from(rng.usize(..5) == 0), max: rng.usize(longest - 1..=longest) };
        let part = Part::new(&graph, wanted, lengths, graph.forward().size().max(graph.order()));
        let expected = listed(&part);
        for &method in METHODS.iter().filter(|method| part.roots() > 0 && method.takes(&part)) {
            *taken.entry(method.name()).or_insert(0) += 1;
            let memo = Memo::default();
            let setup = Setup::within(if rng.bool() { usize::MAX } else { 0 }, &memo, &run);
            let mut counters = vec![method.counter(&part, setup).unwrap()];
            for level in Level::all().into_iter().filter(|_| case % 3 == 0) {
                match method.name() {
                    "panels" => counters
                        .push(Box::new(std::sync::Arc::new(panels::prepare(&part, level, &run).unwrap()))),
                    "wedges" => counters.push(wedges::counter(&part, true, level, &mut run.watch()).unwrap()),
                    _ => {}
                }
            }
            for counter in counters {
                assert_eq!(
                    counted(method, &*counter, &part, &run, rng),
                    expected,
                    "case {case}, {}",
                    method.name()
                );
            }
        }
    }
    assert!(METHODS.iter().all(|method| taken.contains_key(method.name())), "{taken:?}");
}
