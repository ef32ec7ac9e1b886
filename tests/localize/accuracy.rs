//! Matches that determine a camera give it, with deviations that fit its errors.

use eliminant::vision::Pose;
use eliminant::vision::localize::Query;
use eliminant::vision::nalgebra::{Matrix4, Vector3};
use eliminant::vision::relative::{Image, Pinhole};

use super::scene::{CENTRE, Scene, errors, within};

#[test]
fn exact_matches_give_the_exact_camera_from_next_to_a_minimal_set() {
    for (query, points, rays) in
        [(0, 4, 0), (0, 3, 1), (0, 2, 3), (0, 0, 24), (1, 4, 0), (1, 3, 2), (1, 1, 24), (1, 0, 24)]
    {
        let scene = Scene { points: [points, 0], rays: [rays, 0], noise: 0.0, ..Scene::default() };
        for seed in 0..10 {
            let (input, truth) = scene.draw(seed);
            let found = input.localize(&scene.queries()[query]);
            assert!(within(found.pose, &truth, 1e-5), "{points} points, {rays} rays, seed {seed}: {found:?}");
            assert_eq!(found.focal.map(|focal| (focal - 1000.0).abs() < 1e-4), (query == 1).then_some(true));
        }
    }
}

#[test]
fn any_mix_of_matches_works_among_false_ones() {
    let usual = Scene::default();
    let scenes = [
        ("both kinds", usual),
        ("points alone", Scene { rays: [0; 2], ..usual }),
        ("views alone", Scene { points: [0; 2], ..usual }),
        ("only false points", Scene { points: [0, 100], ..usual }),
        ("only false views", Scene { rays: [0, 400], ..usual }),
        ("two true points", Scene { points: [2, 100], ..usual }),
        ("two true points and one view", Scene { points: [2, 5], rays: [120, 20], views: 1, ..usual }),
        ("a slanted plane", Scene { shape: |ray, _| ray * 6.0 / (1.0 + 0.6 * ray.x), rays: [0; 2], ..usual }),
        ("wide angle", Scene { focal: 400.0, rays: [0; 2], ..usual }),
        ("long lens", Scene { focal: 6000.0, ..usual }),
    ];
    for (name, scene) in scenes {
        for seed in 0..5 {
            let (input, truth) = scene.draw(seed);
            for query in scene.queries() {
                let found = input.localize(&query);
                assert!(
                    within(found.pose, &truth, 1.0),
                    "{name}, seed {seed}, {query:?}: {:?}",
                    (found.flaw, errors(found.pose, &truth))
                );
            }
        }
    }
}

#[test]
fn two_points_and_one_match_in_each_of_many_views_work() {
    let scene = Scene { points: [2, 3], rays: [30, 20], ..Scene::default() };
    for seed in 0..10 {
        let (mut input, truth) = scene.draw(seed);
        input.cameras = input.views.iter().map(|one| input.cameras[one.view]).collect();
        input.views.iter_mut().enumerate().for_each(|(index, one)| one.view = index);
        assert!(within(input.localize(&scene.queries()[0]).pose, &truth, 1.0), "seed {seed}");
    }
}

#[test]
fn masks_deviations_and_the_vote_describe_the_truth() {
    let scene = Scene::default();
    let mut squares = [0.0; 3];
    for seed in 0..40 {
        let (input, truth) = scene.draw(seed);
        let [known, unknown] = scene.queries().map(|query| input.localize(&query));
        for (mask, true_ones) in [(&known.point_inliers, 60), (&known.view_inliers, 120)] {
            assert!(mask[..true_ones].iter().all(|&inlier| inlier));
            assert!(mask[true_ones..].iter().filter(|&&inlier| inlier).count() <= 4);
        }
        let [turn, shift] = errors(known.pose, &truth);
        squares[0] += (turn / known.rotation_sd.unwrap()).powi(2) / 40.0;
        squares[1] += (shift / known.position_sd.unwrap()).powi(2) / 40.0;
        squares[2] += ((unknown.focal.unwrap() - 1000.0) / unknown.focal_sd.unwrap()).powi(2) / 40.0;
        assert!((unknown.focal_vote.unwrap() - 1000.0).abs() < 20.0, "{:?}", unknown.focal_vote);
    }
    // That of the focal length also allows for pixels that are not quite square, which these are.
    assert!(squares[..2].iter().all(|square| (0.4..1.5).contains(square)) && squares[2] < 1.0, "{squares:?}");
}

#[test]
fn units_origins_pixel_shapes_and_order_do_not_matter() {
    let (mut input, truth) = Scene::default().draw(0);
    let (scale, origin) = (1e3, Vector3::new(4e8, 5e9, 1e5));
    let back = Matrix4::new_translation(&-origin).append_scaling(1.0 / scale);
    input.cameras.iter_mut().for_each(|camera| *camera *= back);
    input
        .points
        .iter_mut()
        .for_each(|one| (one.point, one.pixel.y) = (one.point * scale + origin, one.pixel.y * 1.2));
    input.views.iter_mut().for_each(|one| one.pixel.y *= 1.2);
    let query = Query::Calibrated(Pinhole::new(1000.0, 1200.0, CENTRE.x, 1.2 * CENTRE.y));
    let found = input.localize(&query).pose;
    assert!(within(found.map(|pose| Pose { translation: pose.apply(&origin) / scale, ..pose }), &truth, 0.1));
    input.points.reverse();
    input.views = input.views.repeat(2);
    assert_eq!(input.localize(&query).pose, found);
}

#[test]
fn an_assumed_principal_point_widens_the_deviations_by_what_its_error_does() {
    let scene = Scene::default();
    let mut squares = 0.0;
    for seed in 0..10 {
        let (mut input, truth) = scene.draw(seed);
        // One standard deviation of a real camera's, in x and in y.
        input.points.iter_mut().for_each(|one| one.pixel.add_scalar_mut(12.0));
        input.views.iter_mut().for_each(|one| one.pixel.add_scalar_mut(12.0));
        let found = input.localize(&Query::UnknownFocal(Image::new(1280, 960)));
        squares += (errors(found.pose, &truth)[0] / found.rotation_sd.unwrap()).powi(2) / 10.0;
        assert!(found.focal_sd.unwrap() < 10.0, "seed {seed}: {:?}", found.focal_sd);
    }
    assert!((0.5..3.0).contains(&squares), "{squares}");
}
