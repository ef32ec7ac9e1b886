//! A rotation R and a direction t that occur only through the product skew(t)·R. Its entries become the unknowns,
//! under the equations of its image (Kukelova, Kileel, Sturmfels and Pajdla, A Clever Elimination Strategy for
//! Efficient Minimal Solvers, 2017). Those are Demazure's ten cubics.

use std::array::from_fn;

use itertools::Itertools;

use super::form::{Form, Poly, degree_in, mentions};
use super::orthogonal::determinant;
use crate::algebra::Monomial;
use crate::algebra::graph::{Graph, Value};
use crate::algebra::vectors::{Matrix, column, transposed};
use crate::problem::Kind;

/// det E, and the entries of (E·Eᵀ − ½·trace(E·Eᵀ))·E.
fn cubics(graph: &mut Graph, essential: &Matrix) -> Vec<Value> {
    let mut gram = graph.compose(essential, &transposed(essential));
    let (trace, half) = (graph.dot(&[gram[0], gram[4], gram[8]], &[Value::ONE; 3]), graph.ratio(-1, 2));
    (0..3).for_each(|i| gram[4 * i] = graph.mul_add(half, trace, gram[4 * i]));
    let rows = essential.chunks(3).map(<[Value]>::to_vec).collect_vec();
    [determinant(graph, &rows)].into_iter().chain(graph.compose(&gram, essential)).collect()
}

/// The coefficient of each entry of skew(t)·R in a polynomial, if it is linear in those.
fn coefficients(form: &mut Form, polynomial: &Poly, rotation: &[usize; 9], t: &[usize]) -> Vec<Value> {
    let n = polynomial.terms[0].0.0.len();
    let coefficient = |at: usize| {
        let (i, k) = (at / 3, at % 3);
        let factor =
            &Monomial::variable(n, t[(i + 1) % 3]) * &Monomial::variable(n, rotation[3 * ((i + 2) % 3) + k]);
        let terms = polynomial.terms.iter().filter(|(m, _)| factor.divides(m));
        form.node_of(&Poly { terms: terms.map(|(m, c)| (m / &factor, *c)).collect() })
    };
    (0..9).map(coefficient).collect()
}

fn merge<'m>(form: &Form<'m>, rotation: &[usize; 9], t: &[usize], story: String) -> Option<Form<'m>> {
    let (mut next, places) = (form.clone(), [&rotation[..], t].concat());
    let (matrix, nodes) = (next.matrix(rotation), next.variable_nodes());
    let columns: [_; 3] = from_fn(|k| next.graph.cross(&from_fn(|i| nodes[t[i]]), &column(&matrix, k)));
    let product: Matrix = from_fn(|at| columns[at % 3][at / 3]);
    let entries = next.introduce_group(Kind::Projective, "E", &product)?;
    let essential: Matrix = from_fn(|at| entries[at]);
    for (row, polynomial) in form.polynomials.iter().enumerate().filter(|(_, p)| mentions(p, &places)) {
        polynomial.monomials().all(|m| degree_in(m, rotation) == 1 && degree_in(m, t) == 1).then_some(())?;
        let weights = coefficients(&mut next, polynomial, rotation, t);
        let (own, rebuilt) = (next.node_of(polynomial), next.graph.dot(&weights, &product));
        next.sampled(&[own, rebuilt])?.iter().all_equal().then_some(())?;
        next.equations[row] = next.graph.dot(&weights, &essential);
    }
    let relations = cubics(&mut next.graph, &essential);
    next.equations.extend(relations);
    let (baseline, [cofactors, turned]) = next.graph.essential_parts(&essential)?;
    let twist = next.sign();
    let values =
        (0..9).map(|at| next.graph.mul_add(-twist, turned[at], cofactors[at])).chain(baseline).collect_vec();
    // The baseline has unit length already.
    let own: Vec<Value> = t.iter().map(|&at| nodes[at]).collect();
    let (factor, answers) = (next.graph.inverse_norm(&own)?, &mut next.answers);
    for list in [&mut answers.conditions, &mut answers.outputs, &mut answers.declared] {
        *list = next.graph.replace(list, &[(factor, Value::ONE)])?;
    }
    next.settled(&form.paired(&places, &values), Some(story))
}

pub(super) fn apply<'m>(form: &Form<'m>) -> Option<Form<'m>> {
    let directions =
        form.groups.iter().filter(|group| group.kind == Kind::Projective && group.members.len() == 3);
    directions.cartesian_product(form.rotations()).find_map(|(direction, (group, rotation))| {
        let t = form.places(&direction.members);
        let (name, other) = (&form.groups[group].name, &direction.name);
        let story = format!("{name} and {other}: they occur only through their essential matrix E");
        (!form.is_guarded(&[&rotation[..], &t].concat())).then(|| merge(form, &rotation, &t, story))?
    })
}
