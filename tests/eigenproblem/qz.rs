//! Heikkilä's pipeline as a solver.

use eliminant::Root;
use eliminant::generate::{Eigensolver, Method, Options, generate};
use eliminant::pep::{Mat, c64, polyeig};
use eliminant::plan::Plan;
use eliminant::problem::{System, Values};
use eliminant_core::interpreter::pencil_eigenvalues;
use itertools::Itertools;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::{KINDS, SYMMETRIC, sparse, system};
use crate::catalogue::entries;

fn plan(system: &System) -> Plan {
    let plan = generate(system, &sparse().with_eigensolver(Eigensolver::Qz)).unwrap().best.plan;
    Plan::from_json(&plan.to_json()).unwrap()
}

/// The median relative error of the first unknown over some instances, and how many miss it by more than 1e-6.
fn errors(system: &System, count: u64, solve: impl Fn(&[f64]) -> Vec<Root>) -> (f64, usize) {
    let error = |seed| {
        let sample = system.sample(seed).unwrap();
        let truth = sample.root.unwrap()[0];
        solve(&sample.params)
            .iter()
            .map(|root| (root.values[0] / truth - 1.0).norm())
            .fold(f64::INFINITY, f64::min)
    };
    let errors = (0..count).map(error).sorted_by(f64::total_cmp).collect_vec();
    (errors[errors.len() / 2], errors.iter().filter(|&&error| error > 1e-6).count())
}

#[test]
#[ignore = "slow"]
fn the_published_pencil_gives_the_focal_length() {
    let system = entries::system("focal_published");
    let plan = generate(&system, &Options::default().with_eigensolver(Eigensolver::Qz)).unwrap().best.plan;
    assert_eq!(plan.eigen_size(), 82);
    let polished = errors(&system, 1000, |params| plan.real_roots(params).unwrap());
    let raw = errors(&system, 1000, |params| plan.estimates(params).unwrap());
    println!("median error and misses: {polished:?}, and {raw:?} before the polish");
    assert!([polished, raw].iter().all(|&(median, missed)| median < 1e-12 && missed <= 5));
}

#[test]
fn every_kind_of_problem_is_solved_from_its_saved_plan() {
    for system in KINDS.map(entries::system).into_iter().chain([system(SYMMETRIC)]) {
        let plan = plan(&system);
        assert!(plan.to_json().starts_with(r#"{"format":2,"#) && plan.to_string().contains("path qz"));
        let (median, missed) = errors(&system, 20, |params| plan.real_roots(params).unwrap());
        assert!(median < 1e-12 && missed == 0, "{}", system.source());
        assert_eq!(plan.complex_roots(&system.sample(0).unwrap().params).unwrap().len(), plan.root_count());
    }
}

#[test]
fn large_units_and_special_values_are_solved_by_the_plan_itself() {
    let plan = plan(&system("unknowns x, y & params r, a, b & (x - a)^2 + y^2 = r^2 & x*y + b*x = r^2/4"));
    for params in [[2e6, 3e5, 1e5], [2e-3, 3e-4, 1e-4], [2.0, 0.0, 0.0]] {
        assert_eq!(plan.complex_roots(&params).unwrap().len(), 4, "{params:?}");
    }
    assert!(plan.complex_roots(&[f64::NAN; 3]).unwrap().is_empty());
    assert!(plan.solve(&Values::new().set("r", 0.0).set("a", 0.0).set("b", 0.0)).unwrap().complete);
}

#[test]
fn plans_have_a_stable_text() {
    let system = system("unknowns x, y & params r, a & x^2 + y^2 = r^2 & x*y + x = a");
    insta::assert_snapshot!("pencil", plan(&system));
    let template = generate(&system, &Options::default().with_method(Method::Template)).unwrap().best.plan;
    insta::assert_snapshot!("template", template);
}

/// Against `polyeig`, which splits off the infinite eigenvalues first.
#[test]
fn the_kernel_finds_the_finite_eigenvalues_of_any_regular_pencil() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(4);
    for (n, zero_rows) in (1..=40).cartesian_product([0, 1, 3]).filter(|(n, zero_rows)| zero_rows < n) {
        let cyclic = zero_rows == 0 && n % 5 == 0;
        let mut entry = |plain: bool| if cyclic { f64::from(plain) } else { rng.random_range(-1.0..1.0) };
        let a = Mat::from_fn(n, n, |i, j| entry(i == (j + 1) % n));
        let b = Mat::from_fn(n, n, |i, j| if i * zero_rows % n < zero_rows { 0.0 } else { entry(i == j) });
        let by_rows = |m: &Mat<f64>| (0..n * n).map(|at| m[(at / n, at % n)]).collect_vec();
        let found = pencil_eigenvalues(&mut by_rows(&a), &mut by_rows(&b), n);
        let mut found = found.iter().map(|z| c64::new(z.re, z.im)).filter(|z| z.norm() < 1e12).collect_vec();
        for e in polyeig(&[a, -b]).unwrap().eigenvalues {
            let at = found.iter().position(|z| (z - e.value).norm() < 1e-13 * e.condition * e.value.norm());
            found.swap_remove(at.unwrap_or_else(|| panic!("order {n}: no {} in {found:?}", e.value)));
        }
        assert!(found.is_empty(), "order {n}: {found:?}");
    }
}
