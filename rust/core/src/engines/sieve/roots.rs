//! What depends on the root: where its sets grow, and how its walks start and stop.

use super::planes::LimbPlanes;
use super::steps::WalkStepper;
use super::terms::{Finish, WalkEnd, WantedWalks};
use crate::error::Result;
use crate::graph::{Adjacency, Ball, CUBE, End, NONE, Scope};
use crate::part::{Part, Wanted};
use crate::query::Lengths;
use crate::ring::Number;
use crate::run::{Poll, Watch};

/// As in `SetBounds`. A set that misses the goal holds no walk to the end.
#[derive(Default)]
pub struct SetGrowth {
    pub seeds: Vec<u32>,
    pub deepest: Vec<u32>,
    pub goal: u32,
}

pub struct RootSetup {
    pub root: u32,
    pub wanted: WantedWalks,
    pub growth: SetGrowth,
    /// The length of the paths through `wanted.sizes.min` vertices.
    pub shortest: usize,
    /// The tally's cell for each column of the sums.
    pub cells: Vec<usize>,
}

impl RootSetup {
    /// Walks that start and stop anywhere.
    pub fn free(part: &Part) -> Self {
        let sizes = Lengths { min: part.lengths.min + 1, max: part.lengths.max + 1 };
        let finish = match part.graph.is_directed() {
            true => Finish::Meet(Box::new(walk_end(part.graph.forward(), sizes, None))),
            false => Finish::Mirror,
        };
        let wanted = WantedWalks { first: walk_end(part.graph.backward(), sizes, None), finish, sizes };
        let shortest = part.lengths.min;
        Self { root: NONE, wanted, growth: SetGrowth::default(), shortest, cells: vec![0] }
    }

    /// Walks from a root's source. If they are to take their first arcs in turn, they wait for [`Self::take`].
    pub fn anchored(
        part: &Part,
        root: u32,
        by_arcs: bool,
        scope: &mut Scope,
        watch: &mut Watch,
    ) -> Result<Self> {
        let (anchor, cell) = part.anchor(root);
        scope.focus(&part.graph, anchor, part.lengths.max, watch)?;
        let (graph, is_fixed) = (&scope.graph, anchor.end != End::Anywhere);
        let outside = usize::from(is_fixed) + usize::from(by_arcs);
        let sizes = part.lengths.shortened(outside).within(1, graph.order());
        let mirrored = part.is_mirrored(anchor) && !by_arcs;
        let mut cells = vec![cell];
        let finish = if let Wanted::Rows { columns, .. } = &part.wanted {
            cells.clear();
            let mut of = vec![NONE; graph.order()];
            for (local, &vertex) in scope.vertices.iter().enumerate() {
                if columns[vertex as usize] != NONE {
                    of[local] = cells.len() as u32;
                    cells.push(part.cell(cell, columns[vertex as usize]));
                }
            }
            Finish::Columns { of, width: cells.len() }
        } else if mirrored {
            Finish::Mirror
        } else {
            Finish::Meet(Box::new(walk_end(graph.forward(), sizes, is_fixed.then_some(&scope.stops))))
        };
        let length = part.lengths.max as u32;
        let deepest = scope.remaining.iter().map(|left| if mirrored { length / 2 } else { length - left });
        Ok(Self {
            root,
            wanted: WantedWalks {
                first: walk_end(graph.backward(), sizes, Some(&scope.starts)),
                finish,
                sizes,
            },
            growth: SetGrowth {
                seeds: scope.starts.iter().map(|&(vertex, _)| vertex).collect(),
                deepest: deepest.collect(),
                goal: if is_fixed && !mirrored { length - 1 } else { 0 },
            },
            shortest: sizes.min + outside,
            cells,
        })
    }

    /// Turns to the cycles that begin with one of the scope's `starts`. An undirected one begins with the
    /// earlier of its two arcs there, and counts twice.
    pub fn take(&mut self, first: usize, scope: &Scope, ball: &mut Ball, watch: &mut Watch) -> Result<()> {
        let (graph, (second, weight)) = (&scope.graph, &scope.starts[first]);
        let (stops, weight) = match graph.is_directed() {
            true => (&scope.stops[..], weight.clone()),
            false => (&scope.stops[first + 1..], weight * &Number::Small(2)),
        };
        let last = Vec::from_iter(stops.iter().map(|&(vertex, _)| vertex).filter(|vertex| vertex != second));
        let size = self.wanted.sizes.max as u32;
        let work =
            ball.grow(graph.backward(), &last, (0, size.saturating_sub(1)), |v, _| v != *second, watch)?;
        let SetGrowth { seeds, deepest, goal } = &mut self.growth;
        deepest.clear();
        deepest.extend(ball.distance[..graph.order()].iter().map(|&left| size.saturating_sub(left)));
        let next = graph.forward().weighted(*second).filter(|&(vertex, _)| deepest[vertex as usize] > 0);
        let starts = Vec::from_iter(next.map(|(vertex, own)| (vertex, own * &weight)));
        (*seeds, *goal) = (starts.iter().map(|&(vertex, _)| vertex).collect(), size);
        self.wanted.first.weights = Some(LimbPlanes::spread(graph.order(), &starts));
        if let Finish::Meet(other) = &mut self.wanted.finish {
            other.weights = Some(LimbPlanes::spread(graph.order(), stops));
        }
        watch.after_steps(work + graph.order())
    }
}

/// `arcs` give the weight of starting at each vertex.
fn walk_end(lists: &Adjacency, sizes: Lengths, arcs: Option<&[(u32, Number)]>) -> WalkEnd {
    let weights = arcs.map(|arcs| LimbPlanes::spread(lists.order(), arcs));
    WalkEnd { stepper: WalkStepper::new(lists, sizes.max + CUBE / 2), weights }
}
