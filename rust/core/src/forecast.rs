//! What some work is predicted to take.

#[derive(Clone, Copy, Debug, Default)]
pub struct Forecast {
    pub nanoseconds: f64,
    pub bytes: f64,
}

pub(crate) fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |product, i| product * n.saturating_sub(i) as f64 / (i + 1) as f64).round()
}
