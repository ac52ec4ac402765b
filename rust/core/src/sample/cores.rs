//! Finds small dense cores, which may hold many of the cycles and yet few of the walks.
//!
//! Two scores rank the vertices, and each vertex gets one over the number that score as high. So
//! the top ten count about as much as the next hundred, however high their scores.

use super::hotspots::{VertexShares, blend};
use crate::error::Result;
use crate::graph::{Adjacency, Digraph};
use crate::run::{Poll, Watch};

/// The most arcs of a vertex that the search for squares follows. A core among greater degrees needs
/// to be large to matter, and then shows in this many.
const MOST_ARCS: usize = 16;

pub(super) fn by_density(graph: &Digraph, watch: &mut Watch) -> Result<VertexShares> {
    let mut shares = vec![0.0; graph.order()];
    for scores in [core_numbers(graph, watch)?, squares(graph.forward(), watch)?] {
        let mut as_high = vec![0u32; scores.iter().max().map_or(0, |most| most + 1)];
        scores.iter().for_each(|&score| as_high[score] += 1);
        (1..as_high.len()).rev().for_each(|score| as_high[score - 1] += as_high[score]);
        blend(&mut shares, &Vec::from_iter(scores.iter().map(|&score| 1.0 / f64::from(as_high[score]))), 0.5);
    }
    Ok(shares)
}

/// The greatest k for which each vertex lies in the k-core. Hubs do not raise it.
fn core_numbers(graph: &Digraph, watch: &mut Watch) -> Result<Vec<usize>> {
    let mut core = Vec::from_iter(0..graph.order() as u32);
    let mut degrees: Vec<usize> =
        core.iter().map(|&vertex| graph.both_ways().map(|lists| lists.degree(vertex)).sum()).collect();
    while let Some(least) = core.iter().map(|&vertex| degrees[vertex as usize]).min() {
        let mut leaving = Vec::from_iter(core.iter().copied().filter(|&v| degrees[v as usize] == least));
        while let Some(vertex) = leaving.pop() {
            for lists in graph.both_ways() {
                for &end in lists.of(vertex) {
                    if degrees[end as usize] > least {
                        degrees[end as usize] -= 1;
                        leaving.extend((degrees[end as usize] == least).then_some(end));
                    }
                }
                watch.after_vertex(lists.degree(vertex))?;
            }
        }
        core.retain(|&vertex| degrees[vertex as usize] > least);
    }
    Ok(degrees)
}

/// The pairs of two-step paths from each vertex that meet. This shows a core whose degrees are no
/// greater than those around it.
fn squares(lists: &Adjacency, watch: &mut Watch) -> Result<Vec<usize>> {
    let some = |v: u32| lists.of(v).iter().copied().step_by(lists.degree(v).div_ceil(MOST_ARCS).max(1));
    let (mut arrivals, mut ends) = (vec![0u8; lists.order()], Vec::new());
    let count = |vertex: u32| {
        some(vertex).for_each(|middle| ends.extend(some(middle).filter(|&end| end != vertex)));
        let mut pairs = 0;
        for &end in &ends {
            pairs += usize::from(arrivals[end as usize]);
            arrivals[end as usize] += 1;
        }
        watch.after_vertex(ends.len())?;
        ends.drain(..).for_each(|end| arrivals[end as usize] = 0);
        Ok(pairs)
    };
    (0..lists.order() as u32).map(count).collect()
}
