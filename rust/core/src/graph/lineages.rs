//! Up to 64 simple paths that grow side by side, branching and dying as a sample is drawn again.

/// The most paths, one to a bit.
pub(crate) const MOST_LINEAGES: usize = 64;

/// The last vertex of a sampled path, and the paths that it stands for.
#[derive(Clone, Copy)]
pub(crate) struct Arrival<T = f64> {
    pub vertex: u32,
    pub paths: T,
    slot: usize,
}

impl<T> Arrival<T> {
    pub fn first(vertex: u32, paths: T) -> Self {
        Self { vertex, paths, slot: 0 }
    }

    pub fn child(&self, vertex: u32, paths: T) -> Self {
        Self { vertex, paths, slot: self.slot }
    }
}

#[derive(Default)]
pub(crate) struct Lineages {
    /// For each vertex, the slots whose path has it.
    on_path: Vec<u64>,
    /// Each slot's vertices, with a number that tells where two paths are the same so far.
    paths: Vec<Vec<(u32, usize)>>,
}

impl Lineages {
    pub fn new(order: usize) -> Self {
        Self { on_path: vec![0; order], paths: vec![Vec::new(); MOST_LINEAGES] }
    }

    #[inline(always)]
    pub fn is_free<T>(&self, arrival: &Arrival<T>, vertex: u32) -> bool {
        self.on_path[vertex as usize] >> arrival.slot & 1 == 0
    }

    /// Gives each arrival a slot of its own, and adds its vertex to that slot's path. Siblings must
    /// stand side by side.
    pub fn extend<T>(&mut self, arrivals: &mut [Arrival<T>], depth: usize) {
        let mut taken = arrivals.iter().fold(0u64, |taken, arrival| taken | 1 << arrival.slot);
        let mut previous = None;
        for arrival in &mut *arrivals {
            let parent = arrival.slot;
            // The first child keeps its parent's slot.
            if previous.replace(parent) == Some(parent) {
                arrival.slot = taken.trailing_ones() as usize;
                taken |= 1 << arrival.slot;
                self.copy(parent, arrival.slot);
            }
        }
        for arrival in arrivals {
            self.paths[arrival.slot].push((arrival.vertex, depth * MOST_LINEAGES + arrival.slot));
            self.on_path[arrival.vertex as usize] |= 1 << arrival.slot;
        }
    }

    /// Only the part after the last common ancestor differs.
    fn copy(&mut self, from: usize, to: usize) {
        let (mut old, new) = (std::mem::take(&mut self.paths[to]), &self.paths[from]);
        let common = (0..old.len()).rev().find(|&i| old[i] == new[i]).map_or(0, |i| i + 1);
        for (vertex, _) in old.drain(common..).chain(new[common..].iter().copied()) {
            self.on_path[vertex as usize] ^= 1 << to;
        }
        old.extend(&new[common..]);
        self.paths[to] = old;
    }

    pub fn clear(&mut self) {
        for path in self.paths.iter_mut().take_while(|path| !path.is_empty()) {
            path.drain(..).for_each(|(vertex, _)| self.on_path[vertex as usize] = 0);
        }
    }
}
