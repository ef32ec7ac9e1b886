//! The pose of a calibrated camera from three points (Grunert, 1841). The equations are in `problems/p3p.poly`.

use nalgebra::{Matrix3, Vector3};

use super::Solutions;
use super::resection::axes;
use crate::Pose;
use crate::generated::p3p::{PARAMS, Roots};

pub(super) struct Frames {
    rays: [Vector3<f64>; 3],
    chord: f64,
    world: Matrix3<f64>,
    origin: Vector3<f64>,
    base: f64,
}

impl Frames {
    pub(super) fn new(rays: &[Vector3<f64>; 3], [a, b, c]: &[Vector3<f64>; 3]) -> (Self, [f64; PARAMS]) {
        let rays = rays.map(|ray| ray.normalize());
        let (chord, base) = ((rays[0] - rays[1]).norm(), (a - b).norm());
        let [first, second] = [0, 1].map(|i| ((rays[i] - rays[2]) / chord).norm_squared());
        let params = [chord, first, second, ((a - c) / base).norm_squared(), ((b - c) / base).norm_squared()];
        (Self { rays, chord, world: axes(b - a, c - a), origin: *a, base }, params)
    }

    pub(super) fn solutions(&self, roots: &Roots) -> Solutions<Pose, 4> {
        let mut poses = Solutions::new();
        for root in roots.iter() {
            let depths = root.map(|x| 1.0 + self.chord * x);
            let [a, b] = [0, 1].map(|i| self.rays[i] * depths[i]);
            let rotation = axes(b - a, self.rays[2] - a) * self.world.transpose();
            let translation = a * (self.base / (b - a).norm()) - rotation * self.origin;
            if depths[0] > 0.0 && depths[1] > 0.0 && translation.sum().is_finite() {
                poses.push(Pose { rotation, translation });
            }
        }
        poses
    }
}
