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
        Motion::new(pose, focal, self.inverses(focal))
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
            let ([x, y, _], mut points) = (scales[view].data.0[0], [Vector3::new(0.0, 0.0, 1.0); N]);
            for i in 0..N {
                points[i].data.0[0] = [sample[i][2 * view] * x, sample[i][2 * view + 1] * y, 1.0];
            }
            views[view].push(points);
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
    /// This runs for every solution of every sample, so it is written out.
    #[inline]
    fn new(pose: Pose, focal: f64, inverses: [Vector3<f64>; 2]) -> Self {
        let (t, first, second) = (pose.translation.data.0[0], inverses[0].data.0[0], inverses[1].data.0[0]);
        let mut fundamental = pose.rotation;
        for j in 0..3 {
            let r = pose.rotation.data.0[j];
            let essential = [t[1] * r[2] - t[2] * r[1], t[2] * r[0] - t[0] * r[2], t[0] * r[1] - t[1] * r[0]];
            for i in 0..3 {
                fundamental.data.0[j][i] = essential[i] * (second[i] * first[j]);
            }
        }
        Self { pose, focal, fundamental, inverses }
    }

    /// The rays a and b of a match, and t, in the second camera's frame.
    #[inline(always)]
    fn rays<L: Lane>(&self, row: &[L; 4]) -> [lanes::Vector<L>; 3] {
        let [first, second] = &self.inverses;
        let a = [row[0] * L::splat(first.x), row[1] * L::splat(first.y), L::one()];
        let b = [row[2] * L::splat(second.x), row[3] * L::splat(second.y), L::one()];
        [lanes::apply(&lanes::splat(&self.pose.rotation), a), b, spread(&self.pose.translation)]
    }

    /// Where the point of a match is in front of both cameras; and elsewhere its squared distance from a point at
    /// infinity, as a numerator and a denominator that is not negative.
    #[inline(always)]
    fn overshoot<L: Lane>(&self, &[a, b, t]: &[lanes::Vector<L>; 3]) -> (L::Mask, L, L) {
        let [first, second] = &self.inverses;
        let (aa, ab, bb, ta, tb) = (dot(a, a), dot(a, b), dot(b, b), dot(t, a), dot(t, b));
        // The depths in λ₂·b = λ₁·a + t, each times |a × b|².
        let area = (aa * bb).minus_mul(ab, ab);
        let nearest = (tb * ab).minus_mul(ta, bb).smaller((tb * aa).minus_mul(ta, ab));
        let (forward, angle_per_length) = (ab.larger(L::zero()), first.x * first.y + second.x * second.y);
        let is_in_front = (area * L::splat(MIN_DEPTH)).lt(nearest);
        (is_in_front, area, forward * forward * L::splat(angle_per_length))
    }
}

/// The same vector in every lane.
#[inline(always)]
fn spread<L: Lane>(vector: &Vector3<f64>) -> lanes::Vector<L> {
    [L::splat(vector.x), L::splat(vector.y), L::splat(vector.z)]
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
            let inverses = self.inverses(1.0);
            let [first, second] = views(samples, inverses, self.threshold);
            let mut solutions = vec![Solutions::new(); first.len()];
            minimal::five_point_batch(&first, &second, &mut solutions);
            for poses in &solutions {
                models.extend(poses.iter().map(|pose| Motion::new(*pose, 1.0, inverses)));
            }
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
        if !near.any() {
            return error;
        }
        let (is_in_front, above, below) = motion.overshoot(&motion.rays(row));
        let at_infinity = L::select(L::zero().lt(below), above * unit / below, L::splat(f64::INFINITY));
        L::select(near, L::select(is_in_front, error, error.larger(at_infinity)), error)
    }

    #[inline(always)]
    fn may_fit<L: Lane>(&self, motion: &Motion, _: usize, row: &[L; 4]) -> bool {
        Sampson::<L, false>::new(&motion.fundamental, 0.0, row).is_within(self.threshold).any()
    }

    fn refine(&self, motion: &Motion, [data]: &[Columns<4>; 1]) -> Motion {
        locally_optimised(self, motion, data)
    }
}

/// The residuals by three angles of rotation, two of translation, and the logarithm of the focal length.
struct Linearised {
    motion: Motion,
    /// The directions in which t moves.
    sideways: [Vector3<f64>; 2],
    /// How F changes with the focal length, if that is free.
    zoom: Option<[Matrix3<f64>; 1]>,
    cutoff: f64,
}

impl Residuals<4, 1, 6> for Linearised {
    #[inline(always)]
    fn at<L: Lane>(&self, row: &[L; 4]) -> ([L; 1], [[L; 6]; 1]) {
        let Motion { pose, fundamental, inverses: [first, second], .. } = &self.motion;
        let sampson = Sampson::<L, false>::new(fundamental, 0.0, row);
        let (distance, inverse, offsets) = sampson.offsets();
        let rays @ [a, b, t] = self.motion.rays(row);

        // With the offsets da and db of the rays, a change of E moves the distance as it moves
        // (b − db)·(t × a) − b·(t × da), over ‖∇C‖.
        let (x, y) = (offsets[0][0] * L::splat(first.x), offsets[0][1] * L::splat(first.y));
        let (r, mut da) = (lanes::splat::<L>(&pose.rotation), [L::zero(); 3]);
        for i in 0..3 {
            da[i] = r[i][0].mul_plus(x, r[i][1] * y);
        }
        let exact = [
            b[0].minus_mul(offsets[1][0], L::splat(second.x)),
            b[1].minus_mul(offsets[1][1], L::splat(second.y)),
            L::one(),
        ];
        let (ta, tda, ab) = (dot(t, a), dot(t, da), dot(a, exact) - dot(da, b));
        let (mut derivatives, mut by_shift) = ([L::zero(); 6], lanes::cross(a, exact));
        for i in 0..3 {
            let (j, k) = ((i + 1) % 3, (i + 2) % 3);
            derivatives[i] = (exact[i] * ta).minus_mul(b[i], tda).minus_mul(t[i], ab) * inverse;
            by_shift[i] = da[k].mul_plus(b[j], by_shift[i].minus_mul(da[j], b[k]));
        }
        for k in 0..2 {
            derivatives[3 + k] = dot(spread(&self.sideways[k]), by_shift) * inverse;
        }
        if let Some(zoom) = &self.zoom {
            derivatives[5] = sampson.linearised(zoom).1[0];
        }

        let (is_in_front, above, below) = self.motion.overshoot(&rays);
        let is_far = (below * L::splat(self.cutoff * self.cutoff)).lt(above);
        let if_behind = L::select(is_far, L::splat(f64::NAN), distance);
        ([L::select(is_in_front, distance, if_behind)], [derivatives])
    }
}

impl Family<6> for Cameras {
    fn threshold(&self) -> f64 {
        self.threshold
    }

    fn residuals(&self, motion: &Motion, cutoff: f64) -> impl Residuals<4, 1, 6> {
        let [first, second] = self.zooms();
        let zoom = (second.x > 0.0 || first.x > 0.0)
            .then(|| [Matrix3::from_fn(|i, j| -motion.fundamental[(i, j)] * (second[i] + first[j]))]);
        Linearised { motion: *motion, sideways: across(&motion.pose.translation), zoom, cutoff }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{normal, seeded};

    #[test]
    fn derivatives_agree_with_differences() {
        let rng = &mut seeded(0);
        for known in [[Some([1.1, 0.9]), Some([1.4, 1.5])], [Some([1.1, 0.9]), None], [None, None]] {
            let cameras = Cameras { known, threshold: 1.0, hold_focal: false };
            let [turn, step] = [(); 2].map(|()| Vector3::from_fn(|_, _| normal(rng)));
            let pose = Pose { rotation: *Rotation3::new(0.2 * turn).matrix(), translation: step.normalize() };
            let (motion, row, h) = (cameras.motion(pose, 1.3), [(); 4].map(|()| 0.4 * normal(rng)), 1e-6);
            let at = |motion: &Motion| cameras.residuals(motion, f64::INFINITY).at::<f64>(&row);
            for (k, derivative) in at(&motion).1[0].into_iter().enumerate() {
                let moved = |h: f64| {
                    at(&cameras.moved(&motion, &SVector::from_fn(|i, _| h * f64::from(i == k)))).0[0]
                };
                assert!((derivative - (moved(h) - moved(-h)) / (2.0 * h)).abs() < 1e-7, "{known:?} {k}");
            }
        }
    }
}
