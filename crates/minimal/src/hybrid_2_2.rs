//! The pose of a calibrated camera from two points and two lines (Josephson, Byröd, Kahl and Åström, Image Based
//! Localization Using Hybrid Features, 2008, section 4.1). The equations are in `problems/hybrid_2_2.poly`.

use nalgebra::{Matrix3, Vector3};

use super::Solutions;
use super::resection::{Landmarks, axes};
use crate::Pose;
use crate::generated::hybrid_2_2::{PARAMS, Roots};

/// A direction of no significance, from which the turn about the two points is measured. The solver cannot
/// give a half-turn, and this keeps scenes that are aligned with their axes from needing one.
const ASKEW: Vector3<f64> = Vector3::new(0.5377, -0.3188, 0.7805);

pub(super) struct Frames {
    camera: Matrix3<f64>,
    /// The tangent of half the angle between the first two rays.
    spread: f64,
    world: Matrix3<f64>,
    origin: Vector3<f64>,
    unit: f64,
}

impl Frames {
    pub(super) fn new(
        rays: &[Vector3<f64>; 4],
        Landmarks { points: [a, b], lines }: &Landmarks<2, 2>,
    ) -> (Self, [f64; PARAMS]) {
        let rays = rays.map(|ray| ray.normalize());
        let (across, ahead) = (rays[1] - rays[0], rays[1] + rays[0]);
        let (camera, spread) = (axes(across, ahead.cross(&across)), across.norm() / ahead.norm());
        let (world, origin, unit) = (axes(b - a, ASKEW), (a + b) / 2.0, (b - a).norm() / 2.0);
        let mut params = [spread; PARAMS];
        for column in 0..2 {
            let [direction, moment] = lines[column].plucker(&world, &origin, unit);
            for (block, vector) in [camera.tr_mul(&rays[2 + column]), direction, moment].iter().enumerate() {
                (0..3).for_each(|row| params[1 + 6 * block + 2 * row + column] = vector[row]);
            }
        }
        (Self { camera, spread, world, origin, unit }, params)
    }

    pub(super) fn solutions(&self, roots: &Roots) -> Solutions<Pose, 16> {
        let mut poses = Solutions::new();
        for root in roots.iter() {
            let [(a, b), (cos, sin)] = root.map(|t| ((1.0 - t * t) / (1.0 + t * t), 2.0 * t / (1.0 + t * t)));
            if cos > self.spread * sin.abs() {
                let turns = Matrix3::new(cos, sin * b, sin * a, 0.0, a, -b, -sin, cos * b, cos * a);
                let rotation = self.camera * turns * self.world.transpose();
                let shift = Vector3::new(-sin * self.spread, 0.0, cos / self.spread) * self.unit;
                poses.push(Pose { rotation, translation: self.camera * shift - rotation * self.origin });
            }
        }
        poses
    }
}
