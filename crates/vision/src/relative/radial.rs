//! The family of fundamental matrices with one radial distortion in the division model. A step moves
//! F = U·diag(σ₁, σ₂, 0)·Vᵀ along the matrices of rank two, and the nearest of those is taken.

use nalgebra::{Matrix3, SVector, Vector3};

use super::epipolar::{Sampson, singular_frames};
use super::fit::{Family, locally_optimised};
use super::motion::views;
use crate::columns::Columns;
use crate::kernel::lane::Lane;
use crate::least_squares::Residuals;
use crate::matches::Match;
use crate::minimal::{self, RadialFundamental, Solutions};
use crate::ransac::{Problem, Solver};

/// Past ±1, with the half diagonal as the unit, the model folds the image over or sends its corners behind
/// the camera.
pub(super) const MAX_DIVISION: f64 = 0.99;
/// Distortions that differ by this, or matrices of unit norm that do, are different answers.
const APART: f64 = 0.2;

/// The lens of both views, in the coordinates of the frame.
#[derive(Clone, Copy)]
pub(super) struct Lens {
    pub(super) threshold: f64,
    /// Whether refinement leaves the distortion as it is.
    pub(super) hold_division: bool,
}

impl Problem<4> for Lens {
    type Model = RadialFundamental;

    fn solvers(&self) -> &[Solver<1>] {
        &[Solver { sample: [8], cost: 1.0 }]
    }

    fn solve(&self, _: usize, samples: &[Match], models: &mut Vec<RadialFundamental>) {
        let [first, second] = views(samples, [Vector3::repeat(1.0); 2], self.threshold);
        let mut solutions = vec![Solutions::new(); first.len()];
        minimal::eight_point_radial_batch(&first, &second, &mut solutions);
        models.extend(solutions.iter().flatten().filter(|found| found.division.abs() <= MAX_DIVISION));
    }

    #[inline(always)]
    fn error<L: Lane>(&self, model: &RadialFundamental, _: usize, row: &[L; 4]) -> L {
        Sampson::<L, true>::new(&model.fundamental, model.division, row).squared_distance()
            * L::splat(1.0 / (self.threshold * self.threshold))
    }

    fn refine(&self, model: &RadialFundamental, [data]: &[Columns<4>; 1]) -> RadialFundamental {
        locally_optimised(self, model, data)
    }
}

/// The seven directions in which a matrix of rank two can change other than by scale: every entry of UᵀFV
/// but the last and the first.
fn tangents(fundamental: &Matrix3<f64>) -> [Matrix3<f64>; 8] {
    let (u, _, v) = singular_frames(fundamental);
    std::array::from_fn(|k| {
        if k < 7 { u.column((k + 1) / 3) * v.column((k + 1) % 3).transpose() } else { Matrix3::zeros() }
    })
}

struct Linearised {
    model: RadialFundamental,
    tangents: [Matrix3<f64>; 8],
    hold_division: bool,
}

impl Residuals<4, 1, 8> for Linearised {
    #[inline(always)]
    fn at<L: Lane>(&self, row: &[L; 4]) -> ([L; 1], [[L; 8]; 1]) {
        let sampson = Sampson::<L, true>::new(&self.model.fundamental, self.model.division, row);
        let (distance, mut derivatives) = sampson.linearised(&self.tangents);
        if self.hold_division {
            derivatives[7] = L::zero();
        }
        ([distance], [derivatives])
    }
}

impl Family<8> for Lens {
    fn threshold(&self) -> f64 {
        self.threshold
    }

    fn residuals(&self, model: &RadialFundamental, _: f64) -> impl Residuals<4, 1, 8> {
        Linearised {
            model: *model,
            tangents: tangents(&model.fundamental),
            hold_division: self.hold_division,
        }
    }

    fn moved(&self, model: &RadialFundamental, step: &SVector<f64, 8>) -> RadialFundamental {
        let change: Matrix3<f64> =
            tangents(&model.fundamental).iter().zip(step).map(|(tangent, by)| tangent * *by).sum();
        let (u, ratio, v) = singular_frames(&(model.fundamental + change));
        RadialFundamental {
            fundamental: (u * Matrix3::from_diagonal(&Vector3::new(1.0, ratio, 0.0)) * v.transpose())
                .normalize(),
            division: (model.division + step[7]).clamp(-MAX_DIVISION, MAX_DIVISION),
        }
    }

    fn apart(&self, a: &RadialFundamental, b: &RadialFundamental) -> bool {
        let distance = (a.fundamental - b.fundamental).norm().min((a.fundamental + b.fundamental).norm());
        distance.max((a.division - b.division).abs()) > APART
    }

    fn straightened(&self, model: &RadialFundamental, row: &Match) -> (Match, f64) {
        let bends = [0, 2].map(|k| model.division * (row[k] * row[k] + row[k + 1] * row[k + 1]));
        let magnification = bends.map(|bend| (1.0 - bend) / (1.0 + bend).powi(2));
        (
            std::array::from_fn(|k| row[k] / (1.0 + bends[k / 2])),
            magnification[0].max(magnification[1]).max(1.0),
        )
    }
}
