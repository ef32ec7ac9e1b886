//! Shifts of parameters and unknowns that leave the equations as they are. Each instance is moved by them until one
//! of its points is the origin, so that far coordinates cancel before anything is multiplied.

use itertools::Itertools;

use super::form::Form;
use crate::algebra::Fp;
use crate::algebra::echelon::Echelon;
use crate::algebra::graph::Value;
use crate::random;

/// With more inputs than this, no shift is sought.
const MOST_INPUTS: usize = 256;

/// Directions along which no equation changes, anywhere. Each has a 1 for a parameter that is 0 in all the others.
fn invariant_directions(form: &mut Form, inputs: &[usize]) -> Option<Vec<Vec<Fp>>> {
    let functions = [&form.equations[..], &form.nonzero].concat();
    let slopes: Vec<Vec<Value>> =
        inputs.iter().map(|&input| form.graph.derivatives(&functions, input)).collect::<Option<_>>()?;
    let (slopes, rng, mut span) = (slopes.concat(), &mut random::seeded(1), Echelon::new(inputs.len()));
    loop {
        let mut point = form.model.free_parameters(rng).ok()?;
        point.resize_with(1 + form.inputs().into_iter().max()?, || Fp::random(rng));
        let (values, rank) = (form.graph.evaluate(&point, &slopes)?, span.rank());
        (0..functions.len()).for_each(|row| {
            _ = span.insert(values.iter().copied().skip(row).step_by(functions.len()).collect())
        });
        if span.rank() == rank {
            return Some(span.null_space());
        }
    }
}

/// This is the first move, if any is.
pub(super) fn apply<'m>(form: &Form<'m>) -> Option<Form<'m>> {
    let (model, free, mut next) = (form.model, form.free(), form.clone());
    let plain = model.parameters_of(None).into_iter().flatten().rev();
    let inputs = free.iter().map(|&at| form.variables[at].input).chain(plain).collect_vec();
    (inputs.len() <= MOST_INPUTS && !form.equations.is_empty()).then_some(())?;
    let mut offsets = vec![Value::ZERO; inputs.len()];
    for direction in invariant_directions(&mut next, &inputs)? {
        let pivot = direction.iter().rposition(|entry| !entry.is_zero())?;
        let is_plain = direction.iter().all(|&entry| [Fp::ZERO, Fp::ONE, -Fp::ONE].contains(&entry));
        if is_plain && pivot >= free.len() && direction[..free.len()].iter().any(|entry| !entry.is_zero()) {
            let origin = next.graph.input(inputs[pivot]);
            for (offset, &entry) in offsets.iter_mut().zip(&direction).filter(|(_, entry)| !entry.is_zero()) {
                *offset = next.graph.add(*offset, origin.negated_if(entry != Fp::ONE));
            }
        }
    }
    let (mut moved, mut solved, mut places) = (Vec::new(), Vec::new(), Vec::new());
    for (at, (&input, offset)) in inputs.iter().zip(offsets).enumerate().filter(|(_, pair)| !pair.1.is_zero())
    {
        let own = next.graph.input(input);
        let mut shifted = next.graph.add(own, -offset);
        if let Some(&place) = free.get(at) {
            shifted =
                next.introduce(&form.variables[place].name, shifted, form.variables[place].unit.clone())?;
            solved.push((input, next.graph.add(shifted, offset)));
            places.push(place);
        }
        moved.push((input, shifted));
    }
    // Where the unknown is linear, eliminating it takes the same differences.
    let mut terms = form.polynomials.iter().flat_map(|p| p.monomials());
    terms.any(|m| m.degree() > 1 && places.iter().any(|&at| m.0[at] > 0)).then_some(())?;
    next.moved(
        &moved,
        &solved,
        Some(format!("{}: measured from one of the given points", form.names(&places))),
    )
}

/// Shifts of the parameters alone, which eliminating a translation can leave.
pub(super) fn of_parameters<'m>(form: &Form<'m>) -> Option<Form<'m>> {
    let (mut next, inputs) =
        (form.clone(), form.model.parameters_of(None).into_iter().flatten().rev().collect_vec());
    (inputs.len() <= MOST_INPUTS && !form.equations.is_empty()).then_some(())?;
    let nodes = next.nodes(&inputs);
    let mut moved = inputs.iter().copied().zip(nodes.iter().copied()).collect_vec();
    for direction in invariant_directions(&mut next, &inputs)? {
        if direction.iter().all(|entry| [Fp::ZERO, Fp::ONE].contains(entry)) {
            let origin = nodes[direction.iter().rposition(|entry| !entry.is_zero())?];
            for (pair, _) in moved.iter_mut().zip(&direction).filter(|(_, entry)| !entry.is_zero()) {
                pair.1 = next.graph.add(pair.1, -origin);
            }
        }
    }
    next.moved(&moved, &[], None)
}
