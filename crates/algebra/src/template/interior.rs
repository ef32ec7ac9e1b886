//! Bases from among the columns of a given matrix, which need not be standard for any monomial order.
//!
//! Martyushev, Bhayani and Pajdla, "Automatic solver generator for systems of Laurent polynomial equations",
//! 2023. Modulo its rows, the columns span the quotient algebra and perhaps more. A set of columns on which there
//! is no more than the algebra has all its relations in the span of the rows. Any basis that lies in such a set,
//! together with its products with the action, has a template.

use std::cmp::Reverse;

use itertools::Itertools;
use rand::RngExt;

use super::layout::{Candidate, Layout};
use super::macaulay::MacaulayMatrix;
use super::monomials::{Id, MonomialTable};
use super::sparse_lu::SparseLu;
use crate::algebra::{Field, Fp, Modulus};
use crate::random::Rng;
use crate::sort::{Sort, Sorted};

/// The orders in which a basis is picked, for each action.
const ORDERS: usize = 3;

/// The first of `monomials` that are a basis, and the span of their normal forms.
fn first_basis(table: &mut MonomialTable, monomials: &[Id]) -> Option<(Vec<Id>, SparseLu)> {
    let (rank, mut lu, mut basis, mut work) = (table.algebra.rank, SparseLu::default(), Vec::new(), 0);
    for (seen, &id) in monomials.iter().enumerate() {
        if basis.len() == rank || basis.len() + monomials.len() - seen < rank {
            break;
        }
        if lu.insert(table.normal_form(id).to_vec(), &mut work).is_ok() {
            basis.push(id);
        }
    }
    table.work += work;
    (basis.len() == rank).then_some((basis, lu))
}

/// The columns that the rows write in the first basis among `order`, sorted by their ids.
fn reducible(table: &mut MonomialTable, macaulay: &MacaulayMatrix, order: &[Id]) -> Option<Vec<Id>> {
    let (basis, lu) = first_basis(table, order)?;
    // The form on the algebra that agrees on the basis with the Macaulay matrix's test of membership.
    let tests: Vec<Fp> = basis.iter().map(|&id| macaulay.test(id)).collect::<Option<_>>()?;
    let form = lu.form(&tests, table.algebra.quotient.len(), &mut table.work);
    table.work += order.len() * (16 + form.len() / 4);
    let agrees = |&id: &Id| macaulay.test(id) == Some(Modulus::STANDARD.dot(&form, table.normal_form(id)));
    Some(order.iter().copied().filter(agrees).ordered().collect())
}

/// Templates within `macaulay`. Roots at infinity spoil the highest columns, and roots that saturation discards the
/// lowest too; so the search spreads from the lowest, and from those that the most rows share.
pub(super) fn candidates(
    table: &mut MonomialTable,
    macaulay: &mut MacaulayMatrix,
    rng: &mut Rng,
) -> Vec<Candidate> {
    let supports = macaulay.rows.iter().flat_map(|&row| table.support(row).to_vec());
    let shared = supports.counts();
    let central = macaulay.columns.iter().copied().ordered_by_key(|id| Reverse(shared.get(id))).collect();
    let sets = [macaulay.columns.clone(), central].map(|order| reducible(table, macaulay, &order));
    let mut found = Vec::new();
    for (set, action) in sets.iter().flatten().dedup().cartesian_product(table.actions.clone()) {
        let stays = |&id: &Id| table.times(id, action).is_some_and(|next| set.binary_search(&next).is_ok());
        let mut permissible: Vec<Id> = set.iter().copied().filter(stays).collect();
        for _ in 0..ORDERS {
            let weights = (0..table.algebra.problem.unknowns).map(|_| rng.random_range(1..8)).collect_vec();
            permissible.order_by_cached_key(|&id| {
                let monomial = table.monomial(id);
                (monomial.0.iter().zip(&weights).map(|(a, w)| a * w).sum::<i32>(), monomial.clone())
            });
            table.work += 100 * permissible.len();
            let Some((basis, _)) = first_basis(table, &permissible) else { break };
            let Some(layout) = Layout::new(table, macaulay, action, basis, |_| 0) else { continue };
            if let Some(combination) = layout.express(table, macaulay, rng) {
                found.push(Candidate { layout, rows: macaulay.support(&combination) });
            }
        }
    }
    found
}
