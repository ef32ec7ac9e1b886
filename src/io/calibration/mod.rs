//! A calibration as JSON, as text, as other programs' camera files, and as a page to look at.
//!
//! `names` has the name of each view, by its number.

pub(crate) mod export;
pub(crate) mod report;

use nalgebra::{Vector2, Vector3};
use serde_json::{Value, json};

use crate::vision::calibrate::{Calibration, Failure, Model, Options, Parameter, View};

/// A focal length with a relative standard deviation above this earns a warning.
const WEAK: f64 = 0.02;
/// If errors of the model widened it by more than this factor, they are named as the cause.
const MISFIT: f64 = 10.0;
/// A principal point found this far from the centre, in image sizes, earns a warning too.
const OFF_CENTRE: f64 = 0.12;

/// `points` has the name of each point. Homographies have none: their grid is not reported.
pub(crate) fn json(calibration: &Calibration, names: &[String], points: &[String]) -> Value {
    let Calibration { camera, views, .. } = calibration;
    let point = |(number, position): &(usize, Vector3<f64>)| {
        Some(json!({"point": points.get(*number)?, "position": position.as_slice()}))
    };
    let held: Vec<&str> = calibration.held.iter().map(|parameter| key(*parameter)).collect();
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
        "model": model(calibration.model).0,
        "reference_view": names[calibration.reference_view],
        "reference_focal": calibration.reference_camera.map(|(camera, _)| camera.focal),
        "reference_focal_sd": calibration.reference_camera.map(|(_, sd)| sd),
        "per_view": per_view(views, names),
        "points": calibration.points.iter().filter_map(point).collect::<Vec<_>>(),
        "votes": calibration.votes,
    })
}

/// What was established of views that determine no camera, under the same keys.
pub(crate) fn failure_json(Failure { error, views }: &Failure, names: &[String]) -> Value {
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
        true => format!("{} = 0 (held)", key(parameter)),
        false => format!("{} = {value:.4}", key(parameter)),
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
    lines.push(("views", format!("{} of {}, {}", used(views), views.len(), model(calibration.model).1)));
    lines
}

/// What a user should know before relying on the result.
pub(crate) fn warnings(calibration: &Calibration, options: &Options, names: &[String]) -> Vec<String> {
    let mut warnings = dropped(&calibration.views, names);
    if calibration.focal_sd > WEAK * calibration.camera.focal {
        let advice = match calibration.misfit > MISFIT {
            true => {
                "one camera fits the views poorly: check for zoom, stabilisation, stretched images or a bent surface"
            }
            false => "more views, tilted further, would help",
        };
        warnings.push(format!("the focal length is only weakly determined; {advice}"));
    }
    let size = Vector2::from(options.size.map(f64::from));
    let offset = (calibration.camera.principal_point - size / 2.0).norm();
    if options.principal_point.is_none() && offset > OFF_CENTRE * size.max() {
        warnings.push(format!("the principal point is {offset:.0} px from the centre; unless the images are cropped, check --size"));
    }
    if options.reference_focal != Default::default() && calibration.reference_camera.is_none() {
        warnings.push(
            "the reference view's focal length is not determined: it needs more tilt to the plane".into(),
        );
    }
    warnings
}

/// One line for each reason that views were dropped for.
pub(crate) fn dropped(views: &[View], names: &[String]) -> Vec<String> {
    /// Views that one line names.
    const LISTED: usize = 8;
    let mut groups: Vec<(_, Vec<String>)> = Vec::new();
    for (cause, name) in views.iter().filter_map(|view| Some((view.excluded?, plain(&names[view.number])))) {
        match groups.iter_mut().find(|group| group.0 == cause) {
            Some(group) => group.1.push(name),
            None => groups.push((cause, vec![name])),
        }
    }
    let line = |(cause, names): &(_, Vec<String>)| match names.len() {
        1 => format!("view {} was dropped: {cause}", names[0]),
        2..=LISTED => format!("each of the views {} was dropped: {cause}", names.join(", ")),
        count => format!("each of {count} views ({}, …) was dropped: {cause}", names[..LISTED].join(", ")),
    };
    groups.iter().map(line).collect()
}

pub(crate) fn used(views: &[View]) -> usize {
    views.iter().filter(|view| view.excluded.is_none()).count()
}

/// A name as it is if it is a simple word, else quoted.
fn plain(name: &str) -> String {
    let is_simple = name.len() <= 40 && name.chars().all(|c| c.is_alphanumeric() || "._-/".contains(c));
    if is_simple { name.to_owned() } else { super::table::quote(name) }
}

fn key(parameter: Parameter) -> &'static str {
    match parameter {
        Parameter::PrincipalPoint => "principal_point",
        Parameter::K1 => "k1",
        Parameter::K2 => "k2",
    }
}

/// A model's name in JSON and in a sentence.
fn model(model: Model) -> (&'static str, &'static str) {
    match model {
        Model::Plane => ("plane", "of a plane"),
        Model::Relief => ("relief", "of a nearly flat surface"),
        Model::Rotation => ("rotation", "from a camera that only turned"),
    }
}
