//! Estimating and decomposing homographies.

use eliminant::ErrorKind;
use eliminant::vision::nalgebra::{Matrix3, Rotation3, Vector2, Vector3};
use eliminant::vision::{RobustOptions, homography};
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::{RngExt, SeedableRng};

fn pixel(rng: &mut Rng) -> Vector2<f64> {
    Vector2::new(rng.random_range(0.0..1600.0), rng.random_range(0.0..1200.0))
}

fn vector(rng: &mut Rng) -> Vector3<f64> {
    Vector3::from_fn(|_, _| rng.random_range(-1.0..1.0))
}

fn map(h: &Matrix3<f64>, point: &Vector2<f64>) -> Vector2<f64> {
    let image = h * point.push(1.0);
    image.xy() / image.z
}

fn truth() -> Matrix3<f64> {
    Matrix3::new(0.9, 0.2, 40.0, -0.1, 1.1, -25.0, 1e-4, -2e-4, 1.0)
}

#[test]
fn least_squares_is_exact_on_exact_matches() {
    let mut rng = Rng::seed_from_u64(1);
    for count in [4, 5, 100] {
        let first: Vec<_> = (0..count).map(|_| pixel(&mut rng)).collect();
        let second: Vec<_> = first.iter().map(|p| map(&truth(), p)).collect();
        assert!((homography::fit(&first, &second).unwrap() - truth().normalize()).norm() < 1e-9);
    }
}

#[test]
fn four_false_matches_in_five_are_set_aside() {
    for seed in 0..10 {
        let mut rng = Rng::seed_from_u64(seed);
        let first: Vec<_> = (0..1000).map(|_| pixel(&mut rng)).collect();
        let second: Vec<_> = (first.iter().enumerate())
            .map(
                |(i, p)| {
                    if i < 200 { map(&truth(), p) + 0.5 * vector(&mut rng).xy() } else { pixel(&mut rng) }
                },
            )
            .collect();
        let found = homography::estimate(&first, &second, &RobustOptions::default().with_seed(seed)).unwrap();
        assert!(found.inliers[..200].iter().all(|&inlier| inlier));
        assert!(found.inliers[200..].iter().filter(|&&inlier| inlier).count() <= 1);
        assert!(first.iter().all(|p| (map(&found.matrix, p) - map(&truth(), p)).norm() < 0.4));
        assert!((0.2..0.35).contains(&found.rms), "{}", found.rms);
    }
}

#[test]
fn degenerate_and_bad_matches_are_refused() {
    let line: Vec<_> = (0..20).map(|i| Vector2::new(f64::from(i), 2.0 * f64::from(i))).collect();
    let spread: Vec<_> = (0..20).map(|i| Vector2::new(f64::from(i), f64::from(i * i % 7))).collect();
    let mut broken = spread.clone();
    broken[3].y = f64::NAN;
    for (first, second, kind) in [
        (&line[..], &line[..], ErrorKind::Undetermined),
        (&spread[..], &line[..], ErrorKind::Undetermined),
        (&[line[1]; 9][..], &[line[2]; 9][..], ErrorKind::Undetermined),
        (&spread[..3], &spread[..3], ErrorKind::Undetermined),
        (&spread[..], &spread[1..], ErrorKind::Input),
        (&spread[..], &broken[..], ErrorKind::Input),
    ] {
        assert_eq!(homography::fit(first, second).unwrap_err().kind(), kind);
        assert_eq!(homography::estimate(first, second, &RobustOptions::default()).unwrap_err().kind(), kind);
    }
}

#[test]
fn either_sign_decomposes_into_the_true_motion() {
    let mut rng = Rng::seed_from_u64(2);
    for _ in 0..1000 {
        let rotation = Rotation3::new(1.8 * vector(&mut rng)).into_inner();
        let (translation, normal) = (0.5 * vector(&mut rng), vector(&mut rng).normalize());
        let h = rotation + translation * normal.transpose();
        let motions = homography::decompose(&h);
        assert_eq!((motions.len(), motions), (4, homography::decompose(&(-h))));
        for motion in homography::decompose(&(-1e200 * h)) {
            let (r, t) = (motion.pose.rotation, motion.pose.translation);
            assert!((r.transpose() * r - Matrix3::identity()).norm() < 1e-12 && r.determinant() > 0.0);
            assert!((r + t * motion.normal.unwrap().transpose() - h).norm() < 1e-11);
        }
        assert!(motions.iter().any(|m| (m.pose.rotation - rotation).norm() < 1e-9
            && (m.pose.translation - translation).norm() < 1e-9
            && (m.normal.unwrap() - normal).norm() < 1e-9));
    }
}

#[test]
fn special_homographies_have_fewer_decompositions() {
    let rotation = Rotation3::new(Vector3::new(0.3, -0.2, 0.5)).into_inner();
    let turned = homography::decompose(&(-3.0 * rotation));
    assert!(
        turned.len() == 1
            && turned[0].normal.is_none()
            && (turned[0].pose.rotation - rotation).norm() < 1e-14
    );
    for step in [-0.4, 0.4] {
        let approach =
            homography::decompose(&(rotation * Matrix3::from_diagonal(&Vector3::new(1.0, 1.0, 1.0 + step))));
        assert!(approach.len() == 2 && (approach[0].pose.rotation - rotation).norm() < 1e-14);
    }
    for bad in [Matrix3::zeros(), Matrix3::repeat(1.0), Matrix3::repeat(f64::NAN), rotation * f64::INFINITY] {
        assert!(homography::decompose(&bad).is_empty());
    }
}
