//! Unknowns that are linear, with coefficients in other unknowns. They exist where the matrix of their equations
//! loses rank, so its maximal minors remain, and its null vector brings them back.

use itertools::Itertools;

use super::form::{Form, Poly, degree_in, mentions};
use super::orthogonal::{cofactors, determinant, nearest, scaled, transposed};
use crate::algebra::graph::Value;
use crate::problem::Kind;

/// Larger minors, or more of them, make a harder system than the one they replace.
const LARGEST: usize = 4;
const MOST: usize = 20;

fn is_linear(form: &Form, places: &[usize]) -> bool {
    form.polynomials.iter().flat_map(Poly::monomials).all(|m| degree_in(m, places) <= 1)
        && !form.is_guarded(places)
}

fn rows_with(form: &Form, places: &[usize]) -> Vec<usize> {
    form.polynomials.iter().positions(|polynomial| mentions(polynomial, places)).collect()
}

/// Replaces the equations that hold the variables at `places` by minors. Returns their matrix, which has a last
/// column of constant terms unless they are `homogeneous`.
fn take_minors(form: &mut Form, places: &[usize], is_homogeneous: bool) -> Option<Vec<Vec<Value>>> {
    let (rows, side) = (rows_with(form, places), places.len() + usize::from(!is_homogeneous));
    let row = |&row: &usize| form.affine(&form.polynomials[row].clone(), places)[..side].to_vec();
    let matrix = rows.iter().map(row).collect_vec();
    let choices = matrix.iter().cloned().combinations(side).take(MOST + 1).collect_vec();
    (side <= LARGEST && (1..=MOST).contains(&choices.len())).then_some(())?;
    rows.iter().rev().for_each(|&row| _ = form.equations.remove(row));
    let minors = choices.iter().map(|square| determinant(&mut form.graph, square)).collect_vec();
    form.equations.extend(minors);
    Some(matrix)
}

pub(super) fn eliminate<'m>(form: &Form<'m>, places: &[usize]) -> Option<Form<'m>> {
    let mut next = form.clone();
    let matrix = take_minors(&mut next, places, false)?;
    let mut columns = transposed(&matrix);
    let (target, graph) = (columns.pop()?.into_iter().map(|entry| -entry).collect_vec(), &mut next.graph);
    if matrix.len() > places.len() + 1 || places.len() == 1 {
        let square = matrix[..places.len()].iter().map(|row| row[..places.len()].to_vec()).collect_vec();
        next.suspects.push(determinant(graph, &square));
    }
    let values = if places.len() <= 2 {
        // By Cramer's rule on the normal equations. Their determinant is positive, so a condition can do without it.
        let mut normal = Vec::new();
        for column in &columns {
            normal.push(columns.iter().chain([&target]).map(|other| graph.dot(column, other)).collect_vec());
        }
        let mut above = cofactors(graph, &normal);
        let below = above.pop()?;
        for (&place, &numerator) in places.iter().zip(&above) {
            let own = graph.input(form.variables[place].input);
            for condition in next.answers.conditions.iter_mut().filter(|condition| condition.node == own.node)
            {
                *condition = numerator.negated_if(!condition.negated);
            }
        }
        let factor = graph.reciprocal(-below)?;
        scaled(graph, factor, &above)
    } else {
        nearest(graph, &columns, target)?
    };
    let story = format!("{}: linear, and eliminated by minors", form.names(places));
    next.settled(&form.paired(places, &values), Some(story))
}

/// Eliminates k variables that occur in only k + 1 equations, as the two depths of a point in two views do.
pub(super) fn local<'m>(form: &Form<'m>) -> Option<Form<'m>> {
    let linear = form.free().into_iter().filter(|&at| is_linear(form, &[at])).collect_vec();
    linear.iter().find_map(|&first| {
        let rows = rows_with(form, &[first]);
        let is_inside = |&at: &usize| rows_with(form, &[at]).iter().all(|row| rows.contains(row));
        let places = linear.iter().copied().filter(is_inside).collect_vec();
        let mut terms = form.polynomials.iter().flat_map(Poly::monomials);
        let is_mixed = terms.any(|m| degree_in(m, &places) == 1 && m.degree() > 1);
        let is_local = rows.len() == places.len() + 1 && rows.len() < form.polynomials.len();
        (places.len() > 1 && is_mixed && is_local && is_linear(form, &places))
            .then(|| eliminate(form, &places))?
    })
}

/// Eliminates as many variables as are linear together.
pub(super) fn global<'m>(form: &Form<'m>) -> Option<Form<'m>> {
    let mut places = Vec::new();
    for at in form.free().into_iter().rev() {
        if is_linear(form, &[&places[..], &[at]].concat()) && !rows_with(form, &[at]).is_empty() {
            places.insert(0, at);
        }
    }
    (!places.is_empty() && places.len() < form.variables.len()).then(|| eliminate(form, &places))?
}

/// Eliminates a projective point in which every equation that holds it is linear.
pub(super) fn homogeneous<'m>(form: &Form<'m>) -> Option<Form<'m>> {
    form.groups.iter().filter(|group| group.kind == Kind::Projective).find_map(|group| {
        let (places, mut next) = (form.places(&group.members), form.clone());
        (is_linear(form, &places) && places.len() < form.variables.len()).then_some(())?;
        let matrix = take_minors(&mut next, &places, true)?;
        // Of the null vectors that the rows give, the longest has the most digits.
        let (graph, mut best) = (&mut next.graph, None::<(Vec<Value>, Value)>);
        for rows in matrix.iter().take(places.len()).cloned().combinations(places.len() - 1) {
            let own = cofactors(graph, &rows);
            let length = graph.dot(&own, &own);
            let (other, longest) = best.unwrap_or((own.clone(), length));
            let excess = graph.add(length, -longest);
            let chosen =
                own.iter().zip(other).map(|(&own, other)| graph.select(excess, own, other)).collect();
            best = Some((chosen, graph.select(excess, length, longest)));
        }
        let story = format!("{}: linear, and eliminated by minors", group.name);
        next.settled(&form.paired(&places, &best?.0), Some(story))
    })
}
