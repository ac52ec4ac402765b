//! A half-path as a set of vertices, with what it needs to know of the bridges at its end.

/// The most arcs of a half-path. With so many it takes 32 bytes.
pub const MOST_DEPTH: usize = 13;

/// The default is the path of no arcs. Its fixed end is vertex zero, which is in no set.
#[derive(Clone, Copy, Default)]
pub struct Half {
    /// Falling, and then zeros.
    vertices: [u16; MOST_DEPTH],
    /// So many of the first may still be shared with the other half.
    open: u16,
    /// A bit for the place of each vertex to which the end has an arc. No bridge may pass those.
    barred: u16,
    pub end: u16,
}

impl Half {
    #[inline(always)]
    pub fn has(&self, vertex: u16) -> bool {
        self.vertices.iter().fold(false, |found, &own| found | (own == vertex))
    }

    /// With one more arc, to a vertex that it lacks. `follows` tells which vertices that has an arc to.
    #[inline(always)]
    pub fn extended(&self, end: u16, follows: impl Fn(u16) -> bool) -> Self {
        // An insertion with no branches. Every instruction set has the minima and maxima of signed words.
        let (own, mut before) = (self.vertices.map(u16::cast_signed), [i16::MAX; MOST_DEPTH]);
        before[1..].copy_from_slice(&own[..MOST_DEPTH - 1]);
        let vertices = std::array::from_fn(|place| own[place].max(before[place].min(end as i16)) as u16);
        let mut longer = Self { vertices, open: self.open + 1, barred: 0, end };
        longer.barred = longer.open().iter().rfold(0, |bits, &own| bits << 1 | u16::from(follows(own)));
        longer
    }

    /// The vertices that may still be shared, falling.
    #[inline(always)]
    pub fn open(&self) -> &[u16] {
        &self.vertices[..usize::from(self.open)]
    }

    /// With only so many of those left open.
    #[inline(always)]
    pub fn narrowed(&self, open: usize) -> Self {
        Self { open: open as u16, ..*self }
    }

    #[inline(always)]
    pub fn above(&self, vertex: u16) -> Self {
        self.narrowed(self.open().iter().take_while(|&&own| own > vertex).count())
    }

    #[inline(always)]
    pub fn barred(&self) -> impl Iterator<Item = usize> {
        let mut places = self.barred;
        std::iter::from_fn(move || {
            let vertex = self.vertices.get(places.trailing_zeros() as usize)?;
            places &= places - 1;
            Some(usize::from(*vertex))
        })
    }
}
