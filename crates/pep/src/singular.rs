//! Singular and rectangular polynomials, by projection to the normal rank (Hochstenbach, Mehl and
//! Plestenjak, 2023 and 2024).
//!
//! For random U and V with as many columns as the normal rank, UᴴP(λ)V is regular. It has every eigenvalue of
//! P, and others that depend on U and V. A true one has vectors that P itself annihilates on both sides, and
//! comes back under a second projection.

use faer::{Mat, c64};

use super::dense::{Number, random_basis, svd, to_complex};
use super::measure::{Eigentriple, Evaluator, add_multiple, inner};
use super::polish::GOOD;
use super::scale::Scaling;
use super::structure::Structure;
use super::{Options, regular};
use crate::Result;
use crate::random::{Rng, seeded};

/// How far beyond the precision of the data the residual of a true eigenvalue may be, since a projection can
/// be ill-conditioned. A false one has a residual of order 1 unless it falls beside a multiple true one.
const RESIDUAL_SLACK: f64 = 1e6;

/// The same for the distance between its two estimates, as a multiple of their error bounds.
const DISTANCE_SLACK: f64 = 1e3;

/// The same for the residual after refinement, which no longer depends on the projection.
const REFINED_SLACK: f64 = 2e3;

/// Steps of Newton's method on the r-th singular value.
const REFINEMENTS: usize = 3;

/// A regular polynomial UᴴP(λ)V, with U and V; one that is not needed is the identity.
pub(super) struct Projection<T> {
    pub coefficients: Vec<Mat<T>>,
    bases: [Mat<c64>; 2],
}

impl<T: Number> Projection<T> {
    pub fn new(coefficients: &[Mat<T>], rank: usize, rng: &mut Rng) -> Self {
        let (rows, columns) = coefficients[0].shape();
        let [u, v]: [Mat<T>; 2] =
            [rows, columns].map(|n| if n == rank { Mat::identity(n, n) } else { random_basis(n, rank, rng) });
        let coefficients = coefficients.iter().map(|a| u.adjoint() * a * &v).collect();
        Self { coefficients, bases: [v, u].map(|basis| to_complex(basis.as_ref())) }
    }

    /// Its eigenvalues, with the vectors and the fit that they have in P.
    fn triples(
        &self,
        whole: &Evaluator,
        structure: &Structure,
        options: &Options,
    ) -> Result<Vec<Eigentriple>> {
        let found =
            regular::triples(&self.coefficients, &Evaluator::new(&self.coefficients)?, structure, options)?;
        let lift = |triple: &Eigentriple| {
            let vectors = [&triple.right, &triple.left];
            let lifted = |side: usize| &self.bases[side] * faer::ColRef::from_slice(vectors[side]);
            triple.with(triple.value, [0, 1].map(|side| lifted(side).iter().copied().collect()))
        };
        let mut lifted = whole.measured(found.iter().map(lift).collect());
        lifted.iter_mut().zip(found).for_each(|(new, old)| new.fit.condition = old.fit.condition);
        Ok(lifted)
    }
}

/// The true finite eigenvalues with their vectors, measured.
pub(super) fn triples<T: Number>(
    coefficients: &[Mat<T>],
    evaluator: &Evaluator,
    structure: &Structure,
    options: &Options,
) -> Result<Vec<Eigentriple>> {
    let scaling = Scaling::central(coefficients, options.balances());
    let scaled = scaling.apply(coefficients);
    let (balanced, rng) = (Evaluator::new(&scaled)?, &mut seeded(options.seed));
    let precision = options.tolerance.max(f64::EPSILON);
    let mut candidates = || -> Result<Vec<Eigentriple>> {
        let mut all = Projection::new(&scaled, structure.rank, rng).triples(&balanced, structure, options)?;
        all.retain(|triple| triple.fit.normwise() <= (RESIDUAL_SLACK * precision).min(precision.sqrt()));
        Ok(all)
    };
    let first = candidates()?;
    let second =
        if first.iter().all(|triple| triple.value == c64::ZERO) { first.clone() } else { candidates()? };
    let radius =
        |triple: &Eigentriple| DISTANCE_SLACK * precision * triple.fit.condition.max(1.0) * triple.modulus();
    let mut true_ones = Vec::new();
    for triple in first {
        let agrees =
            |other: &Eigentriple| (other.value - triple.value).norm() <= radius(&triple) + radius(other);
        if triple.value == c64::ZERO || second.iter().any(agrees) {
            let refined = refine(&balanced, triple.clone(), structure.rank, radius(&triple));
            if refined.fit.normwise() <= REFINED_SLACK * precision || triple.value == c64::ZERO {
                true_ones.push(refined);
            }
        }
    }
    let unscale =
        |t: &Eigentriple| t.with(scaling.value(t.value), [scaling.right(&t.right), scaling.left(&t.left)]);
    let unscaled = evaluator.measured(true_ones.iter().map(unscale).collect());
    let finish = |(new, old): (Eigentriple, &Eigentriple)| {
        let mut new = refine(evaluator, new, structure.rank, 0.0);
        let copies =
            true_ones.iter().filter(|other| (other.value - old.value).norm() <= GOOD * old.modulus());
        if copies.count() > 1 {
            // The vectors of a repeated eigenvalue are not paired up, so only the joint condition has a meaning.
            new.fit.condition = old.fit.condition;
        }
        new
    };
    Ok(unscaled.into_iter().zip(&true_ones).map(finish).collect())
}

/// Moves the eigenvalue, by at most `reach`, to where σ_rank(P(λ)) vanishes, and its vectors into the null
/// spaces there.
fn refine(evaluator: &Evaluator, mut best: Eigentriple, rank: usize, reach: f64) -> Eigentriple {
    let (start, mut value) = (best.value, best.value);
    for _ in 0..REFINEMENTS {
        if best.fit.normwise() <= GOOD {
            break;
        }
        let [matrix, derivative] = evaluator.at(value).0;
        let Ok(svd) = svd(matrix.as_ref()) else { break };
        let into_null_space = |(vector, basis): (&Vec<c64>, &Mat<c64>)| {
            let mut part = vec![c64::ZERO; vector.len()];
            for direction in (rank - 1..basis.ncols()).map(|j| basis.col_as_slice(j)) {
                add_multiple(&mut part, inner(direction, vector), direction);
            }
            part
        };
        let vectors = [(&best.right, &svd.v), (&best.left, &svd.u)].map(into_null_space);
        let mut candidate = [best.with(value, vectors)];
        evaluator.measure(&mut candidate);
        let [candidate] = candidate;
        let slope = svd.u.col(rank - 1).adjoint() * (derivative * svd.v.col(rank - 1));
        let next = candidate.value - candidate.value * c64::from(svd.values[rank - 1]).fdiv(slope);
        if candidate.fit.normwise() < best.fit.normwise() {
            best = candidate;
        }
        if !next.is_finite() || next == value || (next - start).norm() > reach {
            break;
        }
        value = if best.of_real && !best.paired { next.re.into() } else { next };
    }
    best
}
