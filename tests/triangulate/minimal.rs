//! The algebraic solvers for two and three views.

use eliminant::generate::{Options, generate};
use eliminant::problem::System;
use eliminant::vision::minimal::{StationaryPoint, three_view_triangulation, two_view_triangulation};
use eliminant::vision::nalgebra::{Matrix3, Matrix4, Vector2, Vector3};
use eliminant::vision::triangulate::{Method, Pixel};

use super::oracle::*;

fn solve(cameras: &[Camera], pixels: &[Vector2<f64>]) -> Vec<StationaryPoint> {
    match *cameras {
        [a, b] => two_view_triangulation(&[a, b], pixels.try_into().unwrap()).to_vec(),
        _ => three_view_triangulation(cameras.try_into().unwrap(), pixels.try_into().unwrap()).to_vec(),
    }
}

/// General cameras, a corridor, or a sideways slide with one principal plane for all.
fn cameras(kind: usize, views: usize, random: &mut Random) -> Vec<Camera> {
    let slide = |_| Vector3::new(random.normal(), random.normal(), 0.0);
    match kind % 3 {
        0 => (0..views).map(slide).map(|place| camera(place - 8.0 * Vector3::z(), place)).collect(),
        1 => random.corridor(views, 0.1),
        _ => random.ring(views),
    }
}

#[test]
fn exact_data_give_the_point_in_any_frame() {
    let random = &mut Random::new(41);
    for trial in 0..120 {
        let (cameras, point) = (cameras(trial, 2 + trial % 2, random), random.point(1.0));
        let pixels: Vec<_> = cameras.iter().map(|camera| project(camera, &point)).collect();
        let shift = random.point(if trial < 60 { 0.0 } else { 1e4 });
        let moved: Vec<_> =
            cameras.iter().map(|p| p * Matrix4::new_translation(&-shift) * random.normal()).collect();
        let best = solve(&moved, &pixels)[0];
        assert!(
            (best.point.xyz() / best.point.w - shift - point).norm() < 1e-7 && best.cost < 1e-12,
            "{trial}"
        );
    }
}

/// Errors as large as the image make several minima. Two methods that share nothing must agree on the best.
#[test]
fn branch_and_bound_finds_one_of_the_stationary_points() {
    let (random, mut compared, mut several) = (&mut Random::new(42), 0, 0);
    for trial in 0..300 {
        let (cameras, point) = (cameras(trial, 2 + trial % 2, random), random.point(1.0));
        let noise = [1.0, 30.0, 300.0, 1000.0, 3000.0][trial % 5];
        let pixels: Vec<_> =
            cameras.iter().map(|camera| project(camera, &point) + random.pixel(noise)).collect();
        let track =
            [pixels.iter().enumerate().map(|(view, &pixel)| Pixel::new(view, pixel)).collect::<Vec<_>>()];
        let (all, proven) =
            (solve(&cameras, &pixels), &given(&cameras, Method::Certified).points(&track).unwrap()[0]);
        let errors = |x: &[f64]| point_errors(&cameras, &track[0], x);
        let in_front = all.iter().map(|s| (s.cost, cost(&errors, (s.point.xyz() / s.point.w).as_slice())));
        let in_front: Vec<_> = in_front.filter(|(_, direct)| direct.is_finite()).collect();
        assert!(all.is_sorted_by_key(|stationary| stationary.cost));
        assert!(
            in_front.iter().all(|&(cost, direct)| close(cost, direct) && cost >= proven.lower_bound),
            "{trial}"
        );
        if proven.feature.is_some() {
            assert!(
                in_front.iter().any(|&(cost, _)| close(cost, proven.cost)),
                "{trial}: {proven:?} {all:?}"
            );
            compared += 1;
        }
        several += usize::from(all.len() > 2);
    }
    assert!(compared > 150 && several > 50, "{compared} {several}");
}

#[test]
fn degenerate_data_give_nothing() {
    let turned = [0.0, 1.0, 2.0].map(|x| camera(Vector3::new(1.0, 2.0, -8.0), Vector3::x() * x));
    for views in 2..=3 {
        let pixels = vec![Vector2::new(300.0, 200.0); views];
        assert!(
            solve(&turned[..views], &pixels).is_empty()
                && solve(&vec![Camera::zeros(); views], &pixels).is_empty()
        );
        assert!(solve(&Random::new(43).ring(views), &vec![Vector2::repeat(f64::NAN); views]).is_empty());
    }
}

/// With true epipolar geometry and little noise, the relaxed optimum is a root and costs no more than the true one.
#[test]
#[ignore = "slow"]
fn the_relaxed_form_bounds_the_optimum() {
    let system = System::parse(include_str!("../../problems/three_view_triangulation_relaxed.poly")).unwrap();
    let plan = generate(&system, &Options::default().with_method(eliminant::generate::Method::Template))
        .unwrap()
        .best
        .plan;
    assert_eq!(plan.root_count(), 31);
    let random = &mut Random::new(44);
    for trial in 0..100 {
        let (cameras, point) = (random.ring(3), random.point(1.0));
        let pixels: Vec<_> =
            cameras.iter().map(|camera| project(camera, &point) + random.pixel(2.0)).collect();
        let centred = |view: usize| {
            Matrix3::new_scaling(1e-3) * Matrix3::new_translation(&-pixels[view]) * cameras[view]
        };
        let entry = |other: usize, i: usize, j: usize| {
            let (a, b) = (centred(other), centred(1));
            let rows = [a.row((i + 1) % 3), a.row((i + 2) % 3), b.row((j + 1) % 3), b.row((j + 2) % 3)];
            Matrix4::from_rows(&rows).determinant()
        };
        let [f, g] = [0, 2].map(|other| Matrix3::from_fn(|i, j| entry(other, i, j)).normalize());
        let roots = plan.real_roots(&[f.transpose().as_slice(), g.transpose().as_slice()].concat()).unwrap();
        let cost = |root: &eliminant::Root| {
            let [u, v, l, m] = [0, 1, 2, 3].map(|at| root.values[at].re);
            let p = Vector3::new(u, v, 1.0);
            1e6 * (p.xy().norm_squared() + (f * p * l).xy().norm_squared() + (g * p * m).xy().norm_squared())
        };
        let least = roots.iter().map(cost).fold(f64::INFINITY, f64::min);
        assert!(least > 0.0 && least <= solve(&cameras, &pixels)[0].cost, "{trial}: {least}");
    }
}
