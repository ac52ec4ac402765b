//! The order in which ways to pin a pattern are tried.
//!
//! A term is credited to the root that its first pin takes, so checkpoints depend on this order.

use std::cmp::Reverse;

use crate::engines::algebra::terms::pattern::{MOST_VERTICES, Pattern, Set, distances, members};

/// The lists of so many pins, the likeliest to be cheap first. Of two ends, one has to be a pin.
pub fn candidates(pattern: &Pattern, count: usize, prefers_source: bool) -> Vec<Vec<usize>> {
    let (order, neighbours) = (pattern.order, pattern.neighbours());
    let on_cycles = core(&neighbours, order);
    let degree = |vertex: usize, within: Set| (neighbours[vertex] & within).count_ones();
    let mut found = Vec::new();
    for first in 0..order {
        let distances = distances(&neighbours, first);
        let others = (0..1 << order)
            .filter(|set: &Set| set.count_ones() as usize + 1 == count && set >> first & 1 == 0);
        for others in others.take(if count == 1 { 1 } else { usize::MAX }) {
            let mut pins = Vec::from_iter([first].into_iter().chain(members(others)));
            pins.sort_by_key(|&pin| distances[pin]);
            if pattern.ends[1].is_some() && !pins.iter().any(|&pin| pattern.ends.contains(&Some(pin))) {
                continue;
            }
            let rank = (
                // A pin next to the first has few values to take.
                pins.iter().filter(|&&pin| distances[pin] > 1).count(),
                // Then rows that are not wanted can be skipped.
                prefers_source && pattern.ends[0] != Some(first),
                // A busy pin leaves few cycles to be stored beforehand, and keeps the rest close by.
                Reverse(on_cycles >> first & 1),
                Reverse(degree(first, on_cycles)),
                Reverse(degree(first, Set::MAX)),
                distances.iter().sum::<usize>(),
                Reverse(pins.iter().map(|&pin| degree(pin, on_cycles)).sum::<u32>()),
                !pattern.ends.contains(&Some(first)),
            );
            found.push((rank, pins));
        }
    }
    found.sort_unstable();
    found.into_iter().map(|(_, pins)| pins).collect()
}

/// What is left when leaves are removed again and again.
fn core(neighbours: &[Set; MOST_VERTICES], order: usize) -> Set {
    let mut core: Set = (1 << order) - 1;
    while let Some(leaf) = members(core).find(|&vertex| (neighbours[vertex] & core).count_ones() < 2) {
        core &= !(1 << leaf);
    }
    core
}
