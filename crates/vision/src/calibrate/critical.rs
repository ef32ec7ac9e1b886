//! Why a set of views does not determine the camera, and how to take better ones (Sturm and Maybank, On
//! Plane-Based Camera Calibration, 1999). Whether it does is decided elsewhere; this only names the cause.

use nalgebra::{Complex, Matrix3, Vector2};

use super::Exclusion;
use super::circular::Mapping;
use super::scene::Scene;
use super::votes::between;
use crate::sort::Sort;
use crate::symmetric;
use crate::{Error, Result};

/// Views are similar copies of each other if a similarity leaves less than this share of their spread.
const SIMILAR: f64 = 0.015;
/// A homography is the identity plus a matrix of rank one if the next singular value is below this.
const RANK_ONE: f64 = 0.015;

const TILT: &str = "photograph the plane from several sides, tilted by 20° to 45° in different directions, \
                    and let it fill the image";

pub(super) fn too_few_views(usable: usize) -> Error {
    let views = if usable == 1 { "is 1 usable view" } else { &format!("are {usable} usable views") };
    Error::undetermined(format!("there {views}, and a focal length needs at least three"))
        .with_help(format!("take more views that share at least four points: {TILT}"))
}

pub(super) fn no_plane(evidence: &str) -> Error {
    Error::undetermined(format!("the tracks show no dominant plane: {evidence}")).with_help(
        "fill the images with one flat, textured surface, and check that a point has the same name in every view",
    )
}

/// Fails unless three views are left.
pub(super) fn check_view_count(scene: &Scene, exclusions: &[Option<Exclusion>]) -> Result<()> {
    let used = scene.used_views().count();
    let unmatched = exclusions.iter().filter(|&&exclusion| exclusion == Some(Exclusion::NoPlane)).count();
    match used {
        3.. => Ok(()),
        _ if used + unmatched >= 3 => Err(no_plane("none is seen in three views")),
        _ => Err(too_few_views(used)),
    }
}

pub(super) fn ambiguous(mut focals: Vec<f64>) -> Error {
    focals.order_by(f64::total_cmp);
    focals.dedup_by(|a, b| *a < 1.02 * *b);
    let list: Vec<String> = focals.iter().map(|focal| format!("{focal:.1}")).collect();
    Error::undetermined(format!(
        "several focal lengths fit these views about equally well: {} px",
        list.join(", ")
    ))
    .with_help("one or two more views, tilted in other directions, will tell them apart")
}

pub(super) fn inconsistent() -> Error {
    Error::undetermined(
        "the views show a plane, but no one camera fits them closely enough to tell its focal length",
    )
    .with_help(
        "keep zoom and focus fixed, turn off stabilisation, and do not crop or stretch the images; \
         follow a dozen points or more, and give them in pixels of the size stated",
    )
}

/// For views that say too little, with the estimate and its standard deviation if there is one.
pub(super) fn weak(estimate: Option<[f64; 2]>) -> Error {
    Error::undetermined(match estimate.filter(|[focal, sd]| sd < focal) {
        Some([focal, sd]) => {
            format!("the views determine the focal length too weakly: {focal:.0} ± {sd:.0} px")
        }
        None => "the views show too little change of perspective to determine the focal length".to_owned(),
    })
    .with_help(TILT)
}

/// The critical motion that the views show, if they show one.
pub(super) fn diagnose(mappings: &[Mapping], otherwise: Error) -> Error {
    let (first, others) = (&mappings[0], &mappings[1..]);
    let cause = if others.iter().all(|other| dissimilarity(first, other) < SIMILAR) {
        "the views are all parallel to the plane, or barely differ, so focal length and distance cannot be told apart"
    } else if others.iter().all(|other| turn(&between(first, other)) < RANK_ONE) {
        "the camera moved without turning, and a pure translation says nothing of the focal length"
    } else {
        return otherwise;
    };
    Error::undetermined(cause).with_help(TILT)
}

/// What the best similarity between two views leaves of the spread of the second's points.
fn dissimilarity(first: &Mapping, second: &Mapping) -> f64 {
    let centred = |mapping: &Mapping| {
        let images = second.rays.iter().map(|ray| mapping.matrix * ray).map(|y| y.xy() / y.z);
        let mean = images.clone().sum::<Vector2<f64>>() / second.rays.len() as f64;
        images.map(|image| Complex::new(image.x - mean.x, image.y - mean.y)).collect::<Vec<_>>()
    };
    let (from, to) = (centred(first), centred(second));
    let squares = |points: &[Complex<f64>]| points.iter().map(Complex::norm_sqr).sum::<f64>();
    let overlap: Complex<f64> = from.iter().zip(&to).map(|(a, b)| a.conj() * b).sum();
    (1.0 - overlap.norm_sqr() / (squares(&from) * squares(&to))).abs().sqrt()
}

/// How far a homography is from λ·I + e·lᵀ, the form that a translation gives. Such a λ is a double root of
/// the characteristic polynomial, and so a root of its derivative.
fn turn(homography: &Matrix3<f64>) -> f64 {
    let trace = homography.trace();
    let minors = (trace * trace - (homography * homography).trace()) / 2.0;
    let root = (trace * trace - 3.0 * minors).max(0.0).sqrt();
    let second_singular_value = |lambda: f64| {
        let rest = homography / lambda - Matrix3::identity();
        symmetric::eigen(&(rest.transpose() * rest)).0[1].abs().sqrt()
    };
    [trace - root, trace, trace + root]
        .map(|sum| second_singular_value(sum / 3.0))
        .into_iter()
        .fold(f64::MAX, f64::min)
}
