//! Counts pairs of half-paths with disjoint interiors.
//!
//! Comparing all pairs is quickest for small families. In large ones every pair is counted, and
//! those that share a vertex are taken back, grouped by the last vertex that they share: for each
//! vertex, the pairs that have it and nothing later in common. That is the same question again on
//! fewer and shorter sets, so the work grows with the families and not with their product.

use super::columns::{Columns, WIDE};
use super::family::{Family, Item};
use crate::error::Result;
use crate::graph::NONE;
use crate::ring::{Ring, Weights};
use crate::run::Watch;

/// Nanoseconds for each subset of a half-path, when families are split to the end.
pub const SUBSET: f64 = 5.0;

/// Nanoseconds for each vertex of each half-path, in each pass over a family.
const SURVEY: f64 = 3.5;

/// Nanoseconds to compare all pairs of two families whose sets have `len` vertices.
pub fn comparing(f: f64, g: f64, len: f64, weighted: bool) -> f64 {
    let (width, row) = if weighted { (64.0, 9.0) } else { (WIDE as f64, 3.0) };
    f.max(g) * (f.min(g) / width).ceil() * (row + 0.6 * len) + 2.0 * f.min(g) * len
}

/// How often a vertex occurs in one family.
#[derive(Clone, Copy)]
struct Occurrences {
    count: u32,
    /// Those with more vertices after it.
    inner: u32,
    /// The subsets of what comes after it.
    subsets: f32,
}

/// Longer tails count as this long, less one.
const TAILS: usize = 16;

impl Occurrences {
    /// From how often each number of vertices follows.
    fn new(tails: [u32; TAILS]) -> Self {
        let count = tails.iter().sum();
        Self {
            count,
            inner: count - tails[0],
            subsets: tails.iter().rev().fold(0.0, |sum, &n| 2.0 * sum + n as f32),
        }
    }
}

/// A copy of a family with only the vertices that matter, the rarest first.
struct Sorted<R> {
    items: Vec<Item>,
    words: Vec<u32>,
    shift: u32,
    weights: Weights<R>,
}

impl<R: Ring> Sorted<R> {
    fn new(family: Family<R>, rank: &[u32], watch: &mut Watch) -> Result<Self> {
        let shift = family.items[0].len.next_power_of_two().ilog2();
        let (mut items, mut weights) = (Vec::with_capacity(family.items.len()), Weights::default());
        let mut words = vec![0; family.items.len() << shift];
        for (i, (&item, row)) in family.items.iter().zip(words.chunks_exact_mut(1 << shift)).enumerate() {
            let mut len = 0;
            for &vertex in family.vertices(item) {
                // An insertion sort by minima and maxima, which needs no branches.
                let mut carried = rank[vertex as usize];
                for word in &mut row[..len] {
                    (*word, carried) = (carried.min(*word), carried.max(*word));
                }
                row[len] = carried;
                len += usize::from(carried != NONE);
            }
            items.push(Item { start: (i << shift) as u32, len: len as u32 });
            weights.push(family.weight(item));
            watch.tick(8 + len * len)?;
        }
        Ok(Self { items, words, shift, weights })
    }

    fn family(&self) -> Family<'_, R> {
        Family { items: &self.items, words: &self.words, shift: self.shift, weights: &self.weights }
    }
}

pub struct Pairs<R> {
    columns: Columns<R>,
    /// Whether the ring can subtract without losing precision.
    exact: bool,
    order: usize,
    /// For each vertex and side, how often each number of vertices follows it. Empty until needed,
    /// and all zero between calls.
    tail_lengths: Vec<[[u32; TAILS]; 2]>,
    rank: Vec<u32>,
}

impl<R: Ring> Pairs<R> {
    pub fn new(order: usize, exact: bool) -> Self {
        Self { columns: Columns::new(order), exact, order, tail_lengths: Vec::new(), rank: Vec::new() }
    }

    /// The weight of the pairs that share no vertex. In each family, all sets have one size.
    #[inline(always)]
    pub fn disjoint(&mut self, f: Family<R>, g: Family<R>, watch: &mut Watch) -> Result<R> {
        let (Some(a), Some(b)) = (f.items.first(), g.items.first()) else { return Ok(R::default()) };
        if a.len == 0 || b.len == 0 {
            Ok(f.total() * g.total())
        } else if f.items.len() == 1 && f.is(&g) {
            Ok(R::default())
        } else if self.exact && Self::is_large(f, g, 3) {
            self.sort_and_split(f, g, watch)
        } else {
            self.columns.disjoint(f, g, watch)
        }
    }

    /// Whether comparing takes longer than some `passes` over the families would.
    fn is_large(f: Family<R>, g: Family<R>, passes: usize) -> bool {
        let (small, len) =
            (f.items.len().min(g.items.len()), f.items.first().map_or(0, |item| item.len as usize));
        small > passes * len.clamp(1, 5) * if R::UNIT { WIDE } else { 32 }
    }

    /// Whether splitting on the `shared` vertices is quicker than comparing all pairs, if each
    /// vertex of each set first costs `preparation`.
    fn pays_to_split(
        f: Family<R>,
        g: Family<R>,
        shared: &[(u32, [Occurrences; 2])],
        preparation: f64,
    ) -> bool {
        let (mut splitting, mut entries) = (0.0, 0.0);
        for (_, [a, b]) in shared {
            let (count, subsets) = (f64::from(a.count + b.count), f64::from(a.subsets + b.subsets));
            let compared = comparing(a.inner.into(), b.inner.into(), (subsets / count).log2(), !R::UNIT);
            splitting += (SUBSET * (subsets - count)).min(compared) + (SURVEY + preparation) * count;
            entries += count;
        }
        let (f_len, g_len) = (f.items.len() as f64, g.items.len() as f64);
        splitting < 0.9 * comparing(f_len, g_len, entries / (f_len + g_len), !R::UNIT)
    }

    #[inline(never)]
    fn sort_and_split(&mut self, f: Family<R>, g: Family<R>, watch: &mut Watch) -> Result<R> {
        if self.rank.is_empty() {
            (self.tail_lengths, self.rank) = (bytemuck::zeroed_vec(self.order), vec![NONE; self.order]);
        }
        let mut shared = self.survey(f, g, watch)?;
        if !Self::pays_to_split(f, g, &shared, 2.0 * SURVEY) {
            return self.columns.disjoint(f, g, watch);
        }
        // Common vertices go last, where little follows them.
        shared.sort_by_key(|(_, [a, b])| u64::from(a.count) * u64::from(b.count));
        shared.iter().enumerate().for_each(|(rank, &(vertex, _))| self.rank[vertex as usize] = rank as u32);
        let sorted_f = Sorted::new(f, &self.rank, watch)?;
        let sorted_g = if f.is(&g) { None } else { Some(Sorted::new(g, &self.rank, watch)?) };
        shared.iter().for_each(|&(vertex, _)| self.rank[vertex as usize] = NONE);
        self.split(sorted_f.family(), sorted_g.as_ref().unwrap_or(&sorted_f).family(), watch)
    }

    /// The vertices that occur on both sides.
    fn survey(
        &mut self,
        f: Family<R>,
        g: Family<R>,
        watch: &mut Watch,
    ) -> Result<Vec<(u32, [Occurrences; 2])>> {
        let (mut met, sides) = (Vec::new(), 2 - usize::from(f.is(&g)));
        for (side, family) in [f, g].into_iter().enumerate().take(sides) {
            for items in family.items.chunks(1 << 10) {
                let (tails, rank) = (&mut self.tail_lengths[..], &mut self.rank[..]);
                for &item in items {
                    for (after, &vertex) in family.vertices(item).iter().rev().enumerate() {
                        if rank[vertex as usize] == NONE {
                            rank[vertex as usize] = 0;
                            met.push(vertex);
                        }
                        tails[vertex as usize][side][after.min(TAILS - 1)] += 1;
                    }
                }
                watch.tick(8 * items.len())?;
            }
        }
        let both = met.into_iter().map(|vertex| {
            self.rank[vertex as usize] = NONE;
            let tails = std::mem::take(&mut self.tail_lengths[vertex as usize]);
            (vertex, [0, sides - 1].map(|side| Occurrences::new(tails[side])))
        });
        Ok(both.filter(|(_, [a, b])| a.count > 0 && b.count > 0).collect())
    }

    /// As [`Self::disjoint`], for sorted sets of any sizes.
    fn split(&mut self, f: Family<R>, g: Family<R>, watch: &mut Watch) -> Result<R> {
        if !Self::is_large(f, g, 1) {
            return self.columns.disjoint(f, g, watch);
        }
        let (shared, same) = (self.survey(f, g, watch)?, f.is(&g));
        if !Self::pays_to_split(f, g, &shared, 0.0) {
            return self.columns.disjoint(f, g, watch);
        }

        let tails_f = self.tails(f, &shared, 0, watch)?;
        let tails_g = if same { None } else { Some(self.tails(g, &shared, 1, watch)?) };
        let (mut total, mut places) = (f.total() * g.total(), [0, 0]);
        for (i, (_, found)) in shared.iter().enumerate() {
            let mut side = |side: usize, tails: &Tails<R>| {
                let start = places[side];
                places[side] += found[side].inner as usize;
                (start..places[side], tails.ended[i].clone())
            };
            let tails_g = tails_g.as_ref().unwrap_or(&tails_f);
            let ((range_f, ended_f), (range_g, ended_g)) = (side(0, &tails_f), side(1, tails_g));
            let (inner_f, inner_g) = (f.with(&tails_f.items[range_f]), g.with(&tails_g.items[range_g]));
            // A set with nothing after the vertex shares nothing later with any other.
            total -= ended_f * (ended_g.clone() + inner_g.total()) + ended_g * inner_f.total();
            total -= self.split(inner_f, inner_g, watch)?;
        }
        Ok(total)
    }

    /// For each shared vertex, what comes after it in the sets that have it.
    fn tails(
        &mut self,
        family: Family<R>,
        shared: &[(u32, [Occurrences; 2])],
        side: usize,
        watch: &mut Watch,
    ) -> Result<Tails<R>> {
        let (mut cursors, mut len) = (Vec::with_capacity(shared.len()), 0);
        for (i, (vertex, found)) in shared.iter().enumerate() {
            self.rank[*vertex as usize] = i as u32;
            cursors.push(len);
            len += found[side].inner as usize;
        }
        let mut tails = Tails { items: vec![Item::default(); len], ended: vec![R::default(); shared.len()] };
        let (items, ended, rank, cursors) =
            (&mut tails.items[..], &mut tails.ended[..], &self.rank[..], &mut cursors[..]);
        for &item in family.items {
            let Some((&last, inner)) = family.vertices(item).split_last() else { continue };
            for (place, &vertex) in (1..).zip(inner) {
                if let Some(cursor) = cursors.get_mut(rank[vertex as usize] as usize) {
                    items[*cursor] = Item { start: item.start + place, len: item.len - place };
                    *cursor += 1;
                }
            }
            if let Some(ended) = ended.get_mut(rank[last as usize] as usize) {
                *ended += family.weight(item);
            }
            watch.tick(2 + 2 * item.len as usize)?;
        }
        shared.iter().for_each(|&(vertex, _)| self.rank[vertex as usize] = NONE);
        Ok(tails)
    }
}

struct Tails<R> {
    /// The tails that are not empty, vertex by vertex.
    items: Vec<Item>,
    /// For each vertex, the weight of the sets that end with it.
    ended: Vec<R>,
}
