//! Projective cameras, and the frame near a track in which its arithmetic is well conditioned.

use std::fmt::Display;

use nalgebra::{Matrix3, Matrix3x4, Matrix4x3, Vector2, Vector3, Vector4};

use crate::{Error, Result};

/// A determinant of unit rows below this is zero but for rounding.
const SINGULAR: f64 = 1e-12;
/// Centres this close, relative to their distance from the origin, differ by the rounding of a file.
const SAME_CENTRE: f64 = 1e-10;

/// A camera whose front is where the third coordinate of its image is positive.
#[derive(Clone, Debug)]
pub(super) struct Camera {
    pub matrix: Matrix3x4<f64>,
    /// `None` for a camera at infinity, such as an affine one.
    pub centre: Option<Vector3<f64>>,
}

/// The determinant of a matrix once its rows have unit length; 0 if one vanishes.
fn volume(mut matrix: Matrix3<f64>) -> f64 {
    for mut row in matrix.row_iter_mut() {
        row /= row.amax().max(f64::MIN_POSITIVE);
        row /= row.norm().max(f64::MIN_POSITIVE);
    }
    matrix.determinant()
}

fn left(matrix: &Matrix3x4<f64>) -> Matrix3<f64> {
    matrix.fixed_columns::<3>(0).into_owned()
}

/// Fails unless a matrix is a camera.
pub fn check(matrix: &Matrix3x4<f64>, view: &dyn Display) -> Result<()> {
    if !matrix.iter().all(|entry| entry.is_finite()) {
        return Err(Error::input(format!("the camera of view {view} has an entry that is not finite")));
    }
    if (0..4).all(|without| volume(matrix.remove_column(without)).abs() <= SINGULAR) {
        return Err(Error::input(format!("the camera of view {view} is singular: its rank is below 3")));
    }
    Ok(())
}

impl Camera {
    pub fn new(matrix: &Matrix3x4<f64>) -> Self {
        let mut matrix = matrix / matrix.row(2).amax();
        let inverse = left(&matrix).try_inverse().filter(|_| volume(left(&matrix)).abs() > SINGULAR);
        let centre = inverse.map(|inverse| -inverse * matrix.column(3));
        if centre.is_some() {
            matrix /= left(&matrix).row(2).norm();
        }
        Self { matrix, centre }
    }

    /// Chooses the sign that K·[R | t] has, whichever was given.
    pub fn face_as_physical(&mut self) {
        let largest = self.matrix[(2, self.matrix.row(2).transpose().iamax())];
        self.matrix *= self.centre.map_or(largest, |_| left(&self.matrix).determinant()).signum();
    }

    /// The planes through its centre whose images are the lines u = `pixel`.x and v = `pixel`.y, and the
    /// principal plane.
    pub fn planes(&self, pixel: &Vector2<f64>) -> [Vector4<f64>; 3] {
        let [u, v, w] = [0, 1, 2].map(|row| self.matrix.row(row).transpose());
        [u - pixel.x * w, v - pixel.y * w, w]
    }

    /// The unit direction of the line that it maps to a pixel, in either sense.
    pub fn ray(&self, pixel: &Vector2<f64>) -> Vector3<f64> {
        let [u, v, _] = self.planes(pixel);
        u.xyz().cross(&v.xyz()).normalize()
    }

    /// The map from its image to the plane that faces it at depth 1/`nearness`.
    pub fn back_projection(&self, nearness: f64) -> Option<Matrix4x3<f64>> {
        let mut map = left(&self.matrix).try_inverse()?.insert_row(3, 0.0);
        map.set_column(2, &(map.column(2) + nearness * self.centre?.push(1.0)));
        Some(map)
    }
}

/// A similarity: the world point `origin` + `scale`·x has the coordinates x.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub origin: Vector3<f64>,
    pub scale: f64,
}

impl Frame {
    pub const WORLD: Self = Self { origin: Vector3::new(0.0, 0.0, 0.0), scale: 1.0 };

    /// The frame in which the centres have mean 0 and spread 1, if all are finite.
    pub fn of_centres(cameras: &[Camera]) -> Option<Self> {
        let count = cameras.len() as f64;
        let origin = cameras.iter().map(|camera| camera.centre).sum::<Option<Vector3<f64>>>()? / count;
        let squares = cameras.iter().filter_map(|camera| Some((camera.centre? - origin).norm_squared()));
        Some(Self { origin, scale: (squares.sum::<f64>() / count).sqrt() })
    }

    pub fn is_a_point(&self) -> bool {
        self.scale <= SAME_CENTRE * self.origin.norm()
    }

    /// The frame at the point nearest the rays through these pixels, whose unit looks `size` pixels long.
    pub fn of_rays(cameras: &[Camera], pixels: &[Vector2<f64>], size: f64) -> Option<Self> {
        let (mut matrix, mut side) = (Matrix3::zeros(), Vector3::zeros());
        for (camera, pixel) in cameras.iter().zip(pixels) {
            for plane in &camera.planes(pixel)[..2] {
                let plane = plane / plane.xyz().norm();
                matrix += plane.xyz() * plane.xyz().transpose();
                side -= plane.w * plane.xyz();
            }
        }
        let origin = matrix.try_inverse()? * side;
        let per_pixel = cameras.iter().zip(pixels).map(|(camera, pixel)| {
            let [u, _, w] = camera.planes(pixel);
            w.dot(&origin.push(1.0)).abs() / u.xyz().norm()
        });
        let scale = size * per_pixel.sum::<f64>() / cameras.len() as f64;
        (scale.is_normal() && matrix.determinant() > SINGULAR).then_some(Self { origin, scale })
    }

    pub fn camera(&self, camera: &Camera) -> Camera {
        let mut matrix = camera.matrix;
        matrix.set_column(3, &(camera.matrix * self.origin.push(1.0) / self.scale));
        Camera { matrix, centre: camera.centre.map(|centre| (centre - self.origin) / self.scale) }
    }

    pub fn to_world(self, point: &Vector3<f64>) -> Vector3<f64> {
        self.origin + self.scale * point
    }

    /// The relative error of a camera that has been moved into this frame.
    pub fn rounding(&self) -> f64 {
        f64::EPSILON * (1.0 + self.origin.norm() / self.scale)
    }
}
