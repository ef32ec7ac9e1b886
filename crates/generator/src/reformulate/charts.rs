//! Rational charts for rotations, angles and directions. Each is turned by a fixed amount of no significance, so that
//! no natural value, such as the identity or a half turn, lies at its edge.

use std::array::from_fn;

use itertools::Itertools;

use super::form::{Form, Poly, degree_in};
use super::orthogonal::scaled;
use crate::algebra::Monomial;
use crate::algebra::graph::{Graph, Value};
use crate::algebra::vectors::{Matrix, Vector};
use crate::problem::Kind;

/// The quaternion of a chart's centre. No sum of its entries with signs is small, so it is far from orthogonal to the
/// quaternions of the rotations that map the axes to each other.
const CENTRE: [i64; 4] = [83, 41, -19, 11];
/// The tangent of half the angle at the centre of an angle's chart. The edge is at about −147°.
const CENTRE_TANGENT: [i64; 2] = [5, 17];

/// The rotation with the Cayley parameters `v`: its numerator, and its denominator 1 + v·v.
pub(super) fn cayley(graph: &mut Graph, v: &Vector) -> (Matrix, Value) {
    let (square, twice) = (graph.dot(v, v), v.map(|entry| graph.add(entry, entry)));
    let diagonal = graph.add(Value::ONE, -square);
    let skew = [diagonal, -twice[2], twice[1], twice[2], diagonal, -twice[0], -twice[1], twice[0], diagonal];
    (from_fn(|at| graph.mul_add(twice[at / 3], v[at % 3], skew[at])), graph.add(Value::ONE, square))
}

pub(super) fn over(graph: &mut Graph, (above, below): (Matrix, Value)) -> Option<Matrix> {
    let factor = graph.reciprocal(below)?;
    Some(above.map(|entry| graph.mul(entry, factor)))
}

/// The rotation at the centre of a chart.
pub(super) fn centre(graph: &mut Graph) -> Option<Matrix> {
    let v = from_fn(|i| graph.ratio(CENTRE[i + 1], CENTRE[0]));
    let parts = cayley(graph, &v);
    over(graph, parts)
}

/// Puts `above` / `below` in the place of the variables at `places` in the equations, and clears the denominators.
pub(super) fn clear(form: &mut Form, places: &[usize], above: &[Value], below: Value) -> Option<()> {
    let mut point = form.variable_nodes();
    places.iter().zip(above).for_each(|(&at, &value)| point[at] = value);
    point.push(below);
    let [equations, nonzero] = [form.equations.clone(), form.nonzero.clone()].map(|list| {
        let cleared = |(polynomial, own): (Poly, Value)| {
            let degree = polynomial.monomials().map(|m| degree_in(m, places)).max().unwrap_or(0);
            let padded = |m: &Monomial| Monomial([&m.0[..], &[degree - degree_in(m, places)]].concat());
            let terms = polynomial.terms.iter().map(|(m, c)| (padded(m), *c)).collect();
            (degree > 0).then_some(Poly { terms }).ok_or(own)
        };
        let polynomials = form.expand(&list)?.into_iter().zip(list).map(cleared).collect_vec();
        Some(
            polynomials
                .into_iter()
                .map(|p| p.map_or_else(|own| own, |p| form.graph.horner(&p, &point)))
                .collect(),
        )
    });
    (form.equations, form.nonzero) = (equations?, nonzero?);
    form.suspects.push(below);
    Some(())
}

/// Writes the rotation at `places` as another times the centre of the chart, and returns the places of that other.
pub(super) fn turned<'m>(
    form: &Form<'m>,
    group: usize,
    places: &[usize; 9],
) -> Option<(Form<'m>, [usize; 9])> {
    let mut next = form.clone();
    let (rotation, centre) = (next.matrix(places), centre(&mut next.graph)?);
    let relative = next.times_transpose(&rotation, &centre);
    let entries = next.introduce_group(Kind::Rotation, &form.groups[group].name, &relative)?;
    let product = next.graph.compose(&from_fn(|at| entries[at]), &centre);
    let mut next = next.substituted(&form.paired(places, &product), None)?;
    next.renew(&[], true)?;
    let first = next.variables.len() - 9;
    Some((next, from_fn(|at| first + at)))
}

/// Cayley's chart for the first rotation.
pub(super) fn rotation<'m>(form: &Form<'m>) -> Option<Form<'m>> {
    let (group, places) = *form.rotations().first()?;
    let (mut next, places) = turned(form, group, &places)?;
    let own = next.matrix(&places);
    let below = next.graph.dot(&[Value::ONE, own[0], own[4], own[8]], &[Value::ONE; 4]);
    let mut v = [Value::ZERO; 3];
    for (i, (a, b)) in [(7, 5), (2, 6), (3, 1)].into_iter().enumerate() {
        let above = next.graph.add(own[a], -own[b]);
        let value = next.graph.div(above, below)?;
        v[i] = next.introduce("q", value, None)?;
    }
    let (above, below) = cayley(&mut next.graph, &v);
    clear(&mut next, &places, &above, below)?;
    let values = over(&mut next.graph, (above, below))?;
    let solved = next.paired(&places, &values);
    next.settled(&solved, Some(format!("{}: in a Cayley chart", form.groups[group].name)))
}

fn half_angle<'m>(form: &Form<'m>, group: usize) -> Option<Form<'m>> {
    let (mut next, members) = (form.clone(), &form.groups[group].members);
    let (own, [y, x]) = (next.nodes(members), CENTRE_TANGENT);
    let graph = &mut next.graph;
    let [cos, sin] = [x * x - y * y, 2 * x * y].map(|above| graph.ratio(above, x * x + y * y));
    let (above, below) =
        (graph.dot(&[-sin, cos], &own), graph.dot(&[cos, sin, Value::ONE], &[own[0], own[1], Value::ONE]));
    let tangent = graph.div(above, below)?;
    let q = next.introduce("q", tangent, None)?;
    let graph = &mut next.graph;
    let plain = [graph.mul_add(-q, q, Value::ONE), graph.add(q, q)];
    let (above, below) =
        ([[cos, -sin], [sin, cos]].map(|row| graph.dot(&row, &plain)), graph.mul_add(q, q, Value::ONE));
    let factor = graph.reciprocal(below)?;
    let (values, places) = (scaled(graph, factor, &above), form.places(members));
    clear(&mut next, &places, &above, below)?;
    let story = format!("{}: by the tangent of the half angle", form.groups[group].name);
    next.settled(&form.paired(&places, &values), Some(story))
}

/// The tangent of the half angle, for every point on a circle.
pub(super) fn angles<'m>(form: &Form<'m>) -> Option<Form<'m>> {
    let circle =
        |form: &Form| form.groups.iter().position(|g| g.kind != Kind::Projective && g.members.len() == 2);
    let mut next = half_angle(form, circle(form)?)?;
    while let Some(group) = circle(&next) {
        next = half_angle(&next, group)?;
    }
    Some(next)
}

/// A unit vector whose length no equation feels is a projective point and a sign.
pub(super) fn direction<'m>(form: &Form<'m>) -> Option<Form<'m>> {
    form.groups.iter().filter(|group| group.kind == Kind::Unit).find_map(|group| {
        let places = form.places(&group.members);
        let is_homogeneous = |p: &Poly| p.monomials().map(|m| degree_in(m, &places)).all_equal();
        (form.polynomials.iter().all(is_homogeneous) && !form.is_guarded(&places)).then_some(())?;
        let mut next = form.clone();
        let own = next.nodes(&group.members);
        let entries = next.introduce_group(Kind::Projective, &group.name, &own)?;
        next.equations = next.graph.substitute(&form.equations, &form.paired(&places, &entries))?;
        let (sign, factor) = (next.sign(), next.graph.inverse_norm(&entries)?);
        let unit = scaled(&mut next.graph, factor, &entries);
        let values = scaled(&mut next.graph, sign, &unit);
        next.settled(&form.paired(&places, &values), None)
    })
}
