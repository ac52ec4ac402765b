//! Draws a graph in the plane, by the left-right criterion of de Fraysseix and Rosenstiehl as Brandes
//! presents it.
//!
//! A depth-first search leaves tree edges and back edges. The graph is planar if each back edge can be put
//! to the left or right of the tree, so that those which would cross are on different sides.

use super::adjacency::{Adjacency, NONE};
use crate::error::Result;
use crate::poll::Poll;

/// An edge, directed as the search met it.
#[derive(Clone, Copy)]
struct Edge {
    tail: u32,
    head: u32,
    /// The two least heights that it or the back edges above it return to.
    lowest: [u32; 2],
    /// The back edge that returns to the first of those.
    lowest_edge: u32,
    /// Its side is that of this edge, or the other one if it is flipped.
    reference: u32,
    is_flipped: bool,
    /// The conflicts that were there before its turn.
    earlier_conflicts: usize,
}

/// Back edges that share a side, chained by their references from the highest down.
#[derive(Clone, Copy, PartialEq)]
struct Run {
    low: u32,
    high: u32,
}

const NO_RUN: Run = Run { low: NONE, high: NONE };

struct Drawing {
    edges: Vec<Edge>,
    heights: Vec<u32>,
    /// For each vertex, the tree edge into it and the edges out of it.
    entering: Vec<u32>,
    leaving: Vec<Vec<u32>>,
    /// Pairs of runs that have to be on different sides.
    conflicts: Vec<[Run; 2]>,
}

/// What a walk along the tree comes to.
enum Visit {
    Begin(u32),
    /// All that lies above the edge is done.
    End(u32),
}

/// Each vertex's neighbours in their order around it, or `None` if the graph is not planar.
pub(crate) fn rotations(neighbours: &Adjacency, watch: &mut impl Poll) -> Result<Option<Vec<Vec<u32>>>> {
    if neighbours.size() > 6 * neighbours.order() {
        return Ok(None);
    }
    let mut drawing = Drawing::searched(neighbours, watch)?;
    drawing.sort(|_| 1);
    for visit in drawing.walk() {
        watch.after_entries(1)?;
        if !drawing.constrain(visit) {
            return Ok(None);
        }
    }
    drawing.settle_sides();
    drawing.sort(|edge| if edge.is_flipped { -1 } else { 1 });
    Ok(Some(drawing.rotations()))
}

impl Drawing {
    fn searched(neighbours: &Adjacency, watch: &mut impl Poll) -> Result<Self> {
        let order = neighbours.order();
        let (heights, entering, leaving) = (vec![NONE; order], vec![NONE; order], vec![Vec::new(); order]);
        let mut drawing = Self { edges: Vec::new(), heights, entering, leaving, conflicts: Vec::new() };
        for root in 0..order as u32 {
            let mut path = Vec::new();
            if drawing.heights[root as usize] == NONE {
                drawing.heights[root as usize] = 0;
                path.push((root, neighbours.of(root).iter()));
            }
            while let Some((tail, ends)) = path.last_mut() {
                watch.after_entries(1)?;
                let (tail, height) = (*tail, drawing.heights[*tail as usize]);
                let Some(&head) = ends.next() else {
                    path.pop();
                    drawing.pass_down(drawing.entering[tail as usize]);
                    continue;
                };
                match drawing.heights[head as usize] {
                    NONE => {
                        drawing.entering[head as usize] = drawing.add(tail, head, [height; 2]);
                        drawing.heights[head as usize] = height + 1;
                        path.push((head, neighbours.of(head).iter()));
                    }
                    lower if lower + 1 < height => {
                        let edge = drawing.add(tail, head, [lower, height]);
                        drawing.pass_down(edge);
                    }
                    _ => {}
                }
            }
        }
        Ok(drawing)
    }

    fn add(&mut self, tail: u32, head: u32, lowest: [u32; 2]) -> u32 {
        let own = self.edges.len() as u32;
        let (lowest_edge, reference) = (own, NONE);
        self.edges.push(Edge {
            tail,
            head,
            lowest,
            lowest_edge,
            reference,
            is_flipped: false,
            earlier_conflicts: 0,
        });
        self.leaving[tail as usize].push(own);
        own
    }

    /// Tells the tree edge below an edge how low that returns.
    fn pass_down(&mut self, edge: u32) {
        let Some(&Edge { tail, lowest, .. }) = self.edges.get(edge as usize) else { return };
        if let Some(below) = self.edges.get_mut(self.entering[tail as usize] as usize) {
            let (least, all) = (lowest[0].min(below.lowest[0]), lowest.into_iter().chain(below.lowest));
            below.lowest = [least, all.filter(|&height| height > least).min().unwrap_or(least)];
        }
    }

    /// Orders the edges out of each vertex by how deep they nest, times a sign.
    fn sort(&mut self, sign: impl Fn(&Edge) -> i64) {
        for (leaving, &height) in self.leaving.iter_mut().zip(&self.heights) {
            leaving.sort_by_key(|&edge| {
                let edge = &self.edges[edge as usize];
                sign(edge) * (2 * i64::from(edge.lowest[0]) + 1 + i64::from(edge.lowest[1] < height))
            });
        }
    }

    fn is_in_tree(&self, edge: u32) -> bool {
        self.entering[self.edges[edge as usize].head as usize] == edge
    }

    fn walk(&self) -> Vec<Visit> {
        let roots = self.leaving.iter().zip(&self.heights).filter(|(_, height)| **height == 0);
        let mut pending =
            Vec::from_iter(roots.flat_map(|(edges, _)| edges).rev().map(|&edge| Visit::Begin(edge)));
        let mut visits = Vec::new();
        while let Some(visit) = pending.pop() {
            if let Visit::Begin(edge) = visit {
                pending.push(Visit::End(edge));
                if self.is_in_tree(edge) {
                    let above = &self.leaving[self.edges[edge as usize].head as usize];
                    pending.extend(above.iter().rev().map(|&edge| Visit::Begin(edge)));
                }
            }
            visits.push(visit);
        }
        visits
    }

    fn low(&self, edge: u32) -> u32 {
        self.edges[edge as usize].lowest[0]
    }

    /// Returns whether the sides can still be chosen.
    fn constrain(&mut self, visit: Visit) -> bool {
        let edge = match visit {
            Visit::Begin(edge) => {
                self.edges[edge as usize].earlier_conflicts = self.conflicts.len();
                self.conflicts
                    .extend((!self.is_in_tree(edge)).then_some([NO_RUN, Run { low: edge, high: edge }]));
                return true;
            }
            Visit::End(edge) => edge,
        };
        if self.is_in_tree(edge) {
            self.drop_returns(edge);
        }
        let tail = self.edges[edge as usize].tail as usize;
        if self.low(edge) >= self.heights[tail] {
            return true;
        }
        let below = self.entering[tail];
        if self.leaving[tail][0] == edge {
            self.edges[below as usize].lowest_edge = self.edges[edge as usize].lowest_edge;
            return true;
        }
        self.merge_conflicts(edge, below)
    }

    /// Puts a lower run at the foot of another.
    fn append(&mut self, run: &mut Run, lower: Run) {
        if *run == NO_RUN {
            *run = lower;
        } else if lower != NO_RUN {
            (self.edges[run.low as usize].reference, run.low) = (lower.high, lower.low);
        }
    }

    /// The back edges above an edge take one side, and the earlier ones that they would cross the other.
    fn merge_conflicts(&mut self, edge: u32, below: u32) -> bool {
        let [mut left, mut right] = [NO_RUN; 2];
        for pair in self.conflicts.split_off(self.edges[edge as usize].earlier_conflicts).into_iter().rev() {
            let ([NO_RUN, own] | [own, NO_RUN]) = pair else { return false };
            if self.low(own.low) > self.low(below) {
                self.append(&mut right, own);
            } else {
                self.edges[own.low as usize].reference = self.edges[below as usize].lowest_edge;
            }
        }
        while let Some(&pair) = self.conflicts.last() {
            let [crossing, other] = match pair.map(|run| run != NO_RUN && self.low(run.high) > self.low(edge))
            {
                [true, true] => return false,
                [true, false] => pair,
                [false, true] => [pair[1], pair[0]],
                [false, false] => break,
            };
            self.conflicts.pop();
            self.append(&mut right, other);
            self.append(&mut left, crossing);
        }
        self.conflicts.extend(Some([left, right]).filter(|pair| *pair != [NO_RUN; 2]));
        true
    }

    /// Forgets the back edges that return to the tail of a tree edge, which takes the side of the highest left.
    fn drop_returns(&mut self, edge: u32) {
        let tail = self.edges[edge as usize].tail;
        let height = self.heights[tail as usize];
        while let Some(mut pair) = self.conflicts.pop() {
            if pair.iter().all(|&run| run == NO_RUN || self.low(run.low) == height) {
                self.edges.get_mut(pair[0].low as usize).into_iter().for_each(|low| low.is_flipped = true);
                continue;
            }
            for side in 0..2 {
                while let Some(high) =
                    self.edges.get(pair[side].high as usize).filter(|high| high.head == tail)
                {
                    pair[side].high = high.reference;
                }
                if pair[side].high == NONE && pair[side].low != NONE {
                    let low = &mut self.edges[pair[side].low as usize];
                    (low.reference, low.is_flipped, pair[side]) = (pair[1 - side].low, true, NO_RUN);
                }
            }
            self.conflicts.push(pair);
            if self.low(edge) < height {
                let highs = pair.into_iter().map(|run| run.high).filter(|&high| high != NONE);
                self.edges[edge as usize].reference =
                    highs.max_by_key(|&high| self.low(high)).unwrap_or(NONE);
            }
            return;
        }
    }

    /// Leaves each edge flipped if it lies on the left.
    fn settle_sides(&mut self) {
        for first in 0..self.edges.len() as u32 {
            let onward = |&edge: &u32| Some(self.edges[edge as usize].reference).filter(|&next| next != NONE);
            let mut is_flipped = false;
            for edge in Vec::from_iter(std::iter::successors(Some(first), onward)).into_iter().rev() {
                let edge = &mut self.edges[edge as usize];
                is_flipped ^= edge.is_flipped;
                (edge.is_flipped, edge.reference) = (is_flipped, NONE);
            }
        }
    }

    fn rotations(&self) -> Vec<Vec<u32>> {
        // For each tree edge, the tails of the back edges that return to its tail, on its right and left.
        let mut returns = vec![[Vec::new(), Vec::new()]; self.edges.len()];
        let mut followed = vec![NONE; self.heights.len()];
        for visit in self.walk() {
            let Visit::Begin(edge) = visit else { continue };
            let Edge { tail, head, is_flipped, .. } = self.edges[edge as usize];
            if self.is_in_tree(edge) {
                followed[tail as usize] = edge;
            } else {
                returns[followed[head as usize] as usize][usize::from(is_flipped)].push(tail);
            }
        }
        let around = |(&entering, leaving): (&u32, &Vec<u32>)| {
            let mut around = Vec::from_iter(self.edges.get(entering as usize).map(|edge| edge.tail));
            for &edge in leaving {
                let [right, left] = &returns[edge as usize];
                around.extend(
                    left.iter().rev().chain([&self.edges[edge as usize].head]).chain(right.iter().rev()),
                );
            }
            around
        };
        self.entering.iter().zip(&self.leaving).map(around).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::graph::Digraph;
    use crate::poll::Unwatched;

    fn drawn(order: usize, edges: &[(u32, u32)]) -> Option<Vec<Vec<u32>>> {
        let (tails, heads): (Vec<_>, Vec<_>) = edges.iter().copied().unzip();
        let graph =
            Digraph::from_edges(order, false, [&tails, &heads], None, &mut |_, _, _| {}, &mut Unwatched);
        rotations(graph.unwrap().forward(), &mut Unwatched).unwrap()
    }

    fn faces(rotations: &[Vec<u32>]) -> usize {
        let (mut seen, mut faces) = (HashSet::new(), 0);
        for mut arc in (0..).zip(rotations).flat_map(|(v, around)| around.iter().map(move |&end| (v, end))) {
            faces += usize::from(!seen.contains(&arc));
            while seen.insert(arc) {
                let around = &rotations[arc.1 as usize];
                arc = (
                    arc.1,
                    around[(around.iter().position(|&end| end == arc.0).unwrap() + 1) % around.len()],
                );
            }
        }
        faces
    }

    #[test]
    fn drawings_of_planar_graphs_obey_eulers_formula() {
        let mut rng = fastrand::Rng::with_seed(1);
        for case in 0..2000 {
            // A grid with some diagonals, in which the rows and the first column keep it connected.
            let (width, height, share) = (rng.u32(2..8), rng.u32(2..8), rng.f64());
            let mut names = Vec::from_iter(0..width * height);
            rng.shuffle(&mut names);
            let mut edges = Vec::new();
            for v in 0..width * height {
                let (has_right, has_below) = ((v + 1) % width != 0, v + width < width * height);
                edges.extend(has_right.then_some((v, v + 1)));
                edges.extend((has_below && (v % width == 0 || rng.f64() < share)).then_some((v, v + width)));
                let diagonal = if rng.bool() { (v, v + width + 1) } else { (v + 1, v + width) };
                edges.extend((has_right && has_below && rng.f64() < share).then_some(diagonal));
            }
            let edges = Vec::from_iter(edges.iter().map(|&(u, v)| (names[u as usize], names[v as usize])));
            assert_eq!(
                names.len() + faces(&drawn(names.len(), &edges).unwrap()),
                edges.len() + 2,
                "case {case}"
            );
        }
    }

    #[test]
    fn the_planar_graphs_on_six_labelled_vertices_are_as_many_as_published() {
        let pairs = Vec::from_iter((0..6).flat_map(|v| (0..v).map(move |u| (u, v))));
        let edges =
            |set: u32| Vec::from_iter((0..15).filter(|bit| set >> bit & 1 == 1).map(|bit| pairs[bit]));
        // OEIS A066537
        assert_eq!((0..1 << 15).filter(|&set| drawn(6, &edges(set)).is_some()).count(), 32071);
    }
}
