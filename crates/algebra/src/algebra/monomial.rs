//! Laurent monomials x^a, ordered by degree and then reverse lexicographically.

use std::cmp::Ordering;
use std::ops::{Div, Mul};

/// The exponent of each unknown. Exponents may be negative.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Monomial(pub Vec<i32>);

impl Monomial {
    pub fn one(unknowns: usize) -> Self {
        Self(vec![0; unknowns])
    }

    pub fn variable(unknowns: usize, index: usize) -> Self {
        Self((0..unknowns).map(|i| i32::from(i == index)).collect())
    }

    pub fn degree(&self) -> i32 {
        self.0.iter().sum()
    }

    pub fn is_one(&self) -> bool {
        self.0.iter().all(|&a| a == 0)
    }

    pub fn pow(&self, power: i32) -> Self {
        Self(self.0.iter().map(|a| a * power).collect())
    }

    pub fn divides(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a <= b)
    }

    pub fn gcd(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| *a.min(b)).collect())
    }

    /// The monomial as a problem file writes it, such as `x^2*y`.
    pub fn text(&self, names: &[String]) -> String {
        let factors: Vec<String> = (names.iter().zip(&self.0).filter(|(_, a)| **a != 0))
            .map(|(name, &a)| if a == 1 { name.clone() } else { format!("{name}^{a}") })
            .collect();
        if factors.is_empty() { "1".into() } else { factors.join("*") }
    }
}

impl Ord for Monomial {
    fn cmp(&self, other: &Self) -> Ordering {
        self.degree().cmp(&other.degree()).then_with(|| other.0.iter().rev().cmp(self.0.iter().rev()))
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[allow(clippy::suspicious_arithmetic_impl)]
impl Mul for &Monomial {
    type Output = Monomial;
    fn mul(self, other: Self) -> Monomial {
        Monomial(self.0.iter().zip(&other.0).map(|(a, b)| a + b).collect())
    }
}

#[allow(clippy::suspicious_arithmetic_impl)]
impl Div for &Monomial {
    type Output = Monomial;
    fn div(self, other: Self) -> Monomial {
        Monomial(self.0.iter().zip(&other.0).map(|(a, b)| a - b).collect())
    }
}
