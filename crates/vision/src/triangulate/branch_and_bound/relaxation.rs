//! The second-order cone relaxation of a region, and a bound that holds however well it is solved.
//!
//! For a depth d in [L, U], d² ≤ (L + U)·d − L·U, so |A·Y|² over that chord is a convex function below the
//! view's cost, and the two differ by the square of the interval's width. The bound is not the solver's value
//! but that of the Lagrangian at its multipliers, moved into their cones and minimised over the whole region.

use std::ops::Range;

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SupportedConeT};
use nalgebra::{DMatrix, DVector};

use super::forms::Forms;
use super::plucker;
use super::region::{Region, sign};

/// The interior point method takes about 12 iterations; any multipliers give a valid bound.
const MAX_ITERATIONS: u32 = 40;
/// Taken off the Lagrangian, relative to the size of its terms.
const ROUNDING: f64 = 1e-13;

/// This multiple of |z|² − 1 makes the quadratic below the cost strictly convex.
const RIDGE: f64 = 1e-7;

pub(super) struct Relaxed {
    /// No feature of the region costs less, unless it costs more than the target.
    pub bound: f64,
    /// The Y at the minimum of the relaxation.
    pub point: DVector<f64>,
}

/// An affine function of z, plus some of the shares tᵢ of the target.
struct Row {
    /// Its coefficients for (z, 1).
    affine: DVector<f64>,
    shares: Range<usize>,
}

/// Minimises Σ tᵢ where the rows of each cone (s₀, s) have s₀ ≥ |s|.
struct Program {
    dimension: usize,
    shares: usize,
    cones: Vec<Vec<Row>>,
}

impl Program {
    fn new(forms: &Forms, region: &Region, target: f64) -> Self {
        let dimension = region.frame.ncols() - 1;
        let plain = |affine| Row { affine, shares: 0..0 };
        let axis = |at: usize| DVector::from_fn(dimension + 1, |i, _| f64::from(u8::from(i == at)));
        let one = axis(dimension);
        let mut cones = vec![(0..=dimension).rev().map(axis).map(plain).collect()];
        for slab in region.slabs(forms).unwrap_or_default() {
            cones.extend([vec![plain(&one - &slab)], vec![plain(&one + &slab)]]);
        }
        let mut minorant = DMatrix::zeros(dimension + 1, dimension + 1);
        for (view, &[low, high]) in region.depths.iter().enumerate() {
            let reach = high.max(-low).max(f64::EPSILON);
            let depth = region.frame.tr_mul(&forms.depths[view]) / reach;
            let chord = &depth * ((low + high) / reach) - &one * (low * high / (reach * reach));
            let errors = &forms.errors[view] * &region.frame / (reach * target.sqrt());
            // For any r, |e|²/chord = |e − r·chord|²/chord + 2r·e − |r|²·chord, and the chord is at most 1.
            let depth_there = forms.depths[view].dot(&region.hint).clamp(low, high);
            let r = &forms.errors[view]
                * &region.hint
                * (reach / target.sqrt() / ((low + high) * depth_there - low * high));
            let r = if r.norm().is_finite() { &r / r.norm().max(1.0) } else { DVector::zeros(r.len()) };
            let rest = &errors - &r * chord.transpose();
            let linear = errors.tr_mul(&r) - &chord * (r.norm_squared() / 2.0);
            minorant += rest.tr_mul(&rest) + &linear * one.transpose() + &one * linear.transpose();
            let errors = |factor: f64| errors.row_iter().map(move |row| plain(row.transpose() * factor));
            // t·chord ≥ |errors|².
            let sides = [1.0, -1.0].map(|side| Row { affine: &chord * side, shares: view..view + 1 });
            cones.push(sides.into_iter().chain(errors(2.0)).collect());
            // No view alone costs more than the target. On a narrow interval the chord says as much.
            if let Some(side) = sign([low, high]).filter(|_| high - low > reach / 2.0) {
                cones.push(std::iter::once(plain(depth * side)).chain(errors(1.0)).collect());
            }
        }
        let shares = region.depths.len();
        if let Some(plucker) = &forms.plucker {
            let plucker = region.frame.tr_mul(&(plucker * &region.frame));
            let ball = DMatrix::identity(dimension + 1, dimension + 1) - &one * one.transpose() * 2.0;
            for (quadratic, shares) in [(minorant + &ball * RIDGE, 0..shares), (ball, 0..0)] {
                for (root, linear) in plucker::convex_sums(&quadratic, &plucker) {
                    // |root·z|² ≤ Σ t − linear.
                    let sides =
                        [1.0, -1.0].map(|side| Row { affine: &one * side - &linear, shares: shares.clone() });
                    let rows = root.column_iter().map(|column| plain(column.push(0.0) * 2.0));
                    cones.push(sides.into_iter().chain(rows).collect());
                }
            }
        }
        Self { dimension, shares, cones }
    }

    fn rows(&self) -> impl Iterator<Item = &Row> {
        self.cones.iter().flatten()
    }

    /// The solver's z and multipliers, whatever its status.
    fn solve(&self) -> Option<(Vec<f64>, Vec<f64>)> {
        let (mut rows, mut columns, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for (at, row) in self.rows().enumerate() {
            let entries = row.affine.iter().copied().enumerate().take(self.dimension);
            for (column, value) in
                entries.chain(row.shares.clone().map(|share| (self.dimension + share, 1.0)))
            {
                rows.push(at);
                columns.push(column);
                values.push(-value);
            }
        }
        let constants: Vec<f64> = self.rows().map(|row| row.affine[self.dimension]).collect();
        if !values.iter().chain(&constants).all(|value| value.is_finite()) {
            return None;
        }
        let width = self.dimension + self.shares;
        let matrix = CscMatrix::new_from_triplets(constants.len(), width, rows, columns, values);
        let objective: Vec<f64> = (0..width).map(|at| f64::from(u8::from(at >= self.dimension))).collect();
        let cone = |rows: &Vec<Row>| match rows.len() {
            1 => SupportedConeT::NonnegativeConeT(1),
            size => SupportedConeT::SecondOrderConeT(size),
        };
        let cones: Vec<_> = self.cones.iter().map(cone).collect();
        let settings = DefaultSettings {
            verbose: false,
            max_iter: MAX_ITERATIONS,
            presolve_enable: false,
            equilibrate_enable: false,
            iterative_refinement_enable: false,
            ..DefaultSettings::default()
        };
        let quadratic = CscMatrix::zeros((width, width));
        let mut solver =
            DefaultSolver::new(&quadratic, &objective, &matrix, &constants, &cones, settings).ok()?;
        solver.solve();
        Some((solver.solution.x, solver.solution.z))
    }

    /// A lower bound on Σ tᵢ over the feasible points with |z| ≤ 1 and every tᵢ in [0, 1].
    fn bound(&self, mut multipliers: Vec<f64>) -> f64 {
        let mut rest = &mut multipliers[..];
        for cone in &self.cones {
            let (own, others) = rest.split_at_mut(cone.len());
            own[0] = own[0].max(own[1..].iter().map(|y| y * y).sum::<f64>().sqrt());
            rest = others;
        }
        // Σ y·row is not negative at a feasible point.
        let (mut affine, mut slopes, mut size) =
            (DVector::zeros(self.dimension + 1), vec![0.0; self.shares], 0.0);
        for (row, &y) in self.rows().zip(&multipliers) {
            affine += &row.affine * y;
            size += y.abs() * (1.0 + row.affine.norm());
            slopes[row.shares.clone()].iter_mut().for_each(|slope| *slope += y);
        }
        let in_z = -affine[self.dimension] - affine.rows(0, self.dimension).norm() - ROUNDING * size;
        let lagrangian =
            |weight: f64| in_z + slopes.iter().map(|slope| (weight - slope).min(0.0)).sum::<f64>();
        // Without the objective, a positive value proves that nothing is feasible.
        match (lagrangian(0.0) > 0.0, size.is_finite()) {
            (_, false) => 0.0,
            (true, _) => f64::INFINITY,
            _ => lagrangian(1.0).max(0.0),
        }
    }
}

pub(super) fn solve(forms: &Forms, region: &Region, target: f64) -> Relaxed {
    let program = Program::new(forms, region, target);
    let (mut z, mut bound) = (DVector::zeros(program.dimension), 0.0);
    if let Some((primal, multipliers)) = program.solve() {
        bound = program.bound(multipliers) * target;
        let found = DVector::from_column_slice(&primal[..program.dimension]);
        if found.norm().is_finite() {
            z = &found / found.norm().max(1.0);
        }
    }
    Relaxed { bound, point: &region.frame * z.push(1.0) }
}
