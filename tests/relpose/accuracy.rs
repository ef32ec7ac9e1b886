//! Scenes that determine an answer get it, with deviations that fit its errors.

use std::f64::consts::PI;

use eliminant::vision::RobustOptions;
use eliminant::vision::nalgebra::Vector2;
use eliminant::vision::relative::{self, Model, Pinhole};

use super::scene::{CENTRE, PLANE, Scene, errors, within};

#[test]
fn exact_matches_give_the_exact_answer_in_every_model() {
    let scene = Scene { noise: 0.0, false_matches: 0, matches: 40, ..Scene::default() };
    for (index, model) in scene.models().iter().enumerate() {
        let found = scene.estimate(model, 0).determined().unwrap();
        assert_eq!(found.inlier_count(), 40);
        assert!(index == 3 || within(found.pose(), &scene.pose(), 1e-6), "{found:?}");
        assert_eq!(
            found.focal.map(|focal| (focal - 1000.0).abs() < 1e-5),
            matches!(index, 1 | 2).then_some(true)
        );
        let [first, second] = scene.draw(0);
        for (p, q) in first.iter().zip(&second) {
            let line = found.fundamental.unwrap() * p.push(1.0);
            assert!(line.dot(&q.push(1.0)).abs() < 1e-6 * line.xy().norm());
        }
    }
}

#[test]
fn the_mask_tells_true_matches_from_false() {
    let scene = Scene { matches: 600, false_matches: 360, ..Scene::default() };
    for model in &scene.models()[..3] {
        let found = scene.estimate(model, 1);
        let [false_ones, true_ones] = [&found.inliers[..360], &found.inliers[360..]]
            .map(|part| part.iter().filter(|&&inlier| inlier).count());
        assert!(false_ones <= 5 && true_ones >= 237, "{false_ones} false, {true_ones} true");
        assert!(within(found.pose(), &scene.pose(), 0.5), "{found:?}");
    }
}

#[test]
fn deviations_describe_the_errors() {
    let scene = Scene::default();
    let mut squares = [0.0; 3];
    for seed in 0..40 {
        let [calibrated, shared] = [0, 1].map(|index| scene.estimate(&scene.models()[index], seed));
        let [turn, direction] = errors(calibrated.pose(), &scene.pose());
        squares[0] += (turn / calibrated.rotation_sd.unwrap()).powi(2) / 40.0;
        squares[1] += (direction / calibrated.translation_sd.unwrap()).powi(2) / 40.0;
        squares[2] += ((shared.focal.unwrap() - scene.focal) / shared.focal_sd.unwrap()).powi(2) / 40.0;
    }
    // That of the focal length also allows for flaws of a real camera, which these lack.
    assert!(squares[..2].iter().all(|square| (0.4..1.5).contains(square)) && squares[2] < 1.0, "{squares:?}");
}

#[test]
fn distortion_of_either_sign_is_found() {
    for corner in [-0.4, -0.1, 0.1] {
        let scene = Scene { division: corner / 640_000.0, ..Scene::default() };
        let found = scene.estimate(&scene.models()[3], 2).determined().unwrap();
        let (error, sd) = (found.division.unwrap() - scene.division, found.division_sd.unwrap());
        assert!(error.abs() < 4.0 * sd && sd < 0.1 * scene.division.abs(), "{found:?}");
    }
}

#[test]
fn awkward_motions_and_scenes_work() {
    let usual = Scene::default();
    let scenes = [
        ("forward", Scene { turn: [0.0; 3], step: [0.0, 0.0, 1.0], ..usual }),
        ("backward", Scene { turn: [0.0; 3], step: [0.0, 0.0, -1.0], ..usual }),
        ("stereo rig", Scene { turn: [0.0; 3], step: [0.5, 0.0, 0.0], ..usual }),
        ("half-turn", Scene { turn: [0.0, 0.0, PI], ..usual }),
        ("forward half-turn", Scene { turn: [0.0, 0.0, PI], step: [0.0, 0.0, 1.0], ..usual }),
        ("face to face", Scene { turn: [0.0, PI, 0.0], step: [0.5, 0.0, 13.0], ..usual }),
        (
            "mostly a plane",
            Scene { depth: |ray, u| if u < 0.1 { 3.0 + 60.0 * u } else { PLANE(ray, u) }, ..usual },
        ),
        ("mostly at infinity", Scene { depth: |_, u| if u < 0.2 { 4.0 + 25.0 * u } else { 1e6 }, ..usual }),
        ("wide angle", Scene { focal: 300.0, ..usual }),
    ];
    for (name, scene) in scenes {
        for (seed, noise) in (0..).zip([0.0, 0.3, 0.3, 0.3, 0.8]) {
            let found = Scene { noise, ..scene }.estimate(&scene.models()[0], seed);
            assert!(within(found.pose(), &scene.pose(), 1.0), "{name}, seed {seed}: {:?}", found.degeneracy);
        }
    }
}

#[test]
fn a_few_true_matches_are_enough() {
    for (matches, noise, degrees) in [(7, 0.0, 1e-5), (15, 0.3, 3.0)] {
        let scene = Scene { matches, noise, false_matches: 0, ..Scene::default() };
        for seed in 0..20 {
            let found = scene.estimate(&scene.models()[0], seed);
            assert!(within(found.pose(), &scene.pose(), degrees), "seed {seed}: {found:?}");
        }
    }
}

#[test]
fn two_cameras_may_differ_and_order_does_not_matter() {
    let scene = Scene::default();
    let [mut first, second] = scene.draw(3);
    let mut second: Vec<_> = second
        .iter()
        .map(|p| (p - CENTRE).component_mul(&Vector2::new(0.6, 0.7)).add_scalar(300.0))
        .collect();
    let model = Model::Calibrated(scene.pinhole(), Pinhole::new(600.0, 700.0, 300.0, 300.0));
    let found = relative::estimate(&first, &second, &model, &RobustOptions::default()).unwrap();
    assert!(within(found.pose(), &scene.pose(), 0.3), "{found:?}");
    first.reverse();
    second.reverse();
    let mut again = relative::estimate(&first, &second, &model, &RobustOptions::default()).unwrap();
    again.inliers.reverse();
    assert_eq!(found, again);
}

#[test]
fn a_hundred_thousand_matches_work() {
    let scene = Scene { matches: 100_000, false_matches: 50_000, ..Scene::default() };
    assert!(within(scene.estimate(&scene.models()[0], 0).pose(), &scene.pose(), 0.02));
}
