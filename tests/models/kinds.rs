//! What the kinds of unknowns and parameters mean.

use std::f64::consts::FRAC_PI_2;

use eliminant::problem::{Builder, Kind, System, Values};
use eliminant::{Solution, solve};

fn solved(text: &str, values: &Values) -> Solution {
    solve(&System::parse(text).unwrap_or_else(|e| panic!("{e}")), values, &Default::default()).unwrap()
}

/// Asserts that these are the values of the real roots, in any order.
fn assert_real_roots(solution: &Solution, wanted: &[&[f64]]) {
    let real: Vec<_> = solution.roots.iter().filter(|root| root.real).collect();
    assert_eq!(real.len(), wanted.len(), "{solution:?}");
    for wanted in wanted {
        let is_near =
            |root: &&eliminant::Root| root.values.iter().zip(*wanted).all(|(a, b)| (a - b).norm() < 1e-12);
        assert!(real.iter().any(is_near), "{wanted:?} in {real:?}");
    }
}

#[test]
fn angles_add_and_come_back_in_radians() {
    let arm = "unknowns q[2]: angle\ncos(q[1]) + cos(q[1] + q[2]) = 1\nsin(q[1]) + sin(q[1] + q[2]) = 1";
    let solution = solved(arm, &Values::new());
    assert_eq!(solution.unknowns, ["q[1]", "q[2]"]);
    assert_real_roots(&solution, &[&[0.0, FRAC_PI_2], &[FRAC_PI_2, -FRAC_PI_2]]);

    let offset = "unknowns a: angle\nparams b\nsin(3*a - b) = 0\nrequire 0 < a < 1";
    assert_real_roots(&solved(offset, &Values::new().set("b", 0.6)), &[&[0.2]]);
}

#[test]
fn a_rotation_is_no_reflection() {
    let solution = solved("unknowns R: rotation\nR[:,1:2] = [0, -1; 1, 0; 0, 0]", &Values::new());
    assert_eq!(solution.root_count, Some(1));
    assert_real_roots(&solution, &[&[0.0, -1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0]]);
}

#[test]
fn a_unit_vector_has_two_signs_and_a_projective_point_one() {
    let text = "unknowns n[2]: unit\n4*n[1] = 3*n[2]";
    assert_real_roots(&solved(text, &Values::new()), &[&[0.6, 0.8], &[-0.6, -0.8]]);
    let point = solved(&text.replace("unit", "projective"), &Values::new());
    let sign = point.roots[0].values[0].re.signum();
    assert_real_roots(&point, &[&[0.6 * sign, 0.8 * sign]]);
}

#[test]
fn parameters_are_drawn_and_checked_by_their_kinds() {
    let system =
        System::parse("unknowns x\nparams Q: rotation, n[4,2]: unit\nx = trace(Q) + n[1,1]").unwrap();
    let drawn = system.sample(5).unwrap().params;
    let square = |entries: &mut dyn Iterator<Item = &f64>| entries.map(|entry| entry * entry).sum::<f64>();
    let lengths = [square(&mut drawn[..3].iter()), square(&mut drawn[9..].iter().step_by(2))];
    assert!(lengths.iter().all(|length| (length - 1.0).abs() < 1e-14), "{lengths:?}");
    let values = super::values(&system, &drawn);
    assert!(solve(&system, &values, &Default::default()).unwrap().complete);
    let mirror = values.set("Q", [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, -1.0]]);
    assert!(solve(&system, &mirror, &Default::default()).unwrap_err().message().contains("not a rotation"));
}

#[test]
fn misuses_are_explained() {
    for (text, line, words) in [
        ("unknowns R: rotaton\nR = 0", 1, "the kinds are"),
        ("unknowns R[2,2]: rotation\nR = 0", 1, "3×3"),
        ("unknowns n: unit\nn = 0", 1, "two entries"),
        ("unknowns a: angle\na = 1", 2, "only through `cos`"),
        ("unknowns a: angle\ncos(a / 2) = 0", 2, "whole multiples"),
        ("unknowns a\ncos(a) = 0", 2, "a: angle"),
        ("unknowns F[2]: projective\nF[1] = 1", 2, "its scale"),
        ("unknowns n[2]: unit\nn[1] = n[2]\nscene\nn = [1; 1]", 1, "not of its kind"),
        ("unknowns x\nx = 1\nscene a\nscene a", 4, "of each name"),
        ("unknowns x\nx = 1\nscene good\nx = 1\nscene bad\nx = 2", 2, "does not satisfy"),
    ] {
        let error = System::parse(text).unwrap_err();
        assert!(error.to_string().contains(words) && error.line() == Some(line), "{text}: {error}");
    }
}

#[test]
fn the_builder_declares_kinds() {
    let builder = Builder::new();
    let rotation = builder.unknown("R", &[], Some(Kind::Rotation));
    let (t, depths) = (builder.unknown("t", &[3], None), builder.unknown("d", &[3], None));
    let (rays, points) = (builder.param_of_kind("x", &[3, 3], Kind::Unit), builder.param("X", &[3, 3]));
    (1..=3)
        .for_each(|i| builder.equation(depths.at(i, 1) * rays.column(i) - rotation * points.column(i) - t));
    builder.require_positive(depths);
    let plan =
        eliminant::generate::generate(&builder.build().unwrap(), &Default::default()).unwrap().best.plan;
    assert_eq!((plan.root_count(), plan.eigen_size()), (8, 4));
}
