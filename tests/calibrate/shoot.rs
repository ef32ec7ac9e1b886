//! Synthetic photographs of a flat surface, by a camera model written apart from the library's.

use std::f64::consts::TAU;

use eliminant::vision::Observation;
use eliminant::vision::calibrate::{Calibration, Failure, Options, from_tracks};
use eliminant::vision::nalgebra::{Matrix3, Rotation3, Vector2, Vector3};
pub use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::{RngExt, SeedableRng};

pub const SIZE: [u32; 2] = [1280, 960];
pub const CENTRE: Vector2<f64> = Vector2::new(639.5, 479.5);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Motion {
    /// From all sides, tilted by 15° to 45°.
    Orbit,
    /// The same, along a wall of which each view sees a part.
    Sweep,
    Rotation,
    /// Facing the plane squarely.
    Parallel,
    Translation,
    /// Turning about the optical axis while moving.
    Roll,
    /// Back and forth between two places.
    TwoPlaces,
}

#[derive(Clone, Copy, Debug)]
pub struct Shoot {
    pub focal: f64,
    /// The factor for the focal length of view 0.
    pub zoom: f64,
    /// Of the principal point from the centre.
    pub offset: Vector2<f64>,
    pub radial: [f64; 2],
    pub views: usize,
    pub points: usize,
    pub noise: f64,
    /// The shares of observations that are random points, and that are left out.
    pub mismatches: f64,
    pub missing: f64,
    /// The share of points off the plane, and their greatest height as a share of the surface's width.
    pub relief: (f64, f64),
    pub motion: Motion,
}

pub const USUAL: Shoot = Shoot {
    focal: 1200.0,
    zoom: 1.0,
    offset: Vector2::new(14.0, -9.0),
    radial: [-0.15, 0.05],
    views: 8,
    points: 80,
    noise: 0.5,
    mismatches: 0.0,
    missing: 0.0,
    relief: (0.0, 0.0),
    motion: Motion::Orbit,
};

pub const PINHOLE: Shoot = Shoot { offset: Vector2::new(0.0, 0.0), radial: [0.0; 2], ..USUAL };

pub fn seeded(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

pub fn options() -> Options {
    Options::new(SIZE[0], SIZE[1])
}

pub fn gaussian(rng: &mut Rng) -> Vector2<f64> {
    let (radius, angle) = ((-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt(), rng.random_range(0.0..TAU));
    Vector2::new(angle.cos(), angle.sin()) * radius
}

/// Replaces a share of the observations by random points of an image.
pub fn spoil(tracks: &mut [Observation], share: f64, size: [u32; 2], rng: &mut Rng) {
    for seen in tracks {
        if rng.random_bool(share) {
            seen.pixel = size.map(|side| rng.random_range(0.0..f64::from(side - 1))).into();
        }
    }
}

fn turn(axis: Vector3<f64>) -> Matrix3<f64> {
    Rotation3::new(axis).into_inner()
}

impl Shoot {
    /// Any of the cameras and sets of views that people have.
    pub fn varied(motion: Motion, rng: &mut Rng) -> Self {
        Self {
            focal: 700.0 * rng.random_range(0.0..1.5_f64).exp(),
            offset: gaussian(rng) * 15.0,
            radial: [rng.random_range(-0.25..0.1), rng.random_range(0.0..0.08)],
            views: rng.random_range(4..12),
            points: rng.random_range(30..100),
            noise: rng.random_range(0.1..1.5),
            mismatches: rng.random_range(0.0..0.2),
            motion,
            ..USUAL
        }
    }

    fn field(&self) -> f64 {
        f64::from(SIZE[0]) / self.focal
    }

    fn focal_of(&self, view: usize) -> f64 {
        self.focal * if view == 0 { self.zoom } else { 1.0 }
    }

    /// The rotation and position of each camera.
    fn cameras(&self, rng: &mut Rng) -> Vec<(Matrix3<f64>, Vector3<f64>)> {
        let roll = |rng: &mut Rng| turn(Vector3::z() * rng.random_range(-0.5..0.5));
        let tilt = |rng: &mut Rng| {
            roll(rng)
                * turn(gaussian(rng).normalize().push(0.0) * rng.random_range(15.0..45.0_f64).to_radians())
        };
        let fixed = [tilt(rng), tilt(rng)];
        let camera = |view: usize| {
            let rotation = match self.motion {
                Motion::Orbit | Motion::Sweep => tilt(rng),
                Motion::Rotation => {
                    roll(rng) * turn((gaussian(rng) * 0.15 * self.field()).push(0.0)) * fixed[0]
                }
                Motion::Parallel => roll(rng),
                Motion::Translation => fixed[0],
                Motion::Roll => roll(rng) * fixed[0],
                Motion::TwoPlaces => fixed[view % 2],
            };
            let axis = |rotation: &Matrix3<f64>| rotation.row(2).transpose();
            let along =
                if self.motion == Motion::Sweep { view as f64 - self.views as f64 / 2.0 } else { 0.0 };
            let target = (gaussian(rng) * 0.08 + Vector2::x() * along * 0.2).push(0.0) * self.field();
            let position = match self.motion {
                Motion::Rotation => -axis(&fixed[0]),
                Motion::TwoPlaces => -axis(&rotation),
                _ => target - axis(&rotation) * rng.random_range(0.85..1.25),
            };
            (rotation, position)
        };
        (0..self.views).map(camera).collect()
    }

    pub fn tracks(&self, rng: &mut Rng) -> Vec<Observation> {
        let length = if self.motion == Motion::Sweep { self.views as f64 / 4.0 } else { 1.0 };
        let place = |_| {
            let height = if rng.random_bool(self.relief.0) { 2.0 * self.relief.1 } else { 0.0 };
            Vector3::new(length, 0.75, height).map(|side| side * rng.random_range(-0.4..0.4) * self.field())
        };
        let points: Vec<Vector3<f64>> = (0..self.points).map(place).collect();
        let ([k1, k2], mut tracks) = (self.radial, Vec::new());
        for (view, (rotation, position)) in self.cameras(rng).into_iter().enumerate() {
            for (point, place) in points.iter().enumerate() {
                let local = rotation * (place - position);
                let x = local.xy() / local.z;
                let square = x.norm_squared();
                let pixel = CENTRE
                    + self.offset
                    + x * self.focal_of(view) * (1.0 + k1 * square + k2 * square * square);
                let is_unfolded =
                    1.0 + 3.0 * k1 * square + 5.0 * k2 * square * square > 0.1 && x.norm() < self.field();
                let is_inside = (0..2).all(|axis| (pixel[axis] - CENTRE[axis]).abs() < CENTRE[axis]);
                if local.z > 0.0 && is_unfolded && is_inside && !rng.random_bool(self.missing) {
                    tracks.push(Observation { view, point, pixel: pixel + gaussian(rng) * self.noise });
                }
            }
        }
        spoil(&mut tracks, self.mismatches, SIZE, rng);
        tracks
    }

    /// The exact homographies from view 0, as if the lens had no distortion.
    pub fn homographies(&self, rng: &mut Rng) -> Vec<Matrix3<f64>> {
        let from_plane = |(view, (rotation, position)): (usize, (Matrix3<f64>, Vector3<f64>))| {
            let (f, c) = (self.focal_of(view), CENTRE + self.offset);
            let k = Matrix3::new(f, 0.0, c.x, 0.0, f, c.y, 0.0, 0.0, 1.0);
            k * rotation * Matrix3::from_columns(&[Vector3::x(), Vector3::y(), -position])
        };
        let views: Vec<Matrix3<f64>> = self.cameras(rng).into_iter().enumerate().map(from_plane).collect();
        views[1..].iter().map(|view| view * views[0].try_inverse().unwrap()).collect()
    }

    pub fn calibrate(&self, seed: u64) -> Result<Calibration, Failure> {
        from_tracks(&self.tracks(&mut seeded(seed)), &options())
    }

    /// Asserts that the focal length is right to `share`, and to four of its standard deviations.
    #[track_caller]
    pub fn check(&self, found: &Calibration, share: f64) {
        let (focal, sd) = (found.camera.focal, found.focal_sd);
        assert!(
            (focal - self.focal).abs() < (share * self.focal).min(4.0 * sd),
            "{focal} ± {sd} for {self:?}"
        );
    }
}
