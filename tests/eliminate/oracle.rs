//! Random systems, against Singular's elimination ideals over the rationals.

use itertools::Itertools;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::eliminate;
use crate::common::singular;

/// Sparse equations in the `unknowns`, whose coefficients are small numbers, some of them times one of the `symbols`.
/// No two of those numbers add up to −1, so no equation loses its unknowns.
fn equations(seed: u64, unknowns: &[&str], count: usize, symbols: &[&str]) -> Vec<String> {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut equation = |index: usize| {
        let mut term = |_| {
            let powers = unknowns
                .iter()
                .map(|name| format!("{name}^{}", [0, 0, 1, 1, 2][rng.random_range(0..5)]))
                .join("*");
            let symbol = symbols.get(rng.random_range(0..4)).unwrap_or(&"1");
            format!("({})*{symbol}*{powers}", [-7, -5, 2, 3, 11, 1000][rng.random_range(0..6)])
        };
        let constant = symbols.get(index).unwrap_or(&"5");
        format!("{} + {} + {constant}", (0..2).map(&mut term).join(" + "), unknowns[index % unknowns.len()])
    };
    (0..count).map(&mut equation).collect()
}

#[test]
#[ignore = "needs Singular"]
fn eliminants_and_resultants_are_those_of_singular() {
    let (mut script, mut texts) = (String::new(), Vec::new());
    for seed in 0..60 {
        // Numbers alone, symbols in an eliminant, and resultants in one unknown and in two.
        let (unknowns, keep, symbols): (&[&str], _, &[&str]) = match seed % 4 {
            0 => (&["x", "y", "z"], "x", &[]),
            1 => (&["x", "y"], "x", &["a", "b"]),
            2 => (&["y"], "", &["a", "b", "c"]),
            _ => (&["y", "z"], "", &["a", "b"]),
        };
        let equations = equations(seed, unknowns, unknowns.len() + usize::from(keep.is_empty()), symbols);
        let text = format!("unknowns {} & params a, b, c & {}", unknowns.join(", "), equations.join(" & "));
        let found = eliminate(&text, keep, "{}").unwrap_or_else(|error| panic!("{text}: {error}"));
        assert!(found.degree() > 0, "{text}");
        // With an unknown kept, the symbols belong to the field. Either way the ideal has this one generator.
        let ring = if keep.is_empty() { "0, (y, z, a, b, c)" } else { "(0, a, b, c), (x, y, z)" };
        script += &format!(
            "ring r{seed} = {ring}, dp; ideal i = eliminate(ideal({}), y*z); poly f = {found};\n\
             size(i) == 1 && leadcoef(i[1])*f == leadcoef(f)*i[1];\n",
            equations.join(", ")
        );
        texts.push(text);
    }
    let answers = singular(&script);
    assert_eq!(texts.iter().zip_eq(answers.lines()).filter(|(_, answer)| *answer != "1").collect_vec(), []);
}
