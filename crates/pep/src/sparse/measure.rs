//! Backward errors and condition numbers on sparse coefficients, and inverse iteration where those are poor.

use faer::{Mat, c64};

use super::factor::Pattern;
use super::matrix::Compressed;
use super::{length, random_vector};
use crate::Result;
use crate::dense::singular_values;
use crate::interrupt::checkpoint;
use crate::measure::{Eigentriple, add_multiple, inner};
use crate::multiple::{SAME_VALUE, gram_schmidt};
use crate::random::seeded;

/// The backward error that is not worth a factorisation of its own.
pub(super) const GOOD: f64 = 1e-13;

/// The relative shifts from an eigenvalue at which P is factorised, until it is not exactly singular.
const NUDGES: [f64; 2] = [0.0, 8.0 * f64::EPSILON];

pub(super) struct Polynomial<'a> {
    pub coefficients: Vec<&'a Compressed<c64>>,
    pub norms: Vec<f64>,
    pub pattern: Pattern,
}

fn worst(copies: &[Eigentriple]) -> f64 {
    copies.iter().map(|copy| copy.fit.normwise()).fold(0.0, f64::max)
}

impl Polynomial<'_> {
    /// P(λ)x, and λP′(λ)x or at zero P′(0)x, or the same for the adjoint. Both are divided by Σ|λ|ᵏ‖Aₖ‖.
    fn apply(&self, adjoint: bool, value: c64, x: &[c64]) -> [Vec<c64>; 2] {
        checkpoint();
        let (mut sums, value) =
            ([(); 2].map(|()| vec![c64::ZERO; x.len()]), if adjoint { value.conj() } else { value });
        let scale: f64 = (0..).zip(&self.norms).map(|(k, norm)| value.norm().powi(k) * norm).sum();
        for (k, a) in (0..).zip(&self.coefficients) {
            let (mut product, weight) =
                (vec![c64::ZERO; x.len()], value.powi(k) / scale.max(f64::MIN_POSITIVE));
            a.add_product(adjoint, x, &mut product);
            let slope =
                if value == c64::ZERO && k == 1 { (1.0 / scale).into() } else { weight * f64::from(k) };
            sums.iter_mut()
                .zip([weight, slope])
                .for_each(|(sum, factor)| add_multiple(sum, factor, &product));
        }
        sums
    }

    /// Fills in the fit of the copies of one eigenvalue. They share a condition number if their vectors are orthonormal.
    pub fn measured(&self, mut copies: Vec<Eigentriple>) -> Vec<Eigentriple> {
        let mut slopes = Mat::zeros(copies.len(), copies.len());
        for j in 0..copies.len() {
            let [residual, slope] = self.apply(false, copies[j].value, &copies[j].right);
            (0..copies.len()).for_each(|i| slopes[(i, j)] = inner(&copies[i].left, &slope));
            let Eigentriple { value, left, fit, .. } = &mut copies[j];
            let size = |vector: &[c64]| {
                Some(length(vector)).filter(|size| size.is_finite()).unwrap_or(f64::INFINITY)
            };
            (fit.right, fit.left) = (size(&residual), size(&self.apply(true, *value, left)[0]));
            fit.improved = *value - *value * inner(left, &residual).fdiv(slopes[(j, j)]);
        }
        let least = singular_values(slopes.as_ref()).map_or(0.0, |values| values[values.len() - 1]);
        copies.iter_mut().for_each(|copy| copy.fit.condition = 1.0 / least);
        copies
    }

    /// The copies with the vectors of a step of inverse iteration on each side; `None` if P cannot be factorised there.
    fn inverse_iteration(&self, copies: &[Eigentriple]) -> Result<Option<Vec<Eigentriple>>> {
        let (first, rng) = (&copies[0], &mut seeded(0));
        let value =
            if first.fit.left <= GOOD.sqrt() && copies.len() == 1 { first.fit.improved } else { first.value };
        for nudge in NUDGES {
            let Some(factors) = self.pattern.factor(&self.coefficients, value * (1.0 + nudge))? else {
                break;
            };
            let solved = |adjoint: bool, mut vectors: Vec<Vec<c64>>| {
                vectors.iter_mut().for_each(|vector| factors.solve(adjoint, vector));
                gram_schmidt(vectors)
            };
            // Random vectors have a share in every copy, also where those found are nearly parallel.
            let random = copies.iter().map(|_| random_vector(first.right.len(), rng)).collect();
            let left = solved(true, solved(false, random));
            let vectors = solved(false, left.clone()).into_iter().zip(left);
            let new = self.measured(vectors.map(|(x, y)| first.with(value, [x, y])).collect());
            if new.iter().all(|copy| copy.fit.normwise().is_finite()) {
                return Ok(Some(new));
            }
        }
        Ok(None)
    }

    /// The triples measured, the copies of a repeated eigenvalue with orthonormal vectors, and the poor ones refined.
    pub fn finish(&self, mut open: Vec<Eigentriple>) -> Result<Vec<Eigentriple>> {
        let mut done = Vec::new();
        while let Some(first) = open.pop() {
            let same = |other: &mut Eigentriple| {
                other.paired == first.paired
                    && (other.value - first.value).norm() <= SAME_VALUE * first.value.norm()
            };
            let mut copies: Vec<Eigentriple> = open.extract_if(.., same).collect();
            copies.push(first);
            let mut best = self.measured(copies);
            if best.len() > 1 {
                let (right, left) = best.iter().map(|copy| (copy.right.clone(), copy.left.clone())).unzip();
                let [right, left] = [right, left].map(gram_schmidt);
                let new = self.measured(
                    best.iter()
                        .zip(right.into_iter().zip(left))
                        .map(|(old, (x, y))| old.with(old.value, [x, y]))
                        .collect(),
                );
                best = if worst(&new) <= GOOD { new } else { self.refined(best, GOOD)? };
            }
            for _ in 0..2 {
                if worst(&best) > GOOD {
                    best = self.refined(best, 0.0)?;
                }
            }
            done.append(&mut best);
        }
        Ok(done)
    }

    /// The copies after inverse iteration, if that improves them or leaves them within `allowed`.
    fn refined(&self, copies: Vec<Eigentriple>, allowed: f64) -> Result<Vec<Eigentriple>> {
        Ok(self
            .inverse_iteration(&copies)?
            .filter(|new| worst(new) < worst(&copies).max(allowed))
            .unwrap_or(copies))
    }
}
