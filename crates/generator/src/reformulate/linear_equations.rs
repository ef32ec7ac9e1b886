//! Linear equations: the variables in them become coordinates in the space of their solutions.

use eliminant_core::words::counted;
use itertools::Itertools;

use super::form::{Form, mentions};
use super::orthogonal::{Rows, Span, null_space, plus_multiple, scale_of, scaled, transposed};
use crate::algebra::graph::Value;
use crate::problem::{Kind, irregular};

/// The indices of the linear equations that hold no entry of a rotation.
fn linear_rows(form: &Form) -> Vec<usize> {
    let entries = form.rotations().into_iter().flat_map(|view| view.1).collect_vec();
    let is_linear =
        |&row: &usize| form.polynomials[row].degree() == 1 && !mentions(&form.polynomials[row], &entries);
    (0..form.polynomials.len()).filter(is_linear).collect()
}

/// Takes these equations out, as rows of the coefficients of the variables at `places` and then a constant term.
fn take(form: &mut Form, rows: &[usize], places: &[usize]) -> Rows {
    let taken = rows.iter().map(|&row| form.affine(&form.polynomials[row].clone(), places)).collect();
    rows.iter().rev().for_each(|&row| _ = form.equations.remove(row));
    taken
}

/// A point of `origin` + the span of an orthogonal `basis`, in new variables whose values are those for `point`.
fn parameterised(
    form: &mut Form,
    origin: Vec<Value>,
    basis: &Rows,
    point: &[Value],
    unit: Option<String>,
) -> Option<Vec<Value>> {
    let mut sum = origin;
    for axis in basis {
        let (along, square) = (form.graph.dot(axis, point), form.graph.dot(axis, axis));
        let coordinate = form.graph.div(along, square)?;
        let variable = form.introduce("z", coordinate, unit.clone())?;
        sum = plus_multiple(&mut form.graph, &sum, variable, axis);
    }
    Some(sum)
}

fn unit_basis(form: &mut Form, rows: &Rows, length: usize, corner: Option<usize>) -> Option<Rows> {
    let basis = null_space(&mut form.graph, rows, length, corner)?;
    let unit = |axis: &Vec<Value>| {
        let factor = scale_of(&mut form.graph, axis);
        scaled(&mut form.graph, factor, axis)
    };
    Some(basis.iter().map(unit).collect())
}

/// Solves one linear equation for a variable whose coefficient is a constant or, in a sparse system, anything.
pub(super) fn by_pivot<'m>(form: &Form<'m>, is_sparse: bool) -> Option<Form<'m>> {
    let free = form.free();
    let uses = |at: usize| {
        form.polynomials.iter().flat_map(|p| p.monomials()).filter(|m| m.0[at] > 0 && m.degree() > 1).count()
    };
    let choices = linear_rows(form).into_iter().flat_map(|row| {
        let terms = form.polynomials[row]
            .terms
            .iter()
            .filter(|(_, c)| is_sparse || form.graph.as_constant(*c).is_some());
        terms.filter_map(|(m, _)| free.iter().copied().find(|&at| m.0[at] == 1)).map(move |at| (row, at))
    });
    let (row, place) = choices.min_by_key(|&(row, at)| uses(at) * form.polynomials[row].terms.len())?;
    let mut next = form.clone();
    let parts = take(&mut next, &[row], &[place]).pop()?;
    let value = next.graph.div(-parts[1], parts[0])?;
    next.substituted(
        &form.paired(&[place], &[value]),
        Some(format!("{}: linear, and eliminated", form.names(&[place]))),
    )
}

fn story(names: &str, equations: usize, left: usize) -> String {
    let equations = counted(equations, "linear equation(s)");
    format!("{names}: {} left by {equations}", counted(left, "coordinate(s)"))
}

/// Takes the linear equations in variables that have a scale of their own.
pub(super) fn affine<'m>(form: &Form<'m>) -> Option<Form<'m>> {
    let projective = form.groups.iter().filter(|group| group.kind == Kind::Projective);
    let projective = projective.flat_map(|group| form.places(&group.members)).collect_vec();
    let mut rows = linear_rows(form);
    rows.retain(|&row| !mentions(&form.polynomials[row], &projective));
    let is_used = |&at: &usize| rows.iter().any(|&row| mentions(&form.polynomials[row], &[at]));
    let places = (0..form.variables.len()).filter(is_used).collect_vec();
    let unit = places.iter().find_map(|&at| form.variables[at].unit.clone());
    (!places.is_empty()).then_some(())?;

    let mut next = form.clone();
    let mut matrix = take(&mut next, &rows, &places);
    let products = matrix.iter_mut().filter_map(Vec::pop).map(|constant| -constant).collect_vec();
    for group in (0..form.groups.len()).rev() {
        if form.places(&form.groups[group].members).iter().any(|at| places.contains(at)) {
            next.dissolve(group);
        }
    }
    let origin = Span::of(&mut next.graph, &matrix)?.shortest(&mut next.graph, places.len(), &products);
    let (basis, nodes) = (unit_basis(&mut next, &matrix, places.len(), None)?, next.variable_nodes());
    let point = places.iter().map(|&at| nodes[at]).collect_vec();
    let values = parameterised(&mut next, origin, &basis, &point, unit)?;
    next.substituted(
        &form.paired(&places, &values),
        Some(story(&form.names(&places), rows.len(), basis.len())),
    )
}

/// Gives a projective point its scale, within the solutions of the linear equations in it.
pub(super) fn projective<'m>(form: &Form<'m>, group: usize) -> Option<Form<'m>> {
    let (members, name) = (&form.groups[group].members, &form.groups[group].name);
    let (places, mut next, mut rows) = (form.places(members), form.clone(), linear_rows(form));
    rows.retain(|&row| mentions(&form.polynomials[row], &places));
    let mut point = next.nodes(members);
    if rows.is_empty() {
        let weights = (0..point.len()).map(|at| next.graph.ratio(irregular(at), 1024)).collect_vec();
        let (size, mut values) = (next.graph.dot(&weights, &point), Vec::new());
        for (at, &entry) in point.iter().enumerate().skip(1) {
            let ratio = next.graph.div(entry, size)?;
            values.push(next.introduce(&form.variables[places[at]].name, ratio, None)?);
        }
        let others = next.graph.dot(&weights[1..], &values);
        let first = next.graph.add(Value::ONE, -others);
        values.insert(0, next.graph.div(first, weights[0])?);
        return next.substituted(&form.paired(&places, &values), Some(format!("{name}: its scale is fixed")));
    }

    // The entries of an essential matrix have one size. Others may have any, as in pixels, and are balanced.
    let is_balanced = form.variables[places[0]].input >= form.model.inputs + form.model.unknowns().len()
        && form.corner.is_none();
    let mut columns = transposed(&take(&mut next, &rows, &places));
    columns.pop();
    let mut factors = vec![Value::ONE; columns.len()];
    for (at, column) in columns.iter_mut().enumerate() {
        if !is_balanced
            && rows.len() > 2
            && column.iter().any(|&entry| next.graph.as_constant(entry).is_none())
        {
            factors[at] = scale_of(&mut next.graph, column);
            *column = scaled(&mut next.graph, factors[at], column);
            point[at] = next.graph.div(point[at], factors[at])?;
        }
    }
    let corner = members.iter().position(|&member| Some(member) == form.corner);
    let mut basis = unit_basis(&mut next, &transposed(&columns), places.len(), corner)?;
    let origin = basis.pop()?;
    let (square, along) = (next.graph.dot(&origin, &origin), next.graph.dot(&origin, &point));
    let factor = next.graph.div(square, along)?;
    let point = scaled(&mut next.graph, factor, &point);
    let values = parameterised(&mut next, origin, &basis, &point, None)?;
    let values =
        values.iter().zip(factors).map(|(&value, factor)| next.graph.mul(value, factor)).collect_vec();
    next.substituted(&form.paired(&places, &values), Some(story(name, rows.len(), basis.len())))
}
