//! What follows every move: equations lose the factors that cannot vanish, are reduced by the equations of the kinds
//! and by each other where that shortens them, and are dropped if they depend on others.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::form::{Form, Poly, mentions};
use crate::algebra::echelon::Echelon;
use crate::algebra::graph::{Graph, Value};
use crate::algebra::{Fp, Monomial};
use crate::problem::Kind;

fn size(polynomial: &Poly) -> (i32, usize) {
    (polynomial.degree(), polynomial.terms.len())
}

fn remainder(graph: &mut Graph, polynomial: &Poly, divisors: &[Poly]) -> Option<Poly> {
    let mut left = polynomial.clone();
    while let Some(divisor) = divisors.iter().find(|d| left.monomials().any(|m| d.terms[0].0.divides(m))) {
        [_, left] = graph.divide(&left, divisor)?;
    }
    Some(left)
}

/// The equations of a group's kind, reduced so that their leading monomials differ.
fn rules(form: &mut Form, group: usize) -> Option<Vec<Poly>> {
    let entries = form.nodes(&form.groups[group].members.clone());
    let relations = form.groups[group].kind.relations(&mut form.graph, &entries);
    let mut rules = Vec::new();
    for relation in form.expand(&relations)? {
        rules.extend(Some(remainder(&mut form.graph, &relation, &rules)?).filter(|rule| !rule.is_zero()));
    }
    Some(rules)
}

/// `polynomial` less the multiple of `other` that has its leading term, if that multiple is a constant one.
fn difference(graph: &mut Graph, polynomial: &Poly, other: &Poly) -> Option<Poly> {
    let ((lead, own), (other_lead, pivot)) = (polynomial.terms.first()?, other.terms.first()?);
    let is_constant = |value: &Value| graph.as_constant(*value).is_some();
    (lead == other_lead && polynomial.degree() > 1).then_some(())?;
    (own.node == pivot.node || is_constant(own) && is_constant(pivot)).then_some(())?;
    let factor = graph.div(*own, *pivot)?;
    Some(graph.plus_multiple(polynomial, (-factor, &Monomial::one(lead.0.len())), other))
}

/// Which polynomials are independent of those before them.
pub(super) fn independent(form: &Form, polynomials: &[Poly]) -> Option<Vec<bool>> {
    let columns =
        polynomials.iter().flat_map(Poly::monomials).collect::<BTreeSet<_>>().into_iter().collect_vec();
    let coefficients = polynomials.iter().flat_map(|p| &p.terms).map(|term| term.1).collect_vec();
    let (mut samples, mut span) = (form.sampled(&coefficients)?.into_iter(), Echelon::new(columns.len()));
    let is_new = |polynomial: &Poly| {
        let mut row = vec![Fp::ZERO; columns.len()];
        for monomial in polynomial.monomials() {
            row[columns.binary_search(&monomial).ok()?] = samples.next()?;
        }
        Some(span.insert(row).is_some())
    };
    polynomials.iter().map(is_new).collect()
}

pub(super) fn tidy(form: &mut Form) -> Option<()> {
    let mut polynomials = form.polynomials.clone();
    for group in 0..form.groups.len() {
        let places = form.places(&form.groups[group].members);
        let is_quadratic = |p: &Poly| p.monomials().any(|m| super::form::degree_in(m, &places) > 1);
        if form.groups[group].kind == Kind::Projective || !polynomials.iter().any(is_quadratic) {
            continue;
        }
        let rules = rules(form, group)?;
        for polynomial in polynomials.iter_mut().filter(|p| mentions(p, &places)) {
            let reduced = remainder(&mut form.graph, polynomial, &rules)?;
            let node = form.node_of(&reduced);
            let reduced = form.expand(&[node])?.pop()?;
            if size(&reduced) < size(polynomial) {
                *polynomial = reduced;
            }
        }
    }
    let factors = form.expand(&[&form.nonzero[..], &form.suspects].concat())?;
    let is_monic = |f: &&Poly| f.degree() > 0 && form.graph.as_constant(f.terms[0].1).is_some();
    for factor in factors.iter().filter(is_monic).collect_vec() {
        for polynomial in &mut polynomials {
            while polynomial.degree() > factor.degree()
                && let [quotient, left] = form.graph.divide(polynomial, factor)?
                && left.is_zero()
            {
                *polynomial = quotient;
            }
        }
    }
    for [earlier, later] in (0..polynomials.len()).array_combinations() {
        let shorter = difference(&mut form.graph, &polynomials[later], &polynomials[earlier]);
        // Unless a square has gone, a difference must lower the degree, and must not hide what a rotation carries.
        let has_square =
            polynomials[later].monomials().next().is_some_and(|lead| lead.0.iter().any(|&power| power > 1));
        let bar = (polynomials[later].degree(), if has_square { polynomials[later].terms.len() } else { 0 });
        if let Some(shorter) =
            shorter.filter(|shorter| size(shorter) < bar && (has_square || form.rotations().is_empty()))
        {
            polynomials[later] = shorter;
        }
    }
    let (kept, before) = (independent(form, &polynomials)?, std::mem::take(&mut form.polynomials));
    let written = std::mem::take(&mut form.equations);
    for (at, polynomial) in polynomials.into_iter().enumerate().filter(|(at, _)| kept[*at]) {
        let node = if polynomial == before[at] { written[at] } else { form.node_of(&polynomial) };
        form.equations.push(node);
        form.polynomials.push(polynomial);
    }
    Some(())
}
