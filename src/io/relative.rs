//! A relative pose as JSON and as text.

use nalgebra::{Matrix3, Rotation3, UnitQuaternion, Vector3};
use serde_json::{Value, json};

use crate::vision::relative::{Estimate, Model};

fn rows(matrix: &Matrix3<f64>) -> [[f64; 3]; 3] {
    matrix.transpose().into()
}

/// Every key that applies to the model; null where the matches do not determine its value.
pub(crate) fn json(estimate: &Estimate, model: &Model) -> Value {
    let (posed, focal) =
        (!matches!(model, Model::Radial(_)), matches!(model, Model::SharedFocal(_) | Model::OneFocal(..)));
    let candidates = estimate.candidates.iter().enumerate().map(|(index, pose)| {
        json!({
            "rotation": rows(&pose.rotation),
            "translation": pose.translation.as_slice(),
            "focal": estimate.candidate_focals.get(index),
            "score": estimate.scores[index],
        })
    });
    let entries = [
        (true, "degeneracy", json!(estimate.degeneracy.map(|reason| reason.name()))),
        (posed, "rotation", json!(estimate.rotation.as_ref().map(rows))),
        (posed, "rotation_sd", json!(estimate.rotation_sd)),
        (posed, "translation", json!(estimate.translation.as_ref().map(Vector3::as_slice))),
        (posed, "translation_sd", json!(estimate.translation_sd)),
        (focal, "focal", json!(estimate.focal)),
        (focal, "focal_sd", json!(estimate.focal_sd)),
        (!posed, "division", json!(estimate.division)),
        (!posed, "division_sd", json!(estimate.division_sd)),
        (true, "fundamental", json!(estimate.fundamental.as_ref().map(rows))),
        (posed, "candidates", candidates.collect()),
        (posed, "misfit", json!(estimate.misfit)),
        (true, "matches", json!(estimate.inliers.len())),
        (true, "inliers", json!(estimate.inlier_count())),
        (true, "rms", json!(estimate.rms)),
        (true, "inlier_mask", json!(estimate.inliers)),
    ];
    entries.into_iter().filter(|entry| entry.0).map(|(_, key, value)| (key, value)).collect()
}

/// What is established, one labelled value after another.
pub(crate) fn text(estimate: &Estimate, model: &Model) -> String {
    let mut lines = Vec::new();
    let mut add = |label: &str, value: String| {
        lines.push(format!("{label:15}{}", value.replace('\n', "\n               ")))
    };
    let numbers = |row: &[f64]| row.iter().map(|x| format!("{x:9.6}")).collect::<Vec<_>>().join("  ");
    let rotation = |matrix: &Matrix3<f64>| rows(matrix).map(|row| numbers(&row)).join("\n");
    let angle = |matrix: &Matrix3<f64>| {
        UnitQuaternion::from(Rotation3::from_matrix_unchecked(*matrix)).angle().to_degrees()
    };

    let rms = estimate.rms.map_or(String::new(), |rms| format!(", {rms:.2} px rms"));
    add("inliers", format!("{} of {}{rms}", estimate.inlier_count(), estimate.inliers.len()));
    if let Some(focal) = estimate.focal {
        let sd = estimate.focal_sd.map_or(String::new(), |sd| format!(" ± {sd:.1}"));
        add("focal", format!("{focal:.1}{sd} px"));
    }
    if let (Some(k), Some(image)) = (estimate.division, model.image()) {
        let kind = if estimate.division_sd.is_some_and(|sd| k.abs() < 3.0 * sd) {
            "none to speak of"
        } else if k < 0.0 {
            "barrel"
        } else {
            "pincushion"
        };
        let radius = image.half_diagonal();
        let shift = radius / (1.0 + k * radius * radius) - radius;
        let sd = estimate.division_sd.map_or(String::new(), |sd| format!(" ± {sd:.1e}"));
        add(
            "division",
            format!("{k:.4e}{sd} per px² ({kind}; undistorting moves the corners {shift:+.1} px)"),
        );
    }
    if let Some(matrix) = estimate.rotation {
        let sd = estimate.rotation_sd.map_or(String::new(), |sd| format!(" ± {sd:.2}°"));
        add("rotation", format!("{}   ({:.2}°{sd})", rotation(&matrix), angle(&matrix)));
    }
    if let Some(direction) = estimate.translation {
        let sd = estimate.translation_sd.map_or(String::new(), |sd| format!("   (± {sd:.2}°)"));
        add("translation", numbers(direction.as_slice()) + &sd);
    }
    if let (Some(matrix), None) = (&estimate.fundamental, estimate.rotation) {
        add("fundamental", rows(matrix).map(|row| row.map(|x| format!("{x:14.6e}")).join(" ")).join("\n"));
    }
    // An answer is the first candidate.
    for (index, pose) in estimate.candidates.iter().enumerate().skip(usize::from(estimate.pose().is_some())) {
        add(&format!("candidate {}", index + 1), format!("a rotation by {:.2}°", angle(&pose.rotation)));
        add("  rotation", rotation(&pose.rotation));
        add("  translation", numbers(pose.translation.as_slice()));
        if let Some(focal) = estimate.candidate_focals.get(index) {
            add("  focal", format!("{focal:.1} px"));
        }
        add("  score", format!("{:.2}", estimate.scores[index]));
    }
    lines.join("\n")
}
