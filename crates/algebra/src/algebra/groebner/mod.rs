//! Ideals over a prime field: their dimension, their number of roots and their quotient algebra.
//!
//! Roots where a polynomial g vanishes are discarded by Rabinowitsch's trick: a further unknown t, with
//! t·g = 1. That leaves the dimension, and the quotient algebra if it is finite, of the saturated ideal.

mod f4;
mod matrix;
mod pairs;
mod staircase;
mod table;
mod trace;

pub use trace::Trace;

use super::{Budget, Field, Fp, Modulus, Monomial, Polynomial, Quotient};
use crate::{Error, Result};

/// An ideal, known by its reduced Gröbner basis.
#[derive(Clone, Debug)]
pub struct Ideal {
    field: Modulus,
    /// With those that saturation adds.
    unknowns: usize,
    basis: Vec<Polynomial<Fp>>,
    dimension: i32,
    root_count: Option<usize>,
}

/// The equations other than 0, and t·g − 1 for each g of `nonzero`, with the new unknowns t last.
pub fn saturating_generators<C: Clone>(
    unknowns: usize,
    equations: &[Polynomial<C>],
    nonzero: &[Polynomial<C>],
    minus_one: &C,
) -> Vec<Polynomial<C>> {
    let all = unknowns + nonzero.len();
    let padded = |f: &Polynomial<C>| {
        let pad = |monomial: &Monomial| {
            Monomial(monomial.0.iter().copied().chain(vec![0; nonzero.len()]).collect())
        };
        Polynomial { terms: f.terms.iter().map(|(monomial, c)| (pad(monomial), c.clone())).collect() }
    };
    let inverses = nonzero.iter().enumerate().map(|(k, g)| {
        let mut f = padded(g).shifted(&Monomial::variable(all, unknowns + k));
        f.terms.push((Monomial::one(all), minus_one.clone()));
        f
    });
    equations.iter().filter(|f| !f.is_zero()).map(padded).chain(inverses).collect()
}

impl Ideal {
    /// The ideal of `equations`, saturated by each of `nonzero`. No exponent is negative.
    pub fn new(
        unknowns: usize,
        equations: &[Polynomial<Fp>],
        nonzero: &[Polynomial<Fp>],
        budget: &mut Budget,
    ) -> Result<Self> {
        let generators = saturating_generators(unknowns, equations, nonzero, &-Fp::ONE);
        Self::modulo(Modulus::STANDARD, unknowns + nonzero.len(), &generators, None, budget)
    }

    /// The ideal of `generators`, none of which is zero, modulo any prime. The run is recorded in `trace`.
    pub fn modulo(
        field: Modulus,
        unknowns: usize,
        generators: &[Polynomial<Fp>],
        trace: Option<&mut Trace>,
        budget: &mut Budget,
    ) -> Result<Self> {
        let basis = f4::reduced_basis(unknowns, generators, field, trace, budget)?;
        let leads: Vec<&Monomial> = basis.iter().map(|f| &f.terms[0].0).collect();
        let dimension = staircase::dimension(unknowns, &leads, budget)?;
        let root_count = (dimension <= 0).then(|| staircase::count(unknowns, &leads, budget)).transpose()?;
        Ok(Self { field, unknowns, basis, dimension, root_count })
    }

    /// The dimension of the set of roots; −1 if there are none.
    pub fn dimension(&self) -> i32 {
        self.dimension
    }

    /// The number of roots with multiplicity, if it is finite.
    pub fn root_count(&self) -> Option<usize> {
        self.root_count
    }

    /// The reduced Gröbner basis in the graded reverse lexicographic order, by decreasing leading monomial.
    pub fn basis(&self) -> &[Polynomial<Fp>] {
        &self.basis
    }

    /// The quotient algebra, for an ideal with finitely many roots and at least one.
    pub fn quotient(&self, budget: &mut Budget) -> Result<Quotient<Modulus>> {
        let coefficients = self.basis.iter().map(|f| f.terms.iter().map(|term| term.1).collect()).collect();
        self.quotient_over(self.field, coefficients, budget)
    }

    /// The quotient algebra of a basis with the same monomials as this one, and these coefficients.
    pub fn quotient_over<F: Field>(
        &self,
        field: F,
        coefficients: Vec<Vec<F::Element>>,
        budget: &mut Budget,
    ) -> Result<Quotient<F>> {
        let Some(count @ 1..) = self.root_count else {
            return Err(Error::undetermined("the system has no roots, or infinitely many"));
        };
        budget.spend(count.saturating_mul(count).saturating_mul(4 * self.unknowns))?;
        let polynomial = |(f, values): (&Polynomial<Fp>, Vec<F::Element>)| Polynomial {
            terms: f.monomials().cloned().zip(values).collect(),
        };
        let basis: Vec<_> = self.basis.iter().zip(coefficients).map(polynomial).collect();
        Quotient::new(field, self.unknowns, &basis, budget)
    }
}
