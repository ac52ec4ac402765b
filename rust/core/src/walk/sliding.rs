//! Sums the ways through long bundles for one window after another, without going through each window.
//!
//! After a path's first arc, each parallel arc takes the ways that have come so far one place on. That is a matrix,
//! and a window's ways are an entry of the product of its arcs, in the order of their times. Windows are cut at a
//! common time. The products up to it are all made at once, backwards, and that after it only ever grows. Nothing
//! is taken back, so floats do not cancel.

use hashbrown::HashMap;

use super::bundles::Siblings;
use super::network::Network;
use crate::ring::Number;

/// The numbers that are kept for all paths together.
const MOST_KEPT: usize = 1 << 20;

/// A path is worth keeping if so many first arcs, for each of its places, lie within one window.
const LEAST_SHARED: usize = 8;

/// Entry `[from][to]` is the weight of the ways from one place to another.
type Product = Vec<Vec<Number>>;

struct Slider {
    /// The first arcs up to the cut, rising, each with its ways to each place by then.
    firsts: Vec<(u32, Vec<Number>)>,
    /// Of the arcs from the cut to a time, and for each place the next arc after those.
    later: Product,
    reached: u32,
    next: Vec<Option<u32>>,
}

/// The bundles of a network with times and a window.
#[derive(Clone, Copy)]
pub(super) struct Timetable<'a, W> {
    pub network: &'a Network,
    pub siblings: &'a Siblings,
    pub ranks: &'a [u32],
    /// Of an arc.
    pub weight: W,
}

#[derive(Default)]
pub(super) struct Sliders {
    /// By the vertices of each path.
    paths: HashMap<Vec<u32>, Slider>,
    vertices: Vec<u32>,
    kept: usize,
    /// The products of numbers that have not been collected.
    pub work: usize,
    /// For a forecast, it works nothing out, and charges each window its share of the work.
    pub is_trial: bool,
}

impl Sliders {
    /// The weight of the ways that some first `arcs` stand for, up to a `deadline`, unless that is quicker without it.
    pub fn total<'w>(
        &mut self,
        table: Timetable<impl Fn(u32) -> &'w Number + Copy>,
        (root, arcs): (u32, &[u32]),
        deadline: u32,
    ) -> Option<Number> {
        let in_time =
            |arc: u32| table.siblings.from(arc).take_while(|&arc| table.ranks[arc as usize] <= deadline);
        in_time(arcs[0]).nth(LEAST_SHARED * arcs.len())?;
        if self.is_trial {
            self.work += 2 * arcs.len() * arcs.len();
            return Some(Number::ONE);
        }
        self.vertices.clear();
        self.vertices.extend(arcs.iter().map(|&arc| table.network.forward.end(arc as usize)).chain([root]));
        let place = |slider: &Slider| {
            slider
                .firsts
                .binary_search_by_key(&arcs[0], |first| first.0)
                .ok()
                .filter(|_| slider.reached <= deadline)
        };
        if self.paths.get(&self.vertices).and_then(place).is_none() {
            if self.kept > MOST_KEPT {
                (self.paths, self.kept) = Default::default();
            }
            let slider = Slider::new(table, arcs, deadline, &mut self.work);
            self.kept += (slider.firsts.len() + arcs.len()) * arcs.len();
            self.paths.insert(self.vertices.clone(), slider);
        }
        let slider = self.paths.get_mut(&self.vertices)?;
        self.work += arcs.len() * (1 + slider.slide(table, deadline));
        let rows = slider.firsts[place(slider)?].1.iter().zip(&slider.later);
        Some(
            &rows.map(|(before, after)| before * &after[arcs.len() - 1]).sum::<Number>()
                * (table.weight)(arcs[0]),
        )
    }
}

fn identity(size: usize) -> Product {
    (0..size).map(|from| (0..size).map(|to| Number::Small((from == to).into())).collect()).collect()
}

impl Slider {
    fn new<'w>(
        table: Timetable<impl Fn(u32) -> &'w Number>,
        arcs: &[u32],
        cut: u32,
        work: &mut usize,
    ) -> Self {
        let rank = |arc: u32| table.ranks[arc as usize];
        let in_time = |(place, &arc): (usize, &u32)| {
            table.siblings.from(arc).take_while(move |&arc| rank(arc) <= cut).map(move |arc| (place, arc))
        };
        // At one time the later places go first, so that no way takes two of its arcs.
        let mut events = Vec::from_iter(arcs.iter().enumerate().flat_map(in_time));
        events.sort_unstable_by_key(|&(place, arc)| (rank(arc), usize::MAX - place, arc));
        *work += events.len() * (8 + arcs.len());
        let (mut product, mut firsts) = (identity(arcs.len()), Vec::new());
        for (place, arc) in events.into_iter().rev() {
            match product.split_at_mut(place) {
                ([.., before], [own, ..]) => {
                    before.iter_mut().zip(own).for_each(|(sum, ways)| *sum += &*ways * (table.weight)(arc));
                }
                _ => firsts.push((arc, product[0].clone())),
            }
        }
        firsts.reverse();
        let next =
            arcs[1..].iter().map(|&arc| table.siblings.from(arc).find(|&arc| rank(arc) > cut)).collect();
        Self { firsts, later: identity(arcs.len()), reached: cut, next }
    }

    /// Takes in the arcs up to a time. Returns their number.
    fn slide<'w>(&mut self, table: Timetable<impl Fn(u32) -> &'w Number>, time: u32) -> usize {
        let mut count = 0;
        self.reached = time;
        loop {
            let due = self.next.iter().enumerate().rev().filter_map(|(place, arc)| Some((place, (*arc)?)));
            let earliest = due.min_by_key(|&(_, arc)| table.ranks[arc as usize]);
            let Some((place, arc)) = earliest.filter(|&(_, arc)| table.ranks[arc as usize] <= time) else {
                return count;
            };
            for row in &mut self.later {
                let ways = &row[place] * (table.weight)(arc);
                row[place + 1] += ways;
            }
            (self.next[place], count) = (table.siblings.next(arc), count + 1);
        }
    }
}
