//! Self-calibration.

use eliminant::vision::Observation;
use eliminant::vision::calibrate::{
    Calibration, Distortion, Options, ReferenceFocal, Solver, View, from_homographies, from_tracks, warnings,
};
use eliminant::vision::nalgebra::{Matrix3, Vector2};
use pyo3::prelude::*;

use crate::arrays::{Fields, Given, fields, integers, matrix, rows, shaped, vector};
use crate::runtime::{exception, interruptibly};

/// The options, as a dictionary.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Settings {
    size: [u32; 2],
    principal_point: Option<[f64; 2]>,
    /// How many coefficients of distortion are estimated, if that is given.
    radial_terms: Option<u8>,
    /// Whether the reference view has a focal length of its own, and its value if that is known.
    reference_focal: (bool, Option<f64>),
    reference_view: Option<usize>,
    threshold: Option<f64>,
    published_solver: bool,
    seed: u64,
}

impl Settings {
    fn options(self) -> Options {
        let mut options = Options::new(self.size[0], self.size[1]);
        options.principal_point = self.principal_point.map(Vector2::from);
        (options.reference_view, options.threshold, options.seed) =
            (self.reference_view, self.threshold, self.seed);
        options.solver = if self.published_solver { Solver::Published } else { Solver::Fast };
        options.distortion = match self.radial_terms {
            None => Distortion::Auto,
            Some(0) => Distortion::None,
            Some(1) => Distortion::K1,
            Some(_) => Distortion::K1K2,
        };
        options.reference_focal = match self.reference_focal {
            (false, _) => ReferenceFocal::Same,
            (true, None) => ReferenceFocal::Unknown,
            (true, Some(pixels)) => ReferenceFocal::Known(pixels),
        };
        options
    }
}

fn per_view<'py>(py: Python<'py>, views: &[View]) -> PyResult<Vec<Fields<'py>>> {
    let describe = |view: &View| {
        Ok(fields!(py, {
            "number": view.number,
            "observations": view.observations,
            "inliers": view.inliers,
            "rms": view.rms,
            "rotation": view.pose.map(|pose| matrix(py, &pose.rotation)),
            "translation": view.pose.map(|pose| vector(py, <[f64; 3]>::from(pose.translation))),
            "dropped": view.excluded.map(|cause| cause.to_string()),
        }))
    };
    views.iter().map(describe).collect()
}

fn result<'py>(py: Python<'py>, found: Calibration) -> PyResult<Fields<'py>> {
    let positions = found.points.iter().flat_map(|point| <[f64; 3]>::from(point.1)).collect();
    Ok(fields!(py, {
        "focal": found.camera.focal,
        "focal_sd": found.focal_sd,
        "principal_point": vector(py, <[f64; 2]>::from(found.camera.principal_point)),
        "principal_point_sd": vector(py, <[f64; 2]>::from(found.principal_point_sd)),
        "camera_matrix": matrix(py, &found.camera.matrix()),
        "distortion": vector(py, found.camera.distortion()),
        "held": found.held.iter().map(|parameter| parameter.name()).collect::<Vec<_>>(),
        "rms": found.rms,
        "misfit": found.misfit,
        "views": found.views.iter().filter(|view| view.excluded.is_none()).count(),
        "model": found.model.name(),
        "reference_view": found.reference_view,
        "reference_focal": found.reference_camera.map(|(camera, _)| camera.focal),
        "reference_focal_sd": found.reference_camera.map(|(_, sd)| sd),
        "per_view": per_view(py, &found.views)?,
        "point_numbers": integers(py, found.points.iter().map(|point| point.0)),
        "points": shaped(py, positions, &[found.points.len(), 3]),
        "inlier_mask": vector(py, found.inliers),
        "votes": vector(py, found.votes),
    }))
}

/// `data` are rows of view, point, x and y, or else homographies. The result comes with its warnings, and with an
/// exception if it has only `per_view`.
#[pyfunction]
pub fn calibrate<'py>(
    py: Python<'py>,
    data: Given<'py>,
    are_tracks: bool,
    settings: Settings,
) -> PyResult<(Fields<'py>, Vec<String>, Option<PyErr>)> {
    let options = settings.options();
    let own = options.clone();
    let outcome = if are_tracks {
        let seen = |&[view, point, x, y]: &[f64; 4]| Observation {
            view: view as usize,
            point: point as usize,
            pixel: Vector2::new(x, y),
        };
        let tracks: Vec<_> = rows(&data)?.iter().map(seen).collect();
        interruptibly(py, move || Ok(from_tracks(&tracks, &own)))?
    } else {
        let matrices: Vec<_> = rows::<9>(&data)?.iter().map(|h| Matrix3::from_row_slice(h)).collect();
        interruptibly(py, move || Ok(from_homographies(&matrices, &own)))?
    };
    let notes = warnings(&outcome, &options, &|view| view.to_string(), "`size`");
    Ok(match outcome {
        Ok(found) => (result(py, found)?, notes, None),
        // The views themselves say why they were dropped.
        Err(failure) => (
            fields!(py, { "per_view": per_view(py, &failure.views)? }),
            Vec::new(),
            Some(exception(py, &failure.error)),
        ),
    })
}
