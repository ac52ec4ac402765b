//! Turns the sum over all maps from one pattern into products of matrices and panels.
//!
//! With its pins fixed, a piece of the pattern that hangs on one vertex or one edge is the same for all
//! their values, and is stored beforehand. What is left has to be a forest. Each tree is summed from its
//! leaves inwards, towards the vertex that needs the least work which no other term has done.

use super::node::{Facing, Id, Matrix, Nodes, Op, Pin, Rows, Source};
use crate::engines::algebra::terms::pattern::{
    MOST_VERTICES, Pattern, Set, around, components, distances, members,
};

/// A pattern's edges and vertices, with what they have come to stand for.
#[derive(Clone)]
pub struct Network {
    neighbours: [Set; MOST_VERTICES],
    links: [[Matrix; MOST_VERTICES]; MOST_VERTICES],
    loads: [Option<Id>; MOST_VERTICES],
    vertices: Set,
}

impl Network {
    pub fn new(pattern: &Pattern, is_directed: bool) -> Self {
        let link = |u: usize, v: usize| {
            let (there, back) = (pattern.arcs[u][v], if is_directed { pattern.arcs[v][u] } else { 0 });
            let facing = match there.cmp(&back) {
                order if order.is_eq() || !is_directed => Facing::Symmetric,
                order if order.is_gt() => Facing::Ahead,
                _ => Facing::Transposed,
            };
            Matrix { source: Source::Weights(there.max(back), there.min(back)), facing }
        };
        Self {
            neighbours: pattern.neighbours(),
            links: std::array::from_fn(|u| std::array::from_fn(|v| link(u, v))),
            loads: [None; MOST_VERTICES],
            vertices: (1 << pattern.order) - 1,
        }
    }

    /// A piece, and the vertices that it hangs on without their loads.
    fn piece(&self, inner: Set, hinges: Set) -> Self {
        let mut piece = self.clone();
        piece.remove(self.vertices & !(inner | hinges));
        members(hinges).for_each(|hinge| piece.loads[hinge] = None);
        piece
    }

    fn remove(&mut self, set: Set) {
        self.vertices &= !set;
        self.neighbours.iter_mut().for_each(|neighbours| *neighbours &= !set);
    }
}

/// A pattern's sum is the product of all these factors.
pub struct Factors {
    /// Those with one row.
    pub summed: Vec<Id>,
    /// Those with rows for the vertex that was to be kept.
    pub kept: Vec<Id>,
    pub rows: Rows,
    /// The farthest that a vertex is from the first pin.
    pub radius: usize,
}

#[derive(Default)]
pub struct Contractor {
    pub nodes: Nodes,
    /// Whether a term or a stored value needs each node. The others have only been considered.
    is_used: Vec<bool>,
}

impl Contractor {
    /// Sums over all vertices but the `pins` and the one to be `kept`, if those pins are enough.
    pub fn contract(&mut self, mut network: Network, pins: &[usize], kept: Option<usize>) -> Option<Factors> {
        let pinned = pins.iter().fold(0, |set, pin| set | 1 << pin);
        let kept_set = kept.map_or(0, |vertex| 1 << vertex);
        self.load_pins(&mut network, pinned, kept_set)?;
        self.absorb_pieces(&mut network, pinned, kept_set)?;
        let free = network.vertices & !pinned;
        let arcs: u32 = members(free).map(|vertex| (network.neighbours[vertex] & free).count_ones()).sum();
        if arcs / 2 + components(network.neighbours, free).count() as u32 != free.count_ones() {
            return None;
        }
        let distances = distances(&network.neighbours, pins[0]);
        let forest = Forest { network: &network, pins, free };
        let mut factors = Factors {
            summed: forest.factors_of_pins(&mut self.nodes),
            kept: Vec::new(),
            rows: kept.map_or(Rows::One, |vertex| forest.rows(vertex)),
            radius: members(network.vertices).map(|vertex| distances[vertex]).fold(0, usize::max),
        };
        for tree in components(network.neighbours, free) {
            if let Some(vertex) = kept.filter(|vertex| tree >> vertex & 1 == 1) {
                factors.kept = forest.factors(vertex, None, &mut self.nodes);
                continue;
            }
            let sums = Vec::from_iter(members(tree).map(|root| forest.sum(root, &mut self.nodes)));
            factors.summed.extend(sums.into_iter().min_by_key(|&sum| self.price(sum)));
        }
        Some(factors)
    }

    /// Notes that a value will be worked out, so that others may have it for nothing.
    pub fn adopt(&mut self, id: Id) {
        self.is_used.resize(self.nodes.list.len(), false);
        if !std::mem::replace(&mut self.is_used[id], true) {
            let op = self.nodes.list[id].op;
            op.inputs().chain(op.stored()).for_each(|input| self.adopt(input));
        }
    }

    /// About the work that a value would add.
    fn price(&self, id: Id) -> usize {
        let (mut pending, mut seen, mut price) = (vec![id], Vec::new(), 0);
        let is_used = |id: Id| self.is_used.get(id) == Some(&true);
        while let Some(id) = pending.pop() {
            if is_used(id) || seen.contains(&id) {
                continue;
            }
            let node = self.nodes.list[id];
            let size = |rows: Rows| if rows == Rows::Near { 4 } else { 6 };
            let wider = || node.op.widened().and_then(|wider| self.nodes.find(wider));
            price += match node.op {
                Op::Product(_, input, rows) if node.has_lanes && !wider().is_some_and(is_used) => {
                    size(rows) * size(self.nodes.list[input].rows)
                }
                Op::Times(..) | Op::Dot(..) | Op::Row(..) if node.has_lanes && node.rows != Rows::One => 3,
                _ => 1,
            };
            seen.push(id);
            pending.extend(node.op.inputs().chain(node.op.stored()));
        }
        price
    }

    /// Takes out what hangs on a single pin, unless summing that is the work at hand.
    fn load_pins(&mut self, network: &mut Network, pinned: Set, kept: Set) -> Option<()> {
        for piece in
            components(network.neighbours, network.vertices & !pinned).filter(|piece| piece & kept == 0)
        {
            let hinges = around(&network.neighbours, piece) & pinned;
            let pin = members(hinges).next()?;
            let is_bridged = (network.neighbours[pin] & piece).count_ones() == 1;
            if hinges.count_ones() == 1 && (is_bridged || pinned != hinges) {
                self.absorb_at_vertex(network, piece, pin)?;
            }
        }
        Some(())
    }

    /// Takes out the pieces that touch no pin and hang on one vertex or one edge, the largest first.
    fn absorb_pieces(&mut self, network: &mut Network, pinned: Set, kept: Set) -> Option<()> {
        loop {
            let (neighbours, free) = (network.neighbours, network.vertices & !pinned);
            let tied = around(&neighbours, pinned) | kept;
            let mut largest: (Set, [usize; 2]) = (0, [0; 2]);
            for u in members(free) {
                for v in members((neighbours[u] | 1 << u) & free).filter(|&v| v >= u) {
                    let hinges = 1 << u | 1 << v;
                    let mut pieces = components(neighbours, free & !hinges)
                        .filter(|&piece| piece & tied == 0 && around(&neighbours, piece) & hinges == hinges);
                    let piece = if u == v { pieces.next().unwrap_or(0) } else { pieces.sum() };
                    if piece.count_ones() > largest.0.count_ones() {
                        largest = (piece, [u, v]);
                    }
                }
            }
            match largest {
                (0, _) => return Some(()),
                (piece, [u, v]) if u == v => self.absorb_at_vertex(network, piece, u)?,
                (piece, ends) => self.absorb_at_edge(network, piece, ends)?,
            }
        }
    }

    fn absorb_at_vertex(&mut self, network: &mut Network, piece: Set, hinge: usize) -> Option<()> {
        let mut own = network.piece(piece, 1 << hinge);
        let vector = if let [next] = Vec::from_iter(members(own.neighbours[hinge]))[..] {
            own.remove(1 << hinge);
            for beyond in components(own.neighbours, piece & !(1 << next)) {
                self.absorb_at_vertex(&mut own, beyond, next)?;
            }
            let load = self.nodes.times(Vec::from_iter(own.loads[next]), Rows::All);
            self.nodes.make(Op::Product(own.links[hinge][next], load, Rows::All))
        } else {
            let summed = self.contract(own, &[hinge], None)?.summed;
            let value = self.nodes.times(summed, Rows::One);
            self.nodes.make(Op::Stored(value))
        };
        let loads = Vec::from_iter(network.loads[hinge].into_iter().chain([vector]));
        network.loads[hinge] = Some(self.nodes.times(loads, Rows::All));
        network.remove(piece);
        Some(())
    }

    fn absorb_at_edge(&mut self, network: &mut Network, piece: Set, [u, v]: [usize; 2]) -> Option<()> {
        let own = network.piece(piece, 1 << u | 1 << v);
        let [ahead, back] = [[u, v], [v, u]].map(|[pin, kept]| {
            let factors = self.contract(own.clone(), &[pin], Some(kept))?;
            Some(self.nodes.times([factors.kept, factors.summed].concat(), Rows::Near))
        });
        let facing = if ahead == back { Facing::Symmetric } else { Facing::Ahead };
        let ways = [ahead.map(|value| (value, facing)), back.map(|value| (value, Facing::Transposed))];
        let (value, facing) = ways.into_iter().flatten().min_by_key(|&(value, _)| self.price(value))?;
        network.links[u][v] = Matrix { source: Source::Stored(value), facing };
        network.links[v][u] = network.links[u][v].transposed();
        network.remove(piece);
        Some(())
    }
}

/// A network whose `free` vertices have no cycle among them.
struct Forest<'a> {
    network: &'a Network,
    pins: &'a [usize],
    free: Set,
}

impl Forest<'_> {
    fn rows(&self, vertex: usize) -> Rows {
        if self.network.neighbours[self.pins[0]] >> vertex & 1 == 1 { Rows::Near } else { Rows::Far }
    }

    fn pin(&self, depth: usize) -> Pin {
        Pin { depth, is_last: depth + 1 == self.pins.len() }
    }

    /// The rows that the pins before a depth have for a vertex.
    fn ties(&self, vertex: usize, depth: usize, nodes: &mut Nodes) -> Vec<Id> {
        let Network { neighbours, links, .. } = self.network;
        let tied = (0..depth).filter(|&depth| neighbours[self.pins[depth]] >> vertex & 1 == 1);
        let row = |depth| Op::Row(self.pin(depth), links[self.pins[depth]][vertex], self.rows(vertex));
        tied.map(|depth| nodes.make(row(depth))).collect()
    }

    /// The pins' own loads, and the links among them.
    fn factors_of_pins(&self, nodes: &mut Nodes) -> Vec<Id> {
        let mut factors = Vec::new();
        for (depth, &vertex) in self.pins.iter().enumerate() {
            let values = self.ties(vertex, depth, nodes).into_iter().chain(self.network.loads[vertex]);
            factors.extend(values.map(|value| nodes.make(Op::At(self.pin(depth), value))));
        }
        factors
    }

    /// All that a vertex is multiplied by, but for the branch of its `parent`.
    fn factors(&self, vertex: usize, parent: Option<usize>, nodes: &mut Nodes) -> Vec<Id> {
        let (network, rows) = (self.network, self.rows(vertex));
        let mut factors = self.ties(vertex, self.pins.len(), nodes);
        factors.extend(network.loads[vertex].map(|load| nodes.make(Op::Take(load, rows))));
        for child in members(network.neighbours[vertex] & self.free).filter(|&child| Some(child) != parent) {
            let inner = self.factors(child, Some(vertex), nodes);
            let branch = nodes.times(inner, self.rows(child));
            factors.push(nodes.make(Op::Product(network.links[vertex][child], branch, rows)));
        }
        factors
    }

    fn sum(&self, root: usize, nodes: &mut Nodes) -> Id {
        let factors = self.factors(root, None, nodes);
        let [a, b] = nodes.two_factors(factors, self.rows(root));
        nodes.make(Op::Dot(a, b))
    }
}
