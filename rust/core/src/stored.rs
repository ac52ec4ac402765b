//! Parts and tallies as bytes, in postcard's stable format.
//!
//! Checkpoints hold tallies in this form, and name each part by the digest of its bytes. So the fields
//! and variants of every type that is serialised must keep their order.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

/// What a stored part counts. Its bytes begin with this.
#[derive(Serialize, Deserialize)]
pub(crate) enum Counted {
    Paths,
    Sets,
    Sequences,
    /// Paths whose lengths need not be told apart.
    Total,
    /// Cycles or paths under conditions.
    Walks,
    /// Sequences, and then the ends of their paths.
    SequencesBetween,
}

pub(crate) fn encode(value: &impl Serialize) -> Result<Vec<u8>> {
    postcard::to_allocvec(value).map_err(|error| Error::Invalid(format!("the work cannot be saved: {error}")))
}

pub(crate) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    postcard::from_bytes(bytes).map_err(|_| unfit())
}

pub(crate) fn unfit() -> Error {
    Error::Invalid("the saved work does not fit this count".into())
}
