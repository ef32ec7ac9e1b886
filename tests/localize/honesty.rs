//! Matches that determine no camera get none, and the reason is named.

use eliminant::ErrorKind;
use eliminant::vision::RobustOptions;
use eliminant::vision::localize::{Flaw, localize};
use eliminant::vision::nalgebra::Vector3;

use super::scene::{Input, Scene, within};

/// Checks the reason for both queries, without noise and with it.
fn refused(scene: Scene, change: fn(Input) -> Input, flaws: [Flaw; 2]) {
    for (seed, noise) in (0..).zip([0.0, 0.3, 0.5]) {
        let input = change(Scene { noise, ..scene }.draw(seed).0);
        for (query, flaw) in scene.queries().iter().zip(flaws) {
            let found = input.localize(query);
            assert_eq!(
                (found.flaw, found.pose, found.focal),
                (Some(flaw), None, None),
                "seed {seed}, {:?} {:?}, {query:?}",
                scene.points,
                scene.rays
            );
        }
    }
}

#[test]
fn a_mirrored_model_is_named() {
    let usual = Scene::default();
    let mostly_flat =
        |ray: Vector3<f64>, u: f64| ray * if u < 0.2 { 3.0 + 10.0 * u } else { 6.0 / (1.0 + 0.6 * ray.x) };
    for scene in [
        usual,
        Scene { rays: [0; 2], ..usual },
        Scene { points: [0; 2], ..usual },
        Scene { points: [2, 20], ..usual },
        Scene { shape: mostly_flat, rays: [0; 2], ..usual },
    ] {
        refused(scene, Input::mirrored, [Flaw::Mirrored; 2]);
    }
}

#[test]
fn false_matches_alone_give_nothing() {
    for (points, rays) in [(12, 0), (300, 0), (0, 300), (30, 60)] {
        refused(
            Scene { points: [0, points], rays: [0, rays], ..Scene::default() },
            |same| same,
            [Flaw::TooFewInliers; 2],
        );
    }
}

#[test]
fn false_matches_do_not_supply_a_missing_scale() {
    for (points, rays) in [(0, 0), (40, 0), (0, 90), (100, 600)] {
        let scene = Scene { points: [0, points], rays: [300, rays], views: 1, ..Scene::default() };
        refused(scene, |same| same, [Flaw::NoScale; 2]);
    }
}

#[test]
fn too_few_matches_are_named_however_often_they_repeat() {
    for (points, rays) in [(0, 0), (3, 0), (2, 2), (1, 4)] {
        let scene = Scene { points: [points, 0], rays: [rays, 0], ..Scene::default() };
        refused(scene, |input| Input { points: input.points.repeat(9), ..input }, [Flaw::TooFewMatches; 2]);
    }
}

#[test]
fn points_on_a_line_give_no_pose() {
    for false_ones in [0, 30] {
        let line = |_, u: f64| Vector3::new(4.0 * u - 2.0, 1.0 - u, 5.0 + 2.0 * u);
        let scene = Scene { shape: line, points: [40, 0], rays: [0; 2], ..Scene::default() };
        for seed in 0..5 {
            let mut input = scene.draw(seed).0;
            input.points.extend(Scene { points: [0, false_ones], ..Scene::default() }.draw(seed).0.points);
            scene
                .queries()
                .iter()
                .for_each(|query| assert_eq!(input.localize(query).pose, None, "seed {seed}"));
        }
    }
}

#[test]
fn a_plane_seen_head_on_gives_a_pose_but_no_focal_length() {
    for (seed, noise) in (0..).zip([0.0, 0.3, 0.5, 0.5, 1.0]) {
        let scene = Scene { shape: |ray, _| ray * 6.0, rays: [0; 2], noise, ..Scene::default() };
        let (input, truth) = scene.draw(seed);
        let [known, unknown] = scene.queries().map(|query| input.localize(&query));
        assert!(within(known.pose, &truth, 1.0), "seed {seed}: {known:?}");
        assert_eq!(unknown.flaw, Some(Flaw::WeakFocal), "seed {seed}");
    }
}

#[test]
fn a_small_distant_plane_has_two_poses() {
    let patch = |ray: Vector3<f64>, _| Vector3::new(ray.x * 0.15, ray.y * 0.15, 6.0 + ray.x * 0.12);
    let scene = Scene { shape: patch, points: [30, 0], rays: [0; 2], noise: 0.3, ..Scene::default() };
    let ambiguous = (0..20).filter(|&seed| {
        let (input, truth) = scene.draw(seed);
        let found = input.localize(&scene.queries()[0]);
        let poses: Vec<_> = found.pose.into_iter().chain(found.candidates).collect();
        assert!(poses.iter().any(|&pose| within(Some(pose), &truth, 5.0)), "seed {seed}: {:?}", found.flaw);
        found.flaw == Some(Flaw::Ambiguous)
    });
    let count = ambiguous.count();
    assert!(count >= 10, "{count}");
}

#[test]
fn bad_input_is_an_error() {
    let scene = Scene::default();
    type Spoil = fn(&mut Input);
    let cases: [(Spoil, &str); 6] = [
        (|input| input.points[7].point.z = f64::NAN, "point match at index 7"),
        (|input| input.points[7].pixel.x = 1e10, "point match at index 7"),
        (|input| input.views[8].seen.y = f64::INFINITY, "view match at index 8"),
        (|input| input.views[8].view = 3, "names camera 3"),
        (|input| input.cameras[1].column_mut(2).fill(0.0), "camera 1 has no centre"),
        (|input| input.cameras[2][(0, 3)] = f64::NAN, "camera 2 has no centre"),
    ];
    for (spoil, cause) in cases {
        let mut input = scene.draw(0).0;
        spoil(&mut input);
        let error = localize(
            &input.points,
            &input.views,
            &input.cameras,
            &scene.queries()[0],
            &RobustOptions::default(),
        )
        .unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn oblong_pixels_are_noticed_and_widen_the_deviations() {
    let scene = Scene { points: [200, 100], rays: [0; 2], ..Scene::default() };
    for seed in 0..5 {
        let mut input = scene.draw(seed).0;
        let square = input.localize(&scene.queries()[1]);
        input.points.iter_mut().for_each(|one| one.pixel.y += 0.03 * (one.pixel.y - 479.5));
        let oblong = input.localize(&scene.queries()[1]);
        assert!(!square.misfit && oblong.misfit && oblong.focal_sd > square.focal_sd, "seed {seed}");
    }
}
