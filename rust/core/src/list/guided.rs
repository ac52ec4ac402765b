//! Puts a block of a network to the engines' guides, and reads their results as the walker's.
//!
//! A guide knows a simple graph, and paths between two vertices. So paths get a new vertex before their sources
//! and one after their targets, and each result stands for all the ways through its parallel edges.

use std::ops::Range;
use std::sync::Arc;

use super::walks::Collector;
use crate::engines::{Guide, Marks, Stop, methods};
use crate::error::Result;
use crate::graph::{Anchor, Digraph, End, NONE};
use crate::part::{Part, Wanted};
use crate::query::Lengths;
use crate::run::Watch;
use crate::walk::{Block, Network, Visitor};

/// The nanoseconds for each vertex of a result.
const VERTEX: usize = 15;

pub(super) struct Guided {
    /// The first to find something goes on alone.
    guides: Vec<Box<dyn Guide>>,
    /// The ends of each arc of the guide's graph. It has the block's vertices, and then any new ones.
    arcs: Vec<[u32; 2]>,
    vertices: Range<u32>,
    /// For each of those on the last result, the sum of its two neighbours there.
    beside: Vec<u32>,
    /// The last result's vertices, and its next way: the parallel arcs of each step, and the one to take.
    path: Vec<u32>,
    bundles: Vec<(Range<u32>, u32)>,
    is_done: bool,
}

impl Guided {
    pub fn new(
        network: &Network,
        block: &Block,
        lengths: Lengths,
        watch: &mut Watch,
    ) -> Result<Option<Self>> {
        let (lists, vertices) = (&network.forward, block.vertices.clone());
        let (first, size) = (vertices.start, vertices.len() as u32);
        let arcs = vertices
            .clone()
            .flat_map(|tail| lists.of(tail).iter().map(move |&head| [tail - first, head - first]));
        let mut pairs = Vec::from_iter(arcs.filter(|[tail, head]| network.directed || tail < head));
        pairs.dedup();
        let (start, end) = (size, size + u32::from(!network.is_mirrored()));
        let Lengths { min, max } = block.lengths.within(lengths.min, lengths.max);
        let (order, wanted, lengths) = if network.closed {
            (size, Wanted::Cycles((0..size).collect()), Lengths { min, max })
        } else {
            pairs.extend(network.roots.iter().map(|&source| [start, source]));
            let targets = network.targets.clone().unwrap_or_else(|| (0..size).collect());
            pairs.extend(targets.into_iter().filter(|_| start != end).map(|target| [target, end]));
            (
                end + 1,
                Wanted::Anchors(vec![(Anchor::new(start, End::At(end)), 0)]),
                Lengths { min: min + 2, max: max + 2 },
            )
        };
        let [tails, heads] = [0, 1].map(|side| Vec::from_iter(pairs.iter().map(|pair| pair[side])));
        let graph = Digraph::from_edges(
            order as usize,
            network.directed,
            [&tails, &heads],
            None,
            &mut |_, _, _| {},
            watch,
        )?;
        let arcs = Vec::from_iter(graph.forward().triples().map(|(tail, head, _)| [tail, head]));
        let mark = |&[tail, head]: &[u32; 2]| {
            let arc = (tail.max(head) < size).then(|| lists.find(first + tail, first + head)).flatten();
            arc.and_then(|arc| network.marks.get(arc).copied()).unwrap_or(0)
        };
        let (marks, part) = (
            Vec::from_iter(arcs.iter().map(mark)),
            Arc::new(Part::new(&Arc::new(graph), wanted, lengths, 1)),
        );
        let marks = Marks { of_arcs: &marks, required: network.required };
        let guides = methods(None).filter_map(|method| method.guide(&part, marks, watch).transpose());
        let guides: Vec<_> = guides.collect::<Result<_>>()?;
        let (beside, path, bundles) = (vec![0; order as usize], Vec::new(), Vec::new());
        Ok(Some(Self { guides, arcs, vertices, beside, path, bundles, is_done: false })
            .filter(|own| !own.guides.is_empty()))
    }

    pub fn is_done(&self) -> bool {
        self.is_done
    }

    /// Lists until the collector is full, or for about so many nanoseconds. Returns those that it took.
    pub fn advance(
        &mut self,
        nanoseconds: usize,
        collector: &mut Collector,
        watch: &mut Watch,
    ) -> Result<usize> {
        let mut work = 0;
        while work < nanoseconds && !self.is_done && !collector.is_full() {
            if self.bundles.is_empty() {
                work += self.search(nanoseconds, collector.network, watch)?;
                continue;
            }
            collector.push(self.path.iter().copied(), self.bundles.iter().map(|bundle| bundle.1));
            work += VERTEX * self.path.len();
            let turns_over = |(arcs, arc): &mut (Range<u32>, u32)| {
                *arc = if *arc + 1 < arcs.end { *arc + 1 } else { arcs.start };
                *arc == arcs.start
            };
            if self.bundles.iter_mut().all(turns_over) {
                self.bundles.clear();
            }
        }
        Ok(work)
    }

    /// Gives the guide that has had the least a turn. Returns its nanoseconds.
    fn search(&mut self, nanoseconds: usize, network: &Network, watch: &mut Watch) -> Result<usize> {
        let had = |place: &usize| self.guides[*place].price().saturating_add(self.guides[*place].work());
        let place = (0..self.guides.len()).min_by_key(had).unwrap_or(0);
        let before = self.guides[place].work();
        let stop = self.guides[place].advance(nanoseconds, watch)?;
        let work = self.guides[place].work() - before;
        if stop == Stop::Found {
            self.guides.swap(0, place);
            self.guides.truncate(1);
            self.read(network);
        }
        self.is_done = stop == Stop::Done;
        Ok(work)
    }

    /// Puts the arcs that the guide has found in order.
    fn read(&mut self, network: &Network) {
        let links = Vec::from_iter(self.guides[0].arcs().into_iter().map(|arc| self.arcs[arc as usize]));
        links.iter().flatten().for_each(|&vertex| self.beside[vertex as usize] = 0);
        for &[tail, head] in &links {
            self.beside[tail as usize] += head;
            self.beside[head as usize] += tail;
        }
        let size = self.vertices.len() as u32;
        let start = if network.closed { links.iter().flatten().copied().fold(NONE, u32::min) } else { size };
        let next = |&[tail, head]: &[u32; 2]| {
            (tail == start || (head == start && !network.directed)).then(|| tail + head - start)
        };
        let (mut before, mut vertex) = (start, links.iter().filter_map(next).fold(NONE, u32::min));
        self.path.clear();
        self.path.extend(network.closed.then_some(self.vertices.start + start));
        while vertex != start && vertex < size {
            self.path.push(self.vertices.start + vertex);
            (before, vertex) = (vertex, self.beside[vertex as usize] - before);
        }
        let (lists, heads) =
            (&network.forward, self.path[1..].iter().chain(self.path.first().filter(|_| network.closed)));
        self.bundles.extend(self.path.iter().zip(heads).map(|(&tail, &head)| {
            let arcs = lists.arcs_from(tail, head).start as u32..lists.arcs_from(tail, head + 1).start as u32;
            (arcs.clone(), arcs.start)
        }));
    }
}
