//! Counts the connected dominating sets of a connected graph whose blocks are edges and rings.
//!
//! Such a set has every cut vertex. Of the other vertices it lacks at most one in each edge, and at
//! most two neighbours in each ring. The blocks choose independently.

use std::collections::VecDeque;

use super::tree::SCRATCH;
use crate::error::Result;
use crate::graph::{Adjacency, Blocks, Digraph};
use crate::reduce::recurrence::Recurrence;
use crate::ring::{Number, Polynomial};
use crate::run::Poll;

pub(super) fn add_dominating_sets(neighbours: &Adjacency, recurrence: &mut Recurrence) -> Result<()> {
    let watch = &mut recurrence.watch;
    let blocks = Blocks::new(&Digraph::from_predecessors(neighbours, false, watch)?, watch)?;
    // For each block, the ways to leave out no vertex, one, and two.
    let mut omissions = Vec::new();
    for block in 0..blocks.len() {
        let members = blocks.members(block);
        let is_optional = |v: &&u32| neighbours.degree(**v) == members.len().min(2);
        let optional = members.iter().chain([&blocks.heads[block]]).filter(is_optional);
        let optional_arcs = optional.clone().flat_map(|&v| neighbours.of(v)).filter(is_optional).count();
        let pairs = if members.len() == 1 { 0 } else { optional_arcs / 2 };
        omissions.push([1, optional.count(), pairs]);
        recurrence.watch.after_entries(members.len())?;
    }
    let most_omitted = |ways: &[usize; 3]| ways.iter().rposition(|&ways| ways > 0).unwrap_or(0);
    let smallest = neighbours.order() - omissions.iter().map(most_omitted).sum::<usize>();
    let Some(most_added) = recurrence.lengths.max.checked_sub(smallest) else { return Ok(()) };

    // Each factor counts the vertices that a block has beyond its fewest.
    let mut factors = VecDeque::from([Polynomial::monomial(0, Number::ONE, most_added)]);
    for ways in omissions.iter().filter(|ways| most_omitted(ways) > 0) {
        let counts = ways[..=most_omitted(ways)].iter().rev().map(|&ways| Number::Small(ways as i64));
        factors.push_back(Polynomial::from_terms(counts.enumerate(), most_added));
        recurrence.watch.after_entries(1)?;
    }
    while let Some(first) = factors.pop_front() {
        let Some(second) = factors.pop_front() else {
            let terms = first.terms().iter().map(|(added, count)| (smallest + added, count.clone()));
            return recurrence.record(0, &Polynomial::from_terms(terms, usize::MAX));
        };
        let product = recurrence.times(&first, &second)?;
        let words = product.words();
        factors.push_back(product);
        recurrence
            .mind_memory(words, || factors.iter().map(Polynomial::words).sum::<usize>() + SCRATCH * words)?;
    }
    Ok(())
}
