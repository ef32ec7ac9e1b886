//! How much less the observations say than their number suggests.
//!
//! Noise averages out, but a bent surface or a lens that is not quite radial moves neighbouring points
//! together. Summing the residuals over patches of each image shows it: the sums of independent errors have
//! the squares of their terms, those of coherent ones far more. The ratio is the design effect of a cluster
//! sample, the factor by which a variance that assumes independence is too small.

use nalgebra::Vector2;

use super::scene::Scene;
use crate::Observation;

/// Cuts at this many standard deviations from the mean part uniform points into thirds.
const THIRD: f64 = 0.577;
/// The smoothest errors are the largest, and they are the ones that the fit absorbs. So those that are left
/// to be seen count this many times.
const ABSORBED: f64 = 3.0;

/// The factor for variances, at least 1.
pub(super) fn design_effect(scene: &Scene, inliers: &[Observation]) -> f64 {
    let mut moments = vec![(0.0, Vector2::zeros(), Vector2::zeros()); scene.motions.len()];
    for Observation { view, pixel, .. } in inliers {
        let (count, sum, squares) = moments[*view];
        moments[*view] = (count + 1.0, sum + pixel, squares + pixel.component_mul(pixel));
    }
    let (projectors, mut squares) = (scene.projectors(), 0.0);
    let mut patches = vec![[[Vector2::<f64>::zeros(); 3]; 3]; scene.motions.len()];
    for seen in inliers {
        let (Some(view), Some(point)) = (&projectors[seen.view], &scene.points[seen.point]) else { continue };
        let Some(image) = view.lens.image(&view.direction(point)) else { continue };
        let (count, sum, second) = moments[seen.view];
        let [column, row] = [0, 1].map(|axis| {
            let mean: f64 = sum[axis] / count;
            let (cut, offset) =
                (THIRD * (second[axis] / count - mean * mean).sqrt(), seen.pixel[axis] - mean);
            usize::from(offset > -cut) + usize::from(offset > cut)
        });
        patches[seen.view][row][column] += image - seen.pixel;
        squares += (image - seen.pixel).norm_squared();
    }
    let ratio = patches.iter().flatten().flatten().map(Vector2::norm_squared).sum::<f64>() / squares;
    1.0 + ABSORBED * (ratio - 1.0).max(0.0)
}
