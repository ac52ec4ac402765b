//! Finds an order and a form of the states for a part, and forecasts what sweeping will take.
//!
//! The search for an order and trial sweeps without counts take turns, each time with more effort,
//! until they have had their share of the forecast time.

use super::division::{self, Division};
use super::forecast::{self, SweepModel, in_all};
use super::forward::Sweep;
use super::layout::Layout;
use super::order::{Grain, OrderSearch};
use super::page::StepLoad;
use super::tables::Format;
use crate::engines::Budget;
use crate::engines::frontier::circuit::{Circuit, CircuitKind};
use crate::engines::probe::HOPELESS;
use crate::error::{Error, Result};
use crate::forecast::Forecast;
use crate::graph::Distances;
use crate::part::Part;
use crate::ring::Primes;
use crate::run::{Pace, Run};
use crate::simd::Level;

/// The share of the forecast time that the search for an order may take, and so may the trials.
const SHARE: f64 = 0.015;

/// The further a sweep is behind its rival, the less of that share it gets, down to this part.
const LEAST_HOPE: f64 = 0.15;

/// The most nanoseconds for each of the search and the trials, once a count is under way.
const UNHURRIED: f64 = 1e10;

/// A better order may make minutes of hours. So a planner that has its full budget, and no better way, gives a
/// sweep of up to a month this share of its forecast, or these nanoseconds.
const LONG: (f64, f64) = (2e-4, 2e8);
const FULL_BUDGET: f64 = 1e7;
const MONTH: f64 = 2.6e15;

/// The nanoseconds for each vertex and arc that a first order may take in any case.
const FIRST_ORDER: f64 = 80.0;

/// After so many nanoseconds the search ends once two rounds have left this share of the forecast. It has one thread,
/// and the sweep has all.
const STALLED: (f64, f64) = (5e7, 0.8);

/// Patterns are not worth a look unless whole states take more nanoseconds for each vertex.
const LEAST_RANKED: f64 = 3e4;

/// They gain no more than this factor, even with the order that suits them.
const MOST_GAIN: f64 = 1e6;

/// A form of the states gets no trial, and after two rounds no better order, if it seems so many times slower than the other.
const FAR_BEHIND: f64 = 10.0;

const BEYOND_HOPE: Forecast = Forecast { nanoseconds: 10.0 * HOPELESS, bytes: HOPELESS };

/// The memory of a trial.
const TRIAL_BYTES: usize = 256 << 20;

#[derive(Clone, Default)]
pub(super) struct SweepPlan {
    /// The vertices that any of the part's circuits passes, in the order of their turns.
    pub turns: Vec<u32>,
    /// Whether its states are patterns.
    pub is_ranked: bool,
    /// The circuit that stands for all, and what its steps are expected to take.
    pub typical: Option<(Circuit, Layout)>,
    pub model: SweepModel,
    pub loads: Vec<StepLoad>,
    pub circuits: f64,
    /// In one pass, on one thread. The memory is that of all threads together.
    pub forecast: Forecast,
    /// The nanoseconds that the model gave before any trial.
    untried: f64,
    /// As [`Budget::ceiling`].
    pub ceiling: f64,
    /// The nanoseconds that went into finding it, and the most that might have.
    effort: f64,
    budget: f64,
}

impl SweepPlan {
    /// Spends no more than a share of the rival's nanoseconds, nor mostly much more than twice the budget's: the
    /// search and the trials take turns, so one of them may have that of both.
    pub fn new(part: &Part, is_shared: bool, budget: Budget, run: &Run) -> Result<Self> {
        let (graph, circuits, mut watch) = (&part.graph, Circuit::count(part, is_shared), run.watch());
        let Budget { rival, ceiling, .. } = budget;
        let blank = Self { circuits, ceiling, budget: 2.0 * budget.nanoseconds, ..Self::default() };
        let Some(circuit) = Circuit::typical(part, is_shared, &mut watch)? else { return Ok(blank) };
        // Many circuits share one order, which then cannot suit their ends.
        let (mut vertices, mut ends) = (Vec::from_iter(0..graph.order() as u32), Vec::new());
        if let (CircuitKind::Anchored(anchor), 1.0) = (circuit.kind, circuits) {
            let mut distances = Distances::new(graph.order());
            distances.measure(graph, anchor, part.lengths.max, &mut run.watch())?;
            (vertices, ends) = (distances.vertices, circuit.fixed_ends());
        }
        let subgraph = graph.subgraph(&[&vertices[..], &ends].concat(), &mut watch)?;
        let most_work = (SHARE * rival).max(FIRST_ORDER * graph.extent() as f64);
        // For whole states and for patterns: the search for an order, and the plan with its best.
        let (mut searches, blank) =
            ([None, None], Self { forecast: BEYOND_HOPE, untried: f64::INFINITY, ..blank });
        let (mut plans, mut effort) = ([blank.clone(), blank.clone()], 200.0 * subgraph.order() as f64);
        // The forecasts of the last two rounds.
        let mut times = [f64::INFINITY; 2];
        for round in 0.. {
            for (form, is_ranked) in [false, true].into_iter().enumerate() {
                let [own, other] = [form, 1 - form].map(|form| plans[form].forecast.nanoseconds);
                let is_quick = other < LEAST_RANKED * circuits * vertices.len() as f64;
                let is_lost = other > MOST_GAIN * rival;
                if (is_ranked && (graph.is_directed() || is_quick || is_lost))
                    || (round > 1 && own > FAR_BEHIND * other)
                {
                    continue;
                }
                let (order, grain) = (vertices.len() as u32, Grain::of(part, &circuit, is_ranked));
                let search = match &mut searches[form] {
                    Some(search) => search,
                    none => none.insert(OrderSearch::new(&subgraph, order, grain, most_work, &mut watch)?),
                };
                while order > 0 && (search.work() as f64) < effort && search.improve(&mut watch)? {}
                let turns = search.best.iter().map(|&place| vertices[place as usize]).collect();
                let mut plan = Self { turns, is_ranked, effort, ..blank.clone() };
                if circuits > 1.0 || order == 0 || search.states.is_finite() {
                    // Only whole states can turn out to be far fewer than they seem.
                    let to_beat = if is_ranked { other.min(rival) } else { other };
                    plan.try_out(part, &circuit, FAR_BEHIND * to_beat, run)?;
                }
                // Patterns are counted more exactly than the search can afford to.
                let is_worse = is_ranked && plans[form].typical.is_some() && {
                    let is_dearer = plan.is_dearer_in_passes(&plans[form], part, rival, run)?;
                    is_dearer.unwrap_or(plan.untried > plans[form].untried)
                };
                plans[form] =
                    if is_worse { Self { effort, ..std::mem::take(&mut plans[form]) } } else { plan };
            }
            let time = plans[0].forecast.nanoseconds.min(plans[1].forecast.nanoseconds);
            let is_long_and_likely = budget.nanoseconds >= FULL_BUDGET && time < rival.min(MONTH);
            let extra = if is_long_and_likely { (LONG.0 * time).min(LONG.1) } else { 0.0 };
            let hope = (rival / time).cbrt().clamp(LEAST_HOPE, 1.0);
            let hope = if hope < 0.5 { hope * run.planning_share() } else { hope };
            let allowed = blank.budget.max(extra).min(hope * SHARE * rival.min(time));
            let has_stalled = effort > STALLED.0 && time > STALLED.1 * times[0];
            times = [times[1], time];
            // No order will close such a gap.
            if allowed < 2.0 * effort || has_stalled || time > HOPELESS.min(rival.powi(2) * 1e6) {
                break;
            }
            effort = allowed.min(6.0 * effort);
        }
        let [whole, ranked] = plans;
        let is_slower = whole.forecast.nanoseconds > ranked.forecast.nanoseconds;
        Ok(if whole.is_dearer_in_passes(&ranked, part, rival, run)?.unwrap_or(is_slower) {
            ranked
        } else {
            whole
        })
    }

    /// How it compares with another, if both might beat the `rival` and the memory is short for either.
    fn is_dearer_in_passes(&self, other: &Self, part: &Part, rival: f64, run: &Run) -> Result<Option<bool>> {
        let is_short = |bytes: f64| bytes > division::room(self, bytes, 1.0, run);
        let [own, others] = [self.forecast, other.forecast];
        if own.nanoseconds.max(others.nanoseconds) > rival.min(HOPELESS)
            || !is_short(own.bytes.max(others.bytes))
        {
            return Ok(None);
        }
        let rank =
            |plan: &Self| plan.divided(part, run).map(|(.., all)| (is_short(all.bytes), all.nanoseconds));
        Ok(Some(rank(self)? > rank(other)?))
    }

    /// Whether the count is long enough to deserve a better order than the planner had time for.
    pub fn was_hurried(&self) -> bool {
        self.budget < UNHURRIED && self.forecast.nanoseconds > (300.0 * self.effort).max(1e9)
    }

    /// For a part that is sure to be swept. It keeps the ceiling of an `earlier` plan.
    pub fn unhurried(part: &Part, is_shared: bool, earlier: Option<&Self>, run: &Run) -> Result<Self> {
        let ceiling = earlier.map_or(f64::INFINITY, |plan| plan.ceiling);
        let budget =
            Budget { nanoseconds: UNHURRIED / 2.0, rival: f64::INFINITY, ceiling, ..Budget::of_paths(0, 0) };
        Self::new(part, is_shared, budget, run)
    }

    /// The passes that suit the run, the primes that they need, and the forecast of them all.
    pub fn divided(&self, part: &Part, run: &Run) -> Result<(Division, Primes, Forecast)> {
        division::best(self, part, run)
    }

    /// Makes the forecast. There is a trial of about its effort, unless it seems to take more nanoseconds than
    /// the `most`.
    fn try_out(&mut self, part: &Part, circuit: &Circuit, most: f64, run: &Run) -> Result<()> {
        let is_ranked = self.is_ranked;
        let trial = || {
            let layout = Layout::new(part, circuit, &self.turns, is_ranked, &mut run.watch())?;
            let model = SweepModel::new(part, circuit, &layout, &mut run.watch())?;
            let mut loads = model.loads(&[]);
            let untried = self.circuits * in_all(model.costs(&loads, None)).nanoseconds;
            if untried <= most {
                let (format, bytes, most_moves) =
                    (Format::Absent, TRIAL_BYTES, self.effort / forecast::TRIAL_MOVE);
                let sweep = Sweep {
                    part,
                    circuit,
                    format,
                    filters: &[],
                    bytes,
                    most_moves,
                    carry: None,
                    level: Level::best(),
                    run,
                };
                loads = model.loads(&sweep.run(&layout, &mut |_, _| {})?.loads);
            }
            let one = in_all(model.costs(&loads, None));
            let forecast = Forecast { nanoseconds: self.circuits * one.nanoseconds, ..one };
            let turns = if self.circuits == 1.0 { layout.turns.clone() } else { self.turns.clone() };
            Ok(Self {
                turns,
                is_ranked,
                typical: Some((*circuit, layout)),
                model,
                loads,
                forecast,
                untried,
                ..*self
            })
        };
        match run.attempt(Pace::FREE, trial) {
            Ok(plan) if plan.forecast.nanoseconds < HOPELESS => *self = plan,
            Ok(_) | Err(Error::Memory(_)) => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }
}
