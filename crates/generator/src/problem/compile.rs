//! A syntax tree to a [`System`].

use super::evaluate::Evaluator;
use super::matrix::Matrix;
use super::scalar::Coefficient;
use super::syntax::{Declaration, Document, Expression, Section, Statement};
use super::token::{Span, Token};
use super::written::{self, Origin};
use super::{
    Kind, Model, Parameter, System, dimensions, foreign, kinds, limits, parse, phc, scene, wrapping,
};
use crate::algebra::{Fp, Polynomial};
use crate::{Error, ErrorKind, Result, random};

/// A system, and the place of the statement that gave each of its equations.
pub(super) struct Compiled {
    pub system: System,
    pub spans: Vec<Span>,
}

pub(super) fn system(source: &str) -> Result<System> {
    if source.len() > limits::SOURCE_BYTES {
        return Err(Error::limit(format!("a problem may have {} MiB of text", limits::SOURCE_BYTES >> 20)));
    }
    match phc::document(source) {
        Some(document) => compile(source, &document?, &["i", "I"]).map(|compiled| compiled.system),
        None => wrapping::system(source).map_err(|error| foreign::explain(source, error)),
    }
}

/// Compiles a problem file whose tokens say where each statement ends.
pub(super) fn statements(source: &str, tokens: Vec<Token>) -> Result<Compiled> {
    compile(source, &parse::document(source, tokens)?, &["I"])
}

/// The number of entries of `declarations`, of which there may be `most`. An angle counts `per_angle` times.
fn count(
    source: &str,
    declarations: &[&Declaration],
    what: &str,
    most: usize,
    per_angle: usize,
) -> Result<usize> {
    declarations.iter().try_fold(0, |count, Declaration { name, shape, kind }| {
        let (rows, columns) = dimensions(shape);
        let own = rows.saturating_mul(columns).saturating_mul(if *kind == Some(Kind::Angle) {
            per_angle
        } else {
            1
        });
        if own > most - count {
            return Err(
                Error::limit(format!("a problem may have {most} {what}")).at_span(source, name.span.clone())
            );
        }
        Ok(count + own)
    })
}

fn compile<'a>(
    source: &'a str,
    document: &'a Document<'a>,
    imaginary: &'static [&'static str],
) -> Result<Compiled> {
    let (mut unknowns, mut params) = (Vec::new(), Vec::new());
    for statement in &document.statements {
        match statement {
            Statement::Unknowns(declared) => unknowns.extend(declared),
            Statement::Params(declared) => params.extend(declared),
            _ => {}
        }
    }
    count(source, &unknowns, "unknowns", limits::UNKNOWNS, 2)?;
    let inputs = count(source, &params, "parameter entries", limits::ENTRIES, 1)?;
    let (names, constrained) = kinds::plain_unknowns(&unknowns);
    if names.is_empty() {
        return Err(Error::input("the problem has no unknowns")
            .at_line(1)
            .with_help("declare them: `unknowns x, y`"));
    }

    let mut evaluator = Evaluator::new(source, names.len());
    evaluator.imaginary = imaginary;
    evaluator.declare([&params, &unknowns], true)?;

    let (mut equations, mut spans, mut hidden) = (Vec::new(), Vec::new(), None);
    let (mut origins, mut stated): (Vec<Origin>, usize) = (Vec::new(), 0);
    let of_system = written::names_read(&document.statements, |statement| {
        matches!(statement, Statement::Equation(..) | Statement::Nonzero(_) | Statement::Hide(_))
    });
    let of_answers = written::names_read(&document.statements, |statement| {
        matches!(statement, Statement::Require(_) | Statement::Output(_))
    });
    for statement in &document.statements {
        evaluator.repeat(statement, &mut |evaluator, statement| {
            match statement {
                Statement::Let(definition) => match definition.name.text {
                    name if of_system.contains(name) || evaluator.names.contains_key(name) => {
                        evaluator.define(definition)?
                    }
                    // What only the answers need is not expanded, and its divisors exclude no roots.
                    name if of_answers.contains(name) => {}
                    // One that nothing needs is judged as it was written, unless it is too large.
                    _ => evaluator
                        .define(definition)
                        .or_else(|e| if e.kind() == ErrorKind::Limit { Err(e) } else { Ok(()) })?,
                },
                Statement::Nonzero(expressions) => {
                    expressions.iter().try_for_each(|e| evaluator.exclude(e))?
                }
                Statement::Hide(expression) => {
                    let unknown =
                        evaluator.evaluate(expression)?.scalar().ok().and_then(|scalar| scalar.as_unknown());
                    if unknown.is_none() || hidden.is_some() {
                        let error = Error::input("`hide` names one unknown, once");
                        return Err(error.at_span(source, expression.span.clone()));
                    }
                    hidden = unknown;
                }
                Statement::Equation(left, right) => {
                    let span = left.span.start..right.as_ref().unwrap_or(left).span.end;
                    let result =
                        evaluator.equations(left, right.as_ref(), limits::EQUATIONS - equations.len());
                    for (equation, entry) in evaluator.located(&span, result)? {
                        equations.push(equation);
                        origins.push(entry.map(|entry| (stated, entry)));
                    }
                    spans.resize(equations.len(), span);
                    stated += 1;
                }
                _ => {}
            }
            Ok(())
        })?;
    }
    let mut second = Evaluator::new(source, 0);
    (second.imaginary, second.ring.variables) = (imaginary, inputs..inputs + names.len());
    std::mem::swap(&mut second.ring.graph, &mut evaluator.ring.graph);
    second.ring.graph.work = 0;
    let is_expanded = |name: &str| evaluator.names.contains_key(name) && !of_answers.contains(name);
    let (written, declared) =
        written::read(&mut second, [&params, &unknowns], &document.statements, &origins, &is_expanded)?;
    if !document.statements.iter().any(|statement| matches!(statement.innermost(), Statement::Equation(..))) {
        return Err(Error::input("the problem has no equations").at_line(source.lines().count()));
    }

    let scene = |statements, draws_unknowns| {
        scene::build(source, [&params, &unknowns], &document.statements, statements, draws_unknowns)
    };
    let scenes = document
        .scenes
        .iter()
        .map(|own| Ok((own.name.unwrap_or("scene").to_owned(), scene(&own.statements, false)?)));
    let (scenes, free): (Vec<_>, _) = (scenes.collect::<Result<_>>()?, scene(&[], false)?);
    let is_new = |statement: &Statement| {
        matches!(statement, Statement::For(_) | Statement::Require(_) | Statement::Output(_))
    };
    let mut system = System {
        source: source.to_owned(),
        has_scene: !scenes.is_empty(),
        scenes,
        free,
        unknowns: names,
        parameters: params.iter().map(|declared| Parameter::declared(declared)).collect(),
        declared_at: params.iter().map(|p| p.name.span.clone()).collect(),
        inputs,
        nonzero: evaluator.ring.nonzero(),
        graph: second.ring.graph,
        written,
        model: Model {
            is_model: !constrained.is_empty() || document.statements.iter().any(is_new),
            parameter_kinds: params.iter().map(|declared| declared.kind).collect(),
            names: unknowns.iter().flat_map(|declared| Parameter::declared(declared).entries()).collect(),
            stated: 0,
            unrelated: scene(&[], true)?,
            constrained,
            declared,
        },
        equations,
        hidden,
    };
    system.check_kinds(&spans)?;
    system.restrict_scenes();
    let mut kept = system.drop_vanishing_terms().into_iter();
    spans.retain(|_| kept.next().unwrap_or(true));
    let implied = system.add_relations();
    let place = |name: &String| unknowns.iter().find(|own| name.split('[').next() == Some(own.name.text));
    spans.extend(implied.iter().map(|name| place(name).map_or(0..0, |own| own.name.span.clone())));
    for (index, Section { keyword, .. }) in document.scenes.iter().enumerate() {
        check_scene(&system, index, &spans).map_err(|error| error.at_span(source, keyword.clone()))?;
    }
    Ok(Compiled { system, spans })
}

/// Checks in the prime field that the scene's root is a root.
fn check_scene(system: &System, scene: usize, spans: &[Span]) -> Result<()> {
    let instance = system.modular_in(&system.scenes[scene].1, &mut random::seeded(0))?;
    let Some(root) = &instance.root else { return Ok(()) };
    let vanishes = |polynomial: &Polynomial<Fp>| polynomial.at(root).is_zero();
    if let Some(failing) = instance.equations.iter().position(|equation| !vanishes(equation)) {
        let error = Error::input(match failing < system.model.stated {
            true => "the scene's root does not satisfy this equation",
            false => "the scene's value of this unknown is not of its kind",
        });
        let help = "the scene must assign parameters and unknowns so that every equation holds exactly";
        return Err(error.at_span(&system.source, spans[failing].clone()).with_help(help));
    }
    if instance.nonzero.iter().any(vanishes) {
        return Err(Error::input("the scene's root is one that `nonzero` or a denominator excludes"));
    }
    Ok(())
}

impl<'a> Evaluator<'a> {
    /// left − right, up to sign. A side that is zero may have any shape.
    pub fn difference(
        &mut self,
        left: &'a Expression<'a>,
        right: Option<&'a Expression<'a>>,
    ) -> Result<Matrix> {
        let is_zero = |side: &Matrix| side.scalar().is_ok_and(|scalar| scalar.is_zero());
        let left = self.evaluate(left)?;
        match right.map(|right| self.evaluate(right)).transpose()?.filter(|right| !is_zero(right)) {
            None => Ok(left),
            Some(right) if is_zero(&left) => Ok(right),
            Some(right) => self.ring.sum(left, &right, true),
        }
    }

    /// The distinct entries of left − right that are not identically zero, without their denominators. Those that
    /// had none come with their place among the entries.
    fn equations(
        &mut self,
        left: &'a Expression<'a>,
        right: Option<&'a Expression<'a>>,
        room: usize,
    ) -> Result<Vec<(Polynomial<Coefficient>, Option<usize>)>> {
        let difference = self.difference(left, right)?;
        let mut equations: Vec<(Polynomial<Coefficient>, Option<usize>)> = Vec::new();
        for (at, entry) in difference.entries.iter().enumerate().filter(|(_, entry)| !entry.is_zero()) {
            self.ring.charge_copy(entry)?;
            let (equation, negative) = (entry.cleared(), entry.negative().cleared());
            if equations.iter().all(|(other, _)| *other != equation && *other != negative) {
                equations.push((equation, entry.is_polynomial().then_some(at)));
            }
            if equations.len() > room {
                return Err(Error::limit(format!("a problem may have {} equations", limits::EQUATIONS)));
            }
        }
        Ok(equations)
    }

    /// Records `nonzero expression`, factor by factor as for a divisor.
    fn exclude(&mut self, expression: &'a Expression<'a>) -> Result<()> {
        let value = self.evaluate(expression)?;
        let error = match value.scalar() {
            Ok(scalar) if !scalar.is_zero() => return self.reciprocal(expression).map(drop),
            Ok(_) => Error::input("this is always zero"),
            Err(_) => Error::input(format!("`nonzero` needs a scalar, not {}", value.shape()))
                .with_help("list entries with commas, or use `dot(v, v)` or `det(M)`"),
        };
        self.located(&expression.span, Err(error))
    }
}
