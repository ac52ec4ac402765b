//! The steps of a folding, which form a tree, and how counts are carried up it.

use crate::error::Result;
use crate::graph::Adjacency;
use crate::reduce::recurrence::Recurrence;
use crate::run::Poll;

/// How a chain or a branch is made of earlier ones. The chains of a join lead from `first` to `middle`,
/// and on from there.
#[derive(Clone, Copy)]
pub enum FoldStep {
    Edge,
    Vertex,
    Join { first: u32, middle: u32, chains: [u32; 2], branch: u32 },
    Hang { leaf: u32, chain: u32, branch: u32 },
    Close { chain: u32 },
    Merge { branches: [u32; 2] },
}

/// All single edges share one node, and so do all single vertices.
pub const EDGE: u32 = 0;
pub const VERTEX: u32 = 1;

#[derive(Clone, Copy)]
pub struct FoldNode {
    pub step: FoldStep,
    /// Its vertices, without those that it joins or hangs from.
    pub size: u32,
    /// No path from one of those has more edges in it.
    pub height: u32,
}

/// The counts that stand for chains and branches. Each step is told the size of what it makes.
pub trait Fold<'a> {
    type Chain;
    type Branch;

    fn recurrence(&mut self) -> &mut Recurrence<'a>;
    fn chain_words(chain: &Self::Chain) -> usize;
    fn branch_words(branch: &Self::Branch) -> usize;

    fn edge(&self, ends: [u32; 2]) -> Self::Chain;
    fn vertex(&self, vertex: u32) -> Self::Branch;
    /// The first chain ends at the root of `middle`, and the second starts there.
    fn join(&mut self, chains: [Self::Chain; 2], middle: Self::Branch, made: Joined) -> Result<Self::Chain>;
    /// The chain ends at the root of `leaf`, and the result hangs from its start.
    fn hang(&mut self, chain: Self::Chain, leaf: Self::Branch, size: usize) -> Result<Self::Branch>;
    /// Both ends of the chain are one vertex.
    fn close(&mut self, ring: Self::Chain) -> Result<Self::Branch>;
    /// Both hang from one vertex.
    fn merge(&mut self, branches: [Self::Branch; 2], size: usize) -> Result<Self::Branch>;
}

/// What a join needs to know of the chain that it makes.
#[derive(Clone, Copy)]
pub struct Joined {
    pub size: usize,
    pub is_on_ring: bool,
}

/// A chain or a branch, and where it lies. A branch has its root at both ends.
#[derive(Clone, Copy)]
pub struct Folded {
    pub node: u32,
    pub ends: [u32; 2],
}

pub struct Folding {
    pub nodes: Vec<FoldNode>,
    /// The branch of each vertex that is left, by rising vertex.
    pub branches: Vec<Folded>,
    /// The chains between those. Each of their ends has three or more.
    pub chains: Vec<Folded>,
}

/// A product by the transform takes about this many times the words of its factors.
pub const SCRATCH: usize = 4;

impl Folding {
    /// Whether so many arcs are few enough. A graph that folds up has under 3n/2 edges.
    pub fn is_promising(lists: &Adjacency) -> bool {
        lists.size() <= 3 * lists.order()
    }

    pub fn chain<'a, F: Fold<'a>>(&self, chain: Folded, fold: &mut F) -> Result<F::Chain> {
        Ok(pop(&mut self.evaluate(chain, fold)?.0))
    }

    pub fn branch<'a, F: Fold<'a>>(&self, branch: Folded, fold: &mut F) -> Result<F::Branch> {
        Ok(pop(&mut self.evaluate(branch, fold)?.1))
    }

    /// Goes depth first, so that few counts are held at once.
    fn evaluate<'a, F: Fold<'a>>(&self, whole: Folded, fold: &mut F) -> Result<Stacks<F::Chain, F::Branch>> {
        let (mut chains, mut branches) = (Vec::new(), Vec::new());
        // Each node, whether it is on a ring, and whether its children are ready.
        let mut pending = vec![(whole, false, false)];
        while let Some((folded, is_on_ring, is_ready)) = pending.pop() {
            let FoldNode { step, size, .. } = self.nodes[folded.node as usize];
            if !is_ready {
                pending.push((folded, is_on_ring, true));
                let children = step.children(folded.ends, is_on_ring).into_iter().flatten();
                pending.extend(children.rev().map(|(child, is_on_ring)| (child, is_on_ring, false)));
                continue;
            }
            let size = size as usize;
            let words = if matches!(step, FoldStep::Edge | FoldStep::Join { .. }) {
                let chain = match step {
                    FoldStep::Edge => fold.edge(folded.ends),
                    _ => fold.join(pop_two(&mut chains), pop(&mut branches), Joined { size, is_on_ring })?,
                };
                let words = F::chain_words(&chain);
                chains.push(chain);
                words
            } else {
                let branch = match step {
                    FoldStep::Hang { .. } => fold.hang(pop(&mut chains), pop(&mut branches), size)?,
                    FoldStep::Close { .. } => fold.close(pop(&mut chains))?,
                    FoldStep::Merge { .. } => fold.merge(pop_two(&mut branches), size)?,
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

type Stacks<Chain, Branch> = (Vec<Chain>, Vec<Branch>);

fn pop<T>(stack: &mut Vec<T>) -> T {
    stack.pop().expect("a step comes after its children")
}

fn pop_two<T>(stack: &mut Vec<T>) -> [T; 2] {
    let second = pop(stack);
    [pop(stack), second]
}

impl FoldStep {
    /// What it is made of if it lies between these ends, in order, and whether each child is on a ring.
    fn children(self, [from, to]: [u32; 2], is_on_ring: bool) -> [Option<(Folded, bool)>; 3] {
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
