//! Exact algebra: monomials, sparse Laurent polynomials, prime fields, ranks and Gröbner bases.

mod budget;
pub(crate) mod echelon;
pub(crate) mod evaluation;
pub(crate) mod field;
pub(crate) mod graph;
pub(crate) mod groebner;
mod modulus;
pub(crate) mod monomial;
pub(crate) mod polynomial;
mod quotient;
mod symmetry;
pub(crate) mod univariate;

pub(crate) use budget::Budget;
pub(crate) use field::{ComplexRational, Fp};
pub(crate) use groebner::Ideal;
pub(crate) use modulus::{Field, Modulus};
pub(crate) use monomial::Monomial;
pub(crate) use polynomial::Polynomial;
pub(crate) use quotient::Quotient;
pub(crate) use symmetry::Symmetry;
