//! Estimates of all roots at once, from the eigenvectors of a multiplication matrix in double precision.
//!
//! Auzinger and Stetter, "An elimination algorithm for the computation of all zeros of a system of multivariate
//! polynomial equations", 1988. At each root, the vector of the standard monomials is an eigenvector of
//! multiplication by a linear form, and a random form gives distinct roots distinct eigenvalues.

use eliminant_pep::eigenpairs;
use num_complex::Complex64;
use rand::RngExt;

use crate::Result;
use crate::algebra::{Budget, Field, Ideal, Monomial, Polynomial, Quotient};
use crate::inverse::invert;
use crate::number::{Double, Precision, Wide};
use crate::random::Rng;

/// Balancing gains little after a few sweeps, but badly graded matrices take dozens.
const MAX_SWEEPS: usize = 100;

/// The work of an eigendecomposition.
fn work(roots: usize, real: bool) -> usize {
    roots.saturating_pow(3).saturating_mul(if real { 2 } else { 5 })
}

/// Balances by a diagonal similarity of powers of two (Parlett and Reinsch, 1969), and returns the diagonal.
fn balance(matrix: &mut [Vec<Complex64>]) -> Vec<f64> {
    let mut diagonal = vec![1.0; matrix.len()];
    for _ in 0..MAX_SWEEPS {
        let mut changed = false;
        for i in 0..matrix.len() {
            let row: f64 = matrix[i].iter().map(Complex64::l1_norm).sum();
            let column: f64 = matrix.iter().map(|row| row[i].l1_norm()).sum();
            let power = (0.5 * (row / column).log2()).trunc();
            if power.is_finite() && power != 0.0 {
                let factor = power.exp2();
                matrix[i].iter_mut().for_each(|entry| *entry /= factor);
                matrix.iter_mut().for_each(|row| row[i] *= factor);
                diagonal[i] *= factor;
                changed = true;
            }
        }
        if !changed {
            break;
        }
    }
    diagonal
}

/// Each eigenvector, with the place of its largest entry after balancing. Of a `real` matrix, only one of each
/// conjugate pair. None if the matrix is outside the range of double precision.
fn eigenvectors(mut matrix: Vec<Vec<Complex64>>, real: bool) -> Vec<(usize, Vec<Complex64>)> {
    let (n, diagonal) = (matrix.len(), balance(&mut matrix));
    if !matrix.iter().flatten().map(Complex64::norm_sqr).sum::<f64>().is_finite() {
        return Vec::new();
    }
    let unbalanced = |vector: Vec<Complex64>| {
        let largest = (0..n).max_by(|&a, &b| vector[a].l1_norm().total_cmp(&vector[b].l1_norm()));
        (largest.unwrap_or(0), (0..n).map(|j| vector[j] * diagonal[j]).collect())
    };
    let kept = eigenpairs(&matrix, real).into_iter().filter(|(value, _)| !real || value.im >= 0.0);
    kept.map(|(_, vector)| unbalanced(vector)).collect()
}

/// A weight of a random linear form: of either sign, and never small.
pub(crate) fn weight(rng: &mut Rng) -> f64 {
    rng.random_range(0.25..1.0) * if rng.random() { 1.0 } else { -1.0 }
}

/// The binary logarithm of a monomial's unit.
fn unit(monomial: &Monomial, units: &[i64]) -> i64 {
    monomial.0.iter().zip(units).map(|(&a, unit)| i64::from(a) * unit).sum()
}

fn widened<const N: usize>(point: Vec<Complex64>, units: &[i64]) -> Option<Vec<Wide<N>>> {
    point.iter().zip(units).map(|(&x, &unit)| x.is_finite().then(|| Wide::from_f64(x).scaled(unit))).collect()
}

/// Estimates from the coefficients `basis` of the Gröbner basis of `ideal`, wholly in double precision.
pub(crate) fn direct<const N: usize>(
    ideal: &Ideal,
    basis: &[Vec<Wide<N>>],
    real: bool,
    units: &[i64],
    rng: &mut Rng,
    budget: &mut Budget,
) -> Result<Vec<Vec<Wide<N>>>> {
    let in_units = |(f, values): (&Polynomial<_>, &Vec<Wide<N>>)| -> Vec<Complex64> {
        let lead = unit(&f.terms[0].0, units);
        f.monomials().zip(values).map(|(m, c)| c.scaled(unit(m, units) - lead).to_f64()).collect()
    };
    let quotient =
        ideal.quotient_over(Double, ideal.basis().iter().zip(basis).map(in_units).collect(), budget)?;
    budget.spend(work(quotient.len(), real))?;
    let weights: Vec<Complex64> = units.iter().map(|_| weight(rng).into()).collect();
    // Each unknown is read at the largest entry of the vector, which is the most accurate: the entry of the
    // monomial 1 is lost in rounding for a root far from the origin.
    let point = |(largest, monomials): (usize, Vec<Complex64>)| {
        let mut element = vec![Complex64::ZERO; monomials.len()];
        element[largest] = monomials[largest].finv();
        widened(
            (0..units.len()).map(|i| Double.dot(&quotient.multiply(i, &element), &monomials)).collect(),
            units,
        )
    };
    Ok(eigenvectors(quotient.matrix(&weights), real).into_iter().filter_map(point).collect())
}

/// Estimates from multiplication by 1/(t − σ), inverted at full precision. A few very distant roots swamp the
/// matrix of a linear form t, but are only small eigenvalues of this one.
pub(crate) fn inverted<const N: usize>(
    quotient: &Quotient<Precision<N>>,
    units: &[i64],
    rng: &mut Rng,
    budget: &mut Budget,
) -> Result<Vec<Vec<Wide<N>>>> {
    let (n, field) = (quotient.len(), quotient.field());
    budget.spend(n.saturating_pow(3).saturating_mul(field.cost()) / 2 + work(n, field.real))?;
    let weights: Vec<Wide<N>> = units.iter().map(|unit| Wide::real(weight(rng)).scaled(-unit)).collect();
    let (mut matrix, shift) = (quotient.matrix(&weights), Wide::real(weight(rng)));
    matrix.iter_mut().enumerate().for_each(|(i, row)| row[i] = row[i] - shift);
    let scales: Vec<i64> = quotient.basis().iter().map(|monomial| unit(monomial, units)).collect();
    let reach: Vec<f64> = scales.iter().map(|&scale| scale as f64).collect();
    let Some(inverse) = invert(matrix, &reach) else { return Ok(Vec::new()) };
    let mut rounded = vec![vec![Complex64::ZERO; n]; n];
    for (i, row) in inverse.rows.iter().enumerate() {
        for (&j, entry) in inverse.equations.iter().zip(row) {
            rounded[i][j] = entry.scaled(scales[j] - scales[i]).to_f64();
        }
    }
    let form = |i: usize| -> Vec<Complex64> {
        let entries = quotient.multiply(i, &quotient.one()).into_iter().zip(&scales);
        entries.map(|(entry, scale)| entry.scaled(scale - units[i]).to_f64()).collect()
    };
    let unknowns: Vec<Vec<Complex64>> = (0..units.len()).map(form).collect();
    let point = |(_, monomials): (usize, Vec<Complex64>)| {
        widened(
            unknowns.iter().map(|form| Double.dot(form, &monomials) * monomials[0].finv()).collect(),
            units,
        )
    };
    Ok(eigenvectors(rounded, field.real).into_iter().filter_map(point).collect())
}
