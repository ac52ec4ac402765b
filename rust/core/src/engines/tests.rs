//! What the engines' tests share: random graphs and parts, and a listing to compare with.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use fastrand::Rng;

use crate::graph::{Anchor, Digraph, Edges, End, NONE};
use crate::part::{Part, Wanted};
use crate::query::Lengths;
use crate::ring::Number;
use crate::run::{Limits, Run};
use crate::tally::Tally;

/// By length and cell, without zeros.
pub type Counts = BTreeMap<(usize, usize), Number>;

/// With a greater `skew`, the first vertices are hubs.
pub fn random_graph(rng: &mut Rng, [order, size]: [usize; 2], skew: f64, weights: &[i64]) -> Arc<Digraph> {
    let directed = rng.bool();
    let mut vertex = || (order as f64 * rng.f64().powf(skew)) as u32;
    let ends = (0..size * (1 + usize::from(directed))).map(|_| [vertex(), vertex()]);
    let pairs = BTreeSet::from_iter(ends.map(|[u, v]| if directed { (u, v) } else { (u.min(v), u.max(v)) }));
    let weights = Some(pairs.iter().map(|_| Number::Small(weights[rng.usize(..weights.len())])).collect());
    let (tails, heads): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
    let edges = Edges { tails: tails.into(), heads: heads.into(), weights };
    crate::build_graph(order, directed, &edges, &Run::new(Limits::default(), &())).unwrap().simple
}

/// Anything that an engine may be asked.
pub fn random_part(rng: &mut Rng, graph: &Arc<Digraph>, longest: usize) -> Part {
    let (order, max) = (graph.order(), rng.usize(3..=longest));
    let lengths = Lengths { min: if rng.u8(..3) == 0 { rng.usize(1..=max) } else { 1 }, max };
    let [u, v] = [rng.u32(..order as u32), rng.u32(1..order as u32)];
    let v = (u + v) % order as u32;
    let anchors = |ends: [End; 2]| vec![(Anchor::new(u, ends[0]), 0), (Anchor::new(v, ends[1]), 1)];
    let wanted = match rng.u8(..8) {
        0 => Wanted::Cycles(graph.vertices().collect()),
        1 => Wanted::Cycles((0..v).collect()),
        2 => Wanted::Arcs(graph.vertices().collect()),
        3 => Wanted::Anchors(anchors([End::At(u), End::At(v)])),
        4 => Wanted::Anchors(anchors([End::At(v), End::At(u)])),
        5 => Wanted::Anchors(anchors([End::Anywhere; 2])),
        6 => {
            let columns = graph.vertices().map(|vertex| if rng.bool() { vertex } else { NONE }).collect();
            Wanted::Rows { sources: vec![u, v], columns, width: order, strides: [order, 1] }
        }
        _ => Wanted::Paths,
    };
    Part::new(graph, wanted, lengths, graph.extent() + order)
}

/// Either direction of an edge may have its cycles, so both are taken together.
fn add(counts: &mut Counts, part: &Part, (length, cell): (usize, usize), count: &Number) {
    let lists = part.graph.forward();
    let is_edge = matches!(part.wanted, Wanted::Arcs(_)) && !part.graph.is_directed();
    let cell = if is_edge { cell.min(lists.find(lists.end(cell), lists.tail(cell)).unwrap()) } else { cell };
    *counts.entry((length, cell)).or_default() += count;
}

pub fn counts_in(tally: &Tally, part: &Part) -> Counts {
    let mut counts = Counts::new();
    tally.entries().for_each(|(length, cell, count)| add(&mut counts, part, (length, cell), &count));
    counts.retain(|_, count| !count.is_zero());
    counts
}

/// What an engine has to find.
pub fn listed(part: &Part) -> Counts {
    let mut counts = Counts::new();
    (0..part.roots()).for_each(|root| list(part, part.anchor(root), &mut Vec::new(), &mut counts));
    counts.retain(|_, count| !count.is_zero());
    counts
}

fn list(part: &Part, (anchor, cell): (Anchor, usize), arcs: &mut Vec<usize>, counts: &mut Counts) {
    let lists = part.graph.forward();
    for arc in lists.arcs(arcs.last().map_or(anchor.source, |&arc| lists.end(arc))) {
        let end = lists.end(arc);
        let is_free = anchor.admits(end) && arcs.iter().all(|&earlier| lists.end(earlier) != end);
        arcs.push(arc);
        if (anchor.end == End::At(end) || (anchor.end == End::Anywhere && is_free))
            && part.lengths.contains(arcs.len())
        {
            let weight = arcs.iter().fold(Number::ONE, |product, &arc| &product * lists.weight(arc));
            let cells = match &part.wanted {
                Wanted::Arcs(_) => arcs.clone(),
                Wanted::Vertices(_) => arcs.iter().map(|&arc| lists.end(arc) as usize).collect(),
                Wanted::Rows { columns, width, .. } => Vec::from_iter(
                    Some(columns[end as usize])
                        .filter(|&own| (own as usize) < *width)
                        .map(|own| part.cell(cell, own)),
                ),
                _ => vec![cell],
            };
            cells.into_iter().for_each(|cell| add(counts, part, (arcs.len(), cell), &weight));
        }
        if is_free && arcs.len() < part.lengths.max {
            list(part, (anchor, cell), arcs, counts);
        }
        arcs.pop();
    }
}
