//! A rotation that only carries two vectors onto two others, as a rigid motion of three points does once its
//! translation is gone. It exists where the two triangles have the same sides, and their frames give it.

use std::array::from_fn;

use itertools::Itertools;

use super::form::{Form, degree_in, mentions};
use crate::algebra::graph::{Graph, Value};
use crate::algebra::vectors::{Matrix, Vector, transposed};

/// The pairs p, q such that the equations that hold the rotation at `places` say R·p = q. It takes those out.
fn carried(form: &mut Form, places: &[usize; 9]) -> Option<Vec<[Vector; 2]>> {
    let mut pairs: Vec<(Vector, [Option<Value>; 3])> = Vec::new();
    for (at, polynomial) in
        form.polynomials.clone().iter().enumerate().rev().filter(|(_, p)| mentions(p, places))
    {
        let row =
            (0..3).filter(|row| mentions(polynomial, &places[3 * row..3 * row + 3])).exactly_one().ok()?;
        polynomial.monomials().all(|m| degree_in(m, places) <= 1).then_some(())?;
        let parts = form.affine(polynomial, &places[3 * row..3 * row + 3]);
        let is_negated = parts.iter().find(|part| !part.is_zero())?.negated;
        let (from, to) = (from_fn(|k| parts[k].negated_if(is_negated)), parts[3].negated_if(!is_negated));
        if pairs.iter().all(|pair| pair.0 != from) {
            pairs.insert(0, (from, [None; 3]));
        }
        pairs.iter_mut().find(|pair| pair.0 == from)?.1[row].replace(to).is_none().then_some(())?;
        form.equations.remove(at);
    }
    pairs.into_iter().map(|(from, to)| Some([from, [to[0]?, to[1]?, to[2]?]])).collect()
}

/// The linear map that takes `a`, `b` and their cross product to `images` and theirs.
fn carrying(graph: &mut Graph, [a, b]: [Vector; 2], images: [Vector; 2]) -> Option<Matrix> {
    let normal = graph.cross(&a, &b);
    let square = graph.dot(&normal, &normal);
    let factor = graph.reciprocal(square)?;
    let last = normal.map(|entry| graph.mul(entry, factor));
    let duals = [graph.cross(&b, &last), graph.cross(&last, &a), last];
    let columns = [images[0], images[1], graph.cross(&images[0], &images[1])];
    Some(graph.compose(&from_fn(|at| columns[at % 3][at / 3]), &from_fn(|at| duals[at / 3][at % 3])))
}

pub(super) fn apply<'m>(form: &Form<'m>) -> Option<Form<'m>> {
    form.rotations().into_iter().filter(|(_, places)| !form.is_guarded(places)).find_map(|(group, places)| {
        let mut next = form.clone();
        let [first, second] = carried(&mut next, &places)?[..] else { return None };
        let ([from, to], graph) = ([0, 1].map(|side| [first[side], second[side]]), &mut next.graph);
        let [own, images] = [from, to].map(|[a, b]| {
            let third: Vector = from_fn(|k| graph.add(a[k], -b[k]));
            [a, b, third].map(|side| graph.dot(&side, &side))
        });
        next.equations.extend((0..3).map(|k| graph.add(images[k], -own[k])));
        let normal = graph.cross(&from[0], &from[1]);
        next.suspects.push(graph.dot(&normal, &normal));
        // The frame that is inverted is best one that no root changes.
        let varies = graph.dependent(|input| input >= form.model.inputs);
        let rotation = match to.iter().flatten().any(|entry| varies[entry.node as usize]) {
            true => carrying(graph, from, to)?,
            false => transposed(&carrying(graph, to, from)?),
        };
        let story = format!(
            "{}: it carries one triangle onto another, so their sides are equal",
            form.groups[group].name
        );
        next.settled(&form.paired(&places, &rotation), Some(story))
    })
}
