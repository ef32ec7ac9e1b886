//! The Krylov–Schur method (Stewart, 2001) on the companion matrix of a shifted and inverted polynomial.
//!
//! With λ = σ + γ/θ, the eigenvalues nearest the shift σ are the θ of largest modulus, with the vectors (x, x/θ, …). All
//! blocks of all basis vectors lie in the span of one orthonormal Q, which halves the memory and the work for a quadratic
//! (Kressner and Roman, 2014).
//!
//! A Krylov space has only one vector of each eigenspace. So what has converged is locked, and the search starts again from
//! a random vector, until that finds nothing nearer.

use faer::{Mat, c64};

use super::basis::{combine, orthogonalise, padded, rotate};
use super::factor::Factors;
use super::matrix::Compressed;
use super::random_vector;
use super::ritz::Ritz;
use crate::dense::{Number, eigen, pairing, svd, unpacked};
use crate::random::Rng;
use crate::{Error, Result};

/// The residual of a converged Ritz vector, relative to its value.
const CONVERGED: f64 = 1e-13;

/// The same for an estimate, which only places the next shift.
const ESTIMATED: f64 = 0.1;

/// The search for further eigenvalues ends when its best candidate has a residual this far below its gap to those found.
/// A copy of one of them could then have only so much of a share in it.
const CLEAR: f64 = 0.01;

/// The share by which the sum of the distances must fall for a nearer eigenvalue to have been found.
const NEARER: f64 = 1e-12;

/// The fewest steps of a search for further eigenvalues.
const LEAST_SEARCH: usize = 8;

/// Steps between two looks at the Ritz values, at least.
const INTERVAL: usize = 2;

/// The most steps, and the most work as steps times the entries of the basis: a minute or two.
const MAX_STEPS: usize = 50_000;
const MAX_WORK: usize = 30_000_000_000;

/// The companion matrix, or that of the adjoint polynomial.
pub(super) struct Operator<'a, T> {
    pub coefficients: &'a [&'a Compressed<T>],
    pub factors: &'a Factors<T>,
    /// σ, which is conjugated already for the adjoint.
    pub shift: T,
    /// γ.
    pub unit: f64,
    pub adjoint: bool,
}

impl<T: Number> Operator<'_, T> {
    pub fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// Entry (k − 1, j − 1) is the weight of Aⱼ in the coefficient of θ⁻ᵏ in P(σ + γ/θ).
    pub fn weights(&self) -> Mat<T> {
        let (mut weights, mut row) = (Mat::zeros(self.degree(), self.degree()), vec![T::from(1.0)]);
        for j in 0..self.degree() {
            row.push(0.0.into());
            (1..row.len()).rev().for_each(|k| row[k] = row[k] * self.shift + row[k - 1].times(self.unit));
            row[0] *= self.shift;
            (0..=j).for_each(|k| weights[(k, j)] = row[k + 1]);
        }
        weights
    }

    /// P(σ)⁻¹·Σ Aⱼzⱼ for z₁, z₂, …, with as many zeros after it as they have.
    pub fn solve(&self, z: &[Vec<T>]) -> Vec<T> {
        let mut sum = vec![T::from(0.0); z[0].len()];
        self.coefficients[1..].iter().zip(z).for_each(|(a, z)| a.add_product(self.adjoint, z, &mut sum));
        self.factors.solve(self.adjoint, &mut sum[..self.order()]);
        sum
    }

    fn order(&self) -> usize {
        self.coefficients[0].height
    }

    fn value(&self, theta: c64) -> c64 {
        Into::<c64>::into(self.shift) + c64::from(self.unit).fdiv(theta)
    }
}

/// C·V = V·H + v·bᵀ, where [V, v] has the blocks Q·U and the row b is below H.
struct Decomposition<'a, T> {
    operator: &'a Operator<'a, T>,
    weights: Mat<T>,
    q: Mat<T>,
    /// The columns of Q in use.
    rank: usize,
    /// Each block has as many rows as Q has room for columns.
    u: Mat<T>,
    h: Mat<T>,
    /// The columns of V.
    size: usize,
    rng: &'a mut Rng,
}

impl<T: Number> Decomposition<'_, T> {
    /// The coordinates of a vector in Q, which gains a column if it needs one.
    fn absorb(&mut self, mut vector: Vec<T>) -> Vec<T> {
        let (shares, rest) = orthogonalise(&self.q, self.rank, &mut vector);
        let mut coordinates = vec![T::from(0.0); self.u.nrows()];
        coordinates[..self.rank].copy_from_slice(&shares);
        if rest > 0.0 {
            self.q.col_as_slice_mut(self.rank).copy_from_slice(&vector);
            coordinates[self.rank] = rest.into();
            self.rank += 1;
        }
        coordinates
    }

    /// Makes v a random vector.
    fn inject(&mut self) {
        let mut random = random_vector(self.operator.order(), self.rng);
        random.resize(self.q.nrows(), 0.0.into());
        let mut coordinates = self.absorb(random);
        orthogonalise(&self.u, self.size, &mut coordinates);
        self.u.col_as_slice_mut(self.size).copy_from_slice(&coordinates);
    }

    /// The blocks of one basis vector as columns, in the coordinates of Q.
    fn blocks(&self, column: usize) -> Mat<T> {
        Mat::from_fn(self.rank, self.operator.degree(), |i, k| self.u[(k * self.q.ncols() + i, column)])
    }

    fn is_full(&self) -> bool {
        self.size == self.h.ncols() || self.rank + 2 > self.q.ncols()
    }

    /// One step of Arnoldi's method.
    fn expand(&mut self) {
        let (room, j) = (self.q.ncols(), self.size);
        let z = combine(&self.q, (-self.blocks(j) * &self.weights).as_ref());
        let mut next = self.absorb(self.operator.solve(&z));
        next[room..].copy_from_slice(&self.u.col_as_slice(j)[..self.u.nrows() - room]);
        let (shares, rest) = orthogonalise(&self.u, j + 1, &mut next);
        self.h.col_as_slice_mut(j)[..=j].copy_from_slice(&shares);
        (self.h[(j + 1, j)], self.size) = (rest.into(), j + 1);
        self.u.col_as_slice_mut(j + 1).copy_from_slice(&next);
        if rest == 0.0 {
            self.inject();
        }
    }

    /// Keeps the invariant subspace of H with this orthonormal basis. If it is to be `locked`, its residual is dropped.
    fn truncate(&mut self, y: &Mat<T>, locked: bool) -> Result<()> {
        let ((size, kept), degree, room) = (y.shape(), self.operator.degree(), self.q.ncols());
        let (moved, vectors) = (self.h.get(..size + 1, ..size) * y, self.u.get(.., ..size) * y);
        self.h.fill(0.0.into());
        self.h.get_mut(..kept, ..kept).copy_from(y.adjoint() * moved.get(..size, ..));
        let last = self.u.col(size).to_owned();
        self.u.fill(0.0.into());
        self.u.get_mut(.., ..kept).copy_from(vectors);
        if !locked {
            self.h.get_mut(kept..kept + 1, ..kept).copy_from(moved.get(size.., ..));
            self.u.col_mut(kept).copy_from(last);
        }
        let blocks =
            Mat::from_fn(self.rank, (kept + 1) * degree, |i, j| self.u[(j % degree * room + i, j / degree)]);
        let factors = svd(blocks.as_ref())?;
        let rank =
            factors.values.iter().take(kept + 2 * degree).take_while(|&&value| value > f64::EPSILON).count();
        let turn = factors.u.get(.., ..rank);
        rotate(&mut self.q, turn);
        let blocks = turn.adjoint() * blocks;
        self.u.fill(0.0.into());
        (0..blocks.ncols()).for_each(|j| {
            (0..rank).for_each(|i| self.u[(j % degree * room + i, j / degree)] = blocks[(i, j)])
        });
        (self.rank, self.size) = (rank, kept);
        Ok(())
    }

    /// The eigenvalues of H as values of λ, each with its x and with whether it stands for its conjugate as well.
    fn eigenpairs(&self) -> Option<Vec<(c64, Vec<c64>, bool)>> {
        let (thetas, vectors) = eigen(self.h.get(..self.size, ..self.size))?;
        let (pairing, room) = (pairing::<T>(&thetas), self.q.ncols());
        let blocks = self.u.get(.., ..self.size) * vectors;
        // The larger end of an eigenvector is the more accurate.
        let top = |j: usize| if thetas[j].norm() >= 1.0 { 0 } else { blocks.nrows() - room };
        let x = self.q.get(..self.operator.order(), ..self.rank)
            * Mat::from_fn(self.rank, self.size, |i, j| blocks[(top(j) + i, j)]);
        let x = unpacked(x.as_ref(), &pairing);
        let pair = |j: usize| (self.operator.value(thetas[j]), x.col_as_slice(j).to_vec(), pairing[j] != 0);
        Some((0..self.size).filter(|&j| pairing[j] >= 0).map(pair).collect())
    }
}

/// The dimension of the Krylov space in which `count` eigenvalues are sought.
pub(super) fn dimension(count: usize) -> usize {
    2 * count + 14
}

/// The `count` eigenvalues nearest `target`, or one more for the sake of a conjugate pair, as
/// [`Decomposition::eigenpairs`] gives them. Unless it is `thorough`, copies of a repeated one may be missing.
///
/// If their distances from the shift differ by more than the factor `most_spread`, they are only estimates.
pub(super) fn nearest<T: Number>(
    operator: &Operator<T>,
    (target, count): (c64, usize),
    (thorough, most_spread): (bool, f64),
    rng: &mut Rng,
) -> Result<Vec<(c64, Vec<c64>, bool)>> {
    let (n, degree, most) = (padded(operator.order()), operator.degree(), dimension(count));
    let room = padded(most + 2 * degree + 2);
    let (q, u, h) = (Mat::zeros(n, room), Mat::zeros(room * degree, most + 1), Mat::zeros(most + 1, most));
    let mut krylov = Decomposition { operator, weights: operator.weights(), q, rank: 0, u, h, size: 0, rng };
    let distance = |theta: c64| {
        Some((operator.value(theta) - target).norm()).filter(|d| d.is_finite()).unwrap_or(f64::MAX)
    };
    let (mut locked, mut due, mut best) = (None::<(usize, f64)>, count + INTERVAL, target);
    krylov.inject();
    for step in 1..=MAX_STEPS.min(MAX_WORK / (n * room)).max(10 * most) {
        krylov.expand();
        if !krylov.h.is_all_finite() {
            break;
        } else if step < due && !krylov.is_full() || krylov.size <= count {
            continue;
        }
        due = step + INTERVAL.max(count / 5);
        let ritz = Ritz::new(krylov.h.get(..krylov.size + 1, ..krylov.size), &distance)?;
        let floor = f64::EPSILON * ritz.values.iter().fold(0.0, |most, theta| theta.norm().max(most));
        let is_within = |i: usize, slack: f64| {
            ritz.residuals[i] <= (CONVERGED * ritz.values[i].norm()).max(floor).max(slack)
        };
        let moduli = || ritz.values[..count].iter().map(|theta| theta.norm());
        let is_spread = moduli().fold(0.0, f64::max) > most_spread * moduli().fold(f64::MAX, f64::min);
        let slack = |i: usize| if is_spread { ESTIMATED * ritz.values[i].norm() } else { 0.0 };
        let wanted = ritz.basis::<T>(count)?.filter(|y| (0..y.ncols()).all(|i| is_within(i, slack(i))));
        best = operator.value(ritz.values[0]);
        if let Some(y) = wanted {
            let total: f64 = ritz.values[..count].iter().map(|&theta| distance(theta)).sum();
            let nearness = |i: usize| operator.unit / distance(ritz.values[i]);
            let is_new = locked.is_none_or(|(_, before)| total < before * (1.0 - NEARER));
            let next = locked.map_or(0, |(size, _)| size.max(y.ncols())).min(krylov.size - 1);
            // A further copy of the last one wanted would change nothing.
            let nearer = (0..count).rfind(|&i| nearness(i) * (1.0 - NEARER) > nearness(count - 1));
            if is_new
                || is_spread
                || is_within(next, CLEAR * (nearness(nearer.unwrap_or(0)) - nearness(next)))
            {
                krylov.truncate(&y, true)?;
                if is_spread || !(is_new && thorough && nearer.is_some()) {
                    return krylov
                        .eigenpairs()
                        .ok_or_else(|| Error::undetermined("the QR iteration did not converge"));
                }
                krylov.inject();
                (locked, due) = (Some((y.ncols(), total)), step + LEAST_SEARCH);
                continue;
            }
        }
        if krylov.is_full() {
            let Some(y) = ritz.basis::<T>((count + krylov.size) / 2 - 1)?.filter(|y| y.ncols() < krylov.size)
            else {
                break;
            };
            krylov.truncate(&y, false)?;
        }
    }
    let (re, im) = (best.re, best.im);
    Err(Error::undetermined(
        "the Krylov iteration did not converge: too many eigenvalues are almost equally far from the target",
    )
    .with_help(format!("the nearest are about {re:.6e}{im:+.6e}i; take a target close to that")))
}
