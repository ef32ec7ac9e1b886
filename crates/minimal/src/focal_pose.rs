//! What the six-point solvers share: their scaling, and the way from a root (x, y, w = 1/f²) to a pose.

use super::two_view::{Chosen, Stored};
use super::{Solutions, essential, null_space};
use crate::Pose;
use crate::kernel::lane::{Lane, Mask};
use crate::kernel::roots::LaneRoots;
use crate::lanes::Vector;

/// Image points are scaled to this mean distance from the principal point, which brings the focal length of
/// an ordinary lens near 1, whatever the unit.
const RADIUS: f64 = 0.4;

/// A pose and a focal length.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FocalPose {
    /// The pose. That between two views has a translation of unit length.
    pub pose: Pose,
    /// The focal length, in the unit of the image points.
    pub focal: f64,
}

/// The points (x, y, 1) for homogeneous ones, and their mean distance from the origin.
#[inline(always)]
pub(super) fn in_image<L: Lane, const POINTS: usize>(
    points: &[Vector<L>; POINTS],
) -> ([Vector<L>; POINTS], L) {
    let (mut image, mut sum) = (*points, L::zero());
    for point in &mut image {
        let inverse = L::one() / point[2];
        *point = [point[0] * inverse, point[1] * inverse, L::one()];
        sum = sum + point[0].mul_plus(point[0], point[1] * point[1]).sqrt();
    }
    (image, sum * L::splat(1.0 / POINTS as f64))
}

/// The unit in which points at this mean distance are solved.
#[inline(always)]
pub(super) fn unit<L: Lane>(radius: L) -> L {
    radius * L::splat(1.0 / RADIUS)
}

/// The points with x and y times `factor`.
#[inline(always)]
pub(super) fn zoomed<L: Lane, const POINTS: usize>(
    points: &[Vector<L>; POINTS],
    factor: L,
) -> [Vector<L>; POINTS] {
    let mut zoomed = *points;
    for point in &mut zoomed {
        *point = [point[0] * factor, point[1] * factor, point[2]];
    }
    zoomed
}

/// Six matches as they were solved.
pub(super) struct Sample<L: Lane> {
    pub(super) first: [Vector<L>; 6],
    pub(super) second: [Vector<L>; 6],
    /// The length, in the caller's unit, that became 1.
    pub(super) unit: L,
    /// Whether the first view has the unknown focal length too.
    pub(super) shared: bool,
}

impl<L: Lane> Sample<L> {
    /// Adds the pose of each root with a real focal length and the points in front.
    #[inline(always)]
    pub(super) fn poses<const ROOTS: usize, const N: usize>(
        &self,
        (basis, independent): &([L; 27], L::Mask),
        roots: &LaneRoots<L, 3, ROOTS>,
        solutions: &mut [Solutions<FocalPose, N>],
    ) {
        for slot in 0..roots.len {
            let [x, y, w] = roots.values[slot];
            let wanted = *independent & roots.valid[slot] & L::zero().lt(w);
            if !wanted.any() {
                continue;
            }
            // E = K·F·K or K·F, where K is a multiple of diag(1, 1, 1/f).
            let inverse = w.sqrt();
            let of_first = if self.shared { inverse } else { L::one() };
            let mut matrix = null_space::combination(basis, &[x, y]);
            for k in 0..3 {
                matrix[2][k] = matrix[2][k] * inverse;
                matrix[k][2] = matrix[k][2] * of_first;
            }
            let (first, second) = (zoomed(&self.first, of_first), zoomed(&self.second, inverse));
            if let Some((rotation, translation, valid)) = essential::pose(&matrix, &first, &second, wanted) {
                let (stored, focal) = (Stored::new(&rotation, translation), (self.unit / inverse).to_array());
                for lane in Chosen::new(valid.bits(), solutions.len()) {
                    let (rotation, translation) = stored.pick(lane);
                    solutions[lane]
                        .push(FocalPose { pose: Pose { rotation, translation }, focal: focal[lane] });
                }
            }
        }
    }
}
