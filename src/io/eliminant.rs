//! An eliminant or a resultant as JSON.

use serde_json::{Value, json};

use crate::elimination::Eliminant;

/// The JSON of `eliminant eliminate`.
pub fn json(found: &Eliminant) -> Value {
    json!({
        "polynomial": found.to_string(),
        "kept": found.kept,
        "variables": found.variables,
        "degree": found.degree(),
        "terms": found.terms.len(),
        "primes": found.primes,
    })
}
