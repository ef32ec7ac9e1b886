//! Refinement of eigenvalues and vectors on the polynomial itself, by two-sided Rayleigh quotient iteration
//! (Lancaster, 1961).
//!
//! An eigenvalue may move only within a disc that meets no other's, so that two never merge into one.

use faer::linalg::solvers::Solve;
use faer::{Mat, c64};

use super::dense::{exponent, largest, shifted};
use super::measure::{Eigentriple, Evaluator};
use crate::interrupt::checkpoint;

/// The backward error that needs no factorisation to improve on it.
pub(super) const GOOD: f64 = 2e-14;

/// Up to this size a factorisation costs so little that the aim is a few roundings instead.
const SMALL: usize = 16;
const GOOD_IF_SMALL: f64 = 2.0 * f64::EPSILON;

/// Below this entrywise error one Newton step is exact to rounding without new vectors: its own error is
/// about the square.
const NEARLY_CONVERGED: f64 = 1e-9;

/// Convergence is at least quadratic, so an eigenvalue that needs more steps was not near.
const MAX_STEPS: usize = 5;

/// An eigenvalue may move by this share of the distance to its nearest neighbour.
const REACH: f64 = 0.4;

/// A shift of a few roundings, to step off an eigenvalue at which P(λ) is exactly singular.
const NUDGE: f64 = 4.0 * f64::EPSILON;

/// Improves the measured `triples` of a square polynomial, as far as the `factorisations` left allow.
pub(super) fn polish(evaluator: &Evaluator, triples: &mut [Eigentriple], factorisations: &mut usize) {
    let reaches: Vec<f64> = (0..triples.len()).map(|index| REACH * gap(triples, index)).collect();
    let goal = if evaluator.shape.0 <= SMALL { GOOD_IF_SMALL } else { GOOD };
    let stepped = triples.iter().map(|old| old.with(old.fit.improved, [old.right.clone(), old.left.clone()]));
    let stepped = evaluator.measured(stepped.collect());
    for ((triple, new), reach) in triples.iter_mut().zip(stepped).zip(reaches) {
        let start = triple.value;
        let allowed = |value: c64| (value - start).norm() <= reach;
        let harmless = new.fit.normwise() <= triple.fit.normwise().max(goal);
        if triple.fit.entrywise <= NEARLY_CONVERGED && allowed(new.value) && harmless {
            *triple = new;
        }
        // The vectors of a repeated eigenvalue drift together under iteration, so it needs a better reason.
        let goal = if reach <= NEARLY_CONVERGED * triple.modulus() { GOOD } else { goal };
        let mut current = triple.clone();
        for _ in 0..MAX_STEPS {
            checkpoint();
            if triple.fit.defect() <= goal || !current.value.is_finite() || *factorisations == 0 {
                break;
            }
            *factorisations -= 1;
            let [newton, singular] = inverse_iteration(evaluator, &current);
            for candidate in [&newton, &singular] {
                if candidate.fit.defect() < triple.fit.defect() {
                    *triple = candidate.clone();
                }
            }
            if !allowed(newton.fit.improved) || newton.fit.improved == current.value {
                break;
            }
            current = newton.with(newton.fit.improved, [newton.right.clone(), newton.left.clone()]);
        }
    }
}

/// The distance from one eigenvalue to the nearest other, or to zero, which may have been deflated.
fn gap(triples: &[Eigentriple], index: usize) -> f64 {
    let own = &triples[index];
    let others =
        triples.iter().enumerate().filter(|(other, _)| *other != index).map(|(_, other)| other.value);
    let neighbours = others.chain(own.paired.then(|| own.value.conj())).chain([c64::ZERO]);
    let distance = |other: c64| own.value - other;
    // The cheap bound spares most of the square roots.
    let nearer = |least: f64, d: c64| {
        if d.re.abs() < least && d.im.abs() < least { least.min(d.norm()) } else { least }
    };
    neighbours.map(distance).fold(f64::INFINITY, nearer)
}

/// New vectors at the same λ, in two ways. P⁻¹P′x leads on to the eigenvalue, whatever the scaling. P⁻¹y is
/// the vector of least residual, which differs from it when the eigenvalue is ill-conditioned.
fn inverse_iteration(evaluator: &Evaluator, triple: &Eigentriple) -> [Eigentriple; 2] {
    let ([mut matrix, derivative], _) = evaluator.at(triple.value);
    let n = matrix.nrows();
    let column = |vector: &[c64]| Mat::from_fn(n, 1, |i, _| vector[i]);
    let (x, y) = (column(&triple.right), column(&triple.left));
    let (towards_x, towards_y) = (&derivative * &x, derivative.adjoint() * &y);
    // Rows are equilibrated for the sake of the pivoting.
    let row_size = |i: usize| largest(matrix.get(i..i + 1, ..)).max(largest(derivative.get(i..i + 1, ..)));
    let powers: Vec<i32> = (0..n).map(|i| -exponent(row_size(i))).collect();
    let by_rows = |m: &Mat<c64>| Mat::from_fn(n, m.ncols(), |i, j| shifted(m[(i, j)], powers[i]));
    let beside = |first: &Mat<c64>, second: &Mat<c64>| Mat::from_fn(n, 2, |i, j| [first, second][j][(i, 0)]);
    let solve = |matrix: &Mat<c64>| {
        let lu = by_rows(matrix).partial_piv_lu();
        [lu.solve(by_rows(&beside(&towards_x, &y))), by_rows(&lu.solve_adjoint(beside(&towards_y, &x)))]
    };
    let mut solutions = solve(&matrix);
    if !solutions.iter().all(|solution| solution.is_all_finite()) {
        matrix += &derivative * faer::Scale(c64::new(NUDGE, NUDGE));
        solutions = solve(&matrix);
    }
    let vectors = |j: usize| solutions.each_ref().map(|solution| solution.col_as_slice(j).to_vec());
    let mut candidates = [0, 1].map(|j| triple.with(triple.value, vectors(j)));
    evaluator.measure(&mut candidates);
    candidates
}
