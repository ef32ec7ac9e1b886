//! Synthetic pairs of views, and the errors of what is estimated from them.

use eliminant::vision::nalgebra::{Matrix3, Rotation3, Vector2, Vector3};
use eliminant::vision::relative::{self, Estimate, Image, Model, Pinhole};
use eliminant::vision::{Pose, RobustOptions};
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::{RngExt, SeedableRng};

pub const CENTRE: Vector2<f64> = Vector2::new(639.5, 479.5);

/// The depth of the point along (x, y, 1), given a uniform variate.
pub type Depth = fn(Vector2<f64>, f64) -> f64;
pub const PLANE: Depth = |ray, _| 6.0 / (1.0 + 0.3 * ray.x - 0.2 * ray.y);

/// Two images of 1280 by 960 pixels. The default is in general position.
#[derive(Clone, Copy)]
pub struct Scene {
    pub focal: f64,
    /// Per square pixel.
    pub division: f64,
    /// The second camera's rotation, as a vector.
    pub turn: [f64; 3],
    /// Its centre.
    pub step: [f64; 3],
    pub depth: Depth,
    pub matches: usize,
    /// How many of the matches, the first, are false.
    pub false_matches: usize,
    pub noise: f64,
}

impl Default for Scene {
    fn default() -> Self {
        Self {
            focal: 1000.0,
            division: 0.0,
            turn: [0.15, 0.25, 0.1],
            step: [1.5, 0.4, 0.5],
            depth: |_, u| 4.0 + 5.0 * u,
            matches: 300,
            false_matches: 90,
            noise: 0.3,
        }
    }
}

impl Scene {
    pub fn pose(&self) -> Pose {
        let rotation = Rotation3::new(Vector3::from(self.turn)).into_inner();
        Pose { rotation, translation: -rotation * Vector3::from(self.step) }
    }

    pub fn pinhole(&self) -> Pinhole {
        Pinhole::new(self.focal, self.focal, CENTRE.x, CENTRE.y)
    }

    /// Calibrated, shared focal length, one focal length, radial.
    pub fn models(&self) -> [Model; 4] {
        let (pinhole, image) =
            (self.pinhole(), Image::new(1280, 960).with_principal_point(CENTRE.x, CENTRE.y));
        [
            Model::Calibrated(pinhole, pinhole),
            Model::SharedFocal(image),
            Model::OneFocal(pinhole, image),
            Model::Radial(image),
        ]
    }

    pub fn draw(&self, seed: u64) -> [Vec<Vector2<f64>>; 2] {
        let (rng, pose) = (&mut Rng::seed_from_u64(seed), self.pose());
        let anywhere = |rng: &mut Rng| CENTRE.map(|half| rng.random_range(-half..half));
        let mut views = [Vec::new(), Vec::new()];
        while views[0].len() < self.matches {
            let ray = anywhere(rng) / self.focal;
            let first = ray.push(1.0) * (self.depth)(ray, rng.random());
            let second = pose.apply(&first);
            let mut pixels = [first, second].map(|point| {
                let ideal = point.xy() * (self.focal / point.z);
                ideal * 2.0 / (1.0 + (1.0 - 4.0 * self.division * ideal.norm_squared()).sqrt())
            });
            if second.z > 0.0 && pixels[1].abs() < CENTRE {
                if views[0].len() < self.false_matches {
                    pixels[1] = anywhere(rng);
                }
                for (view, pixel) in views.iter_mut().zip(pixels) {
                    let normal =
                        Vector2::from_fn(|_, _| (0..12).map(|_| rng.random::<f64>() - 0.5).sum::<f64>());
                    view.push(CENTRE + pixel + normal * self.noise);
                }
            }
        }
        views
    }

    pub fn estimate(&self, model: &Model, seed: u64) -> Estimate {
        let [first, second] = self.draw(seed);
        let mut options = RobustOptions::default().with_seed(seed);
        options.max_samples = 3000;
        relative::estimate(&first, &second, model, &options).unwrap()
    }
}

/// The angle between two rotations, in degrees.
pub fn turn(a: &Matrix3<f64>, b: &Matrix3<f64>) -> f64 {
    2.0 * ((a - b).norm() / 8.0_f64.sqrt()).min(1.0).asin().to_degrees()
}

/// The errors of the rotation and of the direction, in degrees; infinite if there is no pose.
pub fn errors(found: Option<Pose>, truth: &Pose) -> [f64; 2] {
    found.map_or([f64::INFINITY; 2], |Pose { rotation, translation: t }| {
        let direction = t.cross(&truth.translation).norm().atan2(t.dot(&truth.translation));
        [turn(&rotation, &truth.rotation), direction.to_degrees()]
    })
}

pub fn within(found: Option<Pose>, truth: &Pose, degrees: f64) -> bool {
    errors(found, truth).iter().all(|&error| error < degrees)
}
