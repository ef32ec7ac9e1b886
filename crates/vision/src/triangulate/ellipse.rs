//! Ellipses in an image, with the covariance that a fit to their outline gives.
//!
//! The ellipse with centre m and shape S is (x − m)ᵀS⁻¹(x − m) = 1. Its tangent with the unit normal n lies at
//! n·m + √(nᵀSn), which gives both the distance of a point and its derivatives by m and S.

use std::f64::consts::TAU;

use nalgebra::{Matrix2, Matrix5, Vector2, Vector5};

use super::cost::check_covariance;
use super::point::check_pixel;
use crate::{Error, Result};

/// An ellipse given by its axes weighs as much as this many points round it, each known to one pixel.
const OUTLINE_POINTS: usize = 16;
/// Gauss–Newton steps from the algebraic fit, which is close.
const FIT_STEPS: usize = 20;
/// Newton steps for the normal at the nearest point of the outline.
const NORMAL_STEPS: usize = 8;

/// The outline of a conic or a quadric as one view sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ellipse {
    /// The number of the view.
    pub view: usize,
    /// The centre m.
    pub centre: Vector2<f64>,
    /// The symmetric S whose eigenvectors are the axes, and whose eigenvalues are the squared semi-axes.
    pub shape: Matrix2<f64>,
    /// The covariance of (m₁, m₂, S₁₁, S₁₂, S₂₂).
    pub covariance: Matrix5<f64>,
}

impl Ellipse {
    /// The ellipse whose first axis is turned by `angle` radians from x towards y. It is as uncertain as a fit
    /// to 16 points round it with errors of one pixel.
    ///
    /// # Errors
    /// Unless the numbers are finite and the semi-axes positive.
    pub fn new(view: usize, centre: Vector2<f64>, semi_axes: [f64; 2], angle: f64) -> Result<Self> {
        if !(semi_axes[0] > 0.0 && semi_axes[1] > 0.0) {
            return Err(Error::input("the semi-axes of an ellipse must be positive"));
        }
        let (sine, cosine) = angle.sin_cos();
        let axes = Matrix2::new(cosine, -sine, sine, cosine) * Matrix2::from_diagonal(&semi_axes.into());
        let bare = Self { view, centre, shape: axes * axes.transpose(), covariance: Matrix5::identity() };
        let ellipse =
            bare.weighed_by(&bare.outline()).unwrap_or(Self { covariance: Matrix5::zeros(), ..bare });
        ellipse.validate().map_err(Error::input)?;
        Ok(ellipse)
    }

    /// The ellipse with the least squared distances to five or more points, and its covariance for errors of
    /// one pixel in them. The points may cover an arc only.
    ///
    /// # Errors
    /// If there are too few points, or the conic that fits them is no ellipse.
    pub fn fit(view: usize, points: &[Vector2<f64>]) -> Result<Self> {
        points.iter().try_for_each(check_pixel).map_err(Error::input)?;
        if points.len() < 5 {
            return Err(Error::input(format!("an ellipse needs 5 points, and there are {}", points.len())));
        }
        let fitted = Self::algebraic(view, points).and_then(|start| start.refined(points).weighed_by(points));
        fitted
            .filter(|ellipse| ellipse.validate().is_ok())
            .ok_or_else(|| Error::input("the points fit no ellipse"))
    }

    /// The same with another covariance.
    #[must_use]
    pub fn with_covariance(self, covariance: Matrix5<f64>) -> Self {
        Self { covariance, ..self }
    }

    /// Points evenly spaced on the circle of which it is an affine image, from the end of its longer axis.
    #[doc(hidden)]
    pub fn outline(&self) -> Vec<Vector2<f64>> {
        let (squares, directions) = crate::symmetric::eigen(&self.shape);
        let axes = directions * Matrix2::from_diagonal(&squares.map(f64::sqrt));
        let turns = (0..OUTLINE_POINTS).map(|at| (TAU * at as f64 / OUTLINE_POINTS as f64).sin_cos());
        turns.map(|(sine, cosine)| self.centre + axes * Vector2::new(sine, cosine)).collect()
    }

    #[doc(hidden)]
    pub fn validate(&self) -> Result<(), &'static str> {
        check_pixel(&self.centre)?;
        check_pixel(&self.shape.diagonal().map(f64::sqrt))
            .and_then(|()| check_covariance(&self.shape))
            .map_err(|_| "the shape is not that of an ellipse")?;
        check_covariance(&self.covariance)
    }

    /// Least squares on the conic's equation, with the trace of its quadratic part fixed.
    fn algebraic(view: usize, points: &[Vector2<f64>]) -> Option<Self> {
        let count = points.len() as f64;
        let mean = points.iter().sum::<Vector2<f64>>() / count;
        let scale = (points.iter().map(|point| (point - mean).norm_squared()).sum::<f64>() / count).sqrt();
        let (mut matrix, mut side) = (Matrix5::zeros(), Vector5::zeros());
        for p in points.iter().map(|point| (point - mean) / scale) {
            let row = Vector5::new(p.x * p.x - p.y * p.y, 2.0 * p.x * p.y, 2.0 * p.x, 2.0 * p.y, 1.0);
            matrix += row * row.transpose();
            side -= row * p.norm_squared();
        }
        let c = matrix.cholesky()?.solve(&side);
        let inverse = Matrix2::new(1.0 + c[0], c[1], c[1], 1.0 - c[0]).try_inverse()?;
        let linear = Vector2::new(c[2], c[3]);
        let shape = inverse * (linear.dot(&(inverse * linear)) - c[4]) * scale * scale;
        let ellipse =
            Self { view, centre: mean - scale * inverse * linear, shape, covariance: Matrix5::identity() };
        ellipse.validate().is_ok().then_some(ellipse)
    }

    /// The signed distance of a point, and the derivatives of the outline's advance there.
    fn distance(&self, point: &Vector2<f64>) -> (f64, Vector5<f64>) {
        let (offset, s) = (point - self.centre, self.shape);
        let gradient = Matrix2::new(s.m22, -s.m21, -s.m21, s.m11) * offset;
        let mut normal = gradient.try_normalize(0.0).unwrap_or(Vector2::x());
        let support = |normal: &Vector2<f64>| normal.dot(&(s * normal)).sqrt();
        for _ in 0..NORMAL_STEPS {
            let (tangent, reach) = (Vector2::new(-normal.y, normal.x), support(&normal));
            let (miss, radius) = (offset - s * normal / reach, s.determinant() / reach.powi(3));
            // Deep inside, the distance is not concave in the normal, so the step is damped.
            let turn = tangent.dot(&miss) / (radius + normal.dot(&miss)).max(radius / 2.0);
            normal = (normal + turn.clamp(-0.5, 0.5) * tangent).normalize();
        }
        let (n, reach) = (normal, support(&normal));
        let by_shape = [n.x * n.x / 2.0, n.x * n.y, n.y * n.y / 2.0].map(|product| product / reach);
        (n.dot(&offset) - reach, Vector5::new(n.x, n.y, by_shape[0], by_shape[1], by_shape[2]))
    }

    /// The sum of squared distances, JᵀJ and Jᵀr.
    fn normal_equations(&self, points: &[Vector2<f64>]) -> (f64, Matrix5<f64>, Vector5<f64>) {
        points.iter().map(|point| self.distance(point)).fold(Default::default(), |sums, (distance, row)| {
            (sums.0 + distance * distance, sums.1 + row * row.transpose(), sums.2 + row * distance)
        })
    }

    fn refined(mut self, points: &[Vector2<f64>]) -> Self {
        let (mut here, mut length) = (self.normal_equations(points), 1.0);
        for _ in 0..FIT_STEPS {
            let Some(d) = here.1.cholesky().map(|factor| factor.solve(&here.2) * length) else { break };
            let (centre, shape) = (self.centre + d.xy(), self.shape + Matrix2::new(d[2], d[3], d[3], d[4]));
            let next = Self { centre, shape, ..self };
            let there = next.normal_equations(points);
            if next.validate().is_ok() && there.0 < here.0 {
                (self, here, length) = (next, there, 1.0);
            } else {
                length /= 4.0;
            }
        }
        self
    }

    fn weighed_by(self, points: &[Vector2<f64>]) -> Option<Self> {
        Some(self.with_covariance(self.normal_equations(points).1.cholesky()?.inverse()))
    }
}
