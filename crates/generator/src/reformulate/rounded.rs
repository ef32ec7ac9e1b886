//! Parameters that are rotations or unit vectors only to a few digits. Where the roots depend on their being exact, each
//! instance first restores that, by steps X ← X·(3 − XᵀX)/2 that leave an exact value as it is (Björck and Bowie, An
//! Iterative Algorithm for Computing the Best Estimate of an Orthogonal Matrix, 1971).

use std::array::from_fn;

use super::form::{Answers, Form};
use super::orthogonal::scaled;
use crate::algebra::graph::{Graph, Value};
use crate::algebra::vectors::transposed;
use crate::problem::Kind;

/// Each doubles the digits, so these take three to twelve.
const STEPS: usize = 2;

fn step(graph: &mut Graph, kind: Kind, entries: &[Value]) -> Vec<Value> {
    let (half, three_halves) = (graph.ratio(-1, 2), graph.ratio(3, 2));
    if kind == Kind::Unit {
        let square = graph.dot(entries, entries);
        let factor = graph.mul_add(half, square, three_halves);
        return scaled(graph, factor, entries);
    }
    let matrix = from_fn(|at| entries[at]);
    let gram = graph.compose(&transposed(&matrix), &matrix);
    let factor =
        from_fn(|at| graph.mul_add(half, gram[at], if at % 4 == 0 { three_halves } else { Value::ZERO }));
    graph.compose(&matrix, &factor).to_vec()
}

pub(super) fn restore(form: &mut Form) -> Option<()> {
    let (mut start, mut restored) = (0, Vec::new());
    for (parameter, kind) in form.model.parameters().iter().zip(&form.model.model.parameter_kinds) {
        if let &Some(kind @ (Kind::Rotation | Kind::Unit)) = kind {
            for part in kind.parts(&parameter.shape) {
                let inputs: Vec<usize> = part.iter().map(|at| start + at).collect();
                let entries =
                    (0..STEPS).fold(form.nodes(&inputs), |entries, _| step(&mut form.graph, kind, &entries));
                restored.extend(inputs.into_iter().zip(entries));
            }
        }
        start += parameter.len();
    }
    let Answers { conditions, outputs, declared } = &mut form.answers;
    for list in [&mut form.equations, &mut form.nonzero, conditions, outputs, declared] {
        *list = form.graph.substitute(list, &restored)?;
    }
    Some(())
}
