//! Every kind of number and of pass, in random trees.

use fastrand::Rng;

use super::{LANES, PRIME_BITS, TreePasses, TreeRecipe, Trees, elimination};
use crate::engines::frontier::circuit::Circuit;
use crate::engines::frontier::tests::{check, random_moduli, random_part};
use crate::engines::{Method, Recipe};
use crate::run::{Limits, Run};
use crate::stored;

#[test]
fn every_recipe_finds_what_a_listing_does() {
    let (run, rng, mut compared) = (Run::new(Limits::default(), &()), &mut Rng::with_seed(2), 0);
    for _ in 0..2500 {
        let part = random_part(rng);
        let circuit = Circuit::of(&part, Circuit::can_share(&part)).next();
        let Some(circuit) = circuit.filter(|_| part.roots() > 0 && Trees.takes(&part)) else { continue };
        let joins = elimination::joins(&part.graph.weak(), rng.u64(..), f64::INFINITY, &mut run.watch())
            .unwrap()
            .unwrap();
        let (primes, points) = random_moduli(&part, &circuit, [PRIME_BITS, LANES as u32, 1], &run, rng);
        let roots = Trees.roots(&part) * TreePasses { primes, points }.count();
        let recipe = match rng.u32(..3) {
            0 => Trees.recipe(&part, &Default::default(), &run).unwrap().unwrap(),
            _ => Recipe { roots, primes, details: stored::encode(&TreeRecipe { joins, points }).unwrap() },
        };
        compared += usize::from(check(&Trees, &part, &recipe, &run, rng));
    }
    assert!(compared > 1200, "{compared}");
}
