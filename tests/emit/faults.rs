//! Roots far from the origin, multiple roots, and problems whose size must not make the generator slow.

use eliminant::generate::{Options, generate};
use eliminant::plan::Plan;
use eliminant::problem::System;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::agreement::disagreement;

const CIRCLES: &str =
    "unknowns x, y\nparams a[2], b[2], r, s\n(x-a[1])^2 + (y-a[2])^2 = r^2\n(x-b[1])^2 + (y-b[2])^2 = s^2";
const QUARTIC: &str = "unknowns x\nparams c[4]\n(x-c[1])*(x-c[2])*(x-c[3])*(x-c[4])";

fn plan(text: &str) -> Plan {
    generate(&System::parse(text).unwrap(), &Options::default().with_effort(0.1)).unwrap().best.plan
}

/// Circles in the coordinates of a national grid, which plainly meet or plainly do not.
fn far_circles(count: usize) -> Vec<Vec<f64>> {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let draw = |_| {
        let [x, y, dx, dy] = [5e5, 5.4e6, 0.0, 0.0].map(|origin| origin + rng.random_range(-10.0..10.0));
        vec![x, y, x + dx, y + dy, rng.random_range(1.0..15.0), rng.random_range(1.0..15.0)]
    };
    let drawn =
        (0..count).map(draw).filter(|p| overlap(p).abs() > 1.0 && (p[2] - p[0]).hypot(p[3] - p[1]) > 2.0);
    drawn.chain([vec![499991.9, 5400001.6, 499993.9, 5400006.2, 1.2, 10.8]]).collect()
}

/// Positive if the circles meet.
fn overlap(p: &[f64]) -> f64 {
    let distance = (p[2] - p[0]).hypot(p[3] - p[1]);
    (p[4] + p[5] - distance).min(distance - (p[4] - p[5]).abs())
}

/// Products of four linear factors with a repeated one.
fn double_roots() -> Vec<Vec<f64>> {
    let others = [[2.0, -1.0], [0.5, 3.0], [-4.0, 7.0], [0.25, -0.3]];
    [1.0, -2.0, 0.1, 0.0, 30.0]
        .iter()
        .flat_map(|&twice| others.map(|[a, b]| vec![a, twice, b, twice]))
        .collect()
}

#[test]
fn circles_far_from_the_origin_meet_where_geometry_says() {
    let plan = plan(CIRCLES);
    for p in far_circles(300) {
        let roots = plan.real_roots(&p).unwrap();
        assert_eq!(roots.len(), if overlap(&p) > 0.0 { 2 } else { 0 }, "{p:?}");
        for [x, y] in roots.iter().map(|root| [root.values[0].re, root.values[1].re]) {
            let misses = [(x - p[0]).hypot(y - p[1]) - p[4], (x - p[2]).hypot(y - p[3]) - p[5]];
            assert!(misses.iter().all(|miss| miss.abs() < 1e-5), "{p:?}: {misses:?}");
        }
    }
}

#[test]
fn a_double_root_comes_once() {
    let plan = plan(QUARTIC);
    for c in double_roots() {
        let roots = plan.real_roots(&c).unwrap();
        assert_eq!(roots.len(), 3, "{c:?}: {roots:?}");
        assert!(c.iter().all(|c| roots.iter().any(|root| (root.values[0].re - c).abs() < 1e-7)), "{c:?}");
    }
}

#[test]
#[ignore = "needs C and C++ compilers, and NumPy"]
fn every_language_agrees_on_those() {
    assert_eq!(disagreement(&plan(CIRCLES), &far_circles(40), true), 0.0);
    assert_eq!(disagreement(&plan(QUARTIC), &double_roots(), false), 0.0);
}

#[test]
fn a_quadratic_has_a_short_header_without_iterations_on_matrices() {
    let header =
        eliminant::emit::c(&plan("unknowns x\nparams a, b, c\na*x^2 + b*x + c = 0"), "quadratic", "");
    assert!(header.lines().count() <= 300, "{}", header.lines().count());
    assert!(["sturm", "francis", "hessenberg", "_reduce("].iter().all(|routine| !header.contains(routine)));
}
