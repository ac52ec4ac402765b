//! How much of a search is left, for the progress and for cutting shards.

use crate::graph::{Adjacency, Anchor};
use crate::run::Stack;

/// About the share of a search from `anchor` that a stack of arcs names. Each arc that leaves the path
/// is taken to lead to as much work as its far end has arcs.
pub fn share_of_stack(lists: &Adjacency, anchor: Anchor, stack: &Stack) -> f64 {
    /// Only so many of the path's vertices are looked at, since it may be very long.
    const RECENT: usize = 32;
    let (mut path, mut branch, mut share) = (vec![anchor.source], 1.0, 0.0);
    for (depth, level) in stack.iter().enumerate() {
        let recent = &path[path.len().saturating_sub(RECENT)..];
        let work = |arcs: std::ops::Range<usize>| {
            let open = lists.ends(arcs).iter().filter(|end| !recent.contains(end));
            open.map(|&end| 1.0 + lists.arcs_from(end, anchor.floor).len() as f64).sum::<f64>()
        };
        let all = work(lists.arcs_from(path[depth], anchor.floor)).max(1.0);
        let (first, end) = (level.start as usize, level.end as usize);
        if depth + 1 == stack.len() {
            return share + branch * work(first..end) / all;
        }
        share += branch * work(first + 1..end) / all;
        branch *= work(first..first + 1) / all;
        path.push(lists.end(first));
    }
    share
}
