//! Predicts the size of a search tree by following a few of its paths, level by level.
//!
//! All their children are counted, and a few are drawn to go on. A child that is drawn with
//! probability `p` stands for `1/p` such paths. Busy vertices are favoured, since they hide most of
//! the tree. Unlike single random descents, the sample does not die out in dead ends.

use fastrand::Rng;

use crate::error::Result;
use crate::graph::{Adjacency, Anchor, Arrival, End, Lineages, MOST_LINEAGES as WIDTH};
use crate::run::{Profile, Watch};
use crate::task::Task;

/// Predictions stop growing here, far beyond any run.
pub(crate) const HOPELESS: f64 = 1e45;

/// What a task is predicted to take, on one thread.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cost {
    pub nanoseconds: f64,
    /// The working memory of each thread.
    pub bytes: f64,
}

/// Fewer paths than this might all run into dead ends.
const LEAST_WIDTH: usize = 12;

/// A seeded source of samples, with about `effort` paths to follow.
pub(crate) struct Probe<'a, 'w> {
    pub rng: Rng,
    pub watch: &'a mut Watch<'w>,
    effort: usize,
    lineages: Lineages,
    marks: Vec<(u32, f64)>,
}

/// The paths of one length.
pub(crate) struct Level<'a> {
    pub depth: usize,
    /// The number of paths that are one arc shorter, and of the arcs that those look at.
    pub parents: f64,
    pub scanned: f64,
    pub arrivals: &'a [Arrival],
}

impl Level<'_> {
    pub fn paths(&self) -> f64 {
        self.arrivals.iter().map(|arrival| arrival.paths).sum()
    }
}

impl<'a, 'w> Probe<'a, 'w> {
    pub fn new(task: Task, effort: usize, watch: &'a mut Watch<'w>) -> Self {
        // Paths of thousands of steps are few.
        let effort = effort.min(4 + effort * 2000 / task.lengths.max);
        Self {
            rng: Rng::with_seed(1),
            watch,
            effort,
            lineages: Lineages::new(task.graph.order()),
            marks: Vec::new(),
        }
    }

    /// Notes the work that comes before a sampled root. The last mark is at the number of roots.
    pub fn mark(&mut self, root: u32, nanoseconds: f64) {
        self.marks.push((root, nanoseconds));
    }

    /// How the marks share the work among the roots.
    pub fn profile(&self) -> Profile {
        let profile = |(&(roots, total), sample)| Profile::sampled(roots, sample, total);
        self.marks.split_last().map(profile).unwrap_or_default()
    }

    /// Some roots, each with the number of roots that it stands for, and the effort that each may
    /// take. They are drawn at even steps through the roots' likely shares of the work.
    pub fn roots(&mut self, task: Task) -> (Vec<(u32, f64)>, usize) {
        let (forward, backward) = (task.graph.forward(), task.graph.backward());
        let mut rank = 0.0;
        let mut likely = |root: u32| {
            let Anchor { source, end, floor } = task.anchor(root).0;
            let out = forward.arcs_from(source, floor).len() as f64;
            let End::At(target) = end else { return [out + 1.0, 1.0 / f64::from(root + 1)] };
            let turning_back = f64::from(u8::from(source == target && !task.graph.is_directed()));
            let ways = out * (backward.arcs_from(target, floor).len() as f64 - turning_back);
            rank += ways.min(1.0);
            // Long cycles crowd at the first roots, whatever their degree.
            [ways, if task.is_steep() && ways > 0.0 { 1.0 / rank } else { ways.min(1.0) }]
        };
        let shares: Vec<[f64; 2]> = (0..task.roots()).map(&mut likely).collect();
        let totals =
            shares.iter().fold([f64::MIN_POSITIVE; 2], |sum, share| [sum[0] + share[0], sum[1] + share[1]]);
        let draws = (self.effort as f64).sqrt();
        let (mut roots, mut credit) = (Vec::new(), self.rng.f64());
        for (root, share) in (0..).zip(shares) {
            let chance = (draws * (share[0] / totals[0] + share[1] / totals[1]) / 2.0).min(1.0);
            credit += chance;
            if credit >= 1.0 {
                credit -= 1.0;
                roots.push((root, 1.0 / chance));
            }
        }
        let effort = self.effort.div_ceil(roots.len().max(1));
        (roots, effort)
    }

    /// Samples the simple paths of up to `depth` arcs to vertices from `floor` on, that `admit`
    /// accepts at their depth. A level may be visited in several shares, which add up.
    pub fn explore(
        &mut self,
        lists: &Adjacency,
        (source, floor, depth): (u32, u32, usize),
        effort: usize,
        admit: impl Fn(u32, usize) -> bool,
        mut visit: impl FnMut(Level),
    ) -> Result<()> {
        let (rounds, mut children) = (effort.div_ceil(WIDTH), Vec::new());
        for _ in 0..rounds {
            let mut followed = vec![Arrival::first(source, 1.0 / rounds as f64)];
            for depth in 1..=depth {
                self.lineages.extend(&mut followed, depth);
                let (mut parents, mut scanned) = (0.0, 0.0);
                children.clear();
                for parent in &followed {
                    let ends = lists.ends(lists.arcs_from(parent.vertex, floor));
                    let open =
                        ends.iter().filter(|&&end| self.lineages.is_free(parent, end) && admit(end, depth));
                    children.extend(open.map(|&vertex| parent.child(vertex, parent.paths)));
                    (parents, scanned) = (parents + parent.paths, scanned + parent.paths * ends.len() as f64);
                    self.watch.tick(100 + 20 * ends.len())?;
                }
                visit(Level { depth, parents, scanned, arrivals: &children });
                if children.is_empty() || parents > HOPELESS {
                    break;
                }
                self.draw(&children, effort.clamp(LEAST_WIDTH, WIDTH), lists, &mut followed);
            }
            self.lineages.clear();
        }
        Ok(())
    }

    /// Keeps up to `width` of the children, at even steps through their likely offspring.
    fn draw(&mut self, children: &[Arrival], width: usize, lists: &Adjacency, drawn: &mut Vec<Arrival>) {
        drawn.clear();
        let promise = |child: &Arrival| child.paths * (lists.degree(child.vertex) as f64 + 0.25);
        let step = if children.len() <= width {
            0.0
        } else {
            children.iter().map(promise).sum::<f64>() / (width - 1) as f64
        };
        let mut credit = self.rng.f64();
        for child in children {
            let chance = (promise(child) / step).min(1.0);
            credit += chance;
            if credit >= 1.0 && drawn.len() < WIDTH {
                credit -= 1.0;
                drawn.push(child.child(child.vertex, child.paths / chance));
            }
        }
    }
}
