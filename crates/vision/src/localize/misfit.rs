//! Cameras that are not as modelled: skewed, with oblong pixels, or wrongly calibrated. A robust fit then keeps
//! the points at the commonest depth and takes the others for false. A general 3×4 matrix, by the direct linear
//! transform (Hartley and Zisserman, Multiple View Geometry, section 7.1), tells which are true.

use nalgebra::{Matrix3x4, SMatrix, SVector, Vector3};

use super::camera::Camera;
use super::fit::{FEW, Fit};
use super::map::{POINTS, Row, place};
use super::solvers::Resection;
use crate::columns::Columns;
use crate::least_squares::Termination;
use crate::statistics::Loss;
use crate::symmetric;

/// Times that the matrix is fitted to its own inliers.
const ROUNDS: usize = 4;
/// It must gain one point for so many, which those at the edge of the threshold do not make up.
const WORTH: usize = 25;

/// The least-squares camera on the points that a general matrix fits, if those are clearly more than `fit` has.
pub(super) fn compromise(problem: &Resection, fit: &Fit, points: &[Row]) -> Option<Camera> {
    let mut inliers = fit.inliers[POINTS].clone();
    let needed = inliers.len() + FEW.max(inliers.len() / WORTH);
    if inliers.len() <= FEW || points.len() < needed {
        return None;
    }
    // In the camera's own frame the numbers are of size 1, wherever the rest of the map lies.
    let local = |row: &Row| (fit.camera.pose.apply(&place(row)) / fit.range - Vector3::z()).push(1.0);
    for _ in 0..ROUNDS {
        let mut normal = SMatrix::<f64, 12, 12>::zeros();
        for row in &inliers {
            let point = local(row) / (local(row).z + 1.0);
            for line in [[1.0, 0.0, -row[0]], [0.0, 1.0, -row[1]]] {
                let equation = SVector::<f64, 12>::from_fn(|k, _| line[k / 4] * point[k % 4]);
                normal += equation * equation.transpose();
            }
        }
        let vectors = symmetric::eigen(&normal).1;
        let matrix = Matrix3x4::from_fn(|i, j| vectors[(4 * i + j, 0)]);
        let fits = |row: &&Row| {
            let (point, image) = (local(row), matrix * local(row));
            point.z > -1.0
                && (image.x / image.z - row[0]).hypot(image.y / image.z - row[1]) < problem.threshold
        };
        inliers = points.iter().filter(fits).copied().collect();
    }
    (inliers.len() >= needed).then(|| {
        let (data, loss) = ([Columns::new(inliers), Columns::new([])], Loss::SQUARES);
        problem.descend(&fit.camera, &data, [loss; 2], Termination::FINE).0
    })
}
