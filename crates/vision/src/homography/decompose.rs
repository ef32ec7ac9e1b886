//! H ≃ R + t·nᵀ. The plane's directions keep their length under H, so they lie in one of the two planes
//! on which HᵀH acts as the identity (Ma, Soatto, Košecká and Sastry, An Invitation to 3-D Vision, section 5.3).

use nalgebra::{Matrix3, Vector3};

use crate::minimal::Solutions;
use crate::{Pose, symmetric};

/// Eigenvalues of HᵀH, relative to the middle one, that differ by less than this are equal to rounding.
const EQUAL: f64 = 1e-14;

/// A motion and a plane that together give a homography.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PlanarMotion {
    /// X₂ = R·X₁ + t, with t in units of the plane's distance from the first camera.
    pub pose: Pose,
    /// The unit n of the plane nᵀX₁ = 1. `None` for a pure rotation, which fits every plane.
    pub normal: Option<Vector3<f64>>,
}

/// Every way to write a homography between calibrated views, K₂⁻¹·H·K₁, as a multiple of R + t·nᵀ with both
/// cameras on one side of the plane.
///
/// The scale and sign of H do not matter. In general there are four, in two pairs (R, t, n) and (R, −t, −n);
/// a point x₁ seen on the plane has nᵀx₁ > 0, which rules out one of each pair. Motion along the normal gives
/// one pair, a pure rotation one solution, and a matrix that is not finite or has rank below two gives none.
pub fn decompose(homography: &Matrix3<f64>) -> Solutions<PlanarMotion, 4> {
    let mut motions = Solutions::new();
    let largest = homography.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
    let h = homography / largest;
    if !h.iter().all(|entry| entry.is_finite()) {
        return motions;
    }
    let (values, vectors) = symmetric::eigen(&(h.transpose() * h));
    if values[1] <= EQUAL * values[2] {
        return motions;
    }
    let h = h / values[1].sqrt().copysign(h.determinant());
    let gap = |difference: f64| if difference > EQUAL * values[1] { difference.sqrt() } else { 0.0 };
    let (below, above) = (gap(values[1] - values[0]), gap(values[2] - values[1]));
    let kept: Vector3<f64> = vectors.column(1).into();
    let rotation_keeping = |other: Vector3<f64>| {
        let first = (h * kept).normalize();
        let third = first.cross(&(h * other)).normalize();
        Matrix3::from_columns(&[first, third.cross(&first), third])
            * Matrix3::from_columns(&[kept, other, kept.cross(&other)]).transpose()
    };
    if below == 0.0 && above == 0.0 {
        let pose =
            Pose { rotation: rotation_keeping(vectors.column(0).into()), translation: Vector3::zeros() };
        motions.push(PlanarMotion { pose, normal: None });
        return motions;
    }
    let sides: &[f64] = if below == 0.0 || above == 0.0 { &[1.0] } else { &[1.0, -1.0] };
    for side in sides {
        let other = (vectors.column(2) * below + vectors.column(0) * (side * above)).normalize();
        let (rotation, normal) = (rotation_keeping(other), kept.cross(&other));
        for normal in [normal, -normal] {
            let pose = Pose { rotation, translation: (h - rotation) * normal };
            motions.push(PlanarMotion { pose, normal: Some(normal) });
        }
    }
    motions
}
