//! Exact algebra: monomials, sparse Laurent polynomials, a prime field and ranks over it.

pub(crate) mod echelon;
pub(crate) mod field;
pub(crate) mod monomial;
pub(crate) mod polynomial;

pub(crate) use field::{ComplexRational, Fp};
pub(crate) use monomial::Monomial;
pub(crate) use polynomial::Polynomial;
