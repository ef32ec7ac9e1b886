//! The residual of a root, and the Gauss–Newton step that improves it.
//!
//! The residual is the largest, over the equations, of |f(x)| / Σ|c|·Π max(|xᵢ|, s)^aᵢ.

use super::eliminate::TINY;
use super::lane::Lane;
use super::layout::{Layout, span, take};
use super::number::{MaskOf, Number};

/// The floor s: a coordinate smaller than this is judged by its absolute error, so that zero can be a root.
pub const FLOOR: f64 = 1e-4;
/// A `nonzero` polynomial vanishes if it is this small beside its terms. An excluded double root is found
/// only to the square root of the rounding error.
const VANISHING: f64 = 1e-7;

/// The largest residual of a root. Newton's method takes a square system to rounding error; with more
/// equations than unknowns, the rounding of the data remains.
#[inline(always)]
pub fn tolerance(layout: &Layout) -> f64 {
    if layout.equations > layout.unknowns { 1e-8 } else { 1e-12 }
}

/// max(|x|, s).
#[inline(always)]
pub fn magnitude<T: Number>(x: T) -> T::Real {
    T::Real::splat(FLOOR).larger(x.modulus())
}

/// The equations near one point. Real quantities are kept in the real parts of the same workspace.
pub struct Newton<'a, T: Number> {
    layout: &'a Layout<'a>,
    coefficients: &'a [T::Real],
    monomials: &'a mut [T],
    magnitudes: &'a mut [T],
    /// One over the size of each equation's terms.
    weights: &'a mut [T],
    /// The weighted Jacobian by columns, then the weighted values.
    columns: &'a mut [T],
    /// The triangular factor with the values' coordinates as a last column, then the step.
    triangle: &'a mut [T],
}

/// What a step revealed.
pub struct Stepped<R> {
    /// Its largest coordinate, relative to that of the point.
    pub length: R,
    /// The square of the smallest diagonal entry of the scaled Jacobian's triangular factor.
    pub regularity: R,
}

impl<'a, T: Number> Newton<'a, T> {
    #[inline(always)]
    pub fn new(layout: &'a Layout<'a>, coefficients: &'a [T::Real], mut work: &'a mut [T]) -> Self {
        let (count, m, n) = (layout.products.len() + 1, layout.equations, layout.unknowns);
        let (monomials, magnitudes, weights) =
            (take(&mut work, count), take(&mut work, count), take(&mut work, m));
        let (columns, triangle) = (take(&mut work, m * (n + 1)), take(&mut work, n * (n + 2)));
        Self { layout, coefficients, monomials, magnitudes, weights, columns, triangle }
    }

    /// The value of a polynomial at the point, and one over the size of its terms.
    #[inline(always)]
    fn evaluate(&self, polynomial: usize) -> (T, T::Real) {
        let terms = span(self.layout.polynomials, polynomial);
        let (mut value, mut size) = (T::constant(0.0), T::Real::splat(f64::MIN_POSITIVE));
        for (&coefficient, &monomial) in
            self.coefficients[terms.clone()].iter().zip(&self.layout.terms[terms])
        {
            value = value.plus_scaled(coefficient, self.monomials[monomial as usize]);
            size = coefficient.abs().mul_plus(self.magnitudes[monomial as usize].real_part(), size);
        }
        (value, T::Real::one() / size)
    }

    /// Moves to `x` and returns its residual, which is NaN if anything is not finite.
    #[inline(always)]
    pub fn residual(&mut self, x: &[T]) -> T::Real {
        (self.monomials[0], self.magnitudes[0]) = (T::constant(1.0), T::constant(1.0));
        for (index, &[lower, unknown]) in self.layout.products.iter().enumerate() {
            let factor = x[unknown as usize];
            self.monomials[index + 1] = self.monomials[lower as usize] * factor;
            self.magnitudes[index + 1] =
                T::lift(self.magnitudes[lower as usize].real_part() * magnitude(factor));
        }
        let (m, n) = (self.layout.equations, self.layout.unknowns);
        let (mut largest, mut poison) = (T::Real::zero(), T::Real::zero());
        for equation in 0..m {
            let (value, weight) = self.evaluate(equation);
            (self.weights[equation], self.columns[n * m + equation]) =
                (T::lift(weight), value.scaled(weight));
            let residual = value.scaled(weight).modulus();
            largest = residual.larger(largest);
            poison = poison + residual / weight;
        }
        T::Real::select(poison.finite(), largest, T::Real::splat(f64::NAN))
    }

    /// Whether no `nonzero` polynomial vanishes at the point.
    #[inline(always)]
    pub fn admissible(&self) -> MaskOf<T> {
        let mut admissible = T::Real::mask(true);
        for polynomial in self.layout.equations..self.layout.equations + self.layout.nonzero {
            let (value, weight) = self.evaluate(polynomial);
            admissible = admissible & T::Real::splat(VANISHING).lt(value.scaled(weight).modulus());
        }
        admissible
    }

    /// Steps from the point `x` of the last `residual`, for the instances in `moving`. The least-squares
    /// problem is solved by modified Gram–Schmidt, which needs no pivoting.
    #[inline(always)]
    pub fn step(&mut self, x: &mut [T], moving: MaskOf<T>) -> Stepped<T::Real> {
        let (m, n) = (self.layout.equations, self.layout.unknowns);
        for equation in 0..m {
            for unknown in 0..n {
                let mut sum = T::constant(0.0);
                for slope in &self.layout.slopes[span(self.layout.derivatives, equation * n + unknown)] {
                    let coefficient =
                        self.coefficients[slope.coefficient as usize] * T::Real::splat(slope.factor);
                    sum = sum.plus_scaled(coefficient, self.monomials[slope.monomial as usize]);
                }
                self.columns[unknown * m + equation] =
                    sum.scaled(self.weights[equation].real_part() * magnitude(x[unknown]));
            }
        }
        let (triangle, step) = self.triangle.split_at_mut(n * (n + 1));
        let mut regularity = T::Real::splat(f64::INFINITY);
        for i in 0..n {
            let (axis, later) = self.columns[i * m..].split_at_mut(m);
            let square = inner(axis, axis).real_part();
            regularity = square.smaller(regularity);
            let inverse = T::Real::one() / (square + T::Real::splat(TINY));
            for (offset, column) in later.chunks_exact_mut(m).enumerate() {
                let along = inner(axis, column).scaled(inverse);
                triangle[i * (n + 1) + i + 1 + offset] = along;
                for (entry, &component) in column.iter_mut().zip(axis.iter()) {
                    *entry = entry.less_product(along, component);
                }
            }
        }
        let mut length = T::Real::zero();
        for i in (0..n).rev() {
            step[i] = triangle[i * (n + 1) + n];
            for j in i + 1..n {
                step[i] = step[i].less_product(triangle[i * (n + 1) + j], step[j]);
            }
            length = length.larger(step[i].modulus());
            x[i] = T::pick(moving, x[i].plus_scaled(-magnitude(x[i]), step[i]), x[i]);
        }
        Stepped { length, regularity }
    }
}

#[inline(always)]
fn inner<T: Number>(a: &[T], b: &[T]) -> T {
    let mut sum = T::constant(0.0);
    for (&a, &b) in a.iter().zip(b) {
        sum = sum.less_product(-a.conjugate(), b);
    }
    sum
}
