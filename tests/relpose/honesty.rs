//! Scenes that determine no answer get none, and the reason is named.

use eliminant::ErrorKind;
use eliminant::vision::RobustOptions;
use eliminant::vision::nalgebra::Vector2;
use eliminant::vision::relative::{self, Degeneracy, Estimate, Model, Pinhole};

use super::scene::{PLANE, Scene, turn, within};

/// Estimates with the model of this index, without noise and with it, and checks the reason.
fn refused(scene: Scene, model: usize, reason: Degeneracy) -> [Estimate; 3] {
    [(0, 0.0), (1, 0.3), (2, 0.5)].map(|(seed, noise)| {
        let found = Scene { noise, ..scene }.estimate(&scene.models()[model], seed);
        assert_eq!(found.degeneracy, Some(reason), "model {model}, noise {noise}");
        assert!(found.translation.is_none() && found.focal.is_none() && found.division.is_none());
        found
    })
}

#[test]
fn pure_rotation_gives_only_the_rotation() {
    for angles in [[0.0; 3], [0.05, 0.2, -0.1]] {
        let scene = Scene { turn: angles, step: [0.0; 3], ..Scene::default() };
        for found in refused(scene, 0, Degeneracy::PureRotation) {
            assert!(turn(&found.rotation.unwrap(), &scene.pose().rotation) < 0.02);
        }
        refused(scene, 1, Degeneracy::PureRotation);
        refused(scene, 2, Degeneracy::PureRotation);
        refused(scene, 3, Degeneracy::Planar);
    }
}

#[test]
fn a_plane_gives_both_poses_unless_depth_excludes_one() {
    let towards = Scene { depth: PLANE, turn: [0.02, 0.05, 0.1], step: [0.4, 0.2, 1.2], ..Scene::default() };
    for found in refused(towards, 0, Degeneracy::PlanarTwoPoses) {
        let true_ones = found.candidates.iter().filter(|&&pose| within(Some(pose), &towards.pose(), 2.0));
        assert_eq!((found.candidates.len(), true_ones.count()), (2, 1));
    }
    let along = Scene { step: [1.5, 0.0, 0.0], ..towards };
    for seed in 0..5 {
        assert!(within(along.estimate(&along.models()[0], seed).pose(), &along.pose(), 1.0));
    }
    for model in 1..4 {
        refused(along, model, Degeneracy::Planar);
    }
}

#[test]
fn critical_motions_are_named() {
    let usual = Scene::default();
    let forward = Scene { turn: [0.0; 3], step: [0.0, 0.0, 1.0], ..usual };
    let orbit =
        Scene { turn: [0.0, 0.5, 0.0], step: [6.0 * 0.5_f64.sin(), 0.0, 6.0 - 6.0 * 0.5_f64.cos()], ..usual };
    refused(Scene { turn: [0.0, 0.0, 0.4], ..usual }, 1, Degeneracy::ParallelAxes);
    refused(forward, 1, Degeneracy::ParallelAxes);
    refused(orbit, 1, Degeneracy::EquidistantAxes);
    refused(forward, 2, Degeneracy::AxialMotion);
    refused(forward, 3, Degeneracy::WeakDistortion);
    // One calibrated view resolves the orbit.
    assert!((orbit.estimate(&orbit.models()[2], 0).focal.unwrap() - 1000.0).abs() < 20.0);
}

#[test]
fn false_matches_alone_give_nothing() {
    for matches in [12, 60, 500] {
        for model in 0..4 {
            refused(
                Scene { matches, false_matches: matches, ..Scene::default() },
                model,
                Degeneracy::TooFewInliers,
            );
        }
    }
}

#[test]
fn a_long_lens_gives_the_right_direction_or_none() {
    let depths: [super::scene::Depth; 3] =
        [|_, u| 100.0 + 0.5 * u, |_, u| 100.0 + 5.0 * u, |_, u| 100.0 + 60.0 * u];
    let answers = |focal: f64, depth| {
        let answered = |seed: &u64| {
            let (angle, length) = (*seed as f64, 1.0 + *seed as f64 / 4.0);
            let step = [length * angle.cos(), length * angle.sin(), 0.3 * (2.0 * angle).sin()];
            let scene = Scene { focal, turn: [0.0; 3], step, depth, ..Scene::default() };
            let found = scene.estimate(&scene.models()[0], *seed);
            assert!(found.degeneracy.is_some() || within(found.pose(), &scene.pose(), 5.0), "{found:?}");
            found.degeneracy.is_none()
        };
        (0..16).filter(answered).count()
    };
    // Even the deepest scene often fits its reversal in depth under the long lens, but seldom under a shorter one.
    let [_, _, deep] = depths.map(|depth| answers(12_000.0, depth));
    assert!(deep >= 7, "{deep} of 16");
    assert!(answers(4000.0, depths[2]) >= 15);
}

#[test]
fn repeated_few_and_collinear_matches_are_named() {
    let scene = Scene { false_matches: 0, ..Scene::default() };
    let estimate = |[first, second]: &[Vec<Vector2<f64>>; 2], model: &Model| {
        relative::estimate(first, second, model, &RobustOptions::default()).unwrap()
    };
    for (model, needed) in scene.models().iter().zip([6, 7, 7, 9]) {
        for distinct in [0, 1, needed - 1] {
            let found = estimate(&scene.draw(0).map(|view| view[..distinct].repeat(20)), model);
            assert_eq!(found.degeneracy, Some(Degeneracy::TooFewMatches { distinct, needed }));
            assert_eq!(found.determined().unwrap_err().kind(), ErrorKind::Undetermined);
        }
    }
    let model = &scene.models()[0];
    let (once, thrice) =
        (estimate(&scene.draw(0), model), estimate(&scene.draw(0).map(|view| view.repeat(3)), model));
    assert_eq!(
        (thrice.pose(), thrice.translation_sd, thrice.repeated),
        (once.pose(), once.translation_sd, 600)
    );

    let line = |slope: f64| {
        (0..60).map(|k| Vector2::new(100.0 + 15.0 * f64::from(k), 200.0 + slope * f64::from(k))).collect()
    };
    assert_eq!(estimate(&[line(3.0), line(5.0)], model).degeneracy, Some(Degeneracy::Collinear));
    let [first, second] = scene.draw(0);
    assert!(estimate(&[first, vec![second[0]; 300]], model).degeneracy.is_some());
}

#[test]
fn bad_input_is_an_error() {
    let scene = Scene::default();
    let ([first, second], model, options) = (scene.draw(0), scene.models()[0], RobustOptions::default());
    let message = |second: &[Vector2<f64>], model: &Model, options: &RobustOptions| {
        let error = relative::estimate(&first, second, model, options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Input);
        error.to_string()
    };
    for value in [f64::NAN, f64::NEG_INFINITY, 1e300] {
        let mut spoilt = second.clone();
        spoilt[17].y = value;
        assert!(message(&spoilt, &model, &options).contains("index 17"));
        let camera = Pinhole::new(value, 1.0, 0.0, 0.0);
        assert!(message(&second, &Model::Calibrated(camera, camera), &options).contains("focal length"));
    }
    assert!(message(&second[1..], &model, &options).contains("299"));
    assert!(message(&second, &model, &options.with_threshold(0.0)).contains("threshold"));
}
