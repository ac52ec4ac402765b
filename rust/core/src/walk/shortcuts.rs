//! Keeps to the paths that can become isometric cycles.
//!
//! Such a cycle leads straight away from its root, turns, and leads straight back, so the turn settles its
//! length. After that, each vertex has to be half that length from those opposite to it.
//!
//! A lattice has exponentially many shortest paths, and hardly any lead to a turn that could work: the two
//! sides of a turn must be nearer to different neighbours of the root. One search from the root finds those turns,
//! with a bit for each neighbour.

use super::network::Network;
use crate::graph::{Adjacency, Ball, NONE};
use crate::poll::Unwatched;
use crate::query::Lengths;

/// The nanoseconds for each arc of a search from the root, and from another vertex.
const ROOT_ARC: usize = 6;
const ARC: usize = 2;

/// The distances that are kept, in all, and the fewest vertices that keep theirs.
const KEPT: (usize, usize) = (1 << 20, 16);

/// So many balls are kept by their centres. Fewer would often clash, and go by the place on the path.
const MANY: usize = 128;

/// A vertex with more ways in is taken to be a turn, and its pairs are not looked at.
const MOST_COMPARED: usize = 16;

/// The root's neighbours that are nearer to a vertex than the root is, and those that are no farther.
#[derive(Clone, Copy, Default)]
struct Sides {
    nearer: u64,
    no_farther: u64,
}

#[derive(Default)]
pub(super) struct Shortcuts {
    from_root: Ball,
    sides: Vec<Sides>,
    /// Whether a shortest path from the root can go on from each vertex to a turn.
    leads_to_turn: Vec<bool>,
    lengths: Lengths,
    /// Balls around other vertices, each with its centre and radius.
    balls: Vec<(u32, u32, Ball)>,
    /// The nanoseconds that have not been collected.
    pub work: usize,
}

impl Shortcuts {
    pub fn new(order: usize) -> Self {
        let balls = (0..(KEPT.0 / order.max(1)).max(KEPT.1).min(order)).map(|_| (NONE, 0, Ball::default()));
        Self {
            from_root: Ball::new(order),
            sides: vec![Sides::default(); order],
            leads_to_turn: vec![false; order],
            balls: balls.collect(),
            ..Self::default()
        }
    }

    /// Turns to the cycles through a root whose other vertices are from `floor` on.
    pub fn begin(&mut self, network: &Network, (root, floor): (u32, u32), lengths: Lengths) {
        let lists = &network.neighbours;
        self.lengths = lengths;
        self.work += ROOT_ARC * grow(&mut self.from_root, lists, root, lengths.max as u32 / 2);
        let Self { from_root: Ball { distance, vertices }, sides, leads_to_turn, .. } = self;
        let distance = |vertex: u32| distance[vertex as usize];
        vertices.iter().for_each(|&vertex| sides[vertex as usize] = Sides::default());
        let firsts =
            vertices[1..].iter().take_while(|&&first| distance(first) == 1).filter(|&&first| first >= floor);
        let has_bits = firsts.clone().count() <= u64::BITS as usize;
        firsts.zip(0..u64::BITS).for_each(|(&first, bit)| sides[first as usize].nearer = 1 << bit);
        for layer in vertices[1..].chunk_by(|&one, &other| distance(one) == distance(other)) {
            let at =
                |vertex: u32, depth: u32| lists.of(vertex).iter().filter(move |&&end| distance(end) == depth);
            for &vertex in layer {
                for &before in at(vertex, distance(vertex) - 1) {
                    let Sides { nearer, no_farther } = sides[before as usize];
                    sides[vertex as usize].nearer |= nearer;
                    sides[vertex as usize].no_farther |= no_farther;
                }
            }
            for &vertex in layer {
                let beside = at(vertex, distance(vertex))
                    .copied()
                    .chain([vertex])
                    .map(|end| sides[end as usize].nearer);
                sides[vertex as usize].no_farther |= beside.fold(0, |all, own| all | own);
            }
        }
        let mut ways_in = Vec::new();
        for &vertex in vertices[1..].iter().rev() {
            let (depth, own) = (distance(vertex), sides[vertex as usize]);
            let fits = |length: u32| lengths.contains(length as usize);
            let mut leads_on = !has_bits;
            ways_in.clear();
            for &end in lists.of(vertex).iter().filter(|&&end| end >= floor && distance(end) != NONE) {
                let other = sides[end as usize];
                match distance(end).cmp(&depth) {
                    std::cmp::Ordering::Less => ways_in.push(other),
                    std::cmp::Ordering::Equal => {
                        let are_apart = own.nearer & !other.nearer != 0 && other.nearer & !own.nearer != 0;
                        leads_on |= are_apart && fits(2 * depth + 1);
                    }
                    std::cmp::Ordering::Greater => leads_on |= leads_to_turn[end as usize],
                }
            }
            let are_apart = |one: &Sides, other: &Sides| {
                one.nearer & !other.no_farther != 0 && other.nearer & !one.no_farther != 0
            };
            let has_pair = || ways_in.iter().any(|one| ways_in.iter().any(|other| are_apart(one, other)));
            leads_to_turn[vertex as usize] = vertex >= floor
                && (leads_on || (fits(2 * depth) && (ways_in.len() > MOST_COMPARED || has_pair())));
        }
    }

    /// If a vertex may take the place `depth` of a path: the cycle's length, or zero before the turn. `length`
    /// is the same for the path so far, and `path` gives its vertices.
    pub fn admit(
        &mut self,
        network: &Network,
        vertex: u32,
        depth: u32,
        length: u32,
        path: impl Fn(u32) -> u32,
    ) -> Option<u32> {
        let distance = Some(self.from_root.distance[vertex as usize]).filter(|&distance| distance != NONE)?;
        if length == 0 && distance == depth {
            return self.leads_to_turn[vertex as usize].then_some(0);
        }
        let (length, lists) = (if length == 0 { depth + distance } else { length }, &network.neighbours);
        if depth + distance != length || !self.lengths.contains(length as usize) {
            return None;
        }
        let half = length / 2;
        for place in (depth - half - length % 2).max(1)..=depth - half {
            let opposite = path(place);
            // A shortcut leaves the cycle at a fork, and is noticed there.
            if lists.degree(opposite).max(lists.degree(vertex)) > 2 {
                let slot = if self.balls.len() >= MANY.min(lists.order()) { opposite } else { place }
                    as usize
                    % self.balls.len();
                let (centre, radius, ball) = &mut self.balls[slot];
                if *centre != opposite || *radius < half - 1 {
                    ball.distance.resize(lists.order(), NONE);
                    (*centre, *radius) = (opposite, half - 1);
                    self.work += ARC * grow(ball, lists, opposite, half - 1);
                }
                if ball.distance[vertex as usize] < half {
                    return None;
                }
            }
        }
        Some(length)
    }
}

fn grow(ball: &mut Ball, lists: &Adjacency, centre: u32, radius: u32) -> usize {
    ball.grow(lists, &[centre], (0, radius), |_, _| true, &mut Unwatched).expect("only polling fails")
}
