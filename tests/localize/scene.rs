//! A synthetic map with three known views, and a camera to be placed in it.

use eliminant::vision::localize::{Localization, PointMatch, Query, THRESHOLD, ViewMatch, localize};
use eliminant::vision::nalgebra::{Matrix3, Matrix3x4, Rotation3, Vector2, Vector3};
use eliminant::vision::relative::{Image, Pinhole};
use eliminant::vision::{Pose, RobustOptions};
pub use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::{RngExt, SeedableRng};

pub const CENTRE: Vector2<f64> = Vector2::new(639.5, 479.5);

pub fn vector(rng: &mut Rng) -> Vector3<f64> {
    Vector3::from_fn(|_, _| rng.random_range(-1.0..1.0))
}

/// Nearly normal, with a deviation of 1 in each coordinate.
pub fn noise(rng: &mut Rng) -> Vector2<f64> {
    (0..3).map(|_| vector(rng).xy()).sum()
}

pub fn any_pose(rng: &mut Rng) -> Pose {
    Pose { rotation: Rotation3::new(3.0 * vector(rng)).into_inner(), translation: 3.0 * vector(rng) }
}

/// The point of the world that has these coordinates in the camera's frame.
pub fn in_world(pose: &Pose, point: &Vector3<f64>) -> Vector3<f64> {
    pose.rotation.tr_mul(&(point - pose.translation))
}

pub fn project(camera: &Matrix3x4<f64>, point: &Vector3<f64>) -> Vector2<f64> {
    let image = camera * point.push(1.0);
    image.xy() / image.z
}

pub fn matrix([fx, fy, cx, cy]: [f64; 4], pose: &Pose) -> Matrix3x4<f64> {
    let rigid = Matrix3x4::from_fn(|i, j| if j < 3 { pose.rotation[(i, j)] } else { pose.translation[i] });
    Matrix3::new(fx, 0.0, cx, 0.0, fy, cy, 0.0, 0.0, 1.0) * rigid
}

/// Matches and the known cameras.
#[derive(Clone, Default)]
pub struct Input {
    pub points: Vec<PointMatch>,
    pub views: Vec<ViewMatch>,
    pub cameras: Vec<Matrix3x4<f64>>,
}

impl Input {
    pub fn localize(&self, query: &Query) -> Localization {
        let mut options = RobustOptions::default().with_threshold(THRESHOLD);
        options.max_samples = 2000;
        localize(&self.points, &self.views, &self.cameras, query, &options).unwrap()
    }

    /// The same with the world's x negated.
    pub fn mirrored(mut self) -> Self {
        self.points.iter_mut().for_each(|one| one.point.x = -one.point.x);
        self.cameras.iter_mut().for_each(|camera| camera.column_mut(0).neg_mut());
        self
    }
}

/// An image of 1280 by 960 pixels. True matches come before false ones.
#[derive(Clone, Copy)]
pub struct Scene {
    pub focal: f64,
    /// True and false matches to points.
    pub points: [usize; 2],
    /// True and false matches to views.
    pub rays: [usize; 2],
    /// How many of the views the true ones go to.
    pub views: usize,
    /// Takes a random (x, y, 1) of the image and a uniform variate to a point in the camera's frame.
    pub shape: fn(Vector3<f64>, f64) -> Vector3<f64>,
    pub noise: f64,
}

impl Default for Scene {
    fn default() -> Self {
        Self {
            focal: 1000.0,
            points: [60, 40],
            rays: [120, 80],
            views: 3,
            shape: |ray, u| ray * (4.0 + 5.0 * u),
            noise: 0.5,
        }
    }
}

impl Scene {
    /// Calibrated, and with an unknown focal length.
    pub fn queries(&self) -> [Query; 2] {
        [
            Query::Calibrated(Pinhole::new(self.focal, self.focal, CENTRE.x, CENTRE.y)),
            Query::UnknownFocal(Image::new(1280, 960).with_principal_point(CENTRE.x, CENTRE.y)),
        ]
    }

    pub fn draw(&self, seed: u64) -> (Input, Pose) {
        let rng = &mut Rng::seed_from_u64(seed);
        let pose = any_pose(rng);
        let own = matrix([self.focal, self.focal, CENTRE.x, CENTRE.y], &pose);
        let cameras = [[-2.0, 0.6, 0.3], [1.8, 0.9, -0.5], [0.3, -1.5, 0.8]].map(|centre| {
            let centre = Vector3::from(centre) + 0.3 * vector(rng);
            let turn = Rotation3::face_towards(&(6.0 * Vector3::z() - centre), &Vector3::y()).inverse();
            let known =
                Pose { rotation: turn * pose.rotation, translation: turn * (pose.translation - centre) };
            // Neither the scale of a matrix nor its sign means anything.
            matrix([900.0, 950.0, 500.0, 400.0], &known) * (centre.x * 1e-3)
        });
        let anywhere = |rng: &mut Rng| CENTRE.component_mul(&vector(rng).xy());
        let noise = |rng: &mut Rng| noise(rng) * self.noise;
        let sighting = |rng: &mut Rng, is_true: bool| {
            let point = in_world(&pose, &(self.shape)((anywhere(rng) / self.focal).push(1.0), rng.random()));
            (if is_true { project(&own, &point) + noise(rng) } else { CENTRE + anywhere(rng) }, point)
        };
        let mut input = Input { cameras: cameras.into(), ..Input::default() };
        for index in 0..self.points[0] + self.points[1] {
            let (pixel, point) = sighting(rng, index < self.points[0]);
            input.points.push(PointMatch { pixel, point });
        }
        for index in 0..self.rays[0] + self.rays[1] {
            let is_true = index < self.rays[0];
            let ((pixel, point), view) =
                (sighting(rng, is_true), index % if is_true { self.views } else { 3 });
            input.views.push(ViewMatch { pixel, view, seen: project(&cameras[view], &point) + noise(rng) });
        }
        (input, pose)
    }
}

/// The errors of the rotation, in degrees, and of the position; infinite if there is no pose.
pub fn errors(found: Option<Pose>, truth: &Pose) -> [f64; 2] {
    found.map_or([f64::INFINITY; 2], |pose| {
        let turn = 2.0 * ((pose.rotation - truth.rotation).norm() / 8.0_f64.sqrt()).min(1.0).asin();
        let [ours, theirs] = [&pose, truth].map(|pose| in_world(pose, &Vector3::zeros()));
        [turn.to_degrees(), (ours - theirs).norm()]
    })
}

/// Whether a pose is within this angle of the truth, and as near as the angle is wide at the scene's distance.
pub fn within(found: Option<Pose>, truth: &Pose, degrees: f64) -> bool {
    let [turn, shift] = errors(found, truth);
    turn < degrees && shift < 6.5 * degrees.to_radians()
}
