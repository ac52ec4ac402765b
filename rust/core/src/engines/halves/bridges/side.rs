//! The half-paths from one fixed end. Only their stems are held, which are one arc shorter.

use super::half::Half;
use crate::error::Result;
use crate::graph::Adjacency;
use crate::memory;
use crate::ring::Number;
use crate::run::{Poll, Watch};

/// Some half-paths: a stem, and the vertices by which it may go on.
pub type Branches<'a> = (&'a Half, &'a [u32]);

/// The half-paths of one depth, which are the stems of the next.
struct Stems {
    halves: Vec<Half>,
    /// For each vertex, the places of those that have it, and of those that end there.
    having: Adjacency,
    ending: Adjacency,
}

pub struct Side {
    /// The arcs that lead away from the fixed end, which is vertex zero. None returns to it.
    pub lists: Adjacency,
    /// A row of bits for each list.
    matrix: Vec<u64>,
    /// The greatest depth at which each vertex is of use.
    latest: Vec<u32>,
    /// By their depth.
    stems: Vec<Stems>,
}

impl Side {
    pub fn new(lists: Adjacency, latest: Vec<u32>) -> Result<Self> {
        let words = lists.order().div_ceil(64);
        let mut matrix: Vec<u64> = memory::zeroed(words * lists.order())?;
        for (vertex, end, _) in lists.triples() {
            matrix[vertex as usize * words + end as usize / 64] |= 1 << (end % 64);
        }
        Ok(Self { lists, matrix, latest, stems: Vec::new() })
    }

    /// That of the longest half-paths which it has the stems of.
    pub fn depth(&self) -> usize {
        self.stems.len()
    }

    /// No fewer than there are of those.
    pub fn size(&self) -> usize {
        let offspring = |stems: &Stems| {
            let vertices = 0..self.lists.order() as u32;
            vertices.map(|vertex| stems.ending.degree(vertex) * self.lists.degree(vertex)).sum()
        };
        self.stems.last().map_or(1, offspring)
    }

    /// Makes the longest half-paths the stems of longer ones.
    pub fn deepen(&mut self, watch: &mut Watch) -> Result<()> {
        let (mut halves, order) = (Vec::new(), self.lists.order());
        if self.size().saturating_mul(self.depth()) > u32::MAX as usize {
            return Err(memory::refused());
        }
        memory::reserve_exact(&mut halves, self.size())?;
        self.all(self.depth(), usize::MAX, &mut halves, watch, |_, _| Ok(()))?;
        let places = halves.iter().zip(0..);
        let members = places.clone().flat_map(|(half, place)| {
            half.open().iter().map(move |&vertex| (u32::from(vertex), place, &Number::ONE))
        });
        let having = Adjacency::grouped(order, false, members, watch)?;
        let ends = places.map(|(half, place)| (u32::from(half.end), place, &Number::ONE));
        let ending = Adjacency::grouped(order, false, ends, watch)?;
        self.stems.push(Stems { halves, having, ending });
        Ok(())
    }

    /// Shows all half-paths of a depth, about `room` at a time. The last of them stay in `slice`.
    pub fn all(
        &self,
        depth: usize,
        room: usize,
        slice: &mut Vec<Half>,
        watch: &mut Watch,
        mut visit: impl FnMut(&[Half], &mut Watch) -> Result<()>,
    ) -> Result<()> {
        let Some(stems) = depth.checked_sub(1).map(|shorter| &self.stems[shorter].halves) else {
            *slice = vec![Half::default()];
            return visit(slice, watch);
        };
        let mut branches = stems.iter().map(|stem| (stem, self.lists.of(stem.end.into()))).peekable();
        while branches.peek().is_some() {
            self.fill(slice, &mut branches, room, watch)?;
            visit(slice, watch)?;
        }
        Ok(())
    }

    /// The half-paths of a depth that have a `vertex`. The other side's lists lead `back` from it.
    pub fn through<'a>(
        &'a self,
        depth: usize,
        vertex: &'a u32,
        back: &'a Adjacency,
    ) -> impl Iterator<Item = Branches<'a>> + Clone {
        let from_fixed_end = self.follows(0)(*vertex as u16).then_some(0);
        let before = back.of(*vertex).iter().copied().chain(from_fixed_end);
        let stems = depth.checked_sub(1).map(|shorter| &self.stems[shorter]);
        stems.into_iter().flat_map(move |Stems { halves, having, ending }| {
            let stem = |&place: &u32| &halves[place as usize];
            let passing = having.of(*vertex).iter().map(stem);
            let arriving = before.clone().flat_map(|end| ending.of(end)).map(stem);
            let onward = passing.map(|stem| (stem, self.lists.of(stem.end.into())));
            onward.chain(arriving.map(|stem| (stem, std::slice::from_ref(vertex))))
        })
    }

    /// Replaces a `slice` with the next half-paths, and stops once it has `room` or more.
    pub fn fill<'a>(
        &self,
        slice: &mut Vec<Half>,
        branches: &mut impl Iterator<Item = Branches<'a>>,
        room: usize,
        watch: &mut Watch,
    ) -> Result<()> {
        slice.clear();
        for (stem, ends) in branches {
            let depth = stem.open().len() + 1;
            let is_free = |&&end: &&u32| self.latest[end as usize] as usize >= depth && !stem.has(end as u16);
            memory::reserve(slice, ends.len())?;
            slice
                .extend(ends.iter().filter(is_free).map(|&end| stem.extended(end as u16, self.follows(end))));
            watch.after_steps(4 + 4 * ends.len())?;
            if slice.len() >= room {
                break;
            }
        }
        Ok(())
    }

    /// Tells which vertices one has an arc to.
    #[inline(always)]
    fn follows(&self, vertex: u32) -> impl Fn(u16) -> bool {
        let words = self.lists.order().div_ceil(64);
        let row = &self.matrix[vertex as usize * words..][..words];
        move |end| row[usize::from(end) / 64] >> (end % 64) & 1 == 1
    }
}
