//! How much of a count is done, going by the places that its searches have reached.
//!
//! Forecasts only say how the work is shared among the parts, and within a part among the roots.

use std::ops::Range;

/// The share of a part's work that is spread evenly, so that no root goes for nothing.
const EVEN: f64 = 0.02;

/// How the work of a part is shared among its roots.
#[derive(Clone, Debug, Default)]
pub(crate) struct Profile {
    roots: u32,
    /// Some roots, each with the share of the work that comes before it. It rises evenly between them.
    knots: Vec<(u32, f64)>,
}

impl Profile {
    pub fn even(roots: u32) -> Self {
        Self { roots, knots: Vec::new() }
    }

    /// From a sample of the roots, each with the work that those before it stand for.
    pub fn sampled(roots: u32, sample: &[(u32, f64)], total: f64) -> Self {
        if !total.is_normal() {
            return Self::even(roots);
        }
        let between = sample.windows(2).map(|pair| ((pair[0].0 + pair[1].0).div_ceil(2), pair[1].1 / total));
        Self { roots, knots: between.collect() }
    }

    pub fn roots(&self) -> u32 {
        self.roots
    }

    pub fn share(&self, roots: Range<u32>) -> f64 {
        self.before(roots.end) - self.before(roots.start)
    }

    fn before(&self, root: u32) -> f64 {
        let next = self.knots.partition_point(|knot| knot.0 <= root);
        let (start, low) = next.checked_sub(1).map_or((0, 0.0), |knot| self.knots[knot]);
        let (end, high) = self.knots.get(next).copied().unwrap_or((self.roots, 1.0));
        let sampled = low + (high - low) * f64::from(root - start) / f64::from((end - start).max(1));
        (1.0 - EVEN) * sampled + EVEN * f64::from(root) / f64::from(self.roots.max(1))
    }
}

/// The part that is under way, and its place in the whole count.
#[derive(Debug)]
pub(super) struct Progress {
    pub profile: Profile,
    /// The share of the part that is done.
    pub done: f64,
    /// The predicted nanoseconds of the finished parts, of the part, and of the whole count.
    finished: f64,
    current: f64,
    total: f64,
}

impl Default for Progress {
    /// A count of one part.
    fn default() -> Self {
        Self { profile: Profile::default(), done: 0.0, finished: 0.0, current: 1.0, total: 1.0 }
    }
}

impl Progress {
    /// A count of several parts, none of which has begun.
    pub fn of_parts(nanoseconds: f64) -> Self {
        Self { current: 0.0, total: nanoseconds, ..Self::default() }
    }

    pub fn next_part(&mut self, nanoseconds: f64) {
        self.finished += std::mem::replace(&mut self.current, nanoseconds);
        self.done = 0.0;
    }

    /// The present part starts again, with another forecast. Returns the nanoseconds that then remain.
    pub fn restart_part(&mut self, nanoseconds: f64) -> f64 {
        let later = (self.total - self.finished - self.current).max(0.0);
        (self.current, self.total, self.done) = (nanoseconds, self.finished + nanoseconds + later, 0.0);
        nanoseconds + later
    }

    /// The shares of the whole count that are done before and after the present part.
    pub fn span(&self) -> [f64; 2] {
        let share = |nanoseconds: f64| if self.total.is_normal() { nanoseconds / self.total } else { 0.0 };
        [share(self.finished).min(1.0), share(self.finished + self.current).min(1.0)]
    }

    /// The share of the whole count that is done.
    pub fn share(&self) -> f64 {
        let [before, after] = self.span();
        before + (after - before) * self.done.clamp(0.0, 1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sampled_root_stands_for_those_around_it() {
        let profile = Profile::sampled(10, &[(0, 0.0), (1, 50.0), (6, 80.0)], 100.0);
        for (roots, expected) in [(0..1, 0.5), (1..4, 0.3), (4..7, 0.1), (0..10, 1.0)] {
            assert!((profile.share(roots) - expected).abs() <= EVEN);
        }
    }
}
