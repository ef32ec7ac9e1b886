//! The pose and focal length of a camera from three points and a line (Josephson, Byröd, Kahl and Åström, Image
//! Based Localization Using Hybrid Features, 2008, section 4.2).
//! The equations are in `problems/hybrid_1_3_focal.poly`.

use nalgebra::{Matrix3, Vector3};

use super::resection::{Landmarks, axes};
use super::{FocalPose, Solutions};
use crate::Pose;
use crate::generated::hybrid_1_3_focal::{PARAMS, Roots};

/// Image points are scaled to this mean distance from the principal point, which brings the focal length of
/// an ordinary lens near 1, whatever the unit.
const RADIUS: f64 = 0.4;

pub(super) struct Frames {
    image: [Vector3<f64>; 4],
    /// The length in the caller's image that became 1.
    image_unit: f64,
    /// The combination of the second and third point that is (0, 1, 0).
    shape: [f64; 2],
    world: Matrix3<f64>,
    origin: Vector3<f64>,
    unit: f64,
}

impl Frames {
    pub(super) fn new(
        image: &[Vector3<f64>; 4],
        Landmarks { points: [a, b, c], lines }: &Landmarks<3, 1>,
    ) -> (Self, [f64; PARAMS]) {
        let flat = image.map(|point| point.xy() / point.z);
        let image_unit = flat.iter().map(|point| point.norm()).sum::<f64>() / (4.0 * RADIUS);
        let image @ [p, q, r, v] = flat.map(|point| (point / image_unit).push(1.0));
        let (world, unit) = (axes(b - a, c - a), (b - a).norm());
        let third = world.tr_mul(&(c - a)) / unit;
        let shape = [-third.x / third.y, 1.0 / third.y];
        let [d, m] = lines[0].plucker(&world, a, unit);
        let params =
            [p.x, q.x, r.x, p.y, q.y, r.y, shape[0], shape[1], v.x, v.y, v.z, d.x, d.y, d.z, m.x, m.y, m.z];
        (Self { image, image_unit, shape, world, origin: *a, unit }, params)
    }

    pub(super) fn solutions(&self, roots: &Roots) -> Solutions<FocalPose, 12> {
        let mut poses = Solutions::new();
        for &[x, y, ref last @ ..] in roots.iter() {
            let [origin, second, third, _] = self.image;
            let first = second * x - origin;
            let middle = first * self.shape[0] + (third * y - origin) * self.shape[1];
            let matrix = Matrix3::from_columns(&[first, middle, Vector3::from(*last)]);
            let scale = matrix.row(2).norm();
            let focal = matrix.row(0).norm() / scale;
            let rotation =
                (self.world * axes(matrix.row(0).transpose(), matrix.row(1).transpose())).transpose();
            let translation = (origin.xy() / focal).push(1.0) * (self.unit / scale) - rotation * self.origin;
            if x > 0.0 && y > 0.0 && matrix.determinant() > 0.0 && translation.sum().is_finite() {
                poses
                    .push(FocalPose { pose: Pose { rotation, translation }, focal: focal * self.image_unit });
            }
        }
        poses
    }
}
