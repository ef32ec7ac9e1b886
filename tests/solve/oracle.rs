//! Random sparse systems, against Singular's dimensions and counts over the rationals.

use itertools::Itertools;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::solve;
use crate::common::singular;

/// Equations in x, y, z, and a polynomial that must not vanish. Few terms and small coefficients make for
/// multiple roots, roots on the axes, curves, and systems without roots.
fn system(seed: u64) -> (Vec<String>, &'static str) {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut equation = |_| {
        let terms = rng.random_range(2..5);
        let mut term = |_| {
            let [a, b, c] = [0; 3].map(|_| [0, 0, 0, 1, 1, 2][rng.random_range(0..6)]);
            format!("({})*x^{a}*y^{b}*z^{c}", [-2, -1, 1, 3][rng.random_range(0..4)])
        };
        (0..terms).map(&mut term).join(" + ")
    };
    let equations = (0..if seed % 10 == 9 { 4 } else { 3 }).map(&mut equation).collect();
    (equations, ["1", "1", "x", "x*y - z"][seed as usize % 4])
}

#[test]
#[ignore = "needs Singular"]
fn dimensions_and_counts_agree_with_singular() {
    let systems = (0..200).map(system).collect_vec();
    let query = |(equations, nonzero): &(Vec<String>, &str)| {
        format!(
            "i = std(ideal({}, t*({nonzero}) - 1)); n = 0; if (dim(i) == 0) {{ n = vdim(std(zeroRad(i))); }} \
             print(string(dim(i), \" \", vdim(i), \" \", n));\n",
            equations.join(", ")
        )
    };
    let script = format!(
        "LIB \"primdec.lib\"; ring r = 0, (x, y, z, t), dp; option(redSB); ideal i; int n;\n{}",
        systems.iter().map(query).join("")
    );
    let answers = singular(&script);

    let mut kinds = Vec::new();
    for ((equations, nonzero), answer) in systems.iter().zip_eq(answers.lines()) {
        let condition = if *nonzero == "1" { String::new() } else { format!(" & nonzero {nonzero}") };
        let text = format!("unknowns x, y, z & {}{condition}", equations.join(" & "));
        let solution = solve(&text);
        let count = solution.root_count.map_or(-1, |count| count as i64);
        assert_eq!(format!("{} {count} {}", solution.dimension, solution.roots.len()), answer, "{text}");
        assert_eq!(solution.complete, solution.dimension <= 0, "{text}");
        assert!(solution.roots.iter().all(|root| root.residual < 1e-13), "{text}");
        kinds.push((solution.dimension.min(1), solution.roots.iter().any(|root| root.multiplicity > 1)));
    }
    assert_eq!(kinds.iter().unique().count(), 4, "no roots, simple ones, multiple ones, and curves");
}
