//! Counts cycles or paths by the sequence of labels along them.
//!
//! Each is walked once, edge by edge, since parallel edges may differ in their labels. Sequences are
//! compared in full, so no two are ever confused.

use std::sync::{Arc, Mutex, OnceLock};

use serde::{Deserialize, Serialize};

use super::counting::count_listed;
use super::separated::{Incidences, Separated};
use super::sequence_table::{ENTRY_BYTES, Sequences, SortedSequences};
use crate::error::Result;
use crate::graph::{Anchor, Ball, Digraph, Distances, Edges, End, Graph};
use crate::ring::Number;
use crate::run::{Counter, Poll, Profile, Run, Stack, Watch, Worker, lock, unlock};
use crate::stored::Counted;
use crate::tally::Mergeable;

/// A thread hands its table over when it has so many entries.
const MOST_KEPT: usize = 1 << 16;

/// The edges of a [`Graph`], as they were given, with labels that are ranks.
pub struct Labelling<'a> {
    pub edges: Edges<'a>,
    pub of_vertices: Option<&'a [u32]>,
    pub of_edges: Option<&'a [u32]>,
}

/// Each sequence, in the least of its readings, with its total weight. With both kinds of labels,
/// those of vertices and edges take turns, and a vertex comes first. Paths with one of the `ends` are read
/// from source to target.
pub fn count_sequences(
    graph: &Graph,
    labelling: Labelling,
    (closed, max_length): (bool, usize),
    ends: [Option<u32>; 2],
    run: &Run,
) -> Result<SortedSequences> {
    let (mut ways, mut watch) = (vec![Vec::new(); graph.order()], run.watch());
    for (edge, (&tail, &head)) in (0..).zip(labelling.edges.tails.iter().zip(&*labelling.edges.heads)) {
        ways[tail as usize].push((head, edge));
        ways[head as usize].extend((!graph.is_directed() && tail != head).then_some((tail, edge)));
        watch.after_entries(1)?;
    }
    let max_length = max_length.min(graph.order());
    // Asking the system for its free memory would take longer than a molecule does.
    let degree = ways.iter().map(Vec::len).max().unwrap_or(0) as f64;
    let most_walks = graph.order() as f64 * (degree + 1.0) * (degree - 1.0).max(2.0).powf(max_length as f64);
    let surely_free = run.memory.surely_free((ENTRY_BYTES as f64 * most_walks) as usize);
    let room = surely_free.unwrap_or_else(|| run.memory.limit());
    let wanted = WantedSequences {
        graph: graph.simple.clone(),
        ways,
        weights: labelling.edges.weights,
        labels: [labelling.of_vertices, labelling.of_edges].map(|labels| labels.map(<[_]>::to_vec)),
        closed,
        max_length,
        ends,
        separated: OnceLock::new(),
    };
    let sequences = Mutex::new(Sequences::new(room));
    run.enforce_memory_limit();
    let share = (&Profile::even(wanted.roots()), None);
    match ends {
        [None, None] => count_listed(&wanted, &(Counted::Sequences, &wanted), share, &sequences, run)?,
        _ => count_listed(&wanted, &(Counted::SequencesBetween, &wanted, ends), share, &sequences, run)?,
    }
    unlock(sequences).into_sorted(&mut watch)
}

#[derive(Serialize, Deserialize)]
pub(crate) struct WantedSequences {
    graph: Arc<Digraph>,
    ways: Incidences,
    weights: Option<Vec<Number>>,
    /// Of the vertices, and of the edges.
    labels: [Option<Vec<u32>>; 2],
    closed: bool,
    max_length: usize,
    /// The source and the target of paths. They are stored after the rest, if there are any.
    #[serde(skip)]
    pub ends: [Option<u32>; 2],
    /// For cycles. The first worker that needs it makes it.
    #[serde(skip)]
    separated: OnceLock<Box<Separated>>,
}

impl WantedSequences {
    pub fn roots(&self) -> u32 {
        if self.max_length == 0 { 0 } else { self.graph.order() as u32 }
    }

    /// Whether each cycle or path is read in one direction only.
    fn is_oriented(&self) -> bool {
        self.graph.is_directed() || self.ends != [None; 2]
    }

    fn separated(&self, watch: &mut Watch) -> Result<&Separated> {
        if let Some(separated) = self.separated.get() {
            return Ok(separated);
        }
        let separated = Separated::new(&self.graph, &self.ways, watch)?;
        Ok(self.separated.get_or_init(|| Box::new(separated)))
    }
}

impl Counter<Sequences> for WantedSequences {
    fn worker<'a>(&'a self, sequences: &'a Mutex<Sequences>) -> Box<dyn Worker + 'a> {
        Box::new(SequenceWorker {
            wanted: self,
            sequences,
            counts: Sequences::new(usize::MAX),
            distances: Distances::new(0),
            to_target: Ball::default(),
            on_path: Vec::new(),
            labels: Vec::new(),
            readings: Default::default(),
        })
    }
}

/// The working memory of one thread.
struct SequenceWorker<'a> {
    wanted: &'a WantedSequences,
    sequences: &'a Mutex<Sequences>,
    counts: Sequences,
    distances: Distances,
    to_target: Ball,
    on_path: Vec<bool>,
    /// The labels of the path, and two buffers for other readings.
    labels: Vec<u32>,
    readings: [Vec<u32>; 2],
}

impl Worker for SequenceWorker<'_> {
    fn flush(&mut self) {
        let counts = std::mem::replace(&mut self.counts, Sequences::new(usize::MAX));
        lock(self.sequences).absorb(counts);
    }

    /// Counts the paths from `root`, or the cycles whose least vertex it is.
    fn work(&mut self, root: u32, _: &mut Stack, watch: &mut Watch) -> Result<()> {
        let wanted = self.wanted;
        if !wanted.closed {
            let [source, target] = wanted.ends;
            if source.is_some_and(|source| source != root) || target == Some(root) {
                return Ok(());
            }
            if let Some(target) = target.filter(|_| self.on_path.is_empty()) {
                self.to_target = Ball::new(wanted.ways.len());
                let (extent, is_inner) = ((0, wanted.max_length as u32), |vertex, _| Some(vertex) != source);
                self.to_target.grow(wanted.graph.backward(), &[target], extent, is_inner, watch)?;
            }
            self.on_path.resize(wanted.ways.len(), false);
            return self.walk((root, wanted.max_length), &wanted.ways, |vertex| vertex, watch);
        }
        let Separated { graph, ways, originals, copies } = wanted.separated(watch)?;
        if self.on_path.is_empty() {
            (self.on_path, self.distances) = (vec![false; ways.len()], Distances::new(ways.len()));
        }
        for &root in copies.of(root) {
            let max_length = wanted.max_length.min(longest_from(root, graph));
            if max_length > 1 {
                let anchor = Anchor { source: root, end: End::At(root), floor: root + 1 };
                self.distances.measure(graph, anchor, max_length, watch)?;
                watch.tick(self.distances.work)?;
            }
            self.walk((root, max_length), ways, |copy| originals[copy as usize], watch)?;
        }
        Ok(())
    }
}

impl SequenceWorker<'_> {
    /// `original` gives the vertex whose label a vertex of `ways` has.
    fn walk(
        &mut self,
        (root, max_length): (u32, usize),
        ways: &Incidences,
        original: impl Fn(u32) -> u32,
        watch: &mut Watch,
    ) -> Result<()> {
        let WantedSequences { weights, labels: [vertices, edges], closed, ends: [_, target], .. } =
            self.wanted;
        let label =
            |labels: &Option<Vec<u32>>, item: u32| labels.as_ref().map(|labels| labels[item as usize]);
        self.labels.clear();
        self.labels.extend(label(vertices, original(root)));
        self.on_path[root as usize] = true;
        // Each vertex of the path, with its untried ways, the weight so far and the number of labels.
        let mut stack = vec![(root, ways[root as usize].iter(), Number::ONE, self.labels.len())];
        let mut first_edge = 0;
        while let length @ 1.. = stack.len() {
            let (vertex, untried, weight, labels) = &mut stack[length - 1];
            let Some(&(end, edge)) = untried.next() else {
                self.on_path[*vertex as usize] = false;
                stack.pop();
                continue;
            };
            watch.after_vertex(*labels)?;
            let closes = *closed && end == root;
            let remaining = match closed {
                true => self.distances.remaining(end),
                false => self.to_target.distance.get(end as usize).copied().unwrap_or(0),
            };
            if !closes && (self.on_path[end as usize] || length + remaining as usize > max_length) {
                continue;
            }
            if length == 1 {
                first_edge = edge;
            }
            let weight = weights.as_ref().map_or(Number::ONE, |weights| &*weight * &weights[edge as usize]);
            self.labels.truncate(*labels);
            self.labels.extend(label(edges, edge));
            self.labels.extend(label(vertices, original(end)).filter(|_| !closes));
            // Of the two directions, one counts.
            let counts = if *closed { length == 1 || first_edge < edge } else { root < end };
            if closes == *closed
                && (counts || self.wanted.is_oriented())
                && target.is_none_or(|target| target == end)
            {
                self.record(&weight)?;
            }
            if !closes && length < max_length && *target != Some(end) {
                self.on_path[end as usize] = true;
                stack.push((end, ways[end as usize].iter(), weight, self.labels.len()));
            }
        }
        Ok(())
    }

    fn record(&mut self, weight: &Number) -> Result<()> {
        let (wanted, stride) = (self.wanted, self.wanted.labels.iter().flatten().count());
        let [forward, backward] = &mut self.readings;
        forward.clone_from(&self.labels);
        backward.clear();
        backward.extend(self.labels.iter().rev().filter(|_| !wanted.is_oriented()));
        if wanted.closed {
            turn_to_least(forward, stride);
            if !backward.is_empty() {
                // Read backwards, a cycle begins with its last edge.
                backward.rotate_left(stride - 1);
                turn_to_least(backward, stride);
            }
        }
        let least = if backward.is_empty() { &*forward } else { (&*forward).min(backward) };
        self.counts.add(least, weight);
        if self.counts.len < MOST_KEPT {
            return self.counts.check();
        }
        self.flush();
        lock(self.sequences).check()
    }
}

/// A bound on the cycles whose least vertex is `root`, going by its later neighbours.
fn longest_from(root: u32, graph: &Digraph) -> usize {
    match [graph.forward(), graph.backward()].map(|lists| lists.ends(lists.arcs_from(root, root))) {
        [[], _] | [_, []] => 1,
        [[next], [last]] if next == last => 2,
        _ => graph.order(),
    }
}

/// Turns a ring of labels, `stride` at a time, to its least reading. Where two starts first differ,
/// the greater loses, and so does every start that it has passed on the way.
fn turn_to_least(ring: &mut [u32], stride: usize) {
    let size = ring.len() / stride;
    let at = |place: usize| &ring[if place < size { place } else { place - size } * stride..][..stride];
    let (mut starts, mut matched) = ([0, 1], 0);
    while starts[0].max(starts[1]).max(matched) < size {
        let [a, b] = starts.map(|start| at(start + matched));
        if a == b {
            matched += 1;
        } else {
            starts[usize::from(a < b)] += std::mem::take(&mut matched) + 1;
            starts[1] += usize::from(starts[0] == starts[1]);
        }
    }
    ring.rotate_left(starts[0].min(starts[1]) * stride);
}
