//! The signs that moves leave open. Where some condition changes with a sign, only one of the two roots can be an
//! answer, and the condition picks it. Any other sign becomes an unknown whose square is 1.

use itertools::Itertools;

use super::form::Form;
use crate::algebra::graph::{Node, Value};
use crate::problem::Scene;
use crate::random;

/// The real instances on which a condition must change with a sign.
const SAMPLES: usize = 64;

/// Values of all inputs but the signs: at true roots if the scene has them, and else anywhere.
fn samples(form: &Form, scene: &Scene) -> Vec<Vec<f64>> {
    let (model, rng) = (form.model, &mut random::seeded(0));
    let scene = if scene.outputs.len() > model.inputs { scene } else { &model.model.unrelated };
    let definitions = form.variables.iter().map(|variable| variable.definition).collect_vec();
    let length = 1 + form.inputs().into_iter().chain(form.signs.iter().copied()).max().unwrap_or(0);
    let sample = |_| {
        let mut point = scene.real(rng).ok()?;
        let values = form.graph.evaluate(&point, &definitions)?;
        point.resize(length.max(point.len()), 1.0);
        form.variables.iter().zip(values).for_each(|(variable, value)| point[variable.input] = value);
        Some(point)
    };
    (0..SAMPLES).map_while(sample).collect()
}

/// A condition that changes with the first of `signs`, whatever the others are.
fn deciding(form: &Form, signs: &[usize], samples: &mut [Vec<f64>]) -> Option<Value> {
    let conditions = &form.answers.conditions;
    let mut changes = vec![samples.len() == SAMPLES; conditions.len()];
    for (index, point) in samples.iter_mut().enumerate() {
        signs
            .iter()
            .skip(1)
            .enumerate()
            .for_each(|(bit, &sign)| point[sign] = if index >> (bit % 6) & 1 == 0 { 1.0 } else { -1.0 });
        let [plus, minus] = [1.0, -1.0].map(|value| {
            point[signs[0]] = value;
            form.graph.evaluate_each(point, conditions)
        });
        for (at, changes) in changes.iter_mut().enumerate() {
            *changes &= plus[at].zip(minus[at]).is_some_and(|(plus, minus)| plus * minus < 0.0);
        }
    }
    changes.iter().position(|&changes| changes).map(|at| conditions[at])
}

pub(super) fn resolve<'m>(mut form: Form<'m>, scene: &Scene) -> Option<Form<'m>> {
    let mut samples = if form.signs.is_empty() { Vec::new() } else { samples(&form, scene) };
    let mut undecided = Vec::new();
    for input in form.signs.clone() {
        let open = [input].into_iter().chain(form.signs.iter().copied()).unique().collect_vec();
        let Some(condition) = deciding(&form, &open, &mut samples) else {
            undecided.push(input);
            continue;
        };
        let plus = form.graph.substitute(&[condition], &[(input, Value::ONE)])?[0];
        let sign = match form.graph.nodes()[plus.node as usize] {
            Node::Sqrt(_) => Value::ONE.negated_if(plus.negated),
            _ => form.graph.sign(plus),
        };
        form.copies *= 2;
        form = form.settled(&[(input, sign)], None)?;
    }
    for input in undecided {
        let sign = form.introduce("sign", Value::ONE, None)?;
        let equation = form.graph.mul_add(sign, sign, -Value::ONE);
        form.equations.push(equation);
        form = form.settled(&[(input, sign)], None)?;
    }
    Some(form)
}
