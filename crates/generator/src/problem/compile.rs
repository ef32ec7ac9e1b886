//! A syntax tree to a [`System`].

use super::evaluate::{Binding, Evaluator};
use super::matrix::Matrix;
use super::scalar::Coefficient;
use super::syntax::{Declaration, Document, Expression, Statement};
use super::token::{Span, Token};
use super::{Parameter, System, dimensions, foreign, limits, parse, phc, scene, wrapping};
use crate::algebra::{Fp, Polynomial};
use crate::{Error, Result, random};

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

/// The names of the entries of `declarations`, of which there may be `most`.
fn entry_names(source: &str, declarations: &[&Declaration], what: &str, most: usize) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for Declaration { name, shape } in declarations {
        let (rows, columns) = dimensions(shape);
        if rows.saturating_mul(columns) > most - names.len() {
            return Err(
                Error::limit(format!("a problem may have {most} {what}")).at_span(source, name.span.clone())
            );
        }
        names.extend(super::entry_names(name.text, shape));
    }
    Ok(names)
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
    let names = entry_names(source, &unknowns, "unknowns", limits::UNKNOWNS)?;
    let inputs = entry_names(source, &params, "parameter entries", limits::ENTRIES)?.len();
    if names.is_empty() {
        return Err(Error::input("the problem has no unknowns")
            .at_line(1)
            .with_help("declare them: `unknowns x, y`"));
    }

    let mut evaluator = Evaluator::new(source, names.len());
    evaluator.imaginary = imaginary;
    for (declarations, are_unknowns) in [(&unknowns, true), (&params, false)] {
        let mut indices = 0..;
        for Declaration { name, shape } in declarations {
            let ((rows, columns), ring) = (dimensions(shape), &mut evaluator.ring);
            let entries = (&mut indices).take(rows * columns).map(|index| {
                let input = (!are_unknowns).then(|| ring.graph.input(index));
                input.map_or_else(|| ring.unknown(index), |input| ring.real(input))
            });
            let value = Matrix { rows, columns, entries: entries.collect() };
            evaluator.bind(name, Binding::Value(value))?;
        }
    }

    let (mut equations, mut spans, mut hidden) = (Vec::new(), Vec::new(), None);
    for statement in &document.statements {
        match statement {
            Statement::Unknowns(_) | Statement::Params(_) => {}
            Statement::Let(definition) => evaluator.define(definition)?,
            Statement::Nonzero(expressions) => expressions.iter().try_for_each(|e| evaluator.exclude(e))?,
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
                let result = evaluator.equations(left, right.as_ref(), limits::EQUATIONS - equations.len());
                equations.extend(evaluator.located(&span, result)?);
                spans.resize(equations.len(), span);
            }
        }
    }
    if !document.statements.iter().any(|statement| matches!(statement, Statement::Equation(..))) {
        return Err(Error::input("the problem has no equations").at_line(source.lines().count()));
    }

    let statements = document.scene.as_ref().map_or(&[][..], |scene| &scene.1);
    let system = System {
        source: source.to_owned(),
        scene: scene::build(source, [&params, &unknowns], &document.statements, statements)?,
        has_scene: document.scene.is_some(),
        unknowns: names,
        parameters: params
            .iter()
            .map(|p| Parameter { name: p.name.text.to_owned(), shape: p.shape.clone() })
            .collect(),
        declared_at: params.iter().map(|p| p.name.span.clone()).collect(),
        inputs,
        nonzero: evaluator.ring.nonzero(),
        graph: evaluator.ring.graph,
        equations,
        hidden,
    };
    if let Some((keyword, _)) = &document.scene {
        check_scene(&system, &spans).map_err(|error| error.at_span(source, keyword.clone()))?;
    }
    Ok(Compiled { system, spans })
}

/// Checks in the prime field that the scene's root is a root.
fn check_scene(system: &System, spans: &[Span]) -> Result<()> {
    let instance = system.modular(&mut random::seeded(0))?;
    let Some(root) = &instance.root else { return Ok(()) };
    let vanishes = |polynomial: &Polynomial<Fp>| {
        let term = |(m, c): &(crate::algebra::Monomial, Fp)| {
            m.0.iter().zip(root).fold(*c, |product, (&power, x)| product * x.pow(power as u64))
        };
        polynomial.terms.iter().map(term).fold(Fp::ZERO, |sum, term| sum + term).is_zero()
    };
    if let Some(failing) = instance.equations.iter().position(|equation| !vanishes(equation)) {
        let error = Error::input("the scene's root does not satisfy this equation");
        let help = "the scene must assign parameters and unknowns so that every equation holds exactly";
        return Err(error.at_span(&system.source, spans[failing].clone()).with_help(help));
    }
    if instance.nonzero.iter().any(vanishes) {
        return Err(Error::input("the scene's root is one that `nonzero` or a denominator excludes"));
    }
    Ok(())
}

impl<'a> Evaluator<'a> {
    /// The distinct entries of left − right that are not identically zero, without their denominators.
    fn equations(
        &mut self,
        left: &'a Expression<'a>,
        right: Option<&'a Expression<'a>>,
        room: usize,
    ) -> Result<Vec<Polynomial<Coefficient>>> {
        let is_zero = |side: &Matrix| side.scalar().is_ok_and(|scalar| scalar.is_zero());
        let mut difference = self.evaluate(left)?;
        if let Some(right) =
            right.map(|right| self.evaluate(right)).transpose()?.filter(|right| !is_zero(right))
        {
            difference =
                if is_zero(&difference) { right } else { self.ring.sum(difference, &right, true)? };
        }
        let mut equations: Vec<Polynomial<Coefficient>> = Vec::new();
        for entry in difference.entries.iter().filter(|entry| !entry.is_zero()) {
            self.ring.charge_copy(entry)?;
            let equation = entry.cleared();
            if !equations.contains(&equation) && !equations.contains(&entry.negative().cleared()) {
                equations.push(equation);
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
