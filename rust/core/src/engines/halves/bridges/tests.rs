//! Against a listing, in slices of any size and with the roots cut into shards.

use std::sync::Mutex;

use fastrand::Rng;

use super::{BridgeCounter, Bridges};
use crate::engines::Method;
use crate::engines::tests::{counts_in, listed, random_graph};
use crate::graph::{Anchor, End};
use crate::part::{Part, Wanted};
use crate::query::Lengths;
use crate::ring::Kind;
use crate::run::{Counter, Limits, Run, unlock};
use crate::tally::Tally;

#[test]
fn bridges_find_what_a_listing_does() {
    let (run, rng, mut compared) = (Run::new(Limits::default(), &()), &mut Rng::with_seed(1), 0);
    // The thin graphs reach the greatest depth.
    let shapes = [([9, 40], 1.0, 9), ([14, 40], 2.0, 10), ([90, 260], 2.5, 6), ([40, 48], 1.0, 28)];
    for case in 0..600 {
        let (size, skew, longest) = shapes[case % shapes.len()];
        let graph = random_graph(rng, size, skew, &[1]);
        let order = graph.order() as u32;
        let (source, floor) = (rng.u32(..order), rng.u32(..2));
        let anchor = |target| Anchor { source, end: End::At(target), floor };
        let wanted = match rng.u32(..4) {
            0 => Wanted::Cycles((0..order).collect()),
            1 => Wanted::Anchors(vec![(anchor(source), 1)]),
            _ => Wanted::Anchors(vec![(anchor((source + 1) % order), 0), (anchor((source + 2) % order), 1)]),
        };
        let lengths = Lengths { min: rng.usize(1..6), max: rng.usize(longest - 3..=longest) };
        let part = Part::new(&graph, wanted, lengths, 2);
        if !Bridges.takes(&part) {
            continue;
        }
        let tally = Mutex::new(Tally::new(part.lengths.max, 2, Kind::Exact, &run.memory).unwrap());
        let counter = BridgeCounter { part: &part, room: [3, 40, 1 << 20][rng.usize(..3)] };
        let cuts = (0..part.roots()).map(|root| (root, rng.u32(..order)));
        let mut shards =
            Vec::from_iter(cuts.flat_map(|(root, cut)| [(root, 0..cut), (root, cut..order + 1)]));
        rng.shuffle(&mut shards);
        let mut worker = counter.worker(&tally);
        for (root, ranks) in shards {
            worker.work(root, &mut vec![ranks], &mut run.watch()).unwrap();
        }
        drop(worker);
        let expected = listed(&part);
        assert_eq!(counts_in(&unlock(tally), &part), expected, "case {case}");
        compared += usize::from(!expected.is_empty());
    }
    assert!(compared > 300, "{compared}");
}
