//! Sums the maps from one pattern, outwards from the vertices whose images are few.
//!
//! Such a vertex has a load: a weight for each image. A leaf passes its load on to its neighbour. Where no
//! leaf has one, a vertex takes each of its images in turn, and that loads its neighbours.

use super::sparse::SparseVector;
use crate::engines::algebra::terms::pattern::{MOST_VERTICES, Pattern, Set, components, members};
use crate::error::Result;
use crate::graph::{Anchor, Lifted};
use crate::ring::Ring;
use crate::run::{Poll, Watch};

/// Finding a list takes about as long as so many of its arcs.
const LIST: usize = 8;

/// How often a pair of vertices is walked forwards, and backwards.
type Link = [u8; 2];

/// A graph, as far as the inner vertices of an anchor's paths can use it.
pub struct Arcs<'a, R> {
    /// Forward, and in a directed graph backward too.
    pub sides: &'a [Lifted<'a, R>],
    pub anchor: Anchor,
}

impl<R: Ring> Arcs<'_, R> {
    /// Shows the far end and the weight of a link's images at a vertex. The ends of the anchor are among them.
    #[inline(always)]
    fn each(&self, vertex: u32, [there, back]: Link, mut show: impl FnMut(u32, R)) -> usize {
        let power =
            |weight: R, exponent: u8| (1..exponent).fold(weight.clone(), |power, _| power * weight.clone());
        let (side, floor) = (&self.sides[usize::from(there == 0) % self.sides.len()], self.anchor.floor);
        let arcs = side.lists.arcs_from(vertex, floor);
        if there > 0 && back > 0 && self.sides.len() > 1 {
            let mut returns = self.sides[1].from(vertex, floor).peekable();
            for (end, weight) in side.arcs(arcs.clone()) {
                while returns.next_if(|arc| arc.0 < end).is_some() {}
                if let Some((_, opposite)) = returns.next_if(|arc| arc.0 == end) {
                    show(end, power(weight, there) * power(opposite, back));
                }
            }
        } else if R::UNIT || there.max(back) == 1 {
            side.arcs(arcs.clone()).for_each(|(end, weight)| show(end, weight));
        } else {
            side.arcs(arcs.clone()).for_each(|(end, weight)| show(end, power(weight, there.max(back))));
        }
        arcs.len()
    }
}

/// What is left of a pattern, and the loads that its vertices have.
struct Rest<R> {
    vertices: Set,
    loads: [Option<SparseVector<R>>; MOST_VERTICES],
}

pub struct Summer<'a, 'w, R> {
    pub arcs: Arcs<'a, R>,
    pub pattern: &'a Pattern,
    pub neighbours: [Set; MOST_VERTICES],
    pub spare: &'a mut Vec<SparseVector<R>>,
    pub watch: &'a mut Watch<'w>,
}

impl<R: Ring> Summer<'_, '_, R> {
    /// The pattern's ends are joined to those of the anchor.
    pub fn sum(&mut self, target: u32) -> Result<R> {
        let mut rest = Rest { vertices: (1 << self.pattern.order) - 1, loads: Default::default() };
        let ties = [(self.arcs.anchor.source, [1, 0]), (target, [0, 1])];
        for ((image, link), end) in ties.into_iter().zip(self.pattern.ends.into_iter().flatten()) {
            let row = self.row(image, link, rest.loads[end].as_ref())?;
            rest.loads[end].replace(row).map(|load| self.release(load));
        }
        self.sum_rest(rest)
    }

    fn link(&self, from: usize, to: usize) -> Link {
        [self.pattern.arcs[from][to], self.pattern.arcs[to][from]]
    }

    fn blank(&mut self) -> SparseVector<R> {
        self.spare.pop().unwrap_or_else(|| SparseVector::new(self.arcs.sides[0].lists.order()))
    }

    fn release(&mut self, mut load: SparseVector<R>) -> R {
        let sum = load.drain();
        self.spare.push(load);
        sum
    }

    /// The images of a link at one vertex, times a load if there is one.
    fn row(&mut self, image: u32, link: Link, load: Option<&SparseVector<R>>) -> Result<SparseVector<R>> {
        let (mut row, anchor) = (self.blank(), self.arcs.anchor);
        let arcs = self.arcs.each(image, link, |end, weight| {
            let value = if let Some(load) = load { weight * load.get(end) } else { weight };
            if anchor.admits(end) && !value.is_zero() {
                row.add(end, value);
            }
        });
        self.watch.after_products(LIST + arcs, R::IS_NATIVE).map(|()| row)
    }

    /// It must be connected, and have a load.
    fn sum_rest(&mut self, mut rest: Rest<R>) -> Result<R> {
        loop {
            let loaded = members(rest.vertices)
                .filter_map(|vertex| Some((vertex, rest.loads[vertex].as_ref()?.support().len())));
            let is_inner = |vertex: usize| (self.neighbours[vertex] & rest.vertices).count_ones() > 1;
            let Some((vertex, images)) =
                loaded.min_by_key(|&(vertex, images)| (images > 0 && is_inner(vertex), images))
            else {
                return Ok(R::default());
            };
            if images == 0 || rest.vertices.count_ones() == 1 {
                let sums = rest.loads.into_iter().flatten().map(|load| self.release(load));
                return Ok(sums.reduce(|a, b| a * b).unwrap_or_default());
            }
            let has_load = |piece: Set| members(piece).any(|vertex| rest.loads[vertex].is_some());
            let pieces = components(self.neighbours, rest.vertices & !(1 << vertex));
            let piece = pieces.min_by_key(|&piece| (has_load(piece), piece.count_ones())).unwrap_or(0);
            let is_gathered = piece.count_ones() == 1 || is_inner(vertex);
            let mut load = rest.loads[vertex].take().unwrap_or_default();
            if is_gathered {
                self.gather(&mut load, vertex, piece, &mut rest)?;
                rest.loads[vertex] = Some(load);
            } else {
                self.pass_on(load, vertex, &mut rest)?;
            }
        }
    }

    /// Takes a leaf away, and its load to its neighbour.
    fn pass_on(&mut self, load: SparseVector<R>, leaf: usize, rest: &mut Rest<R>) -> Result<()> {
        rest.vertices &= !(1 << leaf);
        let next = (self.neighbours[leaf] & rest.vertices).trailing_zeros() as usize;
        let (link, mut passed, anchor) = (self.link(leaf, next), self.blank(), self.arcs.anchor);
        for &image in load.support() {
            let value = load.get(image);
            let arcs = self.arcs.each(image, link, |end, weight| passed.add(end, weight * value.clone()));
            self.watch.after_products(LIST + arcs, R::IS_NATIVE)?;
        }
        self.release(load);
        let own = rest.loads[next].take();
        let is_inner = |image| R::from_count(anchor.admits(image).into());
        passed
            .scale(|image| Result::Ok(own.as_ref().map_or_else(|| is_inner(image), |own| own.get(image))))?;
        own.map(|own| self.release(own));
        rest.loads[next] = Some(passed);
        Ok(())
    }

    /// Takes a piece away that hangs on a vertex, and multiplies that vertex's load by its sums.
    fn gather(
        &mut self,
        load: &mut SparseVector<R>,
        vertex: usize,
        piece: Set,
        rest: &mut Rest<R>,
    ) -> Result<()> {
        let (first, anchor) = (piece.trailing_zeros() as usize, self.arcs.anchor);
        let (link, beyond) = (self.link(vertex, first), rest.loads[first].as_ref());
        if piece.count_ones() == 1 {
            load.scale(|image| {
                let mut sum = R::default();
                let arcs = match beyond {
                    Some(beyond) => {
                        self.arcs.each(image, link, |end, weight| sum += weight * beyond.get(end))
                    }
                    None => self.arcs.each(image, link, |end, weight| {
                        sum += weight * R::from_count(anchor.admits(end).into())
                    }),
                };
                self.watch.after_products(LIST + arcs, R::IS_NATIVE).map(|()| sum)
            })?;
        } else {
            load.scale(|image| {
                let mut own = Rest { vertices: piece, loads: Default::default() };
                for other in members(piece) {
                    let load = rest.loads[other].as_ref();
                    own.loads[other] = match self.neighbours[vertex] >> other & 1 {
                        1 => Some(self.row(image, self.link(vertex, other), load)?),
                        _ => load.map(|load| self.copy(load)),
                    };
                }
                self.sum_rest(own)
            })?;
        }
        members(piece).filter_map(|other| rest.loads[other].take()).for_each(|load| drop(self.release(load)));
        rest.vertices &= !piece;
        Ok(())
    }

    fn copy(&mut self, load: &SparseVector<R>) -> SparseVector<R> {
        let mut copy = self.blank();
        load.support().iter().for_each(|&image| copy.add(image, load.get(image)));
        copy
    }
}
