//! The cost of a track in coordinates Y where all its linear forms together are orthonormal. Then a feature
//! with small errors and bounded depths has a bounded Y, however weak the geometry.

use nalgebra::{DMatrix, DVector};

use crate::triangulate::cost::Cost;
use crate::triangulate::local::Fit;

/// A direction that changes the images by less than this share changes them by rounding only. For lines there
/// is one when the centres are collinear.
const NO_EFFECT: f64 = 1e-11;
/// No depth of the best feature is scaled up by more than this against the largest.
const LEAST_DEPTH: f64 = 0.1;

pub(super) struct Forms {
    /// A of each view.
    pub errors: Vec<DMatrix<f64>>,
    /// c of each view, signed so that the depths of the best feature are positive, and about 1.
    pub depths: Vec<DVector<f64>>,
    /// e of each view with the same sign; none if a direction was dropped.
    pub aheads: Vec<DVector<f64>>,
    /// Ω, for a line from which no direction was dropped.
    pub plucker: Option<DMatrix<f64>>,
    /// Whether the depths may differ in sign.
    pub any_signs: bool,
    /// X = `basis`·Y.
    basis: DMatrix<f64>,
    /// A direction of X without effect. Plücker's constraint only fixes the position along it.
    dropped: Option<DVector<f64>>,
}

impl Forms {
    /// Afterwards |Y|² = Σ (|A·Y|² / `best.cost` + (c·Y)²).
    pub fn new<const N: usize, const R: usize>(cost: &Cost<N, R>, best: &Fit<N>) -> Self {
        let largest = cost.terms.iter().map(|term| term.depth.dot(&best.x).abs()).fold(0.0, f64::max);
        let (mut errors, mut depths, mut aheads) = (Vec::new(), Vec::new(), Vec::new());
        for term in &cost.terms {
            let depth = term.depth.dot(&best.x);
            let scale = depth.abs().max(LEAST_DEPTH * largest).copysign(depth);
            errors.push(DMatrix::from_column_slice(R, N, term.errors.as_slice()) / scale);
            depths.push(DVector::from_column_slice(term.depth.as_slice()) / scale);
            aheads.push(DVector::from_column_slice(term.ahead.as_slice()) / scale);
        }
        let any_signs = Cost::<N, R>::IS_LINE;
        let plucker = any_signs.then(|| DMatrix::from_column_slice(N, N, Cost::<N, R>::plucker().as_slice()));
        Self { errors, depths, aheads, plucker, any_signs, basis: DMatrix::identity(N, N), dropped: None }
            .whitened(best.cost)
    }

    /// Gram–Schmidt on the columns of the stacked forms, the longest first.
    fn whitened(mut self, cost: f64) -> Self {
        let (size, height) = (self.basis.ncols(), self.errors[0].nrows() + 1);
        let mut stack =
            DMatrix::from_fn(height * self.errors.len(), size, |row, column| match row % height {
                0 => self.depths[row / height][column],
                at => self.errors[row / height][(at - 1, column)] / cost.sqrt(),
            });
        let (floor, mut rank) = (NO_EFFECT * stack.norm(), 0);
        while rank < size {
            let length = |column: &usize| stack.column(*column).norm();
            let pivot = (rank..size).max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or(rank);
            let length = length(&pivot);
            if length <= floor {
                break;
            }
            for matrix in [&mut stack, &mut self.basis] {
                matrix.swap_columns(rank, pivot);
                matrix.column_mut(rank).unscale_mut(length);
            }
            for column in rank + 1..size {
                let overlap = stack.column(column).dot(&stack.column(rank));
                for matrix in [&mut stack, &mut self.basis] {
                    let reduced = matrix.column(column) - matrix.column(rank) * overlap;
                    matrix.set_column(column, &reduced);
                }
            }
            rank += 1;
        }
        if rank < size {
            (self.dropped, self.plucker) = (Some(self.basis.column(rank).into_owned()), None);
            self.aheads.clear();
        }
        let basis = self.basis.columns(0, rank).into_owned();
        self.errors.iter_mut().for_each(|errors| *errors = &*errors * &basis);
        self.depths.iter_mut().chain(&mut self.aheads).for_each(|form| *form = basis.tr_mul(form));
        self.plucker = self.plucker.map(|plucker| basis.tr_mul(&(plucker * &basis)));
        Self { basis, ..self }
    }

    /// The X of a Y, and the direction in which it meets Plücker's constraint at the least cost.
    pub fn coordinates(&self, y: &DVector<f64>) -> (DVector<f64>, DVector<f64>) {
        let normal = self.plucker.as_ref().map_or_else(|| y.clone(), |plucker| plucker * y);
        (&self.basis * y, self.dropped.clone().unwrap_or_else(|| &self.basis * normal))
    }
}
