//! Estimates counts that are out of reach, by sequential importance sampling.

mod cores;
mod hotspot_look_ahead;
mod hotspots;
mod look_ahead;
mod moments;
mod particles;
mod population;
mod proposal;
mod roots;
mod sampler;
mod schedule;
mod stratified;
mod stream;
mod tuning;
mod weighted;
mod work;

pub use moments::Precision;
pub use schedule::Request;
pub use weighted::Weighing;

use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::query::Query;
use crate::run::Run;
use population::Population;
use schedule::Schedule;

/// What the samples say of one length.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    /// The sums of the masses and of the values, as [`Weighing`] defines them.
    pub mass: f64,
    pub value: f64,
    /// The standard error of what the [`Precision`] is about. Zero if the length is certain to have
    /// nothing, and infinite if no sample found anything that floats can hold.
    pub error: f64,
    pub converged: bool,
}

/// An estimate for each length from 0 that the graph has room for. At the timeout, those so far.
pub fn estimate(graph: &Graph, request: &Request, run: &Run) -> Result<Vec<Estimate>> {
    let nothing = Estimate { mass: 0.0, value: 0.0, error: 0.0, converged: true };
    let lengths = request.lengths.within(3, graph.order());
    let mut estimates = vec![nothing; lengths.max + 1];
    let ends = match request.query {
        _ if lengths.is_empty() => return Ok(estimates),
        Query::Paths { source, target } if source.is_some() && source == target => return Ok(estimates),
        Query::Paths { source, target } => Some([source, target]),
        _ => None,
    };
    // The schedule stays on this thread, since its samples outlast a timeout.
    let (simple, weighing) = (graph.simple.clone(), request.weighing);
    let population = run.aside(graph.is_large(), move |run| match ends {
        Some(ends) => Population::paths(&simple, ends, lengths, weighing, run),
        None => Population::cycles(&simple, lengths, weighing, run),
    });
    let population = match population {
        Err(Error::Timeout) => {
            estimates[lengths.min..].fill(Estimate { error: f64::INFINITY, converged: false, ..nothing });
            return Ok(estimates);
        }
        other => other?,
    };
    if !population.possible.contains(&true) {
        return Ok(estimates);
    }
    let mut schedule = Schedule::new(&population, request, run);
    schedule.carry_out().or_else(|error| if error == Error::Timeout { Ok(()) } else { Err(error) })?;
    for length in (0..population.possible.len()).filter(|&length| population.possible[length]) {
        let (moments, precision) = (schedule.moments(length), request.precision);
        let [mass, value] = moments.mean();
        let error = moments.final_error(precision).unwrap_or_else(|| moments.error(precision));
        estimates[length] = if mass < population.weighted.resolution(length) {
            Estimate { mass, value, error: f64::INFINITY, converged: false }
        } else {
            Estimate { mass, value, error, converged: moments.has_converged(precision) }
        };
    }
    Ok(estimates)
}
