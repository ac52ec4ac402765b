//! Finds the steps that fold a graph, the smallest first.

use super::tree::{EDGE, FoldNode, FoldStep, Folded, Folding, VERTEX};
use crate::error::Result;
use crate::graph::{Adjacency, NONE};
use crate::run::{Poll, Watch};

/// A chain as one of its ends sees it. It has the place of the arc that it begins with.
#[derive(Clone, Copy)]
struct Link {
    end: u32,
    /// The link of the other end, or `NONE` once the chain is gone.
    twin: u32,
    chain: u32,
}

/// `neighbours` has each edge in both directions.
pub fn fold(neighbours: &Adjacency, watch: &mut Watch) -> Result<Folding> {
    let mut folder = Folder::new(neighbours, watch)?;
    folder.fold(watch)?;
    folder.finish(watch)
}

/// A graph that is being folded.
struct Folder<'a> {
    neighbours: &'a Adjacency,
    nodes: Vec<FoldNode>,
    links: Vec<Link>,
    degrees: Vec<u32>,
    /// The links that each vertex had when it came down to two, filled up with `NONE`.
    last_links: Vec<[u32; 2]>,
    /// A vertex's branches wait in a stack, which merges those of like size. This is the top of each,
    /// or `NONE` for a vertex that is gone, and the next has what lies under each node.
    top: Vec<u32>,
    under: Vec<u32>,
    /// The size of all of each vertex's branches.
    loads: Vec<u32>,
    /// The vertices with one or two chains.
    thin: Vec<u32>,
}

impl<'a> Folder<'a> {
    fn new(neighbours: &'a Adjacency, watch: &mut Watch) -> Result<Self> {
        let order = neighbours.order();
        let mut folder = Self {
            neighbours,
            nodes: vec![
                FoldNode { step: FoldStep::Edge, size: 0, height: 1 },
                FoldNode { step: FoldStep::Vertex, size: 0, height: 0 },
            ],
            links: Vec::with_capacity(neighbours.size()),
            degrees: (0..order as u32).map(|v| neighbours.degree(v) as u32).collect(),
            last_links: vec![[NONE; 2]; order],
            top: vec![VERTEX; order],
            under: vec![NONE; 2],
            loads: vec![0; order],
            thin: Vec::new(),
        };
        // The lists are sorted, so each vertex's arcs are met from their other ends in turn.
        let mut twins = Vec::from_iter((0..order as u32).map(|v| neighbours.arcs(v).start as u32));
        for vertex in 0..order as u32 {
            for &end in neighbours.of(vertex) {
                folder.links.push(Link { end, twin: twins[end as usize], chain: EDGE });
                twins[end as usize] += 1;
            }
            folder.note_if_thin(vertex);
            watch.after_vertex(neighbours.degree(vertex))?;
        }
        Ok(folder)
    }

    fn note_if_thin(&mut self, vertex: u32) {
        if (1..=2).contains(&self.degrees[vertex as usize]) && self.last_links[vertex as usize][0] == NONE {
            let mut live = self.neighbours.arcs(vertex).filter(|&link| self.links[link].twin != NONE);
            self.last_links[vertex as usize] = [(); 2].map(|()| live.next().map_or(NONE, |link| link as u32));
            self.thin.push(vertex);
        }
    }

    /// Each round allows chains and branches of twice the size.
    fn fold(&mut self, watch: &mut Watch) -> Result<()> {
        let (mut largest, mut waiting) = (1, Vec::new());
        while !self.thin.is_empty() {
            while let Some(vertex) = self.thin.pop() {
                let links =
                    self.last_links[vertex as usize].map(|link| self.links.get(link as usize).copied());
                let links = links.map(|link| link.filter(|link| link.twin != NONE));
                let sizes = links.iter().flatten().map(|link| self.nodes[link.chain as usize].size);
                let size = 1 + self.loads[vertex as usize] + sizes.sum::<u32>();
                match links {
                    [None, None] => {}
                    _ if u64::from(size) > largest => waiting.push(vertex),
                    [Some(first), Some(second)] => self.join(vertex, [first, second], size),
                    [Some(link), None] | [None, Some(link)] => self.hang(vertex, link, size),
                }
                watch.after_entries(1)?;
            }
            std::mem::swap(&mut self.thin, &mut waiting);
            largest *= 2;
        }
        Ok(())
    }

    /// Collects what is left.
    fn finish(mut self, watch: &mut Watch) -> Result<Folding> {
        let (mut branches, mut chains) = (Vec::new(), Vec::new());
        for vertex in 0..self.neighbours.order() as u32 {
            if self.top[vertex as usize] != NONE {
                branches.push(Folded { node: self.take_branch(vertex), ends: [vertex; 2] });
                let links = self.neighbours.arcs(vertex).map(|link| self.links[link]);
                let links = links.filter(|link| link.twin != NONE && link.end > vertex);
                chains.extend(links.map(|link| Folded { node: link.chain, ends: [vertex, link.end] }));
            }
            watch.after_vertex(0)?;
        }
        Ok(Folding { nodes: self.nodes, branches, chains })
    }

    fn join(&mut self, middle: u32, [first, second]: [Link; 2], size: u32) {
        let (chains, branch) = ([first.chain, second.chain], self.take_branch(middle));
        let [near, far] = chains.map(|chain| self.height(chain));
        let height = (near + far).max(near.max(far) + self.height(branch));
        let chain = self.add(FoldStep::Join { first: first.end, middle, chains, branch }, size, height);
        if first.end == second.end {
            let ring = self.add(FoldStep::Close { chain }, size, height);
            self.attach(first.end, ring, &[first.twin, second.twin]);
        } else {
            self.links[first.twin as usize] = Link { chain, ..second };
            self.links[second.twin as usize] = Link { chain, ..first };
        }
    }

    fn hang(&mut self, leaf: u32, Link { end, twin, chain }: Link, size: u32) {
        let branch = self.take_branch(leaf);
        let hung =
            self.add(FoldStep::Hang { leaf, chain, branch }, size, self.height(chain) + self.height(branch));
        self.attach(end, hung, &[twin]);
    }

    /// Gives a vertex a branch in place of some links.
    fn attach(&mut self, root: u32, mut branch: u32, links: &[u32]) {
        self.loads[root as usize] += self.nodes[branch as usize].size;
        let mut top = self.top[root as usize];
        while top != NONE && self.nodes[top as usize].size / 2 < self.nodes[branch as usize].size {
            branch = self.merge([top, branch]);
            top = self.under[top as usize];
        }
        self.under[branch as usize] = top;
        self.top[root as usize] = branch;
        links.iter().for_each(|&link| self.links[link as usize].twin = NONE);
        self.degrees[root as usize] -= links.len() as u32;
        self.note_if_thin(root);
    }

    /// Removes a vertex, and returns all its branches as one.
    fn take_branch(&mut self, root: u32) -> u32 {
        let mut branch = std::mem::replace(&mut self.top[root as usize], NONE);
        let mut next = self.under[branch as usize];
        while next != NONE {
            branch = self.merge([next, branch]);
            next = self.under[next as usize];
        }
        branch
    }

    fn merge(&mut self, branches: [u32; 2]) -> u32 {
        let [a, b] = branches.map(|branch| self.nodes[branch as usize]);
        self.add(FoldStep::Merge { branches }, a.size + b.size, a.height.max(b.height))
    }

    fn add(&mut self, step: FoldStep, size: u32, height: u32) -> u32 {
        self.nodes.push(FoldNode { step, size, height });
        self.under.push(NONE);
        self.nodes.len() as u32 - 1
    }

    fn height(&self, node: u32) -> u32 {
        self.nodes[node as usize].height
    }
}
