//! Answers from synthetic tracks, and the honesty of their standard deviations.

use eliminant::vision::Observation;
use eliminant::vision::calibrate::{
    Distortion, Exclusion, Model, Parameter, ReferenceFocal, Solver, from_tracks,
};
use eliminant::vision::nalgebra::Vector2;

use super::shoot::{CENTRE, Motion, PINHOLE, SIZE, Shoot, USUAL, options, seeded, spoil};

#[test]
fn exact_tracks_give_the_exact_camera_and_scene() {
    let shoot = Shoot { noise: 0.0, ..USUAL };
    let tracks = shoot.tracks(&mut seeded(0));
    let found = from_tracks(&tracks, &options()).unwrap();
    assert!((found.camera.focal - shoot.focal).abs() < 1e-4, "{:?}", found.camera);
    assert!((found.camera.principal_point - CENTRE - shoot.offset).norm() < 1e-4);
    assert!((0..2).all(|k| (found.camera.radial[k] - shoot.radial[k]).abs() < 1e-6));
    assert!(found.held.is_empty() && found.inliers.iter().all(|&used| used));
    for seen in &tracks {
        let (_, point) = found.points.iter().find(|(number, _)| *number == seen.point).unwrap();
        let pixel = found.camera.project(&found.views[seen.view].pose.unwrap().apply(point));
        assert!((pixel - seen.pixel).norm() < 1e-4 && point.z.abs() < 1e-12);
    }
}

#[test]
fn two_standard_deviations_hold_the_truth_nine_times_in_ten() {
    let mut rng = seeded(1);
    let score = |_| {
        let shoot = Shoot::varied(Motion::Orbit, &mut rng);
        let found = from_tracks(&shoot.tracks(&mut rng), &options());
        found.map_or(f64::INFINITY, |found| (found.camera.focal - shoot.focal).abs() / found.focal_sd)
    };
    let scores: Vec<f64> = (0..200).map(score).collect();
    let within = |limit: f64| scores.iter().filter(|&&score| score < limit).count();
    // A deviation far too large would pass the first test; 68% of normal errors are within one.
    assert!(within(2.0) >= 180 && within(1.0) <= 170, "{} and {}", within(2.0), within(1.0));
}

#[test]
fn other_lenses_and_poor_tracks() {
    for (shoot, share) in [
        (Shoot { focal: 500.0, radial: [-0.25, 0.05], ..USUAL }, 0.005),
        (Shoot { focal: 8000.0, ..USUAL }, 0.03),
        (Shoot { radial: [0.3, 0.1], ..USUAL }, 0.005),
        (Shoot { offset: Vector2::new(220.0, -140.0), ..USUAL }, 0.01),
        (Shoot { views: 4, ..USUAL }, 0.02),
        (Shoot { points: 8, ..USUAL }, 0.04),
        (Shoot { noise: 3.0, ..USUAL }, 0.03),
        (Shoot { mismatches: 0.5, points: 200, ..USUAL }, 0.01),
        (Shoot { missing: 0.7, points: 200, views: 12, ..USUAL }, 0.01),
        (Shoot { relief: (0.4, 0.2), points: 200, ..USUAL }, 0.01),
    ] {
        for seed in 0..3 {
            shoot.check(
                &shoot.calibrate(seed).unwrap_or_else(|failure| panic!("{failure}: {shoot:?}")),
                share,
            );
        }
    }
}

#[test]
fn a_long_wall_keeps_all_its_views() {
    let shoot = Shoot { motion: Motion::Sweep, views: 50, points: 1200, ..USUAL };
    let found = shoot.calibrate(0).unwrap();
    shoot.check(&found, 0.005);
    assert!(found.views.iter().all(|view| view.excluded.is_none()));
}

#[test]
fn the_model_follows_the_scene() {
    for (shoot, model) in [
        (USUAL, Model::Plane),
        (Shoot { relief: (1.0, 0.01), ..USUAL }, Model::Relief),
        (Shoot { motion: Motion::Rotation, ..USUAL }, Model::Rotation),
        (Shoot { motion: Motion::Rotation, relief: (1.0, 0.4), mismatches: 0.2, ..USUAL }, Model::Rotation),
    ] {
        let found = shoot.calibrate(2).unwrap();
        shoot.check(&found, 0.015);
        assert_eq!(found.model, model);
    }
}

#[test]
fn only_what_the_data_determine_is_freed() {
    let found = Shoot { focal: 6000.0, views: 4, points: 12, ..PINHOLE }.calibrate(0).unwrap();
    assert!(found.held.contains(&Parameter::PrincipalPoint) && found.camera.principal_point == CENTRE);

    let mut middle = Shoot { points: 300, ..PINHOLE }.tracks(&mut seeded(0));
    middle.retain(|seen| (seen.pixel - CENTRE).norm() < 250.0);
    let found = from_tracks(&middle, &options()).unwrap();
    assert!(found.held.contains(&Parameter::K2) && found.camera.radial[1] == 0.0);

    let mut options = options();
    (options.principal_point, options.distortion) = (Some(CENTRE + USUAL.offset), Distortion::K1);
    let found = from_tracks(&USUAL.tracks(&mut seeded(0)), &options).unwrap();
    assert_eq!(found.held, [Parameter::PrincipalPoint, Parameter::K2]);
    assert_eq!(Some(found.camera.principal_point), options.principal_point);
}

#[test]
fn useless_views_are_dropped_with_their_cause() {
    let mut rng = seeded(3);
    let mut tracks = Shoot { zoom: 1.3, ..USUAL }.tracks(&mut rng);
    let second: Vec<Observation> = tracks.iter().filter(|seen| seen.view == 1).copied().collect();
    let copy = |view: usize| second.iter().map(|&seen| Observation { view, ..seen }).collect::<Vec<_>>();
    let mut random = copy(30);
    spoil(&mut random, 1.0, SIZE, &mut rng);
    tracks.extend([copy(10), copy(20)[..3].to_vec(), random].concat());
    let found = from_tracks(&tracks, &options()).unwrap();
    USUAL.check(&found, 0.01);
    let dropped: Vec<_> = found.views.iter().filter_map(|view| Some((view.number, view.excluded?))).collect();
    let causes = [Exclusion::OtherCamera, Exclusion::Duplicate, Exclusion::FewPoints, Exclusion::NoPlane];
    assert_eq!(dropped, [0, 10, 20, 30].into_iter().zip(causes).collect::<Vec<_>>());
}

#[test]
fn the_reference_view_may_have_another_focal_length() {
    let shoot = Shoot { zoom: 0.7, ..USUAL };
    for reference in [ReferenceFocal::Unknown, ReferenceFocal::Known(840.0)] {
        let mut options = options();
        options.reference_focal = reference;
        let found = from_tracks(&shoot.tracks(&mut seeded(4)), &options).unwrap();
        shoot.check(&found, 0.01);
        let (camera, sd) = found.reference_camera.unwrap();
        assert!((camera.focal - 840.0).abs() < (4.0 * sd).clamp(1e-9, 20.0), "{} ± {sd}", camera.focal);
    }
}

#[test]
fn neither_the_solver_nor_the_order_of_the_rows_changes_the_answer() {
    let (mut tracks, mut options) = (USUAL.tracks(&mut seeded(5)), options());
    let first = from_tracks(&tracks, &options).unwrap();
    tracks.reverse();
    assert_eq!(from_tracks(&tracks, &options).unwrap().camera, first.camera);
    options.solver = Solver::Published;
    let second = from_tracks(&tracks, &options).unwrap();
    assert!((second.camera.focal - first.camera.focal).abs() < 0.2 * first.focal_sd);
    assert!(second.votes.len() > 32 && second.votes != first.votes);
}
