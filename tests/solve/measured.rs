//! Values that are rounded or measured: tolerances, conditions, and the warnings without a tolerance.

use eliminant::problem::{System, Values};
use eliminant::{Solution, SolveOptions};
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::{RngExt, SeedableRng};

use crate::common::{eliminant, write};

const BEACONS: &str = "unknowns p[2] & params B[2,3], d[3] & let s(k) = dot(p - B[:,k], p - B[:,k]) - d[k]^2 & [s(1); s(2); s(3)]";

fn solve(text: &str, values: &Values, tolerance: f64) -> Solution {
    let system = System::parse(&text.replace(" & ", "\n")).unwrap();
    eliminant::solve(&system, values, &SolveOptions::default().with_tolerance(tolerance)).unwrap()
}

fn warns(solution: &Solution, words: &str) -> bool {
    solution.warnings.iter().any(|warning| warning.contains(words))
}

#[test]
fn noisy_ranges_give_their_point_within_the_tolerance_and_a_warning_without_one() {
    let rng = &mut Rng::seed_from_u64(2);
    for unit in [1.0, 1e-7, 1e6].into_iter().cycle().take(30) {
        let mut draw = || unit * rng.random_range(-1.0..1.0_f64);
        let (p, beacons) = (
            [draw(), draw()],
            [[3.0 * unit + draw(), draw(), -3.0 * unit], [draw(), 3.0 * unit, draw() - 3.0 * unit]],
        );
        let ranges = |noise: [f64; 3]| {
            let range = |k: usize| (p[0] - beacons[0][k]).hypot(p[1] - beacons[1][k]) * (1.0 + noise[k]);
            Values::new().set("B", beacons).set("d", [0, 1, 2].map(range))
        };
        let error = |solution: &Solution| {
            assert!(solution.complete && solution.roots.len() == 1 && solution.roots[0].real, "{solution:?}");
            (solution.roots[0].values[0].re - p[0]).hypot(solution.roots[0].values[1].re - p[1]) / unit
        };
        assert!(error(&solve(BEACONS, &ranges([0.0; 3]), 0.0)) < 1e-13);
        let noisy = ranges([9e-7, 5e-7, 7e-7]);
        assert!(error(&solve(BEACONS, &noisy, 1e-6)) < 2e-5);
        for tolerance in [0.0, 1e-9] {
            let none = solve(BEACONS, &noisy, tolerance);
            assert!(none.dimension < 0 && warns(&none, "nearly fit"), "{none:?}");
        }
        let far = solve(BEACONS, &ranges([0.2, 0.3, 0.1]), 1e-6);
        assert!(far.dimension < 0 && far.complete && far.warnings.is_empty(), "{far:?}");
    }
}

#[test]
fn without_parameters_the_tolerance_is_that_of_the_coefficients() {
    let text = "unknowns x & x^2 = 2 & x = 1.41421";
    assert!(warns(&solve(text, &Values::new(), 0.0), "nearly fit"));
    assert!((solve(text, &Values::new(), 1e-5).roots[0].values[0].re - 2.0_f64.sqrt()).abs() < 1e-5);
}

#[test]
fn a_rounded_rotation_gives_the_sixteen_poses_of_an_arm() {
    let run = eliminant(&[
        "solve",
        "tests/solve/data/arm.poly",
        "--data",
        "tests/solve/data/arm.json",
        "--json",
        "--real",
    ]);
    assert!(run.status == 0 && run.stderr.contains("rounding"), "{run:?}");
    assert_eq!(
        (run.json()["root_count"].as_u64(), run.json()["roots"].as_array().unwrap().len()),
        (Some(16), 4)
    );
}

#[test]
fn every_rounded_rotation_and_reflection_is_recognised() {
    let rng = &mut Rng::seed_from_u64(3);
    for index in 0..40 {
        let axis =
            eliminant::vision::nalgebra::Vector3::from_fn(|_, _| rng.random_range(-1.0..1.0)).normalize();
        let angle = if index % 4 == 0 { std::f64::consts::PI } else { rng.random_range(0.0..3.1) };
        let sign = if index % 3 == 0 { -1.0 } else { 1.0 };
        let m = eliminant::vision::nalgebra::Rotation3::new(axis * angle).into_inner() * sign;
        let rounded = [0, 1, 2].map(|i| [0, 1, 2].map(|j| (m[(i, j)] * 1e6_f64).round() / 1e6));
        // Any error in the first equation would make a distant root.
        let text = "unknowns x, y & params R[3,3] & (trace(R'*R) - 3)*x^2 + x = R[1,2] & y = R[3,1]";
        let solution = solve(text, &Values::new().set("R", rounded), 1e-6);
        assert!(solution.complete && solution.roots.len() == 1, "{solution:?}");
        assert!(
            (solution.roots[0].values[0].re - m[(0, 1)]).abs()
                + (solution.roots[0].values[1].re - m[(2, 0)]).abs()
                < 4e-6
        );
    }
}

#[test]
fn a_root_that_rounding_has_made_is_marked_and_a_tolerance_removes_it() {
    let roots = |options: &[&str]| {
        let arguments = [
            "solve",
            "tests/solve/data/burmester.poly",
            "--data",
            "tests/solve/data/burmester.json",
            "--json",
        ];
        let marks = |root: &serde_json::Value| {
            (root["from_rounding"] == true, root["condition"].as_f64().unwrap() > 1e14)
        };
        eliminant(&[&arguments, options].concat()).json()["roots"]
            .as_array()
            .unwrap()
            .iter()
            .map(marks)
            .collect::<Vec<_>>()
    };
    let plain = (false, false);
    assert_eq!(roots(&[]), [plain, (true, true), plain, plain, plain]);
    assert_eq!(roots(&["--tolerance", "1e-12"]), [plain; 4]);

    let values = Values::new().set("a", 0.1 + 0.2).set("b", 0.3);
    for text in ["(a - b)*x^2 = 1", "(a - b)*x = 0", "x = a - b & nonzero x"] {
        for tolerance in [0.0, 1e-12] {
            let solution = solve(&format!("unknowns x & params a, b & {text}"), &values, tolerance);
            assert!(
                solution.roots.iter().all(|root| root.from_rounding)
                    && warns(&solution, "only through rounding"),
                "{text}"
            );
        }
    }
    assert!(solve("unknowns x & params a, b & x = a - b", &values, 0.0).warnings.is_empty());
}

#[test]
fn a_tolerance_merges_a_tangency_that_rounding_has_split() {
    for h in [0.1 + 0.7, 0.8000000000000002] {
        let (text, values) = (
            "unknowns x & params h, c, r & (x - 3)^2 + (h - c)^2 = r^2",
            Values::new().set("h", h).set("c", 0.1).set("r", 0.7),
        );
        let split = solve(text, &values, 0.0);
        assert!(split.roots.len() == 2 && warns(&split, "rounding has split"), "{split:?}");
        let merged = solve(text, &values, 1e-12);
        assert!(
            merged.complete
                && merged.roots.len() == 1
                && merged.roots[0].real
                && merged.roots[0].multiplicity == 2
        );
        assert!((merged.roots[0].values[0].re - 3.0).abs() < 1e-14);
    }
}

#[test]
fn the_condition_is_that_of_finite_differences() {
    let rng = &mut Rng::seed_from_u64(4);
    for (count, within) in [(4, 1.001), (9, 10.0)] {
        let text = format!(
            "unknowns x & params c[{count}] & x^{count} = {}",
            (1..=count).map(|k| format!("c[{k}]*x^{}", k - 1)).collect::<Vec<_>>().join(" + ")
        );
        let given: Vec<f64> = (0..count).map(|_| rng.random_range(-2.0..2.0)).collect();
        let moved = |j: usize| {
            let values: Vec<f64> =
                (0..count).map(|k| given[k] * if k == j { 1.0 + 1e-8 } else { 1.0 }).collect();
            solve(&text, &Values::new().set("c", values), 0.0).roots
        };
        let each: Vec<_> = (0..count).map(moved).collect();
        for root in moved(count) {
            let shift = |roots: &Vec<eliminant::Root>| {
                roots
                    .iter()
                    .map(|other| (other.values[0] - root.values[0]).norm_sqr())
                    .fold(f64::MAX, f64::min)
            };
            let ratio = each.iter().map(shift).sum::<f64>().sqrt()
                / 1e-8
                / root.values[0].norm()
                / root.condition.unwrap();
            assert!((1.0 / within..within).contains(&ratio), "{ratio}");
        }
    }
}

#[test]
fn generate_says_when_its_solver_needs_exact_data() {
    let folder = tempfile::tempdir().unwrap();
    let scene = "unknowns x\nparams a, b\nx^2 = a\nx^3 = b\nscene\na = x^2\nb = x^3";
    for (text, needs) in [(scene, true), ("unknowns x\nparams a\nx^2 = a\nx^3 = a*x\nscene\na = x^2", false)]
    {
        let run = eliminant(&[
            "generate",
            &write(&folder, "p.poly", text),
            "-o",
            &write(&folder, "p.json", ""),
            "--json",
        ]);
        assert_eq!(
            (run.json()["needs_exact_data"] == true, run.stderr.contains("needs exact data")),
            (needs, needs)
        );
    }
    let (problem, lines) =
        (write(&folder, "p.poly", scene), write(&folder, "p.jsonl", "{\"a\": 4, \"b\": 8.00001}"));
    let run =
        |options: &[&str]| eliminant(&[&["solve", &problem, "--data", &lines, "--json"], options].concat());
    assert!(run(&[]).stderr.contains("line 1: there are no roots, but the values nearly fit"));
    assert_eq!(run(&["--tolerance", "1e-5"]).json()["root_count"], 1);
    assert_eq!(run(&["--tolerance", "-1"]).status, 2);
}
