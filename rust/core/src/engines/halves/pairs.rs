//! Counts pairs of half-paths with disjoint interiors.
//!
//! Comparing all pairs is quickest for small families. In large ones every pair is counted, and
//! those that share a vertex are taken back, grouped by the last vertex that they share: for each
//! vertex, the pairs that have it and nothing later in common. That is the same question again on
//! fewer and shorter sets, so the work grows with the families and not with their product.

use super::columns::{BitColumns, WIDE};
use super::copies::{FamilyCopy, SpareRows};
use super::family::{RowSlice, SetFamily};
use crate::error::Result;
use crate::graph::NONE;
use crate::ring::Ring;
use crate::run::{Poll, Watch};

/// Nanoseconds for each subset of a half-path, when families are split to the end.
pub const SUBSET: f64 = 5.0;

/// Nanoseconds for each vertex of each half-path, in each pass over a family.
const PASS: f64 = 3.5;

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
        let subsets = tails.iter().rev().fold(0.0, |sum, &n| 2.0 * sum + n as f32);
        Self { count, inner: count - tails[0], subsets }
    }
}

/// Vertices are ranked by this, so that common ones go last, where little follows them.
fn pairs_with((_, [a, b]): &(u32, [Occurrences; 2])) -> u64 {
    u64::from(a.count) * u64::from(b.count)
}

pub struct DisjointPairs<R> {
    columns: BitColumns<R>,
    /// Whether the ring can subtract without losing precision.
    exact: bool,
    order: usize,
    /// For each vertex and side, how often each number of vertices follows it. Empty until needed,
    /// and all zero between calls.
    tail_lengths: Vec<[[u32; TAILS]; 2]>,
    rank: Vec<u32>,
    spare: SpareRows,
}

impl<R: Ring> DisjointPairs<R> {
    pub fn new(order: usize, exact: bool) -> Self {
        let (tail_lengths, rank, spare) = Default::default();
        Self { columns: BitColumns::new(order), exact, order, tail_lengths, rank, spare }
    }

    /// The weight of the pairs that share no vertex. In each family, all sets have one size.
    #[inline(always)]
    pub fn disjoint(&mut self, f: SetFamily<R>, g: SetFamily<R>, watch: &mut Watch) -> Result<R> {
        let (Some(a), Some(b)) = (f.items.first(), g.items.first()) else { return Ok(R::default()) };
        if a.len == 0 || b.len == 0 {
            Ok(f.total() * g.total())
        } else if f.items.len() == 1 && f.is(&g) {
            Ok(R::default())
        } else if R::MAY_BE_EXACT && self.exact && Self::is_large(f, g, 3) {
            self.sort_and_split(f, g, watch)
        } else {
            self.columns.disjoint(f, g, watch)
        }
    }

    /// Whether comparing takes longer than some `passes` over the families would.
    fn is_large(f: SetFamily<R>, g: SetFamily<R>, passes: usize) -> bool {
        let (small, len) =
            (f.items.len().min(g.items.len()), f.items.first().map_or(0, |item| item.len as usize));
        small > passes * len.clamp(1, 5) * if R::UNIT { WIDE } else { 32 }
    }

    /// Whether splitting on the `shared` vertices is quicker than comparing all pairs, if each
    /// vertex of each set first takes `preparation` nanoseconds.
    fn pays_to_split(
        f: SetFamily<R>,
        g: SetFamily<R>,
        shared: &[(u32, [Occurrences; 2])],
        preparation: f64,
    ) -> bool {
        let (mut splitting, mut entries) = (0.0, 0.0);
        for (_, [a, b]) in shared {
            let (count, subsets) = (f64::from(a.count + b.count), f64::from(a.subsets + b.subsets));
            let compared = comparing(a.inner.into(), b.inner.into(), (subsets / count).log2(), !R::UNIT);
            splitting += (SUBSET * (subsets - count)).min(compared) + (PASS + preparation) * count;
            entries += count;
        }
        let (f_len, g_len) = (f.items.len() as f64, g.items.len() as f64);
        splitting < 0.9 * comparing(f_len, g_len, entries / (f_len + g_len), !R::UNIT)
    }

    #[inline(never)]
    fn sort_and_split(&mut self, f: SetFamily<R>, g: SetFamily<R>, watch: &mut Watch) -> Result<R> {
        let sorted = self.sort(f, g, watch)?;
        let total = match &sorted[..] {
            [] => self.columns.disjoint(f, g, watch),
            sorted => self.split(sorted[0].family(), sorted[sorted.len() - 1].family(), watch),
        };
        self.spare.keep(sorted.into_iter());
        total
    }

    /// Sorted copies of the families, or of the one, unless it does not pay to split them.
    fn sort(&mut self, f: SetFamily<R>, g: SetFamily<R>, watch: &mut Watch) -> Result<Vec<FamilyCopy<R>>> {
        if self.rank.is_empty() {
            (self.tail_lengths, self.rank) = (bytemuck::zeroed_vec(self.order), vec![NONE; self.order]);
        }
        let mut shared = self.shared_vertices(f, g, watch)?;
        if !Self::pays_to_split(f, g, &shared, 2.0 * PASS) {
            return Ok(Vec::new());
        }
        shared.sort_by_key(pairs_with);
        shared.iter().enumerate().for_each(|(rank, &(vertex, _))| self.rank[vertex as usize] = rank as u32);
        let families = [f, g].into_iter().take(2 - usize::from(f.is(&g)));
        let sorted =
            families.map(|family| FamilyCopy::sorted(family, &self.rank, &mut self.spare, watch)).collect();
        shared.iter().for_each(|&(vertex, _)| self.rank[vertex as usize] = NONE);
        sorted
    }

    /// Adds to the entry of each row of `f` the weight of the sets of `g` that it does not meet.
    pub fn partners(
        &mut self,
        f: SetFamily<R>,
        g: SetFamily<R>,
        partners: &mut [R],
        watch: &mut Watch,
    ) -> Result<()> {
        let (Some(a), Some(b)) = (f.items.first(), g.items.first()) else { return Ok(()) };
        if a.len == 0 || b.len == 0 {
            let total = g.total();
            f.items.iter().for_each(|&item| partners[f.row(item)] += total.clone());
            return Ok(());
        }
        if R::MAY_BE_EXACT
            && self.exact
            && Self::is_large(f, g, 3)
            && let sorted = self.sort(f, g, watch)?
            && let Some(first) = sorted.first()
        {
            let (mut by_item, second) = (vec![R::default(); f.items.len()], &sorted[sorted.len() - 1]);
            self.split_by_row(first.family(), second.family(), R::one(), &mut by_item, watch)?;
            f.items.iter().zip(by_item).for_each(|(&item, weight)| partners[f.row(item)] += weight);
            self.spare.keep(sorted.into_iter());
            return Ok(());
        }
        self.columns.partners(f, g, watch, |item, weight| partners[f.row(item)] += weight)
    }

    /// As [`Self::partners`], times `sign`, for sorted sets of any sizes.
    fn split_by_row(
        &mut self,
        f: SetFamily<R>,
        g: SetFamily<R>,
        sign: R,
        partners: &mut [R],
        watch: &mut Watch,
    ) -> Result<()> {
        let Some(Split { shared, tails }) = self.divide(f, g, watch)? else {
            return self
                .columns
                .partners(f, g, watch, |item, weight| partners[f.row(item)] += weight * sign.clone());
        };
        let (tails_f, tails_g, total) = (&tails[0], &tails[tails.len() - 1], g.total());
        // What a set loses for each of its vertices: all the others that have it, if nothing follows
        // in the set, and otherwise those in which nothing follows.
        let highest = f.items.iter().filter_map(|&item| f.vertices(item).last()).max();
        let ranks = highest.map_or(0, |&last| last as usize + 1);
        let mut losses = vec![[R::default(), R::default()]; ranks];
        for (i, &vertex) in shared.iter().enumerate() {
            let (inner_f, inner_g) = (f.with(tails_f.of(i)), g.with(tails_g.of(i)));
            losses[vertex as usize] = [tails_g.ended[i].clone() + inner_g.total(), tails_g.ended[i].clone()];
            self.split_by_row(inner_f, inner_g, R::default() - sign.clone(), partners, watch)?;
        }
        for &item in f.items {
            let vertices = f.vertices(item).iter().rev().enumerate();
            let kept = vertices
                .fold(total.clone(), |kept, (after, &v)| kept - losses[v as usize][after.min(1)].clone());
            partners[f.row(item)] += kept * sign.clone();
        }
        self.keep(tails);
        Ok(())
    }

    /// The vertices that occur on both sides.
    fn shared_vertices(
        &mut self,
        f: SetFamily<R>,
        g: SetFamily<R>,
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
                watch.after_steps(items.len() * (1 + items[0].len as usize))?;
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
    fn split(&mut self, f: SetFamily<R>, g: SetFamily<R>, watch: &mut Watch) -> Result<R> {
        let Some(Split { shared, tails }) = self.divide(f, g, watch)? else {
            return self.columns.disjoint(f, g, watch);
        };
        let (tails_f, tails_g, mut total) = (&tails[0], &tails[tails.len() - 1], f.total() * g.total());
        for i in 0..shared.len() {
            let (inner_f, inner_g) = (f.with(tails_f.of(i)), g.with(tails_g.of(i)));
            let (ended_f, ended_g) = (tails_f.ended[i].clone(), tails_g.ended[i].clone());
            // A set with nothing after the vertex shares nothing later with any other.
            total -= ended_f * (ended_g.clone() + inner_g.total()) + ended_g * inner_f.total();
            let own = FamilyCopy::gathered(inner_f, &mut self.spare)?;
            let copies = [own, if f.is(&g) { None } else { FamilyCopy::gathered(inner_g, &mut self.spare)? }];
            let inner_f = copies[0].as_ref().map_or(inner_f, FamilyCopy::family);
            let inner_g =
                if f.is(&g) { inner_f } else { copies[1].as_ref().map_or(inner_g, FamilyCopy::family) };
            total -= self.split(inner_f, inner_g, watch)?;
            watch.after_steps(inner_f.items.len() + inner_g.items.len())?;
            self.spare.keep(copies.into_iter().flatten());
        }
        self.keep(tails);
        Ok(total)
    }

    fn keep(&mut self, tails: Vec<Tails<R>>) {
        tails.into_iter().rev().for_each(|tails| self.spare.items.keep(tails.items));
    }

    /// Groups sorted sets by the vertices that both sides have, if that beats comparing them.
    fn divide(&mut self, f: SetFamily<R>, g: SetFamily<R>, watch: &mut Watch) -> Result<Option<Split<R>>> {
        if !Self::is_large(f, g, 1) {
            return Ok(None);
        }
        let shared = self.shared_vertices(f, g, watch)?;
        if !Self::pays_to_split(f, g, &shared, 0.0) {
            return Ok(None);
        }
        let sides = [f, g].into_iter().enumerate().take(2 - usize::from(f.is(&g)));
        let tails =
            sides.map(|(side, family)| self.tails(family, &shared, side, watch)).collect::<Result<_>>()?;
        Ok(Some(Split { shared: shared.iter().map(|entry| entry.0).collect(), tails }))
    }

    /// For each shared vertex, what comes after it in the sets that have it.
    fn tails(
        &mut self,
        family: SetFamily<R>,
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
        let mut items = self.spare.items.take(len)?;
        items.resize(len, RowSlice::default());
        let mut tails =
            Tails { items, starts: [&cursors[..], &[len]].concat(), ended: vec![R::default(); shared.len()] };
        let (items, ended, rank, cursors) =
            (&mut tails.items[..], &mut tails.ended[..], &self.rank[..], &mut cursors[..]);
        for &item in family.items {
            let Some((&last, inner)) = family.vertices(item).split_last() else { continue };
            for (place, &vertex) in (1..).zip(inner) {
                if let Some(cursor) = cursors.get_mut(rank[vertex as usize] as usize) {
                    items[*cursor] = RowSlice { start: item.start + place, len: item.len - place };
                    *cursor += 1;
                }
            }
            if let Some(ended) = ended.get_mut(rank[last as usize] as usize) {
                *ended += family.weight(item);
            }
            watch.after_steps(item.len as usize)?;
        }
        shared.iter().for_each(|&(vertex, _)| self.rank[vertex as usize] = NONE);
        Ok(tails)
    }
}

struct Tails<R> {
    /// The tails that are not empty, vertex by vertex.
    items: Vec<RowSlice>,
    starts: Vec<usize>,
    /// For each vertex, the weight of the sets that end with it.
    ended: Vec<R>,
}

impl<R> Tails<R> {
    fn of(&self, place: usize) -> &[RowSlice] {
        &self.items[self.starts[place]..self.starts[place + 1]]
    }
}

/// The shared vertices, and the tails after them in both families, or in the one.
struct Split<R> {
    shared: Vec<u32>,
    tails: Vec<Tails<R>>,
}
