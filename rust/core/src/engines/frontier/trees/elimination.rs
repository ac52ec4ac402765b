//! Finds a tree of joins over the edges of a graph, whose tables have few vertices.
//!
//! The vertex whose neighbours lack the fewest edges goes first, and its neighbours become a clique. When a
//! vertex goes, all the tables that have it are joined.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashSet;

use super::scope::{MOST_SLOTS, Scope};
use crate::error::Result;
use crate::graph::Adjacency;
use crate::run::{Poll, Watch};

/// The most neighbours of a vertex that goes. It takes a slot too, and so may an apex.
const WIDEST: usize = MOST_SLOTS - 3;

/// The least nanoseconds for a vertex that goes, and the factor for each of its neighbours.
const GOING: (f64, f64) = (100.0, 3.5);

/// The most tables among which the best partner for one is looked for.
const MOST_COMPARED: usize = 32;

/// The tables that each join takes. The edges come first, as [`edges`] has them, and then the joins.
pub(super) type Joins = Vec<[u32; 2]>;

pub(super) fn edges(neighbours: &Adjacency) -> impl Iterator<Item = [u32; 2]> {
    neighbours.triples().filter(|(tail, head, _)| tail < head).map(|(tail, head, _)| [tail, head])
}

struct Elimination {
    /// They may still have vertices that have gone.
    lists: Vec<Vec<u32>>,
    degrees: Vec<u32>,
    edges: HashSet<[u32; 2]>,
    has_gone: Vec<bool>,
}

impl Elimination {
    /// The edges that a vertex's neighbours lack, unless it has too many of those.
    fn lacking(&mut self, vertex: u32) -> Option<impl Iterator<Item = [u32; 2]>> {
        let Self { lists, degrees, edges, has_gone } = self;
        let list =
            Some(&mut lists[vertex as usize]).filter(|_| degrees[vertex as usize] as usize <= WIDEST)?;
        list.retain(|&end| !has_gone[end as usize]);
        let list = &*list;
        let pairs =
            (0..list.len()).flat_map(move |own| list[..own].iter().map(move |&other| (list[own], other)));
        Some(pairs.map(|(a, b)| [a.min(b), a.max(b)]).filter(|pair| !edges.contains(pair)))
    }

    fn score(&mut self, vertex: u32) -> Option<(usize, u32)> {
        let degree = self.degrees[vertex as usize];
        Some((self.lacking(vertex)?.count(), degree))
    }
}

/// The order in which the vertices go, unless the graph is too wide to be counted in the `most` nanoseconds. The
/// `seed` breaks ties.
fn order(neighbours: &Adjacency, seed: u64, most: f64, watch: &mut Watch) -> Result<Option<Vec<u32>>> {
    let (vertices, mut rng) = (0..neighbours.order() as u32, fastrand::Rng::with_seed(seed));
    let mut graph = Elimination {
        lists: vertices.clone().map(|vertex| neighbours.of(vertex).to_vec()).collect(),
        degrees: vertices.clone().map(|vertex| neighbours.degree(vertex) as u32).collect(),
        edges: edges(neighbours).collect(),
        has_gone: vec![false; neighbours.order()],
    };
    let (mut next, mut order, mut changed) = (BinaryHeap::new(), Vec::new(), Vec::from_iter(vertices));
    loop {
        for vertex in changed.drain(..) {
            next.extend(graph.score(vertex).map(|score| Reverse((score, rng.u32(..), vertex))));
            watch.after_entries(1 + (graph.degrees[vertex as usize] as usize).min(WIDEST))?;
        }
        let Some(Reverse((score, _, vertex))) = next.pop() else {
            return Ok((order.len() == neighbours.order()).then_some(order));
        };
        // A vertex whose neighbours have changed is in the heap once more.
        if graph.has_gone[vertex as usize] || graph.score(vertex).is_none_or(|now| now > score) {
            continue;
        }
        // No vertex that is left lacks fewer edges, so each has about this many neighbours or more.
        let degree = (2.0 * score.0 as f64).sqrt().ceil() as i32;
        if (neighbours.order() - order.len()) as f64 * GOING.0 * GOING.1.powi(degree) > most {
            return Ok(None);
        }
        for [a, b] in Vec::from_iter(graph.lacking(vertex).into_iter().flatten()) {
            graph.edges.insert([a, b]);
            for (own, other) in [(a, b), (b, a)] {
                graph.lists[own as usize].push(other);
                graph.degrees[own as usize] += 1;
            }
        }
        graph.has_gone[vertex as usize] = true;
        order.push(vertex);
        changed = std::mem::take(&mut graph.lists[vertex as usize]);
        changed.iter().for_each(|&end| graph.degrees[end as usize] -= 1);
    }
}

struct Forest<'a> {
    degrees: &'a [u32],
    /// `None` once a table has been joined.
    scopes: Vec<Option<Scope>>,
    /// For each vertex, the tables that have had it.
    tables: Vec<Vec<u32>>,
    joins: Joins,
}

impl Forest<'_> {
    fn add(&mut self, scope: Scope) -> u32 {
        let table = self.scopes.len() as u32;
        scope.vertices().for_each(|vertex| self.tables[vertex as usize].push(table));
        self.scopes.push(Some(scope));
        table
    }

    fn scope(&self, table: u32) -> &Scope {
        self.scopes[table as usize].as_ref().expect("a table is joined once")
    }

    fn join(&mut self, tables: [u32; 2]) -> u32 {
        let scope = self.scope(tables[0]).union(self.scope(tables[1])).open(self.degrees);
        tables.iter().for_each(|&table| self.scopes[table as usize] = None);
        self.joins.push(tables);
        self.add(scope)
    }

    /// The smallest table goes to the one whose vertices it adds the fewest to, and then to the smallest.
    fn join_all(&mut self, mut tables: Vec<u32>, watch: &mut Watch) -> Result<()> {
        while tables.len() > MOST_COMPARED {
            tables.sort_by_cached_key(|&table| Vec::from_iter(self.scope(table).vertices()));
            let joined = |pair: &[u32]| pair.try_into().map_or(pair[0], |pair| self.join(pair));
            tables = tables.chunks(2).map(joined).collect();
            watch.after_entries(4 * tables.len())?;
        }
        while tables.len() > 1 {
            let mut take = |key: &dyn Fn(&Scope) -> (usize, u32)| {
                let best = (0..tables.len()).min_by_key(|&place| key(self.scope(tables[place])));
                tables.swap_remove(best.unwrap_or(0))
            };
            let first = take(&|scope| (0, scope.edges));
            let own = self.scope(first);
            let growth = |other: &Scope| own.len().min(other.len()) - own.shared(other);
            let second = take(&|other| (growth(other), other.edges));
            tables.push(self.join([first, second]));
            watch.after_entries(tables.len())?;
        }
        Ok(())
    }
}

/// `None` if the graph seems too wide for the `most` nanoseconds.
pub(super) fn joins(
    neighbours: &Adjacency,
    seed: u64,
    most: f64,
    watch: &mut Watch,
) -> Result<Option<Joins>> {
    let Some(order) = order(neighbours, seed, most, watch)? else { return Ok(None) };
    let degrees =
        &Vec::from_iter((0..neighbours.order() as u32).map(|vertex| neighbours.degree(vertex) as u32));
    let mut forest =
        Forest { degrees, scopes: Vec::new(), tables: vec![Vec::new(); order.len()], joins: Vec::new() };
    edges(neighbours).for_each(|ends| _ = forest.add(Scope::of_edge(ends)));
    let is_open = |forest: &Forest, table: u32| forest.scopes[table as usize].is_some();
    for vertex in order {
        let mut tables = std::mem::take(&mut forest.tables[vertex as usize]);
        tables.retain(|&table| is_open(&forest, table));
        forest.join_all(tables, watch)?;
    }
    let components = (0..forest.scopes.len() as u32).filter(|&table| is_open(&forest, table)).collect();
    forest.join_all(components, watch)?;
    Ok(Some(forest.joins))
}
