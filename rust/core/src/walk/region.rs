//! The vertices and edges that wanted cycles or paths can use, numbered anew.

use std::ops::Range;

use crate::conditions::Conditions;
use crate::error::Result;
use crate::graph::{Adjacency, Anchor, Ball, Blocks, Digraph, Distances, Edges, End, Graph, NONE, positions};
use crate::query::{Lengths, chosen};
use crate::reduce::CycleBlock;
use crate::run::{Poll, Watch};

/// Some vertices whose edges lead to no others.
#[derive(Clone)]
pub(crate) struct Block {
    pub vertices: Range<u32>,
    /// Places in the list of all roots.
    pub roots: Range<u32>,
    pub lengths: Lengths,
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub tail: u32,
    pub head: u32,
    pub edge: u32,
}

/// Paths have one block. For cycles the first has those of one or two edges, and a vertex has a copy in each of
/// its blocks.
#[derive(Default)]
pub(super) struct Region {
    /// Each vertex's original name.
    pub names: Vec<u32>,
    pub blocks: Vec<Block>,
    pub roots: Vec<u32>,
    /// In the order of the edges, block by block or all together.
    pub links: Vec<Link>,
}

impl Region {
    pub fn of_cycles(
        graph: &Graph,
        edges: &Edges,
        conditions: &Conditions,
        lengths: Lengths,
        watch: &mut Watch,
    ) -> Result<Self> {
        let mut region = Self::default();
        region.add_short_cycles(graph, edges, lengths.within(1, 2), watch)?;
        let tails =
            conditions.through_edges.as_ref().map(|pairs| Vec::from_iter(pairs.iter().map(|pair| pair[0])));
        let through = tails.as_deref().map(chosen).or_else(|| conditions.through.clone());
        let (short, has_any_root) = (region.names.len(), tails.is_some() || conditions.times.is_some());
        for block in CycleBlock::all(&graph.simple, through.as_deref(), lengths, watch)? {
            let roots = if has_any_root { (0..block.vertices.len() as u32).collect() } else { block.roots };
            region.add_block(&block.vertices, roots, block.lengths);
        }
        let mut owners = vec![NONE; region.names.len()];
        for (number, block) in (0..).zip(&region.blocks) {
            owners[block.vertices.start as usize..block.vertices.end as usize].fill(number);
        }
        let (owners, copies) =
            (&owners[short..], Adjacency::of_places(graph.order(), &region.names[short..], watch)?);
        // Two vertices share at most one block.
        let shared = |few: &[u32], many: &[u32]| {
            few.iter().find_map(|&own| {
                let place = many.binary_search_by_key(&owners[own as usize], |&other| owners[other as usize]);
                Some([own, many[place.ok()?]].map(|copy| copy + short as u32))
            })
        };
        for (edge, [tail, head]) in edges.pairs().filter(|(_, [tail, head])| tail != head) {
            let ends = match (copies.of(tail), copies.of(head)) {
                (tails, heads) if tails.len() <= heads.len() => shared(tails, heads),
                (tails, heads) => shared(heads, tails).map(|[head, tail]| [tail, head]),
            };
            region.links.extend(ends.map(|[tail, head]| Link { tail, head, edge }));
            watch.after_steps(4)?;
        }
        Ok(region)
    }

    fn add_short_cycles(
        &mut self,
        graph: &Graph,
        edges: &Edges,
        lengths: Lengths,
        watch: &mut Watch,
    ) -> Result<()> {
        let mut pairs = Vec::new();
        if !lengths.is_empty() {
            graph.short_cycles(None, |ends, _| pairs.push([ends[0], ends[ends.len() - 1]]));
        }
        if pairs.is_empty() {
            return Ok(());
        }
        watch.after_entries(pairs.len())?;
        let mut is_used = vec![false; graph.order()];
        pairs.iter().flatten().for_each(|&vertex| is_used[vertex as usize] = true);
        let vertices = Vec::from_iter((0..graph.order() as u32).filter(|&vertex| is_used[vertex as usize]));
        let (index, lists) = (positions(graph.order(), &vertices), graph.simple.forward());
        for (edge, [tail, head]) in edges.pairs() {
            let is_inside = is_used[tail as usize] && is_used[head as usize];
            if is_inside && (tail == head || !graph.is_directed() || lists.find(head, tail).is_some()) {
                self.links.push(Link { tail: index[tail as usize], head: index[head as usize], edge });
            }
            watch.after_steps(4)?;
        }
        self.add_block(&vertices, 0..vertices.len() as u32, lengths);
        Ok(())
    }

    pub fn of_paths(
        graph: &Graph,
        edges: &Edges,
        conditions: &Conditions,
        lengths: Lengths,
        watch: &mut Watch,
    ) -> Result<Self> {
        let (mut region, lengths) = (Self::default(), lengths.within(1, graph.order().saturating_sub(1)));
        if lengths.is_empty() {
            return Ok(region);
        }
        let mut vertices = within_reach(graph, conditions, lengths.max, watch)?;
        // Or else the search would be drawn to a mark from which it cannot come back.
        if let (Some(sources), Some(targets)) = (&conditions.sources, &conditions.targets)
            && (conditions.through.is_some() || conditions.through_edges.is_some())
        {
            vertices = between(graph, &vertices, [sources, targets], watch)?;
        }
        let (index, lengths) =
            (positions(graph.order(), &vertices), lengths.within(1, vertices.len().saturating_sub(1)));
        if lengths.is_empty() {
            return Ok(region);
        }
        for (edge, ends) in edges.pairs() {
            let [tail, head] = ends.map(|end| index[end as usize]);
            if tail != NONE && head != NONE && tail != head {
                region.links.push(Link { tail, head, edge });
            }
            watch.after_steps(1)?;
        }
        let roots =
            conditions.sources.as_ref().unwrap_or(&vertices).iter().map(|&vertex| index[vertex as usize]);
        region.add_block(&vertices, roots.filter(|&root| root != NONE), lengths);
        Ok(region)
    }

    fn add_block(&mut self, vertices: &[u32], roots: impl IntoIterator<Item = u32>, lengths: Lengths) {
        if !lengths.is_empty() {
            let (first, first_root) = (self.names.len() as u32, self.roots.len() as u32);
            self.names.extend(vertices);
            self.roots.extend(roots.into_iter().map(|root| first + root));
            let (vertices, roots) = (first..self.names.len() as u32, first_root..self.roots.len() as u32);
            self.blocks.push(Block { vertices, roots, lengths });
        }
    }
}

/// The vertices that are near enough to both ends, in their order.
fn within_reach(
    graph: &Graph,
    conditions: &Conditions,
    longest: usize,
    watch: &mut Watch,
) -> Result<Vec<u32>> {
    let (simple, order) = (&graph.simple, graph.order());
    if let (Some(&[source]), Some(&[target])) = (conditions.sources.as_deref(), conditions.targets.as_deref())
    {
        let mut distances = Distances::new(order);
        if source != target {
            distances.measure(simple, Anchor::new(source, End::At(target)), longest, watch)?;
            distances.vertices.extend([source, target]);
        }
        distances.vertices.sort_unstable();
        return Ok(distances.vertices);
    }
    let mut distances = |ends: &Option<Vec<u32>>, lists: &Adjacency| -> Result<_> {
        let Some(centres) = ends else { return Ok(vec![0; order]) };
        let mut ball = Ball::new(order);
        ball.grow(lists, centres, (0, longest as u32), |_, _| true, watch)?;
        Ok(ball.distance)
    };
    let there = distances(&conditions.sources, simple.forward())?;
    let back = distances(&conditions.targets, simple.backward())?;
    let is_near =
        |&vertex: &u32| there[vertex as usize].saturating_add(back[vertex as usize]) <= longest as u32;
    Ok((0..order as u32).filter(is_near).collect())
}

/// Those of some vertices that no cut vertex parts from both sets of ends, directions aside.
fn between(graph: &Graph, vertices: &[u32], ends: [&[u32]; 2], watch: &mut Watch) -> Result<Vec<u32>> {
    // They share a block with an edge between two new vertices, of which each is joined to one set.
    let (index, poles) =
        (positions(graph.order(), vertices), [0, 1].map(|side| vertices.len() as u32 + side));
    let arcs = (0..)
        .zip(vertices)
        .flat_map(|(tail, &vertex)| graph.simple.forward().of(vertex).iter().map(move |&head| (tail, head)));
    let spokes = (0..2).flat_map(|side| ends[side].iter().map(move |&end| (poles[side], end)));
    let inner = arcs.chain(spokes).map(|(tail, head)| (tail, index[head as usize]));
    let (tails, heads): (Vec<_>, Vec<_>) = inner.filter(|pair| pair.1 != NONE).chain([poles.into()]).unzip();
    let joined =
        Digraph::from_edges(vertices.len() + 2, false, [&tails, &heads], None, &mut |_, _, _| {}, watch)?;
    let blocks = Blocks::new(&joined, watch)?;
    let holds = |block: u32, vertex: u32| {
        block != NONE && (blocks.block[vertex as usize] == block || blocks.heads[block as usize] == vertex)
    };
    let [one, other] = poles.map(|pole| blocks.block[pole as usize]);
    let shared = if holds(one, poles[1]) { one } else { other };
    Ok(vertices.iter().copied().filter(|&vertex| holds(shared, index[vertex as usize])).collect())
}
