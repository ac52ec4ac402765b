//! The turns of one circuit's vertices, and for a sweep of patterns the order of its slots.
//!
//! Say that the graph is drawn in the plane, and that the later vertices always hang together. Then each
//! vertex hangs on its latest neighbour in a tree, and a walk round that tree meets the vertices of every
//! frontier in their order along it. So the fragments pair them up with no crossing.

use std::collections::BinaryHeap;

use serde::{Deserialize, Serialize};

use super::states::Family;
use crate::engines::frontier::circuit::{Circuit, CircuitKind};
use crate::error::Result;
use crate::graph::{Adjacency, Distances, NONE, positions, rotations};
use crate::part::Part;
use crate::ring::Number;
use crate::run::{Poll, Watch};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Layout {
    /// Without the fixed ends.
    pub turns: Vec<u32>,
    pub ranking: Option<Ranking>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Ranking {
    pub family: Family,
    /// Among the slots, of each turn's vertex and then of each fixed end.
    pub places: Vec<u32>,
}

impl Layout {
    /// It keeps those of some `turns` that the circuit can pass, and is for patterns if it `is_ranked`.
    pub fn new(
        part: &Part,
        circuit: &Circuit,
        turns: &[u32],
        is_ranked: bool,
        watch: &mut Watch,
    ) -> Result<Self> {
        let (mut turns, order) = (turns.to_vec(), part.graph.order());
        if let CircuitKind::Anchored(anchor) = circuit.kind {
            let mut distances = Distances::new(order);
            distances.measure(&part.graph, anchor, part.lengths.max, watch)?;
            let near = positions(order, &distances.vertices);
            turns.retain(|&vertex| near[vertex as usize] != NONE);
        }
        if circuit.via.is_some_and(|via| !turns.contains(&via)) {
            turns.clear();
        }
        if !is_ranked || turns.is_empty() {
            return Ok(Self { turns, ranking: None });
        }
        let ends = circuit.fixed_ends();
        let lists = |turns: &[u32], watch: &mut Watch| -> Result<_> {
            Ok(part.graph.subgraph(&[turns, &ends].concat(), watch)?.weak())
        };
        let inner = part.graph.subgraph(&turns, watch)?.weak();
        if let Some(mended) = hanging_together(&inner) {
            let mended = Vec::from_iter(mended.into_iter().map(|turn| turns[turn as usize]));
            let is_fixed = circuit.ends().is_none_or(|ends| !ends.contains(&None));
            let whole = lists(&mended, watch)?;
            for family in [Family::Planar, Family::NearlyPlanar].into_iter().skip(usize::from(!is_fixed)) {
                let is_needless = family == Family::NearlyPlanar && circuit.ends().is_none();
                if !is_needless && let Some(around) = rotations(&drawn(&whole, mended.len(), family), watch)?
                {
                    let places = places(&around, mended.len());
                    return Ok(Self { turns: mended, ranking: Some(Ranking { family, places }) });
                }
            }
        }
        let whole = lists(&turns, watch)?;
        watch.after_entries(whole.order())?;
        let around = Vec::from_iter((0..whole.order() as u32).map(|vertex| whole.of(vertex).to_vec()));
        Ok(Self {
            ranking: Some(Ranking { family: Family::All, places: places(&around, turns.len()) }),
            turns,
        })
    }
}

/// The nearest order in which each vertex but the last has a later neighbour, if the graph is connected.
fn hanging_together(neighbours: &Adjacency) -> Option<Vec<u32>> {
    let last = neighbours.order() - 1;
    let (mut order, mut is_seen, mut next) =
        (Vec::new(), vec![false; last + 1], BinaryHeap::from([last as u32]));
    is_seen[last] = true;
    while let Some(vertex) = next.pop() {
        order.push(vertex);
        next.extend(
            neighbours.of(vertex).iter().filter(|&&end| !std::mem::replace(&mut is_seen[end as usize], true)),
        );
    }
    order.reverse();
    (order.len() == neighbours.order()).then_some(order)
}

/// What has to be planar for a family: the graph with its fixed ends joined, or without their edges.
fn drawn(neighbours: &Adjacency, turns: usize, family: Family) -> Adjacency {
    let (mut lists, ends) = (Adjacency::default(), turns as u32..neighbours.order() as u32);
    for vertex in 0..neighbours.order() as u32 {
        let is_kept = |end: &u32| match [vertex, *end].map(|own| ends.contains(&own)) {
            [false, false] => true,
            [true, true] => false,
            _ => family == Family::Planar,
        };
        let joined =
            ends.clone().filter(|&end| family == Family::Planar && ends.contains(&vertex) && end != vertex);
        neighbours
            .of(vertex)
            .iter()
            .copied()
            .filter(is_kept)
            .chain(joined)
            .for_each(|end| lists.push(end, &Number::ONE));
        lists.end_list();
    }
    lists
}

/// Each vertex's place in the walk, given its neighbours in their order `around` it. The fixed ends follow
/// the `turns`, but have theirs first.
fn places(around: &[Vec<u32>], turns: usize) -> Vec<u32> {
    let latest = |(vertex, around): (usize, &Vec<u32>)| {
        let later = around
            .iter()
            .filter(|&&end| (end as usize) < turns && (vertex >= turns || end as usize > vertex));
        later.max().copied().unwrap_or(NONE)
    };
    let parents = Vec::from_iter(around.iter().enumerate().map(latest));
    let mut pending =
        Vec::from_iter((0..around.len() as u32).filter(|&vertex| parents[vertex as usize] == NONE));
    let mut walk = Vec::new();
    while let Some(vertex) = pending.pop() {
        walk.push(vertex);
        let around = &around[vertex as usize];
        let (before, after) =
            around.split_at(around.iter().position(|&end| end == parents[vertex as usize]).unwrap_or(0));
        pending.extend(after.iter().chain(before).filter(|&&end| parents[end as usize] == vertex));
    }
    positions(around.len(), &walk)
}
