//! Counts the connected vertex sets of a graph that folds up, as polynomials in their size.
//!
//! A chain or branch keeps the ways to extend a set from its ends, and records the sets that lie inside
//! it as soon as it is made.

use std::sync::Mutex;

use super::dominating::add_dominating_sets;
use super::folder::fold;
use super::tree::{Fold, Folding, Joined};
use crate::error::Result;
use crate::graph::Adjacency;
use crate::query::Lengths;
use crate::reduce::recurrence::Recurrence;
use crate::ring::{Number, Polynomial};
use crate::run::Run;
use crate::tally::Tally;

/// Adds the sets of each size to `tally` if the graph folds up, and says whether it does.
pub(crate) fn add_folded_sets(
    neighbours: &Adjacency,
    max_size: usize,
    dominating: bool,
    tally: &Mutex<Tally>,
    run: &Run,
) -> Result<bool> {
    if !Folding::is_promising(neighbours) {
        return Ok(false);
    }
    let mut sets = SetFold(Recurrence::new(Lengths { min: 1, max: max_size }, tally, run));
    let folding = fold(neighbours, &mut sets.0.watch)?;
    if !folding.chains.is_empty() {
        return Ok(false);
    }
    if !dominating {
        for &component in &folding.branches {
            let with_root = folding.branch(component, &mut sets)?;
            sets.0.record(0, &with_root)?;
        }
    } else if folding.branches.len() == 1 {
        add_dominating_sets(neighbours, &mut sets.0)?;
    }
    Ok(true)
}

/// The choices of inner vertices, by which of the ends the set has.
#[derive(Default)]
struct ChainSets {
    /// Both, and the choice links them.
    across: Polynomial,
    /// Just this one. The choice may be empty.
    near: [Polynomial; 2],
    /// Both, and the choice leaves linking them to the rest of a ring.
    split: Polynomial,
}

/// A branch has the choices that go with its root.
struct SetFold<'a>(Recurrence<'a>);

impl<'a> Fold<'a> for SetFold<'a> {
    type Chain = ChainSets;
    type Branch = Polynomial;

    fn recurrence(&mut self) -> &mut Recurrence<'a> {
        &mut self.0
    }

    fn chain_words(chain: &ChainSets) -> usize {
        chain.near.iter().chain([&chain.across, &chain.split]).map(Polynomial::words).sum()
    }

    fn branch_words(branch: &Polynomial) -> usize {
        branch.words()
    }

    fn edge(&self, _: [u32; 2]) -> ChainSets {
        let nothing = || Polynomial::monomial(0, Number::ONE, self.0.lengths.max);
        ChainSets { across: nothing(), near: [nothing(), nothing()], split: Polynomial::default() }
    }

    fn vertex(&self, _: u32) -> Polynomial {
        Polynomial::monomial(1, Number::ONE, self.0.lengths.max)
    }

    fn join(&mut self, chains: [ChainSets; 2], middle: Polynomial, made: Joined) -> Result<ChainSets> {
        let [first, second] = chains;
        let recurrence = &mut self.0;
        let around_middle = recurrence.times(&first.near[1], &middle)?;
        recurrence.record_product(0, &around_middle, &second.near[0])?;
        // From either end up to the middle, with its branch.
        let from_first = recurrence.times(&first.across, &middle)?;
        let from_second = recurrence.times(&second.across, &middle)?;
        let mut split = Polynomial::default();
        if made.is_on_ring {
            split = recurrence.times(&first.near[0], &second.near[1])?;
            split = recurrence.plus_product(split, &from_first, &second.split)?;
            split = recurrence.plus_product(split, &from_second, &first.split)?;
        }
        let near = [
            recurrence.plus_product(first.near[0].clone(), &from_first, &second.near[0])?,
            recurrence.plus_product(second.near[1].clone(), &from_second, &first.near[1])?,
        ];
        Ok(ChainSets { across: recurrence.times(&from_first, &second.across)?, near, split })
    }

    fn hang(&mut self, chain: ChainSets, leaf: Polynomial, _: usize) -> Result<Polynomial> {
        let [without_leaf, without_root] = chain.near;
        self.0.record_product(0, &without_root, &leaf)?;
        self.0.plus_product(without_leaf, &chain.across, &leaf)
    }

    fn close(&mut self, mut ring: ChainSets) -> Result<Polynomial> {
        ring.split.add(&ring.across);
        Ok(ring.split)
    }

    fn merge(&mut self, [first, second]: [Polynomial; 2], _: usize) -> Result<Polynomial> {
        self.0.times(&first, &second)
    }
}
