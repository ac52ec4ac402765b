//! Takes a graph apart from its leaves and chains, directions aside, in pieces of even size.
//!
//! A *chain* joins two vertices, and a *branch* hangs from one. A vertex with two chains joins them
//! into one. A vertex with one makes it a branch of its other end, and so does a chain that has
//! closed into a ring. Trees, rings and all graphs whose blocks are edges and rings fold up
//! altogether. Small pieces go first, so that outside rings a vertex takes part in O(log n) steps.

mod dominating;
mod folder;
mod paths;
mod sets;

use folder::Folder;
pub(crate) use paths::FoldedPaths;
pub(crate) use sets::add_folded_sets;

use super::recurrence::Recurrence;
use crate::error::Result;
use crate::graph::Adjacency;
use crate::run::{Poll, Watch};

/// How a chain or a branch is made of earlier ones.
#[derive(Clone, Copy)]
enum Step {
    Edge,
    Vertex,
    /// The chains lead from `first` to `middle`, and on from there.
    Join {
        first: u32,
        middle: u32,
        chains: [u32; 2],
        branch: u32,
    },
    Hang {
        leaf: u32,
        chain: u32,
        branch: u32,
    },
    Close {
        chain: u32,
    },
    Merge {
        branches: [u32; 2],
    },
}

/// All single edges share one node, and so do all single vertices.
const EDGE: u32 = 0;
const VERTEX: u32 = 1;

#[derive(Clone, Copy)]
struct Node {
    step: Step,
    /// Its vertices, without those that it joins or hangs from.
    size: u32,
    /// No path from one of those has more edges in it.
    height: u32,
}

/// The counts that stand for chains and branches. Each step is told the size of what it makes.
trait Fold<'a> {
    type Chain;
    type Branch;

    fn recurrence(&mut self) -> &mut Recurrence<'a>;
    fn chain_words(chain: &Self::Chain) -> usize;
    fn branch_words(branch: &Self::Branch) -> usize;

    fn edge(&self, ends: [u32; 2]) -> Self::Chain;
    fn vertex(&self, vertex: u32) -> Self::Branch;
    /// The first chain ends at the root of `middle`, and the second starts there.
    fn join(&mut self, chains: [Self::Chain; 2], middle: Self::Branch, place: Place) -> Result<Self::Chain>;
    /// The chain ends at the root of `leaf`, and the result hangs from its start.
    fn hang(&mut self, chain: Self::Chain, leaf: Self::Branch, size: usize) -> Result<Self::Branch>;
    /// Both ends of the chain are one vertex.
    fn close(&mut self, ring: Self::Chain) -> Result<Self::Branch>;
    /// Both hang from one vertex.
    fn merge(&mut self, branches: [Self::Branch; 2], size: usize) -> Result<Self::Branch>;
}

/// What a join needs to know of the chain that it makes.
#[derive(Clone, Copy)]
struct Place {
    size: usize,
    is_on_ring: bool,
}

/// A chain or a branch, and where it lies. A branch has its root at both ends.
#[derive(Clone, Copy)]
struct Folded {
    node: u32,
    ends: [u32; 2],
}

struct Folding {
    nodes: Vec<Node>,
    /// The branch of each vertex that is left, by rising vertex.
    branches: Vec<Folded>,
    /// The chains between those. Each of their ends has three or more.
    chains: Vec<Folded>,
}

/// A product by the transform takes about this many times the words of its factors.
const SCRATCH: usize = 4;

impl Folding {
    /// Whether so many arcs are few enough. A graph that folds up has under 3n/2 edges.
    fn is_promising(lists: &Adjacency) -> bool {
        lists.size() <= 3 * lists.order()
    }

    /// `neighbours` has each edge in both directions.
    fn new(neighbours: &Adjacency, watch: &mut Watch) -> Result<Self> {
        let mut folder = Folder::new(neighbours, watch)?;
        folder.fold(watch)?;
        folder.finish(watch)
    }

    /// For each step, the most edges that a path can have in what it makes, from its ends.
    fn heights(&self) -> impl Iterator<Item = usize> {
        self.nodes.iter().map(|node| node.height as usize)
    }

    fn height(&self, folded: Folded) -> usize {
        self.nodes[folded.node as usize].height as usize
    }

    fn chain<'a, F: Fold<'a>>(&self, chain: Folded, fold: &mut F) -> Result<F::Chain> {
        Ok(pop(&mut self.evaluate(chain, fold)?.0))
    }

    fn branch<'a, F: Fold<'a>>(&self, branch: Folded, fold: &mut F) -> Result<F::Branch> {
        Ok(pop(&mut self.evaluate(branch, fold)?.1))
    }

    /// Goes depth first, so that few pieces are held at once.
    fn evaluate<'a, F: Fold<'a>>(&self, whole: Folded, fold: &mut F) -> Result<Pieces<F::Chain, F::Branch>> {
        let (mut chains, mut branches) = (Vec::new(), Vec::new());
        // Each piece, whether it is on a ring, and whether its parts are ready.
        let mut pending = vec![(whole, false, false)];
        while let Some((folded, is_on_ring, is_ready)) = pending.pop() {
            let Node { step, size, .. } = self.nodes[folded.node as usize];
            if !is_ready {
                pending.push((folded, is_on_ring, true));
                let parts = step.parts(folded.ends, is_on_ring).into_iter().flatten();
                pending.extend(parts.rev().map(|(part, is_on_ring)| (part, is_on_ring, false)));
                continue;
            }
            let size = size as usize;
            let words = if matches!(step, Step::Edge | Step::Join { .. }) {
                let chain = match step {
                    Step::Edge => fold.edge(folded.ends),
                    _ => fold.join(pop_two(&mut chains), pop(&mut branches), Place { size, is_on_ring })?,
                };
                let words = F::chain_words(&chain);
                chains.push(chain);
                words
            } else {
                let branch = match step {
                    Step::Hang { .. } => fold.hang(pop(&mut chains), pop(&mut branches), size)?,
                    Step::Close { .. } => fold.close(pop(&mut chains))?,
                    Step::Merge { .. } => fold.merge(pop_two(&mut branches), size)?,
                    _ => fold.vertex(folded.ends[0]),
                };
                let words = F::branch_words(&branch);
                branches.push(branch);
                words
            };
            if !matches!(folded.node, EDGE | VERTEX) {
                fold.recurrence().step();
            }
            fold.recurrence().watch.after_entries(1)?;
            fold.recurrence().mind_memory(words, || {
                let held = chains.iter().map(F::chain_words).chain(branches.iter().map(F::branch_words));
                held.map(|words| 4 + words).sum::<usize>() + SCRATCH * words
            })?;
        }
        Ok((chains, branches))
    }
}

type Pieces<Chain, Branch> = (Vec<Chain>, Vec<Branch>);

fn pop<T>(stack: &mut Vec<T>) -> T {
    stack.pop().expect("a step comes after its parts")
}

fn pop_two<T>(stack: &mut Vec<T>) -> [T; 2] {
    let second = pop(stack);
    [pop(stack), second]
}

impl Step {
    /// What it is made of if it lies between these ends, in order, and whether each part is on a ring.
    fn parts(self, [from, to]: [u32; 2], is_on_ring: bool) -> [Option<(Folded, bool)>; 3] {
        let chain_at = |node, ends, is_on_ring| Some((Folded { node, ends }, is_on_ring));
        let branch_at = |node, root| Some((Folded { node, ends: [root; 2] }, false));
        match self {
            Self::Edge | Self::Vertex => [None; 3],
            Self::Join { first, middle, chains, branch } => {
                let near = usize::from(first != from);
                [
                    branch_at(branch, middle),
                    chain_at(chains[near], [from, middle], is_on_ring),
                    chain_at(chains[1 - near], [middle, to], is_on_ring),
                ]
            }
            Self::Hang { leaf, chain, branch } => {
                [branch_at(branch, leaf), chain_at(chain, [from, leaf], false), None]
            }
            Self::Close { chain } => [chain_at(chain, [from, from], true), None, None],
            Self::Merge { branches } => [branch_at(branches[0], from), branch_at(branches[1], from), None],
        }
    }
}
