//! What a user should know of an estimate beside its result.

use nalgebra::Vector2;

use super::{Estimate, Model};

/// The warnings of an estimate of this `model` from matches whose points in the `second` view are given.
pub fn warnings(estimate: &Estimate, second: &[Vector2<f64>], model: &Model) -> Vec<String> {
    let mut warnings = Vec::new();
    if estimate.repeated > 0 {
        warnings.push(format!(
            "repeated matches count once: {} of {} repeat an earlier one",
            estimate.repeated,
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
    if estimate.search_exhausted && estimate.degeneracy.is_none() {
        warnings.push(
            "with this few inliers the search may have missed a better model; allow it more samples".into(),
        );
    }
    warnings
}
