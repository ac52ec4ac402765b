//! Finds automorphisms within a budget. Any that it misses only cost time.
//!
//! A first descent singles out one vertex after another, and refines, until each has a cell to itself. Random
//! descents then do the same with other vertices of the same cells. One that gets through maps each vertex to
//! that in its place, and is checked against every arc. A few random automorphisms generate all the orbits.

mod partition;

use fastrand::Rng;

use super::adjacency::Adjacency;
use super::digraph::Digraph;
use crate::bits::mixed;
use crate::error::Result;
use crate::poll::Poll;
use crate::ring::WeightCodes;
use partition::{CodedArcs, Partition, Trace};

/// The search ends after so many automorphisms in a row that join no orbits.
const CONFIRMATIONS: usize = 3;

/// The work that has gone well may take so many times the allowance.
const PROMISING: usize = 12;

/// About the nanoseconds for each arc of checking an automorphism.
const CHECK: usize = 15;

/// Sets of vertices or arcs, each named by its least member.
#[derive(Clone)]
pub(crate) struct Orbits {
    parents: Vec<u32>,
    pub count: usize,
}

impl Orbits {
    fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect(), count }
    }

    pub fn of(&mut self, mut member: u32) -> u32 {
        while self.parents[member as usize] != member {
            let parent = self.parents[member as usize];
            (self.parents[member as usize], member) = (self.parents[parent as usize], parent);
        }
        member
    }

    /// Joins that of each member with that of its image.
    pub fn join(&mut self, images: &[u32]) {
        for (member, &image) in (0..).zip(images) {
            let [a, b] = [member, image].map(|own| self.of(own));
            self.parents[a.max(b) as usize] = a.min(b);
            self.count -= usize::from(a != b);
        }
    }
}

pub(crate) struct Symmetry {
    /// Each has the image of every vertex.
    pub generators: Vec<Vec<u32>>,
    pub vertices: Orbits,
    pub arcs: Orbits,
}

/// One step of the first descent.
struct Level {
    /// The cell that a vertex was taken from, and the number of cells before that.
    cell: u32,
    cells: usize,
    trace: Vec<u64>,
}

struct Search<'a> {
    graph: &'a Digraph,
    partition: Partition<'a>,
    levels: Vec<Level>,
    /// Where the first descent left each vertex.
    leaf: Vec<u32>,
    /// The first level's vertices that have yet to fail.
    candidates: Vec<u32>,
    found: Symmetry,
    rng: Rng,
    /// The nanoseconds that have led nowhere, and the most that may.
    wasted: usize,
    allowance: usize,
}

impl Symmetry {
    /// Whether the degrees near each vertex leave room for orbits of a few vertices each.
    pub fn is_conceivable(graph: &Digraph) -> bool {
        let (lists, mut is_seen) = (graph.forward(), vec![false; 2 * graph.order()]);
        let is_new = |&vertex: &u32| {
            let around = lists
                .of(vertex)
                .iter()
                .take(16)
                .fold(0u64, |sum, &end| sum + (lists.degree(end) as u64).pow(2));
            let around = if lists.degree(vertex) > 16 { 0 } else { around };
            let code = mixed(mixed(around, 1), lists.degree(vertex) as u64) as usize % is_seen.len();
            !std::mem::replace(&mut is_seen[code], true)
        };
        2 * (0..graph.order() as u32).filter(is_new).count() <= graph.order()
    }

    /// Automorphisms that keep some vertices `fixed`, if any are found before so many nanoseconds have led
    /// nowhere, and if they might halve the number of orbits.
    pub fn find(
        graph: &Digraph,
        fixed: &[u32],
        allowance: usize,
        watch: &mut impl Poll,
    ) -> Result<Option<Self>> {
        let mut weights = WeightCodes::default();
        let sides = graph.both_ways();
        let coded = |(side, lists): (u64, &'_ Adjacency)| {
            let arcs = 0..if lists.is_weighted() { lists.size() } else { 1 };
            Vec::from_iter(arcs.map(|arc| mixed(side << 32, weights.code(lists.weight(arc)).into())))
        };
        let arcs: Vec<CodedArcs> = sides.clone().zip((0..).zip(sides).map(coded)).collect();
        let (order, mut partition) = (graph.order(), Partition::new(&arcs));
        fixed.iter().for_each(|&vertex| partition.single_out(vertex));
        if !partition.refine(Trace::Recorded(&mut Vec::new()), fixed.len() + order / 2, watch)? {
            return Ok(None);
        }
        let found = Self {
            generators: Vec::new(),
            vertices: Orbits::new(order),
            arcs: Orbits::new(graph.forward().size()),
        };
        let (wasted, rng) = (partition.work, Rng::with_seed(1));
        let (levels, leaf, candidates) = Default::default();
        let mut search = Search { graph, partition, levels, leaf, candidates, found, rng, wasted, allowance };
        if search.descend_first(watch)? {
            search.sample(watch)?;
        }
        Ok(Some(search.found).filter(|found| !found.generators.is_empty()))
    }
}

impl Search<'_> {
    fn is_spent(&self) -> bool {
        let earned = if 2 * self.found.vertices.count <= self.graph.order() { PROMISING } else { 1 };
        self.wasted > earned * self.allowance || self.partition.work > PROMISING * self.allowance
    }

    /// Returns whether it got through, by at least one level.
    fn descend_first(&mut self, watch: &mut impl Poll) -> Result<bool> {
        while let Some(cell) = self.partition.first_large(self.levels.last().map_or(0, |level| level.cell)) {
            if self.is_spent() {
                return Ok(false);
            }
            if self.levels.is_empty() {
                self.candidates = self.partition.cell(cell).to_vec();
            }
            let mut level = Level { cell, cells: self.partition.len(), trace: Vec::new() };
            self.partition.single_out(self.partition.cell(cell)[0]);
            self.partition.refine(Trace::Recorded(&mut level.trace), usize::MAX, watch)?;
            self.levels.push(level);
        }
        // One vertex that tells all others apart is what a graph with no symmetry has too.
        self.wasted = if self.levels.len() == 1 { self.partition.work } else { self.wasted };
        self.leaf = self.partition.members.clone();
        Ok(!self.levels.is_empty())
    }

    fn sample(&mut self, watch: &mut impl Poll) -> Result<()> {
        let (mut confirmations, mut failed) = (0, Vec::new());
        while confirmations < CONFIRMATIONS && self.found.arcs.count > 1 && !self.is_spent() {
            let (place, before) = (self.rng.usize(..self.candidates.len()), self.partition.work);
            self.partition.undo(self.levels[0].cells);
            let depth = self.descend(self.candidates[place], watch)?;
            let Some((images, arcs)) = (depth == self.levels.len()).then(|| self.automorphism()).flatten()
            else {
                self.wasted += self.partition.work - before;
                if depth == 0 {
                    failed.push(self.candidates.swap_remove(place));
                }
                continue;
            };
            let Symmetry { generators, vertices, arcs: orbits } = &mut self.found;
            let known = vertices.count + orbits.count;
            vertices.join(&images);
            orbits.join(&arcs);
            confirmations = if vertices.count + orbits.count < known { 0 } else { confirmations + 1 };
            generators.extend((confirmations == 0).then_some(images));
            // What fails for a vertex fails for its orbit.
            let lost = hashbrown::HashSet::<u32>::from_iter(failed.iter().map(|&vertex| vertices.of(vertex)));
            self.candidates.retain(|&vertex| !lost.contains(&vertices.of(vertex)));
            watch.check()?;
        }
        Ok(())
    }

    /// Returns the levels that it gets through, from a `first` vertex.
    fn descend(&mut self, first: u32, watch: &mut impl Poll) -> Result<usize> {
        for depth in 0..self.levels.len() {
            let (cell, cells) = (self.levels[depth].cell, self.levels[depth].cells);
            let own = self.partition.cell(cell);
            let mut choices = vec![if depth == 0 { first } else { own[self.rng.usize(..own.len())] }];
            let mut has_all = depth == 0;
            loop {
                let Some(vertex) = choices.pop().filter(|_| !self.is_spent()) else { return Ok(depth) };
                self.partition.single_out(vertex);
                let trace = Trace::Expected(self.levels[depth].trace.iter());
                let expected = self.levels.get(depth + 1).map_or(self.leaf.len(), |next| next.cells);
                if self.partition.refine(trace, expected, watch)? && self.partition.len() == expected {
                    break;
                }
                self.partition.undo(cells);
                if !std::mem::replace(&mut has_all, true) {
                    choices = self.partition.cell(cell).to_vec();
                    self.rng.shuffle(&mut choices);
                }
            }
        }
        Ok(self.levels.len())
    }

    /// The images of the vertices and arcs, if the descent has led to an automorphism.
    fn automorphism(&mut self) -> Option<(Vec<u32>, Vec<u32>)> {
        let (lists, mut images) = (self.graph.forward(), vec![0; self.leaf.len()]);
        self.leaf
            .iter()
            .zip(&self.partition.members)
            .for_each(|(&vertex, &image)| images[vertex as usize] = image);
        self.partition.work += CHECK * lists.size();
        let image = |(tail, head, weight)| {
            let arc = lists.find(images[tail as usize], images[head as usize])?;
            (lists.weight(arc) == weight).then_some(arc as u32)
        };
        let arcs = lists.triples().map(image).collect::<Option<_>>()?;
        Some((images, arcs))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poll::Unwatched;

    fn shuffled(order: u32, directed: bool, edges: impl Iterator<Item = (u32, u32)>) -> Digraph {
        let mut names = Vec::from_iter(0..order);
        Rng::with_seed(2).shuffle(&mut names);
        let (tails, heads): (Vec<_>, Vec<_>) =
            edges.map(|(u, v)| (names[u as usize], names[v as usize])).unzip();
        Digraph::from_edges(
            order as usize,
            directed,
            [&tails, &heads],
            None,
            &mut |_, _, _| {},
            &mut Unwatched,
        )
        .unwrap()
    }

    fn orbits(graph: &Digraph, fixed: &[u32]) -> Option<[usize; 2]> {
        let found = Symmetry::find(graph, fixed, 1 << 40, &mut Unwatched).unwrap()?;
        Some([found.vertices.count, found.arcs.count])
    }

    #[test]
    fn known_groups_have_their_orbits() {
        let cube = (0..64).flat_map(|v| (0..6).map(move |bit| (v, v ^ 1 << bit))).filter(|(u, v)| u < v);
        let cube = shuffled(64, false, cube);
        assert_eq!(orbits(&cube, &[]), Some([1, 1]));
        // By the distance from the fixed vertex, and by that and the direction.
        assert_eq!(orbits(&cube, &[5]), Some([7, 12]));
        let circulant =
            |directed| shuffled(31, directed, (0..31).flat_map(|v| [1, 4].map(|step| (v, (v + step) % 31))));
        assert_eq!([false, true].map(|directed| orbits(&circulant(directed), &[])), [Some([1, 2]); 2]);
        // No refinement tells a hexagon from two triangles.
        let rings = (0..6).map(|v| (v, (v + 1) % 6)).chain((6..12).map(|v| (v, v / 3 * 3 + (v + 1) % 3)));
        assert_eq!(orbits(&shuffled(12, false, rings), &[]), Some([2, 2]));
    }

    #[test]
    fn fruchts_graph_has_no_symmetry() {
        let chords = [7, 10, 8, 2, 5, 10, 2, 5, 10, 7, 4, 2]
            .into_iter()
            .zip(0..)
            .map(|(step, v)| (v, (v + step) % 12));
        let edges = (0..12).map(|v| (v, (v + 1) % 12)).chain(chords.filter(|(u, v)| u < v));
        assert_eq!(orbits(&shuffled(12, false, edges), &[]), None);
    }
}
