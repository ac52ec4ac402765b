//! The small graphs that a walk becomes when some of its vertices are glued together.

use crate::bits::ones;

/// No pattern has more.
pub const MOST_VERTICES: usize = 12;

/// Some of a pattern's vertices, one to a bit.
pub type Set = u16;

pub fn members(set: Set) -> impl Iterator<Item = usize> + Clone {
    ones(set.into())
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pattern {
    pub order: usize,
    /// How often each arc is walked. An undirected edge has its number in both directions.
    pub arcs: [[u8; MOST_VERTICES]; MOST_VERTICES],
    /// The vertices whose images choose the cell of the tally.
    pub ends: [Option<usize>; 2],
}

impl Pattern {
    /// Each vertex's neighbours in either direction.
    pub fn neighbours(&self) -> [Set; MOST_VERTICES] {
        let mut neighbours = [0; MOST_VERTICES];
        for u in 0..self.order {
            for v in (0..self.order).filter(|&v| self.arcs[u][v] > 0) {
                neighbours[u] |= 1 << v;
                neighbours[v] |= 1 << u;
            }
        }
        neighbours
    }

    /// Whether it has two opposite arcs.
    pub fn has_returns(&self) -> bool {
        (0..self.order).any(|u| (0..u).any(|v| self.arcs[u][v] > 0 && self.arcs[v][u] > 0))
    }

    /// The same pattern, numbered by its shape: colours are refined, and a tie is broken at will. If
    /// `is_mirrored`, the ends may change places. Two numberings of one shape would only cost time.
    pub fn canonical(&self, is_mirrored: bool) -> Self {
        let (order, neighbours) = (self.order, self.neighbours());
        let mut colours = [0; MOST_VERTICES];
        for (side, end) in (1..).zip(self.ends) {
            end.inspect(|&end| colours[end] = if is_mirrored { 1 } else { side });
        }
        let mut sorted: [usize; MOST_VERTICES] = std::array::from_fn(|vertex| vertex);
        let mut classes = 0;
        while classes < order {
            let before = colours;
            for u in 0..order {
                let seen = |v: usize| {
                    mix(before[v] ^ (u64::from(self.arcs[u][v]) << 8 | u64::from(self.arcs[v][u])) << 8)
                };
                colours[u] = mix(members(neighbours[u]).map(seen).fold(before[u], u64::wrapping_add));
            }
            sorted[..order].sort_unstable_by_key(|&vertex| (colours[vertex], vertex));
            let mut ties = sorted[..order].windows(2).filter(|pair| colours[pair[0]] == colours[pair[1]]);
            let now = order - ties.clone().count();
            if std::mem::replace(&mut classes, now) >= now
                && let Some(&[vertex, _]) = ties.next()
            {
                colours[vertex] = !colours[vertex];
            }
        }
        let mut renamed = Self { order, ..Self::default() };
        for u in 0..order {
            for v in 0..order {
                renamed.arcs[u][v] = self.arcs[sorted[u]][sorted[v]];
            }
        }
        renamed.ends = self.ends.map(|end| sorted.iter().position(|&vertex| Some(vertex) == end));
        if is_mirrored {
            renamed.ends.sort_unstable();
        }
        renamed
    }
}

/// The finaliser of SplitMix64. Checkpoints depend on the numbering, so no library's hash will do.
fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

/// The vertices `within` a set that can be reached from those of `seeds`, which lie in it.
pub fn reach(neighbours: &[Set; MOST_VERTICES], seeds: Set, within: Set) -> Set {
    let (mut reached, mut rim) = (seeds, seeds);
    while rim != 0 {
        rim = around(neighbours, rim) & within & !reached;
        reached |= rim;
    }
    reached
}

/// The neighbours of the members of a set.
pub fn around(neighbours: &[Set; MOST_VERTICES], set: Set) -> Set {
    members(set).fold(0, |all, vertex| all | neighbours[vertex])
}

/// The connected components of the subgraph on a set.
pub fn components(neighbours: [Set; MOST_VERTICES], mut set: Set) -> impl Iterator<Item = Set> {
    std::iter::from_fn(move || {
        let component = reach(&neighbours, 1 << members(set).next()?, set);
        set &= !component;
        Some(component)
    })
}

/// Each vertex's distance from `centre`.
pub fn distances(neighbours: &[Set; MOST_VERTICES], centre: usize) -> [usize; MOST_VERTICES] {
    let mut distances = [0; MOST_VERTICES];
    let (mut reached, mut rim): (Set, Set) = (1 << centre, 1 << centre);
    for distance in 1..MOST_VERTICES {
        rim = around(neighbours, rim) & !reached;
        reached |= rim;
        members(rim).for_each(|vertex| distances[vertex] = distance);
    }
    distances
}
