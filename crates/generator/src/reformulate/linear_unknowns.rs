//! Unknowns that are linear, with coefficients in the parameters alone, as translations and depths are. The
//! combinations of the equations in which they cancel remain, and a linear solve brings them back.

use itertools::Itertools;

use super::form::{Form, Poly, degree_in, mentions};
use super::orthogonal::{nearest, null_space, transposed};
use crate::algebra::Monomial;
use crate::algebra::graph::Value;

/// The coefficient of the variable at `place`.
fn coefficient(polynomial: &Poly, place: usize) -> Option<Value> {
    polynomial.terms.iter().find(|(m, _)| m.0[place] == 1 && m.degree() == 1).map(|term| term.1)
}

fn linear_places(form: &Form) -> Vec<usize> {
    let is_linear = |&at: &usize| {
        let mut own = form.polynomials.iter().flat_map(Poly::monomials).filter(|m| m.0[at] > 0).peekable();
        own.peek().is_some() && own.all(|m| m.degree() == 1) && !form.is_guarded(&[at])
    };
    form.free().into_iter().filter(is_linear).collect()
}

fn story(form: &Form, places: &[usize]) -> String {
    format!("{}: linear, and eliminated", form.names(places))
}

/// Gaussian elimination, where a constant can be the pivot. In a `sparse` system a parameter can.
pub(super) fn by_pivots<'m>(form: &Form<'m>, is_sparse: bool) -> Option<Form<'m>> {
    let (mut next, n) = (form.clone(), form.variables.len());
    let (mut polynomials, mut solved) = (form.polynomials.clone(), Vec::new());
    for place in linear_places(form) {
        let pivots =
            polynomials.iter().enumerate().filter_map(|(row, p)| Some((row, coefficient(p, place)?)));
        let is_constant = |pivot: Value| next.graph.as_constant(pivot).is_some();
        let fill = |row: usize| if is_sparse { polynomials[row].terms.len() } else { 0 };
        let Some((row, pivot)) =
            pivots.filter(|pair| is_sparse || is_constant(pair.1)).min_by_key(|pair| fill(pair.0))
        else {
            continue;
        };
        let (equation, inverse) = (polynomials.remove(row), next.graph.reciprocal(pivot)?);
        for other in &mut polynomials {
            if let Some(own) = coefficient(other, place) {
                let factor = next.graph.mul(own, -inverse);
                *other = next.graph.plus_multiple(other, (factor, &Monomial::one(n)), &equation);
            }
        }
        let rest = next.affine(&equation, &[place])[1];
        solved.push((place, next.graph.mul(rest, -inverse)));
    }
    let places = solved.iter().map(|pair| pair.0).collect_vec();
    let mut pairs: Vec<(usize, Value)> = Vec::new();
    for &(place, value) in solved.iter().rev() {
        pairs.push((form.variables[place].input, next.graph.substitute(&[value], &pairs)?[0]));
    }
    next.equations = polynomials.iter().map(|polynomial| next.node_of(polynomial)).collect();
    (!places.is_empty()).then(|| next.settled(&pairs, Some(story(form, &places))))?
}

/// Projects the equations that hold one connected set of such unknowns onto the left null space of their coefficients.
pub(super) fn by_projection<'m>(form: &Form<'m>) -> Option<Form<'m>> {
    let linear = linear_places(form);
    let mut places = vec![*linear.first()?];
    let is_linked = |places: &[usize], at: usize| {
        !places.contains(&at) && form.polynomials.iter().any(|p| mentions(p, places) && mentions(p, &[at]))
    };
    while let Some(&at) = linear.iter().find(|&&at| is_linked(&places, at)) {
        places.push(at);
    }
    let mut next = form.clone();
    let (own, others): (Vec<_>, Vec<_>) = form
        .polynomials
        .iter()
        .zip(&form.equations)
        .partition(|(p, _)| p.monomials().any(|m| degree_in(m, &places) > 0));
    let rows = own.iter().map(|(polynomial, _)| next.affine(polynomial, &places)).collect_vec();
    let mut columns = transposed(&rows);
    let (rest, graph) = (columns.pop()?, &mut next.graph);
    let combinations = null_space(graph, &columns, rest.len(), None)?;
    let projected = combinations.iter().map(|weights| graph.dot(weights, &rest));
    next.equations = others.into_iter().map(|pair| *pair.1).chain(projected).collect();
    let values = nearest(graph, &columns, rest.iter().map(|&entry| -entry).collect())?;
    let mut next = next.settled(&form.paired(&places, &values), Some(story(form, &places)))?;
    next.renew(&[], true)?;
    Some(next)
}
