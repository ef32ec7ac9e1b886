//! Reduced models against the exact solution of the same models as they were written.

use eliminant::generate::{Generated, Options, generate};
use eliminant::plan::Plan;
use eliminant::problem::System;
use eliminant::{Root, solve};

use super::{model, values};
use crate::emit::agreement::{disagreement, samples};

fn generated(system: &System) -> Generated {
    generate(system, &Options::default().with_effort(0.3))
        .unwrap_or_else(|error| panic!("{}\n{error}", system.source()))
}

/// Asserts that both lists have the same real roots, with the same outputs. What is projective may differ in sign.
fn assert_same(found: &[Root], wanted: &[Root], source: &str) {
    let real = |roots: &[Root]| -> Vec<Vec<f64>> {
        let row = |root: &Root| root.values.iter().chain(&root.outputs).map(|entry| entry.re).collect();
        roots.iter().filter(|root| root.real).map(row).collect()
    };
    let (found, wanted) = (real(found), real(wanted));
    assert!(found.len() == wanted.len() && !wanted.is_empty(), "{source}\n{found:?}\n{wanted:?}");
    for wanted in &wanted {
        let is_near = |own: &Vec<f64>, sign: f64| {
            own.iter().zip(wanted).all(|(a, b)| (sign * a - b).abs() < 1e-7 * b.abs().max(1.0))
        };
        let is_found =
            found.iter().any(|own| is_near(own, 1.0) || source.contains("projective") && is_near(own, -1.0));
        assert!(is_found, "{source}\n{wanted:?} is not among {found:?}");
    }
}

/// Asserts that a model has so many roots and at most so many eigenvalues, that its story has these words, that no
/// regime defeats it, and that its saved plan gives what the model as written has.
fn assert_reduced(system: &System, [roots, eigenvalues]: [usize; 2], words: &str) {
    let Generated { best, regimes, .. } = generated(system);
    let (plan, source) = (Plan::from_json(&best.plan.to_json()).unwrap(), system.source());
    assert!(plan.story().join("\n").contains(words), "{source}\n{:?}", plan.story());
    assert!(plan.root_count() == roots && plan.eigen_size() <= eigenvalues, "{source}\n{plan}");
    for regime in regimes {
        assert!(regime.missed < 0.02 && regime.missed < regime.missed_at_most, "{source}\n{regime:?}");
    }
    let params = System::parse(plan.reduced_source()).unwrap().sample(7).unwrap().params;
    let exact = solve(system, &values(system, &params), &Default::default()).unwrap();
    let proved = plan.solve(&values(system, &params)).unwrap();
    assert_eq!((&proved.unknowns, proved.root_count), (&exact.unknowns, Some(roots)));
    assert_eq!((plan.unknowns(), proved.complete), (&exact.unknowns[..], true));
    assert_same(&proved.roots, &exact.roots, source);
    assert_same(&plan.real_roots(&params).unwrap(), &exact.roots, source);
}

#[test]
fn small_models_become_their_classical_forms() {
    for (name, sizes, words) in [
        ("upright", [2, 2], "t and d: linear"),
        ("p3p", [8, 4], "one triangle onto another"),
        ("seven_point", [3, 3], "F: 1 coordinate left"),
        ("trilateration", [2, 2], "measured from one of the given points"),
        ("gps", [2, 2], "3 linear equations"),
        ("elbow", [4, 4], "angles that occur together"),
        ("upright_relative", [8, 4], "by minors"),
    ] {
        assert_reduced(&model(name), sizes, words);
    }
}

#[test]
#[ignore = "slow"]
fn larger_models_become_their_classical_forms() {
    for (name, sizes, words) in [
        ("lines", [8, 8], "Cayley"),
        ("rig", [8, 8], "3 equations of degree 2 in 3 unknowns"),
        ("five_point", [40, 10], "essential matrix"),
        ("focal_pose", [20, 10], "joins f"),
        ("monodepth", [8, 4], "one triangle onto another"),
        ("wnt", [9, 9], "x: linear"),
    ] {
        assert_reduced(&model(name), sizes, words);
    }
    for (name, sizes) in [("six_point", (120, 15)), ("arm", (16, 24))] {
        let best = generated(&model(name)).best;
        assert!((best.plan.root_count(), best.plan.eigen_size()) == sizes && best.missed < 0.02, "{best:?}");
    }
}

#[test]
fn moves_follow_the_structure_and_not_the_spelling() {
    for (text, sizes, words) in [
        (
            "unknowns w[3], c[3], A: rotation\nparams P[3,3], r[3,3]: unit\n\
             P[k,:] - c' = w[k] * r[:,k]' * A for k in 1:3\nrequire 0 < w",
            [8, 4],
            "one triangle onto another",
        ),
        (
            "unknowns R: rotation, c[3], d[3]\nparams x[3,3], X[3,3]\nd[i] * x[:,i] = R * (X[:,i] - c) for i in 1:3\nrequire d > 0",
            [8, 4],
            "only turned by R",
        ),
        (
            "unknowns H[3,3]: projective\nparams x[2,4], y[2,4]\ncross([y[:,i]; 1], H * [x[:,i]; 1]) = 0 for i in 1:4",
            [1, 1],
            "8 linear equations",
        ),
        (
            "unknowns q[3]: angle\nparams a[3], d[3], w[2]: angle, p[3]\n\
             let z(q) = [cos(q), -sin(q), 0; sin(q), cos(q), 0; 0, 0, 1]\nlet x(w) = [1, 0, 0; 0, cos(w), -sin(w); 0, sin(w), cos(w)]\n\
             let link(i, v) = z(q[i]) * ([a[i]; 0; d[i]] + v)\n\
             link(1, x(w[1]) * link(2, x(w[2]) * link(3, [0; 0; 0]))) = p",
            [4, 8],
            "lengths are equal",
        ),
        // No condition picks a sign, so both are answers.
        ("unknowns n[3]: unit\nparams A[2,3]\nA * n = 0", [2, 2], "2 linear equations"),
    ] {
        assert_reduced(&System::parse(text).unwrap(), sizes, words);
    }
}

#[test]
fn a_rotation_may_be_given_to_four_digits() {
    let text = "unknowns a: angle\nparams Q: rotation, P: rotation\n\
                (P * [cos(a), -sin(a), 0; sin(a), cos(a), 0; 0, 0, 1])[:,1] = Q[:,1]\n\
                scene\nQ = P * [cos(a), -sin(a), 0; sin(a), cos(a), 0; 0, 0, 1]";
    let plan = generated(&System::parse(text).unwrap()).best.plan;
    let turn = |angle: f64| [angle.cos(), -angle.sin(), 0.0, angle.sin(), angle.cos(), 0.0, 0.0, 0.0, 1.0];
    let rounded = [turn(1.0), turn(0.3)].concat().into_iter().map(|entry| (entry * 1e4).round() / 1e4);
    let roots = plan.real_roots(&rounded.collect::<Vec<_>>()).unwrap();
    assert!(roots.len() == 1 && (roots[0].outputs[0].re - 0.7).abs() < 1e-4, "{roots:?}");
}

#[test]
fn a_plain_system_keeps_its_unknowns() {
    let system = System::parse("unknowns x, y\nparams a, b\nx^2 + y^2 = a\nx + y = b").unwrap();
    let plan = generated(&system).best.plan;
    assert!(plan.story().is_empty() && plan.reduced_source() == system.source());
}

#[test]
fn a_plan_that_is_not_its_model_s_is_refused() {
    let saved = generated(&model("upright")).best.plan.to_json();
    for (old, new) in [("\"copies\":1", "\"copies\":0"), ("t[3], d[2]", "t[3], d[3]")] {
        assert!(saved.contains(old) && Plan::from_json(&saved.replace(old, new)).is_err(), "{new}");
    }
}

#[test]
#[ignore = "needs C, C++ and Rust compilers, and NumPy"]
fn every_language_gives_a_model_s_answers() {
    for name in ["p3p", "elbow", "upright_relative"] {
        let plan = generated(&model(name)).best.plan;
        let instances = samples(&System::parse(plan.reduced_source()).unwrap(), 25);
        assert_eq!(disagreement(&plan, &instances, true), 0.0, "{name}");
    }
}
