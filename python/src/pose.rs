//! Relative pose and localisation. A result comes with its warnings, and with an exception if it is partial.

use eliminant::vision::localize::{PointMatch, Query, THRESHOLD, ViewMatch};
use eliminant::vision::nalgebra::Vector2;
use eliminant::vision::relative::{self, Image, Model, Pinhole};
use eliminant::vision::{self, RobustOptions};
use pyo3::prelude::*;

use crate::arrays::{Fields, Given, cameras, fields, matrix, poses, rows, vector};
use crate::runtime::{exception, interruptibly};

type Estimated<'py> = (Fields<'py>, Vec<String>, Option<PyErr>);

/// The options of RANSAC, as a dictionary.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Ransac {
    threshold: Option<f64>,
    confidence: Option<f64>,
    max_samples: Option<usize>,
    seed: u64,
    best_effort: bool,
}

impl Ransac {
    fn over(self, mut options: RobustOptions) -> RobustOptions {
        options.threshold = self.threshold.unwrap_or(options.threshold);
        options.confidence = self.confidence.unwrap_or(options.confidence);
        options.max_samples = self.max_samples.unwrap_or(options.max_samples);
        options.with_seed(self.seed).with_best_effort(self.best_effort)
    }
}

/// The size of an uncalibrated image, and perhaps its principal point.
#[derive(FromPyObject)]
pub struct Uncalibrated([u32; 2], Option<[f64; 2]>);

impl From<Uncalibrated> for Image {
    fn from(Uncalibrated([width, height], principal_point): Uncalibrated) -> Self {
        let image = Image::new(width, height);
        principal_point.map_or(image, |[x, y]| image.with_principal_point(x, y))
    }
}

fn pinhole([fx, fy, cx, cy]: [f64; 4]) -> Pinhole {
    Pinhole::new(fx, fy, cx, cy)
}

fn pixels(array: &Given) -> PyResult<Vec<Vector2<f64>>> {
    Ok(rows::<2>(array)?.iter().map(|&pixel| pixel.into()).collect())
}

/// The number of `known` cameras picks the model, and with none `radial` does.
#[pyfunction]
pub fn relative_pose<'py>(
    first: Given<'py>,
    second: Given<'py>,
    known: Vec<[f64; 4]>,
    image: Uncalibrated,
    radial: bool,
    ransac: Ransac,
) -> PyResult<Estimated<'py>> {
    let (py, first, second) = (first.py(), pixels(&first)?, pixels(&second)?);
    let model = match (&known[..], radial) {
        (&[first, second], _) => Model::Calibrated(pinhole(first), pinhole(second)),
        (&[first], _) => Model::OneFocal(pinhole(first), image.into()),
        (_, false) => Model::SharedFocal(image.into()),
        (_, true) => Model::Radial(image.into()),
    };
    let (found, warnings) = interruptibly(py, move || {
        let found = relative::estimate(&first, &second, &model, &ransac.over(RobustOptions::default()))?;
        let warnings = relative::warnings(&found, &second, &model);
        Ok((found, warnings))
    })?;
    let result = fields!(py, {
        "rotation": found.rotation.map(|r| matrix(py, &r)),
        "rotation_sd": found.rotation_sd,
        "translation": found.translation.map(|t| vector(py, <[f64; 3]>::from(t))),
        "translation_sd": found.translation_sd,
        "focal": found.focal,
        "focal_sd": found.focal_sd,
        "fundamental": found.fundamental.map(|f| matrix(py, &f)),
        "division": found.division,
        "division_sd": found.division_sd,
        "inliers": found.inlier_count(),
        "inlier_mask": vector(py, found.inliers.iter().copied()),
        "rms": found.rms,
        "degeneracy": found.degeneracy.map(|reason| reason.name()),
        "candidates": poses(py, &found.candidates),
        "scores": vector(py, found.scores.iter().copied()),
        "candidate_focals": vector(py, found.candidate_focals.iter().copied()),
        "misfit": found.misfit,
    });
    Ok((result, warnings, found.determined().err().map(|error| exception(py, &error))))
}

/// `points` are rows of u, v, x, y, z, and `matches` rows of an index into `known`, a pixel here and one there.
#[pyfunction]
pub fn localize<'py>(
    points: Given<'py>,
    matches: Given<'py>,
    known: Given<'py>,
    camera: Option<[f64; 4]>,
    image: Uncalibrated,
    ransac: Ransac,
) -> PyResult<Estimated<'py>> {
    let py = points.py();
    let point = |&[u, v, x, y, z]: &[f64; 5]| PointMatch { pixel: [u, v].into(), point: [x, y, z].into() };
    let to_view = |&[view, u, v, x, y]: &[f64; 5]| ViewMatch {
        pixel: [u, v].into(),
        view: view as usize,
        seen: [x, y].into(),
    };
    let points: Vec<_> = rows(&points)?.iter().map(point).collect();
    let matches: Vec<_> = rows(&matches)?.iter().map(to_view).collect();
    let query = camera.map_or(Query::UnknownFocal(image.into()), |camera| Query::Calibrated(pinhole(camera)));
    let (known, options) =
        (cameras(&known)?, ransac.over(RobustOptions::default().with_threshold(THRESHOLD)));
    let found =
        interruptibly(py, move || vision::localize::localize(&points, &matches, &known, &query, &options))?;
    let result = fields!(py, {
        "rotation": found.pose.map(|pose| matrix(py, &pose.rotation)),
        "translation": found.pose.map(|pose| vector(py, <[f64; 3]>::from(pose.translation))),
        "position": found.pose.map(|pose| vector(py, <[f64; 3]>::from(pose.centre()))),
        "rotation_sd": found.rotation_sd,
        "position_sd": found.position_sd,
        "focal": found.focal,
        "focal_sd": found.focal_sd,
        "focal_vote": found.focal_vote,
        "inliers": found.inlier_count(),
        "point_mask": vector(py, found.point_inliers.iter().copied()),
        "match_mask": vector(py, found.view_inliers.iter().copied()),
        "rms": found.rms,
        "misfit": found.misfit,
        "flaw": found.flaw.map(|flaw| flaw.name()),
        "candidates": poses(py, &found.candidates),
        "scores": vector(py, found.scores.iter().copied()),
        "candidate_focals": vector(py, found.candidate_focals.iter().copied()),
    });
    Ok((result, found.warnings(), found.determined().err().map(|error| exception(py, &error))))
}
