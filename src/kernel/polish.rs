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
pub const VANISHING: f64 = 1e-7;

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

/// A way to evaluate the polynomials of a layout, with `c` for their coefficients. Real quantities are kept in
/// the real parts of numbers.
pub trait Polynomials {
    /// Writes the value of each equation and `nonzero` polynomial, and then the size of each one's terms.
    fn evaluate<T: Number>(layout: &Layout, c: &[T::Real], x: &[T], memory: &mut [T], sums: &mut [T]);
    /// Writes the Jacobian by columns, at the point of the last `evaluate`.
    fn differentiate<T: Number>(layout: &Layout, c: &[T::Real], x: &[T], memory: &[T], jacobian: &mut [T]);
}

/// By the layout's tables. An emitted solver has the same sums as code.
pub struct Tabled;

impl Polynomials for Tabled {
    #[inline(always)]
    fn evaluate<T: Number>(layout: &Layout, c: &[T::Real], x: &[T], memory: &mut [T], sums: &mut [T]) {
        let (monomials, magnitudes) = memory.split_at_mut(layout.products.len() + 1);
        (monomials[0], magnitudes[0]) = (T::constant(1.0), T::constant(1.0));
        for (index, &[lower, unknown]) in layout.products.iter().enumerate() {
            let factor = x[unknown as usize];
            monomials[index + 1] = monomials[lower as usize] * factor;
            magnitudes[index + 1] = T::lift(magnitudes[lower as usize].real_part() * magnitude(factor));
        }
        let count = layout.equations + layout.nonzero;
        for polynomial in 0..count {
            let terms = span(layout.polynomials, polynomial);
            let (mut value, mut size) = (T::constant(0.0), T::Real::zero());
            for (&coefficient, &monomial) in c[terms.clone()].iter().zip(&layout.terms[terms]) {
                value = value.plus_scaled(coefficient, monomials[monomial as usize]);
                size = coefficient.abs().mul_plus(magnitudes[monomial as usize].real_part(), size);
            }
            (sums[polynomial], sums[count + polynomial]) = (value, T::lift(size));
        }
    }

    #[inline(always)]
    fn differentiate<T: Number>(
        layout: &Layout,
        c: &[T::Real],
        _: &[T],
        monomials: &[T],
        jacobian: &mut [T],
    ) {
        for equation in 0..layout.equations {
            for unknown in 0..layout.unknowns {
                let mut sum = T::constant(0.0);
                for slope in &layout.slopes[span(layout.derivatives, equation * layout.unknowns + unknown)] {
                    let derivative = monomials[slope.monomial as usize].scaled(T::Real::splat(slope.factor));
                    sum = sum.plus_scaled(c[slope.coefficient as usize], derivative);
                }
                jacobian[unknown * layout.equations + equation] = sum;
            }
        }
    }
}

/// The equations near one point.
pub struct Newton<'a, T: Number> {
    layout: &'a Layout<'a>,
    coefficients: &'a [T::Real],
    memory: &'a mut [T],
    /// Each polynomial's value over the size of its terms, and then one over each of those sizes.
    sums: &'a mut [T],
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
        let (memory, sums) = (take(&mut work, 2 * count), take(&mut work, 2 * (m + layout.nonzero)));
        let (columns, triangle) = (take(&mut work, m * (n + 1)), take(&mut work, n * (n + 2)));
        Self { layout, coefficients, memory, sums, columns, triangle }
    }

    /// Moves to `x` and returns its residual, which is NaN if anything is not finite.
    #[inline(always)]
    pub fn residual<P: Polynomials>(&mut self, x: &[T]) -> T::Real {
        P::evaluate(self.layout, self.coefficients, x, self.memory, self.sums);
        let count = self.layout.equations + self.layout.nonzero;
        let (mut largest, mut poison) = (T::Real::zero(), T::Real::zero());
        for polynomial in 0..count {
            let size = self.sums[count + polynomial].real_part() + T::Real::splat(f64::MIN_POSITIVE);
            let weight = T::Real::one() / size;
            let value = self.sums[polynomial].scaled(weight);
            (self.sums[polynomial], self.sums[count + polynomial]) = (value, T::lift(weight));
            if polynomial < self.layout.equations {
                largest = value.modulus().larger(largest);
                poison = poison + (value.modulus() + size);
            }
        }
        T::Real::select(poison.finite(), largest, T::Real::splat(f64::NAN))
    }

    /// Whether no `nonzero` polynomial vanishes at the point.
    #[inline(always)]
    pub fn admissible(&self) -> MaskOf<T> {
        let mut admissible = T::Real::mask(true);
        for value in &self.sums[self.layout.equations..][..self.layout.nonzero] {
            admissible = admissible & T::Real::splat(VANISHING).lt(value.modulus());
        }
        admissible
    }

    /// Steps from the point `x` of the last `residual`, for the instances in `moving`. The least-squares
    /// problem is solved by modified Gram–Schmidt, which needs no pivoting.
    #[inline(always)]
    pub fn step<P: Polynomials>(&mut self, x: &mut [T], moving: MaskOf<T>) -> Stepped<T::Real> {
        let (m, n) = (self.layout.equations, self.layout.unknowns);
        P::differentiate(self.layout, self.coefficients, x, self.memory, self.columns);
        let (values, weights) = self.sums.split_at(m + self.layout.nonzero);
        for unknown in 0..n {
            for (entry, weight) in self.columns[unknown * m..][..m].iter_mut().zip(weights) {
                *entry = entry.scaled(weight.real_part() * magnitude(x[unknown]));
            }
        }
        self.columns[n * m..].copy_from_slice(&values[..m]);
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
