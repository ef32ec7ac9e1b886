//! Kinds of input that have broken other tools.

use num_complex::Complex64;

use super::{assert_complex_roots, assert_roots, solve};

#[test]
fn zero_is_a_root_like_any_other() {
    assert_roots("unknowns x & 5*x = 0", &[(&[0.0], 1)]);
    assert_roots("unknowns y & y*(y - 3)", &[(&[0.0], 1), (&[3.0], 1)]);
    assert_roots("unknowns x, y & x*y & x + y = 1/3", &[(&[0.0, 1.0 / 3.0], 1), (&[1.0 / 3.0, 0.0], 1)]);
    assert_roots("unknowns x, y, z & x + y/3 & y - z/7 & z + x", &[(&[0.0; 3], 1)]);
    assert_roots("unknowns x, y & x^2 & y^3", &[(&[0.0; 2], 6)]);
}

#[test]
fn a_parameter_may_merge_roots_or_send_one_to_infinity() {
    let system = eliminant::problem::System::parse("unknowns y\nparams a, b\ny*(b*y - a)").unwrap();
    let roots = |a: f64, b: f64| {
        let values = eliminant::problem::Values::new().set("a", a).set("b", b);
        let solution = eliminant::solve(&system, &values, &Default::default()).unwrap();
        solution.roots.iter().map(|root| (root.values[0].re, root.multiplicity)).collect::<Vec<_>>()
    };
    assert_eq!(roots(2.0, 1.0), [(0.0, 1), (2.0, 1)]);
    assert_eq!(roots(0.0, 1.0), [(0.0, 2)]);
    assert_eq!(roots(2.0, 0.0), [(0.0, 1)]);
}

#[test]
fn expressions_mean_what_they_say() {
    assert_roots("unknowns x, y & x/4 - y & y - 2", &[(&[8.0, 2.0], 1)]);
    assert_roots("unknowns x, y & 3*x + y - x & y = 2", &[(&[-1.0, 2.0], 1)]);
    assert_roots("unknowns e, E, x1e2 & e = 1e2 & E = 2*e & x1e2 = E + 1E-1", &[(&[100.0, 200.0, 200.1], 1)]);
    assert_roots("3 & e - 1e2; & E - 2*e; & x1e2 - E - 1E-1;", &[(&[100.0, 200.0, 200.1], 1)]);
    assert_roots("2 & x/4 - y; & 3*y - 4 - y;", &[(&[8.0, 2.0], 1)]);
}

#[test]
fn roots_may_share_coordinates() {
    let grid: [(&[f64], usize); 4] =
        [(&[2.0, 3.0], 1), (&[2.0, -3.0], 1), (&[-2.0, 3.0], 1), (&[-2.0, -3.0], 1)];
    assert_roots("unknowns x, y & x^2 = 4 & y^2 = 9", &grid);
    let cube =
        solve("unknowns v[6] & v[1]^2 = 1 & v[2]^2 = 1 & v[3]^2 = 1 & v[4]^2 = 1 & v[5]^2 = 1 & v[6]^2 = 1");
    assert!(cube.complete && cube.roots.len() == 64);
    assert!(cube.roots.iter().flat_map(|root| &root.values).all(|x| x.re.abs() == 1.0 && x.im == 0.0));
}

#[test]
fn an_unknown_outside_the_basis_is_recovered() {
    assert_roots(
        "unknowns x, y, z & x = 7 & y = 2*z + 1 & z^2 = 1",
        &[(&[7.0, 3.0, 1.0], 1), (&[7.0, -1.0, -1.0], 1)],
    );
}

#[test]
fn each_coordinate_is_accurate_whatever_its_size() {
    let mixed = "unknowns x, y, z & x*y*z = 3750 & 4*x + y = 4 & z*x = 1250";
    assert_roots(mixed, &[(&[0.25, 3.0, 5000.0], 1)]);
    let solution =
        solve("unknowns x, y, z & x^2 + y*z = 15000.0625 & x*z + y^2 = 1259 & z^2 + x*y = 25000000.75");
    assert!(
        solution.complete
            && solution.roots.iter().any(|root| root.values == [0.25, 3.0, 5000.0].map(Complex64::from))
    );
    assert_roots(
        "unknowns x, y & x*y = 1 & (x - 1e-150)*(x - 1e150)",
        &[(&[1e-150, 1e150], 1), (&[1e150, 1e-150], 1)],
    );
}

#[test]
fn nonzero_discards_roots_and_curves() {
    assert_roots("unknowns x, y & x*(y - 1) & x*(x - 2) & nonzero x", &[(&[2.0, 1.0], 1)]);
    assert_roots("unknowns x & (x^2 - 1)/(x - 1)", &[(&[-1.0], 1)]);
    assert_roots("unknowns x & x*(x - 1e-40) & nonzero x", &[(&[1e-40], 1)]);
}

#[test]
fn there_may_be_more_equations_than_unknowns() {
    assert_roots(
        "unknowns x, y & x^2 = 1 & y^2 = 1 & x*y = 1 & 0*x",
        &[(&[1.0, 1.0], 1), (&[-1.0, -1.0], 1)],
    );
    assert_roots("unknowns x & (x - 1)*(x - 2) & (x - 1)*(x - 2 - 1e-60)", &[(&[1.0], 1)]);
    assert_roots("unknowns x, y & x^2 & x*y & y^2", &[(&[0.0, 0.0], 3)]);
}

#[test]
fn coefficients_may_be_complex() {
    let root = |re, im, multiplicity| (vec![Complex64::new(re, im)], multiplicity);
    assert_complex_roots(
        "unknowns x & (x - I)^2 * (x - 3) * (x + 2 - I/2)",
        &[root(0.0, 1.0, 2), root(3.0, 0.0, 1), root(-2.0, 0.5, 1)],
    );
    assert_complex_roots(
        "unknowns x & (x - 1 - 1e-70*I) * (x - 3)^2",
        &[root(1.0, 1e-70, 1), root(3.0, 0.0, 2)],
    );
}
