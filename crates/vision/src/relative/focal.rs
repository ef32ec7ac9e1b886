//! How well two views determine a focal length, and which critical motion they are near if they do not
//! (Sturm, On Focal Length Calibration from Two Views, 2001).
//!
//! Near such a motion, the slightest departure of the camera from the model moves the estimate far, however
//! many matches there are. The covariance therefore includes the effect of each likely departure.

use nalgebra::{Matrix3, SVector, Vector3};

use super::Degeneracy;
use super::epipolar::singular_frames;
use super::fit::{Family, Fit};
use super::motion::{Cameras, FOCAL_RANGE, Motion, between};
use crate::Pose;
use crate::columns::Columns;
use crate::least_squares::Termination;
use crate::matches::Match;
use crate::statistics::{Loss, inverse};

/// The standard deviation of a principal point about the centre of the image, in half diagonals.
const DECENTRING: f64 = 0.015;
/// The ratio of the focal lengths at which the fit is compared with the best one.
const PROFILE_RATIO: f64 = 1.5;
/// Past this many standard deviations the robust loss levels off, and the profile says no more.
const PROFILE_LIMIT: f64 = 8.0;
/// A motion is named after a critical one within this angle or relative distance of it.
const NEAR_CRITICAL: f64 = 0.15;
/// An ordinary lens, in half diagonals, at which to judge a motion whose own focal length means nothing.
const ORDINARY_FOCAL: f64 = 2.0;

/// The change of a point (x, y) in a view, per unit of a departure from the model.
type Departure = fn(f64, f64, usize) -> [f64; 2];
/// Pixels that are not square, a second view zoomed, radial distortion, and the principal point elsewhere in x
/// and in y.
const DEPARTURES: [Departure; 5] = [
    |x, _, _| [x, 0.0],
    |x, y, view| [x * view as f64, y * view as f64],
    |x, y, _| [x * (x * x + y * y), y * (x * x + y * y)],
    |_, _, _| [1.0, 0.0],
    |_, _, _| [0.0, 1.0],
];

/// The variances that departures from the model add. Each is taken to move the corner of the image by one
/// threshold, which the user has declared harmless; an assumed principal point may be further off.
pub(super) fn systematic(
    cameras: &Cameras,
    motion: &Motion,
    inliers: &[Match],
    centre_known: bool,
) -> SVector<f64, 6> {
    let (step, loss) = (cameras.threshold, Loss::SQUARES);
    let unmoved = cameras.quadratic(motion, &Columns::new(inliers.iter().copied()), loss);
    let inverse = inverse(&unmoved.matrix);
    let mut variances = SVector::zeros();
    for (index, departure) in DEPARTURES.iter().enumerate() {
        if index == 1 && cameras.known[0].is_some() {
            continue;
        }
        let moved = inliers.iter().map(|row| {
            std::array::from_fn(|k| match (k / 2, cameras.known[k / 2]) {
                (view, None) => row[k] + step * departure(row[2 * view], row[2 * view + 1], view)[k % 2],
                (_, Some(_)) => row[k],
            })
        });
        let gradient = cameras.quadratic(motion, &Columns::new(moved), loss).gradient - unmoved.gradient;
        let size = if index >= 3 && !centre_known { f64::max(DECENTRING / step, 1.0) } else { 1.0 };
        let shift: SVector<f64, 6> = inverse * gradient * size;
        variances += shift.component_mul(&shift);
    }
    variances
}

/// The standard deviation of the focal length's logarithm that the fit at distant values implies, or zero if
/// those are clearly refuted. At a critical motion noise gives the cost some curvature at its minimum, which
/// the covariance takes for information.
pub(super) fn profiled(cameras: &Cameras, fit: &Fit<Motion, 6>, inliers: &Columns<4>) -> f64 {
    let held = Cameras { hold_focal: true, ..*cameras };
    let at = |focal: f64| {
        if !(FOCAL_RANGE[0]..=FOCAL_RANGE[1]).contains(&focal) {
            return f64::INFINITY;
        }
        let deviations = fit.profile(&held, &refocused(cameras, &fit.model, focal), inliers);
        if deviations > PROFILE_LIMIT { 0.0 } else { PROFILE_RATIO.ln() / deviations }
    };
    at(fit.model.focal * PROFILE_RATIO).max(at(fit.model.focal / PROFILE_RATIO))
}

/// The motion at another focal length whose epipolar geometry is nearest to that of `motion`.
fn refocused(cameras: &Cameras, motion: &Motion, focal: f64) -> Motion {
    let calibrations = cameras.inverses(focal).map(|inverse| inverse.map(f64::recip));
    let (u, _, v) = singular_frames(&between(&calibrations, &motion.fundamental));
    let quarter = Matrix3::new(0.0, -1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0);
    let [a, b] = [quarter, quarter.transpose()].map(|turn| u * turn * v.transpose());
    let rotation = if a.dot(&motion.pose.rotation) > b.dot(&motion.pose.rotation) { a } else { b };
    let translation = u.column(2) * u.column(2).dot(&motion.pose.translation).signum();
    cameras.motion(Pose { rotation, translation }, focal)
}

/// Names the reason why the focal length of `motion` is undetermined.
pub(super) fn critical_motion(cameras: &Cameras, motion: &Motion, inliers: &Columns<4>) -> Degeneracy {
    let held = Cameras { hold_focal: true, ..*cameras };
    let start = refocused(cameras, motion, ORDINARY_FOCAL);
    let Pose { rotation, translation } =
        held.descend(&start, inliers, Loss::SQUARES, Termination::FINE).0.pose;
    // In the second camera's frame its own axis is z, and the first camera sits at t.
    let (first, second) = (rotation * Vector3::z(), Vector3::z());
    let normal = first.cross(&second);
    if cameras.known[0].is_some() {
        let axial = translation.cross(&second).norm() < NEAR_CRITICAL;
        return if axial { Degeneracy::AxialMotion } else { Degeneracy::WeakFocal };
    }
    if normal.norm() < NEAR_CRITICAL / 2.0 {
        return Degeneracy::ParallelAxes;
    }
    let reach =
        [second, first].map(|other| (translation.cross(&other).dot(&normal) / normal.norm_squared()).abs());
    let gap = translation.dot(&normal).abs() / normal.norm();
    let equidistant = gap.max((reach[0] - reach[1]).abs()) < NEAR_CRITICAL * reach[0].max(reach[1]);
    if equidistant { Degeneracy::EquidistantAxes } else { Degeneracy::WeakFocal }
}
