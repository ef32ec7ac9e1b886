//! Calibrations that cannot be meant. The matches are tried with the camera that probably was.

use nalgebra::Vector2;

use super::{Flaw, Localization, Query};
use crate::RobustOptions;
use crate::relative::{Image, Pinhole};
use crate::statistics::median;

/// No pinhole has half of its pixels this many focal lengths from its axis, which is 76°.
const WIDEST: f64 = 4.0;
/// A coefficient of distortion is smaller than this. A coordinate of a principal point is larger, unless it is zero.
const COEFFICIENT: f64 = 2.0;
/// A focal length is wrong if the matches show another that differs by this factor. Less is a poor calibration.
const WRONG: f64 = 1.25;
/// Another camera fits clearly better if it has this many times the inliers.
const CLEARLY_MORE: f64 = 1.25;
/// A camera with this share of the matches as inliers, and nothing against it, is not doubted.
const AMPLE: f64 = 0.25;
/// The samples drawn with another camera. They find it if four matches in ten are true.
const SAMPLES: usize = 256;

/// What is wrong with the calibration under which the matches at `pixels` gave `found`. `search` tries another.
pub(super) fn diagnose(
    found: &Localization,
    query: &Query,
    pixels: impl Iterator<Item = Vector2<f64>>,
    options: &RobustOptions,
    search: &dyn Fn(&Query, &RobustOptions) -> Option<Localization>,
) -> Option<Flaw> {
    let &Query::Calibrated(Pinhole { focal, principal_point: centre, .. }) = query else { return None };
    let options = &RobustOptions { max_samples: options.max_samples.min(SAMPLES), ..*options };
    let inliers = found.inlier_count();
    let is_supported =
        !matches!(found.flaw, Some(Flaw::TooFewMatches | Flaw::TooFewInliers | Flaw::Mirrored));
    // Implausible numbers stand only if they fit clearly better than plausible ones: a plane seen head-on fits any.
    let keeps_up = |other: &Localization| CLEARLY_MORE * other.inlier_count() as f64 > inliers as f64;
    if centre.y.abs() < COEFFICIENT && centre.x > COEFFICIENT && focal.x != focal.y {
        let meant = Query::Calibrated(Pinhole::new(focal.x, focal.x, focal.y, centre.x));
        if !is_supported || search(&meant, options).is_some_and(|other| keeps_up(&other)) {
            return Some(Flaw::CameraOrder);
        }
    }
    let radius = median(pixels.map(|pixel| (pixel - centre).norm()));
    let is_implausible = radius > WIDEST * focal.mean();
    if is_implausible && !is_supported {
        return Some(Flaw::WrongFocal);
    }
    // The size only sets the range of focal lengths that are tried.
    let side = (4.0 * radius).ceil().max(1.0) as u32;
    let unknown = Query::UnknownFocal(Image::new(side, side).with_principal_point(centre.x, centre.y));
    let share = inliers as f64 / (found.point_inliers.len() + found.view_inliers.len()).max(1) as f64;
    let is_doubtful = found.flaw.is_some() || found.misfit || share < AMPLE;
    if !(is_implausible || (is_doubtful && CLEARLY_MORE * share <= 1.0)) {
        return None;
    }
    let other = search(&unknown, options)?;
    let differs = other.focal.is_some_and(|shown| (shown / focal.mean()).ln().abs() > WRONG.ln());
    let is_wrong = if is_implausible {
        keeps_up(&other) && (differs || other.flaw.is_some())
    } else {
        other.flaw.is_none() && differs && other.inlier_count() as f64 >= CLEARLY_MORE * inliers as f64
    };
    is_wrong.then_some(Flaw::WrongFocal)
}
