//! Counts from one vertex or arc of each orbit, and gives the others the same counts.
//!
//! A cycle of k edges passes k vertices and k arcs. So k times the number of such cycles is the sum, over the
//! orbits of either kind, of the orbit's size times the cycles through one member.

use std::sync::Arc;

use crate::error::Result;
use crate::graph::{Anchor, End, NONE, Orbits, Symmetry, positions, sides};
use crate::part::{Part, Wanted};
use crate::query::Lengths;
use crate::ring::Number;
use crate::run::{Poll, Watch};
use crate::tally::Tally;

/// The most cells of a matrix whose rows are copied.
const MOST_COPIED: usize = 1 << 22;

/// What a count from some representatives stands for.
pub(crate) struct Quotient {
    pub lengths: Lengths,
    pub cells: usize,
    /// For each cell of that count, the cells that it adds to, and a factor.
    shares: Vec<(Vec<usize>, Number)>,
    /// Whether its paths lack their first arc.
    is_shortened: bool,
    /// Whether each cycle has been counted once for each of its edges.
    is_repeated: bool,
    /// The cell and weight of the single arcs, which it lacks altogether.
    single_arcs: Vec<(usize, Number)>,
}

/// A part's kind of symmetry.
enum Shape {
    /// All its cycles, in total or by vertex or arc, or the closed paths of every vertex.
    Cycles,
    Paths,
    Matrix,
    Anchored(Anchor, usize),
}

impl Shape {
    fn of(part: &Part) -> Option<Self> {
        let order = part.graph.order();
        Some(match &part.wanted {
            _ if part.is_contracted() => return None,
            Wanted::Cycles(roots) if roots[..] == [0] && part.chosen().is_some() => {
                Self::Anchored(Anchor::new(0, End::At(0)), 0)
            }
            Wanted::Cycles(_) | Wanted::Arcs(_) | Wanted::Vertices(_) if part.chosen().is_none() => {
                Self::Cycles
            }
            Wanted::Anchors(anchors) => match anchors[..] {
                [(anchor, cell)] if anchor.floor == 0 => Self::Anchored(anchor, cell),
                _ if anchors
                    .iter()
                    .map(|own| own.0)
                    .eq((0..order as u32).map(|v| Anchor::new(v, End::At(v)))) =>
                {
                    Self::Cycles
                }
                _ => return None,
            },
            Wanted::Paths => Self::Paths,
            Wanted::Rows { sources, width, .. }
                if [sources.len(), *width] == [order; 2] && order * order <= MOST_COPIED =>
            {
                Self::Matrix
            }
            _ => return None,
        })
    }
}

/// Each orbit's members, of those that are wanted.
fn members(orbits: &mut Orbits, wanted: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
    let mut members = Vec::from_iter(wanted.map(|member| (orbits.of(member as u32), member)));
    members.sort_unstable();
    members.chunk_by(|a, b| a.0 == b.0).map(|orbit| orbit.iter().map(|own| own.1).collect()).collect()
}

/// A cycle of a bipartite graph has half of its vertices on each side. So the side that has fewer orbits will do.
fn on_one_side(orbits: &[Vec<usize>], sides: &[bool]) -> Vec<Vec<usize>> {
    let [first, second] = [false, true].map(|side| {
        let within =
            |orbit: &Vec<usize>| Vec::from_iter(orbit.iter().copied().filter(|&own| sides[own] == side));
        Vec::from_iter(orbits.iter().map(within).filter(|orbit| !orbit.is_empty()))
    });
    if second.len() < first.len() { second } else { first }
}

impl Quotient {
    /// The vertices that automorphisms have to fix, if the part can gain from any.
    pub fn fixed_in(part: &Part) -> Option<Vec<u32>> {
        let Shape::Anchored(anchor, _) = Shape::of(part)? else { return Some(Vec::new()) };
        Some([anchor.source].into_iter().chain(anchor.target().filter(|_| !anchor.is_closed())).collect())
    }

    /// Smaller parts, each of which can stand for this one.
    pub fn all(part: &Part, mut symmetry: Symmetry, watch: &mut Watch) -> Result<Vec<(Part, Self)>> {
        let (graph, lists) = (&part.graph, part.graph.forward());
        let vertices = members(&mut symmetry.vertices, 0..graph.order());
        let mut forms = match Shape::of(part) {
            None => Vec::new(),
            Some(Shape::Cycles) => {
                if !graph.is_directed() {
                    symmetry.arcs.join(&lists.places_when_transposed(lists));
                }
                let by_vertex =
                    (!matches!(part.wanted, Wanted::Arcs(_))).then(|| Self::from_vertices(part, vertices));
                by_vertex
                    .into_iter()
                    .chain([Self::from_arcs(part, members(&mut symmetry.arcs, 0..lists.size()))])
                    .collect()
            }
            Some(Shape::Paths) => vec![Self::from_vertices(part, vertices)],
            Some(Shape::Matrix) => vec![Self::from_rows(part, &vertices, &symmetry.generators, watch)?],
            Some(Shape::Anchored(anchor, cell)) => {
                let first = lists.arcs(anchor.source).filter(|&arc| Some(lists.end(arc)) != anchor.target());
                let orbits = members(&mut symmetry.arcs, first);
                let gains = 2 * orbits.len() <= lists.degree(anchor.source);
                Vec::from_iter(
                    gains.then(|| Self::from_first_arcs(part, (anchor, cell), orbits, watch)).transpose()?,
                )
            }
        };
        for (smaller, quotient) in &mut forms {
            smaller.is_total = part.is_total && !quotient.is_repeated;
        }
        watch.after_entries(lists.size())?;
        Ok(forms)
    }

    fn new(part: &Part, shares: Vec<(Vec<usize>, Number)>, is_shortened: bool) -> Self {
        let is_repeated = matches!(part.wanted, Wanted::Cycles(_));
        Self {
            lengths: part.lengths,
            cells: part.cells,
            shares,
            is_shortened,
            is_repeated,
            single_arcs: Vec::new(),
        }
    }

    /// The cells that get the cycles or paths from some vertices, and how often.
    fn share(part: &Part, vertices: Vec<usize>, weight: &Number) -> (Vec<usize>, Number) {
        match &part.wanted {
            Wanted::Vertices(_) => (vertices, weight.clone()),
            Wanted::Anchors(anchors) => {
                (vertices.into_iter().map(|vertex| anchors[vertex].1).collect(), weight.clone())
            }
            _ => (vec![0], weight * &Number::Small(vertices.len() as i64)),
        }
    }

    fn from_vertices(part: &Part, orbits: Vec<Vec<usize>>) -> (Part, Self) {
        let (orbits, times) = match matches!(part.wanted, Wanted::Cycles(_)).then(|| sides(&part.graph)) {
            Some(Some(sides)) => (on_one_side(&orbits, &sides), Number::Small(2)),
            _ => (orbits, Number::ONE),
        };
        let end = |vertex| if matches!(part.wanted, Wanted::Paths) { End::Anywhere } else { End::At(vertex) };
        let anchors = orbits.iter().map(|orbit| Anchor::new(orbit[0] as u32, end(orbit[0] as u32))).zip(0..);
        let smaller = Part::new(&part.graph, Wanted::Anchors(anchors.collect()), part.lengths, orbits.len());
        let shares = orbits.into_iter().map(|orbit| Self::share(part, orbit, &times));
        (smaller, Self::new(part, shares.collect(), false))
    }

    /// The cycles through an arc are the paths back from its head.
    fn from_arcs(part: &Part, orbits: Vec<Vec<usize>>) -> (Part, Self) {
        let lists = part.graph.forward();
        let anchors = orbits
            .iter()
            .map(|orbit| Anchor::new(lists.end(orbit[0]), End::At(lists.tail(orbit[0]))))
            .zip(0..);
        let smaller = Part::new(
            &part.graph,
            Wanted::Anchors(anchors.collect()),
            part.lengths.shortened(1),
            orbits.len(),
        );
        let shares = orbits.into_iter().map(|orbit| {
            let weight = lists.weight(orbit[0]);
            match part.wanted {
                Wanted::Arcs(_) => (orbit, weight.clone()),
                _ => {
                    Self::share(part, orbit.into_iter().map(|arc| lists.tail(arc) as usize).collect(), weight)
                }
            }
        });
        (smaller, Self::new(part, shares.collect(), true))
    }

    /// The rest of an open path lies in the graph without its source.
    fn from_first_arcs(
        part: &Part,
        (anchor, cell): (Anchor, usize),
        orbits: Vec<Vec<usize>>,
        watch: &mut Watch,
    ) -> Result<(Part, Self)> {
        let (lists, source) = (part.graph.forward(), anchor.source);
        let vertices =
            Vec::from_iter((0..lists.order() as u32).filter(|&v| v != source || anchor.is_closed()));
        let (graph, places) =
            (Arc::new(part.graph.subgraph(&vertices, watch)?), positions(lists.order(), &vertices));
        let end = anchor.target().map_or(End::Anywhere, |target| End::At(places[target as usize]));
        let rest = |orbit: &Vec<usize>| Anchor::new(places[lists.end(orbit[0]) as usize], end);
        let smaller = Part::new(
            &graph,
            Wanted::Anchors(orbits.iter().map(rest).zip(0..).collect()),
            part.lengths.shortened(1),
            orbits.len(),
        );
        let shares = orbits
            .iter()
            .map(|orbit| (vec![cell], lists.weight(orbit[0]) * &Number::Small(orbit.len() as i64)));
        let free = lists.weighted(source).filter(|_| end == End::Anywhere && part.lengths.contains(1));
        let single_arcs = part
            .single_arcs()
            .chain(free.map(|(_, weight)| (cell, weight)))
            .map(|(cell, weight)| (cell, weight.clone()));
        let (shares, single_arcs) = (shares.collect(), single_arcs.collect());
        Ok((smaller, Self { is_repeated: false, single_arcs, ..Self::new(part, shares, true) }))
    }

    /// An automorphism that takes one source to another takes its row to the other's.
    fn from_rows(
        part: &Part,
        orbits: &[Vec<usize>],
        generators: &[Vec<u32>],
        watch: &mut Watch,
    ) -> Result<(Part, Self)> {
        let (order, mut shares) = (part.graph.order(), Vec::new());
        let Wanted::Rows { columns, .. } = &part.wanted else {
            unreachable!("the shape is that of a matrix")
        };
        let mut rows = vec![NONE as usize; order];
        (0..order as u32)
            .map(|root| part.anchor(root))
            .for_each(|(anchor, row)| rows[anchor.source as usize] = row);
        let mut is_reached = vec![false; order];
        for source in orbits.iter().map(|orbit| orbit[0]) {
            let (mut cells, mut pending) = (vec![Vec::new(); order], vec![Vec::from_iter(0..order as u32)]);
            is_reached[source] = true;
            while let Some(images) = pending.pop() {
                let row = rows[images[source] as usize];
                cells
                    .iter_mut()
                    .zip(&images)
                    .for_each(|(cells, &image)| cells.push(part.cell(row, columns[image as usize])));
                for generator in generators {
                    if !std::mem::replace(&mut is_reached[generator[images[source] as usize] as usize], true)
                    {
                        pending.push(images.iter().map(|&image| generator[image as usize]).collect());
                    }
                }
                watch.after_steps(4 * order)?;
            }
            shares.extend(cells.into_iter().map(|cells| (cells, Number::ONE)));
        }
        let (sources, columns) =
            (orbits.iter().map(|orbit| orbit[0] as u32).collect(), (0..order as u32).collect());
        let wanted = Wanted::Rows { sources, columns, width: order, strides: [order, 1] };
        Ok((Part::new(&part.graph, wanted, part.lengths, shares.len()), Self::new(part, shares, false)))
    }

    /// Adds what the smaller part's `counts` stand for.
    pub fn expand(&self, counts: &Tally, tally: &mut Tally, watch: &mut Watch) -> Result<()> {
        let mut repeated = vec![Number::ZERO; if self.is_repeated { self.lengths.max + 1 } else { 0 }];
        for (length, cell, count) in counts.entries() {
            let (length, (cells, factor)) = (length + usize::from(self.is_shortened), &self.shares[cell]);
            match (&count * factor, repeated.get_mut(length)) {
                (count, Some(sum)) => *sum += count,
                (count, None) => cells.iter().for_each(|&cell| tally.add(length, cell, &count)),
            }
            watch.after_entries(cells.len())?;
        }
        for (length, sum) in repeated.iter().enumerate().filter(|(_, sum)| !sum.is_zero()) {
            tally.add(length, 0, &sum.divided(&Number::Small(length as i64)));
        }
        self.single_arcs.iter().for_each(|(cell, weight)| tally.add(1, *cell, weight));
        Ok(())
    }
}
