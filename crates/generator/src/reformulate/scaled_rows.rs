//! A rotation of which two rows occur only times a scalar f, as with an unknown focal length. The turn about the
//! third axis joins f, as c = f·cos and s = f·sin, which are linear; f and −f become one root (Wu, P3.5P: Pose
//! Estimation with Unknown Focal Length, 2015).

use std::array::from_fn;

use itertools::{Itertools, iproduct};

use super::charts::{cayley, clear, over, turned};
use super::form::{Form, Poly, degree_in, mentions};
use super::{origin, units};
use crate::algebra::graph::Value;

/// Points on a plane give roots at which f is zero and the turn means nothing. Rounding could let those pass for
/// answers, so f must be more than one part in so many of the size that the data suggest.
const SMALLEST: i64 = 10_000;

/// `factor` is the input f. The first two rows come with its `power`, which is 1 or −1.
fn join<'m>(
    form: &Form<'m>,
    group: usize,
    places: &[usize; 9],
    factor: usize,
    power: i32,
) -> Option<Form<'m>> {
    let (mut next, places) = turned(origin::of_parameters(form).as_ref().unwrap_or(form), group, places)?;
    let (own, f) = (next.matrix(&places), next.graph.input(factor));
    let below = next.graph.add(Value::ONE, own[8]);
    let tilt = [next.graph.div(own[7], below)?, next.graph.div(-own[6], below)?, Value::ZERO];
    let parts = cayley(&mut next.graph, &tilt);
    let tilted = over(&mut next.graph, parts)?;
    let turn = next.times_transpose(&own, &tilted);
    let scale = if power > 0 { f } else { next.graph.reciprocal(f)? };
    let [c, s] = [turn[0], turn[3]].map(|entry| next.graph.mul(scale, entry));
    let v = [next.introduce("q", tilt[0], None)?, next.introduce("q", tilt[1], None)?, Value::ZERO];
    let [c, s] = [next.introduce("c", c, Some("c".into()))?, next.introduce("s", s, Some("c".into()))?];

    let (above, below) = cayley(&mut next.graph, &v);
    let about_axis =
        |c: Value, s: Value| [c, -s, Value::ZERO, s, c, Value::ZERO, Value::ZERO, Value::ZERO, Value::ONE];
    let product = next.graph.compose(&about_axis(c, s), &above);
    next.equations = next.graph.substitute(&next.equations, &[(factor, Value::ONE)])?;
    next.nonzero.retain(|&value| value != f);
    clear(&mut next, &places, &product, below)?;

    let (sign, graph) = (next.sign(), &mut next.graph);
    let square = graph.dot(&[c, s], &[c, s]);
    let length = graph.sqrt(square)?;
    let length = graph.mul(sign, length);
    let (inverse, tilted) = (graph.reciprocal(length)?, over(graph, (above, below))?);
    let turn = about_axis(graph.mul(c, inverse), graph.mul(s, inverse));
    let rotation = graph.compose(&turn, &tilted);
    let mut solved = next.paired(&places, &rotation);
    solved.push((factor, if power > 0 { length } else { inverse }));
    let (name, scalar) = (&form.groups[group].name, form.names(&form.places(&[factor])));
    let story = format!("{name}: its turn about one axis joins {scalar}, and that axis is in a chart");
    let mut next = next.settled(&solved, Some(story))?;
    let last = next.variables.len() - 1;
    if !next.answers.conditions.is_empty()
        && let Some(size) = units::size(&mut next, &[vec![last - 1, last]])
    {
        let (own, least) = (next.variable_nodes().split_off(last - 1), next.graph.ratio(1, SMALLEST));
        let least = next.graph.mul(least, size);
        next.answers.conditions.push(next.graph.dot(&[own[0], own[1], least], &[own[0], own[1], -least]));
    }
    Some(next)
}

pub(super) fn apply<'m>(form: &Form<'m>) -> Option<Form<'m>> {
    iproduct!(form.rotations(), 0..3, form.free(), [1, -1]).find_map(
        |((group, places), first, factor, power)| {
            let places: [usize; 9] = from_fn(|at| places[(at + 3 * first) % 9]);
            let fits = |p: &Poly| {
                p.monomials().map(|m| m.0[factor] - power * degree_in(m, &places[..6])).all_equal()
            };
            let is_used = form.polynomials.iter().any(|p| mentions(p, &[factor]));
            let is_open = form.nonzero.len() <= usize::from(form.is_guarded(&[factor]));
            (is_used && is_open && form.polynomials.iter().all(fits))
                .then(|| join(form, group, &places, form.variables[factor].input, power))?
        },
    )
}
