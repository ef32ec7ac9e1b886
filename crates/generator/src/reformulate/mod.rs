//! From a model as it was written to small systems with the same answers.
//!
//! Each move is one that experts make by hand before they call a generator, and is found from the structure of the
//! equations. Its result is an ordinary problem over the same parameters, whose `require` and `output` are the way
//! back. The prime field confirms it: it must have as many roots as the model, and the root of the model's scene.

mod charts;
mod circles;
mod distances;
mod essential;
mod form;
mod linear_equations;
mod linear_unknowns;
mod minors;
mod monomials;
mod origin;
mod orthogonal;
mod plant;
mod rounded;
mod scaled_rows;
mod search;
mod separated;
mod signs;
mod text;
mod tidy;
mod translation;
mod units;

use eliminant_core::words::counted;
use form::Form;
pub(crate) use form::listed;
use itertools::Itertools;
pub(crate) use orthogonal::nearest;
pub(crate) use plant::planted;

use crate::algebra::graph::Value;
use crate::algebra::{Budget, Fp, Ideal};
use crate::plan::MAX_ROOTS;
use crate::problem::{Kind, Modular, Scene, System};
use crate::random;
use crate::sort::Sort;

/// The work allowed for counting the roots of the model and of each form, at an effort of 1.
const COUNTING_WORK: f64 = 1.5e9;
/// The most forms whose roots are counted.
const MOST_COUNTED: usize = 6;

/// A system that has the answers of a model.
#[derive(Clone, Debug)]
pub(crate) struct Reduction {
    pub system: System,
    pub origin: Origin,
    /// A rough measure of its solver's cost.
    pub size: f64,
    /// Its roots, its unknowns and the terms of its equations.
    pub counts: [usize; 3],
}

/// What a reduced system remembers of its model.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    /// The text of the model.
    pub source: String,
    /// Its unknowns, as declared.
    pub unknowns: Vec<String>,
    /// The text of a problem whose output is the model's unknowns, in those of the reduced system.
    pub lifting: String,
    /// So many roots of the model belong to each root, and only one of them can meet the conditions.
    pub copies: usize,
    pub story: Vec<String>,
}

/// The ideal of an instance, unless that is too much work.
fn ideal_of(system: &System, instance: &Modular, effort: f64) -> Option<Ideal> {
    let budget = &mut Budget::new((effort * COUNTING_WORK) as u64);
    Ideal::new(system.unknowns().len(), &instance.equations, &instance.nonzero, budget).ok()
}

/// That of a random instance.
fn ideal(system: &System, effort: f64) -> Option<Ideal> {
    ideal_of(system, &system.modular(&mut random::seeded(0)).ok()?, effort)
}

/// The steps, each of which is some names, a colon, and what became of them. Those that end alike are told as one.
fn told(steps: &[String]) -> Vec<String> {
    let parts = steps.iter().filter_map(|step| step.split_once(": ")).collect_vec();
    let line = |fate: &str| {
        let names = parts.iter().filter(|part| part.1 == fate).flat_map(|part| part.0.split(", "));
        format!("{}: {fate}", form::listed(names.flat_map(|names| names.split(" and "))))
    };
    parts.iter().map(|part| part.1).unique().map(line).collect()
}

/// The form with no kinds and no open signs left, in its own units.
fn finished<'m>(mut form: Form<'m>, scene: &Scene) -> Option<Form<'m>> {
    while !form.groups.is_empty() {
        form.dissolve(0);
    }
    if form.variables.is_empty() {
        let one = form.introduce("one", Value::ONE, None)?;
        let equation = form.graph.add(one, -Value::ONE);
        form.equations.push(equation);
    }
    let form = form.settled(&[], None)?;
    signs::resolve(if form.story.is_empty() { form } else { units::apply(form)? }, scene)
}

/// The number of monomials up to one degree past that of the equations, which a template's columns are about.
fn columns(form: &Form) -> f64 {
    let degree = form.polynomials.iter().map(|p| p.degree()).max().unwrap_or(0);
    let n = form.variables.iter().filter(|variable| variable.name != "sign").count();
    (1..=n).map(|k| (f64::from(degree + 1) + k as f64) / k as f64).product()
}

/// The steps, and then what is left, which has so many `roots`.
fn story(form: &Form, roots: usize) -> Vec<String> {
    let degrees = form.polynomials.iter().map(|p| p.degree()).collect_vec();
    let degree = format!(
        "{}{}",
        if degrees.iter().all_equal() { "" } else { "up to " },
        degrees.iter().max().unwrap_or(&0)
    );
    let whole =
        if form.copies > 1 { format!(" for the model's {}", roots * form.copies) } else { String::new() };
    let left = format!(
        "left: {} of degree {degree} in {}, with {}{whole}",
        counted(degrees.len(), "equation(s)"),
        counted(form.variables.len(), "unknown(s)"),
        counted(roots, "root(s)")
    );
    [told(&form.story), vec![left]].concat()
}

/// The form as a system, if it has `expected` roots once as few of its suspects as need be are excluded.
fn confirmed(
    mut form: Form,
    scene: Option<&Scene>,
    expected: Option<usize>,
    effort: f64,
) -> Option<Reduction> {
    let (declared, suspects) = (form.nonzero.clone(), form.suspects.clone());
    let varies = form.graph.dependent(|input| input >= form.model.inputs);
    let suspects =
        suspects.into_iter().filter(|suspect| varies[suspect.node as usize]).unique().collect_vec();
    let choices =
        [Vec::new()].into_iter().chain(suspects.iter().map(|&one| vec![one])).chain([suspects.clone()]);
    let copies = form.copies;
    let mut count = |excluded: &[Value]| {
        form.nonzero = [&declared, excluded].concat();
        let system = System::parse(&text::problem(&form, &[], scene)?).ok()?;
        Some(ideal(&system, effort)?.root_count()? * copies)
    };
    // Without the model's own count, that with every suspect excluded stands in for it.
    let expected =
        expected.or_else(|| count(&suspects)).filter(|roots| (1..=MAX_ROOTS * copies).contains(roots))?;
    choices.unique().find(|excluded| count(excluded) == Some(expected))?;

    let roots = expected / copies;
    let story = story(&form, roots);
    let mut system = System::parse(&text::problem(&form, &story, scene)?).ok()?;
    let is_constrained = |kind: &Option<Kind>| matches!(kind, Some(Kind::Rotation | Kind::Unit));
    if form.model.model.parameter_kinds.iter().any(is_constrained) {
        let rng = &mut random::seeded(0);
        let free = system.modular_at((0..system.inputs).map(|_| Fp::random(rng)).collect(), None);
        if free.ok().and_then(|free| ideal_of(&system, &free, effort)?.root_count()) != Some(roots) {
            rounded::restore(&mut form)?;
            system = System::parse(&text::problem(&form, &story, scene)?).ok()?;
        }
    }
    let size = (columns(&form) * (1.0 + 0.5 * form.nonzero.len() as f64)).powi(2) + (roots as f64).powi(3);
    let origin = Origin {
        source: form.model.source().to_owned(),
        unknowns: form.model.model.names.clone(),
        lifting: text::lifting(&form),
        copies,
        story,
    };
    let counts = [roots, form.variables.len(), form.polynomials.iter().map(|p| p.terms.len()).sum()];
    Some(Reduction { system, origin, size: size + counts[2] as f64, counts })
}

/// The confirmed reductions of a model, the most promising first. There are none if no move applies.
pub(crate) fn reductions(model: &System, effort: f64, progress: &mut dyn FnMut(&str)) -> Vec<Reduction> {
    progress("reformulating the model");
    let Some(start) = model.has_real_coefficients().then(|| Form::new(model)).flatten() else {
        return Vec::new();
    };
    // The generator finds the symmetries of a plain system by itself.
    let is_new = |form: &Form| {
        !model.model.constrained.is_empty() || form.is_moved || form.variables.len() < model.unknowns().len()
    };
    let search = |is_bold| search::forms(start.clone(), is_bold).into_iter().filter(is_new).collect_vec();
    let forms = search(true);
    if forms.is_empty() {
        return Vec::new();
    }
    let planted = (!model.has_scene).then(|| planted(model, model.model.unrelated.clone())).flatten();
    progress("counting the roots of the model");
    let expected = match ideal(&model.clone().without_factors(), effort).map(|ideal| ideal.root_count()) {
        Some(None | Some(0)) => return Vec::new(),
        count => count.flatten(),
    };
    let scene = planted.as_ref().or(model.has_scene.then(|| model.scene()));
    progress("confirming the reduced systems");
    let confirm = |forms: Vec<Form>| {
        let mut forms =
            forms.into_iter().filter_map(|form| finished(form, scene.unwrap_or(&model.free))).collect_vec();
        forms.order_by(|a, b| columns(a).total_cmp(&columns(b)));
        forms
            .into_iter()
            .take(MOST_COUNTED)
            .filter_map(|form| confirmed(form, scene, expected, effort))
            .collect_vec()
    };
    let mut reductions =
        Some(confirm(forms)).filter(|found| !found.is_empty()).unwrap_or_else(|| confirm(search(false)));
    reductions.order_by(|a, b| a.size.total_cmp(&b.size));
    reductions
}
