//! A calibration as JSON, as text, as other programs' camera files, and as a page to look at.
//!
//! `names` has the name of each view, by its number.

pub(crate) mod export;
pub(crate) mod report;

use nalgebra::Vector3;
use serde_json::{Value, json};

use crate::vision::calibrate::{self, Calibration, Failure, Model, Options, Parameter, View};

/// `points` has the name of each point. Homographies have none: their grid is not reported.
pub(crate) fn json(calibration: &Calibration, names: &[String], points: &[String]) -> Value {
    let Calibration { camera, views, .. } = calibration;
    let point = |(number, position): &(usize, Vector3<f64>)| {
        Some(json!({"point": points.get(*number)?, "position": position.as_slice()}))
    };
    let held: Vec<&str> = calibration.held.iter().map(|parameter| parameter.name()).collect();
    json!({
        "focal": camera.focal,
        "focal_sd": calibration.focal_sd,
        "principal_point": camera.principal_point.as_slice(),
        "principal_point_sd": calibration.principal_point_sd.as_slice(),
        "distortion": camera.distortion(),
        "held": held,
        "rms": calibration.rms,
        "misfit": calibration.misfit,
        "views": used(views),
        "model": calibration.model.name(),
        "reference_view": names[calibration.reference_view],
        "reference_focal": calibration.reference_camera.map(|(camera, _)| camera.focal),
        "reference_focal_sd": calibration.reference_camera.map(|(_, sd)| sd),
        "per_view": per_view(views, names),
        "points": calibration.points.iter().filter_map(point).collect::<Vec<_>>(),
        "votes": calibration.votes,
    })
}

/// What was established of views that determine no camera, under the same keys.
pub(crate) fn failure_json(Failure { error, views, .. }: &Failure, names: &[String]) -> Value {
    json!({
        "focal": null,
        "focal_sd": null,
        "principal_point": null,
        "distortion": null,
        "rms": null,
        "views": used(views),
        "per_view": per_view(views, names),
        "undetermined": error.message(),
        "advice": error.help(),
    })
}

fn per_view(views: &[View], names: &[String]) -> Vec<Value> {
    let describe = |view: &View| {
        let rows = view.pose.map(|pose| <[[f64; 3]; 3]>::from(pose.rotation.transpose()));
        json!({
            "view": names[view.number],
            "observations": view.observations,
            "inliers": view.inliers,
            "rms": view.rms,
            "rotation": rows,
            "translation": view.pose.map(|pose| <[f64; 3]>::from(pose.translation)),
            "dropped": view.excluded.map(|cause| cause.to_string()),
        })
    };
    views.iter().map(describe).collect()
}

/// The result as labelled lines.
pub(crate) fn summary(calibration: &Calibration, names: &[String]) -> Vec<(&'static str, String)> {
    let Calibration { camera, held, views, principal_point_sd: sd, .. } = calibration;
    let focal = |value: f64, sd: f64| format!("{value:.2} ± {sd:.2} px ({:.2}%)", 100.0 * sd / value);
    let mut lines = vec![("focal length", focal(camera.focal, calibration.focal_sd))];
    if let Some((other, sd)) = calibration.reference_camera {
        let value = if sd > 0.0 { focal(other.focal, sd) } else { format!("{:.2} px (held)", other.focal) };
        lines.push((
            "reference view",
            format!("{value} in view {}", plain(&names[calibration.reference_view])),
        ));
    }
    let (x, y) = (camera.principal_point.x, camera.principal_point.y);
    lines.push(if held.contains(&Parameter::PrincipalPoint) {
        ("principal point", format!("{x:.2}, {y:.2} px (held)"))
    } else {
        ("principal point", format!("{x:.2} ± {:.2}, {y:.2} ± {:.2} px", sd.x, sd.y))
    });
    let term = |parameter: Parameter, value: f64| match held.contains(&parameter) {
        true => format!("{} = 0 (held)", parameter.name()),
        false => format!("{} = {value:.4}", parameter.name()),
    };
    let (first, second) = (term(Parameter::K1, camera.radial[0]), term(Parameter::K2, camera.radial[1]));
    lines.push(("distortion", format!("{first}, {second}")));
    let total = |count: fn(&View) -> usize| views.iter().map(count).sum::<usize>();
    let (inliers, observations) = (total(|view| view.inliers), total(|view| view.observations));
    let over = match calibration.inliers.is_empty() {
        true => "a grid of points".to_owned(),
        false => format!("{inliers} of {observations} observations"),
    };
    lines.push(("rms error", format!("{:.3} px over {over}", calibration.rms)));
    lines.push(("views", format!("{} of {}, {}", used(views), views.len(), described(calibration.model))));
    lines
}

/// What a user should know of a calibration, or of the views of one that failed.
pub(crate) fn warnings(
    outcome: &Result<Calibration, Failure>,
    options: &Options,
    names: &[String],
) -> Vec<String> {
    calibrate::warnings(outcome, options, &|view| plain(&names[view]), "--size")
}

pub(crate) fn used(views: &[View]) -> usize {
    views.iter().filter(|view| view.excluded.is_none()).count()
}

/// A name as it is if it is a simple word, else quoted.
fn plain(name: &str) -> String {
    let is_simple = name.len() <= 40 && name.chars().all(|c| c.is_alphanumeric() || "._-/".contains(c));
    if is_simple { name.to_owned() } else { super::table::quote(name) }
}

/// A model in a sentence.
fn described(model: Model) -> &'static str {
    match model {
        Model::Relief => "of a nearly flat surface",
        Model::Rotation => "from a camera that only turned",
        _ => "of a plane",
    }
}
