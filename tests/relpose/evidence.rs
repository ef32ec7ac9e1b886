//! Evidence is used where there is some, counted once, and not invented.

use eliminant::vision::RobustOptions;
use eliminant::vision::nalgebra::Vector2;
use eliminant::vision::relative::{self, Degeneracy, Estimate, Model, Pinhole};
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::{RngExt, SeedableRng};

use super::scene::{CENTRE, PLANE, Scene, within};

type Views = [Vec<Vector2<f64>>; 2];

/// A step towards a plane, which two poses fit.
pub fn tie() -> Scene {
    Scene { depth: PLANE, turn: [0.02, 0.05, 0.1], step: [0.4, 0.2, 1.2], ..Scene::default() }
}

fn options(seed: u64) -> RobustOptions {
    let mut options = RobustOptions::default().with_seed(seed);
    options.max_samples = 3000;
    options
}

fn estimate([first, second]: &Views, camera: Pinhole, seed: u64) -> Estimate {
    relative::estimate(first, second, &Model::Calibrated(camera, camera), &options(seed)).unwrap()
}

/// Uniform within ±`size` in each coordinate.
fn jitter(rng: &mut Rng, size: f64) -> Vector2<f64> {
    Vector2::from_fn(|_, _| rng.random_range(-size..size))
}

fn nearly_repeated(views: &Views, times: usize, size: f64, rng: &mut Rng) -> Views {
    views.each_ref().map(|view| view.repeat(times).iter().map(|point| point + jitter(rng, size)).collect())
}

/// How many of 20 seeds are answered, all of them rightly.
fn answers(scene: Scene) -> usize {
    let is_answered = |seed: &u64| {
        let found = estimate(&scene.draw(*seed), scene.pinhole(), *seed);
        assert!(
            found.degeneracy.is_some() || within(found.pose(), &scene.pose(), 5.0),
            "seed {seed}: {found:?}"
        );
        found.degeneracy.is_none()
    };
    (0..20).filter(is_answered).count()
}

#[test]
fn a_true_tie_is_refused_with_the_truth_among_its_candidates() {
    for (matches, false_matches) in [(30, 0), (100, 40), (1000, 0)] {
        for (seed, noise) in (0..12).zip([0.0, 0.1, 0.3, 0.5].repeat(3)) {
            let scene = Scene { matches, false_matches, noise, ..tie() };
            let found = estimate(&scene.draw(seed), scene.pinhole(), seed);
            assert_eq!(found.degeneracy, Some(Degeneracy::PlanarTwoPoses), "{matches} matches, seed {seed}");
            assert!(found.candidates.iter().any(|&pose| within(Some(pose), &scene.pose(), 5.0)));
            assert!(found.scores.len() == found.candidates.len() && found.scores.is_sorted_by(|a, b| a >= b));
        }
    }
}

#[test]
fn flaws_of_the_camera_do_not_break_a_tie() {
    for seed in 0..8 {
        let (rng, exact) =
            (&mut Rng::seed_from_u64(seed), Scene { matches: 2000, false_matches: 0, noise: 0.0, ..tie() });
        let axes = [Vector2::new(1.2, 1.0), Vector2::new(1.0, 1.2)][seed as usize % 2];
        let uneven = exact
            .draw(seed)
            .map(|view| view.iter().map(|point| point + jitter(rng, 0.4).component_mul(&axes)).collect());
        let distorted = Scene { division: [-2e-8, 2e-8][seed as usize % 2], noise: 0.1, ..exact }.draw(seed);
        let twins = nearly_repeated(&Scene { matches: 40, noise: 0.3, ..exact }.draw(seed), 30, 0.02, rng);
        for (name, views) in [("uneven", uneven), ("distorted", distorted), ("twins", twins)] {
            let found = estimate(&views, exact.pinhole(), seed);
            assert_eq!(found.degeneracy, Some(Degeneracy::PlanarTwoPoses), "{name}, seed {seed}");
        }
    }
}

#[test]
fn faint_relief_or_a_few_points_off_the_plane_decide() {
    // Its parallax stays within two thresholds of the plane.
    let relief = Scene { depth: |ray, u| PLANE(ray, u) * (0.98 + 0.04 * u), noise: 0.15, ..tie() };
    assert_eq!(answers(relief), 20);
    // About six of the 210 true matches.
    let posts = Scene { depth: |ray, u| PLANE(ray, u) * if u < 0.04 { 0.7 } else { 1.0 }, ..tie() };
    let answered = answers(posts);
    assert!(answered >= 15, "{answered} of 20");
}

#[test]
fn nearly_repeated_matches_add_nothing() {
    let scene = Scene { matches: 40, false_matches: 0, ..Scene::default() };
    for seed in 0..8 {
        let rng = &mut Rng::seed_from_u64(seed);
        let noise = Scene { false_matches: 40, ..scene }.draw(seed);
        for size in [0.01, 0.3, 0.7] {
            let found = estimate(&nearly_repeated(&noise, 8, size, rng), scene.pinhole(), seed);
            assert_eq!(found.degeneracy, Some(Degeneracy::TooFewInliers), "seed {seed}, {size} px");
        }
        let views = scene.draw(seed);
        let once = estimate(&views, scene.pinhole(), seed);
        let often = estimate(&nearly_repeated(&views, 20, 1e-3, rng), scene.pinhole(), seed);
        assert_eq!((often.nearly_repeated, often.inlier_count()), (760, 20 * once.inlier_count()));
        assert!((often.translation_sd.unwrap() / once.translation_sd.unwrap() - 1.0).abs() < 0.05);

        // Nor do three false matches outvote the true ones by being repeated.
        let mut crowded = nearly_repeated(&noise.map(|view| view[..3].to_vec()), 100, 0.3, rng);
        crowded.iter_mut().zip(views).for_each(|(view, true_ones)| view.extend(true_ones));
        assert!(within(estimate(&crowded, scene.pinhole(), seed).pose(), &scene.pose(), 1.0), "seed {seed}");
    }
}

#[test]
fn false_matches_between_two_regions_give_nothing() {
    let scene = Scene { matches: 150, false_matches: 150, ..Scene::default() };
    // Many points to one spot, and one edge to another in any order.
    for extents in [[[600.0, 450.0], [1.5, 1.5]], [[200.0, 150.0], [5.0, 5.0]], [[150.0, 6.0], [150.0, 6.0]]]
    {
        for seed in 0..6 {
            let (rng, mut views) = (&mut Rng::seed_from_u64(!seed), scene.draw(seed));
            for (view, extent) in views.iter_mut().zip(extents) {
                let centre = CENTRE + jitter(rng, 100.0);
                view.extend(
                    (0..100).map(|_| centre + jitter(rng, 1.0).component_mul(&Vector2::from(extent))),
                );
            }
            let found = estimate(&views, scene.pinhole(), seed);
            assert!(found.degeneracy.is_some() && found.rotation.is_none(), "{extents:?}, seed {seed}");
        }
    }
}

#[test]
fn a_few_matches_on_a_short_line_are_collinear() {
    for (count, step) in [(9, [1.0, 0.0]), (6, [40.0, 25.0]), (30, [0.2, 0.3])] {
        let line =
            |start: Vector2<f64>| (0..count).map(|k| start + Vector2::from(step) * f64::from(k)).collect();
        let views = [line(Vector2::new(200.0, 150.0)), line(Vector2::new(215.0, 155.0))];
        let found = estimate(&views, Pinhole::new(500.0, 500.0, 320.0, 240.0), 0);
        assert_eq!(found.degeneracy, Some(Degeneracy::Collinear), "{count} matches");
    }
}

#[test]
fn a_camera_that_does_not_fit_is_named() {
    let (usual, [cx, cy]) = (Scene::default(), CENTRE.into());
    // A translation fits any camera, with another direction for each.
    for scene in [usual, Scene { turn: [0.0; 3], ..usual }, tie()] {
        for (camera, reason) in [
            (Pinhole::new(4.2, 4.2, cx, cy), Degeneracy::WrongFocal),
            (Pinhole::new(50.0, 50.0, cx, cy), Degeneracy::WrongFocal),
            (Pinhole::new(1000.0, cx, cy, -0.02), Degeneracy::CameraOrder),
            (Pinhole::new(1000.0, cx, cy, 0.0), Degeneracy::CameraOrder),
        ] {
            let found = estimate(&scene.draw(1), camera, 1);
            assert_eq!(
                (found.degeneracy, found.rotation, found.fundamental),
                (Some(reason), None, None),
                "{camera:?}"
            );
        }
    }
    for seed in 0..4 {
        let doubled = estimate(&usual.draw(seed), Pinhole::new(2000.0, 2000.0, cx, cy), seed);
        assert_eq!(doubled.degeneracy, Some(Degeneracy::WrongFocal), "seed {seed}");
        assert!(estimate(&Scene { division: -3e-7, ..usual }.draw(seed), usual.pinhole(), seed).misfit);
        assert!(!estimate(&usual.draw(seed), usual.pinhole(), seed).misfit);
    }
}

#[test]
fn an_unusual_camera_that_fits_is_accepted() {
    let wide = Scene { focal: 120.0, ..Scene::default() };
    assert!(within(estimate(&wide.draw(0), wide.pinhole(), 0).pose(), &wide.pose(), 1.0));
    // A crop that puts the principal point on the top edge, of pixels that are not square.
    let usual = Scene::default();
    let crop = |point: &Vector2<f64>| Vector2::new(point.x, 0.9 * (point.y - CENTRE.y));
    let views = usual.draw(0).map(|view| view.iter().map(crop).collect());
    assert!(within(
        estimate(&views, Pinhole::new(1000.0, 900.0, CENTRE.x, 0.0), 0).pose(),
        &usual.pose(),
        1.0
    ));
}

#[test]
fn best_effort_answers_with_the_first_candidate_and_keeps_the_degeneracy() {
    let usual = Scene::default();
    let forward = Scene { turn: [0.0; 3], step: [0.0, 0.0, 1.0], ..usual };
    let five = Scene { matches: 5, false_matches: 0, noise: 0.0, ..usual };
    let (turn, noise) = (Scene { step: [0.0; 3], ..usual }, Scene { false_matches: 300, ..usual });
    for (scene, model) in
        [(usual, 0), (usual, 1), (tie(), 0), (turn, 0), (noise, 0), (five, 0), (forward, 1), (forward, 3)]
    {
        let ([first, second], model) = (scene.draw(0), scene.models()[model]);
        let [plain, eager] = [false, true].map(|eager| {
            relative::estimate(&first, &second, &model, &options(0).with_best_effort(eager)).unwrap()
        });
        assert_eq!(
            (eager.degeneracy, &eager.candidates, &eager.scores),
            (plain.degeneracy, &plain.candidates, &plain.scores)
        );
        assert_eq!(eager.pose(), eager.candidates.first().copied());
        assert_eq!(eager.focal, eager.candidate_focals.first().copied());
        assert!(eager.fundamental.is_some() && eager.pose().is_some() != eager.division.is_some());
        assert_eq!(eager.translation_sd, plain.translation_sd);
        assert_eq!(plain.degeneracy.is_none(), plain.determined().is_ok());
        assert!(eager.determined().is_ok());
    }
    let found = estimate(&five.draw(0), five.pinhole(), 0);
    assert!(found.candidates.iter().any(|&pose| within(Some(pose), &five.pose(), 1e-3)));
    let [first, second] = Scene { matches: 4, ..five }.draw(0);
    let nothing = relative::estimate(&first, &second, &five.models()[0], &options(0).with_best_effort(true));
    assert!(nothing.unwrap().determined().is_err());
}
