//! The order of the moves. Some always help, and are made whenever they apply. Others may or may not, and the search
//! goes on both with and without them.

use std::collections::HashSet;

use super::form::Form;
use super::{
    charts, circles, distances, essential, linear_equations, linear_unknowns, minors, monomials, origin,
    scaled_rows, separated, translation,
};
use crate::interrupt::checkpoint;
use crate::problem::Kind;

/// The most forms that are looked at.
const MOST_FORMS: usize = 200;
/// A model without kinds and with more unknowns than this is taken as a sparse one, such as a reaction network: its
/// parameters may be pivots, since orthogonal projections would fill it in.
const SPARSE: usize = 10;

type Move = for<'m> fn(&Form<'m>) -> Option<Form<'m>>;

fn is_sparse(form: &Form) -> bool {
    form.model.model.constrained.is_empty() && form.model.unknowns().len() > SPARSE
}

/// Gives a projective point its scale, if it occurs in linear equations or with `always` in any case.
fn projective<'m>(form: &Form<'m>, always: bool) -> Option<Form<'m>> {
    let is_ready = |&group: &usize| {
        let places = form.places(&form.groups[group].members);
        let mut linear = form.polynomials.iter().filter(|p| p.degree() == 1);
        form.groups[group].kind == Kind::Projective
            && (always || linear.any(|p| super::form::mentions(p, &places)))
    };
    linear_equations::projective(form, (0..form.groups.len()).find(is_ready)?)
}

/// When a move is made.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    /// It always helps, and keeps the roots.
    Always,
    /// It always helps, but on some systems it adds false roots that cannot be excluded.
    Boldly,
    /// It may or may not help.
    Perhaps,
}

const MOVES: [(Move, Use); 23] = [
    (|form| (!is_sparse(form)).then(|| minors::local(form))?, Use::Boldly),
    (separated::apply, Use::Boldly),
    (circles::sums, Use::Always),
    (translation::apply, Use::Always),
    (|form| linear_unknowns::by_pivots(form, is_sparse(form)), Use::Always),
    (distances::apply, Use::Perhaps),
    (circles::lengths, Use::Perhaps),
    (charts::direction, Use::Always),
    (essential::apply, Use::Boldly),
    (monomials::products, Use::Boldly),
    (linear_unknowns::by_projection, Use::Always),
    (|form| projective(form, false), Use::Always),
    (|form| linear_equations::by_pivot(form, is_sparse(form)), Use::Always),
    (linear_equations::affine, Use::Always),
    (scaled_rows::apply, Use::Boldly),
    (charts::rotation, Use::Always),
    (minors::homogeneous, Use::Perhaps),
    (|form| projective(form, true), Use::Always),
    (monomials::ratios, Use::Boldly),
    (|form| monomials::square(form, true), Use::Perhaps),
    (|form| monomials::square(form, false), Use::Always),
    (charts::angles, Use::Perhaps),
    (minors::global, Use::Perhaps),
];

/// The forms to which no move that always helps applies.
pub(super) fn forms(start: Form, is_bold: bool) -> Vec<Form> {
    let mut pending = vec![origin::apply(&start).unwrap_or(start)];
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    'forms: for _ in 0..MOST_FORMS {
        let Some(form) = pending.pop() else { break };
        for (make, usage) in MOVES.into_iter().filter(|own| is_bold || own.1 != Use::Boldly) {
            checkpoint();
            if let Some(next) = make(&form) {
                pending.push(next);
                if usage != Use::Perhaps {
                    continue 'forms;
                }
            }
        }
        let supports = form.polynomials.iter().map(|p| p.monomials().cloned().collect::<Vec<_>>());
        if seen.insert(supports.collect::<Vec<_>>()) {
            found.push(form);
        }
    }
    found
}
