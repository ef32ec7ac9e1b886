//! Angles, as points (cos, sin) of a circle: one that occurs only in a sum with another, and one that only turns a
//! vector of the plane.

use itertools::{Itertools, iproduct};

use super::form::{Form, degree_in, mentions};
use crate::algebra::graph::Value;
use crate::problem::{Constrained, Kind};

fn circles<'f>(form: &'f Form) -> impl Iterator<Item = &'f Constrained> + Clone {
    form.groups.iter().filter(|group| group.kind != Kind::Projective && group.members.len() == 2)
}

/// The sum of the degrees of all terms.
fn weight(form: &Form) -> i32 {
    form.polynomials.iter().flat_map(|p| p.monomials()).map(|m| m.degree()).sum()
}

/// Takes the sum or the difference of two angles in the place of one, if that shortens the equations. The joints of an
/// arm with parallel axes are such.
pub(super) fn sums<'m>(form: &Form<'m>) -> Option<Form<'m>> {
    iproduct!(circles(form), circles(form), [false, true]).find_map(|(other, own, subtracts)| {
        let [outer, places] = [other, own].map(|group| form.places(&group.members));
        let mut terms = form.polynomials.iter().flat_map(|p| p.monomials());
        (outer != places && terms.all(|m| degree_in(m, &places) <= degree_in(m, &outer))).then_some(())?;
        let mut next = form.clone();
        let (a, b) = (next.nodes(&other.members), next.nodes(&own.members));
        let (cos, sin) = (a[0], a[1].negated_if(subtracts));
        let sum = [[cos, -sin], [sin, cos]].map(|row| next.graph.dot(&row, &b));
        let sum = next.introduce_group(Kind::Angle, &own.name, &sum)?;
        let values = [[cos, sin], [-sin, cos]].map(|row| next.graph.dot(&row, &sum));
        let story = format!("{}: angles that occur together are added", own.name);
        next.substituted(&form.paired(&places, &values), Some(story))
            .filter(|next| weight(next) < weight(form))
    })
}

/// Where two equations say that an angle turns one vector into another, those need only have the same length.
pub(super) fn lengths<'m>(form: &Form<'m>) -> Option<Form<'m>> {
    circles(form).find_map(|group| {
        let (places, mut next) = (form.places(&group.members), form.clone());
        let rows: [usize; 2] = form.polynomials.iter().positions(|p| mentions(p, &places)).collect_array()?;
        let mut terms = form.polynomials.iter().flat_map(|p| p.monomials());
        (terms.all(|m| degree_in(m, &places) <= 1) && !form.is_guarded(&places)).then_some(())?;
        let [first, second] = rows.map(|row| next.affine(&form.polynomials[row], &places));
        ([first[1], -first[0]] == second[..2] || [-first[1], first[0]] == second[..2]).then_some(())?;
        let (rest, graph) = ([first[2], second[2]], &mut next.graph);
        let (own, image) = (graph.dot(&first[..2], &first[..2]), graph.dot(&rest, &rest));
        next.equations[rows[0]] = graph.add(own, -image);
        next.equations.remove(rows[1]);
        next.suspects.push(own);
        let is_fixed = !graph.dependent(|input| input >= form.model.inputs)[own.node as usize];
        let factor = graph.reciprocal(-own)?;
        let values: [Value; 2] = [0, 1].map(|k| {
            let product = graph.dot(&[first[k], second[k]], &rest);
            graph.mul(product, factor)
        });
        let story =
            format!("{}: an angle turns one vector into another, so their lengths are equal", group.name);
        // In space, the square of the equation along the axis completes the lengths, which often lowers their degree.
        let (length, solved) = (next.equations[rows[0]], form.paired(&places, &values));
        let others = (0..next.equations.len()).filter(|&row| row != rows[0]).map(|row| next.equations[row]);
        let completed = [Value::ZERO].into_iter().chain(others).filter_map(|other| {
            let mut own = next.clone();
            own.equations[rows[0]] = own.graph.mul_add(other.negated_if(is_fixed), other, length);
            own.settled(&solved, Some(story.clone()))
        });
        completed.min_by_key(weight)
    })
}
