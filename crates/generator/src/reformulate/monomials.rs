//! Changes of variables by monomials: a product that always occurs together, the square of a positive unknown, and
//! the ratios of unknowns whose common scale is fixed apart from them. The last two solve symmetric copies once.

use itertools::Itertools;

use super::form::{Form, Poly, degree_in};
use super::minors;
use crate::algebra::Monomial;
use crate::algebra::graph::Value;
use crate::problem::Kind;

/// Changes the exponents of each term of the equations and of `nonzero`, and takes out the powers of the variables at
/// the places `cleared` that divide all terms. The exponents then belong to `point`.
fn remap(form: &mut Form, point: &[Value], cleared: &[usize], change: &dyn Fn(&mut Monomial)) -> Option<()> {
    let [equations, nonzero] = [form.equations.clone(), form.nonzero.clone()].map(|list| {
        let mut polynomials = form.graph.expand(&list, &form.inputs()[..point.len()])?;
        for polynomial in &mut polynomials {
            polynomial.terms.iter_mut().for_each(|term| change(&mut term.0));
            for &at in cleared {
                let lowest = polynomial.monomials().map(|m| m.0[at]).min().unwrap_or(0);
                polynomial.terms.iter_mut().for_each(|term| term.0.0[at] -= lowest);
            }
        }
        Some(polynomials.iter().map(|polynomial| form.graph.horner(polynomial, point)).collect_vec())
    });
    (form.equations, form.nonzero) = (equations?, nonzero?);
    form.nonzero.retain(|&value| form.graph.as_constant(value).is_none());
    Some(())
}

/// The one power of the variable at `factor` that comes with the one at `place`, which is linear, in the equations
/// that hold data.
fn companion(form: &Form, place: usize, factor: usize) -> Option<i32> {
    let holds_data = |p: &&Poly| p.terms.iter().any(|term| form.graph.as_constant(term.1).is_none());
    let own = form.polynomials.iter().filter(holds_data).flat_map(Poly::monomials).filter(|m| m.0[place] > 0);
    own.map(|m| (m.0[place] == 1).then_some(m.0[factor])).all_equal_value().ok()?
}

/// Makes products such as f·t, or the entries of K·E·K, the unknowns.
pub(super) fn products<'m>(form: &Form<'m>) -> Option<Form<'m>> {
    let points = form.groups.iter().filter(|group| group.kind == Kind::Projective);
    let sets = form
        .free()
        .into_iter()
        .map(|at| (vec![at], None))
        .chain(points.map(|g| (form.places(&g.members), Some(g))));
    sets.cartesian_product(form.free()).find_map(|((places, group), factor)| {
        let powers: Vec<i32> = places.iter().map(|&at| companion(form, at, factor)).collect::<Option<_>>()?;
        (!places.contains(&factor) && powers.iter().any(|&power| power > 0)).then_some(())?;
        let mut next = form.clone();
        let mut point = next.variable_nodes();
        let f = point[factor];
        let scales = powers.iter().map(|&power| next.graph.product(&vec![f; power as usize])).collect_vec();
        let products =
            places.iter().zip(&scales).map(|(&at, &scale)| next.graph.mul(point[at], scale)).collect_vec();
        let own = &form.variables[places[0]];
        let entries = match group {
            Some(group) => next.introduce_group(Kind::Projective, &group.name, &products)?,
            None => vec![next.introduce(&own.name, products[0], Some(format!("{}*", own.unit.clone()?)))?],
        };
        places.iter().zip(&entries).for_each(|(&at, &entry)| point[at] = entry);
        let change = |m: &mut Monomial| {
            m.0[factor] -= places.iter().zip(&powers).map(|(&at, power)| m.0[at] * power).sum::<i32>()
        };
        remap(&mut next, &point, &[factor], &change)?;
        next.suspects.push(f);
        if group.is_some() {
            next.corner = Some(next.variables[form.variables.len() + powers.iter().position_max()?].input);
        }
        let values: Vec<Value> = entries
            .iter()
            .zip(scales)
            .map(|(&entry, scale)| next.graph.div(entry, scale))
            .collect::<Option<_>>()?;
        let story =
            format!("{}: taken together with the factor {}", form.names(&places), form.names(&[factor]));
        next.settled(&form.paired(&places, &values), Some(story))
    })
}

/// The places of the variables that `require` says are positive.
fn positive(form: &Form) -> Vec<usize> {
    let mut own = form.clone();
    let nodes = own.variable_nodes();
    form.free().into_iter().filter(|&at| form.answers.conditions.contains(&nodes[at])).collect()
}

/// Takes the square of a positive variable of which only even powers occur, or with `is_inverted` one over it.
pub(super) fn square<'m>(form: &Form<'m>, is_inverted: bool) -> Option<Form<'m>> {
    positive(form).into_iter().find_map(|place| {
        let powers = form.polynomials.iter().flat_map(Poly::monomials).map(|m| m.0[place]).collect_vec();
        (powers.iter().all(|power| power % 2 == 0) && powers.iter().any(|&power| power > 0)).then_some(())?;
        let mut next = form.clone();
        let mut point = next.variable_nodes();
        let (own, variable) = (point[place], &form.variables[place]);
        let is_nonzero = form.nonzero.contains(&own) || form.suspects.contains(&own);
        next.nonzero.retain(|&value| value != own);
        (!next.is_guarded(&[place]) && (is_nonzero || !is_inverted)).then_some(())?;
        let square = next.graph.mul(own, own);
        let value = if is_inverted { next.graph.reciprocal(square)? } else { square };
        let w = next.introduce("w", value, variable.unit.as_ref().map(|unit| format!("{unit}²")))?;
        point[place] = w;
        let cleared = if is_nonzero { vec![place] } else { Vec::new() };
        remap(&mut next, &point, &cleared, &|m| m.0[place] /= if is_inverted { -2 } else { 2 })?;
        next.suspects.extend(is_nonzero.then_some(w));
        next.answers
            .conditions
            .iter_mut()
            .filter(|condition| **condition == own)
            .for_each(|condition| *condition = w);
        let root = next.graph.sqrt(w)?;
        let value = if is_inverted { next.graph.reciprocal(root)? } else { root };
        next.copies *= 2;
        let story = format!("{}: it is positive, and only its square occurs", variable.name);
        next.settled(&form.paired(&[place], &[value]), Some(story))
    })
}

/// Where every equation is a quadratic form in some variables plus terms without them, takes their ratios to a
/// positive one, and eliminates its square.
pub(super) fn ratios<'m>(form: &Form<'m>) -> Option<Form<'m>> {
    let last = *positive(form).last()?;
    let unit = &form.variables[last].unit;
    let places = form.free().into_iter().filter(|&at| form.variables[at].unit == *unit).collect_vec();
    let mut terms = form.polynomials.iter().flat_map(Poly::monomials);
    (places.len() > 1 && terms.all(|m| [0, 2].contains(&degree_in(m, &places))) && !form.is_guarded(&places))
        .then_some(())?;
    let mut next = form.clone();
    let (own, mut point) = (next.variable_nodes(), next.variable_nodes());
    for &at in places.iter().filter(|&&at| at != last) {
        let ratio = next.graph.div(own[at], own[last])?;
        point[at] = next.introduce(&form.variables[at].name, ratio, None)?;
    }
    let square = next.graph.mul(own[last], own[last]);
    point[last] = next.introduce("w", square, None)?;
    remap(&mut next, &point, &[], &|m| m.0[last] = degree_in(m, &places) / 2)?;
    for &at in &places {
        next.answers
            .conditions
            .iter_mut()
            .filter(|condition| **condition == own[at])
            .for_each(|condition| *condition = point[at]);
    }
    let scale = next.graph.sqrt(point[last])?;
    let values = places
        .iter()
        .map(|&at| if at == last { scale } else { next.graph.mul(point[at], scale) })
        .collect_vec();
    next.copies *= 2;
    let story = format!("{}: it is positive, and its ratios are found before its size", form.names(&places));
    let next = next.settled(&form.paired(&places, &values), Some(story))?;
    let mut last = minors::eliminate(&next, &[next.variables.len() - 1])?;
    last.story.pop();
    Some(last)
}
