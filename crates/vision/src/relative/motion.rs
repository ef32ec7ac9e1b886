//! The family of poses, with one unknown focal length or none: F = K₂⁻ᵀ·[t]ₓR·K₁⁻¹.
//!
//! A match that would put its point behind a camera is measured as a point at infinity. Distant points, whose
//! depth noise may give either sign, thus stay inliers, and false matches along an epipolar line do not.

use nalgebra::{Matrix3, Rotation3, SVector, Vector3};

use super::epipolar::Sampson;
use super::fit::{Family, locally_optimised};
use crate::Pose;
use crate::columns::Columns;
use crate::homography::decompose;
use crate::kernel::lane::{Lane, Mask};
use crate::lanes::{self, dot};
use crate::least_squares::Residuals;
use crate::matches::Match;
use crate::minimal::{self, Solutions};
use crate::ransac::{Problem, Solver};
use crate::sort::Sort;
use crate::statistics::REACH;

/// Focal lengths considered, in half diagonals: fields of view from 169° down to half a degree.
pub(super) const FOCAL_RANGE: [f64; 2] = [0.1, 250.0];
/// A point nearer to a camera than this share of the baseline counts as behind it. Otherwise an epipole
/// placed on a point that many false matches share would make inliers of them all.
const MIN_DEPTH: f64 = 0.01;
/// Poses whose rotations or translations differ by this angle are different answers.
const APART_DEGREES: f64 = 5.0;
/// So are focal lengths whose logarithms differ by this.
const APART_FOCAL: f64 = 0.2;

/// Two cameras, in the coordinates of the frame.
#[derive(Clone, Copy)]
pub(super) struct Cameras {
    /// fx and fy of each view that is calibrated.
    pub(super) known: [Option<[f64; 2]>; 2],
    pub(super) threshold: f64,
    /// Whether refinement leaves the unknown focal length as it is.
    pub(super) hold_focal: bool,
}

/// A pose and a focal length, with what scoring needs of them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Motion {
    pub(super) pose: Pose,
    /// Of the views that are not calibrated.
    pub(super) focal: f64,
    pub(super) fundamental: Matrix3<f64>,
    /// The diagonal of each K⁻¹.
    inverses: [Vector3<f64>; 2],
}

impl Cameras {
    pub(super) fn calibrated(&self) -> bool {
        self.known[1].is_some()
    }

    /// The diagonal of each K⁻¹.
    pub(super) fn inverses(&self, focal: f64) -> [Vector3<f64>; 2] {
        self.known
            .map(|known| known.unwrap_or([focal; 2]))
            .map(|[fx, fy]| Vector3::new(1.0 / fx, 1.0 / fy, 1.0))
    }

    /// For each view, how the logarithm of the diagonal of K changes with that of the free focal length.
    pub(super) fn zooms(&self) -> [Vector3<f64>; 2] {
        self.known.map(|known| Vector3::new(1.0, 1.0, 0.0) * f64::from(known.is_none() && !self.hold_focal))
    }

    pub(super) fn motion(&self, pose: Pose, focal: f64) -> Motion {
        let inverses = self.inverses(focal);
        let fundamental = between(&inverses, &(pose.translation.cross_matrix() * pose.rotation));
        Motion { pose, focal, fundamental, inverses }
    }
}

/// diag(scales₂)·M·diag(scales₁).
pub(super) fn between([first, second]: &[Vector3<f64>; 2], matrix: &Matrix3<f64>) -> Matrix3<f64> {
    matrix.component_mul(&(second * first.transpose()))
}

/// Splits samples of `N` matches into the points of each view, as (x, y, 1) times `scales`. A sample with
/// two points within `threshold` of each other in a view is left out: one match is false or adds nothing.
pub(super) fn views<const N: usize>(
    samples: &[Match],
    scales: [Vector3<f64>; 2],
    threshold: f64,
) -> [Vec<[Vector3<f64>; N]>; 2] {
    let mut views = [(); 2].map(|()| Vec::with_capacity(samples.len() / N));
    for sample in samples.as_chunks::<N>().0 {
        let mut crowded = false;
        for i in 1..N {
            for j in 0..i {
                let near = |k: usize| (sample[i][k] - sample[j][k]).abs() < threshold;
                crowded |= (near(0) & near(1)) | (near(2) & near(3));
            }
        }
        for view in 0..if crowded { 0 } else { 2 } {
            let [x, y] = [scales[view].x, scales[view].y];
            views[view].push(sample.map(|row| Vector3::new(row[2 * view] * x, row[2 * view + 1] * y, 1.0)));
        }
    }
    views
}

/// Two unit vectors across a unit vector and each other.
fn across(direction: &Vector3<f64>) -> [Vector3<f64>; 2] {
    let first = direction.cross(&Vector3::ith(direction.iamin(), 1.0)).normalize();
    [first, direction.cross(&first)]
}

impl Motion {
    /// The squared distance of a match from a point at infinity if it lies behind a camera, else zero.
    #[inline(always)]
    fn overshoot<L: Lane>(&self, row: &[L; 4]) -> L {
        let [first, second] = &self.inverses;
        let a = [row[0] * L::splat(first.x), row[1] * L::splat(first.y), L::one()];
        let a = lanes::apply(&lanes::splat(&self.pose.rotation), a);
        let b = [row[2] * L::splat(second.x), row[3] * L::splat(second.y), L::one()];
        let t = &self.pose.translation;
        let t = [L::splat(t.x), L::splat(t.y), L::splat(t.z)];
        let (aa, ab, bb, ta, tb) = (dot(a, a), dot(a, b), dot(b, b), dot(t, a), dot(t, b));
        // The depths in λ₂·b = λ₁·a + t, each times |a × b|².
        let area = (aa * bb).minus_mul(ab, ab);
        let nearest = (tb * ab).minus_mul(ta, bb).smaller((tb * aa).minus_mul(ta, ab));
        let angle_per_length = L::splat(first.x * first.y + second.x * second.y);
        let at_infinity =
            L::select(L::zero().lt(ab), area / (ab * ab * angle_per_length), L::splat(f64::INFINITY));
        L::select((area * L::splat(MIN_DEPTH)).lt(nearest), L::zero(), at_infinity)
    }
}

impl Problem<4> for Cameras {
    type Model = Motion;

    fn solvers(&self) -> &[Solver<1>] {
        if self.calibrated() {
            &[Solver { sample: [5], cost: 1.0 }]
        } else {
            &[Solver { sample: [6], cost: 1.0 }]
        }
    }

    fn solve(&self, _: usize, samples: &[Match], models: &mut Vec<Motion>) {
        if self.calibrated() {
            let [first, second] = views(samples, self.inverses(1.0), self.threshold);
            let mut solutions = vec![Solutions::new(); first.len()];
            minimal::five_point_batch(&first, &second, &mut solutions);
            models.extend(solutions.iter().flatten().map(|pose| self.motion(*pose, 1.0)));
            return;
        }
        let [first, second] = views(samples, self.inverses(1.0), self.threshold);
        let mut keep = |found: &minimal::FocalPose| {
            if (FOCAL_RANGE[0]..=FOCAL_RANGE[1]).contains(&found.focal) {
                models.push(self.motion(found.pose, found.focal));
            }
        };
        if self.known[0].is_some() {
            let mut solutions = vec![Solutions::new(); first.len()];
            minimal::six_point_one_focal_batch(&first, &second, &mut solutions);
            solutions.iter().flatten().for_each(&mut keep);
        } else {
            let mut solutions = vec![Solutions::new(); first.len()];
            minimal::six_point_shared_focal_batch(&first, &second, &mut solutions);
            solutions.iter().flatten().for_each(&mut keep);
        }
    }

    #[inline(always)]
    fn error<L: Lane>(&self, motion: &Motion, _: usize, row: &[L; 4]) -> L {
        let unit = L::splat(1.0 / (self.threshold * self.threshold));
        let error = Sampson::<L, false>::new(&motion.fundamental, 0.0, row).squared_distance() * unit;
        let near = error.lt(L::splat(REACH * REACH));
        if near.any() { L::select(near, error.larger(motion.overshoot(row) * unit), error) } else { error }
    }

    fn refine(&self, motion: &Motion, [data]: &[Columns<4>; 1]) -> Motion {
        locally_optimised(self, motion, data)
    }
}

/// The residuals by three angles of rotation, two of translation, and the logarithm of the focal length.
struct Linearised {
    motion: Motion,
    tangents: [Matrix3<f64>; 6],
    cutoff: f64,
}

impl Residuals<4, 1, 6> for Linearised {
    #[inline(always)]
    fn at<L: Lane>(&self, row: &[L; 4]) -> ([L; 1], [[L; 6]; 1]) {
        let (distance, derivatives) =
            Sampson::<L, false>::new(&self.motion.fundamental, 0.0, row).linearised(&self.tangents);
        let behind = L::splat(self.cutoff * self.cutoff).lt(self.motion.overshoot(row));
        ([L::select(behind, L::splat(f64::NAN), distance)], [derivatives])
    }
}

impl Family<6> for Cameras {
    fn threshold(&self) -> f64 {
        self.threshold
    }

    fn residuals(&self, motion: &Motion, cutoff: f64) -> impl Residuals<4, 1, 6> {
        let Pose { rotation, translation } = motion.pose;
        let ([first, second], sideways) = (self.zooms(), across(&translation));
        let tangents = std::array::from_fn(|k| match k {
            0..3 => between(
                &motion.inverses,
                &(translation.cross_matrix() * Vector3::ith(k, 1.0).cross_matrix() * rotation),
            ),
            3..5 => between(&motion.inverses, &(sideways[k - 3].cross_matrix() * rotation)),
            _ => Matrix3::from_fn(|i, j| -motion.fundamental[(i, j)] * (second[i] + first[j])),
        });
        Linearised { motion: *motion, tangents, cutoff }
    }

    fn moved(&self, motion: &Motion, step: &SVector<f64, 6>) -> Motion {
        let [u, v] = across(&motion.pose.translation);
        let pose = Pose {
            rotation: Rotation3::new(step.xyz()) * motion.pose.rotation,
            translation: (motion.pose.translation + u * step[3] + v * step[4]).normalize(),
        };
        self.motion(pose, (motion.focal * step[5].exp()).clamp(FOCAL_RANGE[0], FOCAL_RANGE[1]))
    }

    fn apart(&self, a: &Motion, b: &Motion) -> bool {
        let turn = 0.5 * (a.pose.rotation.dot(&b.pose.rotation) - 1.0);
        turn.min(a.pose.translation.dot(&b.pose.translation)) < APART_DEGREES.to_radians().cos()
            || (a.focal / b.focal).ln().abs() > APART_FOCAL
    }

    fn twins(&self, best: &Motion, homography: &Matrix3<f64>) -> Vec<Motion> {
        if !self.calibrated() {
            return Vec::new();
        }
        let [first, second] = best.inverses;
        let motions = decompose(&between(&[first.map(f64::recip), second], homography));
        let unit = |pose: Pose| Some(Pose { translation: pose.translation.try_normalize(0.0)?, ..pose });
        let mut poses: Vec<Pose> = motions.iter().filter_map(|motion| unit(motion.pose)).collect();
        // The nearest stands for `best` itself, however far the noise has put it.
        let nearness = |pose: &Pose| pose.translation.dot(&best.pose.translation);
        poses.order_by(|a, b| nearness(a).total_cmp(&nearness(b)));
        poses.pop();
        poses
            .into_iter()
            .map(|pose| self.motion(pose, best.focal))
            .filter(|twin| self.apart(twin, best))
            .collect()
    }
}
