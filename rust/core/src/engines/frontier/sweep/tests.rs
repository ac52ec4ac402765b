//! Both forms of the states and every kind of pass, in random orders of the vertices.

use fastrand::Rng;

use super::tables::{POINTS, RADIX};
use super::{Division, SweepRecipe, Sweeps};
use crate::engines::frontier::circuit::Circuit;
use crate::engines::frontier::tests::{check, random_moduli, random_part};
use crate::engines::{Method, Recipe};
use crate::run::{Limits, Run};
use crate::stored;

#[test]
fn every_recipe_finds_what_a_listing_does() {
    let (run, rng, mut compared) = (Run::new(Limits::default(), &()), &mut Rng::with_seed(1), 0);
    for _ in 0..2500 {
        let (part, method) = (random_part(rng), Sweeps { is_shared: rng.bool() });
        let method = if method.takes(&part) { method } else { Sweeps { is_shared: !method.is_shared } };
        let Some(circuit) = Circuit::of(&part, method.is_shared).next().filter(|_| part.roots() > 0) else {
            continue;
        };
        let (primes, points) = random_moduli(&part, &circuit, [RADIX, 1, POINTS as u32], &run, rng);
        let mut turns = Vec::from_iter(0..part.graph.order() as u32);
        rng.shuffle(&mut turns);
        let splits = (0..rng.usize(..5) / 2).map(|_| (rng.u32(..turns.len() as u32), rng.u8(1..5))).collect();
        let (division, is_ranked) =
            (Division { splits, reserve: Vec::new(), points }, !part.graph.is_directed() && rng.bool());
        let roots = method.roots(&part) * division.passes(primes);
        if roots < 100 {
            let details = stored::encode(&SweepRecipe { turns, is_ranked, division }).unwrap();
            compared += usize::from(check(&method, &part, &Recipe { roots, primes, details }, &run, rng));
        }
    }
    assert!(compared > 1200, "{compared}");
}
