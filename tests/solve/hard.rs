//! Roots that double precision alone would get wrong.

use num_complex::Complex64;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::{assert_complex_roots, assert_roots, solve};

#[test]
fn close_roots_are_not_a_multiple_root() {
    for gap in ["1e-9", "1e-30", "1e-200"] {
        let other = 1.0 + gap.parse::<f64>().unwrap();
        assert_roots(&format!("unknowns x & (x - 1)*(x - 1 - {gap})"), &[(&[1.0], 1), (&[other], 1)]);
        let text = format!("unknowns x & (x - 1)^2*(x - 1 - {gap})*(x - 5)^3");
        assert_roots(&text, &[(&[1.0], 2), (&[other], 1), (&[5.0], 3)]);
    }
}

#[test]
fn a_nearly_real_pair_is_not_real() {
    let pair = [1e-40, -1e-40].map(|im| (vec![Complex64::new(1.0, im)], 1));
    assert_complex_roots("unknowns x & (x - 1)^2 + 1e-80", &pair);
}

#[test]
fn a_tiny_coordinate_is_not_zero() {
    assert_roots(
        "unknowns x, y & x*(x - 1) & y = (x - 1)/3 + 1e-90",
        &[(&[1.0, 1e-90], 1), (&[0.0, -1.0 / 3.0], 1)],
    );
    assert_roots("unknowns x & x^2*(x - 1e-70)^2*(x - 1)", &[(&[0.0], 2), (&[1e-70], 2), (&[1.0], 1)]);
}

#[test]
fn a_jacobian_that_is_singular_but_for_rounding_makes_a_multiple_root() {
    let solution = solve("unknowns x, y & x/10 + y/3 + x^2 & x/70 + y/21 + y^2");
    let origin = solution.roots.iter().find(|root| root.values == [Complex64::ZERO; 2]).unwrap();
    assert!(solution.complete && origin.multiplicity == 2 && solution.roots.len() == 3);
}

#[test]
fn wilkinson_polynomials_have_their_integer_roots() {
    let factors: Vec<String> = (1..=40).map(|k| format!("(x - {k})")).collect();
    let roots: Vec<_> = (1..=40).map(|k| (vec![f64::from(k).into()], 1)).collect();
    assert_complex_roots(&format!("unknowns x & {}", factors.join("*")), &roots);
}

#[test]
fn roots_may_span_many_orders_of_magnitude() {
    let powers = [-120, -60, -20, -3, 0, 7, 30, 90];
    let factors: Vec<String> = powers.iter().map(|k| format!("(x - 1e{k})")).collect();
    let roots: Vec<_> =
        powers.iter().map(|k| (vec![format!("1e{k}").parse::<f64>().unwrap().into()], 1)).collect();
    assert_complex_roots(&format!("unknowns x & {}", factors.join("*")), &roots);
}

#[test]
fn rounded_coefficients_bring_distant_roots() {
    // Spheres meet in two points, but these are spheres only to twelve digits.
    let solution = solve(
        "unknowns x, y, z & x^2 + y^2 + z^2 = 9 & (x - 1)^2 + 1.000000000001*y^2 + z^2 + 3e-12*x*z = 8 & \
         x^2 + (y - 2)^2 + 1.000000000002*z^2 + 1e-12*x*y = 7",
    );
    assert!(solution.complete && solution.roots.len() == 8);
    assert_eq!(solution.roots.iter().filter(|root| root.values.iter().all(|x| x.norm() < 10.0)).count(), 2);
}

#[test]
fn a_nearly_vanishing_leading_coefficient_spoils_only_the_groebner_basis() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let exponents = (0..125).map(|k| [k / 25, k / 5 % 5, k % 5]).filter(|[a, b, c]| a + b + c <= 4);
    let mut equation = |_| {
        let mut term = |[a, b, c]: [i32; 3]| {
            format!("({}e{})*x^{a}*y^{b}*z^{c}", rng.random_range(-999..1000), if a == 4 { -12 } else { 0 })
        };
        exponents.clone().map(&mut term).collect::<Vec<_>>().join(" + ")
    };
    let solution = solve(&format!("unknowns x, y, z & {}", [0; 3].map(&mut equation).join(" & ")));
    assert!(solution.complete && solution.roots.len() == 64);
    assert_eq!(solution.roots.iter().filter(|root| root.values[0].norm() > 1e6).count(), 1);
}

#[test]
fn no_coefficient_can_be_aimed_at_the_prime() {
    // The prime of the generator, and the two best known below 2³¹ and 2¹⁶.
    for prime in [2146248961.0, 2147483647.0, 65521.0] {
        assert_roots(&format!("unknowns x & x*({prime}*x - 1)"), &[(&[0.0], 1), (&[1.0 / prime], 1)]);
        assert_roots(&format!("unknowns x & (x - 1)*(x - 1 - {prime})"), &[(&[1.0], 1), (&[1.0 + prime], 1)]);
        assert_roots(&format!("unknowns x, y & x + y & x + (1 + {prime})*y = {prime}"), &[(&[-1.0, 1.0], 1)]);
    }
}

#[test]
fn eigenvalue_problems_of_every_small_size_are_solved() {
    for degree in (1..=20).chain([75, 82]) {
        for constant in ["1", "I"] {
            let solution = solve(&format!("unknowns x & x^{degree} = {constant}"));
            assert!(solution.complete && solution.roots.len() == degree);
            assert!(solution.roots.iter().all(|root| (root.values[0].norm() - 1.0).abs() < 1e-15));
        }
    }
}
