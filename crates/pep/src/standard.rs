//! The standard eigenproblem of the companion matrix, for a polynomial with a well-conditioned end coefficient.
//!
//! It takes a fraction of the time of QZ, but the inversion multiplies the backward errors by the condition number. One
//! step of Newton's method on the polynomial takes that back. It needs no factorisation, since all the eigenvalues
//! together give P(λ)⁻¹ = Σ xⱼyⱼᴴ / (λ − λⱼ) (Gohberg, Lancaster and Rodman, 1982).

use faer::linalg::solvers::Solve;
use faer::{Mat, MatRef, c64};

use super::dense::{self, Number, largest, map, pairing, times_complex, unpacked};
use super::inverse_iteration;
use super::measure::Eigentriple;
use super::scale::Scaling;
use super::structure::Structure;
use crate::interrupt::checkpoint;
use crate::sort::Sorted;

/// Below this order of the companion matrix QZ takes no time worth saving.
const LEAST_SIZE: usize = 33;

/// Above this order faer's blocked Schur form is as fast as inverse iteration.
const MOST_FOR_INVERSE_ITERATION: usize = 200;

/// The largest entry of the companion matrix up to which the other end is not tried, and up to which one step of
/// Newton's method can mend the errors.
const GOOD_GROWTH: f64 = 1e4;
const MOST_GROWTH: f64 = 1e7;

/// A larger correction along another eigenvector is none of first order: the two eigenvalues are copies of one.
const MOST_CORRECTION: f64 = 1e-4;

/// The computed zero eigenvalues must be below this share of the least of the others.
const CLEAR_ZERO: f64 = 1e-4;

/// The eigenvalues, their pairing, and the x and ȳ of the resolvent as columns.
type Decomposition = (Vec<c64>, Vec<i8>, [Mat<c64>; 2]);

/// As [`dense::eigen`], by the quicker way where there is one.
fn eigen<T: Number>(a: MatRef<T>) -> Option<(Vec<c64>, Mat<T>)> {
    if T::IS_REAL
        && a.nrows() <= MOST_FOR_INVERSE_ITERATION
        && let Some((values, vectors)) =
            inverse_iteration::eigen(map(a, |x| Into::<c64>::into(x).re).as_ref())
    {
        return Some((values, map(vectors.as_ref(), T::from)));
    }
    dense::eigen(a)
}

/// A polynomial, perhaps reversed, divided by its leading coefficient.
struct Monic<'a, T> {
    reversed: bool,
    /// From the constant term up.
    coefficients: Vec<&'a Mat<T>>,
    /// The first block row of the companion matrix, and then the inverse of the leading coefficient.
    solved: Mat<T>,
    growth: f64,
}

impl<'a, T: Number> Monic<'a, T> {
    fn new(scaled: &'a [Mat<T>], reversed: bool) -> Self {
        checkpoint();
        let (n, degree) = (scaled[0].nrows(), scaled.len() - 1);
        let coefficients: Vec<&Mat<T>> =
            if reversed { scaled.iter().rev().collect() } else { scaled.iter().collect() };
        let mut solved = Mat::from_fn(n, n * (degree + 1), |i, j| match (degree - 1).checked_sub(j / n) {
            Some(power) => -coefficients[power][(i, j % n)],
            None => f64::from(i == j % n).into(),
        });
        coefficients[degree].partial_piv_lu().solve_in_place(&mut solved);
        let growth =
            if solved.is_all_finite() { largest(solved.get(.., ..n * degree)) } else { f64::INFINITY };
        Self { reversed, coefficients, solved, growth }
    }

    fn decompose(&self) -> Option<Decomposition> {
        let (n, degree) = (self.solved.nrows(), self.coefficients.len() - 1);
        let size = n * degree;
        let companion =
            Mat::from_fn(
                size,
                size,
                |i, j| if i < n { self.solved[(i, j)] } else { f64::from(i == j + n).into() },
            );
        let (values, vectors) = eigen(companion.as_ref())?;
        checkpoint();
        let mut duals =
            Mat::from_fn(size, n, |i, j| if i < n { self.solved[(i, size + j)] } else { 0.0.into() });
        vectors.partial_piv_lu().solve_in_place(&mut duals);
        let pairing = pairing::<T>(&values);
        let [first, mut right] = [0, size - n].map(|top| unpacked(vectors.get(top..top + n, ..), &pairing));
        let mut left = unpacked(duals.transpose(), &pairing);
        for (j, value) in values.iter().enumerate() {
            // The larger end of an eigenvector is the more accurate.
            if value.norm() > 1.0 {
                let factor = value.powi(1 - degree as i32);
                right
                    .col_as_slice_mut(j)
                    .iter_mut()
                    .zip(first.col_as_slice(j))
                    .for_each(|(x, top)| *x = top * factor);
            }
            if pairing[j] != 0 {
                left.col_as_slice_mut(j).iter_mut().for_each(|y| *y = y.conj() * 0.5);
            }
        }
        Some((values, pairing, [right, left]))
    }
}

/// The `wanted` columns of `own` and their eigenvalues after a step of Newton's method. `duals` are the vectors of the
/// other side.
fn newton<T: Number>(
    coefficients: &[MatRef<T>],
    values: &[c64],
    [own, duals]: [&Mat<c64>; 2],
    wanted: &[usize],
) -> (Vec<c64>, Mat<c64>) {
    let x = Mat::from_fn(own.nrows(), wanted.len(), |i, j| own[(i, wanted[j])]);
    let mut residuals = Mat::<c64>::zeros(x.nrows(), x.ncols());
    for a in coefficients.iter().rev() {
        checkpoint();
        let term = times_complex(*a, x.as_ref());
        for (j, &index) in wanted.iter().enumerate() {
            let sums = residuals.col_as_slice_mut(j).iter_mut();
            sums.zip(term.col_as_slice(j)).for_each(|(sum, entry)| *sum = *sum * values[index] + entry);
        }
    }
    let (mut shares, mut improved) = (duals.transpose() * residuals, Vec::new());
    let lengths: Vec<f64> = own.col_iter().map(|column| column.norm_l2()).collect();
    for (j, &index) in wanted.iter().enumerate() {
        improved.push(values[index] - shares[(index, j)]);
        for (other, share) in shares.col_as_slice_mut(j).iter_mut().enumerate() {
            let correction = *share / (values[index] - values[other]);
            let is_small = correction.is_finite()
                && correction.size() * lengths[other] <= MOST_CORRECTION * lengths[index];
            *share = if is_small { correction } else { c64::ZERO };
        }
    }
    (improved, x - own * shares)
}

/// The non-zero finite eigenvalues of a regular polynomial with their vectors, unless QZ is the better way to them.
pub(super) fn triples<T: Number>(
    coefficients: &[Mat<T>],
    structure: &Structure,
    scaling: &Scaling,
) -> Option<Vec<Eigentriple>> {
    if coefficients[0].nrows() * (coefficients.len() - 1) < LEAST_SIZE {
        return None;
    }
    let (scaled, mut best) = (scaling.apply(coefficients), None::<Monic<T>>);
    for (reversed, leading, trailing) in
        [(false, &structure.infinite, &structure.zero), (true, &structure.zero, &structure.infinite)]
    {
        // A Jordan chain at the other end would leave too few eigenvectors for the resolvent.
        if leading.is_empty()
            && trailing.len() <= 1
            && best.as_ref().is_none_or(|best| best.growth > GOOD_GROWTH)
        {
            let monic = Monic::new(&scaled, reversed);
            best = best.filter(|best| best.growth <= monic.growth).or(Some(monic));
        }
    }
    let monic = best.filter(|best| best.growth <= MOST_GROWTH)?;
    let (values, pairing, [right, left]) = monic.decompose()?;
    let order: Vec<usize> =
        (0..values.len()).ordered_by(|&a, &b| values[a].norm().total_cmp(&values[b].norm())).collect();
    let (zeros, others) = order.split_at(structure.zeros() + structure.infinities());
    if zeros
        .last()
        .zip(others.first())
        .is_some_and(|(&zero, &least)| values[zero].norm() >= CLEAR_ZERO * values[least].norm())
    {
        return None;
    }
    let wanted: Vec<usize> = others.iter().copied().filter(|&index| pairing[index] >= 0).collect();
    let (plain, transposed): (Vec<_>, Vec<_>) =
        monic.coefficients.iter().map(|&a| (a.as_ref(), a.transpose())).unzip();
    let (values, x, y) = {
        let (improved, x) = newton(&plain, &values, [&right, &left], &wanted);
        (improved, x, newton(&transposed, &values, [&left, &right], &wanted).1)
    };
    let triple = |(j, &index): (usize, &usize)| {
        let y: Vec<c64> = y.col_as_slice(j).iter().map(c64::conj).collect();
        let value = scaling.value(if monic.reversed { values[j].inv() } else { values[j] });
        Eigentriple::new(
            value,
            [scaling.right(x.col_as_slice(j)), scaling.left(&y)],
            T::IS_REAL,
            pairing[index] != 0,
        )
    };
    Some(wanted.iter().enumerate().map(triple).collect())
}
