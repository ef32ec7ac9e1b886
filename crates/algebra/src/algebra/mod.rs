//! Exact algebra: monomials, sparse Laurent polynomials, prime fields, ranks and Gröbner bases.

mod budget;
mod calculus;
pub mod dense;
pub mod echelon;
mod elementary;
pub mod evaluation;
mod expansion;
pub mod field;
pub mod graph;
pub mod groebner;
mod modulus;
pub mod monomial;
mod operation;
pub mod polynomial;
mod quotient;
mod symmetry;
pub mod univariate;
pub mod vectors;

pub use budget::Budget;
pub use field::{ComplexRational, Fp};
pub use groebner::Ideal;
pub use modulus::{Field, Modulus};
pub use monomial::Monomial;
pub use operation::Operation;
pub use polynomial::{Exact, Polynomial};
pub use quotient::Quotient;
pub use symmetry::Symmetry;
