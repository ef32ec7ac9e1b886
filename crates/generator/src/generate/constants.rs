//! Elimination, once and for all, with the rows of a template whose entries are constants.
//!
//! Such a row gives one of the eliminated monomials as a fixed combination of others. Putting that into the other
//! rows leaves the Schur complement, which is smaller by one row and one column.

use std::collections::{BTreeMap, BTreeSet};

use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::algebra::Monomial;
use crate::plan::Scheme;
use crate::problem::System;

/// A pivot is refused if it is this much smaller than another entry of its row, which would magnify rounding.
const GROWTH: i32 = 16;

type Row = BTreeMap<Monomial, BigRational>;

/// Replaces `monomial` in `row` by what it equals.
fn substitute(row: &mut Row, monomial: &Monomial, equal: &Row) {
    let Some(factor) = row.remove(monomial) else { return };
    for (other, weight) in equal {
        *row.entry(other.clone()).or_default() += &factor * weight;
    }
    row.retain(|_, weight| !weight.is_zero());
}

/// The scheme without those constant rows that have a pivot among its eliminated columns.
pub(super) fn eliminate(mut scheme: Scheme, system: &System) -> Scheme {
    let columns: BTreeSet<Monomial> = scheme.monomials().collect();
    let mut open: BTreeSet<Monomial> = scheme.eliminated.iter().cloned().collect();
    let mut solved: Vec<(Monomial, Row)> = Vec::new();
    scheme.rows.retain(|(equation, multiplier)| {
        let terms = system.equations[*equation].terms.iter();
        let terms = terms.map(|(monomial, c)| Some((monomial * multiplier, system.graph.as_constant(c.re)?)));
        let Some(mut row) = terms.collect::<Option<Row>>() else { return true };
        row.retain(|monomial, _| columns.contains(monomial));
        solved.iter().for_each(|(monomial, equal)| substitute(&mut row, monomial, equal));
        let best = row.iter().filter(|(monomial, _)| open.contains(monomial)).max_by_key(|(_, c)| c.abs());
        let Some((monomial, pivot)) = best.map(|(monomial, c)| (monomial.clone(), c.clone())) else {
            return true;
        };
        row.remove(&monomial);
        row.values_mut().for_each(|weight| *weight /= -&pivot);
        if row.values().any(|weight| weight.abs() > BigRational::from_integer(GROWTH.into())) {
            return true;
        }
        solved.iter_mut().for_each(|(_, equal)| substitute(equal, &monomial, &row));
        open.remove(&monomial);
        solved.push((monomial, row));
        false
    });
    scheme.eliminated.retain(|monomial| open.contains(monomial));
    let form =
        |row: Row| row.into_iter().map(|(m, weight)| (weight.to_f64().unwrap_or(f64::NAN), m)).collect();
    scheme.substitutions = solved.into_iter().map(|(monomial, row)| (monomial, form(row))).collect();
    scheme
}
