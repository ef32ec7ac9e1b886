//! The scenes that the bundle adjustment of a camera starts from.

use nalgebra::{Matrix3, Vector3};

use super::bundle_adjustment::squared_errors;
use super::circular::Hypothesis;
use super::plane::Plane;
use super::scene::{CENTRE, FOCAL, Geometry, Motion, OTHER_FOCAL, Point, Scene};
use super::upgrade::Upgrade;
use super::votes::STOCK_FOCALS;

/// A rotation is fitted only if its start is off by less than this share of the image.
const ROTATION_START: f64 = 0.02;

/// A plane's scene with a camera, in which `to_rays` takes its points to rays of the reference view.
fn calibrated(plane: &Plane, camera: &Hypothesis, geometry: Geometry, to_rays: &Matrix3<f64>) -> Scene {
    let mut scene = Scene { geometry, ..plane.scene.clone() };
    [scene.intrinsics[FOCAL], scene.intrinsics[OTHER_FOCAL]] = camera.focals.map(f64::ln);
    (0..2).for_each(|k| scene.intrinsics[CENTRE[k]] = camera.centre[k]);
    scene.points.iter_mut().flatten().for_each(|point| *point = Point::on_plane(to_rays * point.ray));
    scene
}

/// The scene as views of a plane.
pub(super) fn plane(plane: &Plane, Upgrade { best, mappings, .. }: &Upgrade) -> Option<Scene> {
    let (motions, normal, to_rays) = best.motions(mappings)?;
    let mut scene = Scene { normal, ..calibrated(plane, best, Geometry::Plane, &to_rays) };
    mappings.iter().zip(motions).for_each(|(mapping, motion)| scene.motions[mapping.view] = Some(motion));
    Some(scene)
}

/// The scene as a pure rotation, if it is anything like one.
pub(super) fn rotation(plane: &Plane, Upgrade { best, mappings, .. }: &Upgrade) -> Option<Scene> {
    let with_focal = |focal: f64| {
        let mut camera = *best;
        camera.focals[0] = focal;
        let to_rays = camera.calibrated(&mappings[0], &mappings[0].matrix);
        let mut scene = calibrated(plane, &camera, Geometry::Rotation, &to_rays);
        for mapping in mappings {
            // Two rays far apart fix a rotation.
            let furthest =
                |from: &Vector3<f64>| mapping.rays.iter().min_by(|a, b| a.dot(from).total_cmp(&b.dot(from)));
            let first = furthest(&mapping.rays[0])?;
            let second = furthest(first)?;
            let axes = |to: Matrix3<f64>| {
                let (a, b) = ((to * first).normalize(), (to * second).normalize());
                Matrix3::from_columns(&[a + b, a - b, (a + b).cross(&(a - b))].map(|axis| axis.normalize()))
            };
            let rotation = axes(camera.calibrated(mapping, &mapping.matrix)) * axes(to_rays).transpose();
            scene.motions[mapping.view] = Some(Motion::linear(rotation));
        }
        let mean = squared_errors(&scene, &plane.inliers).iter().sum::<f64>() / plane.inliers.len() as f64;
        Some((scene, mean.sqrt()))
    };
    let starts = [best.focals[0]].into_iter().chain(STOCK_FOCALS).filter_map(with_focal);
    starts.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|start| start.1 < ROTATION_START).map(|start| start.0)
}
