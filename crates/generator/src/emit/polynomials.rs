//! The sums of `kernel::polish::Tabled` as Rust statements, which run several times faster than its tables.

use itertools::Itertools;

use crate::kernel::layout::{Layout, span};
use crate::sort::Sorted;

const TERMS_PER_LINE: usize = 3;
/// So many sums advance together. They fit in sixteen registers, and often share the monomial of a step.
const ABREAST: usize = 10;

/// Statements that start each sum at `zero`, apply its method calls in turn, and store `wrap` of it at its place.
fn summed(
    sums: impl Iterator<Item = (usize, Vec<String>)>,
    zero: &str,
    wrap: fn(String) -> String,
) -> Vec<String> {
    let mut lines = Vec::new();
    for group in sums.collect_vec().chunks(ABREAST) {
        let longest = group.iter().map(|(_, calls)| calls.len()).max().unwrap_or(0);
        let steps = (0..longest).cartesian_product(group.iter().enumerate());
        let steps =
            steps.filter_map(|(k, (i, (_, calls)))| Some(format!("a[{i}] = a[{i}].{};", calls.get(k)?)));
        let stores =
            group.iter().enumerate().map(|(i, (at, _))| format!("out[{at}] = {};", wrap(format!("a[{i}]"))));
        lines.push(format!("let {}a = [{zero}; {}];", if longest > 0 { "mut " } else { "" }, group.len()));
        lines.extend(steps.chain(stores).chunks(TERMS_PER_LINE).into_iter().map(|mut line| line.join(" ")));
    }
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
    let terms =
        |polynomial: usize| span(layout.polynomials, polynomial).map(|term| (term, layout.terms[term]));
    let value = |p: usize| (p, terms(p).map(|(term, m)| format!("plus_scaled(c[{term}], m{m})")).collect());
    lines.extend(summed((0..count).map(value), "zero", |sum| sum));
    lines.push("// Loading the coefficients again is cheaper than keeping them.".into());
    lines.push("let c = &std::hint::black_box(c)[..LAYOUT.terms.len()];".into());
    lines
        .extend(monomials(layout).map(|(m, [lower, i])| format!("let s{m} = s{lower} * magnitude(x[{i}]);")));
    let size = |p: usize| {
        (count + p, terms(p).map(|(term, m)| format!("plus_mul(c[{term}].abs(), s{m})")).collect())
    };
    lines.extend(summed((0..count).map(size), "T::Real::zero()", |sum| format!("T::lift({sum})")));
    lines
}

/// Writes the Jacobian to `out`, by columns.
pub(super) fn jacobian(layout: &Layout) -> Vec<String> {
    let mut lines = powers(layout);
    let multiples = layout.slopes.iter().map(|slope| (slope.monomial, slope.factor as u32)).ordered().dedup();
    lines.extend(multiples.map(|(m, k)| format!("let m{m}_{k} = m{m}.scaled(T::Real::splat({k}.0));")));
    let entries = (0..layout.unknowns).cartesian_product(0..layout.equations).map(|(unknown, equation)| {
        let slopes = layout.slopes[span(layout.derivatives, equation * layout.unknowns + unknown)].iter();
        slopes.map(|s| format!("plus_scaled(c[{}], m{}_{})", s.coefficient, s.monomial, s.factor)).collect()
    });
    lines.extend(summed(entries.enumerate(), "zero", |sum| sum));
    lines
}
