//! Cycles shorter than twice the girth, in an undirected graph whose weights are 1 or -1.
//!
//! There a closed walk that never steps straight back, not even across its start, is a cycle. The walks
//! that never do so on their way obey a recurrence of three terms, G(k+1) = A G(k) - (D - I) G(k-1), which
//! is run on panels. Shards find G for the two ends of each edge. With z for the length, the derivative of
//! Ihara and Bass's determinant then has the cycles on the edge u-v of weight w:
//!
//! ```text
//! (w G[u,v] (z + z^3) - (G[u,u] + G[v,v]) z^2 + z^2 - z^4) / (1 - z^2)^2
//! ```

use std::sync::Mutex;

use fearless_simd::{Level, dispatch};

use crate::engines::{Interim, Method, Probe, Setup};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::graph::{Adjacency, Digraph, NONE, sides};
use crate::memory;
use crate::part::{Part, Wanted};
use crate::ring::Number;
use crate::run::{Counter, Poll, Stack, Watch, Worker, lock};
use crate::tally::Tally;

/// The vertices that one root stands for.
const LANES: usize = 16;

/// Nanoseconds for all lanes of an arc or a vertex, and for an entry of the tally.
const STEP: f64 = 2.0;
const ENTRY: f64 = 40.0;

/// Panels of more bytes miss the caches, which takes up to the given factor.
const CACHED: (f64, f64) = (2e6, 4.0);

/// Shorter cycles are quicker to count from wedges. Longer ones are found in graphs that are mostly chains.
const LENGTHS: std::ops::RangeInclusive<usize> = 6..=64;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Lanes([i64; LANES]);

pub(super) struct BelowTwiceTheGirth;

impl Method for BelowTwiceTheGirth {
    fn name(&self) -> &'static str {
        "girth"
    }

    fn takes(&self, part: &Part) -> bool {
        let (lists, longest) = (part.graph.forward(), part.lengths.max);
        let is_sign = |weight: &Number| matches!(weight, Number::Small(1 | -1));
        part.is_steep()
            && !part.graph.is_directed()
            && LENGTHS.contains(&longest)
            && part.chosen().is_none()
            && has_no_cycle_up_to(lists, longest / 2)
            && (!lists.is_weighted() || lists.triples().all(|(.., weight)| is_sign(weight)))
            && walk_bits(lists, longest) < 60.0
    }

    fn forecast(&self, part: &Part, _: &mut Probe) -> Result<Forecast> {
        let (order, size) = (part.graph.order() as f64, part.graph.forward().size() as f64);
        let (cover, steps) = (Cover::new(&part.graph), part.lengths.max as f64);
        let bytes = 2.0 * order * size_of::<Lanes>() as f64;
        let step =
            STEP * (1.0 + bytes / CACHED.0).min(CACHED.1) * (size + 2.0 * order) / cover.classes.len() as f64;
        let nanoseconds = steps * (f64::from(cover.roots()) * step + ENTRY * size);
        Ok(Forecast { nanoseconds, bytes: bytes + 16.0 * steps * (size + order) })
    }

    fn counter<'a>(&self, part: &'a Part, _: Setup) -> Result<Box<dyn Counter + 'a>> {
        let lists = part.graph.forward();
        let signs = (0..if lists.is_weighted() { lists.size() } else { 0 })
            .map(|arc| lists.weight(arc).low_bits() as i64);
        Ok(Box::new(Recurrence { part, cover: Cover::new(&part.graph), signs: memory::collected(signs)? }))
    }

    fn roots(&self, part: &Part) -> u32 {
        Cover::new(&part.graph).roots()
    }

    fn interim(&self, part: &Part) -> Option<Interim> {
        Some(Interim { rows: part.lengths.max, cells: part.graph.forward().size() })
    }

    fn conclude(&self, part: &Part, interim: &Tally, tally: &mut Tally, watch: &mut Watch) -> Result<()> {
        let (lists, longest) = (part.graph.forward(), part.lengths.max);
        // By edge and length, w G[u,v]. An edge has been seen from only one of its ends.
        let mut across: Vec<i64> = memory::zeroed(lists.size() * longest)?;
        interim
            .entries()
            .for_each(|(length, arc, count)| across[arc * longest + length] = count.low_bits() as i64);
        let edges = || {
            lists.triples().zip(across.chunks(longest)).enumerate().filter(|(_, (_, walks))| walks[1] != 0)
        };
        // G[v,v] is the same recurrence's.
        let mut closed: Vec<i128> = memory::zeroed(lists.order() * longest)?;
        for (_, ((u, v, _), walks)) in edges() {
            for end in [u, v].map(|end| end as usize * longest) {
                (1..longest).for_each(|length| closed[end + length] += i128::from(walks[length - 1]));
            }
            watch.after_steps(longest)?;
        }
        for (vertex, closed) in (0..).zip(closed.chunks_mut(longest)) {
            closed[..3].copy_from_slice(&[1, 0, 0]);
            (3..longest)
                .for_each(|length| closed[length] -= (lists.degree(vertex) as i128 - 1) * closed[length - 2]);
        }
        let (mut cycles, mut totals) = (vec![0; longest + 1], vec![0; longest + 1]);
        for (arc, ((u, v, _), walks)) in edges() {
            let [at_u, at_v] = [u, v].map(|end| &closed[end as usize * longest..]);
            for length in 3..=longest {
                let walks = i128::from(walks[length - 1]) + i128::from(walks[length - 3]);
                let numerator = walks - at_u[length - 2] - at_v[length - 2] - i128::from(length == 4);
                cycles[length] = numerator + 2 * cycles[length - 2] - cycles[length.saturating_sub(4)];
            }
            for (length, &count) in
                cycles.iter().enumerate().skip(part.lengths.min).filter(|(_, count)| **count != 0)
            {
                match part.wanted {
                    Wanted::Arcs(_) => tally.add(length, arc, &(2 * count).into()),
                    Wanted::Vertices(_) => {
                        [u, v].into_iter().for_each(|end| tally.add(length, end as usize, &count.into()))
                    }
                    _ => totals[length] += 2 * count,
                }
            }
            watch.after_steps(4 * longest)?;
        }
        (3..=longest).for_each(|length| tally.add(length, 0, &(totals[length] / length as i128).into()));
        Ok(())
    }
}

/// Vertices that touch every edge.
struct Cover {
    /// The first class is the cover. If there is a second, every edge joins the two.
    classes: Vec<Vec<u32>>,
}

impl Cover {
    fn new(graph: &Digraph) -> Self {
        let vertices = 0..graph.order() as u32;
        let Some(sides) = sides(graph) else { return Self { classes: vec![vertices.collect()] } };
        let (first, second): (Vec<_>, Vec<_>) = vertices.partition(|&vertex| sides[vertex as usize]);
        Self { classes: if second.len() < first.len() { vec![second, first] } else { vec![first, second] } }
    }

    fn roots(&self) -> u32 {
        self.classes[0].len().div_ceil(LANES) as u32
    }
}

struct Recurrence<'a> {
    part: &'a Part,
    cover: Cover,
    /// By arc, unless all are 1.
    signs: Vec<i64>,
}

impl Recurrence<'_> {
    /// Turns G(k-2) into G(k) for the vertices that k arcs can reach.
    #[inline(always)]
    fn step(&self, length: usize, [older, latest]: &mut [Vec<Lanes>; 2], watch: &mut Watch) -> Result<()> {
        let (lists, classes) = (self.part.graph.forward(), &self.cover.classes);
        for &vertex in &classes[length % classes.len()] {
            let turning_back = lists.degree(vertex) as i64 - i64::from(length > 2);
            let mut sums = older[vertex as usize].0.map(|walks| -turning_back * walks);
            for (arc, &end) in lists.arcs(vertex).zip(lists.of(vertex)) {
                let flip = self.signs.get(arc).map_or(0, |sign| sign >> 1);
                for (sum, walks) in sums.iter_mut().zip(&latest[end as usize].0) {
                    *sum += (walks ^ flip) - flip;
                }
            }
            older[vertex as usize].0 = sums;
            watch.after_steps(1 + lists.degree(vertex))?;
        }
        std::mem::swap(older, latest);
        Ok(())
    }
}

impl Counter for Recurrence<'_> {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        Box::new(RecurrenceWorker { recurrence: self, tally, panels: Default::default() })
    }
}

struct RecurrenceWorker<'a> {
    recurrence: &'a Recurrence<'a>,
    tally: &'a Mutex<Tally>,
    /// G(k-1) and G(k).
    panels: [Vec<Lanes>; 2],
}

impl Worker for RecurrenceWorker<'_> {
    fn work(&mut self, root: u32, _: &mut Stack, watch: &mut Watch) -> Result<()> {
        let Recurrence { part, cover: Cover { classes }, signs } = self.recurrence;
        let lists = part.graph.forward();
        let sources = classes[0].chunks(LANES).nth(root as usize).unwrap_or_default();
        for panel in &mut self.panels {
            panel.clear();
            memory::reserve_exact(panel, lists.order())?;
            panel.resize(lists.order(), Lanes::default());
        }
        sources.iter().enumerate().for_each(|(lane, &source)| self.panels[1][source as usize].0[lane] = 1);
        for length in 1..part.lengths.max {
            dispatch!(Level::new(), _ => self.recurrence.step(length, &mut self.panels, watch))?;
            let mut tally = lock(self.tally);
            for (lane, &source) in sources.iter().enumerate() {
                for arc in lists.arcs_from(source, if classes.len() == 1 { source } else { 0 }) {
                    let walks = self.panels[1][lists.end(arc) as usize].0[lane];
                    tally.add(length, arc, &Number::Small(walks * signs.get(arc).unwrap_or(&1)));
                }
            }
        }
        Ok(())
    }
}

/// The bits of the most walks of a length from one vertex that never step straight back, or a little more.
fn walk_bits(lists: &Adjacency, length: usize) -> f64 {
    let vertices = 0..lists.order() as u32;
    // For each vertex, a bound on the ways to go on from it.
    let mut ways = vec![1.0; lists.order()];
    for _ in 0..length {
        let onward = |vertex| {
            let ways = lists.of(vertex).iter().map(|&end| ways[end as usize]);
            (ways.clone().sum::<f64>() - ways.reduce(f64::min).unwrap_or(0.0)).max(1.0)
        };
        ways = vertices.clone().map(onward).collect();
    }
    ways.into_iter().fold(1.0, f64::max).log2()
}

/// Searches breadth first from each vertex among the later ones. It ends at the first short cycle, which in
/// most graphs comes at once.
fn has_no_cycle_up_to(lists: &Adjacency, longest: usize) -> bool {
    let (mut depths, mut ball) = (vec![NONE; lists.order()], Vec::new());
    for root in 0..lists.order() as u32 {
        ball.drain(..).for_each(|(vertex, _)| depths[vertex as usize] = NONE);
        ball.push((root, NONE));
        depths[root as usize] = 0;
        let mut next = 0;
        while let Some(&(vertex, parent)) =
            ball.get(next).filter(|(vertex, _)| 2 * (depths[*vertex as usize] as usize) < longest)
        {
            let depth = depths[vertex as usize] + 1;
            for &end in lists.ends(lists.arcs_from(vertex, root)).iter().filter(|&&end| end != parent) {
                match depths[end as usize] {
                    NONE if 2 * depth as usize <= longest => {
                        depths[end as usize] = depth;
                        ball.push((end, vertex));
                    }
                    other if other != NONE && (depth + other) as usize <= longest => return false,
                    _ => {}
                }
            }
            next += 1;
        }
    }
    true
}
