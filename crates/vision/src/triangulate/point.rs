//! Points: X = (x, y, z, w), and the residuals are the reprojection errors.

use nalgebra::{Matrix2, Matrix4x3, Vector2, Vector3, Vector4};

use super::camera::Camera;
use super::cost::{Term, check_covariance};
use super::track::{Sighting, Track};
use crate::matches::MAX_COORDINATE;

/// Where one view sees a point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pixel {
    /// The number of the view.
    pub view: usize,
    /// The position in the image.
    pub position: Vector2<f64>,
    /// Its covariance in squared pixels; the identity by default.
    pub covariance: Matrix2<f64>,
}

impl Pixel {
    /// A sighting that is as uncertain as one pixel in each direction.
    pub fn new(view: usize, position: Vector2<f64>) -> Self {
        Self { view, position, covariance: Matrix2::identity() }
    }

    /// The same with another covariance.
    #[must_use]
    pub fn with_covariance(self, covariance: Matrix2<f64>) -> Self {
        Self { covariance, ..self }
    }

    #[doc(hidden)]
    pub fn validate(&self) -> Result<(), &'static str> {
        check_pixel(&self.position).and_then(|()| check_covariance(&self.covariance))
    }
}

/// A point in space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// Its coordinates.
    pub position: Vector3<f64>,
    /// The widest angle between two of its rays, in radians up to π/2. A small one makes the depth uncertain.
    pub angle: f64,
}

pub(super) fn check_pixel(pixel: &Vector2<f64>) -> Result<(), &'static str> {
    let fine = pixel.iter().all(|coordinate| coordinate.abs() <= MAX_COORDINATE);
    if fine { Ok(()) } else { Err("a coordinate is not a number within ±1e9 pixels") }
}

/// The widest angle between two of the lines with these unit directions. Among very many, only pairs with one
/// of an even sample are compared.
pub(super) fn widest_angle(directions: &[Vector3<f64>]) -> f64 {
    const SAMPLE: usize = 64;
    let sample = directions.iter().step_by(directions.len().div_ceil(SAMPLE));
    let sines = sample.flat_map(|a| directions.iter().map(move |b| a.cross(b).norm_squared()));
    sines.fold(0.0, f64::max).min(1.0).sqrt().asin()
}

impl Sighting<4, 2> for Pixel {
    type Feature = Point;
    const LEAST_VIEWS: usize = 2;

    fn view(&self) -> usize {
        self.view
    }

    fn check(&self) -> Result<(), &'static str> {
        self.validate()
    }

    fn middle(&self) -> Vector2<f64> {
        self.position
    }

    fn term(&self, camera: &Camera) -> Term<4, 2> {
        let [u, v, w] = camera.planes(&self.position);
        Term::new([u, v], &self.covariance, w, Vector4::w())
    }

    fn lifted(&self, map: &Matrix4x3<f64>) -> Vector4<f64> {
        map * self.position.push(1.0)
    }

    fn feature(track: &Track<Self, 4, 2>, x: &Vector4<f64>) -> Option<Point> {
        let ray = |camera: &Camera| {
            let image = camera.matrix * x;
            camera.ray(&(image.xy() / image.z))
        };
        let angle = widest_angle(&track.cameras.iter().map(ray).collect::<Vec<_>>());
        let position = track.frame.to_world(&(x.xyz() / x.w));
        position.norm().is_finite().then_some(Point { position, angle })
    }
}
