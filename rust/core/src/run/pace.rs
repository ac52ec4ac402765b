//! Holds a method to its forecast, so that a wrong one costs a small factor.
//!
//! A method is stopped once it is late, has used as much time as its best rival would need, and has
//! still much more than that to go. It then competes again, with a forecast that it has earned.

use std::time::{Duration, Instant};

use crate::system::processor_time;

/// A method is late at this multiple of its forecast.
const LATE: f64 = 2.0;

/// Nanoseconds that are never worth a new plan.
const NEGLIGIBLE: f64 = 1e7;

/// A forecast of fewer nanoseconds was made in haste, and so were those of its rivals. They get a
/// closer look if it is wrong by the second number.
const HASTY: (f64, f64) = (1e8, 8.0);

/// What has been done foretells no more than this multiple of the time spent.
const FORESIGHT: f64 = 8.0;

/// When to stop a method.
#[derive(Clone, Copy, Debug)]
pub struct Pace {
    /// The nanoseconds that it may take in any case.
    due: f64,
    /// It is stopped only if more nanoseconds than this remain.
    stake: f64,
}

impl Pace {
    pub(crate) const FREE: Self = Self { due: f64::INFINITY, stake: f64::INFINITY };

    /// `may_replan` if a new plan could help even though no rival is near.
    pub(crate) fn new(forecast: f64, rival: f64, may_replan: bool) -> Self {
        let raced = Self { due: (LATE * forecast).max(rival).max(NEGLIGIBLE), stake: LATE * rival };
        let due = (HASTY.1 * forecast).max(2.0 * NEGLIGIBLE);
        if may_replan && forecast < HASTY.0 && due < raced.due {
            Self { due, stake: (FORESIGHT * due).min(raced.stake) }
        } else {
            raced
        }
    }

    pub(crate) fn is_free(self) -> bool {
        self.due.is_infinite()
    }

    /// For a method that has done a `share` of its work in so many nanoseconds, on all cores
    /// together: if it is to stop, the least that its forecast should be.
    pub fn verdict(self, spent: f64, share: f64) -> Option<f64> {
        let left = spent * (1.0 - share) / share.max(f64::MIN_POSITIVE);
        (spent > self.due && left > self.stake.max(spent)).then(|| (spent + left).min(FORESIGHT * spent))
    }
}

/// The time that a method has had.
#[derive(Clone, Copy)]
pub(super) struct Stopwatch {
    pub pace: Pace,
    start: Instant,
    computed: Option<Duration>,
}

impl Stopwatch {
    pub fn start(pace: Pace) -> Self {
        Self { pace, start: Instant::now(), computed: processor_time() }
    }

    /// As [`Pace::verdict`]. A busy machine does not make a method late, nor do other threads of the process.
    pub fn verdict(&self, now: Instant, threads: impl Fn() -> usize, share: impl Fn() -> f64) -> Option<f64> {
        let elapsed = now - self.start;
        if (elapsed.as_nanos() as f64) < NEGLIGIBLE / 2.0 {
            return None;
        }
        let most = elapsed * threads() as u32;
        self.pace.verdict(most.as_nanos() as f64, share())?;
        let computed = self.computed.zip(processor_time()).map_or(most, |(then, now)| now - then);
        self.pace.verdict(most.min(computed).as_nanos() as f64, share())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SECOND: f64 = 1e9;

    #[test]
    fn only_a_late_method_with_far_to_go_is_stopped() {
        let pace = Pace::new(SECOND, 3.0 * SECOND, true);
        assert_eq!(pace.verdict(2.5 * SECOND, 0.001), None);
        assert_eq!(pace.verdict(4.0 * SECOND, 0.5), None);
        assert_eq!(pace.verdict(4.0 * SECOND, 0.25), Some(16.0 * SECOND));
        assert_eq!(pace.verdict(4.0 * SECOND, 0.0), Some(FORESIGHT * 4.0 * SECOND));
    }

    #[test]
    fn a_hasty_forecast_is_made_again_even_with_no_rival() {
        assert!(Pace::new(1e5, f64::INFINITY, true).verdict(0.1 * SECOND, 0.01).is_some());
        assert!(Pace::new(1e5, f64::INFINITY, false).is_free());
        assert!(Pace::new(SECOND, f64::INFINITY, true).is_free());
    }
}
