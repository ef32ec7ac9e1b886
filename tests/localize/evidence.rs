//! Repeated and clustered matches count once, and a camera that does not fit is named.

use eliminant::vision::localize::{Flaw, PointMatch, Query};
use eliminant::vision::nalgebra::Vector3;
use eliminant::vision::relative::Pinhole;
use rand::SeedableRng;

use super::scene::{CENTRE, Input, Rng, Scene, errors, noise, vector, within};

fn of_points(points: [usize; 2]) -> Scene {
    Scene { points, rays: [0; 2], ..Scene::default() }
}

/// Each match so many times, with its pixels moved by about `sd`.
fn repeated(mut input: Input, times: usize, sd: f64) -> Input {
    let rng = &mut Rng::seed_from_u64(1);
    (input.points, input.views) = (input.points.repeat(times), input.views.repeat(times));
    for one in &mut input.points {
        (one.pixel, one.point) = (one.pixel + sd * noise(rng), one.point + 1e-3 * sd * vector(rng));
    }
    for one in &mut input.views {
        (one.pixel, one.seen) = (one.pixel + sd * noise(rng), one.seen + sd * noise(rng));
    }
    input
}

#[test]
fn nearly_repeated_noise_gives_nothing() {
    for scene in [of_points([0, 30]), of_points([3, 0]), Scene { rays: [0, 40], ..of_points([0; 2]) }] {
        for (seed, sd) in (0..).zip([0.01, 0.2, 1.0, 2.0]) {
            let input = repeated(scene.draw(seed).0, 6, sd);
            for query in scene.queries() {
                assert_eq!(input.localize(&query).pose, None, "{:?} at {sd} px, {query:?}", scene.points);
            }
        }
    }
}

#[test]
fn repeats_do_not_narrow_the_deviations() {
    let scene = of_points([20, 10]);
    for seed in 0..10 {
        let (input, truth) = scene.draw(seed);
        let [once, often] =
            [1, 25].map(|times| repeated(input.clone(), times, 0.05).localize(&scene.queries()[0]));
        let ratio = often.rotation_sd.unwrap() / once.rotation_sd.unwrap();
        assert!((0.7..1.4).contains(&ratio) && within(often.pose, &truth, 0.3), "seed {seed}: {ratio}");
        assert_eq!(often.inlier_count(), 25 * once.inlier_count());
    }
}

#[test]
fn dense_matches_keep_their_accuracy() {
    // A patch of 64 by 48 pixels holds some forty independent matches.
    let shape = |ray: Vector3<f64>, u: f64| (0.05 * ray.xy()).push(1.0) * (5.8 + 0.4 * u);
    let scene = Scene { shape, ..of_points([2000, 0]) };
    for seed in 0..5 {
        let (input, truth) = scene.draw(seed);
        let turn = errors(input.localize(&scene.queries()[0]).pose, &truth)[0];
        assert!(turn < 0.15, "seed {seed}: {turn}°");
    }
}

#[test]
fn many_points_matched_to_one_pixel_neither_give_a_pose_nor_hide_one() {
    for (seed, sd) in (0..).zip([0.0, 0.5, 2.0, 5.0]) {
        for true_ones in [0, 20] {
            let scene = of_points([true_ones, 160]);
            let ((mut input, truth), rng) = (scene.draw(seed), &mut Rng::seed_from_u64(seed));
            let to_one = |one: &mut PointMatch| one.pixel = CENTRE / 2.0 + sd * noise(rng);
            input.points[true_ones + 10..].iter_mut().for_each(to_one);
            let found = input.localize(&scene.queries()[0]);
            assert!(
                if true_ones > 0 { within(found.pose, &truth, 0.5) } else { found.pose.is_none() },
                "{sd} px"
            );
        }
    }
}

#[test]
fn a_camera_that_does_not_fit_is_named() {
    let cameras = [
        ([4.2, 4.2, CENTRE.x, CENTRE.y], Flaw::WrongFocal),
        ([50.0, 50.0, CENTRE.x, CENTRE.y], Flaw::WrongFocal),
        ([1000.0, CENTRE.x, CENTRE.y, 0.02], Flaw::CameraOrder),
        ([1000.0, CENTRE.x, CENTRE.y, -0.15], Flaw::CameraOrder),
    ];
    let head_on = Scene { shape: |ray, _| ray * 6.0, ..of_points([60, 10]) };
    for (seed, scene) in (0..).zip([Scene::default(), of_points([60, 40]), of_points([5, 0]), head_on]) {
        for ([fx, fy, cx, cy], flaw) in cameras {
            let found = scene.draw(seed).0.localize(&Query::Calibrated(Pinhole::new(fx, fy, cx, cy)));
            assert_eq!((found.flaw, found.pose), (Some(flaw), None), "scene {seed}, {fx}, {fy}");
        }
    }
    for focal in [200.0, 500.0, 2000.0] {
        let query = Query::Calibrated(Pinhole::new(focal, focal, CENTRE.x, CENTRE.y));
        assert_eq!(of_points([60, 40]).draw(0).0.localize(&query).flaw, Some(Flaw::WrongFocal), "{focal}");
    }
}

#[test]
fn an_odd_camera_that_fits_is_accepted() {
    let wide = Scene { focal: 90.0, ..of_points([60, 20]) };
    let (input, truth) = wide.draw(0);
    assert!(within(input.localize(&wide.queries()[0]).pose, &truth, 0.5));

    // A crop whose top edge passes through the principal point, with pixels that are not square.
    let (mut input, truth) = of_points([60, 20]).draw(0);
    input.points.iter_mut().for_each(|one| one.pixel.y = 1.1 * (one.pixel.y - CENTRE.y));
    let query = Query::Calibrated(Pinhole::new(1000.0, 1100.0, CENTRE.x, 0.0));
    assert!(within(input.localize(&query).pose, &truth, 0.5));
}
