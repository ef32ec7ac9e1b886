//! Units: each instance measures its unknowns in units that its own coefficients give, so that they are near 1
//! whether the data are in metres, millimetres or pixels.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::form::{Form, degree_in};
use crate::algebra::graph::Value;

/// The size of the variables in the first of `classes`, at which the terms of two degrees in them balance. Both have
/// the same degree in each later class, so that the units of those cancel.
pub(super) fn size(form: &mut Form, classes: &[Vec<usize>]) -> Option<Value> {
    let by_degrees = |polynomial: &super::form::Poly| {
        let mut parts: BTreeMap<Vec<i32>, Vec<Value>> = BTreeMap::new();
        for (monomial, c) in &polynomial.terms {
            parts
                .entry(classes.iter().map(|class| degree_in(monomial, class)).collect())
                .or_default()
                .push(*c);
        }
        parts
    };
    let equations = form.polynomials.iter().map(by_degrees).collect_vec();
    let pairs =
        equations.iter().flat_map(|parts| parts.keys().array_combinations().map(|[low, high]| (low, high)));
    let pairs = pairs.filter(|(low, high)| low[1..] == high[1..] && [1, 2, 4].contains(&(high[0] - low[0])));
    let (low, high) = pairs.min_by_key(|(low, high)| low[0] - high[0])?;
    let both =
        equations.iter().filter(|parts| parts.contains_key(low) && parts.contains_key(high)).collect_vec();
    let [above, below] = [low, high].map(|degrees| {
        let coefficients = both.iter().flat_map(|parts| &parts[degrees]).copied().collect_vec();
        form.graph.dot(&coefficients, &coefficients)
    });
    let roots = 1 + (high[0] - low[0]).ilog2();
    let ratio = if roots % 2 == 0 { form.graph.div(above, below)? } else { form.graph.div(below, above)? };
    form.graph.as_constant(ratio).is_none().then_some(())?;
    let unit = (0..roots).fold(ratio, |value, _| form.graph.root(value, false));
    // Special data can leave no terms to balance.
    let product = form.graph.mul(above, below);
    Some(form.graph.select(product, unit, Value::ONE))
}

pub(super) fn apply(mut form: Form) -> Option<Form> {
    let mut is_measured = false;
    loop {
        let labels =
            form.variables.iter().filter_map(|variable| variable.unit.clone()).unique().collect_vec();
        let class = |label: &String| {
            form.variables.iter().positions(|v| v.unit.as_ref() == Some(label)).collect_vec()
        };
        let mut classes = labels.iter().map(class).collect_vec();
        let found = (0..classes.len()).find_map(|_| {
            classes.rotate_left(1);
            size(&mut form, &classes)
        });
        let Some(unit) = found else { break };
        let (nodes, mut values) = (form.variable_nodes(), Vec::new());
        for &at in &classes[0] {
            let (name, ratio) = (form.variables[at].name.clone(), form.graph.div(nodes[at], unit)?);
            let own = form.introduce(&name, ratio, None)?;
            values.push(form.graph.mul(unit, own));
        }
        let solved = form.paired(&classes[0], &values);
        (form, is_measured) = (form.substituted(&solved, None)?, true);
    }
    form.story
        .extend(is_measured.then(|| "the unknowns: measured in units that each instance chooses".into()));
    Some(form)
}
