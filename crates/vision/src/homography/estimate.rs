//! A homography from matches: robustly, or by least squares from the normalised direct linear transform
//! (Hartley and Zisserman, Multiple View Geometry, algorithm 4.2).

use nalgebra::{Matrix3, SMatrix, SVector, Vector2};

use super::four_point;
use super::sampson::{Transfer, refine};
use crate::columns::Columns;
use crate::kernel::lane::Lane;
use crate::least_squares::Termination;
use crate::matches::{Match, paired};
use crate::ransac::{self, Problem, RobustOptions, Solver};
use crate::statistics::{Loss, median};
use crate::symmetric;
use crate::{Error, Result};

/// An eigenvalue of the normal equations below this share of the largest is rounding error.
const RANK_TOLERANCE: f64 = 1e-13;
/// A homography of unit norm between normalised points, with a determinant below this, flattens the plane.
const SINGULAR: f64 = 1e-10;

/// A homography and the matches that agree with it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// H, of unit Frobenius norm, with the sign that makes the third coordinate of H·x₁ positive on inliers.
    pub matrix: Matrix3<f64>,
    /// For each match, whether its Sampson distance is below the threshold.
    pub inliers: Vec<bool>,
    /// The root mean square of the inliers' Sampson distances, in pixels.
    pub rms: f64,
}

/// The homography with the most support among matches of which many may be false.
///
/// Any four matches fit some homography: judge the result by how many more are inliers.
///
/// # Errors
/// `Input` for lists of different lengths, non-finite points or bad options. `Undetermined` if no four
/// matches are in general position.
pub fn estimate(
    first: &[Vector2<f64>],
    second: &[Vector2<f64>],
    options: &RobustOptions,
) -> Result<Estimate> {
    options.check()?;
    let frame = Frame::new(first, second)?;
    let plane = Plane { threshold: options.threshold / frame.scale };
    let found = ransac::estimate(&plane, [&frame.rows], options).ok_or_else(degenerate)?;
    let data = Columns::new(frame.rows.iter().copied());
    let matrix = refine(&found.model, &data, Loss::Squared { cutoff: plane.threshold }, Termination::FINE);
    let errors = ransac::errors(&plane, &matrix, 0, &data);
    let (sum, count) = errors.iter().filter(|&&e| e < 1.0).fold((0.0, 0.0), |(s, n), e| (s + e, n + 1.0));
    Ok(Estimate {
        matrix: frame.in_pixels(&matrix)?,
        inliers: errors.iter().map(|&error| error < 1.0).collect(),
        rms: options.threshold * (sum / f64::max(count, 1.0)).sqrt(),
    })
}

/// The homography with the least sum of squared Sampson distances, for matches that are all true. Its norm
/// and sign are those of [`Estimate::matrix`].
///
/// # Errors
/// `Input` for lists of different lengths or non-finite points. `Undetermined` if no four matches are in
/// general position.
pub fn fit(first: &[Vector2<f64>], second: &[Vector2<f64>]) -> Result<Matrix3<f64>> {
    let frame = Frame::new(first, second)?;
    let mut normal = SMatrix::<f64, 9, 9>::zeros();
    for &[x, y, u, v] in &frame.rows {
        for row in
            [[x, y, 1.0, 0.0, 0.0, 0.0, -u * x, -u * y, -u], [0.0, 0.0, 0.0, x, y, 1.0, -v * x, -v * y, -v]]
        {
            let row = SVector::from(row);
            normal += row * row.transpose();
        }
    }
    let (values, vectors) = symmetric::eigen(&normal);
    if values[1] <= RANK_TOLERANCE * values[8] {
        return Err(degenerate());
    }
    let linear = Matrix3::from_fn(|i, j| vectors[(3 * i + j, 0)]);
    let depth =
        median(frame.rows.iter().map(|r| linear[(2, 0)] * r[0] + linear[(2, 1)] * r[1] + linear[(2, 2)]));
    let (data, loss) = (Columns::new(frame.rows.iter().copied()), Loss::SQUARES);
    frame.in_pixels(&refine(&(linear * depth.signum()), &data, loss, Termination::FINE))
}

fn degenerate() -> Error {
    Error::undetermined("the matches determine no homography: no four of them are in general position")
        .with_help("a homography needs four matches of which no three are on a line")
}

/// Matches moved to their centre in each view, and shrunk by one scale so that distances keep their ratios.
struct Frame {
    rows: Vec<Match>,
    centre: Match,
    scale: f64,
}

impl Frame {
    fn new(first: &[Vector2<f64>], second: &[Vector2<f64>]) -> Result<Self> {
        let mut rows = paired(first, second)?;
        if rows.len() < 4 {
            return Err(Error::undetermined(format!("a homography needs 4 matches, not {}", rows.len())));
        }
        let centre: Match = std::array::from_fn(|k| median(rows.iter().map(|row| row[k])));
        let reach = |row: &Match| (0..4).map(|k| (row[k] - centre[k]).abs()).fold(0.0, f64::max);
        let scale = median(rows.iter().map(reach).filter(|&reach| reach > 0.0));
        if !scale.is_normal() {
            return Err(degenerate());
        }
        for row in &mut rows {
            *row = std::array::from_fn(|k| (row[k] - centre[k]) / scale);
        }
        Ok(Self { rows, centre, scale })
    }

    fn in_pixels(&self, h: &Matrix3<f64>) -> Result<Matrix3<f64>> {
        let determinant = h.normalize().determinant();
        if determinant.is_nan() || determinant.abs() < SINGULAR {
            return Err(degenerate());
        }
        let ([x, y, u, v], s) = (self.centre, self.scale);
        let from_first = Matrix3::new(1.0, 0.0, -x, 0.0, 1.0, -y, 0.0, 0.0, s);
        Ok((Matrix3::new(s, 0.0, u, 0.0, s, v, 0.0, 0.0, 1.0) * h * from_first).normalize())
    }
}

/// The search for a homography among matches whose coordinates are of order 1.
pub(crate) struct Plane {
    pub(crate) threshold: f64,
}

impl Problem<4> for Plane {
    type Model = Matrix3<f64>;

    fn solvers(&self) -> &[Solver<1>] {
        &[Solver { sample: [4], cost: 1.0 }]
    }

    fn solve(&self, _: usize, samples: &[Match], models: &mut Vec<Matrix3<f64>>) {
        four_point::solve(samples.as_chunks().0, models);
    }

    #[inline(always)]
    fn error<L: Lane>(&self, model: &Matrix3<f64>, _: usize, row: &[L; 4]) -> L {
        Transfer::new(model, row).squared_distance() * L::splat(1.0 / (self.threshold * self.threshold))
    }

    fn refine(&self, model: &Matrix3<f64>, [data]: &[Columns<4>; 1]) -> Matrix3<f64> {
        let near = refine(model, data, Loss::wide(self.threshold), Termination::ROUGH);
        refine(&near, data, Loss::Squared { cutoff: self.threshold }, Termination::ROUGH)
    }
}
