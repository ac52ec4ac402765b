//! Every instruction set that this machine has gives what the portable code gives.

use std::sync::Mutex;

use num_bigint::BigInt;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::worker::SieveCounter;
use crate::graph::{Anchor, Edges, End, Graph};
use crate::part::{Part, Wanted};
use crate::query::Lengths;
use crate::ring::{Kind, Number};
use crate::run::{Limits, Profile, Run, lock};
use crate::simd::Level;
use crate::tally::Tally;

fn sum(part: &Part, level: Level, by_arcs: bool) -> Vec<(usize, usize, Number)> {
    let (order, run) = (part.graph.order(), Run::new(Limits::default(), &()));
    let tally = Mutex::new(Tally::new(order, order, Kind::Exact, &run.memory).unwrap());
    run.execute(&SieveCounter::new(part, level, by_arcs), (&Profile::even(part.roots()), 0.0), &tally)
        .unwrap();
    lock(&tally).entries().collect()
}

/// Dense enough for cubes of sets, with weights for each form of the arithmetic.
fn graphs() -> impl Strategy<Value = Graph> {
    let weights = prop_oneof![
        Just((1, 1, 0)),
        Just((-1, 1, 0)),
        Just((0, 3, 0)),
        Just((-99, 99, 0)),
        Just((-9, 9, 40))
    ];
    (9..13u32, any::<bool>(), weights).prop_flat_map(|(order, directed, (low, high, shift))| {
        let pairs: Vec<_> =
            (0..order).flat_map(|u| (0..if directed { order } else { u }).map(move |v| (u, v))).collect();
        let edges = prop::sample::subsequence(pairs.clone(), pairs.len() / 3..=pairs.len());
        (edges, prop::collection::vec(low..=high, pairs.len())).prop_map(move |(edges, weights)| {
            let (tails, heads): (Vec<_>, Vec<_>) = edges.into_iter().unzip();
            let weights: Vec<_> = weights[..tails.len()]
                .iter()
                .map(|&w: &i32| Number::from((BigInt::from(w) << shift) + w * shift))
                .collect();
            let edges = Edges { tails: tails.into(), heads: heads.into(), weights: Some(weights) };
            crate::build_graph(order as usize, directed, &edges, &Run::new(Limits::default(), &())).unwrap()
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_vector_level_agrees_with_the_portable_one(graph in graphs()) {
        let order = graph.order();
        let all = [
            Wanted::Cycles((0..order as u32).collect()),
            Wanted::Paths,
            Wanted::Anchors(vec![(Anchor { source: 0, end: End::At(1), floor: 0 }, 0)]),
            Wanted::Rows { sources: vec![2], columns: (0..order as u32).collect(), width: order, strides: [order, 1] },
        ];
        for wanted in all {
            let part = Part::new(&graph.simple, wanted, Lengths { min: 3, max: order }, order);
            let mut levels = Level::all();
            let portable = sum(&part, levels.pop().unwrap(), false);
            for level in levels {
                prop_assert_eq!(&sum(&part, level, false), &portable, "{:?}", level);
                if part.is_closed() {
                    prop_assert_eq!(&sum(&part, level, true), &portable, "{:?}, by first arcs", level);
                }
            }
        }
    }
}
