//! Predicts the time of a count by the walker itself.
//!
//! It draws some first arcs, and searches below each for a moment. Where that is not enough, it follows a few
//! paths level by level: all their children are counted, and a few are drawn to go on.

use std::sync::Mutex;

use fastrand::Rng;

use super::counter::{Sums, WantedWalks};
use super::masks::GAIN;
use super::network::{Network, Reading};
use super::walker::Walker;
use crate::engines::HOPELESS;
use crate::error::Result;
use crate::forecast::Forecast;
use crate::run::{Poll, Profile, Run, Watch};
use crate::tally::Tally;

/// The first arcs that are drawn and the nanoseconds for each, at a first look.
const GLANCE: (f64, usize) = (12.0, 1 << 13);

/// The share of the predicted time that a closer look may take, and its most nanoseconds.
const SHARE: f64 = 0.02;
const CLOSEST_LOOK: f64 = 2e7;

/// The paths that a first look follows from one level to the next, and the children of each and of a root that
/// are tried.
const WIDTH: usize = 12;
const MOST_CHOICES: usize = 64;
const MOST_FIRST_ARCS: usize = 1024;

/// The moments that the bounds on the costs of paths are given at once.
const HEAD_START: usize = 16;

/// The real nanoseconds for each that the walker reckons.
const USUAL_CORE: f64 = 2.0;

/// A search with provably fewer steps ends before its forecast would.
const TRIVIAL: f64 = 1e5;

/// The bytes of a walker for each vertex, and those that each of costs, times and shortcuts adds.
const VERTEX_BYTES: (usize, usize) = (24, 100);

impl WantedWalks {
    /// The time on one thread and each thread's memory, and how the work lies among the roots.
    pub fn forecast(&self, run: &Run) -> Result<(Forecast, Profile)> {
        let network = &*self.network;
        let outlooks = [network.costs.is_some(), network.times.is_some(), network.isometric];
        let each = VERTEX_BYTES.0 + VERTEX_BYTES.1 * outlooks.into_iter().filter(|&has| has).count();
        let bytes = (each * network.order() + 16 * self.cells) as f64;
        if let Some(steps) = trivial_steps(network) {
            return Ok((Forecast { nanoseconds: steps / 10.0, bytes }, Profile::even(self.roots())));
        }
        let watch = &mut run.watch();
        let (mut nanoseconds, mut profile) = self.sample(GLANCE, run, watch)?;
        let effort = (SHARE * nanoseconds).min(CLOSEST_LOOK) / watch.work().max(1) as f64;
        if effort > 2.0 {
            let more_draws = effort.powf(0.7);
            let closer = (GLANCE.0 * more_draws, (GLANCE.1 as f64 * effort / more_draws) as usize);
            (nanoseconds, profile) = self.sample(closer, run, watch)?;
        }
        Ok((Forecast { nanoseconds: USUAL_CORE * nanoseconds, bytes }, profile))
    }

    fn sample(&self, (draws, moment): (f64, usize), run: &Run, watch: &mut Watch) -> Result<(f64, Profile)> {
        let network = &*self.network;
        let scratch = Mutex::new(Tally::sparse(self.cells, self.kind(), run.memory.quota(usize::MAX)));
        let (walker, mut sums) = self.walker(&scratch, watch)?;
        sums.sliders.is_trial = true;
        let mut rng = Rng::with_seed(1);
        let roots = drawn_roots(network, draws, &mut rng);
        // Few roots share what many would have had.
        let moment = moment * (draws as usize / roots.len().max(1)).max(1);
        let width = (WIDTH as f64 * (moment as f64 / GLANCE.1 as f64).sqrt()) as usize;
        let mut trial = Trial { walker, sums, rng, watch, moment, width };
        let (mut total, mut marks) = (0.0, Vec::new());
        for (root, times, share) in roots {
            marks.push((root, total));
            total += share * trial.of_root(root, times)?;
        }
        Ok((total, Profile::sampled(self.roots(), &marks, total)))
    }
}

/// The product of the choices at all vertices bounds the paths from a root.
fn trivial_steps(network: &Network) -> Option<f64> {
    let (lists, turning_back) = (&network.forward, usize::from(!network.directed));
    let choices = |vertex| lists.degree(vertex).saturating_sub(turning_back).max(1) as f64;
    let of_block = |block: &super::Block| {
        block.vertices.clone().map(choices).product::<f64>()
            * (block.vertices.len() * block.roots.len()) as f64
    };
    Some(network.blocks.iter().map(of_block).sum()).filter(|&steps| steps < TRIVIAL)
}

/// Some roots, each with the times that it was drawn and the number of roots that it stands for.
fn drawn_roots(network: &Network, draws: f64, rng: &mut Rng) -> Vec<(u32, usize, f64)> {
    let is_steep = network.reading == Reading::FromLeastVertex;
    let likely = |block: &super::Block, root: u32| {
        let (vertex, place) = (network.roots[root as usize], f64::from(root - block.roots.start + 1));
        let out = network.forward.arcs_from(vertex, if is_steep { vertex } else { 0 }).len() as f64;
        let size =
            f64::from(block.vertices.end - block.vertices.start) * f64::from(u8::from(block.lengths.max > 2));
        let is_near = network.is_near_marks(vertex, block.lengths.max);
        // Long cycles crowd at the first roots of a large block.
        let ways = [out * out.min(size + 1.0), if is_steep { out.min(1.0) * size / place } else { out }];
        ways.map(|ways| if is_near { ways } else { 0.0 })
    };
    let roots = network
        .blocks
        .iter()
        .flat_map(|block| block.roots.clone().map(move |root| (root, likely(block, root))));
    let totals =
        roots.clone().fold([f64::MIN_POSITIVE; 2], |sum, (_, own)| [sum[0] + own[0], sum[1] + own[1]]);
    let (mut drawn, mut credit) = (Vec::new(), rng.f64());
    for (root, own) in roots {
        let expected = draws * (own[0] / totals[0] + own[1] / totals[1]) / 2.0;
        credit += expected.min(1.0);
        if credit >= 1.0 {
            credit -= 1.0;
            drawn.push((root, expected.ceil() as usize, 1.0 / expected.min(1.0)));
        }
    }
    drawn
}

struct Trial<'a, 'w> {
    walker: Walker,
    sums: Sums<'a>,
    rng: Rng,
    watch: &'a mut Watch<'w>,
    moment: usize,
    width: usize,
}

/// A path by its arcs, and the number of paths that it stands for.
type Lineage = (Vec<u32>, f64);

/// One of those by its place, and one more arc.
struct Child {
    parent: usize,
    arc: u32,
    paths: f64,
    /// What it has to spare under a limit on the cost.
    slack: f64,
}

impl Trial<'_, '_> {
    /// The nanoseconds of something that the walker does.
    fn timed(&mut self, act: impl FnOnce(&mut Walker, &mut Sums)) -> Result<f64> {
        let (before, measured) = (self.walker.work(), self.walker.measured);
        act(&mut self.walker, &mut self.sums);
        let measured = self.walker.measured - measured;
        let work = self.walker.work() - before - measured + std::mem::take(&mut self.sums.work);
        self.watch.tick(measured)?;
        // Measuring comes in lumps, which a real search spreads over all that has paid for them.
        let work = work + measured.min(work);
        self.watch.tick(work).map(|()| work as f64)
    }

    /// Searches on for a moment. Returns the nanoseconds.
    fn search(&mut self, moment: usize) -> Result<f64> {
        let mut work = 0.0;
        while !self.walker.is_done() && work < moment as f64 {
            work += self.timed(|walker, sums| walker.advance(moment, sums))?;
        }
        Ok(work)
    }

    /// The nanoseconds of a root, going by so many of its first arcs if it is long.
    fn of_root(&mut self, root: u32, draws: usize) -> Result<f64> {
        let setup = self.timed(|walker, _| walker.begin(root))?;
        let start = self.search(self.moment)?;
        if self.walker.is_done() {
            return Ok(setup + start);
        }
        // Few first arcs may lead anywhere.
        let network = self.walker.network.clone();
        self.walker.begin(root);
        let (mut open, (arcs, spread, mut total)) =
            (Vec::new(), self.some_choices(&network, MOST_FIRST_ARCS)?);
        for arc in arcs {
            let (work, slack) = self.step(&network, arc)?;
            total += work * spread;
            open.extend(slack.map(|_| arc));
        }
        let draws = (2 * draws).min(open.len());
        let (stride, offset) = (open.len() as f64 / draws as f64, self.rng.f64());
        for arc in (0..draws).map(|draw| open[((draw as f64 + offset) * stride) as usize]) {
            self.walker.begin(root);
            self.walker.path.steps[0].choices = arc..arc + 1;
            let start = self.search(self.moment / 2)?;
            let gain = if self.walker.may_stride(&self.sums) { GAIN } else { 1.0 };
            let rest = if self.walker.is_done() { 0.0 } else { self.below(root, arc)? / gain };
            total += spread * stride * rest.max(start);
        }
        Ok(setup + total.max(start))
    }

    /// At most so many of the last vertex's choices, the number that each stands for, and the nanoseconds of
    /// finding all.
    fn some_choices(&mut self, network: &Network, most: usize) -> Result<(Vec<u32>, f64, f64)> {
        let mut all = Vec::new();
        let work =
            self.timed(|walker, _| all.extend(std::iter::from_fn(|| walker.next_choice::<false>(network))))?;
        let stride = all.len().div_ceil(most).max(1);
        Ok((all.into_iter().skip(self.rng.usize(..stride)).step_by(stride).collect(), stride as f64, work))
    }

    /// The nanoseconds of one arc from the end of the path, and its slack if the search goes on beyond it.
    fn step(&mut self, network: &Network, arc: u32) -> Result<(f64, Option<f64>)> {
        let depth = self.walker.path.steps.len();
        self.walker.path.steps[depth - 1].choices = arc..arc + 1;
        let work = self.timed(|walker, sums| _ = walker.descend::<false>(network, sums))?;
        let slack = (self.walker.path.steps.len() > depth).then(|| self.walker.slack(network) as f64);
        if slack.is_some() {
            self.walker.leave(network);
        }
        Ok((work, slack))
    }

    /// The nanoseconds below a first arc.
    fn below(&mut self, root: u32, arc: u32) -> Result<f64> {
        let network = self.walker.network.clone();
        self.walker.begin(root);
        if network.costs.is_some() && !network.closed {
            // All roots share these bounds, and without them most paths that are drawn lead nowhere.
            let measured = self.walker.sharpen(HEAD_START * self.moment);
            self.watch.tick(measured)?;
        }
        let (mut followed, mut total, mut spent) = (vec![(vec![arc], 1.0)], 0.0, 0.0);
        while !followed.is_empty() && total < HOPELESS {
            let (mut children, mut level) = (Vec::new(), 0.0);
            for (place, (arcs, paths)) in followed.iter().enumerate() {
                if !self.walker.go_to(arcs) {
                    continue;
                }
                // A long search would by now have paid for better bounds.
                let nanoseconds = self.moment.min(total as usize / 8);
                let measured = self.walker.sharpen(nanoseconds);
                self.watch.tick(measured)?;
                let (choices, stride, glancing) = self.some_choices(&network, MOST_CHOICES)?;
                (level, spent) = (level + paths * glancing, spent + glancing);
                for arc in choices {
                    let (work, slack) = self.step(&network, arc)?;
                    (level, spent) = (level + paths * stride * work, spent + work);
                    children.extend(slack.map(|slack| Child {
                        parent: place,
                        arc,
                        paths: paths * stride,
                        slack,
                    }));
                }
                spent += arcs.len() as f64;
            }
            total += level;
            // Paths of thousands of steps are few, and are taken to go on for as long again.
            if spent > 64.0 * self.moment as f64 {
                let depth = followed[0].0.len();
                return Ok(total + level * depth.min(self.walker.lengths.max - depth) as f64);
            }
            followed = self.draw(&followed, &children);
        }
        Ok(total)
    }

    /// Keeps some children, at even steps through their likely offspring, which grow steeply with the slack.
    fn draw(&mut self, parents: &[Lineage], children: &[Child]) -> Vec<Lineage> {
        let most = children.iter().map(|child| child.slack).fold(1.0, f64::max);
        let promise = |child: &Child| child.paths * (0.25 + child.slack / most).powi(5);
        let all: f64 = children.iter().map(promise).sum();
        let step = if children.len() <= self.width { 0.0 } else { all / self.width as f64 };
        let (mut drawn, mut credit) = (Vec::new(), self.rng.f64());
        for child in children {
            let chance = (promise(child) / step).min(1.0);
            credit += chance;
            if credit >= 1.0 {
                credit -= 1.0;
                drawn.push(([&parents[child.parent].0[..], &[child.arc]].concat(), child.paths / chance));
            }
        }
        drawn
    }
}

impl Walker {
    /// Makes its path that of some arcs, unless one of them is ruled out.
    fn go_to(&mut self, arcs: &[u32]) -> bool {
        let network = self.network.clone();
        let shared =
            self.path.steps[1..].iter().zip(arcs).take_while(|(step, arc)| step.arc == **arc).count();
        while self.path.steps.len() > shared + 1 {
            self.leave(&network);
        }
        arcs.iter().enumerate().skip(shared).all(|(depth, &arc)| {
            self.path.steps[depth].choices = arc..arc + 1;
            self.descend::<false>(&network, &mut ()) && self.path.steps.len() > depth + 1
        })
    }

    /// Measures as if it had searched for so many more nanoseconds. Returns those that this took.
    fn sharpen(&mut self, nanoseconds: usize) -> usize {
        let before = self.measured;
        self.searched += nanoseconds;
        self.measured += self.bounds.catch_up(&self.network, self.searched);
        if self.path.steps.len() > 1
            && self.bounds.hops.cost_of_narrowing().is_some_and(|cost| cost < nanoseconds)
        {
            self.narrow(&self.network.clone());
        }
        self.measured - before
    }
}
