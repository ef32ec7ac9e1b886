//! Calibration from homographies, and the minimal solvers behind it.

use eliminant::ErrorKind;
use eliminant::vision::calibrate::{Model, ReferenceFocal, Solver, from_homographies};
use eliminant::vision::minimal::{self, Solutions};
use eliminant::vision::nalgebra::Matrix3;

use super::shoot::{CENTRE, Motion, PINHOLE, Shoot, USUAL, options, seeded};

#[test]
fn two_exact_homographies_are_enough_whatever_their_scales() {
    for (motion, model) in [(Motion::Orbit, Model::Plane), (Motion::Rotation, Model::Rotation)] {
        for seed in 0..20 {
            let exact = Shoot { views: 3, motion, ..PINHOLE }.homographies(&mut seeded(seed));
            let found = from_homographies(&[exact[0] * -1e-9, exact[1] * 1e40], &options()).unwrap();
            assert!((found.camera.focal - PINHOLE.focal).abs() < 1e-4, "{:?}", found.camera);
            assert_eq!(found.model, model);
        }
    }
}

#[test]
fn more_homographies_give_the_principal_point() {
    let found = from_homographies(&USUAL.homographies(&mut seeded(0)), &options()).unwrap();
    assert!((found.camera.principal_point - CENTRE - USUAL.offset).norm() < 1e-3, "{:?}", found.camera);
}

#[test]
fn every_solver_votes_for_the_truth() {
    for (zoom, reference, solver) in [
        (1.0, ReferenceFocal::Same, Solver::Fast),
        (1.0, ReferenceFocal::Same, Solver::Published),
        (0.75, ReferenceFocal::Unknown, Solver::Fast),
        (0.75, ReferenceFocal::Unknown, Solver::Published),
        (0.75, ReferenceFocal::Known(900.0), Solver::Fast),
    ] {
        let mut options = options();
        (options.reference_focal, options.solver) = (reference, solver);
        let exact = Shoot { zoom, views: 4, ..PINHOLE }.homographies(&mut seeded(1));
        let found = from_homographies(&exact, &options).unwrap();
        let is_true = |focal: &f64| (focal - PINHOLE.focal).abs() < 1e-3;
        assert!(found.votes.len() >= 6 && found.votes.iter().all(is_true), "{options:?}: {:?}", found.votes);
        assert!(is_true(&found.camera.focal));
        assert_eq!(
            found.reference_camera.is_some_and(|(camera, _)| is_true(&(camera.focal / zoom))),
            zoom != 1.0
        );
    }
}

#[test]
fn the_unequal_solver_misses_at_most_one_instance_in_a_hundred() {
    let (shoot, mut rng) = (Shoot { zoom: 1000.0 / 1200.0, views: 3, ..PINHOLE }, seeded(2));
    let to_pixels = Matrix3::new(1000.0, 0.0, CENTRE.x, 0.0, 1000.0, CENTRE.y, 0.0, 0.0, 1.0);
    let centred = |h: Matrix3<f64>| to_pixels.try_inverse().unwrap() * h * to_pixels;
    let (first, second): (Vec<_>, Vec<_>) =
        (0..2000).map(|_| shoot.homographies(&mut rng)).map(|h| (centred(h[0]), centred(h[1]))).unzip();
    let single = first.iter().zip(&second).map(|(a, b)| minimal::focals_from_homographies(a, b)).collect();
    let mut batch = vec![Solutions::new(); first.len()];
    minimal::focals_from_homographies_batch(&first, &second, &mut batch);
    for solutions in [single, batch] {
        let is_true =
            |root: &minimal::Focals| (root.reference - 1.0).abs().max((root.others / 1.2 - 1.0).abs()) < 1e-6;
        let missed = solutions.iter().filter(|roots| !roots.iter().any(is_true)).count();
        assert!(missed <= 20, "{missed}");
    }
}

#[test]
fn singular_and_non_finite_matrices_are_errors() {
    for bad in [Matrix3::zeros(), Matrix3::repeat(1.0), Matrix3::repeat(f64::NAN)] {
        let mut homographies = PINHOLE.homographies(&mut seeded(0));
        homographies[2] = bad;
        let error = from_homographies(&homographies, &options()).unwrap_err().error;
        assert!(error.kind() == ErrorKind::Input && error.message().contains("view 3"), "{error}");
    }
}
