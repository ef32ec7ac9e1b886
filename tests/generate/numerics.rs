//! Every method, basis and reading gives the true root, and the special data that defeat a fixed elimination.

use eliminant::Root;
use eliminant::generate::{Basis, Method, Reading};
use eliminant::problem::{System, Values};

use super::{best, problem, quick};

fn error(roots: &[Root], truth: &[f64]) -> f64 {
    let size = truth.iter().fold(1.0, |size: f64, x| size.max(x.abs()));
    let distance =
        |root: &Root| root.values.iter().zip(truth).map(|(a, b)| (a - b).norm()).fold(0.0, f64::max);
    roots.iter().map(distance).fold(f64::INFINITY, f64::min) / size
}

#[test]
#[ignore = "slow"]
fn every_basis_and_reading_is_accurate_before_the_polish() {
    let system = problem("six_point_one_focal");
    let bases =
        [Basis::Standard, Basis::Truncated, Basis::Qr, Basis::Svd, Basis::Adaptive, Basis::AdaptiveSvd];
    let readings = [Reading::Eigenvectors, Reading::Eigenvalues, Reading::FastEigenvalues];
    for (basis, reading) in bases.into_iter().flat_map(|basis| readings.map(|reading| (basis, reading))) {
        let plan =
            best(&system, &quick().with_method(Method::Template).with_basis(basis).with_reading(reading))
                .plan;
        assert_eq!(plan.eigen_size(), if basis == Basis::Truncated { 18 } else { 9 });
        let mut rough = Vec::new();
        for sample in (5000..5041).map(|seed| system.sample(seed).unwrap()) {
            let truth = sample.root.unwrap();
            rough.push(error(&plan.estimates(&sample.params).unwrap(), &truth));
            assert!(error(&plan.real_roots(&sample.params).unwrap(), &truth) < 1e-6, "{basis} {reading}");
        }
        rough.sort_by(f64::total_cmp);
        assert!(rough[20] < 1e-10, "{basis} {reading}: {}", rough[20]);
    }
}

#[test]
fn every_method_solves_a_singular_or_symmetric_problem() {
    let threefold = "unknowns x, y\nparams a, b, c\nx^3 + a*y^3 + b*x*y = 1\nx*y + c*x^3 = 2";
    for (system, methods) in [
        (problem("focal_published"), &[Method::Sparse][..]),
        (
            System::parse(threefold).unwrap(),
            &[Method::Sparse, Method::Macaulay, Method::ModifiedMacaulay, Method::Template],
        ),
    ] {
        for &method in methods {
            let plan = best(&system, &quick().with_method(method)).plan;
            let sample = system.sample(77).unwrap();
            let roots = plan.complex_roots(&sample.params).unwrap();
            assert_eq!(roots.len(), plan.root_count(), "{method}");
            assert!(sample.root.is_none_or(|truth| error(&roots, &truth) < 1e-8));
        }
    }
}

#[test]
fn points_near_an_excluded_multiple_root_are_no_roots() {
    for power in 2..=5 {
        let text = format!("unknowns x\nparams a, b\n(x - 1)^{power} * (x - a) * (x - b)\nnonzero x - 1");
        let system = System::parse(&text).unwrap();
        let plan = best(&system, &quick()).plan;
        for params in (100..400).map(|seed| system.sample(seed).unwrap().params) {
            let is_true = |root: &Root| params.iter().any(|x| (root.values[0] - x).norm() < 1e-4);
            let is_plain = params.iter().all(|x| (x - 1.0).abs() > 0.3);
            for roots in [plan.real_roots(&params).unwrap(), plan.complex_roots(&params).unwrap()] {
                assert!(roots.iter().all(is_true), "power {power}, {params:?}: {roots:?}");
                assert!(roots.len() == 2 || !is_plain, "power {power}, {params:?}: {roots:?}");
            }
        }
    }
}

#[test]
fn points_that_creep_towards_an_excluded_root_are_no_roots() {
    let text = "unknowns x, y\nparams a, b\n(x - y)^3 * (x + a*y + b)\nx^2 + y^2 = 2 + a^2\nnonzero x - y";
    let system = System::parse(text).unwrap();
    let plan = best(&system, &quick().with_method(Method::Sparse)).plan;
    for params in (0..2000).map(|seed| system.sample(seed).unwrap().params) {
        for Root { values, .. } in plan.complex_roots(&params).unwrap() {
            assert!((values[0] + params[0] * values[1] + params[1]).norm() < 1e-4, "{params:?}: {values:?}");
        }
    }
}

/// Its equations vanish to a high order on a curve that `nonzero` excludes.
#[test]
#[ignore = "slow"]
fn the_published_solver_for_two_focal_lengths_has_only_exact_roots() {
    let system = problem("focals_published");
    let plan = best(&system, &quick()).plan;
    for params in (0..2).map(|seed| system.sample(seed).unwrap().params) {
        let rows = |at: usize| params[at..at + 9].chunks(3).collect::<Vec<_>>();
        let values =
            Values::from_json(&serde_json::json!({"H1": rows(0), "H2": rows(9)}).to_string()).unwrap();
        let exact = eliminant::solve(&system, &values, &Default::default()).unwrap();
        let same = |a: &Root, b: &Root| a.values.iter().zip(&b.values).all(|(a, b)| (a - b).norm() < 1e-6);
        let roots = plan.complex_roots(&params).unwrap();
        assert!(exact.complete && roots.len() >= 60);
        assert!(roots.iter().all(|root| exact.roots.iter().any(|other| same(root, other))));
    }
}

#[test]
fn constant_rows_are_eliminated_in_advance() {
    let size = |sphere: &str| {
        let text = format!(
            "unknowns v[3]\nparams A[4,4], B[4,4], r\nlet p = [v; 1]\np'*A*p = 0\np'*B*p = 0\nv'*v = {sphere}"
        );
        let found = best(&System::parse(&text).unwrap(), &quick().with_method(Method::Template));
        assert_eq!((found.plan.root_count(), found.missed), (8, 0.0));
        (found.plan.matrix()[0], found.plan.to_json().contains("\"substitutions\":[]"))
    };
    let ((fixed, plain), (free, _)) = (size("1"), size("r"));
    assert!(fixed < free && !plain, "{fixed} and {free} rows");
}

#[test]
fn special_values_keep_their_roots() {
    let system =
        System::parse("unknowns x, y\nparams a, b, c\nx^2 + a*y^2 + c*x*y = 4\ny^2 + b*x + c*y = 9").unwrap();
    for method in [Method::Auto, Method::Sparse, Method::Template] {
        let plan = best(&system, &quick().with_method(method)).plan;
        let roots = plan.real_roots(&[0.0; 3]).unwrap();
        for truth in [[2.0, 3.0], [2.0, -3.0], [-2.0, 3.0], [-2.0, -3.0]] {
            assert!(error(&roots, &truth) < 1e-12, "{method}: {roots:?}");
        }
        assert!(plan.solve(&Values::new().set("a", 0.0).set("b", 0.0).set("c", 0.0)).unwrap().complete);
        for bad in [f64::NAN, f64::INFINITY] {
            assert!(
                plan.real_roots(&[bad, 1.0, 1.0]).unwrap().is_empty()
                    && plan.complex_roots(&[1.0, bad, 1.0]).unwrap().is_empty()
            );
        }
        assert!(plan.real_roots(&[1.0]).is_err());
    }
}

#[test]
fn the_choice_repeats() {
    let system = problem("nine_point_radial");
    assert_eq!(best(&system, &quick()).plan.to_json(), best(&system, &quick()).plan.to_json());
}
