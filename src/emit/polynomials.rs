//! The sums of `kernel::polish::Tabled` as Rust statements, which run several times faster than its tables.

use itertools::Itertools;

use crate::kernel::layout::{Layout, span};

const TERMS_PER_LINE: usize = 3;

/// `first` followed by a chain of method calls, and then `last`.
fn chained(first: String, calls: impl Iterator<Item = String>, last: &str) -> Vec<String> {
    let mut lines = vec![first];
    lines.extend(calls.chunks(TERMS_PER_LINE).into_iter().map(|mut calls| format!("    {}", calls.join(""))));
    lines.last_mut().into_iter().for_each(|line| *line += last);
    lines
}

fn monomials<'a>(layout: &Layout<'a>) -> impl Iterator<Item = (usize, &'a [u32; 2])> {
    (1..).zip(layout.products)
}

fn powers(layout: &Layout) -> Vec<String> {
    monomials(layout).map(|(m, [lower, i])| format!("let m{m} = m{lower} * x[{i}];")).collect()
}

/// Writes the value of each polynomial to `out`, and then the size of each one's terms.
pub(super) fn values(layout: &Layout) -> Vec<String> {
    let mut lines = powers(layout);
    let count = layout.equations + layout.nonzero;
    for polynomial in 0..count {
        let terms = span(layout.polynomials, polynomial).map(|term| (term, layout.terms[term]));
        let values = terms.map(|(term, m)| format!(".plus_scaled(c[{term}], m{m})"));
        lines.extend(chained(format!("out[{polynomial}] = zero"), values, ";"));
    }
    lines.push("// Loading the coefficients again is cheaper than keeping them.".into());
    lines.push("let c = &std::hint::black_box(c)[..LAYOUT.terms.len()];".into());
    lines
        .extend(monomials(layout).map(|(m, [lower, i])| format!("let s{m} = s{lower} * magnitude(x[{i}]);")));
    for polynomial in 0..count {
        let terms = span(layout.polynomials, polynomial).map(|term| (term, layout.terms[term]));
        let sizes = terms.map(|(term, m)| format!(".plus_mul(c[{term}].abs(), s{m})"));
        lines.extend(chained(format!("out[{}] = T::lift(T::Real::zero()", count + polynomial), sizes, ");"));
    }
    lines
}

/// Writes the Jacobian to `out`, by columns.
pub(super) fn jacobian(layout: &Layout) -> Vec<String> {
    let mut lines = powers(layout);
    let multiples = layout.slopes.iter().map(|slope| (slope.monomial, slope.factor as u32)).sorted().dedup();
    lines.extend(multiples.map(|(m, k)| format!("let m{m}_{k} = m{m}.scaled(T::Real::splat({k}.0));")));
    for (unknown, equation) in (0..layout.unknowns).cartesian_product(0..layout.equations) {
        let slopes = layout.slopes[span(layout.derivatives, equation * layout.unknowns + unknown)].iter();
        let terms =
            slopes.map(|s| format!(".plus_scaled(c[{}], m{}_{})", s.coefficient, s.monomial, s.factor));
        lines.extend(chained(format!("out[{}] = zero", unknown * layout.equations + equation), terms, ";"));
    }
    lines
}
