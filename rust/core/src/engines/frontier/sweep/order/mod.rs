//! Looks for an order of the vertices that keeps the frontier small.
//!
//! Breadth-first sweeps from a side find the rows of a lattice. Beam searches, of growing width,
//! polish the best order so far and look for others.

mod cut;

use hashbrown::HashSet;

pub(super) use cut::{Cut, Grain, StateEstimator};

use crate::error::Result;
use crate::graph::{Ball, Digraph, NONE};
use crate::run::{Poll, Watch};

/// The vertices far from each other that sweeps and searches start from.
const LANDMARKS: usize = 4;

/// The widest beam's cuts take no more words than this.
const MOST_WORDS: usize = 1 << 24;

/// Where a beam search looks for the next vertex.
#[derive(Clone, Copy)]
enum Candidates {
    /// Next to the frontier, from this vertex on.
    From(u32),
    /// Among so many of the first that the best order has left.
    Along(usize),
}

#[derive(Default)]
pub(super) struct OrderSearch {
    estimator: StateEstimator,
    /// The vertices that take turns. Those after them are fixed ends, which are there from the start.
    order: u32,
    landmarks: Vec<u32>,
    /// How many attempts have been made.
    attempts: usize,
    most_work: f64,
    pub best: Vec<u32>,
    /// The sum of the estimator's states over its turns.
    pub states: f64,
}

impl OrderSearch {
    /// Finds no order if a first one is so wide that measuring it takes over `most_work`.
    pub fn new(graph: &Digraph, order: u32, grain: Grain, most_work: f64, watch: &mut Watch) -> Result<Self> {
        let estimator = StateEstimator::new(graph, order, grain, watch)?;
        let best = (0..order).collect();
        let mut search = Self { estimator, order, most_work, best, states: f64::INFINITY, ..Self::default() };
        if order > 0 {
            search.add_landmark(watch)?;
            search.offer_sweep(search.landmarks.clone(), watch)?;
        }
        Ok(search)
    }

    pub fn work(&self) -> usize {
        self.estimator.work
    }

    /// Makes the next attempt. Returns whether any was left.
    pub fn improve(&mut self, watch: &mut Watch) -> Result<bool> {
        let Some(search) = self.attempts.checked_sub(LANDMARKS - 1) else {
            self.attempts += 1;
            self.add_landmark(watch)?;
            let (earlier, new) = (self.landmarks[..self.attempts].to_vec(), self.landmarks[self.attempts]);
            self.offer_sweep(vec![new], watch)?;
            for other in earlier {
                let side = self.side(other, new, watch)?;
                self.offer_sweep(side.iter().rev().copied().collect(), watch)?;
                self.offer_sweep(side, watch)?;
            }
            return Ok(true);
        };
        self.attempts += 1;
        let (width, landmark) = (1usize << (search / 4).min(30), self.landmarks[search / 4 % LANDMARKS]);
        if width * (self.order as usize + 100) > MOST_WORDS || width >> self.order.min(40) > 0 {
            return Ok(false);
        }
        let source = match search % 4 {
            0 => Candidates::From(landmark),
            1 => Candidates::From(self.best[self.best.len() - 1]),
            2 => Candidates::Along(24),
            _ => Candidates::Along(8),
        };
        if let Some(found) = self.search(source, width, watch)? {
            self.offer(found, watch)?;
        }
        Ok(true)
    }

    /// The sum of the estimator's states over some turns, or infinity if they are no better than the best.
    fn measure(&mut self, turns: &[u32], watch: &mut Watch) -> Result<f64> {
        let (mut cut, mut sum) = (self.start(), 0.0);
        for &vertex in turns {
            sum += self.estimator.states(&cut, vertex);
            if sum >= self.states || (self.states.is_infinite() && self.work() as f64 > self.most_work) {
                return Ok(f64::INFINITY);
            }
            self.estimator.add(&mut cut, vertex);
            watch.after_vertex(self.estimator.lists.degree(vertex) + cut.members().len())?;
        }
        Ok(sum)
    }

    fn start(&mut self) -> Cut {
        self.estimator.cut(self.order..self.estimator.lists.order() as u32)
    }

    /// Keeps an order, or its reverse, if it is the best so far.
    fn offer(&mut self, mut turns: Vec<u32>, watch: &mut Watch) -> Result<()> {
        for _ in 0..2 {
            let states = self.measure(&turns, watch)?;
            if states < self.states {
                (self.states, self.best) = (states, turns.clone());
            }
            turns.reverse();
        }
        Ok(())
    }

    fn distances(&mut self, centres: &[u32], watch: &mut Watch) -> Result<Vec<u32>> {
        let mut ball = Ball::new(self.estimator.lists.order());
        self.estimator.work +=
            2 * ball.grow(&self.estimator.lists, centres, (0, NONE), |_, _| true, watch)?;
        Ok(ball.distance)
    }

    /// The vertex farthest from the others, and of those the one with the fewest neighbours.
    fn add_landmark(&mut self, watch: &mut Watch) -> Result<()> {
        let distances =
            self.distances(&if self.landmarks.is_empty() { vec![0] } else { self.landmarks.clone() }, watch)?;
        let remoteness = |&v: &u32| (distances[v as usize].wrapping_add(1), !self.estimator.lists.degree(v));
        self.landmarks.extend((0..self.order).max_by_key(remoteness));
        Ok(())
    }

    /// A shortest path that keeps to vertices of few neighbours, as the side of a lattice does.
    fn side(&mut self, from: u32, to: u32, watch: &mut Watch) -> Result<Vec<u32>> {
        let (distances, lists) = (self.distances(&[to], watch)?, &self.estimator.lists);
        let onward = |&vertex: &u32| {
            let nearer =
                lists.of(vertex).iter().filter(|&&end| distances[end as usize] < distances[vertex as usize]);
            nearer.copied().min_by_key(|&end| lists.degree(end))
        };
        Ok(std::iter::successors(Some(from), onward).collect())
    }

    /// Cuthill and McKee's order, from several vertices.
    fn offer_sweep(&mut self, mut turns: Vec<u32>, watch: &mut Watch) -> Result<()> {
        let lists = &self.estimator.lists;
        let (mut seen, mut others) = (vec![false; lists.order()], 0..lists.order() as u32);
        turns.iter().for_each(|&vertex| seen[vertex as usize] = true);
        for next in 0..lists.order() {
            let mut is_new = |vertex: &u32| !std::mem::replace(&mut seen[*vertex as usize], true);
            if next == turns.len() {
                turns.extend(others.find(&mut is_new));
            }
            let known = turns.len();
            turns.extend(lists.of(turns[next]).iter().copied().filter(is_new));
            turns[known..].sort_by_key(|&vertex| lists.degree(vertex));
            watch.after_vertex(lists.degree(turns[next]))?;
        }
        self.estimator.work += 20 * lists.order() + 4 * lists.size();
        turns.retain(|&vertex| vertex < self.order);
        self.offer(turns, watch)
    }

    /// Keeps the `width` best cuts of each size. Gives up once none can beat the best order.
    fn search(&mut self, source: Candidates, width: usize, watch: &mut Watch) -> Result<Option<Vec<u32>>> {
        // Each cut has the sum of its states so far, and the first place in the best order that it lacks.
        let mut beam = vec![(self.start(), 0.0, 0)];
        let (mut trails, mut known) = (Vec::<Vec<(u32, u32)>>::new(), HashSet::new());
        let (mut candidates, mut children, ends) = (Vec::new(), Vec::new(), self.order..);
        for turn in 0..self.order {
            children.clear();
            for (parent, (cut, sum, lacking)) in (0..).zip(&mut beam) {
                let before = self.estimator.work;
                *lacking += self.best[*lacking..].iter().take_while(|&&vertex| cut.has(vertex)).count();
                let left = self.best[*lacking..].iter().copied().filter(|&vertex| !cut.has(vertex));
                candidates.clear();
                match source {
                    Candidates::From(start) if turn == 0 => candidates.push(start),
                    Candidates::From(_) => {
                        let members = cut.members().filter(|member| !ends.contains(member));
                        let neighbours = members.flat_map(|member| self.estimator.lists.of(member));
                        candidates.extend(neighbours.filter(|&&v| !cut.has(v)));
                        self.estimator.work += 10 * candidates.len();
                        candidates.sort_unstable();
                        candidates.dedup();
                        candidates.extend(left.take(usize::from(candidates.is_empty())));
                    }
                    Candidates::Along(window) => candidates.extend(left.take(window)),
                }
                for &vertex in &candidates {
                    let states = self.estimator.states(cut, vertex);
                    if *sum + states < self.states {
                        let rank = states + *sum / f64::from(turn + 1);
                        let code = cut.code ^ self.estimator.codes[vertex as usize];
                        children.push((rank, code, parent, vertex, *sum + states));
                    }
                }
                self.estimator.work += 200 + 40 * candidates.len() + self.order as usize / 100;
                watch.tick(self.estimator.work - before)?;
            }
            children.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            known.clear();
            let (mut next, mut trail) = (Vec::new(), Vec::new());
            let distinct = children.iter().filter(|child| known.insert(child.1));
            for &(_, _, parent, vertex, sum) in distinct.take(width) {
                let (mut cut, _, lacking) = beam[parent as usize].clone();
                self.estimator.add(&mut cut, vertex);
                next.push((cut, sum, lacking));
                trail.push((parent, vertex));
            }
            if next.is_empty() {
                return Ok(None);
            }
            beam = next;
            trails.push(trail);
        }
        let backwards = trails.iter().rev().scan(0, |place, trail| {
            let (parent, vertex) = trail[*place];
            *place = parent as usize;
            Some(vertex)
        });
        Ok(Some(backwards.collect()))
    }
}
