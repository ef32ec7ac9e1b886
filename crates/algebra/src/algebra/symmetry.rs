//! Variable-aligned symmetries: each unknown is multiplied by a power of one root of unity.
//!
//! Larsson and Åström, "Uncovering symmetries in polynomial systems", ECCV 2016.

use super::Monomial;

/// The map xᵢ → ω^`weights[i]` xᵢ, with ω a primitive root of unity of this order, which permutes the roots.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symmetry {
    pub order: u32,
    pub weights: Vec<u32>,
}

impl Symmetry {
    /// The power of ω by which the map multiplies `monomial`; 0 for an invariant one.
    pub fn class(&self, monomial: &Monomial) -> u32 {
        let degree: i64 =
            self.weights.iter().zip(&monomial.0).map(|(&w, &a)| i64::from(w) * i64::from(a)).sum();
        degree.rem_euclid(i64::from(self.order)) as u32
    }
}
