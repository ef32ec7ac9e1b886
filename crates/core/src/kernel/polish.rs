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

/// A way to evaluate the polynomials of a layout, with `c` for their coefficients: one for each lane, or one for all.
/// Real quantities are kept in the real parts of numbers.
pub trait Polynomials<T, C> {
    /// Writes the value of each equation and `nonzero` polynomial, and then the size of each one's terms.
    fn evaluate(layout: &Layout, c: &[C], x: &[T], memory: &mut [T], sums: &mut [T]);
    /// Writes the Jacobian by columns, at the point of the last `evaluate`.
    fn differentiate(layout: &Layout, c: &[C], x: &[T], memory: &[T], jacobian: &mut [T]);
}

/// By the layout's tables. An emitted solver has the same sums as code.
pub struct Tabled;

/// Polynomials with the same monomials are summed so many at a time, so that no addition waits for the one before.
const ABREAST: usize = 4;

/// How many of the polynomials from `first` to before `end` go abreast.
#[inline(always)]
fn alike(layout: &Layout, first: usize, end: usize) -> usize {
    let monomials = |polynomial: usize| &layout.terms[span(layout.polynomials, polynomial)];
    1 + (first + 1..end.min(first + ABREAST)).take_while(|&next| monomials(next) == monomials(first)).count()
}

/// The coefficients of `count` such polynomials. The last fills the places left over.
#[inline(always)]
fn abreast<'c, C, const N: usize>(layout: &Layout, c: &'c [C], first: usize, count: usize) -> [&'c [C]; N] {
    let (terms, mut rows) = (span(layout.polynomials, first), [c; N]);
    for k in 0..N {
        rows[k] = &c[terms.start + k.min(count - 1) * terms.len()..][..terms.len()];
    }
    rows
}

#[inline(always)]
fn evaluate_abreast<T: Number, C: Copy + Into<T::Real>, const N: usize>(
    layout: &Layout,
    c: &[C],
    memory: &[T],
    [first, count]: [usize; 2],
    sums: &mut [T],
) {
    let (rows, (monomials, magnitudes)) =
        (abreast::<_, N>(layout, c, first, count), memory.split_at(layout.products.len() + 1));
    let (mut values, mut sizes) = ([T::constant(0.0); N], [T::Real::zero(); N]);
    for (term, &monomial) in layout.terms[span(layout.polynomials, first)].iter().enumerate() {
        let (value, size) = (monomials[monomial as usize], magnitudes[monomial as usize].real_part());
        for k in 0..N {
            let coefficient = rows[k][term].into();
            values[k] = values[k].plus_scaled(coefficient, value);
            sizes[k] = coefficient.abs().mul_plus(size, sizes[k]);
        }
    }
    for k in 0..count {
        (sums[first + k], sums[layout.equations + layout.nonzero + first + k]) =
            (values[k], T::lift(sizes[k]));
    }
}

#[inline(always)]
fn differentiate_abreast<T: Number, C: Copy + Into<T::Real>, const N: usize>(
    layout: &Layout,
    c: &[C],
    monomials: &[T],
    [first, count]: [usize; 2],
    jacobian: &mut [T],
) {
    let (rows, start) = (abreast::<_, N>(layout, c, first, count), layout.polynomials[first]);
    for unknown in 0..layout.unknowns {
        let mut sums = [T::constant(0.0); N];
        for slope in &layout.slopes[span(layout.derivatives, first * layout.unknowns + unknown)] {
            let derivative = monomials[slope.monomial as usize].scaled(T::Real::splat(slope.factor));
            for k in 0..N {
                sums[k] =
                    sums[k].plus_scaled(rows[k][(slope.coefficient - start) as usize].into(), derivative);
            }
        }
        for k in 0..count {
            jacobian[unknown * layout.equations + first + k] = sums[k];
        }
    }
}

impl<T: Number, C: Copy + Into<T::Real>> Polynomials<T, C> for Tabled {
    #[inline(always)]
    fn evaluate(layout: &Layout, c: &[C], x: &[T], memory: &mut [T], sums: &mut [T]) {
        let (monomials, magnitudes) = memory.split_at_mut(layout.products.len() + 1);
        (monomials[0], magnitudes[0]) = (T::constant(1.0), T::constant(1.0));
        for (index, &[lower, unknown]) in layout.products.iter().enumerate() {
            let factor = x[unknown as usize];
            monomials[index + 1] = monomials[lower as usize] * factor;
            magnitudes[index + 1] = T::lift(magnitudes[lower as usize].real_part() * magnitude(factor));
        }
        let (mut first, end) = (0, layout.equations + layout.nonzero);
        while first < end {
            let count = alike(layout, first, end);
            if count == 1 {
                evaluate_abreast::<T, C, 1>(layout, c, memory, [first, 1], sums);
            } else {
                evaluate_abreast::<T, C, ABREAST>(layout, c, memory, [first, count], sums);
            }
            first += count;
        }
    }

    #[inline(always)]
    fn differentiate(layout: &Layout, c: &[C], _: &[T], monomials: &[T], jacobian: &mut [T]) {
        let mut first = 0;
        while first < layout.equations {
            let count = alike(layout, first, layout.equations);
            if count == 1 {
                differentiate_abreast::<T, C, 1>(layout, c, monomials, [first, 1], jacobian);
            } else {
                differentiate_abreast::<T, C, ABREAST>(layout, c, monomials, [first, count], jacobian);
            }
            first += count;
        }
    }
}

/// The equations near one point.
pub struct Newton<'a, T, C> {
    layout: &'a Layout<'a>,
    coefficients: &'a [C],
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

impl<'a, T: Number, C> Newton<'a, T, C> {
    #[inline(always)]
    pub fn new(layout: &'a Layout<'a>, coefficients: &'a [C], mut work: &'a mut [T]) -> Self {
        let (count, m, n) = (layout.products.len() + 1, layout.equations, layout.unknowns);
        let (memory, sums) = (take(&mut work, 2 * count), take(&mut work, 2 * (m + layout.nonzero)));
        let (columns, triangle) = (take(&mut work, m * (n + 1)), take(&mut work, n * (n + 2)));
        Self { layout, coefficients, memory, sums, columns, triangle }
    }

    /// Moves to `x` and returns its residual, which is NaN if anything is not finite.
    #[inline(always)]
    pub fn residual<P: Polynomials<T, C>>(&mut self, x: &[T]) -> T::Real {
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

    /// The least of the `nonzero` polynomials at the point, each beside its terms.
    #[inline(always)]
    pub fn clearance(&self) -> T::Real {
        let mut least = T::Real::one();
        for value in &self.sums[self.layout.equations..][..self.layout.nonzero] {
            let size = value.modulus();
            least = T::Real::select(size.finite(), least.smaller(size), T::Real::zero());
        }
        least
    }

    /// Steps from the point `x` of the last `residual`, for the instances in `moving`. The least-squares
    /// problem is solved by modified Gram–Schmidt, which needs no pivoting.
    #[inline(always)]
    pub fn step<P: Polynomials<T, C>>(&mut self, x: &mut [T], moving: MaskOf<T>) -> Stepped<T::Real> {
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
