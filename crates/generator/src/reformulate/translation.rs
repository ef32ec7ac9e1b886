//! A vector c that occurs only as R·c, as a camera's centre does. The product becomes the unknown, and is linear.

use std::array::from_fn;

use itertools::Itertools;

use super::form::{Form, Poly, degree_in};
use crate::algebra::vectors::transposed;

pub(super) fn apply<'m>(form: &Form<'m>) -> Option<Form<'m>> {
    form.rotations().into_iter().find_map(|(group, rotation)| {
        let goes_with = |at: usize, k: usize| {
            let column = [0, 3, 6].map(|row| rotation[row + k]);
            let mut own =
                form.polynomials.iter().flat_map(Poly::monomials).filter(|m| m.0[at] > 0).peekable();
            own.peek().is_some()
                && own.all(|m| m.0[at] == 1 && degree_in(m, &rotation) == 1 && degree_in(m, &column) == 1)
        };
        let places: Vec<usize> =
            (0..3).map(|k| form.free().into_iter().find(|&at| goes_with(at, k))).collect::<Option<_>>()?;
        let mut next = form.clone();
        let (matrix, nodes) = (next.matrix(&rotation), next.variable_nodes());
        let (product, mut turned) = (next.graph.apply(&matrix, &from_fn(|k| nodes[places[k]])), Vec::new());
        for (&at, value) in places.iter().zip(product) {
            turned.push(next.introduce(&form.variables[at].name, value, form.variables[at].unit.clone())?);
        }
        let values = next.graph.apply(&transposed(&matrix), &from_fn(|k| turned[k]));
        let story = format!("{}: it occurs only turned by {}", form.names(&places), form.groups[group].name);
        let next = next.substituted(&form.paired(&places, &values), Some(story))?;
        let (entries, own) = (
            next.places(&next.groups[group].members),
            (next.variables.len() - 3..next.variables.len()).collect_vec(),
        );
        let is_apart = |m| degree_in(m, &entries) == 0 || degree_in(m, &own) == 0;
        next.polynomials.iter().flat_map(Poly::monomials).all(is_apart).then(|| next.clone())
    })
}
