//! Scenes made from the geometry alone, without the problem files.

use std::f64::consts::PI;

use eliminant::vision::Pose;
use eliminant::vision::nalgebra::{Matrix3, Rotation3, Vector3};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

pub type Points<const N: usize> = [Vector3<f64>; N];

pub struct Instance<I, Truth> {
    pub first: I,
    pub second: I,
    pub truth: Truth,
}

pub struct Scenes(Xoshiro256PlusPlus);

fn lens(focal: f64) -> Matrix3<f64> {
    Matrix3::from_diagonal(&Vector3::new(focal, focal, 1.0))
}

impl Scenes {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    fn within(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.random::<f64>()
    }

    fn turn(&mut self, axis: Vector3<f64>, low: f64, high: f64) -> Matrix3<f64> {
        Rotation3::new(axis * self.within(low, high)).into_inner()
    }

    fn direction(&mut self) -> Vector3<f64> {
        let z = self.within(-1.0, 1.0);
        self.turn(Vector3::z(), -PI, PI) * Vector3::new((1.0 - z * z).sqrt(), 0.0, z)
    }

    pub fn focal(&mut self) -> f64 {
        self.within(0.5, 2.0)
    }

    /// Bearings of points in [−2, 2]² × [3, 7], under a rotation of up to 0.6 rad and a unit translation.
    pub fn calibrated<const N: usize>(&mut self) -> Instance<Points<N>, Pose> {
        let axis = self.direction();
        let truth = Pose { rotation: self.turn(axis, 0.0, 0.6), translation: self.direction() };
        let points = [(); N]
            .map(|()| Vector3::new(self.within(-2.0, 2.0), self.within(-2.0, 2.0), self.within(3.0, 7.0)));
        Instance {
            first: points.map(|x| x.normalize()),
            second: points.map(|x| truth.apply(&x).normalize()),
            truth,
        }
    }

    pub fn with_focal<const N: usize>(&mut self, shared: bool) -> Instance<Points<N>, (Pose, f64)> {
        let (Instance { first, second, truth }, focal) = (self.calibrated(), self.focal());
        let seen = |points: Points<N>| points.map(|x| lens(focal) * x / x.z);
        Instance {
            first: if shared { seen(first) } else { first },
            second: seen(second),
            truth: (truth, focal),
        }
    }

    pub fn distorted<const N: usize>(&mut self) -> Instance<Points<N>, (Matrix3<f64>, f64)> {
        let (Instance { first, second, truth: (pose, focal) }, division) =
            (self.with_focal(true), self.within(-0.4, 0.0));
        let distort =
            |x: Vector3<f64>| lens(2.0 / (1.0 + (1.0 - 4.0 * division * x.xy().norm_squared()).sqrt())) * x;
        let fundamental =
            lens(1.0 / focal) * pose.translation.cross_matrix() * pose.rotation * lens(1.0 / focal);
        Instance {
            first: first.map(distort),
            second: second.map(distort),
            truth: (fundamental.normalize(), division),
        }
    }

    /// Three cameras two units from a plane, tilted by 10° to 50°, that look within `offset` of its origin. The
    /// first has the first focal length.
    pub fn plane(&mut self, focals: [f64; 2], offset: f64) -> Instance<Matrix3<f64>, [f64; 2]> {
        let [reference, first, second] = [focals[0], focals[1], focals[1]].map(|focal| {
            let tilt = self.turn(Vector3::x(), 10f64.to_radians(), 50f64.to_radians());
            let mut view = self.turn(Vector3::z(), -PI, PI) * tilt * self.turn(Vector3::z(), -PI, PI);
            view.set_column(
                2,
                &Vector3::new(self.within(-offset, offset), self.within(-offset, offset), 2.0),
            );
            lens(focal) * view
        });
        let back = reference.try_inverse().unwrap();
        Instance { first: first * back, second: second * back, truth: focals }
    }
}
