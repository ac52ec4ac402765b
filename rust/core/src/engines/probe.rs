//! Predicts the size of a search tree by following a few of its paths, level by level.
//!
//! All their children are counted, and a few are drawn to go on. A child that is drawn with
//! probability `p` stands for `1/p` such paths. Busy vertices are favoured, since they hide most of
//! the tree. Unlike single random descents, the sample does not die out in dead ends.

use std::any::Any;
use std::sync::{Arc, Mutex};

use fastrand::Rng;

use crate::error::Result;
use crate::forecast::Forecast;
use crate::graph::{Adjacency, Anchor, Arrival, End, Lineages, MOST_LINEAGES as WIDTH};
use crate::part::Part;
use crate::run::{Poll, Profile, Run, Watch, lock};

/// Predictions stop growing here, far beyond any run.
pub(crate) const HOPELESS: f64 = 1e45;

/// The constants of the methods that sample paths are about those of an AMD Zen 3 core. Forecasts are for
/// one that is this much slower, half way to a 2 GHz Xeon.
const USUAL_CORE: f64 = 1.5;

/// Arrays over so many vertices miss the caches, which doubles the time.
const UNCACHED_ORDER: f64 = 1e5;

/// The nanoseconds that following a path takes, and looking at one of its next arcs.
const PATH: usize = 100;
const ARC: usize = 20;

/// Fewer paths than this might all run into dead ends.
const LEAST_WIDTH: usize = 12;

/// What a forecast may take, and what it is up against.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    /// About the paths to follow.
    pub paths: usize,
    /// For a method with an overhead: the most for its forecast, and the time of the best other method.
    pub nanoseconds: f64,
    pub rival: f64,
    /// The memory that each thread would have for the count.
    pub bytes: usize,
    /// For a method that has run out of memory, the most bytes that its next forecast may have.
    pub ceiling: f64,
}

impl Budget {
    pub fn of_paths(paths: usize, bytes: usize) -> Self {
        Self { paths, nanoseconds: 0.0, rival: 0.0, bytes, ceiling: f64::INFINITY }
    }
}

/// What a method has worked out for a part, and would not like to work out again.
#[derive(Default)]
pub(crate) struct Memo(Mutex<Option<Arc<dyn Any + Send + Sync>>>);

impl Memo {
    pub fn get<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        lock(&self.0).clone()?.downcast().ok()
    }

    pub fn keep<T: Any + Send + Sync>(&self, finding: T) -> Arc<T> {
        let finding = Arc::new(finding);
        *lock(&self.0) = Some(finding.clone());
        finding
    }

    pub fn forget(&self) {
        *lock(&self.0) = None;
    }

    pub fn is_empty(&self) -> bool {
        lock(&self.0).is_none()
    }
}

/// A seeded source of samples, which also takes what a forecast learns on its way.
pub(crate) struct Probe<'a> {
    pub budget: Budget,
    pub rng: Rng,
    pub run: &'a Run<'a>,
    pub watch: Watch<'a>,
    pub memo: Memo,
    /// The roots that a method expects its recipe to have.
    pub planned_roots: Option<u32>,
    lineages: Lineages,
    marks: Vec<(u32, f64)>,
    total: f64,
}

/// The paths of one length.
pub(crate) struct SampledLevel<'a> {
    pub depth: usize,
    /// The number of paths that are one arc shorter, and of the arcs that those look at.
    pub parents: f64,
    pub scanned: f64,
    pub arrivals: &'a [Arrival],
}

impl SampledLevel<'_> {
    pub fn paths(&self) -> f64 {
        self.arrivals.iter().map(|arrival| arrival.paths).sum()
    }
}

impl<'a> Probe<'a> {
    pub fn new(part: &Part, budget: Budget, run: &'a Run<'a>) -> Self {
        // Paths of thousands of steps are few.
        let paths = budget.paths.min(4 + budget.paths * 2000 / part.lengths.max);
        Self {
            budget: Budget { paths, ..budget },
            rng: Rng::with_seed(1),
            run,
            watch: run.watch(),
            memo: Memo::default(),
            planned_roots: None,
            lineages: Lineages::new(part.graph.order()),
            marks: Vec::new(),
            total: 0.0,
        }
    }

    /// Notes the work that comes before a sampled root.
    pub fn mark(&mut self, root: u32, nanoseconds: f64) {
        self.marks.push((root, nanoseconds));
    }

    /// Notes the work of all roots, and makes a forecast of it. Each step is slower by a `factor`.
    pub fn conclude(&mut self, part: &Part, nanoseconds: f64, factor: f64, bytes: f64) -> Forecast {
        self.total = nanoseconds;
        let misses = (1.0 + part.graph.order() as f64 / UNCACHED_ORDER).min(2.0);
        Forecast { nanoseconds: nanoseconds * factor * (USUAL_CORE * misses), bytes }
    }

    /// How the marks share the work among so many roots: evenly, if there are none.
    pub fn profile(&self, roots: u32) -> Profile {
        Profile::sampled(roots, &self.marks, self.total)
    }

    /// Some roots, each with the number of roots that it stands for, and the effort that each may
    /// take. They are drawn at even steps through the roots' likely shares of the work.
    pub fn roots(&mut self, part: &Part) -> (Vec<(u32, f64)>, usize) {
        let (forward, backward) = (part.graph.forward(), part.graph.backward());
        let mut rank = 0.0;
        let mut likely = |root: u32| {
            let Anchor { source, end, floor } = part.anchor(root).0;
            let out = forward.arcs_from(source, floor).len() as f64;
            let End::At(target) = end else { return [out + 1.0, 1.0 / f64::from(root + 1)] };
            let turning_back = f64::from(u8::from(source == target && !part.graph.is_directed()));
            let ways = out * (backward.arcs_from(target, floor).len() as f64 - turning_back);
            rank += ways.min(1.0);
            // Long cycles crowd at the first roots, whatever their degree.
            [ways, if part.is_steep() && ways > 0.0 { 1.0 / rank } else { ways.min(1.0) }]
        };
        let shares: Vec<[f64; 2]> = (0..part.roots()).map(&mut likely).collect();
        let totals =
            shares.iter().fold([f64::MIN_POSITIVE; 2], |sum, share| [sum[0] + share[0], sum[1] + share[1]]);
        let draws = (self.budget.paths as f64).sqrt();
        let (mut roots, mut credit) = (Vec::new(), self.rng.f64());
        for (root, share) in (0..).zip(shares) {
            let chance = (draws * (share[0] / totals[0] + share[1] / totals[1]) / 2.0).min(1.0);
            credit += chance;
            if credit >= 1.0 {
                credit -= 1.0;
                roots.push((root, 1.0 / chance));
            }
        }
        let effort = self.budget.paths.div_ceil(roots.len().max(1));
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
        mut visit: impl FnMut(SampledLevel),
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
                    self.watch.tick(PATH + ARC * ends.len())?;
                }
                visit(SampledLevel { depth, parents, scanned, arrivals: &children });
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
