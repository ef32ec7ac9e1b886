//! A solution in the caller's terms: pixels, OpenCV's coefficients, and a frame in which the plane is z = 0.

use nalgebra::{Matrix3, Vector2, Vector3};

use super::bundle_adjustment::squared_errors;
use super::metric::{MAX_SD, Solution};
use super::observations::Numbers;
use super::scene::{CENTRE, FOCAL, Geometry, OTHER_FOCAL, OTHER_RADIAL, RADIAL, Scene, tangents};
use super::{Calibration, Camera, Job, Model, Parameter, View};
use crate::statistics::median;
use crate::{Observation, Pose};

/// The views, with their residuals if a scene fits them. `counts` has the observations of each.
pub(super) fn views(
    job: &Job,
    numbers: &Numbers,
    counts: &[usize],
    fit: Option<(&Scene, &[Observation])>,
) -> Vec<View> {
    let mut sums = vec![(0, 0.0); counts.len()];
    if let Some((scene, inliers)) = fit {
        for (seen, square) in inliers.iter().zip(squared_errors(scene, inliers)) {
            sums[seen.view] = (sums[seen.view].0 + 1, sums[seen.view].1 + square);
        }
    }
    let view = |(view, (inliers, squares)): (usize, (usize, f64))| {
        let excluded = job.exclusions[view];
        let inliers = if excluded.is_some() { 0 } else { inliers };
        let rms = (inliers > 0).then(|| job.frame.scale * (squares / inliers as f64).sqrt());
        View { number: numbers.views[view], observations: counts[view], inliers, rms, pose: None, excluded }
    };
    sums.into_iter().enumerate().map(view).collect()
}

pub(super) fn calibration(
    job: &Job,
    numbers: &Numbers,
    counts: &[usize],
    solution: &Solution,
) -> Calibration {
    let Solution { scene, inliers, sd, held, inflation } = solution;
    let camera = |focal: usize, radial: [usize; 2]| {
        let focal = scene.intrinsics[focal].exp();
        Camera {
            size: job.options.size,
            focal: focal * job.frame.scale,
            principal_point: job.frame.pixel(&Vector2::from(CENTRE.map(|place| scene.intrinsics[place]))),
            radial: [0, 1].map(|k| scene.intrinsics[radial[k]] * focal.powi(2 * k as i32 + 2)),
        }
    };
    let (main, other) = (camera(FOCAL, RADIAL), camera(OTHER_FOCAL, OTHER_RADIAL));
    let (points, to_reference) = world(scene, inliers);
    let mut views = views(job, numbers, counts, Some((scene, inliers)));
    for (view, motion) in views.iter_mut().zip(&scene.motions) {
        view.pose = motion.map(|motion| Pose {
            rotation: motion.matrix * to_reference.rotation,
            translation: motion.matrix * to_reference.translation + motion.translation,
        });
    }
    let squares = views.iter().map(|view| view.rms.unwrap_or(0.0).powi(2) * view.inliers as f64);
    let parameters =
        [(Parameter::PrincipalPoint, CENTRE[0]), (Parameter::K1, RADIAL[0]), (Parameter::K2, RADIAL[1])];
    Calibration {
        camera: main,
        focal_sd: main.focal * sd[FOCAL],
        misfit: *inflation,
        principal_point_sd: Vector2::from(
            CENTRE.map(|g| if held[g] { 0.0 } else { sd[g] * job.frame.scale }),
        ),
        held: parameters
            .into_iter()
            .filter(|&(_, place)| held[place])
            .map(|(parameter, _)| parameter)
            .collect(),
        reference_view: numbers.views[scene.reference],
        reference_camera: (scene.two_lenses && sd[OTHER_FOCAL] <= MAX_SD)
            .then(|| (other, other.focal * sd[OTHER_FOCAL])),
        rms: (squares.sum::<f64>() / inliers.len() as f64).sqrt(),
        model: match scene.geometry {
            Geometry::Rotation => Model::Rotation,
            Geometry::Relief(_) => Model::Relief,
            Geometry::Plane | Geometry::Projective => Model::Plane,
        },
        views,
        points: points.into_iter().map(|(point, position)| (numbers.points[point], position)).collect(),
        inliers: Vec::new(),
        votes: job.votes.iter().map(|vote| vote * job.frame.scale).collect(),
    }
}

/// The points in the plane's frame, and the motion from that to the reference view.
fn world(scene: &Scene, inliers: &[Observation]) -> (Vec<(usize, Vector3<f64>)>, Pose) {
    let tracks = inliers.chunk_by(|a, b| a.point == b.point);
    let points = tracks.filter_map(|track| Some((track[0].point, scene.points[track[0].point]?)));
    if scene.geometry == Geometry::Rotation {
        return (points.map(|(number, point)| (number, point.ray)).collect(), Pose::default());
    }
    let [first, second] = tangents(&scene.normal);
    let rotation = Matrix3::from_columns(&[first, second, scene.normal]);
    let mut points: Vec<(usize, Vector3<f64>)> = points
        .map(|(number, point)| (number, point.ray, scene.normal.dot(&point.ray) + point.parallax))
        .filter(|&(.., nearness)| nearness > 0.0)
        .map(|(number, ray, nearness)| (number, rotation.tr_mul(&ray) / nearness))
        .collect();
    let [x, y] = [0, 1].map(|axis| median(points.iter().map(|(_, position)| position[axis])));
    let origin = Vector3::new(x, y, 1.0);
    points.iter_mut().for_each(|(_, position)| *position -= origin);
    (points, Pose { rotation, translation: rotation * origin })
}
