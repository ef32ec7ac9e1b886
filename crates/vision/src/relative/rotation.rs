//! Views from one place: H = K₂·R·K₁⁻¹, with the focal length where it is unknown.

use nalgebra::{Matrix3, Rotation3, SMatrix, SVector, Vector3};

use super::a_contrario::OFF;
use super::epipolar::singular_frames;
use super::fit::thinned;
use super::motion::{Cameras, FOCAL_RANGE, between};
use crate::columns::Columns;
use crate::homography::{Plane, sampson};
use crate::least_squares::{Quadratic, Termination, minimise};
use crate::matches::Match;
use crate::ransac;
use crate::statistics::{Loss, inverse};

/// Matches from which a start is computed.
const START_ROWS: usize = 48;
/// Focal lengths tried for a start, in equal ratios.
const START_FOCALS: u32 = 32;

/// The rotation that best fits some matches.
pub(super) struct PureRotation {
    pub(super) rotation: Matrix3<f64>,
    pub(super) focal: f64,
    /// Of three angles and the logarithm of the focal length.
    pub(super) variances: SVector<f64, 4>,
}

type State = (Matrix3<f64>, f64);

impl PureRotation {
    /// Starts from `on_plane`, which one homography fits, and ends on all of `data`.
    pub(super) fn fit(cameras: &Cameras, on_plane: &[Match], data: &Columns<4>) -> Self {
        let rows = thinned(on_plane, START_ROWS);
        let (some, loose) =
            (Columns::new(rows.iter().copied()), Loss::Squared { cutoff: f64::MAX.sqrt() / 1e6 });
        let [low, high] = FOCAL_RANGE;
        let starts = (0..if cameras.calibrated() { 1 } else { START_FOCALS }).map(|k| {
            let focal = low * (high / low).powf(f64::from(k) / f64::from(START_FOCALS));
            let state = (aligned(cameras, &rows, focal), focal);
            (quadratic(cameras, &state, &some, loose).cost, state)
        });
        let start =
            starts.min_by(|a, b| a.0.total_cmp(&b.0)).map_or((Matrix3::identity(), 1.0), |start| start.1);
        let moved = |(rotation, focal): &State, step: &SVector<f64, 4>| {
            (rotation * Rotation3::new(step.xyz()), (focal * step[3].exp()).clamp(low, high))
        };
        let near =
            minimise(start, Termination::FINE, |state| quadratic(cameras, state, &some, loose), moved).0;
        let loss = Loss::wide(cameras.threshold);
        let (state, minimum) =
            minimise(near, Termination::FINE, |state| quadratic(cameras, state, data, loss), moved);

        let errors =
            ransac::errors(&Plane { threshold: cameras.threshold }, &homography(cameras, &state), 0, data);
        let (sum, count) =
            errors.iter().filter(|&&e| e < OFF * OFF).fold((0.0, 0.0), |(s, n), e| (s + e, n + 2.0));
        let variance = sum / f64::max(count - 4.0, 1.0) * cameras.threshold.powi(2);
        Self { rotation: state.0, focal: state.1, variances: inverse(&minimum.matrix).diagonal() * variance }
    }

    /// Of every row, in thresholds.
    pub(super) fn distances(&self, cameras: &Cameras, data: &Columns<4>) -> Vec<f64> {
        let homography = homography(cameras, &(self.rotation, self.focal));
        let errors = ransac::errors(&Plane { threshold: cameras.threshold }, &homography, 0, data);
        errors.into_iter().map(f64::sqrt).collect()
    }
}

/// The rotation that brings the first view's rays nearest to the second's (Kabsch, 1976).
fn aligned(cameras: &Cameras, rows: &[Match], focal: f64) -> Matrix3<f64> {
    let inverses = cameras.inverses(focal);
    let ray = |row: &Match, view: usize| {
        Vector3::new(row[2 * view], row[2 * view + 1], 1.0).component_mul(&inverses[view]).normalize()
    };
    let (u, _, v) = singular_frames(&rows.iter().map(|row| ray(row, 1) * ray(row, 0).transpose()).sum());
    u * v.transpose()
}

fn homography(cameras: &Cameras, (rotation, focal): &State) -> Matrix3<f64> {
    let [first, second] = cameras.inverses(*focal);
    between(&[first, second.map(f64::recip)], rotation)
}

/// The cost of the homography, restricted to the changes H·(I + Δ) that keep it a rotation.
fn quadratic(cameras: &Cameras, state: &State, data: &Columns<4>, loss: Loss) -> Quadratic<4> {
    let (rotation, first) = (state.0, cameras.inverses(state.1)[0]);
    let zooms = cameras.zooms().map(|zoom| Matrix3::from_diagonal(&zoom));
    let changes: [Matrix3<f64>; 4] = std::array::from_fn(|k| {
        let change = if k < 3 {
            Vector3::ith(k, 1.0).cross_matrix()
        } else {
            rotation.transpose() * zooms[1] * rotation - zooms[0]
        };
        between(&[first, first.map(f64::recip)], &change) - Matrix3::identity() * change[(2, 2)]
    });
    let basis = SMatrix::<f64, 8, 4>::from_fn(|entry, k| changes[k][(entry / 3, entry % 3)]);
    let full = sampson::quadratic(&homography(cameras, state), data, loss);
    Quadratic {
        cost: full.cost,
        gradient: basis.tr_mul(&full.gradient),
        matrix: basis.tr_mul(&(full.matrix * basis)),
    }
}
