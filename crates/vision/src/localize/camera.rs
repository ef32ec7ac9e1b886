//! The errors of a camera: the reprojection error of a point, and the Sampson distance of a match to a known view
//! (Hartley and Zisserman, Multiple View Geometry, section 11.4.3), whose pixel counts as an angle.
//!
//! A step turns and shifts the camera's own frame, Y ↦ Y + ω × Y + δ, and scales the focal length.

use nalgebra::{Rotation3, SVector, Vector3};

use super::map::{POINTS, RAYS, Row, SPREAD};
use crate::Pose;
use crate::columns::Columns;
use crate::kernel::lane::Lane;
use crate::lanes::{self, Vector, cross, dot, scaled};
use crate::least_squares::{Quadratic, Residuals};
use crate::statistics::Loss;

/// Focal lengths considered, in half diagonals: fields of view from 169° down to half a degree.
pub(super) const FOCAL_RANGE: [f64; 2] = [0.1, 250.0];
/// Rays that meet nearer to a camera than this share of the baseline count as meeting behind it. Otherwise an
/// epipole placed on a point that many false matches share would make inliers of them all.
const MIN_DEPTH: f64 = 0.01;

/// A pose, and fx and fy.
#[derive(Clone, Copy, Debug)]
pub(super) struct Camera {
    pub(super) pose: Pose,
    pub(super) focal: [f64; 2],
}

/// A match to a known view, in the camera's frame.
struct RayMatch<L> {
    /// Our ray b, and the other's origin o and direction e.
    ours: Vector<L>,
    origin: Vector<L>,
    theirs: Vector<L>,
    /// o × e and b × o, the gradients of the constraint b·(o × e) in b and e.
    normals: [Vector<L>; 2],
    constraint: L,
    /// The squared gradient of the constraint in our pixel, and in both.
    own_steepness: L,
    steepness: L,
}

impl Camera {
    /// Those of the rotations in radians, while small, of the centres, and of the focal lengths' logarithms.
    pub(super) fn differences(&self, other: &Self) -> [f64; 3] {
        let [ours, theirs] =
            [self, other].map(|camera| camera.pose.rotation.tr_mul(&camera.pose.translation));
        let turn = (self.pose.rotation - other.pose.rotation).norm() / 2.0_f64.sqrt();
        [turn, (ours - theirs).norm(), (self.focal[0] / other.focal[0]).ln().abs()]
    }

    /// The direction in which the pixel of a row is seen.
    pub(super) fn ray(&self, row: &Row) -> Vector3<f64> {
        Vector3::new(row[0] / self.focal[0], row[1] / self.focal[1], 1.0)
    }

    pub(super) fn moved(&self, step: &SVector<f64, 7>) -> Self {
        let turn = Rotation3::new(step.xyz());
        let translation = turn * self.pose.translation + step.fixed_rows::<3>(3);
        let zoom = step[6].exp().clamp(FOCAL_RANGE[0] / self.focal[0], FOCAL_RANGE[1] / self.focal[0]);
        Self {
            pose: Pose { rotation: turn * self.pose.rotation, translation },
            focal: self.focal.map(|f| f * zoom),
        }
    }

    #[inline(always)]
    fn place<L: Lane>(&self, row: &[L; 10]) -> Vector<L> {
        let turned = lanes::apply(&lanes::splat(&self.pose.rotation), [row[2], row[3], row[4]]);
        let t = &self.pose.translation;
        [turned[0] + L::splat(t.x), turned[1] + L::splat(t.y), turned[2] + L::splat(t.z)]
    }

    /// A point in the camera's frame, its inverse depth and its image. Those are NaN behind the camera.
    #[inline(always)]
    fn project<L: Lane>(&self, row: &[L; 10]) -> (Vector<L>, L, [L; 2]) {
        let point = self.place(row);
        let inverse = L::select(L::zero().lt(point[2]), L::one() / point[2], L::splat(f64::NAN));
        let image =
            [point[0] * inverse * L::splat(self.focal[0]), point[1] * inverse * L::splat(self.focal[1])];
        (point, inverse, image)
    }

    #[inline(always)]
    fn meeting<L: Lane>(&self, row: &[L; 10]) -> RayMatch<L> {
        let inverses = [L::splat(1.0 / self.focal[0]), L::splat(1.0 / self.focal[1])];
        let (ours, origin) = ([row[0] * inverses[0], row[1] * inverses[1], L::one()], self.place(row));
        let theirs = lanes::apply(&lanes::splat(&self.pose.rotation), [row[5], row[6], row[7]]);
        let normals = [cross(origin, theirs), cross(ours, origin)];
        let (x, y) = (normals[0][0] * inverses[0], normals[0][1] * inverses[1]);
        let own_steepness = x.mul_plus(x, y * y);
        let steepness = (row[SPREAD] * row[SPREAD]).mul_plus(dot(normals[1], normals[1]), own_steepness);
        RayMatch {
            ours,
            origin,
            theirs,
            normals,
            constraint: dot(ours, normals[0]),
            own_steepness,
            steepness,
        }
    }

    /// The squared distance of a match from a point at infinity if its rays meet behind a camera, else zero.
    #[inline(always)]
    fn overshoot<L: Lane>(
        &self,
        &RayMatch { ours: b, origin: o, theirs: e, .. }: &RayMatch<L>,
        spread: L,
    ) -> L {
        let (bb, be, ob, oe) = (dot(b, b), dot(b, e), dot(o, b), dot(o, e));
        // The depths in μ·b = o + λ·e, each times |b × e|².
        let area = bb.minus_mul(be, be);
        let nearest = (ob * be).minus_mul(oe, bb).smaller(ob.minus_mul(oe, be));
        let angle_per_length = spread.mul_plus(spread, L::splat(1.0 / (self.focal[0] * self.focal[1])));
        let at_infinity =
            L::select(L::zero().lt(be), area / (be * be * angle_per_length), L::splat(f64::INFINITY));
        L::select((area * dot(o, o).sqrt() * L::splat(MIN_DEPTH)).lt(nearest), L::zero(), at_infinity)
    }

    /// The squared error of a row of either kind.
    #[inline(always)]
    pub(super) fn squared_error<L: Lane>(&self, kind: usize, row: &[L; 10]) -> L {
        if kind == POINTS {
            let image = self.project(row).2;
            let (x, y) = (image[0] - row[0], image[1] - row[1]);
            return x.mul_plus(x, y * y);
        }
        let meeting = self.meeting(row);
        self.overshoot(&meeting, row[SPREAD])
            .larger(meeting.constraint * meeting.constraint / meeting.steepness)
    }
}

/// The residuals near a camera.
#[derive(Clone, Copy)]
pub(super) struct Linearised {
    pub(super) camera: Camera,
    /// 1 if the focal length is free, else 0.
    pub(super) zoom: f64,
    /// Rays that overshoot by this much give NaN.
    pub(super) cutoff: f64,
}

impl Linearised {
    /// The summed loss of both kinds.
    pub(super) fn quadratic(&self, data: &[Columns<10>; 2], losses: [Loss; 2]) -> Quadratic<7> {
        let points = Quadratic::of::<10, 2>(self, &data[POINTS], losses[POINTS]);
        let rays = Quadratic::of::<10, 1>(self, &data[RAYS], losses[RAYS]);
        Quadratic {
            cost: points.cost + rays.cost,
            gradient: points.gradient + rays.gradient,
            matrix: points.matrix + rays.matrix,
        }
    }

    /// The gradients of the residuals of one row; the second is zero for a ray.
    pub(super) fn gradients(&self, kind: usize, row: &Row) -> [SVector<f64, 7>; 2] {
        let both = match kind {
            POINTS => Residuals::<10, 2, 7>::at(self, row).1,
            _ => [Residuals::<10, 1, 7>::at(self, row).1[0], [0.0; 7]],
        };
        both.map(SVector::from)
    }
}

impl Residuals<10, 2, 7> for Linearised {
    #[inline(always)]
    fn at<L: Lane>(&self, row: &[L; 10]) -> ([L; 2], [[L; 7]; 2]) {
        let (point, inverse, image) = self.camera.project(row);
        let mut gradients = [[L::zero(); 7]; 2];
        for axis in 0..2 {
            let mut shift = [L::zero(), L::zero(), -image[axis] * inverse];
            shift[axis] = inverse * L::splat(self.camera.focal[axis]);
            let turn = cross(point, shift);
            gradients[axis] =
                [turn[0], turn[1], turn[2], shift[0], shift[1], shift[2], image[axis] * L::splat(self.zoom)];
        }
        ([image[0] - row[0], image[1] - row[1]], gradients)
    }
}

impl Residuals<10, 1, 7> for Linearised {
    #[inline(always)]
    fn at<L: Lane>(&self, row: &[L; 10]) -> ([L; 1], [[L; 7]; 1]) {
        let meeting = self.camera.meeting(row);
        let RayMatch { ours, origin, theirs, normals: [n, w], constraint, own_steepness, steepness } =
            meeting;
        let inverse = L::one() / steepness.sqrt();
        let step = constraint * inverse * inverse;
        let their_step = step * row[SPREAD] * row[SPREAD];
        // Our ray at the nearest exact match.
        let mut nearest = ours;
        for axis in 0..2 {
            nearest[axis] = ours[axis].minus_mul(step, n[axis] * L::splat(self.camera.focal[axis].powi(-2)));
        }
        let (main, rest) = (cross(theirs, nearest), scaled(cross(w, ours), their_step));
        let shift = [main[0] - rest[0], main[1] - rest[1], main[2] - rest[2]];
        let (by_origin, by_direction) = (cross(origin, shift), cross(theirs, cross(nearest, origin)));
        let radial = [ours[0], ours[1], L::zero()];
        let zoom = step * own_steepness + their_step * dot(w, cross(radial, origin)) - dot(radial, n);
        let mut gradient = [zoom * inverse * L::splat(self.zoom); 7];
        for axis in 0..3 {
            gradient[axis] = (by_origin[axis] + by_direction[axis]) * inverse;
            gradient[3 + axis] = shift[axis] * inverse;
        }
        let behind = L::splat(self.cutoff * self.cutoff).lt(self.camera.overshoot(&meeting, row[SPREAD]));
        ([L::select(behind, L::splat(f64::NAN), constraint * inverse)], [gradient])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{normal, seeded};

    #[test]
    fn derivatives_agree_with_differences() {
        let mut rng = seeded(0);
        for _ in 0..50 {
            let pose = Pose { translation: Vector3::new(1.0, -2.0, 5.0), ..Pose::default() };
            let camera =
                Camera { pose, focal: [1.2, 0.9] }.moved(&SVector::from_fn(|_, _| 0.3 * normal(&mut rng)));
            let (row, step): (Row, _) =
                ([(); 10].map(|()| 0.5 * normal(&mut rng)), SVector::from_fn(|_, _| normal(&mut rng)));
            let near =
                |by: f64| Linearised { camera: camera.moved(&(step * by)), zoom: 1.0, cutoff: f64::INFINITY };
            let residuals = |by: f64| {
                let ([x, y], [d]) = (
                    Residuals::<10, 2, 7>::at(&near(by), &row).0,
                    Residuals::<10, 1, 7>::at(&near(by), &row).0,
                );
                Vector3::new(x, y, d)
            };
            let ([x, y], [d, _]) = (near(0.0).gradients(POINTS, &row), near(0.0).gradients(RAYS, &row));
            let slopes = Vector3::from([x, y, d].map(|gradient| gradient.dot(&step)));
            assert!((slopes - (residuals(1e-6) - residuals(-1e-6)) / 2e-6).norm() < 1e-6);
        }
    }
}
