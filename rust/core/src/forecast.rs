//! What some work is predicted to take.

#[derive(Clone, Copy, Debug, Default)]
pub struct Forecast {
    pub nanoseconds: f64,
    pub bytes: f64,
}
