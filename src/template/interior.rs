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
use super::lexicon::{Id, Lexicon};
use super::pool::Pool;
use super::span::Span;
use crate::algebra::{Field, Fp, Modulus};
use crate::random::Rng;

/// The orders in which a basis is picked, for each action.
const ORDERS: usize = 3;

/// The first of `monomials` that are a basis, and the span of their normal forms.
fn first_basis(lexicon: &mut Lexicon, monomials: &[Id]) -> Option<(Vec<Id>, Span)> {
    let (rank, mut span, mut basis, mut work) = (lexicon.algebra.rank, Span::default(), Vec::new(), 0);
    for (seen, &id) in monomials.iter().enumerate() {
        if basis.len() == rank || basis.len() + monomials.len() - seen < rank {
            break;
        }
        if span.insert(lexicon.normal_form(id).to_vec(), &mut work).is_ok() {
            basis.push(id);
        }
    }
    lexicon.work += work;
    (basis.len() == rank).then_some((basis, span))
}

/// The columns that the rows write in the first basis among `order`, sorted by their ids.
fn reducible(lexicon: &mut Lexicon, pool: &Pool, order: &[Id]) -> Option<Vec<Id>> {
    let (basis, span) = first_basis(lexicon, order)?;
    // The form on the algebra that agrees on the basis with the pool's test of membership.
    let tests: Vec<Fp> = basis.iter().map(|&id| pool.test(id)).collect::<Option<_>>()?;
    let form = span.form(&tests, lexicon.algebra.quotient.len(), &mut lexicon.work);
    lexicon.work += order.len() * (16 + form.len() / 4);
    let agrees = |&id: &Id| pool.test(id) == Some(Modulus::STANDARD.dot(&form, lexicon.normal_form(id)));
    Some(order.iter().copied().filter(agrees).sorted().collect())
}

/// Templates within `pool`. Roots at infinity spoil the highest columns, and roots that saturation discards the
/// lowest too; so the search spreads from the lowest, and from those that the most rows share.
pub(super) fn candidates(lexicon: &mut Lexicon, pool: &mut Pool, rng: &mut Rng) -> Vec<Candidate> {
    let supports = pool.rows.iter().flat_map(|&row| lexicon.support(row).to_vec());
    let shared = supports.counts();
    let central = pool.columns.iter().copied().sorted_by_key(|id| Reverse(shared.get(id))).collect();
    let sets = [pool.columns.clone(), central].map(|order| reducible(lexicon, pool, &order));
    let mut found = Vec::new();
    for (set, action) in sets.iter().flatten().dedup().cartesian_product(lexicon.actions.clone()) {
        let stays = |&id: &Id| lexicon.times(id, action).is_some_and(|next| set.binary_search(&next).is_ok());
        let mut permissible: Vec<Id> = set.iter().copied().filter(stays).collect();
        for _ in 0..ORDERS {
            let weights = (0..lexicon.algebra.problem.unknowns).map(|_| rng.random_range(1..8)).collect_vec();
            permissible.sort_by_cached_key(|&id| {
                let monomial = lexicon.monomial(id);
                (monomial.0.iter().zip(&weights).map(|(a, w)| a * w).sum::<i32>(), monomial.clone())
            });
            lexicon.work += 100 * permissible.len();
            let Some((basis, _)) = first_basis(lexicon, &permissible) else { break };
            let Some(layout) = Layout::new(lexicon, pool, action, basis, |_| 0) else { continue };
            if let Some(combination) = layout.express(lexicon, pool, rng) {
                found.push(Candidate { layout, rows: pool.support(&combination) });
            }
        }
    }
    found
}
