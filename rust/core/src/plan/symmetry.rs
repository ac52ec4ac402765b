//! Plans a part from one root of each orbit, if it has symmetry and that is quicker.

use super::choice::{Chooser, SHARE};
use super::part::{PlannedPart, StandsFor};
use super::planner::Planner;
use crate::error::Result;
use crate::graph::Symmetry;
use crate::part::Part;
use crate::reduce::Quotient;

/// The share of the predicted time that may go into a search that finds nothing. Forecasts can be a few
/// times too high.
const ALLOWANCE: f64 = 0.006;

/// The nanoseconds, for each vertex and arc, without which a search is not begun.
const LEAST_ALLOWANCE: f64 = 60.0;

/// The most allowance: so many times the planner's budget, and so many nanoseconds for each vertex and arc.
const MOST_ALLOWANCE: (f64, f64) = (10.0, 500.0);

/// The budget of a hasty plan: so many nanoseconds, and so many more for each vertex and arc.
const HASTE: (f64, f64) = (3e5, 40.0);

/// A count of fewer nanoseconds is not worth planning other forms for.
const QUICK: f64 = 2e6;

impl Planner<'_> {
    /// A part as it is, or in a smaller form. A closer look at it waits until that is known to be needed.
    pub(super) fn by_orbits(&self, part: Part) -> Result<PlannedPart> {
        let hasty = HASTE.0 + HASTE.1 * size(&part);
        if self.budget <= 2.0 * hasty
            || Quotient::fixed_in(&part).is_none()
            || !Symmetry::is_conceivable(&part.graph)
        {
            return self.or_smaller(self.as_it_is(part)?);
        }
        let first = Self { budget: hasty, ..*self }.as_it_is(part)?;
        let smaller = self.smaller(&first)?;
        let time = smaller.as_ref().map_or(f64::INFINITY, PlannedPart::nanoseconds).min(first.nanoseconds());
        let plain = if SHARE * time > 2.0 * hasty && !first.is_saved() {
            let to_beat = smaller.as_ref().map_or(f64::INFINITY, |form| form.choice.time());
            first.reconsidered(Chooser { to_beat, ..self.against(time).chooser() })?
        } else {
            first
        };
        Ok(smaller.into_iter().fold(plain, PlannedPart::cheaper))
    }

    pub(super) fn or_smaller(&self, plain: PlannedPart) -> Result<PlannedPart> {
        Ok(self.smaller(&plain)?.into_iter().fold(plain, PlannedPart::cheaper))
    }

    /// The best of the forms that symmetry gives.
    fn smaller(&self, plain: &PlannedPart) -> Result<Option<PlannedPart>> {
        let (PlannedPart { part, choice, .. }, time) = (plain, plain.nanoseconds());
        let most = MOST_ALLOWANCE.0 * self.budget + MOST_ALLOWANCE.1 * size(part);
        // A single sweep gains nothing, so another method would have to catch up with it.
        let is_single = choice.method.has_own_threads() && choice.method.roots(part) == 1;
        let may_gain = |factor: f64| factor * time > if is_single { choice.rival } else { 0.0 };
        let is_worth_it =
            time > QUICK && ALLOWANCE * time > LEAST_ALLOWANCE * size(part) && may_gain(size(part));
        let fixed = (is_worth_it && !plain.is_saved() && Symmetry::is_conceivable(&part.graph))
            .then(|| Quotient::fixed_in(part));
        let Some(fixed) = fixed.flatten() else { return Ok(None) };
        let mut watch = self.run.watch();
        let symmetry =
            Symmetry::find(&part.graph, &fixed, (ALLOWANCE * time).min(most) as usize, &mut watch)?;
        let gain = |symmetry: &Symmetry| part.graph.forward().size() as f64 / symmetry.arcs.count as f64;
        let Some(symmetry) = symmetry.filter(|symmetry| gain(symmetry) > 1.5 && may_gain(gain(symmetry)))
        else {
            return Ok(None);
        };
        let mut best: Option<PlannedPart> = None;
        for (smaller, quotient) in Quotient::all(part, symmetry, &mut watch)? {
            let planner = self.against(best.as_ref().map_or(time, |best| best.nanoseconds().min(time)));
            let to_beat = best.iter().map(|best| best.choice.time()).fold(choice.time(), f64::min);
            let form = PlannedPart::new(smaller, self.engine, Chooser { to_beat, ..planner.chooser() })?;
            let form = form.standing_for(StandsFor::Quotient(quotient));
            best = best.into_iter().chain([form]).reduce(PlannedPart::cheaper);
        }
        Ok(best)
    }
}

fn size(part: &Part) -> f64 {
    part.graph.extent() as f64
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use fastrand::Rng;

    use super::*;
    use crate::engines::ENGINES;
    use crate::engines::tests::{counts_in, listed};
    use crate::graph::{Anchor, Edges, End, positions};
    use crate::part::Wanted;
    use crate::query::{Detail, Lengths};
    use crate::ring::Number;
    use crate::run::{Limits, Run};

    /// Some copies of a small graph with weights, whose edges go round by random shifts.
    fn random_lift(rng: &mut Rng, run: &Run) -> Part {
        let (base, copies, is_directed) = (rng.u32(1..4), rng.u32(3..6), rng.u32(..3) == 0);
        let order = base * copies * if base == 1 { 2 } else { 1 };
        let (mut names, mut arcs) = (Vec::from_iter(0..order), BTreeMap::new());
        rng.shuffle(&mut names);
        let weights = [&[1][..], &[1], &[1, -2]][rng.usize(..3)];
        for _ in 0..base + rng.u32(1..3) * (1 + u32::from(is_directed)) {
            let ([u, v], shift) = ([rng.u32(..base), rng.u32(..base)], base * rng.u32(..order));
            let weight = weights[rng.usize(..weights.len())];
            for first in (0..order).step_by(base as usize) {
                let [u, v] = [first + u, (first + shift + v) % order].map(|vertex| names[vertex as usize]);
                arcs.insert(if is_directed { (u, v) } else { (u.min(v), u.max(v)) }, Number::Small(weight));
            }
        }
        let (tails, heads): (Vec<_>, Vec<_>) = arcs.keys().copied().unzip();
        let edges =
            Edges { tails: tails.into(), heads: heads.into(), weights: Some(arcs.into_values().collect()) };
        let graph = crate::build_graph(order as usize, is_directed, &edges, run).unwrap().simple;
        let (all, order) = (Vec::from_iter(0..order), order as usize);
        let anchored = |end| Wanted::Anchors(vec![(Anchor::new(names[0], end), 1)]);
        let wanted = match rng.u32(..10) {
            0 => Wanted::Cycles(all),
            1 => Wanted::Cycles(vec![0]),
            2 => Wanted::Arcs(all),
            3 => Wanted::Vertices(all),
            4 => Wanted::Paths,
            5 => anchored(End::Anywhere),
            6 => anchored(End::At(names[0])),
            7 => anchored(End::At(names[order / 2])),
            8 => Wanted::Anchors(all.iter().map(|&v| (Anchor::new(v, End::At(v)), 2 * v as usize)).collect()),
            _ => Wanted::Rows {
                sources: names.clone(),
                columns: positions(order, &all),
                width: order,
                strides: [1, order],
            },
        };
        Part::new(&graph, wanted, Lengths { min: rng.usize(1..5), max: rng.usize(4..9) }, order * order)
    }

    #[test]
    fn every_engine_counts_every_smaller_form_as_a_listing_does() {
        let (run, rng, mut compared) = (Run::new(Limits::default(), &()), &mut Rng::with_seed(1), 0);
        for case in 0..1500 {
            let (part, watch) = (random_lift(rng, &run), &mut run.watch());
            let fixed = Quotient::fixed_in(&part).filter(|_| part.roots() > 0);
            let symmetry =
                fixed.and_then(|fixed| Symmetry::find(&part.graph, &fixed, 1 << 30, watch).unwrap());
            let mut expected = listed(&part);
            expected.extend(part.single_arcs().map(|(cell, weight)| ((1, cell), weight.clone())));
            for (smaller, quotient) in
                symmetry.into_iter().flat_map(|found| Quotient::all(&part, found, watch).unwrap())
            {
                let planner =
                    Planner::new(Some(&ENGINES[rng.usize(..ENGINES.len())]), Detail::ByLength, &run);
                let form = planner.as_it_is(smaller).unwrap().standing_for(StandsFor::Quotient(quotient));
                if form.check().is_ok() {
                    assert_eq!(counts_in(&form.solve(&run).unwrap(), &part), expected, "case {case}");
                    compared += 1;
                }
            }
        }
        assert!(compared > 1000, "{compared}");
    }
}
