//! Exact algebra: monomials, sparse Laurent polynomials, prime fields, ranks and Gröbner bases.

mod budget;
pub mod dense;
pub mod echelon;
pub mod evaluation;
pub mod field;
pub mod graph;
pub mod groebner;
mod modulus;
pub mod monomial;
pub mod polynomial;
mod quotient;
mod symmetry;
pub mod univariate;

pub use budget::Budget;
pub use field::{ComplexRational, Fp};
pub use groebner::Ideal;
pub use modulus::{Field, Modulus};
pub use monomial::Monomial;
pub use polynomial::{Exact, Polynomial};
pub use quotient::Quotient;
pub use symmetry::Symmetry;
