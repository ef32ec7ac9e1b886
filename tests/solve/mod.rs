//! `solve` on systems with numbers for coefficients.

mod command;
mod hard;
mod limits;
mod measured;
mod oracle;
mod pitfalls;
mod planted;
mod proof;
mod shared_data;

use eliminant::Solution;
use eliminant::problem::{System, Values};
use num_complex::Complex64;

/// Solves a problem whose lines are separated by ` & `.
fn try_solve(text: &str) -> eliminant::Result<Solution> {
    eliminant::solve(&System::parse(&text.replace(" & ", "\n"))?, &Values::new(), &Default::default())
}

fn solve(text: &str) -> Solution {
    try_solve(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// Asserts that these are all the roots, each coordinate to two units in its last place and zeros exactly.
fn assert_complex_roots(text: &str, expected: &[(Vec<Complex64>, usize)]) {
    let solution = solve(text);
    assert!(solution.complete && solution.shortfall().is_none(), "{text}: {solution:?}");
    assert_eq!(solution.root_count, Some(expected.iter().map(|root| root.1).sum()), "{text}");
    let mut roots = solution.roots.clone();
    for (values, multiplicity) in expected {
        let near = |(a, b): (&Complex64, &Complex64)| (a - b).norm() <= 2.0 * f64::EPSILON * b.norm();
        let real = values.iter().all(|x| x.im == 0.0);
        let place = roots.iter().position(|root| {
            (root.multiplicity, root.real) == (*multiplicity, real)
                && root.values.iter().zip(values).all(near)
        });
        let root =
            roots.swap_remove(place.unwrap_or_else(|| panic!("{text}: no {values:?} in {solution:?}")));
        assert!(root.residual < 1e-13, "{text}: {root:?}");
    }
    assert_eq!(roots, [], "{text}");
}

/// The same for real roots.
fn assert_roots(text: &str, expected: &[(&[f64], usize)]) {
    let complex =
        |&(values, multiplicity): &(&[f64], usize)| (values.iter().map(|x| x.into()).collect(), multiplicity);
    assert_complex_roots(text, &expected.iter().map(complex).collect::<Vec<_>>());
}
