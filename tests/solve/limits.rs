//! Systems without a list of roots: none, infinitely many, or too many.

use eliminant::problem::{System, Values};
use eliminant::{ErrorKind, SolveOptions};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::{solve, try_solve};

fn dense_quadratics(unknowns: usize) -> String {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let name = |i: usize| if i == 0 { "1".into() } else { format!("v[{i}]") };
    let monomials = (0..=unknowns).flat_map(|i| (0..=i).map(move |j| format!("{}*{}", name(i), name(j))));
    let mut equation = |_| {
        let terms = monomials.clone().map(|monomial| format!("({})*{monomial}", rng.random_range(-99..100)));
        terms.collect::<Vec<_>>().join(" + ")
    };
    format!("unknowns v[{unknowns}]\n{}", (0..unknowns).map(&mut equation).collect::<Vec<_>>().join("\n"))
}

#[test]
fn a_system_without_roots_is_complete() {
    for text in [
        "unknowns x, y & x + y = 1 & x + y = 2",
        "unknowns x, y & x*y = 1 & x",
        "unknowns x & x^2 & nonzero x",
    ] {
        let solution = solve(text);
        assert_eq!((solution.dimension, solution.root_count, solution.complete), (-1, Some(0), true));
        assert!(solution.roots.is_empty() && solution.shortfall().is_none());
    }
}

#[test]
fn a_curve_of_roots_gives_its_dimension_and_suggests_nonzero() {
    for (text, dimension) in
        [("unknowns x, y & x*(y - 1) & x*(x - 2)", 1), ("unknowns x, y, z & x*y*z = 1", 2)]
    {
        let solution = solve(text);
        assert_eq!((solution.dimension, solution.root_count, solution.complete), (dimension, None, false));
        let shortfall = solution.shortfall().unwrap();
        assert!(shortfall.message().contains(&format!("dimension {dimension}")));
        assert!(shortfall.help().unwrap().contains("nonzero"));
    }
}

#[test]
fn a_root_that_no_double_can_hold_is_reported_missing() {
    for size in ["1e400", "1e-400"] {
        let solution = solve(&format!("unknowns x & (x - 2)*(x - {size})"));
        assert_eq!((solution.complete, &solution.roots[0].values[..]), (false, &[2.0.into()][..]));
        assert!(
            solution.shortfall().unwrap().message().starts_with("found 1 of 2 roots: the rest are beyond")
        );
    }
}

#[test]
fn too_little_effort_never_claims_to_be_complete() {
    // Already a Gröbner basis, so that the work runs out among the roots and not before.
    let equations = (1..=5).map(|i| format!("v[{i}]^2 = {i}*v[{}] + {}/7\n", i % 5 + 1, i * i + 1));
    let system = System::parse(&format!("unknowns v[5]\n{}", equations.collect::<String>())).unwrap();
    let with =
        |effort| eliminant::solve(&system, &Values::new(), &SolveOptions::default().with_effort(effort));
    let all = with(1.0).unwrap();
    assert!(all.complete && all.roots.len() == 32);
    let mut partial = 0;
    for solution in (0..40).filter_map(|k| with(1e-6 * 1.2_f64.powi(k)).ok()) {
        assert!(solution.roots.iter().all(|root| all.roots.contains(root)));
        assert_eq!(solution.complete, solution.roots.len() == 32);
        if let Some(shortfall) = solution.shortfall() {
            assert!(shortfall.message().starts_with(&format!("found {} of 32 roots", solution.roots.len())));
            partial += 1;
        }
    }
    assert!(partial > 0);
    assert_eq!(with(f64::NAN).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn too_many_roots_are_refused_with_their_number() {
    let error = try_solve("unknowns x, y, z & x^1000 = 2 & y^1000 = 3 & z^1000 = 5").unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.message().contains("has 1000000000 roots"), "{error}");
}

#[test]
fn twelve_dense_quadratics_are_refused_with_their_size() {
    let system = System::parse(&dense_quadratics(12)).unwrap();
    let error =
        eliminant::solve(&system, &Values::new(), &SolveOptions::default().with_effort(0.1)).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.message().contains("4096 roots"), "{error}");
}
