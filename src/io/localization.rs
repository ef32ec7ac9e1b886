//! The files that `localize` reads, and its result as JSON and as text.

use std::collections::HashMap;
use std::path::Path;

use nalgebra::{Matrix3, Vector2, Vector3};
use serde_json::{Value, json};

use super::cameras::Cameras;
use super::file;
use super::table::{self, Column, Record, quote};
use crate::vision::Pose;
use crate::vision::localize::{Localization, MAX_POSITION, PointMatch, Query, ViewMatch, check_camera};
use crate::vision::matches::MAX_COORDINATE;
use crate::{Error, Result};

const POINTS: [Column; 5] = [
    Column::number(&["u", "upx", "px", "pixelx", "imagex"]),
    Column::number(&["v", "vpx", "py", "pixely", "imagey"]),
    Column::number(&["x", "worldx", "xw"]),
    Column::number(&["y", "worldy", "yw"]),
    Column::number(&["z", "worldz", "zw"]),
];
const MATCHES: [Column; 5] = [
    table::VIEW,
    Column::number(&["x1", "u1"]),
    Column::number(&["y1", "v1"]),
    Column::number(&["x2", "u2"]),
    Column::number(&["y2", "v2"]),
];

fn bounded(record: &Record, column: usize, limit: f64) -> Result<f64> {
    match record.number(column)? {
        value if value.abs() <= limit => Ok(value),
        _ => Err(Error::limit(format!("{} is past the limit of ±{limit:e}", quote(record.text(column))))),
    }
}

fn pixel(record: &Record, column: usize) -> Result<Vector2<f64>> {
    Ok(Vector2::new(bounded(record, column, MAX_COORDINATE)?, bounded(record, column + 1, MAX_COORDINATE)?))
}

/// Reads `u,v,x,y,z`: a pixel and a point of the world.
pub(crate) fn points(path: &Path) -> Result<Vec<PointMatch>> {
    let mut points = Vec::new();
    let row = |record: &Record| {
        let (pixel, [x, y, z]) =
            (pixel(record, 0)?, [2, 3, 4].map(|column| bounded(record, column, MAX_POSITION)));
        points.push(PointMatch { pixel, point: Vector3::new(x?, y?, z?) });
        Ok(())
    };
    table::records(&file::read_text(path)?, &POINTS, row).map_err(|error| error.in_file(path))?;
    Ok(points)
}

/// Reads `view,x1,y1,x2,y2`: a known view, a pixel of the image to be placed, and one of that view.
pub(crate) fn matches(path: &Path, cameras: &Cameras) -> Result<Vec<ViewMatch>> {
    let numbers: HashMap<&str, usize> = cameras.names.iter().map(String::as_str).zip(0..).collect();
    let mut matches = Vec::new();
    let row = |record: &Record| {
        let name = record.text(0);
        let &view =
            numbers.get(name).ok_or_else(|| Error::input(format!("view {} has no camera", quote(name))))?;
        check_camera(&cameras.matrices[view], &quote(name))?;
        matches.push(ViewMatch { pixel: pixel(record, 1)?, view, seen: pixel(record, 3)? });
        Ok(())
    };
    table::records(&file::read_text(path)?, &MATCHES, row).map_err(|error| error.in_file(path))?;
    Ok(matches)
}

fn rows(matrix: &Matrix3<f64>) -> [[f64; 3]; 3] {
    matrix.transpose().into()
}

fn centre(pose: &Pose) -> [f64; 3] {
    pose.centre().into()
}

fn count(mask: &[bool]) -> usize {
    mask.iter().filter(|&&inlier| inlier).count()
}

/// Null where the matches determine no value. A given focal length is repeated, as the mean of fx and fy.
pub(crate) fn json(found: &Localization, query: &Query) -> Value {
    let candidate = |(index, pose): (usize, &Pose)| {
        json!({
            "rotation": rows(&pose.rotation),
            "translation": pose.translation.as_slice(),
            "position": centre(pose),
            "focal": found.candidate_focals.get(index),
            "score": found.scores[index],
        })
    };
    json!({
        "flaw": found.flaw.map(|flaw| flaw.name()),
        "degeneracy": found.flaw.map(|flaw| flaw.name()),
        "rotation": found.pose.map(|pose| rows(&pose.rotation)),
        "rotation_sd": found.rotation_sd,
        "translation": found.pose.as_ref().map(|pose| pose.translation.as_slice()),
        "position": found.pose.as_ref().map(centre),
        "position_sd": found.position_sd,
        "focal": if let Query::Calibrated(pinhole) = query { Some(pinhole.focal.mean()) } else { found.focal },
        "focal_sd": found.focal_sd,
        "focal_vote": found.focal_vote,
        "candidates": found.candidates.iter().enumerate().map(candidate).collect::<Value>(),
        "inliers": found.inlier_count(),
        "point_inliers": count(&found.point_inliers),
        "view_inliers": count(&found.view_inliers),
        "rms": found.rms,
        "misfit": found.misfit,
        "point_mask": found.point_inliers,
        "view_mask": found.view_inliers,
    })
}

/// What is established, one labelled value after another.
pub(crate) fn text(found: &Localization) -> String {
    let mut lines = Vec::new();
    let mut add = |label: &str, value: String| {
        lines.push(format!("{label:15}{}", value.replace('\n', "\n               ")))
    };
    let numbers = |row: [f64; 3]| row.map(|x| format!("{x:9.6}")).join("  ");
    let rotation = |pose: &Pose| rows(&pose.rotation).map(numbers).join("\n");

    let kinds = [(&found.point_inliers, "points"), (&found.view_inliers, "matches to views")];
    let counts = kinds.iter().filter(|(mask, _)| !mask.is_empty());
    let counts = counts.map(|(mask, name)| format!("{} of {} {name}", count(mask), mask.len()));
    add(
        "inliers",
        counts.chain(found.rms.map(|rms| format!("{rms:.2} px rms"))).collect::<Vec<_>>().join(", "),
    );
    if let Some(focal) = found.focal {
        let sd = found.focal_sd.map_or(String::new(), |sd| format!(" ± {sd:.1}"));
        let vote = found.focal_vote.map_or(String::new(), |vote| format!("   (samples vote for {vote:.0})"));
        add("focal", format!("{focal:.1}{sd} px{vote}"));
    }
    if let Some(pose) = &found.pose {
        let turn = found.rotation_sd.map_or(String::new(), |sd| format!("   (± {sd:.2}°)"));
        let shift = found.position_sd.map_or(String::new(), |sd| format!("   (± {sd:.1e})"));
        add("rotation", rotation(pose) + &turn);
        add("translation", numbers(pose.translation.into()));
        add("position", numbers(centre(pose)) + &shift);
    }
    for (index, pose) in found.candidates.iter().enumerate().skip(usize::from(found.pose.is_some())) {
        add(&format!("candidate {}", index + 1), rotation(pose));
        add("  position", numbers(centre(pose)));
        if let Some(focal) = found.candidate_focals.get(index) {
            add("  focal", format!("{focal:.1} px"));
        }
        add("  score", format!("{:.2}", found.scores[index]));
    }
    lines.join("\n")
}
