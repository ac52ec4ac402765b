//! Each method against a listing: with every instruction set, and with its roots in any order.

use std::collections::BTreeMap;
use std::sync::Mutex;

use fastrand::Rng;
use fearless_simd::Level;

use super::{METHODS, panels, wedges};
use crate::engines::levels::vector_levels;
use crate::engines::{Memo, Method, Setup};
use crate::graph::{Digraph, Edges};
use crate::part::{Part, Wanted};
use crate::query::Lengths;
use crate::ring::{Kind, Number};
use crate::run::{Counter, Limits, Run, Stack, unlock};
use crate::tally::Tally;

type Counts = BTreeMap<(usize, usize), Number>;

/// With a greater `skew`, the first vertices are hubs.
fn random_graph(
    rng: &mut Rng,
    [order, size]: [usize; 2],
    skew: f64,
    weights: &[i64],
) -> std::sync::Arc<Digraph> {
    let directed = rng.bool();
    let mut vertex = || (order as f64 * rng.f64().powf(skew)) as u32;
    let ends = (0..size * (1 + usize::from(directed))).map(|_| [vertex(), vertex()]);
    let pairs = std::collections::BTreeSet::from_iter(
        ends.map(|[u, v]| if directed { (u, v) } else { (u.min(v), u.max(v)) }),
    );
    let weights = Some(pairs.iter().map(|_| Number::Small(weights[rng.usize(..weights.len())])).collect());
    let (tails, heads): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
    let edges = Edges { tails: tails.into(), heads: heads.into(), weights };
    crate::build_graph(order, directed, &edges, &Run::new(Limits::default(), &())).unwrap().simple
}

/// Either direction of an edge may have its cycles, so both are taken together.
fn add(counts: &mut Counts, part: &Part, (length, cell): (usize, usize), count: &Number) {
    let lists = part.graph.forward();
    let is_edge = matches!(part.wanted, Wanted::Arcs(_)) && !part.graph.is_directed();
    let cell = if is_edge { cell.min(lists.find(lists.end(cell), lists.tail(cell)).unwrap()) } else { cell };
    *counts.entry((length, cell)).or_default() += count;
}

fn list(part: &Part, root: u32, arcs: &mut Vec<usize>, counts: &mut Counts) {
    let lists = part.graph.forward();
    for arc in lists.arcs_from(arcs.last().map_or(root, |&arc| lists.end(arc)), root) {
        let is_new = arcs.iter().all(|&earlier| lists.end(earlier) != lists.end(arc));
        arcs.push(arc);
        if lists.end(arc) == root && part.lengths.contains(arcs.len()) {
            let weight = arcs.iter().fold(Number::ONE, |product, &arc| &product * lists.weight(arc));
            let cells = match part.wanted {
                Wanted::Arcs(_) => arcs.clone(),
                Wanted::Vertices(_) => arcs.iter().map(|&arc| lists.end(arc) as usize).collect(),
                _ => vec![0],
            };
            cells.into_iter().for_each(|cell| add(counts, part, (arcs.len(), cell), &weight));
        } else if lists.end(arc) != root && is_new && arcs.len() < part.lengths.max {
            list(part, root, arcs, counts);
        }
        arcs.pop();
    }
}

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
    let mut counts = Counts::new();
    tally.entries().for_each(|(length, cell, count)| add(&mut counts, part, (length, cell), &count));
    counts.retain(|_, count| !count.is_zero());
    counts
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
        let wanted = [Wanted::Cycles, Wanted::Arcs, Wanted::Vertices][rng.usize(..3)](roots.clone());
        let lengths =
            Lengths { min: 3 + usize::from(rng.usize(..5) == 0), max: rng.usize(longest - 1..=longest) };
        let part = Part::new(&graph, wanted, lengths, graph.forward().size().max(graph.order()));
        let mut expected = Counts::new();
        roots.into_iter().for_each(|root| list(&part, root, &mut Vec::new(), &mut expected));
        expected.retain(|_, count| !count.is_zero());
        for &method in METHODS.iter().filter(|method| part.roots() > 0 && method.takes(&part)) {
            *taken.entry(method.name()).or_insert(0) += 1;
            let setup =
                Setup { bytes: if rng.bool() { usize::MAX } else { 0 }, memo: &Memo::default(), run: &run };
            let mut counters = vec![method.counter(&part, setup).unwrap()];
            for level in vector_levels().into_iter().chain([Level::fallback()]).filter(|_| case % 3 == 0) {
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
