//! Lines: X = (d, m) holds the direction d and the moment m = p × d of a point p of the line, so d·m = 0.
//!
//! The image is linear in X. In axes along and across the measured segment it has two free coordinates, which
//! are taken as its offsets across the segment at the two ends. The line is in front of a camera if its point
//! that is seen across the middle of the segment is.

use nalgebra::{Matrix2, Matrix4, Matrix4x3, Vector2, Vector3, Vector4, Vector6};

use super::camera::Camera;
use super::cost::{Cost, Term, check_covariance};
use super::point::{check_pixel, widest_angle};
use super::track::{Sighting, Track};
use crate::symmetric;

/// Ends closer than this, relative to their coordinates, give no direction.
const SHORTEST: f64 = 1e-9;

/// The part of a line that one view sees. The ends need not be the same points in every view, nor in order.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Segment {
    /// The number of the view.
    pub view: usize,
    /// Its ends in the image.
    pub ends: [Vector2<f64>; 2],
    /// The covariance of the offsets of the two ends across it, in squared pixels; the identity by default.
    pub covariance: Matrix2<f64>,
}

impl Segment {
    /// A segment whose ends are each as uncertain as one pixel.
    pub fn new(view: usize, ends: [Vector2<f64>; 2]) -> Self {
        Self { view, ends, covariance: Matrix2::identity() }
    }

    /// The same with another covariance.
    #[must_use]
    pub fn with_covariance(self, covariance: Matrix2<f64>) -> Self {
        Self { covariance, ..self }
    }

    #[doc(hidden)]
    pub fn validate(&self) -> Result<(), &'static str> {
        self.ends.iter().try_for_each(check_pixel)?;
        if (self.ends[1] - self.ends[0]).norm() <= SHORTEST * self.ends[0].norm() {
            return Err("the segment has no length");
        }
        check_covariance(&self.covariance)
    }

    /// Half its length, and the planes on which the coordinates along and across it and the depth vanish.
    fn planes(&self, camera: &Camera) -> (f64, [Vector4<f64>; 3]) {
        let half = (self.ends[1] - self.ends[0]) / 2.0;
        let (along, [u, v, w]) = (half.normalize(), camera.planes(&self.middle()));
        (half.norm(), [along.x * u + along.y * v, along.x * v - along.y * u, w])
    }
}

/// A line in space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// The two outermost of its points that are seen, in front, at the end or middle of some segment.
    pub ends: [Vector3<f64>; 2],
    /// The unit direction from the first end to the second, as the segment of the first view runs.
    pub direction: Vector3<f64>,
    /// The widest angle between two planes through it and a camera, in radians up to π/2.
    pub angle: f64,
}

impl Line {
    /// The other half of its Plücker coordinates: p × `direction` for any of its points p.
    pub fn moment(&self) -> Vector3<f64> {
        self.ends[0].cross(&self.direction)
    }
}

fn stack(top: Vector3<f64>, bottom: Vector3<f64>) -> Vector6<f64> {
    Vector6::new(top.x, top.y, top.z, bottom.x, bottom.y, bottom.z)
}

/// The line through two points. Of two planes it gives the linear form (a·P)(b·Q) − (a·Q)(b·P) on the line PQ.
fn wedge(a: &Vector4<f64>, b: &Vector4<f64>) -> Vector6<f64> {
    stack(a.w * b.xyz() - b.w * a.xyz(), a.xyz().cross(&b.xyz()))
}

impl Sighting<6, 2> for Segment {
    type Feature = Line;
    const LEAST_VIEWS: usize = 2;

    fn view(&self) -> usize {
        self.view
    }

    fn check(&self) -> Result<(), &'static str> {
        self.validate()
    }

    fn middle(&self) -> Vector2<f64> {
        (self.ends[0] + self.ends[1]) / 2.0
    }

    fn term(&self, camera: &Camera) -> Term<6, 2> {
        let (half, [along, across, w]) = self.planes(camera);
        let offsets = [-half, half].map(|at| wedge(&(along - at * w), &across));
        Term::new(offsets, &self.covariance, wedge(&along, &w), wedge(&along, &Vector4::w()))
    }

    fn lifted(&self, map: &Matrix4x3<f64>) -> Vector6<f64> {
        wedge(&(map * self.ends[0].push(1.0)), &(map * self.ends[1].push(1.0)))
    }

    /// The line through the two points that are nearest all the planes of the segments.
    fn linear(track: &Track<Self, 6, 2>) -> Vector6<f64> {
        let planes =
            track.sightings.iter().zip(&track.cameras).map(|(seen, camera)| seen.planes(camera).1[1]);
        let scatter: Matrix4<f64> =
            planes.map(|plane| plane * plane.transpose() / plane.norm_squared()).sum();
        let points = symmetric::eigen(&scatter).1;
        Cost::<6, 2>::feature_near(&wedge(&points.column(0).into_owned(), &points.column(1).into_owned()))
    }

    fn of_pairs(sightings: &[(&Self, &Camera)]) -> Vec<Vector6<f64>> {
        let planes: Vec<_> = sightings.iter().map(|(seen, camera)| seen.planes(camera).1[1]).collect();
        let pairs =
            planes.iter().enumerate().flat_map(|(at, a)| planes[..at].iter().map(move |b| wedge(a, b)));
        pairs.map(|form| Cost::<6, 2>::swapped(&form).normalize()).collect()
    }

    fn feature(track: &Track<Self, 6, 2>, x: &Vector6<f64>) -> Option<Line> {
        // The sign of c·X says which way the line runs along a segment.
        let x = x * -track.cost.terms[0].depth.dot(x).signum() / x.xyz().norm();
        let (direction, moment) = (x.xyz(), x.fixed_rows::<3>(3).into_owned());
        let foot = direction.cross(&moment);
        let (mut range, mut normals) = ([f64::INFINITY, f64::NEG_INFINITY], Vec::new());
        for (seen, camera) in track.sightings.iter().zip(&track.cameras) {
            let (half, [along, across, w]) = seen.planes(camera);
            normals.push(across.xyz().normalize());
            for plane in [-half, 0.0, half].map(|at| along - at * w) {
                let place = -plane.dot(&foot.push(1.0)) / plane.xyz().dot(&direction);
                if place.is_finite() && w.dot(&(foot + place * direction).push(1.0)) > 0.0 {
                    range = [range[0].min(place), range[1].max(place)];
                }
            }
        }
        let ends = range.map(|place| track.frame.to_world(&(foot + place * direction)));
        (ends[1] - ends[0]).norm().is_finite().then(|| Line {
            ends,
            direction,
            angle: widest_angle(&normals),
        })
    }
}
