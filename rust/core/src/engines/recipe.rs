//! What a method has settled about a part, for every process that works on it and every later call.
//!
//! It travels with the method's name, as a label: the name, a colon, and its bytes in hexadecimal.

use std::fmt::Write;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::ring::Primes;
use crate::stored;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Recipe {
    pub roots: u32,
    /// If there are any, the shards add up to the counts only modulo their product.
    pub primes: Primes,
    /// The method's own.
    pub details: Vec<u8>,
}

impl Recipe {
    pub fn label(name: &str, recipe: Option<&Self>) -> Result<String> {
        let Some(recipe) = recipe else { return Ok(name.into()) };
        let mut label = format!("{name}:");
        stored::encode(recipe)?.into_iter().for_each(|byte| _ = write!(label, "{byte:02x}"));
        Ok(label)
    }

    pub fn name_in(label: &str) -> &str {
        label.split_once(':').map_or(label, |(name, _)| name)
    }

    pub fn in_label(label: &str) -> Result<Option<Self>> {
        let Some((_, digits)) = label.split_once(':') else { return Ok(None) };
        let byte = |place: usize| u8::from_str_radix(digits.get(place..place + 2)?, 16).ok();
        let bytes: Option<Vec<u8>> = (0..digits.len()).step_by(2).map(byte).collect();
        let recipe: Self = stored::decode(&bytes.ok_or_else(stored::unfit)?)?;
        (recipe.primes.count == 0 || recipe.primes.exist()).then_some(Some(recipe)).ok_or_else(stored::unfit)
    }
}
