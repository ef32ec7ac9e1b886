//! Calibration and the robust estimators. A result comes with its warnings, and with an exception if it is partial.

use eliminant::cli::bindings;
use eliminant::vision::calibrate::{self, Distortion, Model as Scene, Parameter, ReferenceFocal, View};
use eliminant::vision::localize::{self, PointMatch, Query, ViewMatch};
use eliminant::vision::nalgebra::{Matrix3, Vector2};
use eliminant::vision::relative::{self, Image, Model, Pinhole};
use eliminant::vision::{Observation, Pose, RobustOptions};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::arrays::{fields, flags, integers, matrix, object, reals, rows, vector};
use crate::minimal::Output;
use crate::runtime::{exception, parallel};
use crate::triangulate::cameras;
use crate::{Arguments, Object};

/// The threshold, the confidence, the most samples and the seed.
type Robust = (Option<f64>, Option<f64>, Option<usize>, u64);

fn robust(mut options: RobustOptions, (threshold, confidence, max_samples, seed): Robust) -> RobustOptions {
    options.threshold = threshold.unwrap_or(options.threshold);
    options.confidence = confidence.unwrap_or(options.confidence);
    options.max_samples = max_samples.unwrap_or(options.max_samples);
    options.with_seed(seed)
}

fn pinhole([fx, fy, cx, cy]: [f64; 4]) -> Pinhole {
    Pinhole::new(fx, fy, cx, cy)
}

fn image([width, height]: [u32; 2], principal_point: Option<[f64; 2]>) -> Image {
    let image = Image::new(width, height);
    principal_point.map_or(image, |[x, y]| image.with_principal_point(x, y))
}

fn pixels(buffer: &PyBuffer<f64>) -> PyResult<Vec<Vector2<f64>>> {
    Ok(rows::<2>(buffer)?.iter().map(|&pixel| pixel.into()).collect())
}

/// Rows of view, point, x and y.
fn observations(buffer: &PyBuffer<f64>) -> PyResult<Vec<Observation>> {
    let seen = |&[view, point, x, y]: &[f64; 4]| Observation {
        view: view as usize,
        point: point as usize,
        pixel: Vector2::new(x, y),
    };
    Ok(rows(buffer)?.iter().map(seen).collect())
}

fn poses(py: Python, poses: &[Pose]) -> Object {
    let mut numbers = vec![0.0; poses.len() * Pose::LENGTH];
    poses.iter().zip(numbers.chunks_mut(Pose::LENGTH)).for_each(|(pose, numbers)| pose.write(numbers));
    reals(py, numbers, &[-1, 3, 4])
}

fn view(py: Python, view: &View) -> Object {
    Ok(fields!(py, {
        "number": view.number,
        "observations": view.observations,
        "inliers": view.inliers,
        "rms": view.rms,
        "rotation": view.pose.map(|pose| matrix(py, &pose.rotation)).transpose()?,
        "translation": view.pose.map(|pose| vector(py, pose.translation.as_slice())).transpose()?,
        "dropped": view.excluded.map(|cause| cause.to_string()),
    }))
}

pub fn calibrate(arguments: &Arguments) -> Object {
    let py = arguments.py();
    let (data, are_tracks, size, centre, terms, focal, reference_view, threshold, seed) =
        arguments.extract()?;
    let ([width, height], centre, terms): ([u32; 2], Option<[f64; 2]>, Option<u8>) = (size, centre, terms);
    let mut options = calibrate::Options::new(width, height);
    (options.principal_point, options.reference_view) = (centre.map(Vector2::from), reference_view);
    (options.threshold, options.seed) = (threshold, seed);
    options.distortion = match terms {
        None => Distortion::Auto,
        Some(0) => Distortion::None,
        Some(1) => Distortion::K1,
        Some(_) => Distortion::K1K2,
    };
    options.reference_focal = match focal {
        (false, _) => ReferenceFocal::Same,
        (true, None) => ReferenceFocal::Unknown,
        (true, Some(pixels)) => ReferenceFocal::Known(pixels),
    };
    let outcome = if are_tracks {
        let tracks = observations(&data)?;
        parallel(py, || Ok(calibrate::from_tracks(&tracks, &options)))?
    } else {
        let matrices: Vec<_> = rows::<9>(&data)?.iter().map(|h| Matrix3::from_row_slice(h)).collect();
        parallel(py, || Ok(calibrate::from_homographies(&matrices, &options)))?
    };
    let views = |views: &[View]| views.iter().map(|each| view(py, each)).collect::<PyResult<Vec<_>>>();
    let found = match outcome {
        Ok(found) => found,
        Err(failure) => {
            let partial = fields!(py, { "per_view": views(&failure.views)? });
            return object(py, (partial, [""; 0], exception(py, &failure.error)));
        }
    };
    let held = found.held.iter().map(|parameter| match parameter {
        Parameter::PrincipalPoint => "principal_point",
        Parameter::K1 => "k1",
        _ => "k2",
    });
    let result = fields!(py, {
        "focal": found.camera.focal,
        "focal_sd": found.focal_sd,
        "principal_point": vector(py, found.camera.principal_point.as_slice())?,
        "principal_point_sd": vector(py, found.principal_point_sd.as_slice())?,
        "camera_matrix": matrix(py, &found.camera.matrix())?,
        "distortion": vector(py, &found.camera.distortion())?,
        "held": held.collect::<Vec<_>>(),
        "rms": found.rms,
        "views": found.views.iter().filter(|view| view.excluded.is_none()).count(),
        "model": match found.model { Scene::Rotation => "rotation", Scene::Relief => "relief", _ => "plane" },
        "reference_view": found.reference_view,
        "reference_focal": found.reference_camera.map(|(camera, _)| camera.focal),
        "reference_focal_sd": found.reference_camera.map(|(_, sd)| sd),
        "per_view": views(&found.views)?,
        "point_numbers": integers(py, found.points.iter().map(|point| point.0))?,
        "points": reals(py, found.points.iter().flat_map(|point| <[f64; 3]>::from(point.1)), &[-1, 3])?,
        "inlier_mask": flags(py, found.inliers.iter().copied())?,
    });
    object(py, (result, bindings::calibration_warnings(&found, &options), py.None()))
}

pub fn relative_pose(arguments: &Arguments) -> Object {
    let py = arguments.py();
    let (first, second, cameras, size, centre, radial, options) = arguments.extract()?;
    let (first, second, options) =
        (pixels(&first)?, pixels(&second)?, robust(RobustOptions::default(), options));
    let cameras: Vec<[f64; 4]> = cameras;
    let model = match (&cameras[..], radial) {
        (&[first, second], _) => Model::Calibrated(pinhole(first), pinhole(second)),
        (&[first], _) => Model::OneFocal(pinhole(first), image(size, centre)),
        (_, false) => Model::SharedFocal(image(size, centre)),
        (_, true) => Model::Radial(image(size, centre)),
    };
    let found = parallel(py, || relative::estimate(&first, &second, &model, &options))?;
    let result = fields!(py, {
        "rotation": found.rotation.map(|r| matrix(py, &r)).transpose()?,
        "rotation_sd": found.rotation_sd,
        "translation": found.translation.map(|t| vector(py, t.as_slice())).transpose()?,
        "translation_sd": found.translation_sd,
        "focal": found.focal,
        "focal_sd": found.focal_sd,
        "fundamental": found.fundamental.map(|f| matrix(py, &f)).transpose()?,
        "division": found.division,
        "division_sd": found.division_sd,
        "inliers": found.inlier_count(),
        "inlier_mask": flags(py, found.inliers.iter().copied())?,
        "rms": found.rms,
        "degeneracy": found.degeneracy.map(|reason| reason.name()),
        "candidates": poses(py, &found.candidates)?,
    });
    let warnings = bindings::relative_warnings(&found, &second, &model);
    object(py, (result, warnings, found.determined().err().map(|error| exception(py, &error))))
}

pub fn localize(arguments: &Arguments) -> Object {
    let py = arguments.py();
    let (points, matches, known, camera, size, centre, options) = arguments.extract()?;
    let point = |&[u, v, x, y, z]: &[f64; 5]| PointMatch { pixel: [u, v].into(), point: [x, y, z].into() };
    let to_view = |&[view, u, v, x, y]: &[f64; 5]| ViewMatch {
        pixel: [u, v].into(),
        view: view as usize,
        seen: [x, y].into(),
    };
    let points: Vec<_> = rows(&points)?.iter().map(point).collect();
    let matches: Vec<_> = rows(&matches)?.iter().map(to_view).collect();
    let query = match camera {
        Some(camera) => Query::Calibrated(pinhole(camera)),
        None => Query::UnknownFocal(image(size, centre)),
    };
    let options = robust(RobustOptions::default().with_threshold(localize::THRESHOLD), options);
    let cameras = cameras(&known)?;
    let found = parallel(py, || localize::localize(&points, &matches, &cameras, &query, &options))?;
    let result = fields!(py, {
        "rotation": found.pose.map(|pose| matrix(py, &pose.rotation)).transpose()?,
        "translation": found.pose.map(|pose| vector(py, pose.translation.as_slice())).transpose()?,
        "rotation_sd": found.rotation_sd,
        "position_sd": found.position_sd,
        "focal": found.focal,
        "focal_sd": found.focal_sd,
        "inliers": found.inlier_count(),
        "point_mask": flags(py, found.point_inliers.iter().copied())?,
        "match_mask": flags(py, found.view_inliers.iter().copied())?,
        "rms": found.rms,
        "flaw": found.flaw.map(|flaw| flaw.name()),
        "candidates": poses(py, &found.candidates)?,
    });
    let warning = "with this few inliers the search may have missed a better camera; allow it more samples";
    let warnings = Vec::from_iter((found.search_exhausted && found.flaw.is_none()).then_some(warning));
    object(py, (result, warnings, found.determined().err().map(|error| exception(py, &error))))
}
