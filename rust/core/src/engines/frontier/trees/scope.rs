//! The vertices that a table's edges share with the rest of the graph.

/// The most vertices in a join.
pub(super) const MOST_SLOTS: usize = 16;

#[derive(Clone, Default)]
pub(super) struct Scope {
    /// Each vertex, rising, with the number of its edges that the table has. Its place is its slot.
    pub members: Vec<(u32, u32)>,
    pub edges: u32,
    /// The vertices that have all their edges in the table, and so have left it.
    pub inner: u32,
}

impl Scope {
    pub fn of_edge([a, b]: [u32; 2]) -> Self {
        Self { members: vec![(a.min(b), 1), (a.max(b), 1)], edges: 1, inner: 0 }
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn vertices(&self) -> impl Iterator<Item = u32> {
        self.members.iter().map(|member| member.0)
    }

    pub fn shared(&self, other: &Self) -> usize {
        self.vertices().filter(|&vertex| other.vertices().any(|own| own == vertex)).count()
    }

    /// No vertex leaves yet.
    pub fn union(&self, other: &Self) -> Self {
        let mut members = [&self.members[..], &other.members].concat();
        members.sort_unstable();
        members.dedup_by(|later, first| {
            let is_same = later.0 == first.0;
            first.1 += if is_same { later.1 } else { 0 };
            is_same
        });
        Self { members, edges: self.edges + other.edges, inner: self.inner + other.inner }
    }

    /// Without the vertices that have no edge left.
    pub fn open(mut self, degrees: &[u32]) -> Self {
        let before = self.len();
        self.members.retain(|&(vertex, edges)| edges < degrees[vertex as usize]);
        Self { inner: self.inner + (before - self.len()) as u32, ..self }
    }

    /// A bit for the slot of each member that passes a test.
    pub fn slots(&self, passes: impl Fn(u32, u32) -> bool) -> u16 {
        (0..)
            .zip(&self.members)
            .map(|(slot, &(vertex, edges))| u16::from(passes(vertex, edges)) << slot)
            .sum()
    }
}
