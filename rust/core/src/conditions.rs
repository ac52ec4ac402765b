//! Which cycles or paths the caller wants, beyond their lengths.

use num_bigint::BigInt;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::graph::{Edges, Graph};
use crate::query::chosen;
use crate::ring::Number;

/// A rough cost lies below the true one by less than this.
const ROUGHNESS: i64 = 2;

/// All cycles or all paths, less those that fail a condition. Checkpoints have its fields in this order.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Conditions {
    /// Whether cycles are wanted.
    pub closed: bool,
    /// They touch one of these vertices, and use an edge between one of these pairs.
    pub through: Option<Vec<u32>>,
    pub through_edges: Option<Vec<[u32; 2]>>,
    /// Where paths start and stop. With neither, an undirected path counts once.
    pub sources: Option<Vec<u32>>,
    pub targets: Option<Vec<u32>>,
    pub chordless: bool,
    pub isometric: bool,
    pub costs: Option<Costs>,
    pub times: Option<Times>,
}

/// A limit on the sum of the edges' costs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Costs {
    /// Of each edge, rounded down to a unit in which no sum comes near the range of a word, or else
    /// [`Self::BARRED`].
    pub rough: Vec<i64>,
    pub limit: i64,
    /// Unless nothing was rounded: the true costs, and the true limit's numerator and denominator.
    pub exact: Option<(Vec<Number>, [Number; 2])>,
}

/// Times that have to rise, as their ranks.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Times {
    pub ranks: Vec<u32>,
    /// With a window, the last rank that may follow each edge if it is the first.
    pub deadlines: Option<Vec<u32>>,
}

impl Conditions {
    /// The same, with lists that rise and have no repeats. An undirected pair has its lesser vertex first.
    pub(crate) fn checked(mut self, graph: &Graph, edges: &Edges) -> Result<Self> {
        for list in [&mut self.through, &mut self.sources, &mut self.targets].into_iter().flatten() {
            *list = chosen(list);
        }
        if let Some(pairs) = &mut self.through_edges {
            pairs.iter_mut().for_each(|pair| *pair = graph.pair(*pair));
            pairs.sort_unstable();
            pairs.dedup();
        }
        let lists = [&self.through, &self.sources, &self.targets].into_iter().flatten().flatten();
        let last = lists.chain(self.through_edges.iter().flatten().flatten()).max();
        let costs = self
            .costs
            .iter()
            .flat_map(|costs| [Some(costs.rough.len()), costs.exact.as_ref().map(|(exact, _)| exact.len())]);
        let times = self
            .times
            .iter()
            .flat_map(|times| [Some(times.ranks.len()), times.deadlines.as_ref().map(Vec::len)]);
        if last.is_some_and(|&vertex| vertex as usize >= graph.order())
            || costs.chain(times).flatten().any(|count| count != edges.tails.len())
        {
            return Err(Error::Invalid("the conditions belong to another graph".into()));
        }
        Ok(self)
    }

    /// Whether only following each cycle or path shows if it is wanted.
    pub(crate) fn need_search(&self) -> bool {
        self.chordless || self.isometric || self.costs.is_some() || self.times.is_some()
    }

    pub(crate) fn has_ends(&self) -> bool {
        self.sources.is_some() || self.targets.is_some()
    }
}

impl Costs {
    /// The rough cost of an edge that nothing within the limit can use.
    pub(crate) const BARRED: i64 = i64::MAX;

    /// Whether some edges are within the limit, given that their `rough` sum is.
    pub(crate) fn allow(&self, rough: i64, edges: impl ExactSizeIterator<Item = u32>) -> bool {
        let Some((costs, limit)) = &self.exact else { return true };
        if rough + ROUGHNESS * edges.len() as i64 <= self.limit {
            return true;
        }
        let terms = Vec::from_iter(edges.map(|edge| as_decimal(&costs[edge as usize])));
        let places = terms.iter().map(|term| term.1).max().unwrap_or(0);
        let power = |places: u32| BigInt::from(10).pow(places);
        let sum: BigInt = terms.into_iter().map(|(digits, own)| digits * power(places - own)).sum();
        let [above, below] = limit.each_ref().map(|part| as_decimal(part).0);
        sum * below <= above * power(places)
    }
}

/// The digits, and how many of them follow the point. A float that is not whole is the decimal that it prints as.
fn as_decimal(number: &Number) -> (BigInt, u32) {
    let Number::Real(float) = number else { return (number.to_bigint().unwrap_or_default(), 0) };
    let text = if float.fract() == 0.0 { format!("{float:.0}") } else { float.to_string() };
    let (whole, places) = text.split_once('.').unwrap_or((&text, ""));
    ([whole, places].concat().parse().unwrap_or_default(), places.len() as u32)
}
