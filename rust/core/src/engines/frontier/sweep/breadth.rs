//! About how many states each turn of a sweep leaves, going by the shape of its frontier.
//!
//! The estimator that chose the order gives the typical number. Directions, a bound on the length, the need
//! to visit every vertex and large classes of twins each allow fewer. The constants were fitted to
//! sweeps of lattices, random and geometric graphs and small real networks.

use super::order::{Cut, Grain, StateEstimator};
use super::states::{Family, MOST_SLOTS};
use super::steps::{SweepSteps, too_wide};
use crate::engines::frontier::circuit::Circuit;
use crate::error::Result;
use crate::forecast::binomial;
use crate::graph::{Adjacency, Digraph, sides};
use crate::run::{Poll, Watch};

/// The share of the estimator's states that occur.
const OCCURRING: f64 = 0.07;

/// A lattice's frontier has no more members than this times the root of the vertices, and its fragments
/// cannot cross. In a wider graph they pair up in more ways, and by its end in up to so many times more.
const LATTICE_WIDTH: f64 = 1.1;
const TANGLED: f64 = 3.4;

/// Directions raise the estimate to no more than this power.
const DIRECTED: f64 = 1.25;

/// The factor of each end that any vertex may link to.
const FREE_END: f64 = 3.0;

/// What each member multiplies the estimate by, and the share of the states in which it has an end.
const MEMBER: (f64, f64) = (3.5, 0.62);

/// The moves from a state: so many, and so many more for each pair of an arc in and an arc out that the
/// vertex has with earlier ones.
const BRANCHING: (f64, f64) = (1.1, 0.16);

/// The same for a pattern.
const PATTERN_BRANCHING: (f64, f64) = (1.0, 0.17);

/// A bound on the length leaves patterns this many more ends, since it goes by their best pairings.
const PATTERN_SLACK: usize = 2;

/// The most arcs of a vertex that lead to different moves, for each class of twins.
const ARCS_PER_CLASS: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct TypicalTurn {
    pub states: f64,
    /// The pairings that each stands for.
    pub width: f64,
    /// The moves from each state of the turn before.
    pub branching: f64,
}

/// The most loose ends that the bound on the length leaves room for.
pub(super) fn affordable_ends(steps: &SweepSteps, watch: &mut Watch) -> Result<usize> {
    if !steps.is_bounded() {
        return Ok(usize::MAX);
    }
    // Each end takes about two vertices beyond the fewest that will do. An undirected cycle that is tied to no
    // vertex has to turn back for each, which takes more where the degrees are low.
    let degree = steps.graph.forward().size() as f64 / steps.graph.order() as f64;
    let turns_back = steps.first.is_none() && !steps.graph.is_directed();
    let each = if turns_back { (22.0 / degree).clamp(2.0, 6.0) } else { 2.0 };
    Ok(((steps.sizes.max as usize).saturating_sub(steps.fewest(watch)?) as f64 / each) as usize + 1)
}

/// For each turn. No step may have been taken. Fails if there would be too many classes.
pub(super) fn typical_turns(
    circuit: &Circuit,
    steps: &SweepSteps,
    grain: Grain,
    watch: &mut Watch,
) -> Result<Vec<TypicalTurn>> {
    let (graph, turns, affordable) = (&steps.graph, steps.remaining() as u32, affordable_ends(steps, watch)?);
    let free_ends = circuit.ends().map_or(0, |ends| ends.iter().filter(|end| end.is_none()).count());
    let mut estimator = StateEstimator::new(graph, turns, grain, watch)?;
    let mut cut = estimator.cut(turns..graph.order() as u32);
    let mut reachability = Reachability { graph, turns, members: Vec::new(), is_lost: false };
    let relative_width = width(&estimator.lists, turns) as f64 / f64::from(turns).sqrt();
    let excess = (relative_width - LATTICE_WIDTH).clamp(0.0, 0.8) / 0.8;
    let mut typical = Vec::new();
    for vertex in 0..turns {
        let (estimate, classes) = estimator.measure(&cut, vertex);
        if !cut.has_room_for(classes) {
            return Err(too_wide());
        }
        let [inward, outward] = [graph.backward(), graph.forward()].map(|lists| {
            let earlier = lists.of(vertex).iter().filter(|&&end| cut.has(end)).count();
            (earlier.min(ARCS_PER_CLASS * (classes + 1)) + free_ends.min(1)) as f64
        });
        estimator.add(&mut cut, vertex);
        // Under a bound on the length, the fragments are too few and short to get tangled.
        let behind =
            if steps.is_bounded() { 0.0 } else { (1.5 * f64::from(vertex) / f64::from(turns)).min(1.0) };
        let occurring = OCCURRING * (1.0 + (TANGLED - 1.0) * excess * behind);
        let mut states = occurring * estimate;
        if graph.is_directed() {
            states = reachability.advance(vertex).min(occurring * estimate.powf(DIRECTED));
        }
        states *=
            FREE_END.powi(free_ends as i32) * chance_of_at_most(affordable, estimate.log(MEMBER.0) as usize);
        if steps.sizes.min >= turns {
            states *= share_without_gaps(&estimator, &cut);
        }
        // A state is a multiset of pairs of classes, with a later vertex for each.
        let classes = classes + free_ends;
        let pairs = if graph.is_directed() { classes * classes } else { classes * (classes + 3) / 2 };
        let fragments =
            (cut.members().len() + free_ends).min((turns - vertex) as usize).min(steps.sizes.max as usize);
        let states = 1.0 + states.min(binomial(fragments + pairs, fragments.min(pairs)));
        typical.push(TypicalTurn {
            states,
            width: 1.0,
            branching: BRANCHING.0 + BRANCHING.1 * inward * outward,
        });
        watch.after_vertex(estimator.lists.degree(vertex))?;
        watch.after_entries(cut.members().len())?;
    }
    Ok(typical)
}

/// The same for a sweep of patterns. Nearly all that the degrees allow occur, so they are counted.
pub(super) fn typical_patterns(
    circuit: &Circuit,
    steps: &SweepSteps,
    family: Family,
    watch: &mut Watch,
) -> Result<Vec<TypicalTurn>> {
    let (lists, turns, affordable) =
        (steps.graph.forward(), steps.remaining() as u32, affordable_ends(steps, watch)?);
    let free_ends = circuit.ends().map_or(0, |ends| ends.iter().filter(|end| end.is_none()).count());
    let is_spanning = steps.sizes.min >= turns;
    // If no vertex is left out, both sides of a bipartite graph have the same number of links.
    let is_balanced = is_spanning && free_ends == 0 && sides(&steps.graph).is_some();
    let waiting =
        |vertex: u32, turn: u32| lists.arcs_from(vertex, turn).len() - lists.arcs_from(vertex, turns).len();
    let (mut members, mut typical) = (Vec::from_iter(turns..lists.order() as u32), Vec::new());
    let widths = Vec::from_iter((0..=MOST_SLOTS / 2).map(|pairs| family.count(pairs)));
    for vertex in 0..turns {
        let earlier = (lists.degree(vertex) - waiting(vertex, vertex) + free_ends.min(1)) as f64;
        members.push(vertex);
        members.retain(|&member| waiting(member, vertex + 1) > 0);
        if members.len() + free_ends > MOST_SLOTS {
            return Err(too_wide());
        }
        // The patterns by their number of ends.
        let mut patterns = [0.0; MOST_SLOTS + 1];
        patterns[0] = 1.0;
        let choices = members.iter().map(|&member| {
            let later = waiting(member, vertex + 1);
            let links = lists.degree(member) - later;
            let is_fixed_end = member >= turns && !circuit.is_mirrored();
            let may_be_done = if member >= turns { links > 0 } else { !is_spanning || links > 1 };
            [
                usize::from(may_be_done) + usize::from(later > 1 && !is_fixed_end),
                usize::from(links > 0 || is_fixed_end),
            ]
        });
        for [without, with] in choices.chain(std::iter::repeat_n([1, 1], free_ends)) {
            for ends in (0..=members.len() + free_ends).rev() {
                let fewer = ends.checked_sub(1).map_or(0.0, |fewer| patterns[fewer]);
                patterns[ends] = without as f64 * patterns[ends] + with as f64 * fewer;
            }
        }
        let most = (affordable.saturating_add(PATTERN_SLACK) / 2)
            .min(vertex as usize / 2 + 2)
            .min((turns - vertex) as usize);
        let possible = patterns.iter().step_by(2).zip(&widths).take(most + 1);
        let (states, pairings) =
            possible.fold((1.0, 1.0), |sums, (own, width)| (sums.0 + own, sums.1 + own * width));
        let share = if is_balanced { (members.len() as f64 + 1.0).powf(-0.5) } else { 1.0 };
        let branching = PATTERN_BRANCHING.0 + PATTERN_BRANCHING.1 * earlier * earlier;
        typical.push(TypicalTurn { states: (share * states).max(1.0), width: pairings / states, branching });
        watch.after_entries(4 + members.len())?;
    }
    Ok(typical)
}

/// The most vertices that have had their turns and have a neighbour that has not.
fn width(neighbours: &Adjacency, turns: u32) -> usize {
    let (mut leaving, mut members, mut most) = (vec![0; turns as usize], 0, 0);
    for vertex in 0..turns {
        let last =
            neighbours.of(vertex).iter().rfind(|&&end| end < turns).map_or(vertex, |&end| end.max(vertex));
        leaving[last as usize] += 1;
        members = members + 1 - leaving[vertex as usize];
        most = most.max(members);
    }
    most
}

/// The share of the states of a frontier of `members` in which no more than `ends` have an end.
fn chance_of_at_most(ends: usize, members: usize) -> f64 {
    let busy = MEMBER.1;
    let next = |chance: &mut f64, count: usize| {
        let own = *chance;
        *chance *= (members - count) as f64 / (count + 1) as f64 * busy / (1.0 - busy);
        Some(own)
    };
    if ends >= members { 1.0 } else { (0..=ends).scan((1.0 - busy).powi(members as i32), next).sum() }
}

/// The share of the states that are left if no vertex may be left out. A member with fewer than two
/// earlier neighbours must then have an end, and about half of the other states strand a vertex.
fn share_without_gaps(estimator: &StateEstimator, cut: &Cut) -> f64 {
    let share =
        |(vertex, waiting): (u32, u32)| match (estimator.lists.degree(vertex) - waiting as usize, waiting) {
            (2.., _) | (0, 1) => 1.0,
            (1, 2..) => 2.0 / 3.0,
            _ => 0.5,
        };
    cut.waiting().map(share).product::<f64>() / 2.0
}

/// Which members of a digraph's frontier lead to which, through the vertices that have had their turns.
struct Reachability<'a> {
    graph: &'a Digraph,
    turns: u32,
    /// Each member has a bit. For each bit, its vertex and the bits of those that it leads to.
    members: Vec<Option<(u32, u128)>>,
    /// Whether the bits have run out.
    is_lost: bool,
}

impl Reachability<'_> {
    /// Gives a vertex its turn. Returns the ways to choose as many starts as stops of fragments, which
    /// in a sparse digraph is about the number of states.
    fn advance(&mut self, vertex: u32) -> f64 {
        let slot = self.members.iter().position(Option::is_none).unwrap_or(self.members.len());
        self.is_lost |= slot >= u128::BITS as usize;
        if self.is_lost {
            return f64::INFINITY;
        }
        let (graph, turns) = (self.graph, self.turns);
        let (mut onward, mut before) = (1 << slot, 0);
        for (bit, (member, reached)) in self.live() {
            onward |= if graph.weight(vertex, member).is_some() { reached } else { 0 };
            before |= if graph.weight(member, vertex).is_some() { bit } else { 0 };
        }
        let leading_here = self.members.iter_mut().flatten().filter(|member| member.1 & before != 0);
        leading_here.for_each(|member| member.1 |= onward);
        self.members.resize(self.members.len().max(slot + 1), None);
        self.members[slot] = Some((vertex, onward));

        let with_later = |lists: &Adjacency| {
            let has_later = |member| {
                lists.ends(lists.arcs_from(member, vertex + 1)).first().is_some_and(|&end| end < turns)
            };
            self.live().filter(|&(_, (member, _))| has_later(member)).map(|(bit, _)| bit).sum::<u128>()
        };
        let (entries, exits) = (with_later(graph.backward()), with_later(graph.forward()));
        let (mut starts, mut stops) = (0, 0);
        for (slot, member) in self.members.iter_mut().enumerate() {
            member.take_if(|_| (entries | exits) >> slot & 1 == 0);
            let Some((_, reached)) = member else { continue };
            *reached &= entries | exits;
            if entries >> slot & 1 == 1 && *reached & exits != 0 {
                (starts, stops) = (starts + 1, stops | *reached & exits);
            }
        }
        // Vandermonde's identity.
        binomial(starts + stops.count_ones() as usize, starts)
    }

    fn live(&self) -> impl Iterator<Item = (u128, (u32, u128))> {
        self.members.iter().enumerate().filter_map(|(slot, member)| Some((1 << slot, (*member)?)))
    }
}
