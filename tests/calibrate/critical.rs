//! Views that determine no camera, and input that is at fault.

use eliminant::ErrorKind;
use eliminant::vision::Observation;
use eliminant::vision::calibrate::{Calibration, Failure, from_homographies, from_tracks};
use eliminant::vision::nalgebra::Vector2;

use super::shoot::{Motion, Shoot, USUAL, options, seeded};

#[track_caller]
fn assert_refused(outcome: Result<Calibration, Failure>, cause: &str) {
    let error = outcome.map(|found| (found.camera.focal, found.focal_sd)).unwrap_err().error;
    assert!(error.kind() == ErrorKind::Undetermined && error.help().is_some(), "{error}");
    assert!(error.message().contains(cause), "{error}");
}

#[test]
fn no_critical_motion_gets_an_answer() {
    let mut rng = seeded(0);
    for motion in [Motion::Parallel, Motion::Translation, Motion::Roll, Motion::TwoPlaces] {
        for _ in 0..25 {
            let shoot = Shoot::varied(motion, &mut rng);
            assert_refused(from_tracks(&shoot.tracks(&mut rng), &options()), "");
        }
    }
}

#[test]
fn the_motion_is_named() {
    for (motion, cause) in
        [(Motion::Parallel, "parallel to the plane"), (Motion::Translation, "pure translation")]
    {
        for (views, noise) in [(3, 0.0), (3, 0.5), (8, 0.0), (8, 0.5)] {
            let shoot = Shoot { motion, views, noise, ..USUAL };
            assert_refused(shoot.calibrate(1), cause);
            assert_refused(from_homographies(&shoot.homographies(&mut seeded(1)), &options()), cause);
        }
    }
}

#[test]
fn too_few_views_and_no_plane() {
    for views in 0..3 {
        assert_refused(Shoot { views, ..USUAL }.calibrate(0), "at least three");
    }
    assert_refused(Shoot { points: 3, ..USUAL }.calibrate(0), "at least three");
    assert_refused(Shoot { relief: (1.0, 0.5), points: 200, ..USUAL }.calibrate(0), "no dominant plane");
    assert_refused(Shoot { mismatches: 1.0, views: 4, ..USUAL }.calibrate(0), "no dominant plane");
}

#[test]
fn points_in_one_place_or_on_a_line() {
    for slope in [0.0, 1.0] {
        let flatten = |seen: Observation| {
            let pixel = Vector2::repeat(slope * seen.pixel.x + seen.view as f64);
            Observation { pixel, ..seen }
        };
        let tracks: Vec<Observation> = USUAL.tracks(&mut seeded(0)).into_iter().map(flatten).collect();
        assert_refused(from_tracks(&tracks, &options()), "at least three");
    }
}

#[test]
fn bad_input_is_an_error() {
    let tracks = USUAL.tracks(&mut seeded(0));
    let nan = Observation { pixel: Vector2::new(f64::NAN, 0.0), point: usize::MAX, view: 0 };
    let crowd = (0..10_001).map(|view| Observation { view, ..tracks[0] }).collect();
    for (tracks, kind, cause) in [
        ([&tracks[..], &[nan]].concat(), ErrorKind::Input, "NaN"),
        ([&tracks[..], &tracks[..1]].concat(), ErrorKind::Input, "duplicate"),
        (crowd, ErrorKind::Limit, "10001 views"),
    ] {
        let error = from_tracks(&tracks, &options()).unwrap_err().error;
        assert!(error.kind() == kind && error.message().contains(cause), "{error}");
    }
}
