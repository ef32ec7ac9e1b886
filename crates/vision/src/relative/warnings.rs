//! What a user should know of an estimate beside its result.

use nalgebra::Vector2;

use super::{Degeneracy, Estimate, Model};

/// Detectors find this share of their features twice, at neighbouring scales, which is not worth a warning.
const USUAL_NEIGHBOURS: f64 = 0.2;

/// The warnings of an estimate of this `model` from matches whose points in the `second` view are given.
pub fn warnings(estimate: &Estimate, second: &[Vector2<f64>], model: &Model) -> Vec<String> {
    let mut warnings = Vec::new();
    if let Some(reason) = estimate.degeneracy.filter(|_| estimate.is_answer()) {
        warnings.push(format!("this is a best effort, and may be wrong: {reason}"));
    }
    if estimate.misfit
        && !matches!(estimate.degeneracy, Some(Degeneracy::WrongFocal | Degeneracy::CameraOrder))
    {
        warnings.push(
            "a model without calibration fits clearly more matches: the calibration is off, or the points are distorted"
                .into(),
        );
    }
    if estimate.repeated > 0 {
        warnings.push(format!(
            "repeated matches count once: {} of {} repeat an earlier one",
            estimate.repeated,
            second.len()
        ));
    }
    if estimate.nearly_repeated as f64 > USUAL_NEIGHBOURS * second.len() as f64 {
        warnings.push(format!(
            "nearly repeated matches count once: {} of {} lie within two thresholds of another in both views",
            estimate.nearly_repeated,
            second.len()
        ));
    }
    if let Some(&[width, height]) = model.image().map(|image| &image.size) {
        let inside = |at: f64, side: u32| (-1.0..=f64::from(side)).contains(&at);
        let outside =
            second.iter().filter(|point| !(inside(point.x, width) && inside(point.y, height))).count();
        if outside > 0 {
            warnings.push(format!(
                "{outside} of {} points of the second view lie outside {width}x{height}",
                second.len()
            ));
        }
    }
    if estimate.search_exhausted && estimate.is_answer() {
        warnings.push(
            "with this few inliers the search may have missed a better model; allow it more samples".into(),
        );
    }
    warnings
}
