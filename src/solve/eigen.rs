//! Estimates of all roots at once, from the eigenvectors of a multiplication matrix in double precision.
//!
//! Auzinger and Stetter, "An elimination algorithm for the computation of all zeros of a system of multivariate
//! polynomial equations", 1988. At each root, the vector of the standard monomials is an eigenvector of
//! multiplication by a linear form, and a random form gives distinct roots distinct eigenvalues.

use faer::Mat;
use faer::linalg::solvers::Eigen;
use num_complex::Complex64;
use rand::RngExt;

use super::number::Double;
use crate::algebra::{Field, Quotient};
use crate::random::Rng;

/// Balancing gains little after a few sweeps, but badly graded matrices take dozens.
const MAX_SWEEPS: usize = 100;

/// The work of [`estimates`].
pub(super) fn work(roots: usize, real: bool) -> usize {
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

/// One point for each eigenvalue; for a `real` system, only one of each conjugate pair. None if the matrix is
/// outside the range of double precision.
pub(super) fn estimates(quotient: &Quotient<Double>, real: bool, rng: &mut Rng) -> Vec<Vec<Complex64>> {
    let (n, unknowns) = (quotient.len(), quotient.unknowns());
    let mut weight = |_| Complex64::from(rng.random_range(0.25..1.0) * if rng.random() { 1.0 } else { -1.0 });
    let mut matrix = quotient.matrix(&(0..unknowns).map(&mut weight).collect::<Vec<_>>());
    let diagonal = balance(&mut matrix);
    if !matrix.iter().flatten().map(Complex64::norm_sqr).sum::<f64>().is_finite() {
        return Vec::new();
    }
    let eigen = if real {
        Eigen::new_from_real(Mat::from_fn(n, n, |i, j| matrix[i][j].re).as_ref())
    } else {
        Eigen::new(Mat::from_fn(n, n, |i, j| matrix[i][j]).as_ref())
    };
    let Ok(eigen) = eigen else { return Vec::new() };

    // Each unknown is read at the largest entry of the vector, which is the most accurate: the entry of the
    // monomial 1 is lost in rounding for a root far from the origin.
    let point = |k: usize| {
        let vector = eigen.U().col(k);
        let largest =
            (0..n).max_by(|&a, &b| vector[a].l1_norm().total_cmp(&vector[b].l1_norm())).unwrap_or(0);
        let monomials: Vec<Complex64> = (0..n).map(|j| vector[j] * diagonal[j]).collect();
        let mut element = vec![Complex64::ZERO; n];
        element[largest] = monomials[largest].finv();
        (0..unknowns).map(|i| Double.dot(&quotient.multiply(i, &element), &monomials)).collect::<Vec<_>>()
    };
    let wanted = (0..n).filter(|&k| !real || eigen.S()[k].im >= 0.0);
    wanted.map(point).filter(|point| point.iter().all(|x| x.is_finite())).collect()
}
