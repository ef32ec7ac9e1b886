//! The minimal solvers find the truth, and nothing that does not fit.

use eliminant::vision::Pose;
use eliminant::vision::minimal::{self, FocalPose, Landmarks, Line, Solutions};
use eliminant::vision::nalgebra::Vector3;
use rand::{RngExt, SeedableRng};

use super::scene::{Rng, any_pose, in_world, vector};

const INSTANCES: usize = 1003;

/// What a camera sees of some landmarks.
struct Instance<const N: usize, const POINTS: usize, const LINES: usize> {
    truth: FocalPose,
    image: [Vector3<f64>; N],
    landmarks: Landmarks<POINTS, LINES>,
}

impl<const N: usize, const POINTS: usize, const LINES: usize> Instance<N, POINTS, LINES> {
    fn new(rng: &mut Rng, focal: f64) -> Self {
        let pose = any_pose(rng);
        let seen = [(); N].map(|()| 2.0 * vector(rng) + 5.0 * Vector3::z());
        let points = std::array::from_fn(|i| in_world(&pose, &seen[i]));
        let lines = std::array::from_fn(|i| {
            let direction = vector(rng);
            Line { origin: in_world(&pose, &seen[POINTS + i]) - 4.0 * direction, direction }
        });
        let image = seen.map(|point| (point.xy() * focal).push(point.z));
        Self { truth: FocalPose { pose, focal }, image, landmarks: Landmarks { points, lines } }
    }

    /// Checks every solution against the data, and tells whether the truth is among them.
    fn is_solved_by(&self, solutions: &[FocalPose]) -> bool {
        for FocalPose { pose, focal } in solutions {
            assert!((pose.rotation.determinant() - 1.0).abs() < 1e-9);
            let rays = self.image.map(|point| (point.xy() / *focal).push(point.z).normalize());
            for (ray, point) in rays.iter().zip(&self.landmarks.points) {
                assert!((pose.apply(point).normalize() - ray).norm() < 1e-5);
            }
            for (ray, line) in rays[POINTS..].iter().zip(&self.landmarks.lines) {
                assert!(
                    pose.apply(&line.origin)
                        .cross(&(pose.rotation * line.direction))
                        .normalize()
                        .dot(ray)
                        .abs()
                        < 1e-5
                );
            }
        }
        solutions.iter().any(|FocalPose { pose, focal }| {
            let truth = self.truth.pose;
            let miss =
                (pose.rotation - truth.rotation).norm().max((pose.translation - truth.translation).norm());
            miss.max((focal / self.truth.focal - 1.0).abs()) < 1e-6
        })
    }
}

type Batch<A, B, T, const M: usize> = fn(&[A], &[B], &mut [Solutions<T, M>]);

/// Runs both forms of a solver on many instances, of which the first is not finite and the second degenerate.
fn check<B, T: Copy + Default, const N: usize, const POINTS: usize, const LINES: usize, const M: usize>(
    single: fn(&[Vector3<f64>; N], &B) -> Solutions<T, M>,
    batch: Batch<[Vector3<f64>; N], B, T, M>,
    landmarks: fn(Landmarks<POINTS, LINES>) -> B,
    (focals, read): ([f64; 2], fn(T) -> FocalPose),
) {
    let rng = &mut Rng::seed_from_u64(0);
    let mut draw = |_| {
        let focal = rng.random_range(focals[0]..=focals[1]);
        Instance::<N, POINTS, LINES>::new(rng, focal)
    };
    let mut instances: Vec<_> = (0..INSTANCES).map(&mut draw).collect();
    instances[0].image[1].x = f64::NAN;
    instances[1].landmarks.points[1] = instances[1].landmarks.points[0];
    let (images, maps): (Vec<_>, Vec<_>) =
        instances.iter().map(|one| (one.image, landmarks(one.landmarks))).unzip();
    let mut together = vec![Solutions::new(); INSTANCES];
    batch(&images, &maps, &mut together);
    for found in [images.iter().zip(&maps).map(|(image, map)| single(image, map)).collect(), together] {
        assert!(found[0].is_empty() && found[1].is_empty());
        let missed =
            |&i: &usize| !instances[i].is_solved_by(&found[i].into_iter().map(read).collect::<Vec<_>>());
        let missed = (2..INSTANCES).filter(missed).count();
        assert_eq!(missed, 0, "of {INSTANCES}");
    }
}

const CALIBRATED: ([f64; 2], fn(Pose) -> FocalPose) = ([1.0; 2], |pose| FocalPose { pose, focal: 1.0 });

#[test]
fn three_points() {
    check(minimal::p3p, minimal::p3p_batch, |landmarks: Landmarks<3, 0>| landmarks.points, CALIBRATED);
}

#[test]
fn two_points_and_two_lines() {
    check(minimal::hybrid_2_2, minimal::hybrid_2_2_batch, |landmarks| landmarks, CALIBRATED);
}

#[test]
fn three_points_and_a_line_with_a_focal_length_in_pixels() {
    check(
        minimal::hybrid_1_3_focal,
        minimal::hybrid_1_3_focal_batch,
        |landmarks| landmarks,
        ([500.0, 2000.0], |found| found),
    );
}
