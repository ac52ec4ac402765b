//! The weights of turning straight back, which all roots share.

use crate::graph::Lifted;
use crate::part::{Part, Wanted};
use crate::ring::Ring;

/// A table is empty if the part's lengths do not need it.
pub struct ArcTables<R> {
    /// For each forward arc, and for each backward one, the weight of the opposite arc, or zero.
    pub opposite: [Vec<R>; 2],
    /// For each forward arc, the weight of going there and back by it or a later arc of its list.
    pub returns: Vec<R>,
    /// For a count by arc, each backward arc's index among the forward ones.
    pub turned: Vec<u32>,
}

impl<R: Ring> ArcTables<R> {
    pub fn new(part: &Part, [forward, backward]: &[Lifted<R>; 2]) -> Self {
        let by_arc = matches!(part.wanted, Wanted::Arcs(_));
        // No walk of three arcs between fixed ends can turn back.
        let order = if part.lengths.max > 3 { forward.lists.order() as u32 } else { 0 };
        let opposite = [
            opposite_weights(forward, backward, order),
            if part.lengths.max > 5 || by_arc {
                opposite_weights(backward, forward, order)
            } else {
                Vec::new()
            },
        ];
        let mut returns = opposite[0].clone();
        for vertex in 0..order {
            let mut sum = R::default();
            for arc in forward.lists.arcs(vertex).rev() {
                sum += forward.weights.get(arc) * opposite[0][arc].clone();
                returns[arc] = sum.clone();
            }
        }
        let mut turned = Vec::new();
        if by_arc {
            // The heads come in order, as they do in each forward list.
            let vertices = 0..forward.lists.order() as u32;
            let mut next = Vec::from_iter(vertices.map(|v| forward.lists.arcs(v).start as u32));
            for (_, tail, _) in backward.lists.triples() {
                turned.push(next[tail as usize]);
                next[tail as usize] += 1;
            }
        }
        Self { opposite, returns, turned }
    }
}

/// Merges the two sorted lists of each vertex below `order`.
fn opposite_weights<R: Ring>(own: &Lifted<R>, other: &Lifted<R>, order: u32) -> Vec<R> {
    let mut weights = Vec::with_capacity(own.lists.size());
    for vertex in 0..order {
        let mut back = other.from(vertex, 0).peekable();
        for &end in own.lists.of(vertex) {
            while back.next_if(|arc| arc.0 < end).is_some() {}
            weights.push(back.next_if(|arc| arc.0 == end).map_or_else(R::default, |arc| arc.1));
        }
    }
    weights
}
