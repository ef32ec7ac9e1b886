//! Rational univariate representations: the distinct roots of a system as those of one polynomial.
//!
//! Rouillier, "Solving zero-dimensional systems through the rational univariate representation", AAECC 9,
//! 1999. Let t be a linear form with the value tⱼ at root j, of multiplicity μⱼ. The sums Σ μⱼ tⱼᵏ are traces in
//! the quotient algebra, and satisfy the recurrence of Π (T − tⱼ), in which each distinct root occurs once.
//! Polynomials here are lists of coefficients, the constant first.

use rand::RngExt;

use super::{Budget, Field, Fp, Modulus, Quotient, dense};
use crate::Result;
use crate::random::Rng;

/// Sums over the roots, with multiplicity.
pub struct PowerSums<E> {
    /// Of tᵏ, for k below twice the number of terms asked for.
    pub plain: Vec<E>,
    /// Of xᵢ·tᵏ for each unknown, for k below the number of terms.
    pub weighted: Vec<Vec<E>>,
}

impl<F: Field> Quotient<F> {
    /// An estimate of the multiplications in [`Self::power_sums`].
    pub fn power_sums_work(&self, terms: usize) -> usize {
        let (n, entries) = (self.len(), self.entries());
        // The trace mostly multiplies by the last unknown, and forms that are half zero.
        n * entries.last().unwrap_or(&0) / 2 + (2 * terms + 1) * entries.iter().sum::<usize>().min(n * n)
    }

    /// The power sums of t = Σ `weights[i]`·xᵢ, enough for `terms` distinct roots.
    pub fn power_sums(&self, weights: &[F::Element], terms: usize) -> PowerSums<F::Element> {
        let (field, matrix, one) = (self.field(), self.matrix(weights), self.one());
        let unknowns: Vec<_> = (0..self.unknowns()).map(|i| self.multiply(i, &one)).collect();
        let mut sums = PowerSums { plain: Vec::new(), weighted: vec![Vec::new(); unknowns.len()] };
        let mut form = self.trace();
        for k in 0..2 * terms {
            sums.plain.push(form[0]);
            if k < terms {
                sums.weighted.iter_mut().zip(&unknowns).for_each(|(list, x)| list.push(field.dot(x, &form)));
            }
            form = matrix.iter().map(|row| field.dot(row, &form)).collect();
        }
        sums
    }
}

/// The numerator g of the series Σ `sums[k]`/Tᵏ⁺¹ = g/`denominator`.
pub fn numerator<F: Field>(field: F, denominator: &[F::Element], sums: &[F::Element]) -> Vec<F::Element> {
    (1..denominator.len()).map(|k| field.dot(&denominator[k..], sums)).collect()
}

/// The monic polynomial of the shortest recurrence of a sequence, by the method of Berlekamp and Massey.
pub fn recurrence(field: Modulus, sequence: &[Fp]) -> Vec<Fp> {
    let reversed: Vec<Fp> = sequence.iter().rev().copied().collect();
    let (mut current, mut previous) = (vec![Fp::ONE], vec![Fp::ONE]);
    let (mut length, mut shift, mut last) = (0, 1, Fp::ONE);
    for n in 0..sequence.len() {
        let discrepancy = field.dot(&current, &reversed[sequence.len() - 1 - n..]);
        if !discrepancy.is_zero() {
            let before = current.clone();
            current.resize(current.len().max(previous.len() + shift), Fp::ZERO);
            let factor = field.negative(&field.mul(&discrepancy, &last));
            field.add_multiple(&mut current[shift..], &factor, &previous);
            if 2 * length <= n {
                (length, previous, last, shift) = (n + 1 - length, before, field.inverse(&discrepancy), 0);
            }
        }
        shift += 1;
    }
    current.resize(length + 1, Fp::ZERO);
    current.reverse();
    current
}

/// Exact counts of distinct roots.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RootCounts {
    pub distinct: usize,
    /// For each unknown, at how many it is zero.
    pub zeros: Vec<usize>,
}

impl Quotient<Modulus> {
    /// Counts the distinct roots. A random linear form fails to tell two of n roots apart with probability
    /// n²/2p, and then counts too few: so a count below the number with multiplicity is taken twice.
    pub fn root_counts(&self, rng: &mut Rng, budget: &mut Budget) -> Result<RootCounts> {
        let field = self.field();
        let mut attempt = || -> Result<RootCounts> {
            budget.spend(self.len().saturating_pow(3) / 2)?;
            let weights: Vec<Fp> = (0..self.unknowns()).map(|_| Fp(rng.random_range(1..field.0))).collect();
            let sums = self.power_sums(&weights, self.len());
            let minimal = recurrence(field, &sums.plain);
            let zeros = |sums: &Vec<Fp>| {
                dense::gcd(field, minimal.clone(), dense::trimmed(numerator(field, &minimal, sums))).len() - 1
            };
            Ok(RootCounts { distinct: minimal.len() - 1, zeros: sums.weighted.iter().map(zeros).collect() })
        };
        let first = attempt()?;
        if first.distinct == self.len() {
            return Ok(first);
        }
        Ok(std::cmp::max_by_key(first, attempt()?, |root_counts| root_counts.distinct))
    }
}
