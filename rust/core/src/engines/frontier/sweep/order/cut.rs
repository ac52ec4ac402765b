//! A rough measure of the states that a set of vertices leaves, for comparing orders.

use fastrand::Rng;

use crate::engines::frontier::circuit::Circuit;
use crate::engines::frontier::sweep::steps::MOST_CLASSES;
use crate::engines::frontier::sweep::twins::views;
use crate::error::Result;
use crate::graph::{Adjacency, Digraph};
use crate::part::{Part, Wanted};
use crate::run::Watch;

const BUCKETS: usize = 1024;

/// What the states of a sweep tell apart.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Grain {
    /// Ends with different later arcs.
    #[default]
    Classes,
    /// The ends of different vertices.
    Vertices,
    /// The same, and every pairing of them is there whether it occurs or not.
    Patterns,
}

impl Grain {
    /// Ends have to be told apart where their arcs are credited.
    pub fn of(part: &Part, circuit: &Circuit, is_ranked: bool) -> Self {
        match part.wanted {
            _ if is_ranked => Self::Patterns,
            Wanted::Arcs(_) if circuit.is_shared => Self::Vertices,
            _ => Self::Classes,
        }
    }
}

/// A vertex that has had its turn, and still has neighbours that have not.
#[derive(Clone, Copy)]
struct FrontierVertex {
    vertex: u32,
    waiting: u32,
    /// The same for members with the same arcs to and from their waiting neighbours.
    code: u64,
}

#[derive(Clone)]
pub struct Cut {
    done: Vec<u64>,
    members: Vec<FrontierVertex>,
    /// The same for cuts of the same vertices.
    pub code: u64,
}

impl Cut {
    pub fn has(&self, vertex: u32) -> bool {
        self.done[vertex as usize / 64] >> (vertex % 64) & 1 == 1
    }

    /// Whether a sweep could go on from here with so many classes.
    pub fn has_room_for(&self, classes: usize) -> bool {
        classes < MOST_CLASSES && self.members.len() < 16 * MOST_CLASSES
    }

    /// Each member, with its number of waiting neighbours.
    pub fn waiting(&self) -> impl Iterator<Item = (u32, u32)> {
        self.members.iter().map(|member| (member.vertex, member.waiting))
    }

    pub fn members(&self) -> impl ExactSizeIterator<Item = u32> {
        self.members.iter().map(|member| member.vertex)
    }
}

#[derive(Default)]
pub struct StateEstimator {
    /// Neighbours in either direction.
    pub lists: Adjacency,
    pub codes: Vec<u64>,
    /// For each arc of `lists`, how its vertex sees the far end, and how that sees the vertex.
    views: Vec<[u64; 2]>,
    /// The vertices from here on are fixed ends.
    first_end: u32,
    grain: Grain,
    /// About the nanoseconds spent so far.
    pub work: usize,
    /// For each vertex, the last look at which it was a neighbour, and its view of the vertex.
    near: Vec<(usize, u64)>,
    /// By code: the last look that saw it, the code, and how often.
    seen: Vec<(usize, u64, u32)>,
    looks: usize,
}

impl StateEstimator {
    pub fn new(graph: &Digraph, first_end: u32, grain: Grain, watch: &mut Watch) -> Result<Self> {
        let lists = graph.weak();
        let (order, mut rng) = (lists.order(), Rng::with_seed(1));
        let codes = Vec::from_iter((0..order).map(|_| rng.u64(..)));
        let views = views(graph, &lists, &codes, watch)?;
        let near = vec![(0, 0); order];
        Ok(Self {
            lists,
            codes,
            views,
            first_end,
            grain,
            near,
            seen: vec![(0, 0, 0); BUCKETS],
            ..Self::default()
        })
    }

    pub fn cut(&mut self, vertices: impl Iterator<Item = u32>) -> Cut {
        let mut cut = Cut { done: vec![0; self.codes.len().div_ceil(64)], members: Vec::new(), code: 0 };
        vertices.for_each(|vertex| self.add(&mut cut, vertex));
        cut
    }

    fn look(&mut self, cut: &Cut, vertex: u32) -> FrontierVertex {
        let code = if self.grain == Grain::Classes { 0 } else { self.codes[vertex as usize].rotate_left(32) };
        let mut own = FrontierVertex { vertex, waiting: 0, code };
        self.looks += 1;
        let views = &self.views[self.lists.arcs(vertex)];
        for (&end, &[outward, inward]) in self.lists.of(vertex).iter().zip(views) {
            self.near[end as usize] = (self.looks, inward);
            if !cut.has(end) {
                (own.waiting, own.code) = (own.waiting + 1, own.code ^ outward);
            }
        }
        self.work += 20 + 2 * self.lists.degree(vertex) + 4 * cut.members.len();
        own
    }

    /// A member, once the vertex that was last looked at has had its turn.
    fn after(&self, member: FrontierVertex) -> FrontierVertex {
        let (look, view) = self.near[member.vertex as usize];
        let (is_near, code) = (look == self.looks, if look == self.looks { view } else { 0 });
        FrontierVertex { waiting: member.waiting - u32::from(is_near), code: member.code ^ code, ..member }
    }

    pub fn add(&mut self, cut: &mut Cut, vertex: u32) {
        let own = self.look(cut, vertex);
        cut.members.iter_mut().for_each(|member| *member = self.after(*member));
        cut.members.push(own);
        cut.members.retain(|member| member.waiting > 0);
        cut.done[vertex as usize / 64] |= 1 << (vertex % 64);
        cut.code ^= self.codes[vertex as usize];
    }

    /// About the states after one more vertex, or infinity if there would be too many classes.
    pub fn states(&mut self, cut: &Cut, vertex: u32) -> f64 {
        let (states, classes) = self.measure(cut, vertex);
        if cut.has_room_for(classes) { states } else { f64::INFINITY }
    }

    /// Those states however many they are, and the classes.
    ///
    /// A member with one waiting neighbour has no end, or one that is the first or second of its
    /// fragment. With more it may also be a lone vertex. A twin adds far less than a stranger.
    pub fn measure(&mut self, cut: &Cut, vertex: u32) -> (f64, usize) {
        let (own, mut states, mut classes) = (self.look(cut, vertex), 1.0, 0);
        for place in 0..=cut.members.len() {
            let FrontierVertex { vertex, waiting, code } =
                cut.members.get(place).map_or(own, |&member| self.after(member));
            let seen = &mut self.seen[code as usize % BUCKETS];
            let twins = if (seen.0, seen.1) == (self.looks, code) { seen.2 } else { 0 };
            *seen = (self.looks, code, twins + 1);
            classes += usize::from(twins == 0 && waiting > 0);
            states *= match (waiting, twins) {
                (0, _) | (1, 2..) => 1.0,
                _ if vertex >= self.first_end => 1.5,
                _ if self.grain == Grain::Patterns => {
                    let has_links = self.lists.degree(vertex) > waiting as usize;
                    f64::from(1 + 2 * u8::from(has_links) + u8::from(waiting > 1))
                }
                (1, 0) => 3.0,
                (1, 1) => 1.5,
                (2, 0) => 4.2,
                (_, 0) => 5.0,
                (_, twins) => 1.0 + f64::from(waiting.min(4)) / f64::from(twins + 1),
            };
        }
        (states.min(f64::MAX.sqrt()), classes)
    }
}
