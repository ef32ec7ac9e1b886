//! Markers, a handful of points, and the candidates of matches that determine no pose.

use std::f64::consts::TAU;

use eliminant::vision::localize::{Flaw, PointMatch, Query, THRESHOLD, localize};
use eliminant::vision::nalgebra::{Rotation3, Vector3};
use eliminant::vision::relative::Pinhole;
use eliminant::vision::{Pose, RobustOptions};
use rand::{RngExt, SeedableRng};

use super::scene::{CENTRE, Input, Rng, Scene, errors, matrix, noise, project, vector, within};

/// A square that would be `width` pixels wide if it were not tilted by one of these angles, in degrees.
fn marker(focal: f64, width: f64, tilts: [f64; 2], sd: f64, seed: u64) -> (Input, Query, Pose) {
    let rng = &mut Rng::seed_from_u64(seed);
    let [first, second] = [(); 2].map(|()| Rotation3::new(Vector3::z() * rng.random_range(0.0..TAU)));
    let tilt = Rotation3::new(Vector3::x() * rng.random_range(tilts[0]..=tilts[1]).to_radians());
    let translation = (100.0 * vector(rng).xy()).push(focal) * 2.0 / width;
    let pose = Pose { rotation: (first * tilt * second).into_inner(), translation };
    let camera = matrix([focal, focal, CENTRE.x, CENTRE.y], &pose);
    let points = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|[x, y]| {
        let point = Vector3::new(x, y, 0.0);
        PointMatch { pixel: project(&camera, &point) + sd * noise(rng), point }
    });
    let query = Query::Calibrated(Pinhole::new(focal, focal, CENTRE.x, CENTRE.y));
    (Input { points: points.into(), ..Input::default() }, query, pose)
}

/// How many of the views get a pose. None of those may be off by more than `degrees`.
fn answered(views: impl Iterator<Item = (Input, Query, Pose)>, degrees: f64) -> usize {
    let turns =
        views.filter_map(|(input, query, truth)| Some(errors(Some(input.localize(&query).pose?), &truth)[0]));
    let turns: Vec<f64> = turns.collect();
    let worst = turns.iter().copied().fold(0.0, f64::max);
    println!("{} answered, at worst {worst:.2}° off", turns.len());
    assert!(worst < degrees, "{worst}°");
    turns.len()
}

fn general(points: [usize; 2], sd: f64, seed: u64) -> (Input, Query, Pose) {
    let scene = Scene { points, rays: [0; 2], noise: sd, ..Scene::default() };
    let (input, truth) = scene.draw(seed);
    (input, scene.queries()[0], truth)
}

#[test]
fn a_tilted_square_marker_gives_its_pose() {
    let views = (0..300)
        .map(|seed| marker([600.0, 1000.0, 2500.0][seed as usize % 3], 400.0, [20.0, 70.0], 0.3, seed));
    assert!(answered(views, 2.0) >= 285);
}

#[test]
fn five_points_give_their_pose() {
    assert!(answered((0..300).map(|seed| general([5, 0], 1.0, seed)), 3.0) >= 285);
}

#[test]
fn a_small_marker_is_not_flipped_however_often_its_corners_repeat() {
    for repeats in [1, 10] {
        let repeated = |seed: u64| {
            let (mut input, query, truth) = marker(800.0, 40.0 + seed as f64, [15.0, 60.0], 0.5, seed);
            let rng = &mut Rng::seed_from_u64(!seed);
            input.points = input.points.repeat(repeats);
            input.points.iter_mut().for_each(|one| one.pixel += 0.02 * noise(rng));
            (input, query, truth)
        };
        assert!(answered((0..150).map(repeated), 10.0) >= 40);
    }
}

#[test]
fn one_false_point_among_four_gives_no_pose() {
    assert_eq!(answered((0..100).map(|seed| general([3, 1], 0.5, seed)), f64::INFINITY), 0);
}

#[test]
fn three_points_give_their_poses_as_candidates() {
    let mut most = 0;
    for seed in 0..100 {
        let (input, query, truth) = general([3, 0], 0.0, seed);
        let found = input.localize(&query);
        assert_eq!((found.flaw, found.pose), (Some(Flaw::TooFewMatches), None));
        let true_ones = found.candidates.iter().filter(|&&pose| within(Some(pose), &truth, 1e-3));
        assert_eq!(true_ones.count(), 1, "seed {seed}");
        for pose in &found.candidates {
            let camera = matrix([1000.0, 1000.0, CENTRE.x, CENTRE.y], pose);
            let fits = |one: &PointMatch| {
                pose.apply(&one.point).z > 0.0 && (project(&camera, &one.point) - one.pixel).norm() < 1e-4
            };
            assert!(input.points.iter().all(fits), "seed {seed}");
        }
        most = most.max(found.candidates.len());
    }
    assert!((2..=4).contains(&most), "{most}");
}

#[test]
fn the_best_effort_is_the_first_candidate() {
    let options = RobustOptions::default().with_threshold(THRESHOLD).with_best_effort(true);
    let mut tied = 0;
    for seed in 0..30 {
        let (input, query, truth) = marker(800.0, 50.0, [25.0, 50.0], 0.3, seed);
        let (strict, lenient) =
            (input.localize(&query), localize(&input.points, &[], &[], &query, &options).unwrap());
        assert_eq!((strict.flaw, strict.candidates.len()), (lenient.flaw, lenient.scores.len()));
        assert!(lenient.pose == Some(lenient.candidates[0]) && lenient.scores.is_sorted_by(|a, b| a >= b));
        assert!(strict.candidates.iter().any(|&pose| errors(Some(pose), &truth)[0] < 10.0), "seed {seed}");
        assert_eq!(lenient.warnings().len(), usize::from(strict.flaw.is_some()));
        tied += usize::from(strict.candidates.len() > 1);
        assert!(strict.flaw.is_some() == strict.determined().is_err() && lenient.determined().is_ok());
    }
    assert!(tied >= 10, "{tied}");
}
