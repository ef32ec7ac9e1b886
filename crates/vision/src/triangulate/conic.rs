//! Conics: X holds the ten entries of a symmetric dual quadric L, whose outline is the dual conic P·L·Pᵀ.
//!
//! With the measured centre as the origin of the image, the dual of the ellipse with centre m and shape S is
//! [m·mᵀ − S, m; mᵀ, 1], so the residuals are those of m and, to first order, of S. The quadric is in front of
//! the cameras if it lies to one side of all their principal planes and its centre is in front of each.

use nalgebra::{Matrix3, Matrix4, Matrix4x3, SVector, Vector2, Vector3, Vector4};

use super::Ellipse;
use super::camera::Camera;
use super::cost::Term;
use super::track::{Sighting, Track};
use crate::symmetric;

/// The row and column in L of each coordinate.
const ENTRIES: [(usize, usize); 10] =
    [(0, 0), (0, 1), (0, 2), (0, 3), (1, 1), (1, 2), (1, 3), (2, 2), (2, 3), (3, 3)];

/// A central quadric: an ellipsoid, or a plane ellipse if its last semi-axis is zero.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Quadric {
    /// Its centre.
    pub centre: Vector3<f64>,
    /// The unit directions of its axes, as columns. For a plane ellipse the last is the plane's normal.
    pub axes: Matrix3<f64>,
    /// Its semi-axes, longest first. A negative one is imaginary, as noise makes the last of a plane ellipse
    /// half of the time.
    pub semi_axes: Vector3<f64>,
}

impl Quadric {
    /// The matrix L with πᵀLπ = 0 for its tangent planes π, scaled so that its last entry is 1.
    pub fn dual(&self) -> Matrix4<f64> {
        let squares = Matrix3::from_diagonal(&self.semi_axes.map(|length| length * length.abs()));
        let shape = (self.axes * squares * self.axes.transpose()).insert_row(3, 0.0).insert_column(3, 0.0);
        self.centre.push(1.0) * self.centre.push(1.0).transpose() - shape
    }
}

/// The linear form aᵀLb.
fn form(a: &Vector4<f64>, b: &Vector4<f64>) -> SVector<f64, 10> {
    ENTRIES.map(|(i, j)| if i == j { a[i] * b[i] } else { a[i] * b[j] + a[j] * b[i] }).into()
}

impl Sighting<10, 5> for Ellipse {
    type Feature = Quadric;
    /// Two outlines leave a pencil of quadrics.
    const LEAST_VIEWS: usize = 3;

    fn view(&self) -> usize {
        self.view
    }

    fn check(&self) -> Result<(), &'static str> {
        self.validate()
    }

    fn middle(&self) -> Vector2<f64> {
        self.centre
    }

    fn size(&self) -> Option<f64> {
        Some(self.shape.trace().sqrt())
    }

    fn term(&self, camera: &Camera) -> Term<10, 5> {
        let [u, v, w] = camera.planes(&self.centre);
        let (depth, s) = (form(&w, &w), self.shape);
        let shape = |a, b, measured: f64| -form(a, b) - measured * depth;
        let errors =
            [form(&u, &w), form(&v, &w), shape(&u, &u, s.m11), shape(&u, &v, s.m21), shape(&v, &v, s.m22)];
        Term::new(errors, &self.covariance, depth, form(&w, &Vector4::w()))
    }

    fn lifted(&self, map: &Matrix4x3<f64>) -> SVector<f64, 10> {
        let (centre, plane) = (map * self.centre.push(1.0), map.fixed_columns::<2>(0));
        let dual = centre * centre.transpose() - plane * self.shape * plane.transpose();
        ENTRIES.map(|entry| dual[entry]).into()
    }

    fn feature(track: &Track<Self, 10, 5>, x: &SVector<f64, 10>) -> Option<Quadric> {
        let mut dual = Matrix4::zeros();
        for (&(i, j), entry) in ENTRIES.iter().zip(x.iter()) {
            (dual[(i, j)], dual[(j, i)]) = (entry / x[9], entry / x[9]);
        }
        let centre = dual.column(3).xyz();
        // The eigenvalues of −S rise, so the semi-axes fall.
        let (values, mut axes) =
            symmetric::eigen(&(dual.fixed_view::<3, 3>(0, 0) - centre * centre.transpose()));
        for mut axis in axes.column_iter_mut() {
            axis *= axis[axis.iamax()].signum();
        }
        let semi_axes = values.map(|value| track.frame.scale * value.abs().sqrt().copysign(-value));
        semi_axes.norm().is_finite().then(|| Quadric {
            centre: track.frame.to_world(&centre),
            axes,
            semi_axes,
        })
    }
}
