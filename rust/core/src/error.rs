//! The ways in which a count can end without an answer.

/// Why no answer was given. A partial count is never returned.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// The host asked to stop.
    #[error("the count was interrupted")]
    Interrupted,
    /// The deadline passed.
    #[error("the count ran out of time")]
    Timeout,
    /// Something does not fit in the memory limit.
    #[error("{0}")]
    Memory(String),
    /// A method has fallen behind its forecast, which should have been at least this. The planner
    /// sees to it.
    #[error("a method fell behind its forecast")]
    Overdue { nanoseconds: f64 },
    /// A sum of floats is too large for a float.
    #[error(
        "the result overflows the range of floats. Rescale the weights: dividing all by c divides the entries of length k by c**k."
    )]
    Overflow,
    /// Floats have cancelled too far for the promised error. Exact integers would not.
    #[error("the floats cancel too far for this method")]
    Cancellation,
    /// The input makes no sense.
    #[error("{0}")]
    Invalid(String),
}

pub type Result<T> = std::result::Result<T, Error>;
