//! Levenberg–Marquardt for a few parameters and many residuals, with robust losses by reweighting
//! (Triggs and others, Bundle Adjustment: A Modern Synthesis, 2000).

use nalgebra::{SMatrix, SVector};

use super::columns::{Columns, total};
use crate::interrupt::checkpoint;
use crate::kernel::lane::{InstructionSet, Lane, MAX_WIDTH, Task, dispatch};
use crate::statistics::Loss;

/// The damping of the first step, relative to the diagonal: starts are close, so nearly Gauss–Newton.
const FIRST_DAMPING: f64 = 1e-6;
/// A step damped this much that still fails means that the cost is at its floor.
const MAX_DAMPING: f64 = 1e4;
/// Added to the diagonal, relative to its largest entry, so that a parameter without effect stays put.
const DIAGONAL_FLOOR: f64 = 1e-18;
/// Blocks whose Cauchy factors are multiplied before one logarithm is taken. Each is at most 226, given
/// `Loss::LEAST_SCALE`, so that 128 of them cannot overflow.
const BLOCKS_PER_LOGARITHM: usize = 16;

/// The `R` residuals of a row of `D` numbers at one value of `N` parameters.
pub(crate) trait Residuals<const D: usize, const R: usize, const N: usize> {
    /// The residuals and the gradient of each. NaN marks an outlier. Mark it `#[inline(always)]`.
    fn at<L: Lane>(&self, row: &[L; D]) -> ([L; R], [[L; N]; R]);
}

/// The cost near a point, as cost + 2·gradientᵀδ + δᵀ·matrix·δ.
#[derive(Clone, Debug)]
pub(crate) struct Quadratic<const N: usize> {
    pub(crate) cost: f64,
    /// JᵀWr.
    pub(crate) gradient: SVector<f64, N>,
    /// JᵀWJ.
    pub(crate) matrix: SMatrix<f64, N, N>,
}

impl<const N: usize> Quadratic<N> {
    /// Sums the loss of every row, in lanes.
    pub(crate) fn of<const D: usize, const R: usize>(
        residuals: &impl Residuals<D, R, N>,
        data: &Columns<D>,
        loss: Loss,
    ) -> Self {
        dispatch(InstructionSet::widest(), Sum { residuals, data, loss })
    }
}

struct Sum<'a, T, const D: usize, const R: usize, const N: usize> {
    residuals: &'a T,
    data: &'a Columns<D>,
    loss: Loss,
}

impl<T: Residuals<D, R, N>, const D: usize, const R: usize, const N: usize> Task for Sum<'_, T, D, R, N> {
    type Output = Quadratic<N>;

    #[inline(always)]
    fn run<L: Lane>(self) -> Quadratic<N> {
        let (cutoff, inverse_scale) = (self.loss.cutoff().powi(2), self.loss.scale().powi(-2));
        let (mut matrix, mut gradient) = ([[L::zero(); N]; N], [L::zero(); N]);
        let (mut squares, mut logarithms, mut inside) = (L::zero(), 0.0, L::zero());
        for blocks in self.data.blocks().chunks(BLOCKS_PER_LOGARITHM) {
            let mut product = L::one();
            for block in blocks {
                for part in 0..MAX_WIDTH / L::WIDTH {
                    let (residuals, jacobian) = self.residuals.at(&block.load::<L>(part));
                    let mut square = L::zero();
                    for r in residuals {
                        square = r.mul_plus(r, square);
                    }
                    let counts = square.lt(L::splat(cutoff));
                    let square = L::select(counts, square, L::zero());
                    let factor = square.mul_plus(L::splat(inverse_scale), L::one());
                    let weight = L::one() / factor;
                    inside = inside + L::select(counts, L::one(), L::zero());
                    (squares, product) = (squares + square, product * factor);
                    for k in 0..R {
                        let residual = L::select(counts, residuals[k], L::zero());
                        let mut row = [L::zero(); N];
                        for i in 0..N {
                            row[i] = L::select(counts, jacobian[k][i], L::zero());
                            let weighted = row[i] * weight;
                            gradient[i] = weighted.mul_plus(residual, gradient[i]);
                            for j in 0..i + 1 {
                                matrix[i][j] = weighted.mul_plus(row[j], matrix[i][j]);
                            }
                        }
                    }
                }
            }
            if inverse_scale > 0.0 {
                let mut all = 1.0;
                for factor in &product.to_array()[..L::WIDTH] {
                    all *= factor;
                }
                logarithms += f64::ln(all);
            }
        }
        let outside = self.data.len() as f64 - total(inside);
        let cost = if inverse_scale > 0.0 { logarithms / inverse_scale } else { total(squares) }
            + if outside > 0.0 { outside * self.loss.of(f64::INFINITY) } else { 0.0 };
        let mut sum = Quadratic { cost, gradient: SVector::zeros(), matrix: SMatrix::zeros() };
        for i in 0..N {
            sum.gradient[i] = total(gradient[i]);
            for j in 0..i + 1 {
                sum.matrix[(i, j)] = total(matrix[i][j]);
                sum.matrix[(j, i)] = sum.matrix[(i, j)];
            }
        }
        sum
    }
}

/// When to stop.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Termination {
    /// The most steps that are tried.
    pub(crate) steps: usize,
    /// A step that promises less than this share of the cost is not tried.
    pub(crate) tolerance: f64,
}

impl Termination {
    /// Enough to tell one hypothesis from another.
    pub(crate) const ROUGH: Self = Self { steps: 12, tolerance: 1e-5 };
    /// For a result.
    pub(crate) const FINE: Self = Self { steps: 100, tolerance: 1e-11 };
}

/// Descends from `start`, where `moved` applies a step in the local parameters that `quadratic` uses.
/// Returns the last point and the quadratic there.
pub(crate) fn minimise<P, const N: usize>(
    start: P,
    termination: Termination,
    quadratic: impl Fn(&P) -> Quadratic<N>,
    moved: impl Fn(&P, &SVector<f64, N>) -> P,
) -> (P, Quadratic<N>) {
    let mut here = quadratic(&start);
    let mut point = start;
    let mut damping = FIRST_DAMPING;
    for _ in 0..termination.steps {
        checkpoint();
        let floor = DIAGONAL_FLOOR * here.matrix.diagonal().max();
        let mut damped = here.matrix;
        for i in 0..N {
            damped[(i, i)] += damping * damped[(i, i)] + floor;
        }
        if let Some(factor) = damped.cholesky() {
            let step = -factor.solve(&here.gradient);
            if -step.dot(&here.gradient) <= termination.tolerance * here.cost {
                break;
            }
            let next = moved(&point, &step);
            let there = quadratic(&next);
            if there.cost < here.cost {
                (point, here, damping) = (next, there, damping / 10.0);
                continue;
            }
        }
        damping = (damping * 30.0).max(FIRST_DAMPING);
        if damping > MAX_DAMPING {
            break;
        }
    }
    (point, here)
}
