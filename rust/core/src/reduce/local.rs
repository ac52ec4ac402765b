//! Finds the few vertices of a large graph that a short query can use, with no pass over the rest.

use hashbrown::HashSet;

use crate::error::Result;
use crate::graph::{Adjacency, Graph};
use crate::query::{Query, chosen};
use crate::run::{Poll, Run, Watch};

/// The search gives up after one in so many of the graph's vertices and arcs, when passes become quicker.
const SHARE: usize = 64;

/// With a smaller allowance the whole graph is soon dealt with.
const LEAST_ALLOWANCE: usize = 32;

/// A small graph and a query that have the same answer, if the query keeps close to its vertices.
pub fn localized(
    graph: &Graph,
    query: &Query,
    max_length: usize,
    run: &Run,
) -> Result<Option<(Graph, Query)>> {
    let mut allowance = graph.simple.extent() / SHARE;
    // Checkpoints know the parts of the whole graph.
    if allowance < LEAST_ALLOWANCE || run.planned_for.is_some() {
        return Ok(None);
    }
    let ends = match query {
        Query::Cycles { by: None, through: Some(through) } => [Some(&through[..]); 2],
        Query::Paths { source: None, target: None } | Query::Cycles { .. } => return Ok(None),
        Query::Paths { source, target } => [source, target].map(|end| end.as_ref().map(std::slice::from_ref)),
        Query::Series { sources, targets, .. } => [Some(&sources[..]), Some(&targets[..])],
    };
    let is_fit =
        |ends: &&[u32]| ends.len() <= allowance && ends.iter().all(|&v| (v as usize) < graph.order());
    if !ends.iter().flatten().all(is_fit) {
        return Ok(None);
    }
    let sides = [graph.simple.forward(), graph.simple.backward()].into_iter().zip(ends);
    let mut balls =
        Vec::from_iter(sides.filter_map(|(lists, centres)| Some(SparseBall::new(lists, centres?))));
    // Each vertex of a path is in one of two balls whose radii add up to one less than its length.
    let watch = &mut run.watch();
    for _ in balls.len() - 1..max_length {
        let Some(ball) = balls.iter_mut().min_by_key(|ball| ball.arcs).filter(|ball| ball.arcs > 0) else {
            break;
        };
        let Some(left) = allowance.checked_sub(ball.arcs) else { return Ok(None) };
        allowance = left;
        ball.grow(watch)?;
    }
    let vertices = chosen(&Vec::from_iter(balls.into_iter().flat_map(|ball| ball.vertices)));
    let rename = |vertex: &u32| vertices.partition_point(|other| other < vertex) as u32;
    let all = |list: &Vec<u32>| list.iter().map(rename).collect();
    let query = match query {
        Query::Cycles { through, .. } => Query::Cycles { by: None, through: through.as_ref().map(all) },
        Query::Paths { source, target } => {
            Query::Paths { source: source.as_ref().map(rename), target: target.as_ref().map(rename) }
        }
        &Query::Series { ref sources, ref targets, closed, sparse } => {
            Query::Series { sources: all(sources), targets: all(targets), closed, sparse }
        }
    };
    let has_cycles = matches!(query, Query::Cycles { .. } | Query::Series { closed: true, .. });
    Ok(Some((graph.among(&vertices, has_cycles, watch)?, query)))
}

/// Unlike a `Ball`, it takes no memory for the vertices outside it.
struct SparseBall<'a> {
    lists: &'a Adjacency,
    vertices: HashSet<u32>,
    /// The farthest vertices, and the number of their arcs.
    rim: Vec<u32>,
    arcs: usize,
}

impl<'a> SparseBall<'a> {
    fn new(lists: &'a Adjacency, centres: &[u32]) -> Self {
        let arcs = centres.iter().map(|&vertex| lists.degree(vertex)).sum();
        Self { lists, vertices: centres.iter().copied().collect(), rim: centres.to_vec(), arcs }
    }

    fn grow(&mut self, watch: &mut Watch) -> Result<()> {
        for vertex in std::mem::take(&mut self.rim) {
            self.rim.extend(self.lists.of(vertex).iter().filter(|&&end| self.vertices.insert(end)));
            watch.after_entries(self.lists.degree(vertex))?;
        }
        self.arcs = self.rim.iter().map(|&vertex| self.lists.degree(vertex)).sum();
        Ok(())
    }
}
