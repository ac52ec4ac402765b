//! The order in which vertices serve as roots, each being removed after its turn.

use super::digraph::Digraph;
use crate::error::Result;
use crate::poll::Poll;

/// The busiest vertex of what is left comes first. Vertices that its removal takes off every cycle
/// follow at once, so that later roots never walk into them. Returns the order, and the places in
/// it of the other vertices, which are the roots.
pub(crate) fn elimination_order(graph: &Digraph, watch: &mut impl Poll) -> Result<[Vec<u32>; 2]> {
    let vertices = 0..graph.order() as u32;
    // Ways out and ways in. In an undirected graph they are the same, and only the first is kept up.
    let ways = |v| [graph.forward().degree(v) as u32, graph.backward().degree(v) as u32];
    let mut degrees = Vec::from_iter(vertices.clone().map(ways));
    let busyness =
        |[out, into]: [u32; 2]| u64::from(out) * u64::from(if graph.is_directed() { into } else { out - 1 });
    let sides = &[graph.backward(), graph.forward()][..1 + usize::from(graph.is_directed())];
    let least = if graph.is_directed() { 1 } else { 2 };

    // Eight classes to each doubling are fine enough, and keep most vertices in their given order.
    let class = |degrees: [u32; 2]| match degrees {
        [0, _] => 0,
        _ => ((busyness(degrees) as f32 + 1.0).to_bits() >> 20) as usize - (127 << 3),
    };
    let mut classes = vec![Vec::new(); degrees.iter().map(|&own| class(own)).max().unwrap_or(0) + 1];
    vertices.rev().for_each(|v| classes[class(degrees[v as usize])].push(v));
    let (mut order, mut roots) = (Vec::with_capacity(graph.order()), Vec::new());
    let (mut removed, mut done) = (vec![false; graph.order()], 0);
    while let Some(busiest) = classes.last_mut() {
        let Some(root) = busiest.pop() else {
            classes.pop();
            continue;
        };
        if removed[root as usize] {
            continue;
        }
        // Degrees only fall, so a vertex moves down when its turn comes.
        let own = class(degrees[root as usize]);
        if own + 1 < classes.len() {
            classes[own].push(root);
            continue;
        }
        removed[root as usize] = true;
        roots.push(order.len() as u32);
        order.push(root);
        while let Some(&vertex) = order.get(done) {
            done += 1;
            for (side, lists) in sides.iter().enumerate() {
                for &end in lists.of(vertex) {
                    let degree = &mut degrees[end as usize][side];
                    *degree -= 1;
                    if *degree < least && !std::mem::replace(&mut removed[end as usize], true) {
                        order.push(end);
                    }
                }
                watch.after_vertex(lists.degree(vertex))?;
            }
        }
    }
    Ok([order, roots])
}

/// The side of each vertex, if the graph is bipartite with its directions left aside.
pub(crate) fn sides(graph: &Digraph) -> Option<Vec<bool>> {
    let (mut sides, mut is_seen) = (vec![true; graph.order()], vec![false; graph.order()]);
    let mut pending = Vec::new();
    for start in 0..graph.order() {
        pending.extend((!std::mem::replace(&mut is_seen[start], true)).then_some(start));
        while let Some(vertex) = pending.pop() {
            for lists in graph.both_ways() {
                for end in lists.of(vertex as u32).iter().map(|&end| end as usize) {
                    if !std::mem::replace(&mut is_seen[end], true) {
                        sides[end] = !sides[vertex];
                        pending.push(end);
                    } else if sides[end] == sides[vertex] {
                        return None;
                    }
                }
            }
        }
    }
    Some(sides)
}

/// The size of the smaller side, if the graph is bipartite. Each component has its first vertex on one side.
pub(crate) fn smaller_side(graph: &Digraph) -> Option<usize> {
    let first = sides(graph)?.into_iter().filter(|&side| side).count();
    Some(first.min(graph.order() - first))
}
