//! When two ends are alike: their arcs lead to the same later vertices, the same way round, with the
//! same weights. The sweep and the search for its order both go by this.

use crate::bits::folded_product;
use crate::error::Result;
use crate::graph::{Adjacency, Digraph};
use crate::ring::WeightCodes;
use crate::run::{Poll, Watch};

/// For each arc of `weak`, which are the neighbours in either direction: a code for what its vertex has
/// with the far end, and one for what the far end has with the vertex. `codes` name the vertices.
pub(super) fn views(
    graph: &Digraph,
    weak: &Adjacency,
    codes: &[u64],
    watch: &mut Watch,
) -> Result<Vec<[u64; 2]>> {
    let is_plain = !graph.is_directed() && !graph.forward().is_weighted();
    let mut weights = WeightCodes::default();
    let view = |other: u32, [out, back]: [u32; 2]| {
        let unlike = u64::from(out ^ 1) << 32 | u64::from(back ^ 1);
        let code = codes[other as usize];
        code ^ folded_product(code | 1, unlike.wrapping_mul(0x9e37_79b9_7f4a_7c15))
    };
    let both = |(vertex, end, _)| {
        let mut code = |tail, head| graph.weight(tail, head).map_or(0, |weight| weights.code(weight));
        let (out, back) = if is_plain { (1, 1) } else { (code(vertex, end), code(end, vertex)) };
        watch.after_entries(1).map(|()| [view(end, [out, back]), view(vertex, [back, out])])
    };
    weak.triples().map(both).collect()
}
