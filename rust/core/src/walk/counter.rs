//! Adds up what the walker finds.

use std::borrow::Cow;
use std::num::Wrapping;
use std::sync::{Arc, Mutex, OnceLock};

use serde::{Deserialize, Serialize};

use super::bundles::{Siblings, Ways};
use super::network::Network;
use super::path::Step;
use super::sliding::{Sliders, Timetable};
use super::walker::{Visitor, Walker};
use crate::conditions::{Conditions, Times};
use crate::engines::ArcTally;
use crate::error::Result;
use crate::graph::{Edges, Graph};
use crate::query::{Cells, Lengths};
use crate::ring::{Kind, Number};
use crate::run::{Counter, Poll, Run, Stack, Watch, Worker};
use crate::tally::Tally;

/// The nanoseconds of searching between two polls.
const STINT: usize = 1 << 14;

/// The nanoseconds to credit a cell, and to take an arc of a bundle into account.
const CELL: usize = 3;
const MEMBER: usize = 15;

/// What a count is made from, as a host is given it.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredWalks<'a> {
    pub order: usize,
    pub directed: bool,
    pub edges: Cow<'a, Edges<'a>>,
    pub conditions: Cow<'a, Conditions>,
    pub lengths: Lengths,
    pub by: Cells,
}

/// The cycles or paths of a network, and how they are shared among the cells of a tally.
pub(crate) struct WantedWalks {
    pub(super) network: Arc<Network>,
    /// Of each edge.
    weights: Option<Vec<Number>>,
    by: Cells,
    pub cells: usize,
    /// The first worker that needs them finds them.
    siblings: OnceLock<Option<Arc<Siblings>>>,
}

impl WantedWalks {
    /// The `graph` is that of the stored edges.
    pub fn new(graph: &Graph, stored: &StoredWalks, run: &Run) -> Result<Self> {
        let StoredWalks { edges, conditions, lengths, by, .. } = stored;
        let network = Arc::new(Network::new(graph, edges, conditions, *lengths, run)?);
        Ok(Self {
            network,
            weights: edges.weights.clone(),
            by: *by,
            cells: by.count(graph, edges),
            siblings: OnceLock::new(),
        })
    }

    pub fn roots(&self) -> u32 {
        self.network.roots.len() as u32
    }

    pub fn kind(&self) -> Kind {
        self.weights.iter().flatten().map(Number::kind).max().unwrap_or_default()
    }

    fn weight(&self, edge: u32) -> &Number {
        self.weights.as_ref().map_or(&Number::ONE, |weights| &weights[edge as usize])
    }

    /// A walker, and what adds its results to a tally.
    pub(super) fn walker<'a>(
        &'a self,
        tally: &'a Mutex<Tally>,
        watch: &mut Watch,
    ) -> Result<(Walker, Sums<'a>)> {
        if self.siblings.get().is_none() {
            _ = self.siblings.set(Siblings::new(&self.network, watch)?.map(Arc::new));
        }
        let siblings = self.siblings.get().and_then(Option::as_ref);
        let mut walker = Walker::new(self.network.clone(), Lengths::ALL);
        walker.siblings = siblings.cloned();
        let sums = Sums {
            wanted: self,
            siblings: siblings.map(|siblings| &**siblings),
            plain: ArcTally::new(tally, self.cells),
            weighted: ArcTally::new(tally, self.cells),
            products: Vec::new(),
            arcs: Vec::new(),
            ways: Ways::default(),
            sliders: Sliders::default(),
            work: 0,
        };
        Ok((walker, sums))
    }
}

pub(super) struct Sums<'a> {
    wanted: &'a WantedWalks,
    siblings: Option<&'a Siblings>,
    plain: ArcTally<'a, Wrapping<u64>>,
    weighted: ArcTally<'a, Number>,
    /// The weight of the path up to each of its vertices.
    products: Vec<Number>,
    arcs: Vec<u32>,
    ways: Ways,
    pub sliders: Sliders,
    /// The nanoseconds that have not been collected.
    pub work: usize,
}

impl Sums<'_> {
    /// Shows the cells of a result.
    #[inline(always)]
    fn cells(wanted: &WantedWalks, path: &[Step], last: u32, mut credit: impl FnMut(usize)) -> usize {
        let network = &*wanted.network;
        match wanted.by {
            Cells::Total => credit(0),
            Cells::Vertices => {
                let end = (!network.closed).then(|| network.forward.end(last as usize));
                let vertices = path.iter().map(|step| step.vertex).chain(end);
                vertices.for_each(|vertex| credit(network.names[vertex as usize] as usize));
            }
            Cells::Edges => {
                let arcs = path[1..].iter().map(|step| step.arc).chain([last]);
                arcs.for_each(|arc| credit(network.edges[arc as usize] as usize));
            }
        }
        if wanted.by == Cells::Total { 0 } else { CELL * path.len() }
    }

    #[inline(never)]
    fn add_weighted(&mut self, path: &[Step], last: u32, kept: usize) {
        let (wanted, length) = (self.wanted, path.len());
        let weight = |edge: u32| wanted.weight(edge);
        let of_arc = |arc: u32| weight(wanted.network.edges[arc as usize]);
        self.weighted.expect(length, 0.0);
        let total = if let Some(siblings) = self.siblings {
            self.arcs.clear();
            self.arcs.extend(path[1..].iter().map(|step| step.arc).chain([last]));
            let (network, arcs) = (&*wanted.network, &self.arcs[..]);
            let times = network.times.as_ref().filter(|_| wanted.by != Cells::Edges);
            let slid = times.and_then(|Times { ranks, deadlines }| {
                let table = Timetable { network, siblings, ranks, weight: of_arc };
                self.sliders.total(table, (path[0].vertex, arcs), deadlines.as_ref()?[arcs[0] as usize])
            });
            self.work += MEMBER * std::mem::take(&mut self.sliders.work);
            let total = slid.unwrap_or_else(|| {
                let total = self.ways.total((network, siblings), arcs, weight);
                self.work += MEMBER * self.ways.len();
                total
            });
            if wanted.by == Cells::Edges {
                let shares = self.ways.shares(weight);
                return shares.for_each(|(edge, share)| self.weighted.add(length, edge as usize, share));
            }
            total
        } else {
            self.products.truncate(kept);
            for step in &path[self.products.len()..] {
                let product = self.products.last().map_or(Number::ONE, |before| before * of_arc(step.arc));
                self.products.push(product);
            }
            &self.products[length - 1] * of_arc(last)
        };
        let cells = Self::cells(wanted, path, last, |cell| self.weighted.add(length, cell, total.clone()));
        self.work += (MEMBER + 2 * cells) * total.words();
    }
}

impl Visitor for Sums<'_> {
    #[inline(always)]
    fn visit(&mut self, path: &[Step], last: u32, kept: usize) {
        let is_alone = |siblings: &Siblings| {
            path[1..].iter().map(|step| step.arc).chain([last]).all(|arc| siblings.next(arc).is_none())
        };
        if self.wanted.weights.is_some() || !self.siblings.is_none_or(is_alone) {
            return self.add_weighted(path, last, kept);
        }
        self.plain.expect(path.len(), 1.0);
        self.work +=
            Self::cells(self.wanted, path, last, |cell| self.plain.add(path.len(), cell, Wrapping(1)));
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.work > STINT
    }

    #[inline(always)]
    fn takes_numbers(&self) -> bool {
        self.wanted.by == Cells::Total && self.wanted.weights.is_none()
    }

    fn visit_many(&mut self, length: usize, count: u64) {
        self.plain.expect(length, count as f64);
        self.plain.add(length, 0, Wrapping(count));
    }
}

impl Counter for WantedWalks {
    fn worker<'a>(&'a self, tally: &'a Mutex<Tally>) -> Box<dyn Worker + 'a> {
        Box::new(WalkWorker { wanted: self, tally, state: None })
    }
}

struct WalkWorker<'a> {
    wanted: &'a WantedWalks,
    tally: &'a Mutex<Tally>,
    state: Option<(Walker, Sums<'a>)>,
}

impl Worker for WalkWorker<'_> {
    /// The choices on the stack are arcs.
    fn work(&mut self, root: u32, stack: &mut Stack, watch: &mut Watch) -> Result<()> {
        let (walker, sums) = match &mut self.state {
            Some(state) => state,
            none => none.insert(self.wanted.walker(self.tally, watch)?),
        };
        let mut polled = walker.work();
        walker.begin(root);
        walker.resume::<false>(&self.wanted.network, 0, stack);
        watch.ready();
        loop {
            walker.advance(STINT, sums);
            let before = std::mem::replace(&mut polled, walker.work());
            watch.tick(polled - before + std::mem::take(&mut sums.work))?;
            if walker.is_done() || watch.wants_pause() {
                *stack = walker.stack();
                return Ok(());
            }
        }
    }

    /// Each arc of a vertex is taken to lead to as much work as any other.
    fn share(&mut self, root: u32, stack: &Stack, _: &mut Watch) -> Result<f64> {
        let network = &self.wanted.network;
        let (mut vertex, mut branch, mut share) = (network.roots[root as usize], 1.0, 0.0);
        for (depth, level) in stack.iter().enumerate() {
            let arcs = network.forward.arcs(vertex);
            let is_begun = depth + 1 < stack.len() && arcs.contains(&(level.start as usize));
            branch /= arcs.len().max(1) as f64;
            share += branch * level.len().saturating_sub(usize::from(is_begun)) as f64;
            if !is_begun {
                break;
            }
            vertex = network.forward.end(level.start as usize);
        }
        Ok(share)
    }

    fn flush(&mut self) {
        if let Some((_, sums)) = &mut self.state {
            sums.plain.hand_over();
            sums.weighted.hand_over();
        }
    }
}
