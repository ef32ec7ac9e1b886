//! A root, as users get it.

use std::cmp::Ordering;

use num_complex::Complex64;

use crate::sort::Sort;

/// One root of a system.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Root {
    /// The value of each unknown, from `solve` to the full precision of an `f64`, and from a plan to at least 10⁻⁷.
    pub values: Vec<Complex64>,
    /// The largest, over the equations, of |f(x)| / Σ|c|·Π max(|xᵢ|, 10⁻⁴)^aᵢ.
    pub residual: f64,
    /// Whether every coordinate is real. The imaginary parts are then exactly zero.
    pub real: bool,
    /// How many times the root counts: 1 unless the Jacobian loses rank there.
    pub multiplicity: usize,
    /// The relative change of the root, in its largest coordinate, over that of the values of the parameters; without
    /// parameters, over that of the coefficients. It is infinite for a multiple root. `None` in the bare lists of a plan.
    pub condition: Option<f64>,
    /// Whether it exists only through rounding: an error in the last digits of the values, or within the tolerance,
    /// can remove it.
    pub from_rounding: bool,
}

/// A root of multiplicity 1.
pub fn simple_root(values: Vec<Complex64>, residual: f64, real: bool) -> Root {
    Root { values, residual, real, multiplicity: 1, condition: None, from_rounding: false }
}

/// Real roots first, and then by coordinates.
pub fn sort_roots(roots: &mut [Root]) {
    let part = |(a, b): (&Complex64, &Complex64)| a.re.total_cmp(&b.re).then(a.im.total_cmp(&b.im));
    roots.order_by(|a, b| a.values.iter().zip(&b.values).map(part).fold(b.real.cmp(&a.real), Ordering::then));
}
