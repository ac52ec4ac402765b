//! The running mean of one length's samples, its error, and whether that error can be believed.

use super::weighted::MassAndValue;

/// An interval needs this many samples, and this many in effect, counting each by its mass.
const LEAST_SAMPLES: f64 = 400.0;
const LEAST_EFFECTIVE: f64 = 100.0;

/// The most of the variance that may come from one sample.
const MOST_SWAY: f64 = 0.1;

/// Where one sample gives more, the error allows for an unseen one this many times as great.
const SURPRISE: f64 = 10.0;

/// The precision at which to stop.
#[derive(Clone, Copy, Debug)]
pub enum Precision {
    /// A standard error of this share of the value.
    Relative(f64),
    /// This standard error of the negative share, `(mass - value) / (2 mass)`.
    Share(f64),
}

/// What one sample says of one length.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Observation {
    pub weight: MassAndValue,
    /// About the mass that one more cycle would have added, had the sample come upon it.
    pub grain: f64,
}

/// All sums are in units of the greatest mass, so that no square overflows.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    pub count: f64,
    greatest: f64,
    mean: MassAndValue,
    /// The sums of squared deviations of the mass and of the value, and the sum of their products.
    squares: MassAndValue,
    products: f64,
    /// The mean of the grains, each counted by its size, and their sum. These two are not scaled.
    grain: f64,
    grains: f64,
}

impl Moments {
    pub fn add(&mut self, Observation { weight: sample, grain }: Observation) {
        if grain > 0.0 {
            self.grains += grain;
            self.grain += (grain - self.grain) * (grain / self.grains);
        }
        if sample[0] > self.greatest {
            let ratio = self.greatest / sample[0];
            self.mean = self.mean.map(|mean| mean * ratio);
            self.squares = self.squares.map(|sum| sum * ratio * ratio);
            (self.products, self.greatest) = (self.products * ratio * ratio, sample[0]);
        }
        self.count += 1.0;
        let scaled = sample.map(|value| value / self.greatest.max(f64::MIN_POSITIVE));
        let before = [0, 1].map(|i| scaled[i] - self.mean[i]);
        for i in 0..2 {
            self.mean[i] += before[i] / self.count;
            self.squares[i] += before[i] * (scaled[i] - self.mean[i]);
        }
        self.products += before[0] * (scaled[1] - self.mean[1]);
    }

    pub fn mean(&self) -> MassAndValue {
        self.mean.map(|mean| mean * self.greatest)
    }

    /// A standard error. It allows for one sample more that is off by the whole mean, so that
    /// samples that happen to agree do not pass for certainty.
    fn spread(&self, squares: f64) -> f64 {
        if self.greatest == 0.0 {
            f64::INFINITY
        } else {
            (squares.max(0.0) + self.mean[0].powi(2)).sqrt() / self.count
        }
    }

    /// The standard error of what `precision` is about. It allows for one sample more of a kind that
    /// is too rare to have been seen: cycles that are easily found must not vouch for the others.
    pub fn error(&self, precision: Precision) -> f64 {
        self.seen_error(precision).hypot(self.effect(self.grain, precision))
    }

    /// What one sample more of so much `mass` would change.
    fn effect(&self, mass: f64, precision: Precision) -> f64 {
        match precision {
            _ if self.greatest == 0.0 => 0.0,
            Precision::Relative(_) => mass / self.count,
            Precision::Share(_) => (mass / self.count / self.mean()[0]).min(1.0),
        }
    }

    fn seen_error(&self, precision: Precision) -> f64 {
        match precision {
            _ if self.greatest == 0.0 => f64::INFINITY,
            Precision::Relative(_) => self.spread(self.squares[1]) * self.greatest,
            Precision::Share(_) => {
                let ratio = self.mean[1] / self.mean[0];
                let residual =
                    self.squares[1] - 2.0 * ratio * self.products + ratio * ratio * self.squares[0];
                self.spread(residual) / (2.0 * self.mean[0])
            }
        }
    }

    /// The mean mass, plus so many standard errors.
    pub fn mass_bound(&self, errors: f64) -> f64 {
        if self.greatest == 0.0 {
            0.0
        } else {
            (self.mean[0] + errors * self.spread(self.squares[0])) * self.greatest
        }
    }

    /// By what factor the samples fall short of being enough, whatever their error.
    fn scarcity(&self) -> f64 {
        let effective = self.spread(self.squares[0]).powi(-2) * self.mean[0].powi(2);
        (LEAST_SAMPLES / self.count).max(LEAST_EFFECTIVE / effective)
    }

    /// Whether the samples support an interval. If one of them sways the variance, greater ones are
    /// likely still unseen.
    pub fn is_supported(&self) -> bool {
        let sway =
            (1.0 - self.mean[0]).powi(2) / (self.squares[0] + self.mean[0].powi(2) * self.count / 100.0);
        self.scarcity() <= 1.0 && sway <= MOST_SWAY
    }

    fn aim(&self, precision: Precision) -> f64 {
        match precision {
            Precision::Relative(share) => share * self.mean()[1].abs(),
            Precision::Share(error) => error,
        }
    }

    /// By what factor the samples would have to grow.
    pub fn shortfall(&self, precision: Precision) -> f64 {
        let aim = self.aim(precision);
        // With `f` times the samples, the square of the error is `seen / f + unseen / f^2`.
        let half_seen = (self.seen_error(precision) / aim).powi(2) / 2.0;
        (half_seen + half_seen.hypot(self.effect(self.grain, precision) / aim)).max(self.scarcity())
    }

    /// The standard error, if it is small enough and can be believed.
    pub fn final_error(&self, precision: Precision) -> Option<f64> {
        let surprise = if self.is_supported() { 0.0 } else { SURPRISE * self.greatest };
        let error = self.error(precision).hypot(self.effect(surprise, precision));
        (self.scarcity() <= 1.0 && error <= self.aim(precision)).then_some(error)
    }

    pub fn has_converged(&self, precision: Precision) -> bool {
        self.final_error(precision).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const AIM: Precision = Precision::Relative(0.1);

    fn of(samples: impl Iterator<Item = f64>) -> Moments {
        let mut moments = Moments::default();
        samples.for_each(|sample| moments.add(Observation { weight: [sample; 2], grain: 0.0 }));
        moments
    }

    #[test]
    fn huge_samples_have_the_textbook_mean_and_error() {
        let moments = of((0..1000).map(|i| [1e200, 3e200][i % 2]));
        assert!((moments.mean()[1] / 2e200 - 1.0).abs() < 1e-12);
        assert!((moments.error(AIM) / (1e200 / 1000f64.sqrt()) - 1.0).abs() < 0.01);
        assert!(moments.has_converged(AIM));
    }

    #[test]
    fn calm_samples_do_not_converge_while_one_unseen_cycle_would_upset_them() {
        let mut moments = Moments::default();
        (0..1000).for_each(|_| moments.add(Observation { weight: [1.0; 2], grain: 500.0 }));
        assert!((moments.error(AIM) - 0.5).abs() < 0.01);
        assert!((moments.shortfall(AIM) - 5.0).abs() < 0.01);
    }

    #[test]
    fn few_hits_or_one_dominant_sample_support_no_interval() {
        assert!(!of((0..100_000).map(|_| 0.0)).is_supported());
        assert!(!of((0..100_000).map(|i| f64::from(i % 5000 == 0))).is_supported());
        assert!(!of((0..100_000).map(|i| if i == 7 { 1000.0 } else { f64::from(i % 2) })).is_supported());
    }
}
