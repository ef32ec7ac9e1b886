//! Scenes: consistent random instances with their true root.
//!
//! A scene is an expression graph whose inputs are random draws, so the same description is evaluated in
//! the prime field and in floating point.

use rand::RngExt;

use super::evaluate::{Binding, Evaluator};
use super::scalar::Scalar;
use super::syntax::{Declaration, Expression, Form, Statement};
use crate::algebra::Fp;
use crate::algebra::evaluation::Arithmetic;
use crate::algebra::graph::{Graph, Value};
use crate::random::{self, Rng};
use crate::{Error, Result};

/// Draws tried before a scene counts as impossible. Each square root fails in half of the prime field's.
const ATTEMPTS: usize = 4096;

#[derive(Clone, Copy, Debug)]
pub(super) enum Draw {
    /// From 0 to 1.
    Uniform,
    Normal,
}

/// A scene while it is being read.
pub(super) struct Drawing {
    draws: Vec<Draw>,
    /// The entries of the parameters, then of the unknowns, as far as they have been assigned or read.
    entries: Vec<Option<Value>>,
}

#[derive(Clone, Debug)]
pub(super) struct Scene {
    graph: Graph,
    draws: Vec<Draw>,
    /// The parameters, then the true root if the scene gives one.
    outputs: Vec<Value>,
}

impl Scene {
    fn sample<T: Arithmetic>(&self, mut draw: impl FnMut(Draw) -> T) -> Result<Vec<T>> {
        let mut attempt = || {
            let inputs: Vec<T> = self.draws.iter().map(|&kind| draw(kind)).collect();
            self.graph.evaluate(&inputs, &self.outputs)
        };
        (0..ATTEMPTS).find_map(|_| attempt()).ok_or_else(|| {
            let help = "it divides by zero or takes the root of a non-square; prefer `rescale` and `direction` to `sqrt`";
            Error::input("the scene cannot be drawn").with_help(help)
        })
    }

    pub fn modular(&self, rng: &mut Rng) -> Result<Vec<Fp>> {
        self.sample(|_| Fp::random(rng))
    }

    pub fn real(&self, rng: &mut Rng) -> Result<Vec<f64>> {
        self.sample(|draw| match draw {
            Draw::Uniform => rng.random(),
            Draw::Normal => random::normal(rng),
        })
    }
}

/// Reads a scene. Without statements it draws every parameter from the normal distribution.
pub(super) fn build<'a>(
    source: &'a str,
    [params, unknowns]: [&[&'a Declaration<'a>]; 2],
    main: &'a [Statement<'a>],
    statements: &'a [Statement<'a>],
) -> Result<Scene> {
    let mut evaluator = Evaluator::new(source, 0);
    let mut count = 0;
    for declaration in params.iter().chain(unknowns) {
        let (rows, columns) = super::dimensions(&declaration.shape);
        evaluator.bind(&declaration.name, Binding::Drawn(count, rows, columns))?;
        count += rows * columns;
    }
    evaluator.scene = Some(Drawing { draws: Vec::new(), entries: vec![None; count] });
    for statement in main {
        if let Statement::Let(definition) = statement {
            evaluator.bind(&definition.name, Binding::Definition(definition))?;
        }
    }
    for statement in statements {
        let misplaced = match statement {
            Statement::Let(definition) => evaluator.define(definition).map(|()| None)?,
            Statement::Equation(target, Some(value)) => {
                let result = evaluator.assign(target, value);
                evaluator.located(&target.span, result).map(|()| None)?
            }
            Statement::Equation(expression, None) | Statement::Hide(expression) => Some(&expression.span),
            Statement::Nonzero(expressions) => Some(&expressions[0].span),
            Statement::Unknowns(declared) | Statement::Params(declared) => Some(&declared[0].name.span),
        };
        if let Some(span) = misplaced {
            let error = Error::input("a scene holds only `let` and `name = value`")
                .with_help("move this above `scene`");
            return evaluator.located(span, Err(error));
        }
    }
    let parameters: usize = params.iter().map(|declared| declared.shape.iter().product::<usize>()).sum();
    let has_root = evaluator.drawing().entries[parameters..].iter().any(Option::is_some);
    let outputs =
        (0..if has_root { count } else { parameters }).map(|at| evaluator.declared_value(at)).collect();
    let draws = std::mem::take(&mut evaluator.drawing().draws);
    Ok(Scene { graph: evaluator.ring.graph, draws, outputs })
}

impl<'a> Evaluator<'a> {
    fn drawing(&mut self) -> &mut Drawing {
        self.scene.as_mut().expect("only a scene binds drawn names and admits random functions")
    }

    fn draw_value(&mut self, draw: Draw) -> Value {
        let index = self.drawing().draws.len();
        self.drawing().draws.push(draw);
        self.ring.graph.input(index)
    }

    pub fn draw(&mut self, draw: Draw) -> Scalar {
        let value = self.draw_value(draw);
        self.ring.real(value)
    }

    fn declared_value(&mut self, at: usize) -> Value {
        let value = self.drawing().entries[at].unwrap_or_else(|| self.draw_value(Draw::Normal));
        *self.drawing().entries[at].insert(value)
    }

    /// An entry of a parameter or an unknown, drawn now if it has no value yet.
    pub fn declared_entry(&mut self, at: usize) -> Scalar {
        let value = self.declared_value(at);
        self.ring.real(value)
    }

    fn assign(&mut self, target: &'a Expression<'a>, value: &'a Expression<'a>) -> Result<()> {
        let (name, subscripts) = match &target.form {
            Form::Index(operand, subscripts) => (&operand.form, Some(subscripts)),
            whole => (whole, None),
        };
        let binding = if let Form::Name(name) = name { self.names.get(name) } else { None };
        let Some(&Binding::Drawn(first, rows, columns)) = binding else {
            let error = Error::input("a scene can assign only to parameters and unknowns");
            return Err(error.with_help("define other names with `let`, and put equations above `scene`"));
        };
        let (down, across) =
            subscripts.map_or(Ok((0..rows, 0..columns)), |s| self.block(s, rows, columns))?;
        let value = self.evaluate(value)?;
        if (value.rows, value.columns) != (down.len(), across.len()) {
            let wanted = super::matrix::describe(down.len(), across.len());
            return Err(Error::input(format!(
                "the shapes do not fit: this is {wanted}, its value {}",
                value.shape()
            )));
        }
        for (k, entry) in value.entries.iter().enumerate() {
            let entry = self.ring.known(entry).map_err(|_| Error::input("a scene's values must be real"))?;
            let at = first + (down.start + k / across.len()) * columns + across.start + k % across.len();
            if self.drawing().entries[at].replace(entry).is_some() {
                let help = "a name that is read before it is assigned is drawn at random; assign it once, before any use";
                return Err(Error::input("this has a value already").with_help(help));
            }
        }
        Ok(())
    }
}
