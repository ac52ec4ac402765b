//! Estimates counts that are out of reach, by sequential importance sampling.

mod cores;
mod drawer;
mod guide;
mod hotspots;
mod lure;
mod moments;
mod population;
mod roots;
mod stream;
mod survey;
mod swarm;
mod terrain;
mod tuning;
mod wary;
mod work;

pub use moments::Precision;
pub use survey::Request;
pub use terrain::Weighing;

use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::query::Query;
use crate::run::Run;
use population::Population;
use survey::Survey;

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
        Query::Paths { source: Some(source), target: Some(target) } if source == target => {
            return Ok(estimates);
        }
        Query::Paths { source, target } => Some([source, target]),
        _ => None,
    };
    // The survey stays on this thread, since its samples outlast a timeout.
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
    let mut survey = Survey::new(&population, request, run);
    survey.conduct().or_else(|error| if error == Error::Timeout { Ok(()) } else { Err(error) })?;
    for length in (0..population.possible.len()).filter(|&length| population.possible[length]) {
        let (moments, precision) = (survey.moments(length), request.precision);
        let [mass, value] = moments.mean();
        let error = moments.final_error(precision).unwrap_or_else(|| moments.error(precision));
        estimates[length] = if mass < population.terrain.resolution(length) {
            Estimate { mass, value, error: f64::INFINITY, converged: false }
        } else {
            Estimate { mass, value, error, converged: moments.has_converged(precision) }
        };
    }
    Ok(estimates)
}
