//! A graph with its weights as the samplers read them.

use crate::error::Result;
use crate::graph::{Adjacency, Digraph, NONE};
use crate::ring::Number;
use crate::run::Watch;

/// The arcs between two looks at the watch. They are not counted as work, which steers the sampling.
const STRETCH: usize = 1 << 16;

/// What is positive never falls below this share of the greatest, so that it keeps a chance.
pub(super) const FLOOR: f64 = 1e-30;

/// The least mass that leaves floats room for its terms and its error.
const SMALLEST: f64 = 1e-290;

/// A mass, which is never negative and steers the sampling, and a value, which is no larger.
pub(super) type MassAndValue = [f64; 2];

#[inline(always)]
pub(super) fn times(a: MassAndValue, b: MassAndValue) -> MassAndValue {
    [a[0] * b[0], a[1] * b[1]]
}

#[inline(always)]
pub(super) fn plus(a: MassAndValue, b: MassAndValue) -> MassAndValue {
    [a[0] + b[0], a[1] + b[1]]
}

/// What the weights of a graph mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weighing {
    /// Real numbers. The mass is the absolute value.
    Plain,
    /// A positive edge weighs 1 and a negative one 2^32, so that a bundle of parallel edges keeps
    /// both numbers. The mass is their sum, and the value their difference.
    Signs,
}

impl Weighing {
    pub(super) fn read(self, weight: &Number) -> MassAndValue {
        match (self, weight) {
            (Self::Signs, Number::Small(packed)) => {
                let (positive, negative) = ((packed & 0xffff_ffff) as f64, (packed >> 32) as f64);
                [positive + negative, positive - negative]
            }
            _ => {
                let value = weight.to_complex().re;
                [value.abs(), value]
            }
        }
    }
}

pub(super) struct WeightedGraph {
    pub graph: Digraph,
    /// By arc.
    pub weights: Vec<MassAndValue>,
    /// Each arc's opposite, or `NONE`.
    pub opposites: Vec<u32>,
    pub heaviest: f64,
    per_heaviest: f64,
    /// The least mass that is not zero.
    lightest: f64,
    pub weighing: Weighing,
}

impl WeightedGraph {
    pub fn new(graph: Digraph, weighing: Weighing, watch: &mut Watch) -> Result<Self> {
        let lists = graph.forward();
        let weights = Vec::from_iter((0..lists.size()).map(|arc| weighing.read(lists.weight(arc))));
        watch.after_pass(lists.size())?;
        // Tails rise, so each head's list is searched from where the last search stopped.
        let mut cursors = Vec::from_iter((0..graph.order() as u32).map(|v| lists.arcs(v)));
        let mut opposite = |(tail, head, _): (u32, u32, &Number)| {
            let arcs = &mut cursors[head as usize];
            arcs.start += lists.ends(arcs.clone()).iter().take_while(|&&end| end < tail).count();
            if lists.ends(arcs.clone()).first() == Some(&tail) { arcs.start as u32 } else { NONE }
        };
        let mut opposites = Vec::with_capacity(lists.size());
        for arc in lists.triples() {
            opposites.push(opposite(arc));
            if opposites.len() % STRETCH == 0 {
                watch.after_pass(STRETCH)?;
            }
        }
        let heaviest = weights.iter().map(|weight| weight[0]).fold(f64::MIN_POSITIVE, f64::max);
        let lightest =
            weights.iter().map(|weight| weight[0]).filter(|&mass| mass > 0.0).fold(heaviest, f64::min);
        watch.after_pass(weights.len())?;
        Ok(Self { graph, weights, opposites, heaviest, per_heaviest: 1.0 / heaviest, lightest, weighing })
    }

    /// An arc's mass as a share of the heaviest.
    #[inline(always)]
    pub fn relative_mass(&self, arc: usize) -> f64 {
        let mass = self.weights[arc][0];
        if mass > 0.0 { (mass * self.per_heaviest).max(FLOOR) } else { 0.0 }
    }

    pub fn median_mass(&self) -> f64 {
        let mut masses =
            Vec::from_iter(self.weights.iter().map(|weight| weight[0]).filter(|&mass| mass > 0.0));
        let middle = masses.len() / 2;
        if masses.is_empty() { 0.0 } else { *masses.select_nth_unstable_by(middle, f64::total_cmp).1 }
    }

    /// The least sum of paths of `length` arcs that is safe from underflow, even in a path's first
    /// arcs with heavy ones to follow.
    pub fn resolution(&self, length: usize) -> f64 {
        let arcs_to_underflow =
            if self.lightest < 1.0 { SMALLEST.log(self.lightest).ceil() } else { f64::MAX };
        let arcs_left = (length as f64 - arcs_to_underflow).max(0.0);
        (SMALLEST.ln() + arcs_left * self.heaviest.ln().max(0.0)).exp()
    }

    /// Lets paths finish by any arc to `target`.
    pub fn mark_stops(&self, target: u32, stops: &mut [MassAndValue]) {
        let arcs = self.graph.backward().weighted(target);
        arcs.for_each(|(vertex, weight)| stops[vertex as usize] = self.weighing.read(weight));
    }

    #[inline(always)]
    pub fn lists(&self) -> &Adjacency {
        self.graph.forward()
    }

    pub fn order(&self) -> usize {
        self.graph.order()
    }
}
