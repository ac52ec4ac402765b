//! Counts the paths that stop anywhere, in a graph that folds up or is acyclic.
//!
//! A chain or branch keeps the paths that touch its ends, and records those that lie inside it as
//! soon as it is made. It only adds and multiplies.

use std::cmp::Reverse;
use std::mem::take;
use std::sync::{Arc, Mutex};

use super::folder::fold;
use super::tree::{Fold, Folding, Joined};
use crate::error::Result;
use crate::forecast::Forecast;
use crate::graph::{Blocks, Digraph, positions};
use crate::query::Lengths;
use crate::reduce::recurrence::Recurrence;
use crate::ring::{Kind, Number, Polynomial};
use crate::run::{Run, Watch};
use crate::tally::Tally;

/// Nanoseconds for a step of the folding, and for each term of what it makes.
const STEP: f64 = 500.0;
const TERM: f64 = 60.0;

/// Bytes for each vertex: its steps, and its share of the longest polynomials.
const VERTEX_BYTES: f64 = 300.0;

pub(crate) struct FoldedPaths {
    graph: Arc<Digraph>,
    folding: Folding,
    /// If chains are left the graph is acyclic, and arcs lead to lower ranks.
    ranks: Vec<u32>,
    /// `None` for anywhere.
    source: Option<u32>,
    lengths: Lengths,
}

impl FoldedPaths {
    /// `None` if what does not fold needs an engine.
    pub fn plan(
        graph: &Arc<Digraph>,
        source: Option<u32>,
        lengths: Lengths,
        watch: &mut Watch,
    ) -> Result<Option<Self>> {
        if !Folding::is_promising(graph.forward()) {
            return Ok(None);
        }
        let weak = graph.is_directed().then(|| graph.weak());
        let folding = fold(weak.as_ref().unwrap_or(graph.forward()), watch)?;
        let mut ranks = Vec::new();
        if !folding.chains.is_empty() {
            match graph.is_directed().then(|| Blocks::new(graph, watch)).transpose()? {
                Some(blocks) if blocks.len() == 0 => ranks = blocks.component,
                _ => return Ok(None),
            }
        }
        Ok(Some(Self { graph: graph.clone(), folding, ranks, source, lengths }))
    }

    /// Whether nothing is left but single vertices.
    pub fn is_complete(&self) -> bool {
        self.folding.chains.is_empty()
    }

    /// The most vertices that a wanted path can miss, as far as the steps may rely on it. A path can
    /// start and stop in one of the chains that are left, and neither end knows of the other.
    fn slack(&self) -> usize {
        let order = self.graph.order();
        if self.is_complete() { order.saturating_sub(self.lengths.min + 1) } else { order }
    }

    pub fn forecast(&self) -> Forecast {
        let is_exact = self.graph.forward().kind() == Kind::Exact;
        let terms = |height: usize| height.min(self.lengths.max).min(self.slack() + 1);
        // A step joins two halves in both directions, which takes long only if both have many starts.
        let joining = |terms: usize| match self.source {
            None => 2.0 * Polynomial::product_nanoseconds(terms / 2, is_exact),
            Some(_) => 0.0,
        };
        let Folding { nodes, chains, .. } = &self.folding;
        let made = nodes.iter().map(|node| terms(node.height as usize));
        let steps = made.map(|terms| STEP + TERM * terms as f64 + joining(terms));
        let longest = terms(self.graph.order());
        let chains = chains.iter().map(|chain| match nodes[chain.node as usize].height {
            1 => STEP + TERM / 4.0 * longest as f64,
            _ => STEP + Polynomial::product_nanoseconds(longest, is_exact),
        });
        Forecast { nanoseconds: steps.chain(chains).sum(), bytes: VERTEX_BYTES * self.graph.order() as f64 }
    }

    /// Adds the counts to the one cell of `tally`.
    pub fn solve(&self, tally: &Mutex<Tally>, run: &Run) -> Result<()> {
        let Folding { branches, chains, .. } = &self.folding;
        let mut recurrence = Recurrence::new(self.lengths, tally, run);
        run.begin_part(self.forecast().nanoseconds);
        recurrence.expect_steps(self.folding.nodes.len());
        let mut paths = PathFold { graph: &self.graph, source: self.source, slack: self.slack(), recurrence };
        if self.is_complete() {
            return branches.iter().try_for_each(|&branch| self.folding.branch(branch, &mut paths).map(drop));
        }

        let mut left = branches.clone();
        left.sort_unstable_by_key(|branch| Reverse(self.ranks[branch.ends[0] as usize]));
        let places = positions(self.graph.order(), &Vec::from_iter(left.iter().map(|branch| branch.ends[0])));
        let mut stubs = Vec::new();
        for branch in left {
            stubs.push(self.folding.branch(branch, &mut paths)?);
        }
        let mut onward = vec![Vec::new(); stubs.len()];
        for &folded in chains {
            let chain = self.folding.chain(folded, &mut paths)?;
            let ends = folded.ends.map(|v| places[v as usize]);
            for (side, across) in chain.across.into_iter().enumerate() {
                let own = ends[side] as usize;
                paths.meet(&stubs[own], &chain.stubs[side])?;
                stubs[own].add(&chain.stubs[side]);
                onward[own].extend((!across.is_zero()).then_some((ends[1 - side] as usize, across)));
            }
        }
        // With no cycle every walk is a path, so what remains is to count those that cross whole chains.
        let (mut crossed, recurrence) = (vec![Polynomial::default(); stubs.len()], &mut paths.recurrence);
        for (place, (stub, onward)) in stubs.into_iter().zip(onward).enumerate() {
            let mut arriving = take(&mut crossed[place]);
            recurrence.record_product(0, &arriving, &stub.departing)?;
            arriving.add(&stub.arriving);
            for (end, across) in onward {
                crossed[end].add_product(&arriving, &across, &mut recurrence.watch)?;
                let held = || crossed.iter().map(|paths| 4 + paths.words()).sum();
                recurrence.mind_memory(crossed[end].words(), held)?;
            }
        }
        Ok(())
    }
}

/// The paths between a vertex and a chain or branch that it touches.
#[derive(Clone, Default)]
struct Stub {
    arriving: Polynomial,
    departing: Polynomial,
}

impl Stub {
    fn add(&mut self, other: &Self) {
        self.arriving.add(&other.arriving);
        self.departing.add(&other.departing);
    }

    fn words(&self) -> usize {
        self.arriving.words() + self.departing.words()
    }
}

/// Each list has an entry for either end.
#[derive(Default)]
struct ChainPaths {
    /// From this end to the other.
    across: [Polynomial; 2],
    /// Between this end and the inside.
    stubs: [Stub; 2],
    /// On a ring, the disjoint pairs of a path from this end to the inside, and one from the inside to
    /// the other end. The rest of the ring makes them one path.
    split: [Polynomial; 2],
}

struct PathFold<'a> {
    graph: &'a Digraph,
    source: Option<u32>,
    slack: usize,
    recurrence: Recurrence<'a>,
}

impl PathFold<'_> {
    /// Records the paths from either of two stubs into the other, through the vertex that they share.
    fn meet(&mut self, a: &Stub, b: &Stub) -> Result<()> {
        self.recurrence.record_product(0, &a.arriving, &b.departing)?;
        self.recurrence.record_product(0, &b.arriving, &a.departing)
    }

    /// The paths between one end of a chain and either its inside or what lies `beyond` its other end.
    fn extend(&mut self, chain: &ChainPaths, side: usize, beyond: &Stub, size: usize) -> Result<Stub> {
        let (Stub { arriving, departing }, across) = (chain.stubs[side].clone(), &chain.across);
        let arriving = self.recurrence.plus_product(arriving, &beyond.arriving, &across[1 - side])?;
        let departing = self.recurrence.plus_product(departing, &across[side], &beyond.departing)?;
        Ok(self.pruned(Stub { arriving, departing }, size))
    }

    /// Without the paths that miss too many of the `size` vertices.
    fn pruned(&self, mut stub: Stub, size: usize) -> Stub {
        stub.arriving.drop_below(size.saturating_sub(self.slack));
        stub.departing.drop_below(size.saturating_sub(self.slack));
        stub
    }

    /// The `split` of two joined chains, from the end at `side`.
    fn split(&mut self, chains: &[ChainPaths; 2], middle: &Stub, side: usize) -> Result<Polynomial> {
        let (near, far, recurrence) = (&chains[side], &chains[1 - side], &mut self.recurrence);
        let (stops_near, starts_far) = (&near.stubs[side].departing, &far.stubs[1 - side].arriving);
        // The gap between the two paths lies inside either chain.
        let split = recurrence.times(&near.split[side], &far.across[side])?;
        let split = recurrence.plus_product(split, &near.across[side], &far.split[side])?;
        // Or the first stops in the near chain, and the second starts at the middle or later.
        let starts_later =
            recurrence.plus_product(starts_far.clone(), &middle.arriving, &far.across[side])?;
        let split = recurrence.plus_product(split, stops_near, &starts_later)?;
        // Or the first stops at the middle, and the second starts in the far chain.
        let stops_between = recurrence.times(&near.across[side], &middle.departing)?;
        recurrence.plus_product(split, &stops_between, starts_far)
    }
}

impl<'a> Fold<'a> for PathFold<'a> {
    type Chain = ChainPaths;
    type Branch = Stub;

    fn recurrence(&mut self) -> &mut Recurrence<'a> {
        &mut self.recurrence
    }

    fn chain_words(chain: &ChainPaths) -> usize {
        let through = chain.across.iter().chain(&chain.split).map(Polynomial::words);
        through.chain(chain.stubs.iter().map(Stub::words)).sum()
    }

    fn branch_words(branch: &Stub) -> usize {
        branch.words()
    }

    fn edge(&self, [u, v]: [u32; 2]) -> ChainPaths {
        let weights = [self.graph.weight(u, v), self.graph.weight(v, u)].map(Option::<&_>::cloned);
        let across = weights
            .map(|weight| Polynomial::monomial(1, weight.unwrap_or_default(), self.recurrence.lengths.max));
        ChainPaths { across, ..ChainPaths::default() }
    }

    fn vertex(&self, vertex: u32) -> Stub {
        let empty_path = Polynomial::monomial(0, Number::ONE, self.recurrence.lengths.max);
        let may_start = self.source.is_none_or(|source| source == vertex);
        let arriving = if may_start { empty_path.clone() } else { Polynomial::default() };
        Stub { arriving, departing: empty_path }
    }

    fn join(&mut self, chains: [ChainPaths; 2], middle: Stub, made: Joined) -> Result<ChainPaths> {
        let mut joined = ChainPaths::default();
        self.meet(&middle, &chains[1].stubs[0])?;
        for side in 0..2 {
            let (near, far) = (&chains[side], &chains[1 - side]);
            let mut beyond = middle.clone();
            beyond.add(&far.stubs[side]);
            if side == 0 {
                self.meet(&near.stubs[1], &beyond)?;
            }
            joined.stubs[side] = self.extend(near, side, &beyond, made.size)?;
            joined.across[side] = self.recurrence.times(&near.across[side], &far.across[side])?;
            if made.is_on_ring {
                joined.split[side] = self.split(&chains, &middle, side)?;
                joined.split[side].drop_below(made.size.saturating_sub(self.slack));
            }
        }
        Ok(joined)
    }

    fn hang(&mut self, chain: ChainPaths, leaf: Stub, size: usize) -> Result<Stub> {
        self.meet(&chain.stubs[1], &leaf)?;
        self.extend(&chain, 0, &leaf, size)
    }

    fn close(&mut self, ring: ChainPaths) -> Result<Stub> {
        ring.split.iter().try_for_each(|through_root| self.recurrence.record(0, through_root))?;
        let [mut stub, other_way] = ring.stubs;
        stub.add(&other_way);
        Ok(stub)
    }

    fn merge(&mut self, [mut first, second]: [Stub; 2], size: usize) -> Result<Stub> {
        self.meet(&first, &second)?;
        first.add(&second);
        Ok(self.pruned(first, size))
    }
}
