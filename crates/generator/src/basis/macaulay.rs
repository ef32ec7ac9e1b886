//! Macaulay's resultant matrix and its modification.
//!
//! Kukelova, Bujnak and Pajdla, "Polynomial Eigenvalue Solutions to Minimal Problems in Computer Vision",
//! 2012, section 2.2.

use std::cmp::Reverse;

use itertools::Itertools;

use super::{Hidden, Origin, Selection};
use crate::problem::System;
use crate::sort::{Sort, Sorted};

/// How far the degree is raised, to expand the ideal, for when Macaulay's degree does not suffice.
const EXPANSIONS: i32 = 2;

/// The bases of at most `most` monomials, the smallest eigenproblem first.
///
/// The standard construction gives each monomial of degree d = Σ(dᵢ − 1) + 1 to one equation. The modified one
/// takes every multiple of every equation up to that degree. With more equations than unknowns a lower
/// degree may do, and so each degree from the equations' own is offered.
pub(crate) fn macaulay(system: &System, modified: bool, most: usize) -> Vec<Selection> {
    let n = system.unknowns().len();
    let mut selections = Vec::new();
    for hidden in Hidden::choices(system).filter(|hidden| hidden.supports.len() >= n) {
        let degrees: Vec<i32> =
            hidden.supports.iter().map(|s| s.iter().map(|a| a.iter().sum()).max().unwrap_or(0)).collect();
        let leading =
            (0..degrees.len()).ordered_by_key(|&i| Reverse(degrees[i])).take(n).ordered().collect_vec();
        let own = degrees.iter().copied().max().unwrap_or(0);
        let classical = own.max(leading.iter().map(|&i| degrees[i] - 1).sum::<i32>() + 1);
        let lowest = if degrees.len() > n { own } else { classical };
        for degree in lowest..=classical + if modified { EXPANSIONS } else { 0 } {
            let Some(all) = up_to_degree(n - 1, degree, most) else { break };
            // Equation k of the leading ones takes the multiples that no earlier one's pure power divides.
            let taken = |equation: usize, shift: &[i32]| {
                let earlier = leading.iter().position(|&i| i == equation).filter(|_| !modified).unwrap_or(0);
                (0..earlier).all(|k| shift[k] < degrees[leading[k]])
            };
            let multipliers: Vec<Vec<Vec<i32>>> = (0..degrees.len())
                .map(|i| {
                    all.iter()
                        .filter(|t| t.iter().sum::<i32>() + degrees[i] <= degree && taken(i, t))
                        .cloned()
                        .collect()
                })
                .collect();
            let used = hidden
                .supports
                .iter()
                .zip(&multipliers)
                .flat_map(|(support, shifts)| support.iter().cartesian_product(shifts));
            let monomials = used
                .map(|(a, t)| a.iter().zip(t).map(|(a, t)| a + t).collect_vec())
                .ordered()
                .dedup()
                .collect_vec();
            if multipliers.iter().flatten().count() >= monomials.len() {
                // The basis is every monomial of the degree, although a sparse system leaves some unused.
                selections.push(hidden.select(Origin::Degree { degree, modified }, all, multipliers));
            }
        }
    }
    selections.order_by_key(Selection::rank);
    selections
}

/// All exponents of at most this total degree in lexicographic order, unless there are more than `most`.
fn up_to_degree(variables: usize, degree: i32, most: usize) -> Option<Vec<Vec<i32>>> {
    (0..variables).try_fold(vec![Vec::new()], |shorter: Vec<Vec<i32>>, _| {
        let longer = shorter
            .iter()
            .flat_map(|a| (0..=degree - a.iter().sum::<i32>()).map(move |e| [&a[..], &[e]].concat()));
        Some(longer.take(most + 1).collect_vec()).filter(|all| all.len() <= most)
    })
}
