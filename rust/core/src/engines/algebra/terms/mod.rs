//! Derives the terms: simple cycles and paths as a signed sum of the maps from small patterns.
//!
//! A walk is a map from a path or a cycle, and it is simple if it glues no two vertices together. By Möbius
//! inversion, the simple ones are the sum over all ways to glue of the maps from what the gluing leaves.
//! A class of c glued vertices gives the factor (-1)^(c-1) (c-1)!.

pub mod pattern;

use std::cmp::Reverse;

use hashbrown::HashMap;

use crate::error::Result;
use crate::poll::Poll;
use pattern::{MOST_VERTICES, Pattern};

/// The longest cycles and paths, and how much longer they may be in a bipartite graph. Each further
/// length has about five times the gluings.
const LONGEST_CYCLE: usize = 10;
const LONGEST_PATH: usize = 8;
const BIPARTITE_GAIN: usize = 2;

/// The walks to count, and which of their first and last vertices choose the cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Walks {
    /// Each cycle counts once for each vertex that it has.
    Closed,
    ClosedAtVertex,
    ClosedOnArc,
    Open,
    OpenFromVertex,
    OpenBetween,
    /// What is left of a walk without its ends. Its own ends may be one vertex.
    Inner,
}

impl Walks {
    pub fn are_closed(self) -> bool {
        matches!(self, Self::Closed | Self::ClosedAtVertex | Self::ClosedOnArc)
    }

    pub fn longest(self, is_bipartite: bool) -> usize {
        BIPARTITE_GAIN * usize::from(is_bipartite)
            + if self.are_closed() { LONGEST_CYCLE } else { LONGEST_PATH }
    }

    /// The places in a walk that choose the cell.
    fn ends(self, length: usize) -> [Option<usize>; 2] {
        match self {
            Self::Closed | Self::Open => [None; 2],
            Self::ClosedAtVertex | Self::OpenFromVertex => [Some(0), None],
            Self::ClosedOnArc => [Some(0), Some(1)],
            Self::OpenBetween | Self::Inner => [Some(0), Some(length)],
        }
    }
}

/// What is known of a graph that makes terms vanish or merge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Traits {
    pub is_directed: bool,
    /// Without weights it does not matter how often an arc is walked.
    pub is_weighted: bool,
    /// Then only places of the same parity can be glued.
    pub is_bipartite: bool,
    /// Whether any arc has its opposite.
    pub has_returns: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub pattern: Pattern,
    pub coefficient: i64,
}

/// The terms for the walks of one length, the largest pattern first.
pub fn terms(walks: Walks, length: usize, traits: Traits, watch: &mut dyn Poll) -> Result<Vec<Term>> {
    if traits.is_bipartite && walks.are_closed() && length % 2 == 1 {
        return Ok(Vec::new());
    }
    let mut gluer = Gluer { walks, length, traits, classes: Vec::new(), found: HashMap::new(), watch };
    gluer.extend(1)?;
    let terms = gluer.found.into_iter().map(|(pattern, coefficient)| Term { pattern, coefficient });
    let mut terms = Vec::from_iter(terms);
    terms.sort_unstable_by_key(|term| Reverse(term.pattern));
    Ok(terms)
}

struct Gluer<'a> {
    walks: Walks,
    length: usize,
    traits: Traits,
    /// The class of each place of the walk so far.
    classes: Vec<usize>,
    found: HashMap<Pattern, i64>,
    watch: &'a mut dyn Poll,
}

impl Gluer<'_> {
    /// Gives the next place each class in turn. No arc is a loop, so no neighbours are glued.
    fn extend(&mut self, coefficient: i64) -> Result<()> {
        let (place, places) = (self.classes.len(), self.length + usize::from(!self.walks.are_closed()));
        if place == places {
            self.record(coefficient);
            return self.watch.after_entries(20);
        }
        let ends_apart = place + 1 == places && (self.walks.are_closed() || self.walks == Walks::OpenBetween);
        for class in 0..=self.classes.iter().max().map_or(0, |last| last + 1) {
            let first = self.classes.iter().position(|&other| other == class);
            let is_odd = self.traits.is_bipartite && first.is_some_and(|first| (place - first) % 2 == 1);
            if self.classes.last() == Some(&class) || (ends_apart && class == 0) || is_odd {
                continue;
            }
            let size = self.classes.iter().filter(|&&other| other == class).count() as i64;
            self.classes.push(class);
            self.extend(if size == 0 { coefficient } else { -size * coefficient })?;
            self.classes.pop();
        }
        Ok(())
    }

    fn record(&mut self, coefficient: i64) {
        let Self { classes, traits, .. } = self;
        let mut pattern = Pattern {
            order: classes.iter().max().map_or(0, |last| last + 1),
            arcs: [[0; MOST_VERTICES]; MOST_VERTICES],
            ends: self.walks.ends(self.length).map(|end| end.map(|place| classes[place])),
        };
        for step in 0..self.length {
            let (tail, head) = (classes[step], classes[(step + 1) % classes.len()]);
            pattern.arcs[tail][head] = if traits.is_weighted { pattern.arcs[tail][head] + 1 } else { 1 };
            if !traits.is_directed {
                pattern.arcs[head][tail] = pattern.arcs[tail][head];
            }
        }
        if traits.has_returns || !pattern.has_returns() {
            // Either direction of an edge may have its cycles.
            let is_mirrored = self.walks == Walks::ClosedOnArc && !traits.is_directed;
            *self.found.entry(pattern.canonical(is_mirrored)).or_default() += coefficient;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poll::Unwatched;

    const PLAIN: Traits =
        Traits { is_directed: false, is_weighted: false, is_bipartite: false, has_returns: true };

    /// The numbers are those of the patterns up to isomorphism, by igraph's canonical forms.
    #[test]
    fn equal_patterns_are_merged() {
        let count = |length| terms(Walks::Closed, length, PLAIN, &mut Unwatched).unwrap().len();
        assert_eq!(Vec::from_iter((3..=9).map(count)), [1, 3, 3, 10, 12, 35, 58]);
    }
}
