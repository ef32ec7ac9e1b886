//! The model that is fitted: rays from one view to the points, a motion for every other view, and a lens.
//!
//! A point is a unit ray d in the reference view. View i sees it in the direction y = Rᵢ·d + tᵢ·(nᵀd + h),
//! where n is the plane's normal and h the point's parallax off the plane. Nothing is left to a choice of
//! coordinates, and a pure rotation is the regular case t = 0. The image is c + u·(1 + κ₁|u|² + κ₂|u|⁴) with
//! u = f·(y₁, y₂)/y₃: OpenCV's radial model with k₁ = κ₁f² and k₂ = κ₂f⁴, in a form that does not need f.
//!
//! Image coordinates are those of [`super::frame::Frame`].

use nalgebra::{Matrix2, Matrix2x3, Matrix3, Vector2, Vector3};

/// Places in [`Scene::intrinsics`]. Focal lengths are kept as logarithms.
pub(super) const FOCAL: usize = 0;
pub(super) const CENTRE: [usize; 2] = [1, 2];
pub(super) const RADIAL: [usize; 2] = [3, 4];
/// The lens of a view that has its own.
pub(super) const OTHER_FOCAL: usize = 5;
pub(super) const OTHER_RADIAL: [usize; 2] = [6, 7];
pub(super) const INTRINSICS: usize = 8;

/// Newton steps that undo distortion. Five are enough short of a fold, where no number is.
const UNDISTORTION_STEPS: usize = 20;
/// Radii that differ by less than this are equal to rounding.
const RADIUS_TOLERANCE: f64 = 1e-12;

/// What the motions and points are allowed to be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Geometry {
    /// Any homography in place of R, with t = 0 and f = 1; c is only the centre of distortion.
    Projective,
    /// t = 0.
    Rotation,
    /// h = 0.
    Plane,
    /// h is free, and expected to be of this size.
    Relief(f64),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Motion {
    pub matrix: Matrix3<f64>,
    pub translation: Vector3<f64>,
}

impl Motion {
    pub fn linear(matrix: Matrix3<f64>) -> Self {
        Self { matrix, translation: Vector3::zeros() }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub ray: Vector3<f64>,
    pub parallax: f64,
}

impl Point {
    pub fn on_plane(ray: Vector3<f64>) -> Self {
        Self { ray: ray.normalize(), parallax: 0.0 }
    }
}

/// Two unit vectors that complete a unit vector to a right-handed frame.
pub(super) fn tangents(unit: &Vector3<f64>) -> [Vector3<f64>; 2] {
    let axis = if unit.y.abs() < 0.9 { Vector3::y() } else { Vector3::x() };
    let first = axis.cross(unit).normalize();
    [first, unit.cross(&first)]
}

#[derive(Clone, Debug)]
pub(super) struct Scene {
    pub geometry: Geometry,
    pub intrinsics: [f64; INTRINSICS],
    /// The view whose motion is never changed.
    pub reference: usize,
    /// Whether the reference view has a lens of its own.
    pub two_lenses: bool,
    pub normal: Vector3<f64>,
    /// `None` for a view that is not used.
    pub motions: Vec<Option<Motion>>,
    pub points: Vec<Option<Point>>,
}

impl Scene {
    /// A projective scene of one view and no points.
    pub fn new(views: usize, points: usize, reference: usize, two_lenses: bool) -> Self {
        let mut motions = vec![None; views];
        motions[reference] = Some(Motion::linear(Matrix3::identity()));
        let (intrinsics, normal, points) = ([0.0; INTRINSICS], Vector3::z(), vec![None; points]);
        Self { geometry: Geometry::Projective, intrinsics, reference, two_lenses, normal, motions, points }
    }

    pub fn used_views(&self) -> impl Iterator<Item = usize> {
        (0..self.motions.len()).filter(|&view| self.motions[view].is_some())
    }

    /// The places of a view's f, c, κ₁ and κ₂ among the intrinsics.
    pub fn lens_places(&self, view: usize) -> [usize; 5] {
        let own = self.two_lenses && view == self.reference;
        let (focal, radial) = if own { (OTHER_FOCAL, OTHER_RADIAL) } else { (FOCAL, RADIAL) };
        [focal, CENTRE[0], CENTRE[1], radial[0], radial[1]]
    }

    pub fn lens(&self, view: usize) -> Lens {
        let [focal, x, y, first, second] = self.lens_places(view).map(|place| self.intrinsics[place]);
        let centre = Vector2::new(x, y);
        let offset = if self.geometry == Geometry::Projective { centre } else { Vector2::zeros() };
        Lens { focal: focal.exp(), centre, offset, radial: [first, second] }
    }

    pub fn projector(&self, view: usize) -> Option<Projector> {
        let motion = self.motions[view]?;
        let homography = motion.matrix + motion.translation * self.normal.transpose();
        Some(Projector { motion, homography, inverse: homography.try_inverse()?, lens: self.lens(view) })
    }

    pub fn projectors(&self) -> Vec<Option<Projector>> {
        (0..self.motions.len()).map(|view| self.projector(view)).collect()
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Lens {
    pub focal: f64,
    pub centre: Vector2<f64>,
    /// What is taken from f·(y₁, y₂)/y₃ to give u: c in a projective scene, else zero.
    offset: Vector2<f64>,
    radial: [f64; 2],
}

/// The image of a direction, with its derivatives.
pub(super) struct Projection {
    pub image: Vector2<f64>,
    pub by_direction: Matrix2x3<f64>,
    /// By log f, c, κ₁ and κ₂.
    pub by_lens: [Vector2<f64>; 5],
}

impl Lens {
    #[inline]
    pub fn image(&self, direction: &Vector3<f64>) -> Option<Vector2<f64>> {
        let u = direction.xy() * (self.focal / direction.z) - self.offset;
        let square = u.norm_squared();
        let gain = 1.0 + square * (self.radial[0] + square * self.radial[1]);
        (direction.z > 0.0).then(|| self.centre + u * gain)
    }

    #[inline(always)]
    pub fn project(&self, direction: &Vector3<f64>) -> Option<Projection> {
        let scale = self.focal / direction.z;
        let pinhole = direction.xy() * scale;
        let u = pinhole - self.offset;
        let square = u.norm_squared();
        let gain = 1.0 + square * (self.radial[0] + square * self.radial[1]);
        let bend = 2.0 * self.radial[0] + 4.0 * self.radial[1] * square;
        let shear = bend * u.x * u.y;
        let by_u = Matrix2::new(gain + bend * u.x * u.x, shear, shear, gain + bend * u.y * u.y);
        let by_focal = by_u * pinhole;
        let by_direction = Matrix2x3::from_columns(&[
            by_u.column(0) * scale,
            by_u.column(1) * scale,
            by_focal / -direction.z,
        ]);
        let by_lens = [by_focal, Vector2::x(), Vector2::y(), u * square, u * (square * square)];
        (direction.z > 0.0).then(|| Projection { image: self.centre + u * gain, by_direction, by_lens })
    }

    /// The direction that has this image, with y₃ = 1. There is none beyond a fold of the polynomial.
    pub fn direction(&self, image: &Vector2<f64>) -> Option<Vector3<f64>> {
        let (distorted, [first, second]) = (image - self.centre, self.radial);
        let (target, mut radius) = (distorted.norm(), distorted.norm());
        for _ in 0..UNDISTORTION_STEPS {
            let square = radius * radius;
            let gain = 1.0 + square * (first + square * second);
            let slope = 1.0 + square * (3.0 * first + 5.0 * square * second);
            let miss = radius * gain - target;
            if slope <= 0.0 || gain <= 0.0 {
                return None;
            }
            if miss.abs() <= RADIUS_TOLERANCE {
                return Some(((distorted / gain + self.offset) / self.focal).push(1.0));
            }
            radius -= miss / slope;
        }
        None
    }
}

/// One view of a scene, ready to map points both ways.
#[derive(Clone, Copy, Debug)]
pub(super) struct Projector {
    pub motion: Motion,
    /// R + t·nᵀ.
    pub homography: Matrix3<f64>,
    pub inverse: Matrix3<f64>,
    pub lens: Lens,
}

impl Projector {
    #[inline]
    pub fn direction(&self, point: &Point) -> Vector3<f64> {
        self.homography * point.ray + self.motion.translation * point.parallax
    }

    /// The squared distance from the image of a point to where it was seen; infinite behind the camera.
    #[inline]
    pub fn squared_error(&self, point: &Point, seen: &Vector2<f64>) -> f64 {
        let error = self.lens.image(&self.direction(point)).map(|image| (image - seen).norm_squared());
        error.filter(|error| !error.is_nan()).unwrap_or(f64::INFINITY)
    }

    /// The point of the plane that is seen here.
    pub fn back_project(&self, seen: &Vector2<f64>) -> Option<Point> {
        Some(Point::on_plane(self.inverse * self.lens.direction(seen)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn derivatives_and_inverse_agree_with_the_image() {
        let mut scene = Scene::new(1, 0, 0, false);
        scene.geometry = Geometry::Plane;
        scene.intrinsics[..5].copy_from_slice(&[-0.3, 0.02, -0.01, -0.5, 0.3]);
        let (lens, direction, step) = (scene.lens(0), Vector3::new(0.5, -0.7, 1.3), 1e-7);
        let Projection { image, by_direction, by_lens } = lens.project(&direction).unwrap();
        for k in 0..3 {
            let moved = lens.image(&(direction + Vector3::ith(k, step))).unwrap();
            assert!(((moved - image) / step - by_direction.column(k)).norm() < 1e-6);
        }
        for k in 0..5 {
            let mut moved = scene.clone();
            moved.intrinsics[k] += step;
            assert!(((moved.lens(0).image(&direction).unwrap() - image) / step - by_lens[k]).norm() < 1e-6);
        }
        assert!((lens.direction(&image).unwrap() * direction.z - direction).norm() < 1e-10);
    }
}
